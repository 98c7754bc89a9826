//! Writes whole rules, by joining the alternatives that the module `alternatives` writes.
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
use super::labels::Labels;
use super::layout::{LINE_ENDS, OriginalFile, RuleLayout, Slot};
use super::style::FileStyle;
use crate::ast::{self, ItemKind};
use crate::grammar::{Grammar, NonterminalId, Rule};
use crate::source::Span;
use crate::syntax::Notation;
use crate::tools;
use crate::util::text::width;

/// A new rule that would be wider than this gets one line for each alternative.
const LINE_WIDTH: usize = 100;

/// Writes the changed and new rules of one revision.
pub(super) struct RuleWriter<'a> {
    pub original: OriginalFile<'a>,
    pub style: &'a FileStyle,
    /// The new grammar, after folding (see `write::fold`).
    pub grammar: &'a Grammar,
    pub composer: Composer<'a>,
    pub labels: Labels,
    /// The source alternatives of the changed rules, by origin, each with the span of its rule. An
    /// entry is removed when a new alternative takes it, so that its comments are copied only once.
    pub slots: FxHashMap<Span, (Span, Slot)>,
    /// The spans of the source rules for which a placeholder action was written.
    pub with_placeholders: FxHashSet<Span>,
}

/// One alternative of the rule that is being written.
struct Line<'a> {
    composed: Composed<'a>,
    origin: Span,
    /// The entry of `RuleWriter::slots` whose comments this alternative inherits.
    slot: Option<(Span, Slot)>,
}

/// The text of a rule apart from its alternatives.
struct Frame {
    head: String,
    separator: String,
    tail: String,
    /// The span of the rule that is being replaced, or `None` for a new rule.
    replaced: Option<Span>,
}

impl<'a> RuleWriter<'a> {
    /// The new text for each of the source rules that define `id`, or `None` for a rule that is
    /// left with no alternatives. An alternative goes into the rule that it came from, or else into
    /// the same rule as the alternative before it.
    pub(super) fn changed_rules(
        &mut self,
        id: NonterminalId,
        definitions: &[(&'a ast::Rule, RuleLayout)],
    ) -> Vec<Option<String>> {
        let (mut shares, mut place) = (vec![Vec::new(); definitions.len()], 0);
        for rule in self.grammar.rules_of(id) {
            let begun = definitions.partition_point(|it| it.0.span.start() <= rule.origin.start());
            place = begun
                .checked_sub(1)
                .filter(|&it| definitions[it].0.span.contains(rule.origin))
                .unwrap_or(place);
            shares[place].push(rule);
        }
        // The first rule must not be removed: its position may define the start symbol, and in ABNF
        // the later rules (`=/`) only add to it.
        let first = shares.iter().position(|share| !share.is_empty()).unwrap_or(0);
        shares.swap(0, first);
        let text = |(share, (rule, layout)): (Vec<Rule>, &(&'a ast::Rule, RuleLayout))| {
            let mut lines =
                Some(self.lines(id, &share, Some(rule))).filter(|lines| !lines.is_empty())?;
            let head = self.composer.copy(layout.head.clone()).to_owned();
            let is_labelled = rule.alternatives.iter().any(|it| it.label().is_some());
            if !is_labelled && self.style.tool.labels() == tools::Labels::AllOrNoneAndUnique {
                lines.iter_mut().for_each(|line| line.composed.label = None);
            }
            let (separator, tail) =
                (self.separator(layout, &head), self.composer.copy(layout.tail.clone()).to_owned());
            Some(self.join(
                rule.name.as_str(),
                lines,
                Frame { head, separator, tail, replaced: Some(rule.span) },
                rule,
            ))
        };
        shares.into_iter().zip(definitions).map(text).collect()
    }

    /// The rule for the new non-terminal `id`, laid out like `model`.
    pub(super) fn new_rule(&mut self, id: NonterminalId, model: &'a ast::Rule) -> String {
        let (original, layout) = (self.original, self.original.layout(model));
        let (name, text) = self.composer.spelling.new_names[&id].clone();
        let is_menhir = self.style.notation == Notation::Menhir;
        let attributes =
            if self.style.tool.inherits_attributes() { &[][..] } else { model.attributes() };
        let mut arrow = original
            .without_comments(&(model.name.span.end()..layout.head.end), attributes)
            .replace("=/", "=");
        let mut tail = original.without_comments(&layout.tail, attributes);
        // If the model pads its name to line up the arrows, keep the arrow in that column.
        if arrow.starts_with("  ") {
            let column = width(original.slice(&model.name.span.range())) + arrow.len()
                - arrow.trim_start_matches(' ').len();
            arrow = " ".repeat(column.saturating_sub(width(&text)).max(1))
                + arrow.trim_start_matches(' ');
        }

        let mut separator = self.separator(&layout, &format!("{text}{arrow}"));
        if !model.parameters().is_empty() || (is_menhir && self.is_let(model)) {
            (arrow, separator, tail) = (": ".to_owned(), self.style.bar.clone(), String::new());
        }
        let rules: Vec<Rule> = self.grammar.rules_of(id).collect();
        let lines = self.lines(id, &rules, None);
        self.join(
            &name,
            lines,
            Frame { head: text + &arrow, separator, tail, replaced: None },
            model,
        )
    }

    /// Whether the rule is in Menhir's newer syntax, `let name := ...`.
    fn is_let(&self, rule: &ast::Rule) -> bool {
        self.original.slice(&(rule.span.start()..rule.name.span.start())).contains("let")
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

    /// Writes each of `rules` as an alternative of `id`, and finds the label and comments that it
    /// inherits. `host` is the source rule that is being replaced, if any.
    fn lines(
        &mut self,
        id: NonterminalId,
        rules: &[Rule],
        host: Option<&'a ast::Rule>,
    ) -> Vec<Line<'a>> {
        let mut lines = Vec::new();
        for rule in rules {
            let mut composed = self.composer.compose(rule.rhs, rule.origin, id, true);
            let owner = self.original.file.rule_at(rule.origin).map(|it| it.name.as_str());
            // If `a : b` became `a : x y` by inlining `b`, then `x y` inherits from the alternative
            // `b`.
            let reference = host.filter(|host| !host.span.contains(rule.origin)).and_then(|host| {
                let names_it = |it: &&ast::Alternative| {
                    it.symbols().map(|it| it.unannotated().bare_name()).eq([owner])
                };
                host.alternatives.iter().take(LINE_WIDTH).find(names_it)
            });
            let own = composed.has_end.then(|| self.slots.remove(&rule.origin)).flatten();
            // A new ε-alternative shares its origin with another alternative, which keeps the
            // label.
            if !composed.has_end || (own.is_none() && rule.rhs.is_empty()) {
                composed.label = None;
            }
            if let Some(label) = reference
                .and_then(|it| it.items.last())
                .filter(|it| matches!(it.kind, ItemKind::Label(_)))
            {
                composed.label.get_or_insert((" ".to_owned(), label));
            }
            let slot = reference.and_then(|it| self.slots.remove(&it.symbols_span())).or(own);
            lines.push(Line { composed, origin: rule.origin, slot });
        }
        lines
    }

    /// The action to add to an alternative, or `None` if it needs none. Menhir and grmtools require
    /// an action on every alternative. One that only names the next level of precedence passes its
    /// value on; any other gets an action that fails when it is run.
    fn placeholder(
        &mut self,
        composed: &Composed,
        replaced: Option<Span>,
        model: &ast::Rule,
    ) -> Option<&'static str> {
        let is_menhir = self.style.notation == Notation::Menhir;
        let failing_action = self.style.tool.failing_action(model)?;
        if composed.has_action || composed.is_verbatim && replaced.is_some() {
            return None;
        }
        if composed.is_only_next_layer {
            return Some(if replaced.is_some() && is_menhir && self.is_let(model) {
                ""
            } else {
                "{ $1 }"
            });
        }
        self.with_placeholders.insert(model.span);
        Some(failing_action)
    }

    /// The text of the rule `name`: its alternatives, with their labels and comments, inside
    /// `frame`.
    fn join(
        &mut self,
        name: &str,
        lines: Vec<Line<'a>>,
        frame: Frame,
        model: &ast::Rule,
    ) -> String {
        let (original, Frame { head: mut text, mut separator, tail, replaced }) =
            (self.original, frame);
        let has_strict_labels = self.style.tool.labels() == tools::Labels::AllOrNoneAndUnique;
        let is_labelled =
            has_strict_labels && lines.iter().any(|line| line.composed.label.is_some());
        let indent = original.indent(model.span.start()).map_or(0, width)
            + width(text.rsplit(LINE_ENDS).next().unwrap_or(""));
        let line_break_separator = format!(
            "{}{}{}",
            original.line_end,
            " ".repeat(indent.saturating_sub(2).clamp(2, 24)),
            separator.trim_start()
        );
        let length: usize = lines.iter().map(|line| width(&line.composed.text) + 3).sum();
        if !separator.contains(LINE_ENDS)
            && replaced.is_none()
            && !self.style.is_latex
            && (indent + length > LINE_WIDTH || is_labelled)
        {
            separator = line_break_separator.clone();
        }
        let begins_empty = model.alternatives[0].items.is_empty();
        // Whether `text` ends in a line comment, so that anything further needs a new line.
        let mut is_in_comment = false;
        let push = |text: &mut String, more: &str, is_in_comment: bool| {
            if is_in_comment
                && !more.is_empty()
                && !more.trim_start_matches([' ', '\t']).starts_with(LINE_ENDS)
            {
                text.extend([
                    &line_break_separator
                        [..line_break_separator.len() - separator.trim_start().len()],
                    more.trim_start(),
                ]);
            } else {
                text.push_str(more);
            }
        };
        for (index, Line { composed, origin, slot }) in lines.into_iter().enumerate() {
            let lead = match slot.as_ref().filter(|it| !it.1.lead.is_empty()) {
                _ if index == 0 => String::new(),
                Some((rule, slot)) if Some(*rule) == replaced => {
                    self.composer.copy(slot.lead.clone()).to_owned()
                }
                Some((_, slot)) => self.lead_with_comments(slot, &separator),
                None => separator.clone(),
            };
            push(&mut text, &lead, is_in_comment);
            let is_as_written = composed.is_verbatim && slot.is_some();
            let mut words = vec![composed.text.clone()];
            if composed.text.is_empty() && !is_as_written {
                words.push(self.style.epsilon.clone());
            }
            words.extend(self.placeholder(&composed, replaced, model).map(str::to_owned));
            words.retain(|word| !word.is_empty());
            // The arrow or bar was copied from before an empty alternative, so it may lack a space.
            let follows_bare_delimiter = if index == 0 {
                begins_empty
            } else {
                slot.as_ref().is_some_and(|it| it.1.body.is_empty())
            };
            if !words.is_empty() && follows_bare_delimiter && !text.ends_with(char::is_whitespace) {
                text.push(' ');
            }
            let is_let =
                replaced.is_some() && self.style.notation == Notation::Menhir && self.is_let(model);
            text.push_str(&words.join(if is_let { "; " } else { " " }));
            if words.is_empty() && !is_as_written {
                text.truncate(text.trim_end_matches(' ').len());
            }
            match composed.label {
                Some((gap, item)) if let ItemKind::Label(label) = &item.kind => {
                    let own = if has_strict_labels {
                        self.labels.reuse(label, name)
                    } else {
                        label.to_string()
                    };
                    text.extend([
                        &gap,
                        &*self.composer.copy(item.span.range()).replacen(label.as_str(), &own, 1),
                    ]);
                }
                _ if is_labelled => {
                    let after =
                        original.file.rule_at(origin).map_or(name, |rule| rule.name.as_str());
                    text.extend([" # ", &self.labels.invent(after, name)]);
                }
                _ => {}
            }
            let trailing = slot.map_or("", |it| self.composer.copy(it.1.trailing));
            text.push_str(trailing);
            is_in_comment =
                !trailing.is_empty() && !trailing.ends_with("*/") && !trailing.ends_with("*)");
        }
        push(&mut text, &tail, is_in_comment);
        text
    }

    /// The separator for an alternative that has moved to another rule, preceded by the comments
    /// that were above the alternative. They are omitted if the separator does not begin a new
    /// line.
    fn lead_with_comments(&mut self, slot: &Slot, separator: &str) -> String {
        let (original, lead) = (self.original, &slot.lead);
        let above =
            lead.start..original.comments(lead).last().map_or(lead.start, |last| last.end());
        let is_only_comments = original.without_comments(&above, &[]).trim().is_empty();
        let comments = if is_only_comments && separator.starts_with(LINE_ENDS) {
            self.composer.copy(above)
        } else {
            ""
        };
        format!("{comments}{separator}")
    }
}
