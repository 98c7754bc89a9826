//! The main job as a whole process, beside another build and beside `cat`.

use std::path::Path;

use super::header;
use super::race::{OURS, command, race};
use super::shapes::CHAIN;

pub fn run(corpus: &Path) {
    let Ok(baseline) = std::env::var("CFGPIPE_BASELINE") else {
        return println!("`job` is skipped: CFGPIPE_BASELINE names no other build.\n");
    };
    let folder = tempfile::tempdir().unwrap();
    header(&[
        "grammar",
        "time",
        "baseline",
        "times faster",
        "`cat`",
        "times slower",
        "memory",
        "baseline",
    ]);
    for (name, file) in [
        ("one rule", CHAIN.save(1, folder.path())),
        ("`postgres_gram.y`", corpus.join("yacc/postgres_gram.y")),
        ("`commandtalk.cfg`", corpus.join("nltk/commandtalk.cfg")),
        ("a chain of 1,000,000", CHAIN.save(1_000_000, folder.path())),
    ] {
        let job = |build| command(build, "-p factor,unrecurse", &file);
        let [ours, theirs, cat] = race([job(OURS), job(&baseline), command("cat", "", &file)], 10);
        let [time, their_time, cat_time] = [ours, theirs, cat].map(|cost| cost.milliseconds);
        println!(
            "| {name} | {time:.1} ms | {their_time:.1} ms | {:.2} | {cat_time:.1} ms | {:.0} | {:.1} MB | {:.1} MB |",
            their_time / time,
            time / cat_time,
            ours.megabytes,
            theirs.megabytes
        );
    }
    println!();
}
