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

    At each point a formula equals one of its pieces, which have no kink in the variable. A piece
    comes with guards, which are at least 0 there. *)

Definition piece := (list expr * expr)%type.

Definition where_ (guard : expr) : list piece -> list piece := map (fun g => (guard :: fst g, snd g)).
Definition applying (op : unary) : list piece -> list piece :=
  map (fun g => (fst g, apply1 op (snd g))).

Fixpoint pieces (i : nat) (e : expr) : list piece :=
  if lacks i e then [([], e)] else
  match e with
  | Unary Abs a => where_ a (pieces i a) ++ where_ (Unary Neg a) (applying Neg (pieces i a))
  | Unary op a => applying op (pieces i a)
  | Binary Max a b => where_ (Binary Sub a b) (pieces i a) ++ where_ (Binary Sub b a) (pieces i b)
  | Binary op a b =>
      flat_map (fun g => map (fun h => (fst g ++ fst h, apply2 op (snd g) (snd h))) (pieces i b))
               (pieces i a)
  | If test a b => where_ test (pieces i a) ++ where_ (Unary Neg test) (pieces i b)
  | _ => [([], e)]
  end.

Definition is_active (p : point) (guards : list expr) : Prop :=
  List.Forall (fun t => 0 <= eval p t) guards.

Definition takes (p : point) (gs : list piece) (x : R) : Prop :=
  exists g, In g gs /\ is_active p (fst g) /\ eval p (snd g) = x.

Lemma takes_applied p gs op x : takes p gs x -> takes p (applying op gs) (unary_value op x).
Proof.
  intros (g & member & active & <-). eexists. split; [apply in_map, member |]. cbn. now evaluate.
Qed.

Lemma takes_either p s t gs hs x :
  0 <= eval p s /\ takes p gs x \/ 0 <= eval p t /\ takes p hs x ->
  takes p (where_ s gs ++ where_ t hs) x.
Proof.
  intros [(? & g & member & ? & ?) | (? & g & member & ? & ?)]; eexists; rewrite in_app_iff;
    [split; [left; apply in_map, member |] | split; [right; apply in_map, member |]];
    (split; [now constructor | easy]).
Qed.

Lemma some_piece p i e : takes p (pieces i e) (eval p e).
Proof.
  assert (itself : forall a, takes p [([], a)] (eval p a)).
  { intros a. exists ([], a). repeat constructor. }
  induction e as [| | | op a IHa | op a IHa b IHb | test _ a IHa b IHb |];
    cbn [pieces]; destruct lacks; try apply itself; cbn [eval].
  - destruct op; try now apply takes_applied. apply takes_either. cbn. unfold Rabs.
    destruct Rcase_abs; [right | left]; (split; [lra | try easy]). now apply (takes_applied _ _ Neg).
  - destruct op; try solve [
      destruct IHa as (g & Ig & ? & <-), IHb as (h & Ih & ? & <-); eexists;
      split; [apply in_flat_map; exists g; split; [exact Ig | apply in_map, Ih] |];
      split; [now apply Forall_app | apply eval_apply2]].
    apply takes_either. cbn. unfold Rmax. destruct Rle_dec; [right | left]; (split; [lra | easy]).
  - apply takes_either. cbn. destruct Rle_dec; [left | right]; (split; [lra | easy]).
Qed.

Definition under (i : nat) (guards : list expr) (facts : list fact) : list fact :=
  fold_right (fun test rest => continuity i test ++ map (guarded test) rest) facts guards.

Lemma under_sound p i c guards facts :
  all_hold (update p i c) (under i guards facts) ->
  all_hold (update p i c) facts \/ locally c (fun t => ~ is_active (update p i t) guards).
Proof.
  induction guards as [| test guards IH]; [now left |].
  intros [unbroken%continuous_eval rest]%Forall_app.
  destruct (Rle_lt_dec 0 (eval (update p i c) test)) as [sign | negative].
  - destruct (IH (guarded_sound _ _ _ rest sign)) as [| far]; [now left | right].
    revert far. apply filter_imp. now intros t inactive active%Forall_inv_tail.
  - right. generalize (unbroken _ (open_lt 0 _ negative)). apply (filter_imp (F := locally c)).
    intros t ? active%Forall_inv. lra.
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
  flat_map (fun g => under i (fst g) ((derivative i (snd g), Positive) :: smoothness i (snd g)))
           (pieces i e).

Theorem rising_sound p i e c (f := fun t => eval (update p i t) e) :
  continuous f c -> f c = 0 -> all_hold (update p i c) (rising i e) -> rises_through f c.
Proof.
  intros Cf zero slopes.
  enough (near : locally c (fun t =>
                   takes (update p i t) (pieces i e) (f t) -> t <> c -> 0 < f t * (t - c))).
  { revert near. apply (filter_imp (F := locally c)). intros t each. apply each, some_piece. }
  unfold rising in slopes. induction (pieces i e) as [| g rest IH].
  { apply filter_forall. now intros t (g & [] & _). }
  apply Forall_app in slopes as [first%under_sound others%IH].
  assert (near : locally c (fun t => is_active (update p i t) (fst g) ->
                   eval (update p i t) (snd g) = f t -> t <> c -> 0 < f t * (t - c))).
  { destruct first as [[positive smooth%is_derive_eval]%Forall_cons_iff | far].
    - generalize (piece_rises f _ _ _ Cf zero smooth positive). apply filter_imp. auto.
    - revert far. apply filter_imp. tauto. }
  generalize (filter_and _ _ near others). apply filter_imp.
  intros t [here later] (h & [<- | ?] & ? & ?); [auto | apply later; now exists h].
Qed.
