//! How time and memory grow, for the binary on generated grammars.

use super::header;
use super::race::{Cost, OURS, command, race};
use super::shapes::{ANTLR, CHAIN, LATEX, LONG, NOTATIONS, PLAIN, RING, SENTENCE, WIDE, YACC};

pub fn run() {
    let passes = [CHAIN, RING, WIDE, LONG].map(|it| (it, "-p analyze,factor,unrecurse", 1_000_000));
    let readers = NOTATIONS.map(|it| (it, "-p show", 500_000));
    let rewriting = [PLAIN, YACC, ANTLR].map(|it| (it, "-p unrecurse --emit source", 100_000));
    let undoing = "-p unrecurse,parse --format json grammars/expr.txt --input-file";
    let others = [
        // Its files may have 8 MiB.
        (LATEX, "-p show", 100_000),
        (PLAIN, "-p unrecurse --fold", 500_000),
        (SENTENCE, undoing, 500_000),
        // Two states a line, of at most 250,000.
        (CHAIN, "-p lr", 100_000),
    ];
    header(&["input", "options", "lines", "time", "times as long", "memory", "times as much"]);
    for (shape, options, lines) in [&passes[..], &readers, &rewriting, &others].concat() {
        let folder = tempfile::tempdir().unwrap();
        let files = [lines / 10, lines].map(|lines| shape.save(lines, folder.path()));
        let [small, Cost { milliseconds, megabytes }] =
            race(files.map(|file| command(OURS, options, &file)), 0);
        println!(
            "| {} | `{}` | {},000 | {milliseconds:.0} ms | {:.1} | {megabytes:.0} MB | {:.1} |",
            shape.name,
            options.split(" grammars/").next().unwrap_or(options),
            (lines / 1000).to_string().replace("1000", "1,000"),
            milliseconds / small.milliseconds,
            megabytes / small.megabytes,
        );
    }
    println!();
}
