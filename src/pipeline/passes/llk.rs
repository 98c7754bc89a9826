//! The `llk` pass: finds how many terminals of lookahead a top-down parser needs for each
//! non-terminal.
//!
//! ```text
//! S -> a b | a c      needs k = 2, since both alternatives begin with `a`
//! ```
//!
//! A grammar is *strong* LL(k) if the next k terminals always decide between the rules of a
//! non-terminal, regardless of where that non-terminal is used. `classes::StrongLl` does the
//! search. The argument, as in `llk=5`, is the greatest k to try.

use std::sync::Arc;

use crate::classes::{Extent, MAX_K, Need, StrongLl};
use crate::grammar::NonterminalId;
use crate::limits::MAX_LOOKAHEAD;
use crate::lr::useful;
use crate::pipeline::argument::number;
use crate::pipeline::lints::overlap::check_overlap;
use crate::pipeline::pass::Action;
use crate::pipeline::report::{Block, Clipping, Report, Table};
use crate::util::json::Object;
use crate::util::text::{clipped, counted, listed};

/// If a grammar has more non-terminals than this, the table omits those that need only k = 1.
const MAX_LISTED: usize = 40;
/// A rule in the table is clipped to this width.
const WIDEST_RULE: usize = 36;
/// The most non-terminals that the verdict names.
const SHOWN_NAMES: usize = 5;

pub(in crate::pipeline) fn build(argument: Option<&str>) -> Result<Action, String> {
    let max_k = number(argument)?.unwrap_or(MAX_K);
    if !(1..=MAX_LOOKAHEAD).contains(&max_k) {
        return Err(format!("takes a number from 1 to {MAX_LOOKAHEAD}"));
    }
    Ok(Arc::new(move |context| {
        check_overlap(context);
        let search = StrongLl::search(
            useful(&context.grammar),
            max_k,
            Extent::EachNonterminal,
            &context.settings.progress,
        )?;
        let mut order = context.grammar.in_source_order();
        order.retain(|id| search.needs[id.index()] != Need::Useless);
        Ok(Box::new(LlkReport { search, order, max_k }))
    }))
}

struct LlkReport {
    search: StrongLl,
    /// The non-terminals that occur in the derivation of some sentence, in source order.
    order: Vec<NonterminalId>,
    max_k: usize,
}

impl LlkReport {
    /// The table's row for `id`: its name, its k, two rules that less lookahead cannot tell apart,
    /// and the lookahead that they share.
    fn row(&self, id: NonterminalId) -> Vec<String> {
        let grammar = &self.search.grammar;
        // A clash is two rules and a lookahead that both can begin with. A final one reaches the
        // end of input, so no greater k resolves it.
        let (k, clash) = match &self.search.needs[id.index()] {
            Need::Exactly(k, clash) => (k.to_string(), clash.as_ref()),
            Need::More(clash) if clash.is_final() => ("none".to_owned(), Some(clash)),
            Need::More(clash) => (format!("over {}", clash.lookahead.len()), Some(clash)),
            Need::LeftRecursive | Need::Useless => {
                return [grammar.shown(id), "none", "it is left-recursive", ""]
                    .map(String::from)
                    .into();
            }
        };
        let mut rules = Vec::new();
        let mut shared = Vec::new();
        if let Some(clash) = clash {
            for rule in clash.rules {
                let rhs = grammar.shown_sequence(grammar.rule(rule).rhs);
                rules.push(clipped(&rhs, WIDEST_RULE).into_owned());
            }
            shared.extend(clash.lookahead.iter().map(|&next| grammar.shown_lookahead(next)));
        }
        vec![grammar.shown(id).to_owned(), k, rules.join(" | "), shared.join(" ")]
    }

    fn verdict(&self) -> String {
        let search = &self.search;
        let names_where = |fits: fn(&Need) -> bool| -> Vec<String> {
            self.order
                .iter()
                .filter(|id| fits(&search.needs[id.index()]))
                .map(|&id| search.grammar.mention(id))
                .collect()
        };
        let recursive = names_where(|need| *need == Need::LeftRecursive);
        let undecidable = names_where(|need| matches!(need, Need::More(clash) if clash.is_final()));
        if search.k() == Some(1) {
            "The grammar is LL(1).".to_owned()
        } else if let Some(k) = search.k() {
            format!("The grammar is strong LL({k}), and no smaller k is enough.")
        } else if !recursive.is_empty() {
            let names = listed(recursive.into_iter(), SHOWN_NAMES);
            format!("The grammar is not LL(k) for any k, because of left recursion in {names}.")
        } else if !undecidable.is_empty() {
            let names = listed(undecidable.into_iter(), SHOWN_NAMES);
            format!(
                "The grammar is not strong LL(k) for any k: rules of {names} have the same \
                 lookahead up to the end of input."
            )
        } else if search.clash_at(self.max_k).is_some() {
            format!("The grammar is not strong LL(k) for any k up to {}.", self.max_k)
        } else {
            format!(
                "The grammar is not strong LL(k) for any k up to {}. The search reached its step \
                 limit there.",
                search.searched_k()
            )
        }
    }
}

impl Report for LlkReport {
    fn blocks(&self) -> Vec<Block<'_>> {
        let is_listed = |&&id: &&NonterminalId| {
            self.order.len() <= MAX_LISTED || self.search.k_of(id) != Some(1)
        };
        let rows: Vec<_> = self.order.iter().filter(is_listed).map(|&id| self.row(id)).collect();
        let unlisted = self.order.len() - rows.len();
        let useless = self.search.needs.len() - self.order.len();
        let mut blocks = Vec::new();
        if !rows.is_empty() {
            let header = &["Non-terminal", "k", "Competing rules", "Both can begin with"];
            blocks.push(Block::Table(Table { header, rows, clipping: Clipping::Never }));
        }
        if unlisted > 0 {
            let others = counted(unlisted, "other non-terminal");
            blocks.push(Block::Note(format!("One terminal of lookahead is enough for {others}.")));
        }
        if useless > 0 {
            let left_out = counted(useless, "useless non-terminal");
            blocks.push(Block::Note(format!("Left out: {left_out}.")));
        }
        blocks.push(Block::Note(self.verdict()));
        blocks
    }

    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_> {
        #[derive(serde::Serialize)]
        struct Fields<N> {
            k: Option<usize>,
            searched_k: usize,
            by_nonterminal: N,
        }
        let search = &self.search;
        let by_nonterminal =
            Object(self.order.iter().map(|&id| (search.grammar.key(id), search.k_of(id))));
        Box::new(Fields { k: search.k(), searched_k: search.searched_k(), by_nonterminal })
    }
}
