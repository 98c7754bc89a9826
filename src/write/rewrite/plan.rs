//! Decides which rules of a file can stay as they are, and which must be rewritten or removed.
//!
//! ```text
//! old:  e : e '+' t | t ;     new:  e : t e_tail ;                   rewritten
//!       t : ID ;                    e_tail : '+' t e_tail | ε ;      added
//!                                   t : ID ;                         kept
//! ```
//!
//! The symbols of the two grammars are matched by name (and, for non-terminals, by `Purpose`). An
//! old symbol's match is its *successor*, and a new symbol's match is its *predecessor*. A
//! non-terminal is *kept* if its successor has the same alternatives in the same order.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::graph::reached;
use crate::analysis::uses_graph;
use crate::ast::{self, Item, ItemKind};
use crate::grammar::{Grammar, NonterminalId, Purpose, Rule, Symbol};
use crate::source::Span;
use crate::syntax::{Document, Notation};
use crate::tools::ExpandedFile;
use crate::tools::actions::Actions;

/// How the grammar of a document (`old`) corresponds to a transformed grammar (`new`).
pub(super) struct Plan<'a> {
    pub document: &'a Document,
    pub old: &'a Grammar,
    pub new: &'a Grammar,
    /// For each old symbol, the matching new symbol, if there is one.
    successors: Vec<Option<Symbol>>,
    /// For each new non-terminal, the matching old one, if there is one.
    predecessors: Vec<Option<NonterminalId>>,
    /// For each old non-terminal, the rules that define it in the source files. There are none for
    /// the helper of an operator such as `x*`, for a built-in rule of the notation, or for an
    /// instance of a rule with parameters.
    definitions: Vec<Vec<&'a ast::Rule>>,
    /// For each non-terminal that is defined by several rules: the span of the first, and the last
    /// rule.
    pub last_rules: FxHashMap<Span, &'a ast::Rule>,
    /// For each old non-terminal, whether its text can stay unchanged.
    is_kept: Vec<bool>,
    /// `None` if the file is meant for no tool.
    expanded: Option<ExpandedFile<'a>>,
    /// The answers of `forwards` so far: for a rule, the names of all whose results it passes on.
    forwarded: RefCell<FxHashMap<NonterminalId, FxHashSet<ast::Text>>>,
}

impl<'a> Plan<'a> {
    pub(super) fn of(document: &'a Document, new: &'a Grammar) -> Self {
        let old = document.grammar();
        let key = |grammar: &'a Grammar, symbol: Symbol| {
            (symbol.nonterminal().map(|id| grammar.purpose(id)), grammar.name(symbol))
        };
        let by_name: FxHashMap<_, Symbol> = new.symbols().map(|it| (key(new, it), it)).collect();
        let successors: Vec<_> =
            old.symbols().map(|it| by_name.get(&key(old, it)).copied()).collect();
        drop(by_name);
        let mut predecessors = vec![None; new.nonterminals().len()];
        for id in old.nonterminals() {
            if let Some(Symbol::Nonterminal(successor)) = successors[old.symbol_index(id.into())] {
                predecessors[successor.index()] = Some(id);
            }
        }
        let definitions = definitions(document);
        let several = definitions.iter().filter(|rules| rules.len() > 1);
        let last_rules = several.map(|rules| (rules[0].span, rules[rules.len() - 1])).collect();
        let mut plan = Plan {
            document,
            old,
            new,
            successors,
            predecessors,
            definitions,
            last_rules,
            is_kept: Vec::new(),
            expanded: document.expanded(),
            forwarded: RefCell::default(),
        };
        plan.is_kept = old.nonterminals().map(|id| plan.has_same_rules(id)).collect();
        plan.change_users_of_inline_helpers();
        // In ANTLR form, a dropped rule may have been inlined to remove indirect left recursion.
        // Keeping that rule would bring the recursion back.
        if !new.history.has_dropped_unused && !new.history.is_antlr_form {
            plan.keep_unreachable_rules();
        }
        plan
    }

    pub(super) fn successor(&self, old: impl Into<Symbol>) -> Option<Symbol> {
        self.successors[self.old.symbol_index(old.into())]
    }

    /// `None` for a non-terminal that a transformation or folding added.
    pub(super) fn predecessor(&self, new: NonterminalId) -> Option<NonterminalId> {
        *self.predecessors.get(new.index())?
    }

    pub(super) fn definitions(&self, old: NonterminalId) -> &[&'a ast::Rule] {
        &self.definitions[old.index()]
    }

    pub(super) fn is_kept(&self, old: NonterminalId) -> bool {
        self.is_kept[old.index()]
    }

    /// What the file's tool computes, and the file's rules as that tool sees them.
    pub(super) fn tool_view(&self) -> Option<(&'static dyn Actions, &ExpandedFile<'a>)> {
        self.document.tool().actions().zip(self.expanded.as_ref())
    }

    /// The author's non-terminal for which `id` was made, or which it is. `grammar` is the new
    /// grammar, perhaps folded.
    pub(super) fn ancestor(&self, grammar: &Grammar, id: NonterminalId) -> Option<NonterminalId> {
        if let Some(old) = self.predecessor(id) {
            return Some(self.old.written_ancestor(old));
        }
        let record = grammar.nonterminal_record(id);
        let ancestor = record.ancestor as usize;
        (record.is_new() && ancestor < self.old.nonterminals().len())
            .then(|| NonterminalId::new(ancestor))
    }

    /// The author's non-terminal of which `id` is the successor or a layer. `None` for a helper.
    pub(super) fn copied(&self, grammar: &Grammar, id: NonterminalId) -> Option<NonterminalId> {
        match grammar.purpose(id) {
            Purpose::Own => self.predecessor(id),
            Purpose::Layer => {
                self.ancestor(grammar, id).filter(|&old| self.old.origin(old) == grammar.origin(id))
            }
            Purpose::Operator | Purpose::Helper => None,
        }
    }

    /// If `lhs -> symbols` only leads from one layer of a non-terminal to another: that other layer.
    pub(super) fn next_layer(
        &self,
        grammar: &Grammar,
        lhs: NonterminalId,
        symbols: &[Symbol],
    ) -> Option<NonterminalId> {
        let &[Symbol::Nonterminal(next)] = symbols else { return None };
        (next != lhs && self.copied(grammar, next)? == self.copied(grammar, lhs)?).then_some(next)
    }

    /// Whether the old rule `from` passes on the result of the rule named `to` unchanged, perhaps
    /// through other rules. The alternatives of `to` can then move into `from` with their actions.
    pub(super) fn forwards(&self, from: NonterminalId, to: &str) -> bool {
        let Some((actions, file)) = self.tool_view() else { return false };
        let closure = || {
            let mut reached = FxHashSet::default();
            let mut pending = vec![self.old.name(from)];
            while let Some(name) = pending.pop() {
                for rule in file.definitions(name).iter().map(|&index| &file.rules[index]) {
                    let forwarding =
                        rule.alternatives.iter().filter(|it| actions.is_forwarding(file, rule, it));
                    let targets =
                        forwarding.filter_map(|it| it.symbols().next()?.unannotated().bare_name());
                    pending.extend(targets.filter(|target| reached.insert(ast::Text::new(target))));
                }
            }
            reached
        };
        self.forwarded
            .borrow_mut()
            .entry(from)
            .or_insert_with(closure)
            .contains(&ast::Text::new(to))
    }

    /// The rules of the file that are to be removed. Besides those of dropped non-terminals, these
    /// are the templates and `%inline` rules that name one, since the tool would refuse them.
    pub(super) fn removed_rules(&self) -> Vec<&'a ast::Rule> {
        let dropped = self.touched().into_iter().filter(|&id| self.successor(id).is_none());
        let mut removed: Vec<&ast::Rule> =
            dropped.flat_map(|id| self.definitions(id)).copied().collect();
        let mut users: FxHashMap<&str, Vec<&ast::Rule>> = FxHashMap::default();
        for rule in self
            .document
            .ast()
            .rules
            .iter()
            .filter(|it| it.is_inline() || !it.parameters().is_empty())
        {
            rule.walk(&mut |item| match &item.kind {
                ItemKind::Name(name) if rule.parameters().iter().all(|it| it.text != *name) => {
                    users.entry(name).or_default().push(rule)
                }
                ItemKind::Call(call) => users.entry(call.name.as_str()).or_default().push(rule),
                _ => {}
            });
        }
        let mut seen: FxHashSet<Span> = removed.iter().map(|rule| rule.span).collect();
        let mut next = 0;
        while let Some(rule) = removed.get(next) {
            let dangling = users.remove(rule.name.as_str()).unwrap_or_default();
            removed.extend(dangling.into_iter().filter(|user| seen.insert(user.span)));
            next += 1;
        }
        removed
    }

    /// The old non-terminals whose rules must be rewritten or removed, in source order.
    pub(super) fn touched(&self) -> Vec<NonterminalId> {
        let mut order = self.old.in_source_order();
        order.retain(|&id| !self.is_kept(id) && !self.definitions(id).is_empty());
        order
    }

    /// Whether the text of an old non-terminal is also correct for its successor.
    fn has_same_rules(&self, id: NonterminalId) -> bool {
        let Some(Symbol::Nonterminal(successor)) = self.successor(id) else { return false };
        let is_same = |(old, new): (Rule, Rule)| {
            old.rhs.iter().map(|&it| self.successor(it)).eq(new.rhs.iter().copied().map(Some))
        };
        let (old, new) = (self.old.rules_of(id), self.new.rules_of(successor));
        let is_rejected_by_antlr = |rule: &&ast::Rule| {
            let mut firsts = rule.alternatives.iter().filter_map(|it| it.symbols().next());
            firsts.any(|first| hides_left_recursion(first, rule.name.as_str()))
        };
        let is_for_antlr =
            self.new.history.is_antlr_form && self.document.tool().has_precedence_by_order();
        old.len() == new.len()
            && old.zip(new).all(is_same)
            && !(is_for_antlr && self.definitions(id).iter().any(is_rejected_by_antlr))
    }

    /// A non-terminal with no rule in the file, such as the helper for `(a | b)`, is written where
    /// it is used. So if it changes, every rule that uses it must be rewritten too.
    fn change_users_of_inline_helpers(&mut self) {
        let (old, uses) = (self.old, self.old.uses());
        let mut pending: Vec<_> = old.nonterminals().filter(|&id| !self.is_kept(id)).collect();
        while let Some(id) = pending.pop() {
            for &(rule, _) in
                uses.get(id.index()).iter().filter(|_| self.definitions[id.index()].is_empty())
            {
                let user = old.rule(rule).lhs;
                pending.extend(std::mem::take(&mut self.is_kept[user.index()]).then_some(user));
            }
        }
    }

    /// Keeps the rules that a transformation dropped but that were already unreachable in the old
    /// grammar, together with the dropped rules that they use. The user did not ask to lose them.
    fn keep_unreachable_rules(&mut self) {
        let is_dropped = |id: NonterminalId| self.successor(id).is_none();
        let was_used = reached(&uses_graph(self.old, |_| true), [self.old.start().index()]);
        let spared = self.old.nonterminals().filter(|&id| {
            is_dropped(id) && !was_used[id.index()] && !self.definitions(id).is_empty()
        });
        let is_needed = reached(
            &uses_graph(self.old, |rule| is_dropped(rule.lhs)),
            spared.map(NonterminalId::index),
        );
        let is_spared: Vec<bool> =
            self.old.nonterminals().map(|id| is_needed[id.index()] && is_dropped(id)).collect();
        self.is_kept
            .iter_mut()
            .zip(is_spared)
            .for_each(|(is_kept, is_spared)| *is_kept |= is_spared);
    }
}

/// For each non-terminal, the rules that define it. All are from one file: the first that defines
/// the name, unless a later rule overrides it.
fn definitions(document: &Document) -> Vec<Vec<&ast::Rule>> {
    let (grammar, ignores_case) = (document.grammar(), document.notation() == Notation::Abnf);
    let key = |name: &'_ str| -> smol_str::SmolStr {
        if ignores_case { name.to_lowercase().into() } else { name.into() }
    };
    let own = grammar.nonterminals().filter(|&id| grammar.purpose(id) == Purpose::Own);
    let ids: FxHashMap<_, _> = own.map(|id| (key(grammar.name(id)), id)).collect();
    let mut definitions = vec![Vec::<&ast::Rule>::new(); grammar.nonterminals().len()];
    let files = document.ast().with_imports().filter(|file| !file.is_vocabulary);
    for rule in files.flat_map(|file| &file.rules).filter(|rule| rule.parameters().is_empty()) {
        let Some(rules) = ids.get(&key(rule.name.as_str())).map(|id| &mut definitions[id.index()])
        else {
            continue;
        };
        if rule.signature.as_ref().is_some_and(|it| it.overrides) {
            rules.clear();
        }
        if rules.first().is_none_or(|first| first.span.source() == rule.span.source()) {
            rules.reserve_exact(usize::from(rules.is_empty()));
            rules.push(rule);
        }
    }
    definitions
}

/// Whether `item` begins with `name` inside brackets or a `+`, as in `(e '+')` or `e+`. ANTLR does
/// not recognise the rule `name` as directly left-recursive if it begins with such an item.
pub(super) fn hides_left_recursion<'a>(item: &'a Item, name: &str) -> bool {
    let inner = |item: &&'a Item| match &item.unannotated().kind {
        ItemKind::Group(group) if let [only] = &group[..] => only.symbols().next(),
        ItemKind::Repeat(repeat) if repeat.min > 0 => Some(&repeat.item),
        _ => None,
    };
    let first_symbol = std::iter::successors(inner(&item), inner).last();
    first_symbol.is_some_and(|it| it.unannotated().bare_name() == Some(name))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;
    use crate::syntax::{ReadOptions, read};

    #[test]
    fn only_brackets_and_plus_hide_left_recursion() {
        let text = "grammar G;\ne : (e 'a') 'b' | e+ 'c' | e 'd' | e? 'e' | ('f' e) ;\n";
        let document = read(Source::new("G.g4", text), &ReadOptions::default()).unwrap();
        let alternatives = document.ast().rules[0].alternatives.iter();
        let hides: Vec<bool> =
            alternatives.map(|it| hides_left_recursion(&it.items[0], "e")).collect();
        assert_eq!(hides, [true, true, false, false, false]);
    }
}
