//! Compares the LR parsers that the file's tool builds from the old and from the new text.
//!
//! Two grammars of one language can have different parsers. `unrecurse` may add conflicts, and the
//! tool settles a conflict by giving up some trees, so the new parser may reject a sentence that the
//! old one accepted. If neither table has a conflict, there is nothing to compare. Otherwise both
//! parsers are run on short and on random sentences.

use rustc_hash::{FxHashMap, FxHashSet};

use super::results::Version;
use crate::ast::{Item, ItemKind};
use crate::grammar::{Derivation, Grammar, Rule, Sentence, Symbol, TerminalId, translation};
use crate::language::cover::Samples;
use crate::language::search::shortest_sentences_within;
use crate::limits::LimitError;
use crate::lr::ReferenceParser;
use crate::source::Span;
use crate::transform::{Options, TableRules};
use crate::util::progress::Progress;

/// The parsers are run on this many of the shortest sentences, and on random ones.
const SHORTEST_SENTENCES: usize = 1_000;
/// The budget in steps for making each of the two kinds.
const SAMPLING_STEPS: usize = 200_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Conflicts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl Conflicts {
    pub(super) const NONE: Conflicts = Conflicts { shift_reduce: 0, reduce_reduce: 0 };
}

/// How the new parser treats an input differently.
#[derive(Clone, Copy)]
pub(super) enum Change {
    Rejects,
    Accepts,
    /// Both accept it, but an action runs on other parts of it.
    Regroups,
}

pub(super) struct Parser<'a> {
    version: Version<'a>,
    rules: TableRules<'a>,
    reference: ReferenceParser,
    /// By the origin of each rule that has one, the text of its last action or its alias.
    action_by_origin: FxHashMap<Span, &'a str>,
    /// The same texts, less those of mid-rule actions, which may have been given rules of their own.
    actions: FxHashSet<&'a str>,
}

/// An action's text, and the positions in the input between which its alternative was found.
type Reduction<'a> = (&'a str, usize, usize);

/// What is left to do while walking a tree.
enum Step<'a> {
    Read(Symbol),
    Run { action: &'a str, start: usize },
}

impl<'a> Parser<'a> {
    pub(super) fn of(version: Version<'a>) -> Result<Self, LimitError> {
        let grammar = version.document.grammar();
        let rules =
            TableRules::of(version.document, grammar, &Options::default().keep_trees(true))?;
        let settings = version.document.lr_settings(grammar);
        let reference = ReferenceParser::of(rules.grammar(), &settings, &Progress::default())?;
        let action = |rule: Rule| Some((rule.origin, action_at(version, rule.origin)?));
        let action_by_origin: FxHashMap<_, _> = grammar.rules().filter_map(action).collect();
        let mut actions: FxHashSet<&str> = action_by_origin.values().copied().collect();
        for code in mid_rule_actions(version) {
            actions.remove(code);
        }
        Ok(Parser { version, rules, reference, action_by_origin, actions })
    }

    fn grammar(&self) -> &'a Grammar {
        self.version.document.grammar()
    }

    pub(super) fn is_generalized(&self) -> bool {
        self.reference.is_generalized
    }

    pub(super) fn conflicts(&self) -> Conflicts {
        let table = &self.reference.table;
        Conflicts {
            shift_reduce: table.shift_reduce_count(),
            reduce_reduce: table.reduce_reduce_count(),
        }
    }

    /// The name of a rule that has a conflict, by preference one that passes the test.
    pub(super) fn rule_with_conflict(
        &self,
        is_preferred: impl Fn(&str) -> bool,
    ) -> Option<&'a str> {
        let table = &self.reference.table;
        let rules = table
            .conflicts()
            .iter()
            .flat_map(|it| table.reductions_on(table.state(it.state), Some(it.lookahead)));
        let ast = self.version.document.ast();
        let names = rules
            .filter_map(|rule| Some(ast.rule_at(table.grammar().rule(rule).origin)?.name.as_str()));
        let names: Vec<&str> = names.take(10_000).collect();
        names.iter().find(|name| is_preferred(name)).or(names.first()).copied()
    }

    /// The actions that a tree of the table's rules runs. For Lark these are its aliases.
    fn reductions(&self, tree: Derivation) -> FxHashSet<Reduction<'a>> {
        let grammar = self.grammar();
        let mut reductions = FxHashSet::default();
        let mut rules = self.rules.given_tree(tree).unwrap_or_default().into_iter();
        let mut pending = vec![Step::Read(grammar.start().into())];
        let mut position = 0;
        while let Some(step) = pending.pop() {
            match step {
                Step::Read(Symbol::Terminal(_)) => position += 1,
                Step::Read(Symbol::Nonterminal(_)) => {
                    let Some(rule) = rules.next().map(|id| grammar.rule(id)) else { break };
                    pending.extend(
                        self.action_by_origin
                            .get(&rule.origin)
                            .map(|action| Step::Run { action, start: position }),
                    );
                    pending.extend(rule.rhs.iter().rev().copied().map(Step::Read));
                }
                Step::Run { action, start } => _ = reductions.insert((action, start, position)),
            }
        }
        reductions
    }

    fn sample_sentences(&self) -> Vec<Sentence> {
        let (shortest, _) = shortest_sentences_within(
            self.grammar(),
            SHORTEST_SENTENCES,
            SAMPLING_STEPS,
            &Progress::default(),
        );
        let random = Samples::of(self.grammar(), SAMPLING_STEPS)
            .all
            .into_iter()
            .map(|sample| sample.sentence);
        shortest.into_iter().chain(random).collect()
    }
}

/// The text of the last action or label of the alternative at `origin`, unless that only forwards
/// a value or does nothing.
fn action_at<'a>(version: Version<'a>, origin: Span) -> Option<&'a str> {
    let Version { document, file } = version;
    let rule = document.ast().rule_at(origin)?;
    let alternative =
        document.ast().alternative_at(origin).filter(|it| it.symbols_span() == origin)?;
    let actions = document.tool().actions()?;
    let action = actions.final_action(file, rule, alternative)?;
    let says_nothing =
        actions.is_forwarding(file, rule, alternative) || actions.is_idle(file, action);
    (!says_nothing).then(|| file.text(action.span()))
}

/// The texts of the actions that are followed by a symbol or by another action.
fn mid_rule_actions<'a>(version: Version<'a>) -> Vec<&'a str> {
    let is_action = |item: &Item| matches!(item.unannotated().kind(), ItemKind::Action);
    let mut texts = Vec::new();
    for alternative in version.file.rules.iter().flat_map(|rule| rule.alternatives()) {
        let items = alternative.items();
        let last = items.iter().rposition(|item| is_action(item) || item.matches_input());
        for item in items[..last.unwrap_or(0)].iter().filter(|item| is_action(item)) {
            texts.push(version.file.text(item.unannotated().span()));
        }
    }
    texts
}

/// What running the two parsers showed.
#[derive(Default)]
pub(super) struct Runs {
    pub sentences: usize,
    /// The first difference, with its sentence in the terminals of the old grammar.
    pub difference: Option<(Change, Sentence)>,
}

/// `compares_actions` is false if the new file is already known to run other actions.
pub(super) fn run_both(old: &Parser, new: &Parser, compares_actions: bool) -> Runs {
    let mut runs = Runs::default();
    if old.reference.builds_every_tree() && new.reference.builds_every_tree() {
        return runs;
    }
    let translated = |sentence: &Sentence, terminals: &[Option<TerminalId>]| -> Option<Sentence> {
        sentence.iter().map(|id| terminals[id.index()]).collect()
    };
    let to_new = translation(old.grammar(), new.grammar());
    let to_old = translation(new.grammar(), old.grammar());
    let mut sentences = old.sample_sentences();
    sentences.extend(new.sample_sentences().iter().filter_map(|it| translated(it, &to_old)));
    sentences.sort_by_key(Vec::len);
    // Writing may add an alias or a copy of a built-in action, which the other file cannot have.
    let in_both =
        |(action, ..): &Reduction| [old, new].iter().all(|it| it.actions.contains(action));
    for sentence in sentences {
        let new_trees =
            translated(&sentence, &to_new).map_or(Some(Vec::new()), |it| new.reference.trees(&it));
        let Some((mut old_trees, mut new_trees)) = old.reference.trees(&sentence).zip(new_trees)
        else {
            continue;
        };
        let change = match (old_trees.pop(), new_trees.pop()) {
            (Some(_), None) => Some(Change::Rejects),
            (None, Some(_)) => Some(Change::Accepts),
            (Some(old_tree), Some(new_tree)) if compares_actions && !old.is_generalized() => {
                let before = old.reductions(old_tree);
                let after = new.reductions(new_tree);
                before.symmetric_difference(&after).any(in_both).then_some(Change::Regroups)
            }
            _ => None,
        };
        if let Some(change) = change {
            runs.difference = Some((change, sentence));
            break;
        }
        runs.sentences += 1;
    }
    runs
}
