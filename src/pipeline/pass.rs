//! One step of a pipeline.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use super::context::Context;
use super::report::Report;
use crate::diagnostic::Diagnostic;

/// A pass's result, or the error that ends the run.
pub(super) type PassResult = Result<Box<dyn Report>, Diagnostic>;

pub(super) type Action = Arc<dyn Fn(&mut Context) -> PassResult + Send + Sync>;

/// One step of a [`Pipeline`](super::Pipeline). Ours are parsed from what `--pass` takes:
/// `"factor"`, `"unrecurse=ordered"`. [`Pass::analysis`] and [`Pass::transformation`] make your own.
#[derive(Clone)]
pub struct Pass {
    pub(super) name: &'static str,
    pub(super) action: Action,
    pub(super) is_built_in: bool,
    /// The file that its argument names.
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
