//! What a reader has to say, and when it must give up.

use crate::diagnostic::{Code, Diagnostic};
use crate::limits::{DEFAULT_MAX_SIZE, LimitError, MAX_SYNTAX_ERRORS};
use crate::source::Span;
use crate::util::text::{counted, thousands};

#[derive(Default)]
pub(super) struct Findings {
    diagnostics: Vec<Diagnostic>,
    /// The topic, the index in `diagnostics` and the number of places, of each remark made once.
    topics: Vec<(&'static str, usize, usize)>,
    errors: usize,
    max_size: usize,
    symbols: usize,
    alternatives: usize,
    has_stopped: bool,
}

impl Findings {
    pub(super) fn new(max_size: usize) -> Self {
        Findings { max_size, ..Findings::default() }
    }

    pub(super) fn push(&mut self, diagnostic: Diagnostic) {
        if self.has_stopped {
            return;
        }
        self.errors += usize::from(diagnostic.is_error());
        self.diagnostics.push(diagnostic);
        if self.errors == MAX_SYNTAX_ERRORS {
            let message =
                format!("reading stopped at the limit of {} errors", thousands(MAX_SYNTAX_ERRORS));
            self.stop(Diagnostic::error(Code::Limit, message));
        }
    }

    /// Says something at the first place where it holds, and counts the others.
    pub(super) fn once(&mut self, topic: &'static str, diagnostic: impl FnOnce() -> Diagnostic) {
        match self.topics.iter_mut().find(|entry| entry.0 == topic) {
            Some(entry) => entry.2 += 1,
            None => {
                self.topics.push((topic, self.diagnostics.len(), 1));
                self.diagnostics.push(diagnostic());
            }
        }
    }

    /// Records the last error of this reading.
    pub(super) fn stop(&mut self, diagnostic: Diagnostic) {
        if !std::mem::replace(&mut self.has_stopped, true) {
            self.errors += 1;
            self.diagnostics.push(diagnostic);
        }
    }

    pub(super) fn has_stopped(&self) -> bool {
        self.has_stopped
    }

    pub(super) fn error_count(&self) -> usize {
        self.errors
    }

    pub(super) fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Errors that another notation might explain.
    pub(super) fn has_syntax_errors(&self) -> bool {
        let is_unrelated_to_syntax = |code| {
            matches!(
                code,
                Code::Binary
                    | Code::Encoding
                    | Code::Limit
                    | Code::Unsupported
                    | Code::LexerGrammar
            )
        };
        self.has_errors()
            && self.diagnostics.iter().any(|diagnostic| {
                diagnostic.is_error() && !is_unrelated_to_syntax(diagnostic.kind())
            })
    }

    pub(super) fn move_spans(&mut self, to: impl Fn(Span) -> Span) {
        self.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.move_spans(&to));
    }

    /// For a text that is gone over again.
    pub(super) fn restart_counting(&mut self) {
        (self.symbols, self.alternatives) = (0, 0);
    }

    pub(super) fn count_symbol(&mut self, at: Span) {
        self.symbols += 1;
        self.check_size(self.symbols, at);
    }

    /// A word may turn out to be a symbol for each of its bytes.
    pub(super) fn check_word(&mut self, at: Span) {
        self.check_size(at.range().len(), at);
    }

    pub(super) fn count_alternative(&mut self, at: Span) {
        self.alternatives += 1;
        self.check_size(self.alternatives, at);
    }

    /// Stops a huge file before its memory is spent. Repeated rules are counted here, so a lower
    /// limit waits for the exact size.
    #[inline]
    fn check_size(&mut self, count: usize, at: Span) {
        if count > DEFAULT_MAX_SIZE && count > self.max_size {
            self.stop_for_size(at);
        }
    }

    #[cold]
    fn stop_for_size(&mut self, at: Span) {
        self.stop(
            Diagnostic::from(LimitError::GrammarSize { limit: self.max_size })
                .at(at, "passed here"),
        );
    }

    /// The diagnostics, in the order of their places.
    pub(super) fn finish(mut self) -> Vec<Diagnostic> {
        for &(_, index, places) in self.topics.iter().filter(|entry| entry.2 > 1) {
            self.diagnostics[index]
                .extend_message(&format!(" (and in {})", counted(places - 1, "more place")));
        }
        self.diagnostics.sort_by_key(|diagnostic| {
            let place = diagnostic
                .labels()
                .first()
                .map(|label| (label.span().source(), label.span().start()));
            (diagnostic.kind() == Code::Limit, place)
        });
        self.diagnostics
    }
}
