//! `--in-place`: saves the rewritten grammar over the file that it was read from.

use std::fs;
use std::path::Path;

use super::Failure;
use super::output::to_file;
use crate::source::Source;
use crate::util::text::backticked;

/// Replaces the file at `path`, which was read as `source`, with `bytes`. Does nothing if the bytes
/// are unchanged, and fails if the file has been modified since it was read.
pub(super) fn save(path: &Path, source: &Source, bytes: &[u8]) -> Result<(), Failure> {
    let (name, read) = (backticked(&path.to_string_lossy()), source.encode(source.text()));
    if read.as_deref() == Some(bytes) {
        return Ok(());
    }
    if !path.is_file() || fs::read(path).ok() != read {
        return Err(Failure(format!(
            "{name} has changed since it was read or is not a regular file, so it was left as it is"
        )));
    }
    to_file(path, |out| out.write_all(bytes))
}
