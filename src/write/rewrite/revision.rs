//! Turns a `Plan`, which says which rules must change, into edits to the text of the file.
//!
//! ```text
//! e : e '+' t | t ;    is replaced by   e : t e_tail ;
//!                      and followed by  e_tail : '+' t e_tail | /* empty */ ;
//! ```
//!
//! If the notation has operators such as `*`, the new grammar is first folded to use them (see
//! `write::fold`). Then the changed rules are written. Each new non-terminal that they mention gets
//! a rule, placed after the rule that it was derived from, and that rule may mention more. Finally
//! the declarations are updated. The caller checks the result, and may try again with more
//! `Caution`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::alternatives::Composer;
use super::declarations::update_type_declarations;
use super::edits::Edit;
use super::labels::Labels;
use super::layout::{LINE_ENDS, OriginalFile, RuleLayout};
use super::leftovers::{Copied, leftovers};
use super::plan::Plan;
use super::rules::RuleWriter;
use super::style::{Caution, FileStyle};
use crate::ast::{self, DeclarationKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, NonterminalId, Purpose};
use crate::source::Span;
use crate::util::text::{backticked, counted, listed};
use crate::write::fold::{FoldScope, Folded};

/// Alternatives whose text is longer than this in total are not merged into one `( a | b )` group.
const MAX_GROUP_LENGTH: usize = 70;

/// One attempt at rewriting a file.
pub(super) struct Revision {
    pub edits: Vec<Edit>,
    pub notes: Vec<Diagnostic>,
    /// The grammar that reading the edited text must give.
    pub grammar: Grammar,
    /// The names that the new non-terminals have in the edited text.
    pub names: FxHashMap<NonterminalId, String>,
    /// The name of the new start symbol, if there is one and the file has no way to declare it.
    pub start: Option<String>,
}

/// What happens at one rule of the old file.
struct RuleEdit<'a> {
    rule: &'a ast::Rule,
    /// `None` keeps the rule, `Some(None)` removes it, and `Some(Some(text))` replaces it.
    text: Option<Option<String>>,
    /// The new rules to insert after it, each with its text.
    followers: Vec<(NonterminalId, String)>,
}

/// Works out all the edits that `plan` needs, without applying them.
pub(super) fn revise(plan: &Plan, caution: Caution) -> Revision {
    let document = plan.document;
    let original = OriginalFile::new(document.source().text(), document.ast());
    let style = FileStyle::of(document, original, caution);
    let keeps_own_lines = |origins: &[Span]| needs_lines(original, origins);
    let folded = Folded::of(
        plan.new,
        style.placement.map_or(FoldScope::Nothing, |_| FoldScope::Helpers(&keeps_own_lines)),
    );
    let grammar = &folded.grammar;

    let with_layouts = |id| {
        (id, Vec::from_iter(plan.definitions(id).iter().map(|&rule| (rule, original.layout(rule)))))
    };
    let touched: Vec<(NonterminalId, Vec<(&ast::Rule, RuleLayout)>)> =
        plan.touched().into_iter().map(with_layouts).collect();
    let rules = touched.iter().flat_map(|it| &it.1);
    let spans: FxHashSet<Span> = rules.clone().map(|it| it.0.span).collect();
    let slots = rules.flat_map(|(rule, layout)| {
        layout.slots.iter().map(|slot| (slot.origin, (rule.span, slot.clone())))
    });
    let mut writer = RuleWriter {
        original,
        style: &style,
        grammar,
        composer: Composer::new(plan, original, &style, &folded),
        labels: Labels::of(original.file, |span| spans.contains(&span)),
        slots: slots.collect(),
        with_placeholders: FxHashSet::default(),
    };
    let (mut rule_edits, mut removed) = (FxHashMap::default(), FxHashSet::default());
    for (old, definitions) in &touched {
        let successor = plan.successor(*old).and_then(|it| it.nonterminal());
        removed.extend(successor.is_none().then(|| plan.old.name(*old)));
        let texts = successor
            .map_or(vec![None; definitions.len()], |id| writer.changed_rules(id, definitions));
        for (&(rule, _), text) in definitions.iter().zip(texts) {
            rule_edits
                .insert(rule.span, RuleEdit { rule, text: Some(text), followers: Vec::new() });
        }
    }
    let has_new_start = plan.predecessor(grammar.start()) != Some(plan.old.start());
    let start_text = has_new_start.then(|| writer.composer.spelling.of(grammar.start().into()));
    let declared = original.file.declarations.iter().find_map(|it| {
        if let DeclarationKind::Start(names) = &it.kind { names.first() } else { None }
    });
    let (mut edits, mut next) = (Vec::new(), 0);
    if let Some((name, text)) = declared.zip(start_text).filter(|_| !document.has_fixed_start()) {
        edits.push(Edit::new(name.span.range(), text));
    }
    // Writing a new rule may add further non-terminals to `needed`.
    while let Some(&id) = writer.composer.spelling.needed.get(next) {
        next += 1;
        let (model, last) = owning_rules(plan, original, grammar.origin(id));
        let text = writer.new_rule(id, model);
        // Without a declaration, the first rule of the file defines the start symbol.
        if id == grammar.start() && declared.is_none() {
            let first = &original.file.rules[0];
            let (layout, place) = (original.layout(first), first.span.start());
            edits.push(Edit::new(place..place, text + &original.insertion_after(first, &layout).1));
        } else {
            rule_edits
                .entry(last.span)
                .or_insert(RuleEdit { rule: last, text: None, followers: Vec::new() })
                .followers
                .push((id, text));
        }
    }

    let RuleWriter {
        composer: Composer { spelling, copied, .. }, labels, with_placeholders, ..
    } = writer;
    let mut layers: FxHashMap<&str, Vec<String>> = FxHashMap::default();
    for id in grammar.nonterminals().filter(|&id| grammar.purpose(id) == Purpose::Layer) {
        let stem = owning_rules(plan, original, grammar.origin(id)).0.name.as_str();
        layers.entry(stem).or_default().extend(spelling.new_names.get(&id).map(|it| it.1.clone()));
    }
    edits.extend(update_type_declarations(original, &layers, &removed));
    let (copied, mut lost) = (Copied::new(copied), Vec::new());
    rule_edits.into_values().for_each(|rule_edit| {
        lost.extend(add_edits(rule_edit, original, &style, &copied, &mut edits))
    });
    let names: FxHashMap<_, _> =
        spelling.new_names.into_iter().map(|(id, it)| (id, it.0)).collect();
    let start = names.get(&grammar.start()).filter(|_| document.has_fixed_start()).cloned();
    let notes = notes(lost, with_placeholders, &labels, start.as_deref());
    Revision { edits, notes, names, start, grammar: folded.grammar }
}

/// Whether the alternatives at `origins` should stay separate rather than be merged into one group,
/// because they are long or have labels, actions, comments or line breaks.
fn needs_lines(original: OriginalFile, origins: &[Span]) -> bool {
    let needs_own_line = |&origin: &Span| {
        let Some(alternative) = original.file.alternative_at(origin).filter(|it| {
            it.symbols_span() == origin && origin.source() == original.file.span.source()
        }) else {
            return false;
        };
        let (span, rule_end) =
            (alternative.span, original.file.rule_at(origin).map_or(0, |rule| rule.span.end()));
        alternative.items.iter().any(|item| !item.matches_input())
            || original.slice(&span.range()).contains(LINE_ENDS)
            || !original
                .comments(&(span.start()..original.line(span.end()).end.min(rule_end)))
                .is_empty()
    };
    origins.len() > 1 && origins.iter().map(|it| it.range().len()).sum::<usize>() > MAX_GROUP_LENGTH
        || origins.iter().any(needs_own_line)
}

/// The rule that contains `origin`, and the last rule of the same non-terminal. A new rule imitates
/// the former and is placed after the latter. The file's last rule is used if none contains
/// `origin`.
fn owning_rules<'a>(
    plan: &Plan<'a>,
    original: OriginalFile<'a>,
    origin: Span,
) -> (&'a ast::Rule, &'a ast::Rule) {
    let rules = &original.file.rules;
    let own =
        original.file.rule_at(origin).filter(|_| origin.source() == original.file.span.source());
    let first = own.unwrap_or(&rules[rules.len() - 1]);
    (first, plan.last_rules.get(&first.span).copied().unwrap_or(first))
}

/// Adds the edits for one rule. Returns the spans of its actions, labels and attributes that could
/// only be kept in a comment.
fn add_edits(
    RuleEdit { rule, text, mut followers }: RuleEdit,
    original: OriginalFile,
    style: &FileStyle,
    copied: &Copied,
    edits: &mut Vec<Edit>,
) -> Vec<Span> {
    let layout = original.layout(rule);
    let (end, separator) = original.insertion_after(rule, &layout);
    followers.sort_by_key(|follower| follower.0);
    let mut followers = followers.into_iter().map(|follower| follower.1);
    let mut lost = Vec::new();
    if let Some(text) = text {
        let kept = leftovers(original, style, (rule, &layout), copied);
        let indent = original.indent(rule.span.start());
        let above: String = kept
            .lines
            .iter()
            .flat_map(|line| [line, original.line_end, indent.unwrap_or("")])
            .collect();
        lost = kept.lost;
        edits.push(match text.or_else(|| followers.next()) {
            Some(text) => Edit::new(layout.whole(), above + &text),
            None if above.is_empty() => {
                Edit::new(original.removal_range(rule, &layout), String::new())
            }
            None if indent.is_some() && end > layout.tail.end
                || original.line(end).end == layout.tail.end =>
            {
                Edit::new(layout.whole(), above.trim_end().to_owned())
            }
            None => Edit::new(layout.whole(), above),
        });
    }
    let appended: String = followers.map(|text| format!("{separator}{text}")).collect();
    edits.extend((!appended.is_empty()).then(|| Edit::new(end..end, appended)));
    lost
}

/// The warnings about a revision. `lost` has the spans that survive only in comments,
/// `with_placeholders` the rules that need an action written, and `start` is `Revision::start`.
fn notes(
    lost: Vec<Span>,
    with_placeholders: FxHashSet<Span>,
    labels: &Labels,
    start: Option<&str>,
) -> Vec<Diagnostic> {
    let mut notes = Vec::new();
    if let Some(&first) = lost.iter().min() {
        let message = format!(
            "actions, labels or attributes could not be carried over in {}, and were kept as comments",
            counted(lost.len(), "place")
        );
        let help = "search the new text for `had:`; each comment is above its rule and quotes the original";
        notes.push(
            Diagnostic::warning(Code::Commented, message)
                .at(first, "the first of them")
                .with_help(help),
        );
    }
    if let Some(&first) = with_placeholders.iter().min() {
        let message = "every alternative needs an action, so the new alternatives have a placeholder that fails until you replace it";
        notes.push(Diagnostic::warning(Code::Commented, message).at(
            Span::new(first.source(), first.start()..first.start()),
            "the first placeholder is for this rule",
        ));
    }
    if !labels.renamed.is_empty() {
        let pairs = labels
            .renamed
            .iter()
            .map(|(old, new)| format!("{} to {}", backticked(old), backticked(new)));
        let message =
            format!("two rules cannot share a label, so these were renamed: {}", listed(pairs, 12));
        notes.push(Diagnostic::warning(Code::Renamed, message));
    }
    notes.extend(start.map(|name| {
        Diagnostic::warning(
            Code::Renamed,
            format!(
                "the start symbol is now {}, but this file has no way to declare that",
                backticked(name)
            ),
        )
    }));
    notes
}
