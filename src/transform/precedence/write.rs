//! The last stage of the `precedence` pass: turns a restricted grammar into an edited version of
//! the author's grammar, and records the steps for `--explain`.
//!
//! The copies of one non-terminal (its *nodes*, see `restricted`) form a *family* of layers (see
//! `layers`). The first layer takes over the original non-terminal, and the others are added under
//! new names. So `E -> E + E | x` with `%left '+'` becomes `E -> E + E_primary | E_primary` and
//! `E_primary -> x`. Non-terminals that precedence does not affect keep their rules.
//!
//! A rule's *recipe* converts its parse trees back; see `transform::recipes`.

use rustc_hash::FxHashSet;

use super::layers::{Layer, layers};
use super::names::Names;
use super::restricted::RestrictedGrammar;
use crate::analysis::Usefulness;
use crate::grammar::{Grammar, NonterminalId, Purpose, RuleId, Style, Symbol};
use crate::limits::LimitError;
use crate::transform::Options;
use crate::transform::draft::{Alternative, Draft, distinct};
use crate::transform::journal::{Journal, Step};
use crate::util::multimap::Multimap;
use crate::util::text::{backticked, listed};

pub(super) struct Writer<'a> {
    /// The author's grammar.
    pub grammar: &'a Grammar,
    pub restricted: &'a RestrictedGrammar<'a>,
    /// The nodes that must keep the name of the non-terminal that they copy, such as the start
    /// symbol.
    pub roots: &'a [NonterminalId],
    /// Maps a rule of `restricted.copied` to the same rule of `grammar`. `None` for a rule that
    /// only the parser has, such as the empty rule of a mid-rule action.
    pub original: &'a dyn Fn(RuleId) -> Option<RuleId>,
}

impl<'a> Writer<'a> {
    pub(super) fn write(
        &self,
        options: &Options,
        journal: &mut Journal,
    ) -> Result<Grammar, LimitError> {
        let mut layered = self.draft(options, journal)?.0.finish();
        layered.give_layers_their_own_families();
        Ok(layered)
    }

    /// The layers as a draft, and for each of its non-terminals the one that it is a layer of.
    pub(super) fn draft(
        &self,
        options: &Options,
        journal: &mut Journal,
    ) -> Result<(Draft<'a>, Vec<NonterminalId>), LimitError> {
        let (grammar, restricted) = (self.grammar, self.restricted);
        let pairs =
            restricted.grammar.nonterminals().map(|node| (restricted.owner(node).index(), node));
        let copies = Multimap::from_pairs(restricted.copied.nonterminals().len(), pairs);
        let mut roots = vec![None; restricted.copied.nonterminals().len()];
        self.roots.iter().for_each(|&root| roots[restricted.owner(root).index()] = Some(root));
        let families: Vec<Vec<Layer>> = grammar
            .nonterminals()
            .map(|id| layers(restricted, copies.get(id.index()), roots[id.index()]))
            .collect();

        let mut draft = Draft::new(grammar, options);
        let ids = self.add_layers(&families, options.style, &mut draft);
        let copied: FxHashSet<RuleId> =
            restricted.copied.rules().filter_map(|rule| (self.original)(rule.id)).collect();
        for (owner, family) in grammar.nonterminals().zip(&families) {
            let before = journal.snapshot(&draft, &[owner]);
            for (layer, id) in family.iter().filter_map(|it| Some((it, ids[it.node.index()]?))) {
                let mut alternatives = self.alternatives(layer, &ids);
                // Useless rules were left out of the LR table, so they are kept as they were.
                let unseen = grammar
                    .rules_of(owner)
                    .filter(|rule| id == owner && !copied.contains(&rule.id));
                alternatives.extend(unseen.map(Alternative::from));
                if id == owner && family.len() == 1 {
                    alternatives.sort_by_key(|alternative| alternative.recipe);
                }
                draft.set(id, distinct(alternatives))?;
            }
            if journal.is_open() {
                self.explain(family, &ids, before, &draft, journal);
            }
        }
        self.remove_never_built(&families, &mut draft, journal);
        let mut owners: Vec<NonterminalId> = draft.nonterminals().collect();
        for (node, id) in restricted.grammar.nonterminals().zip(ids) {
            id.iter().for_each(|id| owners[id.index()] = restricted.owner(node));
        }
        Ok((draft, owners))
    }

    /// Adds a non-terminal to `draft` for each layer but the first of its family. Returns the
    /// draft's non-terminal for each node, or `None` for a node that only the parser needs.
    fn add_layers(
        &self,
        families: &[Vec<Layer>],
        style: Style,
        draft: &mut Draft,
    ) -> Vec<Option<NonterminalId>> {
        let (mut ids, mut names) =
            (vec![None; self.restricted.nodes.len()], Names::new(self.restricted));
        for (owner, family) in self.grammar.nonterminals().zip(families) {
            let Some((first, others)) = family.split_first() else { continue };
            ids[first.node.index()] = Some(owner);
            let is_infix = |&rule: &RuleId| {
                let rhs = self.grammar.rule(rule).rhs;
                matches!(rhs, [first, _, ..] if *first == owner.into())
            };
            let has_levels =
                others.iter().any(|layer| self.missing_rules(first, layer).iter().any(is_infix));
            for layer in others {
                let record = self.grammar.nonterminal_record(owner);
                let record = match style {
                    Style::Course => draft.named_after(record.clone()),
                    Style::Textbook => record.helper(names.name(layer, has_levels), record.origin),
                };
                let purpose = if self.grammar.purpose(owner) == Purpose::Own {
                    Purpose::Layer
                } else {
                    Purpose::Helper
                };
                ids[layer.node.index()] = Some(draft.add_as(record.with_purpose(purpose)));
            }
        }
        ids
    }

    /// The author's rule that a rule of the restricted grammar copies, if there is one.
    fn rule_of(&self, copy: RuleId) -> Option<RuleId> {
        (self.original)(self.restricted.labels[copy.index()].rule)
    }

    /// The alternatives of a layer: its own rules, and then a unit rule for each layer below it.
    fn alternatives(&self, layer: &Layer, ids: &[Option<NonterminalId>]) -> Vec<Alternative> {
        let own = layer.own.iter().filter_map(|&copy| {
            let symbols =
                self.restricted.grammar.rule(copy).rhs.iter().filter_map(|&symbol| match symbol {
                    Symbol::Nonterminal(node) => ids[node.index()].map(Symbol::from),
                    terminal => Some(terminal),
                });
            Some(Alternative {
                symbols: symbols.collect(),
                ..self.grammar.rule(self.rule_of(copy)?).into()
            })
        });
        let origin = self.grammar.origin(self.restricted.owner(layer.node));
        let below = layer
            .below
            .iter()
            .filter_map(|node| Some(Alternative::unit(ids[node.index()]?, origin)));
        own.chain(below).collect()
    }

    /// The author's rules that `full` can apply and `layer` cannot, counting those of lower layers.
    fn missing_rules(&self, full: &Layer, layer: &Layer) -> Vec<RuleId> {
        let rules = |layer: &Layer| {
            self.restricted
                .grammar
                .rule_ids_of(layer.node)
                .iter()
                .filter_map(|&it| self.rule_of(it))
        };
        let mut had: FxHashSet<RuleId> = rules(layer).collect();
        rules(full).filter(|&rule| had.insert(rule)).collect()
    }

    /// Records the steps for one family. `before` is the listing of the original non-terminal.
    fn explain(
        &self,
        family: &[Layer],
        ids: &[Option<NonterminalId>],
        before: Vec<String>,
        draft: &Draft,
        journal: &mut Journal,
    ) {
        let mut layers = family.iter().filter_map(|layer| Some((layer, ids[layer.node.index()]?)));
        let Some((first, owner)) = layers.next() else { return };
        let (name, written) =
            (draft.mention(owner), self.grammar.rules_of(owner).map(|rule| rule.rhs));
        if !written.eq(draft.get(owner).iter().map(|alternative| &alternative.symbols[..])) {
            journal.record(|| Step {
                action: format!(
                    "In {name}, restrict each operand to the forms that the parser allows there"
                ),
                before,
                after: draft.format_rules_of([owner].into_iter()),
            });
        }
        for (layer, id) in layers {
            journal.record(|| {
                let missing_rules = self.missing_rules(first, layer);
                let shown =
                    |&rule: &RuleId| backticked(&draft.shown_sequence(self.grammar.rule(rule).rhs));
                let limit = match (
                    &missing_rules[..],
                    self.restricted.nodes[layer.node.index()].follower,
                ) {
                    ([], Some(next)) => {
                        format!("that can be followed by {}", self.grammar.mention(next))
                    }
                    ([], None) => "with more restricted operands".to_owned(),
                    _ => {
                        format!(
                            "without {} at the top level",
                            listed(missing_rules.iter().map(shown), 6)
                        )
                    }
                };
                let action = format!("Add the layer {} for any {name} {limit}", draft.mention(id));
                Step { action, before: Vec::new(), after: draft.format_rules_of([id].into_iter()) }
            });
        }
    }

    /// Removes the non-terminals that the parser never builds, except those that a remaining
    /// useless rule still refers to. If the parser accepts nothing, the start symbol loses its
    /// rules.
    fn remove_never_built(
        &self,
        families: &[Vec<Layer>],
        draft: &mut Draft,
        journal: &mut Journal,
    ) {
        let usefulness = Usefulness::of(self.grammar);
        let start = self.grammar.start();
        if families[start.index()].is_empty() {
            draft.clear(start);
        }
        let is_kept = |id: &NonterminalId| {
            families.get(id.index()).is_none_or(|it| !it.is_empty()) || !usefulness.is_useful(*id)
        };
        let is_reached = draft.reachable_from(draft.nonterminals().filter(is_kept));
        for id in self.grammar.nonterminals().filter(|id| !is_reached[id.index()]) {
            journal
                .remark(|| format!("Remove {}, which the parser never builds", draft.mention(id)));
            draft.remove(id);
        }
    }
}
