//! A grammar on the page: as text, as what a transformation changed, and as railroad diagrams.

use maud::{Markup, PreEscaped, html};
use railroad::{
    Choice, Diagram, Empty, Link, Node, NonTerminal, Sequence, SimpleEnd, SimpleStart, Stack,
    Terminal,
};

use super::{MANY, folded_if};
use crate::grammar::{Grammar, NonterminalId, Style, Symbol, changes};
use crate::render::listing;
use crate::text::{clipped, counted, thousands, width};

/// A diagram costs some hundred bytes a symbol, so a larger grammar has only its text.
const LARGEST_DRAWN: usize = 30_000;
/// A longer alternative goes on in a further row.
const ROW_CHARACTERS: usize = 100;

pub(super) fn grammar(
    grammar: &Grammar,
    before: Option<&Grammar>,
    style: Style,
    section: usize,
) -> Markup {
    let mut text = Vec::new();
    listing::write(grammar, style, &mut text).expect("writing to memory cannot fail");
    let is_long = grammar.rules().len() > MANY;
    html! {
        p.aside {
            (counted(grammar.rules().len(), "rule")) ", " (counted(grammar.nonterminals().len(), "non-terminal")) ", size " (thousands(grammar.size()))
            @if let Some(before) = before { " (was " (thousands(before.size())) ")" }
        }
        (folded_if(is_long, "The grammar as text", html! { pre { (String::from_utf8_lossy(&text)) } }))
        @if let Some(before) = before { (difference(before, grammar)) }
        @if grammar.size() <= LARGEST_DRAWN {
            details open[!is_long] {
                summary { "Railroad diagrams" }
                div.rules.many[is_long] { @for id in listing::order(grammar, style) { (card(grammar, id, style, section, is_long)) } }
            }
        } @else {
            p.aside { "Railroad diagrams are drawn up to a size of " (thousands(LARGEST_DRAWN)) "." }
        }
    }
}

fn difference(before: &Grammar, after: &Grammar) -> Markup {
    let changes = changes(before, after);
    let removed: usize = changes.iter().map(|change| change.removed.len()).sum();
    let added: usize = changes.iter().map(|change| change.added.len()).sum();
    html! {
        @if changes.is_empty() { p { "No rule was removed or added." } } @else {
            details open[removed + added <= MANY] {
                summary { (counted(removed, "rule")) " removed, " (thousands(added)) " added" }
                pre {
                    @for change in &changes {
                        @for &rule in &change.removed { del { "− " (before.shown_rule(rule)) } "\n" }
                        @for &rule in &change.added { ins { "+ " (after.shown_rule(rule)) } "\n" }
                    }
                }
            }
        }
    }
}

fn card(
    grammar: &Grammar,
    id: NonterminalId,
    style: Style,
    section: usize,
    is_lazy: bool,
) -> Markup {
    let anchor = |id: NonterminalId| format!("s{section}-{}", id.index());
    let node = |&symbol: &Symbol| -> Box<dyn Node> {
        let label = clipped(grammar.shown(symbol), ROW_CHARACTERS).into_owned();
        match symbol {
            Symbol::Terminal(_) => Box::new(Terminal::new(label)),
            Symbol::Nonterminal(id) => {
                Box::new(Link::new(NonTerminal::new(label), format!("#{}", anchor(id))))
            }
        }
    };
    let alternative = |symbols: &[Symbol]| -> Box<dyn Node> {
        let mut used = 0;
        let mut rows: Vec<Sequence<Box<dyn Node>>> = Vec::new();
        for symbol in symbols {
            let characters = width(grammar.shown(*symbol)) + 4;
            if rows.is_empty() || used + characters > ROW_CHARACTERS {
                rows.push(Sequence::new(Vec::new()));
                used = 0;
            }
            used += characters;
            if let Some(row) = rows.last_mut() {
                row.push(node(symbol));
            }
        }
        match rows.len() {
            0 => Box::new(Empty),
            1 => Box::new(rows.swap_remove(0)),
            _ => Box::new(Stack::new(rows)),
        }
    };
    let choice = Choice::new(
        listing::rules(grammar, id, style).iter().map(|rule| alternative(rule.rhs)).collect(),
    );
    let diagram = Diagram::new(Sequence::<Box<dyn Node>>::new(vec![
        Box::new(SimpleStart),
        Box::new(choice),
        Box::new(SimpleEnd),
    ]));
    // Inside HTML the namespaces are not needed, and a fixed size keeps all diagrams to one scale.
    let svg = diagram.to_string();
    let content = svg
        .split_once('>')
        .map_or("", |(_, content)| content)
        .replace("xlink:href", "href")
        .replace('\n', "");
    let (across, down) = (diagram.width(), diagram.height());
    html! {
        div.rule #(anchor(id)) tabindex="-1" style=[is_lazy.then(|| format!("contain-intrinsic-size:auto {}px", down + 20))] {
            h3 { (grammar.shown(id)) }
            @if grammar.has_rules(id) {
                (PreEscaped(format!("<svg class=\"railroad\" width=\"{across}\" height=\"{down}\">{content}")))
            } @else {
                p.aside { "has no rules" }
            }
        }
    }
}
