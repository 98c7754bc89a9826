//! Writing a file's precedence into its rules. `docs/algorithms.md` has the method.

mod by_neighbours;
mod by_order;
mod by_states;
mod layers;
mod names;
mod net;
mod pool;
mod write;

use pool::Pool;
use write::Writer;

use super::journal::Journal;
use super::{Error, Options};
use crate::grammar::{Grammar, Precedence};
use crate::limits::LimitError;
use crate::lr::Arbiter;
use crate::syntax::{Document, Notation};
use crate::util::progress::Progress;

/// Gives the document's grammar with its precedence written into the rules, a non-terminal for each
/// level, so that every later transformation keeps it.
///
/// For ANTLR the language stays the same. For every other notation the result has a tree for just
/// those sentences that Bison's parser would accept, and only that parser's tree. So the language
/// can shrink, and what no declaration settles is settled by shifting, or else by the earlier rule.
///
/// # Errors
/// If the LR table or the result would pass a limit.
pub fn precedence(document: &Document, options: &Options) -> Result<Grammar, Error> {
    let (grammar, journal) = (document.grammar(), &mut Journal::default());
    Ok(if document.notation() == Notation::Antlr {
        layered_by_order(grammar, &document.precedence, options, journal)?
    } else {
        let arbiter = Arbiter::of(grammar, document, false, &Progress::default())?;
        layered_as_parsed(grammar, &arbiter, options, journal)?
    })
}

fn marked(mut grammar: Grammar) -> Grammar {
    grammar.past.is_layered = true;
    grammar
}

pub(crate) fn layered_by_order(
    grammar: &Grammar,
    precedence: &Precedence,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, LimitError> {
    if precedence.ordered.is_empty() && !grammar.past.is_mended {
        return Ok(marked(grammar.clone()));
    }
    let roots: Vec<_> = grammar.nonterminals().collect();
    let net = by_order::net(grammar, precedence, options.max_size)?.merged(roots.len());
    Writer { grammar, net: &net, roots: &roots, original: &Some }
        .write(options, journal)
        .map(marked)
}

pub(crate) fn layered_as_parsed(
    grammar: &Grammar,
    arbiter: &Arbiter,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, LimitError> {
    if arbiter.is_idle() {
        return Ok(marked(grammar.clone()));
    }
    let (table, mut pool) = (&arbiter.table, Pool::new());
    let net = by_states::net(table, &mut pool, options.max_size)?.merged(1).pruned();
    let net = by_neighbours::without_bans(&net, &mut pool, options.max_size)?.pruned().merged(1);
    let roots = if arbiter.has_entries() {
        net.grammar
            .rules_of(net.grammar.start())
            .filter_map(|rule| rule.rhs[1].nonterminal())
            .collect()
    } else {
        vec![net.grammar.start()]
    };
    let original = |rule: crate::RuleId| {
        table.subject().originals[rule.index()].filter(|rule| rule.index() < grammar.rules().len())
    };
    Writer { grammar, net: &net, roots: &roots, original: &original }
        .write(options, journal)
        .map(marked)
}
