//! Whole runs on real grammars: reading the file, the passes, and printing to a sink.

use std::path::Path;

use cfgpipe::parse::{Parser, original_tree};
use cfgpipe::transform::{Method, Options, unrecurse};
use cfgpipe::{Format, Pipeline, ReadOptions, Source};

use super::{header, median_ms, read};

const RUNS: &[(&str, &str)] = &[
    ("course/postgres.txt", "unrecurse=ordered"),
    ("yacc/postgres_gram.y", "analyze"),
    ("yacc/postgres_gram.y", "unrecurse"),
    ("yacc/postgres_gram.y", "ll1"),
    ("yacc/postgres_gram.y", "precedence"),
    ("antlr/PlSqlParser.g4", "analyze"),
    ("nltk/atis-moore.txt", "unrecurse"),
    ("nltk/atis-moore.txt", "factor,unrecurse,shrink"),
];

fn pipeline(passes: &str) -> Pipeline {
    Pipeline::new(passes.split(',').map(|pass| pass.parse().unwrap()))
}

pub fn run(corpus: &Path) {
    header(&["grammar", "passes", "time"]);
    for (file, passes) in RUNS {
        let time = median_ms(|| {
            pipeline(passes)
                .run(&read(&corpus.join(file)))
                .write(Format::Text, std::io::sink())
                .unwrap()
        });
        println!("| `{file}` | `{passes}` | {time:.0} ms |");
    }
    for name in ["atis", "commandtalk"] {
        let listed = Source::from_file(corpus.join(format!("nltk/{name}_sentences.txt"))).unwrap();
        let cases = listed
            .text()
            .lines()
            .filter(|line| !line.starts_with('#'))
            .filter_map(|line| line.split_once(" : "));
        let sentences: Vec<&str> = cases.map(|(_, sentence)| sentence).collect();
        let parse = pipeline("parse").input_lines(Source::new("", sentences.join("\n")));
        let time = median_ms(|| {
            parse.run(&read(&corpus.join(format!("nltk/{name}.cfg")))).render(Format::Text)
        });
        println!(
            "| `nltk/{name}.cfg` | `parse`, counting the trees of {} sentences | {time:.0} ms |",
            sentences.len()
        );
    }
    let expressions = cfgpipe::read(
        Source::new("", include_str!("../grammars/expr.txt")),
        &ReadOptions::default(),
    )
    .unwrap();
    for method in ["ll1", "earley"] {
        let parse = pipeline(&format!("unrecurse,parse={method}"))
            .input_lines(Source::new("", "( id + id ) * id + ".repeat(125_000) + "id"));
        let time = median_ms(|| {
            assert!(parse.run(&expressions).render(Format::Text).contains("accepted"))
        });
        println!(
            "| `grammars/expr.txt` | `unrecurse,parse={method}`, 1,000,001 words | {time:.0} ms |"
        );
    }
    let options = Options::default().keep_trees(true);
    let top_down = unrecurse(expressions.grammar(), Method::Auto, &options).unwrap();
    for (turns, words) in [(12_500, "100,001"), (125_000, "1,000,001")] {
        let sentence = "( id + id ) * id + ".repeat(turns) + "id";
        let parsed = Parser::new(&top_down).unwrap().parse(&sentence).unwrap();
        let time = median_ms(|| original_tree(&top_down, parsed.tree()).unwrap());
        println!(
            "| `grammars/expr.txt` | only undoing `unrecurse` on a tree of {words} words | {time:.0} ms |"
        );
    }
    println!();
}
