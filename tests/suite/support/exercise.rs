//! What is done with one input, by the fuzzers and by the seeded mutation test alike. Any panic is
//! a bug.

use cfgpipe::{Format, Notation, Pipeline, ReadOptions, Source, Target};

const MAX_SIZE: usize = 3_000;

fn read(bytes: &[u8], notation: Option<Notation>) -> Option<cfgpipe::Document> {
    let options =
        notation.into_iter().fold(ReadOptions::default().max_size(MAX_SIZE), ReadOptions::notation);
    let result = cfgpipe::read(Source::from_bytes("input", bytes.to_vec()), &options);
    let (diagnostics, sources) = match &result {
        Ok(document) => (document.diagnostics(), document.sources()),
        Err(error) => (error.diagnostics(), error.sources()),
    };
    assert_sound(diagnostics, sources);
    result.ok()
}

fn assert_sound(diagnostics: &[cfgpipe::Diagnostic], sources: &cfgpipe::Sources) {
    for diagnostic in diagnostics.iter().take(10) {
        assert_ne!(diagnostic.code(), "internal", "{diagnostic:?}");
        assert!(
            diagnostic.labels().iter().all(|label| sources.of(label.span()).is_some()),
            "{diagnostic:?}"
        );
        assert_printable(&diagnostic.render(sources));
    }
}

fn assert_printable(text: &str) {
    assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{text:?}");
}

/// Reads the bytes, and checks that what was read can be written and read back.
pub fn reader(bytes: &[u8], notation: Option<Notation>) {
    let Some(document) = read(bytes, notation) else { return };
    let shape = |grammar: &cfgpipe::Grammar| {
        (
            grammar.size(),
            grammar.rules().len(),
            grammar.terminals().len(),
            grammar.nonterminals().len(),
        )
    };
    let target =
        [Target::Course, Target::Plain, Target::Bnf, Target::Ebnf, Target::Yacc, Target::Antlr]
            [bytes.len() % 6];
    if let Ok(emitted) = cfgpipe::emit(document.grammar(), target) {
        assert_printable(&emitted.text);
        let copy = read(emitted.text.as_bytes(), None)
            .unwrap_or_else(|| panic!("unreadable:\n{}", emitted.text));
        assert_eq!(shape(copy.grammar()), shape(document.grammar()), "{}", emitted.text);
    }
}

/// The first three bytes choose two passes and a format. The last line is a sentence, and the rest
/// is the grammar.
pub fn pipeline(bytes: &[u8]) {
    const PASSES: &str = "analyze show lint ll1 parse parse=ll1 parse=earley sample ambiguity=4 factor unrecurse unrecurse=ordered \
                          unrecurse=substitute unrecurse=left-corner drop-useless drop-epsilon drop-units cnf shrink to-ll1";
    const FORMATS: [Format; 5] =
        [Format::Text, Format::Json, Format::Markdown, Format::Latex, Format::Html];
    let [first, second, format, ref rest @ ..] = *bytes else { return };
    let (grammar, sentence) =
        rest.split_at(rest.iter().rposition(|&byte| byte == b'\n').unwrap_or(rest.len()));
    let Some(document) = read(grammar, None) else { return };
    let names: Vec<&str> = PASSES.split(' ').collect();
    let passes =
        [first, second].map(|byte| names[usize::from(byte) % names.len()].parse().unwrap());
    let outcome = Pipeline::new(passes)
        .max_size(MAX_SIZE)
        .explain(format >= 128)
        .input(String::from_utf8_lossy(sentence))
        .run(&document);
    assert_sound(outcome.diagnostics(), outcome.sources());
    assert_printable(&outcome.render(FORMATS[usize::from(format) % FORMATS.len()]));
}
