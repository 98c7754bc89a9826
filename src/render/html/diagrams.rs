//! Draws a railroad (syntax) diagram for each non-terminal, as SVG, with the `railroad` crate.
//!
//! Each path from left to right spells one alternative. For `S -> a S | b`:
//!
//! ```text
//! ──┬──( a )──[ S ]──┬──
//!   └──( b )─────────┘
//! ```
//!
//! Each non-terminal links to its own diagram. The input is a [`Folded`] grammar, in which helper
//! rules may have been turned into operators such as `x*` and `x?`. Those become loops and
//! bypasses.

use maud::{Markup, PreEscaped, html};
use railroad::{
    Choice, Diagram, Empty, Link, Node, NonTerminal, Optional, Repeat, Sequence, SimpleEnd,
    SimpleStart, Stack, Terminal,
};

use crate::grammar::{NonterminalId, Style, Symbol};
use crate::util::text::{clipped, width};
use crate::write::fold::{Folded, Part, Repetition};
use crate::write::listing;

/// An alternative wider than this many characters continues on another row.
const ROW_CHARACTERS: usize = 100;

pub(super) struct DiagramBuilder<'a> {
    pub folded: &'a Folded,
    pub style: Style,
    /// The index of the page's section, which keeps element ids unique.
    pub section: usize,
}

impl DiagramBuilder<'_> {
    /// The element id of a non-terminal's diagram.
    fn anchor(&self, id: NonterminalId) -> String {
        format!("s{}-{}", self.section, id.index())
    }

    /// The diagram of a symbol or a group, and its approximate width in characters.
    fn part(&self, part: Part) -> (Box<dyn Node>, usize) {
        let (times, choices) = match part {
            Part::Group(times, choices) => (times, choices),
            Part::Symbol(symbol) => {
                let label = clipped(self.folded.grammar.shown(symbol), ROW_CHARACTERS).into_owned();
                let characters = width(&label) + 4;
                let node: Box<dyn Node> = match symbol {
                    Symbol::Terminal(_) => Box::new(Terminal::new(label)),
                    Symbol::Nonterminal(id) => Box::new(Link::new(
                        NonTerminal::new(label),
                        format!("#{}", self.anchor(id)),
                    )),
                };
                return (node, characters);
            }
        };
        let (mut nodes, widths): (Vec<_>, Vec<_>) =
            choices.iter().map(|it| self.sequence(it.symbols)).unzip();
        let inner: Box<dyn Node> =
            if nodes.len() == 1 { nodes.swap_remove(0) } else { Box::new(Choice::new(nodes)) };
        let node: Box<dyn Node> = match times {
            Repetition::Once => inner,
            Repetition::AtMostOnce => Box::new(Optional::new(inner)),
            Repetition::AtLeastOnce => Box::new(Repeat::new(inner, Empty)),
            Repetition::Any => Box::new(Optional::new(Repeat::new(inner, Empty))),
        };
        (node, widths.into_iter().max().unwrap_or(0) + 8)
    }

    /// The diagram of a sequence, wrapped into rows, and the width of its widest row in characters.
    fn sequence(&self, symbols: &[Symbol]) -> (Box<dyn Node>, usize) {
        let (mut rows, mut used, mut widest) = (Vec::<Sequence<Box<dyn Node>>>::new(), 0, 0);
        for (node, characters) in self.folded.parts(symbols).into_iter().map(|part| self.part(part))
        {
            match rows.last_mut().filter(|_| used + characters <= ROW_CHARACTERS) {
                Some(row) => {
                    row.push(node);
                    used += characters;
                }
                None => {
                    rows.push(Sequence::new(vec![node]));
                    used = characters;
                }
            }
            widest = used.max(widest);
        }
        match rows.len() {
            0 => (Box::new(Empty), 0),
            1 => (Box::new(rows.swap_remove(0)), widest),
            _ => (Box::new(Stack::new(rows)), widest),
        }
    }

    /// A box with the non-terminal's name and its diagram.
    pub(super) fn card(&self, id: NonterminalId) -> Markup {
        let grammar = &self.folded.grammar;
        let choice = Choice::new(
            listing::rules(grammar, id, self.style)
                .iter()
                .map(|rule| self.sequence(rule.rhs).0)
                .collect(),
        );
        let diagram = Diagram::new(Sequence::<Box<dyn Node>>::new(vec![
            Box::new(SimpleStart),
            Box::new(choice),
            Box::new(SimpleEnd),
        ]));
        // Replace the crate's `<svg>` tag with our own. HTML needs no XML namespaces, and an
        // explicit size keeps all diagrams at the same scale.
        let svg = diagram.to_string();
        let content = svg
            .split_once('>')
            .map_or("", |(_, content)| content)
            .replace("xlink:href", "href")
            .replace('\n', "");
        let (across, down) = (diagram.width(), diagram.height());
        html! {
            div.rule #(self.anchor(id)) tabindex="-1" {
                h3 { (grammar.shown(id)) }
                @if grammar.has_rules(id) {
                    (PreEscaped(format!(
                        "<svg class=\"railroad\" width=\"{across}\" height=\"{down}\">{content}"
                    )))
                } @else {
                    p.aside { "has no rules" }
                }
            }
        }
    }
}
