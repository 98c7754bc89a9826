//! Finds which items of a source alternative reappear in a rule that was derived from it.
//!
//! ```text
//! source items:  left=e   '+'   right=e      { add(); }
//! new symbols:            '+'   e_primary    e_tail
//! ```
//!
//! Here `'+'` and `right=e` reappear, the latter as a layer of `e`. The search is greedy, so it may
//! miss a match; the symbol is then written anew, without its label.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{Plan, hides_left_recursion};
use super::style::Caution;
use crate::ast::{Item, ItemKind};
use crate::grammar::{Grammar, Purpose, Rule, RuleId, Symbol};
use crate::source::Span;

/// The most candidates that a search tries, which avoids quadratic time on long rules.
pub(super) const SEARCH_LIMIT: usize = 16;

/// An alternative of the old file, both as written (`items`) and as a rule of the old grammar.
pub(super) struct SourceAlternative<'a> {
    pub rule: Rule<'a>,
    pub items: Vec<&'a Item>,
    /// For each item that stands for grammar symbols (unlike an action, say): its index in `items`,
    /// and the positions of those symbols in `rule.rhs`.
    pieces: Vec<(usize, Range<usize>)>,
    /// Whether `items` had brackets that hid left recursion from ANTLR, and that must not be
    /// copied.
    pub lost_brackets: bool,
}

/// How much of a source alternative reappears among some symbols.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Partial,
    /// All of it, in one piece, with other symbols before or after it.
    Within,
    /// All of it, and nothing else.
    Exact,
}

/// An item whose text is copied.
pub(super) struct KeptItem<'a> {
    pub item: &'a Item,
    /// Its index among the source's items.
    pub index: usize,
    /// The position in the old rule of its first symbol.
    pub old_position: usize,
    /// The positions of its symbols in the new rule. `None` for an item without any, such as an action.
    pub new_positions: Option<Range<usize>>,
}

impl<'a> SourceAlternative<'a> {
    /// `places` is the result of [`Aligner::align`] for `symbol_count` symbols.
    pub(super) fn fit(&self, places: &[Option<usize>], symbol_count: usize) -> Fit {
        let shift = |(place, (_, old)): (&Option<usize>, &(usize, Range<usize>))| {
            (*place)?.checked_sub(old.start)
        };
        let mut shifts = places.iter().zip(&self.pieces).map(shift);
        let first = shifts.next().unwrap_or(Some(0));
        if first.is_none() || shifts.any(|other| other != first) {
            Fit::Partial
        } else if symbol_count == self.pieces.last().map_or(0, |(_, old)| old.end) {
            Fit::Exact
        } else {
            Fit::Within
        }
    }

    /// The items to copy. *Remarks* are the items that are neither symbols, actions nor the label,
    /// such as `%prec` and `%empty`.
    pub(super) fn kept_items(
        &self,
        places: &[Option<usize>],
        keeps_actions: bool,
        keeps_remarks: bool,
    ) -> Vec<KeptItem<'a>> {
        let mut pieces = self.pieces.iter().zip(places).peekable();
        let mut kept = Vec::new();
        for (index, &item) in self.items.iter().enumerate() {
            if let Some(((_, old), place)) =
                pieces.next_if(|((piece_index, _), _)| *piece_index == index)
            {
                if let Some(place) = *place {
                    kept.push(KeptItem {
                        item,
                        index,
                        old_position: old.start,
                        new_positions: Some(place..place + old.len()),
                    });
                }
                continue;
            }
            let is_kept = match item.kind {
                ItemKind::Action | ItemKind::Predicate => keeps_actions,
                ItemKind::Label(_) => false,
                _ => keeps_remarks,
            };
            if is_kept {
                kept.push(KeptItem { item, index, old_position: 0, new_positions: None });
            }
        }
        kept
    }
}

pub(super) struct Aligner<'a> {
    plan: &'a Plan<'a>,
    /// The new grammar, after folding.
    grammar: &'a Grammar,
    caution: Caution,
    /// The rules of the old grammar, by the span of the source text that they were read from.
    by_origin: FxHashMap<Span, Vec<RuleId>>,
    /// See [`shared_pieces`].
    shared_pieces: FxHashSet<(Span, &'a [Symbol])>,
}

impl<'a> Aligner<'a> {
    pub(super) fn new(plan: &'a Plan, grammar: &'a Grammar, caution: Caution) -> Self {
        let mut by_origin: FxHashMap<Span, Vec<RuleId>> = FxHashMap::default();
        let is_written =
            |id| plan.old.purpose(id) == Purpose::Operator || !plan.definitions(id).is_empty();
        for rule in plan.old.rules().filter(|rule| is_written(rule.lhs)) {
            by_origin.entry(rule.origin).or_default().push(rule.id);
        }
        Aligner { plan, grammar, caution, by_origin, shared_pieces: shared_pieces(plan.new) }
    }

    /// Whether these symbols stand for several places in the old file, of which `origin` is only
    /// the first. No label is then right for them.
    pub(super) fn is_shared(&self, origin: Span, symbols: &[Symbol]) -> bool {
        self.shared_pieces.contains(&(origin, symbols))
    }

    /// The alternative written at `origin`, or `None` if there is none whose items can be mapped to
    /// symbols. If the new alternative is left-recursive, `recursive` is the name of its rule.
    pub(super) fn source(
        &self,
        origin: Span,
        recursive: Option<&str>,
    ) -> Option<SourceAlternative<'a>> {
        let (file, old) = (self.plan.document.ast(), self.plan.old);
        file.rule_at(origin)
            .filter(|it| it.parameters().is_empty() && origin.source() == file.span.source())?;
        let alternative = file.alternative_at(origin).filter(|it| it.symbols_span() == origin);
        let outer = alternative
            .map(|it| &it.items[..])
            .or_else(|| file.item_at(origin).map(std::slice::from_ref))?;
        let is_hiding =
            |item: &Item| recursive.is_some_and(|name| hides_left_recursion(item, name));
        let (items, lost_brackets) =
            (without_hiding_brackets(outer, &is_hiding), outer.iter().any(is_hiding));
        let (mut pieces, mut length) = (Vec::new(), 0);
        for (index, item) in items.iter().enumerate() {
            let start = length;
            length += self.plan.document.symbol_count(item);
            pieces.extend((length > start).then_some((index, start..length)));
        }
        let rules = self.by_origin.get(&origin)?.iter().map(|&id| old.rule(id));
        // The helper for `x*` has the rule `H -> x H`, whose last symbol is not in the text.
        let is_iteration = |rule: &Rule| {
            old.purpose(rule.lhs) == Purpose::Operator && rule.rhs.last() == Some(&rule.lhs.into())
        };
        let rule = rules
            .clone()
            .find(|rule| rule.rhs.len() - usize::from(is_iteration(rule)) == length)?;
        // Lowering may have made several rules from one alternative. Then the text cannot be reused.
        let is_alone =
            rules.filter(|other| other.lhs == rule.lhs && !other.rhs.is_empty()).count() <= 1;

        is_alone.then_some(SourceAlternative { rule, items, pieces, lost_brackets })
    }

    /// Whether the text of the symbol `old` can be copied to write the symbol `new`. With
    /// `may_rename`, `new` may also be a layer made from `old`, whose name the caller puts in.
    fn stands_for(&self, old: Symbol, new: Symbol, may_rename: bool) -> bool {
        let (plan, grammar) = (self.plan, self.grammar);
        let is_written = |id| plan.is_kept(id) || !plan.definitions(id).is_empty();
        let is_layer = new.nonterminal().is_some_and(|id| grammar.purpose(id) == Purpose::Layer);
        (plan.successor(old) == Some(new)
            && old.nonterminal().is_none_or(is_written)
            && (old.terminal().is_none() || self.caution < Caution::Quoted))
            || (may_rename
                && is_layer
                && old.nonterminal().is_some()
                && grammar.origin(new) == plan.old.origin(old))
    }

    /// For each of `source.pieces`, the position in `symbols` at which it reappears, or `None` if
    /// it does not. The search is greedy, prefers longer runs of pieces, and keeps the pieces in
    /// order.
    pub(super) fn align(
        &self,
        source: &SourceAlternative,
        symbols: &[Symbol],
        recursive: Option<&str>,
    ) -> Vec<Option<usize>> {
        let fits = |(index, places): &(usize, Range<usize>), at: usize| {
            if at == 0
                && recursive.is_some_and(|name| hides_left_recursion(source.items[*index], name))
            {
                return false;
            }
            let may_rename = matches!(
                source.items[*index].unannotated().kind,
                ItemKind::Name(_) | ItemKind::Bracketed(_)
            );
            let (old, new) = (&source.rule.rhs[places.clone()], symbols.get(at..at + places.len()));
            new.is_some_and(|new| {
                old.iter().zip(new).all(|(&old, &new)| self.stands_for(old, new, may_rename))
            })
        };
        let (pieces, size) = (&source.pieces[..], source.pieces.last().map_or(0, |it| it.1.end));
        let mut places = vec![None; pieces.len()];
        // Match the end of the alternative first, from the right. A rule that was inlined at the
        // front may contain the same symbols, and a search from the left would take those.
        let place_from = |end: usize, piece: &(usize, Range<usize>)| {
            (end + piece.1.start).checked_sub(size).filter(|&at| fits(piece, at))
        };
        let tail = |end| pieces.iter().rev().map_while(move |piece| place_from(end, piece));
        let ends = symbols.len().saturating_sub(SEARCH_LIMIT)..=symbols.len();
        let (length, end) = ends.map(|end| (tail(end).count(), end)).max().unwrap_or_default();
        let head = pieces.iter().take_while(|piece| fits(piece, piece.1.start)).count();
        // What remains to be aligned is `pieces[..unplaced]` with `symbols[..limit]`.
        let (mut unplaced, mut limit) = (pieces.len(), symbols.len());
        if length > head || (length == head && head < unplaced && end == limit) {
            for at in tail(end) {
                (unplaced, limit) = (unplaced - 1, at);
                places[unplaced] = Some(at);
            }
        }
        let (mut next, mut at) = (0, 0);
        while at < limit {
            let run = |first: usize| {
                let start = pieces[first].1.start;
                let is_placed = |piece: &&(usize, Range<usize>)| {
                    at + piece.1.end - start <= limit && fits(piece, at + piece.1.start - start)
                };
                pieces[first..unplaced].iter().take_while(is_placed).count()
            };
            let (length, first) = (next..unplaced)
                .take(SEARCH_LIMIT)
                .map(|first| (run(first), first))
                .rev()
                .max_by_key(|it| it.0)
                .unwrap_or_default();
            for (place, piece) in
                places[first..].iter_mut().zip(&source.pieces[first..]).take(length)
            {
                *place = Some(at);
                (at, next) = (at + piece.1.len(), next.max(first + length));
            }
            at += usize::from(length == 0);
        }
        places
    }
}

/// The origin and right side of each helper that is only a name for one or two symbols, and is used
/// more than once. `cnf` makes such a helper for a terminal or a pair, wherever that occurs.
fn shared_pieces(grammar: &Grammar) -> FxHashSet<(Span, &[Symbol])> {
    let uses = grammar.uses();
    let is_shared = |rule: &Rule| {
        grammar.purpose(rule.lhs) == Purpose::Helper
            && grammar.rules_of(rule.lhs).len() == 1
            && rule.rhs.len() <= 2
            && uses.get(rule.lhs.index()).len() > 1
    };
    grammar.rules().filter(is_shared).map(|rule| (rule.origin, rule.rhs)).collect()
}

/// The items, with each group for which `is_hiding` is true replaced by the items inside it.
fn without_hiding_brackets<'a>(
    items: &'a [Item],
    is_hiding: &dyn Fn(&Item) -> bool,
) -> Vec<&'a Item> {
    let items = items.iter().flat_map(|item| match &item.unannotated().kind {
        ItemKind::Group(inner) if is_hiding(item) => {
            without_hiding_brackets(&inner[0].items, is_hiding)
        }
        _ => vec![item],
    });
    items.collect()
}
