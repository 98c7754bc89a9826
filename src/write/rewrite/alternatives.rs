//! Writes one alternative of the new grammar, copying as much as possible from the source
//! alternative that it was derived from, so that labels, actions, comments and spacing survive.
//!
//! ```text
//! source:       left=e '+' right=e
//! new symbols:  e '+' e_primary
//! result:       left=e '+' right=e_primary
//! ```
//!
//! The items of the source alternative are aligned with the new symbols (see `alignment`). An item that matches is
//! copied, and text is generated for the remaining symbols. An item also matches a *layer* that was
//! made from its non-terminal (a non-terminal for one level of precedence, like `e_primary` above);
//! then only the name in the item is replaced. Actions are copied only where they would still mean
//! the same. The module `leftovers` saves whatever is not copied.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::additions::Additions;
use super::alignment::{Aligner, Fit, KeptItem, SEARCH_LIMIT, SourceAlternative};
use super::element_labels::ElementLabels;
use super::layout::OriginalFile;
use super::mid_rule::SharedActions;
use super::patches::Patches;
use super::plan::Plan;
use super::references::{Copy, keep_references, references};
use super::spelling::Spelling;
use super::style::{Caution, FileStyle};
use crate::ast::{self, Item, ItemKind};
use crate::grammar::{NonterminalId, Purpose, Symbol};
use crate::source::Span;
use crate::util::text::width;
use crate::write::fold::{Folded, Part};

/// Writes alternatives, and records which parts of the old file it has copied.
pub(super) struct Composer<'a> {
    plan: &'a Plan<'a>,
    original: OriginalFile<'a>,
    style: &'a FileStyle,
    folded: &'a Folded,
    aligner: Aligner<'a>,
    pub spelling: Spelling<'a>,
    /// The byte ranges of the old file that have been copied into the new text.
    pub copied: Vec<Range<usize>>,
    /// For each origin, how many rules of the new grammar have it.
    copy_counts: FxHashMap<Span, usize>,
    shared_actions: SharedActions,
    pub element_labels: ElementLabels,
    pub additions: Additions,
}

/// The text of one alternative, and what the writer of its rule needs to know about it.
#[derive(Default)]
pub(super) struct Composed<'a> {
    /// Empty for ε.
    pub text: String,
    /// Whether the text includes the last symbol of the source alternative. If that alternative was
    /// split, only the part with its end inherits its label and comments.
    pub has_end: bool,
    pub has_action: bool,
    /// Whether the text matches the source alternative item for item, apart from the names of
    /// layers.
    pub is_verbatim: bool,
    /// Whether the alternative is a new one that only names the next level of precedence.
    pub is_forwarding: bool,
    /// The source alternative's label, such as `# Add`: the space that keeps it in its column, and
    /// the label's item.
    pub label: Option<(String, &'a Item)>,
}

impl<'a> Composer<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        original: OriginalFile<'a>,
        style: &'a FileStyle,
        folded: &'a Folded,
    ) -> Self {
        let spelling = Spelling::new(plan, original, style, &folded.grammar);
        let mut copy_counts = FxHashMap::default();
        folded.grammar.rules().for_each(|rule| *copy_counts.entry(rule.origin).or_default() += 1);
        Composer {
            plan,
            original,
            style,
            folded,
            aligner: Aligner::new(plan, &folded.grammar, style.caution),
            spelling,
            copied: Vec::new(),
            copy_counts,
            shared_actions: SharedActions::default(),
            element_labels: ElementLabels::default(),
            additions: Additions::default(),
        }
    }

    pub(super) fn line_end(&self) -> &'a str {
        self.original.line_end
    }

    /// Returns a part of the old file, and records that it was copied.
    pub(super) fn copy(&mut self, range: Range<usize>) -> &'a str {
        self.copied.push(range.clone());
        self.original.slice(&range)
    }

    /// Writes `symbols`, which were derived from the source text at `origin`, for the rule of
    /// `lhs`. `is_top` is true for a whole alternative of that rule, and false for a choice inside
    /// brackets.
    pub(super) fn compose(
        &mut self,
        symbols: &[Symbol],
        origin: Span,
        lhs: NonterminalId,
        is_top: bool,
    ) -> Composed<'a> {
        if is_top && let Some(text) = self.forwarding(symbols, lhs) {
            return Composed { text, has_end: true, is_forwarding: true, ..Composed::default() };
        }
        if self.aligner.is_shared(origin, symbols) {
            return Composed { text: self.generate(symbols, lhs), ..Composed::default() };
        }
        let is_recursive = is_top && symbols.first() == Some(&lhs.into());
        let recursive = is_recursive.then(|| self.folded.grammar.name(lhs));
        let Some(source) = self.aligner.source(origin, recursive) else {
            let label =
                self.label_at(origin).filter(|_| is_top).map(|label| (" ".to_owned(), label));
            return Composed {
                text: self.generate(symbols, lhs),
                has_end: true,
                label,
                ..Composed::default()
            };
        };
        let places = self.aligner.align(&source, symbols, recursive);
        let fit = source.fit(&places, symbols.len());
        let keeps_actions = self.can_carry_actions(&source, lhs, fit);
        let keeps_remarks = fit == Fit::Exact
            && (is_top || self.plan.old.purpose(source.rule.lhs) == Purpose::Operator);
        let kept = source.kept_items(&places, keeps_actions, keeps_remarks);
        let mut patches = self.patches(&source, &kept, symbols, is_recursive);
        if keeps_actions && self.copy_counts.get(&origin).is_some_and(|&count| count > 1) {
            self.shared_actions.replace_in(
                self.plan,
                origin,
                &mut self.spelling,
                &mut self.additions,
                &mut patches,
            );
        }

        let (text, end_of_items) = self.join_items(&source, &kept, symbols, lhs, &patches);
        let label = source
            .items
            .iter()
            .position(|item| matches!(item.kind, ItemKind::Label(_)))
            .filter(|_| is_top);
        let label = label.map(|index| {
            let gap = self.gap_before_label(&source, index, &text[..end_of_items]);
            (narrowed(gap, width(&text[end_of_items..])), source.items[index])
        });
        Composed {
            text,
            has_end: places.last().is_none_or(Option::is_some) || symbols.is_empty(),
            has_action: kept.iter().any(|it| matches!(it.item.kind, ItemKind::Action)),
            is_verbatim: fit == Fit::Exact && !source.lost_brackets,
            is_forwarding: false,
            label,
        }
    }

    /// If `lhs -> symbols` only leads to another layer, its text, with whatever the tool needs in
    /// order to pass on that layer's result.
    fn forwarding(&mut self, symbols: &[Symbol], lhs: NonterminalId) -> Option<String> {
        let grammar = &self.folded.grammar;
        let next = self.plan.next_layer(grammar, lhs, symbols)?;
        let (actions, file) = self.plan.tool_view()?;
        let parent = file.rule(self.plan.old.name(self.plan.copied(grammar, lhs)?))?;
        Some(actions.forwarding(file, parent, &self.spelling.of(next.into())))
    }

    /// The label of the alternative that is written exactly at `origin`.
    fn label_at(&self, origin: Span) -> Option<&'a Item> {
        let alternative =
            self.original.file.alternative_at(origin).filter(|it| it.symbols_span() == origin)?;
        alternative.items.iter().find(|item| matches!(item.kind, ItemKind::Label(_)))
    }

    /// The changes to the text of the `kept` items: the names of layers, and the references to them.
    fn patches(
        &mut self,
        source: &SourceAlternative,
        kept: &[KeptItem],
        symbols: &[Symbol],
        is_recursive: bool,
    ) -> Patches {
        let mut renamed = Vec::new();
        for KeptItem { item, old_position, new_positions, .. } in kept {
            let Some(new) = new_positions.as_ref().map(|positions| symbols[positions.start]) else {
                continue;
            };
            if self.plan.successor(source.rule.rhs[*old_position]) != Some(new) {
                renamed.push((item.unannotated().span, self.spelling.of(new)));
            }
        }
        let mut patches = Patches::default();
        renamed.iter().for_each(|(span, name)| patches.replace(span.range(), name));
        if let Some((actions, file)) = self.plan.tool_view() {
            let is_first = |it: &&KeptItem| {
                it.new_positions.as_ref().is_some_and(|positions| positions.start == 0)
            };
            let copy = Copy {
                items: &Vec::from_iter(kept.iter().map(|it| it.item)),
                renamed: &renamed,
                recursive: kept.iter().find(is_first).filter(|_| is_recursive).map(|it| it.item),
            };
            keep_references(actions, file, &copy, &mut self.element_labels, &mut patches);
        }
        patches
    }

    /// The `kept` items, with generated text for the symbols before, between and after them. Also
    /// returns the offset at which the text after the last item begins.
    fn join_items(
        &mut self,
        source: &SourceAlternative,
        kept: &[KeptItem],
        symbols: &[Symbol],
        lhs: NonterminalId,
        patches: &Patches,
    ) -> (String, usize) {
        let keeps_spacing = !source.lost_brackets && self.style.caution == Caution::None;
        let mut text = String::new();
        let mut written_symbols = 0;
        let mut previous: Option<&KeptItem> = None;
        for current in kept {
            let positions =
                current.new_positions.clone().unwrap_or(written_symbols..written_symbols);
            let before = self.generate(&symbols[written_symbols..positions.start], lhs);
            match previous
                .filter(|it| keeps_spacing && before.is_empty() && it.index + 1 == current.index)
            {
                Some(previous) => {
                    text.push_str(self.copy(previous.item.span.end()..current.item.span.start()))
                }
                None => {
                    self.append(&mut text, &before);
                    self.leave_gap(&mut text);
                }
            }
            let span = current.item.span;
            text.push_str(&patches.apply(self.copy(span.range()), span.start()));
            written_symbols = positions.end;
            previous = Some(current);
        }
        let end_of_items = text.len();
        let rest = self.generate(&symbols[written_symbols..], lhs);
        self.append(&mut text, &rest);
        (text, end_of_items)
    }

    /// Appends the separator between symbols, unless `text` is empty.
    fn leave_gap(&self, text: &mut String) {
        // In LaTeX, a letter directly after a command such as `\alpha` would become part of its
        // name.
        let is_unspaced = self.style.is_latex && self.style.gap.is_empty();
        if !text.is_empty() {
            text.push_str(if is_unspaced { " " } else { &self.style.gap });
        }
    }

    fn append(&self, text: &mut String, more: &str) {
        if !more.is_empty() {
            self.leave_gap(text);
            text.push_str(more);
        }
    }

    /// The space between the new `text` and the label at `source.items[index]`. If the author lined
    /// up the labels of the rule, its width keeps the label in the same column.
    fn gap_before_label(&self, source: &SourceAlternative, index: usize, text: &str) -> String {
        let Some(before) = source.items[..index].last() else { return " ".to_owned() };
        let (start, end) = (source.items[0].span.start(), before.span.end());
        let gap = self
            .original
            .without_comments(&(end..source.items[index].span.start()), &[])
            .replace(')', "");
        let last_line = |text: &str| width(text.rsplit(['\n', '\r']).next().unwrap_or(""));
        let is_padded = |it: &ast::Alternative| matches!(&it.items[..], [.., last] if it.label().is_some() && self.original.text[..last.span.start()].ends_with("  "));
        let mut siblings = self
            .original
            .file
            .rule_at(source.rule.origin)
            .into_iter()
            .flat_map(|it| &it.alternatives)
            .take(SEARCH_LIMIT);
        if siblings.any(is_padded) && gap.trim_start_matches(' ').is_empty() {
            " ".repeat(
                (gap.len() + last_line(self.original.slice(&(start..end))))
                    .saturating_sub(last_line(text))
                    .max(1),
            )
        } else {
            gap
        }
    }

    /// Whether the actions of `source` are still correct in the rule of `lhs`. An action may refer to
    /// symbols by position (`$1`) or by name (`$e`), and to the arguments and results of its rule.
    fn can_carry_actions(
        &mut self,
        source: &SourceAlternative,
        lhs: NonterminalId,
        fit: Fit,
    ) -> bool {
        let plan = self.plan;
        let Some(written) = self.original.file.rule_at(source.rule.origin) else { return false };
        let Some((actions, file)) = plan.tool_view() else { return false };
        let is_positional = self.style.tool.has_positional_actions();
        if fit == Fit::Partial || (is_positional && fit != Fit::Exact) {
            return false;
        }
        let Some(host) = plan.copied(&self.folded.grammar, lhs) else {
            return !is_positional && written.attributes().is_empty();
        };
        if plan.old.name(host) == written.name.as_str() {
            return true;
        }
        if fit != Fit::Exact || !plan.forwards(host, written.name.as_str()) {
            return !is_positional && written.attributes().is_empty();
        }
        if is_positional {
            // In Bison, these names would now mean something else.
            let names = [written.name.as_str(), plan.old.name(host)];
            let mut referred = references(actions, file, &source.items).into_iter();
            return written.attributes().iter().all(|&it| file.text(it).starts_with("->"))
                && !referred.any(|(_, name)| names.contains(&name));
        }
        let attributes =
            |rule: &ast::Rule| Vec::from_iter(rule.attributes().iter().map(|&it| file.text(it)));
        let has_same_attributes = attributes(written) == attributes(plan.definitions(host)[0]);
        if has_same_attributes {
            self.copied.extend(written.attributes().iter().map(|span| span.range()));
        }
        has_same_attributes || written.attributes().is_empty()
    }

    /// Writes symbols that have no matching item in the source alternative.
    fn generate(&mut self, symbols: &[Symbol], lhs: NonterminalId) -> String {
        let (folded, mut text) = (self.folded, String::new());
        let mut rest = symbols;
        while !rest.is_empty() {
            // An operator such as `(a | b)*` that has moved here from another alternative is
            // copied.
            let unchanged = rest
                .iter()
                .enumerate()
                .find_map(|(at, &symbol)| Some((at, self.unchanged_operator(symbol)?)));
            let (others, later) = rest.split_at(unchanged.as_ref().map_or(rest.len(), |it| it.0));
            for part in folded.parts(others) {
                let part = match part {
                    Part::Symbol(symbol) => self.spelling.of(symbol),
                    Part::Group(times, choices) => {
                        let texts = choices
                            .iter()
                            .map(|it| self.compose(it.symbols, it.origin, lhs, false).text);
                        let texts = texts.collect();
                        self.style.operators().group(folded, times, &choices, texts)
                    }
                };
                self.append(&mut text, &part);
            }
            let copy = unchanged.map_or("", |it| self.copy(it.1));
            self.append(&mut text, copy);
            rest = later.get(1..).unwrap_or(&[]);
        }
        text
    }

    /// If `symbol` is the helper for an unchanged group, option or star of the author's, the range
    /// of that text. `None` also if the text stands for more than this symbol, as `x+` does for
    /// `x x*`.
    fn unchanged_operator(&self, symbol: Symbol) -> Option<Range<usize>> {
        let (plan, file) = (self.plan, self.original.file);
        let old = plan.predecessor(symbol.nonterminal()?).filter(|&old| plan.is_kept(old))?;
        let origin = plan.old.origin(old);
        let is_ours =
            origin.source() == file.span.source() && file.rule_at(origin)?.parameters().is_empty();
        let item = file
            .item_at(origin)
            .filter(|_| is_ours && plan.old.purpose(old) == Purpose::Operator)?;
        let is_single = match &item.kind {
            ItemKind::Group(choices) => choices.len() > 1,
            ItemKind::Repeat(it) => {
                it.min == 0
                    && it.max.is_none_or(|max| max == 1)
                    && it.separator.is_none()
                    && !matches!(it.item.kind, ItemKind::Repeat(_))
            }
            _ => false,
        };
        is_single.then(|| origin.range())
    }
}

/// A gap of spaces less `columns` of them, but at least one. Any other gap stays as it is.
fn narrowed(gap: String, columns: usize) -> String {
    if gap.trim_start_matches(' ').is_empty() {
        " ".repeat(gap.len().saturating_sub(columns).max(1))
    } else {
        gap
    }
}
