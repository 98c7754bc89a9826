//! From what was written to what it means: the AST to a [`Grammar`].

use super::ReadOptions;
use super::ast::{Ast, Item, ItemKind, NameId};
use crate::grammar::{
    Builder, Grammar, NonterminalId, NonterminalRecord, Symbol, TerminalForm, TerminalId,
    TerminalRecord,
};
use crate::limits::LimitError;
use crate::source::Span;

/// A rule that was given twice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Repeat {
    pub first: Span,
    pub again: Span,
}

/// `start` must have a rule.
pub(super) fn lower(
    ast: &Ast,
    start: NameId,
    options: &ReadOptions,
) -> Result<(Grammar, Vec<Repeat>), LimitError> {
    let mut lowering = Lowering {
        ast,
        builder: Builder::default(),
        meanings: vec![Meaning::default(); ast.name_count()],
        nonterminals: 0,
    };
    for rule in ast.rules.iter().rev() {
        lowering.meanings[rule.name.index()].definition = Some(rule.name_span);
    }
    let epsilons = options.epsilons.iter().filter_map(|word| ast.find_name(word));
    let epsilons: Vec<NameId> =
        epsilons.filter(|name| lowering.meanings[name.index()].definition.is_none()).collect();
    let mut rhs = Vec::new();
    for rule in &ast.rules {
        let lhs = lowering.nonterminal(rule.name);
        for alternative in ast.alternatives(rule.alternatives) {
            match ast.items(alternative) {
                [Item { kind: ItemKind::Name(name, _), .. }] if epsilons.contains(name) => {}
                items => rhs.extend(items.iter().map(|item| lowering.symbol(item))),
            }
            lowering.builder.rule(lhs, rhs.drain(..), alternative.span);
        }
    }
    let start = lowering.nonterminal(start);
    let mut repeats = Vec::new();
    let grammar =
        lowering.builder.finish(start, |first, again| repeats.push(Repeat { first, again }));
    if grammar.size() > options.max_size {
        return Err(LimitError::GrammarSize { limit: options.max_size });
    }
    Ok((grammar, repeats))
}

/// What one name stands for. Ids are handed out in order of appearance.
#[derive(Clone, Copy, Default)]
struct Meaning {
    definition: Option<Span>,
    nonterminal: Option<NonterminalId>,
    terminal: Option<TerminalId>,
}

struct Lowering<'a> {
    ast: &'a Ast<'a>,
    builder: Builder,
    meanings: Vec<Meaning>,
    nonterminals: u32,
}

impl Lowering<'_> {
    fn symbol(&mut self, item: &Item) -> Symbol {
        match item.kind {
            ItemKind::Name(name, _) if self.meanings[name.index()].definition.is_some() => {
                self.nonterminal(name).into()
            }
            ItemKind::Name(name, form) | ItemKind::Terminal(name, form) => {
                self.terminal(name, form, item.span).into()
            }
        }
    }

    fn nonterminal(&mut self, name: NameId) -> NonterminalId {
        let meaning = &mut self.meanings[name.index()];
        let origin = meaning.definition.unwrap_or_default();
        *meaning.nonterminal.get_or_insert_with(|| {
            self.nonterminals += 1;
            let name = self.ast.text(name).into();
            self.builder.nonterminal(NonterminalRecord {
                name,
                origin,
                family: self.nonterminals - 1,
                is_new: false,
            })
        })
    }

    fn terminal(&mut self, name: NameId, form: TerminalForm, origin: Span) -> TerminalId {
        let id = &mut self.meanings[name.index()].terminal;
        *id.get_or_insert_with(|| {
            self.builder.terminal(TerminalRecord { name: self.ast.text(name).into(), origin, form })
        })
    }
}
