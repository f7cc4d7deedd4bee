(** * Proofs, and their checker

    A proof is a list of steps. Each step adds to the known facts, until the goal is evident or
    the facts contradict each other. Every reduction of the prover is made of these few steps.
    For example, [cut] and [cases] are [Suppose], [product] and [summand] are [Algebra], and
    [monotone], [valley] and [concave] are [MeanValue]. *)

From Coq Require Import Reals QArith Lra List Bool.
From Certify.Cells Require Import Signs Series Sums Expressions Facts Derivatives Zeros Intervals
  Trees Fractions Bernstein ExpPolynomials Laws.
Import ListNotations.
Open Scope R_scope.

Inductive step :=
  (** The conclusions of a law whose premises are evident. *)
  | Law (l : law)
  (** [a] equals [b] by exact algebra, and so has its signs. *)
  | Algebra (atoms : list expr) (equal : list (expr * expr)) (a b : expr)
  (** [e] has the signs of its Bernstein coefficients, in atoms that lie between 0 and 1. *)
  | Bernstein (atoms : list expr) (degrees : list nat) (e : expr) (s : signs)
  (** [e] has the signs of an exponential polynomial in the expressions [us]. *)
  | ExpPolynomial (rounds : nat) (us : list expr) (equal : list (expr * expr)) (e : expr)
      (s : signs)
  (** The goals of a problem, by a tree that holds at one of the precisions. *)
  | Cells (precisions : list positive) (order : nat) (budget : N) (P : problem) (t : tree)
  (** Some facts, by a proof of their own. *)
  | Have (facts : list fact) (by_ : proof)
  (** [f] may be assumed, since [otherwise] reaches the goal from its negation. *)
  | Suppose (f : fact) (otherwise : proof)
  (** What follows from [premises] for any value of the variable [i] follows for [v]. *)
  | Generalise (i : nat) (v : expr) (premises facts : list fact) (by_ : proof)
  (** As the variable [i] goes from [a] up to [b], [e] changes with the sign of its derivative. *)
  | MeanValue (i : nat) (e a b : expr) (s : signs) (continuous sloping : proof)
  (** [e] goes from at most 0 to at least 0 as [i] goes from 0 to 1. What follows at a zero, and
      does not have [i], is true. *)
  | Crossing (i : nat) (e : expr) (f : fact) (continuous at_zero : proof)
  (** [e] is 0 at [a], and rises through each zero up to [b]. So it is not 0 at [b]. *)
  | NoSecondZero (i : nat) (e a b : expr) (continuous at_zero : proof)
  (** The body has none of the signs [s] at the variable [j], of which nothing is known. *)
  | Nowhere (s : signs) (i : nat) (body : expr) (j : nat) (by_ : proof)
  (** [f] holds for [i = a], and passes from each whole number to the next. So it holds for [b]. *)
  | Induction (i : nat) (f : fact) (a b : expr) (by_ : proof)
  (** No term is negative, as the variable [j] shows. Then nor is the sum or product, and a
      product of positive terms is positive. *)
  | SignOfTerms (q : big) (i : nat) (body a b : expr) (j : nat) (s : signs) (by_ : proof)
with proof :=
  | Done
  | Then (first : step) (rest : proof).

Notation "first ;; rest" := (Then first rest) (at level 90, right associativity).

(** A goal is a test on the known facts. *)
Definition goal := list fact -> bool.

Definition showing (facts : list fact) : goal := fun known => all_evident known facts.

Definition without (i : nat) : list fact -> list fact := filter (fun f => lacks i (fst f)).

Definition lies_between (s : signs) (a : expr) (i : nat) (b : expr) : list fact :=
  [((Var i - a)%E, s); ((b - Var i)%E, s)].

Definition if_so (test : bool) (facts : list fact) := if test then Some facts else None.

Fixpoint tree_holds (precisions : list positive) order budget P t : bool :=
  match precisions with
  | [] => false
  | bits :: finer =>
      @check_tree (arithmetic_of bits) order budget P t ||| tree_holds finer order budget P t
  end.

Definition of_terms (q : big) (s : signs) : signs :=
  match q, s with
  | Product, Positive => Positive
  | _, (Positive | Nonnegative | Null) => Nonnegative
  | _, _ => Any
  end.

(** The facts that a step adds, or [None] if it is wrong. *)
Fixpoint take (s : step) (g : goal) (known : list fact) : option (list fact) :=
  match s with
  | Law l =>
      let (premises, conclusions) := statement_of l in
      if_so (all_evident known premises) conclusions
  | Algebra atoms equal a b =>
      if_so (vanishes known atoms equal (Binary Sub a b)) [(a, signs_of known b)]
  | Bernstein atoms degrees e s => if_so (subset (bernstein_signs known atoms degrees e) s) [(e, s)]
  | ExpPolynomial rounds us equal e s =>
      if_so (subset (exp_poly_signs known rounds us equal e) s) [(e, s)]
  | Cells precisions order budget P t =>
      if_so (all_evident known (premises_of P) &&& tree_holds precisions order budget P t) (goals P)
  | Have facts by_ => if_so (check by_ (showing facts) known) facts
  | Suppose f otherwise => if_so (check otherwise g (negation f :: known)) [f]
  | Generalise i v premises facts by_ =>
      if_so (all_evident known (map (instance i v) premises)
             &&& check by_ (showing facts) (premises ++ without i known))
            (map (instance i v) facts)
  | MeanValue i e a b s continuous sloping =>
      if_so (lacks i a &&& lacks i b &&& evident known ((b - a)%E, Nonnegative)
             &&& check continuous (showing (continuity i e))
                       (lies_between Nonnegative a i b ++ without i known)
             &&& check sloping (showing ((derivative i e, s) :: smoothness i e))
                       (lies_between Positive a i b ++ without i known))
            [((substitute i b e - substitute i a e)%E, of_product (signs_of known (b - a)) s)]
  | Crossing i e f continuous at_zero =>
      let inside := lies_between Nonnegative (Num 0) i (Num 1) ++ without i known in
      if_so (lacks i (fst f)
             &&& all_evident known [instance i (Num 0) (e, Nonpositive);
                                    instance i (Num 1) (e, Nonnegative)]
             &&& check continuous (showing (continuity i e)) inside
             &&& check at_zero (showing [f]) ((e, Null) :: inside))
            [f]
  | NoSecondZero i e a b continuous at_zero =>
      let inside := lies_between Nonnegative a i b ++ without i known in
      if_so (lacks i a &&& lacks i b
             &&& all_evident known [((b - a)%E, Positive); instance i a (e, Null)]
             &&& check continuous (showing (continuity i e)) inside
             &&& check at_zero (showing (rising i e)) ((e, Null) :: inside))
            [instance i b (e, Nonzero)]
  | Nowhere s i body j by_ =>
      if_so (lacks j body &&& negb (j =? i)
             &&& check by_ (showing [instance i (Var j) (body, complement s)]) (without j known))
            [(somewhere s i body, Negative)]
  | Induction i f a b by_ =>
      let earlier := lies_between Nonnegative a i (b - Num 1) ++ without i known in
      if_so (lacks i a &&& lacks i (b - Num 1)
             &&& all_evident known [whole_number a; whole_number b; ((b - a)%E, Nonnegative);
                                    instance i a f]
             &&& check by_ (showing [instance i (Var i + Num 1) f])
                       (f :: whole_number (Var i) :: earlier))
            [instance i b f]
  | SignOfTerms q i body a b j s by_ =>
      if_so (lacks j body &&& negb (j =? i) &&& lacks j a &&& lacks j b
             &&& check by_ (showing [instance i (Var j) (body, s)])
                       (lies_between Nonnegative a j b ++ without j known))
            [(Bound (Total q) i body a b, of_terms q s)]
  end
with check (P : proof) (g : goal) (known : list fact) : bool :=
  match P with
  | Done => g known ||| contradictory known
  | Then first rest =>
      match take first g known with Some facts => check rest g (facts ++ known) | None => false end
  end.

(** ** Soundness *)

Scheme step_induction := Induction for step Sort Prop
  with proof_induction := Induction for proof Sort Prop.

(** Passing the test [g] at the point [p] gives [G]. *)
Definition ensures (p : point) (g : goal) (G : Prop) : Prop :=
  forall known, all_hold p known -> g known = true -> G.

Definition proof_is_sound (P : proof) : Prop :=
  forall p g G, ensures p g G -> ensures p (check P g) G.

Definition step_is_sound (s : step) : Prop :=
  forall p g G known facts, ensures p g G -> all_hold p known ->
  take s g known = Some facts -> all_hold p facts \/ G.

Lemma if_so_sound test facts facts' :
  if_so test facts = Some facts' -> test = true /\ facts' = facts.
Proof. destruct test; now intros [= <-]. Qed.

Lemma shown_by P p facts known :
  proof_is_sound P -> check P (showing facts) known = true -> all_hold p known -> all_hold p facts.
Proof.
  intros sound checked true_facts. apply (sound p (showing facts)) with known; trivial.
  intros others. apply all_evident_sound.
Qed.

Lemma without_holds p i x known : all_hold p known -> all_hold (update p i x) (without i known).
Proof.
  rewrite !Forall_forall. intros true_facts f [member constant]%filter_In.
  unfold holds. rewrite eval_lacking by exact constant. now apply true_facts.
Qed.

Lemma lies_between_holds p s a i b x :
  lacks i a = true -> lacks i b = true -> has_sign s (x - eval p a) -> has_sign s (eval p b - x) ->
  all_hold (update p i x) (lies_between s a i b).
Proof.
  intros. repeat constructor; unfold holds; cbn [fst snd]; evaluate;
    rewrite eval_lacking by assumption; unfold update; now rewrite Nat.eqb_refl.
Qed.

Lemma tree_holds_sound p precisions order budget P t :
  all_hold p (premises_of P) -> tree_holds precisions order budget P t = true ->
  all_hold p (goals P).
Proof.
  intros premises. induction precisions as [| bits finer IH]; [easy |].
  intros [here | later]%either_true; [now apply check_tree_sound with (2 := here) | auto].
Qed.

Lemma mean_value_is_sound i e a b s continuous sloping :
  proof_is_sound continuous -> proof_is_sound sloping ->
  step_is_sound (MeanValue i e a b s continuous sloping).
Proof.
  intros sound1 sound2 p g G known facts _ true_facts [test ->]%if_so_sound. left.
  apply both_true in test as [[[[La Lb]%both_true order]%both_true checked1]%both_true checked2].
  apply (evident_sound p _ _ true_facts) in order.
  assert (gap := signs_of_sound p _ (b - a) true_facts).
  repeat constructor. unfold holds in *. cbn [fst snd has_sign] in *. evaluate.
  rewrite !eval_substitute.
  destruct order as [apart | equal].
  - assert (inside : forall x, eval p a < x < eval p b ->
                     all_hold (update p i x) ((derivative i e, s) :: smoothness i e)).
    { intros x ?. apply (shown_by _ _ _ _ sound2 checked2), Forall_app.
      split; [apply lies_between_holds; trivial; cbn; lra | now apply without_holds]. }
    destruct (mean_value p i e (eval p a) (eval p b)) as (c & between & ->); [lra | | |].
    + intros x ?. apply (shown_by _ _ _ _ sound1 checked1), Forall_app.
      split; [apply lies_between_holds; trivial; cbn; lra | now apply without_holds].
    + intros x between. exact (Forall_inv_tail (inside x between)).
    + apply of_product_sound; [exact gap | exact (Forall_inv (inside c between))].
  - replace (eval p b) with (eval p a) in * by lra. rewrite Rminus_eq_0 in *.
    revert gap. generalize (signs_of known (b - a)). clear. intros t. each_set; lra.
Qed.

Lemma inside_holds p a i b x known :
  lacks i a = true -> lacks i b = true -> eval p a <= x <= eval p b -> all_hold p known ->
  all_hold (update p i x) (lies_between Nonnegative a i b ++ without i known).
Proof.
  intros. apply Forall_app.
  split; [apply lies_between_holds; trivial; cbn; lra | now apply without_holds].
Qed.

Lemma crossing_is_sound i e f continuous at_zero :
  proof_is_sound continuous -> proof_is_sound at_zero ->
  step_is_sound (Crossing i e f continuous at_zero).
Proof.
  intros sound1 sound2 p g G known facts _ true_facts [test ->]%if_so_sound. left.
  apply both_true in test as [[[constant ends]%both_true checked1]%both_true checked2].
  apply (all_evident_sound p _ _ true_facts), all_hold_as_conjunction in ends.
  cbn [fold_right instance fst snd has_sign] in ends. rewrite !eval_substitute in ends.
  assert (inside := fun x between =>
            inside_holds p (Num 0) i (Num 1) x known eq_refl eq_refl between true_facts).
  destruct (intermediate_zero (fun x => eval (update p i x) e) (eval p (Num 0)) (eval p (Num 1)))
    as (x & between & zero); [evaluate; lra | | easy |].
  - intros x between. now apply continuous_eval, (shown_by _ _ _ _ sound1 checked1), inside.
  - repeat constructor. unfold holds. rewrite <- (eval_lacking p i x) by exact constant.
    apply (Forall_inv (shown_by _ _ _ _ sound2 checked2 (Forall_cons (e, Null) zero (inside x between)))).
Qed.

Lemma no_second_zero_is_sound i e a b continuous at_zero :
  proof_is_sound continuous -> proof_is_sound at_zero ->
  step_is_sound (NoSecondZero i e a b continuous at_zero).
Proof.
  intros sound1 sound2 p g G known facts _ true_facts [test ->]%if_so_sound. left.
  apply both_true in test as [[[[La Lb]%both_true given]%both_true checked1]%both_true checked2].
  apply (all_evident_sound p _ _ true_facts), all_hold_as_conjunction in given.
  repeat constructor. unfold holds. cbn [fold_right instance fst snd has_sign] in *.
  rewrite eval_substitute in *. evaluate.
  apply (no_second_zero (fun x => eval (update p i x) e) (eval p a)); [lra | | easy].
  intros x between. assert (inside := inside_holds _ _ _ _ _ _ La Lb between true_facts).
  assert (unbroken := continuous_eval _ _ _ _ (shown_by _ _ _ _ sound1 checked1 inside)).
  split; [exact unbroken |]. intros zero. apply rising_sound; trivial.
  apply (shown_by _ _ _ _ sound2 checked2). now constructor.
Qed.

Lemma renamed_holds p i j x body s : lacks j body &&& negb (j =? i) = true ->
  all_hold (update p j x) [instance i (Var j) (body, s)] -> has_sign s (eval (update p i x) body).
Proof.
  intros [fresh other%negb_true_iff%Nat.eqb_neq]%both_true shown%Forall_inv.
  unfold holds in shown. cbn [instance fst snd] in shown. rewrite eval_substitute in shown.
  cbn [eval] in shown. now rewrite update_here, update_swap, eval_lacking in shown.
Qed.

Lemma sign_of_terms_is_sound q i body a b j s by_ :
  proof_is_sound by_ -> step_is_sound (SignOfTerms q i body a b j s by_).
Proof.
  intros sound p g G known facts _ true_facts [test ->]%if_so_sound. left.
  apply both_true in test as [[[fresh La]%both_true Lb]%both_true checked].
  repeat constructor. unfold holds. cbn [fst snd eval binder_value]. apply over_keeps.
  - clear. destruct q; each_set; lra.
  - clear. destruct q; each_set; intros; nra.
  - intros x between. assert (inside := inside_holds _ _ _ _ _ _ La Lb between true_facts).
    generalize (renamed_holds _ _ _ _ _ _ fresh (shown_by _ _ _ _ sound checked inside)).
    clear. destruct q; each_set; lra.
Qed.

Lemma nowhere_is_sound s i body j by_ : proof_is_sound by_ -> step_is_sound (Nowhere s i body j by_).
Proof.
  intros sound p g G known facts _ true_facts [test ->]%if_so_sound. left.
  apply both_true in test as [fresh checked].
  repeat constructor. unfold holds. cbn. destruct Functions.decide as [[x found] |]; [| lra].
  assert (shown := shown_by _ _ _ _ sound checked (without_holds p j x _ true_facts)).
  now apply renamed_holds, complement_excludes in shown.
Qed.

Lemma induction_is_sound i f a b by_ : proof_is_sound by_ -> step_is_sound (Induction i f a b by_).
Proof.
  intros sound p g G known facts _ true_facts [test ->]%if_so_sound. left.
  apply both_true in test as [[[La Lb]%both_true given]%both_true checked].
  apply (all_evident_sound p _ _ true_facts), all_hold_as_conjunction in given.
  cbn [fold_right instance fst snd has_sign] in given. rewrite eval_substitute in given.
  apply (instances_hold p i b [f]). repeat constructor.
  apply (whole_induction (fun x => holds (update p i x) f) (eval p a)); try easy; [evaluate; lra |].
  intros x whole above below earlier.
  assert (next : all_hold (update p i x) (map (instance i (Var i + Num 1)) [f])).
  { apply (shown_by _ _ _ _ sound checked). do 2 (constructor; trivial).
    - unfold holds. cbn. now rewrite update_here.
    - apply inside_holds; trivial. evaluate. lra. }
  apply instances_hold, Forall_inv in next. evaluate. now rewrite update_here, update_again in next.
Qed.

Theorem check_sound P : proof_is_sound P.
Proof.
  induction P using proof_induction with (P := step_is_sound);
    try solve [simple apply mean_value_is_sound; assumption
              | simple apply crossing_is_sound; assumption
              | simple apply no_second_zero_is_sound; assumption
              | simple apply sign_of_terms_is_sound; assumption
              | simple apply nowhere_is_sound; assumption
              | simple apply induction_is_sound; assumption];
    try lazymatch goal with |- step_is_sound _ =>
        intros p g G known added reaches true_facts; cbn [take] end.
  - (* Law *) generalize (law_sound p l). destruct statement_of as [premises conclusions].
    intros law [test ->]%if_so_sound. left. now apply law, (all_evident_sound p known).
  - (* Algebra *) intros [zero%(vanishes_sound p _ true_facts) ->]%if_so_sound. left.
    repeat constructor. unfold holds. cbn in *. replace (eval p a) with (eval p b) by lra.
    now apply signs_of_sound.
  - (* Bernstein *) intros [test ->]%if_so_sound. left. repeat constructor.
    now apply (subset_sound _ _ _ test), bernstein_signs_sound.
  - (* ExpPolynomial *) intros [test ->]%if_so_sound. left. repeat constructor.
    now apply (subset_sound _ _ _ test), exp_poly_signs_sound.
  - (* Cells *) intros [[premises tree]%both_true ->]%if_so_sound. left.
    now apply tree_holds_sound with (2 := tree), (all_evident_sound p known).
  - (* Have *) intros [checked ->]%if_so_sound. left. now apply (shown_by _ _ _ _ IHP checked).
  - (* Suppose *) intros [checked ->]%if_so_sound.
    destruct (sign_cases (snd f) (eval p (fst f))); [left; now repeat constructor | right].
    apply (IHP p g G reaches) with (2 := checked). now constructor.
  - (* Generalise *) intros [[given checked]%both_true ->]%if_so_sound. left.
    apply instances_hold, (shown_by _ _ _ _ IHP checked), Forall_app.
    split; [now apply instances_hold, (all_evident_sound p known) | now apply without_holds].
  - (* Done *) intros p g G reaches known true_facts [reached | absurd]%either_true; [eauto |].
    destruct (contradictory_sound p _ true_facts absurd).
  - (* Then *) intros p g G reaches known true_facts. cbn [check].
    destruct take as [facts |] eqn:taken; [| easy].
    destruct (IHP p g G known facts reaches true_facts taken) as [added | reached]; [| easy].
    apply (IHP0 p g G reaches), Forall_app. auto.
Qed.
