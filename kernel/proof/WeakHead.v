(** Typed evidence exposes a head, by Tait's method. The guard keeps Mu out of the induction: guarded
    evidence exposes its axiom whatever its hypotheses stand for. *)

From Coq Require Import Arith List.
From Corec Require Import Spec.
Import ListNotations.

Section WeakHead.
  Variable c : certificate.

  Definition halts x xs := exists n, exposes c x xs n.

  (** [run] holds of all arguments for [F] that are reducible themselves. *)
  Fixpoint reducible F (run : list closure -> Prop) :=
    match F with
    | Atom _ => run []
    | Implies F G => forall x, reducible F (halts x) -> reducible G (fun xs => run (x :: xs))
    | Forall F => reducible F run
    end.

  Lemma reducible_weaken F : forall run run' : list closure -> Prop,
    reducible F run -> (forall xs, run xs -> run' xs) -> reducible F run'.
  Proof.
    induction F as [| F _ G IH |]; simpl; [auto | | assumption].
    intros run run' function weaker x argument. apply (IH _ _ (function x argument)). auto.
  Qed.

  Lemma reducible_always F : forall run : list closure -> Prop, (forall xs, run xs) -> reducible F run.
  Proof. induction F; simpl; auto. Qed.

  Lemma reducible_replace f F : forall d run, reducible (replace f d F) run <-> reducible F run.
  Proof.
    induction F as [| F IHF G IHG |]; simpl; intros d run; [tauto | | auto].
    split; intros function x argument; apply (IHG d), function, (IHF d), argument.
  Qed.

  Lemma reducible_fresh F : forall run, reducible F run -> run (fresh F).
  Proof.
    induction F as [| F _ G IH |]; simpl; auto. intros run function.
    apply (IH (fun xs => run (Fresh :: xs))), function, reducible_always.
    intro xs. exists 0. constructor.
  Qed.

  (** The goal takes one move of the machine to the evidence that [known] is about. *)
  Ltac move_to known :=
    apply (reducible_weaken _ _ _ known); intros ? [? ?]; eexists; econstructor; eassumption.

  Lemma headed_halts e : axiom_headed c e = true -> forall s xs, halts (Under s e) xs.
  Proof.
    induction e as [| | | e IH e' _ | | e IH | t e IH | |]; try discriminate; intros head s xs.
    - exists 0. constructor.
    - destruct (IH head s (Under s e' :: xs)) as [n]. exists n. now constructor.
    - destruct (IH head s xs) as [n]. exists n. now constructor.
    - destruct (IH head s xs) as [n]. exists n. now constructor.
  Qed.

  Lemma guarded_reducible sees H g e F : typed c sees H g e F -> guarded c e = true ->
    forall s, reducible F (halts (Under s e)).
  Proof.
    induction 1 as [| | | | H g e F F' _ _ IH | H g e F _ IH | H g e F t _ _ IH |];
      try discriminate; intros guard s.
    1-2: now apply reducible_always, headed_halts.
    - intros x _. move_to (IH guard (x :: s)).
    - apply reducible_replace. move_to (IH guard s).
    - apply reducible_replace. simpl in IH. move_to (IH guard s).
  Qed.

  Definition reducible_theorem i :=
    forall T s, theorem_at c i = Some T -> reducible (claimed T) (halts (Under s (Thm i))).

  Definition reducible_scope (H : list formula) s :=
    forall i F, nth_error H i = Some F -> exists x, nth_error s i = Some x /\ reducible F (halts x).

  Lemma typed_reducible (sees : nat -> Prop) H g e F : (forall j, sees j -> reducible_theorem j) ->
    typed c sees H g e F -> forall s, reducible_scope H s -> reducible F (halts (Under s e)).
  Proof.
    intro cited. induction 1 as [| | H g i F found | H g e e' F F' _ IH _ IH' | H g e F F' _ _ IH
      | H g e F _ IH | H g e F t _ _ IH | H g e F _ guard body _]; intros s scope.
    - apply reducible_always. intro xs. exists 0. constructor.
    - now apply cited.
    - destruct (scope i F found) as (x & bound & known). move_to known.
    - move_to (IH s scope _ (IH' s scope)).
    - intros x argument. assert (extended : reducible_scope (F' :: H) (x :: s)).
      { intros [| i] G; simpl; [intros [= <-]; eauto | apply scope]. }
      move_to (IH _ extended).
    - apply reducible_replace. move_to (IH s scope).
    - apply reducible_replace. simpl in IH. move_to (IH s scope).
    - move_to (guarded_reducible _ _ _ _ _ body guard (Under s (Mu F e) :: s)).
  Qed.

  Theorem head_is_exposed i T : derivable c -> theorem_at c i = Some T -> exists n, takes c i T n.
  Proof.
    intros [_ each]. enough (all : reducible_theorem i).
    { intro found. apply (reducible_fresh _ _ (all T [] found)). }
    clear T. induction i as [i IH] using lt_wf_ind. intros T s found.
    destruct (each i T found) as (_ & typed_or_not & guard).
    enough (body : reducible (claimed T) (halts (Under [] (proof T)))) by move_to body.
    destruct typed_or_not as [is_typed | (members & cases & ->)].
    2: { apply reducible_always. intro xs. exists 0. constructor. }
    destruct (place T).
    2-3: now apply (guarded_reducible _ _ _ _ _ is_typed), guard.
    eapply typed_reducible; [| exact is_typed | now intros []].
    intros j [earlier | [absurd _]]; [auto | contradiction].
  Qed.
End WeakHead.
