//! The `show` pass: prints the current grammar unchanged, as plain rules such as `S -> a S | b`. It
//! lets the user see how a file was read, or what earlier passes made of it.

use std::sync::Arc;

use crate::grammar::Grammar;
use crate::pipeline::pass::Action;
use crate::pipeline::report::{Block, Report};
use crate::util::json::Object;

pub(in crate::pipeline) fn build(_: Option<&str>) -> Result<Action, String> {
    Ok(Arc::new(|context| Ok(Box::new(ShowReport(context.grammar.clone())))))
}

struct ShowReport(Arc<Grammar>);

impl Report for ShowReport {
    fn blocks(&self) -> Vec<Block<'_>> {
        vec![Block::Grammar { grammar: &self.0, before: None }]
    }

    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_> {
        Box::new(Object(std::iter::once(("grammar", &*self.0))))
    }
}
