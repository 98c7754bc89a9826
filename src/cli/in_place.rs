//! Saving over the file that was read.

use std::fs;
use std::path::Path;

use super::Failure;
use super::output::to_file;
use crate::source::Source;
use crate::util::text::backticked;

/// A file that needs no change is not touched, and nor is one that someone else has changed.
pub(super) fn save(path: &Path, source: &Source, bytes: &[u8]) -> Result<(), Failure> {
    let (name, read) = (backticked(&path.to_string_lossy()), source.encode(source.text()));
    if read.as_deref() == Some(bytes) {
        return Ok(());
    }
    if !path.is_file() || fs::read(path).ok() != read {
        return Err(Failure(format!(
            "{name} is no longer the file that was read, so it was left as it is"
        )));
    }
    to_file(path, |out| out.write_all(bytes))
}
