//! Lowers right sides: groups, options and repeats become helper non-terminals.
//!
//! ```text
//!   (a | b)   H -> a | b          a*   H -> a H | ε
//!   a?        H -> a | ε          a+   a H, with H as for a*
//! ```
//!
//! Repeats recurse to the right, so an LL(1) grammar stays LL(1). The origin of a helper is the
//! span of the text that it replaces.

use std::slice;

use super::mentions::{Key, Kind, MentionId, Mentions};
use super::symbols::Details;
use super::vocabulary::{key_of, written};
use crate::ast::{Alternative, Item, ItemKind, Repeat, Rule};
use crate::grammar::{Builder, Symbol};
use crate::source::Span;
use crate::syntax::interpretation::Interpretation;

/// A grammar under construction, whose symbols are still mentions (see `mentions`). It takes one
/// AST rule at a time, so the rules need not all be in memory.
pub(in crate::syntax) struct Lowering<'r> {
    pub(super) interpretation: &'r Interpretation,
    pub(super) builder: Builder,
    pub(super) mentions: Mentions,
    pub(super) details: Details,
    /// For each `%prec`: the origin of its rule, its own span, and its token.
    pub(super) marks: Vec<(Span, Span, Key)>,
    pub(super) has_inner_actions: bool,
    /// The user's own words for ε.
    pub(super) epsilons: Vec<&'r str>,
    /// How many more symbols the size limit allows. `None` once it has been passed.
    pub(super) room: Option<usize>,
    /// The left side of the rule that is being lowered.
    owner: Option<MentionId>,
    /// The rules of helpers, which are added after all rules of their owner.
    helper_rules: Vec<(MentionId, Vec<Symbol>, Span)>,
    /// Reused for every right side, to save allocations.
    buffer: Vec<Symbol>,
}

/// How many times a helper derives one of its choices.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Times {
    Once,
    AtMostOnce,
    Any,
}

/// The operand of `?`, `*` or `+`: a list of alternatives, each with its span.
type Choices<'a> = Vec<(&'a [Item], Span)>;

fn choices_of(item: &Item) -> Choices<'_> {
    let choice = |alternative: &'_ Alternative| alternative.symbols_span();
    match &item.unannotated().kind {
        ItemKind::Group(group) => group.iter().map(|each| (&*each.items, choice(each))).collect(),
        _ => vec![(slice::from_ref(item), item.span)],
    }
}

/// The operand and the bounds of a repeat, with stacked operators merged: `(x+)?` is `x*`.
fn merged(repeat: &Repeat) -> (&Item, u32, Option<u32>) {
    let is_plain = |repeat: &Repeat| {
        repeat.min <= 1 && matches!(repeat.max, None | Some(1)) && repeat.separator.is_none()
    };
    match &repeat.item.kind {
        ItemKind::Repeat(inner) if is_plain(repeat) && is_plain(inner) => {
            let (item, min, max) = merged(inner);
            (item, min.min(repeat.min), max.and(repeat.max))
        }
        _ => (&repeat.item, repeat.min, repeat.max),
    }
}

/// The methods that return an `Option` return `None` once the grammar is too large.
impl<'r> Lowering<'r> {
    pub(in crate::syntax) fn new(interpretation: &'r Interpretation, room: usize) -> Self {
        let (builder, details, marks, epsilons, helper_rules, buffer) = Default::default();
        Lowering {
            interpretation,
            builder,
            mentions: Mentions::with_room_for(0),
            details,
            marks,
            epsilons,
            has_inner_actions: false,
            room: Some(room),
            owner: None,
            helper_rules,
            buffer,
        }
    }

    /// Reserves memory for what a text of this length is likely to hold, to avoid copying and
    /// rehashing later.
    pub(in crate::syntax) fn expecting(mut self, bytes: usize) -> Self {
        let lines = self.interpretation.layout.value.parts.len();
        let rules = lines.max(bytes.min(1 << 20) / 48);
        self.builder.reserve_rules(rules, 3 * rules);
        self.mentions = Mentions::with_room_for(lines.max(rules / 3));
        self
    }

    /// How many symbols the item becomes in its rule.
    pub(in crate::syntax) fn symbol_count(item: &Item, interpretation: &Interpretation) -> usize {
        let mut symbols = Vec::new();
        Lowering::new(interpretation, usize::MAX).append(slice::from_ref(item), &mut symbols);
        symbols.len()
    }

    pub(in crate::syntax) fn add(&mut self, rule: &Rule) {
        let lhs = self.mentions.define(&rule.name.text.0, rule.name.span);
        self.owner = Some(lhs);
        let mut rhs = std::mem::take(&mut self.buffer);
        for alternative in rule.alternatives() {
            if self.append(&alternative.items, &mut rhs).is_none() {
                return;
            }
            let origin = alternative.symbols_span();
            self.builder.rule(lhs.placeholder(), rhs.iter().copied(), origin);
            rhs.clear();
            let mut follows_code = false;
            for item in &alternative.items {
                let is_code = matches!(item.kind, ItemKind::Action | ItemKind::Predicate);
                self.has_inner_actions |= follows_code && (is_code || item.matches_input());
                follows_code |= is_code;
                if let ItemKind::Precedence(token) = &item.kind {
                    self.marks.extend(
                        key_of(token, self.interpretation).map(|token| (origin, item.span, token)),
                    );
                }
            }
        }
        self.buffer = rhs;
        if !self.helper_rules.is_empty() {
            self.helper_rules.sort_by_key(|rule| rule.0);
            for (lhs, rhs, origin) in self.helper_rules.drain(..) {
                self.builder.rule(lhs.placeholder(), rhs, origin);
            }
        }
    }

    /// Counts symbols against the size limit.
    fn spend(&mut self, symbols: usize) -> Option<()> {
        self.room = self.room?.checked_sub(symbols);
        self.room.map(drop)
    }

    /// The placeholder for an item that is one symbol. `None` for ε.
    #[inline]
    fn mention(&mut self, item: &Item) -> Option<Symbol> {
        let (kind, text) = written(item, self.interpretation)?;
        let (id, is_first) = self.mentions.add(kind, text, item.span);
        if is_first {
            let mention = &mut self.mentions.all[id.index()];
            mention.is_bracketed = matches!(item.kind, ItemKind::Bracketed(_));
            mention.ignores_case = matches!(&item.kind, ItemKind::Literal(it) if it.ignores_case);
            if kind == Kind::Described {
                self.details.described.insert(id.index(), item.clone());
            }
        }
        Some(id.into())
    }

    fn helper(&mut self, origin: Span) -> MentionId {
        self.details.owners.extend(self.owner);
        self.mentions.helper(origin)
    }

    /// Appends the symbols of a sequence of items to `out`.
    fn append(&mut self, items: &[Item], out: &mut Vec<Symbol>) -> Option<()> {
        let symbols = items.iter().filter(|item| item.matches_input());
        if !self.epsilons.is_empty()
            && let (Some(ItemKind::Name(word)), None) = {
                let mut symbols = symbols.clone().map(Item::kind);
                (symbols.next(), symbols.next())
            }
            && self.epsilons.contains(&word.as_str())
        {
            return Some(());
        }
        for item in symbols {
            self.append_item(item.unannotated(), out)?;
        }
        Some(())
    }

    #[inline]
    fn append_item(&mut self, item: &Item, out: &mut Vec<Symbol>) -> Option<()> {
        self.spend(1)?;
        match &item.kind {
            ItemKind::Group(_) => self.append_copies(item, 1, Some(1), item.span, out)?,
            ItemKind::Repeat(repeat) if let Some(separator) = &repeat.separator => {
                self.append_list(repeat, separator, item.span, out)?
            }
            ItemKind::Repeat(repeat) => {
                let (operand, min, max) = merged(repeat);
                self.append_copies(operand, min, max, item.span, out)?
            }
            _ if let Some(symbol) = self.mention(item) => out.push(symbol),
            _ => {}
        }
        Some(())
    }

    /// Appends the symbols for `min` to `max` copies of `operand`.
    fn append_copies(
        &mut self,
        operand: &Item,
        min: u32,
        max: Option<u32>,
        span: Span,
        out: &mut Vec<Symbol>,
    ) -> Option<()> {
        let choices = choices_of(operand);
        match (min, max, &choices[..]) {
            _ if max == Some(0) || matches!(operand.kind, ItemKind::Empty) => {}
            (1, Some(1), [(only, _)]) => self.append(only, out)?,
            (1, Some(1), _) => out.push(self.define(&choices, Times::Once, span)?),
            (0, Some(1), _) => out.push(self.define(&choices, Times::AtMostOnce, span)?),
            (0, None, _) => out.push(self.define(&choices, Times::Any, span)?),
            _ => {
                let unit = self.as_one_symbol(&choices, span)?;
                let copies = max.unwrap_or(min) as usize;
                self.spend(copies.saturating_mul(2) - min as usize)?;
                out.extend(unit.iter().cycle().take(unit.len() * min as usize));
                out.extend(self.further(&unit, max.map(|max| max - min), span));
            }
        }
        Some(())
    }

    /// A helper for up to `most` further copies of `unit`, or for any number. The options nest, as
    /// in `(x (x)?)?`, so that the rules are not ambiguous.
    fn further(&mut self, unit: &[Symbol], most: Option<u32>, span: Span) -> Option<Symbol> {
        let helpers: Vec<MentionId> = (0..most.unwrap_or(1)).map(|_| self.helper(span)).collect();
        for (index, &helper) in helpers.iter().enumerate() {
            let next = if most.is_some() { helpers.get(index + 1) } else { Some(&helper) };
            let rhs = unit.iter().copied().chain(next.map(|&next| next.into())).collect();
            self.helper_rules.extend([(helper, rhs, span), (helper, Vec::new(), span)]);
        }
        helpers.first().map(|&first| first.into())
    }

    /// `item ++ separator` is `item (separator item)*`, and `**` makes that optional.
    fn append_list(
        &mut self,
        list: &Repeat,
        separator: &Item,
        span: Span,
        out: &mut Vec<Symbol>,
    ) -> Option<()> {
        let option = (list.min == 0).then(|| self.helper(span));
        let (mut item, helpers) = (Vec::new(), self.helper_rules.len());
        self.append_item(&list.item, &mut item)?;
        // The item is written twice, so lists within lists would double at each level.
        if item.len() > 1 && self.helper_rules.len() > helpers {
            let helper = self.helper(list.item.span);
            let rhs = std::mem::replace(&mut item, vec![helper.into()]);
            self.helper_rules.push((helper, rhs, list.item.span));
        }
        let mut pair = Vec::new();
        self.append_item(separator, &mut pair)?;
        self.spend(item.len())?;
        pair.extend(&item);
        item.extend(self.further(&pair, None, span));
        match option {
            Some(option) => {
                self.helper_rules.extend([(option, item, span), (option, Vec::new(), span)]);
                out.push(option.into());
            }
            None => out.extend(item),
        }
        Some(())
    }

    /// The choices as at most one symbol, so that they can be repeated. Makes a helper if need be.
    fn as_one_symbol(&mut self, choices: &Choices, span: Span) -> Option<Vec<Symbol>> {
        let is_one_symbol = |items: &[Item]| {
            let mut symbols = items.iter().filter(|item| item.matches_input());
            let first = symbols.next().map(|item| &item.unannotated().kind);
            first.is_some_and(|kind| !matches!(kind, ItemKind::Group(_) | ItemKind::Repeat(_)))
                && symbols.next().is_none()
        };
        let mut unit = Vec::new();
        match choices[..] {
            [(only, _)] if is_one_symbol(only) => self.append(only, &mut unit)?,
            _ => unit.push(self.define(choices, Times::Once, span)?),
        }
        Some(unit)
    }

    /// Makes a helper that derives the choices the given number of times.
    fn define(&mut self, choices: &Choices, times: Times, span: Span) -> Option<Symbol> {
        let helper = self.helper(span);
        for &(items, origin) in choices {
            let mut rhs = Vec::new();
            self.append(items, &mut rhs)?;
            // An option or a repeat has its ε already.
            if !rhs.is_empty() || times == Times::Once {
                rhs.extend((times == Times::Any).then_some(Symbol::from(helper)));
                self.helper_rules.push((helper, rhs, origin));
            }
        }
        if times != Times::Once {
            self.helper_rules.push((helper, Vec::new(), span));
        }
        Some(helper.into())
    }
}
