//! Right sides. Groups, options and repeats become helper non-terminals, whose origins are the very
//! characters that they stand for. Repeats recurse to the right, so LL(1) stays LL(1).

use std::slice;

use super::interner::NameId;
use super::symbols::Symbols;
use crate::ast::{Alternative, Item, ItemKind, Repeat};
use crate::grammar::{NonterminalId, Symbol};
use crate::source::Span;

/// Adds every rule to the builder, or gives `None` once they have more than `room` symbols.
pub(super) fn lower<'a>(symbols: &mut Symbols<'a>, epsilons: &[String], room: usize) -> Option<()> {
    let is_free = |word: &&String| {
        symbols.scope.find(word).is_none_or(|name| !symbols.scope.is_defined(name))
    };
    let epsilons = epsilons.iter().filter(is_free).map(String::as_str).collect();
    let owner = symbols.scope.rules.first()?.0;
    let mut lowering = Lowering { symbols, epsilons, owner, helper_rules: Vec::new(), room };
    let mut rhs = Vec::new();
    for index in 0..lowering.symbols.scope.rules.len() {
        let (name, rule) = lowering.symbols.scope.rules[index];
        let lhs = lowering.symbols.nonterminal(name);
        lowering.owner = name;
        for alternative in rule.alternatives() {
            lowering.append(&alternative.items, &mut rhs)?;
            lowering.symbols.builder.rule(lhs, rhs.drain(..), alternative.symbols_span());
        }
        lowering.helper_rules.sort_by_key(|rule| rule.0);
        for (lhs, rhs, origin) in lowering.helper_rules.drain(..) {
            lowering.symbols.builder.rule(lhs, rhs, origin);
        }
    }
    Some(())
}

/// Its methods give `None` once the grammar is too large.
struct Lowering<'l, 'a> {
    symbols: &'l mut Symbols<'a>,
    /// The user's own words for ε.
    epsilons: Vec<&'l str>,
    /// The left side of the rule in hand.
    owner: NameId,
    /// Held back, to follow the rules of their owner.
    helper_rules: Vec<(NonterminalId, Vec<Symbol>, Span)>,
    room: usize,
}

/// How often a helper derives its choices.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Times {
    Once,
    AtMostOnce,
    Any,
}

/// What an operator applies to: sequences to choose from, each with its place.
type Choices<'a> = Vec<(&'a [Item], Span)>;

fn choices_of(item: &Item) -> Choices<'_> {
    let choice = |alternative: &'_ Alternative| alternative.symbols_span();
    match &item.unannotated().kind {
        ItemKind::Group(group) => group.iter().map(|each| (&*each.items, choice(each))).collect(),
        _ => vec![(slice::from_ref(item), item.span)],
    }
}

/// `?`, `*` and `+` that pile up do what one of them does.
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

impl<'a> Lowering<'_, 'a> {
    fn append(&mut self, items: &'a [Item], out: &mut Vec<Symbol>) -> Option<()> {
        let mut symbols = items.iter().filter(|item| item.matches_input());
        if !self.epsilons.is_empty()
            && let (Some(ItemKind::Name(word)), None) = {
                let mut symbols = symbols.clone().map(Item::kind);
                (symbols.next(), symbols.next())
            }
            && self.epsilons.contains(&word.as_str())
        {
            return Some(());
        }
        symbols.try_for_each(|item| self.append_item(item.unannotated(), out))
    }

    fn append_item(&mut self, item: &'a Item, out: &mut Vec<Symbol>) -> Option<()> {
        self.room = self.room.checked_sub(1)?;
        match &item.kind {
            ItemKind::Group(_) => self.append_copies(item, 1, Some(1), item.span, out)?,
            ItemKind::Repeat(repeat) if let Some(separator) = &repeat.separator => {
                self.append_list(repeat, separator, item.span, out)?
            }
            ItemKind::Repeat(repeat) => {
                let (operand, min, max) = merged(repeat);
                self.append_copies(operand, min, max, item.span, out)?
            }
            _ => out.extend(self.symbols.symbol(item)),
        }
        Some(())
    }

    fn append_copies(
        &mut self,
        operand: &'a Item,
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
                self.room = self.room.checked_sub(copies.saturating_mul(2) - min as usize)?;
                out.extend(unit.iter().cycle().take(unit.len() * min as usize));
                out.extend(self.further(&unit, max.map(|max| max - min), span));
            }
        }
        Some(())
    }

    /// A helper for up to `most` more copies. Each is optional after the one before, which leaves
    /// no choice of where a copy stands.
    fn further(&mut self, unit: &[Symbol], most: Option<u32>, span: Span) -> Option<Symbol> {
        let helpers: Vec<NonterminalId> =
            (0..most.unwrap_or(1)).map(|_| self.symbols.helper(self.owner, span)).collect();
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
        list: &'a Repeat,
        separator: &'a Item,
        span: Span,
        out: &mut Vec<Symbol>,
    ) -> Option<()> {
        let option = (list.min == 0).then(|| self.symbols.helper(self.owner, span));
        let (mut item, helpers) = (Vec::new(), self.helper_rules.len());
        self.append_item(&list.item, &mut item)?;
        // The item is written twice, so lists within lists would double at each level.
        if item.len() > 1 && self.helper_rules.len() > helpers {
            let helper = self.symbols.helper(self.owner, list.item.span);
            let rhs = std::mem::replace(&mut item, vec![helper.into()]);
            self.helper_rules.push((helper, rhs, list.item.span));
        }
        let mut pair = Vec::new();
        self.append_item(separator, &mut pair)?;
        self.room = self.room.checked_sub(item.len())?;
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

    /// At most one symbol for the choices, so that it can be copied.
    fn as_one_symbol(&mut self, choices: &Choices<'a>, span: Span) -> Option<Vec<Symbol>> {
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

    fn define(&mut self, choices: &Choices<'a>, times: Times, span: Span) -> Option<Symbol> {
        let helper = self.symbols.helper(self.owner, span);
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
