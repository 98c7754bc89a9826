//! Dense ids. Each is valid only for the grammar that handed it out.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The size limit keeps every index within `u32`.
            pub(crate) fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position in its grammar's list, counted from 0.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A terminal of one grammar.
    TerminalId
}
id! {
    /// A non-terminal of one grammar.
    NonterminalId
}
id! {
    /// A rule of one grammar. Its index is the *rule number* of the JSON output.
    RuleId
}

/// What a right side is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A symbol of the sentences.
    Terminal(TerminalId),
    /// A symbol that rules replace.
    Nonterminal(NonterminalId),
}

impl Symbol {
    /// Its place among all symbols, of which so many terminals come first.
    #[inline]
    pub(crate) fn index_after(self, terminals: usize) -> usize {
        let (Symbol::Terminal(TerminalId(index)) | Symbol::Nonterminal(NonterminalId(index))) =
            self;
        index as usize + terminals * usize::from(matches!(self, Symbol::Nonterminal(_)))
    }

    pub(crate) fn nonterminal(self) -> Option<NonterminalId> {
        match self {
            Symbol::Nonterminal(id) => Some(id),
            Symbol::Terminal(_) => None,
        }
    }

    pub(crate) fn terminal(self) -> Option<TerminalId> {
        match self {
            Symbol::Terminal(id) => Some(id),
            Symbol::Nonterminal(_) => None,
        }
    }
}

impl From<TerminalId> for Symbol {
    fn from(id: TerminalId) -> Self {
        Symbol::Terminal(id)
    }
}

impl From<NonterminalId> for Symbol {
    fn from(id: NonterminalId) -> Self {
        Symbol::Nonterminal(id)
    }
}

/// What a top-down parser sees next. The end of input sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lookahead {
    /// The end of input, written `$`.
    End,
    /// A terminal.
    Terminal(TerminalId),
}

impl Lookahead {
    pub(crate) fn terminal(self) -> Option<TerminalId> {
        match self {
            Lookahead::Terminal(id) => Some(id),
            Lookahead::End => None,
        }
    }
}
