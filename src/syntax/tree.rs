//! A document's AST, which is made when it is first asked for.
//!
//! Most runs never look at it, and for a large file it costs more than all the rest of reading. So
//! where lowering can take the rules one at a time they are not kept, and are read again if need be.

use std::sync::{Arc, OnceLock};

use super::findings::Findings;
use super::readers;
use super::reading::Reading;
use crate::ast::{Declaration, File};
use crate::source::{Source, SourceId};

#[derive(Debug)]
pub(crate) enum Tree {
    Kept(File),
    Deferred {
        source: Arc<Source>,
        id: SourceId,
        reading: Arc<Reading>,
        max_size: usize,
        /// These are few, and are kept.
        declarations: Vec<Declaration>,
        file: OnceLock<File>,
    },
}

impl Tree {
    /// Without making the rest.
    pub(crate) fn declarations(&self) -> &[Declaration] {
        match self {
            Tree::Kept(file) => file.declarations(),
            Tree::Deferred { declarations, .. } => declarations,
        }
    }

    pub(crate) fn get(&self) -> &File {
        match self {
            Tree::Kept(file) => file,
            Tree::Deferred { source, id, reading, max_size, file, .. } => file.get_or_init(|| {
                let reader = readers::of(reading.notation.value);
                readers::run(
                    reader,
                    (source.text(), *id),
                    reading,
                    None,
                    &mut Findings::new(*max_size),
                )
            }),
        }
    }
}
