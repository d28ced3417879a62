(** The helpers of [Cases.v] lose no instance. Terms are finite, so this is about Herbrand's structure. *)

From Coq Require Import Arith Bool FunctionalExtensionality Lia List.
From Corec Require Import Spec Substitution Cases Correctness.
Import ListNotations.

Notation ground_of := (evaluate herbrand).
Notation sense := (denote herbrand).

Lemma unbound_spec t b b' e : unbound t = true -> ground_of b e t = ground_of b' e t.
Proof. induction t; simpl; intro; succeeded; f_equal; auto. Qed.

Definition all_unbound (s : substitution) := forallb (fun binding => unbound (snd binding)) s = true.
Definition after_assigning s e l := ground_of Name e (value_in s l).

Lemma evaluate_assign s b e t : all_unbound s ->
  ground_of b e (replace_term (assign s) t) = ground_of b (after_assigning s e) t.
Proof.
  intro each. induction t as [| | l |]; simpl; try congruence. apply unbound_spec.
  unfold all_unbound in each. induction s as [| [k t] s IH]; simpl in *; succeeded; [| destruct (l =? k)]; auto.
Qed.

Lemma denote_substitute s e F b : all_unbound s -> sense b e (substitute s F) = sense b (after_assigning s e) F.
Proof.
  intro each. unfold substitute. generalize 0. revert b.
  induction F; simpl; intros b d; f_equal; auto using evaluate_assign. extensionality v. auto.
Qed.

(** Each binding is an equation that the values [e] satisfy. *)
Definition satisfies e (binding : nat * term) :=
  all_unbound [binding] /\ after_assigning [binding] e = e.

Lemma solve_changes_nothing b e bindings : List.Forall (satisfies e) bindings ->
  forall F, sense b e (solve bindings F) = sense b e F.
Proof.
  induction 1 as [| binding later [each same] _ IH]; intro F; simpl; [reflexivity |].
  now rewrite IH, denote_substitute, same.
Qed.

Fixpoint size a := match a with Name _ => 1 | Pair a b => size a + size b + 1 end.

Lemma occurs_smaller b e l t : In l (term_variables t) -> t = Eigen l \/ size (e l) < size (ground_of b e t).
Proof.
  induction t as [| | | t IHt u IHu]; simpl; [easy | easy | intros [-> | []]; auto |].
  rewrite in_app_iff. intros [inside | inside]; right.
  - destruct (IHt inside) as [-> |]; simpl; lia.
  - destruct (IHu inside) as [-> |]; simpl; lia.
Qed.

Definition equalises b e (pair : term * term) := ground_of b e (fst pair) = ground_of b e (snd pair).

Theorem unify_complete b e fuel : forall pairs result, unify fuel pairs = Some result ->
  List.Forall (equalises b e) pairs -> exists bindings, result = Some bindings /\ List.Forall (satisfies e) bindings.
Proof.
  induction fuel as [| fuel IH]; intros [| [t u] pairs] result found equal; cbn [unify] in found;
    try discriminate; try (injection found as <-; now exists []).
  inversion equal as [| ? ? same rest]; subst. unfold equalises in same. simpl in same.
  destruct (term_eq t u) as [| different]; [eauto |].
  assert (bind : forall l v, v <> Eigen l -> e l = ground_of b e v ->
    (let put := replace_term (assign [(l, v)]) in
     if member l (term_variables v) then Some None
     else if unbound v
     then option_map (option_map (cons (l, v))) (unify fuel (map (fun p => (put (fst p), put (snd p))) pairs))
     else None) = Some result -> exists bindings, result = Some bindings /\ List.Forall (satisfies e) bindings).
  { clear found. intros l v other value found. cbv zeta in found.
    destruct (member l (term_variables v)) eqn:occurs.
    { apply member_spec, (occurs_smaller b e) in occurs as [| small]; [contradiction |].
      rewrite value in small. lia. }
    destruct (unbound v) eqn:is_unbound; [| discriminate].
    assert (each : all_unbound [(l, v)]) by (unfold all_unbound; simpl; now rewrite is_unbound).
    assert (unchanged : after_assigning [(l, v)] e = e).
    { extensionality k. unfold after_assigning. simpl. destruct (Nat.eqb_spec k l) as [-> |]; [| reflexivity].
      rewrite value. now apply unbound_spec. }
    destruct (unify fuel _) as [later |] eqn:unified; [injection found as <- | discriminate].
    destruct (IH _ _ unified) as (bindings & -> & all).
    - apply Forall_map. revert rest. apply Forall_impl. intros pair. unfold equalises. cbn [fst snd].
      now rewrite !evaluate_assign, unchanged.
    - exists ((l, v) :: bindings). now repeat constructor. }
  destruct t as [| | l |], u as [| | k |]; try discriminate;
    try (eapply (bind l); [| exact same | exact found]; congruence);
    try (eapply (bind k); [| exact (eq_sym same) | exact found]; congruence);
    simpl in same; [congruence |].
  injection same as functions arguments. apply (IH _ _ found). now repeat constructor.
Qed.

(** ** Opening *)

Lemma agree_update n (e : nat -> ground) v : agree herbrand n e (update herbrand e n v).
Proof. intros l small. unfold update. destruct (Nat.eqb_spec l n); [lia | reflexivity]. Qed.

Lemma denote_opened_any n b e G : sense b e (opened n G) = sense (push herbrand (e n) (fun i => b (S i))) e G.
Proof. apply (denote_inst herbrand (Eigen n) (S n)), Nat.ltb_lt. lia. Qed.

Lemma denote_opened n b b' e v G : closed 1 n G = true ->
  sense b' (update herbrand e n v) (opened n G) = sense (push herbrand v b) e G.
Proof.
  intro is_closed. rewrite denote_opened_any. symmetry.
  apply (denote_closed herbrand G 1 n); auto using agree_update.
  intros [| i] small; [| lia]. unfold update. simpl. now rewrite Nat.eqb_refl.
Qed.

Lemma open_conditional_spec (X : set herbrand) b fuel : forall n F m, open_conditional fuel n F = Some m ->
  closed 0 (next m) (Implies (Atom (atom m)) (consequence m)) = true /\
  ((forall e, X (ground_of b e (atom m)) -> true_in herbrand X (sense b e (consequence m))) ->
   forall e, true_in herbrand X (sense b e F)).
Proof.
  induction fuel as [| fuel IH]; intros n F m found; cbn [open_conditional] in found;
    destruct F as [| [A | |] M | G]; try discriminate.
  1-2: destruct (_ && _) eqn:tests; [injection found as <- | discriminate];
    now apply andb_prop in tests as [is_closed _].
  destruct (closed 0 n (Forall G)) eqn:is_closed; [| discriminate].
  destruct (IH _ _ _ found) as [closed_parts each]. split; [assumption |].
  intros instances e v. rewrite <- (denote_opened n b b) by assumption. auto.
Qed.

Lemma open_clause_spec X b a fuel : forall n F K e, open_clause fuel n F = Some K ->
  gives herbrand X (sense b e F) a -> exists e', agree herbrand n e e' /\ a = ground_of b e' (head K) /\
  forall B, In B (premises K) -> met herbrand X (sense b e' B).
Proof.
  induction fuel as [| fuel IH]; intros n F K e found given; cbn [open_clause] in found;
    destruct F as [H | B G | G]; try discriminate.
  1-2: injection found as <-; now exists e.
  - succeeded. destruct given as [premise rest].
    edestruct IH as (e' & same & head & others); [eassumption .. |].
    exists e'. repeat split; [assumption .. |]. intros B' [<- | other]; [| auto].
    now rewrite <- (denote_closed herbrand B 0 n b b e e').
  - destruct (closed 0 n (Forall G)) eqn:is_closed; [| discriminate]. destruct given as [v given].
    rewrite <- (denote_opened n b b) in given by assumption.
    destruct (IH _ _ _ _ found given) as (e' & same & rest). exists e'. split; [| assumption].
    intros l small. rewrite <- same by lia. now apply agree_update.
Qed.

Definition valid X F := forall b e, true_in herbrand X (sense b e F).

Lemma open_with_valid X ls : forall F G, open_with ls F = Some G -> valid X F -> valid X G.
Proof.
  induction ls as [| l ls IH]; simpl; intros F G found is_valid; succeeded; [assumption |].
  apply (IH _ _ found). intros b e. rewrite denote_opened_any. apply is_valid.
Qed.

Lemma all_say_valid X Fs : forall wanted, all_say Fs wanted = true ->
  List.Forall (valid X) Fs -> List.Forall (valid X) wanted.
Proof.
  induction Fs as [| F Fs IH]; intros [| W wanted] said each; try discriminate; constructor;
    inversion each; subst; apply andb_prop in said as [first rest]; [| auto].
  unfold says in first. destruct (open_with _ F) as [G |] eqn:found; [| discriminate].
  destruct (formula_eq G W) as [<- |]; [eauto using open_with_valid | discriminate].
Qed.
