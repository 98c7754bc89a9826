//! Refuses to overwrite an input file when that would lose information.
//!
//! `cfgpipe -p ll1 -o g.txt g.txt` would replace the grammar with a report, so it is refused.
//! `cfgpipe -p factor --emit plain -o g.txt g.txt` is allowed, unless the file has something, such
//! as comments, that the new text would lack. Files are compared by identity, so links and a
//! redirected standard input are recognised too.

use std::io::{self, IsTerminal};
use std::path::Path;

use same_file::Handle;

use super::Failure;
use super::args::Args;
use crate::diagnostic::{Code, Diagnostic};
use crate::pipeline::Pass;
use crate::source::Sources;
use crate::util::text::{backticked, listed};
use crate::write::Written;

/// What is to be written.
pub(super) enum Content<'a> {
    /// A report, a diff or a Graphviz drawing, none of which can replace a grammar.
    Report,
    /// The input file, with only the changed rules replaced.
    Source,
    /// A grammar written from scratch, and the diagnostics of the passes that produced it.
    Grammar(&'a Written<'a>, &'a [Diagnostic]),
}

/// Fails if `output` is one of this call's input files and writing `content` to it would lose
/// information. Only the main grammar file may ever be replaced.
pub(super) fn check(
    output: &Path,
    content: Content,
    args: &Args,
    sources: &Sources,
) -> Result<(), Failure> {
    // Only regular files are opened, because opening a named pipe could block for ever.
    let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok())?;
    let Some(target) = handle(output) else { return Ok(()) };
    let is_target = |path: &Path| handle(path).is_some_and(|handle| handle == target);
    let is_stdin = !io::stdin().is_terminal() && Handle::stdin().is_ok_and(|stdin| stdin == target);
    let reads_grammar_from_stdin = sources.paths().all(|(_, is_main)| !is_main);
    let pass_files =
        args.passes.iter().flat_map(|list| &list.0).filter_map(|Pass { file, .. }| file.as_deref());
    let mut others = sources
        .paths()
        .filter(|source| !source.1)
        .map(|source| source.0)
        .chain(args.input_file.iter().map(|path| path.as_path()))
        .chain(pass_files);
    let main =
        sources.paths().find(|&(path, is_main)| is_main && is_target(path)).map(|main| main.0);
    let is_main = main.is_some() || (is_stdin && reads_grammar_from_stdin);
    let reads_stdin = args.input_file.iter().any(|path| path.as_os_str() == "-");

    let lost = match content {
        _ if !is_main && ((is_stdin && reads_stdin) || others.any(is_target)) => {
            "all of its contents".to_owned()
        }
        _ if !is_main => return Ok(()),
        Content::Source => return Ok(()),
        Content::Report => "the grammar itself, as only a report would be left".to_owned(),
        Content::Grammar(written, diagnostics) => {
            let mut lost = written.lost.clone();
            if diagnostics.iter().any(|diagnostic| diagnostic.kind() == Code::Dropped) {
                lost.push("some of its entry rules".to_owned());
            }
            if !written.reads_back(&main.unwrap_or(output).to_string_lossy()) {
                lost.push(
                    "the grammar itself, as a file of that name is read in another notation"
                        .to_owned(),
                );
            }
            if lost.is_empty() {
                return Ok(());
            }
            listed(lost.into_iter(), usize::MAX)
        }
    };
    Err(Failure(format!(
        "{} is an input of this command, and replacing it would lose {lost}; it was \
         left as it is, so name another file, or use `--in-place`",
        backticked(&output.to_string_lossy())
    )))
}
