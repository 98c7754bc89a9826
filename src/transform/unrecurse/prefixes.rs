//! Gives a prefix operator that has a rule of its own its place among the other operators.
//!
//! ```text
//! E -> N | E + E | x      becomes      E -> - E | E + E | x
//! N -> - E
//! ```
//!
//! `N` is not left-recursive, so ANTLR would accept it as it is. But ANTLR gives a precedence only
//! to the alternatives of `E` itself. The `E` in `N` would absorb every operator that follows, and
//! `- x + x` would be `- (x + x)` although `N` is listed first.
//!
//! A rule's *recipe* converts its parse trees back; see `transform::recipes`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::LeftRecursion;
use crate::grammar::NonterminalId;
use crate::limits::LimitError;
use crate::transform::draft::{Alternative, Draft, distinct};
use crate::transform::journal::{Journal, Step};
use crate::util::text::listed;

/// Inlines each *prefix rule* that `head` lists before one of its left-recursive alternatives, and
/// returns the inlined non-terminals. A prefix rule is a whole alternative of `head`, is not
/// left-recursive, and either has an alternative that ends with `head` or is only a choice of
/// prefix rules. So in `primary -> x | lambda`, the `lambda` stays an atom.
///
/// A prefix rule that is listed after all left-recursive alternatives already binds loosest.
pub(super) fn inline(
    head: NonterminalId,
    recursion: &LeftRecursion,
    draft: &mut Draft,
    journal: &mut Journal,
) -> Result<Vec<NonterminalId>, LimitError> {
    let own = draft.get(head);
    let last_operator =
        own.iter().rposition(|alternative| alternative.first_nonterminal() == Some(head));
    let (early, late) = own.split_at(last_operator.unwrap_or(0));
    let prefix_rules = prefix_rules(head, early, recursion, draft);
    if prefix_rules.is_empty() {
        return Ok(Vec::new());
    }
    let mut alternatives = Vec::new();
    let mut inlined = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending: Vec<Alternative> = early.iter().rev().cloned().collect();
    while let Some(outer) = pending.pop() {
        match lone_nonterminal(&outer).filter(|id| prefix_rules.contains(id)) {
            Some(id) if seen.insert(id) => {
                let expanded = |inner| outer.with_first_expanded(inner, &draft.recipes);
                pending.extend(draft.get(id).iter().rev().map(expanded));
                inlined.push(id);
            }
            Some(_) => {}
            None => alternatives.push(outer),
        }
    }
    alternatives.extend(
        late.iter()
            .filter(|alternative| {
                lone_nonterminal(alternative).is_none_or(|id| !seen.contains(&id))
            })
            .cloned(),
    );
    let before = journal.snapshot(draft, &[head]);
    draft.set(head, distinct(alternatives))?;
    journal.record(|| Step {
        action: format!(
            "Inline {} in {}, where the order of the alternatives gives prefix operators their precedence",
            listed(inlined.iter().map(|&id| draft.mention(id)), 6),
            draft.mention(head)
        ),
        before,
        after: draft.format_rules_of([head].into_iter()),
    });
    Ok(inlined)
}

fn lone_nonterminal(alternative: &Alternative) -> Option<NonterminalId> {
    alternative.first_nonterminal().filter(|_| alternative.symbols.len() == 1)
}

/// The prefix rules among `alternatives`, and those that they lead to.
fn prefix_rules(
    head: NonterminalId,
    alternatives: &[Alternative],
    recursion: &LeftRecursion,
    draft: &Draft,
) -> FxHashSet<NonterminalId> {
    // In `E -> T | E + T`, the author has made `T` a level of precedence, which must stay whole.
    let operators =
        draft.get(head).iter().filter(|alternative| alternative.first_nonterminal() == Some(head));
    let operands: FxHashSet<_> =
        operators.filter_map(|alternative| alternative.symbols.last()?.nonterminal()).collect();
    // The non-terminals that inlining added are parts of left-recursive ones.
    let is_candidate = |id: &NonterminalId| {
        id.index() < draft.base().nonterminals().len()
            && !recursion.contains(*id)
            && !operands.contains(id)
    };
    // For each candidate, the candidates that have it as a whole alternative.
    let mut users: FxHashMap<NonterminalId, Vec<NonterminalId>> = FxHashMap::default();
    let mut pending =
        Vec::from_iter(alternatives.iter().filter_map(lone_nonterminal).filter(is_candidate));
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    while let Some(id) = pending.pop() {
        if !seen.insert(id) {
            continue;
        }
        if draft.get(id).iter().any(|alternative| alternative.symbols.last() == Some(&head.into()))
        {
            found.push(id);
        }
        for inner in draft.get(id).iter().filter_map(lone_nonterminal).filter(is_candidate) {
            users.entry(inner).or_default().push(id);
            pending.push(inner);
        }
    }

    // Work upwards from those that end with `head` to those that are only a choice of prefix rules.
    let mut prefix_rules = FxHashSet::default();
    // For each candidate, how many of its alternatives are known to be prefix rules.
    let mut counts: FxHashMap<NonterminalId, usize> = FxHashMap::default();
    while let Some(id) = found.pop() {
        prefix_rules.insert(id);
        for user in users.remove(&id).unwrap_or_default() {
            let count = counts.entry(user).or_default();
            *count += 1;
            if *count == draft.get(user).len() {
                found.push(user);
            }
        }
    }
    prefix_rules
}
