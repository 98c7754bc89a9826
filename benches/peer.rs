//! Beside the crate `cfgrammar`, on the same Yacc text.

use std::path::Path;

use cfgpipe::analysis::{First, Follow, Nullable};
use cfgpipe::{ReadOptions, Source, Target};
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};

use super::{header, median_ms, read};

pub fn run(corpus: &Path) {
    header(&[
        "grammar",
        "sets: cfgpipe",
        "cfgrammar",
        "times faster",
        "reading: cfgpipe",
        "cfgrammar",
    ]);
    for (name, file) in [
        ("PostgreSQL", "yacc/postgres_gram.y"),
        ("ATIS", "nltk/atis.cfg"),
        ("CommandTalk", "nltk/commandtalk.cfg"),
    ] {
        // The peer takes a quoted word and a rule of that name for one symbol, so all get plain names.
        let renamed =
            cfgpipe::emit(read(&corpus.join(file)).grammar(), Target::Course).unwrap().text;
        let text = cfgpipe::emit(
            cfgpipe::read(Source::new("", renamed), &ReadOptions::default()).unwrap().grammar(),
            Target::Yacc,
        )
        .unwrap()
        .text;
        let read_ours =
            || cfgpipe::read(Source::new("g.y", text.as_str()), &ReadOptions::default()).unwrap();
        let read_theirs = || {
            YaccGrammar::new(YaccKind::Original(YaccOriginalActionKind::NoAction), &text).unwrap()
        };
        let (document, theirs) = (read_ours(), read_theirs());
        let ours = document.grammar();
        assert_eq!(
            ours.rules().len() + 1,
            usize::from(theirs.prods_len()),
            "both have the same rules, and the peer a start rule"
        );
        let our_sets = median_ms(|| {
            let nullable = Nullable::of(ours);
            Follow::of(ours, &nullable, &First::of(ours, &nullable).unwrap()).unwrap()
        });
        // It computes FIRST on the way.
        let their_sets = median_ms(|| theirs.follows());
        println!(
            "| {name} | {our_sets:.2} ms | {their_sets:.1} ms | {:.0} | {:.1} ms | {:.1} ms |",
            their_sets / our_sets,
            median_ms(read_ours),
            median_ms(read_theirs)
        );
    }
    println!();
}
