//! Infers a file's conventions, so that new rules look like the author's own: the space between
//! symbols, the bar, the spelling of ε, and the form of operators and comments.
//!
//! ```text
//! list = item, { ",", item } ;    symbols are separated by ", " and repeats use braces
//! <a> ::= <b> <c> | ""            symbols are separated by " " and ε is ""
//! ```
//!
//! Where the file has no example of something, the usual form for its notation is used.

use rustc_hash::FxHashMap;

use super::layout::{LINE_ENDS, OriginalFile, RuleLayout};
use crate::ast::ItemKind;
use crate::syntax::{Document, Notation};
use crate::tools::Tool;
use crate::util::text::printable;
use crate::write::fold::{Operators, Placement};

/// The style is inferred from at most this many rules at the start of the file.
const SAMPLED_RULES: usize = 2_000;

/// How far to depart from the file's style so that the new text is read correctly.
///
/// The file's own style can be misread in new rules. For example, a digit after `aE'` would become
/// part of the name, and a new bracket could be read as a terminal. The levels are tried in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Caution {
    /// Follow the file's style.
    None,
    /// Put spaces between all symbols, and introduce no operators.
    Plain,
    /// As `Plain`, and put quotes around terminals.
    Quoted,
}

/// The conventions in which new text is written.
pub(super) struct FileStyle {
    pub notation: Notation,
    pub tool: &'static dyn Tool,
    pub caution: Caution,
    /// The text between two symbols.
    pub gap: String,
    /// The text between two alternatives on one line, with its spaces.
    pub bar: String,
    pub epsilon: String,
    /// How operators are written, or `None` if no operators are to be introduced.
    pub placement: Option<Placement>,
    pub is_latex: bool,
    /// Rules with several alternatives, to imitate: the first rule whose alternatives begin on the
    /// line of its name, and the first whose alternatives begin below it.
    pub models: [Option<RuleLayout>; 2],
}

impl FileStyle {
    pub(super) fn of(document: &Document, original: OriginalFile, caution: Caution) -> Self {
        let (notation, rules) = (
            document.notation(),
            &original.file.rules[..original.file.rules.len().min(SAMPLED_RULES)],
        );
        let is_latex = rules.first().is_some_and(|rule| original.is_latex(&original.layout(rule)));
        let (mut gaps, mut epsilon, mut repeat) = (FxHashMap::<&str, usize>::default(), None, None);
        let (mut models, mut has_barless_rule) = ([None, None], false);
        for rule in rules {
            for pair in rule.alternatives.iter().flat_map(|it| it.items.windows(2)) {
                let gap = original.slice(&(pair[0].span.end()..pair[1].span.start()));
                if gap.len() < 8
                    && !gap.contains(LINE_ENDS)
                    && !gap.contains("  ")
                    && pair.iter().all(|it| it.matches_input())
                {
                    *gaps.entry(gap).or_default() += 1;
                }
            }
            rule.walk(&mut |item| match &item.kind {
                ItemKind::Empty => _ = epsilon.get_or_insert(original.slice(&item.span.range())),
                ItemKind::Repeat(it) if it.min == 0 => {
                    _ = repeat.get_or_insert(original.slice(&item.span.range()))
                }
                _ => {}
            });
            if rule.alternatives.len() > 1 {
                let layout = original.layout(rule);
                let is_below = original.slice(&layout.head).contains(LINE_ENDS);
                let lead = original.without_comments(&layout.slots[1].lead, &[]);
                has_barless_rule |= lead.trim().is_empty();
                // After "one of", mere spaces separate the alternatives. No other rule may do that.
                if lead.contains(LINE_ENDS) || !lead.trim().is_empty() {
                    models[usize::from(is_below)].get_or_insert(layout);
                }
            }
        }
        let is_unspaced = document.has_letter_names() && caution == Caution::None;
        let fits = |gap: &&str| match notation {
            Notation::Ebnf => gap.contains([' ', ',']),
            Notation::Plain | Notation::Compact => is_unspaced || gap.contains([' ', '\\', '~']),
            _ => false,
        };
        let gap = gaps
            .into_iter()
            .filter(|it| fits(&it.0))
            .max_by_key(|&(gap, count)| (count, gap))
            .map(|it| it.0);
        // In the layout of the C standard, each line is an alternative and brackets are terminals.
        let is_listing = notation == Notation::Ebnf && has_barless_rule;
        let placement = match notation {
            _ if caution > Caution::None || is_listing => None,
            Notation::Antlr | Notation::Lark => Some(Placement::Postfix),
            Notation::Abnf => Some(Placement::Prefix),
            Notation::Ebnf => {
                let has_brackets =
                    repeat.map_or(document.ebnf_arrow() == "=", |it| !it.ends_with(['*', '?']));
                Some(if has_brackets { Placement::Brackets } else { Placement::Postfix })
            }
            _ => None,
        };
        let (own_bar, own_epsilon) = document.own_marks();
        let bar = own_bar.unwrap_or(match notation {
            Notation::Abnf => "/",
            _ if is_latex => "\\mid",
            _ => "|",
        });
        let has_angles = rules
            .first()
            .is_some_and(|rule| original.slice(&rule.name.span.range()).starts_with('<'));
        let epsilon = epsilon.or(own_epsilon).unwrap_or(match notation {
            _ if is_latex => "\\varepsilon",
            Notation::Ebnf if is_listing && document.source().can_encode("ε") => "ε",
            Notation::Ebnf if is_listing => "\"\"",
            Notation::Plain | Notation::Compact
                if !has_angles && document.source().can_encode("ε") =>
            {
                "ε"
            }
            Notation::Plain | Notation::Compact | Notation::Abnf => "\"\"",
            Notation::Ebnf if document.ebnf_arrow() == "=" => "(* empty *)",
            Notation::Ebnf | Notation::Yacc | Notation::Antlr => "/* empty */",
            Notation::Course | Notation::Lark | Notation::Menhir => "",
        });
        let (gap, bar, epsilon) =
            (gap.unwrap_or(" ").to_owned(), format!(" {bar} "), epsilon.to_owned());
        FileStyle {
            notation,
            tool: document.tool(),
            caution,
            gap,
            bar,
            epsilon,
            placement,
            is_latex,
            models,
        }
    }

    pub(super) fn operators(&self) -> Operators<'_> {
        Operators {
            placement: self.placement.unwrap_or(Placement::Postfix),
            bar: &self.bar,
            gap: &self.gap,
        }
    }

    /// The LaTeX `name` with a prime or subscript added. It goes inside any angle brackets, as in
    /// `\langle e' \rangle`. A macro may print such brackets, so with caution it goes inside
    /// braces.
    pub(super) fn with_suffix(&self, name: &str, suffix: &str) -> String {
        let closers = ["\\rangle", "\\textrangle", "⟩", ">"];
        let mut closers = closers.into_iter().chain((self.caution > Caution::None).then_some("}"));
        let inner = closers.find_map(|closer| name.strip_suffix(closer));
        let (before, after) = name.split_at(inner.unwrap_or(name).trim_end().len());
        format!("{before}{suffix}{after}")
    }

    /// Turns each non-blank line of `text` into a comment. Comment delimiters in the text are
    /// broken up, so that they cannot end the comment early.
    pub(super) fn comment(&self, text: &str) -> Vec<String> {
        let line = |line: &str| {
            let line = printable(&line.replace('\t', "    ")).into_owned();
            match self.notation {
                _ if self.is_latex => format!("% {line}"),
                Notation::Abnf => format!("; {line}"),
                Notation::Ebnf if self.placement == Some(Placement::Brackets) => {
                    format!("(* {} *)", line.replace("*)", "* )").replace("(*", "( *"))
                }
                Notation::Yacc | Notation::Menhir | Notation::Ebnf => {
                    format!("/* {} */", line.replace("*/", "* /").replace("/*", "/ *"))
                }
                _ => format!("// {line}"),
            }
        };
        text.split(LINE_ENDS).filter(|line| !line.trim().is_empty()).map(line).collect()
    }
}
