//! Finds the cells of a state that have more than one action, before precedence is applied.
//!
//! For example, if a state shifts `+` and has a reduction on {`+`, `$`}, then the cell for `+` is
//! contested and the cell for `$` is not. The lookahead sets are compared 64 columns at a time.

use super::augmented::AugmentedGrammar;
use super::automaton::{Automaton, State};
use super::bits;

/// Returns the column of each contested cell, with whether the cell has a shift. Accepting counts
/// as a shift of `$`. `reductions` yields the lookahead set of each reduction of the state.
pub(crate) fn contested<'r>(
    automaton: &Automaton,
    state: State,
    reductions: impl Iterator<Item = &'r [u64]>,
    augmented: &AugmentedGrammar,
) -> Vec<(usize, bool)> {
    let mut reductions = reductions.peekable();
    let Some(first) = reductions.peek() else { return Vec::new() };
    let mut shifted = vec![0; first.len()];
    for &(terminal, _) in automaton.shifts.get(state.index()) {
        bits::insert(&mut shifted, terminal.index());
    }
    if automaton.accepts(state) {
        bits::insert(&mut shifted, augmented.columns() - 1);
    }
    // The columns that have at least one action so far, and those that have at least two.
    let mut once = shifted.clone();
    let mut twice = vec![0; shifted.len()];
    for row in reductions {
        for ((once, twice), word) in once.iter_mut().zip(&mut twice).zip(row) {
            *twice |= *once & word;
            *once |= word;
        }
    }
    bits::members(&twice).map(|column| (column, bits::contains(&shifted, column))).collect()
}
