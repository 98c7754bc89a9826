//! Cleans up after the LL(1) search, so that only the *helpers* (added non-terminals) that a person
//! would write remain.
//!
//! ```text
//! S   -> a S'           becomes      S  -> a S'
//! S'  -> S''                         S' -> b | c
//! S'' -> b | c
//! ```
//!
//! Equal helpers are merged. A helper is inlined if it has one short alternative, or if it only
//! renames another. The remaining helpers are renamed so that their names have no gaps. No step
//! adds a conflict.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::graph::{Components, Graph};
use crate::grammar::{Grammar, Namer, NonterminalId, Purpose, Symbol};
use crate::limits::LimitError;
use crate::transform::Options;
use crate::transform::draft::{Alternative, Draft, distinct};
use crate::transform::journal::{Changed, Journal};
use crate::transform::shrink::{equal_nonterminals, expand};
use crate::util::text::{backticked, listed};

const MAX_ROUNDS: usize = 8;
/// A helper with one alternative is inlined if that adds at most this many symbols to the grammar.
const MAX_GROWTH: usize = 2;
/// A helper whose one alternative is longer than this is never inlined.
const LONGEST_INLINED: usize = 64;

/// Merges and inlines helpers. If the result would exceed the size limit, returns `grammar`
/// unchanged.
pub(super) fn tidied(
    grammar: &Grammar,
    options: &Options,
    journal: &mut Journal,
) -> Result<Grammar, LimitError> {
    let mut draft = Draft::new(grammar, &options.clone().max_size(usize::MAX));
    for _ in 0..MAX_ROUNDS {
        equal_nonterminals(&mut draft, |purpose| purpose == Purpose::Helper)?;
        if !inline_helpers(&mut draft) {
            break;
        }
        draft.remove_unreachable();
    }
    draft.remove_unreachable();
    if draft.size() > options.max_size {
        return Ok(grammar.clone());
    }
    let tidy = draft.finish();
    journal.record_changes_as(grammar, &tidy, |kind, name| match kind {
        Changed::Removed => {
            format!("Remove {name}, which is inlined or has the same rules as another non-terminal")
        }
        _ => format!("In {name}, inline or merge the new non-terminals that are not needed"),
    });
    Ok(tidy)
}

/// Inlines the helpers that are not worth a name, and returns whether there were any.
fn inline_helpers(draft: &mut Draft) -> bool {
    // Count the uses, and order the non-terminals so that a helper tends to precede its hosts.
    let mut uses = vec![0; draft.nonterminals().len()];
    let mut graph = Graph::default();
    for host in draft.nonterminals() {
        let symbols = draft
            .get(host)
            .iter()
            .flat_map(|alternative| &alternative.symbols)
            .filter_map(|symbol| symbol.nonterminal());
        for id in symbols.clone() {
            uses[id.index()] += 1;
        }
        graph.push(
            symbols
                .filter(|&id| draft.get(id).len() == 1 || uses[id.index()] == 1)
                .map(|id| id.index() as u32),
        );
    }
    let mut has_changed = false;
    for &host in Components::of(&graph).members.values() {
        let host = NonterminalId::new(host as usize);
        let helper_to_inline = |symbol: &Symbol, within: &Alternative| {
            let id = symbol.nonterminal().filter(|&id| {
                id != host && draft.record(id).purpose == Purpose::Helper && id != draft.start()
            })?;
            let count = uses[id.index()];
            let is_wanted = match draft.get(id) {
                [Alternative { symbols, .. }] => {
                    // Compare the inlined copies with the uses and the helper's own rule.
                    symbols.len() <= LONGEST_INLINED
                        && count * symbols.len() <= count + symbols.len() + 1 + MAX_GROWTH
                }
                // Inline several alternatives only where the helper is a whole alternative, and is
                // either used once or is the host's only rule. In the second case the host becomes
                // a copy of the helper, and the next round merges the two.
                _ => within.symbols.len() == 1 && (count == 1 || draft.get(host).len() == 1),
            };
            is_wanted.then_some(id)
        };
        let alternatives = draft.get(host);
        if alternatives.iter().any(|alternative| {
            alternative.symbols.iter().any(|symbol| helper_to_inline(symbol, alternative).is_some())
        }) {
            let expanded = alternatives
                .iter()
                .flat_map(|alternative| {
                    expand(draft, alternative, |symbol| helper_to_inline(symbol, alternative))
                })
                .collect();
            draft.replace(host, distinct(expanded));
            has_changed = true;
        }
    }
    has_changed
}

/// Renames the helpers that are not in `input`, so that those of each non-terminal get the first
/// unused names of its series (`A'`, `A''`, …) in the order in which they appear.
pub(super) fn renumber(
    grammar: &mut Grammar,
    input: &Grammar,
    options: &Options,
    journal: &mut Journal,
) {
    let records = input.nonterminals().map(|id| input.nonterminal_record(id));
    let known: FxHashSet<&str> = records.clone().map(|record| record.name.as_str()).collect();
    // A family is a non-terminal of the author's together with those generated for it.
    let family_roots: FxHashMap<u32, _> =
        records.rev().map(|record| (record.family, record)).collect();
    let mut namer = Namer::new(input, options.style);
    let mut renamed = Vec::new();
    for id in grammar.in_source_order() {
        let record = grammar.nonterminal_record(id);
        if !known.contains(&*record.name) {
            let name = namer.name_for(family_roots[&record.family]);
            if name != record.name && journal.is_open() {
                renamed.push(format!("{} to {}", backticked(&record.name), backticked(&name)));
            }
            grammar.rename(id, name);
        }
    }
    if !renamed.is_empty() {
        journal.remark(|| {
            format!(
                "Rename the new non-terminals so that their names are consecutive: {}",
                listed(renamed.into_iter(), 12)
            )
        });
    }
}
