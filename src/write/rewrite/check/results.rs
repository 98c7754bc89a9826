//! Checks that a rewritten file computes what the old one did: that the same actions run on the same
//! operands, and that labels and tree nodes stay.
//!
//! The tool writes all that into each file's grammar as extra terminals, its *effects* (see
//! `tools::effects`). Every sentence of a changed rule must then be a sentence of the old rule of
//! that name. That is tested on random sentences which together use every new alternative.
//!
//! Each rule is tested by itself. A rule that both files have is therefore not expanded in the new
//! file, but stands for itself:
//!
//! ```text
//! old:  e : e '+' e { add } | N         new:  e : e '+' e_primary { add } | e_primary
//!       and also e : ‹e›                      a sentence: ⟨begin add⟩ ‹e› + N ⟨end add⟩
//! ```
//!
//! This check shares nothing with the writer, and sees only the two texts.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Alternative, Item, ItemKind, Name, Rule, Text};
use crate::grammar::{Grammar, Sentence, Word, translation};
use crate::language::cover::Samples;
use crate::parse::earley::Earley;
use crate::source::Span;
use crate::syntax::Document;
use crate::tools::actions::Actions;
use crate::tools::effects::{is_effect, is_label_effect};
use crate::tools::{ExpandedFile, Labels};

/// The budgets, in steps, for making the sentences and for parsing them.
const SAMPLING_STEPS: usize = 2_000_000;
const PARSING_STEPS: usize = 20_000_000;
/// The name of the added start symbol, which leads to each rule that is tested.
const START: &str = "$tested";

/// A file, and its rules as its tool sees them.
#[derive(Clone, Copy)]
pub(super) struct Version<'a> {
    pub document: &'a Document,
    pub file: &'a ExpandedFile<'a>,
}

#[derive(Default)]
pub(super) struct Comparison {
    /// How many changed rules were tested.
    pub rules: usize,
    pub sentences: usize,
    /// Whether a budget ran out before every new alternative was tested.
    pub is_incomplete: bool,
    pub differences: Vec<Difference>,
}

/// A rule that computes something else than it did.
pub(super) struct Difference {
    /// Its name in the old file.
    pub rule: Name,
    /// An input of the rule that shows this, in which other rules appear by name.
    pub example: Vec<String>,
    /// An action, label or alternative of the old rule whose effect the new file has nowhere.
    pub lost: Option<Span>,
}

pub(super) fn compare_results(actions: &dyn Actions, old: Version, new: Version) -> Comparison {
    let mut old_rules = actions.with_effects(old.file);
    let mut new_rules = actions.with_effects(new.file);
    if old.document.tool().labels() == Labels::AllOrNoneAndUnique {
        drop_invented_labels(&mut new_rules, &effects_of(&old_rules));
    }
    let new_effects = effects_of(&new_rules);
    let tested = changed_rules(old, new);
    if new_effects.is_empty() && effects_of(&old_rules).is_empty() {
        return Comparison::default();
    }
    let lost: FxHashMap<&str, Span> = tested
        .iter()
        .filter_map(|rule| {
            let rules =
                old.file.definitions(rule.old.as_str()).iter().map(|&index| &old_rules[index]);
            Some((rule.old.as_str(), first_effect_outside(rules, &new_effects)?))
        })
        .collect();

    let is_shared = |name: &str| is_authors_rule(old, name) && is_authors_rule(new, name);
    for rule in &mut new_rules {
        rule.alternatives
            .iter_mut()
            .flat_map(|it| &mut it.items)
            .for_each(|item| close(item, &is_shared));
    }
    for rule in old_rules.iter_mut().filter(|rule| is_shared(rule.name.as_str())) {
        rule.alternatives
            .push(Alternative::new(vec![closed(rule.name.as_str(), rule.span)], rule.span));
    }
    old_rules.push(start_rule(tested.iter().map(|rule| rule.old.as_str())));
    new_rules.push(start_rule(tested.iter().map(|rule| rule.new)));

    let mut comparison =
        Comparison { rules: tested.len(), is_incomplete: true, ..Comparison::default() };
    if let Some((old_grammar, new_grammar)) =
        old.document.lowered(old_rules, START).zip(new.document.lowered(new_rules, START))
    {
        for (index, example) in rejected_samples(&old_grammar, &new_grammar, &mut comparison) {
            let rule = tested[index].old.clone();
            comparison.differences.push(Difference {
                lost: lost.get(rule.as_str()).copied(),
                rule,
                example,
            });
        }
    }
    comparison
}

/// A rule of the old file, and the rule of the new file that must compute the same.
struct Tested<'a> {
    old: &'a Name,
    new: &'a str,
}

fn is_authors_rule(version: Version, name: &str) -> bool {
    version.file.rule(name).is_some() && version.file.instance(name).is_none()
}

/// The rules that both files have, but with different texts or types, and a new start symbol.
fn changed_rules<'a>(old: Version<'a>, new: Version<'a>) -> Vec<Tested<'a>> {
    let texts = |version: Version<'a>, name: &str| {
        let rules = version.file.definitions(name).iter().map(|&index| &version.file.rules[index]);
        (
            Vec::from_iter(rules.map(|rule| version.file.text(rule.span))),
            version.file.value_type(name),
        )
    };
    let mut seen = FxHashSet::default();
    let names =
        old.file.rules.iter().map(|rule| &rule.name).filter(|name| seen.insert(name.as_str()));
    let is_changed = |name: &str| {
        is_authors_rule(old, name)
            && is_authors_rule(new, name)
            && texts(old, name) != texts(new, name)
    };
    let mut tested: Vec<Tested> = names
        .filter(|name| is_changed(name.as_str()))
        .map(|name| Tested { old: name, new: name.as_str() })
        .collect();
    let [old_start, new_start] =
        [old, new].map(|it| it.document.grammar()).map(|it| it.name(it.start()));
    if let Some(rule) = old.file.rule(old_start)
        && old_start != new_start
    {
        tested.push(Tested { old: &rule.name, new: new_start });
    }
    tested
}

fn effect_name(item: &Item) -> Option<&Text> {
    match &item.kind {
        ItemKind::Prose(name) if is_effect(name) => Some(name),
        _ => None,
    }
}

fn effects_of(rules: &[Rule]) -> FxHashSet<Text> {
    let mut effects = FxHashSet::default();
    rules.iter().for_each(|rule| rule.walk(&mut |item| effects.extend(effect_name(item).cloned())));
    effects
}

fn first_effect_outside<'r>(
    rules: impl Iterator<Item = &'r Rule>,
    effects: &FxHashSet<Text>,
) -> Option<Span> {
    let mut spans = Vec::new();
    for rule in rules {
        rule.walk(&mut |item| {
            if effect_name(item).is_some_and(|name| !effects.contains(name)) {
                spans.push(item.span);
            }
        });
    }
    spans.first().copied()
}

/// ANTLR wants a label on every alternative or on none. No listener knows those that were made up.
fn drop_invented_labels(rules: &mut [Rule], old_effects: &FxHashSet<Text>) {
    let is_invented = |item: &Item| {
        effect_name(item).is_some_and(|name| is_label_effect(name) && !old_effects.contains(name))
    };
    for alternative in rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        alternative.items =
            alternative.items.iter().filter(|item| !is_invented(item)).cloned().collect();
    }
}

/// The terminal that stands for any sentence of a rule.
fn closed(name: &str, span: Span) -> Item {
    Item::new(ItemKind::Prose(Text::new(&format!("‹{name}›"))), span)
}

/// Replaces each use of a shared rule within `item` by its terminal.
fn close(item: &mut Item, is_shared: &dyn Fn(&str) -> bool) {
    match item.bare_name() {
        Some(name) if is_shared(name) => *item = closed(name, item.span),
        _ => item.parts_mut().into_iter().for_each(|part| close(part, is_shared)),
    }
}

/// `$tested : 0 first | 1 second | …`, so that a sentence begins with the index of its rule.
fn start_rule<'n>(names: impl Iterator<Item = &'n str>) -> Rule {
    let nowhere = Span::default();
    let alternative = |(index, name): (usize, &str)| {
        let number = Item::new(ItemKind::Prose(Text::new(&format!("{START}{index}"))), nowhere);
        Alternative::new(vec![number, Item::name(name, nowhere)], nowhere)
    };
    Rule::new(Name::new(START, nowhere), names.enumerate().map(alternative).collect(), nowhere)
}

/// For each tested rule that has one, its index and a short sentence that only the new grammar has.
fn rejected_samples(
    old: &Grammar,
    new: &Grammar,
    comparison: &mut Comparison,
) -> Vec<(usize, Vec<String>)> {
    let Ok(mut parser) = Earley::new(old) else { return Vec::new() };
    let samples = Samples::of(new, SAMPLING_STEPS);
    comparison.is_incomplete = samples.covered_rules < samples.usable_rules;
    let mut sentences: Vec<Sentence> =
        samples.all.into_iter().map(|sample| sample.sentence).collect();
    sentences.sort_by_key(Vec::len);
    let mut seen = FxHashSet::default();
    sentences.retain(|sentence| seen.insert(sentence.clone()));

    let old_terminals = translation(new, old);
    let mut rejected: FxHashMap<usize, Vec<String>> = FxHashMap::default();
    for sentence in sentences {
        let Some(index) = new.name(sentence[0]).strip_prefix(START).and_then(|it| it.parse().ok())
        else {
            continue;
        };
        // A single symbol is a poor example: Lark's `?` rules may drop the node that differs.
        if rejected.get(&index).is_some_and(|example| example.len() > 1) {
            continue;
        }
        let words: Vec<Word> = sentence.iter().map(|id| old_terminals[id.index()]).collect();
        match parser.accepts(&words, PARSING_STEPS.saturating_sub(parser.steps())) {
            Ok(true) => comparison.sentences += 1,
            Ok(false) => {
                let names =
                    sentence[1..].iter().map(|&id| new.name(id)).filter(|name| !is_effect(name));
                rejected.insert(
                    index,
                    names.map(|name| name.trim_matches(['‹', '›']).to_owned()).collect(),
                );
            }
            Err(_) => {
                comparison.is_incomplete = true;
                break;
            }
        }
    }
    let mut rejected: Vec<_> = rejected.into_iter().collect();
    rejected.sort();
    rejected
}
