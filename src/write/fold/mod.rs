//! Folds helper non-terminals into the EBNF operators `?`, `*`, `+` and `( | )`. This is the
//! inverse of what reading does when it expands those operators into rules.
//!
//! ```text
//! E  -> T E'            becomes    E -> T ('+' T)*
//! E' -> '+' T E' | ε
//! ```
//!
//! A *helper* is a non-terminal that may be replaced by an operator; `FoldScope` says which ones
//! count. Folding has three steps:
//!
//! 1. `shapes` rearranges the rules so that helpers are choices, options or loops where possible.
//! 2. `choose_inlined` decides which helpers are *inlined*, that is, written as an operator where
//!    they are used rather than as a rule. `tails` then names what would be written repeatedly.
//! 3. `Folded::parts` presents a right side as symbols and groups, which `operators` turns into
//!    text.
//!
//! The result is still an ordinary grammar, with a flag on each inlined helper.
//!
//! A *layer* is a non-terminal that `precedence` made for one level of operators.

mod operators;
mod shapes;
mod tails;

pub(crate) use operators::{Operators, Placement};
use shapes::EditableGrammar;

use crate::analysis::graph::{Components, Graph};
use crate::grammar::{Grammar, NonterminalId, Purpose, Symbol};
use crate::source::Span;

/// The deepest nesting of groups. The limit makes it safe for writers to recurse into them.
const MAX_NESTING: usize = 12;
/// Inlining a helper that is used more than once copies it. The copies may add this many symbols.
const MAX_COPIED_FOR_HELPER: usize = 6;
/// The same limit for a helper that uses other helpers, under `FoldScope::NewHelpers`. It is high
/// because a rule for such a helper would add nodes to parse trees that cut across the author's
/// grouping.
const MAX_COPIED_FOR_NESTED_HELPER: usize = 5_000;
/// The same limit for an operator that the author wrote.
const MAX_COPIED_FOR_OPERATOR: usize = 30;

/// Which non-terminals count as helpers, and so may be replaced by operators.
#[derive(Clone, Copy)]
pub(crate) enum FoldScope<'a> {
    /// None: the grammar is left as it is.
    Nothing,
    /// Those of `Helpers`, and the author's non-terminals with primed names such as `E'`. Other
    /// rules with an ε-alternative are also written with `?` or `*`.
    Everything,
    /// Only the helpers that transformations added. As many as possible are inlined.
    NewHelpers,
    /// The helpers that transformations added, and the author's operators. The function gets the
    /// source spans of some alternatives, and returns true if they must not be merged into one
    /// group.
    Helpers(&'a dyn Fn(&[Span]) -> bool),
}

impl FoldScope<'_> {
    /// Whether `id` counts as a helper.
    fn includes(self, grammar: &Grammar, id: NonterminalId) -> bool {
        let record = grammar.nonterminal_record(id);
        let is_in_scope = match (record.purpose, self) {
            (Purpose::Helper, _) => true,
            // In the author's file, a set that was split is written as the set.
            (_, FoldScope::Helpers(_)) if grammar.set_of(id).is_some() => false,
            (Purpose::Operator, _) => !matches!(self, FoldScope::NewHelpers),
            (Purpose::Own, FoldScope::Everything) => record.name.ends_with('\''),
            (Purpose::Own | Purpose::Layer, _) => false,
        };
        is_in_scope && id != grammar.start() && !record.is_entry && grammar.has_rules(id)
    }
}

/// A grammar in which some non-terminals are marked to be written as operators.
pub(crate) struct Folded {
    /// The rearranged grammar. The symbols of the original grammar have the same ids in it.
    pub grammar: Grammar,
    is_inlined: Vec<bool>,
}

/// How often a group occurs: `(x)`, `x?`, `x*` or `x+`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Repetition {
    Once,
    AtMostOnce,
    Any,
    AtLeastOnce,
}

/// One element of a folded right side.
pub(crate) enum Part<'f> {
    Symbol(Symbol),
    Group(Repetition, Vec<Choice<'f>>),
}

/// One non-empty alternative of a group.
#[derive(Clone, Copy)]
pub(crate) struct Choice<'f> {
    pub symbols: &'f [Symbol],
    /// The source text that the alternative was derived from.
    pub origin: Span,
}

impl Folded {
    pub(crate) fn of(grammar: &Grammar, scope: FoldScope) -> Self {
        if matches!(scope, FoldScope::Nothing) {
            return Folded {
                grammar: grammar.clone(),
                is_inlined: vec![false; grammar.nonterminals().len()],
            };
        }
        let must_stay_apart: &dyn Fn(&[Span]) -> bool = match scope {
            FoldScope::Helpers(test) => test,
            _ => &|_| false,
        };

        // Give the helpers the shapes of operators.
        let is_helper = grammar.nonterminals().map(|id| scope.includes(grammar, id)).collect();
        let mut editable = EditableGrammar::new(grammar, is_helper);
        if matches!(scope, FoldScope::NewHelpers) {
            editable.group_after_layers();
        }
        editable.hoist_common_ends();
        editable.group_before_lists(must_stay_apart);
        editable.split_lists_into_loop_and_end();

        // Choose the helpers to inline.
        let max_copied_if_nested = if matches!(scope, FoldScope::NewHelpers) {
            MAX_COPIED_FOR_NESTED_HELPER
        } else {
            MAX_COPIED_FOR_HELPER
        };
        let mut is_inlined = choose_inlined(&editable, max_copied_if_nested, must_stay_apart);

        // Use operators for the non-terminals that keep their rules, too.
        let named = editable.ids().filter(|id| !is_inlined[id.index()]);
        if matches!(scope, FoldScope::Everything) {
            for id in named {
                editable.wrap_nullable(id);
            }
        } else {
            let loops: Vec<_> =
                named.filter(|&id| editable.needs_reshaping(id) && editable.is_list(id)).collect();
            editable.name_loop_bodies(&loops);
        }
        // The helpers that the last step added are always inlined.
        is_inlined.resize(editable.alternatives.len(), true);

        // Name the repeated tails, except in ANTLR form (the result of `unrecurse=indirect`), where
        // the end of an alternative decides how its operator groups.
        if matches!(scope, FoldScope::Helpers(_)) && !grammar.history.is_antlr_form {
            tails::name_repeated(&mut editable, &is_inlined, MAX_COPIED_FOR_HELPER);
            is_inlined.resize(editable.alternatives.len(), false);
        }
        Folded { grammar: editable.finish(), is_inlined }
    }

    pub(crate) fn is_inlined(&self, id: NonterminalId) -> bool {
        self.is_inlined[id.index()]
    }

    /// The non-terminals that are written as rules, in source order.
    pub(crate) fn named(&self) -> Vec<NonterminalId> {
        let mut order = self.grammar.in_source_order();
        order.retain(|&id| !self.is_inlined(id));
        order
    }

    /// The group that `symbol` is written as, or `None` if the symbol is not an inlined helper.
    fn group(&self, symbol: Symbol) -> Option<(Repetition, Vec<Choice<'_>>)> {
        let id = symbol.nonterminal().filter(|&id| self.is_inlined(id))?;
        let rules = self.grammar.rules_of(id);
        let is_loop = rules.clone().any(|rule| rule.rhs.last() == Some(&symbol));
        let mut choices = Vec::new();
        for rule in rules.clone() {
            let Some((_, without_last)) = rule.rhs.split_last() else { continue };
            // The last symbol of a loop is the loop itself.
            let symbols = if is_loop { without_last } else { rule.rhs };
            choices.push(Choice { symbols, origin: rule.origin });
        }
        let has_empty_rule = choices.len() < rules.len();
        let times = if is_loop {
            Repetition::Any
        } else if has_empty_rule {
            Repetition::AtMostOnce
        } else {
            Repetition::Once
        };
        Some((times, choices))
    }

    /// Removes redundant brackets, so that `((a | b))*` is written `(a | b)*`.
    fn flattened<'f>(&'f self, choices: Vec<Choice<'f>>) -> Vec<Choice<'f>> {
        match choices[..] {
            [Choice { symbols: &[only], .. }]
                if let Some((Repetition::Once, inner)) = self.group(only) =>
            {
                self.flattened(inner)
            }
            _ => choices,
        }
    }

    /// A right side as symbols and groups. `x x*` becomes `x+`, unless the author wrote that star.
    pub(crate) fn parts<'f>(&'f self, symbols: &'f [Symbol]) -> Vec<Part<'f>> {
        // The symbols are taken from the end, so that a loop can absorb the copy before it.
        let mut parts = Vec::new();
        let mut rest = symbols;
        while let Some((&symbol, before)) = rest.split_last() {
            rest = before;
            let Some((mut times, choices)) = self.group(symbol) else {
                parts.push(Part::Symbol(symbol));
                continue;
            };
            let is_written_star = symbol
                .nonterminal()
                .is_some_and(|id| self.grammar.purpose(id) == Purpose::Operator)
                && choices
                    .first()
                    .is_some_and(|choice| choice.origin != self.grammar.origin(symbol));
            if times == Repetition::Any
                && !is_written_star
                && let Some(length) = self.preceding_body_length(before, &choices)
                && !(length == before.len() && self.begins_left_recursive_rule(&symbols[..=length]))
            {
                times = Repetition::AtLeastOnce;
                rest = &before[..before.len() - length];
            }
            if !choices.is_empty() {
                parts.push(Part::Group(times, self.flattened(choices)));
            }
        }
        parts.reverse();
        parts
    }

    /// Whether the grammar is in ANTLR form (the result of `unrecurse=indirect`) and the first of
    /// `symbols` has a rule that begins with `symbols`. ANTLR recognises left recursion only
    /// outside operators, so `e : e x (e x)*` must not become `e : (e x)+`.
    fn begins_left_recursive_rule(&self, symbols: &[Symbol]) -> bool {
        let Symbol::Nonterminal(first) = symbols[0] else { return false };
        self.grammar.history.is_antlr_form
            && self.grammar.rules_of(first).any(|rule| rule.rhs.starts_with(symbols))
    }

    /// If `symbols` ends with one copy of a loop's `body`, the number of symbols in that copy.
    fn preceding_body_length(&self, symbols: &[Symbol], body: &[Choice]) -> Option<usize> {
        if let [only] = body
            && symbols.ends_with(only.symbols)
        {
            return Some(only.symbols.len());
        }
        // The copy may also be one symbol: a group with the same choices, as in `(a | b) (a | b)*`.
        let (times, choices) = self.group(*symbols.last()?)?;
        let is_copy = times == Repetition::Once
            && choices
                .iter()
                .map(|choice| choice.symbols)
                .eq(body.iter().map(|choice| choice.symbols));
        is_copy.then_some(1)
    }
}

/// For each non-terminal, whether to inline it. A helper is inlined if it is used, is either a loop
/// or not recursive, and stays within the limits on nesting and on copied symbols.
fn choose_inlined(
    editable: &EditableGrammar,
    max_copied_if_nested: usize,
    must_stay_apart: &dyn Fn(&[Span]) -> bool,
) -> Vec<bool> {
    let uses = count_uses(editable);
    let mut is_inlined: Vec<bool> = editable
        .ids()
        .map(|id| uses[id.index()] > 0 && can_be_operator(editable, id, must_stay_apart))
        .collect();

    // Helpers that use each other in a cycle cannot all be inlined. Those with a second use,
    // through which the cycle is entered, keep their rules.
    let components = components_of_inlined(editable, &is_inlined);
    for cycle in components.members.lists().filter(|members| members.len() > 1) {
        for &member in cycle {
            is_inlined[member as usize] &= uses[member as usize] == 1;
        }
    }

    // Apply the limits. Inner helpers come first, so their sizes and depths are known when their
    // users are reached.
    let mut sizes = vec![0usize; uses.len()];
    let mut depths = vec![0usize; uses.len()];
    let components = components_of_inlined(editable, &is_inlined);
    for members in components.members.lists() {
        let is_cycle = members.len() > 1;
        for id in members.iter().map(|&member| NonterminalId::new(member as usize)) {
            let alternatives = &editable.alternatives[id.index()];
            let mut size: usize =
                alternatives.iter().map(|alternative| alternative.symbols.len()).sum();
            let mut depth = 1;
            for inner in editable.others_used_by(id).filter(|used| is_inlined[used.index()]) {
                size = size.saturating_add(sizes[inner.index()]);
                depth = depth.max(1 + depths[inner.index()]);
            }
            sizes[id.index()] = size;
            depths[id.index()] = depth;

            let max_copied = if !editable.needs_reshaping(id) {
                MAX_COPIED_FOR_OPERATOR
            } else if editable.others_used_by(id).any(|used| editable.is_helper[used.index()]) {
                max_copied_if_nested
            } else {
                MAX_COPIED_FOR_HELPER
            };
            let copied = size.saturating_mul(uses[id.index()].saturating_sub(1));
            is_inlined[id.index()] &= !is_cycle && depth <= MAX_NESTING && copied <= max_copied;
        }
    }
    is_inlined
}

/// For each non-terminal, how often it is written in the rules of the others.
fn count_uses(editable: &EditableGrammar) -> Vec<usize> {
    let mut uses = vec![0; editable.alternatives.len()];
    for host in editable.ids() {
        let outer = editable.record(host);
        for used in editable.others_used_by(host) {
            // `(a b)+` is stored as a group followed by a loop over that group. It is written only
            // once, so the use inside the loop does not count.
            let inner = editable.record(used);
            let is_loop_of_plus = outer.purpose == Purpose::Operator
                && inner.purpose == Purpose::Operator
                && outer.origin == inner.origin
                && editable.is_list(host);
            if !is_loop_of_plus {
                uses[used.index()] += 1;
            }
        }
    }
    uses
}

/// Whether `id` is a helper that has the shape of an operator, and whose alternatives may be merged
/// into one group.
fn can_be_operator(
    editable: &EditableGrammar,
    id: NonterminalId,
    must_stay_apart: &dyn Fn(&[Span]) -> bool,
) -> bool {
    if !editable.is_helper[id.index()] {
        return false;
    }
    let alternatives = &editable.alternatives[id.index()];
    let is_recursive =
        alternatives.iter().any(|alternative| alternative.symbols.contains(&id.into()));
    let is_loop = editable.is_loop(id);
    if is_recursive && !is_loop {
        return false;
    }
    // An operator that the author wrote is one group already.
    if !editable.needs_reshaping(id) {
        return true;
    }
    // A loop that only repeats another helper, `H -> K H | ε`, merges nothing.
    if is_loop
        && let [body, _] = &alternatives[..]
        && let [Symbol::Nonterminal(repeated), _] = body.symbols[..]
        && editable.needs_reshaping(repeated)
    {
        return true;
    }
    let origins: Vec<Span> = alternatives
        .iter()
        .filter(|alternative| !is_loop || !alternative.symbols.is_empty())
        .map(|alternative| alternative.origin)
        .collect();
    !must_stay_apart(&origins)
}

/// The components of the graph in which each non-terminal points to the inlined helpers it uses.
fn components_of_inlined(editable: &EditableGrammar, is_inlined: &[bool]) -> Components {
    let mut graph = Graph::default();
    for id in editable.ids() {
        let inlined = editable.others_used_by(id).filter(|used| is_inlined[used.index()]);
        graph.push(inlined.map(|used| used.index() as u32));
    }
    Components::of(&graph)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Source;
    use crate::syntax::{ReadOptions, read};

    /// The folded right side of the first rule of the start symbol.
    fn first_right_side(text: &str, placement: Placement) -> String {
        let document = read(Source::new("g.txt", text), &ReadOptions::default()).unwrap();
        let folded = Folded::of(document.grammar(), FoldScope::Everything);
        let grammar = &folded.grammar;
        let rule = grammar.rules_of(grammar.start()).next().unwrap();
        Operators { placement, ..Operators::POSTFIX }
            .sequence(&folded, rule.rhs, &|it| grammar.name(it).to_owned())
    }
    #[test]
    fn a_right_recursive_helper_becomes_a_star() {
        assert_eq!(
            first_right_side("S -> a S'\nS' -> b c S' | ε\n", Placement::Postfix),
            "a (b c)*"
        );
    }

    #[test]
    fn a_loop_after_its_own_body_becomes_one_or_more() {
        let text = "S -> a S'\nS' -> a S' | ε\n";
        assert_eq!(first_right_side(text, Placement::Postfix), "a+");
        assert_eq!(first_right_side(text, Placement::Brackets), "a { a }");
        assert_eq!(first_right_side(text, Placement::Prefix), "1*a");
    }

    #[test]
    fn a_list_is_split_into_a_loop_and_its_end() {
        assert_eq!(first_right_side("S -> x S'\nS' -> a S' | b\n", Placement::Postfix), "x a* b");
    }

    #[test]
    fn a_self_embedding_helper_keeps_its_rule() {
        assert_eq!(first_right_side("S -> x S'\nS' -> a S' b | c\n", Placement::Postfix), "x S'");
    }
}
