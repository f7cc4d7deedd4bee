(** * Taylor models

    A model of a number is a range for it, and a polynomial with interval coefficients that
    represents it. The polynomial's variables are the offsets from the centre of a cell. Terms
    above the chosen order are absorbed into the coefficients of that order.

    Everything is about one point of the cell at a time, so no calculus in several variables is
    needed. A function is applied through its own Taylor series in one variable. *)

From Coq Require Import Reals QArith Lra List Bool.
From Certify.Cells Require Import Functions Signs Series Expressions Intervals Polynomials Ranges.
Import ListNotations.
Open Scope R_scope.

Section Models.
  Context {A : Arithmetic}.

  Global Instance interval_coefficients : Coefficients := {|
    stands_for X x := within x X;
    scalar_add_sound X Y x y := within_add x y X Y;
    scalar_mul_sound X Y x y := within_mul x y X Y;
    scalar_neg_sound X x := within_neg x X
  |}.

  Notation all_within := (Forall2 within).

  Lemma within_first ts Ts : all_within ts Ts -> within (hd 0 ts) (hd whole Ts).
  Proof. destruct 1; cbn; enclose. Qed.

  Lemma within_others ts Ts : all_within ts Ts -> all_within (tl ts) (tl Ts).
  Proof. destruct 1; cbn; auto. Qed.

  (** ** Bounding and truncating a polynomial *)

  (** Horner's rule in the square of each variable, since a square is never negative. *)
  Fixpoint bound (Ts : list interval) (p : poly) : interval :=
    match p with
    | Zero => integer 0
    | Const C => C
    | Horner a Zero => bound (tl Ts) a
    | Horner a (Const C) => iadd (bound (tl Ts) a) (imul (hd whole Ts) C)
    | Horner a (Horner b c) =>
        let T := hd whole Ts in
        let linear := iadd (bound (tl Ts) a) (imul T (bound (tl Ts) b)) in
        match c with Zero => linear | _ => iadd linear (imul (ipow 2 T) (bound Ts c)) end
    end.

  Lemma within_bound :
    forall p ts Ts x, all_within ts Ts -> represents ts p x -> within x (bound Ts p).
  Proof.
    fix IH 1. intros p ts Ts x offsets Hp.
    assert (first := within_first _ _ offsets). assert (others := within_others _ _ offsets).
    destruct p as [| C | a q]; inversion_clear Hp as [| | ? ? u v Ha Hq]; [cbn; enclose | easy |].
    apply (IH a _ _ _ others) in Ha.
    destruct q as [| C | b c]; inversion_clear Hq as [| | ? ? w z Hb Hc]; cbn [bound].
    - now rewrite Rmult_0_r, Rplus_0_r.
    - now apply within_add, within_mul.
    - apply (IH b _ _ _ others) in Hb. assert (Hz := IH c _ _ _ offsets Hc).
      replace (u + _) with (u + hd 0 ts * w + hd 0 ts ^ 2 * z) by ring.
      destruct Hc; [rewrite Rmult_0_r, Rplus_0_r | ..]; enclose.
  Qed.

  Fixpoint truncate (order : nat) (Ts : list interval) (p : poly) : poly :=
    match p, order with
    | Horner _ _, O => Const (bound Ts p)
    | Horner a b, S lower => Horner (truncate order (tl Ts) a) (truncate lower Ts b)
    | _, _ => p
    end.

  Lemma truncate_sound ts p x : represents ts p x ->
    forall order Ts, all_within ts Ts -> represents ts (truncate order Ts p) x.
  Proof.
    induction 1; intros order Ts offsets; [now constructor .. |]. destruct order; cbn [truncate].
    - constructor. apply (within_bound _ ts); [exact offsets | now constructor].
    - constructor; auto using within_others.
  Qed.

  (** ** Arithmetic on models *)

  Record model := Model { range : interval; polynomial : poly }.

  Definition models (ts : list R) (m : model) (x : R) : Prop :=
    within x (range m) /\ represents ts (polynomial m) x.

  Definition constant (X : interval) : model := Model X (Const X).

  Lemma constant_sound ts x X : within x X -> models ts (constant X) x.
  Proof. split; [| constructor]; assumption. Qed.

  Section OnACell.
    Variables (order : nat) (Ts : list interval).

    Definition tightened (X : interval) (p : poly) : model := Model (intersection X (bound Ts p)) p.
    Definition product (p q : poly) : poly := truncate order Ts (mul p q).

    Definition model_neg (a : model) := Model (ineg (range a)) (negate (polynomial a)).
    Definition model_add (a b : model) :=
      tightened (iadd (range a) (range b)) (add (polynomial a) (polynomial b)).
    Definition model_sub (a b : model) := model_add a (model_neg b).
    Definition model_mul (a b : model) :=
      tightened (imul (range a) (range b)) (product (polynomial a) (polynomial b)).

    Fixpoint power (p : poly) (k : positive) : poly :=
      match k with
      | xH => p
      | xO k => let q := power p k in product q q
      | xI k => let q := power p k in product p (product q q)
      end.

    Definition model_pow (k : nat) (a : model) :=
      match k with
      | O => constant (integer 1)
      | S j => tightened (ipow k (range a)) (power (polynomial a) (Pos.of_succ_nat j))
      end.

    Definition model_abs (a : model) :=
      if is Nonnegative (range a) then a
      else if is Nonpositive (range a) then model_neg a else constant (iabs (range a)).

    Definition model_max (a b : model) :=
      let gap := range (model_sub a b) in
      if is Nonnegative gap then a
      else if is Nonpositive gap then b else constant (imax (range a) (range b)).

    Definition model_if (test a b : model) :=
      if is Nonnegative (range test) then a
      else if is Negative (range test) then b else constant (hull (range a) (range b)).

    (** A series at a polynomial [u]. After [count] terms the rest is only bounded. *)
    Fixpoint series_at (count : nat) (U : interval) (u : poly) (L : list interval) : poly :=
      match count, L with
      | S count, C :: L => add_scalar C (product u (series_at count U u L))
      | _, _ => Const (series_range U L)
      end.

    (** A function of [a], from its range [Y] and its series [L] about [M]. *)
    Definition compose (Y M : interval) (L : list interval) (a : model) : model :=
      let U := isub (range a) M in
      tightened (intersection Y (series_range U L))
                (series_at (S order) U (add_scalar (ineg M) (polynomial a)) L).

    Variables (ts : list R) (offsets : all_within ts Ts).

    Lemma tightened_sound X p x : within x X -> represents ts p x -> models ts (tightened X p) x.
    Proof. split; [apply within_intersection; eauto using within_bound | assumption]. Qed.

    Lemma product_sound p q x y :
      represents ts p x -> represents ts q y -> represents ts (product p q) (x * y).
    Proof. intros. apply truncate_sound; [now apply mul_sound | exact offsets]. Qed.

    Lemma model_neg_sound a x : models ts a x -> models ts (model_neg a) (- x).
    Proof. intros [? ?]. split; [now apply within_neg | now apply negate_sound]. Qed.

    Lemma model_add_sound a b x y :
      models ts a x -> models ts b y -> models ts (model_add a b) (x + y).
    Proof. intros [? ?] [? ?]. apply tightened_sound; [enclose | now apply add_sound]. Qed.

    Lemma model_sub_sound a b x y :
      models ts a x -> models ts b y -> models ts (model_sub a b) (x - y).
    Proof. intros. now apply model_add_sound, model_neg_sound. Qed.

    Lemma model_mul_sound a b x y :
      models ts a x -> models ts b y -> models ts (model_mul a b) (x * y).
    Proof. intros [? ?] [? ?]. apply tightened_sound; [enclose | now apply product_sound]. Qed.

    Lemma power_sound p x k : represents ts p x -> represents ts (power p k) (x ^ Pos.to_nat k).
    Proof.
      intros Hp. induction k as [k IH | k IH |]; cbn [power].
      - rewrite Pos2Nat.inj_xI, <- tech_pow_Rmult, pow_sqr, Rpow_mult_distr.
        auto using product_sound.
      - rewrite Pos2Nat.inj_xO, pow_sqr, Rpow_mult_distr. auto using product_sound.
      - now rewrite pow_1.
    Qed.

    Lemma model_pow_sound k a x : models ts a x -> models ts (model_pow k a) (x ^ k).
    Proof.
      intros [? ?]. destruct k; [apply constant_sound, within_integer |].
      apply tightened_sound; [enclose |]. rewrite <- SuccNat2Pos.id_succ. now apply power_sound.
    Qed.

    Lemma model_abs_sound a x : models ts a x -> models ts (model_abs a) (Rabs x).
    Proof.
      intros Ha. assert (Hx := proj1 Ha). unfold model_abs.
      destruct is eqn:above; [| destruct (is Nonpositive _) eqn:below].
      - now rewrite Rabs_pos_eq by apply (is_sound _ _ _ above Hx).
      - rewrite Rabs_left1 by apply (is_sound _ _ _ below Hx). now apply model_neg_sound.
      - apply constant_sound. enclose.
    Qed.

    Lemma model_max_sound a b x y :
      models ts a x -> models ts b y -> models ts (model_max a b) (Rmax x y).
    Proof.
      intros Ha Hb. destruct (model_sub_sound _ _ _ _ Ha Hb) as [gap _]. unfold model_max.
      destruct is eqn:above; [| destruct (is Nonpositive _) eqn:below].
      - apply (is_sound _ _ _ above) in gap. cbn in gap. now rewrite Rmax_left by lra.
      - apply (is_sound _ _ _ below) in gap. cbn in gap. now rewrite Rmax_right by lra.
      - apply constant_sound, within_max; [apply Ha | apply Hb].
    Qed.

    Lemma model_if_sound test a b c x y : models ts test c -> models ts a x -> models ts b y ->
      models ts (model_if test a b) (if Rle_dec 0 c then x else y).
    Proof.
      intros [Hc _] Ha Hb. unfold model_if.
      destruct is eqn:first; [| destruct (is Negative _) eqn:second].
      - apply (is_sound _ _ _ first) in Hc. now destruct Rle_dec.
      - apply (is_sound _ _ _ second) in Hc. cbn in Hc. destruct Rle_dec; [lra | easy].
      - apply constant_sound, (within_hull x y); [apply Ha | apply Hb | destruct Rle_dec; lra].
    Qed.

    Lemma series_at_sound U p u : within u U -> represents ts p u ->
      forall count L y, sums_to u L y -> represents ts (series_at count U p L) y.
    Proof.
      intros Hu Hp. induction count as [| count IH]; intros L y sum.
      - constructor. now apply (within_series_range u).
      - destruct sum; [constructor; apply within_integer |].
        apply add_scalar_sound; auto using product_sound.
    Qed.

    Lemma compose_sound Y M L a m x y :
      models ts a x -> within m M -> within y Y -> sums_to (x - m) L y ->
      models ts (compose Y M L a) y.
    Proof.
      intros [Hx Hp] Hm Hy sum. assert (Hu := within_sub _ _ _ _ Hx Hm). apply tightened_sound.
      - apply within_intersection; eauto using within_series_range.
      - apply series_at_sound with (x - m); trivial.
        replace (x - m) with (- m + x) by ring.
        apply add_scalar_sound; [now apply within_neg | easy].
    Qed.
  End OnACell.

  (** ** Functions of models

      Each takes the cell last, so that its constants are worked out once for a whole tree. *)

  Variable order : nat.

  Definition model_basic (f : basic) : list interval -> model -> model :=
    let series := taylor_series f (2 + order) in
    fun Ts a =>
      let X := range a in
      let M := middle X in
      if is (regular f) (hull M X) then compose order Ts (ibasic f X) M (series M X) a
      else constant (ibasic f X).

  Fixpoint tail_by_quotients (f : basic) (n : nat) : list interval -> model -> model :=
    match n with
    | O => let apply := model_basic f in
           fun Ts a => apply Ts (model_add Ts (constant (rational (origin f))) a)
    | S k => let previous := tail_by_quotients f k in
             let term := constant (rational (series f k)) in
             let invert := model_basic Inv in
             fun Ts a => model_mul order Ts (model_sub Ts (previous Ts a) term) (invert Ts a)
    end.

  (** The arguments up to which the standard series is summed. *)
  Definition series_radius (f : basic) : Q := match f with Exp | Sin | Cos => 4 | _ => 1 # 2 end.

  Definition model_tail (f : basic) (n : nat) : list interval -> model -> model :=
    let series := tail_series f n in
    let quotients := tail_by_quotients f n in
    let radius := rational (series_radius f) in
    fun Ts a =>
      let X := range a in
      if is Nonzero X &&& negb (is Negative (isub (iabs X) radius)) then quotients Ts a
      else let L := series X in
           compose order Ts (series_range X L) (middle X) (recentre (middle X) L) a.

  Definition model_xlogx : list interval -> model -> model :=
    let logarithm := model_basic Ln in
    fun Ts a => if is Positive (range a) then model_mul order Ts a (logarithm Ts a)
                else constant (ixlogx (range a)).

  Definition model_unary (op : unary) : list interval -> model -> model :=
    match op with
    | Neg => fun _ => model_neg
    | Abs => fun _ => model_abs
    | Pow k => fun Ts => model_pow order Ts k
    | Basic f => model_basic f
    | Tail f n => model_tail f n
    | Xlogx => model_xlogx
    | Floor | Fraction => fun _ _ => constant whole
    end.

  Definition model_binary (op : binary) : list interval -> model -> model -> model :=
    match op with
    | Add => model_add | Sub => model_sub | Mul => model_mul order | Max => model_max
    | Power => fun _ _ _ => constant whole
    end.

  Variables (ts : list R) (Ts : list interval) (offsets : all_within ts Ts).

  Lemma model_basic_sound f a x : models ts a x -> models ts (model_basic f Ts a) (basic_value f x).
  Proof.
    intros Ha. assert (Hx := proj1 Ha). destruct (within_middle (range a)) as [m Hm].
    unfold model_basic. destruct is eqn:smooth; [| apply constant_sound; enclose].
    apply compose_sound with m x; auto using taylor_series_sound, within_basic.
  Qed.

  Lemma tail_by_quotients_sound f n a x :
    x <> 0 -> models ts a x -> models ts (tail_by_quotients f n Ts a) (tail f n x).
  Proof.
    intros nonzero Ha. induction n as [| n IH]; cbn [tail tail_by_quotients].
    - apply model_basic_sound, model_add_sound; auto using constant_sound, within_rational.
    - destruct Req_EM_T; [easy |].
      apply model_mul_sound; [easy | | now apply (model_basic_sound Inv)].
      apply model_sub_sound; auto using constant_sound, within_rational.
  Qed.

  Lemma model_tail_sound f n a x : models ts a x -> models ts (model_tail f n Ts a) (tail f n x).
  Proof.
    intros Ha. assert (Hx := proj1 Ha). unfold model_tail. destruct (is Nonzero _ &&& _) eqn:far.
    - apply both_true in far as [nonzero _].
      apply tail_by_quotients_sound; [apply (is_sound _ _ _ nonzero Hx) | exact Ha].
    - destruct (within_middle (range a)) as [m Hm]. assert (sum := tail_series_sound f n _ _ Hx).
      apply compose_sound with m x; eauto using within_series_range.
      apply recentre_sound with m; [exact Hm |]. now replace (m + (x - m)) with x by ring.
  Qed.

  Lemma model_unary_sound op a x :
    models ts a x -> models ts (model_unary op Ts a) (unary_value op x).
  Proof.
    intros Ha. destruct op; cbn [model_unary unary_value].
    - now apply model_neg_sound.
    - now apply model_abs_sound.
    - now apply model_pow_sound.
    - now apply model_basic_sound.
    - now apply model_tail_sound.
    - unfold model_xlogx. destruct is; [| apply constant_sound, within_xlogx, Ha].
      apply model_mul_sound; [easy .. | now apply (model_basic_sound Ln)].
    - apply constant_sound, within_whole.
    - apply constant_sound, within_whole.
  Qed.

  Lemma model_binary_sound op a b x y :
    models ts a x -> models ts b y -> models ts (model_binary op Ts a b) (binary_value op x y).
  Proof.
    destruct op; [apply model_add_sound | apply model_sub_sound | apply model_mul_sound
                  | apply model_max_sound | intros; apply constant_sound, within_whole];
      exact offsets.
  Qed.
End Models.
