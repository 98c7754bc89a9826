//! What is done with one input, by the fuzzers and by the seeded mutation test alike. Any panic is
//! a bug.

use std::collections::BTreeMap;

use cfgpipe::ast::ItemKind;
use cfgpipe::{Format, Grammar, Notation, Pipeline, ReadOptions, Source, Symbol, Target};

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

/// Reads the bytes, and checks that what was read is the same file when unchanged, and can be
/// written afresh and read back.
pub fn reader(bytes: &[u8], notation: Option<Notation>) {
    let Some(document) = read(bytes, notation) else { return };
    let target =
        [Target::Course, Target::Plain, Target::Bnf, Target::Ebnf, Target::Yacc, Target::Antlr]
            [bytes.len() % 6];
    assert_nested(document.ast());
    assert_eq!(document.rewrite(document.grammar()).unwrap().bytes(), bytes);
    if let Ok(emitted) = document.emit(document.grammar(), target) {
        assert_printable(&emitted.text);
        let copy = read(emitted.text.as_bytes(), None)
            .unwrap_or_else(|| panic!("unreadable:\n{}", emitted.text));
        let says = |code| emitted.notes.iter().any(|note| note.code() == code);
        // Sets are cut by the terminals around them, and their helpers are numbered anew.
        let mut has_sets = document.notation() == Notation::Abnf;
        document.ast().walk(&mut |item| {
            has_sets |= matches!(item.kind(), ItemKind::Set(_) | ItemKind::Difference(_))
                || matches!(item.kind(), ItemKind::Literal(it) if it.ignores_case())
        });
        let gets_entry_rule = target == Target::Antlr
            && matches!(document.notation(), Notation::Yacc | Notation::Menhir);
        if !says("dropped") && !has_sets && !gets_entry_rule {
            let is_renamed = differs_in_names(document.grammar(), copy.grammar(), &emitted.text);
            assert!(!is_renamed || says("renamed"), "{}", emitted.text);
        }
    }
}

/// Each item lies within its rule, and the rules are in order.
fn assert_nested(file: &cfgpipe::ast::File) {
    let mut end = 0;
    for rule in file.rules() {
        let whole = rule.span().range();
        assert!(std::mem::replace(&mut end, whole.end) <= whole.start);
        rule.walk(&mut |item| {
            assert!(
                whole.start <= item.span().range().start && item.span().range().end <= whole.end
            )
        });
    }
}

/// Asserts that the grammars are the same but for names, and says whether any name differs in more
/// than the quotes that tell a literal from a token, or the spelling of the end of input.
pub fn differs_in_names(original: &Grammar, copy: &Grammar, text: &str) -> bool {
    let mut pairs: BTreeMap<Symbol, Symbol> = BTreeMap::new();
    let [ours, theirs] = [original, copy].map(|grammar| {
        let mut order = vec![grammar.start()];
        grammar
            .rules()
            .for_each(|rule| order.extend(Some(rule.lhs).filter(|lhs| !order.contains(lhs))));
        let rules = order.into_iter().flat_map(|lhs| grammar.rules_of(lhs));
        rules.map(|rule| [&[rule.lhs.into()], rule.rhs].concat()).collect::<Vec<_>>()
    });
    assert_eq!(ours.len(), theirs.len(), "{text}");
    for (ours, theirs) in ours.into_iter().zip(theirs) {
        assert_eq!(ours.len(), theirs.len(), "{text}");
        for (ours, theirs) in ours.into_iter().zip(theirs) {
            assert_eq!(
                matches!(ours, Symbol::Terminal(_)),
                matches!(theirs, Symbol::Terminal(_)),
                "{text}"
            );
            assert_eq!(*pairs.entry(ours).or_insert(theirs), theirs, "{text}");
        }
    }
    assert_eq!(pairs.len(), copy.terminals().len() + copy.nonterminals().len(), "{text}");
    fn spellings(name: &str) -> impl Iterator<Item = &str> {
        let unquoted = ['\'', '"'].map(|quote| name.strip_prefix(quote)?.strip_suffix(quote));
        unquoted.into_iter().flatten().chain([name])
    }
    pairs.iter().map(|(&ours, &theirs)| (original.name(ours), copy.name(theirs))).any(
        |(ours, theirs)| {
            spellings(ours).all(|ours| spellings(theirs).all(|theirs| ours != theirs))
                && !matches!(theirs, "EOF" | "YYEOF")
        },
    )
}

/// The first three bytes choose two passes and a format. The last line is a sentence, and the rest
/// is the grammar.
pub fn pipeline(bytes: &[u8]) {
    const PASSES: &str = "analyze show lint ll1 parse parse=ll1 parse=earley sample ambiguity=4 factor unrecurse unrecurse=ordered \
                          unrecurse=substitute unrecurse=left-corner drop-useless drop-epsilon drop-units cnf shrink to-ll1 \
                          lr lr=lr0 lr=ielr lr=lr1 parse=lr llk classify precedence unrecurse=indirect";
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
        .fold(first >= 128)
        .input(String::from_utf8_lossy(sentence))
        .run(&document);
    assert_sound(outcome.diagnostics(), outcome.sources());
    assert_printable(&outcome.render(FORMATS[usize::from(format) % FORMATS.len()]));
}

/// The first two bytes choose transformations, whose result is verified and written back into the
/// file that the rest is.
pub fn source(bytes: &[u8]) {
    const PASSES: &str = "show factor unrecurse unrecurse=indirect unrecurse=left-corner precedence \
                          drop-useless drop-epsilon drop-units cnf shrink to-ll1";
    let [first, second, ref file @ ..] = *bytes else { return };
    let Some(document) = read(file, None) else { return };
    let unchanged = document.rewrite(document.grammar()).unwrap();
    assert!(unchanged.bytes() == file && unchanged.diff().is_empty());

    let names: Vec<&str> = PASSES.split(' ').collect();
    let passes =
        [first, second].map(|byte| names[usize::from(byte) % names.len()].parse().unwrap());
    let outcome = Pipeline::new(passes).max_size(MAX_SIZE / 3).verify(first >= 224).run(&document);
    assert_sound(outcome.diagnostics(), outcome.sources());
    let difference = outcome.diagnostics().iter().find(|it| it.code() == "differs");
    assert!(difference.is_none(), "{difference:?}");
    let Some(grammar) = outcome.grammar() else { return };
    match document.rewrite(grammar) {
        Ok(rewritten) => {
            assert_sound(rewritten.notes(), document.sources());
            assert_eq!(rewritten.diff().is_empty(), rewritten.bytes() == file);
            if rewritten.notes().iter().any(|note| note.code() == "encoding") {
                return;
            }
            let copy = cfgpipe::read(
                Source::from_bytes("input", rewritten.bytes().to_vec()),
                &ReadOptions::default(),
            );
            let copy = copy.unwrap_or_else(|error| panic!("{error}:\n{}", rewritten.text()));
            assert_eq!(copy.rewrite(copy.grammar()).unwrap().text(), rewritten.text());
        }
        Err(error) => {
            let code = error.diagnostic().code();
            assert!(matches!(code, "not-rewritten" | "empty-language"), "{error}");
        }
    }
}
