//! The first steps of guessing, in order: which part of a file is its grammar, which notation that
//! shows at a glance, and which of its marks need another spelling.

use super::course::{has_course_ending, is_course};
use super::{foreign, notation};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::MAX_LATEX_BYTES;
use crate::source::{SourceId, Span};
use crate::syntax::embedded::listing::Punctuation;
use crate::syntax::embedded::{
    Remarks, full_width, latex, listing, markdown, precedence, report, separators,
};
use crate::syntax::findings::Findings;
use crate::syntax::grammar_text::{Extraction, GrammarText};
use crate::syntax::input::{Context, Input};
use crate::syntax::interpretation::{Assumption, Decision, Interpretation};
use crate::syntax::notation::{Notation, by_extension};
use crate::syntax::options::ReadOptions;
use crate::syntax::sample::{SAMPLE_LINES, Sample};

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
    pub(super) fn locate(&mut self) -> Result<Option<Notation>, Diagnostic> {
        let ReadOptions { notation: asked, arrow, bar, .. } = self.options;
        let has_custom_separators = arrow.is_some() || bar.is_some();
        let by_extension = by_extension(self.extension);
        let mut known = asked.or(by_extension);
        if by_extension.is_none() && *asked != Some(Notation::Course) {
            known = known.or(self.unwrap_document()?);
        }
        known = known.or_else(|| self.with_input(notation::by_header));
        if matches!(known, None | Some(Notation::Plain | Notation::Compact | Notation::Ebnf)) {
            self.set_precedence_aside();
            self.apply(|_, text, remarks| full_width::normalise(text, remarks));
        }
        if known.is_none() && !has_custom_separators {
            known = self.by_content()?;
        } else if known == Some(Notation::Yacc) && asked.is_none() {
            foreign::happy_error(self.text(), self.id)
                .map_or(Ok(()), |error| Err(self.move_to_file(error)))?;
        }
        match known {
            None | Some(Notation::Plain | Notation::Compact | Notation::Ebnf) => {
                Ok(self.respell(known))
            }
            Some(_) if has_custom_separators => {
                self.grammar_text
                    .evidence
                    .add(Assumption::SeparatorOptionsIgnored, Span::new(self.id, 0..0));
                Ok(known)
            }
            Some(_) => Ok(known),
        }
    }

    /// Gives the notation that the document names.
    fn unwrap_document(&mut self) -> Result<Option<Notation>, Diagnostic> {
        let (extension, mut tagged) = (self.extension, None);
        if self.apply(report::extract) {
            let is_folded =
                self.with_sample(|sample, _| sample.arrows().next() == Some(report::FOLDED_ARROW));
            return Ok(Some(if is_folded { Notation::Ebnf } else { Notation::Plain }));
        }
        let is_markdown = self.with_sample(|sample, _| markdown::is_markdown(extension, sample));
        let has_blocks = is_markdown
            && self.apply(|_, text, remarks| {
                let (extract, notation) = markdown::from_blocks(text, remarks)?;
                tagged = notation;
                Some(extract)
            });
        let is_latex = self.with_sample(|sample, _| latex::is_latex(extension, sample));
        if is_latex && self.text().len() > MAX_LATEX_BYTES {
            let limit = MAX_LATEX_BYTES >> 20;
            let message = format!("this is larger than the limit of {limit} MiB for LaTeX");
            return Err(Diagnostic::error(Code::Limit, message));
        }
        let has_formulas = is_latex && self.apply(|_, text, remarks| latex::extract(text, remarks));
        if is_markdown && !has_blocks && !has_formulas {
            self.apply(|_, text, _| markdown::from_lines(text));
        }
        Ok(tagged)
    }

    fn set_precedence_aside(&mut self) {
        if let Some((extract, places)) = self.with_sample(precedence::extract) {
            let grammar_text = &mut self.grammar_text.value;
            grammar_text.levels =
                places.into_iter().map(|it| grammar_text.place(Span::new(self.id, it))).collect();
            self.apply(|_, _, _| Some(extract));
        }
    }

    fn by_content(&mut self) -> Result<Option<Notation>, Diagnostic> {
        let (extension, id) = (self.extension, self.id);
        if has_course_ending(self.text()) {
            return Ok(Some(Notation::Course));
        }
        if let Some(error) = self.with_sample(|sample, _| foreign::recognise(extension, sample, id))
        {
            return Err(self.move_to_file(error));
        }
        let marked = self.with_sample(|sample, _| notation::by_content(sample));
        // A star before each rule is a bullet, and closes none.
        let is_list = self.with_sample(|sample, _| {
            sample.lines().next().is_some_and(|(_, line)| line.starts_with("* "))
        });
        Ok(marked.or_else(|| (!is_list && self.with_input(is_course)).then_some(Notation::Course)))
    }

    fn respell(&mut self, known: Option<Notation>) -> Option<Notation> {
        let ReadOptions { notation: asked, arrow, bar, .. } = self.options;
        let is_formal = known == Some(Notation::Ebnf) && asked.is_none();
        if let Some(arrow) = arrow {
            let keeps_arrow =
                known == Some(Notation::Ebnf) && separators::respelled(arrow) == arrow;
            _ = keeps_arrow || self.apply(|_, text, _| separators::replace_arrow(text, arrow));
        } else if !is_formal {
            self.apply(|sample, text, _| full_width::join_primes(sample, text));
            self.apply(|sample, text, _| separators::remove_labels(sample, text));
            self.apply(separators::replace_dash_arrow);
        }
        match bar {
            Some(bar) if bar == "|" => {}
            Some(bar) => _ = self.apply(|_, text, _| separators::replace_bar(text, bar)),
            None if is_formal => {}
            None => return self.list_alternatives(known),
        }
        known
    }

    fn list_alternatives(&mut self, known: Option<Notation>) -> Option<Notation> {
        let may_have_operators = matches!(known, None | Some(Notation::Ebnf));
        let (mut arrow, mut punctuation) = (None, Punctuation::AsTyped);
        self.apply(|sample, text, remarks| {
            let extract;
            (extract, punctuation) = listing::extract(sample, text, may_have_operators, remarks)?;
            arrow = sample
                .arrows()
                .next()
                .filter(|_| punctuation == Punctuation::Operators)
                .map(str::to_owned);
            Some(extract)
        });
        self.may_be_ebnf = punctuation != Punctuation::Terminals;
        self.arrow = arrow;
        if self.arrow.is_some() { Some(Notation::Ebnf) } else { known }
    }

    fn text(&self) -> &str {
        self.grammar_text.value.text(self.file)
    }

    fn move_to_file(&self, mut error: Diagnostic) -> Diagnostic {
        error.move_spans(|span| self.grammar_text.value.place(span));
        error
    }

    fn with_input<T>(&self, inspect: impl FnOnce(Input) -> T) -> T {
        // A trial reading's errors are not the file's.
        let interpretation = Interpretation::default();
        inspect(Context::new(self.text(), self.id, &interpretation, Findings::default()).input())
    }

    fn with_sample<T>(&mut self, inspect: impl FnOnce(&Sample, &str) -> T) -> T {
        let text = self.grammar_text.value.text(self.file);
        inspect(self.sample.get_or_insert_with(|| Sample::of(text, SAMPLE_LINES)), text)
    }

    /// Takes the extract for the view, if there is one.
    fn apply(
        &mut self,
        extract: impl FnOnce(&Sample, &str, &mut Remarks) -> Option<Extraction>,
    ) -> bool {
        let mut remarks = Remarks::default();
        let Some(extract) = self.with_sample(|sample, text| extract(sample, text, &mut remarks))
        else {
            return false;
        };
        let Decision { value: grammar_text, evidence } = &mut self.grammar_text;
        for (assumption, range) in remarks.assumptions {
            evidence.add(assumption, grammar_text.place(Span::new(self.id, range)));
        }
        grammar_text.apply(extract, self.id);
        self.sample = None;
        true
    }
}
