//! The real tools agree with us on what their files mean. Ignored unless asked for, as they need
//! Debian's `bison` and `menhir`, PyPI's `lark`, and the corpus.

use std::fs;
use std::path::Path;

use cfgpipe::lr::{Method, Table};
use cfgpipe::{ReadOptions, Source};
use fastrand::Rng;

use crate::corpus;
use crate::properties::bottom_up::random_yacc;
use crate::support::reference::Naive;
use crate::support::{accepts, codes, read, run_json, typed};
use crate::tools::tool;

fn naive(start: &str, rules: Vec<(String, Vec<String>)>) -> Naive {
    Naive {
        start: start.to_owned(),
        nonterminals: rules.iter().map(|rule| rule.0.clone()).collect(),
        rules,
    }
}

/// Short sentences by the reference, and then sentences that use every rule by `equiv`.
#[track_caller]
fn assert_same_language(text: &str, theirs: &Naive, folder: &Path) {
    assert_eq!(Naive::from(read(text).grammar()).sentences(4), theirs.sentences(4), "{text}");
    let spelled = |name: &String| {
        if theirs.nonterminals.contains(name) {
            format!("<n {name}> ")
        } else {
            format!("{name:?} ")
        }
    };
    let rules = theirs.rules.iter().map(|(lhs, rhs)| {
        format!("{}::= {}\n", spelled(lhs), rhs.iter().map(spelled).collect::<String>())
    });
    let file = folder.join("theirs.bnf");
    fs::write(&file, format!("%start {}\n{}", spelled(&theirs.start), rules.collect::<String>()))
        .unwrap();
    let result = run_json(&["-p", &format!("equiv={}", file.display())], text);
    assert!(
        result["passes"][0]["sentence"].is_null() && result["passes"][0]["ended_by"].is_string(),
        "{text}\n{result}"
    );
}

fn actual(rng: &mut Rng, names: &[&str], depth: usize) -> String {
    const CALLS: [(&str, usize); 16] = [
        ("list", 1),
        ("nonempty_list", 1),
        ("option", 1),
        ("ioption", 1),
        ("boption", 1),
        ("endrule", 1),
        ("midrule", 1),
        ("separated_list", 2),
        ("separated_nonempty_list", 2),
        ("pair", 2),
        ("preceded", 2),
        ("terminated", 2),
        ("delimited", 3),
        ("separated_pair", 3),
        ("chain", 2),
        ("either", 2),
    ];
    let inner = |rng: &mut Rng| actual(rng, names, depth + 1);
    match rng.u8(..if depth < 2 { 10 } else { 1 }) {
        0..=5 => rng.choice(names).unwrap().to_string(),
        6 => inner(rng) + rng.choice(["?", "*", "+"]).unwrap(),
        7 => format!("option({} {} {{ () }} | {} {{ () }})", inner(rng), inner(rng), inner(rng)),
        _ => {
            let (name, arguments) = rng.choice(CALLS).unwrap();
            format!("{name}({})", (0..arguments).map(|_| inner(rng)).collect::<Vec<_>>().join(", "))
        }
    }
}

fn random_menhir(rng: &mut Rng) -> String {
    let mut rule = |head: &str, names: &[&str]| {
        let mut alternative = |_| {
            (0..rng.usize(0..=2))
                .map(|n| format!("x{n} = {} ", actual(rng, names, 0)))
                .collect::<String>()
        };
        format!(
            "{head}: | C {{ () }}{}\n",
            (0..2).map(|n| format!(" | {} {{ () }}", alternative(n))).collect::<String>()
        )
    };
    let rules = [
        rule("s", &["A", "B", "s", "t", "u"]),
        rule("t", &["A", "\"b\"", "t", "u"]),
        rule("%inline u", &["A", "B", "t"]),
    ];
    "%token A B \"b\" C\n%start <unit> s\n%%\nchain(X, Y): X { () } | chain(X, Y) Y X { () }\n\
     %inline either(X, Y): X | Y { () }\n"
        .to_owned()
        + &rules.concat()
}

/// In Menhir's output, a production is one line, and its action is indented on the next.
fn preprocessed(output: &str) -> Naive {
    let (mut rules, mut lhs, mut is_first) = (Vec::new(), "", false);
    for line in output.split("%%").nth(1).unwrap().lines() {
        if std::mem::take(&mut is_first) || line.starts_with('|') {
            let words: Vec<&str> = line.trim_start_matches('|').split_whitespace().collect();
            rules.push((
                lhs.to_owned(),
                words.chunks(3).map(|producer| producer[2].to_owned()).collect(),
            ));
        } else if let Some(name) = line.strip_suffix(':') {
            (lhs, is_first) = (name, true);
        }
    }
    naive("s", rules)
}

#[test]
#[ignore = "needs menhir"]
fn menhir_agrees_on_parameters_its_library_and_inlining() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..40 {
        let text = random_menhir(&mut Rng::with_seed(seed));
        fs::write(folder.path().join("g.mly"), &text).unwrap();
        assert_same_language(
            &text,
            &preprocessed(&tool("menhir", &["--only-preprocess", "g.mly"], folder.path()).ok()),
            folder.path(),
        );
    }
}

/// Prints the rules that Lark compiles, with each token that it made up under its own spelling.
const LARK: &str = r#"
import json, re, sys, lark
text = open(sys.argv[1]).read()
parser = lark.Lark(text)
made_up = {it.name: it.pattern.value if it.pattern.type == 'str' else it.pattern.raw
           for it in parser.terminals if not re.search(r'\b%s\b' % it.name, text)}
print(json.dumps([[str(rule.origin.name), [made_up.get(it.name, str(it.name)) for it in rule.expansion]] for rule in parser.rules]))
"#;

#[test]
#[ignore = "needs lark and the corpus"]
fn lark_agrees() {
    let folder = tempfile::tempdir().unwrap();
    let own = "item: \"x\"~2..3 | two{WORD, \"-\"}+ | /[0-9]+/\n?start: [item] (\";\" two{item, start})*\n\
        two{a, b}: a b | b -> single\nWORD: \"w\"\n%extend item: \"w\" \"w\"\n";
    let texts = ["lark/json.lark", "lark/lark.lark"]
        .map(|file| fs::read_to_string(corpus::path(file)).unwrap());
    for text in texts.iter().map(String::as_str).chain([own]) {
        fs::write(folder.path().join("g.lark"), text).unwrap();
        let rules = typed(&tool("python3", &["-c", LARK, "g.lark"], folder.path()).json());
        assert_same_language(text, &naive("start", rules), folder.path());
    }
}

#[test]
#[ignore = "needs the corpus"]
fn toml_is_read_whole() {
    let text = fs::read_to_string(corpus::path("abnf/toml.abnf")).unwrap();
    let document = read(&text);
    let defined = text
        .lines()
        .filter(|line| line.starts_with(char::is_alphabetic))
        .filter_map(|line| line.split_whitespace().next());
    assert!(
        defined.clone().count() > 100
            && defined.into_iter().all(|name| document.grammar().nonterminal(name).is_some())
    );
    assert_eq!(codes(&run_json(&["-p", "lint"], &text)), [""; 0]);
    for (sentence, is_toml) in [
        ("a.b=[1,0xfF,-2E5]", true),
        ("t={d=1979-05-27t07:32:00Z}", true),
        ("a=01", false),
        ("a=True", false),
    ] {
        assert_eq!(accepts(&text, sentence), is_toml, "{sentence}");
    }
}

fn our_counts(document: &cfgpipe::Document, method: Method) -> [usize; 4] {
    let table = Table::of_document(document, method).unwrap();
    [
        table.state_count(),
        table.shift_reduce_count(),
        table.reduce_reduce_count(),
        table.resolved_count(),
    ]
}

/// The same from Bison's report, with its states less the one after the end of input.
fn bison_counts(file: &Path, method: Method, folder: &Path) -> [usize; 4] {
    let kind = if method == Method::Lalr { "-Flr.type=lalr" } else { "-Flr.type=canonical-lr" };
    let mut args = vec![
        "--output=parser",
        "-Wnone",
        kind,
        "--report=state,solved",
        "--report-file=report",
        file.to_str().unwrap(),
    ];
    args.extend(
        fs::read_to_string(file).unwrap().contains("api.header.include").then_some("--header"),
    );
    tool("bison", &args, folder).ok();
    let report = fs::read_to_string(folder.join("report")).unwrap();
    let states = report.lines().filter_map(|line| line.strip_prefix("State "));
    let conflicts = |kind: &str| -> usize {
        let parts = states
            .clone()
            .filter_map(|line| Some(line.split_once("conflicts: ")?.1))
            .flat_map(|counts| counts.split(", "));
        parts.filter_map(|part| part.strip_suffix(kind)?.trim().parse::<usize>().ok()).sum()
    };
    [
        states.clone().filter(|line| !line.contains(' ')).count() - 1,
        conflicts("shift/reduce"),
        conflicts("reduce/reduce"),
        report.matches("Conflict between rule").count(),
    ]
}

#[test]
#[ignore = "needs bison"]
fn bison_has_the_same_states_and_conflicts() {
    let folder = tempfile::tempdir().unwrap();
    let examples = tool(
        "find",
        &["/usr/share/doc/bison/examples", "-name", "*.y", "-o", "-name", "*.yy"],
        folder.path(),
    )
    .stdout;
    let examples = examples.lines().map(|file| fs::read_to_string(file).unwrap());
    for text in (0..crate::support::random::cases(150)).map(random_yacc).chain(examples) {
        let file = folder.path().join("g.y");
        fs::write(&file, &text).unwrap();
        let document =
            cfgpipe::read(Source::from_file(&file).unwrap(), &ReadOptions::default()).unwrap();
        // Bison 3.8 gets the lookaheads of its canonical states wrong where a rule is useless.
        let naive = Naive::from(document.grammar());
        let has_canonical = naive.usable_rules() == naive.rule_set() && !text.contains("%expect");
        for method in [Method::Lalr].into_iter().chain(has_canonical.then_some(Method::Lr1)) {
            assert_eq!(
                our_counts(&document, method),
                bison_counts(&file, method, folder.path()),
                "{method:?}\n{text}"
            );
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_has_bisons_counts_and_its_conflicts_get_sentences() {
    // States, shift/reduce and reduce/reduce: under `lalr`, the same without precedence, and under `lr1`.
    let known = [
        ("grmtools_lua53", [219, 1, 1], [1, 1], Some([2622, 8, 4])),
        ("jq_parser", [311, 0, 0], [559, 0], Some([3723, 0, 0])),
        ("awk_awkgram", [369, 44, 85], [687, 85], Some([6593, 408, 484])),
        ("c11", [503, 2, 0], [2, 0], Some([2813, 7, 0])),
        ("cmake_cmDependsJavaParser", [574, 4, 0], [4, 0], Some([3635, 25, 0])),
        ("vitess_sql", [1292, 0, 0], [246, 0], None),
        ("postgres_gram", [6501, 0, 0], [1455, 0], None),
    ];
    for (name, lalr, bare, canonical) in known {
        let file = corpus::path(&format!("yacc/{name}.y"));
        let document =
            cfgpipe::read(Source::from_file(&file).unwrap(), &ReadOptions::default()).unwrap();
        assert_eq!(our_counts(&document, Method::Lalr)[..3], lalr, "{name}");
        canonical.into_iter().for_each(|counts| {
            assert_eq!(our_counts(&document, Method::Lr1)[..3], counts, "{name}")
        });
        let result = &run_json(&["-p", "lr", "--ignore-precedence", &file], "")["passes"][0];
        assert_eq!([&result["shift_reduce"], &result["reduce_reduce"]], bare, "{name}");

        let rule = |rule: &serde_json::Value| (typed(&rule["lhs"]), typed(&rule["rhs"]));
        let rules = naive(
            document.grammar().name(document.grammar().start()),
            result["rules"].as_array().unwrap().iter().map(rule).collect(),
        );
        let conflicts = result["conflicts"].as_array().unwrap();
        let shown: Vec<_> =
            conflicts.iter().filter(|conflict| conflict["sentence"].is_array()).collect();
        for conflict in &shown {
            let ([first, second], sentence): ([Vec<usize>; 2], Vec<String>) =
                (typed(&conflict["derivations"]), typed(&conflict["sentence"]));
            assert!(
                first != second
                    && rules.derive(&first) == sentence
                    && rules.derive(&second) == sentence,
                "{name}"
            );
        }
        assert!(lalr[1] > 0 || shown.len() * 5 >= conflicts.len() * 4, "{name}: {}", shown.len());
        assert!(name != "c11" || shown.iter().any(|conflict| conflict["terminal"] == "ELSE"));
    }
}
