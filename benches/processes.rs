//! Whole processes: `--verify` where it has most to do, and LR tables beside Bison.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::header;
use super::race::{OURS, command, race};

fn times<const N: usize>(commands: [Command; N]) -> [f64; N] {
    race(commands, 2).map(|cost| cost.milliseconds)
}

fn saved(folder: &Path, name: &str, text: String) -> PathBuf {
    std::fs::write(folder.join(name), text).unwrap();
    folder.join(name)
}

fn chain(rules: usize) -> String {
    (0..rules).map(|i| format!("N{i} -> N{} a\n", i + 1)).collect()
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
            save("ring", chain(1999) + "N1999 -> N0 a\nN0 -> b\n"),
        ),
        ("a chain of 20,000", "-p factor --verify", save("chain", chain(20_000))),
        ("a chain of 20,000 unit rules", "-p to-ll1", save("units", units)),
        ("`PlSqlParser.g4`", "-p cnf --verify", corpus.join("antlr/PlSqlParser.g4")),
        ("`grammars/expr.txt`", "-p unrecurse --verify", "grammars/expr.txt".into()),
        ("`++` nested 18 deep", "-p show", save("lists.ebnf", lists)),
    ] {
        let [time] = times([command(OURS, options, &file)]);
        println!("| {name} | `{options}` | {time:.0} ms |");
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
        let [theirs, ours] = times([bison, command(OURS, &format!("-p lr={method}"), &path)]);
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
        let [time] = times([command(OURS, "-p lr --ignore-precedence", &path)]);
        println!("| `{file}` | {} | {shown} | {time:.0} ms |", conflicts.len());
    }
    println!();
}
