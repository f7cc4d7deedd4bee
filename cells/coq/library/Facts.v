(** * Facts, and what evidently follows from them

    A fact gives the signs that an expression may have. A fact is evident from others if the
    rule of signs shows it, with the known facts looked up at each subexpression. Every step of
    a proof has premises that must be evident in this sense. *)

From Coq Require Import Reals QArith Lra List Bool.
From Certify.Cells Require Import Functions Signs Series Sums Expressions.
Import ListNotations.
Open Scope R_scope.

Definition fact := (expr * signs)%type.

Definition holds (p : point) (f : fact) : Prop := has_sign (snd f) (eval p (fst f)).

Notation all_hold p := (Forall (holds p)).

Notation whole_number a := (Unary Fraction a, Null).
Notation power_has_a_value a n := (Binary Max (Unary Abs a) (n + Num 1), Positive).

Definition negation (f : fact) : fact := (fst f, complement (snd f)).

(** That [f] holds wherever the test is at least 0. *)
Definition guarded (test : expr) (f : fact) : fact :=
  (If test (fst f) (Num (if may_be_positive (snd f) then 1 else 0)), snd f).

Lemma guarded_sound p test facts :
  all_hold p (map (guarded test) facts) -> 0 <= eval p test -> all_hold p facts.
Proof.
  rewrite Forall_map. intros all sign. revert all. apply Forall_impl. intros f. unfold holds. cbn.
  now destruct Rle_dec.
Qed.

Definition instance (i : nat) (v : expr) (f : fact) : fact := (substitute i v (fst f), snd f).

Lemma instances_hold p i v facts :
  all_hold p (map (instance i v) facts) <-> all_hold (update p i (eval p v)) facts.
Proof.
  rewrite Forall_map. split; apply Forall_impl; intros f; unfold holds; cbn;
    now rewrite eval_substitute.
Qed.

Definition opposite (e : expr) : expr :=
  match e with Binary Sub a b => Binary Sub b a | _ => Unary Neg e end.

Lemma eval_opposite p e : eval p e = - eval p (opposite e).
Proof. destruct e as [| | | | [] | |]; cbn; ring. Qed.

(** What the known facts say of this very expression, or of its opposite. *)
Fixpoint recorded (known : list fact) (e minus_e : expr) : signs :=
  match known with
  | [] => Any
  | (a, s) :: rest =>
      let others := recorded rest e minus_e in
      if same a e then meet s others
      else if same a minus_e then meet (of_opposite s) others else others
  end.

Lemma recorded_sound p known e :
  all_hold p known -> has_sign (recorded known e (opposite e)) (eval p e).
Proof.
  induction 1 as [| [a s] rest first _ IH]; cbn [recorded]; [easy |].
  destruct (same a e) eqn:direct; [| destruct (same a (opposite e)) eqn:reversed; [| exact IH]].
  - apply same_sound in direct as <-. now apply meet_sound.
  - apply same_sound in reversed as ->. apply meet_sound; [| exact IH].
    rewrite eval_opposite. now apply of_opposite_sound.
Qed.

Definition of_root '(Signs n z p) := Signs false (n || z) p.

Definition of_unary (op : unary) (s : signs) : signs :=
  match op with
  | Neg => of_opposite s
  | Abs => of_abs s
  | Pow k => of_power k s
  | Basic Exp | Tail Exp _ => Positive
  | Basic (Inv | Atan) => s
  | Basic (Root _) => of_root s
  | _ => Any
  end.

Definition of_whole_power (s : signs) : signs :=
  if subset s Positive then Positive
  else if subset s Nonnegative then Nonnegative else if subset s Nonzero then Nonzero else Any.

Definition of_branches (test s t : signs) : signs :=
  if subset test Nonnegative then s
  else if subset test Negative then t else complement (meet (complement s) (complement t)).

Definition of_binary (op : binary) (s t : signs) : signs :=
  match op with
  | Add => of_sum s t
  | Sub => of_sum s (of_opposite t)
  | Mul => of_product s t
  | Max => of_max s t
  | Power => of_whole_power s
  end.

Lemma atan_keeps_sign s x : has_sign s x -> has_sign s (atan x).
Proof.
  destruct (Rtotal_order x 0) as [less | [-> | more]]; [| now rewrite atan_0 |].
  - generalize (atan_increasing _ _ less). rewrite atan_0. each_set; lra.
  - generalize (atan_increasing _ _ more). rewrite atan_0. each_set; lra.
Qed.

Lemma of_root_sound n s x : has_sign s x -> has_sign (of_root s) (root n x).
Proof.
  destruct (Rlt_le_dec 0 x) as [positive | other].
  - generalize (root_positive n x positive). each_set; lra.
  - rewrite root_of_nonpositive by assumption. each_set; lra.
Qed.

Lemma of_unary_sound op s x : has_sign s x -> has_sign (of_unary op s) (unary_value op x).
Proof.
  intros Hx. destruct op as [| | k | [] | [] n | | |]; try exact I; cbn [of_unary unary_value].
  - now apply of_opposite_sound.
  - now apply of_abs_sound.
  - now apply of_power_sound.
  - apply exp_pos.
  - now apply inverse_keeps_sign.
  - now apply atan_keeps_sign.
  - now apply of_root_sound.
  - rewrite <- exprel_is_tail. apply exprel_pos.
Qed.

Lemma of_whole_power_sound s x n : has_sign s x -> has_sign (of_whole_power s) (whole_power x n).
Proof.
  assert (positive := powerRZ_lt x (Int_part n)). assert (nonzero := powerRZ_NOR x (Int_part n)).
  assert (nonnegative : 0 <= x -> 0 <= powerRZ x (Int_part n)).
  { intros sign. destruct (Int_part n); cbn; [lra | | apply (inverse_keeps_sign Nonnegative)];
      now apply pow_le. }
  unfold whole_power. each_set; auto with real. easy.
Qed.

Lemma of_branches_sound test s t c x y : has_sign test c -> has_sign s x -> has_sign t y ->
  has_sign (of_branches test s t) (if Rle_dec 0 c then x else y).
Proof.
  intros Hc. unfold of_branches. destruct subset eqn:first; [| destruct (subset _ Negative) eqn:second].
  - apply (subset_sound _ _ _ first) in Hc. now destruct Rle_dec.
  - apply (subset_sound _ _ _ second) in Hc. cbn in Hc. destruct Rle_dec; [lra | easy].
  - clear. destruct Rle_dec; each_set; lra.
Qed.

Lemma of_binary_sound op s t x y :
  has_sign s x -> has_sign t y -> has_sign (of_binary op s t) (binary_value op x y).
Proof.
  intros Hx Hy. destruct op.
  - now apply of_sum_sound.
  - now apply of_sum_sound, of_opposite_sound.
  - now apply of_product_sound.
  - now apply of_max_sound.
  - now apply of_whole_power_sound.
Qed.

Fixpoint signs_of (known : list fact) (e : expr) : signs :=
  meet (recorded known e (opposite e))
    match e with
    | Var _ => Any
    | Num q => of_rational q
    | Pi => Positive
    | Unary op a => of_unary op (signs_of known a)
    | Binary op a b => of_binary op (signs_of known a) (signs_of known b)
    | If test a b => of_branches (signs_of known test) (signs_of known a) (signs_of known b)
    | Bound _ _ _ _ _ => Any
    end.

Lemma signs_of_sound p known e : all_hold p known -> has_sign (signs_of known e) (eval p e).
Proof.
  intros true_facts. induction e; (apply meet_sound; [now apply recorded_sound |]).
  - exact I.
  - apply of_rational_sound.
  - apply PI_RGT_0.
  - now apply of_unary_sound.
  - now apply of_binary_sound.
  - now apply of_branches_sound.
  - exact I.
Qed.

(** The first test saves a walk through a large expression whose sign is on record. *)
Definition evident (known : list fact) '((e, s) : fact) : bool :=
  subset (recorded known e (opposite e)) s ||| subset (signs_of known e) s.

Lemma evident_sound p known f : all_hold p known -> evident known f = true -> holds p f.
Proof.
  destruct f as [e s]. intros true_facts [found | found]%either_true;
    apply (subset_sound _ _ _ found); [now apply recorded_sound | now apply signs_of_sound].
Qed.

Definition all_evident (known facts : list fact) : bool := forallb (evident known) facts.

Lemma all_evident_sound p known facts :
  all_hold p known -> all_evident known facts = true -> all_hold p facts.
Proof.
  unfold all_evident. rewrite forallb_forall, (Forall_forall _ facts). eauto using evident_sound.
Qed.

Definition contradictory (known : list fact) : bool :=
  existsb (fun f => evident known (fst f, Impossible)) known.

Lemma contradictory_sound p known : all_hold p known -> contradictory known = true -> False.
Proof.
  intros true_facts (f & _ & found)%existsb_exists. exact (evident_sound p _ _ true_facts found).
Qed.
