(** * Laws of the elementary functions

    A law takes some facts to others. Together with exact algebra, these few give the equalities
    and the signs that the prover's reductions rely on. *)

From Coq Require Import Reals QArith Qreals Lra Lia Psatz List.
From Certify.Cells Require Import Functions Signs Series Sums Expressions Facts.
Import ListNotations.
Open Scope R_scope.

Inductive law :=
  | Congruence (i : nat) (e a b : expr)
  | ExpOfSum (a b : expr) | ExpOfOpposite (a : expr) | ExpOfMultiple (k : nat) (a : expr)
  | ExpOfLog (a : expr) | LogIs (a b : expr) | LogOfProduct (a b : expr)
  | RootAsExp (n : positive) (a : expr) | RootIs (n : positive) (a b : expr)
  | PowerOfRoot (n : positive) (a : expr) | RootOfProduct (n : positive) (a b : expr)
  | WavesOfSum (a b : expr) | WavesOfOpposite (a : expr) | WavesOfAtan (a : expr)
  | WavesAtFamiliarAngles | Pythagoras (a : expr)
  | AtanIs (a b : expr) | AtanOfOpposite (a : expr) | AtanOfInverse (a : expr)
  | AtanAbout (c a : expr)
  | AbsOfNonnegative (a : expr) | AbsOfNonpositive (a : expr) | SquareOfAbs (a : expr)
  | MaxIsFirst (a b : expr) | MaxIsSecond (a b : expr)
  | XlogxIs (a : expr)
  | TailStart (f : basic) (a : expr) | TailStep (f : basic) (n : nat) (a : expr)
  | Rises (op : unary) (s : signs) (a b : expr)
  | SinPositive (a : expr) | SinNonnegative (a : expr) | WavesBounded (a : expr)
  | AtanBounded (a : expr)
  | NextWholeNumber (c : Z) (a : expr) | Whole (a : expr) | WholePart (a : expr)
  | PowerAsExp (a n : expr) | PowerOfSum (a m n : expr) | PowerOfProduct (a b n : expr)
  | IfIsFirst (test a b : expr) | IfIsSecond (test a b : expr)
  | FirstTerm (q : big) (i : nat) (body a b : expr) | LastTerm (q : big) (i : nat) (body a b : expr)
  | AllTerms (a : expr)
  | Witness (s : signs) (i : nat) (body a : expr).

Notation somewhere s i body := (Bound (Somewhere s) i body (Num 0) (Num 0)).

(** The facts that make a polynomial's value whole. *)
Fixpoint whole_parts (e : expr) : list fact :=
  match e with
  | Num (_ # 1) => []
  | Unary (Neg | Pow _) a => whole_parts a
  | Binary (Add | Sub | Mul) a b => whole_parts a ++ whole_parts b
  | _ => [whole_number e]
  end.

(** Where a function rises strictly, if it does. *)
Definition rises_on (op : unary) : signs :=
  match op with
  | Basic (Exp | Atan) => Any
  | Basic Ln => Positive
  | Basic (Root _) | Pow (S _) => Nonnegative
  | _ => Impossible
  end.

Section Statements.
  Local Open Scope expr_scope.
  Local Notation "a == b" := ((a - b)%E, Null) (at level 70).
  Local Notation "a >> b" := ((a - b)%E, Positive) (at level 70).
  Local Notation "a >= b" := ((a - b)%E, Nonnegative) (at level 70).
  Local Notation exp a := (call Exp a).
  Local Notation ln a := (call Ln a).
  Local Notation sin a := (call Sin a).
  Local Notation cos a := (call Cos a).
  Local Notation atan a := (call Atan a).
  Local Notation root n a := (call (Root n) a).
  Local Notation abs a := (Unary Abs a).
  Local Notation power a n := (apply2 Power a n).
  Local Notation total q := (Bound (Total q)).
  Local Notation pi_over n := (Num (1 # n) * Pi).

  (** The premises of a law, and its conclusions. *)
  Definition statement_of (l : law) : list fact * list fact :=
    match l with
    | Congruence i e a b => ([a == b], [substitute i a e == substitute i b e])

    | ExpOfSum a b => ([], [exp (a + b) == exp a * exp b])
    | ExpOfOpposite a => ([], [exp (- a) == / exp a])
    | ExpOfMultiple k a => ([], [exp (Num (Q_of_nat k) * a) == exp a ^ k])
    | ExpOfLog a => ([(a, Positive)], [exp (ln a) == a])
    | LogIs a b => ([a == exp b], [ln a == b])
    | LogOfProduct a b => ([(a, Positive); (b, Positive)], [ln (a * b) == ln a + ln b])

    | RootAsExp n a => ([(a, Positive)], [exp (Num (1 # n) * ln a) == root n a])
    | RootIs n a b => ([(b, Nonnegative); a == b ^ Pos.to_nat n], [root n a == b])
    | PowerOfRoot n a => ([(a, Nonnegative)], [root n a ^ Pos.to_nat n == a])
    | RootOfProduct n a b =>
        ([(a, Positive); (b, Positive)], [root n (a * b) == root n a * root n b])

    | WavesOfSum a b =>
        ([], [sin (a + b) == sin a * cos b + cos a * sin b;
              cos (a + b) == cos a * cos b - sin a * sin b])
    | WavesOfOpposite a => ([], [sin (- a) == - sin a; cos (- a) == cos a])
    | WavesOfAtan a =>
        ([], [sin (atan a) == a / root 2 (Num 1 + a ^ 2); cos (atan a) == / root 2 (Num 1 + a ^ 2)])
    | WavesAtFamiliarAngles =>
        ([], [sin (Num 0) == Num 0; cos (Num 0) == Num 1;
              sin (pi_over 2) == Num 1; cos (pi_over 2) == Num 0;
              sin (pi_over 3) == root 2 (Num 3) / Num 2; cos (pi_over 3) == / Num 2;
              sin (pi_over 4) == / root 2 (Num 2); cos (pi_over 4) == / root 2 (Num 2)])
    | Pythagoras a => ([], [sin a ^ 2 + cos a ^ 2 == Num 1])

    | AtanIs a b => ([pi_over 2 >> b; (pi_over 2 + b, Positive); sin b == a * cos b], [atan a == b])
    | AtanOfOpposite a => ([], [atan (- a) == - atan a])
    | AtanOfInverse a => ([(a, Positive)], [atan a == pi_over 2 - atan (/ a)])
    | AtanAbout c a =>
        ([(Num 1 + a * c, Positive)], [atan a == atan c + atan ((a - c) / (Num 1 + a * c))])

    | AbsOfNonnegative a => ([(a, Nonnegative)], [abs a == a])
    | AbsOfNonpositive a => ([(a, Nonpositive)], [abs a == - a])
    | SquareOfAbs a => ([], [abs a ^ 2 == a ^ 2])
    | MaxIsFirst a b => ([(a - b, Nonnegative)], [Binary Max a b == a])
    | MaxIsSecond a b => ([(a - b, Nonpositive)], [Binary Max a b == b])
    | XlogxIs a => ([], [Unary Xlogx a == a * ln a])

    | TailStart f a => ([], [call f (Num (origin f) + a) == Unary (Tail f 0) a])
    | TailStep f n a =>
        ([], [Unary (Tail f n) a == Num (Qred (series f n)) + a * Unary (Tail f (S n)) a])

    | Rises op s a b =>
        ([(a, rises_on op); (b, rises_on op); (a - b, s)], [(apply1 op a - apply1 op b, s)])
    | SinPositive a => ([(a, Positive); Pi >> a], [(sin a, Positive)])
    | SinNonnegative a => ([(a, Nonnegative); Pi >= a], [(sin a, Nonnegative)])
    | WavesBounded a => ([], [Num 1 >= sin a; sin a >= Num (-1); Num 1 >= cos a; cos a >= Num (-1)])
    | AtanBounded a => ([], [pi_over 2 >> atan a; atan a >> Num (-1 # 2) * Pi])
    | NextWholeNumber c a =>
        ([whole_number a; a >> Num (inject_Z c)], [a >= Num (inject_Z (c + 1))])
    | Whole a => (whole_parts a, [whole_number a])
    | WholePart a =>
        ([], [whole_number (Unary Floor a); a >= Unary Floor a; Unary Floor a + Num 1 >> a])

    | PowerAsExp a n => ([(a, Positive); whole_number n], [power a n == exp (n * ln a)])
    | PowerOfSum a m n =>
        ([whole_number m; whole_number n; power_has_a_value a m; power_has_a_value a n],
         [power a (m + n) == power a m * power a n])
    | PowerOfProduct a b n => ([], [power (a * b) n == power a n * power b n])

    | IfIsFirst test a b => ([(test, Nonnegative)], [If test a b == a])
    | IfIsSecond test a b => ([(test, Negative)], [If test a b == b])

    | FirstTerm q i body a b =>
        ([whole_number (b - a); b >= a],
         [total q i body a b
          == apply2 (joining q) (substitute i a body) (total q i body (a + Num 1) b)])
    | LastTerm q i body a b =>
        ([whole_number (b - a); b >= a],
         [total q i body a b
          == apply2 (joining q) (substitute i b body) (total q i body a (b - Num 1))])
    | AllTerms a => ([], [a == written_out apply2 1 a])
    | Witness s i body a => ([(substitute i a body, s)], [(somewhere s i body, Positive)])
    end.
End Statements.

(** ** The facts about real numbers that the standard library lacks *)

Lemma unary_rises op x y :
  has_sign (rises_on op) x -> has_sign (rises_on op) y -> x < y ->
  unary_value op x < unary_value op y.
Proof.
  destruct op as [| | [| k] | [] | | | |]; cbn [rises_on has_sign unary_value basic_value];
    try easy; intros Hx Hy less;
      auto using exp_increasing, ln_increasing, atan_increasing, root_rises.
  induction k as [| k IH]; [lra |]. assert (0 <= x ^ S k) by now apply pow_le.
  change (x * x ^ S k < y * y ^ S k). nra.
Qed.

Lemma rising_keeps_signs op s x y :
  has_sign (rises_on op) x -> has_sign (rises_on op) y ->
  has_sign s (x - y) -> has_sign s (unary_value op x - unary_value op y).
Proof.
  intros Hx Hy. destruct (Rtotal_order x y) as [less | [-> | more]].
  - generalize (unary_rises op x y Hx Hy less). clear Hx Hy. each_set; lra.
  - now rewrite !Rminus_eq_0.
  - generalize (unary_rises op y x Hy Hx more). clear Hx Hy. each_set; lra.
Qed.

Lemma atan_is a b : - (PI / 2) < b < PI / 2 -> sin b = a * cos b -> atan a = b.
Proof.
  intros range slope. rewrite <- (atan_tan b) by exact range. f_equal.
  unfold tan. rewrite slope. field. apply Rgt_not_eq, cos_gt_0; lra.
Qed.

Lemma atan_about c a : 0 < 1 + a * c -> atan ((a - c) * / (1 + a * c)) = atan a - atan c.
Proof.
  intros acute. assert (Ra := atan_bound a). assert (Rc := atan_bound c).
  assert (Sa : 0 < sqrt (1 + a²)) by (apply sqrt_lt_R0; unfold Rsqr; nra).
  assert (Sc : 0 < sqrt (1 + c²)) by (apply sqrt_lt_R0; unfold Rsqr; nra).
  assert (cosine : 0 < cos (atan a - atan c)).
  { replace (cos _) with ((1 + a * c) / (sqrt (1 + a²) * sqrt (1 + c²))).
    - apply Rdiv_lt_0_compat; nra.
    - rewrite cos_minus, !cos_atan, !sin_atan. field. lra. }
  apply atan_is.
  - split; apply Rnot_le_lt; intros outside; apply (Rlt_not_le _ _ cosine).
    + rewrite <- cos_neg. apply cos_le_0; lra.
    + apply cos_le_0; lra.
  - rewrite sin_minus, cos_minus, !cos_atan, !sin_atan. field. lra.
Qed.

Lemma next_whole_number c x : frac_part x = 0 -> IZR c < x -> IZR (c + 1) <= x.
Proof. intros [k ->]%fp_nat less%lt_IZR. apply IZR_le. lia. Qed.

Lemma whole_parts_sound p e : all_hold p (whole_parts e) -> exists z, eval p e = IZR z.
Proof.
  assert (given : forall a, all_hold p [whole_number a] -> exists z, eval p a = IZR z).
  { intros a whole%Forall_inv. now apply is_whole. }
  induction e as [| [z []] | | [] a IHa | [] a IHa b IHb | |]; try apply given;
    cbn [whole_parts eval unary_value binary_value].
  1: exists z; unfold Q2R; cbn; lra.
  1-2: intros [z ->]%IHa; eexists.
  3-5: intros [[y ->]%IHa [z ->]%IHb]%Forall_app; eexists.
  - symmetry. apply opp_IZR.
  - apply pow_IZR.
  - symmetry. apply plus_IZR.
  - symmetry. apply minus_IZR.
  - symmetry. apply mult_IZR.
Qed.

(** ** Each law is true *)

Lemma Q2R_fraction n d : Q2R (n # d) = IZR n / IZR (Zpos d).
Proof. reflexivity. Qed.

Lemma all_hold_as_conjunction p facts :
  all_hold p facts <->
  fold_right (fun f rest => has_sign (snd f) (eval p (fst f)) /\ rest) True facts.
Proof.
  induction facts as [| f facts IH]; cbn; [split; constructor |]. now rewrite Forall_cons_iff, IH.
Qed.

Theorem law_sound p l : all_hold p (fst (statement_of l)) -> all_hold p (snd (statement_of l)).
Proof.
  rewrite !all_hold_as_conjunction.
  destruct l; cbn [statement_of fold_right fst snd has_sign]; evaluate; rewrite ?Q2R_fraction;
    try set (x := eval p a); try set (y := eval p b).
  - (* Congruence *) intros [equal _]. rewrite !eval_substitute. fold x y. replace x with y; lra.
  - (* ExpOfSum *) rewrite exp_plus. lra.
  - (* ExpOfOpposite *) rewrite exp_Ropp. lra.
  - (* ExpOfMultiple *) rewrite exp_multiple. lra.
  - (* ExpOfLog *) intros [positive _]. rewrite exp_ln; lra.
  - (* LogIs *) intros [equal _]. replace x with (exp y) by lra. rewrite ln_exp. lra.
  - (* LogOfProduct *) intros positive. rewrite ln_mult; lra.
  - (* RootAsExp *) intros [positive _]. unfold Rdiv. rewrite root_of_positive, Rmult_1_l; lra.
  - (* RootIs *) intros (nonnegative & equal & _). replace x with (y ^ Pos.to_nat n) by lra.
    rewrite root_of_power; lra.
  - (* PowerOfRoot *) intros [nonnegative _]. rewrite power_of_root; lra.
  - (* RootOfProduct *) intros (Hx & Hy & _).
    rewrite !root_of_positive, ln_mult, Rmult_plus_distr_l, exp_plus by nra. lra.
  - (* WavesOfSum *) rewrite sin_plus, cos_plus. lra.
  - (* WavesOfOpposite *) rewrite sin_neg, cos_neg. lra.
  - (* WavesOfAtan *) rewrite sin_atan, cos_atan, <- sqrt_is_root, Rsqr_pow2. lra.
  - (* WavesAtFamiliarAngles *)
    assert (angle : forall n, 1 / n * PI = PI / n) by (intros; unfold Rdiv; ring).
    rewrite !angle, <- !sqrt_is_root, sin_0, cos_0, sin_PI2, cos_PI2, sin_PI3, cos_PI3, sin_PI4,
      cos_PI4.
    unfold Rdiv. rewrite Rinv_1, !Rmult_1_r. lra.
  - (* Pythagoras *) generalize (sin2_cos2 x). rewrite !Rsqr_pow2. lra.
  - (* AtanIs *) intros given. rewrite (atan_is x y); lra.
  - (* AtanOfOpposite *) rewrite atan_opp. lra.
  - (* AtanOfInverse *) intros [positive _]. rewrite atan_inv; lra.
  - (* AtanAbout *) intros [acute _]. rewrite atan_about; lra.
  - (* AbsOfNonnegative *) intros [sign _]. rewrite Rabs_pos_eq; lra.
  - (* AbsOfNonpositive *) intros [sign _]. rewrite Rabs_left1; lra.
  - (* SquareOfAbs *) rewrite pow2_abs. lra.
  - (* MaxIsFirst *) intros [order _]. rewrite Rmax_left; lra.
  - (* MaxIsSecond *) intros [order _]. rewrite Rmax_right; lra.
  - (* XlogxIs *) unfold xlogx. lra.
  - (* TailStart *) cbn [tail]. lra.
  - (* TailStep *) rewrite (tail_step f n). lra.
  - (* Rises *) intros (Hx & Hy & gap & _). auto using rising_keeps_signs.
  - (* SinPositive *) intros range. split; [apply sin_gt_0 |]; lra.
  - (* SinNonnegative *) intros range. split; [apply sin_ge_0 |]; lra.
  - (* WavesBounded *) generalize (SIN_bound x) (COS_bound x). lra.
  - (* AtanBounded *) generalize (atan_bound x). lra.
  - (* NextWholeNumber *) intros (whole & above & _). generalize (next_whole_number c x whole). lra.
  - (* Whole *) now intros ?%all_hold_as_conjunction%whole_parts_sound%is_whole.
  - (* WholePart *) unfold floor. generalize (base_Int_part x).
    split; [apply is_whole; eauto | lra].
  - (* PowerAsExp *) intros given. rewrite whole_power_as_exp; lra.
  - (* PowerOfSum *) intros given. rewrite whole_power_of_sum; lra.
  - (* PowerOfProduct *) unfold whole_power. rewrite powerRZ_mult. lra.
  - (* IfIsFirst *) destruct Rle_dec; lra.
  - (* IfIsSecond *) destruct Rle_dec; lra.
  - (* FirstTerm *) intros given. cbn [binder_value]. rewrite first_term, eval_substitute by easy.
    fold x. destruct q; cbn; lra.
  - (* LastTerm *) intros given. cbn [binder_value]. rewrite last_term, eval_substitute by easy.
    fold y. destruct q; cbn; lra.
  - (* AllTerms *) rewrite eval_written_out by apply eval_apply2. fold x. lra.
  - (* Witness *) rewrite eval_substitute. intros [found _]. cbn [binder_value].
    destruct decide as [| none]; [lra | destruct none; eauto].
Qed.
