(** Every rule preserves truth at a depth, and Mu is induction on the depth. *)

From Coq Require Import Arith Lia List.
From Corec Require Import Spec Substitution.

Section Soundness.
  Variables (c : certificate) (goal : nat) (V : structure) (D : depths) (X : depth D -> set V).
  Notation holds := (holds V D X).
  Notation guards := (guards V D X).
  Notation "u << v" := (smaller D u v) (at level 70).

  Hypothesis is_derivable : derivable c.
  Hypothesis no_cases : without_cases c goal.
  Hypothesis atoms_descend : forall v w a, v << w -> X w a -> X v a.
  Hypothesis axioms_hold : forall k w, uses c goal k -> holds w (meaning V (assumed k)).
  (** Only a goal that depends on a Mu needs its ordinary axioms to be guards. *)
  Hypothesis axioms_guard : corecursive c goal ->
    forall k w, uses c goal k -> inductive k = false -> guards w (meaning V (assumed k)).

  Lemma smaller_up_to u v w : u << v -> up_to D v w -> u << w.
  Proof. intros small [<- | smaller]; eauto using smaller_trans. Qed.

  Lemma holds_descends s : forall v w, up_to D v w -> holds w s -> holds v s.
  Proof.
    induction s as [a | s _ t _ | f IH]; simpl; intros v w [-> | small] at_w; eauto.
    - intros u [-> | smaller]; apply at_w; right; eauto using smaller_trans.
    - intro x. apply (IH x v w); [now right | apply at_w].
  Qed.

  Lemma guards_holds s : forall w, guards w s -> holds w s.
  Proof.
    induction s as [a | s _ t IH | f IH]; simpl; auto.
    intros w guard v within premise. apply IH, guard; [assumption |].
    intros u small. apply (holds_descends s u v); [now right | assumption].
  Qed.

  (** Evidence within a theorem that the goal rests on. *)
  Definition relevant e := exists T, rests_on c goal T /\ incl (parts e) (parts (proof T)).

  Lemma relevant_part e e' : relevant e -> incl (parts e') (tl (parts e)) -> relevant e'.
  Proof.
    intros (T & rests & inside) part. exists T. split; [assumption |].
    intros x found. apply inside. apply part in found. destruct e; now right.
  Qed.

  Section Evidence.
    Variable sees : nat -> Prop.

    (** All that evidence may assume holds at depth [w]. *)
    Definition context w H g e :=
      (forall j T, sees j -> depends c goal j -> theorem_at c j = Some T ->
         holds w (meaning V (claimed T))) /\
      forall F, In F H -> closed 0 g F = true /\ forall b, holds w (denote V b e F).
    Definition later w H g e := forall u, u << w -> context u H g e.

    Lemma context_descends v w H g e : up_to D v w -> context w H g e -> context v H g e.
    Proof.
      intros within [cited assumed]. split; [eauto using holds_descends |].
      intros F found. destruct (assumed F found). eauto using holds_descends.
    Qed.

    Lemma context_assume w H g e F b : closed 0 g F = true ->
      holds w (denote V b e F) -> context w H g e -> context w (F :: H) g e.
    Proof.
      intros is_closed premise [cited assumed]. split; [assumption |].
      intros G [<- | found]; [| auto]. split; [assumption |]. intro b'.
      now rewrite (denote_closed V F 0 g b' b e e) by (easy || apply agree_0).
    Qed.

    Lemma context_gen w H g e v : context w H g e -> context w H (S g) (update V e g v).
    Proof.
      intros [cited assumed]. split; [assumption |].
      intros F found. destruct (assumed F found) as [is_closed at_w].
      split; [now apply closed_weaken |]. intro b.
      rewrite (denote_closed V F 0 g b b _ e); auto using agree_0.
      intros l small. unfold update. destruct (Nat.eqb_spec l g); [lia | reflexivity].
    Qed.

    (** Evidence is sound. If it is guarded, it needs its context only at smaller depths. *)
    Record sound H g p F := {
      plain : forall w e b, context w H g e -> holds w (denote V b e F);
      headed : corecursive c goal -> axiom_headed c p = true ->
        forall w e b, later w H g e -> guards w (denote V b e F);
      productive : corecursive c goal -> guarded c p = true ->
        forall w e b, later w H g e -> holds w (denote V b e F) }.

    Lemma sound_axiom H g i k : relevant (Ax i) -> axiom_at c i = Some k -> sound H g (Ax i) (assumed k).
    Proof.
      intros (T & rests & inside) found.
      assert (used : uses c goal k) by (exists T, i; simpl in inside; auto with datatypes).
      assert (is_closed := proj1 is_derivable i k found).
      split; simpl; intros; rewrite denote_meaning by assumption; auto.
      rewrite found in *. apply axioms_guard; auto. now destruct (inductive k).
    Qed.

    Lemma sound_theorem H g i T :
      relevant (Thm i) -> sees i -> theorem_at c i = Some T -> sound H g (Thm i) (claimed T).
    Proof.
      intros (T' & (j & needed & at_j) & inside) seen found. split; try discriminate.
      intros w e b [cited _]. rewrite denote_meaning by apply (proj2 is_derivable i T found).
      apply (cited i); auto. apply (on_cited c goal j T'); auto. apply inside. now left.
    Qed.

    Lemma sound_app H g p p' F F' :
      sound H g p (Implies F' F) -> sound H g p' F' -> sound H g (App p p') F.
    Proof.
      intros [function guard _] [argument _ _].
      assert (app_guards : corecursive c goal -> axiom_headed c p = true ->
                forall w e b, later w H g e -> guards w (denote V b e F)).
      { intros mu head w e b before. apply (guard mu head w e b before w); [now left | auto]. }
      split; [| exact app_guards |].
      - intros w e b here. apply (function w e b here w); [now left | now apply argument].
      - intros mu head w e b before. now apply guards_holds, app_guards.
    Qed.

    Lemma sound_abs H g p F F' :
      closed 0 g F' = true -> sound (F' :: H) g p F -> sound H g (Abs F' p) (Implies F' F).
    Proof.
      intros is_closed [body _ guarded_body]. split; simpl; try discriminate.
      - eauto using context_assume, context_descends.
      - intros mu guard w e b before v within premise. apply guarded_body; auto.
        intros u small. apply (context_assume u H g e F' b); eauto using smaller_up_to.
        apply (holds_descends _ u v); [now right | assumption].
    Qed.

    Lemma sound_gen H g p F :
      sound H (S g) p F -> sound H g (Gen p) (Forall (replace (generalise g) 0 F)).
    Proof.
      intros [body head guard]. unfold later in *.
      split; simpl; unfold later; intros; rewrite denote_generalise; auto using context_gen.
    Qed.

    Lemma sound_inst H g p F t : closed_term 0 g t = true ->
      sound H g p (Forall F) -> sound H g (Inst t p) (replace (instantiate t) 0 F).
    Proof.
      intros is_closed [body head guard]. simpl in *.
      split; simpl; intros; rewrite (denote_inst V t g) by assumption; auto.
    Qed.

    Lemma sound_mu H g p F : relevant (Mu F p) -> closed 0 g F = true -> guarded c p = true ->
      sound (F :: H) g p F -> sound H g (Mu F p) F.
    Proof.
      intros (T & rests & inside) is_closed guard [_ _ body]. split; try discriminate.
      assert (mu : corecursive c goal).
      { exists T. split; [assumption |]. right. exists F, p. apply inside. now left. }
      intros w e b. induction w as [w IH] using (well_founded_ind (smaller_wf D)).
      intro here. apply body; auto. intros u small.
      assert (there : context u H g e) by (apply (context_descends u w); [now right | assumption]).
      apply (context_assume u H g e F b); auto.
    Qed.

    Lemma typed_sound H g p F : typed c sees H g p F -> relevant p -> sound H g p F.
    Proof.
      induction 1 as [| | H g i F found | | | | |]; intro is_relevant;
        assert (part := fun e => relevant_part _ e is_relevant); simpl in part.
      - now apply sound_axiom.
      - now apply sound_theorem.
      - split; try discriminate. intros w e b [_ assumed]. apply assumed, (nth_error_In _ _ found).
      - eapply sound_app; auto with datatypes.
      - apply sound_abs; auto with datatypes.
      - apply sound_gen; auto with datatypes.
      - apply sound_inst; auto with datatypes.
      - apply sound_mu; auto with datatypes.
    Qed.
  End Evidence.

  (** A theorem in a group cites others at smaller depths, and any other cites earlier ones. *)
  Theorem theorems_hold w : forall i T, depends c goal i -> theorem_at c i = Some T ->
    holds w (meaning V (claimed T)).
  Proof.
    induction w as [w at_smaller] using (well_founded_ind (smaller_wf D)).
    induction i as [i at_earlier] using lt_wf_ind. intros T needed found.
    destruct (proj2 is_derivable i T found) as (_ & typed_or_not & guard).
    assert (rests : rests_on c goal T) by now exists i.
    destruct typed_or_not as [is_typed | is_by_cases]; [| now destruct (no_cases T)].
    destruct (typed_sound _ _ _ _ _ is_typed) as [alone _ grouped].
    { exists T. auto with datatypes. }
    assert (cases : place T = Alone \/ place T <> Alone) by (destruct (place T); auto; now right).
    destruct cases as [is_alone | in_group].
    - apply alone. split; [| easy]. intros j T' [earlier | [absurd _]]; [eauto | contradiction].
    - apply grouped; auto.
      + exists T. auto.
      + intros u small. split; [eauto | easy].
  Qed.
End Soundness.
