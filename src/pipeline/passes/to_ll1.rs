use std::sync::Arc;

use super::ll1::TableReport;
use super::unrecurse::NO_LEFT_RECURSION;
use crate::analysis::Ll1Table;
use crate::diagnostic::{Code, Diagnostic};
use crate::pipeline::context::Context;
use crate::pipeline::pass::{Action, PassResult};
use crate::pipeline::report::{Block, Report};
use crate::pipeline::transformation::TransformationReport;
use crate::text::counted;
use crate::transform::to_ll1_explained;

pub(in crate::pipeline) fn build(_: Option<&str>) -> Result<Action, String> {
    Ok(Arc::new(run))
}

fn run(context: &mut Context) -> PassResult {
    let transformed = context.transform(|grammar, options, journal| {
        to_ll1_explained(grammar, options, &context.settings.progress, journal)
    })?;
    let transformation = context.adopt(transformed, &NO_LEFT_RECURSION)?;
    let table = Ll1Table::of(&context.grammar)?;
    let conflicts = table.conflict_count();
    let table = TableReport::new(context, table, true);
    if conflicts > 0 {
        let message = format!(
            "`to-ll1` found no LL(1) grammar; the best that it saw has {}",
            counted(conflicts, "conflict")
        );
        context
            .report(Diagnostic::error(Code::NotLl1, message).with_help(
                "the search is bounded, so this is no proof that the language has none",
            ));
    }
    Ok(Box::new(Search { transformation, table, is_ll1: conflicts == 0 }))
}

struct Search {
    transformation: TransformationReport,
    table: TableReport,
    is_ll1: bool,
}

impl Report for Search {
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
