(** A checker of decoded tables. It has trees for formulas and lists for tables, so it is for small
    certificates. It leaves out how names are spelled, which no theorem depends on. *)

From Coq Require Import Arith Bool List.
From Corec Require Import Spec Cases.
Import ListNotations.

Definition node_eq : forall a b : node, {a = b} + {a <> b}.
Proof. decide equality; apply Nat.eq_dec. Defined.

Definition is_alone p := match p with Alone => true | _ => false end.
Definition is_some {A} (x : option A) := match x with Some _ => true | None => false end.

Section Certificate.
  Variable c : certificate.

  Definition is_joining i := match option_map place (theorem_at c i) with Some Joins => true | _ => false end.

  Definition is_visible i p j :=
    (j <? i) || negb (is_alone p) && forallb is_joining (seq (S i) (j - i)).

  Fixpoint infer (sees : nat -> bool) H g e : option formula :=
    match e with
    | Ax i => option_map assumed (axiom_at c i)
    | Thm i => T <- theorem_at c i ;; if sees i then Some (claimed T) else None
    | Hyp i => nth_error H i
    | App e e' =>
        match infer sees H g e, infer sees H g e' with
        | Some (Implies F' F), Some G => if formula_eq F' G then Some F else None
        | _, _ => None
        end
    | Abs F' e => if closed 0 g F' then option_map (Implies F') (infer sees (F' :: H) g e) else None
    | Gen e => F <- infer sees H (S g) e ;; Some (Forall (replace (generalise g) 0 F))
    | Inst t e =>
        match closed_term 0 g t, infer sees H g e with
        | true, Some (Forall F) => Some (replace (instantiate t) 0 F)
        | _, _ => None
        end
    | Mu F e =>
        G <- infer sees (F :: H) g e ;;
        if formula_eq F G then if closed 0 g F && guarded c e then Some F else None else None
    | Cases _ _ => None
    end.

  Definition is_by_cases T := match proof T with Cases _ _ => true | _ => false end.

  Definition is_proved i :=
    match theorem_at c i with
    | None => false
    | Some T =>
        closed 0 0 (claimed T) && (is_alone (place T) || guarded c (proof T)) &&
        match infer (is_visible i (place T)) [] 0 (proof T) with
        | Some F => if formula_eq F (claimed T) then true else false
        | None => is_by_cases T
        end
    end.

  Definition indices := seq 0 (length (theorems c)).
  Definition is_derivable :=
    forallb (fun k => closed 0 0 (assumed k)) (axioms c) && forallb is_proved indices.

  (** ** Bounds *)
  Fixpoint run fuel x xs count : option nat :=
    match fuel, x with
    | 0, _ => None
    | S _, Fresh => Some count
    | S fuel, Under s e =>
        match e with
        | Ax _ | Cases _ _ => Some count
        | Thm i => T <- theorem_at c i ;; run fuel (Under [] (proof T)) xs (entering T + count)
        | Hyp i => x <- nth_error s i ;; run fuel x xs count
        | App e e' => run fuel (Under s e) (Under s e' :: xs) count
        | Abs _ e => match xs with [] => None | x :: xs => run fuel (Under (x :: s) e) xs (S count) end
        | Gen e | Inst _ e => run fuel (Under s e) xs count
        | Mu F e => run fuel (Under (Under s (Mu F e) :: s) e) xs (S count)
        end
    end.

  Definition count_steps fuel i :=
    T <- theorem_at c i ;; n <- run fuel (Under [] (Thm i)) (fresh (claimed T)) 0 ;;
    if n <=? bound T then Some n else None.

  (** ** Labels *)
  Definition cited T := flat_map (fun e => match e with Thm k => [k] | _ => [] end) (parts (proof T)).
  Definition needed_by j :=
    match theorem_at c j with Some T => cited T | None => [] end ++
    (if is_joining (S j) then [S j] else []) ++
    match j with S k => if is_joining j then [k] else [] | 0 => [] end.

  (** Adds to [known] until nothing that it needs is missing. *)
  Fixpoint saturate fuel known :=
    match fuel, filter (fun j => negb (member j known)) (flat_map needed_by known) with
    | _, [] => Some known
    | S fuel, missing => saturate fuel (nodup Nat.eq_dec missing ++ known)
    | 0, _ => None
    end.

  Definition has_mu T :=
    negb (is_alone (place T)) || existsb (fun e => match e with Mu _ _ => true | _ => false end) (parts (proof T)).
  Definition is_horn_step e :=
    match e with Ax j => match axiom_at c j with Some k => horn (assumed k) | None => true end | _ => true end.
  Definition theorems_at := flat_map (fun j => match theorem_at c j with Some T => [T] | None => [] end).

  Definition beneath i := option_map theorems_at (saturate (length (theorems c)) [i]).

  Definition label_of i :=
    T <- theorem_at c i ;; Ts <- beneath i ;;
    let is_horn := horn (claimed T) && forallb (fun T => forallb is_horn_step (parts (proof T))) Ts in
    Some (if existsb has_mu Ts then if is_horn then IsCoinductive else IsStepIndexed else IsInductive).

  (** ** Refutations *)
  Definition none_beneath test i := match beneath i with Some Ts => negb (existsb test Ts) | None => false end.

  Definition needs_closed_world private T :=
    is_by_cases T || existsb (fun e => match e with Ax j => member j private | _ => false end) (parts (proof T)).

  Definition conditional_at fuel j := T <- theorem_at c j ;; open_conditional fuel 0 (claimed T).

  (** Theorem [j] follows from cases before [i], in an induction with [group]. *)
  Definition follows fuel i group j :=
    match option_map proof (theorem_at c j), conditional_at fuel j with
    | Some (Cases _ cases), Some m =>
        forallb (fun case => (case <? i) && none_beneath has_mu case) cases &&
        match map_option (theorem_at c) cases with
        | Some Ts => are_the_cases fuel group (axioms c) m (map claimed Ts)
        | None => false
        end
    | _, _ => false
    end.

  Definition has_its_cases fuel i :=
    match option_map proof (theorem_at c i) with
    | Some (Cases members _) =>
        match map_option (conditional_at fuel) members with
        | Some group => forallb (follows fuel i group) (i :: members)
        | None => false
        end
    | _ => true
    end.

  Definition is_refuted i :=
    none_beneath has_mu i &&
    match theorem_at c i with Some T => is_refutation (axioms c) (claimed T) | None => false end.

  Definition are_refutations_right fuel t :=
    forallb (has_its_cases fuel) indices && forallb is_refuted (refuted t) &&
    forallb (none_beneath (needs_closed_world (private_rows t))) (goals t).
End Certificate.

(** ** The format's other conditions. Soundness needs none of them. *)
Section Form.
  Variable t : tables.

  Definition distinct {A} (eq : forall a b : A, {a = b} + {a <> b}) xs := length (nodup eq xs) =? length xs.
  Fixpoint ascending xs :=
    match xs with x :: (y :: _) as rest => (x <? y) && ascending rest | _ => true end.

  Definition is_node i :=
    match nth_error (nodes t) i with
    | Some (NConst name) => name <? name_count t
    | Some (NApp a b | NImplies a b) => (a <? i) && (b <? i)
    | Some (NForall a) => a <? i
    | _ => true
    end && (is_some (term_at t (S i) i) || is_some (formula_at t (S i) i)).

  Definition concluded_rows := map concluded (cases_rows t).
  Fixpoint are_groups i before rows :=
    match rows with
    | [] => true
    | row :: rows =>
        match row_place row with
        | Joins => negb (is_alone before) && eqb (member i concluded_rows) (member (pred i) concluded_rows)
        | _ => true
        end && are_groups (S i) (row_place row) rows
    end.

  Definition are_marks {A} (table : list A) marks := ascending marks && forallb (fun i => i <? length table) marks.
  Definition listed := goals t ++ refuted t.
  Definition is_goal i := is_some (row <- nth_error (theorem_rows t) i ;; row_name row).
  Definition declared := map axiom_name (axiom_rows t) ++
    flat_map (fun row => match row_name row with Some name => [name] | None => [] end) (theorem_rows t).

  Definition is_well_formed :=
    forallb is_node (seq 0 (length (nodes t))) && distinct node_eq (nodes t) &&
    forallb (fun name => name <? name_count t) declared && distinct Nat.eq_dec declared &&
    are_marks (axiom_rows t) (inductive_rows t) && are_marks (axiom_rows t) (private_rows t) &&
    are_marks (theorem_rows t) concluded_rows && are_groups 0 Alone (theorem_rows t) &&
    ((0 <? length (refuted t)) || (length (private_rows t ++ concluded_rows) =? 0)) &&
    (0 <? length listed) && forallb is_goal listed && distinct Nat.eq_dec listed.
End Form.

Definition check fuel t :=
  c <- (if is_well_formed t then read t else None) ;;
  counts <- (if is_derivable c && are_refutations_right c fuel t
             then map_option (count_steps c fuel) (indices c) else None) ;;
  labels <- map_option (label_of c) (goals t) ;;
  Some (labels, counts).
