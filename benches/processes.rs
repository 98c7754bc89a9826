//! Whole processes: `--verify` where it has most to do, reading beside another build, and LR tables
//! beside Bison.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::header;

pub const OURS: &str = env!("CARGO_BIN_EXE_cfgpipe");

/// The least time in milliseconds of each command. They take turns, so that a busy moment slows all.
pub fn race<const N: usize>(mut commands: [Command; N]) -> [f64; N] {
    let (mut least, started, mut rounds) = ([f64::MAX; N], Instant::now(), 0);
    while rounds < 3 || started.elapsed() < Duration::from_secs(2) {
        for (command, least) in commands.iter_mut().zip(&mut least) {
            let run = Instant::now();
            let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap();
            assert!(status.success(), "{command:?}");
            *least = least.min(run.elapsed().as_secs_f64() * 1e3);
        }
        rounds += 1;
    }
    least
}

pub fn command(program: &str, options: &str, file: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(options.split(' ')).arg(file);
    command
}

fn saved(folder: &Path, name: &str, text: String) -> PathBuf {
    std::fs::write(folder.join(name), text).unwrap();
    folder.join(name)
}

fn chain(rules: usize, end: &str) -> String {
    (0..rules).map(|i| format!("N{i} -> N{} a{end}\n", i + 1)).collect()
}

pub fn verify(corpus: &Path) {
    let folder = tempfile::tempdir().unwrap();
    let save = |name, text| saved(folder.path(), name, text);
    let lists = format!("s ::= {}'a'{}", "(".repeat(18), " ++ ',')".repeat(18));
    let links: String = (0..20_000).map(|i| format!("N{i} -> N{}\n", i + 1)).collect();
    let units = format!("Top -> N0 | a b\n{links}N20000 -> a c\n");
    header(&["grammar", "options", "time"]);
    for (name, options, file) in [
        (
            "a left-recursive ring of 2,000",
            "-p unrecurse --verify",
            save("ring", chain(1999, "") + "N1999 -> N0 a\nN0 -> b\n"),
        ),
        ("a chain of 20,000", "-p factor --verify", save("chain", chain(20_000, ""))),
        ("a chain of 20,000 unit rules", "-p to-ll1", save("units", units)),
        ("`PlSqlParser.g4`", "-p cnf --verify", corpus.join("antlr/PlSqlParser.g4")),
        ("`grammars/expr.txt`", "-p unrecurse --verify", "grammars/expr.txt".into()),
        ("`++` nested 18 deep", "-p show", save("lists.ebnf", lists)),
    ] {
        let [time] = race([command(OURS, options, &file)]);
        println!("| {name} | `{options}` | {time:.0} ms |");
    }
    println!();
}

pub fn reading(corpus: &Path) {
    let Ok(baseline) = std::env::var("CFGPIPE_BASELINE") else {
        return println!("`reading` is skipped: CFGPIPE_BASELINE names no other build.\n");
    };
    let folder = tempfile::tempdir().unwrap();
    let real = [
        "course/postgres.txt",
        "yacc/postgres_gram.y",
        "antlr/PlSqlParser.g4",
        "ebnf/dryruby_sparql.ebnf",
        "nltk/atis.cfg",
        "nltk/commandtalk.cfg",
    ];
    let real = real.map(|file| (format!("`{file}`"), corpus.join(file)));
    let made = [("plain", "", ""), ("course", " *", "#")].map(|(notation, end, last)| {
        let file = saved(folder.path(), notation, chain(1_000_000, end) + last);
        (format!("a chain of 1,000,000, {notation}"), file)
    });
    header(&["grammar", "baseline", "this build", "ratio"]);
    for (name, file) in real.into_iter().chain(made) {
        let [theirs, ours] =
            race([&baseline, OURS].map(|build| command(build, "-q -p analyze=nullable", &file)));
        println!("| {name} | {theirs:.1} ms | {ours:.1} ms | {:.2} |", ours / theirs);
    }
    println!();
}

pub fn bottom_up(corpus: &Path) {
    header(&["grammar", "table", "`bison -fsyntax-only`", "cfgpipe", "times faster"]);
    for (file, method, kind) in
        [("postgres_gram.y", "lalr", "lalr"), ("awk_awkgram.y", "lr1", "canonical-lr")]
    {
        let path = corpus.join("yacc").join(file);
        let bison = command("bison", &format!("-fsyntax-only -Flr.type={kind}"), &path);
        let [theirs, ours] = race([bison, command(OURS, &format!("-p lr={method}"), &path)]);
        println!(
            "| `{file}` | `{method}` | {theirs:.0} ms | {ours:.0} ms | {:.0} |",
            theirs / ours
        );
    }
    println!();
    header(&["grammar, without precedence", "conflicts", "with two trees", "time"]);
    for file in ["jq_parser.y", "vitess_sql.y", "postgres_gram.y"] {
        let path = corpus.join("yacc").join(file);
        let output =
            command(OURS, "-p lr --ignore-precedence --format json", &path).output().unwrap();
        let document: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let conflicts = document["passes"][0]["conflicts"].as_array().unwrap();
        let shown = conflicts.iter().filter(|conflict| conflict["sentence"].is_array()).count();
        let [time] = race([command(OURS, "-p lr --ignore-precedence", &path)]);
        println!("| `{file}` | {} | {shown} | {time:.0} ms |", conflicts.len());
    }
    println!();
}
