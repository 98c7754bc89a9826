//! Shows an LR automaton in HTML: as a list of linked states and, if it is small, as an SVG
//! drawing.
//!
//! States are named `I0`, `I1` and so on, as in textbooks. The list shows all the items of a state,
//! and a link such as `a → I2` for each transition. The drawing shows only the kernel items: those
//! that are not added by the closure.

use std::collections::VecDeque;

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
    let cards: Vec<Markup> = (0..listed).map(card).collect();
    let are_many = listed > 2 * MAX_DRAWN_STATES;
    html! {
        (card_list(&cards, are_many))
        @if listed < automaton.state_count {
            p.aside { "… and " (thousands(automaton.state_count - listed)) " more states." }
        }
    }
}

// The dimensions of the drawing, in pixels.
const CHARACTER_WIDTH: f32 = 8.5;
const LINE_HEIGHT: f32 = 19.0;
const MARGIN: f32 = 8.0;
/// The room for the arrows between two columns, without their labels.
const ARROW_WIDTH: f32 = 70.0;
/// The room that keeps the outline of an outermost box inside the drawing.
const OUTLINE_WIDTH: f32 = 1.0;

// Longer symbols and items are clipped in the drawing. In characters.
const WIDEST_SYMBOL: usize = 16;
const WIDEST_ITEM: usize = 44;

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

    /// The height at which arrows enter and leave.
    fn middle(&self) -> f32 {
        self.y + self.height() / 2.0
    }
}

/// The size of a column of boxes, in pixels.
#[derive(Clone)]
struct Column {
    /// The room to the left of the boxes, for the incoming arrows and their labels.
    arrow_width: f32,
    box_width: f32,
    height: f32,
}

/// Draws the automaton from left to right, or returns `None` if it has too many states.
///
/// Each state is in the column of its distance from the start state. Only transitions into the next
/// column are arrows. The others are written inside the state's box, so that no arrow crosses a
/// box.
pub(super) fn drawing(automaton: &Automaton, section: usize) -> Option<Markup> {
    if automaton.state_count > MAX_DRAWN_STATES {
        return None;
    }
    let sets: Vec<ItemSet> = (0..automaton.state_count).map(&automaton.state).collect();
    let mut state_boxes = boxes_in_columns(&sets);
    let column_of: Vec<usize> = state_boxes.iter().map(|state_box| state_box.column).collect();
    let is_arrow = |from: usize, to: usize| column_of[to] == column_of[from] + 1;
    for (number, set) in sets.iter().enumerate() {
        state_boxes[number].lines = box_lines(number, set, |target| is_arrow(number, target));
    }
    let columns = stack_boxes(&mut state_boxes, column_of.iter().max()? + 1);

    // The right and left edges of the boxes in a column.
    let right = |index: usize| -> f32 {
        columns[..=index].iter().map(|column| column.arrow_width + column.box_width).sum()
    };
    let left = |index: usize| right(index) - columns[index].box_width;
    let total_width = right(columns.len() - 1) + OUTLINE_WIDTH;
    let total_height = columns.iter().map(|column| column.height).fold(0.0, f32::max);
    Some(html! {
        svg.automaton role="group" aria-label="States and transitions"
            width=(total_width) height=(total_height) {
            @for (number, (state_box, set)) in state_boxes.iter().zip(&sets).enumerate() {
                @let x = left(state_box.column);
                @let end = right(state_box.column);
                @for &(_, target) in &set.transitions {
                    @if is_arrow(number, target) {
                        @let tip = left(state_box.column + 1);
                        @let target_y = state_boxes[target].middle();
                        path d=(arrow_path(end, state_box.middle(), tip, target_y)) {}
                    }
                }
                // The label of the incoming arrows, just above their tip.
                text.entry x=(x - 10.0) y=(state_box.middle() - 5.0) { (state_box.symbol) }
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

/// An empty box for each state, with its column and symbol found by a breadth-first search.
fn boxes_in_columns(sets: &[ItemSet]) -> Vec<StateBox> {
    let mut state_boxes: Vec<StateBox> = sets.iter().map(|_| StateBox::default()).collect();
    let mut pending = VecDeque::from([0]);
    while let Some(number) = pending.pop_front() {
        for &(symbol, target) in &sets[number].transitions {
            // No transition enters the start state, so column 0 means "not visited yet".
            if state_boxes[target].column == 0 {
                state_boxes[target].column = state_boxes[number].column + 1;
                state_boxes[target].symbol = clipped(symbol, WIDEST_SYMBOL).into_owned();
                pending.push_back(target);
            }
        }
    }
    state_boxes
}

/// The text in a state's box: its name, its kernel items, and the transitions that have no arrow.
fn box_lines(number: usize, set: &ItemSet, has_arrow_to: impl Fn(usize) -> bool) -> Vec<String> {
    let mut lines = vec![format!("I{number}")];
    for item in &set.items[..set.kernel_length] {
        // An item's lookaheads, which follow it in brackets, are left out.
        let without_lookaheads = item.split("   [").next().unwrap_or(item);
        lines.push(clipped(without_lookaheads, WIDEST_ITEM).into_owned());
    }
    for &(symbol, target) in &set.transitions {
        if !has_arrow_to(target) {
            lines.push(format!("{} → I{target}", clipped(symbol, WIDEST_SYMBOL)));
        }
    }
    lines
}

/// Places each box below the earlier boxes of its column, and returns the size of each column.
fn stack_boxes(state_boxes: &mut [StateBox], column_count: usize) -> Vec<Column> {
    let text_width = |text: &str| width(text) as f32 * CHARACTER_WIDTH;
    let mut columns =
        vec![Column { arrow_width: 0.0, box_width: 0.0, height: MARGIN }; column_count];
    for (number, state_box) in state_boxes.iter_mut().enumerate() {
        let column = &mut columns[state_box.column];
        // No arrow enters the start state.
        let gap = if number == 0 { OUTLINE_WIDTH } else { ARROW_WIDTH };
        column.arrow_width = column.arrow_width.max(text_width(&state_box.symbol) + gap);
        for line in &state_box.lines {
            column.box_width = column.box_width.max(text_width(line) + 2.0 * MARGIN);
        }
        state_box.y = column.height;
        column.height = state_box.y + state_box.height() + 2.0 * MARGIN;
    }
    columns
}

/// The SVG path of an arrow: a curve (`c`) to the height of the tip, a horizontal line (`H`) to the
/// tip, and the two strokes of the head.
fn arrow_path(start_x: f32, start_y: f32, tip_x: f32, tip_y: f32) -> String {
    let descent = tip_y - start_y;
    format!("M{start_x} {start_y}c30 0 20 {descent} 50 {descent}H{tip_x}m-7 -4l7 4l-7 4")
}
