//! Writes a grammar as a new file in a chosen notation (`--emit NOTATION`), such that reading the
//! file gives the same grammar again.
//!
//! ```text
//! E -> E + T | T    as BNF    <E> ::= <E> "+" <T> | <T>
//! T -> id                     <T> ::= "id"
//! ```
//!
//! `Written::of` first adapts the grammar to the notation, for example by dropping non-terminals
//! that have no rules, and then calls the notation's writer, which has a module of its own. Symbols
//! that the notation cannot spell are renamed (`names`). Whatever is renamed or lost is reported in
//! notes. To edit the author's own file instead, see `write::rewrite`.

mod antlr;
mod check;
mod course;
mod dot;
mod ebnf;
mod job;
mod left_out;
mod names;
mod plain;
mod yacc;
mod yacc_to_antlr;

use std::borrow::Cow;

use job::Job;
pub(crate) use job::Request;

use super::fold::{FoldScope, Folded};
use super::layers;
use crate::analysis::productive;
use crate::diagnostic::{Code, Diagnostic, Lint};
use crate::grammar::{
    Grammar, Precedence, Purpose, Rule, Symbol, TerminalForm, TerminalId, TerminalRecord,
    TerminalSet,
};
use crate::language::regular::{counterparts_by_name, have_same_rules};
use crate::source::Source;
use crate::syntax::{Document, Notation, ReadOptions, read};
use crate::transform::without_ruleless;
use crate::util::text::{backticked, counted, listed};

/// A notation that cfgpipe writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// The course notation: `A -> a B | *`, where `*` ends a rule and `#` ends the grammar.
    Course,
    /// `A -> a B | ε`.
    Plain,
    /// `<A> ::= "a" <B> | ""`.
    Bnf,
    /// The W3C's EBNF.
    Ebnf,
    /// A file for Bison.
    Yacc,
    /// A combined grammar for ANTLR 4, named `Grammar`. ANTLR requires the file to be `Grammar.g4`.
    Antlr,
    /// A Graphviz graph of which non-terminal uses which. It cannot be read back as a grammar.
    Dot,
}

/// A grammar as text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Emitted {
    /// The file's content.
    pub text: String,
    /// Notes and warnings about what had to be renamed or left out.
    pub notes: Vec<Diagnostic>,
}

/// The language is empty, which the notation or its tool cannot express.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, miette::Diagnostic)]
#[diagnostic(code("empty-language"))]
#[error(
    "the start symbol {} derives nothing, so the language is empty and there is no grammar to write",
    backticked(start)
)]
/// The grammar cannot be written because its language is empty, which the notation or its tool
/// cannot express.
pub struct EmitError {
    start: String,
}

impl EmitError {
    fn of(grammar: &Grammar) -> Self {
        EmitError { start: grammar.name(grammar.start()).to_owned() }
    }
}

impl From<EmitError> for Diagnostic {
    fn from(error: EmitError) -> Self {
        Diagnostic::error(Code::EmptyLanguage, error.to_string())
            .with_help("`-p lint` shows which non-terminals derive nothing")
    }
}

/// Writes a grammar so that [`read`](crate::read) gives it back, with no options needed.
///
/// Names that the notation cannot spell are replaced. A non-terminal without rules would be read
/// back as a terminal, so it is dropped, together with the rules that use it. [`Emitted::notes`]
/// reports both kinds of change. A string that ignores letter case becomes a character class for
/// each letter in EBNF, and a lexer rule in ANTLR.
///
/// # Errors
/// If dropping rules leaves the start symbol with none. For Yacc, also if the language is empty for
/// any other reason, since Bison rejects such a grammar.
pub fn emit(grammar: &Grammar, target: Target) -> Result<Emitted, EmitError> {
    Written::of(grammar, Request::from(target), &Precedence::default(), None)
        .map(|written| written.emitted)
}

impl Document {
    /// Like [`emit`], for this document's grammar or one derived from it.
    ///
    /// The file's precedence declarations are kept if the target can express them and they still
    /// apply to the rules. The notes report what else the file had that is not written, such as
    /// lexer rules, actions and declarations. When a Yacc or Menhir file is written for ANTLR, the
    /// result also gets an entry rule that ends in `EOF`, and lexer rules for tokens whose aliases
    /// give their text.
    ///
    /// # Errors
    /// The same as for [`emit`].
    pub fn emit(&self, grammar: &Grammar, target: Target) -> Result<Emitted, EmitError> {
        self.write(grammar, target.into()).map(|written| written.emitted)
    }

    /// Like `Document::emit`, with more options, and with a result that can be checked.
    pub(crate) fn write<'g>(
        &self,
        grammar: &'g Grammar,
        request: Request,
    ) -> Result<Written<'g>, EmitError> {
        let target = request.target;
        let mut notes = Vec::new();
        if target == Target::Antlr
            && let Some(unlayered) = layers::for_antlr(self, grammar, &mut notes)
        {
            let written = self.write_with(&unlayered, request, true)?;
            let Written { mut emitted, lost, grammar, renamed, unfolded } = written;
            // The writer has its own warning for any left recursion that remains.
            notes.retain(|note| note.kind() != Code::Lint(Lint::LeftRecursion));
            emitted.notes.extend(notes);
            let grammar = Cow::Owned(grammar.into_owned());
            return Ok(Written { emitted, lost, grammar, renamed, unfolded });
        }
        self.write_with(grammar, request, self.precedence.applies_to(grammar, &self.grammar))
    }

    /// Writes `grammar` as it is. `holds` says whether the file's precedence applies to its rules.
    fn write_with<'g>(
        &self,
        grammar: &'g Grammar,
        request: Request,
        holds: bool,
    ) -> Result<Written<'g>, EmitError> {
        let target = request.target;
        let none = Precedence::default();
        // ANTLR's precedence (the order of alternatives) and Yacc's (declarations) do not translate
        // into each other.
        let is_kept = holds
            && match (self.notation, target) {
                (Notation::Antlr, _) => target == Target::Antlr,
                (Notation::Yacc | Notation::Menhir, _) => target == Target::Yacc,
                _ => matches!(target, Target::Yacc | Target::Plain | Target::Bnf | Target::Ebnf),
            };
        let is_yacc_to_antlr =
            target == Target::Antlr && matches!(self.notation, Notation::Yacc | Notation::Menhir);
        let precedence = if is_kept { &self.precedence } else { &none };
        let mut written =
            Written::of(grammar, request, precedence, is_yacc_to_antlr.then_some(self))?;
        if target == Target::Dot {
            return Ok(written);
        }
        // Nothing is lost if `-p precedence` has already built the precedence into the rules.
        if let Some(origin) =
            self.precedence.origin.filter(|_| !is_kept && !grammar.history.is_layered)
        {
            written.lost.push("its precedence".to_owned());
            // If the precedence no longer applies, the pass that broke it has already warned.
            written
                .emitted
                .notes
                .extend(holds.then(|| Diagnostic::lost_precedence("this notation", origin)));
        }
        let losses = left_out::left_out(self.ast(), &self.sources, &written.grammar);
        if let Some(first) = losses.iter().find(|loss| !loss.is_comments()) {
            let all = listed(losses.iter().map(|loss| loss.in_words()), usize::MAX);
            let warning = Diagnostic::warning(
                Code::Omitted,
                format!("only the rules were written, which leaves out {all}"),
            );
            written.emitted.notes.push(warning.at(first.first, "this is left out"));
        }
        written.lost.extend(losses.iter().map(|loss| loss.in_words()));
        Ok(written)
    }
}

/// An emitted grammar, with the information needed to check that it reads back correctly.
pub(crate) struct Written<'g> {
    pub emitted: Emitted,
    /// What the source file had and the text lacks, as phrases such as "its precedence". The
    /// command lists them when it refuses to overwrite its input.
    pub lost: Vec<String>,
    /// The grammar that was written, after it was adapted to the notation.
    grammar: Cow<'g, Grammar>,
    /// The symbols that were renamed, each with its new spelling.
    renamed: Vec<(Symbol, String)>,
    /// If the text uses operators such as `*`: the same grammar written without them.
    unfolded: Option<String>,
}

impl<'g> Written<'g> {
    /// Adapts `grammar` to the target and writes it. `yacc_source` is the source document if a Yacc
    /// or Menhir file is being written for ANTLR.
    fn of(
        grammar: &'g Grammar,
        Request { target, file_stem, folds }: Request,
        precedence: &Precedence,
        yacc_source: Option<&Document>,
    ) -> Result<Self, EmitError> {
        let mut notes = Vec::new();
        let mut grammar = pruned(grammar, target, &mut notes)?;
        let mut lost = Vec::from_iter((!notes.is_empty()).then(|| "some of its rules".to_owned()));
        let has_set = |set: &TerminalRecord| match set.set.as_deref() {
            // What a token matches is up to its lexer rule, which is not written.
            _ if set.form == TerminalForm::Token => target != Target::Dot,
            Some(TerminalSet::TokensExcept(_)) => target == Target::Antlr,
            _ => target == Target::Ebnf,
        };
        if let Some(whole) = grammar.with_whole_sets(has_set) {
            grammar = Cow::Owned(whole);
        }
        // EBNF has no string that ignores case, but it has a class such as `[Aa]` for each letter.
        if target == Target::Ebnf
            && let Some(letters) =
                grammar.with_strings_spelled_out(TerminalRecord::is_any_case_literal)
        {
            grammar = Cow::Owned(letters);
        }
        if let Some(extended) = yacc_source.and_then(|_| yacc_to_antlr::with_entry_rules(&grammar))
        {
            grammar = Cow::Owned(extended);
        }
        // The result of `unrecurse=indirect` is always written with operators. A rule for a loop
        // would add a parse-tree node for each iteration, which would change the author's grouping.
        let has_loops = target == Target::Antlr
            && grammar.history.is_antlr_form
            && grammar
                .nonterminals()
                .any(|id| matches!(grammar.purpose(id), Purpose::Helper | Purpose::Layer));
        let folded = match target {
            Target::Ebnf | Target::Antlr if folds => {
                Some(Folded::of(&grammar, FoldScope::Everything))
            }
            _ => has_loops.then(|| Folded::of(&grammar, FoldScope::NewHelpers)),
        };
        if let Some(folded) = &folded {
            grammar = Cow::Owned(folded.grammar.clone());
        }
        let lexemes = yacc_source.map(yacc_to_antlr::token_texts);
        let write = |folded| {
            let (notes, renamed) = Default::default();
            let mut job = Job {
                grammar: &grammar,
                folded,
                precedence,
                lexemes: lexemes.as_ref(),
                file_stem,
                notes,
                renamed,
            };
            let text = write_as(target, &mut job);
            (text, job.notes, job.renamed)
        };
        let (text, remarks, renamed) = write(folded.as_ref());
        let unfolded = folded.is_some().then(|| write(None).0);
        notes.extend(remarks);
        let is_shown = |symbol: Symbol| {
            symbol.nonterminal().zip(folded.as_ref()).is_none_or(|(id, it)| !it.is_inlined(id))
        };
        let shown: Vec<_> = renamed.iter().filter(|it| is_shown(it.0)).collect();
        if !shown.is_empty() {
            let pairs = shown.iter().map(|(symbol, new)| {
                format!("{} to {}", grammar.mention(*symbol), backticked(new))
            });
            let message =
                format!("renamed symbols that this notation cannot spell: {}", listed(pairs, 12));
            notes.insert(0, Diagnostic::note(Code::Renamed, message));
        }
        if renamed.iter().any(|(symbol, _)| symbol.terminal().is_some()) {
            lost.push("the spelling of its terminals".to_owned());
        }
        if let Some(warning) = unsupported_sets_warning(&grammar, target) {
            lost.push("its sets".to_owned());
            notes.push(warning);
        }
        if let Some(warning) = lost_case_warning(&grammar, target) {
            lost.push("its strings in any letter case".to_owned());
            notes.push(warning);
        }
        Ok(Written { emitted: Emitted { text, notes }, lost, grammar, renamed, unfolded })
    }

    /// Whether the text, in a file of this name, reads back as the grammar. A text with operators
    /// is checked in two steps: its unfolded form against the grammar, and then the two forms
    /// against each other.
    pub(crate) fn reads_back(&self, file_name: &str) -> bool {
        let options = ReadOptions::default().max_size(usize::MAX).keeping_sets_whole();
        let read = |text: &str| read(Source::new(file_name, text), &options).ok();
        let Some(plain) = read(self.unfolded.as_ref().unwrap_or(&self.emitted.text)) else {
            return false;
        };
        let has_same_rules = |folded: Document| {
            let grammars = [plain.grammar(), folded.grammar()];
            let twins = counterparts_by_name(grammars, |id| Some(plain.grammar().name(id)));
            twins.contains_key(&grammars[0].start().into()) && have_same_rules(grammars, &twins)
        };
        check::is_same_grammar(&self.grammar, &self.renamed, plain.grammar())
            && (self.unfolded.is_none() || read(&self.emitted.text).is_some_and(has_same_rules))
    }
}

fn write_as(target: Target, job: &mut Job) -> String {
    let mut out = Vec::new();
    let result = match target {
        Target::Course => course::write(job, &mut out),
        Target::Plain => plain::write_plain(job, &mut out),
        Target::Bnf => plain::write_bnf(job, &mut out),
        Target::Ebnf => ebnf::write(job, &mut out),
        Target::Yacc => yacc::write(job, &mut out),
        Target::Antlr => antlr::write(job, &mut out),
        Target::Dot => dot::write(job.grammar, &mut out),
    };
    result.expect("writing to memory cannot fail");
    String::from_utf8(out).expect("only text was written")
}

/// A warning if the grammar has sets such as `[0-9]`, or terminals described in prose, that the
/// notation cannot express.
fn unsupported_sets_warning(grammar: &Grammar, target: Target) -> Option<Diagnostic> {
    let is_flattened = |record: &TerminalRecord| match (record.form, target) {
        (_, Target::Dot) | (TerminalForm::Set, Target::Antlr) => false,
        (TerminalForm::Set, Target::Ebnf) => record.characters().is_none(),
        (form, _) => matches!(form, TerminalForm::Set | TerminalForm::Prose),
    };
    let sets: Vec<_> =
        grammar.terminals().filter(|&id| is_flattened(grammar.terminal_record(id))).collect();
    let names = listed(sets.iter().map(|&id| grammar.mention(id)), 8);
    let message = format!(
        "this notation cannot say what {names} may match, so each is written as one terminal"
    );
    Some(Diagnostic::warning(Code::Omitted, message).at(grammar.origin(*sets.first()?), ""))
}

/// A warning if the grammar has strings that match in any letter case, and the notation has no way
/// to say so.
fn lost_case_warning(grammar: &Grammar, target: Target) -> Option<Diagnostic> {
    if matches!(target, Target::Ebnf | Target::Antlr | Target::Dot) {
        return None;
    }
    let strings =
        grammar.terminals().filter(|&id| grammar.terminal_record(id).is_any_case_literal());
    let strings = Vec::from_iter(strings);
    let origin = grammar.origin(*strings.first()?);
    let names = listed(strings.iter().map(|&id| grammar.mention(id)), 8);
    let message = format!(
        "this notation has no strings that ignore letter case, so only one spelling is written for {names}"
    );
    let warning =
        Diagnostic::warning(Code::LostCase, message).at(origin, "this matches in any case");
    Some(warning.with_help("`--emit ebnf` and `--emit antlr` keep all spellings"))
}

/// The grammar without the rules and non-terminals that the target cannot express.
fn pruned<'g>(
    grammar: &'g Grammar,
    target: Target,
    notes: &mut Vec<Diagnostic>,
) -> Result<Cow<'g, Grammar>, EmitError> {
    if target == Target::Yacc && !productive(grammar)[grammar.start().index()] {
        return Err(EmitError::of(grammar));
    }
    let is_error = |&id: &_| {
        target == Target::Antlr && grammar.terminal_record(id).form == TerminalForm::Error
    };
    if target == Target::Dot {
        return Ok(Cow::Borrowed(grammar));
    }
    without_ruleless_nonterminals(grammar, grammar.terminals().find(is_error), notes)
}

/// Removes the non-terminals that have no rules, and the rules that use them. If `error` is given
/// (Yacc's `error` token), the rules that contain it are removed too. Adds a note for each kind.
pub(super) fn without_ruleless_nonterminals<'g>(
    grammar: &'g Grammar,
    error: Option<TerminalId>,
    notes: &mut Vec<Diagnostic>,
) -> Result<Cow<'g, Grammar>, EmitError> {
    if error.is_none() && grammar.nonterminals().all(|id| grammar.has_rules(id)) {
        return Ok(Cow::Borrowed(grammar));
    }
    let recovers = |rule: Rule| error.is_some_and(|error| rule.rhs.contains(&error.into()));
    let (rest, dropped) =
        without_ruleless(grammar, |rule| !recovers(rule)).ok_or_else(|| EmitError::of(grammar))?;
    if let Some(error) = error {
        let rules = counted(grammar.rules().filter(|&rule| recovers(rule)).count(), "rule");
        let message =
            format!("left out {rules} with `error`: ANTLR recovers from errors by itself");
        notes.push(Diagnostic::note(Code::Dropped, message).at(grammar.origin(error), ""));
    }
    if let Some(&first) = dropped.first() {
        let names = listed(dropped.iter().map(|&id| grammar.mention(id)), 8);
        let message = format!(
            "left out {names}, and the rules that use them, because a non-terminal without rules would be read back as a terminal"
        );
        notes.push(
            Diagnostic::note(Code::Dropped, message).at(grammar.origin(first), "derives nothing"),
        );
    }
    Ok(Cow::Owned(rest))
}
