(** The checker as OCaml, for comparison with the kernel. Numbers become machine integers. *)

From Coq Require Import Arith ExtrOcamlBasic ExtrOcamlNatInt.
From Corec Require Checker.

Extract Inlined Constant Nat.add => "(+)".
Extract Inlined Constant Nat.leb => "(<=)".
Extraction "checker.ml" Checker.check.
