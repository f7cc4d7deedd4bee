(** * Zeros of a formula in one variable

    The intermediate value theorem gives one. There is no second if the formula rises through each
    zero: after the first it is positive, and it cannot come back. *)

From Coq Require Import Reals QArith Lra List Classical.
From Coquelicot Require Import Coquelicot.
From Certify.Cells Require Import Signs Expressions Facts Derivatives.
Import ListNotations.
Open Scope R_scope.

Lemma intermediate_zero (f : R -> R) a b :
  a <= b -> (forall x, a <= x <= b -> continuous f x) -> f a <= 0 <= f b ->
  exists x, a <= x <= b /\ f x = 0.
Proof.
  intros order continuous [[below | ?] [above | ?]];
    [| exists b; lra | exists a; lra | exists a; lra].
  destruct (Ranalysis5.IVT_interv f a b) as [x found]; eauto.
  - intros. now apply continuity_pt_filterlim, continuous.
  - destruct order as [| ->]; lra.
Qed.

Definition rises_through (f : R -> R) (c : R) : Prop :=
  locally c (fun t => t <> c -> 0 < f t * (t - c)).

Lemma near_on_both_sides c (P : R -> Prop) :
  locally c P -> exists d, 0 < d /\ forall t, c - d < t < c + d -> P t.
Proof.
  intros [d near]. exists d. split; [apply cond_pos |]. intros t ?. now apply near, Rabs_lt_between'.
Qed.

(** Look at the last point at which [f] is not negative. *)
Lemma stays_nonnegative (f : R -> R) a b :
  a <= b -> (forall x, a <= x <= b -> continuous f x /\ (f x = 0 -> rises_through f x)) ->
  0 <= f a -> 0 <= f b.
Proof.
  intros order regular start.
  destruct (completeness (fun x => a <= x <= b /\ 0 <= f x)) as (c & upper & least).
  { exists b. now intros x ?. }
  { exists a. lra. }
  assert (inside : a <= c <= b) by (split; [apply upper; lra | apply least; now intros x ?]).
  destruct (regular c inside) as [continuous rising].
  assert (last : 0 <= f c).
  { apply Rnot_lt_le. intros negative.
    destruct (near_on_both_sides c _ (continuous _ (open_lt 0 _ negative))) as (d & small & near).
    enough (c <= c - d) by lra. apply least. intros x member.
    generalize (near x) (upper x member). lra. }
  assert (beyond : locally c (fun t => c < t -> 0 < f t)).
  { destruct last as [positive | zero].
    - generalize (continuous _ (open_gt 0 _ positive)). apply (filter_imp (F := locally c)). auto.
    - generalize (rising (eq_sym zero)). apply (filter_imp (F := locally c)). intros. nra. }
  destruct (near_on_both_sides _ _ beyond) as (d & small & near).
  destruct (Req_dec c b) as [<- | earlier]; [exact last |].
  set (t := Rmin b (c + d / 2)).
  assert (c < t <= b /\ t < c + d) by (unfold t, Rmin; destruct Rle_dec; lra).
  generalize (near t) (upper t). lra.
Qed.

Theorem no_second_zero (f : R -> R) a b :
  a < b -> (forall x, a <= x <= b -> continuous f x /\ (f x = 0 -> rises_through f x)) ->
  f a = 0 -> f b <> 0.
Proof.
  intros order regular first second.
  destruct (near_on_both_sides b _ (proj2 (regular b ltac:(lra)) second)) as (d & small & near).
  set (t := Rmax a (b - d / 2)).
  assert (a <= t < b /\ b - d < t) by (unfold t, Rmax; destruct Rle_dec; lra).
  assert (0 <= f t) by (apply (stays_nonnegative f a); try lra; intros; apply regular; lra).
  assert (0 < f t * (t - b)) by (apply near; lra). nra.
Qed.

(** ** Formulas with kinks

    At each point a formula equals one of its pieces, which have no kink in the variable. *)

Fixpoint pieces (i : nat) (e : expr) : list expr :=
  if lacks i e then [e] else
  match e with
  | Unary Abs a => pieces i a ++ map (apply1 Neg) (pieces i a)
  | Unary op a => map (apply1 op) (pieces i a)
  | Binary Max a b => pieces i a ++ pieces i b
  | Binary op a b => flat_map (fun c => map (apply2 op c) (pieces i b)) (pieces i a)
  | _ => [e]
  end.

Lemma some_piece p i e : exists g, In g (pieces i e) /\ eval p g = eval p e.
Proof.
  induction e as [| | | op a (g & Ig & Eg) | op a (g & Ig & Eg) b (h & Ih & Eh) | |];
    cbn [pieces]; destruct lacks; try (eexists; split; [now left | easy]); cbn [eval].
  - rewrite <- Eg. destruct op; try (eexists; split; [apply in_map, Ig | apply eval_apply1]).
    cbn. unfold Rabs. destruct Rcase_abs; [exists (- g)%E | exists g];
      (split; [auto using in_or_app, in_map | now evaluate]).
  - rewrite <- Eg, <- Eh.
    destruct op; try (eexists; split; [apply in_flat_map; exists g; split; [| apply in_map, Ih] |];
                      [exact Ig | apply eval_apply2]).
    cbn. unfold Rmax. destruct Rle_dec; [exists h | exists g]; auto using in_or_app.
Qed.

(** A piece [g] that is not 0 at [c] is not the formula [f] nearby. *)
Lemma piece_rises (f g : R -> R) c slope :
  continuous f c -> f c = 0 -> is_derive g c slope -> 0 < slope ->
  locally c (fun t => g t = f t -> t <> c -> 0 < f t * (t - c)).
Proof.
  intros Cf zero Dg positive. destruct (Req_dec (g c) 0) as [active | apart].
  - destruct (proj1 (is_derive_Reals _ _ _) Dg slope positive) as [d near]. exists d.
    intros t close <- other. change (Rabs (t - c) < d) in close.
    specialize (near (t - c) ltac:(lra) close). rewrite Rplus_minus, active in near.
    apply Rabs_def2 in near.
    replace (g t * (t - c)) with ((g t - 0) / (t - c) * (t - c) ^ 2) by (field; lra).
    apply Rmult_lt_0_compat; [lra | apply pow2_gt_0; lra].
  - assert (Cg := ex_derive_continuous g c (ex_intro _ _ Dg)).
    assert (differ : g c - f c <> 0) by lra.
    generalize (continuous_minus _ _ _ Cg Cf _ (open_neq 0 _ differ)).
    apply (filter_imp (F := locally c)). intros t unequal ?. change (g t - f t <> 0) in unequal. lra.
Qed.

Definition rising (i : nat) (e : expr) : list fact :=
  flat_map (fun g => (derivative i g, Positive) :: smoothness i g) (pieces i e).

Theorem rising_sound p i e c (f := fun t => eval (update p i t) e) :
  continuous f c -> f c = 0 -> all_hold (update p i c) (rising i e) -> rises_through f c.
Proof.
  intros Cf zero slopes.
  enough (near : locally c (fun t => forall g, In g (pieces i e) ->
                   eval (update p i t) g = f t -> t <> c -> 0 < f t * (t - c))).
  { revert near. apply (filter_imp (F := locally c)). intros t each.
    destruct (some_piece (update p i t) i e) as (g & member & equal). eauto. }
  unfold rising in slopes. induction (pieces i e) as [| g rest IH]; [now apply filter_forall |].
  apply Forall_app in slopes as [[positive smooth%is_derive_eval]%Forall_cons_iff others%IH].
  generalize (filter_and _ _ (piece_rises f _ _ _ Cf zero smooth positive) others).
  apply filter_imp. intros t [? ?] h [<- | ?]; eauto.
Qed.
