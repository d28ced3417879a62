(** The rule Cases, as code. Its variables are eigenvariables. A result of [None] rejects: so does
    running out of fuel, or a failed test of closedness, which no closed certificate fails. *)

From Coq Require Import Arith Bool List.
From Corec Require Import Spec.
Import ListNotations.

Definition term_eq : forall t u : term, {t = u} + {t <> u}.
Proof. decide equality; apply Nat.eq_dec. Defined.
Definition formula_eq : forall F G : formula, {F = G} + {F <> G}.
Proof. decide equality. apply term_eq. Defined.
Definition member i := existsb (Nat.eqb i).

Fixpoint map_option {A B} (f : A -> option B) xs :=
  match xs with [] => Some [] | x :: xs => y <- f x ;; ys <- map_option f xs ;; Some (y :: ys) end.

(** ** Variables, in order and with repeats *)
Fixpoint term_variables t :=
  match t with Eigen l => [l] | Apply t u => term_variables t ++ term_variables u | _ => [] end.
Fixpoint variables F :=
  match F with
  | Atom t => term_variables t | Implies F G => variables F ++ variables G | Forall F => variables F
  end.
Definition first_occurrences (ls : list nat) := rev (nodup Nat.eq_dec (rev ls)).

(** ** Substitution *)
Fixpoint unbound t := match t with Bound _ => false | Apply t u => unbound t && unbound u | _ => true end.
Definition substitution := list (nat * term).
Fixpoint value_in (s : substitution) l :=
  match s with [] => Eigen l | (k, t) :: s => if l =? k then t else value_in s l end.
Definition assign s x := match x with Eigen l => value_in s l | _ => x end.
Definition substitute s := replace (fun _ => assign s) 0.
(** One binding after another. *)
Fixpoint solve (bindings : substitution) F :=
  match bindings with [] => F | binding :: later => solve later (substitute [binding] F) end.

(** [Some None] says that there is no unifier. *)
Fixpoint unify fuel (pairs : list (term * term)) : option (option substitution) :=
  match fuel, pairs with
  | _, [] => Some (Some [])
  | 0, _ => None
  | S fuel, (t, u) :: pairs =>
      let bind l v :=
        let put := replace_term (assign [(l, v)]) in
        if member l (term_variables v) then Some None
        else if unbound v
        then option_map (option_map (cons (l, v))) (unify fuel (map (fun p => (put (fst p), put (snd p))) pairs))
        else None in
      if term_eq t u then unify fuel pairs else
      match t, u with
      | Bound _, _ | _, Bound _ => None
      | Eigen l, _ => bind l u
      | _, Eigen l => bind l t
      | Apply f x, Apply g y => unify fuel ((f, g) :: (x, y) :: pairs)
      | _, _ => Some None
      end
  end.

(** The only substitution that could make [pattern] into [t]. *)
Fixpoint guess pattern t : substitution :=
  match pattern, t with
  | Eigen l, _ => [(l, t)] | Apply f x, Apply g y => guess f g ++ guess x y | _, _ => []
  end.

(** ** Taking formulas apart. The variables below [n] are in use. *)
Definition opened n := replace (instantiate (Eigen n)) 0.

(** [∀x…. A ⇒ M] *)
Record conditional := { atom : term; consequence : formula; next : nat }.
Fixpoint open_conditional fuel n F :=
  match fuel, F with
  | S fuel, Forall G => if closed 0 n F then open_conditional fuel (S n) (opened n G) else None
  | _, Implies (Atom A) M =>
      if closed 0 n F && forallb (fun l => member l (term_variables A)) (seq 0 n)
      then Some {| atom := A; consequence := M; next := n |} else None
  | _, _ => None
  end.

(** [∀y…. B1 ⇒ … ⇒ Bn ⇒ H] *)
Record clause := { premises : list formula; head : term; after : nat }.
Fixpoint open_clause fuel n F :=
  match fuel, F with
  | _, Atom H => Some {| premises := []; head := H; after := n |}
  | S fuel, Forall G => if closed 0 n F then open_clause fuel (S n) (opened n G) else None
  | S fuel, Implies B G => k <- open_clause fuel n G ;;
      if closed 0 n B then Some {| premises := B :: premises k; head := head k; after := after k |} else None
  | 0, _ => None
  end.

Fixpoint kept B := match B with Atom _ => true | Implies _ _ => false | Forall B => kept B end.

Fixpoint open_with ls F :=
  match ls, F with [], _ => Some F | l :: ls, Forall G => open_with ls (opened l G) | _, _ => None end.

(** ** The cases *)
Section Rule.
  Variables (fuel : nat) (group : list conditional).

  Definition hypothesis_from B m :=
    let s := guess (atom m) B in
    if forallb (fun binding => unbound (snd binding)) s
    then if term_eq (replace_term (assign s) (atom m)) B then [substitute s (consequence m)] else []
    else [].

  Fixpoint induction_hypotheses fuel n B :=
    match fuel, B with
    | _, Atom t => Some (flat_map (hypothesis_from t) group)
    | S fuel, Forall G =>
        if closed 0 n B
        then option_map (map (fun I => Forall (replace (generalise n) 0 I)))
               (induction_hypotheses fuel (S n) (opened n G))
        else None
    | _, _ => None
    end.

  (** What the case of the axiom [k] has to say: one formula, or none if it has no case. *)
  Definition case_of m k :=
    K <- open_clause fuel (next m) (assumed k) ;; unifier <- unify fuel [(head K, atom m)] ;;
    match unifier with
    | None => Some []
    | Some bindings =>
        let Bs := map (solve bindings) (filter kept (premises K)) in
        Is <- (if inductive k then map_option (induction_hypotheses fuel (after K)) Bs else Some []) ;;
        Some [fold_right Implies (solve bindings (consequence m)) (Bs ++ concat Is)]
    end.

  (** [F] is [wanted], quantified in the order of first occurrence. *)
  Definition says F wanted :=
    match open_with (first_occurrences (variables wanted)) F with
    | Some G => if formula_eq G wanted then true else false
    | None => false
    end.
  Fixpoint all_say Fs wanted :=
    match Fs, wanted with
    | [], [] => true | F :: Fs, W :: wanted => says F W && all_say Fs wanted | _, _ => false
    end.

  Definition are_the_cases axioms m Fs :=
    match map_option (case_of m) axioms with Some wanted => all_say Fs (concat wanted) | None => false end.
End Rule.

(** The [False] of [∀x…. A ⇒ False] heads no axiom. *)
Fixpoint cannot_give name F :=
  match F with
  | Atom (Const other) => negb (other =? name) | Atom (Apply _ _) => true | Atom _ => false
  | Implies _ F | Forall F => cannot_give name F
  end.
Fixpoint is_refutation axioms F :=
  match F with
  | Forall F => is_refutation axioms F
  | Implies (Atom _) (Atom (Const name)) => forallb (fun k => cannot_give name (assumed k)) axioms
  | _ => false
  end.
