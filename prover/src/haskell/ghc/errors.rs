//! What GHC's errors mean. No other file reads their words. From 9.6 on most have a code, which is
//! steadier than the words, so that is tried first.

/// The classes of GHC's errors that are told apart.
#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    /// Its search has hit the limit on depth.
    Overflow,
    /// A warning under `-Werror`, by its name.
    Warning(String),
    Unsolved(Unsolved),
    /// It needs the constructors of this type in scope.
    HiddenConstructors(String),
    /// Any of these would let it go on, if they are extensions. The likeliest is first.
    NeedsExtension(Vec<String>),
    /// It derives this only in a standalone declaration.
    NeedsStandalone,
    /// Nothing in an instance determines what a functional dependency says is determined.
    Uncovered,
    Other,
}

/// A constraint that GHC cannot solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Unsolved {
    /// With the names that the module has in scope.
    pub constraint: String,
    /// Whether GHC does not know what some of its variables stand for.
    pub is_ambiguous: bool,
    /// The constructors whose contexts GHC suggests that it be added to.
    pub constructors: Vec<String>,
}

/// A class of errors: its codes, and words that it has in a GHC with no codes.
struct Sign {
    codes: &'static [u32],
    words: &'static [&'static str],
}

const OVERFLOW: Sign = Sign { codes: &[40404], words: &["-freduction-depth"] };
const UNSOLVED: Sign = Sign { codes: &[39999], words: &["No instance for", "Could not deduce"] };
/// In 9.6 alone, a warning about a superclass that later versions report as unsolved.
const LOOPY: Sign = Sign { codes: &[36038], words: &["I am solving the constraint"] };
const OVERLAP: Sign = Sign { codes: &[43085], words: &["Overlapping instances for"] };
const NOT_ALL_IN_SCOPE: Sign = Sign { codes: &[54540], words: &["are not all in scope"] };
const STANDALONE: Sign = Sign { codes: &[], words: &["standalone deriving declaration instead"] };
const UNCOVERED: Sign = Sign { codes: &[], words: &["coverage condition fails"] };

/// An extension is named soon after one of these.
const CUES: [&str; 11] = [
    "use",
    "using",
    "try",
    "need",
    "mean",
    "enable",
    "enabling",
    "extension",
    "extensions",
    "requires",
    "patterns",
];
/// What follows one of these is the user's code.
const SURROUNDINGS: [&str; 4] = ["• In ", " In the ", "Relevant bindings", "• When checking"];

struct Message {
    code: Option<u32>,
    /// The whole message, on one line.
    text: String,
}

impl Message {
    fn new(text: &str) -> Self {
        let text = Vec::from_iter(text.split_whitespace()).join(" ");
        let code = between(&text, "[GHC-", "]").and_then(|digits| digits.parse().ok());
        Message { code, text }
    }

    fn shows(&self, sign: &Sign) -> bool {
        self.code.is_some_and(|code| sign.codes.contains(&code))
            || sign.words.iter().any(|words| self.text.contains(words))
    }

    fn cause(&self) -> &str {
        let ends = SURROUNDINGS.iter().filter_map(|start| self.text.find(start));
        &self.text[..ends.min().unwrap_or(self.text.len())]
    }

    /// From 9.6 on, hints come last, after the user's code.
    fn suggestions(&self) -> &str {
        self.text.rsplit_once(" Suggested fix").map_or("", |(_, rest)| rest)
    }

    fn warning(&self) -> Option<String> {
        let (_, name) = self.cause().split_once("Werror=")?;
        Some(name.split([']', ',']).next()?.into())
    }

    fn unsolved(&self) -> Option<Unsolved> {
        let is_undecided = self.shows(&OVERLAP) && self.text.contains("The choice depends on");
        if !self.shows(&UNSOLVED) && !self.shows(&LOOPY) && !is_undecided {
            return None;
        }
        let mut starts = UNSOLVED.words.iter().chain(OVERLAP.words).chain(LOOPY.words);
        let (_, rest) = starts.find_map(|start| self.text.split_once(start))?;
        let ends = [" arising ", " from the context", " •", " Possible fix", " Matching "];
        let end = ends.iter().filter_map(|end| rest.find(end)).min().unwrap_or(rest.len());
        let suggested = self.cause().split("the data constructor ‘").skip(1);
        let constructors =
            suggested.filter_map(|rest| rest.split_once('’').map(|(name, _)| name.into()));
        Some(Unsolved {
            constraint: rest[..end].trim_matches([':', ',', ' ', '‘', '’']).into(),
            is_ambiguous: self.cause().contains(" ambiguous"),
            constructors: constructors.collect(),
        })
    }

    fn hidden_constructors(&self) -> Option<String> {
        let name = match self.shows(&NOT_ALL_IN_SCOPE) {
            true => between(&self.text, "The data constructors of ‘", "’"),
            false => between(&self.text, "’ of newtype ‘", "’ is not in scope"),
        };
        name.map(String::from)
    }

    fn extensions(&self) -> Vec<String> {
        let mut names = Vec::new();
        // For a `forall`, GHC names the stronger of the two, which is needed less often.
        if self.text.contains("explicit-forall syntax") {
            names.push("ScopedTypeVariables".into());
        }
        let mut since_cue = usize::MAX;
        for word in self.cause().split(' ').chain(self.suggestions().split(' ')) {
            let word = word.trim_matches([',', '.', '?', ':', '(', ')', '‘', '’', '`', '\'']);
            let word = word.trim_start_matches("-X");
            if CUES.contains(&&*word.to_lowercase()) {
                since_cue = 0;
            } else if since_cue < 6 && word.starts_with(char::is_uppercase) {
                names.push(word.into());
            }
            since_cue = since_cue.saturating_add(1);
        }
        names
    }
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    let (_, rest) = text.split_once(start)?;
    let (inside, _) = rest.split_once(end)?;
    Some(inside)
}

/// `text` is what follows the place of an error.
pub fn meaning(text: &str) -> Meaning {
    let message = Message::new(text);
    let extensions = message.extensions();
    if let Some(name) = message.warning()
        && !message.shows(&LOOPY)
    {
        Meaning::Warning(name)
    } else if message.shows(&OVERFLOW) {
        Meaning::Overflow
    } else if let Some(name) = message.hidden_constructors() {
        Meaning::HiddenConstructors(name)
    } else if let Some(unsolved) = message.unsolved()
        && !is_ambiguity_check(text)
    {
        Meaning::Unsolved(unsolved)
    } else if is_ambiguity_check(text) {
        Meaning::NeedsExtension(vec!["AllowAmbiguousTypes".into()])
    } else if message.shows(&STANDALONE) {
        Meaning::NeedsStandalone
    } else if !extensions.is_empty() {
        Meaning::NeedsExtension(extensions)
    } else if message.shows(&UNCOVERED) {
        Meaning::Uncovered
    } else {
        Meaning::Other
    }
}

fn is_ambiguity_check(text: &str) -> bool {
    text.contains("AllowAmbiguousTypes")
}

/// Whether GHC has given up its search, at the limit on depth or on iterations.
pub fn gives_up(text: &str) -> bool {
    meaning(text) == Meaning::Overflow || text.contains("too many iterations")
}

/// What it says is wrong, on one line, with no code and none of the user's text around it.
pub fn cause(text: &str) -> String {
    let message = Message::new(text);
    let words = message.cause().split(' ').filter(|it| *it != "•" && !it.starts_with("[GHC-"));
    Vec::from_iter(words).join(" ").trim().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constraint_is_read_in_the_words_of_each_version() {
        for (text, constraint) in [
            ("• No instance for (Eq\n [a]) arising from a use of ‘==’", "(Eq [a])"),
            ("[GHC-39999]\n• Could not deduce ‘Ord a’ arising from a use of ‘<’", "Ord a"),
            ("• Could not deduce: c a\n from the context: Eq a", "c a"),
        ] {
            let Meaning::Unsolved(unsolved) = meaning(text) else { panic!("{text}") };
            assert_eq!(unsolved.constraint, constraint);
        }
    }

    #[test]
    fn the_users_code_names_no_extension() {
        let hint = "Illegal instance declaration (Use FlexibleInstances if you want that.)";
        assert_eq!(meaning(hint), Meaning::NeedsExtension(vec!["FlexibleInstances".into()]));
        assert_eq!(meaning("• Couldn't match • In the expression: use GADTs"), Meaning::Other);
    }

    #[test]
    fn a_hint_may_be_a_question() {
        let text = "A data constructor of that name is in scope; did you mean DataKinds?";
        assert_eq!(meaning(text), Meaning::NeedsExtension(vec!["DataKinds".into()]));
    }

    #[test]
    fn a_hint_may_follow_the_users_code() {
        let text = "[GHC-48406] • Illegal instance declaration • In the instance declaration for ‘C a’ \
                    Suggested fix: Perhaps you intended to use FlexibleInstances";
        assert_eq!(meaning(text), Meaning::NeedsExtension(vec!["FlexibleInstances".into()]));
    }

    #[test]
    fn a_fatal_warning_has_its_name() {
        for text in ["[-Worphans, -Werror=orphans]", "[GHC-90177] [-Worphans, Werror=orphans]"] {
            assert_eq!(meaning(text), Meaning::Warning("orphans".into()));
        }
    }
}
