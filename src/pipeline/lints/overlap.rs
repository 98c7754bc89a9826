//! Warns of a string that begins like another terminal, in a grammar over characters.
//!
//! ```text
//! r = "GET" / 1*ALPHA      after reading `G`, a parser cannot tell which terminal it is in
//! ```
//!
//! A parsing table takes `"GET"` for one terminal that is distinct from all letters, so it shows no
//! conflict. The warning is given only if the two terminals can both begin a sentence, or both
//! follow the same terminal.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Sets;
use crate::cancel;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::{Grammar, Lookahead, TerminalForm, TerminalId};
use crate::parse::words::Lexicon;
use crate::pipeline::context::Context;

/// After this many steps, two terminals are assumed to compete.
const MAX_STEPS: usize = 20_000_000;

/// Reports the first string that overlaps another terminal, unless an earlier pass has done so.
pub(in crate::pipeline) fn check_overlap(context: &mut Context) {
    let grammar = context.grammar.clone();
    if grammar.is_over_characters()
        && context.diagnostics.iter().all(|earlier| earlier.kind() != Code::Overlap)
        && let Some((string, other)) = first_overlap(&grammar)
    {
        let kind = if grammar.terminal_record(other).form == TerminalForm::Set {
            "the class"
        } else {
            "the string"
        };
        let message = format!(
            "the string {} overlaps {kind} {}, so a parser of characters may have conflicts that are not shown",
            grammar.mention(string),
            grammar.mention(other)
        );
        let help = "the result takes each string for one token; to have its characters checked, write them one by one, as in `\"a\" \"b\"`";
        let warning = Diagnostic::warning(Code::Overlap, message)
            .at(grammar.origin(string), "this string")
            .at(grammar.origin(other), "begins with something that this matches");
        context.report(warning.with_help(help));
    }
}

/// A string, and a terminal that matches its beginning and can occur in its place.
fn first_overlap(grammar: &Grammar) -> Option<(TerminalId, TerminalId)> {
    let (lexicon, sets) = (Lexicon::of(grammar), Sets::of(grammar).ok()?);
    let mut known = FxHashMap::default();
    let is_text = |id| {
        let record = grammar.terminal_record(id);
        record.set.is_some() || record.exact_text().is_some()
    };
    for id in grammar.terminals() {
        cancel::check().ok()?;
        let record = grammar.terminal_record(id);
        let spellings = match record.any_case() {
            Some(string) => vec![record.example(), record.value().into(), string.folded.clone()],
            None => Vec::from_iter(record.exact_text().map(Into::into)),
        };
        for text in &spellings {
            for (other, _) in
                lexicon.all_matches(text).filter(|it| it.1 < text.len() && is_text(it.0))
            {
                if known.len() * grammar.size() > MAX_STEPS {
                    return Some((id, other));
                }
                for id in [id, other] {
                    known.entry(id).or_insert_with(|| predecessors(grammar, &sets, id));
                }
                if !known[&id].is_disjoint(&known[&other]) {
                    return Some((id, other));
                }
            }
        }
    }
    None
}

/// The terminals that can come directly before `id`, with `None` for the beginning of a sentence.
fn predecessors(grammar: &Grammar, sets: &Sets, id: TerminalId) -> FxHashSet<Option<TerminalId>> {
    let (next, mut found) = (Lookahead::Terminal(id), FxHashSet::default());
    found.extend(sets.symbol_begins_with(grammar.start().into(), next).then_some(None));
    for rule in grammar.rules() {
        let mut can_follow = sets.follow.set(rule.lhs).contains(next);
        for &symbol in rule.rhs.iter().rev() {
            found.extend(symbol.terminal().filter(|_| can_follow).map(Some));
            can_follow = sets.symbol_begins_with(symbol, next)
                || (can_follow && sets.nullable.contains(symbol));
        }
    }
    found
}
