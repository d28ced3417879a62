(** Cases and the five rules other than Mu are true in the greatest model. So what is refuted is not in it. *)

From Coq Require Import Arith Bool Lia List.
From Corec Require Import Spec Substitution Cases Checker Correctness Models Unification.
Import ListNotations.

Lemma map_option_each {A B} (f : A -> option B) xs : forall ys, map_option f xs = Some ys ->
  (forall x, In x xs -> exists y, In y ys /\ f x = Some y) /\
  (forall y, In y ys -> exists x, In x xs /\ f x = Some y).
Proof.
  induction xs as [| x xs IH]; simpl; intros ys found; succeeded; [easy |].
  destruct (IH _ eq_refl) as [forth back]. simpl. split; intros z [<- | later]; eauto.
  - destruct (forth z later) as (y & ? & ?). eauto.
  - destruct (back z later) as (y & ? & ?). eauto.
Qed.

Lemma kept_met X B : forall b e, kept B = true -> met herbrand X (sense b e B) -> true_in herbrand X (sense b e B).
Proof. induction B; simpl; easy || auto. Qed.

Lemma implications X b e M Bs : true_in herbrand X (sense b e (fold_right Implies M Bs)) ->
  (forall B, In B Bs -> true_in herbrand X (sense b e B)) -> true_in herbrand X (sense b e M).
Proof. induction Bs; simpl; auto. Qed.

Section Model.
  Variable c : certificate.
  Definition own k := In k (axioms c).
  Notation G := (greatest herbrand own).

  (** What a theorem by Cases says of one atom. *)
  Definition obeys m a := forall b e, a = ground_of b e (atom m) -> true_in herbrand G (sense b e (consequence m)).

  Lemma hypotheses_hold group (Y : set herbrand) : (forall a m, Y a -> In m group -> obeys m a) ->
    forall fuel n B Is, induction_hypotheses group fuel n B = Some Is ->
    forall I b e, In I Is -> met herbrand Y (sense b e B) -> true_in herbrand G (sense b e I).
  Proof.
    intro assumed. induction fuel as [| fuel IH]; intros n B Is found I b e listed premise;
      cbn [induction_hypotheses] in found; destruct B as [t | | B]; try discriminate.
    3: { destruct (closed 0 n (Forall B)) eqn:is_closed; succeeded.
         apply in_map_iff in listed as (I' & <- & listed). intro v. rewrite denote_generalise.
         eapply IH; [eassumption .. |]. rewrite (denote_opened n b) by assumption. apply premise. }
    all: injection found as <-; apply in_flat_map in listed as (m & in_group & listed);
      unfold hypothesis_from in listed; set (s := guess _ _) in listed; clearbody s;
      destruct (forallb _ _) eqn:each; [| easy]; destruct (term_eq _ _) as [<- |]; [| easy];
      destruct listed as [<- | []]; rewrite denote_substitute by assumption;
      apply (assumed _ m premise in_group); now apply evaluate_assign.
  Qed.

  Lemma case_holds fuel group m k wanted (Y : set herbrand) a :
    closed 0 (next m) (Implies (Atom (atom m)) (consequence m)) = true -> closed 0 0 (assumed k) = true ->
    case_of fuel group m k = Some wanted -> (forall W, In W wanted -> valid G W) ->
    (forall a, Y a -> G a) -> (forall a m, Y a -> In m group -> obeys m a) ->
    gives herbrand (if inductive k then Y else G) (meaning herbrand (assumed k)) a -> obeys m a.
  Proof.
    intros is_closed closed_axiom found cases within assumed given b e0 instance.
    apply andb_prop in is_closed as [closed_atom closed_consequence]. unfold case_of in found.
    destruct (open_clause _ _ _) as [K |] eqn:opened; [| discriminate].
    destruct (unify _ _) as [unifier |] eqn:unified; [| discriminate].
    rewrite <- (denote_meaning herbrand _ b e0) in given by assumption.
    destruct (open_clause_spec _ _ _ _ _ _ _ _ opened given) as (e & same & is_head & are_met).
    destruct (unify_complete b e _ _ _ unified) as (bindings & -> & satisfied).
    { repeat constructor. unfold equalises. simpl. rewrite <- is_head, instance.
      now apply (evaluate_closed herbrand _ 0 (next m)). }
    assert (unchanged := solve_changes_nothing b e _ satisfied).
    destruct (if inductive k then map_option _ _ else _) as [Is |] eqn:hypotheses; [| discriminate].
    injection found as <-.
    rewrite (denote_closed herbrand _ 0 (next m) b b e0 e), <- unchanged by easy.
    apply (implications _ _ _ _ _ (cases _ (or_introl eq_refl) b e)). intro B. rewrite in_app_iff, in_concat.
    intros [premise | (some & listed & hypothesis)].
    - apply in_map_iff in premise as (B' & <- & premise). apply filter_In in premise as [premise is_kept].
      rewrite unchanged. apply kept_met; [assumption |]. apply are_met in premise.
      destruct (inductive k); [now apply (met_monotone herbrand Y) | assumption].
    - destruct (inductive k); [| now injection hypotheses as <-].
      apply (map_option_each _ _ _ hypotheses) in listed as (B1 & premise & found).
      apply in_map_iff in premise as (B' & <- & premise). apply filter_In in premise as [premise _].
      apply (hypotheses_hold group Y assumed _ _ _ _ found); [assumption |]. rewrite unchanged. auto.
  Qed.

  Hypothesis is_derivable : derivable c.

  Lemma closed_axiom k : own k -> closed 0 0 (assumed k) = true.
  Proof. intro listed. apply In_nth_error in listed as [i found]. apply (proj1 is_derivable i k found). Qed.

  (** Induction on the inner fixed point. *)
  Theorem cases_are_sound fuel group (proved : conditional -> Prop) :
    (forall m, In m group -> proved m) ->
    (forall m, proved m -> closed 0 (next m) (Implies (Atom (atom m)) (consequence m)) = true /\
       exists Fs, are_the_cases fuel group (axioms c) m Fs = true /\ List.Forall (valid G) Fs) ->
    forall a, G a -> forall m, proved m -> obeys m a.
  Proof.
    intros in_group each a holds. set (Y := fun a => G a /\ forall m, proved m -> obeys m a).
    enough (all : Y a) by apply all. apply (greatest_unfold _ _ a holds). intros k b listed given.
    assert (within : forall a, Y a -> G a) by now intros ? []. split.
    { apply (greatest_closed _ _ k); [assumption |].
      destruct (inductive k); [now apply (gives_monotone herbrand Y) | assumption]. }
    intros m is_proved. destruct (each m is_proved) as (is_closed & Fs & said & are_valid).
    unfold are_the_cases in said. destruct (map_option _ _) as [wanted |] eqn:found; [| discriminate].
    destruct (proj1 (map_option_each _ _ _ found) k listed) as (own_case & among & is_case).
    apply (case_holds fuel group m k own_case Y); auto using closed_axiom.
    - intros W is_wanted. apply (proj1 (Forall_forall _ _) (all_say_valid _ _ _ said are_valid)), in_concat. eauto.
    - intros a' m' [_ obeyed] member. auto.
  Qed.

  Lemma axiom_is_true k : own k -> valid G (assumed k).
  Proof.
    intros listed b e. rewrite denote_meaning by now apply closed_axiom.
    assert (is_met : forall s, true_in herbrand G s -> met herbrand G s) by (induction s; simpl; auto).
    generalize (fun a => greatest_closed herbrand own k a listed).
    induction (meaning herbrand (assumed k)); simpl; eauto.
  Qed.

  Lemma typed_is_true sees H g p F : typed c sees H g p F ->
    (forall F e, ~ In (Mu F e) (parts p)) ->
    (forall j T, sees j -> In (Thm j) (parts p) -> theorem_at c j = Some T -> valid G (claimed T)) ->
    forall e, (forall F, In F H -> closed 0 g F = true /\ forall b, true_in herbrand G (sense b e F)) ->
    forall b, true_in herbrand G (sense b e F).
  Proof.
    induction 1 as [H g i k found | | H g i F found | H g p p' F F' _ IH _ IH' | H g p F F' is_closed _ IH
      | H g p F _ IH | H g p F t is_closed _ IH | H g p F]; simpl; intros no_mu cited e context b.
    - apply axiom_is_true, (nth_error_In _ _ found).
    - eapply cited; eauto.
    - apply context, (nth_error_In _ _ found).
    - setoid_rewrite in_app_iff in no_mu. setoid_rewrite in_app_iff in cited.
      apply IH; [| | | apply IH']; eauto; intros ? ? ?; eapply no_mu; eauto.
    - intro premise. apply IH; [intros ? ? ?; eapply no_mu; eauto | eauto |].
      intros B [<- | older]; [| auto]. split; [assumption |]. intro b'.
      now rewrite (denote_closed herbrand F' 0 g b' b e e) by (easy || apply agree_0).
    - intro v. rewrite denote_generalise. apply IH; [intros ? ? ?; eapply no_mu; eauto | eauto |].
      intros B older. destruct (context B older) as [is_closed holds]. split; [now apply closed_weaken |].
      intro b'. now rewrite <- (denote_closed herbrand B 0 g b' b' e) by (easy || apply agree_update).
    - rewrite (denote_inst herbrand t g) by assumption.
      apply IH; [intros ? ? ?; eapply no_mu; eauto | eauto | assumption].
    - destruct (no_mu F p). now left.
  Qed.

  Lemma depends_on i j k : depends c i j -> depends c j k -> depends c i k.
  Proof. intro first. induction 1; eauto using depends. Qed.

  Variable fuel : nat.
  Hypothesis have_cases : forall i T, theorem_at c i = Some T -> has_its_cases c fuel i = true.

  Lemma by_cases_is_true i T : theorem_at c i = Some T -> by_cases T ->
    (forall j T, j < i -> theorem_at c j = Some T -> ~ corecursive c j -> valid G (claimed T)) ->
    valid G (claimed T).
  Proof.
    intros found (members & cases & is_cases) earlier. assert (right := have_cases i T found).
    unfold has_its_cases in right. rewrite found in right. cbn [option_map] in right. rewrite is_cases in right.
    destruct (map_option _ members) as [group |] eqn:grouped; [| discriminate]. rewrite forallb_forall in right.
    assert (opens := right i (or_introl eq_refl)). unfold follows in opens.
    destruct (conditional_at c fuel i) as [m |] eqn:own_form; [| now destruct (option_map _ _) as [[] |]].
    assert (form := own_form). unfold conditional_at in form. rewrite found in form.
    intro b. apply (open_conditional_spec G b _ _ _ _ form). intros e holds. clear opens form.
    set (proved := fun m => exists j, In j (i :: members) /\ conditional_at c fuel j = Some m).
    refine (cases_are_sound fuel group proved _ _ _ holds m _ b e eq_refl); [| | exists i; simpl; auto].
    - intros m' member. apply (map_option_each _ _ _ grouped) in member as (j & ? & ?). exists j. simpl. auto.
    - intros m' (j & member & form). apply right in member. unfold follows in member. rewrite form in member.
      split; [unfold conditional_at in form; succeeded; apply (open_conditional_spec G b _ _ _ _ form) |].
      destruct (option_map proof _) as [[| | | | | | | | ? its_cases] |]; try discriminate.
      apply andb_prop in member as [are_earlier said]. rewrite forallb_forall in are_earlier.
      destruct (map_option _ its_cases) as [Ts |] eqn:cited; [| discriminate].
      exists (map claimed Ts). split; [assumption |]. apply Forall_map, Forall_forall. intros T' listed.
      apply (map_option_each _ _ _ cited) in listed as (k & listed & at_k).
      apply are_earlier, andb_prop in listed as [small no_mu].
      apply (earlier k); [now apply Nat.ltb_lt | assumption | now apply no_mu_sound].
  Qed.

  Theorem theorems_are_true i : forall T, theorem_at c i = Some T -> ~ corecursive c i -> valid G (claimed T).
  Proof.
    induction i as [i IH] using lt_wf_ind. intros T found no_mu.
    assert (rests : rests_on c i T) by (exists i; auto using on_itself).
    destruct (proj2 is_derivable i T found) as (_ & [is_typed | is_by_cases] & _).
    2: { apply (by_cases_is_true i); eauto. }
    intros b e. apply (typed_is_true _ _ _ _ _ is_typed); [| | easy].
    - intros F p part. apply no_mu. exists T. eauto.
    - intros j T' [earlier | [grouped _]] part at_j; [| destruct no_mu; exists T; auto].
      apply (IH j); [assumption .. |]. intros (T'' & (k & needed & at_k) & mu). apply no_mu.
      exists T''. split; [| assumption]. exists k. eauto using depends_on, depends.
  Qed.

  Lemma cannot_give_sound name X F : forall b e, cannot_give name F = true -> ~ gives herbrand X (sense b e F) (Name name).
  Proof.
    induction F as [[other | | |] | B _ F IH | F IH]; simpl; intros b e test; try easy.
    - intros [= ->]. now rewrite Nat.eqb_refl in test.
    - intros [_ given]. now apply (IH b e).
    - intros [v given]. now apply (IH _ e test) in given.
  Qed.

  Lemma refutation_denies a F : forall b e, is_refutation (axioms c) F = true ->
    true_in herbrand G (sense b e F) -> gives herbrand (fun _ => False) (sense b e (denied F)) a -> ~ G a.
  Proof.
    induction F as [| [A | |] _ [[name | | |] | |] _ | F IH]; try discriminate; simpl; intros b e test holds.
    - intros -> premise. rewrite forallb_forall in test.
      apply (greatest_unfold _ _ _ (holds premise) (fun a => a <> Name name)); [| reflexivity].
      intros k a listed given ->. revert given. now apply cannot_give_sound, test.
    - intros [v given]. eauto.
  Qed.
End Model.

Lemma greatest_monotone V (K L : axiom -> Prop) a : (forall k, K k -> L k) -> greatest V K a -> greatest V L a.
Proof.
  intros within (X & found & consistent). exists X. split; [assumption |].
  intros b member Y is_closed. apply (consistent b member). eauto.
Qed.

Definition refutes t c F := exists fuel result i T,
  check fuel t = Some result /\ read t = Some c /\
  In i (refuted t) /\ theorem_at c i = Some T /\ F = denied (claimed T).

Theorem no_instance t c F a : refutes t c F -> instance_of F a -> ~ greatest herbrand (stated t c) a.
Proof.
  intros (fuel & result & i & T & checked & is_read & listed & found & ->) instance holds.
  unfold check in checked. rewrite is_read in checked. destruct (is_well_formed t); [| discriminate].
  destruct (_ && _) eqn:right; [| discriminate]. unfold are_refutations_right in right.
  rewrite !andb_true_iff, !forallb_forall in right. destruct right as (derived & (have_cases & are_refuted) & _).
  apply are_refuted, andb_prop in listed as [no_mu form]. rewrite found in form.
  apply (refutation_denies c a (claimed T) Name Name form); [| assumption |].
  - apply (theorems_are_true c (is_derivable_sound c derived) fuel) with (i := i); auto using no_mu_sound.
    intros j T' at_j. apply have_cases, in_seq. apply is_index in at_j. lia.
  - revert holds. apply greatest_monotone. intros k (j & at_j & _). apply (nth_error_In _ _ at_j).
Qed.

Theorem no_proof t c F : refutes t c F ->
  forall other i T A, derivable other -> theorem_at other i = Some T -> without_cases other i ->
  (forall k, uses other i k -> stated t c k) -> claimed T = Atom A ->
  ~ instance_of F (evaluate herbrand Name Name A).
Proof.
  intros refutation other i T A is_derivable found no_cases within is_atom instance.
  apply (no_instance t c F _ refutation instance).
  assert (holds := horn_goal_in_greatest herbrand (stated t c) other i T is_derivable found no_cases).
  rewrite is_atom in holds. now apply holds.
Qed.
