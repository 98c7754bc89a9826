//! Prints a grammar for people to read, as in the output of `-p show` and of transformations. There
//! are three forms:
//!
//! ```text
//! textbook          course            folded (--fold)
//! L -> a L' | b     L -> a L1 #       L ::= 'a' 'c'* | 'b'
//! L' -> c L' | ε    L -> b #
//!                   L1 -> #
//!                   L1 -> c L1 #
//! ```
//!
//! The textbook form keeps the order of the source. The course form is sorted by name, and has one
//! alternative on each line. The folded form uses EBNF operators (see `write::fold`). `Layout`,
//! which breaks long rules into lines, is also used by `write::emit`.

use std::io::{self, Write};

use super::fold::{FoldScope, Folded, Operators};
use crate::grammar::{Grammar, NonterminalId, Rule, Style, Symbol, TerminalForm, TerminalRecord};
use crate::util::text::{printable, width};

/// A rule that would be wider than this gets one line for each alternative.
const LINE_WIDTH: usize = 80;
/// Bars line up under the arrow. If that would indent them further than this, the arrow moves to a
/// line of its own.
const MAX_INDENT: usize = INDENTED_LINE.len() - 1;
/// A line break and the deepest indentation. Shallower ones are prefixes of it.
const INDENTED_LINE: &str = "\n                        ";
/// Text is collected until it has this many bytes, and then written in one call.
const BATCH_BYTES: usize = 1 << 14;

/// How grammars are printed.
#[derive(Clone, Copy)]
pub(crate) struct ListingOptions {
    pub style: Style,
    /// Whether to use EBNF operators (`--fold`), in which case `style` is ignored.
    pub folds: bool,
}

pub(crate) fn write(
    grammar: &Grammar,
    listing_options: ListingOptions,
    out: &mut dyn Write,
) -> io::Result<()> {
    match listing_options.style {
        _ if listing_options.folds => write_folded(grammar, out),
        Style::Course => write_course(grammar, out),
        Style::Textbook => write_textbook(grammar, out),
    }
}

/// Formats the grammar as the `show` pass prints it in the textbook style.
impl std::fmt::Display for Grammar {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut text = Vec::new();
        write_textbook(self, &mut text).map_err(|_| std::fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

/// The non-terminals in the order in which the style lists them.
pub(crate) fn order(grammar: &Grammar, style: Style) -> Vec<NonterminalId> {
    let mut order = grammar.in_source_order();
    if style == Style::Course {
        grammar.sort_by_name(&mut order);
    }
    order
}

/// A non-terminal's rules in the order in which the style lists them.
pub(crate) fn rules(grammar: &Grammar, lhs: NonterminalId, style: Style) -> Vec<Rule<'_>> {
    let mut rules: Vec<Rule> = grammar.rules_of(lhs).collect();
    if style == Style::Course {
        rules.sort_unstable_by(|a, b| grammar.compare_by_name(a.rhs, b.rhs));
    }
    rules
}

fn write_course(grammar: &Grammar, out: &mut dyn Write) -> io::Result<()> {
    let mut line = String::new();
    for lhs in order(grammar, Style::Course) {
        for rule in rules(grammar, lhs, Style::Course) {
            line.clear();
            line.extend([grammar.shown(lhs), " ->"]);
            line.extend(rule.rhs.iter().flat_map(|&symbol| [" ", grammar.shown(symbol)]));
            line.push_str(" #\n");
            out.write_all(line.as_bytes())?;
        }
    }
    Ok(())
}

fn write_textbook(grammar: &Grammar, out: &mut dyn Write) -> io::Result<()> {
    let order = grammar.in_source_order();
    if order.first() != Some(&grammar.start()) {
        writeln!(out, "%start {}", grammar.shown(grammar.start()))?;
    }
    let layout = Layout { arrow: "->", empty: "ε", terminator: "" };
    let names = NameTable::of(grammar, |symbol| grammar.shown(symbol));
    let names = NameTable { are_ascii: grammar.is_shown_in_ascii(), ..names };
    for run in order.chunk_by(|&a, &b| grammar.has_rules(a) && grammar.has_rules(b)) {
        if grammar.has_rules(run[0]) {
            layout.write(&names, run, out)?
        } else {
            writeln!(out, "// {} has no rules, and derives nothing", grammar.shown(run[0]))?
        }
    }
    Ok(())
}

/// How a symbol is written in a folded listing. Literal terminals are quoted, so that the terminal
/// `'*'` cannot be mistaken for the operator.
pub(crate) fn shown_in_ebnf(grammar: &Grammar, symbol: Symbol) -> String {
    let is_quoted =
        |record: &TerminalRecord| matches!(record.form, TerminalForm::Literal | TerminalForm::Bare);
    match symbol.terminal().map(|id| grammar.terminal_record(id)).filter(|it| is_quoted(it)) {
        Some(record) if record.value().contains('\'') => {
            format!("\"{}\"", printable(record.value()))
        }
        Some(record) => format!("'{}'", printable(record.value())),
        // A `'` inside a name would look like a quote, so such a name gets angle brackets.
        None => match grammar.shown(symbol) {
            name if symbol.terminal().is_none()
                && name.trim_end_matches('\'').contains('\'')
                && !name.starts_with('<') =>
            {
                format!("<{name}>")
            }
            name => name.to_owned(),
        },
    }
}

/// The grammar folded as far as possible, for display. Overlapping character sets that were split
/// into disjoint parts are joined again first.
pub(crate) fn folded(grammar: &Grammar) -> Folded {
    Folded::of(grammar.with_whole_sets(|_| true).as_ref().unwrap_or(grammar), FoldScope::Everything)
}

/// Each non-terminal that keeps a rule, with the text of its alternatives. The start symbol comes
/// first, because EBNF has no other way to name it.
pub(crate) fn folded_rules(folded: &Folded) -> impl Iterator<Item = (NonterminalId, Vec<String>)> {
    let (grammar, mut order) = (&folded.grammar, folded.named());
    order.sort_by_key(|&id| id != grammar.start());
    let text = |rule: Rule| {
        Some(Operators::POSTFIX.sequence(folded, rule.rhs, &|it| shown_in_ebnf(grammar, it)))
            .filter(|it| !it.is_empty())
    };
    order.into_iter().map(move |id| {
        (id, grammar.rules_of(id).map(|rule| text(rule).unwrap_or("ε".to_owned())).collect())
    })
}

fn write_folded(grammar: &Grammar, out: &mut dyn Write) -> io::Result<()> {
    let (folded, layout) = (folded(grammar), Layout { arrow: "::=", empty: "ε", terminator: "" });
    folded_rules(&folded).try_for_each(|(id, texts)| {
        match &*shown_in_ebnf(&folded.grammar, id.into()) {
            name if texts.is_empty() => {
                writeln!(out, "// {name} has no rules, and derives nothing")
            }
            name => layout.write_texts(name, &texts, out),
        }
    })
}

/// The text of every symbol of a grammar, computed once because most symbols are written many
/// times.
pub(crate) struct NameTable<'a> {
    grammar: &'a Grammar,
    texts: Vec<&'a str>,
    /// Whether all texts are known to be ASCII, so that their width is their length.
    are_ascii: bool,
}

impl<'a> NameTable<'a> {
    pub(crate) fn of(grammar: &'a Grammar, spell: impl Fn(Symbol) -> &'a str) -> Self {
        let texts: Vec<&str> = grammar.symbols().map(spell).collect();
        NameTable { grammar, texts, are_ascii: false }
    }

    #[inline]
    fn get(&self, symbol: impl Into<Symbol>) -> &'a str {
        self.texts[self.grammar.symbol_index(symbol.into())]
    }

    #[inline]
    fn width(&self, symbol: impl Into<Symbol> + Copy) -> usize {
        if self.are_ascii { self.get(symbol).len() } else { width(self.get(symbol)) }
    }
}

/// The punctuation of a notation that writes each non-terminal as one rule, `A -> x | y`.
pub(crate) struct Layout {
    pub arrow: &'static str,
    /// The text of an empty alternative.
    pub empty: &'static str,
    /// The text after the last alternative.
    pub terminator: &'static str,
}

impl Layout {
    /// Appends the name and the arrow of a rule with `count` alternatives to `text`. Returns the
    /// indentation of the bars if each alternative needs its own line, and `None` if they share
    /// one.
    #[inline]
    fn write_head(
        &self,
        (name, name_width): (&str, usize),
        count: usize,
        rules_width: impl FnOnce() -> usize,
        text: &mut String,
    ) -> Option<usize> {
        text.push_str(name);
        let indent = (count > 1).then_some(name_width + self.arrow.len());
        let indent = indent.filter(|indent| indent + rules_width() > LINE_WIDTH).map(|indent| {
            if indent <= MAX_INDENT {
                return indent;
            }
            text.push_str("\n   ");
            3 + self.arrow.len()
        });
        text.push(' ');
        text.push_str(self.arrow);
        indent
    }

    /// Writes the rule `name`, whose alternatives are given as text.
    pub(crate) fn write_texts(
        &self,
        name: &str,
        texts: &[String],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (mut head, mut bar) = (String::new(), String::new());
        let texts_width = || texts.iter().map(|it| 3 + width(it)).sum();
        push_bar(
            self.write_head((name, width(name)), texts.len(), texts_width, &mut head),
            &mut bar,
        );
        writeln!(out, "{head} {}{}", texts.join(&(bar + " ")), self.terminator)
    }

    /// Writes a rule for each of these non-terminals.
    pub(crate) fn write(
        &self,
        names: &NameTable,
        nonterminals: &[NonterminalId],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (grammar, mut text) = (names.grammar, String::new());
        for &lhs in nonterminals {
            let rules = grammar.right_sides_of(lhs);
            // Measuring stops as soon as the rule is known to be too wide for one line.
            let rules_width = || {
                let mut sum = 0;
                for rhs in rules.clone() {
                    sum += 2;
                    for &symbol in rhs {
                        sum += 1 + names.width(symbol);
                        if sum > LINE_WIDTH {
                            return sum;
                        }
                    }
                }
                sum
            };
            let count = grammar.rule_ids_of(lhs).len();
            let indent =
                self.write_head((names.get(lhs), names.width(lhs)), count, rules_width, &mut text);
            for (index, rhs) in rules.enumerate() {
                if text.len() > BATCH_BYTES {
                    out.write_all(text.as_bytes())?;
                    text.clear();
                }
                if index > 0 {
                    push_bar(indent, &mut text);
                }
                for &symbol in rhs {
                    text.push(' ');
                    text.push_str(names.get(symbol));
                }
                if rhs.is_empty() && !self.empty.is_empty() {
                    text.extend([" ", self.empty]);
                }
            }
            text.push_str(self.terminator);
            text.push('\n');
        }
        out.write_all(text.as_bytes())
    }
}

/// Appends a `|`: on a new line with this indentation, or on the same line for `None`.
fn push_bar(indent: Option<usize>, text: &mut String) {
    match indent {
        Some(indent) => text.push_str(&INDENTED_LINE[..=indent]),
        None => text.push(' '),
    }
    text.push('|');
}
