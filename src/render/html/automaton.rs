//! Shows an LR automaton in HTML: as a list of linked states and, if it is small, as an SVG
//! drawing.
//!
//! States are named `I0`, `I1` and so on, as in textbooks. The list shows all the items of a state,
//! and a link such as `a → I2` for each transition. The drawing shows only the kernel items: those
//! that are not added by the closure.

use maud::{Markup, html};

use super::card_list;
use crate::pipeline::report::{Automaton, ItemSet};
use crate::util::text::{clipped, thousands, width};

/// An automaton with more states than this is not drawn.
const MAX_DRAWN_STATES: usize = 30;
const MAX_LISTED_STATES: usize = 10_000;
/// The most transitions listed for one state. A state can have one for every keyword of a language.
const MAX_LINKS: usize = 40;

/// A card for each state, with its items and links to its successors.
pub(super) fn states(automaton: &Automaton, section: usize) -> Markup {
    let listed = automaton.state_count.min(MAX_LISTED_STATES);
    let card = |number: usize| {
        let set = (automaton.state)(number);
        let (kernel, closure) = set.items.split_at(set.kernel_length);
        html! {
            div.rule.state.conflict[set.has_conflict] #{ "s" (section) "i" (number) }
                tabindex="-1" {
                h3 { "I" (number) @if set.has_conflict { " " span.flag { "conflict" } } }
                pre {
                    (kernel.join("\n")) @if !closure.is_empty() {
                        "\n" span.aside { (closure.join("\n")) }
                    }
                }
                p {
                    @for &(symbol, target) in set.transitions.iter().take(MAX_LINKS) {
                        @if target < listed {
                            a href={ "#s" (section) "i" (target) } { (symbol) " → I" (target) }
                        }
                        @else { span { (symbol) " → I" (target) } }
                        " "
                    }
                    @if set.transitions.len() > MAX_LINKS {
                        "… and " (thousands(set.transitions.len() - MAX_LINKS)) " more"
                    }
                }
            }
        }
    };
    html! {
        (card_list(&Vec::from_iter((0..listed).map(card)), listed > 2 * MAX_DRAWN_STATES))
        @if listed < automaton.state_count {
            p.aside { "… and " (thousands(automaton.state_count - listed)) " more states." }
        }
    }
}

// The dimensions of the drawing, in pixels.
const CHARACTER_WIDTH: f32 = 8.5;
const LINE_HEIGHT: f32 = 19.0;
const MARGIN: f32 = 8.0;

/// The box that represents a state in the drawing.
#[derive(Default)]
struct StateBox {
    lines: Vec<String>,
    /// The length of the shortest path to this state from the start state.
    column: usize,
    /// The top edge, in pixels.
    y: f32,
    /// The symbol on the transitions into this state. In an LR automaton, they all have the same
    /// one.
    symbol: String,
}

impl StateBox {
    fn height(&self) -> f32 {
        self.lines.len() as f32 * LINE_HEIGHT + MARGIN
    }
}

/// Draws the automaton from left to right, or returns `None` if it has too many states.
///
/// A breadth-first search puts each state in the column of its distance from the start state. Only
/// transitions into the next column are arrows. The others are written inside the state's box, so
/// that no arrow crosses a box.
pub(super) fn drawing(automaton: &Automaton, section: usize) -> Option<Markup> {
    let sets: Vec<ItemSet> = (automaton.state_count <= MAX_DRAWN_STATES)
        .then(|| (0..automaton.state_count).map(&automaton.state).collect())?;
    let mut state_boxes: Vec<StateBox> = sets.iter().map(|_| StateBox::default()).collect();
    let mut pending = std::collections::VecDeque::from([0]);
    while let Some(number) = pending.pop_front() {
        for &(symbol, target) in &sets[number].transitions {
            // No transition enters the start state, so column 0 means "not visited yet".
            if state_boxes[target].column == 0 {
                (state_boxes[target].column, state_boxes[target].symbol) =
                    (state_boxes[number].column + 1, clipped(symbol, 16).into_owned());
                pending.push_back(target);
            }
        }
    }
    let columns: Vec<usize> = state_boxes.iter().map(|state_box| state_box.column).collect();
    let is_drawn = |from: usize, to: usize| columns[to] == columns[from] + 1;
    // For each column: the width of its incoming arrows' labels, the width of its boxes, and its
    // height.
    let mut extents = vec![(0.0f32, 0.0f32, MARGIN); columns.iter().max()? + 1];
    for (number, (state_box, set)) in state_boxes.iter_mut().zip(&sets).enumerate() {
        // An item's lookaheads, which follow it in brackets, are left out.
        let kernel = set.items[..set.kernel_length]
            .iter()
            .map(|item| clipped(item.split("   [").next().unwrap_or(item), 44).into_owned());
        let written = set
            .transitions
            .iter()
            .filter(|it| !is_drawn(number, it.1))
            .map(|(symbol, target)| format!("{} → I{target}", clipped(symbol, 16)));
        state_box.lines = [format!("I{number}")].into_iter().chain(kernel).chain(written).collect();
        let (symbol_width, box_width, height) = &mut extents[state_box.column];
        *symbol_width = symbol_width.max(
            width(&state_box.symbol) as f32 * CHARACTER_WIDTH + if number > 0 { 70.0 } else { 1.0 },
        );
        *box_width = state_box.lines.iter().fold(*box_width, |widest, line| {
            widest.max(width(line) as f32 * CHARACTER_WIDTH + 2.0 * MARGIN)
        });
        (state_box.y, *height) = (*height, *height + state_box.height() + 2.0 * MARGIN);
    }
    let right =
        |column: usize| extents[..=column].iter().map(|extent| extent.0 + extent.1).sum::<f32>();
    let left = |column: usize| right(column) - extents[column].1;
    let middle = |state_box: &StateBox| state_box.y + state_box.height() / 2.0;
    Some(html! {
        svg.automaton role="group" aria-label="States and transitions"
            width=(right(extents.len() - 1) + 1.0)
            height=(extents.iter().fold(0.0f32, |most, it| most.max(it.2))) {
            @for (number, (state_box, set)) in state_boxes.iter().zip(&sets).enumerate() {
                @let (x, end) = (left(state_box.column), right(state_box.column));
                @for &(_, target) in set.transitions.iter().filter(|it| is_drawn(number, it.1)) {
                    @let (from, to) = (middle(state_box), middle(&state_boxes[target]));
                    @let tip = left(state_box.column + 1);
                    path
                        d=(format!("M{end} {from}c30 0 20 {0} 50 {0}H{tip}m-7 -4l7 4l-7 4",
                        to - from)) {}
                }
                text.entry x=(x - 10.0) y=(middle(state_box) - 5.0) { (state_box.symbol) }
                a.flagged[set.has_conflict] href={ "#s" (section) "i" (number) } {
                    rect x=(x) y=(state_box.y) width=(end - x) height=(state_box.height()) rx="6" {}
                    @for (index, line) in state_box.lines.iter().enumerate() {
                        text.title[index == 0].written[index > set.kernel_length] x=(x + MARGIN)
                            y=(state_box.y + (index + 1) as f32 * LINE_HEIGHT) { (line) }
                    }
                }
            }
        }
    })
}
