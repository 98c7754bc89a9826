//! `--in-place`: saves the rewritten grammar over the file that it was read from.

use std::fs;
use std::path::Path;

use super::Failure;
use super::output::to_file;
use crate::source::Source;
use crate::util::text::backticked;

/// Replaces the file at `path`, which was read as `source`, with `new_bytes`. Does nothing if the
/// bytes are unchanged, and fails if the file has been modified since it was read.
pub(super) fn save(path: &Path, source: &Source, new_bytes: &[u8]) -> Result<(), Failure> {
    // A source keeps only its decoded text. Encoding that again gives the bytes that were read, or
    // `None` if the encoding cannot represent the text.
    let original_bytes = source.encode(source.text());
    if original_bytes.as_deref() == Some(new_bytes) {
        return Ok(());
    }
    // Only a regular file is read again, because reading a named pipe could block for ever.
    let is_as_it_was_read = path.is_file() && fs::read(path).ok() == original_bytes;
    if !is_as_it_was_read {
        let name = backticked(&path.to_string_lossy());
        return Err(Failure(format!(
            "{name} has changed since it was read or is not a regular file, so it was left as it is"
        )));
    }
    to_file(path, |out| out.write_all(new_bytes))
}
