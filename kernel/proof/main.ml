(* Runs the extracted checker. The input is tables as decimal numbers, in the order of the format,
   with a count in place of the names. Each gets a line: "rejected", or its labels and its steps. *)

open Checker

(* Far more than any accepted test case takes. *)
let fuel = 10_000_000
let number () = Scanf.scanf " %d" Fun.id
let list item = List.init (number ()) (fun _ -> item ())

let node () =
  let tag = number () in
  let a = number () in
  match tag with
  | 0 -> NConst a
  | 1 -> NBound a
  | 2 -> NEigen a
  | 3 -> NApp (a, number ())
  | 4 -> NImplies (a, number ())
  | _ -> NForall a

let step () =
  match number () with
  | 0 -> SAxiom (number ())
  | 1 -> STheorem (number ())
  | 2 -> SHypothesis (number ())
  | 3 -> SApp
  | 4 -> SAbs (number ())
  | 5 -> SGen
  | 6 -> SInst (number ())
  | _ -> SMu (number ())

let axiom () =
  let axiom_name = number () in
  { axiom_name; axiom_node = number () }

let theorem () =
  let row_name = if number () = 0 then None else Some (number ()) in
  let row_node = number () in
  let row_bound = number () in
  { row_name; row_node; row_bound; row_place = [| Alone; Opens; Joins |].(number ()) }

let by_cases () =
  let concluded = number () in
  { concluded; row_cases = list number }

let tables () =
  let name_count = number () in
  let nodes = list node in
  let axiom_rows = list axiom in
  let steps = list step in
  let theorem_rows = list theorem in
  let goals = list number in
  let inductive_rows = list number in
  let private_rows = list number in
  let cases_rows = list by_cases in
  let refuted = list number in
  { name_count; nodes; axiom_rows; steps; theorem_rows; goals; inductive_rows; private_rows;
    cases_rows; refuted }

let label = function
  | IsInductive -> "inductive"
  | IsCoinductive -> "coinductive"
  | IsStepIndexed -> "step-indexed"

let () =
  for _ = 1 to number () do
    match check fuel (tables ()) with
    | None -> print_endline "rejected"
    | Some (labels, counts) ->
        print_endline (String.concat " " (List.map label labels @ List.map string_of_int counts))
  done
