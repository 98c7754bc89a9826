//! The `to-ll1` pass: searches for an LL(1) grammar of the same language.
//!
//! ```text
//! Call -> id ( ) | id ( id )      becomes      Call -> id ( Call'
//!                                              Call' -> ) | id )
//! ```
//!
//! `transform::Ll1Search` does the search, which can fail, since not every language has an LL(1)
//! grammar. The pass then shows the best grammar found, explains its conflicts, and fails the run.

use std::sync::Arc;

use super::ll1::TableReport;
use super::unrecurse::NO_LEFT_RECURSION;
use crate::analysis::Ll1Table;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::Grammar;
use crate::language::search::quick_ambiguity_search;
use crate::pipeline::context::Context;
use crate::pipeline::pass::{Action, PassResult};
use crate::pipeline::report::{Block, Report};
use crate::pipeline::transformation::{TransformationReport, with_cycle_warnings};
use crate::pipeline::wording;
use crate::transform::Ll1Search;
use crate::util::text::counted;

pub(in crate::pipeline) fn build(_: Option<&str>) -> Result<Action, String> {
    Ok(with_cycle_warnings(Arc::new(run)))
}

fn run(context: &mut Context) -> PassResult {
    let before = context.grammar.clone();
    let mut is_ambiguous = false;
    // The journal records the steps that `--explain` shows.
    let transformed = context.transform(|grammar, options, journal| {
        let mut search = Ll1Search::new(options, &context.settings.progress, journal);
        let best = search.run(grammar)?;
        is_ambiguous = search.found_ambiguity;
        Ok(best)
    })?;
    // The result becomes the current grammar even if it is not LL(1).
    let transformation = context.adopt(transformed, &NO_LEFT_RECURSION)?;
    let table = Ll1Table::of(&context.grammar)?;
    let conflicts = table.conflict_count();
    let first_conflict = table.conflicts().next();
    let table = TableReport::new(context, table, true);
    let after = context.grammar.clone();
    if let Some((id, lookahead)) = first_conflict {
        let message = format!(
            "`to-ll1` found no LL(1) grammar; its best attempt has {}, {}in {} on {}",
            counted(conflicts, "conflict"),
            if conflicts > 1 { "the first " } else { "" },
            after.mention(id),
            after.mention_lookahead(lookahead)
        );
        let help = "it removed left recursion and redundant parts, factored, and inlined rules \
                    to delay each choice; `--explain` shows the steps. The search is bounded, so an LL(1) grammar may still exist";
        context.report(Diagnostic::error(Code::NotLl1, message).with_help(help));
    } else if after != before {
        note_ambiguity(context, &before, is_ambiguous);
    }
    Ok(Box::new(ToLl1Report { transformation, table, is_ll1: conflicts == 0 }))
}

/// Adds a note if the input was ambiguous, since the result then keeps only one of a sentence's
/// trees, and perhaps not the intended one. `is_proved` says that the search itself found the input
/// ambiguous, in which case the note is given even without an example.
fn note_ambiguity(context: &mut Context, before: &Grammar, is_proved: bool) {
    let example = match quick_ambiguity_search(before) {
        Some(sentence) => format!(": {} has two trees", wording::sentence(before, &sentence)),
        None if is_proved => String::new(),
        None => return,
    };
    let message = format!(
        "the grammar was ambiguous{example}; the result keeps only one tree for each sentence, which may not be the one you intend"
    );
    let help = "to choose how operators group, give each level of precedence its own non-terminal; or, if your notation can express precedence, use that and run `-p precedence,to-ll1`";
    context.report(Diagnostic::note(Code::WasAmbiguous, message).with_help(help));
}

struct ToLl1Report {
    transformation: TransformationReport,
    table: TableReport,
    is_ll1: bool,
}

impl Report for ToLl1Report {
    fn blocks(&self) -> Vec<Block<'_>> {
        let mut blocks = self.transformation.blocks();
        blocks.push(Block::Note(self.table.verdict()));
        blocks
    }

    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_> {
        #[derive(serde::Serialize)]
        struct Fields<T, C> {
            #[serde(flatten)]
            transformation: T,
            is_ll1: bool,
            conflicts: C,
        }
        Box::new(Fields {
            transformation: self.transformation.fields(),
            is_ll1: self.is_ll1,
            conflicts: self.table.conflict_fields(),
        })
    }
}
