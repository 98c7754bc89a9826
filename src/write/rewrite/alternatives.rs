//! Writes one alternative of the new grammar, copying as much as possible from the source
//! alternative that it was derived from, so that labels, actions, comments and spacing survive.
//!
//! ```text
//! source:       left=e '+' right=e
//! new symbols:  e '+' e_primary
//! result:       left=e '+' right=e_primary
//! ```
//!
//! The items of the source alternative are aligned with the new symbols. An item that matches is
//! copied, and text is generated for the remaining symbols. An item also matches a *layer* that was
//! made from its non-terminal (a non-terminal for one level of precedence, like `e_primary` above);
//! then only the name in the item is replaced. Actions are copied only where they would still mean
//! the same. The module `leftovers` saves whatever is not copied.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::layout::OriginalFile;
use super::plan::{Plan, hides_left_recursion};
use super::spelling::Spelling;
use super::style::{Caution, FileStyle};
use crate::ast::{self, Item, ItemKind};
use crate::grammar::{NonterminalId, Purpose, Rule, RuleId, Symbol};
use crate::source::Span;
use crate::syntax::Notation;
use crate::util::text::width;
use crate::write::fold::{Folded, Part};

/// The most candidates that a search in this file tries, which avoids quadratic time on long rules.
const SEARCH_LIMIT: usize = 16;

/// Writes alternatives, and records which parts of the old file it has copied.
pub(super) struct Composer<'a> {
    plan: &'a Plan<'a>,
    original: OriginalFile<'a>,
    style: &'a FileStyle,
    folded: &'a Folded,
    /// The rules of the old grammar, by the span of the source text that they were read from.
    by_origin: FxHashMap<Span, Vec<RuleId>>,
    pub spelling: Spelling<'a>,
    /// The byte ranges of the old file that have been copied into the new text.
    pub copied: Vec<Range<usize>>,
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
    pub is_only_next_layer: bool,
    /// The source alternative's label, such as `# Add`: the space that keeps it in its column, and
    /// the label's item.
    pub label: Option<(String, &'a Item)>,
}

/// An alternative of the old file, both as written (`items`) and as a rule of the old grammar.
struct SourceAlternative<'a> {
    rule: Rule<'a>,
    items: Vec<&'a Item>,
    /// For each item that stands for grammar symbols (unlike an action, say): its index in `items`,
    /// and the positions of those symbols in `rule.rhs`.
    pieces: Vec<(usize, Range<usize>)>,
    /// Whether `items` had brackets that hid left recursion from ANTLR, and that must not be
    /// copied.
    lost_brackets: bool,
}

impl<'a> Composer<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        original: OriginalFile<'a>,
        style: &'a FileStyle,
        folded: &'a Folded,
    ) -> Self {
        let mut by_origin: FxHashMap<Span, Vec<RuleId>> = FxHashMap::default();
        let is_written =
            |id| plan.old.purpose(id) == Purpose::Operator || !plan.definitions(id).is_empty();
        for rule in plan.old.rules().filter(|rule| is_written(rule.lhs)) {
            by_origin.entry(rule.origin).or_default().push(rule.id);
        }
        let spelling = Spelling::new(plan, original, style, &folded.grammar);
        Composer { plan, original, style, folded, by_origin, spelling, copied: Vec::new() }
    }

    /// Returns a part of the old file, and records that it was copied.
    pub(super) fn copy(&mut self, range: Range<usize>) -> &'a str {
        self.copied.push(range.clone());
        self.original.slice(&range)
    }

    /// The alternative written at `origin`, or `None` if there is none whose items can be mapped to
    /// symbols. If the new alternative is left-recursive, `recursive` is the name of its rule.
    fn source(&self, origin: Span, recursive: Option<&str>) -> Option<SourceAlternative<'a>> {
        let (file, old) = (self.original.file, self.plan.old);
        file.rule_at(origin)
            .filter(|it| it.parameters().is_empty() && origin.source() == file.span.source())?;
        let alternative = file.alternative_at(origin).filter(|it| it.symbols_span() == origin);
        let outer = alternative
            .map(|it| &it.items[..])
            .or_else(|| file.item_at(origin).map(std::slice::from_ref))?;
        let is_hiding =
            |item: &Item| recursive.is_some_and(|name| hides_left_recursion(item, name));
        let (items, lost_brackets) =
            (without_hiding_brackets(outer, &is_hiding), outer.iter().any(is_hiding));
        let (mut pieces, mut length) = (Vec::new(), 0);
        for (index, item) in items.iter().enumerate() {
            let start = length;
            length += self.plan.document.symbol_count(item);
            pieces.extend((length > start).then_some((index, start..length)));
        }
        let rules = self.by_origin.get(&origin)?.iter().map(|&id| old.rule(id));
        // The helper for `x*` has the rule `H -> x H`, whose last symbol is not in the text.
        let is_iteration = |rule: &Rule| {
            old.purpose(rule.lhs) == Purpose::Operator && rule.rhs.last() == Some(&rule.lhs.into())
        };
        let rule = rules
            .clone()
            .find(|rule| rule.rhs.len() - usize::from(is_iteration(rule)) == length)?;
        // Lowering (the step from syntax tree to grammar) may have replaced an item by another
        // symbol, or made several rules from one alternative. Then the text cannot be reused.
        let has_same_name = |(index, places): &(usize, Range<usize>)| match (
            items[*index].unannotated().bare_name(),
            rule.rhs[places.start],
        ) {
            (Some(name), symbol) if self.style.notation == Notation::Menhir => {
                name == old.name(symbol)
            }
            _ => true,
        };
        let is_alone =
            rules.filter(|other| other.lhs == rule.lhs && !other.rhs.is_empty()).count() <= 1;

        (is_alone && pieces.iter().all(has_same_name)).then_some(SourceAlternative {
            rule,
            items,
            pieces,
            lost_brackets,
        })
    }

    /// Whether the text of the symbol `old` can be copied to write the symbol `new`. With
    /// `may_rename`, `new` may also be a layer made from `old`, whose name the caller puts in.
    fn stands_for(&self, old: Symbol, new: Symbol, may_rename: bool) -> bool {
        let (plan, grammar) = (self.plan, &self.folded.grammar);
        let is_written = |id| plan.is_kept(id) || !plan.definitions(id).is_empty();
        let is_layer = new.nonterminal().is_some_and(|id| grammar.purpose(id) == Purpose::Layer);
        (plan.successor(old) == Some(new)
            && old.nonterminal().is_none_or(is_written)
            && (old.terminal().is_none() || self.style.caution < Caution::Quoted))
            || (may_rename
                && is_layer
                && old.nonterminal().is_some()
                && grammar.origin(new) == plan.old.origin(old))
    }

    /// For each of `source.pieces`, the position in `symbols` at which it reappears, or `None` if
    /// it does not. The search is greedy, prefers longer runs of pieces, and keeps the pieces in
    /// order.
    fn align(
        &self,
        source: &SourceAlternative,
        symbols: &[Symbol],
        recursive: Option<&str>,
    ) -> Vec<Option<usize>> {
        let fits = |(index, places): &(usize, Range<usize>), at: usize| {
            if at == 0
                && recursive.is_some_and(|name| hides_left_recursion(source.items[*index], name))
            {
                return false;
            }
            let may_rename = matches!(
                source.items[*index].unannotated().kind,
                ItemKind::Name(_) | ItemKind::Bracketed(_)
            );
            let (old, new) = (&source.rule.rhs[places.clone()], symbols.get(at..at + places.len()));
            new.is_some_and(|new| {
                old.iter().zip(new).all(|(&old, &new)| self.stands_for(old, new, may_rename))
            })
        };
        let (pieces, size) = (&source.pieces[..], source.pieces.last().map_or(0, |it| it.1.end));
        let mut places = vec![None; pieces.len()];
        // Match the end of the alternative first, from the right. A rule that was inlined at the
        // front may contain the same symbols, and a search from the left would take those.
        let place_from = |end: usize, piece: &(usize, Range<usize>)| {
            (end + piece.1.start).checked_sub(size).filter(|&at| fits(piece, at))
        };
        let tail = |end| pieces.iter().rev().map_while(move |piece| place_from(end, piece));
        let ends = symbols.len().saturating_sub(SEARCH_LIMIT)..=symbols.len();
        let (length, end) = ends.map(|end| (tail(end).count(), end)).max().unwrap_or_default();
        let head = pieces.iter().take_while(|piece| fits(piece, piece.1.start)).count();
        // What remains to be aligned is `pieces[..unplaced]` with `symbols[..limit]`.
        let (mut unplaced, mut limit) = (pieces.len(), symbols.len());
        if length > head || (length == head && head < unplaced && end == limit) {
            for at in tail(end) {
                (unplaced, limit) = (unplaced - 1, at);
                places[unplaced] = Some(at);
            }
        }
        let (mut next, mut at) = (0, 0);
        while at < limit {
            let run = |first: usize| {
                let start = pieces[first].1.start;
                let is_placed = |piece: &&(usize, Range<usize>)| {
                    at + piece.1.end - start <= limit && fits(piece, at + piece.1.start - start)
                };
                pieces[first..unplaced].iter().take_while(is_placed).count()
            };
            let (length, first) = (next..unplaced)
                .take(SEARCH_LIMIT)
                .map(|first| (run(first), first))
                .rev()
                .max_by_key(|it| it.0)
                .unwrap_or_default();
            for (place, piece) in
                places[first..].iter_mut().zip(&source.pieces[first..]).take(length)
            {
                *place = Some(at);
                (at, next) = (at + piece.1.len(), next.max(first + length));
            }
            at += usize::from(length == 0);
        }
        places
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
        let is_recursive = is_top && symbols.first() == Some(&lhs.into());
        let recursive = is_recursive.then(|| self.folded.grammar.name(lhs));
        let Some(source) = self.source(origin, recursive) else {
            let is_only_next_layer = matches!(symbols, &[Symbol::Nonterminal(id)] if self.folded.grammar.purpose(id) == Purpose::Layer);
            return Composed {
                text: self.generate(symbols, lhs),
                has_end: true,
                is_only_next_layer,
                ..Composed::default()
            };
        };
        let places = self.align(&source, symbols, recursive);
        let shift = |(place, piece): (&Option<usize>, &(usize, Range<usize>))| {
            (*place)?.checked_sub(piece.1.start)
        };
        let mut shifts = places.iter().zip(&source.pieces).map(shift);
        let first = shifts.next().unwrap_or(Some(0));
        // All source items reappear side by side; `is_exact` adds that there are no other symbols.
        let is_whole = first.is_some() && shifts.all(|it| it == first);
        let is_exact = is_whole && symbols.len() == source.pieces.last().map_or(0, |it| it.1.end);
        let keeps_actions = is_whole
            && self.can_carry_actions(&source, &symbols[first.unwrap_or(0)..], lhs, is_exact);
        let has_end = places.last().is_none_or(Option::is_some) || symbols.is_empty();
        let mut composed = Composed {
            has_end,
            is_verbatim: is_exact && !source.lost_brackets,
            ..Composed::default()
        };
        let mut pieces = source.pieces.iter().zip(places).peekable();
        // The number of symbols written so far, and the index and item that were copied last.
        let (mut cursor, mut latest) = (0, None::<(usize, &Item)>);
        for (index, &item) in source.items.iter().enumerate() {
            let piece = pieces.next_if(|(piece, _)| piece.0 == index);
            let is_copied = match (&item.kind, piece) {
                (_, Some((_, place))) => place.is_some(),
                (ItemKind::Action | ItemKind::Predicate, _) => keeps_actions,
                (ItemKind::Label(_), _) => {
                    composed.label =
                        Some((self.gap_before_label(&source, index, &composed.text), item))
                            .filter(|_| is_top);
                    false
                }
                _ => {
                    is_exact
                        && (is_top || self.plan.old.purpose(source.rule.lhs) == Purpose::Operator)
                }
            };
            if !is_copied {
                continue;
            }
            let (place, length) = piece
                .map_or((cursor, 0), |(piece, place)| (place.unwrap_or(cursor), piece.1.len()));
            let before = self.generate(&symbols[cursor..place], lhs);
            match latest.filter(|it| {
                it.0 + 1 == index
                    && before.is_empty()
                    && !source.lost_brackets
                    && self.style.caution == Caution::None
            }) {
                Some((_, latest)) => {
                    composed.text.push_str(self.copy(latest.span.end()..item.span.start()))
                }
                None => {
                    self.append(&mut composed.text, &before);
                    self.leave_gap(&mut composed.text);
                }
            }
            let name = piece.filter(|(piece, _)| {
                self.plan.successor(source.rule.rhs[piece.1.start]) != Some(symbols[place])
            });
            let text = self.copy(item.span.range());
            match name.map(|_| item.unannotated().span.range()) {
                Some(name) => {
                    let (start, new) = (item.span.start(), self.spelling.of(symbols[place]));
                    composed.text.extend([
                        &text[..name.start - start],
                        &new,
                        &text[name.end - start..],
                    ]);
                }
                None => composed.text.push_str(text),
            }
            composed.has_action |= matches!(item.kind, ItemKind::Action);
            (cursor, latest) = (place + length, Some((index, item)));
        }
        let (rest, before) = (self.generate(&symbols[cursor..], lhs), composed.text.len());
        self.append(&mut composed.text, &rest);
        if let Some((gap, _)) =
            composed.label.as_mut().filter(|it| it.0.trim_start_matches(' ').is_empty())
        {
            *gap = " ".repeat(gap.len().saturating_sub(width(&composed.text[before..])).max(1));
        }
        composed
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

    /// Whether the actions of `source` are still correct in the rule of `lhs`, where its symbols
    /// have become `symbols`. An action may refer to symbols by position (`$1`) or by name (`$e`),
    /// and to the arguments and return values of its rule.
    fn can_carry_actions(
        &self,
        source: &SourceAlternative,
        symbols: &[Symbol],
        lhs: NonterminalId,
        is_exact: bool,
    ) -> bool {
        let (plan, grammar) = (self.plan, &self.folded.grammar);
        let Some(written) = self.original.file.rule_at(source.rule.origin) else { return false };
        let mentions = |name: &str| {
            let mut actions = source
                .items
                .iter()
                .filter(|it| matches!(it.kind, ItemKind::Action | ItemKind::Predicate));
            actions.any(|it| {
                ["$", "$[", "@"].iter().any(|sign| {
                    self.original.slice(&it.span.range()).contains(&format!("{sign}{name}"))
                })
            })
        };
        let is_in_same_rule = grammar.name(lhs) == written.name.as_str();
        let is_misnamed = |(&old, &new): (&Symbol, &Symbol)| {
            plan.successor(old) != Some(new) && mentions(plan.old.name(old))
        };
        let is_allowed = if self.style.tool.has_positional_actions() {
            is_exact
                && grammar.purpose(lhs) != Purpose::Helper
                && grammar.origin(lhs) == plan.old.origin(source.rule.lhs)
        } else {
            is_in_same_rule || written.attributes().is_empty()
        };
        is_allowed
            && (is_in_same_rule || !mentions(written.name.as_str()))
            && !source.rule.rhs.iter().zip(symbols).any(is_misnamed)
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

/// The items, with each group for which `is_hiding` is true replaced by the items inside it.
fn without_hiding_brackets<'a>(
    items: &'a [Item],
    is_hiding: &dyn Fn(&Item) -> bool,
) -> Vec<&'a Item> {
    let items = items.iter().flat_map(|item| match &item.unannotated().kind {
        ItemKind::Group(inner) if is_hiding(item) => {
            without_hiding_brackets(&inner[0].items, is_hiding)
        }
        _ => vec![item],
    });
    items.collect()
}
