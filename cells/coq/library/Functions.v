(** * The functions that a statement may use, beyond those of Coq's [Reals]

    This is the only file of the library that a statement's meaning depends on.

    Coq's functions are total: [/ 0] and [ln 0] are numbers, though not useful ones. So an
    exported theorem also says that each argument lies in its function's domain. *)

From Coq Require Import Reals List Classical.
Open Scope R_scope.

(** The [n]-th root of [x >= 0]. *)
Definition root (n : positive) (x : R) : R :=
  if Rlt_dec 0 x then Rpower x (/ IZR (Zpos n)) else 0.

(** [exprel 1 x] is [(exp x - 1) / x], [exprel 2 x] is [(exp x - 1 - x) / x ^ 2], and so on,
    each with its limit at 0. *)
Fixpoint exprel (n : nat) (x : R) : R :=
  match n with
  | O => exp x
  | S k => if Req_EM_T x 0 then / INR (fact (S k)) else (exprel k x - / INR (fact k)) / x
  end.

Definition sinc (x : R) : R := if Req_EM_T x 0 then 1 else sin x / x.

(** For [x >= 0]. It is 0 at 0, whatever [ln 0] may be. *)
Definition xlogx (x : R) : R := x * ln x.

Definition expm1 (x : R) : R := exp x - 1.
Definition log1p (x : R) : R := ln (1 + x).
Definition log2 (x : R) : R := ln x / ln 2.
Definition log10 (x : R) : R := ln x / ln 10.
Definition cot (x : R) : R := cos x / sin x.
Definition arccosh (x : R) : R := ln (x + sqrt (x ^ 2 - 1)).
Definition arctanh (x : R) : R := (ln (1 + x) - ln (1 - x)) / 2.

(** For a whole [n]. Unlike in [Rpower], the base may be 0 or negative. *)
Definition whole_power (x n : R) : R := powerRZ x (Int_part n).

(** The list [a], [a + 1], and so on, up to [b]. It is empty if [b < a]. *)
Definition from_to (a b : R) : list R :=
  map (fun j => a + INR j) (seq 0 (Z.to_nat (Int_part (b - a + 1)))).

Definition sum_over (a b : R) (f : R -> R) : R := fold_right Rplus 0 (map f (from_to a b)).
Definition product_over (a b : R) (f : R -> R) : R := fold_right Rmult 1 (map f (from_to a b)).
Definition factorial (n : R) : R := product_over 1 n (fun k => k).

Definition floor (x : R) : R := IZR (Int_part x).
Definition ceil (x : R) : R := - floor (- x).

(** For an [if] on any condition. It needs no axiom but those of the real numbers. *)
Lemma decide (P : Prop) : {P} + {~ P}.
Proof. destruct (ClassicalDedekindReals.sig_not_dec P); [left; now apply NNPP | now right]. Qed.
