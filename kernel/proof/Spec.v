(** What is proved, and every definition that it rests on. This is the only file to audit:
    [Proved.v] implements its last part, and Coq checks the rest. *)

From Coq Require Import Arith List.
Import ListNotations.

(** * The rules, as in [docs/format.md] *)

Inductive term := Const (name : nat) | Bound (index : nat) | Eigen (level : nat) | Apply (t u : term).
Inductive formula := Atom (t : term) | Implies (F G : formula) | Forall (F : formula).
Inductive evidence :=
| Ax (i : nat) | Thm (i : nat) | Hyp (i : nat) | App (e e' : evidence) | Abs (F : formula) (e : evidence)
| Gen (e : evidence) | Inst (t : term) (e : evidence) | Mu (F : formula) (e : evidence)
(** It stands for a whole theorem, and has the theorems of its induction and its cases. *)
| Cases (members cases : list nat).

Inductive group := Alone | Opens | Joins.
Record axiom := { assumed : formula; inductive : bool }.
Record theorem := { claimed : formula; proof : evidence; bound : nat; place : group }.
Record certificate := { axioms : list axiom; theorems : list theorem }.

(** Closed under [d] quantifiers and [g] Gens. *)
Fixpoint closed_term d g t :=
  match t with
  | Const _ => true | Bound i => i <? d | Eigen l => l <? g
  | Apply t u => closed_term d g t && closed_term d g u
  end%bool.
Fixpoint closed d g F :=
  match F with
  | Atom t => closed_term d g t | Implies F G => closed d g F && closed d g G
  | Forall F => closed (S d) g F
  end%bool.

(** Replaces each leaf by what [f] makes of it and of the number of quantifiers above it. *)
Fixpoint replace_term (f : term -> term) t :=
  match t with Apply t u => Apply (replace_term f t) (replace_term f u) | _ => f t end.
Fixpoint replace (f : nat -> term -> term) d F :=
  match F with
  | Atom t => Atom (replace_term (f d) t) | Implies F G => Implies (replace f d F) (replace f d G)
  | Forall F => Forall (replace f (S d) F)
  end.
Definition instantiate t d x := match x with Bound i => if i =? d then t else x | _ => x end.
Definition generalise g d x := match x with Eigen l => if l =? g then Bound d else x | _ => x end.

Section Rules.
  Variable c : certificate.
  Definition axiom_at := nth_error (axioms c).
  Definition theorem_at := nth_error (theorems c).
  Definition joins i := option_map place (theorem_at i) = Some Joins.

  (** Without Gen and Inst: some Abs, some App, and an axiom that is not inductive. *)
  Fixpoint axiom_headed e :=
    match e with
    | Ax i => match axiom_at i with Some k => negb (inductive k) | None => false end
    | App e _ | Gen e | Inst _ e => axiom_headed e | _ => false
    end.
  Fixpoint guarded e :=
    match e with Abs _ e | Gen e | Inst _ e => guarded e | _ => axiom_headed e end.

  (** Theorem [i], whose place is [p], sees earlier theorems and those of its group. *)
  Definition visible i p j := j < i \/ p <> Alone /\ forall k, i < k <= j -> joins k.

  Inductive typed (sees : nat -> Prop) : list formula -> nat -> evidence -> formula -> Prop :=
  | rule_axiom H g i k : axiom_at i = Some k -> typed sees H g (Ax i) (assumed k)
  | rule_theorem H g i T : sees i -> theorem_at i = Some T -> typed sees H g (Thm i) (claimed T)
  | rule_hypothesis H g i F : nth_error H i = Some F -> typed sees H g (Hyp i) F
  | rule_app H g e e' F F' :
      typed sees H g e (Implies F' F) -> typed sees H g e' F' -> typed sees H g (App e e') F
  | rule_abs H g e F F' :
      closed 0 g F' = true -> typed sees (F' :: H) g e F -> typed sees H g (Abs F' e) (Implies F' F)
  | rule_gen H g e F :
      typed sees H (S g) e F -> typed sees H g (Gen e) (Forall (replace (generalise g) 0 F))
  | rule_inst H g e F t : closed_term 0 g t = true ->
      typed sees H g e (Forall F) -> typed sees H g (Inst t e) (replace (instantiate t) 0 F)
  | rule_mu H g e F : closed 0 g F = true -> guarded e = true ->
      typed sees (F :: H) g e F -> typed sees H g (Mu F e) F.

  (** The rule Cases is code, in [Cases.v]. What it has to achieve is among the theorems below. *)
  Definition by_cases T := exists members cases, proof T = Cases members cases.

  Definition derivable :=
    (forall i k, axiom_at i = Some k -> closed 0 0 (assumed k) = true) /\
    forall i T, theorem_at i = Some T ->
      closed 0 0 (claimed T) = true /\
      (typed (visible i (place T)) [] 0 (proof T) (claimed T) \/ by_cases T) /\
      (place T <> Alone -> guarded (proof T) = true).

  (** ** Weak-head reduction: with these arguments, a head is exposed in so many μ and β steps. *)
  Inductive closure := Fresh | Under (scope : list closure) (e : evidence).
  Definition entering T := match place T with Alone => 0 | _ => 1 end.
  Inductive exposes : closure -> list closure -> nat -> Prop :=
  | at_fresh xs : exposes Fresh xs 0
  | at_axiom s i xs : exposes (Under s (Ax i)) xs 0
  | at_cases s members cases xs : exposes (Under s (Cases members cases)) xs 0
  | at_theorem s i T xs n : theorem_at i = Some T ->
      exposes (Under [] (proof T)) xs n -> exposes (Under s (Thm i)) xs (entering T + n)
  | at_hypothesis s i x xs n : nth_error s i = Some x -> exposes x xs n -> exposes (Under s (Hyp i)) xs n
  | at_app s e e' xs n : exposes (Under s e) (Under s e' :: xs) n -> exposes (Under s (App e e')) xs n
  | at_abs s F e x xs n : exposes (Under (x :: s) e) xs n -> exposes (Under s (Abs F e)) (x :: xs) (S n)
  | at_gen s e xs n : exposes (Under s e) xs n -> exposes (Under s (Gen e)) xs n
  | at_inst s t e xs n : exposes (Under s e) xs n -> exposes (Under s (Inst t e)) xs n
  | at_mu s F e xs n :
      exposes (Under (Under s (Mu F e) :: s) e) xs n -> exposes (Under s (Mu F e)) xs (S n).
  Fixpoint fresh F := match F with Atom _ => [] | Implies _ F => Fresh :: fresh F | Forall F => fresh F end.
  Definition takes i T n := exposes (Under [] (Thm i)) (fresh (claimed T)) n.

  (** ** Labels. The theorems of a group count as one proof. *)
  Fixpoint parts e : list evidence :=
    e :: match e with
         | App e e' => parts e ++ parts e' | Abs _ e | Gen e | Inst _ e | Mu _ e => parts e | _ => []
         end.
  Inductive depends i : nat -> Prop :=
  | on_itself : depends i i
  | on_cited j T k : depends i j -> theorem_at j = Some T -> In (Thm k) (parts (proof T)) -> depends i k
  | on_next j : depends i j -> joins (S j) -> depends i (S j)
  | on_previous j : depends i (S j) -> joins (S j) -> depends i j.
  Definition rests_on i T := exists j, depends i j /\ theorem_at j = Some T.
  Definition uses i k := exists T j, rests_on i T /\ In (Ax j) (parts (proof T)) /\ axiom_at j = Some k.
  Definition without_cases i := forall T, rests_on i T -> ~ by_cases T.
  Definition corecursive i :=
    exists T, rests_on i T /\ (place T <> Alone \/ exists F e, In (Mu F e) (parts (proof T))).

  Fixpoint horn_body F :=
    match F with Atom _ => true | Implies (Atom _) F => horn_body F | _ => false end.
  Fixpoint horn F := match F with Forall F => horn F | _ => horn_body F end.
  Definition all_horn i T := horn (claimed T) = true /\ forall k, uses i k -> horn (assumed k) = true.

  Inductive label := IsInductive | IsCoinductive | IsStepIndexed.
  Definition labelled i T l :=
    match l with
    | IsInductive => ~ corecursive i
    | IsCoinductive => corecursive i /\ all_horn i T
    | IsStepIndexed => corecursive i /\ ~ all_horn i T
    end.
End Rules.

(** * The models, as in [docs/logic.md] *)

(** Any values for the terms. Atoms are terms too, so a model is a set of values. *)
Record structure := { value : Type; constant : nat -> value; applied : value -> value -> value }.
Inductive ground := Name (name : nat) | Pair (t u : ground).
Definition herbrand := {| value := ground; constant := Name; applied := Pair |}.

(** Any well-founded order of depths: the natural numbers, or ordinals. *)
Record depths := {
  depth : Type; smaller : depth -> depth -> Prop;
  smaller_trans : forall u v w, smaller u v -> smaller v w -> smaller u w;
  smaller_wf : well_founded smaller }.

Section Models.
  Variable V : structure.
  Definition set := value V -> Prop.

  (** A formula with values for its variables: [b] has the bound ones, and [e] the eigenvariables. *)
  Inductive sentence := Is (a : value V) | If (s t : sentence) | All (f : value V -> sentence).
  Definition push (v : value V) b i := match i with 0 => v | S i => b i end.
  Fixpoint evaluate b e t : value V :=
    match t with
    | Const name => constant V name | Bound i => b i | Eigen l => e l
    | Apply t u => applied V (evaluate b e t) (evaluate b e u)
    end.
  Fixpoint denote b e F :=
    match F with
    | Atom t => Is (evaluate b e t) | Implies F G => If (denote b e F) (denote b e G)
    | Forall F => All (fun v => denote (push v b) e F)
    end.
  Definition meaning := denote (constant V) (constant V).

  (** ** Ordinary logic *)
  Fixpoint true_in (X : set) s :=
    match s with Is a => X a | If s t => true_in X s -> true_in X t | All f => forall v, true_in X (f v) end.

  (** ** The greatest model of the axioms [K]: [νX. μY. ordinary(X) ∪ inductive(Y)]

      A premise with an implication is taken to be met. Horn axioms have none. *)
  Fixpoint met (X : set) s :=
    match s with Is a => X a | If _ _ => True | All f => forall v, met X (f v) end.
  Fixpoint gives (X : set) s a :=
    match s with Is b => a = b | If s t => met X s /\ gives X t a | All f => exists v, gives X (f v) a end.
  Definition step (K : axiom -> Prop) (X : set) : set := fun a => forall Y : set,
    (forall k b, K k -> gives (if inductive k then Y else X) (meaning (assumed k)) b -> Y b) -> Y a.
  Definition greatest K : set := fun a => exists X : set, X a /\ forall b, X b -> step K X b.

  (** ** The step-indexed reading: [X w] has the atoms that hold at depth [w] *)
  Variables (D : depths) (X : depth D -> set).
  Definition up_to v w := v = w \/ smaller D v w.
  Fixpoint holds w s :=
    match s with
    | Is a => X w a | If s t => forall v, up_to v w -> holds v s -> holds v t
    | All f => forall v, holds w (f v)
    end.
  (** The same, with premises that are needed only at smaller depths. *)
  Fixpoint guards w s :=
    match s with
    | Is a => X w a | If s t => forall v, up_to v w -> (forall u, smaller D u v -> holds u s) -> guards v t
    | All f => forall v, guards w (f v)
    end.
  Definition reading_of (K : axiom -> Prop) :=
    (forall v w a, smaller D v w -> X w a -> X v a) /\
    forall k w, K k -> (if inductive k then holds else guards) w (meaning (assumed k)).
End Models.

(** ** Refutations. [denied] takes [∀x…. A ⇒ False] to [∀x…. A], which gives the instances of [A]. *)
Fixpoint denied F :=
  match F with Forall F => Forall (denied F) | Implies A _ => A | Atom _ => F end.
Definition instance_of F a := gives herbrand (fun _ => False) (meaning herbrand F) a.

(** * The decoded tables, and the certificate that they stand for *)

Inductive node :=
| NConst (name : nat) | NBound (i : nat) | NEigen (l : nat)
| NApp (a b : nat) | NImplies (a b : nat) | NForall (a : nat).
Inductive table_step :=
| SAxiom (i : nat) | STheorem (i : nat) | SHypothesis (i : nat) | SApp
| SAbs (a : nat) | SGen | SInst (a : nat) | SMu (a : nat).
Record axiom_row := { axiom_name : nat; axiom_node : nat }.
Record theorem_row := { row_name : option nat; row_node : nat; row_bound : nat; row_place : group }.
Record cases_row := { concluded : nat; row_cases : list nat }.
Record tables := {
  name_count : nat; nodes : list node; axiom_rows : list axiom_row; steps : list table_step;
  theorem_rows : list theorem_row; goals : list nat; inductive_rows : list nat;
  private_rows : list nat; cases_rows : list cases_row; refuted : list nat }.

Notation "x <- a ;; b" := (match a with Some x => b | None => None end)
  (at level 61, a at next level, right associativity).

Section Reading.
  Variable t : tables.
  (** [fuel] only makes the recursion end. Without enough of it, nothing is read. *)
  Fixpoint term_at fuel a :=
    match fuel, nth_error (nodes t) a with
    | _, Some (NConst n) => Some (Const n) | _, Some (NBound i) => Some (Bound i)
    | _, Some (NEigen l) => Some (Eigen l)
    | S fuel, Some (NApp a b) => x <- term_at fuel a ;; y <- term_at fuel b ;; Some (Apply x y)
    | _, _ => None
    end.
  Fixpoint is_atom x := match x with Const _ => true | Apply x _ => is_atom x | _ => false end.
  Fixpoint formula_at fuel a :=
    match fuel, nth_error (nodes t) a with
    | S fuel, Some (NImplies a b) => F <- formula_at fuel a ;; G <- formula_at fuel b ;; Some (Implies F G)
    | S fuel, Some (NForall a) => F <- formula_at fuel a ;; Some (Forall F)
    | _, _ => x <- term_at fuel a ;; if is_atom x then Some (Atom x) else None
    end.
  Let formula_of := formula_at (length (nodes t)).
  (** Steps are in prefix order. Read from the last one, each finds its subproofs on a stack. *)
  Fixpoint proofs_of (steps : list table_step) : option (list evidence) :=
    match steps with [] => Some [] | s :: later => stack <- proofs_of later ;;
      match s, stack with
      | SAxiom i, _ => Some (Ax i :: stack) | STheorem i, _ => Some (Thm i :: stack)
      | SHypothesis i, _ => Some (Hyp i :: stack)
      | SApp, e :: e' :: rest => Some (App e e' :: rest) | SGen, e :: rest => Some (Gen e :: rest)
      | SAbs a, e :: rest => F <- formula_of a ;; Some (Abs F e :: rest)
      | SMu a, e :: rest => F <- formula_of a ;; Some (Mu F e :: rest)
      | SInst a, e :: rest => x <- term_at (length (nodes t)) a ;; Some (Inst x e :: rest)
      | _, _ => None
      end
    end.
  Fixpoint axioms_of i rows :=
    match rows with [] => Some [] | row :: rows =>
      F <- formula_of (axiom_node row) ;; rest <- axioms_of (S i) rows ;;
      Some ({| assumed := F; inductive := existsb (Nat.eqb i) (inductive_rows t) |} :: rest)
    end.
  (** The theorems of the group of theorem [i], if it is in one. *)
  Definition row_joins i := match option_map row_place (nth_error (theorem_rows t) i) with Some Joins => true | _ => false end.
  Definition members_of i p :=
    let together j := forallb row_joins (seq (S (min i j)) (max i j - min i j)) in
    match p with Alone => [] | _ => filter together (seq 0 (length (theorem_rows t))) end.
  (** A theorem by Cases takes no steps, and its group is no Mu. *)
  Fixpoint theorems_of i rows proofs :=
    match rows with
    | [] => match proofs with [] => Some [] | _ => None end
    | row :: rows => F <- formula_of (row_node row) ;;
        let one e p := cons {| claimed := F; proof := e; bound := row_bound row; place := p |} in
        match find (fun use => concluded use =? i) (cases_rows t), proofs with
        | Some use, _ =>
            let e := Cases (members_of i (row_place row)) (row_cases use) in
            option_map (one e Alone) (theorems_of (S i) rows proofs)
        | None, e :: proofs => option_map (one e (row_place row)) (theorems_of (S i) rows proofs)
        | None, [] => None
        end
    end.
  Definition read :=
    ks <- axioms_of 0 (axiom_rows t) ;; proofs <- proofs_of (steps t) ;;
    Ts <- theorems_of 0 (theorem_rows t) proofs ;; Some {| axioms := ks; theorems := Ts |}.
  (** The axioms of the statement. *)
  Definition stated c k := exists i, axiom_at c i = Some k /\ ~ In i (private_rows t).
End Reading.

(** * The theorems *)

(** What the last four speak of. *)
Module Example.
  Definition P := Atom (Const 0).
  Definition Q := Atom (Const 1).
  Definition cycle marked := eq {| assumed := Implies P P; inductive := marked |}.
  Definition in_greatest K F := true_in herbrand (greatest herbrand K) (meaning herbrand F).
  Definition A x := Atom (Apply (Const 0) x).
  Definition B x := Atom (Apply (Const 1) x).
  Definition k := {| assumed := Forall (Implies (B (Bound 0)) (A (Bound 0))); inductive := false |}.
End Example.

Module Type THEOREMS.
  Import Example.

  Parameter inductive_goals_follow : forall c i T, derivable c -> theorem_at c i = Some T ->
    without_cases c i -> labelled c i T IsInductive -> forall V X,
    (forall k, uses c i k -> true_in V X (meaning V (assumed k))) -> true_in V X (meaning V (claimed T)).

  (** [K] is any program with the axioms used. A variable may occur in premises alone. *)
  Parameter coinductive_goals_hold_in_the_greatest_model : forall c i T, derivable c ->
    theorem_at c i = Some T -> without_cases c i -> labelled c i T IsCoinductive ->
    forall V (K : axiom -> Prop), (forall k, uses c i k -> K k) ->
    true_in V (greatest V K) (meaning V (claimed T)).

  Parameter all_goals_hold_at_every_depth : forall c i T, derivable c -> theorem_at c i = Some T ->
    without_cases c i -> forall V D X, reading_of V D X (uses c i) -> forall w, holds V D X w (meaning V (claimed T)).

  Parameter evidence_has_a_weak_head_normal_form : forall c i T, derivable c ->
    theorem_at c i = Some T -> exists n, takes c i T n.

  (** Given fuel for reduction, the label of each goal and the weak-head steps of each theorem. *)
  Parameter check : nat -> tables -> option (list label * list nat).
  Parameter check_is_sound : forall fuel t labels counts, check fuel t = Some (labels, counts) ->
    exists c, read t = Some c /\ derivable c /\
      Forall2 (fun i l => exists T, theorem_at c i = Some T /\ labelled c i T l) (goals t) labels /\
      (forall i, In i (goals t) -> without_cases c i /\ forall k, uses c i k -> stated t c k) /\
      forall i T, theorem_at c i = Some T ->
        exists n, nth_error counts i = Some n /\ takes c i T n /\ n <= bound T.

  Definition refutes t c F := exists fuel result i T,
    check fuel t = Some result /\ read t = Some c /\
    In i (refuted t) /\ theorem_at c i = Some T /\ F = denied (claimed T).
  Parameter what_is_refuted_has_no_instance_in_the_greatest_model : forall t c F a,
    refutes t c F -> instance_of F a -> ~ greatest herbrand (stated t c) a.
  (** The other certificate may be of any label, and may have fewer axioms. *)
  Parameter no_certificate_proves_what_is_refuted : forall t c F, refutes t c F ->
    forall other i T A, derivable other -> theorem_at other i = Some T -> without_cases other i ->
    (forall k, uses other i k -> stated t c k) -> claimed T = Atom A ->
    ~ instance_of F (evaluate herbrand Name Name A).

  (** ** No model is trivial. [cycle] is the one axiom [P ⇒ P], and [Q] is another atom. *)
  Parameter ordinary_logic_is_not_trivial : exists X,
    true_in herbrand X (meaning herbrand (Implies P P)) /\ ~ true_in herbrand X (meaning herbrand P).
  Parameter the_greatest_model_is_not_trivial :
    in_greatest (cycle false) P /\ ~ in_greatest (cycle false) Q /\ ~ in_greatest (cycle true) P.
  Parameter depths_are_not_trivial : exists D X w,
    reading_of herbrand D X (cycle false) /\ ~ holds herbrand D X w (meaning herbrand Q).

  (** From [∀x. B x ⇒ A x] one can derive [∀x. (A x ⇒ B x) ⇒ A x], which is false there. *)
  Parameter a_step_indexed_goal_can_be_false : exists c T,
    axioms c = [k] /\ derivable c /\ theorem_at c 0 = Some T /\ labelled c 0 T IsStepIndexed /\
    claimed T = Forall (Implies (Implies (A (Bound 0)) (B (Bound 0))) (A (Bound 0))) /\
    ~ in_greatest (eq k) (claimed T).
End THEOREMS.
