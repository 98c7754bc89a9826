//! The LR table of a Lark, Menhir or Bison file is the one that its own tool builds, and
//! `precedence` keeps the sentences that this tool's parser accepts.

use std::collections::BTreeSet;
use std::fs;
use std::process::{Command, Stdio};

use cfgpipe::lr::{Method, Table};
use cfgpipe::transform::{Options, precedence};
use cfgpipe::{Document, Grammar, Lookahead, ReadOptions, Source};
use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::random::cases;
use crate::support::reference::Naive;
use crate::support::{codes, finish, outcome, pipeline, run, run_json, typed};
use crate::tools::tool;

type Sentences = BTreeSet<Vec<String>>;

const TOKENS: [&str; 3] = ["A", "B", "C"];
const LARK_TOKENS: &str = "A: \"a\"\nB: \"b\"\nC: \"c\"\n";
/// The length up to which sentences are compared.
const LONGEST: usize = 5;

fn named(name: &str, text: &str) -> Document {
    cfgpipe::read(Source::new(name, text), &ReadOptions::default())
        .unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn path(file: &str) -> String {
    format!("{}/tests/cases/files/{file}", env!("CARGO_MANIFEST_DIR"))
}

fn case(file: &str) -> Document {
    named(file, &fs::read_to_string(path(file)).unwrap())
}

fn lark(rules: &str) -> Document {
    named("g.lark", &format!("{rules}\n{LARK_TOKENS}"))
}

/// The numbers of shift/reduce and reduce/reduce conflicts that the passes end with.
fn conflicts(passes: &str, document: &Document) -> [u64; 2] {
    let outcome = outcome(pipeline(passes), document);
    let report = outcome["passes"].as_array().unwrap().last().unwrap();
    ["shift_reduce", "reduce_reduce"].map(|field| typed(&report[field]))
}

/// The result of `precedence`, which must pass `--verify`.
#[track_caller]
fn layered(document: &Document) -> Grammar {
    let outcome = pipeline("precedence").verify(true).run(document);
    assert!(outcome.succeeded(), "{:?}\n{:?}", document.grammar(), outcome.diagnostics().last());
    outcome.grammar().unwrap().clone()
}

fn derives(grammar: &Grammar, sentence: &str) -> bool {
    let words: Vec<String> = sentence.split(' ').map(str::to_owned).collect();
    Naive::from(grammar).sentences(words.len()).contains(&words)
}

/// The right sides of one non-terminal, separated by `|`.
fn rules(grammar: &Grammar, name: &str) -> String {
    let rules = Naive::from(grammar).rules.into_iter().filter(|rule| rule.0 == name);
    rules.map(|rule| rule.1.join(" ")).collect::<Vec<_>>().join(" | ")
}

#[test]
fn lark_operators_cause_no_conflicts_of_their_own() {
    for file in ["lark-trailing-comma.lark", "lark-empty-language.lark"] {
        let document = case(file);
        assert_eq!(conflicts("lr", &document), [0, 0]);
        assert_eq!(conflicts("precedence,lr", &document), [0, 0]);
        assert_eq!(&layered(&document), document.grammar());
        let written = run(&["-p", "precedence", "--emit", "source", &path(file)], "").ok();
        assert_eq!(written, fs::read_to_string(path(file)).unwrap());
    }
}

#[test]
fn lark_shares_a_rule_between_repeats_that_are_written_alike() {
    assert_eq!(conflicts("lr", &lark("start: A* B | A+ C")), [0, 0]);
    assert_eq!(conflicts("lr", &lark("start: (A | B)* C | (A | B)+ C C")), [0, 0]);
    assert_eq!(conflicts("lr", &lark("start: A* B | (A)+ C")), [0, 1]);
    assert_eq!(conflicts("lr", &lark("start: A~1..3 A B")), [0, 0]);
}

#[test]
fn lark_expansion_is_bounded() {
    assert_eq!(conflicts("lr", &lark("start: (A | B)~60 C~0..200")), [0, 0]);
    let document = lark(&format!("start: {}", "(A | B) ".repeat(40)));
    assert_eq!(codes(&outcome(pipeline("lr").max_size(10_000), &document)), ["limit"]);
}

#[test]
fn an_lr_parse_of_a_lark_file_gives_a_tree_of_its_rules() {
    let tree = |method| {
        let input = "[ WORD , WORD , WORD , ]";
        let report =
            run_json(&["-p", method, "--input", input, &path("lark-trailing-comma.lark")], "");
        let result = &report["passes"][0]["results"][0];
        assert_eq!(result["accepted"], true);
        result["derivation"].as_array().unwrap().clone()
    };
    assert_eq!(tree("parse=lr"), tree("parse=earley"));
}

#[test]
fn lark_priorities_settle_reductions() {
    let text = |priority| format!("start: x C A | y C B\nx: A\ny{priority}: A");
    let tied = outcome(pipeline("lr"), &lark(&text("")));
    assert!(tied["diagnostics"][0]["help"].as_str().unwrap().contains("Lark refuses the file"));
    assert_eq!(conflicts("lr", &lark(&text(".2"))), [0, 0]);
    for (priority, kept, lost) in [(".2", "A C B", "A C A"), (".-1", "A C A", "A C B")] {
        let result = layered(&lark(&text(priority)));
        assert!(derives(&result, kept) && !derives(&result, lost));
    }
}

#[test]
fn precedence_restores_the_operators_of_a_lark_file() {
    let document = lark("start: e (C e)* C?\ne: e (A | B) e | \"(\" [e (C e)*] \")\"");
    let result = layered(&document);
    assert_eq!(rules(&result, "e"), "e_primary e_1 e | e_primary");
    for name in ["start", "start_1", "start_2", "e_1", "e_2", "e_3"] {
        assert_eq!(rules(&result, name), rules(document.grammar(), name));
    }
    assert_eq!(conflicts("precedence,lr", &document), [0, 0]);

    let dangling = layered(&lark("start: A start [B start] | C"));
    assert_eq!(rules(&dangling, "start"), "A start_matched B start | A start | C");
}

#[test]
fn menhir_has_one_rule_for_all_repeats_of_a_symbol() {
    assert_eq!(conflicts("lr", &case("menhir-star.mly")), [0, 0]);
}

#[test]
fn a_prec_after_a_menhir_group_is_that_of_each_production() {
    let result = layered(&case("menhir-group-prec.mly"));
    assert!(!rules(&result, "e").contains("MINUS"), "{}", rules(&result, "e"));
    let with = |rule: &str| {
        let text =
            format!("%token N M P E\n%left P\n%left U\n%start <unit> s\n%%\ns: e E {{}}\n{rule}");
        conflicts("lr", &named("g.mly", &text))
    };
    assert_eq!(with("e: N {} | e P N {} | M e | P e {} %prec U"), [0, 0]);
    assert_eq!(with("e: N {} | e P N {} | M e | P e %prec U {}"), [1, 0]);
    assert_eq!(with("e: N {} | e P N {} | M e {} | P e {} %prec U"), [1, 0]);
    assert_eq!(with("let e := N | e; P; N | M; e | P; e; {} %prec U"), [1, 0]);
}

#[test]
fn menhir_shifts_unless_precedence_agrees_on_all_reductions() {
    let document = case("menhir-srr.mly");
    assert_eq!(conflicts("lr", &document), [1, 1]);
    let result = layered(&document);
    assert!(derives(&result, "D A D EOF") && !derives(&result, "D A C EOF"));
}

#[test]
fn a_note_says_where_menhir_may_differ_from_its_canonical_table() {
    let document = case("menhir-pager.mly");
    assert!(derives(&layered(&document), "B A A B EOF"));
    let notes = |pass, document| outcome(pipeline(pass), document)["diagnostics"].to_string();
    assert!(notes("lr", &document).contains("--canonical"));
    assert!(notes("precedence", &document).contains("--canonical"));
    assert!(!notes("lr", &case("menhir-group-prec.mly")).contains("--canonical"));
}

#[test]
fn the_table_covers_every_declared_start() {
    let text = "%token A E\n%start <unit> s t\n%%\ns: A E {}\nt: e E {}\ne: e e {} | A {}";
    assert_eq!(conflicts("lr", &named("g.mly", text)), [1, 0]);
}

#[test]
fn a_glr_parser_keeps_its_open_conflicts() {
    let document = case("glr.y");
    assert_eq!(&layered(&document), document.grammar());
    assert_eq!(codes(&outcome(pipeline("precedence"), &document)), [""; 0]);
    for directive in ["%glr-parser", "%skeleton \"glr.c\""] {
        let text = format!("{directive}\n%nonassoc '<'\n%%\ne: e '<' e | e '?' e | 'n' ;");
        let result = Naive::from(&layered(&named("g.y", &text)));
        let trees = |it: &str| result.tree_count(&Vec::from_iter(it.chars().map(String::from)));
        assert_eq!([trees("n?n?n"), trees("n<n<n")], [Some(2), Some(0)]);
    }
}

#[test]
fn the_last_word_on_default_precedence_counts() {
    assert_eq!(conflicts("lr", &case("default-prec.y")), [0, 0]);
    let text = "%default-prec\n%no-default-prec\n%left '+'\n%%\ne: e '+' e | 'n' ;";
    assert_eq!(conflicts("lr", &named("g.y", text)), [1, 0]);
}

#[test]
fn a_token_on_two_levels_gets_a_warning() {
    let aliased = "%token PLUS \"+\"\n%left PLUS\n%right \"+\"\n%%\ne: e PLUS e | 'n' ;";
    for document in [case("level-twice.txt"), named("g.y", aliased)] {
        let mut messages = document.diagnostics().iter().map(|it| it.message());
        assert!(messages.any(|it| it.ends_with("is on two levels of precedence")));
    }
}

/// Every string of `TOKENS` up to the length `LONGEST`.
fn all_strings() -> Vec<Vec<String>> {
    let mut strings = vec![Vec::new()];
    for index in 0.. {
        if strings[index].len() == LONGEST {
            break;
        }
        let longer = TOKENS.map(|token| [&strings[index][..], &[token.to_owned()]].concat());
        strings.extend(longer);
    }
    strings
}

/// Whether every rule that the start symbol reaches derives a sentence. The tools keep the others
/// in their tables, and we do not.
fn is_productive(document: &Document) -> bool {
    !codes(&outcome(pipeline("lint"), document)).contains(&"unproductive")
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn lark_sequence(rng: &mut Rng, depth: usize) -> String {
    let item = |rng: &mut Rng| {
        let symbol = pick(rng, &["A", "B", "C", "A", "B", "C", "x", "y"]);
        let operator = pick(rng, &["", "", "", "", "", "", "?", "*", "+", "~2", "~0..2"]);
        match rng.usize(..if depth == 0 { 9 } else { 12 }) {
            0 => format!("t{{{symbol}}}"),
            1..9 => format!("{symbol}{operator}"),
            9 => format!("[{}]", lark_sequence(rng, depth - 1)),
            10 => format!("({symbol} {}){operator}", lark_sequence(rng, depth - 1)),
            _ => format!("({symbol} | {} {}){operator}", pick(rng, &TOKENS), lark_sequence(rng, 0)),
        }
    };
    (0..rng.usize(1..=2 + depth)).map(|_| item(rng)).collect::<Vec<_>>().join(" ")
}

fn random_lark(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut rule = |name: &str| {
        let priority = pick(rng, &["", "", ".1", ".2", ".-1"]);
        let depth = rng.usize(..2);
        format!("{name}{priority}: {} | {}\n", lark_sequence(rng, depth), lark_sequence(rng, 0))
    };
    let rules = ["start", "x", "y"].map(&mut rule).concat();
    format!("{rules}t{{p}}.3: p (C p)*\n{LARK_TOKENS}")
}

/// What `support/lark_tables.py` says of each grammar.
fn ask_lark(grammars: &[String]) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("grammars.json"), json!(grammars).to_string()).unwrap();
    fs::write(folder.path().join("sentences.json"), json!(all_strings()).to_string()).unwrap();
    let script = include_str!("support/lark_tables.py");
    typed(&tool("python3", &["-c", script], folder.path()).json())
}

#[test]
#[ignore = "needs lark"]
fn lark_has_the_same_conflicts_and_sentences() {
    let grammars: Vec<String> = (0..cases(80)).map(random_lark).collect();
    let (mut tables, mut parsers) = (0, 0);
    for (text, theirs) in grammars.iter().zip(ask_lark(&grammars)) {
        let document = named("g.lark", text);
        if theirs.is_null() || !is_productive(&document) {
            continue;
        }
        let table = Table::of_document(&document, Method::Lalr).unwrap();
        let name = |it: &cfgpipe::lr::Conflict| match it.lookahead {
            Lookahead::Terminal(id) => table.grammar().name(id),
            _ => "$",
        };
        let mut ours: Vec<&str> = table.conflicts().iter().map(name).collect();
        ours.sort_unstable();
        assert_eq!(json!(table.state_count()), theirs["states"], "{text}");
        assert_eq!(json!(ours), theirs["conflicts"], "{text}");
        tables += 1;
        if !theirs["accepted"].is_null() {
            let ours = Naive::from(&layered(&document)).sentences(LONGEST);
            assert_eq!(ours, typed::<Sentences>(&theirs["accepted"]), "{text}");
            parsers += 1;
        }
    }
    println!("{tables} tables, {parsers} parsers");
    assert!(tables >= 60 && parsers >= 40, "{tables} {parsers}");
}

#[test]
#[ignore = "needs lark"]
fn lark_has_the_same_conflicts_in_its_python_grammar() {
    let script = "import lark; print(open(lark.__path__[0] + '/grammars/python.lark').read())";
    let text = tool("python3", &["-c", script], ".".as_ref()).ok() + "\nstart: file_input\n";
    let theirs = ask_lark(std::slice::from_ref(&text)).remove(0);
    let table = Table::of_document(&named("g.lark", &text), Method::Lalr).unwrap();
    assert_eq!(json!(table.state_count()), theirs["states"]);
    assert_eq!(table.conflicts().len(), theirs["conflicts"].as_array().unwrap().len());
}

fn random_menhir(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut levels = ["A", "B", "C", "P"];
    rng.shuffle(&mut levels);
    let level = |token| format!("{} {token}\n", pick(rng, &["%left", "%right", "%nonassoc"]));
    let declarations: String = levels
        .into_iter()
        .filter(|&it| it == "P" || !seed.is_multiple_of(3) || it != "C")
        .map(level)
        .collect();
    let mut rule = |name: &str| {
        let mut text = format!("{name}:");
        for remaining in (0..rng.usize(2..4)).rev() {
            text += " |";
            for _ in 0..rng.usize(1..4) {
                let symbol = pick(rng, &["A", "B", "C", "A", "B", "C", "x", "x", "y", "op"]);
                text += &match rng.usize(..16) {
                    0 => format!(" {}{}", pick(rng, &TOKENS), pick(rng, &["?", "*", "+"])),
                    1 => {
                        format!(" {}({symbol})", pick(rng, &["ioption", "twice", "nonempty_list"]))
                    }
                    _ => format!(" {symbol}"),
                };
            }
            let ends = [" {()}", " {()}", " {()} %prec P", " %prec P {()}", ""];
            text += pick(rng, &ends[..if remaining == 0 { 4 } else { 5 }]);
        }
        text + "\n"
    };
    let (x, y) = (rule("x"), rule("y"));
    format!(
        "%token A B C EOF\n{declarations}%start <unit> s\n%%\ns: x EOF {{()}}\n{x}\
         twice(X): X {{()}} | X C X {{()}}\n{y}%inline op: A {{()}} | B {{()}}\n"
    )
}

/// The number of conflicts that `menhir --canonical` resolves arbitrarily, and the strings that its
/// parser accepts. `None` if it refuses the grammar.
fn ask_menhir(text: &str) -> Option<(u64, Sentences)> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("g.mly"), text).unwrap();
    let mut strings = all_strings();
    strings.iter_mut().for_each(|words| words.push("EOF".to_owned()));
    let mut command = Command::new("menhir");
    command.args(["--canonical", "--interpret", "g.mly"]).current_dir(folder.path());
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let result = finish(command, strings.iter().map(|it| it.join(" ") + "\n").collect::<String>());
    let counts = result.stderr.lines().filter(|line| line.ends_with("arbitrarily resolved."));
    let conflicts = counts.map(|line| line.split(' ').nth(1).unwrap().parse().unwrap_or(1)).sum();
    let verdicts = strings.into_iter().zip(result.stdout.lines().filter(|&it| it != "Ready!"));
    let accepted = verdicts.filter(|it| it.1 == "ACCEPT").map(|it| it.0).collect();
    (result.code == 0).then_some((conflicts, accepted))
}

#[test]
#[ignore = "needs menhir"]
fn menhir_has_the_same_conflicts_and_sentences() {
    let mut tried = 0;
    for text in (0..cases(100)).map(random_menhir) {
        let document = named("g.mly", &text);
        let Some((count, accepted)) = is_productive(&document).then(|| ask_menhir(&text)).flatten()
        else {
            continue;
        };
        let table = Table::of_document(&document, Method::Lr1).unwrap();
        assert_eq!(
            (table.shift_reduce_count() + table.reduce_reduce_count()) as u64,
            count,
            "{text}"
        );
        let result = precedence(&document, &Options::default()).unwrap();
        assert_eq!(Naive::from(&result).sentences(LONGEST + 1), accepted, "{text}");
        tried += 1;
    }
    println!("{tried} grammars");
    assert!(tried >= 40, "{tried}");
}
