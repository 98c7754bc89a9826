//! A document's AST, which is made when it is first asked for.
//!
//! Most runs never look at it, and for a large file it costs more than all the rest of reading. So
//! where lowering can take the rules one at a time they are not kept, and are read again if need be.

use std::sync::{Arc, OnceLock};

use super::findings::Findings;
use super::interpretation::Interpretation;
use super::readers;
use crate::ast::{Declaration, File};
use crate::source::{Source, SourceId};

#[derive(Debug)]
pub(crate) enum LazyAst {
    Kept(File),
    Deferred {
        source: Arc<Source>,
        id: SourceId,
        interpretation: Arc<Interpretation>,
        max_size: usize,
        /// These are few, and are kept.
        declarations: Vec<Declaration>,
        file: OnceLock<File>,
    },
}

impl LazyAst {
    /// Without making the rest.
    pub(crate) fn declarations(&self) -> &[Declaration] {
        match self {
            LazyAst::Kept(file) => file.declarations(),
            LazyAst::Deferred { declarations, .. } => declarations,
        }
    }

    pub(crate) fn get(&self) -> &File {
        match self {
            LazyAst::Kept(file) => file,
            LazyAst::Deferred { source, id, interpretation, max_size, file, .. } => file
                .get_or_init(|| {
                    let reader = readers::of(interpretation.notation.value);
                    readers::run(
                        reader,
                        (source.text(), *id),
                        interpretation,
                        None,
                        &mut Findings::new(*max_size),
                    )
                }),
        }
    }
}
