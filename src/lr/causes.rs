//! Conflicts by their cause, so that a thousand of them are a few findings.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::construction::Method;
use super::examples::{Ambiguity, Example, ExampleFinder};
use super::items::ItemId;
use super::table::{Conflict, Table};
use crate::grammar::{Lookahead, NonterminalId, RuleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Reason {
    /// This stronger method has no conflict here.
    Method(Method),
    /// Nothing says how the operators of this non-terminal group.
    Operators(NonterminalId),
    /// A rule ends in a non-terminal, or is empty, where another of its own goes on.
    Dangling(NonterminalId),
    MidRuleAction(RuleId),
    /// A rule that is given twice.
    Twin(RuleId),
    /// The left side of the first reduction, and whether there is a shift.
    Other(NonterminalId, bool),
}

pub(crate) struct Cause {
    pub reason: Reason,
    /// Indices of the table's conflicts.
    pub cells: Vec<usize>,
    /// The one that is shown: the first with an ambiguity, or else the first.
    pub shown: usize,
    /// Unless that has an ambiguity, its choices, each with a sentence if one was found. The shift
    /// is `None`.
    pub examples: Vec<(Option<RuleId>, Option<Example>)>,
}

#[derive(Default)]
pub(crate) struct Causes {
    pub all: Vec<Cause>,
    /// For each conflict, the index of its cause.
    pub of_cells: Vec<u32>,
    pub ambiguities: FxHashMap<usize, Ambiguity>,
    /// The conflicts that the budget left no search for.
    pub unsearched: usize,
}

impl Causes {
    pub(crate) fn of(table: &Table) -> Self {
        let mut causes = Causes::grouped(table);
        let conflicts = table.conflicts();
        let is_open = |cause: &&mut Cause| !matches!(cause.reason, Reason::Method(_));
        let Some(mut finder) = (!conflicts.is_empty()).then(|| ExampleFinder::of(table)).flatten()
        else {
            return Causes { unsearched: conflicts.len(), ..causes };
        };
        // Each cause gets its turn before any gets a second.
        let mut open: Vec<&mut Cause> = causes.all.iter_mut().filter(is_open).collect();
        let mut searched = 0;
        for turn in 0.. {
            open.retain(|cause| turn < cause.cells.len());
            if open.is_empty() {
                break;
            }
            for cause in &mut open {
                let cell = cause.cells[turn];
                if finder.is_out_of_steps() {
                    causes.unsearched += 1;
                    continue;
                }
                searched += 1;
                table.construction.progress.tell(
                    "searching for examples",
                    searched,
                    conflicts.len(),
                );
                if let Some(ambiguity) = finder.ambiguity(&conflicts[cell]) {
                    cause.shown = if causes.ambiguities.contains_key(&cause.shown) {
                        cause.shown
                    } else {
                        cell
                    };
                    causes.ambiguities.insert(cell, ambiguity);
                }
            }
        }

        for cause in
            causes.all.iter_mut().filter(|cause| !causes.ambiguities.contains_key(&cause.shown))
        {
            let conflict = &conflicts[cause.shown];
            cause.examples = finder
                .choices(conflict)
                .into_iter()
                .map(|choice| (choice, finder.example(conflict, choice)))
                .collect();
        }
        causes
    }

    fn grouped(table: &Table) -> Self {
        let (mut causes, mut places) = (Causes::default(), FxHashMap::default());
        let mut is_left_recursive = vec![false; table.grammar().nonterminals().len()];
        for rule in
            table.grammar().rules().filter(|rule| rule.rhs.first() == Some(&rule.lhs.into()))
        {
            is_left_recursive[rule.lhs.index()] = true;
        }
        let of_ielr = LazyCell::new(|| cells_of_ielr(table));
        for (index, conflict) in table.conflicts().iter().enumerate() {
            let kernel = table.automaton().kernel(table.state(conflict.state));
            let is_merged = || {
                of_ielr
                    .as_ref()
                    .is_some_and(|cells| !cells.contains(&(kernel.to_vec(), conflict.lookahead)))
            };
            let resolved_by = resolving_method(table, conflict).or_else(|| {
                (table.method() == Method::Lalr && !conflict.shifts && is_merged())
                    .then_some(Method::Ielr)
            });
            let reason = resolved_by
                .map_or_else(|| reason(table, conflict, &is_left_recursive), Reason::Method);
            let place = *places.entry(reason).or_insert_with(|| {
                causes.all.push(Cause {
                    reason,
                    cells: Vec::new(),
                    shown: index,
                    examples: Vec::new(),
                });
                causes.all.len() - 1
            });
            causes.all[place].cells.push(index);
            causes.of_cells.push(place as u32);
        }
        causes
    }
}

/// The conflicts that are left when states are split, each by its kernel. A table with very many is
/// beyond that help.
fn cells_of_ielr(table: &Table) -> Option<FxHashSet<(Vec<ItemId>, Lookahead)>> {
    const MAX_CONFLICTS: usize = 5_000;
    let split = (table.conflicts().len() <= MAX_CONFLICTS)
        .then(|| Table::build(&table.construction, Method::Ielr).ok())??;
    let cell = |conflict: &Conflict| {
        (split.automaton().kernel(split.state(conflict.state)).to_vec(), conflict.lookahead)
    };
    Some(split.conflicts().iter().map(cell).collect())
}

/// SLR(1) or LALR(1), if the table's method is weaker and that leaves one action.
fn resolving_method(table: &Table, conflict: &Conflict) -> Option<Method> {
    matches!(table.method(), Method::Lr0 | Method::Slr).then_some(())?;
    let (augmented, state) = (table.augmented(), table.state(conflict.state));
    let rules: Vec<RuleId> = table.rules_on(state, Some(conflict.lookahead)).collect();
    let is_resolved = |reductions: usize| reductions + usize::from(conflict.shifts) < 2;
    let follows = |&&rule: &&RuleId| {
        augmented.sets.follow.set(augmented.grammar.rule(rule).lhs).contains(conflict.lookahead)
    };
    if is_resolved(rules.iter().filter(follows).count()) {
        return Some(Method::Slr);
    }
    is_resolved(table.real_reductions(conflict)?.len()).then_some(Method::Lalr)
}

fn reason(table: &Table, conflict: &Conflict, is_left_recursive: &[bool]) -> Reason {
    let (grammar, originals) = (table.grammar(), &table.augmented().originals);
    let mut rules = table
        .rules_on(table.state(conflict.state), Some(conflict.lookahead))
        .map(|id| grammar.rule(id));
    if let Some(marker) = rules.clone().find(|rule| originals[rule.id.index()].is_none()) {
        return Reason::MidRuleAction(marker.id);
    }
    let first = rules.next().expect("a conflict has a reduction");
    if rules
        .next()
        .is_some_and(|second| originals[second.id.index()] == originals[first.id.index()])
    {
        return Reason::Twin(first.id);
    }
    let mut shifted = table
        .shifted_items(conflict)
        .filter_map(|item| Some((grammar.rule(item.rule?), item.dot - 1)));
    let operand = first.rhs.last().and_then(|last| last.nonterminal());
    let has_operators = operand.is_some_and(|id| is_left_recursive[id.index()]);
    let may_dangle = first.rhs.is_empty() || (first.rhs.len() > 1 && operand.is_some());
    match operand {
        _ if may_dangle
            && shifted
                .clone()
                .any(|(rule, dot)| rule.lhs == first.lhs && dot == first.rhs.len()) =>
        {
            Reason::Dangling(first.lhs)
        }
        // The operator may stand behind the operand, or be a non-terminal's first symbol.
        Some(operand)
            if first.rhs.len() > 1
                && shifted.any(|(_, dot)| dot == 1 || (dot == 0 && has_operators)) =>
        {
            Reason::Operators(operand)
        }
        _ => Reason::Other(first.lhs, conflict.shifts),
    }
}
