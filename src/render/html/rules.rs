//! Shows a grammar in HTML: as text, as a list of removed and added rules if it is the result of a
//! transformation, and as railroad diagrams.

use maud::{Markup, html};

use super::diagrams::DiagramBuilder;
use super::{LONG_LIST, card_list, collapsed_if};
use crate::grammar::{Grammar, changes};
use crate::util::text::{counted, thousands};
use crate::write::fold::{FoldScope, Folded};
use crate::write::listing::{self, ListingOptions};

/// The largest grammar size that gets diagrams. They take a few hundred bytes for each symbol.
const LARGEST_DRAWN: usize = 30_000;

/// The HTML for a grammar. `before` is the grammar that it was transformed from, if any.
pub(super) fn grammar(
    grammar: &Grammar,
    before: Option<&Grammar>,
    listing_options: ListingOptions,
    section: usize,
) -> Markup {
    let mut text = Vec::new();
    listing::write(grammar, listing_options, &mut text).expect("writing to memory cannot fail");
    let is_long = grammar.rules().len() > LONG_LIST;
    html! {
        p.aside {
            (counted(grammar.rules().len(), "rule")) ", "
            (counted(grammar.nonterminals().len(), "non-terminal")) ", size "
            (thousands(grammar.size()))
            @if let Some(before) = before { " (was " (thousands(before.size())) ")" }
        }
        (collapsed_if(is_long, "The grammar as text", html! {
            pre { (String::from_utf8_lossy(&text)) }
        }))
        @if let Some(before) = before { (difference(before, grammar)) }
        @if grammar.size() <= LARGEST_DRAWN {
            details open[!is_long] {
                summary { "Railroad diagrams" }
                (card_list(&cards(grammar, listing_options, section), is_long))
            }
        } @else {
            p.aside {
                "Railroad diagrams are drawn only for grammars up to a size of "
                (thousands(LARGEST_DRAWN)) "."
            }
        }
    }
}

/// The rules that a transformation removed and added, in the style of a diff.
fn difference(before: &Grammar, after: &Grammar) -> Markup {
    let changes = changes(before, after);
    let removed: usize = changes.iter().map(|change| change.removed.len()).sum();
    let added: usize = changes.iter().map(|change| change.added.len()).sum();
    html! {
        @if changes.is_empty() { p { "No rule was removed or added." } } @else {
            details open[removed + added <= LONG_LIST] {
                summary { (counted(removed, "rule")) " removed, " (thousands(added)) " added" }
                pre {
                    @for change in &changes {
                        @for &rule in &change.removed {
                            del { "− " (before.shown_rule(rule)) } "\n"
                        }
                        @for &rule in &change.added { ins { "+ " (after.shown_rule(rule)) } "\n" }
                    }
                }
            }
        }
    }
}

/// A railroad diagram for each non-terminal, except those that `--fold` has inlined.
fn cards(
    grammar: &Grammar,
    ListingOptions { style, folds }: ListingOptions,
    section: usize,
) -> Vec<Markup> {
    let folded =
        &if folds { listing::folded(grammar) } else { Folded::of(grammar, FoldScope::Nothing) };
    let builder = DiagramBuilder { folded, style, section };
    let order = listing::order(&folded.grammar, style);
    order.into_iter().filter(|&id| !folded.is_inlined(id)).map(|id| builder.card(id)).collect()
}
