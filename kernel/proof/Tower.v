(** Depths for any monotone [b] on sets: the tower [⊤, b ⊤, b (b ⊤), …], continued through all
    intersections. It stands in for the ordinals, and ends in the greatest fixed point. *)

From Coq Require Import Classical.
From Corec Require Import Spec.

Section Tower.
  Variable A : Type.
  Definition subset (X Y : A -> Prop) := forall a, X a -> Y a.
  Infix "⊆" := subset (at level 70).
  Definition meet (S : (A -> Prop) -> Prop) a := forall X, S X -> X a.

  Variable b : (A -> Prop) -> A -> Prop.
  Hypothesis monotone : forall X Y, X ⊆ Y -> b X ⊆ b Y.

  Inductive tower : (A -> Prop) -> Prop :=
  | tower_step X : tower X -> tower (b X)
  | tower_meet (S : (A -> Prop) -> Prop) : (forall X, S X -> tower X) -> tower (meet S).

  Lemma descends X : tower X -> b X ⊆ X.
  Proof.
    induction 1 as [X _ IH | S _ IH]; [now apply monotone |].
    intros a found X member. apply (IH X member), (monotone (meet S)); [| assumption].
    intros x everywhere. now apply everywhere.
  Qed.

  Lemma coinduction X Y : X ⊆ b X -> tower Y -> X ⊆ Y.
  Proof.
    intro consistent. induction 1 as [Y _ IH | S _ IH]; intros a found.
    - now apply (monotone X), consistent.
    - intros Y member. now apply IH.
  Qed.

  (** Nothing lies strictly between [X] and [b X]. The proof is a double induction. *)
  Definition comparable X Y := X ⊆ Y \/ Y ⊆ b X.

  Lemma comparable_step X Y : comparable Y X -> comparable X (b Y).
  Proof. intros [below | above]; [right; now apply monotone | now left]. Qed.

  Lemma comparable_meet X (S : (A -> Prop) -> Prop) :
    (forall Y, S Y -> comparable X Y) -> comparable X (meet S).
  Proof.
    intro each. destruct (classic (exists Y, S Y /\ Y ⊆ b X)) as [(Y & member & below) | none].
    - right. intros a everywhere. now apply below, everywhere.
    - left. intros a found Y member.
      destruct (each Y member) as [below | above]; [auto | destruct none; eauto].
  Qed.

  Lemma linear Y : tower Y -> forall X, tower X -> comparable X Y.
  Proof.
    induction 1 as [Y _ IH | S _ IH]; intros X in_tower; [| apply comparable_meet; auto].
    apply comparable_step. induction in_tower; auto using comparable_step, comparable_meet.
  Qed.

  Lemma total X Y : tower X -> tower Y -> X ⊆ Y \/ Y ⊆ X.
  Proof.
    intros has_X has_Y. destruct (linear Y has_Y X has_X) as [below | above]; [now left | right].
    intros a found. now apply descends, above.
  Qed.

  (** A smaller depth is a larger set. *)
  Record floor := { atoms : A -> Prop; in_tower : tower atoms }.
  Definition above u v := atoms v ⊆ atoms u /\ ~ atoms u ⊆ atoms v.

  Lemma above_trans u v w : above u v -> above v w -> above u w.
  Proof. unfold above, subset. intros [vu not_uv] [wv _]. split; auto. Qed.

  Lemma accessible X : tower X -> forall v, X ⊆ atoms v -> Acc above v.
  Proof.
    induction 1 as [X has_X IH | S members IH]; intros v within; constructor; intros u [vu not_uv].
    - destruct (linear _ (in_tower u) X has_X) as [below | under]; [auto |].
      destruct not_uv. intros a found. auto.
    - apply NNPP. intro inaccessible. apply not_uv. intros a found. apply within. intros X member.
      destruct (total X (atoms u)) as [below | under]; auto using in_tower.
      destruct inaccessible. eauto.
  Qed.

  Definition floors : depths := {|
    depth := floor; smaller := above; smaller_trans := above_trans;
    smaller_wf := fun v => accessible _ (in_tower v) v (fun _ found => found) |}.

  (** What follows in one step from what holds at every smaller depth, holds. *)
  Lemma step_from_smaller v : b (fun a => forall u, above u v -> atoms u a) ⊆ atoms v.
  Proof.
    set (M := meet (fun X => tower X /\ atoms v ⊆ X /\ ~ X ⊆ atoms v)).
    assert (has_M : tower M) by (apply tower_meet; tauto).
    assert (enough : b M ⊆ atoms v).
    { apply NNPP. intro not_below.
      destruct (total (b M) (atoms v)) as [below | under]; auto using tower_step, in_tower.
      apply not_below. intros a found. apply (coinduction M); [| apply in_tower | now apply descends].
      intros x everywhere. apply everywhere. auto using tower_step. }
    intros a found. apply enough. revert a found. apply monotone.
    intros a everywhere X [has_X strictly]. now apply (everywhere {| atoms := X; in_tower := has_X |}).
  Qed.

  Lemma greatest_fixed_point a : (exists X, X a /\ X ⊆ b X) <-> forall v, atoms v a.
  Proof.
    split.
    - intros (X & found & consistent) v. now apply (coinduction X); [| apply in_tower |].
    - intro everywhere. exists (meet tower). split.
      + intros X has_X. apply (everywhere {| atoms := X; in_tower := has_X |}).
      + intros x found. apply found, tower_step, tower_meet. auto.
  Qed.
End Tower.
