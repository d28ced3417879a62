//! Audits a first-order proof in TSTP against its problem. `docs/audit.md` says what is claimed.

mod encoding;
mod formula;
mod ground;
mod language;
mod problem;
mod replacements;
mod replay;
mod rules;
mod statement;
mod syntax;
mod theory;
