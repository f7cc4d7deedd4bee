(** * Derivatives of expressions, and the mean value theorem

    [derivative i e] is formal. It is the true derivative wherever the facts [smoothness i e]
    hold. Parts without the variable are constants, and need no condition. *)

From Coq Require Import Reals QArith Lra Lia List Bool.
From Coquelicot Require Import Coquelicot.
From Certify.Cells Require Import Functions Signs Series Sums Expressions Facts.
Import ListNotations.
Open Scope R_scope.

Definition slope (op : unary) (a : expr) : expr :=
  match op with
  | Neg => Num (-1)
  | Abs => Unary Abs a / a
  | Pow k => Num (Q_of_nat k) * a ^ pred k
  | Basic Exp => call Exp a
  | Basic Ln => / a
  | Basic Inv => - (/ a) ^ 2
  | Basic Sin => call Cos a
  | Basic Cos => - call Sin a
  | Basic Atan => / (Num 1 + a ^ 2)
  | Basic (Root n) => Num (1 # n) * call (Root n) a / a
  | Xlogx => call Ln a + Num 1
  | Tail _ _ | Floor | Fraction => Num 0
  end.

(** The arguments at which [slope] is right. *)
Definition smooth_at (op : unary) : signs :=
  match op with
  | Neg | Pow _ => Any
  | Abs => Nonzero
  | Basic f => regular f
  | Xlogx => Positive
  | Tail _ _ | Floor | Fraction => Impossible
  end.

Definition continuous_at (op : unary) : signs :=
  match op with Abs | Basic (Root _) | Xlogx => Any | _ => smooth_at op end.

Fixpoint derivative (i : nat) (e : expr) : expr :=
  match e with
  | Var j => if j =? i then Num 1 else Num 0
  | Unary op a => slope op a * derivative i a
  | Binary Add a b => derivative i a + derivative i b
  | Binary Sub a b => derivative i a - derivative i b
  | Binary Mul a b => derivative i a * b + a * derivative i b
  | Binary Power a n => n * apply2 Power a (n - Num 1) * derivative i a
  | _ => Num 0
  end.

Definition without_variable (i : nat) (e : expr) : list fact :=
  if lacks i e then [] else [(Num 0, Impossible)].

Lemma without_variable_sound p i e : lacks i e = false -> ~ all_hold p (without_variable i e).
Proof. unfold without_variable. now intros -> impossible%Forall_inv. Qed.

(** The facts that put each argument with the variable among those that [allowed] gives.
    If it allows a kink, it allows an [If] whose branches meet. *)
Fixpoint conditions (allowed : unary -> signs) (i : nat) (e : expr) : list fact :=
  match e with
  | Unary op a =>
      if subset Any (allowed op) ||| lacks i a then conditions allowed i a
      else (a, allowed op) :: conditions allowed i a
  | Binary (Add | Sub | Mul) a b => conditions allowed i a ++ conditions allowed i b
  | Binary Max a b =>
      if subset Any (allowed Abs) then conditions allowed i a ++ conditions allowed i b
      else without_variable i e
  | Binary Power a n =>
      if lacks i e then []
      else whole_number n :: power_has_a_value a n :: without_variable i n ++ conditions allowed i a
  | If test a b =>
      if subset Any (allowed Abs) &&& negb (lacks i e)
      then guarded (Unary Neg (Unary Abs test)) (Binary Sub a b, Null) :: conditions allowed i test
           ++ map (guarded test) (conditions allowed i a)
           ++ map (guarded (Unary Neg test)) (conditions allowed i b)
      else without_variable i e
  | Bound _ _ _ _ _ => without_variable i e
  | _ => []
  end.

Definition smoothness := conditions smooth_at.
Definition continuity := conditions continuous_at.

Lemma is_derive_unary p op a :
  has_sign (smooth_at op) (eval p a) -> is_derive (unary_value op) (eval p a) (eval p (slope op a)).
Proof.
  destruct op as [| | k | [] | | | |]; cbn [slope smooth_at regular has_sign]; evaluate;
    unfold unary_value, basic_value, xlogx; generalize (eval p a); intros x smooth; try easy;
    try (auto_derive; [auto | as_reals; cbn; unfold Q2R; cbn; field; nra]).
  - auto_derive; [assumption |]. as_reals. destruct (Rdichotomy _ _ smooth).
    + rewrite sign_eq_m1, Rabs_left by assumption. now field.
    + rewrite sign_eq_1, Rabs_pos_eq by lra. now field.
  - evar_last; [now apply is_derive_root |]. unfold Q2R. cbn. as_reals. ring.
Qed.

Lemma is_derive_whole_power x n : frac_part n = 0 -> 0 < Rmax (Rabs x) (n + 1) ->
  is_derive (fun t => whole_power t n) x (n * whole_power x (n - 1)).
Proof.
  intros [z ->]%is_whole has_a_value. rewrite <- minus_IZR, whole_power_of.
  apply (is_derive_ext (fun t => powerRZ t z)); [intros; now rewrite whole_power_of |].
  destruct z as [| k | k].
  - cbn [powerRZ]. rewrite Rmult_0_l. apply (is_derive_const 1).
  - replace (Z.pos k - 1)%Z with (Z.of_nat (pred (Pos.to_nat k))) by lia.
    rewrite <- pow_powerRZ. cbn [powerRZ]. auto_derive; [easy |].
    rewrite INR_IZR_INZ, positive_nat_Z. as_reals. ring.
  - assert (nonzero : x <> 0).
    { intros ->. rewrite Rabs_R0, Rmax_left in has_a_value; [lra |].
      rewrite <- plus_IZR. apply IZR_le. lia. }
    unfold Z.sub. rewrite powerRZ_add by exact nonzero. cbn [powerRZ Z.opp].
    auto_derive; [now apply pow_nonzero |]. change (IZR (Z.neg k)) with (- IZR (Z.pos k)).
    rewrite <- (positive_nat_Z k), <- INR_IZR_INZ. destruct (Pos2Nat.is_succ k) as [j ->].
    change (Pos.to_nat 1) with 1%nat. cbn [pred pow]. as_reals. field. auto using pow_nonzero.
Qed.

Lemma is_derive_lacking p i e x :
  lacks i e = true -> is_derive (fun t => eval (update p i t) e) x 0.
Proof.
  intros constant.
  apply (is_derive_ext (fun _ => eval p e)); [| apply (is_derive_const (eval p e))].
  intros. now rewrite eval_lacking.
Qed.

Lemma derivative_lacking p i e : lacks i e = true -> eval p (derivative i e) = 0.
Proof.
  induction e as [j | | | op a IH | [] a IHa b IHb | |]; cbn [lacks derivative]; intros constant;
    try (apply both_true in constant as [? ?]); evaluate; rewrite ?IH, ?IHa, ?IHb by assumption;
    try ring.
  destruct Nat.eqb; [easy | now evaluate].
Qed.

(** What the conditions say of a whole power whose base moves. *)
Lemma moving_power allowed p i x a n :
  lacks i (Binary Power a n) = false -> all_hold (update p i x) (conditions allowed i (Binary Power a n)) ->
  let y := eval (update p i x) a in let m := eval (update p i x) n in
  all_hold (update p i x) (conditions allowed i a)
  /\ (forall t, eval (update p i t) n = m)
  /\ is_derive (fun t => whole_power t m) y (m * whole_power y (m - 1)).
Proof.
  cbn [conditions]. intros -> [whole [value [fixed base]%Forall_app]%Forall_cons_iff]%Forall_cons_iff.
  destruct (lacks i n) eqn:constant; [| destruct (without_variable_sound _ _ _ constant fixed)].
  split; [exact base | split; [intros; now rewrite !eval_lacking |]].
  apply is_derive_whole_power; [exact whole |]. unfold holds in value. cbn [fst snd] in value.
  now evaluate.
Qed.

Theorem is_derive_eval p i e x :
  all_hold (update p i x) (smoothness i e) ->
  is_derive (fun t => eval (update p i t) e) x (eval (update p i x) (derivative i e)).
Proof.
  induction e as [j | | | op a IH | op a IHa b IHb | |]; intros smooth;
    match goal with |- context [derivative i ?e] => destruct (lacks i e) eqn:constant end;
    try (rewrite derivative_lacking by exact constant; now apply is_derive_lacking);
    try discriminate; try destruct (without_variable_sound _ _ _ constant smooth);
    unfold smoothness in *; cbn [conditions derivative] in *.
  - cbn in *. unfold update. destruct Nat.eqb; [| easy]. evaluate. apply (is_derive_id x).
  - assert (parts : has_sign (smooth_at op) (eval (update p i x) a)
                    /\ all_hold (update p i x) (conditions smooth_at i a)).
    { cbn in constant. rewrite constant in smooth. destruct subset eqn:anywhere.
      - split; [now apply (subset_sound _ _ _ anywhere) | exact smooth].
      - now inversion smooth. }
    evaluate. rewrite Rmult_comm.
    apply (is_derive_comp (unary_value op) (fun t => eval (update p i t) a)).
    + now apply is_derive_unary.
    + now apply IH.
  - destruct op; try destruct (without_variable_sound _ _ _ constant smooth);
      [apply Forall_app in smooth as [Da%IHa Db%IHb] .. |]; evaluate.
    + exact (is_derive_plus _ _ _ _ _ Da Db).
    + exact (is_derive_minus _ _ _ _ _ Da Db).
    + exact (Derive.is_derive_mult _ _ _ _ _ Da Db).
    + destruct (moving_power _ _ _ _ _ _ constant smooth) as (Da%IHa & fixed & outer).
      rewrite Rmult_comm. refine (is_derive_ext _ _ _ _ _ (is_derive_comp _ _ _ _ _ outer Da)).
      intros t. now rewrite (fixed t).
Qed.

(** ** Continuity, which also holds at a kink, and at 0 for a root or [xlogx] *)

Lemma continuous_root n x : continuous (root n) x.
Proof.
  destruct (Rtotal_order x 0) as [negative | [-> | positive]].
  - apply continuous_ext_loc with (fun _ => 0); [| apply continuous_const].
    generalize (open_lt 0 x negative). apply filter_imp. intros. rewrite root_of_nonpositive; lra.
  - apply continuity_pt_filterlim. intros eps small. exists (eps ^ Pos.to_nat n).
    split; [now apply pow_lt |]. intros y [_ near]. cbn in *. unfold R_dist in *.
    rewrite (root_of_nonpositive n 0), Rminus_0_r, Rabs_pos_eq in *
      by (lra || apply root_nonnegative).
    apply Rle_lt_trans with (root n (Rabs y)); [apply root_monotone, Rle_abs |].
    rewrite <- (root_of_power n eps) by lra. apply root_rises. split; [apply Rabs_pos | exact near].
  - apply (ex_derive_continuous (root n)). eexists. now apply is_derive_root.
Qed.

(** Coq's [ln] is 0 up to 0. To the right, [x * ln x] lies between [-2 * sqrt x] and 0. *)
Lemma continuous_xlogx x : continuous xlogx x.
Proof.
  assert (flat : forall t, t <= 0 -> xlogx t = 0).
  { intros t ?. unfold xlogx, ln. destruct Rlt_dec; [exfalso |]; lra. }
  destruct (Rtotal_order x 0) as [negative | [-> | positive]].
  - apply continuous_ext_loc with (fun _ => 0); [| apply continuous_const].
    generalize (open_lt 0 x negative). apply filter_imp. intros. rewrite flat; lra.
  - apply continuity_pt_filterlim. intros eps small. exists (Rmin 1 ((eps / 2) ^ 2)).
    split; [apply Rmin_pos; nra |]. intros y [_ [near _]%Rabs_def2]. cbn. unfold R_dist.
    rewrite (flat 0), Rminus_0_r in * by lra. apply Rmin_Rgt in near.
    destruct (Rle_lt_dec y 0) as [? | above]; [now rewrite flat, Rabs_R0 |].
    assert (sign := sqrt_lt_R0 y above). rewrite <- (sqrt_sqrt y) in near |- * by lra.
    set (r := sqrt y) in *. unfold xlogx. rewrite ln_mult by exact sign.
    assert (upper := exp_ineq1_le (ln r)). assert (lower := exp_ineq1_le (- ln r)).
    rewrite ?exp_Ropp, exp_ln in * by exact sign.
    assert (r * / r = 1) by (field; lra). assert (r < 1 /\ r < eps / 2) by nra.
    assert (-1 <= r * ln r <= 0) by nra. apply Rabs_def1; nra.
  - apply (ex_derive_continuous xlogx). unfold xlogx. now auto_derive.
Qed.

Lemma continuous_unary p op a :
  has_sign (continuous_at op) (eval p a) -> continuous (unary_value op) (eval p a).
Proof.
  intros allowed. assert (by_derivative := is_derive_unary p op a).
  destruct op as [| | | [] | | | |];
    try (apply (ex_derive_continuous (V := R_NormedModule)); eexists; now apply by_derivative).
  - apply continuous_Rabs.
  - apply continuous_root.
  - apply continuous_xlogx.
Qed.

Lemma continuous_max (f g : R -> R) x :
  continuous f x -> continuous g x -> continuous (fun t => Rmax (f t) (g t)) x.
Proof.
  intros Cf Cg. apply continuous_ext with (fun t => (f t + g t + Rabs (f t - g t)) * / 2).
  { intros t. unfold Rmax, Rabs. destruct Rle_dec, Rcase_abs; as_reals; lra. }
  assert (gap := continuous_Rabs_comp _ _ (continuous_minus _ _ _ Cf Cg)).
  exact (continuous_mult _ _ _ (continuous_plus _ _ _ (continuous_plus _ _ _ Cf Cg) gap)
                         (continuous_const (/ 2) x)).
Qed.

Lemma continuous_if (test f g : R -> R) x :
  continuous test x -> (0 <= test x -> continuous f x) -> (test x <= 0 -> continuous g x) ->
  (test x = 0 -> f x = g x) -> continuous (fun t => if Rle_dec 0 (test t) then f t else g t) x.
Proof.
  intros Ct Cf Cg meet. destruct (Rtotal_order (test x) 0) as [negative | [zero | positive]].
  - apply continuous_ext_loc with g; [| apply Cg; lra]. generalize (Ct _ (open_lt 0 _ negative)).
    apply (filter_imp (F := locally x)). intros t ?. destruct Rle_dec; [lra | easy].
  - intros P near. assert (near' := near). destruct Rle_dec; [| lra]. rewrite meet in near' by easy.
    generalize (filter_and (F := locally x) _ _ (Cf ltac:(lra) _ near) (Cg ltac:(lra) _ near')).
    apply (filter_imp (F := locally x)). intros t ?. now destruct Rle_dec.
  - apply continuous_ext_loc with f; [| apply Cf; lra]. generalize (Ct _ (open_gt 0 _ positive)).
    apply (filter_imp (F := locally x)). intros t ?. destruct Rle_dec; [easy | lra].
Qed.

Theorem continuous_eval p i e x :
  all_hold (update p i x) (continuity i e) -> continuous (fun t => eval (update p i t) e) x.
Proof.
  induction e as [j | | | op a IH | op a IHa b IHb | test IHt a IHa b IHb |];
    intros allowed;
    match goal with |- context [eval _ ?e] => destruct (lacks i e) eqn:constant end;
    try (apply (ex_derive_continuous (V := R_NormedModule)); eexists; now apply is_derive_lacking);
    try discriminate; try destruct (without_variable_sound _ _ _ constant allowed);
    unfold continuity in *; cbn [conditions eval] in *.
  - cbn in *. unfold update. destruct Nat.eqb; [apply continuous_id | easy].
  - assert (parts : has_sign (continuous_at op) (eval (update p i x) a)
                    /\ all_hold (update p i x) (conditions continuous_at i a)).
    { cbn in constant. rewrite constant in allowed. destruct subset eqn:anywhere.
      - split; [now apply (subset_sound _ _ _ anywhere) | exact allowed].
      - now inversion allowed. }
    apply (continuous_comp (fun t => eval (update p i t) a) (unary_value op)).
    + now apply IH.
    + now apply continuous_unary.
  - destruct op; try destruct (without_variable_sound _ _ _ constant allowed);
      [apply Forall_app in allowed as [Ca%IHa Cb%IHb] .. |].
    + exact (continuous_plus _ _ _ Ca Cb).
    + exact (continuous_minus _ _ _ Ca Cb).
    + exact (continuous_mult _ _ _ Ca Cb).
    + now apply continuous_max.
    + destruct (moving_power _ _ _ _ _ _ constant allowed) as (Ca%IHa & fixed & outer).
      assert (unbroken := ex_derive_continuous _ _ (ex_intro _ _ outer)).
      refine (continuous_ext _ _ _ _ (continuous_comp _ _ _ Ca unbroken)).
      intros t. now rewrite (fixed t).
  - rewrite constant in allowed.
    apply Forall_cons_iff in allowed as [meet [Ct%IHt [first second]%Forall_app]%Forall_app].
    apply (continuous_if _ _ _ _ Ct); intros sign.
    + now apply IHa, (guarded_sound _ test).
    + apply IHb, (guarded_sound _ _ _ second). cbn. lra.
    + unfold holds in meet. cbn in meet. rewrite sign, Rabs_R0 in meet. destruct Rle_dec; lra.
Qed.

(** ** The mean value theorem *)

Theorem mean_value p i e a b :
  a < b ->
  (forall x, a <= x <= b -> all_hold (update p i x) (continuity i e)) ->
  (forall x, a < x < b -> all_hold (update p i x) (smoothness i e)) ->
  exists c, a < c < b /\
    eval (update p i b) e - eval (update p i a) e = (b - a) * eval (update p i c) (derivative i e).
Proof.
  intros less closed open. set (f t := eval (update p i t) e).
  assert (slopes : forall c, a < c < b ->
                   derivable_pt_lim f c (eval (update p i c) (derivative i e))).
  { intros. now apply is_derive_Reals, is_derive_eval, open. }
  destruct (MVT f id a b (fun c inside => exist _ _ (slopes c inside))
                (fun c _ => derivable_pt_id c) less) as (c & inside & formula).
  - intros. now apply continuity_pt_filterlim, continuous_eval, closed.
  - intros. apply derivable_continuous_pt, derivable_pt_id.
  - exists c. split; [exact inside |]. rewrite derive_pt_id in formula. cbn in formula.
    unfold f, id in formula. lra.
Qed.
