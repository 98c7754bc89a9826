//! The cells of a state that several actions claim.

use super::augmented::AugmentedGrammar;
use super::automaton::{Automaton, State};
use super::bits;

/// Each column, with whether it has a shift. Accepting counts as one. `reductions` are the
/// lookaheads of the state's reductions.
pub(crate) fn contested<'r>(
    automaton: &Automaton,
    state: State,
    reductions: impl Iterator<Item = &'r [u64]>,
    augmented: &AugmentedGrammar,
) -> Vec<(usize, bool)> {
    let mut reductions = reductions.peekable();
    let Some(first) = reductions.peek() else { return Vec::new() };
    let mut shifted = vec![0; first.len()];
    let shifts = automaton.shifts.get(state.index()).iter().map(|shift| shift.0.index());
    shifts
        .chain(automaton.accepts(state).then(|| augmented.columns() - 1))
        .for_each(|column| bits::insert(&mut shifted, column));
    let (mut once, mut twice) = (shifted.clone(), vec![0; shifted.len()]);
    for row in reductions {
        for ((once, twice), word) in once.iter_mut().zip(&mut twice).zip(row) {
            *twice |= *once & word;
            *once |= word;
        }
    }
    bits::members(&twice).map(|column| (column, bits::contains(&shifted, column))).collect()
}
