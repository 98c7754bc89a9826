//! The kinds of diagnostics. Their names appear in JSON, so they never change.

/// A kind of finding that `--allow` silences and `--deny` turns into an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lint {
    /// A non-terminal that the start symbol never leads to.
    Unreachable,
    /// A non-terminal that derives no sentence.
    Unproductive,
    /// A terminal that looks like a mistyped or forgotten non-terminal.
    Undefined,
    /// A rule that is given twice.
    Duplicate,
    /// Non-terminals that derive themselves and nothing more.
    Cycle,
    /// A group of mutually left-recursive non-terminals.
    LeftRecursion,
    /// Rules that compete for a cell of the LL(1) table.
    Conflict,
}

impl Lint {
    pub(crate) const ALL: [Lint; 7] = [
        Lint::Unreachable,
        Lint::Unproductive,
        Lint::Undefined,
        Lint::Duplicate,
        Lint::Cycle,
        Lint::LeftRecursion,
        Lint::Conflict,
    ];

    /// The name that `--allow` and `--deny` take.
    pub fn name(self) -> &'static str {
        match self {
            Lint::Unreachable => "unreachable",
            Lint::Unproductive => "unproductive",
            Lint::Undefined => "undefined",
            Lint::Duplicate => "duplicate",
            Lint::Cycle => "cycle",
            Lint::LeftRecursion => "left-recursion",
            Lint::Conflict => "conflict",
        }
    }
}

macro_rules! codes {
    ($($variant:ident => $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Code {
            $($variant,)*
            Lint(Lint),
            /// Of a program on the library.
            Custom(&'static str),
        }

        impl Code {
            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                    Code::Lint(lint) => lint.name(),
                    Code::Custom(name) => name,
                }
            }
        }
    };
}

codes! {
    // Reading.
    Binary => "binary",
    Encoding => "encoding",
    NoRules => "no-rules",
    MissingStar => "missing-star",
    MissingHash => "missing-hash",
    MissingArrow => "missing-arrow",
    MissingName => "missing-name",
    TextAfterHash => "text-after-hash",
    WrongArrow => "wrong-arrow",
    StrayCharacter => "stray-character",
    BadName => "bad-name",
    Unclosed => "unclosed",
    Syntax => "syntax",
    UnknownStart => "unknown-start",
    Guess => "guess",
    PerhapsEpsilon => "perhaps-epsilon",
    Omitted => "omitted",
    NotContextFree => "not-context-free",
    MissingFile => "missing-file",
    LexerGrammar => "lexer-grammar",
    Unsupported => "unsupported",
    // Writing.
    Renamed => "renamed",
    Dropped => "dropped",
    EmptyLanguage => "empty-language",
    LostPrecedence => "lost-precedence",
    NeedsLexer => "needs-lexer",
    Commented => "commented",
    NotRewritten => "not-rewritten",
    // Passes.
    Limit => "limit",
    Cancelled => "cancelled",
    StillLeftRecursive => "still-left-recursive",
    Rejected => "rejected",
    ConflictsResolved => "conflicts-resolved",
    NoTable => "no-table",
    Order => "order",
    LostSentence => "lost-sentence",
    Differs => "differs",
    Verified => "verified",
    NotCompared => "not-compared",
    Fallback => "fallback",
    WasAmbiguous => "was-ambiguous",
    NotLl1 => "not-ll1",
    Usage => "usage",
    Internal => "internal",
}
