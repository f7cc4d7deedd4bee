(** * What an exported proof uses

    An exported theorem is proved in one step. Coq runs the checker on the proof, and compares
    the meaning of the claim's tree with the theorem as it is stated. *)

From Coq Require Export QArith_base List.
From Coq Require Import Reals.
From Certify.Cells Require Export Signs Series Sums Expressions Trees Laws Proofs Statements.
Export ListNotations.
Open Scope R_scope.

(** The checker runs once, when [Qed] checks the cast. *)
Ltac by_computation claim proof wholes reals :=
  let count := eval cbn [length] in (length wholes) in
  let H := fresh in
  assert (H : proves count claim proof = true) by vm_cast_no_check (eq_refl true);
  exact_no_check (proved_by claim proof wholes reals H).
