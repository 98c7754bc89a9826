//! `--interactive`: a numbered menu for running passes one at a time.
//!
//! The menu keeps a current grammar. A transformation replaces it, and `undo` restores the previous
//! one.
//!
//! ```text
//! cfgpipe> unrecurse        removes left recursion from the current grammar
//! cfgpipe> parse id + id    parses a sentence with the result
//! cfgpipe> save out.y       writes the result in Yacc notation
//! ```

mod interrupt;
mod prompt;

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use interrupt::{Interruptible, RunningCommand, is_interrupted};
use prompt::Prompt;

use super::advice::target_of;
use super::args::{Args, PassList, TARGETS};
use super::guard::{self, Content};
use super::output::{Console, stdout_width, to_file, to_stdout, wrapped_if};
use super::run::{grammar_file_stem, load, read_options, with_settings};
use super::{Failure, Status, progress_bar};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::pipeline::argument::Argument;
use crate::pipeline::table::{PASSES, PassInfo};
use crate::pipeline::{Pass, Pipeline};
use crate::render::Format;
use crate::syntax::{self, Document, Notation};
use crate::util::text::{backticked, counted, printable};
use crate::write::{Request, Target};

/// The first entries of the menu, which are those that a compilers course needs. Each is a name,
/// the pass that it runs, and a summary.
const COURSE_ENTRIES: [(&str, &str, &str); 7] = [
    ("show", "show", "the current grammar"),
    ("factor", "factor", "left factoring"),
    ("unrecurse", "unrecurse", "remove left recursion"),
    ("first", "analyze=first", "FIRST sets"),
    ("follow", "analyze=follow", "FOLLOW sets"),
    ("ll1", "ll1", "LL(1) table"),
    ("parse", "parse", "parse an input"),
];

const COMMANDS: &str = "\
  u  undo          undo the last transformation
  s  save          write the grammar: save FILE [NOTATION]
  e  explain       show or hide the steps that lead to results
  m  menu          show this again
  q  quit
Type a number or a name. An argument may follow: `parse id + id`, `unrecurse left-corner`.";

const INTERRUPTED: &str = "\nInterrupted. The grammar is unchanged.\n";

/// All entries as `(name, pass, summary)`: [`COURSE_ENTRIES`], and then the remaining passes.
fn entries() -> Vec<(&'static str, &'static str, &'static str)> {
    let others = PASSES.iter().filter(|row| COURSE_ENTRIES.iter().all(|entry| entry.1 != row.name));
    COURSE_ENTRIES.into_iter().chain(others.map(|row| (row.name, row.name, row.summary))).collect()
}

fn write_menu(out: &mut dyn Write) -> io::Result<()> {
    wrapped_if(true, out, |out| {
        for (number, (name, _, summary)) in (1..).zip(entries()) {
            writeln!(out, "{number:>3}  {name:<13} {summary}")?;
        }
        writeln!(out, "  {COMMANDS}\n")
    })
}

/// Reads the grammar, and runs commands until the user quits or the input ends.
pub(super) fn run(args: &Args, console: Console) -> Result<Status, Failure> {
    let Some(file) = args.file.as_deref().filter(|file| file.as_os_str() != "-") else {
        return Err(Failure(
            "the menu reads its commands from standard input, so name the grammar's \
             file: `cfgpipe -i FILE`"
                .to_owned(),
        ));
    };
    let document = match syntax::read(load(Some(file), args)?, &read_options(args, None)) {
        Ok(document) => document,
        Err(error) => {
            console.draw(error.diagnostics(), error.sources());
            return Ok(if error.blames_options { Status::BadUsage } else { Status::BadInput });
        }
    };
    console.draw(document.diagnostics(), document.sources());
    interrupt::listen();
    let mut menu = Menu {
        args,
        console,
        document: &document,
        prompt: Prompt::new(),
        grammar: document.grammar.clone(),
        history: Vec::new(),
        explains: args.explain,
    };
    say(&format!(
        "{}: {}\n",
        printable(document.sources().title()),
        counted(document.grammar().rules().len(), "rule")
    ))?;
    to_stdout(write_menu)?;
    args.passes.iter().try_for_each(|list| menu.run_passes(list.0.clone(), args.input.clone()))?;
    while let Some(line) = menu.prompt.ask("cfgpipe> ") {
        let (word, rest) = line
            .split_once(char::is_whitespace)
            .map_or((&line[..], ""), |(word, rest)| (word, rest.trim()));
        let result = match word.to_lowercase().as_str() {
            "" => Ok(()),
            "q" | "quit" | "exit" => break,
            "m" | "menu" | "help" | "h" | "?" => to_stdout(write_menu),
            "u" | "undo" => menu.undo(),
            "s" | "save" => menu.save(rest),
            "e" | "explain" => {
                menu.explains = !menu.explains;
                say(if menu.explains {
                    "Results now show their steps.\n"
                } else {
                    "Results no longer show their steps.\n"
                })
            }
            _ => menu.choose(word, rest),
        };
        result.unwrap_or_else(|failure| console.error(&failure.0));
    }
    Ok(Status::Success)
}

fn say(line: &str) -> Result<(), Failure> {
    to_stdout(|out| wrapped_if(true, out, |out| writeln!(out, "{line}")))
}

struct Menu<'a> {
    args: &'a Args,
    console: Console,
    document: &'a Document,
    prompt: Prompt,
    /// The current grammar, after all transformations so far.
    grammar: Arc<Grammar>,
    /// The undo stack. Each entry is an earlier grammar, the names of the passes that replaced it,
    /// and the diagnostics of those passes.
    history: Vec<(Arc<Grammar>, String, Vec<Diagnostic>)>,
    explains: bool,
}

impl Menu<'_> {
    /// Returns `given`, the text typed after the command, or asks `question` if that is empty.
    /// `None` at the end of input.
    fn given_or_asked(&mut self, given: &str, question: &str) -> Option<String> {
        if given.is_empty() { self.prompt.ask(question) } else { Some(given.to_owned()) }
    }

    /// Runs the menu entry or list of passes that `word` names, by number or by name. `rest` is the
    /// remainder of the line: a sentence to parse, or the pass's argument.
    fn choose(&mut self, word: &str, rest: &str) -> Result<(), Failure> {
        let entries = entries();
        let entry = match word.trim_end_matches('.').parse::<usize>() {
            Ok(number) => Some(entries.get(number.wrapping_sub(1)).ok_or_else(|| {
                Failure(format!("the menu goes from 1 to {}; `m` shows it", entries.len()))
            })?),
            Err(_) => entries.iter().find(|entry| entry.0.eq_ignore_ascii_case(word)),
        };
        let mut passes = entry.map_or(word, |entry| entry.1).to_owned();
        let last = passes.rsplit(',').next().unwrap_or("");
        let mut inputs = Vec::new();
        if last.split('=').next().and_then(PassInfo::named).is_some_and(|row| row.reads_sentences) {
            let Some(sentence) = self.given_or_asked(rest, "sentence> ") else { return Ok(()) };
            inputs.push(sentence);
        } else if !rest.is_empty()
            || PassInfo::named(last).is_some_and(|row| matches!(row.argument, Argument::File))
        {
            let Some(argument) = self.given_or_asked(rest, "file> ") else { return Ok(()) };
            passes = format!("{passes}={argument}");
        }
        self.run_passes(
            PassList::parse(&passes).map_err(|error| Failure(error.to_string()))?.0,
            inputs,
        )
    }

    /// Runs passes on the current grammar and prints their results. If they transform the grammar,
    /// the result becomes the current grammar.
    fn run_passes(&mut self, passes: Vec<Pass>, inputs: Vec<String>) -> Result<(), Failure> {
        let names = passes.iter().map(Pass::name).collect::<Vec<_>>().join(",");
        let pipeline = inputs.into_iter().fold(
            with_settings(Pipeline::new(passes), self.args).explain(self.explains).keep_trees(true),
            Pipeline::input,
        );
        let _running = RunningCommand::begin();
        let outcome = progress_bar::show_during(
            pipeline.cancel_when(is_interrupted),
            self.console,
            |pipeline| pipeline.run_on(self.document, self.grammar.clone(), &mut |_, _| {}),
        );
        to_stdout(|out| {
            wrapped_if(true, &mut Interruptible(out), |out| {
                outcome
                    .write_at_width(Format::Text, stdout_width(), out)
                    .and_then(|()| writeln!(out))
            })
        })?;
        if is_interrupted() {
            return say(INTERRUPTED);
        }
        let diagnostics = outcome.diagnostics()[self.document.diagnostics().len()..].to_vec();
        self.console.draw(&diagnostics, outcome.sources());
        if let Some(grammar) =
            outcome.grammar.filter(|grammar| !Arc::ptr_eq(grammar, &self.grammar))
        {
            self.history.push((std::mem::replace(&mut self.grammar, grammar), names, diagnostics));
        }
        Ok(())
    }

    fn undo(&mut self) -> Result<(), Failure> {
        let Some((grammar, passes, _)) = self.history.pop() else {
            return say("There is nothing to undo.\n");
        };
        self.grammar = grammar;
        say(&format!("Undid `{passes}`.\n"))
    }

    /// Handles `save FILE [NOTATION]`. Without a notation, the file's extension decides; failing
    /// that, a course grammar stays in course notation, and any other is written in plain notation.
    fn save(&mut self, given: &str) -> Result<(), Failure> {
        let Some(answer) = self.given_or_asked(given, "file> ").filter(|answer| !answer.is_empty())
        else {
            return say("Nothing was saved.\n");
        };
        let named =
            |name: &str| TARGETS.iter().find(|target| target.0 == name).map(|target| target.1);
        let (file, asked) = answer
            .rsplit_once(' ')
            .and_then(|(file, name)| Some((file.trim(), Some(named(name)?))))
            .unwrap_or((&answer, None));
        let path = Path::new(file);
        let own = if self.document.notation() == Notation::Course {
            Target::Course
        } else {
            Target::Plain
        };
        let target = asked.or(target_of(path)).unwrap_or(own);
        let file_stem = &grammar_file_stem(Some(path), None);
        let written = self
            .document
            .write(&self.grammar, Request { target, file_stem, folds: self.args.fold });
        let written = written.map_err(|error| Failure(error.to_string()))?;
        let diagnostics: Vec<Diagnostic> =
            self.history.iter().flat_map(|step| step.2.clone()).collect();
        let content = if target == Target::Dot {
            Content::Report
        } else {
            Content::Grammar(&written, &diagnostics)
        };
        guard::check(path, content, self.args, self.document.sources())?;
        let emitted = written.emitted;
        if path.exists() && self.prompt.is_terminal() {
            let answer = self.prompt.ask(&format!("Replace {}? [y/N] ", backticked(file)));
            if !answer.is_some_and(|answer| {
                answer.eq_ignore_ascii_case("y") || answer.eq_ignore_ascii_case("yes")
            }) {
                return say("Nothing was saved.\n");
            }
        }
        to_file(path, |out| out.write_all(emitted.text.as_bytes()))?;
        self.console.draw(&emitted.notes, self.document.sources());
        say(&format!("Saved {}.\n", backticked(file)))
    }
}
