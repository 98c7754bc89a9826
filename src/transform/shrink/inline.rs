//! Writing a non-terminal's rules in place of its uses, where that is shorter.

use crate::grammar::{NonterminalId, Symbol};
use crate::transform::draft::{Alternative, Draft, distinct, size_of};

/// What inlining a non-terminal would do to the rules that use it.
#[derive(Clone, Copy, Default)]
struct Uses {
    count: usize,
    /// The symbols beside it in those rules, which each of its alternatives would repeat.
    neighbours: usize,
    /// One of them has a symbol before it. Several alternatives there would undo left factoring.
    is_past_start: bool,
    is_recursive: bool,
}

pub(super) fn where_it_saves(draft: &mut Draft) {
    // Neighbours in the grammar are inlined in different passes, so a chain halves with each.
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

/// Only a first symbol can have several alternatives.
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

/// Non-terminals that save when inlined, and whose savings do not depend on one another: none uses
/// another, and none with several alternatives shares a rule with another.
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
            // Of a chosen user and what it uses, the earlier is kept, so that some always are.
            if used.clone().any(|id| id < host && is_chosen[id.index()]) {
                is_chosen[host.index()] = false
            } else {
                used.for_each(|id| is_chosen[id.index()] = false)
            }
        }
    }
    is_chosen
}
