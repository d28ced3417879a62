(** The theorems of [Spec.v], each with its proof, and what they assume together. *)

From Corec Require Import Spec.
From Corec Require Checker Correctness Examples Models Refutation WeakHead.

Module Proved <: THEOREMS.
  Definition inductive_goals_follow := Models.in_ordinary_logic.
  Definition coinductive_goals_hold_in_the_greatest_model c i T is_derivable found no_cases
      (label : labelled c i T IsCoinductive) V K within :=
    Models.horn_goal_in_greatest V K c i T is_derivable found no_cases (proj1 (proj2 label)) within.
  Definition all_goals_hold_at_every_depth := Models.at_every_depth.
  Definition evidence_has_a_weak_head_normal_form := WeakHead.head_is_exposed.
  Definition check := Checker.check.
  Definition check_is_sound := Correctness.check_sound.
  Definition refutes := Refutation.refutes.
  Definition what_is_refuted_has_no_instance_in_the_greatest_model := Refutation.no_instance.
  Definition no_certificate_proves_what_is_refuted := Refutation.no_proof.
  Definition ordinary_logic_is_not_trivial := Examples.ordinary_example.
  Definition the_greatest_model_is_not_trivial := Examples.greatest_example.
  Definition depths_are_not_trivial := Examples.depth_example.
  Definition a_step_indexed_goal_can_be_false := Examples.step_indexed_example.
End Proved.

Import Proved.
Definition everything := (
  inductive_goals_follow, coinductive_goals_hold_in_the_greatest_model, all_goals_hold_at_every_depth,
  evidence_has_a_weak_head_normal_form, check_is_sound, ordinary_logic_is_not_trivial,
  what_is_refuted_has_no_instance_in_the_greatest_model, no_certificate_proves_what_is_refuted,
  the_greatest_model_is_not_trivial, depths_are_not_trivial, a_step_indexed_goal_can_be_false).
Print Assumptions everything.
