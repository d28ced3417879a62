(** What closedness, Inst and Gen mean for the denotation of a formula. *)

From Coq Require Import Arith Bool FunctionalExtensionality Lia.
From Corec Require Import Spec.

Section Substitution.
  Variable V : structure.

  Definition update (f : nat -> value V) i v j := if j =? i then v else f j.
  Definition agree n (f f' : nat -> value V) := forall i, i < n -> f i = f' i.

  Lemma agree_0 f f' : agree 0 f f'.
  Proof. intros i small. lia. Qed.

  Lemma evaluate_closed t d g b b' e e' : closed_term d g t = true ->
    agree d b b' -> agree g e e' -> evaluate V b e t = evaluate V b' e' t.
  Proof.
    intros is_closed same_b same_e. induction t; simpl in *.
    - reflexivity.
    - now apply same_b, Nat.ltb_lt.
    - now apply same_e, Nat.ltb_lt.
    - apply andb_prop in is_closed as [left right]. f_equal; auto.
  Qed.

  Lemma denote_closed F : forall d g b b' e e', closed d g F = true ->
    agree d b b' -> agree g e e' -> denote V b e F = denote V b' e' F.
  Proof.
    induction F as [t | F IHF G IHG | F IH]; simpl; intros d g b b' e e' is_closed same_b same_e.
    - f_equal. eauto using evaluate_closed.
    - apply andb_prop in is_closed as [left right]. f_equal; eauto.
    - f_equal. extensionality v. apply (IH (S d) g); auto.
      intros [|i] small; simpl; [reflexivity | apply same_b; lia].
  Qed.

  Lemma denote_meaning F b e : closed 0 0 F = true -> denote V b e F = meaning V F.
  Proof. intro. apply (denote_closed F 0 0); auto using agree_0. Qed.

  Lemma denote_instantiate t g e F : closed_term 0 g t = true -> forall d b,
    denote V b e (replace (instantiate t) d F) = denote V (update b d (evaluate V b e t)) e F.
  Proof.
    intro is_closed. induction F as [x | F IHF G IHG | F IH]; simpl; intros d b; f_equal; auto.
    - induction x as [| i | |]; simpl; try congruence. unfold update. now destruct (i =? d).
    - extensionality v. rewrite IH. f_equal. extensionality i.
      rewrite (evaluate_closed t 0 g _ b e e); auto using agree_0; [now destruct i | easy].
  Qed.

  Lemma denote_generalise g e F : forall d b,
    denote V b e (replace (generalise g) d F) = denote V b (update e g (b d)) F.
  Proof.
    induction F as [x | F IHF G IHG | F IH]; simpl; intros d b; f_equal; auto.
    - induction x as [| | l |]; simpl; try congruence. unfold update. now destruct (l =? g).
    - extensionality v. now rewrite IH.
  Qed.

  (** The form in which rule Inst needs it. *)
  Lemma denote_inst t g b e F : closed_term 0 g t = true ->
    denote V b e (replace (instantiate t) 0 F)
    = denote V (push V (evaluate V b e t) (fun i => b (S i))) e F.
  Proof.
    intro is_closed. rewrite (denote_instantiate t g) by assumption.
    f_equal. extensionality i. now destruct i.
  Qed.
End Substitution.

Lemma closed_term_weaken t d g : closed_term d g t = true -> closed_term d (S g) t = true.
Proof.
  induction t; simpl; auto.
  - rewrite !Nat.ltb_lt. lia.
  - rewrite !andb_true_iff. tauto.
Qed.

Lemma closed_weaken F : forall d g, closed d g F = true -> closed d (S g) F = true.
Proof.
  induction F; simpl; auto using closed_term_weaken.
  intros d g. rewrite !andb_true_iff. intros [left right]. auto.
Qed.
