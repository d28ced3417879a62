//! What `-o` writes, and how an earlier one is known.

use crate::arguments::{ExportTarget, Form};
use corec_prover::MAX_INPUT_BYTES;
use std::io::{self, Read};

/// What marks an output lies within so many bytes of its start.
const START_BYTES: u64 = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Product {
    Certificate,
    Explanation(Form),
    Export(ExportTarget),
    /// It is a certificate as source, which `show` prints.
    Shown,
}

impl Product {
    pub fn description(self) -> &'static str {
        match self {
            Product::Certificate => "a certificate",
            Product::Explanation(Form::Text) => "a text that `prover explain` wrote",
            Product::Explanation(Form::Dot) => "a graph that `prover explain` wrote",
            Product::Explanation(Form::Html) => "a page that `prover explain` wrote",
            Product::Export(ExportTarget::Haskell) => "Haskell that `prover export` wrote",
            Product::Export(ExportTarget::Coq) => "Coq that `prover export` wrote",
            Product::Shown => "source as `prover show` wrote it",
        }
    }

    /// Whether `file` is empty, or an earlier output of this kind.
    pub fn may_replace(self, mut file: impl Read) -> io::Result<bool> {
        let mut bytes = Vec::new();
        if file.by_ref().take(START_BYTES).read_to_end(&mut bytes)? == 0 {
            return Ok(true);
        }
        let start = String::from_utf8_lossy(&bytes);
        Ok(match self {
            Product::Certificate => bytes.starts_with(b"\x89COREC"),
            Product::Explanation(Form::Text) => {
                start.starts_with("Clauses that break Paterson's condition\n  ")
            }
            Product::Explanation(Form::Dot) => {
                start.starts_with("digraph explanation {\n  node [shape=plaintext];\n")
            }
            Product::Explanation(Form::Html) => {
                start.starts_with("<!DOCTYPE html>\n")
                    && start.contains("</h1>\n<p class=\"verdict\">")
                    && start.contains("<summary>Legend</summary>")
            }
            Product::Export(ExportTarget::Haskell) => {
                let after_pragmas = start.lines().find(|line| !line.starts_with("{-# LANGUAGE"));
                after_pragmas.is_some_and(|line| line.starts_with("-- Exported by corec."))
            }
            Product::Export(ExportTarget::Coq) => start.starts_with("(* Exported by corec."),
            // It has no mark, and people write the same language. So all of it must be as printed.
            Product::Shown => {
                file.take(MAX_INPUT_BYTES as u64).read_to_end(&mut bytes)?;
                corec_prover::is_shown(&bytes)
            }
        })
    }
}
