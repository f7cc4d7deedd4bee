(** * Trees of cells

    A problem has a box, constraints and goals. A tree cuts the box into cells, and on each cell
    Taylor models must show the goals, or that the constraints fail. The models here are not
    quite those of the prover, so a leaf that fails is halved, within a budget. *)

From Coq Require Import Reals QArith Qreals Lra List Bool.
From Certify.Cells Require Import Signs Series Expressions Facts Intervals Polynomials Ranges
  Models.
Import ListNotations.
Open Scope R_scope.

(** A leaf has a weight for each constraint, as in Lagrange's method. *)
Inductive tree :=
  | Halve (i : nat) (low high : tree)
  | Cut (i : nat) (at_ : Q) (low high : tree)
  | Leaf (weights : list Q).

(** Any expression can serve as a coordinate of the box. A missing end is infinite. *)
Record coordinate := Coordinate { measures : expr; low_end : option Q; high_end : option Q }.

Record problem := Problem {
  coordinates : list coordinate;
  shared : list expr; (* subexpressions to evaluate only once, inner ones first *)
  constraints : list fact;
  goals : list fact
}.

Definition bounds_of (c : coordinate) : list fact :=
  match low_end c with Some q => [((measures c - Num q)%E, Nonnegative)] | None => [] end ++
  match high_end c with Some q => [((Num q - measures c)%E, Nonnegative)] | None => [] end.

Definition premises_of (P : problem) : list fact :=
  flat_map bounds_of (coordinates P) ++ constraints P.

Section Trees.
  Context {A : Arithmetic}.
  Variable order : nat.

  Notation box := (list interval).
  Notation all_within := (Forall2 within).

  (** ** From expressions to models

      An expression is compiled once. What is left takes a cell's offsets, and the models of the
      expressions in [table]. *)

  Definition evaluator := box -> list model -> model.

  Fixpoint position (e : expr) (table : list expr) : option nat :=
    match table with
    | [] => None
    | key :: rest => if same e key then Some O else option_map S (position e rest)
    end.

  Fixpoint compile (table : list expr) (e : expr) : evaluator :=
    match position e table, e with
    | Some k, _ => fun _ known => nth k known (constant whole)
    | None, (Var _ | Bound _ _ _ _ _) => fun _ _ => constant whole
    | None, Num q => let m := constant (rational q) in fun _ _ => m
    | None, Pi => let m := constant ipi in fun _ _ => m
    | None, Unary op a =>
        let f := model_unary order op in let a := compile table a in
        fun Ts known => f Ts (a Ts known)
    | None, Binary op a b =>
        let f := model_binary order op in let a := compile table a in let b := compile table b in
        fun Ts known => f Ts (a Ts known) (b Ts known)
    | None, If test a b =>
        let test := compile table test in let a := compile table a in let b := compile table b in
        fun Ts known => model_if (test Ts known) (a Ts known) (b Ts known)
    end.

  Definition compile_with_sums (table : list expr) (e : expr) : evaluator :=
    compile table (written_out Binary 8 e).

  Fixpoint compile_shared (table shared : list expr) : box -> list model -> list model :=
    match shared with
    | [] => fun _ known => known
    | e :: rest => let first := compile_with_sums table e in
                   let others := compile_shared (e :: table) rest in
                   fun Ts known => others Ts (first Ts known :: known)
    end.

  (** Each coordinate is the middle of its range, plus its offset. *)
  Definition offsets : box -> box := map (fun X => isub X (middle X)).

  Fixpoint coordinate_models (cell : box) : list model :=
    match cell with
    | [] => []
    | X :: rest =>
        Model X (Horner (Const (middle X)) (Const (integer 1)))
        :: map (fun m => Model (range m) (Horner (polynomial m) Zero)) (coordinate_models rest)
    end.

  (** ** The test at a leaf *)

  Definition shows (m : model * signs) : bool := is (snd m) (range (fst m)).
  Definition fails (m : model * signs) : bool := is (complement (snd m)) (range (fst m)).

  (** Takes away from [m] each weighted constraint that cannot be negative. *)
  Fixpoint less (Ts : box) (m : model) (weights : list Q) (given : list (model * signs)) : model :=
    match weights, given with
    | w :: weights, (g, s) :: given =>
        let rest := less Ts m weights given in
        if subset (of_product (of_rational w) s) Nonnegative
        then model_sub Ts rest (model_mul order Ts (constant (rational w)) g) else rest
    | _, _ => m
    end.

  Definition shows_with Ts weights given (m : model * signs) : bool :=
    shows m ||| (subset Positive (snd m) &&& is Positive (range (less Ts (fst m) weights given))).

  (** With equations alone, the opposite weights may serve: that is how a narrowing is read. *)
  Definition settled Ts weights (given wanted : list (model * signs)) : bool :=
    let absurd weights := is Positive (range (less Ts (constant (integer 0)) weights given)) in
    forallb (shows_with Ts weights given) wanted
    ||| existsb fails given ||| absurd weights ||| absurd (map Qopp weights).

  (** ** Cutting cells *)

  Fixpoint modify (i : nat) (f : interval -> interval) (cell : box) : box :=
    match cell, i with
    | [], _ => []
    | X :: rest, O => f X :: rest
    | X :: rest, S i => X :: modify i f rest
    end.

  Definition low_half i := modify i (fun X => fst (halves X)).
  Definition high_half i := modify i (fun X => snd (halves X)).

  (** The coordinate that accounts for most of a model's width. It only guides the halving. *)
  Definition widest (Ts : box) (m : model) : nat :=
    let without i := bound (modify i (fun _ => integer 0) Ts) (polynomial m) in
    let better best i := let X := without i in if is_narrower X (snd best) then (i, X) else best in
    fst (fold_left better (seq 1 (pred (length Ts))) (O, without O)).

  (** [None] if the cell is settled, and otherwise a coordinate to halve. *)
  Definition examine (P : problem) : list Q -> box -> option nat :=
    let inputs := map measures (coordinates P) in
    let run := compile_shared inputs (shared P) in
    let compile_facts :=
      map (fun f : fact => (compile_with_sums (rev_append (shared P) inputs) (fst f), snd f)) in
    let given := compile_facts (constraints P) in
    let wanted := compile_facts (goals P) in
    fun weights cell =>
      let Ts := offsets cell in
      let known := run Ts (coordinate_models cell) in
      let evaluate := map (fun f : evaluator * signs => (fst f Ts known, snd f)) in
      let given := evaluate given in
      let wanted := evaluate wanted in
      if settled Ts weights given wanted then None
      else let goal := fst (hd (constant whole, Any) (filter (fun m => negb (shows m)) wanted)) in
           Some (widest Ts (less Ts goal weights given)).

  (** What is left of the budget, if halving settles the cell. Every third cut goes round the
      coordinates in turn, since a model near a singularity says nothing of its causes. *)
  Fixpoint halving (test : box -> option nat) (depth : nat) (budget : N) (cell : box) : option N :=
    match test cell, depth, budget with
    | None, _, _ => Some budget
    | Some suggested, S deeper, Npos _ =>
        let i := if depth mod 3 =? 0 then (depth / 3) mod length cell else suggested in
        match halving test deeper (N.pred budget) (low_half i cell) with
        | Some budget => halving test deeper budget (high_half i cell)
        | None => None
        end
    | _, _, _ => None
    end%nat.

  Fixpoint covers (leaf : list Q -> box -> bool) (t : tree) (cell : box) : bool :=
    match t with
    | Halve i low high => covers leaf low (low_half i cell) &&& covers leaf high (high_half i cell)
    | Cut i c low high =>
        covers leaf low (modify i (intersection (up_to (rational c))) cell)
        &&& covers leaf high (modify i (intersection (from (rational c))) cell)
    | Leaf weights => leaf weights cell
    end.

  Definition range_of (c : coordinate) : interval :=
    intersection (match low_end c with Some q => from (rational q) | None => whole end)
                 (match high_end c with Some q => up_to (rational q) | None => whole end).

  Definition greatest_depth := 80%nat.

  Definition check_tree (budget : N) (P : problem) (t : tree) : bool :=
    let test := examine P in
    let leaf weights cell :=
      if halving (test weights) greatest_depth budget cell then true else false in
    covers leaf t (map range_of (coordinates P)).

  (** ** Soundness, at one point *)

  Variable p : point.

  Definition model_each ts : list model -> list expr -> Prop :=
    Forall2 (fun m e => models ts m (eval p e)).

  Lemma position_sound ts known table e : model_each ts known table ->
    forall k, position e table = Some k -> models ts (nth k known (constant whole)) (eval p e).
  Proof.
    induction 1 as [| m key known table first _ IH]; intros k; cbn [position]; [easy |].
    destruct same eqn:found.
    - apply same_sound in found as ->. now intros [= <-].
    - destruct position; [| easy]. intros [= <-]. now apply IH.
  Qed.

  Lemma compile_sound ts Ts known table e : all_within ts Ts -> model_each ts known table ->
    models ts (compile table e Ts known) (eval p e).
  Proof.
    intros inside tabled.
    induction e; cbn [compile];
      (destruct position eqn:found; [now apply (position_sound _ _ table) |]);
      try (apply constant_sound; cbn [eval]; enclose).
    - now apply model_unary_sound.
    - now apply model_binary_sound.
    - now apply model_if_sound.
  Qed.

  Lemma compile_with_sums_sound ts Ts known table e :
    all_within ts Ts -> model_each ts known table ->
    models ts (compile_with_sums table e Ts known) (eval p e).
  Proof. rewrite <- (eval_written_out p Binary 8) by easy. apply compile_sound. Qed.

  Lemma compile_shared_sound ts Ts shared : all_within ts Ts ->
    forall known table, model_each ts known table ->
    model_each ts (compile_shared table shared Ts known) (rev_append shared table).
  Proof.
    intros inside. induction shared as [| e rest IH]; intros known table tabled; [exact tabled |].
    apply IH. constructor; [now apply compile_with_sums_sound | exact tabled].
  Qed.

  Lemma coordinate_models_sound inputs : forall cell, all_within (map (eval p) inputs) cell ->
    exists ts, all_within ts (offsets cell) /\ model_each ts (coordinate_models cell) inputs.
  Proof.
    induction inputs as [| e inputs IH]; intros cell inside;
      inversion_clear inside as [| ? X ? rest Hx Hrest].
    { exists []. split; constructor. }
    destruct (IH _ Hrest) as (ts & offset & tabled), (within_middle X) as [m Hm].
    exists (eval p e - m :: ts). split; constructor; [enclose | exact offset | |].
    - split; [exact Hx |]. eapply represents_equal.
      + constructor; constructor; [exact Hm | apply within_integer].
      + cbn. ring.
    - clear - tabled. fold coordinate_models.
      induction tabled as [| a b ? ? [Ha Hp]]; constructor; [split; [exact Ha |] | assumption].
      eapply represents_equal; [constructor; [exact Hp | constructor] | ring].
  Qed.

  Definition model_facts ts : list (model * signs) -> list fact -> Prop :=
    Forall2 (fun m f => models ts (fst m) (eval p (fst f)) /\ snd m = snd f).

  Lemma less_sound ts Ts m x given facts :
    all_within ts Ts -> models ts m x -> model_facts ts given facts -> all_hold p facts ->
    forall weights, exists y, models ts (less Ts m weights given) y /\ y <= x.
  Proof.
    intros inside Hm.
    induction 1 as [| [g s] f given facts [Hg Hs] _ IH]; intros true_facts [| w weights];
      try (exists x; split; [exact Hm | lra]).
    inversion_clear true_facts as [| ? ? first others]. cbn [less fst snd] in *. subst s.
    destruct (IH others weights) as (y & Hy & below). destruct subset eqn:usable; [| eauto].
    exists (y - Q2R w * eval p (fst f)). split.
    - apply model_sub_sound, model_mul_sound; auto using constant_sound, within_rational.
    - assert (sign := of_product_sound _ _ _ _ (of_rational_sound w) first).
      apply (subset_sound _ _ _ usable) in sign. cbn in sign. lra.
  Qed.

  Lemma settled_sound ts Ts weights given wanted constraints goals :
    all_within ts Ts -> model_facts ts given constraints -> model_facts ts wanted goals ->
    all_hold p constraints -> settled Ts weights given wanted = true -> all_hold p goals.
  Proof.
    intros inside Hgiven Hwanted true_facts.
    assert (positive : forall m x ws,
              models ts m x -> is Positive (range (less Ts m ws given)) = true -> 0 < x).
    { intros m x ws Hm found.
      destruct (less_sound _ _ _ _ _ _ inside Hm Hgiven true_facts ws) as (y & [Hy _] & below).
      apply (is_sound _ _ _ found) in Hy. cbn in Hy. lra. }
    assert (zero := constant_sound ts _ _ (within_integer 0)).
    intros [[[shown | failed]%either_true | absurd]%either_true | absurd]%either_true;
      [| exfalso | specialize (positive _ _ _ zero absurd); lra ..].
    - induction Hwanted as [| m f wanted goals [Hm Hs] _ IH]; constructor;
        apply andb_prop in shown as [first others]; [| auto].
      unfold holds. rewrite <- Hs.
      apply either_true in first as [direct | [allowed found]%both_true].
      + apply (is_sound _ _ _ direct), Hm.
      + exact (subset_sound _ _ _ allowed (positive _ _ _ Hm found)).
    - clear positive. induction Hgiven as [| m f given facts [[Hm _] Hs] _ IH]; [easy |].
      inversion_clear true_facts as [| ? ? first others].
      apply orb_prop in failed as [found | later]; [| auto].
      apply (is_sound _ _ _ found), complement_excludes in Hm. now rewrite Hs in Hm.
  Qed.

  Variables (P : problem) (premises : all_hold p (premises_of P)).

  Definition is_in (cell : box) : Prop :=
    all_within (map (eval p) (map measures (coordinates P))) cell.

  Lemma examine_sound weights cell :
    is_in cell -> examine P weights cell = None -> all_hold p (goals P).
  Proof.
    intros (ts & inside & tabled)%coordinate_models_sound.
    apply (compile_shared_sound _ _ (shared P) inside) in tabled.
    unfold examine. rewrite !map_map. destruct settled eqn:found; [intros _ | easy].
    apply (settled_sound ts) with (constraints := constraints P) (5 := found).
    - exact inside.
    - clear found. induction (constraints P); constructor; cbn [fst snd];
        auto using compile_with_sums_sound.
    - clear found. induction (goals P); constructor; cbn [fst snd];
        auto using compile_with_sums_sound.
    - now apply Forall_app in premises.
  Qed.

  Lemma modify_covers f g cell i :
    (forall x X, within x X -> within x (f X) \/ within x (g X)) ->
    is_in cell -> is_in (modify i f cell) \/ is_in (modify i g cell).
  Proof.
    unfold is_in. intros covering inside. revert i.
    induction inside as [| x X ? ? Hx ? IH]; intros [| i]; cbn; auto.
    - destruct (covering _ _ Hx); auto.
    - destruct (IH i); auto.
  Qed.

  Lemma halving_sound weights depth : forall budget cell left, is_in cell ->
    halving (examine P weights) depth budget cell = Some left -> all_hold p (goals P).
  Proof.
    induction depth as [| depth IH]; intros budget cell left inside; cbn [halving];
      destruct (examine P weights cell) eqn:tested; eauto using examine_sound; [easy |].
    destruct budget; [easy |]. set (i := if (_ =? 0)%nat then _ else _).
    destruct (halving _ _ _ (low_half i cell)) eqn:low; [| easy].
    destruct (modify_covers _ _ cell i within_halves inside); eauto.
  Qed.

  Lemma covers_sound leaf :
    (forall weights cell, is_in cell -> leaf weights cell = true -> all_hold p (goals P)) ->
    forall t cell, is_in cell -> covers leaf t cell = true -> all_hold p (goals P).
  Proof.
    intros at_leaves. induction t as [i low IHl high IHh | i c low IHl high IHh | weights];
      intros cell inside; cbn [covers]; [intros [? ?]%both_true .. | eauto].
    - destruct (modify_covers _ _ cell i within_halves inside); eauto.
    - destruct (modify_covers (intersection (up_to (rational c))) (intersection (from (rational c)))
                              cell i); eauto.
      intros x X Hx. destruct (Rle_or_lt x (Q2R c)); [left | right]; apply within_intersection;
        eauto using within_up_to, within_from, within_rational, Rlt_le.
  Qed.

  Lemma is_in_the_box : is_in (map range_of (coordinates P)).
  Proof.
    apply Forall_app in premises as [bounds _]. unfold is_in.
    induction (coordinates P) as [| [e low high] rest IH]; constructor;
      apply Forall_app in bounds as [[above below]%Forall_app others]; [| auto].
    apply within_intersection; cbn [low_end high_end measures] in *.
    - destruct low as [q |]; [| enclose]. apply Forall_inv in above. unfold holds in above.
      cbn [fst snd has_sign] in above. evaluate. apply (within_from _ (Q2R q)); [enclose | lra].
    - destruct high as [q |]; [| enclose]. apply Forall_inv in below. unfold holds in below.
      cbn [fst snd has_sign] in below. evaluate. apply (within_up_to _ (Q2R q)); [enclose | lra].
  Qed.

  Theorem check_tree_sound budget t : check_tree budget P t = true -> all_hold p (goals P).
  Proof.
    unfold check_tree. generalize greatest_depth. intros depth.
    apply covers_sound; [| exact is_in_the_box]. intros weights cell inside.
    destruct halving eqn:halved; [eauto using halving_sound | easy].
  Qed.
End Trees.
