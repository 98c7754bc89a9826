//! The first steps of guessing, in order: which part of a file is its grammar, which notation that
//! shows at a glance, and which of its marks need another spelling.

use super::course::{has_ending, is_course};
use super::{foreign, notation};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::MAX_LATEX_BYTES;
use crate::source::{SourceId, Span};
use crate::syntax::embedded::listing::Marks;
use crate::syntax::embedded::{Remarks, latex, levels, listing, markdown, marks, report, widths};
use crate::syntax::findings::Findings;
use crate::syntax::grammar_text::{Extraction, GrammarText};
use crate::syntax::input::{Context, Input};
use crate::syntax::interpretation::{Assumption, Decision, Interpretation};
use crate::syntax::notation::{Notation, by_extension};
use crate::syntax::options::ReadOptions;
use crate::syntax::sample::{Sample, TELLING_LINES};

pub(super) struct GrammarLocator<'a> {
    file: &'a str,
    id: SourceId,
    options: &'a ReadOptions,
    extension: &'a str,
    /// Of the view as it stands.
    sample: Option<Sample>,
    pub grammar_text: Decision<GrammarText>,
    /// The arrow of a view that was written as EBNF.
    pub arrow: Option<String>,
    /// False once marks have been quoted that the author wrote bare, which would speak for EBNF.
    pub may_be_ebnf: bool,
}

impl<'a> GrammarLocator<'a> {
    pub(super) fn new(
        file: &'a str,
        id: SourceId,
        options: &'a ReadOptions,
        extension: &'a str,
    ) -> Self {
        GrammarLocator {
            file,
            id,
            options,
            extension,
            sample: None,
            grammar_text: Decision::default(),
            arrow: None,
            may_be_ebnf: true,
        }
    }

    /// The notation, unless it is one of plain, compact and EBNF that takes a closer look.
    pub(super) fn settle(&mut self) -> Result<Option<Notation>, Diagnostic> {
        let ReadOptions { notation: asked, arrow, bar, .. } = self.options;
        let has_own_marks = arrow.is_some() || bar.is_some();
        let by_extension = by_extension(self.extension);
        let mut known = asked.or(by_extension);
        if by_extension.is_none() && *asked != Some(Notation::Course) {
            known = known.or(self.unwrap_document()?);
        }
        known = known.or_else(|| self.with_input(notation::by_header));
        if matches!(known, None | Some(Notation::Plain | Notation::Compact | Notation::Ebnf)) {
            self.set_levels_aside();
            self.narrow(|_, text, remarks| widths::narrowed(text, remarks));
        }
        if known.is_none() && !has_own_marks {
            known = self.by_marks()?;
        } else if known == Some(Notation::Yacc) && asked.is_none() {
            foreign::among_yacc(self.text(), self.id)
                .map_or(Ok(()), |error| Err(self.placed(error)))?;
        }
        match known {
            None | Some(Notation::Plain | Notation::Compact | Notation::Ebnf) => {
                Ok(self.respell(known))
            }
            Some(_) if has_own_marks => {
                self.grammar_text.evidence.add(Assumption::MarksAreFixed, Span::new(self.id, 0..0));
                Ok(known)
            }
            Some(_) => Ok(known),
        }
    }

    /// Gives the notation that the document names.
    fn unwrap_document(&mut self) -> Result<Option<Notation>, Diagnostic> {
        let (extension, mut tagged) = (self.extension, None);
        if self.narrow(report::extract) {
            let is_folded =
                self.judge(|sample, _| sample.arrows().next() == Some(report::FOLDED_ARROW));
            return Ok(Some(if is_folded { Notation::Ebnf } else { Notation::Plain }));
        }
        let is_markdown = self.judge(|sample, _| markdown::is_markdown(extension, sample));
        let has_blocks = is_markdown
            && self.narrow(|_, text, remarks| {
                let (extract, notation) = markdown::from_blocks(text, remarks)?;
                tagged = notation;
                Some(extract)
            });
        let is_latex = self.judge(|sample, _| latex::is_latex(extension, sample));
        if is_latex && self.text().len() > MAX_LATEX_BYTES {
            let limit = MAX_LATEX_BYTES >> 20;
            let message = format!("this is larger than the limit of {limit} MiB for LaTeX");
            return Err(Diagnostic::error(Code::Limit, message));
        }
        let has_formulas =
            is_latex && self.narrow(|_, text, remarks| latex::extract(text, remarks));
        if is_markdown && !has_blocks && !has_formulas {
            self.narrow(|_, text, _| markdown::from_lines(text));
        }
        Ok(tagged)
    }

    fn set_levels_aside(&mut self) {
        if let Some((extract, places)) = self.judge(levels::extract) {
            let grammar_text = &mut self.grammar_text.value;
            grammar_text.levels =
                places.into_iter().map(|it| grammar_text.place(Span::new(self.id, it))).collect();
            self.narrow(|_, _, _| Some(extract));
        }
    }

    fn by_marks(&mut self) -> Result<Option<Notation>, Diagnostic> {
        let (extension, id) = (self.extension, self.id);
        if has_ending(self.text()) {
            return Ok(Some(Notation::Course));
        }
        if let Some(error) = self.judge(|sample, _| foreign::certain(extension, sample, id)) {
            return Err(self.placed(error));
        }
        let marked = self.judge(|sample, _| notation::by_marks(sample));
        // A star before each rule is a bullet, and closes none.
        let is_list = self.judge(|sample, _| {
            sample.lines().next().is_some_and(|(_, line)| line.starts_with("* "))
        });
        Ok(marked.or_else(|| (!is_list && self.with_input(is_course)).then_some(Notation::Course)))
    }

    fn respell(&mut self, known: Option<Notation>) -> Option<Notation> {
        let ReadOptions { notation: asked, arrow, bar, .. } = self.options;
        let is_formal = known == Some(Notation::Ebnf) && asked.is_none();
        if let Some(arrow) = arrow {
            let keeps_arrow = known == Some(Notation::Ebnf) && marks::respelled(arrow) == arrow;
            _ = keeps_arrow || self.narrow(|_, text, _| marks::with_arrow(text, arrow));
        } else if !is_formal {
            self.narrow(|sample, text, _| widths::with_primes_joined(sample, text));
            self.narrow(|sample, text, _| marks::without_labels(sample, text));
            self.narrow(marks::with_dash);
        }
        match bar {
            Some(bar) if bar == "|" => {}
            Some(bar) => _ = self.narrow(|_, text, _| marks::with_bar(text, bar)),
            None if is_formal => {}
            None => return self.list_alternatives(known),
        }
        known
    }

    fn list_alternatives(&mut self, known: Option<Notation>) -> Option<Notation> {
        let may_have_operators = matches!(known, None | Some(Notation::Ebnf));
        let (mut arrow, mut marks) = (None, Marks::AsTyped);
        self.narrow(|sample, text, remarks| {
            let extract;
            (extract, marks) = listing::extract(sample, text, may_have_operators, remarks)?;
            arrow = sample.arrows().next().filter(|_| marks == Marks::Operators).map(str::to_owned);
            Some(extract)
        });
        self.may_be_ebnf = marks != Marks::Terminals;
        self.arrow = arrow;
        if self.arrow.is_some() { Some(Notation::Ebnf) } else { known }
    }

    fn text(&self) -> &str {
        self.grammar_text.value.text(self.file)
    }

    fn placed(&self, mut error: Diagnostic) -> Diagnostic {
        error.move_spans(|span| self.grammar_text.value.place(span));
        error
    }

    fn with_input<T>(&self, judge: impl FnOnce(Input) -> T) -> T {
        // A trial reading's errors are not the file's.
        let interpretation = Interpretation::default();
        judge(Context::new(self.text(), self.id, &interpretation, Findings::default()).input())
    }

    fn judge<T>(&mut self, judge: impl FnOnce(&Sample, &str) -> T) -> T {
        let text = self.grammar_text.value.text(self.file);
        judge(self.sample.get_or_insert_with(|| Sample::of(text, TELLING_LINES)), text)
    }

    /// Takes the extract for the view, if there is one.
    fn narrow(
        &mut self,
        extract: impl FnOnce(&Sample, &str, &mut Remarks) -> Option<Extraction>,
    ) -> bool {
        let mut remarks = Remarks::default();
        let Some(extract) = self.judge(|sample, text| extract(sample, text, &mut remarks)) else {
            return false;
        };
        let Decision { value: grammar_text, evidence } = &mut self.grammar_text;
        for (doubt, range) in remarks.doubts {
            evidence.add(doubt, grammar_text.place(Span::new(self.id, range)));
        }
        grammar_text.narrow(extract, self.id);
        self.sample = None;
        true
    }
}
