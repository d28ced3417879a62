(** The three labels. Each is soundness at every depth, for some choice of depths. *)

From Corec Require Import Spec Soundness Tower.

Lemma reading_holds V D X K : reading_of V D X K ->
  forall k w, K k -> holds V D X w (meaning V (assumed k)).
Proof.
  intros [descend each] k w member. specialize (each k w member).
  destruct (inductive k); [assumption | now apply guards_holds].
Qed.

Theorem at_every_depth c i T : derivable c -> theorem_at c i = Some T ->
  without_cases c i -> forall V D X, reading_of V D X (uses c i) -> forall w, holds V D X w (meaning V (claimed T)).
Proof.
  intros is_derivable found no_cases V D X reading w.
  apply (theorems_hold c i V D X) with (i := i); eauto using on_itself, reading_holds.
  - apply reading.
  - intros _ k v used ordinary. assert (guard := proj2 reading k v used). now rewrite ordinary in guard.
Qed.

(** ** Ordinary logic is the reading with one depth *)

Definition one_depth : depths.
Proof.
  refine {| depth := unit; smaller := fun _ _ => False |}; [auto |].
  intro w. now constructor.
Defined.

Lemma at_one_depth V X s : forall w, holds V one_depth (fun _ => X) w s <-> true_in V X s.
Proof.
  induction s as [a | s IHs t IHt | f IH]; simpl; intro w; [tauto | split ..].
  - intros implies premise. apply (IHt w), implies; [now left | now apply IHs].
  - intros implies v _ premise. now apply IHt, implies, (IHs v).
  - intros all v. now apply (IH v w).
  - intros all v. now apply IH.
Qed.

Theorem in_ordinary_logic c i T : derivable c -> theorem_at c i = Some T ->
  without_cases c i -> labelled c i T IsInductive -> forall V X,
  (forall k, uses c i k -> true_in V X (meaning V (assumed k))) -> true_in V X (meaning V (claimed T)).
Proof.
  intros is_derivable found no_cases no_mu V X model. apply (at_one_depth V X _ tt).
  apply (theorems_hold c i V one_depth) with (i := i); auto using on_itself; [| contradiction].
  intros k w used. now apply at_one_depth, model.
Qed.

(** ** The greatest model is what holds on every floor of the tower *)

Section Greatest.
  Variables (V : structure) (K : axiom -> Prop).

  Fixpoint is_clause (s : sentence V) :=
    match s with
    | Is _ _ => True | If _ (Is _ _) t => is_clause t | If _ _ _ => False
    | All _ f => forall v, is_clause (f v)
    end.

  Lemma horn_is_clause F : forall b e, horn F = true -> is_clause (denote V b e F).
  Proof.
    assert (body : forall F b e, horn_body F = true -> is_clause (denote V b e F)).
    { intro G. induction G as [| [] _ |]; simpl; auto; discriminate. }
    induction F; auto. simpl. auto.
  Qed.

  Lemma met_monotone (X Y : set V) s : subset _ X Y -> met V X s -> met V Y s.
  Proof. intro within. induction s; simpl; auto. Qed.

  Lemma gives_monotone (X Y : set V) s a : subset _ X Y -> gives V X s a -> gives V Y s a.
  Proof.
    intro within. induction s as [| s _ t IH | f IH]; simpl; [tauto | |].
    - intros [premise rest]. eauto using met_monotone.
    - intros [v rest]. eauto.
  Qed.

  Lemma step_monotone X Y : subset _ X Y -> subset _ (step V K X) (step V K Y).
  Proof.
    intros within a least Z is_closed. apply least. intros k b member given.
    apply (is_closed k b member). destruct (inductive k); eauto using gives_monotone.
  Qed.

  Lemma step_closed X k a : K k ->
    gives V (if inductive k then step V K X else X) (meaning V (assumed k)) a -> step V K X a.
  Proof.
    intros member given Y is_closed. apply (is_closed k a member). destruct (inductive k); [| assumption].
    apply (gives_monotone (step V K X)); auto. intros b least. now apply least.
  Qed.

  Lemma greatest_unfold : subset _ (greatest V K) (step V K (greatest V K)).
  Proof.
    intros a (X & found & consistent). apply (step_monotone X); [| auto].
    intros b member. now exists X.
  Qed.

  Lemma greatest_closed k a : K k -> gives V (greatest V K) (meaning V (assumed k)) a -> greatest V K a.
  Proof.
    intros member given. exists (step V K (greatest V K)). split; [| apply step_monotone, greatest_unfold].
    apply (step_closed _ k); [assumption |].
    destruct (inductive k); eauto using gives_monotone, greatest_unfold.
  Qed.

  Lemma inductive_closed X k : tower _ (step V K) X -> K k -> inductive k = true ->
    forall a, gives V X (meaning V (assumed k)) a -> X a.
  Proof.
    intros has_X member marked. induction has_X as [X _ _ | S _ IH]; intros a given.
    - apply (step_closed X k); [| rewrite marked]; assumption.
    - intros X in_S. apply (IH X in_S), (gives_monotone (meet _ S)); auto.
      intros b everywhere. now apply everywhere.
  Qed.

  Let D := floors _ (step V K) step_monotone.
  Let X : depth D -> set V := atoms _ _.

  Lemma holds_met s w : holds V D X w s -> met V (X w) s.
  Proof. induction s; simpl; auto. Qed.

  Lemma met_everywhere (P : depth D -> Prop) s :
    (forall u, P u -> holds V D X u s) -> met V (fun b => forall u, P u -> X u b) s.
  Proof. induction s as [| | f IH]; simpl; auto. Qed.

  Lemma clause_holds s : forall w,
    (forall v a, up_to D v w -> gives V (X v) s a -> X v a) -> holds V D X w s.
  Proof.
    induction s as [a | s _ t IH | f IH]; simpl; intros w closed_at.
    - apply closed_at; [now left | reflexivity].
    - intros v vw premise. apply IH. intros u b uv given. apply closed_at.
      + destruct uv as [-> | small]; [assumption | right; eapply (smaller_up_to D); eassumption].
      + split; [| assumption]. apply (met_monotone (X v)); [| now apply holds_met].
        destruct uv as [-> | small]; [now intro | apply small].
    - intro x. apply IH; eauto.
  Qed.

  Lemma clause_guards s : forall w,
    (forall v a, up_to D v w -> gives V (fun b => forall u, smaller D u v -> X u b) s a -> X v a) ->
    guards V D X w s.
  Proof.
    induction s as [a | s _ t IH | f IH]; intros w closed_at.
    - apply closed_at; [now left | reflexivity].
    - intros v vw premise. apply IH. intros u b uv given. apply closed_at.
      + destruct uv as [-> | small]; [assumption | right; eapply (smaller_up_to D); eassumption].
      + split; [| assumption]. apply met_everywhere.
        intros u' small. apply premise. eapply (smaller_up_to D); eassumption.
    - intro x. apply IH. intros v a vw given. apply closed_at; simpl; eauto.
  Qed.

  Lemma tower_is_a_reading : reading_of V D X K.
  Proof.
    split; [intros v w a small; apply small |]. intros k w member.
    destruct (inductive k) eqn:marked.
    - apply clause_holds. intros v a _. apply inductive_closed; auto. apply in_tower.
    - apply clause_guards. intros v a _ given. apply (step_from_smaller _ _ step_monotone).
      intros Y is_closed. apply (is_closed k a member). now rewrite marked.
  Qed.

  Lemma clause_in_greatest s : is_clause s -> (forall w, holds V D X w s) -> true_in V (greatest V K) s.
  Proof.
    assert (limit := greatest_fixed_point _ (step V K) step_monotone).
    induction s as [a | [a | |] _ t IH | f IH]; intros clause everywhere; try contradiction.
    - now apply limit.
    - intro premise. apply IH; [assumption |]. intro w. apply (everywhere w); [now left |].
      now apply limit.
    - intro x. apply IH; [apply clause |]. intro w. apply everywhere.
  Qed.

  Lemma horn_goal_in_greatest c i T : derivable c -> theorem_at c i = Some T ->
    without_cases c i -> horn (claimed T) = true -> (forall k, uses c i k -> K k) ->
    true_in V (greatest V K) (meaning V (claimed T)).
  Proof.
    intros is_derivable found no_cases horn_goal within. apply clause_in_greatest; [now apply horn_is_clause |].
    apply (at_every_depth c i); auto. destruct tower_is_a_reading as [descend each].
    split; [exact descend |]. intros k w used. now apply each, within.
  Qed.
End Greatest.
