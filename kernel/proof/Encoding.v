(** The model behind the audit of first-order proofs, which [docs/audit.md] describes. Every
    first-order structure gives one of the kernel's, in which first-order formulas mean the same and
    the added laws are true. Unlike the rest, this file uses the axiom of choice. *)

From Coq Require Import Arith List ClassicalEpsilon.
From Corec Require Import Spec.
From Corec Require Models.
Import ListNotations.

(** [k] is a set of variables. [rigid k t]: none of them is the head of [t], or is applied within it. *)
Fixpoint rigid (k : nat -> bool) t :=
  match t with
  | Const _ => true | Bound i => negb (k i) | Eigen _ => false
  | Apply t u => rigid k t && match u with Bound _ => true | _ => rigid k u end
  end%bool.
Definition under (k : nat -> bool) i := match i with 0 => true | S i => k i end.
(** No variable of [k] is applied, and no variable that [F] itself binds. *)
Fixpoint never_applies k F :=
  match F with
  | Atom t => rigid k t | Implies F G => never_applies k F && never_applies k G
  | Forall F => never_applies (under k) F
  end%bool.
Definition first_order := never_applies (fun _ => true).

Section Encoding.
  (** A first-order structure. [False] and [Equal] are two of its relations. *)
  Variables (M : Type) (some : M) (function : nat -> list M -> M) (relation : nat -> list M -> Prop).

  (** ** What a first-order formula means in it *)
  Definition extend (m : M) b i := match i with 0 => m | S i => b i end.
  Fixpoint element b t arguments :=
    match t with
    | Const name => function name arguments | Bound i => b i | Eigen _ => some
    | Apply t u => element b t (element b u [] :: arguments)
    end.
  Fixpoint truth b t arguments :=
    match t with
    | Const name => relation name arguments | Apply t u => truth b t (element b u [] :: arguments)
    | _ => False
    end.
  Fixpoint satisfies b F :=
    match F with
    | Atom t => truth b t [] | Implies F G => satisfies b F -> satisfies b G
    | Forall F => forall m, satisfies (extend m b) F
    end.

  (** ** The kernel's structure. A value is a function and a relation, of any number of arguments. *)
  Record lifted := { gives : list M -> M; says : list M -> Prop }.
  Definition own (v : lifted) := gives v [].
  Definition apply f x := {| gives xs := gives f (own x :: xs); says xs := says f (own x :: xs) |}.
  Definition V := {| value := lifted; constant n := Build_lifted (function n) (relation n); applied := apply |}.
  Definition X : set V := fun v => says v [].
  Definition lift (g : list M -> M) := {| gives := g; says _ := False |}.
  Definition is_true b e F := true_in V X (denote V b e F).

  Lemma rigid_means_the_same b b' e t : (forall i, own (b i) = b' i) -> rigid (fun _ => true) t = true ->
    forall xs, gives (evaluate V b e t) xs = element b' t xs /\ (says (evaluate V b e t) xs <-> truth b' t xs).
  Proof.
    intros agree. induction t as [| | | t IHt u IHu]; simpl; try easy.
    intros [head argument]%Bool.andb_true_iff xs.
    replace (own (evaluate V b e u)) with (element b' u []); [now apply IHt|].
    symmetry. destruct u; try apply agree; now apply IHu.
  Qed.

  Lemma never_applies_ext F : forall k k', (forall i, k i = k' i) -> never_applies k F = never_applies k' F.
  Proof.
    induction F as [t | F IHF G IHG | F IHF]; simpl; intros k k' same.
    - induction t as [| | | t IHt u IHu]; simpl; rewrite ?same, ?IHt, ?IHu; reflexivity.
    - now rewrite (IHF k k'), (IHG k k').
    - apply IHF. now intros [|i]; simpl.
  Qed.

  Theorem first_order_formulas_mean_the_same F : forall b b' e, (forall i, own (b i) = b' i) ->
    first_order F = true -> is_true b e F <-> satisfies b' F.
  Proof.
    unfold is_true, first_order. induction F as [t | F IHF G IHG | F IHF]; simpl; intros b b' e agree plain.
    - now apply rigid_means_the_same.
    - apply Bool.andb_true_iff in plain as [left right]. now rewrite (IHF b b'), (IHG b b').
    - rewrite (never_applies_ext F _ (fun _ => true)) in plain by now intros [|i].
      split; intros all x.
      + apply (IHF (push V (lift (fun _ => x)) b) _ e); auto. now intros [|i]; simpl.
      + apply (IHF _ (extend (own x) b')); auto. now intros [|i]; simpl.
  Qed.

  (** ** The added laws *)
  Definition apply_all := fold_left apply.
  Lemma gives_all xs : forall f ms, gives (apply_all xs f) ms = gives f (map own xs ++ ms).
  Proof. induction xs as [|x xs IH]; intros; simpl; now rewrite ?IH. Qed.

  (** [Equal] compares what values own, so this is congruence for a function that is a variable. *)
  Theorem every_function_respects_equality f xs ys :
    map own xs = map own ys -> own (apply_all xs f) = own (apply_all ys f).
  Proof. intros same. unfold own at 1 2. now rewrite !gives_all, same. Qed.

  Theorem every_function_is_a_value g xs : own (apply_all xs (lift g)) = g (map own xs).
  Proof. unfold own at 1. now rewrite gives_all, app_nil_r. Qed.

  Definition alike (k : nat -> bool) (b b' : nat -> lifted) :=
    forall i, if k i then own (b i) = own (b' i) else b i = b' i.

  Lemma rigid_sees_only_elements k b b' e t :
    alike k b b' -> rigid k t = true -> evaluate V b e t = evaluate V b' e t.
  Proof.
    intros same. induction t as [| i | | t IHt u IHu]; simpl; try easy.
    - specialize (same i). now destruct (k i).
    - intros [head argument]%Bool.andb_true_iff. unfold apply. rewrite IHt by easy.
      replace (own (evaluate V b e u)) with (own (evaluate V b' e u)); [easy|].
      destruct u as [| i | |]; try now rewrite IHu.
      specialize (same i). simpl. destruct (k i); congruence.
  Qed.

  Theorem only_elements_matter F : forall k b b' e,
    alike k b b' -> never_applies k F = true -> is_true b e F <-> is_true b' e F.
  Proof.
    unfold is_true. induction F as [t | F IHF G IHG | F IHF]; simpl; intros k b b' e same plain.
    - now rewrite (rigid_sees_only_elements k b b').
    - apply Bool.andb_true_iff in plain as [left right]. now rewrite (IHF k b b'), (IHG k b b').
    - assert (inner : forall v, alike (under k) (push V v b) (push V v b')).
      { intros v [|i]; [easy | apply same]. }
      split; intros all v; apply (IHF _ _ _ e (inner v) plain), all.
  Qed.

  Definition push_all (xs : list lifted) b := fold_right (push V) b xs.
  Definition of_element m := lift (fun _ => m).

  Lemma alike_push_all xs b : forall ys, map own xs = map own ys ->
    alike (fun i => i <? length xs) (push_all xs b) (push_all ys b).
  Proof.
    induction xs as [|x xs IH]; intros [|y ys] same; try easy.
    injection same as first rest. intros [|i]; [easy | apply (IH ys rest i)].
  Qed.

  (** The axiom of choice, for [k] Skolem functions of [n] arguments. [F] has the [y]s and the [x]s as its
      first variables and never applies them. It may apply those of [b], which are earlier Skolem functions. *)
  Theorem choice_is_true F k n b e : never_applies (fun i => i <? k + n) F = true ->
    exists fs, length fs = k /\ forall xs ys, length xs = n -> length ys = k ->
      is_true (push_all (ys ++ xs) b) e F -> is_true (push_all (map (apply_all xs) fs ++ xs) b) e F.
  Proof.
    intros plain.
    pose (good xs ys := length ys = k /\ is_true (push_all (map of_element (ys ++ xs)) b) e F).
    pose (chosen xs := epsilon (inhabits []) (good xs)).
    exists (map (fun i => lift (fun xs => nth i (chosen xs) some)) (seq 0 k)).
    split; [now rewrite map_length, seq_length|]. intros xs ys arity count holds.
    assert (by_elements : forall zs, length zs = k ->
      is_true (push_all (zs ++ xs) b) e F <-> good (map own xs) (map own zs)).
    { intros zs size. unfold good. rewrite map_length, <- map_app.
      rewrite (only_elements_matter F (fun i => i <? length (zs ++ xs)) _ (push_all (map of_element (map own (zs ++ xs))) b) e); [easy | |].
      - apply alike_push_all. now rewrite !map_map.
      - now rewrite app_length, size, arity. }
    assert (found : good (map own xs) (chosen (map own xs))).
    { apply epsilon_spec. exists (map own ys). now apply by_elements. }
    apply by_elements; [now rewrite !map_length, seq_length|].
    replace (map own (map _ _)) with (chosen (map own xs)); [easy|].
    rewrite !map_map. erewrite (map_ext _ _ (fun i => every_function_is_a_value _ xs)).
    destruct found as [size _]. rewrite <- size. generalize (chosen (map own xs)) as ms.
    induction ms as [|m ms IH]; simpl; [easy|]. now rewrite <- seq_shift, map_map, <- IH.
  Qed.

  (** ** The audit's claim. Each axiom used is a formula that the structure satisfies, or a true law. *)
  Theorem the_goal_is_satisfied c i T : derivable c -> theorem_at c i = Some T -> without_cases c i ->
    labelled c i T IsInductive -> first_order (claimed T) = true ->
    (forall k, uses c i k ->
      first_order (assumed k) = true /\ satisfies (fun n => function n []) (assumed k) \/
      true_in V X (meaning V (assumed k))) ->
    satisfies (fun n => function n []) (claimed T).
  Proof.
    intros is_derivable found no_cases label plain axioms.
    apply (first_order_formulas_mean_the_same _ (constant V) _ (constant V)); try easy.
    apply (Models.in_ordinary_logic c i T is_derivable found no_cases label). intros k used.
    destruct (axioms k used) as [[own_plain holds] | law]; [|easy].
    now apply (first_order_formulas_mean_the_same _ (constant V) (fun n => function n []) (constant V)).
  Qed.
End Encoding.
