//! Expands groups, options and repeats as Lark does before it builds an LR table.
//!
//! Reading turns each of these operators into a helper, and repeats recurse to the right. An LR
//! parser must reduce such a helper before it sees what follows, which causes conflicts that Lark
//! does not have. Lark multiplies out groups and options, and gives all repeats of one operand the
//! same left-recursive rule, here called a *list*:
//!
//! ```text
//! s: a ("," a)* ","?      s -> a L , | a L | a , | a
//!                         L -> , a | L , a
//! ```
//!
//! Helpers are recognised by the shapes that `syntax::lower::rules` gives them, so this also works
//! after other passes. A helper of any other shape stays an ordinary non-terminal.
//!
//! A rule's *recipe* converts its parse trees back. A *parcel* holds the subtrees of an added
//! non-terminal until the rule that uses it unpacks them. See `transform::recipes`.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use smol_str::{SmolStr, format_smolstr};

use super::Options;
use super::draft::{Alternative, Draft, Symbols, distinct};
use crate::grammar::{Grammar, NonterminalId, Purpose, Recipe, Rule, RuleId, Symbol};
use crate::limits::LimitError;
use crate::syntax::Document;

pub(super) struct Expansion<'g> {
    /// The expanded rules. All symbols keep their ids, and the lists come after them, an inner list
    /// before the one that contains it. The helpers that were replaced have no rules.
    pub grammar: Grammar,
    /// The same rules, with their recipes.
    pub draft: Draft<'g>,
    /// For each given non-terminal, whether it is a helper that was replaced.
    pub is_replaced: Vec<bool>,
    /// For each given rule of the other non-terminals, the right sides that it became.
    pub variants: Vec<Vec<Variant>>,
}

/// One of the sequences that some symbols expand to.
#[derive(Clone)]
pub(super) struct Variant {
    pub symbols: Symbols,
    /// For each of `symbols`, its position among the given symbols. `None` if it is from a helper.
    pub places: SmallVec<[Option<u32>; 3]>,
    /// Turns the values of `symbols` into those of the given symbols.
    recipe: Recipe,
}

impl Variant {
    /// A sequence that replaces a helper.
    fn inner(symbols: Symbols, recipe: Recipe) -> Self {
        Variant { places: smallvec![None; symbols.len()], symbols, recipe }
    }
}

impl<'g> Expansion<'g> {
    /// Expands `given`, which is the document's grammar or was made from it. `None` if the
    /// document's tool does not expand operators, or if there are none.
    pub(super) fn of(
        document: &Document,
        given: &'g Grammar,
        options: &Options,
    ) -> Result<Option<Self>, LimitError> {
        let tool = document.tool();
        if !tool.multiplies_out() {
            return Ok(None);
        }
        let is_operator = |id| {
            let record = given.nonterminal_record(id);
            let item = || document.ast().item_at(record.origin);
            record.purpose == Purpose::Operator
                && record.set.is_none()
                && id != given.start()
                && !item().is_some_and(|item| tool.is_too_long_to_multiply(item))
        };
        let mut is_replaced: Vec<bool> = given.nonterminals().map(is_operator).collect();
        let helpers = inner_first(given, &mut is_replaced);
        if helpers.is_empty() {
            return Ok(None);
        }
        let mut expander = Expander {
            given,
            draft: Draft::new(given, options),
            replacements: FxHashMap::default(),
            lists: FxHashMap::default(),
            names: given.symbols().map(|symbol| given.name(symbol).into()).collect(),
            spent: 0,
        };
        for &id in &helpers {
            let replacement = if let Some(end) = end_of_repeat(given, id) {
                let item = document.ast().item_at(given.origin(id));
                expander.repeat(id, end, item.map(|it| tool.repeat_key(it)).unwrap_or_default())?
            } else {
                expander.choice(id)?
            };
            expander.replacements.insert(id, replacement);
            expander.draft.clear(id);
        }
        let mut variants = vec![Vec::new(); given.rules().len()];
        for id in given.nonterminals().filter(|id| !is_replaced[id.index()]) {
            let mut alternatives = Vec::new();
            for rule in given.rules_of(id) {
                let own = expander.multiplied(rule.rhs)?;
                alternatives.extend(own.iter().map(|it| expander.alternative(rule, it)));
                variants[rule.id.index()] = own;
            }
            expander.draft.set(id, distinct(alternatives))?;
        }
        let draft = expander.draft;
        Ok(Some(Expansion { grammar: draft.with_same_ids(), draft, is_replaced, variants }))
    }
}

/// If `id` has the shape of a repeat, `H -> a H | b H | ε`: its empty rule.
fn end_of_repeat(grammar: &Grammar, id: NonterminalId) -> Option<RuleId> {
    let repeats = |rule: Rule| {
        rule.rhs.split_last().is_none_or(|(&last, rest)| last == id.into() && !rest.contains(&last))
    };
    let end = grammar.rules_of(id).find(|rule| rule.rhs.is_empty())?;
    (grammar.rules_of(id).len() > 1 && grammar.rules_of(id).all(repeats)).then_some(end.id)
}

/// The helpers that `is_replaced` selects, each after those that it uses. A helper that is
/// recursive, but no repeat, cannot be multiplied out and is deselected.
fn inner_first(grammar: &Grammar, is_replaced: &mut [bool]) -> Vec<NonterminalId> {
    let (mut is_seen, mut is_open) =
        (vec![false; is_replaced.len()], vec![false; is_replaced.len()]);
    let mut order = Vec::new();
    // The flag says whether the helpers that this one uses have been visited.
    let mut pending: Vec<_> = grammar.nonterminals().rev().map(|id| (id, false)).collect();
    while let Some((id, is_complete)) = pending.pop() {
        let index = id.index();
        if is_complete {
            is_open[index] = false;
            order.extend(is_replaced[index].then_some(id));
        } else if is_open[index] {
            is_replaced[index] = false;
        } else if is_replaced[index] && !is_seen[index] {
            (is_seen[index], is_open[index]) = (true, true);
            pending.push((id, true));
            let is_repeat = end_of_repeat(grammar, id).is_some();
            let used = grammar.right_sides_of(id).flatten().filter_map(|it| it.nonterminal());
            pending.extend(used.filter(|&it| it != id || !is_repeat).map(|it| (it, false)));
        }
    }
    order
}

/// What takes the place of a helper.
struct Replacement {
    variants: Vec<Variant>,
    /// For the helper of `x+`, which is read as `x H`: the symbol `x`, and the list that takes the
    /// place of both symbols.
    with_first: Option<(Symbol, Variant)>,
}

/// A left-recursive non-terminal `L -> a | b | L a | L b`. Its value is a parcel, which each repeat
/// that shares the list turns into a tree of its own helper.
#[derive(Clone)]
struct List {
    id: NonterminalId,
    /// For each item such as `a`, the labels of the parcels of `L -> a` and of `L -> L a`.
    labels: Vec<[Recipe; 2]>,
}

struct Expander<'g> {
    given: &'g Grammar,
    draft: Draft<'g>,
    replacements: FxHashMap<NonterminalId, Replacement>,
    /// The list for each key of `Tool::repeat_key` and sequence of items.
    lists: FxHashMap<(String, Vec<Symbols>), List>,
    names: FxHashSet<SmolStr>,
    /// The size of the variants that were made so far.
    spent: usize,
}

impl Expander<'_> {
    /// Every way to replace the helpers among `symbols`, without repeats.
    fn multiplied(&mut self, symbols: &[Symbol]) -> Result<Vec<Variant>, LimitError> {
        let replacement = |at: usize| self.replacements.get(&symbols.get(at)?.nonterminal()?);
        let (mut variants, mut at) = (vec![Variant::inner(Symbols::new(), Recipe::DONE)], 0);
        while let Some(&symbol) = symbols.get(at) {
            let plus = replacement(at + 1).and_then(|it| it.with_first.as_ref());
            let (choices, width) = match (plus, replacement(at)) {
                (Some((first, list)), _) if *first == symbol => (std::slice::from_ref(list), 2),
                (_, Some(replacement)) => (&replacement.variants[..], 1),
                (_, None) => {
                    self.spent += variants.len();
                    self.draft.check_room(self.spent)?;
                    for variant in &mut variants {
                        variant.symbols.push(symbol);
                        variant.places.push(Some(at as u32));
                    }
                    at += 1;
                    continue;
                }
            };
            let (mut longer, mut seen) = (Vec::new(), FxHashSet::default());
            for (head, tail) in
                variants.iter().flat_map(|it| choices.iter().map(move |tail| (it, tail)))
            {
                let (before, length) = (head.symbols.len(), tail.symbols.len());
                self.spent += 1 + before + length;
                self.draft.check_room(self.spent)?;
                let mut joined = head.clone();
                joined.symbols.extend_from_slice(&tail.symbols);
                if seen.insert(joined.symbols.clone()) {
                    joined.places.resize(before + length, None);
                    joined.recipe =
                        self.draft.recipes.fold(before, length, tail.recipe, head.recipe);
                    longer.push(joined);
                }
            }
            (variants, at) = (longer, at + width);
        }
        Ok(variants)
    }

    /// A variant of `rule` as an alternative that builds a node of that rule.
    fn alternative(&self, rule: Rule, variant: &Variant) -> Alternative {
        let recipe =
            self.draft.recipes.fold(0, variant.symbols.len(), variant.recipe, rule.id.into());
        Alternative { symbols: variant.symbols.clone(), origin: rule.origin, recipe }
    }

    /// The replacement for a group or an option.
    fn choice(&mut self, id: NonterminalId) -> Result<Replacement, LimitError> {
        let mut variants = Vec::new();
        for rule in self.given.rules_of(id) {
            for variant in self.multiplied(rule.rhs)? {
                let Alternative { symbols, recipe, .. } = self.alternative(rule, &variant);
                variants.push(Variant::inner(symbols, recipe));
            }
        }
        Ok(Replacement { variants, with_first: None })
    }

    /// The replacement for the repeat `id`, whose empty rule is `end`: a list, or nothing.
    fn repeat(
        &mut self,
        id: NonterminalId,
        end: RuleId,
        key: String,
    ) -> Result<Replacement, LimitError> {
        let given = self.given;
        let rules = given.rules_of(id).filter(|rule| rule.id != end);
        let (mut items, mut seen) = (Vec::new(), FxHashSet::default());
        for rule in rules.clone() {
            let variants = self.multiplied(&rule.rhs[..rule.rhs.len() - 1])?.into_iter();
            items
                .extend(variants.filter(|it| seen.insert(it.symbols.clone())).map(|it| (rule, it)));
        }
        let list = self.list(id, key, items.iter().map(|it| it.1.symbols.clone()).collect())?;
        // The rule of `x+` has the span of the whole repeat, and that of `x*` only the span of `x`.
        let first = match rules.collect::<Vec<_>>()[..] {
            [Rule { rhs: &[first, _], origin, .. }] if origin == given.origin(id) => Some(first),
            _ => None,
        };
        let whole = |is_plus| {
            Variant::inner(smallvec![list.id.into()], self.unwinding(&list, &items, end, is_plus))
        };
        Ok(Replacement {
            variants: vec![whole(false), Variant::inner(Symbols::new(), end.into())],
            with_first: first.map(|first| (first, whole(true))),
        })
    }

    /// The recipe that turns the parcel of a list into a tree of a repeat's helper. It works from
    /// the last item to the first, on two values: the rest of the list, and the tree so far. If
    /// `is_plus`, the first item stays outside that tree.
    fn unwinding(
        &self,
        list: &List,
        items: &[(Rule, Variant)],
        end: RuleId,
        is_plus: bool,
    ) -> Recipe {
        let recipes = &self.draft.recipes;
        let (again, mut cases) = (recipes.declare(), Vec::new());
        for ((rule, item), &[only, last]) in items.iter().zip(&list.labels) {
            let length = item.symbols.len();
            let node = recipes.fold(0, length, item.recipe, rule.id.into());
            let first =
                if is_plus { recipes.fold(0, length, item.recipe, Recipe::DONE) } else { node };
            cases.extend([(only, first), (last, recipes.fold(1, length + 1, node, again))]);
        }
        recipes.define(again, recipes.choose(0, cases));
        recipes.fold(1, 0, end.into(), again)
    }

    /// The list of these items. A new one is named after `helper`, and begins with `_` so that it
    /// adds no node to Lark's trees if it is written to the file.
    fn list(
        &mut self,
        helper: NonterminalId,
        key: String,
        items: Vec<Symbols>,
    ) -> Result<List, LimitError> {
        let key = (key, items);
        if let Some(list) = self.lists.get(&key) {
            return Ok(list.clone());
        }
        let record = self.given.nonterminal_record(helper);
        let mut name = format_smolstr!("_{}_list", record.name.trim_start_matches('_'));
        while !self.names.insert(name.clone()) {
            name = format_smolstr!("{name}_2");
        }
        let id = self.draft.add_as(record.helper(name, record.origin));
        let label = |_| self.draft.recipes.parcel();
        let labels: Vec<[Recipe; 2]> = key.1.iter().map(|_| std::array::from_fn(label)).collect();
        let rules = |prefix: &[Symbol], kind: usize| -> Vec<Alternative> {
            let rule = |(item, labels): (&Symbols, &[Recipe; 2])| {
                Alternative::joined(&[prefix, item], record.origin, labels[kind])
            };
            key.1.iter().zip(&labels).map(rule).collect()
        };
        self.draft.set(id, [rules(&[], 0), rules(&[id.into()], 1)].concat())?;
        Ok(self.lists.entry(key).or_insert(List { id, labels }).clone())
    }
}
