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
/// The room that the box around a symbol takes, in characters.
const BOX_CHARACTERS: usize = 4;
/// The room that the branches and loops around a group take, in characters.
const GROUP_CHARACTERS: usize = 8;

/// A piece of a diagram.
struct Figure {
    node: Box<dyn Node>,
    /// Its approximate width, in characters.
    characters: usize,
}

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

    /// The diagram of a symbol or a group.
    fn part(&self, part: Part) -> Figure {
        let (times, choices) = match part {
            Part::Symbol(symbol) => return self.symbol(symbol),
            Part::Group(times, choices) => (times, choices),
        };
        let mut nodes = Vec::new();
        let mut widest = 0;
        for choice in choices.iter() {
            let Figure { node, characters } = self.sequence(choice.symbols);
            nodes.push(node);
            widest = widest.max(characters);
        }
        let inner: Box<dyn Node> =
            if nodes.len() == 1 { nodes.swap_remove(0) } else { Box::new(Choice::new(nodes)) };
        let node: Box<dyn Node> = match times {
            Repetition::Once => inner,
            Repetition::AtMostOnce => Box::new(Optional::new(inner)),
            Repetition::AtLeastOnce => Box::new(Repeat::new(inner, Empty)),
            Repetition::Any => Box::new(Optional::new(Repeat::new(inner, Empty))),
        };
        Figure { node, characters: widest + GROUP_CHARACTERS }
    }

    fn symbol(&self, symbol: Symbol) -> Figure {
        let label = clipped(self.folded.grammar.shown(symbol), ROW_CHARACTERS).into_owned();
        let characters = width(&label) + BOX_CHARACTERS;
        let node: Box<dyn Node> = match symbol {
            Symbol::Terminal(_) => Box::new(Terminal::new(label)),
            Symbol::Nonterminal(id) => {
                Box::new(Link::new(NonTerminal::new(label), format!("#{}", self.anchor(id))))
            }
        };
        Figure { node, characters }
    }

    /// The diagram of a sequence, wrapped into rows.
    fn sequence(&self, symbols: &[Symbol]) -> Figure {
        let mut rows: Vec<Sequence<Box<dyn Node>>> = Vec::new();
        let mut last_row_width = 0;
        let mut widest = 0;
        for part in self.folded.parts(symbols) {
            let Figure { node, characters } = self.part(part);
            if let Some(row) = rows.last_mut()
                && last_row_width + characters <= ROW_CHARACTERS
            {
                row.push(node);
                last_row_width += characters;
            } else {
                rows.push(Sequence::new(vec![node]));
                last_row_width = characters;
            }
            widest = widest.max(last_row_width);
        }
        let node: Box<dyn Node> = match rows.len() {
            0 => Box::new(Empty),
            1 => Box::new(rows.swap_remove(0)),
            _ => Box::new(Stack::new(rows)),
        };
        Figure { node, characters: widest }
    }

    /// A box with the non-terminal's name and its diagram.
    pub(super) fn card(&self, id: NonterminalId) -> Markup {
        let grammar = &self.folded.grammar;
        let choice = Choice::new(
            listing::rules(grammar, id, self.style)
                .iter()
                .map(|rule| self.sequence(rule.rhs).node)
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
        let width = diagram.width();
        let height = diagram.height();
        html! {
            div.rule #(self.anchor(id)) tabindex="-1" {
                h3 { (grammar.shown(id)) }
                @if grammar.has_rules(id) {
                    (PreEscaped(format!(
                        "<svg class=\"railroad\" width=\"{width}\" height=\"{height}\">{content}"
                    )))
                } @else {
                    p.aside { "has no rules" }
                }
            }
        }
    }
}
