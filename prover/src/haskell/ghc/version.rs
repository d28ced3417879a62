//! All that depends on the version of GHC.

use crate::base::printable;
use std::fmt;

/// The series that the reader is made for.
const TESTED: [[u32; 2]; 3] = [[9, 0], [9, 6], [9, 10]];

pub struct Version {
    text: String,
    /// The first two numbers of the version.
    series: [u32; 2],
}

impl Version {
    /// Reads a version such as `9.6.6`.
    pub fn parse(text: &str) -> Option<Self> {
        let mut numbers = text.split('.').map(|number| number.parse().ok());
        let series = [numbers.next()??, numbers.next()??];
        Some(Version { text: printable(text), series })
    }

    /// What to tell the user, unless this series was tested.
    pub fn warning(&self) -> Option<String> {
        let warning = format!("this is GHC {self}, and only GHC 9.0, 9.6 and 9.10 are tested");
        (!TESTED.contains(&self.series)).then_some(warning)
    }

    /// The language of a module that names none.
    pub fn default_language(&self) -> &'static str {
        if self.series < [9, 2] { "Haskell2010" } else { "GHC2021" }
    }

    /// The flag that has a data constructor in a type printed with its tick.
    pub fn tick_flag(&self) -> Option<&'static str> {
        (self.series >= [9, 6]).then_some("-fprint-redundant-promotion-ticks")
    }

    /// For a module that splices, or that a splice runs. GHC 9.0 would make object code of it,
    /// and then forget what it has in scope.
    pub fn splice_flags(&self) -> &'static str {
        if self.series < [9, 4] { " -fbyte-code" } else { "" }
    }

    /// The flags that expose the packages which define what `base` exports.
    pub fn package_flags(&self) -> &'static [&'static str] {
        if self.series < [9, 10] {
            &["-package=ghc-prim"]
        } else {
            &["-package=ghc-prim", "-package=ghc-internal"]
        }
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Whether a language has `extension`. Only those are listed that the prover asks about.
pub fn language_has(language: &str, extension: &str) -> bool {
    let newer = [
        "BangPatterns",
        "ExistentialQuantification",
        "PolyKinds",
        "ScopedTypeVariables",
        "TypeApplications",
    ];
    language.starts_with("GHC20") && newer.contains(&extension)
}

/// Whether `module` is the one that GHC 9.0 calls `old`. In 9.10, `GHC.Show` has become
/// `GHC.Internal.Show`, and `Data.Data` has become `GHC.Internal.Data.Data`.
pub fn is_module(module: &str, old: &str) -> bool {
    let moved = module.strip_prefix("GHC.Internal.");
    module == old || moved.is_some_and(|rest| rest == old || old.strip_prefix("GHC.") == Some(rest))
}

/// What users import in place of a module of GHC 9.10's hidden package. Any other stays.
pub fn public_module(module: &str) -> String {
    let Some(rest) = module.strip_prefix("GHC.Internal.") else { return module.into() };
    let is_whole = ["Control.", "Data.", "Foreign.", "System.", "Text.", "Type."];
    if is_whole.iter().any(|it| rest.starts_with(it)) { rest.into() } else { format!("GHC.{rest}") }
}

/// The module of a name that GHC may print with none, even where it is not in scope.
pub fn unspoken_module(name: &str) -> Option<&'static str> {
    match name {
        "TYPE" | "CONSTRAINT" | "FUN" => Some("GHC.Prim"),
        "Coercible" | "Constraint" | "RuntimeRep" | "BoxedRep" | "One" | "Many" => {
            Some("GHC.Types")
        }
        _ => None,
    }
}

/// The one spelling of a type that has several: `[]` for `List`, `(,)` for `Tuple2`. GHC may have
/// printed it with no `module`.
pub fn special_syntax(module: &str, name: &str) -> Option<String> {
    let homes = ["GHC.Types", "GHC.Tuple", "GHC.Tuple.Prim", "GHC.Classes"];
    if !module.is_empty() && !homes.iter().any(|home| is_module(module, home)) {
        return None;
    }
    let size =
        name.trim_start_matches('C').strip_prefix("Tuple").and_then(|it| it.parse::<u8>().ok());
    match (name, size) {
        (_, Some(size @ 2..)) => Some(format!("({})", ",".repeat(usize::from(size) - 1))),
        ("Unit" | "CUnit", _) => Some("()".into()),
        ("Solo", _) => Some("Solo".into()),
        ("List", _) => Some("[]".into()),
        ("Type" | "*", _) => Some("(*)".into()),
        ("~" | "~~", _) => Some("~".into()),
        (":", _) => Some(":".into()),
        _ => None,
    }
}
