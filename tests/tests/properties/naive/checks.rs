//! Every check that the naive checker makes, and the switch that turns one off.

/// Declares the enum, and a list of its variants that cannot miss one.
macro_rules! checks {
    ($($check:ident),+ $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Check {
            $($check),+
        }

        pub const CHECKS: &[Check] = &[$(Check::$check),+];
    };
}

checks![
    // The bytes.
    Magic,
    Checksum,
    VersionIsKnown,
    VersionIsNeeded,
    CountFits,
    NamesAreUtf8,
    TagIsKnown,
    NameFlagIsKnown,
    GroupTagIsKnown,
    NoBytesAreLeft,
    // Names.
    NameHasLineFeed,
    NameIsNotEmpty,
    NameStartsWithLetter,
    NameHasOnlyLetters,
    NamesAscend,
    NamesAreDistinct,
    ConstantHasCapital,
    DeclarationsHaveDistinctNames,
    // Indices.
    NameExists,
    ChildExists,
    NodeExists,
    AxiomExists,
    TheoremExists,
    HypothesisExists,
    GoalExists,
    InductiveAxiomExists,
    // Nodes.
    NodesAreDistinct,
    ChildIsEarlier,
    FunctionIsTerm,
    ArgumentIsTerm,
    PremiseIsFormula,
    ConclusionIsFormula,
    BodyIsFormula,
    // The other tables.
    InductiveAxiomsAscend,
    InductiveAxiomsAreDistinct,
    SomeGoal,
    GoalsAreDistinct,
    GoalHasName,
    JoinsAGroup,
    TheoremHasSteps,
    NoStepsAreLeft,
    // Closedness.
    StatementHasNoLooseVariable,
    StatementHasNoEigenvariable,
    HypothesisHasNoLooseVariable,
    HypothesisHasNoLooseEigenvariable,
    TermHasNoLooseVariable,
    TermHasNoLooseEigenvariable,
    // The rules.
    LoneTheoremIsNotItsOwnLemma,
    LoneTheoremCitesNoLaterOne,
    GroupCitesNoLaterTheorem,
    HypothesisIsFormula,
    InstIsOfTerm,
    InstIsOfQuantifier,
    AppIsOfImplication,
    ArgumentProvesPremise,
    MuBodyProvesItsFormula,
    EvidenceProvesTheorem,
    // The guard.
    MuIsGuarded,
    GroupIsGuarded,
    GuardIsNoTheorem,
    GuardIsNoHypothesis,
    GuardIsNoRedex,
    GuardIsNoMu,
    GuardIsNotInductive,
    // Bounds.
    BoundIsTrue,
    BetaCounts,
    MuCounts,
    GroupCounts,
    // The tables of version 3.
    VersionHasRefutation,
    PrivateAxiomsAscend,
    PrivateAxiomsAreDistinct,
    PrivateAxiomExists,
    RowsOfCasesAscend,
    RowsOfCasesAreDistinct,
    TheoremByCasesExists,
    CaseExists,
    RefutedExists,
    RefutedAreDistinct,
    RefutedHasName,
    GroupIsAlike,
    // Cases.
    CaseIsNotItsConclusion,
    CaseIsNotLater,
    CaseIsNotInGroup,
    CasesHasAtom,
    CasesHasNoIdleVariable,
    NoCaseIsMissing,
    NoCaseIsLeft,
    CaseSaysWhatItMust,
    HeadIsBehindQuantifiers,
    VariablesOfHeadUnify,
    AppliedVariablesUnify,
    VariablesOfAtomUnify,
    VariablesAreApart,
    PrivateAxiomsHaveCases,
    ImplicationsAreLeftOut,
    InductionNeedsInductiveAxiom,
    InductionNeedsGroup,
    InductionNeedsInstance,
    // Refutations.
    CaseHasNoMu,
    RefutationHasNoMu,
    RefutationHasAtom,
    FalseIsConstant,
    FalseHeadsNoAxiom,
    GoalHasNoCases,
    GoalHasNoPrivateAxiom,
];

/// The error is the check that failed.
pub type Result<T> = std::result::Result<T, Check>;

/// With a check off, the checker goes on as a careless one would, wherever it can go on at all.
#[derive(Clone, Copy)]
pub struct Switches {
    pub off: Option<Check>,
}

impl Switches {
    pub fn is_on(self, check: Check) -> bool {
        self.off != Some(check)
    }

    pub fn require(self, check: Check, holds: bool) -> Result<()> {
        if holds || !self.is_on(check) { Ok(()) } else { Err(check) }
    }

    /// The entry that `index` means in a table of this length. A careless reader drops high bits,
    /// counts a negative index from the end, or takes the last entry.
    pub fn entry(self, check: Check, index: u32, length: usize) -> Result<usize> {
        self.require(check, (index as usize) < length)?;
        let from_the_end = index.wrapping_add(length as u32);
        let readings = [index, index & 0xFFFF, from_the_end, index & 0xFF];
        let mut entries = readings.into_iter().map(|reading| reading as usize);
        entries.find(|&entry| entry < length).or(length.checked_sub(1)).ok_or(check)
    }
}
