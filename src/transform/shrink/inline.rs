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
//!
//! A rule's *recipe* converts its parse trees back; see `transform::recipes`.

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
            if !used_by(draft, host).any(|id| is_chosen[id.index()]) {
                continue;
            }
            let expanded =
                draft.get(host).iter().flat_map(|alternative| expand(draft, alternative, chosen));
            // A rule `A -> A` would add nothing to the language.
            let kept =
                expanded.filter(|alternative| alternative.symbols[..] != [host.into()]).collect();
            draft.replace(host, distinct(kept));
        }
        for id in draft.nonterminals().filter(|id| is_chosen[id.index()]) {
            draft.remove(id);
        }
    }
}

/// The non-terminals in the rules of `host`, once for each use.
fn used_by(draft: &Draft, host: NonterminalId) -> impl Iterator<Item = NonterminalId> {
    let symbols = draft.get(host).iter().flat_map(|alternative| &alternative.symbols);
    symbols.filter_map(|symbol| symbol.nonterminal())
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
    // Inline the symbols after the first.
    let mut new_rest: Vec<Symbol> = Vec::new();
    for symbol in rest {
        match chosen(symbol) {
            Some(id) => new_rest.extend_from_slice(&draft.get(id)[0].symbols),
            None => new_rest.push(*symbol),
        }
    }
    let fold = |at: usize, inner: &Alternative, then| {
        draft.recipes.fold(at, inner.symbols.len(), inner.recipe, then)
    };
    let mut recipe = alternative.recipe;
    for (at, symbol) in alternative.symbols.iter().enumerate().skip(1).rev() {
        if let Some(id) = chosen(symbol) {
            recipe = fold(at, &draft.get(id)[0], recipe);
        }
    }

    // Inline the first symbol, which gives one result for each of its alternatives.
    let Some(starts) = chosen(first).map(|id| draft.get(id)) else {
        return vec![Alternative::joined(&[&[*first], &new_rest], alternative.origin, recipe)];
    };
    let expanded = |start: &Alternative| {
        let origin = if starts.len() > 1 { start.origin } else { alternative.origin };
        Alternative::joined(&[&start.symbols, &new_rest], origin, fold(0, start, recipe))
    };
    starts.iter().map(expanded).collect()
}

/// For each non-terminal, whether to inline it in this pass. Each chosen one saves symbols, and the
/// savings are independent: none uses another, and none that has several alternatives appears in
/// the same rule as another.
fn choose(draft: &Draft) -> Vec<bool> {
    let uses = count_uses(draft);
    let mut is_chosen: Vec<bool> =
        draft.nonterminals().map(|id| saves_symbols(draft, id, uses[id.index()])).collect();

    // One with several alternatives must wait if another chosen one follows it in some rule.
    for alternative in draft.nonterminals().flat_map(|host| draft.get(host)) {
        let used = alternative.symbols.iter().filter_map(|symbol| symbol.nonterminal());
        let mut chosen = used.filter(|id| is_chosen[id.index()]);
        if let Some(first) = chosen.next()
            && draft.get(first).len() > 1
            && chosen.next().is_some()
        {
            is_chosen[first.index()] = false;
        }
    }

    // If a host and a non-terminal that it uses are both chosen, the one with the lower id stays
    // chosen. This guarantees that some non-terminal always does.
    for host in draft.nonterminals() {
        if !is_chosen[host.index()] {
            continue;
        }
        if used_by(draft, host).any(|id| id < host && is_chosen[id.index()]) {
            is_chosen[host.index()] = false;
        } else {
            for id in used_by(draft, host) {
                is_chosen[id.index()] = false;
            }
        }
    }
    is_chosen
}

/// The uses of each non-terminal.
fn count_uses(draft: &Draft) -> Vec<Uses> {
    let mut all_uses = vec![Uses::default(); draft.nonterminals().len()];
    for host in draft.nonterminals() {
        for Alternative { symbols, .. } in draft.get(host) {
            for (position, symbol) in symbols.iter().enumerate() {
                let Some(id) = symbol.nonterminal() else { continue };
                let uses = &mut all_uses[id.index()];
                uses.count += 1;
                uses.neighbours += symbols.len() - 1;
                uses.is_past_start |= position > 0;
                uses.is_recursive |= id == host;
            }
        }
    }
    all_uses
}

/// Whether `id` may be inlined, and inlining it alone would make the grammar smaller.
fn saves_symbols(draft: &Draft, id: NonterminalId, uses: Uses) -> bool {
    let own = draft.get(id);
    if own.is_empty()
        || id == draft.start()
        || uses.is_recursive
        || (own.len() > 1 && uses.is_past_start)
    {
        return false;
    }
    let size = size_of(own);
    // Each use gains all the right sides, and each further alternative repeats the neighbours.
    let added = uses.count * (size - 1) + (own.len() - 1) * uses.neighbours;
    let removed = size + uses.count;
    added < removed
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
