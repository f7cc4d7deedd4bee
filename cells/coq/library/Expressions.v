(** * Expressions, as the checker sees them

    An expression is a tree that Coq can compute with, and [eval] gives its real value. All
    functions are total here. A step that needs a divisor to be nonzero asks for that fact. *)

From Coq Require Import Reals QArith Qreals Lra List Bool FunctionalExtensionality.
From Certify.Cells Require Import Functions Signs Series Sums.
Import ListNotations.
Open Scope R_scope.

Inductive unary :=
  | Neg | Abs | Pow (k : nat) | Basic (f : basic) | Tail (f : basic) (n : nat) | Xlogx
  | Floor | Fraction. (* the fractional part, by which a proof says that a number is whole *)

Inductive binary := Add | Sub | Mul | Max | Power.

(** [Somewhere s] is 1 if its body has a sign among [s] for some real number, and otherwise -1.
    It ignores its limits. *)
Inductive binder := Total (q : big) | Somewhere (s : signs).

Inductive expr :=
  | Var (i : nat) | Num (q : Q) | Pi
  | Unary (op : unary) (a : expr)
  | Binary (op : binary) (a b : expr)
  | If (test a b : expr) (* [a] where the test is at least 0 *)
  | Bound (op : binder) (i : nat) (body low high : expr). (* binds the variable [i] in the body *)

Definition unary_value (op : unary) (x : R) : R :=
  match op with
  | Neg => - x
  | Abs => Rabs x
  | Pow k => x ^ k
  | Basic f => basic_value f x
  | Tail f n => tail f n x
  | Xlogx => xlogx x
  | Floor => floor x
  | Fraction => frac_part x
  end.

Definition binary_value (op : binary) : R -> R -> R :=
  match op with Add => Rplus | Sub => Rminus | Mul => Rmult | Max => Rmax | Power => whole_power end.

Definition binder_value (op : binder) (low high : R) (f : R -> R) : R :=
  match op with
  | Total q => over q low high f
  | Somewhere s => if decide (exists x, has_sign s (f x)) then 1 else -1
  end.

(** A point gives each variable a value. *)
Definition point := nat -> R.

Definition update (p : point) (i : nat) (x : R) : point := fun j => if j =? i then x else p j.

Fixpoint eval (p : point) (e : expr) : R :=
  match e with
  | Var i => p i
  | Num q => Q2R q
  | Pi => PI
  | Unary op a => unary_value op (eval p a)
  | Binary op a b => binary_value op (eval p a) (eval p b)
  | If test a b => if Rle_dec 0 (eval p test) then eval p a else eval p b
  | Bound op i body a b => binder_value op (eval p a) (eval p b) (fun x => eval (update p i x) body)
  end.

Lemma update_here p i x : update p i x i = x.
Proof. unfold update. now rewrite Nat.eqb_refl. Qed.

Lemma update_again p i x y : update (update p i x) i y = update p i y.
Proof. extensionality j. unfold update. now destruct Nat.eqb. Qed.

Lemma update_swap p i j x y : i <> j -> update (update p i x) j y = update (update p j y) i x.
Proof.
  intros. extensionality k. unfold update.
  destruct (Nat.eqb_spec k i), (Nat.eqb_spec k j); congruence.
Qed.

Lemma update_same p i : update p i (p i) = p.
Proof. extensionality j. unfold update. now destruct (Nat.eqb_spec j i) as [-> |]. Qed.

(** ** Comparing expressions

    Coq's virtual machine evaluates both arguments of [&&]. The checker's conjunctions must stop
    early, so they are written [&&&] and [|||], which stand for [if]. *)

Open Scope lazy_bool_scope.

Lemma both_true (a b : bool) : a &&& b = true -> a = true /\ b = true.
Proof. now destruct a. Qed.

Lemma either_true (a b : bool) : a ||| b = true -> a = true \/ b = true.
Proof. destruct a; auto. Qed.

Scheme Equality for positive.
Scheme Equality for basic.
Scheme Equality for unary.
Scheme Equality for binary.
Scheme Equality for signs.
Scheme Equality for big.
Scheme Equality for binder.

(** Long sums differ in their last terms, so those are compared first. *)
Fixpoint same (a b : expr) : bool :=
  match a, b with
  | Var i, Var j => i =? j
  | Num q, Num r => (Qnum q =? Qnum r)%Z &&& (Qden q =? Qden r)%positive
  | Pi, Pi => true
  | Unary f a, Unary g b => unary_beq f g &&& same a b
  | Binary f a a', Binary g b b' => binary_beq f g &&& (same a' b' &&& same a b)
  | If t a a', If u b b' => same t u &&& (same a b &&& same a' b')
  | Bound f i t a a', Bound g j u b b' =>
      binder_beq f g &&& ((i =? j) &&& (same a' b' &&& (same a b &&& same t u)))
  | _, _ => false
  end.

Lemma same_sound a : forall b, same a b = true -> a = b.
Proof.
  induction a as [| [n d] | | | | |]; intros [| [m c] | | | | |]; cbn [same Qnum Qden]; try easy;
    intros equal; repeat apply both_true in equal as [? equal]; repeat f_equal;
    auto using internal_unary_dec_bl, internal_binary_dec_bl, internal_binder_dec_bl;
    now apply Nat.eqb_eq || apply Z.eqb_eq || apply Pos.eqb_eq.
Qed.

(** What a table holds for an expression. *)
Fixpoint look_up {T} (table : list (expr * T)) (e : expr) : option T :=
  match table with
  | [] => None
  | (key, entry) :: rest => if same e key then Some entry else look_up rest e
  end.

Lemma look_up_sound {T} (table : list (expr * T)) e entry :
  look_up table e = Some entry -> In (e, entry) table.
Proof.
  induction table as [| [key value] rest IH]; cbn; [easy |].
  destruct (same e key) eqn:found; [| auto]. apply same_sound in found as ->. intros [= ->]. auto.
Qed.

(** ** Building expressions

    These constructors do arithmetic on rationals, and drop zeros and ones. Without that,
    derivatives would swell. The exporter builds its terms in just the same way. *)

Definition is_number (q : Q) (e : expr) : bool := same e (Num q).

Definition apply1 (op : unary) (a : expr) : expr :=
  match op, a with
  | Pow 1, _ => a
  | Neg, Num q => Num (- q)
  | Basic Inv, Num q => Num (/ q)
  | Pow k, Num q => Num (q ^ Z.of_nat k)
  | _, _ => Unary op a
  end.

Definition drop_units (op : binary) (a b : expr) : expr :=
  match op with
  | Add => if is_number 0 a then b else if is_number 0 b then a else Binary Add a b
  | Sub => if is_number 0 b then a else if is_number 0 a then Unary Neg b else Binary Sub a b
  | Mul => if is_number 0 a ||| is_number 0 b then Num 0
           else if is_number 1 a then b else if is_number 1 b then a
           else if same a b then Unary (Pow 2) a else Binary Mul a b
  | Max => Binary Max a b
  | Power => match b with
             | Num (Zneg k # 1) => apply1 (Pow (Pos.to_nat k)) (apply1 (Basic Inv) a)
             | Num (k # 1) => apply1 (Pow (Z.to_nat k)) a
             | _ => Binary Power a b
             end
  end.

Definition apply2 (op : binary) (a b : expr) : expr :=
  match op, a, b with
  | Add, Num q, Num r => Num (Qred (q + r))
  | Sub, Num q, Num r => Num (Qred (q - r))
  | Mul, Num q, Num r => Num (Qred (q * r))
  | _, _, _ => drop_units op a b
  end.

(** A test has one form, whether it was negated before a substitution or after it. *)
Definition branch (test a b : expr) : expr :=
  match test with
  | Num q => if Qle_bool 0 q then a else b
  | Unary Neg (Binary Sub c d) => If (Binary Sub d c) a b
  | _ => If test a b
  end.

Lemma eval_apply1 p op a : eval p (apply1 op a) = unary_value op (eval p a).
Proof.
  assert (power : forall q k, Q2R (q ^ Z.of_nat k) = Q2R q ^ k).
  { intros. rewrite RMicromega.Q2RpowerRZ, pow_powerRZ; auto using Z.le_ge, Nat2Z.is_nonneg. }
  destruct op as [| | [| [| k]] | [] | | | |], a; try reflexivity; cbn [apply1 eval unary_value];
    auto using Q2R_opp, Q2R_inverse, eq_sym, pow_1.
Qed.

Lemma eval_drop_units p op a b : eval p (drop_units op a b) = binary_value op (eval p a) (eval p b).
Proof.
  assert (power : eval p (drop_units Power a b) = whole_power (eval p a) (eval p b)).
  { destruct b as [| [k []] | | | | |]; try easy; try now destruct k.
    cbn [eval]. replace (Q2R (k # 1)) with (IZR k) by (unfold Q2R; cbn; lra).
    rewrite whole_power_of. destruct k; cbn [drop_units]; rewrite !eval_apply1; try easy.
    apply pow_inv. }
  destruct op; [clear power .. | exact power]; unfold drop_units, is_number;
    repeat match goal with |- context [same ?x ?y] =>
      let equal := fresh in
      destruct (same x y) eqn:equal; [apply same_sound in equal; rewrite equal |]
    end; cbn; autorewrite with rationals; ring.
Qed.

Lemma eval_apply2 p op a b : eval p (apply2 op a b) = binary_value op (eval p a) (eval p b).
Proof.
  destruct op, a, b; try apply eval_drop_units; cbn [apply2 eval]; now autorewrite with rationals.
Qed.

Lemma eval_branch p test a b : eval p (branch test a b) = eval p (If test a b).
Proof.
  destruct test as [| q | | [] [| | | | [] | |] | | |]; try easy;
    [| cbn; now rewrite Ropp_minus_distr].
  cbn. rewrite <- RMicromega.Q2R_0.
  destruct Rle_dec as [sign | sign], Qle_bool eqn:found; try easy.
  - apply Rle_Qle, Qle_bool_iff in sign. congruence.
  - now apply Qle_bool_iff, Qle_Rle in found.
Qed.

Global Hint Rewrite eval_apply1 eval_apply2 eval_branch : values.
Global Arguments branch : simpl never.
Global Arguments apply1 : simpl never.
Global Arguments apply2 : simpl never.

Declare Scope expr_scope.
Delimit Scope expr_scope with E.
Bind Scope expr_scope with expr.
Notation "a + b" := (apply2 Add a b) : expr_scope.
Notation "a - b" := (apply2 Sub a b) : expr_scope.
Notation "a * b" := (apply2 Mul a b) : expr_scope.
Notation "- a" := (apply1 Neg a) : expr_scope.
Notation "/ a" := (apply1 (Basic Inv) a) : expr_scope.
Notation "a / b" := (apply2 Mul a (apply1 (Basic Inv) b)) : expr_scope.
Notation "a ^ k" := (apply1 (Pow k) a) : expr_scope.
Notation call f a := (apply1 (Basic f) a).

(** Turns the value of a built expression into plain real arithmetic. *)
Ltac evaluate :=
  repeat progress (
    rewrite ?eval_apply1, ?eval_apply2, ?eval_branch in *;
    cbn [eval unary_value binary_value basic_value] in *);
  autorewrite with rationals in *.

(** ** Substitution *)

Fixpoint lacks (i : nat) (e : expr) : bool :=
  match e with
  | Var j => negb (j =? i)
  | Unary _ a => lacks i a
  | Binary _ a b => lacks i a &&& lacks i b
  | If test a b => lacks i test &&& (lacks i a &&& lacks i b)
  | Bound _ j body a b => ((j =? i) ||| lacks i body) &&& (lacks i a &&& lacks i b)
  | _ => true
  end.

Lemma eval_lacking p i x e : lacks i e = true -> eval (update p i x) e = eval p e.
Proof.
  revert p.
  induction e as [j | | | op a IH | op a IHa b IHb | t IHt a IHa b IHb | op j f IHf a IHa b IHb];
    intros p; cbn [lacks eval]; try easy.
  - unfold update. now destruct Nat.eqb.
  - now intros ->%(IH p).
  - now intros [->%(IHa p) ->%(IHb p)]%both_true.
  - now intros [->%(IHt p) [->%(IHa p) ->%(IHb p)]%both_true]%both_true.
  - intros [inside [->%(IHa p) ->%(IHb p)]%both_true]%both_true. f_equal. extensionality y.
    destruct (Nat.eqb_spec j i) as [-> |]; [now rewrite update_again |].
    rewrite update_swap by auto. now apply IHf.
Qed.

(** Where a binder would capture a variable of [v], a sum of one term does the substitution. *)
Fixpoint substitute (i : nat) (v e : expr) : expr :=
  match e with
  | Var j => if j =? i then v else e
  | Unary op a => apply1 op (substitute i v a)
  | Binary op a b => apply2 op (substitute i v a) (substitute i v b)
  | If test a b => branch (substitute i v test) (substitute i v a) (substitute i v b)
  | Bound op j body a b =>
      if negb (j =? i) &&& lacks j v
      then Bound op j (substitute i v body) (substitute i v a) (substitute i v b)
      else Bound (Total Sum) i e v v
  | _ => e
  end.

Lemma eval_substitute p i v e : eval p (substitute i v e) = eval (update p i (eval p v)) e.
Proof.
  revert p. induction e as [j | | | | | t IHt a IHa b IHb | op j f IHf a IHa b IHb]; intros p;
    cbn [substitute]; autorewrite with values; try (cbn [eval]; congruence).
  - cbn. unfold update. now destruct Nat.eqb.
  - cbn [eval]. now rewrite IHt, IHa, IHb.
  - destruct (Nat.eqb_spec j i), (lacks j v) eqn:safe;
      try exact (single_term _ (fun x => eval (update p i x) (Bound op j f a b))).
    cbn [negb eval]. rewrite IHa, IHb. f_equal. extensionality x.
    now rewrite IHf, (eval_lacking p j x v), update_swap.
Qed.

(** ** Writing out a sum or a product between whole numbers *)

Definition joining (q : big) : binary := match q with Sum => Add | Product => Mul end.
Definition no_term (q : big) : expr := match q with Sum => Num 0 | Product => Num 1 end.

Fixpoint terms_from (i : nat) (body : expr) (k : Z) (count : nat) : list expr :=
  match count with
  | O => []
  | S count => substitute i (Num (k # 1)) body :: terms_from i body (k + 1) count
  end.

Definition terms_of (e : expr) : option (big * list expr) :=
  match e with
  | Bound (Total q) i body (Num (a # 1)) (Num (b # 1)) =>
      if (0 <=? b - a + 1)%Z then Some (q, terms_from i body a (Z.to_nat (b - a + 1))) else None
  | _ => None
  end.

Lemma terms_of_sound p e q terms :
  terms_of e = Some (q, terms) -> eval p e = fold_right (join q) (neutral q) (map (eval p) terms).
Proof.
  assert (whole : forall z, Q2R (z # 1) = IZR z) by (intros; unfold Q2R; cbn; lra).
  destruct e as [| | | | | | [r |] i f [| [a []] | | | | |] b]; try easy.
  destruct b as [| [b []] | | | | |]; try easy. cbn [terms_of].
  destruct (Z.leb_spec 0 (b - a + 1)); [intros [= -> <-] | easy]. cbn [eval binder_value].
  rewrite !whole, (over_counted _ _ _ _ (Z.to_nat (b - a + 1)))
    by now rewrite INR_IZR_INZ, Z2Nat.id, plus_IZR, minus_IZR.
  f_equal. generalize (Z.to_nat (b - a + 1)). intros count. clear - whole. revert a.
  induction count as [| count IH]; intros a; [easy |]. cbn [seq map terms_from].
  rewrite <- IH, <- seq_shift, map_map, eval_substitute. cbn [eval]. f_equal.
  - now rewrite whole, Rplus_0_r.
  - apply map_ext. intros j. rewrite S_INR, plus_IZR. do 2 f_equal. lra.
Qed.

(** [combine] is [apply2] for exact algebra. It is [Binary] for intervals, to which the exact sum
    of many fractions would be a burden. [depth] counts sums within the terms of others. *)
Fixpoint written_out (combine : binary -> expr -> expr -> expr) (depth : nat) : expr -> expr :=
  match depth with
  | O => fun e => e
  | S depth =>
      fix walk e :=
        match terms_of e, e with
        | Some (q, terms), _ =>
            fold_right (fun a => combine (joining q) (written_out combine depth a)) (no_term q) terms
        | _, Unary op a => Unary op (walk a)
        | _, Binary op a b => Binary op (walk a) (walk b)
        | _, If test a b => If (walk test) (walk a) (walk b)
        | _, _ => e
        end
  end.

Lemma eval_written_out p combine depth :
  (forall op a b, eval p (combine op a b) = binary_value op (eval p a) (eval p b)) ->
  forall e, eval p (written_out combine depth e) = eval p e.
Proof.
  intros combines. induction depth as [| depth IH]; [easy |]. cbn [written_out].
  induction e as [| | | op a IHa | op a IHa b IHb | t IHt a IHa b IHb | op j f _ a _ b _];
    try (cbn [terms_of eval]; now rewrite ?IHt, ?IHa, ?IHb).
  destruct terms_of as [[q terms] |] eqn:found; [| easy].
  rewrite (terms_of_sound _ _ _ _ found). clear found.
  induction terms as [| term rest IHrest]; cbn [fold_right map].
  - destruct q; cbn; now autorewrite with rationals.
  - rewrite combines, IH, IHrest. now destruct q.
Qed.
