(** * The range of each function on an interval, and of its Taylor coefficients *)

From Coq Require Import Reals QArith Qreals Lra Psatz List.
From Certify.Cells Require Import Functions Signs Series Expressions Intervals.
Import ListNotations.
Open Scope R_scope.

Section Ranges.
  Context {A : Arithmetic}.

  Definition is (s : signs) (X : interval) : bool := subset (isigns X) s.

  Lemma is_sound s x X : is s X = true -> within x X -> has_sign s x.
  Proof. intros found Hx. now apply (subset_sound _ _ _ found), isigns_sound. Qed.

  Definition rational (q : Q) : interval :=
    match Qden q with
    | 1%positive => integer (Qnum q)
    | d => imul (integer (Qnum q)) (iinv (integer (Zpos d)))
    end.

  Lemma within_rational q : within (Q2R q) (rational q).
  Proof.
    unfold rational, Q2R. destruct (Qden q); [enclose | enclose |].
    rewrite Rinv_1, Rmult_1_r. enclose.
  Qed.
  Hint Resolve within_rational : enclosures.

  (** ** Functions that CoqInterval lacks *)

  Definition imax (X Y : interval) : interval :=
    intersection (hull X Y) (intersection (from X) (from Y)).

  Lemma within_max x y X Y : within x X -> within y Y -> within (Rmax x y) (imax X Y).
  Proof.
    intros Hx Hy. repeat apply within_intersection.
    - apply (within_hull x y); trivial. unfold Rmax. destruct Rle_dec; lra.
    - apply (within_from _ x); [assumption | apply Rmax_l].
    - apply (within_from _ y); [assumption | apply Rmax_r].
  Qed.

  Definition positive_root n (X : interval) : interval :=
    if is Positive X then iexp (imul (iinv (integer (Zpos n))) (iln X)) else whole.

  Lemma within_positive_root n x X : within x X -> within (root n x) (positive_root n X).
  Proof.
    intros Hx. unfold positive_root. destruct is eqn:positive; [| enclose].
    rewrite root_of_positive by apply (is_sound _ _ _ positive Hx). enclose.
  Qed.

  Definition iroot (n : positive) (X : interval) : interval :=
    if (n =? 2)%positive then isqrt X
    else if is Positive X then positive_root n X
    else if is Nonpositive X then integer 0
    else hull (integer 0) (positive_root n (top X)).

  Lemma within_root n x X : within x X -> within (root n x) (iroot n X).
  Proof.
    intros Hx. unfold iroot. destruct (Pos.eqb_spec n 2) as [-> | _].
    { rewrite <- sqrt_is_root. enclose. }
    destruct (is Positive X); [now apply within_positive_root |].
    destruct is eqn:nonpositive.
    - rewrite root_of_nonpositive by apply (is_sound _ _ _ nonpositive Hx). enclose.
    - destruct (within_top _ _ Hx) as (u & Hu & above).
      apply (within_hull 0 (root n u)); [enclose | now apply within_positive_root |].
      left. split; [apply root_nonnegative | now apply root_monotone].
  Qed.

  (** Near the point of a range from 0 at which [xlogx] is least. *)
  Definition touching (Y : interval) : interval :=
    let least := iexp (integer (-1)) in if is Negative (isub Y least) then top Y else least.

  Lemma within_touching y Y : within y Y -> exists h, within h (touching Y).
  Proof.
    intros (u & Hu & _)%within_top. unfold touching. destruct is; [eauto |].
    exists (exp (-1)). enclose.
  Qed.

  (** Near 0, [x * ln x] lies above its tangent at any [h > 0], and below [x * (x - 1)]. *)
  Definition ixlogx (X : interval) : interval :=
    let Y := imax X (integer 0) in
    let H := touching Y in
    if is Positive X then imul X (iln X)
    else if is Positive H
    then intersection (from (isub (imul Y (iadd (iln H) (integer 1))) H))
                      (up_to (imul Y (isub Y (integer 1))))
    else whole.

  Lemma ln_below_tangent x : 0 < x -> ln x <= x - 1.
  Proof. intros positive. generalize (exp_ineq1_le (ln x)). rewrite exp_ln by assumption. lra. Qed.

  Lemma within_xlogx x X : within x X -> within (xlogx x) (ixlogx X).
  Proof.
    intros Hx. unfold ixlogx, xlogx. destruct (is Positive X); [enclose |].
    assert (Hy := within_max x 0 _ _ Hx (within_integer 0)). set (y := Rmax x 0) in *.
    destruct (within_touching _ _ Hy) as [h Hh].
    destruct is eqn:positive; [| enclose]. apply (is_sound _ h) in positive; [| exact Hh].
    enough (y * (ln h + 1) - h <= x * ln x <= y * (y - 1)) as [above below].
    { apply within_intersection;
        [apply within_from with (2 := above) | apply within_up_to with (2 := below)]; enclose. }
    cbn in positive. destruct (Rlt_le_dec 0 x) as [above | below]; unfold y.
    - rewrite Rmax_left by lra. assert (upper := ln_below_tangent x above).
      assert (lower := ln_below_tangent (h * / x) (Rdiv_lt_0_compat _ _ positive above)).
      rewrite ln_mult, ln_Rinv in lower by auto using Rinv_0_lt_compat.
      assert (x * (h * / x) = h) by (field; lra). nra.
    - rewrite Rmax_right by lra. replace (ln x) with 0; [lra |].
      unfold ln. destruct Rlt_dec; [exfalso; lra | reflexivity].
  Qed.
  Hint Resolve within_root : enclosures.

  (** ** Taylor coefficients *)

  Fixpoint ipole_power (k : nat) (X scale : interval) : interval * interval :=
    match k with
    | O => (integer 1, integer 0)
    | S k => let p := ipole_power k X scale in
             (imul (isub (imul (ineg X) (fst p)) (snd p)) scale,
              imul (isub (fst p) (imul X (snd p))) scale)
    end.

  (** The costly functions are evaluated once, before [k] is given. *)
  Definition ishape (f : basic) (X : interval) : nat -> interval :=
    match f with
    | Exp => let E := iexp X in fun _ => E
    | Ln => let Y := iinv X in fun k => match k with O => iln X | _ => ipow k Y end
    | Inv => let Y := iinv X in fun k => ipow (S k) Y
    | Sin => let s := isin X in let c := icos X in fun k => wave ineg k s c
    | Cos => let s := isin X in let c := icos X in fun k => wave ineg k c (ineg s)
    | Atan => let scale := iinv (iadd (integer 1) (ipow 2 X)) in
              fun k => match k with O => iatan X | _ => snd (ipole_power k X scale) end
    | Root n => let R := iroot n X in let Y := iinv X in
                fun k => match k with O => R | _ => imul R (ipow k Y) end
    end.

  Lemma within_wave k : forall s c S C,
    within s S -> within c C -> within (wave Ropp k s c) (wave ineg k S C).
  Proof. induction k as [| k IH]; intros; cbn; enclose. Qed.
  Hint Resolve within_wave : enclosures.

  Lemma within_pole_power k x X scale :
    within x X -> within (/ (1 + x ^ 2)) scale ->
    within (fst (pole_power k x)) (fst (ipole_power k X scale)) /\
    within (snd (pole_power k x)) (snd (ipole_power k X scale)).
  Proof.
    intros Hx Hscale. induction k as [| k [? ?]]; cbn [pole_power ipole_power fst snd];
      split; enclose.
  Qed.

  Lemma within_shape f k x X : within x X -> within (shape f k x) (ishape f X k).
  Proof.
    intros Hx. destruct f, k; cbn [shape ishape]; try enclose.
    - apply within_pole_power; enclose.
    - rewrite Rmult_1_r. enclose.
  Qed.

  Definition ibasic (f : basic) (X : interval) : interval :=
    match f with
    | Exp => iexp X | Ln => iln X | Inv => iinv X | Sin => isin X | Cos => icos X
    | Atan => iatan X | Root n => iroot n X
    end.

  Lemma within_basic f x X : within x X -> within (basic_value f x) (ibasic f X).
  Proof. destruct f; cbn; enclose. Qed.

  (** ** Power series with interval coefficients

      [sums_to u L y]: some numbers in the intervals [L] make [y] the series' value at [u]. *)

  Inductive sums_to (u : R) : list interval -> R -> Prop :=
    | sums_nil : sums_to u [] 0
    | sums_cons C L c y : within c C -> sums_to u L y -> sums_to u (C :: L) (c + u * y).

  Lemma sums_to_equal u L x y : sums_to u L x -> x = y -> sums_to u L y.
  Proof. now intros ? <-. Qed.

  Lemma sums_to_single u c C : within c C -> sums_to u [C] c.
  Proof. intros. eapply sums_to_equal; [eauto using sums_to | ring]. Qed.

  Fixpoint series_range (U : interval) (L : list interval) : interval :=
    match L with
    | [] => integer 0
    | [C] => C
    | C :: L => iadd C (imul U (series_range U L))
    end.

  Lemma within_series_range u U L y : within u U -> sums_to u L y -> within y (series_range U L).
  Proof.
    intros Hu. induction 1 as [| C L c y Hc rest IH]; [cbn; enclose |].
    destruct rest; [now rewrite Rmult_0_r, Rplus_0_r | now apply within_add, within_mul].
  Qed.

  (** The series for [c + (m + u) * y], from one for [y]. *)
  Fixpoint times_linear (M C : interval) (L : list interval) : list interval :=
    match L with [] => [C] | D :: L => iadd C (imul M D) :: times_linear M D L end.

  (** The same series about another centre. *)
  Definition recentre (M : interval) : list interval -> list interval :=
    fold_right (times_linear M) [].

  Lemma times_linear_sound m M u L y : within m M -> sums_to u L y ->
    forall c C, within c C -> sums_to u (times_linear M C L) (c + (m + u) * y).
  Proof.
    intros Hm. induction 1 as [| D L d y Hd _ IH]; intros c C Hc; cbn.
    - rewrite Rmult_0_r, Rplus_0_r. now apply sums_to_single.
    - eapply sums_to_equal; [apply (sums_cons _ _ _ (c + m * d)); [enclose | eauto] | ring].
  Qed.

  Lemma recentre_sound m M u L y : within m M -> sums_to (m + u) L y -> sums_to u (recentre M L) y.
  Proof. intros Hm. induction 1; [constructor | now apply times_linear_sound]. Qed.

  (** Taylor's formula with [n] terms about [M], and a last coefficient that takes in the
      remainder all over [X]. It holds if [f] is regular there. *)
  Definition taylor_series (f : basic) (n : nat) : interval -> interval -> list interval :=
    let weights := map (fun k => (k, rational (weight f k))) (seq 0 n) in
    let last := rational (weight f n) in
    fun M X =>
      let at_centre := ishape f M in
      map (fun '(k, W) => imul W (at_centre k)) weights ++ [imul last (ishape f (hull M X) n)].

  Lemma partial_sum_sums_to (a : nat -> R) (enclosure : nat -> interval) u n :
    (forall k, within (a k) (enclosure k)) -> forall L y, sums_to u L y ->
    sums_to u (map enclosure (seq 0 n) ++ L) (partial_sum a n u + y * u ^ n).
  Proof.
    intros encloses. induction n as [| n IH]; intros L y Hy.
    - apply (sums_to_equal _ _ _ _ Hy). cbn. ring.
    - rewrite seq_S, map_app, <- app_assoc.
      eapply sums_to_equal; [apply IH; constructor; eauto | cbn; ring].
  Qed.

  Lemma taylor_series_sound f n m M x X :
    within m M -> within x X -> is (regular f) (hull M X) = true ->
    sums_to (x - m) (taylor_series f n M X) (basic_value f x).
  Proof.
    intros Hm Hx smooth. destruct (taylor f n m x) as (c & inside & ->).
    { intros y ?. now apply (is_sound _ _ _ smooth), (within_hull m x). }
    unfold taylor_series. rewrite map_map. apply partial_sum_sums_to.
    - intros k. apply within_mul; [enclose | now apply within_shape].
    - apply sums_to_single, within_mul; [enclose | now apply within_shape, (within_hull m x)].
  Qed.

  (** ** Tails *)

  (** The rest of the standard series, for small arguments. *)
  Definition tail_series (f : basic) (n : nat) : interval -> list interval :=
    let terms := map (fun k => rational (series f k)) (seq n series_length) in
    let last := rational (weight f (n + series_length)) in
    let O := rational (origin f) in
    fun U =>
      let span := hull O (iadd O U) in
      terms ++
      [if is (regular f) span then imul last (ishape f span (n + series_length)) else whole].

  Lemma tail_series_sound f n u U : within u U -> sums_to u (tail_series f n U) (tail f n u).
  Proof.
    intros Hu. unfold tail_series. generalize series_length. intros count. revert n.
    induction count as [| count IH]; intros n; cbn [seq map app].
    - apply sums_to_single. destruct is eqn:smooth; [rewrite Nat.add_0_r | enclose].
      assert (spanned : forall y, between (Q2R (origin f)) (Q2R (origin f) + u) y ->
                        within y (hull (rational (origin f)) (iadd (rational (origin f)) U))).
      { intros y. apply within_hull; enclose. }
      destruct (tail_is_a_coefficient f n u) as (c & inside & ->); [eauto using is_sound |].
      apply within_mul; [enclose | now apply within_shape, spanned].
    - rewrite (tail_step f n), <- Nat.add_succ_comm. constructor; [enclose | apply IH].
  Qed.
End Ranges.

Global Hint Resolve within_rational within_max within_xlogx within_basic : enclosures.
