(** * Exact algebra

    An expression is brought to a quotient of polynomials with integer coefficients. The
    indeterminates are a given list of expressions, the atoms. A table may also give other values
    for subexpressions, which is how the laws of the functions come in. *)

From Coq Require Import Reals QArith Qreals Lra Lia List Bool.
From Bignums Require Import BigZ.
From Certify.Cells Require Import Signs Series Expressions Facts Polynomials.
Import ListNotations.
Open Scope R_scope.

Definition real_of (c : bigZ) : R := IZR (BigZ.to_Z c).

Global Program Instance integers : Coefficients := {|
  stands_for c x := x = real_of c;
  scalar_add := BigZ.add; scalar_mul := BigZ.mul; scalar_neg := BigZ.opp
|}.
Next Obligation. unfold real_of. now rewrite BigZ.spec_add, plus_IZR. Qed.
Next Obligation. unfold real_of. now rewrite BigZ.spec_mul, mult_IZR. Qed.
Next Obligation. unfold real_of. now rewrite BigZ.spec_opp, opp_IZR. Qed.

Notation exact_poly := (@poly integers).

(** ** With exact coefficients, a polynomial represents just one number *)

Fixpoint value (ts : list R) (p : exact_poly) : R :=
  match p with
  | Zero => 0
  | Const c => real_of c
  | Horner a b => value (tl ts) a + hd 0 ts * value ts b
  end.

Lemma represents_value p : forall ts, represents ts p (value ts p).
Proof. induction p; now constructor. Qed.

Lemma value_represented ts p x : represents ts p x -> value ts p = x.
Proof. induction 1; cbn in *; congruence. Qed.

Lemma value_add ts p q : value ts (add p q) = value ts p + value ts q.
Proof. apply value_represented, add_sound; apply represents_value. Qed.

Lemma value_mul ts p q : value ts (mul p q) = value ts p * value ts q.
Proof. apply value_represented, mul_sound; apply represents_value. Qed.

Lemma value_negate ts p : value ts (negate p) = - value ts p.
Proof. apply value_represented, negate_sound, represents_value. Qed.

Definition of_integer (z : Z) : exact_poly := @Const integers (BigZ.of_Z z).

Lemma value_integer ts z : value ts (of_integer z) = IZR z.
Proof. cbn. unfold real_of. now rewrite BigZ.spec_of_Z. Qed.

Definition of_coefficient (c : bigZ) : signs :=
  match BigZ.compare c BigZ.zero with Lt => Negative | Eq => Null | Gt => Positive end.

Lemma of_coefficient_sound c : has_sign (of_coefficient c) (real_of c).
Proof.
  unfold of_coefficient, real_of. rewrite BigZ.spec_compare. change (BigZ.to_Z BigZ.zero) with 0%Z.
  destruct (BigZ.to_Z c); [reflexivity | now apply IZR_lt ..].
Qed.

(** Drops the terms that have cancelled. *)
Fixpoint trim (p : exact_poly) : exact_poly :=
  match p with
  | Zero => Zero
  | Const c => if BigZ.eqb c BigZ.zero then Zero else p
  | Horner a b =>
      match trim a, trim b with
      | Zero, Zero => Zero
      | Const c, Zero => Const c
      | a, b => Horner a b
      end
  end.

Lemma value_trim p : forall ts, value ts (trim p) = value ts p.
Proof.
  induction p as [| c | a IHa b IHb]; intros ts; cbn [trim value]; [reflexivity | |].
  - rewrite BigZ.spec_eqb.
    destruct (Z.eqb_spec (BigZ.to_Z c) (BigZ.to_Z BigZ.zero)) as [zero |]; [| easy].
    unfold real_of. now rewrite zero.
  - rewrite <- IHa, <- IHb. destruct (trim a), (trim b); cbn; ring.
Qed.

Fixpoint same_poly (p q : exact_poly) : bool :=
  match p, q with
  | Zero, Zero => true
  | Const c, Const d => BigZ.eqb c d
  | Horner a b, Horner a' b' => same_poly a a' &&& same_poly b b'
  | _, _ => false
  end.

Lemma same_poly_sound p : forall q ts, same_poly p q = true -> value ts p = value ts q.
Proof.
  induction p as [| c | a IHa b IHb]; intros [| d | a' b'] ts; cbn; try easy.
  - rewrite BigZ.spec_eqb. unfold real_of. now intros ->%Z.eqb_eq.
  - intros [first second]%both_true. now rewrite (IHa _ _ first), (IHb _ _ second).
Qed.

(** ** Quotients

    The denominator stays a list of factors, so that a sum need not repeat those that its terms
    have in common. *)

Record fraction := Over { numerator : exact_poly; divisors : list exact_poly }.

Definition product_of (ts : list R) : list exact_poly -> R :=
  fold_right (fun d x => value ts d * x) 1.

Definition is_quotient (ts : list R) (f : fraction) (x : R) : Prop :=
  product_of ts (divisors f) <> 0 /\ value ts (numerator f) = x * product_of ts (divisors f).

Definition times_all : exact_poly -> list exact_poly -> exact_poly := fold_right mul.

Fixpoint remove_factor (d : exact_poly) (factors : list exact_poly) : option (list exact_poly) :=
  match factors with
  | [] => None
  | e :: rest => if same_poly d e then Some rest else option_map (cons e) (remove_factor d rest)
  end.

(** What is left of two lists of factors without those that they share. *)
Fixpoint unshared (ds es : list exact_poly) : list exact_poly * list exact_poly :=
  match ds with
  | [] => ([], es)
  | d :: ds =>
      match remove_factor d es with
      | Some es => unshared ds es
      | None => let (ds, es) := unshared ds es in (d :: ds, es)
      end
  end.

Definition fraction_add (f g : fraction) : fraction :=
  let (only_f, only_g) := unshared (divisors f) (divisors g) in
  Over (add (times_all (numerator f) only_g) (times_all (numerator g) only_f))
       (only_g ++ divisors f).

Definition fraction_neg (f : fraction) := Over (negate (numerator f)) (divisors f).
Definition fraction_sub (f g : fraction) := fraction_add f (fraction_neg g).

Definition fraction_mul (f g : fraction) :=
  Over (mul (trim (numerator f)) (trim (numerator g))) (divisors f ++ divisors g).

Definition fraction_inv (f : fraction) :=
  Over (times_all (of_integer 1) (divisors f)) [trim (numerator f)].

Definition fraction_of (q : Q) : fraction :=
  Over (of_integer (Qnum q)) (if (Qden q =? 1)%positive then [] else [of_integer (Zpos (Qden q))]).

Definition fraction_pow (k : nat) (f : fraction) := Nat.iter k (fraction_mul f) (fraction_of 1).

Section Quotients.
  Variable ts : list R.

  Lemma product_of_app ds es : product_of ts (ds ++ es) = product_of ts ds * product_of ts es.
  Proof. unfold product_of. induction ds as [| d ds IH]; cbn; rewrite ?IH; ring. Qed.

  Lemma value_times_all p ds : value ts (times_all p ds) = value ts p * product_of ts ds.
  Proof.
    unfold product_of, times_all. induction ds as [| d ds IH]; cbn; rewrite ?value_mul, ?IH; ring.
  Qed.

  Lemma product_of_cons d ds : product_of ts (d :: ds) = value ts d * product_of ts ds.
  Proof. reflexivity. Qed.

  Lemma remove_factor_sound d es : forall rest,
    remove_factor d es = Some rest -> product_of ts es = value ts d * product_of ts rest.
  Proof.
    induction es as [| e es IH]; intros rest; cbn [remove_factor]; [easy |].
    destruct same_poly eqn:found.
    - intros [= <-]. now rewrite (same_poly_sound _ _ _ found).
    - destruct remove_factor; [| easy]. intros [= <-]. rewrite !product_of_cons, (IH _ eq_refl).
      ring.
  Qed.

  Lemma unshared_sound ds : forall es, exists common,
    product_of ts ds = common * product_of ts (fst (unshared ds es)) /\
    product_of ts es = common * product_of ts (snd (unshared ds es)).
  Proof.
    induction ds as [| d ds IH]; intros es; cbn [unshared].
    { exists 1. cbn [fst snd]. split; ring. }
    rewrite product_of_cons. destruct remove_factor as [rest |] eqn:removed.
    - rewrite (remove_factor_sound _ _ _ removed). destruct (IH rest) as (c & -> & ->).
      exists (value ts d * c). split; ring.
    - destruct (IH es) as (c & -> & ->), (unshared ds es). exists c. cbn [fst snd].
      rewrite product_of_cons. split; ring.
  Qed.

  Lemma fraction_add_sound f g x y :
    is_quotient ts f x -> is_quotient ts g y -> is_quotient ts (fraction_add f g) (x + y).
  Proof.
    intros [Df Nf] [Dg Ng]. unfold fraction_add, is_quotient.
    destruct (unshared_sound (divisors f) (divisors g)) as (c & Ef & Eg), unshared.
    cbn [fst snd numerator divisors] in *. rewrite product_of_app. split.
    - apply Rmult_integral_contrapositive_currified; [| exact Df].
      contradict Dg. rewrite Eg, Dg. ring.
    - rewrite value_add, !value_times_all, Nf, Ng, Ef, Eg. ring.
  Qed.

  Lemma fraction_neg_sound f x : is_quotient ts f x -> is_quotient ts (fraction_neg f) (- x).
  Proof.
    intros [D N]. split; [exact D |]. cbn [numerator divisors fraction_neg].
    rewrite value_negate, N. ring.
  Qed.

  Lemma fraction_mul_sound f g x y :
    is_quotient ts f x -> is_quotient ts g y -> is_quotient ts (fraction_mul f g) (x * y).
  Proof.
    intros [Df Nf] [Dg Ng]. unfold is_quotient. cbn [numerator divisors fraction_mul].
    rewrite product_of_app, value_mul, !value_trim, Nf, Ng.
    split; [now apply Rmult_integral_contrapositive_currified | ring].
  Qed.

  Lemma fraction_inv_sound f x :
    x <> 0 -> is_quotient ts f x -> is_quotient ts (fraction_inv f) (/ x).
  Proof.
    intros nonzero [D N]. unfold is_quotient. cbn [numerator divisors fraction_inv].
    rewrite product_of_cons, value_times_all, value_integer, value_trim, N.
    change (product_of ts []) with 1.
    split; [rewrite Rmult_1_r; now apply Rmult_integral_contrapositive_currified | now field].
  Qed.

  Lemma fraction_of_sound q : is_quotient ts (fraction_of q) (Q2R q).
  Proof.
    unfold is_quotient, fraction_of, Q2R.
    assert (nonzero : IZR (Zpos (Qden q)) <> 0) by now apply not_0_IZR.
    destruct (Pos.eqb_spec (Qden q) 1) as [-> | _]; cbn [numerator divisors product_of fold_right];
      rewrite !value_integer; (split; [lra | now field]).
  Qed.

  Lemma fraction_pow_sound k f x : is_quotient ts f x -> is_quotient ts (fraction_pow k f) (x ^ k).
  Proof.
    intros Hf. induction k; [| now apply fraction_mul_sound].
    rewrite pow_O, <- RMicromega.Q2R_1. apply fraction_of_sound.
  Qed.
End Quotients.

(** ** Normal forms *)

Definition table := list (expr * fraction).

Notation "'let?' x := a 'in' b" := (match a with Some x => b | None => None end)
  (at level 200, x name, only parsing).

(** It fails at a function that is not in the table, or a divisor that may be 0. *)
Fixpoint normalise (known : list fact) (T : table) (e : expr) : option fraction :=
  match look_up T e, e with
  | Some f, _ => Some f
  | None, Num q => Some (fraction_of q)
  | None, Unary op a =>
      let? f := normalise known T a in
      match op with
      | Neg => Some (fraction_neg f)
      | Pow k => Some (fraction_pow k f)
      | Basic Inv => if evident known (a, Nonzero) then Some (fraction_inv f) else None
      | _ => None
      end
  | None, Binary op a b =>
      let? f := normalise known T a in
      let? g := normalise known T b in
      match op with
      | Add => Some (fraction_add f g)
      | Sub => Some (fraction_sub f g)
      | Mul => Some (fraction_mul f g)
      | Max | Power => None
      end
  | None, _ => None
  end.

Fixpoint indeterminate (k : nat) : exact_poly :=
  match k with O => Horner Zero (of_integer 1) | S k => Horner (indeterminate k) Zero end.

Fixpoint table_of_atoms (k : nat) (atoms : list expr) : table :=
  match atoms with
  | [] => []
  | a :: rest => (a, Over (indeterminate k) []) :: table_of_atoms (S k) rest
  end.

(** Each pair [(a, b)] must be evidently equal, and [a] then stands for the normal form of [b].
    A pair [(a, a)] only saves work on a subexpression that is used often. *)
Fixpoint extend (known : list fact) (T : table) (equal : list (expr * expr)) : option table :=
  match equal with
  | [] => Some T
  | (a, b) :: rest =>
      if same a b ||| evident known ((a - b)%E, Null)
      then let? f := normalise known T b in extend known ((a, f) :: T) rest
      else None
  end.

Definition normal_form known atoms equal e : option fraction :=
  let? T := extend known (table_of_atoms 0 atoms) equal in normalise known T e.

Definition vanishes known atoms equal e : bool :=
  match normal_form known atoms equal e with
  | Some f => same_poly (trim (numerator f)) Zero
  | None => false
  end.

(** The signs of an expression, from a rule for those of a polynomial. *)
Definition signs_by (rule : exact_poly -> signs) known atoms equal e : signs :=
  match normal_form known atoms equal e with
  | Some f => of_product (rule (trim (numerator f)))
                         (fold_right (fun d => of_product (rule (trim d))) Positive (divisors f))
  | None => Any
  end.

Section NormalForms.
  Variables (p : point) (known : list fact) (true_facts : all_hold p known).

  Definition is_right ts : table -> Prop := Forall (fun '(e, f) => is_quotient ts f (eval p e)).

  Lemma normalise_sound ts T e :
    is_right ts T -> forall f, normalise known T e = Some f -> is_quotient ts f (eval p e).
  Proof.
    intros right. unfold is_right in right. rewrite Forall_forall in right.
    induction e as [| q | | op a IHa | op a IHa b IHb | |]; intros f; cbn [normalise];
      (destruct look_up eqn:found; [intros [= <-]; exact (right _ (look_up_sound _ _ _ found)) |]);
      try easy.
    - intros [= <-]. apply fraction_of_sound.
    - destruct (normalise known T a) as [fa |]; [specialize (IHa _ eq_refl) | easy].
      destruct op as [| | k | [] | | | |]; try easy.
      + intros [= <-]. now apply fraction_neg_sound.
      + intros [= <-]. now apply fraction_pow_sound.
      + destruct evident eqn:nonzero; [| easy]. intros [= <-].
        apply fraction_inv_sound; [exact (evident_sound _ _ _ true_facts nonzero) | exact IHa].
    - destruct (normalise known T a) as [fa |]; [specialize (IHa _ eq_refl) | easy].
      destruct (normalise known T b) as [fb |]; [specialize (IHb _ eq_refl) | easy].
      destruct op; intros [= <-].
      + now apply fraction_add_sound.
      + now apply fraction_add_sound, fraction_neg_sound.
      + now apply fraction_mul_sound.
  Qed.

  Lemma value_indeterminate x after before :
    value (before ++ x :: after) (indeterminate (length before)) = x.
  Proof.
    induction before as [| y before IH]; cbn [length indeterminate value app hd tl].
    - rewrite value_integer. ring.
    - rewrite IH. ring.
  Qed.

  Lemma table_of_atoms_right atoms : forall before,
    is_right (before ++ map (eval p) atoms) (table_of_atoms (length before) atoms).
  Proof.
    induction atoms as [| a atoms IH]; intros before; constructor.
    - split; cbn; [lra | rewrite value_indeterminate; ring].
    - specialize (IH (before ++ [eval p a])). now rewrite <- app_assoc, last_length in IH.
  Qed.

  Lemma extend_right ts equal :
    forall T T', is_right ts T -> extend known T equal = Some T' -> is_right ts T'.
  Proof.
    induction equal as [| [a b] rest IH]; intros T T' right; cbn [extend]; [now intros [= <-] |].
    destruct (same a b ||| _) eqn:agree; [| easy]. destruct normalise eqn:normal; [| easy].
    apply IH. constructor; [| exact right].
    replace (eval p a) with (eval p b); [now apply (normalise_sound _ T) |].
    apply either_true in agree as [->%same_sound | zero]; [reflexivity |].
    apply (evident_sound _ _ _ true_facts) in zero. unfold holds in zero. cbn in zero. evaluate.
    lra.
  Qed.

  Lemma normal_form_sound atoms equal e f :
    normal_form known atoms equal e = Some f -> is_quotient (map (eval p) atoms) f (eval p e).
  Proof.
    unfold normal_form. destruct extend eqn:extended; [| easy].
    apply normalise_sound, (extend_right _ _ _ _ (table_of_atoms_right atoms []) extended).
  Qed.

  Theorem vanishes_sound atoms equal e : vanishes known atoms equal e = true -> eval p e = 0.
  Proof.
    unfold vanishes. destruct normal_form eqn:normal; [| easy]. intros zero.
    apply normal_form_sound in normal as [D N].
    rewrite <- value_trim, (same_poly_sound _ _ _ zero) in N.
    symmetry in N. now apply Rmult_integral in N as [|].
  Qed.

  Theorem signs_by_sound rule atoms equal e :
    (forall q, has_sign (rule q) (value (map (eval p) atoms) q)) ->
    has_sign (signs_by rule known atoms equal e) (eval p e).
  Proof.
    intros right. unfold signs_by. destruct normal_form as [f |] eqn:normal; [| easy].
    apply normal_form_sound in normal as [D N]. set (ts := map (eval p) atoms) in *.
    assert (sign : forall q, has_sign (rule (trim q)) (value ts q))
      by (intros; now rewrite <- value_trim).
    replace (eval p e) with (value ts (numerator f) * / product_of ts (divisors f))
      by (rewrite N; now field).
    apply of_product_sound, inverse_keeps_sign; [apply sign |].
    clear D N. induction (divisors f); [exact Rlt_0_1 | now apply of_product_sound].
  Qed.
End NormalForms.
