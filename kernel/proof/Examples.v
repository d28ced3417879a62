(** Goals that fail, so that no theorem holds because its model makes everything true. *)

From Coq Require Import Arith List.
From Corec Require Import Spec Checker Correctness.
Import ListNotations Example.

Lemma ordinary_example : exists X,
  true_in herbrand X (meaning herbrand (Implies P P)) /\ ~ true_in herbrand X (meaning herbrand P).
Proof. exists (fun _ => False). simpl. tauto. Qed.

Lemma greatest_example :
  in_greatest (cycle false) P /\ ~ in_greatest (cycle false) Q /\ ~ in_greatest (cycle true) P.
Proof.
  repeat split.
  - exists (fun a => a = Name 0). split; [reflexivity |]. intros a -> Y is_closed.
    now apply (is_closed _ _ eq_refl).
  - intros (X & found & consistent). enough (Name 1 = Name 0) by discriminate.
    apply (consistent _ found (fun a => a = Name 0)). now intros k b <- [_ same].
  - intros (X & found & consistent). apply (consistent _ found (fun _ => False)).
    now intros k b <- [premise _].
Qed.

Definition numbers := {| depth := nat; smaller := lt; smaller_trans := Nat.lt_trans; smaller_wf := lt_wf |}.

Lemma depth_example : exists D X w,
  reading_of herbrand D X (cycle false) /\ ~ holds herbrand D X w (meaning herbrand Q).
Proof.
  exists numbers, (fun _ a => a = Name 0), 0. repeat split; [auto | now intros k w <- | discriminate].
Qed.

(** [λf. μr. k (f r)] *)
Definition knot := let x := Eigen 0 in {|
  claimed := Forall (Implies (Implies (A (Bound 0)) (B (Bound 0))) (A (Bound 0)));
  proof := Gen (Abs (Implies (A x) (B x)) (Mu (A x) (App (Inst x (Ax 0)) (App (Hyp 1) (Hyp 0)))));
  bound := 2; place := Alone |}.

Lemma nothing_holds a : ~ greatest herbrand (eq k) a.
Proof.
  intros (X & found & consistent).
  assert (only_A : forall a, X a -> exists x, a = Pair (Name 0) x /\ X (Pair (Name 1) x)).
  { intros b member. apply (consistent b member). intros ? ? <- (x & premise & head). now exists x. }
  destruct (only_A a found) as (x & _ & premise). now destruct (only_A _ premise) as (y & absurd & _).
Qed.

Lemma step_indexed_example : exists c T,
  axioms c = [k] /\ derivable c /\ theorem_at c 0 = Some T /\ labelled c 0 T IsStepIndexed /\
  claimed T = claimed knot /\ ~ in_greatest (eq k) (claimed T).
Proof.
  set (c := {| axioms := [k]; theorems := [knot] |}). exists c, knot.
  destruct (label_of_sound c 0 IsStepIndexed eq_refl) as (T & [= <-] & label).
  refine (conj eq_refl (conj (is_derivable_sound c eq_refl) (conj eq_refl (conj label (conj eq_refl _))))).
  intro all. eapply nothing_holds, (all (Name 2)). intro premise. destruct (nothing_holds _ premise).
Qed.
