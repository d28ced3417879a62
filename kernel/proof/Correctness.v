(** What the checker accepts is derivable, rightly labelled, and within its bounds. *)

From Coq Require Import Arith Bool Lia List.
From Corec Require Import Spec Cases Checker.
Import ListNotations.

(** Takes apart a computation that has succeeded. *)
Ltac succeeded :=
  repeat match goal with
  | found : None = Some _ |- _ => discriminate found
  | found : false = true |- _ => discriminate found
  | found : Some _ = Some _ |- _ => inversion found; subst; clear found
  | found : _ && _ = true |- _ => apply andb_prop in found as [? ?]
  | found : option_map _ ?x = Some _ |- _ => destruct x eqn:?; simpl in found
  | found : match ?x with _ => _ end = Some _ |- _ => destruct x eqn:?; subst
  end.

Lemma map_option_sound {A B} (f : A -> option B) (R : A -> B -> Prop) xs :
  (forall x y, f x = Some y -> R x y) -> forall ys, map_option f xs = Some ys -> Forall2 R xs ys.
Proof. intro each. induction xs; simpl; intros ys found; succeeded; auto. Qed.

Lemma map_option_seq {B} (f : nat -> option B) n : forall start ys i,
  map_option f (seq start n) = Some ys -> i < n ->
  exists y, nth_error ys i = Some y /\ f (start + i) = Some y.
Proof.
  induction n as [| n IH]; simpl; intros start ys i found small; [lia |]. succeeded.
  destruct i; simpl; [rewrite Nat.add_0_r; eauto |]. rewrite <- Nat.add_succ_comm. apply IH; auto; lia.
Qed.

Section Correctness.
  Variable c : certificate.

  Lemma is_joining_spec i : is_joining c i = true <-> joins c i.
  Proof. unfold is_joining, joins. now destruct (option_map _ _) as [[] |]. Qed.

  Lemma is_alone_spec p : negb (is_alone p) = true <-> p <> Alone.
  Proof. now destruct p. Qed.

  Lemma is_visible_sound i p j : is_visible c i p j = true -> visible c i p j.
  Proof.
    unfold is_visible. rewrite orb_true_iff, andb_true_iff, Nat.ltb_lt, is_alone_spec, forallb_forall.
    intros [earlier | [grouped each]]; [now left | right]. split; [assumption |].
    intros k between. apply is_joining_spec, each, in_seq. lia.
  Qed.

  Lemma infer_sound (test : nat -> bool) (sees : nat -> Prop) e : (forall j, test j = true -> sees j) ->
    forall H g F, infer c test H g e = Some F -> typed c sees H g e F.
  Proof. intro. induction e; simpl; intros ? ? ? found; succeeded; econstructor; eauto. Qed.

  Lemma is_index i T : theorem_at c i = Some T -> i < length (theorems c).
  Proof. unfold theorem_at. intro. apply nth_error_Some. congruence. Qed.

  Lemma is_by_cases_spec T : is_by_cases T = true <-> by_cases T.
  Proof.
    unfold is_by_cases, by_cases. split; [destruct (proof T); easy || eauto | now intros (? & ? & ->)].
  Qed.

  Theorem is_derivable_sound : is_derivable c = true -> derivable c.
  Proof.
    unfold is_derivable. rewrite andb_true_iff, !forallb_forall. intros [are_closed are_proved]. split.
    - intros i k found. apply are_closed, (nth_error_In _ _ found).
    - intros i T found. assert (proved : is_proved c i = true).
      { apply are_proved, in_seq. apply is_index in found. lia. }
      unfold is_proved in proved. rewrite found, !andb_true_iff in proved.
      destruct proved as [[is_closed guard] same].
      repeat split; [assumption | | now destruct (place T)].
      destruct (infer _ _ _ _ _) as [F |] eqn:inferred; [left | right; now apply is_by_cases_spec].
      destruct (formula_eq F (claimed T)) as [-> |]; [| discriminate].
      eauto using infer_sound, is_visible_sound.
  Qed.

  Lemma run_sound fuel : forall x xs count total,
    run c fuel x xs count = Some total -> exists n, exposes c x xs n /\ total = n + count.
  Proof.
    induction fuel as [| fuel IH]; simpl; intros x xs count total found; succeeded.
    all: try (exists 0; split; [constructor | reflexivity]).
    all: apply IH in found as (n & rest & ->); eexists; split; [econstructor; eassumption | lia].
  Qed.

  Lemma count_steps_sound fuel i T n : theorem_at c i = Some T ->
    count_steps c fuel i = Some n -> takes c i T n /\ n <= bound T.
  Proof.
    unfold count_steps. intros ->. destruct (run _ _ _ _ _) as [total |] eqn:ran; [| discriminate].
    destruct (Nat.leb_spec total (bound T)); intros [= <-].
    apply run_sound in ran as (m & steps & ->). rewrite Nat.add_0_r in *. now split.
  Qed.

  Lemma needed_by_spec j k : In k (needed_by c j) <->
    (exists T, theorem_at c j = Some T /\ In (Thm k) (parts (proof T))) \/
    (k = S j /\ joins c k) \/ (j = S k /\ joins c j).
  Proof.
    unfold needed_by, cited. rewrite !in_app_iff, <- !is_joining_spec. split.
    - intros [cites | [next | previous]].
      + left. destruct (theorem_at c j) as [T |]; [exists T | contradiction].
        apply in_flat_map in cites as ([] & part & same); try contradiction. now destruct same as [<- | []].
      + destruct (is_joining c (S j)) eqn:?; [destruct next as [<- | []]; auto | contradiction].
      + destruct j; [contradiction |].
        destruct (is_joining c (S j)); [destruct previous as [<- | []]; auto | contradiction].
    - intros [(T & -> & part) | [[-> ->] | [-> ->]]]; simpl; auto.
      left. apply in_flat_map. exists (Thm k). simpl. auto.
  Qed.

  Lemma member_spec j known : member j known = true <-> In j known.
  Proof.
    unfold member. rewrite existsb_exists. split.
    - intros (k & found & same). apply Nat.eqb_eq in same. now subst.
    - intro. exists j. auto using Nat.eqb_refl.
  Qed.

  Lemma nothing_missing i known : In i known ->
    filter (fun j => negb (member j known)) (flat_map (needed_by c) known) = [] ->
    forall j, depends c i j -> In j known.
  Proof.
    intros start none. assert (step : forall j k, In j known -> In k (needed_by c j) -> In k known).
    { intros j k old new. apply member_spec. destruct (member k known) eqn:absent; [reflexivity |].
      destruct (in_nil (a := k)). rewrite <- none. apply filter_In. rewrite absent, in_flat_map. eauto. }
    induction 1; [assumption | ..]; eapply step; try eassumption; apply needed_by_spec; eauto.
  Qed.

  Lemma saturate_spec i fuel : forall known all, saturate c fuel known = Some all ->
    In i known -> (forall j, In j known -> depends c i j) -> forall j, In j all <-> depends c i j.
  Proof.
    induction fuel as [| fuel IH]; intros known all found start right; cbn [saturate] in found;
      destruct (filter _ _) as [| k more] eqn:missing; try discriminate.
    1-2: injection found as <-; split; [apply right | now apply nothing_missing].
    apply (IH _ _ found); [auto with datatypes |]. intro j. rewrite in_app_iff, nodup_In, <- missing.
    rewrite filter_In, in_flat_map. intros [[(by_whom & old & new) _] | old]; [| auto].
    apply right in old. apply needed_by_spec in new as [(T & at_j & cites) | [[-> ?] | [-> ?]]];
      eauto using depends.
  Qed.

  Section Label.
    Variables (i : nat) (Ts : list theorem).
    Hypothesis exact : forall T, In T Ts <-> rests_on c i T.

    Lemma has_mu_spec : existsb has_mu Ts = true <-> corecursive c i.
    Proof.
      rewrite existsb_exists. unfold has_mu.
      split; intros (T & rests & mu); exists T; (split; [now apply exact |]);
        rewrite orb_true_iff, is_alone_spec, existsb_exists in *.
      - destruct mu as [grouped | ([] & part & is_mu)]; try discriminate; eauto.
      - destruct mu as [grouped | (F & e & part)]; eauto.
    Qed.

    Lemma is_horn_spec T :
      horn (claimed T) && forallb (fun T => forallb (is_horn_step c) (parts (proof T))) Ts = true
      <-> all_horn c i T.
    Proof.
      rewrite andb_true_iff, forallb_forall. split; intros [horn_goal each]; (split; [assumption |]).
      - intros k (T' & j & rests & part & found). apply exact, each in rests.
        rewrite forallb_forall in rests. apply rests in part. simpl in part. now rewrite found in part.
      - intros T' rests. apply forallb_forall. intros [j | | | | | | | |] part; simpl; auto.
        destruct (axiom_at c j) eqn:found; [| reflexivity]. apply each. exists T', j. now rewrite <- exact.
    Qed.
  End Label.

  Lemma beneath_spec i Ts : beneath c i = Some Ts -> forall T, In T Ts <-> rests_on c i T.
  Proof.
    unfold beneath. destruct (saturate _ _ _) as [all |] eqn:saturated; intros [= <-] T.
    assert (needed : forall j, In j all <-> depends c i j).
    { apply (saturate_spec _ _ _ _ saturated); [now left | intros j [<- | []]; constructor]. }
    unfold theorems_at. rewrite in_flat_map.
    split; intros (j & known & found); exists j; (split; [now apply needed |]).
    - destruct (theorem_at c j); [now destruct found as [<- | []] | contradiction].
    - rewrite found. now left.
  Qed.

  Lemma none_beneath_sound test i T : none_beneath c test i = true -> rests_on c i T -> test T = false.
  Proof.
    unfold none_beneath. destruct (beneath c i) as [Ts |] eqn:found; [| discriminate].
    intros none rests. apply not_true_iff_false. intro passes.
    rewrite (proj2 (existsb_exists _ _)) in none; [discriminate |].
    exists T. now rewrite (beneath_spec i Ts found).
  Qed.

  Lemma no_mu_sound i : none_beneath c has_mu i = true -> ~ corecursive c i.
  Proof.
    unfold none_beneath. destruct (beneath c i) as [Ts |] eqn:found; [| discriminate].
    rewrite <- (has_mu_spec i Ts (beneath_spec i Ts found)). now destruct (existsb _ _).
  Qed.

  Lemma open_world_sound t i : none_beneath c (needs_closed_world (private_rows t)) i = true ->
    without_cases c i /\ forall k, uses c i k -> stated t c k.
  Proof.
    intro none. assert (each := fun T rests => orb_false_elim _ _ (none_beneath_sound _ i T none rests)).
    split.
    - intros T rests is_cases. apply is_by_cases_spec in is_cases. destruct (each T rests). congruence.
    - intros k (T & j & rests & part & found). exists j. split; [assumption |]. intro is_private.
      destruct (each T rests) as [_ public]. rewrite (proj2 (existsb_exists _ _)) in public; [discriminate |].
      exists (Ax j). now rewrite member_spec.
  Qed.

  Theorem label_of_sound i l : label_of c i = Some l ->
    exists T, theorem_at c i = Some T /\ labelled c i T l.
  Proof.
    unfold label_of. destruct (theorem_at c i) as [T |]; [| discriminate].
    destruct (beneath c i) as [Ts |] eqn:found; intros [= <-]. exists T. split; [reflexivity |].
    assert (exact := beneath_spec i Ts found).
    assert (mu := has_mu_spec i _ exact). assert (all_horn := is_horn_spec i _ exact T).
    destruct (existsb _ _); [destruct (_ && _) |]; simpl; now rewrite <- mu, <- ?all_horn.
  Qed.
End Correctness.

Theorem check_sound fuel t labels counts : check fuel t = Some (labels, counts) ->
  exists c, read t = Some c /\ derivable c /\
    Forall2 (fun i l => exists T, theorem_at c i = Some T /\ labelled c i T l) (goals t) labels /\
    (forall i, In i (goals t) -> without_cases c i /\ forall k, uses c i k -> stated t c k) /\
    forall i T, theorem_at c i = Some T ->
      exists n, nth_error counts i = Some n /\ takes c i T n /\ n <= bound T.
Proof.
  unfold check. destruct (is_well_formed t), (read t) as [c |]; try discriminate.
  destruct (is_derivable c) eqn:derived; [| discriminate].
  destruct (are_refutations_right c fuel t) eqn:right; [| discriminate]. simpl.
  destruct (map_option (count_steps _ _) _) eqn:counted; [| discriminate].
  destruct (map_option (label_of _) _) eqn:found; intros [= <- <-].
  exists c. split; [reflexivity |]. split; [now apply is_derivable_sound |]. split; [| split].
  - apply (map_option_sound _ _ _ (label_of_sound c) _ found).
  - apply andb_prop in right as [_ each]. rewrite forallb_forall in each. auto using open_world_sound.
  - intros i T at_i. destruct (map_option_seq _ _ _ _ i counted (is_index c i T at_i)) as (n & at_n & ran).
    eauto using count_steps_sound.
Qed.
