(** * From a theorem's statement to the checker

    A [claim] is a statement as a tree. Its [meaning] computes to the very text of the theorem,
    so Coq itself sees that the tree is the right one. [lower] rewrites each formula in the few
    functions that the checker knows. *)

From Coq Require Import Reals QArith Qreals Lra Psatz List Bool Classical
  FunctionalExtensionality.
From Coquelicot Require Import Coquelicot.
From Certify.Cells Require Import Functions Signs Series Sums Expressions Facts Derivatives Laws
  Proofs.
Import ListNotations.
Open Scope R_scope.

Inductive named := Sqrt | Asin | Acos | Tanh | Sinc | Exprel (n : nat).

Inductive relation := Below | AtMost | Above | AtLeast | Equal | Unequal.

Inductive formula :=
  | Letter (i : nat) | Integer (z : Z) | PiConstant
  | Plain1 (op : unary) (a : formula)
  | Plain2 (op : binary) (a b : formula)
  | Named (f : named) (a : formula)
  | Minimum (a b : formula)
  | Derivative (i : nat) (body at_ : formula)
  | Choice (c : condition) (a b : formula)
  | Big (q : big) (i : nat) (body low high : formula)
with condition :=
  | Compare (r : relation) (a b : formula)
  | Both (c d : condition) | Either (c d : condition) | Implies (c d : condition)
  | Denies (c : condition)
  | Exists_ (i : nat) (c : condition) | ForWhole (i : nat) (c : condition).

(** A proof takes each condition of a claim as one fact, or as one for each side of a [Both]. *)
Inductive claim :=
  | Finally (c : condition) | Asserts (c : condition) (rest : claim)
  | Assumes (c : condition) (rest : claim).

Definition named_value (f : named) : R -> R :=
  match f with
  | Sqrt => sqrt | Asin => asin | Acos => acos | Tanh => tanh | Sinc => sinc | Exprel n => exprel n
  end.

Definition related (r : relation) (x y : R) : Prop :=
  match r with
  | Below => x < y | AtMost => x <= y | Above => x > y | AtLeast => x >= y
  | Equal => x = y | Unequal => x <> y
  end.

Definition compared (r : relation) (x y : R) : {related r x y} + {~ related r x y} :=
  match r with
  | Below => Rlt_dec x y | AtMost => Rle_dec x y | Above => Rgt_dec x y | AtLeast => Rge_dec x y
  | Equal => Req_EM_T x y | Unequal => decide (x <> y)
  end.

Fixpoint real (p : point) (f : formula) : R :=
  match f with
  | Letter i => p i
  | Integer z => IZR z
  | PiConstant => PI
  | Plain1 op a => unary_value op (real p a)
  | Plain2 op a b => binary_value op (real p a) (real p b)
  | Named f a => named_value f (real p a)
  | Minimum a b => Rmin (real p a) (real p b)
  | Derivative i body at_ => Derive (fun t => real (update p i t) body) (real p at_)
  | Choice (Compare r x y) a b => if compared r (real p x) (real p y) then real p a else real p b
  | Choice c a b => if decide (is_met p c) then real p a else real p b
  | Big q i body a b => over q (real p a) (real p b) (fun k => real (update p i k) body)
  end
with is_met (p : point) (c : condition) : Prop :=
  match c with
  | Compare r a b => related r (real p a) (real p b)
  | Both c d => is_met p c /\ is_met p d
  | Either c d => is_met p c \/ is_met p d
  | Implies c d => is_met p c -> is_met p d
  | Denies c => ~ is_met p c
  | Exists_ i c => exists x : R, is_met (update p i x) c
  | ForWhole i c => forall k : Z, is_met (update p i (IZR k)) c
  end.

Fixpoint meaning (p : point) (c : claim) : Prop :=
  match c with
  | Finally c => is_met p c
  | Asserts c rest => is_met p c /\ meaning p rest
  | Assumes c rest => is_met p c -> meaning p rest
  end.

(** The variables are numbered from 0, the whole ones first. *)
Definition point_of (wholes : list Z) (reals : list R) : point :=
  fun i => nth i (map IZR wholes ++ reals) 0.

(** When Coq compares a meaning with a theorem, it should unfold these, and not [sqrt] or [pow]. *)
Global Strategy expand
  [meaning is_met related compared real named_value unary_value binary_value basic_value over update
    point_of nth map app].

(** ** Lowering formulas *)

(** Twice the half angle, which is right up to both ends of the domain. *)
Definition arcsine (a : expr) : expr :=
  Num 2 * call Atan (a / (Num 1 + call (Root 2) (Num 1 - a ^ 2))).

Definition lower_named (f : named) (a : expr) : expr :=
  match f with
  | Sqrt => call (Root 2) a
  | Asin => arcsine a
  | Acos => Num (1 # 2) * Pi - arcsine a
  | Tanh => Num 1 - Num 2 / (call Exp (Num 2 * a) + Num 1)
  | Sinc => Unary (Tail Sin 1) a
  | Exprel n => Unary (Tail Exp n) a
  end.

Definition fact_of (r : relation) (a b : expr) : fact :=
  match r with
  | Below => (b - a, Positive) | AtMost => (b - a, Nonnegative)
  | Above => (a - b, Positive) | AtLeast => (a - b, Nonnegative)
  | Equal => (a - b, Null) | Unequal => (a - b, Nonzero)
  end%E.

(** Any condition becomes one inequality, [e > 0] or [e >= 0], in the same way as in the prover. *)
Record test := Test { tested : expr; is_strict : bool }.

Definition passing (t : test) : fact := (tested t, if is_strict t then Positive else Nonnegative).

Definition test_of (r : relation) (a b : expr) : test :=
  let gap := fst (fact_of r a b) in
  match r with
  | Below | Above => Test gap true
  | AtMost | AtLeast => Test gap false
  | Equal => Test (Unary Neg (Unary Abs gap)) false
  | Unequal => Test (Unary Abs gap) true
  end.

Definition negative (e : expr) : expr :=
  match e with Binary Sub a b => b - a | Unary Neg a => a | _ => - e end.

Definition choice (t : test) (a b : expr) : expr :=
  if is_strict t then branch (negative (tested t)) b a else branch (tested t) a b.

Definition denial (t : test) : test := Test (negative (tested t)) (negb (is_strict t)).
Definition implication (t u : test) : test := Test (choice t (tested u) (Num 1)) (is_strict u).

Definition existence (i : nat) (t : test) : test :=
  Test (somewhere (snd (passing t)) i (tested t)) true.

Fixpoint lower (f : formula) : expr :=
  match f with
  | Letter i => Var i
  | Integer z => Num (inject_Z z)
  | PiConstant => Pi
  | Plain1 op a => apply1 op (lower a)
  | Plain2 op a b => apply2 op (lower a) (lower b)
  | Named f a => lower_named f (lower a)
  | Minimum a b => - Binary Max (- lower a) (- lower b)
  | Derivative i body at_ => substitute i (lower at_) (derivative i (lower body))
  | Choice c a b => choice (lower_condition c) (lower a) (lower b)
  | Big q i body a b => Bound (Total q) i (lower body) (lower a) (lower b)
  end
with lower_condition (c : condition) : test :=
  match c with
  | Compare r a b => test_of r (lower a) (lower b)
  | Both c d => let (e, strict) := lower_condition d in
                Test (choice (lower_condition c) e (Num (-1))) strict
  | Either c d => let (e, strict) := lower_condition d in
                  Test (choice (lower_condition c) (Num 1) e) strict
  | Implies c d => implication (lower_condition c) (lower_condition d)
  | Denies c => denial (lower_condition c)
  | Exists_ i c => existence i (lower_condition c)
  | ForWhole i c =>
      let whole := test_of Equal (Unary Fraction (Var i)) (Num 0) in
      denial (existence i (denial (implication whole (lower_condition c))))
  end.

Definition named_provisos (f : named) (a : expr) : list fact :=
  match f with
  | Asin | Acos => [((a - Num (-1))%E, Nonnegative); ((Num 1 - a)%E, Nonnegative)]
  | _ => []
  end.

(** Facts that keep [f] true while the variable [i] moves a little. *)
Definition with_room (i : nat) (f : fact) : list fact :=
  if lacks i (fst f) then [f] else (fst f, without_zero (snd f)) :: continuity i (fst f).

(** That [f] holds if the condition does; and that it holds whatever the variable [i] is. *)
Definition provided (c : condition) (f : fact) : fact :=
  (choice (lower_condition c) (fst f) (Num 1), snd f).

Definition everywhere (i : nat) (f : fact) : fact :=
  (somewhere (complement (snd f)) i (fst f), Negative).

(** The facts under which [lower] keeps a formula's value. *)
Fixpoint provisos (f : formula) : list fact :=
  match f with
  | Plain1 _ a => provisos a
  | Plain2 _ a b | Minimum a b => provisos a ++ provisos b
  | Named f a => named_provisos f (lower a) ++ provisos a
  | Derivative i body at_ =>
      provisos at_ ++
      map (instance i (lower at_))
          (smoothness i (lower body) ++ flat_map (with_room i) (provisos body))
  | Choice c a b =>
      provisos_of c ++ map (provided c) (provisos a) ++ map (provided (Denies c)) (provisos b)
  | Big _ i body a b => provisos a ++ provisos b ++ map (everywhere i) (provisos body)
  | _ => []
  end
with provisos_of (c : condition) : list fact :=
  match c with
  | Compare _ a b => provisos a ++ provisos b
  | Both c d | Implies c d => provisos_of c ++ map (provided c) (provisos_of d)
  | Either c d => provisos_of c ++ map (provided (Denies c)) (provisos_of d)
  | Denies c => provisos_of c
  | Exists_ i c | ForWhole i c => map (everywhere i) (provisos_of c)
  end.

Lemma asin_by_half_angle x : -1 <= x <= 1 -> asin x = 2 * atan (x * / (1 + root 2 (1 - x ^ 2))).
Proof.
  intros domain. assert (range := asin_bound x). assert (pi := PI_RGT_0).
  rewrite <- sqrt_is_root, <- Rsqr_pow2, <- cos_asin by exact domain.
  rewrite <- (sin_asin x) at 2 by exact domain.
  set (h := asin x / 2). replace (asin x) with (2 * h) by (unfold h; field).
  assert (0 < cos h) by (apply cos_gt_0; unfold h; lra).
  f_equal. symmetry. apply atan_is; [unfold h; lra |]. rewrite sin_2a, cos_2a_cos. field. nra.
Qed.

Lemma lower_named_sound p f a :
  all_hold p (named_provisos f a) -> named_value f (eval p a) = eval p (lower_named f a).
Proof.
  rewrite all_hold_as_conjunction.
  destruct f; cbn [named_provisos named_value lower_named fold_right fst snd has_sign];
    unfold arcsine; evaluate; rewrite ?Q2R_fraction; generalize (eval p a); intros x domain.
  - apply sqrt_is_root.
  - rewrite asin_by_half_angle; lra.
  - rewrite acos_asin, asin_by_half_angle; lra.
  - unfold tanh, sinh, cosh. replace (2 / 1 * x) with (x + x) by lra. rewrite exp_plus, exp_Ropp.
    assert (positive := exp_pos x). field. split; nra.
  - apply sinc_is_tail.
  - apply exprel_is_tail.
Qed.

Lemma sign_is_local s x : has_sign (without_zero s) x -> locally x (has_sign s).
Proof.
  intros sign. destruct (Rtotal_order x 0) as [negative | [zero | positive]].
  - generalize (open_lt 0 x negative). apply filter_imp. revert sign. each_set; intros; lra.
  - exfalso. revert sign. each_set; lra.
  - generalize (open_gt 0 x positive). apply filter_imp. revert sign. each_set; intros; lra.
Qed.

Lemma with_room_sound p i x facts :
  all_hold (update p i x) (flat_map (with_room i) facts) ->
  locally x (fun t => all_hold (update p i t) facts).
Proof.
  induction facts as [| [e s] facts IH]; [intros; now apply filter_forall |].
  intros [first others%IH]%Forall_app.
  assert (near : locally x (fun t => holds (update p i t) (e, s))).
  { unfold with_room, holds in *. cbn [fst snd] in *.
    destruct lacks eqn:constant; apply Forall_cons_iff in first as [sign room];
      cbn [fst snd] in sign.
    - apply filter_forall. intros t. now rewrite eval_lacking in *.
    - exact (continuous_eval p i e x room _ (sign_is_local _ _ sign)). }
  generalize (filter_and _ _ near others). apply filter_imp. intros t [? ?]. now constructor.
Qed.

Notation passes p t := (holds p (passing t)).

Lemma eval_negative p e : eval p (negative e) = - eval p e.
Proof. destruct e as [| | | [] | [] | |]; cbn [negative]; evaluate; lra. Qed.

Lemma fact_of_sound p r a b : holds p (fact_of r a b) <-> related r (eval p a) (eval p b).
Proof. destruct r; unfold holds; cbn; evaluate; lra. Qed.

Lemma test_of_sound p r a b : passes p (test_of r a b) <-> related r (eval p a) (eval p b).
Proof.
  destruct r; unfold holds; cbn; evaluate; unfold Rabs; try destruct Rcase_abs; lra.
Qed.

Lemma denial_sound p t : passes p (denial t) <-> ~ passes p t.
Proof. destruct t as [e []]; unfold holds; cbn; rewrite eval_negative; lra. Qed.

Lemma eval_choice p t a b :
  eval p (choice t a b) = if decide (passes p t) then eval p a else eval p b.
Proof.
  destruct decide as [sign | sign], t as [e []]; unfold holds, choice in *; cbn in *; evaluate;
    rewrite ?eval_negative; destruct Rle_dec; lra.
Qed.

Lemma choice_sound p t a b strict :
  passes p (Test (choice t a b) strict) <->
  if decide (passes p t) then passes p (Test a strict) else passes p (Test b strict).
Proof. unfold holds at 1. cbn [passing fst tested]. rewrite eval_choice. now destruct decide. Qed.

Lemma one_passes p strict : passes p (Test (Num 1) strict) /\ ~ passes p (Test (Num (-1)) strict).
Proof. destruct strict; unfold holds; cbn; unfold Q2R; cbn; lra. Qed.

Lemma implication_sound p t u : passes p (implication t u) <-> (passes p t -> passes p u).
Proof.
  destruct u as [e strict]. unfold implication. rewrite choice_sound.
  generalize (one_passes p strict). cbn [tested is_strict]. destruct decide; tauto.
Qed.

Lemma existence_sound p i t : passes p (existence i t) <-> exists x, passes (update p i x) t.
Proof. unfold holds. cbn. destruct decide; split; (easy || lra). Qed.

Lemma provided_sound p c facts :
  all_hold p (map (provided c) facts) -> passes p (lower_condition c) -> all_hold p facts.
Proof.
  rewrite Forall_map. intros all met. revert all. apply Forall_impl. intros f. unfold holds at 1.
  cbn [provided fst snd]. rewrite eval_choice. now destruct decide.
Qed.

Lemma everywhere_sound p i facts x :
  all_hold p (map (everywhere i) facts) -> all_hold (update p i x) facts.
Proof.
  rewrite Forall_map. apply Forall_impl. intros f. unfold holds. cbn.
  destruct decide as [| none]; [lra | intros _].
  destruct (sign_cases (snd f) (eval (update p i x) (fst f))); [easy | destruct none; eauto].
Qed.

Lemma real_choice p c a b : real p (Choice c a b) = if decide (is_met p c) then real p a else real p b.
Proof. destruct c; try easy. cbn. now destruct compared, decide. Qed.

Scheme formula_induction := Induction for formula Sort Prop
  with condition_induction := Induction for condition Sort Prop.
Combined Scheme statement_induction from formula_induction, condition_induction.

Theorem lowering_sound :
  (forall f p, all_hold p (provisos f) -> real p f = eval p (lower f)) /\
  (forall c p, all_hold p (provisos_of c) -> is_met p c <-> passes p (lower_condition c)).
Proof.
  apply statement_induction.
  1-3: intros; cbn [real lower]; now evaluate.
  - (* Plain1 *) intros op a IHa p. cbn [provisos real lower]. evaluate. now intros ->%IHa.
  - (* Plain2 *) intros op a IHa b IHb p. cbn [provisos real lower]. evaluate.
    now intros [->%IHa ->%IHb]%Forall_app.
  - (* Named *) intros f a IHa p. cbn [provisos real lower].
    intros [domain ->%IHa]%Forall_app. now apply lower_named_sound.
  - (* Minimum *) intros a IHa b IHb p. cbn [provisos real lower]. evaluate.
    intros [->%IHa ->%IHb]%Forall_app. now rewrite Ropp_Rmax, !Ropp_involutive.
  - (* Derivative *) intros i body IHbody at_ IHat p. cbn [provisos real lower].
    intros [->%IHat [smooth room%with_room_sound]%instances_hold%Forall_app]%Forall_app.
    rewrite eval_substitute, <- (is_derive_unique _ _ _ (is_derive_eval _ _ _ _ smooth)).
    apply Derive_ext_loc. revert room. apply filter_imp. intros t. apply IHbody.
  - (* Choice *) intros c IHc a IHa b IHb p [same%IHc [first second]%Forall_app]%Forall_app.
    rewrite real_choice. cbn [lower]. rewrite eval_choice. do 2 destruct decide; try tauto.
    + now apply IHa, (provided_sound p c).
    + now apply IHb, (provided_sound p (Denies c)), denial_sound.
  - (* Big *) intros q i body IHbody a IHa b IHb p. cbn [provisos real lower eval binder_value].
    intros [->%IHa [->%IHb terms]%Forall_app]%Forall_app. f_equal. extensionality k.
    now apply IHbody, everywhere_sound.
  - (* Compare *) intros r a IHa b IHb p. cbn [provisos_of is_met lower_condition].
    intros [->%IHa ->%IHb]%Forall_app. now rewrite test_of_sound.
  - (* Both *) intros c IHc d IHd p [first%IHc later]%Forall_app.
    generalize (provided_sound _ _ _ later) (IHd p). cbn [is_met lower_condition].
    destruct (lower_condition d) as [e strict]. rewrite choice_sound.
    generalize (one_passes p strict). destruct decide; tauto.
  - (* Either *) intros c IHc d IHd p [first%IHc later]%Forall_app.
    generalize (provided_sound _ _ _ later) (IHd p). cbn [is_met lower_condition].
    destruct (lower_condition d) as [e strict]. rewrite choice_sound, denial_sound.
    generalize (one_passes p strict). destruct decide; tauto.
  - (* Implies *) intros c IHc d IHd p [first%IHc later]%Forall_app.
    generalize (provided_sound _ _ _ later) (IHd p). cbn [is_met lower_condition].
    rewrite implication_sound. tauto.
  - (* Denies *) intros c IHc p same%IHc. cbn [is_met lower_condition]. rewrite denial_sound. tauto.
  - (* Exists_ *) intros i c IHc p all. cbn [is_met lower_condition]. rewrite existence_sound.
    split; intros [x met]; exists x; now apply (IHc _ (everywhere_sound _ _ _ x all)).
  - (* ForWhole *) intros i c IHc p all. cbn [is_met lower_condition].
    assert (same := fun x => IHc _ (everywhere_sound _ _ _ x all)).
    rewrite denial_sound, existence_sound. setoid_rewrite denial_sound.
    setoid_rewrite implication_sound. setoid_rewrite test_of_sound. cbn [related eval unary_value].
    setoid_rewrite update_here. rewrite RMicromega.Q2R_0. setoid_rewrite is_whole. split.
    + intros each [x fails]. apply fails. intros [k ->]. apply same, each.
    + intros none k. apply same, NNPP. intros fails. apply none. exists (IZR k). eauto.
Qed.

Definition lower_sound := proj1 lowering_sound.

(** ** Deciding claims *)

Definition as_fact (c : condition) : fact :=
  match c with Compare r a b => fact_of r (lower a) (lower b) | _ => passing (lower_condition c) end.

Lemma as_fact_sound p c : all_hold p (provisos_of c) -> is_met p c <-> holds p (as_fact c).
Proof.
  intros ->%(proj2 lowering_sound). destruct c; try easy. cbn [as_fact lower_condition].
  now rewrite fact_of_sound, test_of_sound.
Qed.

Fixpoint is_true (c : condition) : goal :=
  match c with
  | Both c d => fun known => is_true c known &&& is_true d known
  | _ => showing (as_fact c :: provisos_of c)
  end.

Fixpoint is_false (c : condition) : goal :=
  match c with
  | Both c d => fun known => is_false c known ||| is_false d known
  | _ => showing (negation (as_fact c) :: provisos_of c)
  end.

(** The test that a claim is evidently true. *)
Fixpoint decided (c : claim) : goal :=
  fun known =>
    match c with
    | Finally c => is_true c known
    | Asserts c rest => is_true c known &&& decided rest known
    | Assumes c rest => is_false c known ||| decided rest known
    end.

Lemma is_true_sound p c : ensures p (is_true c) (is_met p c).
Proof.
  intros known true_facts. induction c; cbn [is_true];
    try (intros [? ?]%(all_evident_sound p _ _ true_facts)%Forall_cons_iff; now apply as_fact_sound).
  intros [? ?]%both_true. split; auto.
Qed.

Lemma is_false_sound p c : ensures p (is_false c) (~ is_met p c).
Proof.
  intros known true_facts. induction c; cbn [is_false];
    try (intros [? ?]%(all_evident_sound p _ _ true_facts)%Forall_cons_iff;
         rewrite as_fact_sound by assumption; now apply complement_excludes).
  intros [? | ?]%either_true; cbn [is_met]; tauto.
Qed.

Lemma decided_sound p c : ensures p (decided c) (meaning p c).
Proof.
  intros known true_facts. induction c as [c | c rest IH | c rest IH]; cbn [decided meaning].
  - now apply is_true_sound.
  - intros [?%(is_true_sound p) ?]%both_true; auto.
  - intros [?%(is_false_sound p) | ?]%either_true; tauto.
Qed.

(** ** The theorem that an exported file applies *)

Definition are_whole (count : nat) : list fact :=
  map (fun i => whole_number (Var i)) (seq 0 count).

Definition proves (wholes : nat) (c : claim) (P : proof) : bool :=
  check P (decided c) (are_whole wholes).

Lemma wholes_are_whole wholes reals : all_hold (point_of wholes reals) (are_whole (length wholes)).
Proof.
  apply Forall_map, Forall_forall. intros i [_ small]%in_seq. unfold holds, point_of. cbn.
  rewrite app_nth1, (map_nth IZR wholes 0%Z) by now rewrite map_length.
  apply is_whole. eauto.
Qed.

Theorem proved_by c P wholes reals :
  proves (length wholes) c P = true -> meaning (point_of wholes reals) c.
Proof. apply (check_sound P _ _ _ (decided_sound _ c)), wholes_are_whole. Qed.
