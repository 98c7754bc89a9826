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

use super::additions::Additions;
use super::alternatives::Composer;
use super::declarations::update_declarations;
use super::edits::Edit;
use super::joining::SourceSlot;
use super::labels::Labels;
use super::layout::{LINE_ENDS, OriginalFile, RuleLayout};
use super::leftovers::{Copied, leftovers};
use super::losses::Losses;
use super::menhir::MenhirWriter;
use super::plan::Plan;
use super::rules::RuleWriter;
use super::style::{Caution, FileStyle};
use crate::ast::{self, DeclarationKind, Item};
use crate::grammar::{Grammar, NonterminalId};
use crate::source::Span;
use crate::write::fold::{FoldScope, Folded};

/// Alternatives whose text is longer than this in total are not merged into one `( a | b )` group.
const MAX_GROUP_LENGTH: usize = 70;

/// One attempt at rewriting a file.
pub(super) struct Revision {
    pub edits: Vec<Edit>,
    pub losses: Losses,
    /// The grammar that reading the edited text must give.
    pub grammar: Grammar,
    /// The names that the new non-terminals have in the edited text.
    pub names: FxHashMap<NonterminalId, String>,
}

/// What happens at one rule of the old file.
struct RuleEdit<'a> {
    rule: &'a ast::Rule,
    fate: Fate,
    /// The new rules to insert after it, each with a number that gives their order.
    followers: Vec<(usize, String)>,
}

enum Fate {
    Kept,
    Removed,
    Replaced(String),
}

/// Works out all the edits that `plan` needs, without applying them.
pub(super) fn revise(plan: &Plan, caution: Caution) -> Revision {
    let original = OriginalFile::new(plan.document.source().text(), plan.document.ast());
    let style = FileStyle::of(plan.document, original, caution);
    let keeps_own_lines = |origins: &[Span]| needs_lines(original, origins);
    let scope = if style.placement.is_some() {
        FoldScope::Helpers(&keeps_own_lines)
    } else {
        FoldScope::Nothing
    };
    let folded = Folded::of(plan.new, scope);

    let mut reviser = Reviser::new(plan, original, &style, &folded);
    reviser.write_changed_rules();
    reviser.declare_new_start();
    reviser.write_new_rules();
    let (edits, losses, names) = reviser.finish();
    Revision { edits, losses, names, grammar: folded.grammar }
}

struct Reviser<'a> {
    plan: &'a Plan<'a>,
    original: OriginalFile<'a>,
    writer: RuleWriter<'a>,
    /// The old non-terminals whose text changes, each with its source rules.
    touched: Vec<(NonterminalId, Vec<(&'a ast::Rule, RuleLayout)>)>,
    removed_names: FxHashSet<&'a str>,
    /// By the span of the old rule.
    rule_edits: FxHashMap<Span, RuleEdit<'a>>,
    /// The edits that are not at a rule.
    edits: Vec<Edit>,
}

impl<'a> Reviser<'a> {
    fn new(
        plan: &'a Plan,
        original: OriginalFile<'a>,
        style: &'a FileStyle,
        folded: &'a Folded,
    ) -> Self {
        let with_layouts = |id| {
            (
                id,
                Vec::from_iter(
                    plan.definitions(id).iter().map(|&rule| (rule, original.layout(rule))),
                ),
            )
        };
        let touched: Vec<_> = plan.touched().into_iter().map(with_layouts).collect();
        let touched_rules = touched.iter().flat_map(|(_, definitions)| definitions);
        let touched_spans: FxHashSet<Span> =
            touched_rules.clone().map(|(rule, _)| rule.span).collect();
        let removed = plan.removed_rules();
        let removed_names = removed.iter().map(|rule| rule.name.as_str()).collect();
        let removal = |rule: &'a ast::Rule| {
            (rule.span, RuleEdit { rule, fate: Fate::Removed, followers: Vec::new() })
        };
        let menhir_file = plan.tool_view().filter(|_| style.tool.has_inline_rules());
        let writer = RuleWriter {
            plan,
            original,
            style,
            grammar: &folded.grammar,
            composer: Composer::new(plan, original, style, folded),
            menhir: menhir_file.map(|(_, file)| MenhirWriter::new(plan, file, &folded.grammar)),
            labels: Labels::of(original.file, |span| touched_spans.contains(&span), &removed_names),
            slots: touched_rules
                .flat_map(|(rule, layout)| SourceSlot::all_of(original, rule, layout))
                .collect(),
            with_placeholders: FxHashSet::default(),
        };
        let rule_edits = removed.into_iter().map(removal).collect();
        Reviser { plan, original, writer, touched, removed_names, rule_edits, edits: Vec::new() }
    }

    fn write_changed_rules(&mut self) {
        for (old, definitions) in &self.touched {
            let Some(id) = self.plan.successor(*old).and_then(|it| it.nonterminal()) else {
                continue;
            };
            for (&(rule, _), text) in
                definitions.iter().zip(self.writer.changed_rules(id, definitions))
            {
                let fate = text.map_or(Fate::Removed, Fate::Replaced);
                self.rule_edits.insert(rule.span, RuleEdit { rule, fate, followers: Vec::new() });
            }
        }
    }

    /// The first name after `%start`, if the file has that.
    fn declared_start(&self) -> Option<&'a ast::Name> {
        self.original.file.declarations.iter().find_map(|declaration| match &declaration.kind {
            DeclarationKind::Start(names) => names.first(),
            _ => None,
        })
    }

    /// If a pass added a start symbol, makes sure that it gets a rule and that `%start` names it.
    fn declare_new_start(&mut self) {
        let start = self.writer.grammar.start();
        if self.plan.predecessor(start) == Some(self.plan.old.start()) {
            return;
        }
        let text = self.writer.composer.spelling.of(start.into());
        if let Some(name) = self.declared_start()
            && !self.plan.document.has_fixed_start()
        {
            self.edits.push(Edit::new(name.span.range(), text));
            self.removed_names.remove(name.as_str());
        }
    }

    fn write_new_rules(&mut self) {
        let grammar = self.writer.grammar;
        // Writing a new rule may add further non-terminals to `needed`.
        let mut next = 0;
        while let Some(&id) = self.writer.composer.spelling.needed.get(next) {
            next += 1;
            let (model, last) = owning_rules(self.plan, self.original, grammar.origin(id));
            let text = self.writer.new_rule(id, model);
            if id == grammar.start() && self.declared_start().is_none() {
                // Without a declaration, the first rule of the file defines the start symbol.
                let first = &self.original.file.rules[0];
                let (_, separator) =
                    self.original.insertion_after(first, &self.original.layout(first));
                self.edits
                    .push(Edit::new(first.span.start()..first.span.start(), text + &separator));
            } else {
                self.follow(last, id.index(), text);
            }
        }
        for (origin, text) in std::mem::take(&mut self.writer.composer.additions.rules) {
            let (_, last) = owning_rules(self.plan, self.original, origin);
            self.follow(last, usize::MAX, text);
        }
    }

    fn follow(&mut self, rule: &'a ast::Rule, order: usize, text: String) {
        let untouched = RuleEdit { rule, fate: Fate::Kept, followers: Vec::new() };
        self.rule_edits.entry(rule.span).or_insert(untouched).followers.push((order, text));
    }

    /// What the declarations must say about the new rules.
    fn additions(&mut self) -> Additions {
        let composer = &mut self.writer.composer;
        let mut additions = std::mem::take(&mut composer.additions);
        let mut helpers = Vec::new();
        for id in self.writer.grammar.nonterminals() {
            let Some((_, spelling)) = composer.spelling.new_names.get(&id) else { continue };
            match self.plan.copied(self.writer.grammar, id) {
                Some(old) => additions.add_copy(self.plan.old.name(old), spelling),
                None if id != self.writer.grammar.start() => helpers.push(spelling.as_str()),
                None => {}
            }
        }
        if let Some(menhir) = &self.writer.menhir {
            additions.declarations.extend(menhir.declaration_of_helpers(&helpers));
        }
        additions
    }

    /// The edits, what they lose, and the names of the new non-terminals.
    fn finish(mut self) -> (Vec<Edit>, Losses, FxHashMap<NonterminalId, String>) {
        let additions = self.additions();
        let mut edits = self.edits;
        if let Some((_, file)) = self.plan.tool_view() {
            edits.extend(update_declarations(self.original, file, &additions, &self.removed_names));
        }
        let RuleWriter { composer, labels, with_placeholders, style, grammar, .. } = self.writer;
        let copied = Copied::new(composer.copied);
        let tool_view = self.plan.tool_view();
        let is_idle =
            |item: &Item| tool_view.is_some_and(|(actions, file)| actions.is_idle(file, item));
        let mut commented = Vec::new();
        for rule_edit in self.rule_edits.into_values() {
            commented.extend(add_edits(
                rule_edit,
                self.original,
                style,
                &copied,
                &is_idle,
                &mut edits,
            ));
        }
        let new_names = composer.spelling.new_names.into_iter();
        let names: FxHashMap<_, _> = new_names.map(|(id, (name, _))| (id, name)).collect();
        let losses = Losses {
            commented,
            first_placeholder: with_placeholders.into_iter().min(),
            renamed_labels: labels.renamed,
            renamed_element_labels: composer.element_labels.renamed,
            undeclared_start: names
                .get(&grammar.start())
                .filter(|_| self.plan.document.has_fixed_start())
                .cloned(),
        };
        (edits, losses, names)
    }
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
    rule_edit: RuleEdit,
    original: OriginalFile,
    style: &FileStyle,
    copied: &Copied,
    is_idle: &dyn Fn(&Item) -> bool,
    edits: &mut Vec<Edit>,
) -> Vec<Span> {
    let RuleEdit { rule, fate, mut followers } = rule_edit;
    let layout = original.layout(rule);
    let (end, separator) = original.insertion_after(rule, &layout);
    followers.sort_by_key(|(order, _)| *order);
    let mut followers = followers.into_iter().map(|(_, text)| text);
    let replacement = match fate {
        Fate::Kept => None,
        Fate::Removed => Some(followers.next()),
        Fate::Replaced(text) => Some(Some(text)),
    };
    let mut lost = Vec::new();
    if let Some(text) = replacement {
        let kept = leftovers(original, style, (rule, &layout), copied, is_idle);
        let indent = original.indent(rule.span.start());
        let above: String = kept
            .lines
            .iter()
            .flat_map(|line| [line, original.line_end, indent.unwrap_or("")])
            .collect();
        let ends_line = (indent.is_some() && end > layout.tail.end)
            || original.line(end).end == layout.tail.end;
        edits.push(match text {
            Some(text) => Edit::new(layout.whole(), above + &text),
            None if above.is_empty() => {
                Edit::new(original.removal_range(rule, &layout), String::new())
            }
            None if ends_line => Edit::new(layout.whole(), above.trim_end().to_owned()),
            None => Edit::new(layout.whole(), above),
        });
        lost = kept.lost;
    }
    let appended: String = followers.map(|text| format!("{separator}{text}")).collect();
    if !appended.is_empty() {
        edits.push(Edit::new(end..end, appended));
    }
    lost
}
