//! `Pass`, one step of a pipeline: a name, and a function that runs on the current grammar.
//!
//! `table` makes the built-in passes from text such as `"lr=slr"`, and `custom` makes those that
//! users of the library define.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use super::context::Context;
use super::report::Report;
use crate::diagnostic::Diagnostic;

/// A pass's result, or the error that ends the run.
pub(super) type PassResult = Result<Box<dyn Report>, Diagnostic>;

/// The function that runs a pass. It has already captured the pass's argument.
pub(super) type Action = Arc<dyn Fn(&mut Context) -> PassResult + Send + Sync>;

/// One step of a [`Pipeline`](super::Pipeline). A built-in pass is parsed from the text that
/// `--pass` takes, such as `"factor"` or `"unrecurse=ordered"`. [`Pass::analysis`] and
/// [`Pass::transformation`] make a pass of your own.
#[derive(Clone)]
pub struct Pass {
    pub(super) name: &'static str,
    pub(super) action: Action,
    pub(super) is_built_in: bool,
    /// The file that the pass's argument names, as in `equiv=FILE`.
    pub(crate) file: Option<PathBuf>,
}

impl Pass {
    pub(super) fn built_in(name: &'static str, action: Action) -> Self {
        Pass { name, action, is_built_in: true, file: None }
    }

    /// The name, without the argument.
    pub fn name(&self) -> &'static str {
        self.name
    }
}

impl fmt::Debug for Pass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pass").field(&self.name).finish()
    }
}
