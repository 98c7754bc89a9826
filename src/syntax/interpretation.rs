//! How a text is to be read: every decision, with its evidence. `guess` makes this value before any
//! reader runs. Readers and lowering follow it, and `notes` tells the user of it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::actions::ActionLanguage;
use super::ebnf_dialect::EbnfDialect;
use super::grammar_text::GrammarText;
use super::notation::Notation;
use crate::ast::Text;
use crate::source::Span;
use crate::tools::{Bison, NameRule, Tool};

#[derive(Clone, Debug, Default)]
pub(crate) struct Interpretation {
    /// Its evidence has places in the file. All other places are in the view.
    pub grammar_text: Decision<GrammarText>,
    pub notation: Decision<Notation>,
    /// The arrow of most rules, in plain notation.
    pub arrow: Decision<String>,
    /// The mark that closes each rule, in plain notation.
    pub terminator: Decision<Option<char>>,
    /// The user's own words for ε.
    pub epsilons: Decision<Vec<String>>,
    pub spacing: Decision<Spacing>,
    pub layout: Decision<Layout>,
    pub ebnf: Decision<EbnfDialect>,
    pub yacc: YaccDialect,
}

impl Interpretation {
    pub(super) fn clues(&self) -> impl Iterator<Item = &Clue> {
        [
            &self.notation.evidence,
            &self.arrow.evidence,
            &self.terminator.evidence,
            &self.epsilons.evidence,
            &self.spacing.evidence,
            &self.layout.evidence,
            &self.ebnf.evidence,
        ]
        .into_iter()
        .flat_map(Evidence::clues)
    }

    /// The rule with which the notation's own tool begins.
    pub(super) fn customary_start(&self) -> Option<&'static str> {
        match self.notation.value {
            Notation::Ebnf if self.ebnf.value.is_gbnf => Some("root"),
            _ => self.tool().start_rule(),
        }
    }

    /// What the notation requires of a name that is used in a rule.
    pub(super) fn name_rule(&self) -> NameRule {
        if self.notation.value == Notation::Abnf { NameRule::Rule } else { self.tool().name_rule() }
    }

    /// The parser generator that the file is meant for.
    pub(super) fn tool(&self) -> &'static dyn Tool {
        if self.yacc.is_grmtools { &Bison::Grmtools } else { self.notation.value.tool() }
    }

    /// Whether the name is a non-terminal only in angle brackets.
    pub(super) fn needs_brackets(&self, name: &Text) -> bool {
        let names = &self.layout.value.bracketed_only;
        !names.is_empty() && names.contains(name)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Decision<T> {
    pub value: T,
    /// Empty if the user asked for the value, or the text leaves no doubt.
    pub evidence: Evidence,
}

impl<T> From<T> for Decision<T> {
    fn from(value: T) -> Self {
        Decision { value, evidence: Evidence::default() }
    }
}

/// A clue for each kind of doubt.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence(Vec<Clue>);

impl Evidence {
    pub(super) fn clues(&self) -> &[Clue] {
        &self.0
    }

    /// Keeps the first place, and counts the others.
    pub(super) fn add(&mut self, assumption: Assumption, at: Span) {
        let kind = std::mem::discriminant(&assumption);
        match self.0.iter_mut().find(|clue| std::mem::discriminant(&clue.assumption) == kind) {
            Some(clue) => clue.count += 1,
            None => self.0.push(Clue { assumption, at, count: 1 }),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Clue {
    pub assumption: Assumption,
    pub at: Span,
    pub count: usize,
}

/// How a piece of text was taken, where its author might have meant otherwise.
#[derive(Clone, Copy, Debug)]
pub(super) enum Assumption {
    /// The heading of the last of several grammars in a report.
    LastGrammar,
    /// A report says that it has no rules.
    NonterminalWithoutRules,
    /// The first left side of a report in the course's style.
    SortedRules,
    /// A block of a document begins like a rule, but not like the others.
    SkippedBlock,
    DefinedInTwoBlocks,
    /// Of LaTeX.
    UnknownCommand,
    FullWidth,
    /// It was taken for the arrow.
    Dash,
    /// `--arrow` or `--or` was given for a notation that has its own.
    SeparatorOptionsIgnored,
    LineIsAlternative,
    /// It goes on with the line above, in a file that has no bars.
    WrappedLine,
    /// A sentence among the rules, or a word that closes the file.
    Prose,
    /// It closes each rule, but could be a terminal.
    Terminator,
    /// Its letters are symbols, though it looks like a word.
    SplitKeyword,
    /// It made the file EBNF.
    EbnfOperator,
    OtherArrow,
    /// A line above the rules.
    Title,
    CommentAfterSemicolon,
    LeadingBar,
    DoubleBar {
        is_terminal: bool,
    },
    Probability,
    /// The only rule ends in it.
    LoneTerminator,
    CommaAfterRules,
    /// It closes most rules, but not the one with this left side.
    TerminatorMissingFrom(Span),
    /// It closes every rule, and other alternatives too.
    TerminatorWithinRules,
    /// The word is several symbols.
    Split,
    /// The word is one symbol.
    Unsplit,
    /// `<S>` where no rule is written so.
    BracketsAroundRule,
    /// `s` where the rule is `<s>`.
    BareWordLikeRule,
    EpsilonAmongSymbols {
        is_dropped: bool,
    },
    /// Square brackets that could be a class or an option.
    Class,
    Option,
}

/// Where the symbols of a word part: is `aSb` one terminal, or three symbols?
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spacing {
    /// Spaces part symbols, and only punctuation glued to a non-terminal is split off.
    #[default]
    Plain,
    /// As plain, but what is plainly typed without spaces is split too.
    MostlyPlain,
    /// Every character is a symbol.
    Letters,
    /// Words stay whole, and punctuation splits them.
    Words,
}

/// Plain notation has no mark that ends a rule, and its marks can be terminals. This says where
/// each rule lies, and what each doubtful piece of it is. Both lists are in source order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub(super) parts: Vec<Stretch<Part>>,
    pub(super) places: Vec<Stretch<Role>>,
    pub(super) bracketed_only: FxHashSet<Text>,
}

impl Layout {
    pub(super) fn place(&mut self, range: Range<usize>, role: Role) {
        self.places.push(Stretch::new(range, role));
    }

    pub(super) fn sort(&mut self) {
        self.parts.sort_by_key(|part| part.start);
        self.places.sort_by_key(|place| place.start);
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch<T> {
    start: u32,
    end: u32,
    pub is: T,
}

impl<T> Stretch<T> {
    pub(super) fn new(range: Range<usize>, is: T) -> Self {
        Stretch { start: range.start as u32, end: range.end as u32, is }
    }

    pub(super) fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Those that begin at the offset or behind it.
    #[inline]
    pub(super) fn from(stretches: &[Self], offset: usize) -> &[Self] {
        &stretches[stretches.partition_point(|stretch| (stretch.start as usize) < offset)..]
    }
}

/// What some lines of a plain file are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Rule,
    Directive,
    /// Neither, so an error.
    Stray,
}

/// What a piece of a plain file is, where that does not follow from its own characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Symbol,
    Bracketed,
    /// An error: `<name` or `name>`.
    HalfBracketed,
    Empty,
    Bar,
    Terminator,
    Attribute,
    Comment,
    /// A rule number, or a mark that means nothing.
    Skipped,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct YaccDialect {
    pub is_grmtools: bool,
    pub is_jison: bool,
    /// The language of the actions.
    pub language: ActionLanguage,
}
