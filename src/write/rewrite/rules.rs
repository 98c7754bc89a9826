//! Writes whole rules, by joining the alternatives that the module `alternatives` or `menhir` writes.
//!
//! A changed rule keeps its own head (name and arrow), bars and terminator. A new rule imitates
//! those of its *model*, the rule that it was derived from:
//!
//! ```text
//! before:  e : e '+' t       after:  e : t e_tail
//!            | t                       ;
//!            ;                       e_tail : '+' t e_tail
//!                                      | /* empty */
//!                                      ;
//! ```
//!
//! Comments and labels move with their alternatives. Where the parser generator requires a label or
//! an action on every alternative, the missing ones are supplied.

use rustc_hash::{FxHashMap, FxHashSet};

use super::alternatives::{Composed, Composer};
use super::element_labels::Sharing;
use super::joining::{Frame, Joiner, Line, SourceSlot};
use super::labels::Labels;
use super::layout::{LINE_ENDS, OriginalFile, RuleLayout};
use super::menhir::{MenhirWriter, Written, rule_text};
use super::plan::Plan;
use super::style::FileStyle;
use crate::ast::{self, Item, ItemKind};
use crate::grammar::{Grammar, NonterminalId, Rule};
use crate::source::Span;
use crate::tools;
use crate::tools::actions::{Host, NewRule};
use crate::tools::menhir::is_let;
use crate::util::text::width;

/// Only this many alternatives of a rule are searched for the one that names an inlined rule.
const MOST_SEARCHED: usize = 100;

/// Writes the changed and new rules of one revision.
pub(super) struct RuleWriter<'a> {
    pub plan: &'a Plan<'a>,
    pub original: OriginalFile<'a>,
    pub style: &'a FileStyle,
    /// The new grammar, after folding (see `write::fold`).
    pub grammar: &'a Grammar,
    pub composer: Composer<'a>,
    /// For a Menhir file, this writes the alternatives in place of `composer`.
    pub menhir: Option<MenhirWriter<'a>>,
    pub labels: Labels,
    /// The source alternatives of the changed rules, by origin. An entry is removed when a new
    /// alternative takes it, so that its comments are copied only once.
    pub slots: FxHashMap<Span, SourceSlot>,
    /// The spans of the source rules for which a placeholder action was written.
    pub with_placeholders: FxHashSet<Span>,
}

impl<'a> RuleWriter<'a> {
    /// The new text for each of the source rules that define `id`, or `None` for a rule that is
    /// left with no alternatives.
    pub(super) fn changed_rules(
        &mut self,
        id: NonterminalId,
        definitions: &[(&'a ast::Rule, RuleLayout)],
    ) -> Vec<Option<String>> {
        let mut texts = Vec::new();
        for (index, (share, (rule, layout))) in
            self.shares(id, definitions).into_iter().zip(definitions).enumerate()
        {
            let name = rule.name.as_str();
            let lines = self.lines(id, name, &share, rule, Some(rule));
            if lines.is_empty() {
                texts.push(None);
                continue;
            }
            let mut head = self.head(layout, &lines);
            if let Some((actions, file)) = self.plan.tool_view()
                && index == 0
                && self.has_forwarding(id)
            {
                head.insert_str(
                    rule.name.span.start() - layout.head.start,
                    actions.modifier_for_forwarding(file, rule),
                );
            }
            let separator = self.separator(layout, &head);
            let tail = self.composer.copy(layout.tail.clone()).to_owned();
            texts.push(Some(self.join(
                lines,
                Frame { head, separator, tail, is_replacement: true },
                rule,
            )));
        }
        texts
    }

    /// The rules of `id`, shared out among its source rules. An alternative goes into the rule that
    /// it came from, or else into the same rule as the alternative before it.
    fn shares(
        &self,
        id: NonterminalId,
        definitions: &[(&ast::Rule, RuleLayout)],
    ) -> Vec<Vec<Rule<'a>>> {
        let mut shares = vec![Vec::new(); definitions.len()];
        let mut place = 0;
        for rule in self.grammar.rules_of(id) {
            let begun = definitions
                .partition_point(|(written, _)| written.span.start() <= rule.origin.start());
            if begun > 0 && definitions[begun - 1].0.span.contains(rule.origin) {
                place = begun - 1;
            }
            shares[place].push(rule);
        }
        // The first rule must not be removed: its position may define the start symbol, and in ABNF
        // the later rules (`=/`) only add to it.
        let first = shares.iter().position(|share| !share.is_empty()).unwrap_or(0);
        shares.swap(0, first);
        shares
    }

    /// The head of a changed rule. Comments above its first alternative go where that goes.
    fn head(&mut self, layout: &RuleLayout, lines: &[Line]) -> String {
        let first = layout.slots[0].origin;
        let has_moved = lines.iter().all(|line| line.origin != first);
        if has_moved && self.slots.get(&first).is_some_and(|slot| !slot.comments_above.is_empty()) {
            self.original.without_comments(&layout.head, &[])
        } else {
            self.composer.copy(layout.head.clone()).to_owned()
        }
    }

    /// The rule for the new non-terminal `id`, laid out like `model`.
    pub(super) fn new_rule(&mut self, id: NonterminalId, model: &'a ast::Rule) -> String {
        let (name, spelling) = self.composer.spelling.new_names[&id].clone();
        let rules: Vec<Rule> = self.grammar.rules_of(id).collect();
        let parent = self.parent(id).unwrap_or(model);
        let lines = self.lines(id, &name, &rules, parent, None);
        let is_copy = self.plan.copied(self.grammar, id).is_some();
        let (before_name, after_name) =
            self.plan.tool_view().map_or_else(Default::default, |(actions, file)| {
                actions.around_name(
                    file,
                    &NewRule {
                        name: &name,
                        parent,
                        is_copy,
                        has_forwarding: self.has_forwarding(id),
                    },
                )
            });
        let left_side = format!("{before_name}{spelling}{after_name}");

        // An instance or an `%inline` rule has a head that cannot be imitated.
        if let Some((_, file)) = self.plan.tool_view()
            && self.menhir.is_some()
            && parent.name.text != model.name.text
        {
            let head = format!("{left_side}{}", if is_let(file, parent) { " :=" } else { ":" });
            let productions: Vec<String> =
                lines.into_iter().map(|line| line.composed.text).collect();
            return rule_text(&head, &productions, self.original.line_end);
        }
        let frame = self.frame_like(model, left_side, is_copy);
        self.join(lines, frame, model)
    }

    /// The frame of a new rule, with the arrow, bars and terminator of `model`. A copy of the model
    /// also has its attributes, such as `returns [int v]`.
    fn frame_like(&self, model: &ast::Rule, left_side: String, is_copy: bool) -> Frame {
        let original = self.original;
        if !model.parameters().is_empty() {
            return Frame {
                head: left_side + ": ",
                separator: self.style.bar.clone(),
                tail: String::new(),
                is_replacement: false,
            };
        }
        let layout = original.layout(model);
        let left_out =
            if is_copy || self.style.tool.inherits_attributes() { &[] } else { model.attributes() };
        let mut arrow = original
            .without_comments(&(model.name.span.end()..layout.head.end), left_out)
            .replace("=/", "=");
        // If the model pads its name to line up the arrows, keep the arrow in that column.
        if arrow.starts_with("  ") {
            let unpadded = arrow.trim_start_matches(' ');
            let model_side = original.slice(&(layout.head.start..model.name.span.end()));
            let column = width(model_side) + arrow.len() - unpadded.len();
            arrow = " ".repeat(column.saturating_sub(width(&left_side)).max(1)) + unpadded;
        }
        let head = left_side + &arrow;
        let separator = self.separator(&layout, &head);
        Frame {
            head,
            separator,
            tail: original.without_comments(&layout.tail, left_out),
            is_replacement: false,
        }
    }

    /// The rule, as the tool sees it, for which `id` was made.
    fn parent(&self, id: NonterminalId) -> Option<&'a ast::Rule> {
        let (_, file) = self.plan.tool_view()?;
        file.rule(self.plan.old.name(self.plan.ancestor(self.grammar, id)?))
    }

    fn has_forwarding(&self, id: NonterminalId) -> bool {
        self.grammar
            .rules_of(id)
            .any(|rule| self.plan.next_layer(self.grammar, id, rule.rhs).is_some())
    }

    /// The text to put between alternatives after `head`. It is taken from the layout `own` if that
    /// has several alternatives, or else from a similar rule of the file.
    fn separator(&self, own: &RuleLayout, head: &str) -> String {
        let is_below = head.contains(LINE_ENDS);
        let [same, other] =
            [is_below, !is_below].map(|it| self.style.models[usize::from(it)].as_ref());
        // Some files have no bars, and separate alternatives only by line breaks.
        let barless = other
            .filter(|it| !self.original.slice(&it.slots[1].lead).contains(self.style.bar.trim()));
        let mut models = [Some(own), same, barless].into_iter().flatten();
        models.find_map(|model| self.original.separator(model, width(head))).unwrap_or_else(|| {
            let last = head.rsplit(LINE_ENDS).next().filter(|it| is_below && it.trim().len() == 1);
            last.map_or(self.style.bar.clone(), |it| {
                self.original.line_end.to_owned() + &it.replace(it.trim(), self.style.bar.trim())
            })
        })
    }

    /// Writes each of `rules` as an alternative of `id`, whose name in the file is `name`. `parent` is
    /// the rule that `id` is or was made for, and `replaced` the source rule that is being replaced.
    fn lines(
        &mut self,
        id: NonterminalId,
        name: &str,
        rules: &[Rule],
        parent: &ast::Rule,
        replaced: Option<&'a ast::Rule>,
    ) -> Vec<Line<'a>> {
        if let Some(menhir) = &mut self.menhir {
            let mut lines = Vec::new();
            for Written { origin, composed, is_placeholder } in
                menhir.productions(id, rules, parent, &mut self.composer)
            {
                if is_placeholder {
                    self.with_placeholders.insert(self.grammar.origin(id));
                }
                let reference = self.reference(origin, replaced, &composed);
                let slot = self.take_slot(origin, reference, &composed);
                lines.push(Line { composed, origin, slot, label: String::new() });
            }
            return lines;
        }
        let has_labels = parent.alternatives.iter().any(|it| it.label().is_some());
        // Labels for the alternatives of a new layer let its elements keep theirs.
        let needs_labels = !has_labels && replaced.is_none() && self.has_clashing_labels(id, rules);
        self.begin_element_labels(rules, has_labels || needs_labels, replaced);
        let mut lines: Vec<Line> =
            rules.iter().map(|&rule| self.line(rule, parent, replaced)).collect();
        match self.style.tool.labels() {
            tools::Labels::AllOrNoneAndUnique => {
                let was_unlabelled = replaced.is_some() && !has_labels;
                let inherits_label = lines.iter().any(|line| line.composed.label.is_some());
                if needs_labels || (inherits_label && !was_unlabelled) {
                    self.label_all(name, &mut lines);
                }
            }
            tools::Labels::Free => self.label_freely(id, name, &mut lines),
        }
        lines
    }

    /// Whether `rules`, those of the layer `id`, would have one element label on two types.
    fn has_clashing_labels(&mut self, id: NonterminalId, rules: &[Rule]) -> bool {
        if self.style.tool.labels() != tools::Labels::AllOrNoneAndUnique
            || self.plan.copied(self.grammar, id).is_none()
        {
            return false;
        }
        let known = self.composer.element_labels.renamed.len();
        self.composer.element_labels.begin_rule(Sharing::Whole);
        for rule in rules {
            self.composer.compose(rule.rhs, rule.origin, id, true);
        }
        !self.composer.element_labels.renamed.split_off(known).is_empty()
    }

    fn begin_element_labels(
        &mut self,
        rules: &[Rule],
        has_alternative_labels: bool,
        replaced: Option<&ast::Rule>,
    ) {
        let labels = &mut self.composer.element_labels;
        if has_alternative_labels {
            let is_recursive = rules.iter().any(|rule| rule.rhs.first() == Some(&rule.lhs.into()));
            return labels.begin_rule(if is_recursive {
                Sharing::InActions
            } else {
                Sharing::None
            });
        }
        labels.begin_rule(Sharing::Whole);
        // The rule's own labels come first, unless its operands are about to become layers.
        if let Some((_, file)) = self.plan.tool_view()
            && let Some(own) = replaced
            && !self.grammar.history.is_layered
        {
            labels.reserve(file, own.alternatives().iter().flat_map(ast::Alternative::items));
        }
    }

    fn line(
        &mut self,
        rule: Rule,
        parent: &ast::Rule,
        replaced: Option<&'a ast::Rule>,
    ) -> Line<'a> {
        let mut composed = self.composer.compose(rule.rhs, rule.origin, rule.lhs, true);
        // A copy that `precedence` made is a whole alternative, even without an optional last part.
        let is_whole = self.grammar.history.is_layered
            && self.plan.copied(self.grammar, rule.lhs).is_some()
            && self.style.tool.labels() == tools::Labels::Free;
        // A new ε-alternative shares its origin with another alternative, which keeps the label.
        let is_second_use =
            rule.rhs.is_empty() && !self.slots.contains_key(&rule.origin) && !composed.is_verbatim;
        if !is_whole && (!composed.has_end || is_second_use) {
            composed.label = None;
        }
        let reference = self.reference(rule.origin, replaced, &composed);
        let is_label = |item: &&Item| matches!(item.kind, ItemKind::Label(_));
        if let Some(label) = reference.and_then(|it| it.items.last()).filter(is_label) {
            composed.label.get_or_insert((" ".to_owned(), label));
        }
        let is_as_written = composed.is_verbatim && replaced.is_some();
        if let Some(action) = self.style.tool.failing_action(parent)
            && !(composed.has_action || composed.is_forwarding || is_as_written)
        {
            self.with_placeholders.insert(parent.name.span);
            let symbols =
                if composed.text.is_empty() { &self.style.epsilon } else { &composed.text };
            composed.text = format!("{symbols} {action}");
        }
        let slot = self.take_slot(rule.origin, reference, &composed);
        Line { composed, origin: rule.origin, slot, label: String::new() }
    }

    /// If `a : b` became `a : x y` by inlining `b`, the alternative `b`, from which `x y` inherits.
    fn reference(
        &mut self,
        origin: Span,
        replaced: Option<&'a ast::Rule>,
        composed: &Composed,
    ) -> Option<&'a ast::Alternative> {
        let host = replaced.filter(|host| !host.span.contains(origin))?;
        let inlined = self.original.file.rule_at(origin).map(|rule| rule.name.as_str());
        let names_it = |it: &&ast::Alternative| {
            it.symbols().map(|item| item.unannotated().bare_name()).eq([inlined])
        };
        let reference = host.alternatives.iter().take(MOST_SEARCHED).find(names_it)?;
        // An action that only passed on the inlined rule's value is not lost, but no longer needed.
        if let Some((actions, file)) = self.plan.tool_view()
            && composed.is_verbatim
            && actions.is_forwarding(file, host, reference)
        {
            for item in
                reference.items.iter().filter(|item| !matches!(item.kind, ItemKind::Label(_)))
            {
                self.composer.copy(item.span.range());
            }
        }
        Some(reference)
    }

    /// The source alternative whose comments a new alternative inherits.
    fn take_slot(
        &mut self,
        origin: Span,
        reference: Option<&ast::Alternative>,
        composed: &Composed,
    ) -> Option<SourceSlot> {
        let own = if composed.has_end { self.slots.remove(&origin) } else { None };
        reference.and_then(|it| self.slots.remove(&it.symbols_span())).or(own)
    }

    /// ANTLR's labels: missing ones are made up, and one that another rule has gets a number.
    fn label_all(&mut self, name: &str, lines: &mut [Line]) {
        for line in lines {
            line.label = match &line.composed.label {
                Some((gap, item)) if let ItemKind::Label(label) = &item.kind => {
                    let text = self.composer.copy(item.span.range());
                    format!(
                        "{gap}{}",
                        text.replacen(label.as_str(), &self.labels.reuse(label, name), 1)
                    )
                }
                _ => {
                    let source = self
                        .original
                        .file
                        .rule_at(line.origin)
                        .map_or(name, |rule| rule.name.as_str());
                    format!(" # {}", self.labels.invent(source, name))
                }
            };
        }
    }

    /// Lark's aliases: each is kept, and one is added where a node would otherwise change its name.
    fn label_freely(&mut self, id: NonterminalId, name: &str, lines: &mut [Line]) {
        if !self.plan.tool_view().is_some_and(|(actions, _)| actions.allows_labels(name)) {
            return;
        }
        let host = Host { name, has_forwarding: self.has_forwarding(id) };
        for line in lines {
            line.label = match &line.composed.label {
                Some((gap, item)) => format!("{gap}{}", self.composer.copy(item.span.range())),
                None => self
                    .label_for_copy(id, line, &host)
                    .map_or(String::new(), |label| format!(" {label}")),
            };
        }
    }

    fn label_for_copy(&self, id: NonterminalId, line: &Line, host: &Host) -> Option<String> {
        let (actions, file) = self.plan.tool_view()?;
        let old = self.plan.copied(self.grammar, id)?;
        let written = self.original.file.rule_at(line.origin)?;
        let own = file.definitions(self.plan.old.name(old)).iter().map(|&index| &file.rules[index]);
        let is_forwarded =
            || line.composed.is_verbatim && self.plan.forwards(old, written.name.as_str());
        let parent = own
            .into_iter()
            .find(|rule| rule.span == written.span)
            .or_else(|| is_forwarded().then_some(written))?;
        let later = parent.alternatives.partition_point(|it| it.symbols_span() < line.origin);
        let alternative = parent
            .alternatives
            .get(later)
            .filter(|it| it.symbols_span() == line.origin && it.label().is_none())?;
        actions.label_for_copy(file, parent, alternative, host)
    }

    fn join(&mut self, lines: Vec<Line<'a>>, frame: Frame, model: &ast::Rule) -> String {
        Joiner::new(self.original, self.style, &mut self.composer, frame, model).join(lines)
    }
}
