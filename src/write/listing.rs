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
use crate::grammar::{Grammar, NonterminalId, Rule, Style, Symbol, TerminalForm};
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
    if listing_options.folds {
        return write_folded(grammar, out);
    }
    match listing_options.style {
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
    // A run is either a single non-terminal without rules, or neighbours that all have rules.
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
/// `'*'` cannot be mistaken for the operator. An `i` marks one that ignores letter case.
pub(crate) fn shown_in_ebnf(grammar: &Grammar, symbol: Symbol) -> String {
    if let Some(id) = symbol.terminal() {
        let record = grammar.terminal_record(id);
        if !matches!(record.form, TerminalForm::Literal | TerminalForm::Bare) {
            return grammar.shown(symbol).to_owned();
        }
        let quote = if record.value().contains('\'') { '"' } else { '\'' };
        let flag = if record.is_any_case_literal() { "i" } else { "" };
        return format!("{quote}{}{quote}{flag}", printable(record.value()));
    }
    // A `'` inside a name would look like a quote, so such a name gets angle brackets.
    let name = grammar.shown(symbol);
    let has_inner_quote = name.trim_end_matches('\'').contains('\'');
    if has_inner_quote && !name.starts_with('<') { format!("<{name}>") } else { name.to_owned() }
}

/// The grammar folded as far as possible, for display. Overlapping character sets that were split
/// into disjoint parts are joined again first.
pub(crate) fn folded(grammar: &Grammar) -> Folded {
    let rejoined = grammar.with_whole_sets(|_| true);
    Folded::of(rejoined.as_ref().unwrap_or(grammar), FoldScope::Everything)
}

/// Each non-terminal that keeps a rule, with the text of its alternatives. The start symbol comes
/// first, because EBNF has no other way to name it.
pub(crate) fn folded_rules(folded: &Folded) -> impl Iterator<Item = (NonterminalId, Vec<String>)> {
    let grammar = &folded.grammar;
    let mut order = folded.named();
    order.sort_by_key(|&id| id != grammar.start());
    let alternative = move |rule: Rule| {
        let text =
            Operators::POSTFIX.sequence(folded, rule.rhs, &|symbol| shown_in_ebnf(grammar, symbol));
        if text.is_empty() { "ε".to_owned() } else { text }
    };
    order.into_iter().map(move |id| (id, grammar.rules_of(id).map(alternative).collect()))
}

fn write_folded(grammar: &Grammar, out: &mut dyn Write) -> io::Result<()> {
    let folded = folded(grammar);
    let layout = Layout { arrow: "::=", empty: "ε", terminator: "" };
    for (id, alternatives) in folded_rules(&folded) {
        let name = shown_in_ebnf(&folded.grammar, id.into());
        if alternatives.is_empty() {
            writeln!(out, "// {name} has no rules, and derives nothing")?;
        } else {
            layout.write_texts(&name, &alternatives, out)?;
        }
    }
    Ok(())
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

    /// The width of these alternatives on one line. Measuring stops as soon as it exceeds
    /// `LINE_WIDTH`.
    #[inline]
    fn alternatives_width<'s>(&self, right_sides: impl Iterator<Item = &'s [Symbol]>) -> usize {
        let mut sum = 0;
        for rhs in right_sides {
            sum += " |".len();
            for &symbol in rhs {
                sum += " ".len() + self.width(symbol);
                if sum > LINE_WIDTH {
                    return sum;
                }
            }
        }
        sum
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
        name: &str,
        name_width: usize,
        count: usize,
        rules_width: impl FnOnce() -> usize,
        text: &mut String,
    ) -> Option<usize> {
        text.push_str(name);
        let head_width = name_width + self.arrow.len();
        let indent = if count <= 1 || head_width + rules_width() <= LINE_WIDTH {
            None
        } else if head_width <= MAX_INDENT {
            Some(head_width)
        } else {
            // The arrow moves to the next line, where a margin takes the place of the name.
            const MARGIN: &str = "   ";
            text.extend(["\n", MARGIN]);
            Some(MARGIN.len() + self.arrow.len())
        };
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
        let texts_width = || texts.iter().map(|text| " | ".len() + width(text)).sum();
        let mut head = String::new();
        let indent = self.write_head(name, width(name), texts.len(), texts_width, &mut head);
        let mut separator = String::new();
        push_bar(indent, &mut separator);
        separator.push(' ');
        writeln!(out, "{head} {}{}", texts.join(&separator), self.terminator)
    }

    /// Writes a rule for each of these non-terminals.
    pub(crate) fn write(
        &self,
        names: &NameTable,
        nonterminals: &[NonterminalId],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let grammar = names.grammar;
        let mut text = String::new();
        for &lhs in nonterminals {
            let rules = grammar.right_sides_of(lhs);
            let rules_width = || names.alternatives_width(rules.clone());
            let count = grammar.rule_ids_of(lhs).len();
            let indent =
                self.write_head(names.get(lhs), names.width(lhs), count, rules_width, &mut text);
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
