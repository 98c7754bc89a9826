//! An LR automaton as linked states, and while it is small as a drawing.

use maud::{Markup, html};

use super::card_list;
use crate::pipeline::report::{Automaton, ItemSet};
use crate::util::text::{clipped, thousands, width};

const MOST_DRAWN: usize = 30;
const MOST_LISTED: usize = 10_000;
/// Of one state. A state before an expression has one for each keyword.
const MOST_LINKS: usize = 40;

pub(super) fn states(automaton: &Automaton, section: usize) -> Markup {
    let listed = automaton.state_count.min(MOST_LISTED);
    let card = |number: usize| {
        let set = (automaton.state)(number);
        let (kernel, closure) = set.items.split_at(set.kernel_length);
        html! {
            div.rule.state.conflict[set.has_conflict] #{ "s" (section) "i" (number) } tabindex="-1" {
                h3 { "I" (number) @if set.has_conflict { " " span.flag { "conflict" } } }
                pre { (kernel.join("\n")) @if !closure.is_empty() { "\n" span.aside { (closure.join("\n")) } } }
                p {
                    @for &(symbol, target) in set.transitions.iter().take(MOST_LINKS) {
                        @if target < listed { a href={ "#s" (section) "i" (target) } { (symbol) " → I" (target) } }
                        @else { span { (symbol) " → I" (target) } }
                        " "
                    }
                    @if set.transitions.len() > MOST_LINKS { "… and " (thousands(set.transitions.len() - MOST_LINKS)) " more" }
                }
            }
        }
    };
    html! {
        (card_list(&Vec::from_iter((0..listed).map(card)), listed > 2 * MOST_DRAWN))
        @if listed < automaton.state_count { p.aside { "… and " (thousands(automaton.state_count - listed)) " more states." } }
    }
}

// In pixels.
const CHARACTER: f32 = 8.5;
const LINE: f32 = 19.0;
const MARGIN: f32 = 8.0;

/// A state's box.
#[derive(Default)]
struct Place {
    lines: Vec<String>,
    column: usize,
    y: f32,
    /// The symbol by which it is entered.
    symbol: String,
}

impl Place {
    fn height(&self) -> f32 {
        self.lines.len() as f32 * LINE + MARGIN
    }
}

/// Each state stands in the column of its distance from the first. As in textbooks, a transition
/// that does not lead to the next column is written in its state rather than drawn.
pub(super) fn drawing(automaton: &Automaton, section: usize) -> Option<Markup> {
    let sets: Vec<ItemSet> = (automaton.state_count <= MOST_DRAWN)
        .then(|| (0..automaton.state_count).map(&automaton.state).collect())?;
    let mut places: Vec<Place> = sets.iter().map(|_| Place::default()).collect();
    let mut pending = std::collections::VecDeque::from([0]);
    while let Some(number) = pending.pop_front() {
        for &(symbol, target) in &sets[number].transitions {
            if places[target].column == 0 {
                (places[target].column, places[target].symbol) =
                    (places[number].column + 1, clipped(symbol, 16).into_owned());
                pending.push_back(target);
            }
        }
    }
    let columns: Vec<usize> = places.iter().map(|place| place.column).collect();
    let is_drawn = |from: usize, to: usize| columns[to] == columns[from] + 1;
    // For each column, the widths of its symbols and boxes, and its height.
    let mut extents = vec![(0.0f32, 0.0f32, MARGIN); columns.iter().max()? + 1];
    for (number, (place, set)) in places.iter_mut().zip(&sets).enumerate() {
        let kernel = set.items[..set.kernel_length]
            .iter()
            .map(|item| clipped(item.split("   [").next().unwrap_or(item), 44).into_owned());
        let written = set
            .transitions
            .iter()
            .filter(|it| !is_drawn(number, it.1))
            .map(|(symbol, target)| format!("{} → I{target}", clipped(symbol, 16)));
        place.lines = [format!("I{number}")].into_iter().chain(kernel).chain(written).collect();
        let (symbols, boxes, height) = &mut extents[place.column];
        *symbols = symbols
            .max(width(&place.symbol) as f32 * CHARACTER + if number > 0 { 70.0 } else { 1.0 });
        *boxes = place
            .lines
            .iter()
            .fold(*boxes, |widest, line| widest.max(width(line) as f32 * CHARACTER + 2.0 * MARGIN));
        (place.y, *height) = (*height, *height + place.height() + 2.0 * MARGIN);
    }
    let right =
        |column: usize| extents[..=column].iter().map(|extent| extent.0 + extent.1).sum::<f32>();
    let left = |column: usize| right(column) - extents[column].1;
    let middle = |place: &Place| place.y + place.height() / 2.0;
    Some(html! {
        svg.automaton role="group" aria-label="States and transitions" width=(right(extents.len() - 1) + 1.0) height=(extents.iter().fold(0.0f32, |most, it| most.max(it.2))) {
            @for (number, (place, set)) in places.iter().zip(&sets).enumerate() {
                @let (x, end) = (left(place.column), right(place.column));
                @for &(_, target) in set.transitions.iter().filter(|it| is_drawn(number, it.1)) {
                    @let (from, to, tip) = (middle(place), middle(&places[target]), left(place.column + 1));
                    path d=(format!("M{end} {from}c30 0 20 {0} 50 {0}H{tip}m-7 -4l7 4l-7 4", to - from)) {}
                }
                text.entry x=(x - 10.0) y=(middle(place) - 5.0) { (place.symbol) }
                a.flagged[set.has_conflict] href={ "#s" (section) "i" (number) } {
                    rect x=(x) y=(place.y) width=(end - x) height=(place.height()) rx="6" {}
                    @for (index, line) in place.lines.iter().enumerate() {
                        text.title[index == 0].written[index > set.kernel_length] x=(x + MARGIN) y=(place.y + (index + 1) as f32 * LINE) { (line) }
                    }
                }
            }
        }
    })
}
