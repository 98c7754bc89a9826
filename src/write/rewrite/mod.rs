//! Writes a transformed grammar back into the author's own file (`--emit source`, `--diff` and
//! `--in-place`). Only the rules that changed are replaced. Everything else, including comments,
//! actions and spacing, stays byte for byte. For example, after removing left recursion:
//!
//! ```text
//! before:  list : list ',' ID | ID ; // a list
//! after:   list : ID (',' ID)* ; // a list
//! ```
//!
//! The steps are:
//!
//! 1. `plan` compares the old grammar with the new one, to find the rules that must change.
//! 2. `revision` turns the plan into text edits. `rules` writes each rule, `alternatives` each
//!    right side and `spelling` each symbol, imitating the file as `layout` and `style` see it.
//! 3. `edits` applies the edits.
//! 4. The new text is read back and compared with the new grammar. If they differ, steps 2 and 3
//!    are repeated in a more cautious style. If no style works, nothing is written.
//!
//! Two terms are used throughout. The *origin* of a rule or symbol is the span of source text that
//! it was derived from. A *layer* is a non-terminal that stands for one level of precedence.

mod alternatives;
mod declarations;
mod edits;
mod labels;
mod layout;
mod leftovers;
mod plan;
mod revision;
mod rules;
mod spelling;
mod style;

use std::borrow::Cow;

use edits::ChangedLines;
use plan::Plan;
use revision::{Revision, revise};
use style::Caution;

use super::emit::without_ruleless_nonterminals;
use crate::diagnostic::{Code, Diagnostic, LocatedDiagnostic};
use crate::grammar::{Grammar, Purpose, Symbol, with_disjoint_sets};
use crate::language::compare::{Effort, compare};
use crate::language::regular::{counterparts_by_name, have_same_rules};
use crate::source::Source;
use crate::syntax::Document;
use crate::util::progress::Progress;
use crate::util::text::backticked;

/// A document's file, edited so that it describes a transformed grammar.
#[derive(Clone, Debug)]
pub struct Rewritten<'d> {
    source: &'d Source,
    text: String,
    bytes: Vec<u8>,
    /// The lines that were edited. The diff compares only these.
    changes: Vec<ChangedLines>,
    notes: Vec<Diagnostic>,
}

impl Rewritten<'_> {
    /// The new text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The new file, with the same encoding and byte-order mark as the old one.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Warnings about the rewrite, such as labels that were renamed and actions that could only be
    /// kept in a comment.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    /// A unified diff from the old file to the new, which is empty if they are the same. For a file
    /// in UTF-16 or UTF-32 the diff is in UTF-8, so it can be read but not applied with `patch`.
    pub fn diff(&self) -> Vec<u8> {
        let (source, old) = (self.source, self.source.text());
        match source.encode(old).filter(|_| source.has_single_byte_newlines()) {
            Some(bytes) => edits::unified_diff(source.name(), [&bytes, &self.bytes], &self.changes),
            None => edits::unified_diff(
                source.name(),
                [old.as_bytes(), self.text.as_bytes()],
                &self.changes,
            ),
        }
    }
}

impl Document {
    /// Edits this document's text to describe `grammar`, which must be derived from the document's
    /// own grammar. Only the rules that changed are replaced, in the file's style. If none changed,
    /// the bytes are those of the file. The new text is checked by reading it back and comparing it
    /// with `grammar`. Nothing is written to disk.
    ///
    /// ```
    /// use cfgpipe::transform::{Method, Options, unrecurse};
    /// use cfgpipe::{ReadOptions, Source};
    ///
    /// let text = "grammar L;\nlist : list ',' ID | ID ; // a list\nID : [a-z]+ ;\n";
    /// let document = cfgpipe::read(Source::new("L.g4", text), &ReadOptions::default())?;
    /// let grammar = unrecurse(document.grammar(), Method::Auto, &Options::default())?;
    /// let expected = text.replace("list ',' ID | ID", "ID (',' ID)*");
    /// assert_eq!(document.rewrite(&grammar)?.text(), expected);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a rule of an imported file would have to change, or the file's notation or encoding
    /// cannot express the grammar.
    pub fn rewrite(&self, grammar: &Grammar) -> Result<Rewritten<'_>, LocatedDiagnostic> {
        self.rewritten(grammar).map_err(|error| error.locate(self.sources()))
    }

    /// Like `rewrite`, but the error is not yet tied to its source file.
    pub(crate) fn rewritten(&self, grammar: &Grammar) -> Result<Rewritten<'_>, Diagnostic> {
        let (source, mut notes) = (self.source(), Vec::new());
        let (mut text, mut changes) = (None, Vec::new());
        // In ANTLR form even equal rules may need new text; see `hides_left_recursion`.
        if grammar.history.is_antlr_form || grammar != self.grammar() {
            let grammar = without_ruleless_nonterminals(grammar, None, &mut notes)?;
            let plan = Plan::of(self, &grammar);
            check_imports(&plan)?;
            if !plan.touched().is_empty()
                || plan.predecessor(grammar.start()) != Some(plan.old.start())
            {
                let attempt = |caution| {
                    let mut revision = revise(&plan, caution);
                    let (text, changes) =
                        edits::apply(source.text(), std::mem::take(&mut revision.edits));
                    reads_back(&plan, &text, &revision).then_some((text, changes, revision.notes))
                };
                let found =
                    [Caution::None, Caution::Plain, Caution::Quoted].into_iter().find_map(attempt);
                let found = found.ok_or_else(|| {
                    refusal("the rewritten text would not read back as the same rules")
                })?;
                (text, changes) = (Some(found.0), found.1);
                notes.extend(found.2);
            }
        }
        let text = text.unwrap_or_else(|| source.text().to_owned());
        let bytes = source.encode(&text).ok_or_else(|| {
            refusal("the file's encoding cannot represent a character in the new rules")
        })?;
        if let Some(encoding) = source.encoding_lost_in(&text, &bytes) {
            let message =
                format!("the new file is still in {encoding}, but will not be detected as such");
            let help = format!("read it with `--encoding {encoding}`, or save it as UTF-8");
            notes.push(Diagnostic::warning(Code::Encoding, message).with_help(help));
        }
        Ok(Rewritten { source, text, bytes, changes, notes })
    }
}

/// The error for a rewrite that had to be abandoned.
fn refusal(why: &str) -> Diagnostic {
    Diagnostic::error(Code::NotRewritten, format!("nothing was written, because {why}"))
        .with_help("`--emit NOTATION` writes the rules to a fresh file")
}

/// Fails if a rule that must change is in an imported file, since only the main file is edited.
fn check_imports(plan: &Plan) -> Result<(), Diagnostic> {
    let (main, sources) = (plan.document.ast().span.source(), plan.document.sources());
    let mut touched = plan.touched().into_iter().map(|id| plan.definitions(id)[0]);
    let Some(rule) = touched.find(|rule| rule.span.source() != main) else { return Ok(()) };
    let file = sources.of(rule.span).map_or("", Source::name);
    let message = format!(
        "{} would have to change, but it is in the imported file {}",
        backticked(rule.name.as_str()),
        backticked(file)
    );
    Err(Diagnostic::error(Code::NotRewritten, message)
        .at(rule.name.span, "")
        .with_help("rewrite that file first, or copy the rule into this one"))
}

/// Whether reading `text` gives the grammar that the revision was meant to write.
fn reads_back(plan: &Plan, text: &str, Revision { grammar, names, start, .. }: &Revision) -> bool {
    let Ok(copy) =
        plan.document.read_revised(text.to_owned(), start.as_deref(), 4 * grammar.size())
    else {
        return false;
    };
    let copy = copy.grammar();
    let twins = counterparts_by_name([grammar, copy], |id| match names.get(&id) {
        Some(name) => Some(name),
        None => (grammar.purpose(id) == Purpose::Own).then(|| grammar.name(id)),
    });
    let is_written = |id: &_| {
        names.contains_key(id)
            || plan.predecessor(*id).is_some_and(|old| !plan.definitions(old).is_empty())
    };

    let has_all =
        grammar.nonterminals().filter(is_written).all(|id| twins.contains_key(&Symbol::from(id)));
    let has_start = twins.get(&grammar.start().into()) == Some(&copy.start().into());
    has_all
        && has_start
        && (have_same_rules([grammar, copy], &twins)
            || (has_unstable_names(plan) && seem_equivalent([grammar, copy])))
}

/// Whether the grammar has symbols that may get other names when the new text is read, so that
/// rules cannot be compared by name. The parts of overlapping character sets and the instances of
/// rules with parameters are such symbols: their names depend on the rest of the file.
fn has_unstable_names(plan @ Plan { old, .. }: &Plan) -> bool {
    old.terminals().any(|id| old.terminal_record(id).set.is_some())
        || old
            .nonterminals()
            .any(|id| old.purpose(id) == Purpose::Own && plan.definitions(id).is_empty())
}

/// Whether a bounded search finds no sentence that only one of the grammars derives. This is no
/// proof.
fn seem_equivalent(grammars: [&Grammar; 2]) -> bool {
    let Ok([ours, theirs]): Result<[Cow<Grammar>; 2], _> = with_disjoint_sets(grammars, usize::MAX)
    else {
        return false;
    };
    compare([&ours, &theirs], Effort::Check, &Progress::default())
        .is_ok_and(|it| it.difference.is_none() && !it.is_empty())
}
