//! A grammar as lines of text, in either style.

use std::io::{self, Write};

use crate::grammar::{Grammar, NonterminalId, Rule, Style, Symbol};
use crate::text::width;

/// A non-terminal whose line would be longer gets a line for each alternative.
const LINE_WIDTH: usize = 80;
/// Alternatives line up under the arrow, unless that is further right than this.
const DEEPEST_INDENT: usize = 24;

pub(super) fn write(grammar: &Grammar, style: Style, out: &mut dyn Write) -> io::Result<()> {
    match style {
        Style::Course => write_course(grammar, out),
        Style::Textbook => write_textbook(grammar, out),
    }
}

/// As `show` prints it in the textbook style.
impl std::fmt::Display for Grammar {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut text = Vec::new();
        write_textbook(self, &mut text).map_err(|_| std::fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

/// The non-terminals in the order in which the style lists them.
pub(super) fn order(grammar: &Grammar, style: Style) -> Vec<NonterminalId> {
    let mut order = grammar.in_source_order();
    if style == Style::Course {
        grammar.sort_by_name(&mut order);
    }
    order
}

/// A non-terminal's rules in the order in which the style lists them.
pub(super) fn rules(grammar: &Grammar, lhs: NonterminalId, style: Style) -> Vec<Rule<'_>> {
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
    let layout = Layout { arrow: "->", empty: "ε", closer: "" };
    for lhs in order {
        if grammar.has_rules(lhs) {
            layout.write(grammar, lhs, |symbol| grammar.shown(symbol), out)?
        } else {
            writeln!(out, "// {} has no rules, and derives nothing", grammar.shown(lhs))?
        }
    }
    Ok(())
}

/// The marks of a notation that gives a non-terminal one rule, with `|` between its alternatives.
pub(super) struct Layout {
    pub arrow: &'static str,
    pub empty: &'static str,
    pub closer: &'static str,
}

impl Layout {
    pub(super) fn write<'a>(
        &self,
        grammar: &Grammar,
        lhs: NonterminalId,
        spell: impl Fn(Symbol) -> &'a str,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let name = spell(lhs.into());
        let rule_width =
            |rule: Rule| 2 + rule.rhs.iter().map(|&symbol| 1 + width(spell(symbol))).sum::<usize>();
        let line_width =
            width(name) + self.arrow.len() + grammar.rules_of(lhs).map(rule_width).sum::<usize>();
        let indent = width(name) + self.arrow.len();
        let mut text = String::from(name);
        let separator = match indent {
            _ if line_width <= LINE_WIDTH || grammar.rules_of(lhs).len() == 1 => " |".to_owned(),
            ..=DEEPEST_INDENT => format!("\n{:indent$}|", ""),
            _ => {
                text.push_str("\n   ");
                format!("\n{:1$}|", "", 3 + self.arrow.len())
            }
        };
        text.extend([" ", self.arrow]);
        for (index, rule) in grammar.rules_of(lhs).enumerate() {
            if index > 0 {
                out.write_all(text.as_bytes())?;
                text.clone_from(&separator);
            }
            text.extend(rule.rhs.iter().flat_map(|&symbol| [" ", spell(symbol)]));
            if rule.rhs.is_empty() && !self.empty.is_empty() {
                text.extend([" ", self.empty]);
            }
        }
        text.extend([self.closer, "\n"]);
        out.write_all(text.as_bytes())
    }
}
