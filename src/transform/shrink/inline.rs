//! Inlines non-terminals, that is, replaces their uses by their right sides, where that makes the
//! grammar smaller.
//!
//! ```text
//! S -> A b        becomes      S -> a c b
//! A -> a c
//! ```
//!
//! A non-terminal with several alternatives is inlined only if every use is the first symbol of its
//! rule. Each pass chooses non-terminals that do not affect one another and inlines them all. A
//! *host* is a non-terminal whose rules use the one that is inlined.

use crate::grammar::{NonterminalId, Symbol};
use crate::transform::draft::{Alternative, Draft, distinct, size_of};

/// A summary of the uses of a non-terminal, from which the cost of inlining it follows.
#[derive(Clone, Copy, Default)]
struct Uses {
    count: usize,
    /// The number of other symbols in the rule, summed over all uses. Inlining repeats these
    /// symbols for each alternative.
    neighbours: usize,
    /// Whether some use is not the first symbol of its rule. Inlining several alternatives there
    /// would undo left factoring.
    is_past_start: bool,
    /// Whether the non-terminal appears in its own rules.
    is_recursive: bool,
}

/// Inlines and removes every non-terminal for which that makes the grammar smaller.
pub(super) fn where_it_saves(draft: &mut Draft) {
    // A non-terminal and its host are never inlined in the same pass, so each pass halves a chain
    // of non-terminals.
    const MAX_PASSES: usize = 40;
    for _ in 0..MAX_PASSES {
        let is_chosen = choose(draft);
        if !is_chosen.contains(&true) {
            break;
        }
        for host in draft.nonterminals().filter(|host| !is_chosen[host.index()]) {
            let chosen = |symbol: &Symbol| symbol.nonterminal().filter(|id| is_chosen[id.index()]);
            if draft
                .get(host)
                .iter()
                .flat_map(|alternative| &alternative.symbols)
                .any(|symbol| chosen(symbol).is_some())
            {
                let expanded = draft
                    .get(host)
                    .iter()
                    .flat_map(|alternative| expand(draft, alternative, chosen));
                let kept = expanded
                    .filter(|alternative| alternative.symbols[..] != [host.into()])
                    .collect();
                draft.replace(host, distinct(kept));
            }
        }
        draft.nonterminals().filter(|id| is_chosen[id.index()]).for_each(|id| draft.remove(id));
    }
}

/// The alternatives that result from inlining, in `alternative`, each symbol for which `chosen`
/// returns a non-terminal. Only the first symbol may have several alternatives; any other chosen
/// symbol must have exactly one.
pub(in crate::transform) fn expand(
    draft: &Draft,
    alternative: &Alternative,
    chosen: impl Fn(&Symbol) -> Option<NonterminalId>,
) -> Vec<Alternative> {
    let Some((first, rest)) = alternative.symbols.split_first() else {
        return vec![alternative.clone()];
    };
    let rest: Vec<Symbol> = rest
        .iter()
        .flat_map(|symbol| {
            chosen(symbol).map_or(std::slice::from_ref(symbol), |id| &draft.get(id)[0].symbols)
        })
        .copied()
        .collect();
    let fold = |at: usize, inner: &Alternative, then| {
        draft.recipes.fold(at, inner.symbols.len(), inner.recipe, then)
    };
    let inner = alternative.symbols.iter().enumerate().skip(1);
    let recipe = inner
        .filter_map(|(at, symbol)| Some((at, &draft.get(chosen(symbol)?)[0])))
        .rfold(alternative.recipe, |then, (at, inner)| fold(at, inner, then));
    let Some(starts) = chosen(first).map(|id| draft.get(id)) else {
        return vec![Alternative::joined(&[&[*first], &rest], alternative.origin, recipe)];
    };
    let expanded = |start: &Alternative| {
        let origin = if starts.len() > 1 { start.origin } else { alternative.origin };
        Alternative::joined(&[&start.symbols, &rest], origin, fold(0, start, recipe))
    };
    starts.iter().map(expanded).collect()
}

/// For each non-terminal, whether to inline it in this pass. Each chosen one saves symbols, and the
/// savings are independent: none uses another, and none that has several alternatives appears in
/// the same rule as another.
fn choose(draft: &Draft) -> Vec<bool> {
    let mut uses = vec![Uses::default(); draft.nonterminals().len()];
    let alternatives = || {
        draft.nonterminals().flat_map(|host| {
            draft.get(host).iter().map(move |alternative| (host, &alternative.symbols))
        })
    };
    for (host, symbols) in alternatives() {
        for (position, id) in symbols
            .iter()
            .enumerate()
            .filter_map(|(position, symbol)| Some((position, symbol.nonterminal()?)))
        {
            let uses = &mut uses[id.index()];
            uses.count += 1;
            uses.neighbours += symbols.len() - 1;
            uses.is_past_start |= position > 0;
            uses.is_recursive |= id == host;
        }
    }
    let saves = |id: NonterminalId| {
        let (own, uses) = (draft.get(id), uses[id.index()]);
        if own.is_empty()
            || id == draft.start()
            || uses.is_recursive
            || (own.len() > 1 && uses.is_past_start)
        {
            return false;
        }
        let size = size_of(own);
        // Compare the symbols that inlining adds with those it removes: the definition and the
        // uses.
        uses.count * (size - 1) + (own.len() - 1) * uses.neighbours < size + uses.count
    };
    let mut is_chosen: Vec<bool> = draft.nonterminals().map(saves).collect();
    for (_, symbols) in alternatives() {
        let mut chosen = symbols
            .iter()
            .filter_map(|symbol| symbol.nonterminal())
            .filter(|id| is_chosen[id.index()]);
        if let Some(first) =
            chosen.next().filter(|&first| draft.get(first).len() > 1 && chosen.next().is_some())
        {
            is_chosen[first.index()] = false;
        }
    }
    for host in draft.nonterminals() {
        if is_chosen[host.index()] {
            let used = draft
                .get(host)
                .iter()
                .flat_map(|alternative| &alternative.symbols)
                .filter_map(|symbol| symbol.nonterminal());
            // If a host and a non-terminal that it uses are both chosen, the one with the lower id
            // stays chosen. This guarantees that some non-terminal always does.
            if used.clone().any(|id| id < host && is_chosen[id.index()]) {
                is_chosen[host.index()] = false
            } else {
                used.for_each(|id| is_chosen[id.index()] = false)
            }
        }
    }
    is_chosen
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::Options;
    use crate::transform::test_support::{grammar, id};

    #[test]
    fn a_non_terminal_is_inlined_only_if_that_saves_symbols() {
        let grammar = grammar("S -> A x B B B; A -> a b c; B -> d e f");
        let is_chosen = choose(&Draft::new(&grammar, &Options::default()));
        assert!(is_chosen[id(&grammar, "A").index()]);
        assert!(!is_chosen[id(&grammar, "B").index()]);
    }
}
