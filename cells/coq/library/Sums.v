(** * Whole numbers, and the sums and products that run over them *)

From Coq Require Import Reals Lra Lia List.
From Certify.Cells Require Import Functions.
Import ListNotations.
Open Scope R_scope.

Lemma Int_part_of_whole z : Int_part (IZR z) = z.
Proof. unfold Int_part. rewrite <- (tech_up _ (z + 1)); rewrite ?plus_IZR; lra || lia. Qed.

Lemma is_whole x : frac_part x = 0 <-> exists z, x = IZR z.
Proof.
  split; [apply fp_nat |]. intros [z ->]. unfold frac_part. rewrite Int_part_of_whole. lra.
Qed.

Lemma is_natural x : frac_part x = 0 -> 0 <= x -> exists n, x = INR n.
Proof.
  intros [z ->]%is_whole sign%le_IZR. exists (Z.to_nat z). now rewrite INR_IZR_INZ, Z2Nat.id.
Qed.

Lemma natural_is_whole n : frac_part (INR n) = 0.
Proof. apply is_whole. eexists. apply INR_IZR_INZ. Qed.

Lemma from_to_counted a b n : b - a + 1 = INR n -> from_to a b = map (fun j => a + INR j) (seq 0 n).
Proof. unfold from_to. intros ->. now rewrite Int_part_INR, Nat2Z.id. Qed.

Inductive big := Sum | Product.

Definition over (q : big) := match q with Sum => sum_over | Product => product_over end.
Definition join (q : big) := match q with Sum => Rplus | Product => Rmult end.
Definition neutral (q : big) : R := match q with Sum => 0 | Product => 1 end.

Lemma over_counted q a b f n : b - a + 1 = INR n ->
  over q a b f = fold_right (join q) (neutral q) (map (fun j => f (a + INR j)) (seq 0 n)).
Proof.
  intros count. rewrite <- (map_map (fun j => a + INR j)), <- (from_to_counted a b) by exact count.
  now destruct q.
Qed.

Lemma single_term a f : over Sum a a f = f a.
Proof. rewrite (over_counted Sum a a f 1); cbn; [now rewrite !Rplus_0_r | lra]. Qed.

Lemma first_term q a b f :
  frac_part (b - a) = 0 -> 0 <= b - a -> over q a b f = join q (f a) (over q (a + 1) b f).
Proof.
  intros whole sign. destruct (is_natural _ whole sign) as [n count].
  rewrite (over_counted q a b f (S n)), (over_counted q (a + 1) b f n) by (rewrite ?S_INR; lra).
  cbn [seq map fold_right]. rewrite <- seq_shift, map_map. f_equal.
  - f_equal. cbn. lra.
  - f_equal. apply map_ext. intros j. f_equal. rewrite S_INR. lra.
Qed.

Lemma last_term q a b f :
  frac_part (b - a) = 0 -> 0 <= b - a -> over q a b f = join q (f b) (over q a (b - 1) f).
Proof.
  intros whole sign. destruct (is_natural _ whole sign) as [n count].
  rewrite (over_counted q a b f (S n)), (over_counted q a (b - 1) f n) by (rewrite ?S_INR; lra).
  rewrite seq_S, map_app, fold_right_app. cbn [map fold_right plus].
  replace (a + INR n) with b by lra.
  induction (map _ (seq 0 n)) as [| x rest IH]; [easy |].
  cbn [fold_right]. rewrite IH. destruct q; cbn; ring.
Qed.

Lemma within_limits a b x : In x (from_to a b) -> a <= x <= b.
Proof.
  intros (j & <- & [_ small]%in_seq)%in_map_iff.
  assert (below : (Z.of_nat j + 1 <= Int_part (b - a + 1))%Z) by lia.
  apply IZR_le in below. rewrite plus_IZR, <- INR_IZR_INZ in below.
  generalize (pos_INR j) (base_Int_part (b - a + 1)). lra.
Qed.

Lemma over_keeps q a b f (P : R -> Prop) :
  P (neutral q) -> (forall x y, P x -> P y -> P (join q x y)) -> (forall x, a <= x <= b -> P (f x)) ->
  P (over q a b f).
Proof.
  intros start kept terms. generalize (within_limits a b).
  replace (over q a b f) with (fold_right (join q) (neutral q) (map f (from_to a b))) by now destruct q.
  induction (from_to a b); cbn; auto 7.
Qed.

(** [sum_over] is the standard library's sum. *)
Remark sum_over_is_sum_f_R0 n f : over Sum 0 (INR n) f = sum_f_R0 (fun k => f (INR k)) n.
Proof.
  induction n as [| n IH]; [apply single_term |]. cbn [sum_f_R0].
  rewrite <- IH, (last_term Sum); rewrite ?Rminus_0_r; auto using natural_is_whole, pos_INR.
  replace (INR (S n) - 1) with (INR n) by (rewrite S_INR; lra). apply Rplus_comm.
Qed.

Lemma whole_induction (P : R -> Prop) a b :
  frac_part a = 0 -> frac_part b = 0 -> a <= b -> P a ->
  (forall x, frac_part x = 0 -> a <= x -> x <= b - 1 -> P x -> P (x + 1)) -> P b.
Proof.
  intros [low ->]%is_whole [high ->]%is_whole order%le_IZR start step.
  enough (all : forall z, (low <= z)%Z -> (z <= high)%Z -> P (IZR z)) by now apply all.
  refine (Z.le_ind _ _ _ _ _); [easy |]. intros z above IH below. rewrite succ_IZR. apply step.
  - apply is_whole. eauto.
  - now apply IZR_le.
  - rewrite <- minus_IZR. apply IZR_le. lia.
  - apply IH. lia.
Qed.

(** ** Whole powers *)

Lemma whole_power_of x z : whole_power x (IZR z) = powerRZ x z.
Proof. unfold whole_power. now rewrite Int_part_of_whole. Qed.

Lemma whole_power_as_exp x n : 0 < x -> frac_part n = 0 -> whole_power x n = exp (n * ln x).
Proof. intros positive [z ->]%is_whole. now rewrite whole_power_of, powerRZ_Rpower. Qed.

(** The last two premises rule out 0 to a negative power. *)
Lemma whole_power_of_sum x m n :
  frac_part m = 0 -> frac_part n = 0 -> 0 < Rmax (Rabs x) (m + 1) -> 0 < Rmax (Rabs x) (n + 1) ->
  whole_power x (m + n) = whole_power x m * whole_power x n.
Proof.
  intros [j ->]%is_whole [k ->]%is_whole. rewrite <- (plus_IZR j k), !whole_power_of.
  destruct (Req_dec x 0) as [-> | nonzero]; [| intros; now apply powerRZ_add].
  rewrite Rabs_R0, <- !plus_IZR. unfold Rmax. do 2 destruct Rle_dec; try lra.
  intros Hj%lt_IZR Hk%lt_IZR.
  rewrite <- (Z2Nat.id j), <- (Z2Nat.id k), <- Nat2Z.inj_add, <- !pow_powerRZ by lia. apply pow_add.
Qed.
