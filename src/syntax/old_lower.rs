//! From what was written to what it means: the AST to a [`Grammar`].
//!
//! Groups, options and repeats become non-terminals named after their rule, whose origins are the
//! very characters that they stand for. Repeats recurse to the right, so LL(1) stays LL(1).

use super::ReadOptions;
use super::ast::{Alternative, Ast, Group, Item, ItemKind, NameId, Repetition};
use crate::grammar::{
    Builder, Grammar, NonterminalId, NonterminalRecord, Symbol, TerminalForm, TerminalId,
    TerminalRecord,
};
use crate::limits::{DEFAULT_MAX_SIZE, LimitError};
use crate::source::Span;

use super::lower::{Duplicate, Lowered};

/// `start` must have a rule.
pub(super) fn lower(
    ast: &Ast,
    start: NameId,
    options: &ReadOptions,
) -> Result<Lowered, LimitError> {
    let too_large = || LimitError::GrammarSize { limit: options.max_size };
    let mut meanings = vec![Meaning::default(); ast.name_count()];
    ast.rules
        .iter()
        .rev()
        .for_each(|rule| meanings[rule.name.index()].definition = Some(rule.name_span));
    let epsilons = options
        .epsilons
        .iter()
        .filter_map(|word| ast.find_name(word))
        .filter(|name| meanings[name.index()].definition.is_none())
        .collect();
    // Repeated rules are still counted here, so a low limit waits for the exact size.
    let room = options.max_size.max(DEFAULT_MAX_SIZE);
    let mut lowering = Lowering {
        ast,
        builder: Builder::default(),
        meanings,
        epsilons,
        owner: start,
        helper_rules: Vec::new(),
        room,
    };
    let mut rhs = Vec::new();
    for rule in &ast.rules {
        let lhs = lowering.nonterminal(rule.name);
        lowering.owner = rule.name;
        for alternative in ast.alternatives(rule.alternatives) {
            lowering.append(alternative, &mut rhs).ok_or_else(too_large)?;
            lowering.builder.rule(lhs, rhs.drain(..), alternative.span);
        }
        lowering.helper_rules.sort_by_key(|rule| rule.0);
        lowering
            .helper_rules
            .drain(..)
            .for_each(|(lhs, rhs, origin)| lowering.builder.rule(lhs, rhs, origin));
    }
    let start = lowering.nonterminal(start);
    let mut repeats = Vec::new();
    let grammar =
        lowering.builder.finish(start, |first, again| repeats.push(Duplicate { first, again }));
    if grammar.size() > options.max_size {
        Err(too_large())
    } else {
        Ok(Lowered { grammar, duplicates: repeats })
    }
}

/// What one name stands for. Ids are handed out in order of appearance.
#[derive(Clone, Copy, Default)]
struct Meaning {
    definition: Option<Span>,
    nonterminal: Option<NonterminalId>,
    terminal: Option<TerminalId>,
    /// The number in the name of its latest helper.
    helpers: u32,
}

/// Its methods give `None` once the grammar is too large.
struct Lowering<'a> {
    ast: &'a Ast<'a>,
    builder: Builder,
    meanings: Vec<Meaning>,
    /// The user's own words for ε.
    epsilons: Vec<NameId>,
    /// The left side of the rule in hand.
    owner: NameId,
    /// Held back, to follow the rules of their owner.
    helper_rules: Vec<(NonterminalId, Vec<Symbol>, Span)>,
    room: usize,
}

impl Lowering<'_> {
    fn nonterminal(&mut self, name: NameId) -> NonterminalId {
        let meaning = &mut self.meanings[name.index()];
        let origin = meaning.definition.unwrap_or_default();
        *meaning.nonterminal.get_or_insert_with(|| {
            let family = self.builder.nonterminal_count() as u32;
            self.builder.nonterminal(NonterminalRecord {
                name: self.ast.text(name).into(),
                origin,
                family,
                is_new: false,
            })
        })
    }

    fn terminal(&mut self, name: NameId, form: TerminalForm, origin: Span) -> TerminalId {
        let Meaning { terminal, definition, .. } = &mut self.meanings[name.index()];
        let has_namesake = definition.is_some();
        *terminal.get_or_insert_with(|| {
            self.builder.terminal(TerminalRecord {
                name: self.ast.text(name).into(),
                origin,
                form,
                has_namesake,
            })
        })
    }

    /// `list_1`, `list_2`, and so on, past any name that the file uses.
    fn helper(&mut self, origin: Span) -> NonterminalId {
        let family = self.nonterminal(self.owner).index() as u32;
        let number = &mut self.meanings[self.owner.index()].helpers;
        let name = loop {
            *number += 1;
            let name = format!("{}_{number}", self.ast.text(self.owner));
            if self.ast.find_name(&name).is_none() {
                break smol_str::SmolStr::from(name);
            }
        };
        self.builder.nonterminal(NonterminalRecord { name, origin, family, is_new: true })
    }

    fn append(&mut self, alternative: &Alternative, out: &mut Vec<Symbol>) -> Option<()> {
        match self.ast.items(alternative) {
            [Item { kind: ItemKind::Name(name, _), .. }] if self.epsilons.contains(name) => {
                Some(())
            }
            items => items.iter().try_for_each(|item| self.append_item(item, out)),
        }
    }

    fn append_item(&mut self, item: &Item, out: &mut Vec<Symbol>) -> Option<()> {
        self.room = self.room.checked_sub(1)?;
        match item.kind {
            ItemKind::Name(name, _) if self.meanings[name.index()].definition.is_some() => {
                out.push(self.nonterminal(name).into())
            }
            ItemKind::Name(name, form) | ItemKind::Terminal(name, form) => {
                out.push(self.terminal(name, form, item.span).into())
            }
            ItemKind::Group(id) => self.append_group(self.ast.group(id), item.span, out)?,
        }
        Some(())
    }

    fn append_group(&mut self, group: Group, span: Span, out: &mut Vec<Symbol>) -> Option<()> {
        let alternatives = self.ast.alternatives(group.alternatives);
        match (group.repetition, alternatives) {
            (Repetition::Once, [only]) => self.append(only, out)?,
            (Repetition::Once | Repetition::Optional | Repetition::Any, _) => {
                out.push(self.define(alternatives, group.repetition, span)?.into())
            }
            (Repetition::AtLeastOnce, _) => {
                let unit = self.as_one_symbol(alternatives, span)?;
                let more = self.helper(span);
                self.helper_rules.extend([
                    (more, [&unit[..], &[more.into()]].concat(), span),
                    (more, Vec::new(), span),
                ]);
                out.extend(unit.into_iter().chain([more.into()]));
            }
            (Repetition::Exactly(0), _) => {}
            (Repetition::Exactly(times), _) => {
                let unit = self.as_one_symbol(alternatives, span)?;
                self.room = self.room.checked_sub(times as usize)?;
                out.extend(unit.iter().cycle().take(unit.len() * times as usize));
            }
        }
        Some(())
    }

    /// At most one symbol for the alternatives, so that it can be copied.
    fn as_one_symbol(&mut self, alternatives: &[Alternative], span: Span) -> Option<Vec<Symbol>> {
        let mut unit = Vec::new();
        match alternatives {
            [only] if matches!(self.ast.items(only), [item] if item.name().is_some()) => {
                self.append(only, &mut unit)?
            }
            _ => unit.push(self.define(alternatives, Repetition::Once, span)?.into()),
        }
        Some(unit)
    }

    fn define(
        &mut self,
        alternatives: &[Alternative],
        repetition: Repetition,
        span: Span,
    ) -> Option<NonterminalId> {
        let helper = self.helper(span);
        for alternative in alternatives {
            let mut rhs = Vec::new();
            self.append(alternative, &mut rhs)?;
            // An option or a repeat has its ε already.
            if !rhs.is_empty() || repetition == Repetition::Once {
                rhs.extend((repetition == Repetition::Any).then_some(Symbol::from(helper)));
                self.helper_rules.push((helper, rhs, alternative.span));
            }
        }
        self.helper_rules
            .extend((repetition != Repetition::Once).then(|| (helper, Vec::new(), span)));
        Some(helper)
    }
}
