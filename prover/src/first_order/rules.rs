//! What the names of rules mean, in the proofs of E, Vampire, Metis and PyRes.
//!
//! A name only tells the search where to look first. Nothing is accepted for its name.

/// How a clause comes from the one before.
#[derive(Clone, Copy, PartialEq)]
pub enum ClauseRule {
    /// It changes only the form, or takes a part.
    Copy,
    /// It takes away literals that are repeated, or plainly false.
    Tidy,
    /// Resolution or paramodulation, either way round.
    Combine,
    /// Rewriting or subsumption resolution, which keep the clause's variables as they are.
    Simplify,
    Reflect,
    Factor,
    /// The clause is factored any number of times.
    Condense,
    /// It takes away what is false by associativity and commutativity.
    Permute,
    /// It is true of the parents with one constant for all variables.
    Propositional,
    /// It may be any one of the above.
    Unknown,
}

impl ClauseRule {
    pub fn named(name: &str) -> ClauseRule {
        match name {
            "fof_simplification"
            | "fof_nnf"
            | "variable_rename"
            | "split_conjunct"
            | "evalgc"
            | "split_equiv"
            | "shift_quantors"
            | "distribute"
            | "eval_answer_literal"
            | "cnf_transformation"
            | "reorient_equations"
            | "flattening"
            | "subst"
            | "specialize"
            | "conjunct" => ClauseRule::Copy,
            "spm" | "pm" | "pred_elim_resolve" | "resolution" | "resolve" | "superposition"
            | "paramodulation" => ClauseRule::Combine,
            "rw" | "sr" | "csr" | "forward_demodulation" | "backward_demodulation" => {
                ClauseRule::Simplify
            }
            "cn" | "trivial_inequality_removal" | "duplicate_literal_removal" => ClauseRule::Tidy,
            "er" | "equality_resolution" => ClauseRule::Reflect,
            "ef" | "of" | "factor" | "factoring" | "equality_factoring" => ClauseRule::Factor,
            "condense" | "condensation" => ClauseRule::Condense,
            "ar" => ClauseRule::Permute,
            "cdclpropres" => ClauseRule::Propositional,
            _ => ClauseRule::Unknown,
        }
    }
}

/// Whether a rule of this name assumes that the conjecture is false.
pub fn negates(name: &str) -> bool {
    ["assume_negation", "negated_conjecture", "negate", "negate_conjecture", "neg_conjecture"]
        .contains(&name)
}

/// Whether it states a part of the conjecture, to be proved by itself.
pub fn splits_conjecture(name: &str) -> bool {
    name == "strip"
}

/// Whether a rule or an introduction of this name brings in Skolem symbols.
pub fn skolemizes(name: &str) -> bool {
    name.to_ascii_lowercase().contains("skolem") || name.contains("choice")
}
