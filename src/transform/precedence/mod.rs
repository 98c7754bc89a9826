//! Rewrites a grammar so that its rules alone express the file's operator precedence.
//!
//! ```text
//! %left '+'                            e         -> e + e_star | e_star
//! %left '*'                    =>      e_star    -> e_star * e_primary | e_primary
//! e : e '+' e | e '*' e | x            e_primary -> x
//! ```
//!
//! The first stage makes restricted copies of the non-terminals (see `restricted`), each of which
//! allows only the rules that are valid in some context. For ANTLR, `by_order` does that. For other
//! notations, `by_states` and then `by_neighbours` reproduce the decisions of the file's LR parser.
//! In the second stage, `layers` arranges the copies in levels, `names` names them, and `write`
//! produces the new grammar. For Lark, all this happens to the expanded rules, and `fold_back` then
//! restores the author's operators.

mod by_neighbours;
mod by_order;
mod by_states;
mod fold_back;
mod layers;
mod names;
mod pool;
mod restricted;
mod write;

use fold_back::Folder;
use pool::SetPool;
use write::Writer;

use super::journal::Journal;
use super::table_rules::TableRules;
use super::{Error, Options};
use crate::grammar::{Grammar, Precedence};
use crate::limits::LimitError;
use crate::lr::ReferenceParser;
use crate::syntax::Document;
use crate::util::progress::Progress;

/// Returns the document's grammar with its precedence written into the rules, with a non-terminal
/// for each level, so that later transformations preserve it.
///
/// For ANTLR the language stays the same. For every other notation, the result derives exactly the
/// sentences that the file's LR parser would accept, each with only the tree that this parser
/// builds. So the language can shrink. A conflict that no declaration resolves is resolved by
/// shifting, or else by the earlier rule. Under Bison's `%glr-parser` it stays.
///
/// # Errors
/// If the LR table or the result would exceed a limit.
pub fn precedence(document: &Document, options: &Options) -> Result<Grammar, Error> {
    let (grammar, journal) = (document.grammar(), &mut Journal::default());
    Ok(if document.tool().has_precedence_by_order() {
        layered_by_order(grammar, &document.precedence, options, journal)?
    } else {
        let (rules, settings) =
            (TableRules::of(document, grammar, options)?, document.lr_settings(grammar));
        let reference = ReferenceParser::of(rules.grammar(), &settings, &Progress::default())?;
        layered_as_parsed(&rules, &reference, options, journal)?
    })
}

fn marked_as_layered(mut grammar: Grammar) -> Grammar {
    grammar.history.is_layered = true;
    grammar
}

/// Writes ANTLR's precedence, which is the order of the alternatives, into the rules.
pub(crate) fn layered_by_order(
    grammar: &Grammar,
    precedence: &Precedence,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, LimitError> {
    if precedence.ordered.is_empty() && !grammar.history.is_antlr_form {
        return Ok(marked_as_layered(grammar.clone()));
    }
    let roots: Vec<_> = grammar.nonterminals().collect();
    let restricted =
        by_order::restricted(grammar, precedence, options.max_size)?.merged(roots.len());
    Writer { grammar, restricted: &restricted, roots: &roots, original: &Some }
        .write(options, journal)
        .map(marked_as_layered)
}

/// Rewrites the grammar so that it has exactly the trees that `reference`, the parser for `rules`,
/// builds.
pub(crate) fn layered_as_parsed(
    rules: &TableRules,
    reference: &ReferenceParser,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, LimitError> {
    if reference.builds_every_tree() {
        return Ok(marked_as_layered(rules.given.clone()));
    }
    let (grammar, table, mut pool) = (rules.grammar(), &reference.table, SetPool::new());
    let restricted =
        by_states::restricted(reference, &mut pool, options.max_size)?.merged(1).pruned();
    let restricted =
        by_neighbours::without_bans(&restricted, &mut pool, options.max_size)?.pruned().merged(1);
    // With several entry points, the start symbol has a rule `$start -> $A A` for each entry `A`.
    let roots = if reference.has_entries() {
        restricted
            .grammar
            .rules_of(restricted.grammar.start())
            .filter_map(|rule| rule.rhs[1].nonterminal())
            .collect()
    } else {
        vec![restricted.grammar.start()]
    };
    // The rules of `$start` come after the grammar's own rules, and have no original.
    let original = |rule: crate::RuleId| {
        table.augmented().originals[rule.index()]
            .filter(|rule| rule.index() < grammar.rules().len())
    };
    let writer = Writer { grammar, restricted: &restricted, roots: &roots, original: &original };
    let Some(expansion) = &rules.expansion else {
        return writer.write(options, journal).map(marked_as_layered);
    };
    // The writer's steps would show the expanded rules, which the author never sees.
    let (layered, owners) = writer.draft(options, &mut Journal::default())?;
    let folder = Folder { document: rules.document, expansion, layered: &layered, owners: &owners };
    let mut folded = folder.folded(options)?;
    // A family is a non-terminal with those generated for it, and is listed together.
    folded.give_layers_their_own_families();
    journal.record_changes(rules.given, &folded);
    Ok(marked_as_layered(folded))
}
