//! The course notation and its tasks.

use crate::support::{codes, run, run_json, snapshot};

const DECL: &str =
    "decl -> idList colon ID *\nidList -> ID idList1 *\nidList1 -> COMMA ID idList1 | *\n#\n";

#[test]
fn tasks_are_exact_to_the_byte() {
    let rules = "decl -> idList colon ID #\nidList -> ID idList1 #\nidList1 -> #\nidList1 -> COMMA ID idList1 #\n";
    let answers = [
        "colon ID COMMA decl idList idList1\n",
        "Nullable = { idList1 }\n",
        "FIRST(decl) = { ID }\nFIRST(idList) = { ID }\nFIRST(idList1) = { COMMA }\n",
        "FOLLOW(decl) = { $ }\nFOLLOW(idList) = { colon }\nFOLLOW(idList1) = { colon }\n",
        rules,
        rules,
    ];
    for (task, answer) in ["1", "2", "3", "4", "5", "6"].into_iter().zip(answers) {
        for args in [&[task][..], &["--task", task], &[task, "-"]] {
            let run = run(args, DECL);
            assert_eq!((run.code, run.stdout.as_str(), run.stderr.as_str()), (0, answer, ""));
        }
    }
}

#[test]
fn a_task_answers_a_syntax_error_with_the_course_line() {
    let run = run(&["2"], "A -> a\n#");
    assert_eq!((run.code, run.stdout.as_str()), (1, "SYNTAX ERROR !!!!!!!!!!!!!!\n"));
    assert!(run.stderr.contains("expected `*` here"));
}

#[test]
fn space_is_needed_only_between_names() {
    assert_eq!(run(&["5"], "A->b|*#").ok(), "A -> #\nA -> b #\n");
    assert_eq!(run(&["5"], "\u{c}A\r\n->\tb\u{a0}c\r*\n\n#\n \n").ok(), "A -> b c #\n");
}

#[test]
fn empty_sets_and_repeated_rules() {
    assert_eq!(run(&["2"], "A -> a * #").ok(), "Nullable = { }\n");
    assert_eq!(run(&["3"], "A -> A * #").ok(), "FIRST(A) = { }\n");
    assert_eq!(run(&["5"], "A -> a b | a b * A -> a b * #").ok(), "A -> a b #\n");
}

#[test]
fn dictionary_order_goes_name_by_name_and_byte_by_byte() {
    let sorted = "S -> A Z #\nS -> A10 #\nS -> A2 #\nS -> AB C #\nS -> Z #\nS -> a #\n";
    assert_eq!(run(&["5"], "S -> a | Z | AB C | A2 | A10 | A Z * #").ok(), sorted);
}

#[test]
fn unrecurse_goes_on_with_the_next_free_name() {
    let output = run(&["-p", "factor,unrecurse"], "A -> A a | A b | c * #").ok();
    assert!(
        output.ends_with(
            "== unrecurse ==\nA -> c A2 #\nA1 -> a #\nA1 -> b #\nA2 -> #\nA2 -> A1 A2 #\n"
        ),
        "{output}"
    );
}

#[test]
fn a_nonterminal_with_no_way_out_loses_its_rules_and_stays_a_nonterminal() {
    let text = "S -> a F | b * F -> F x * #";
    assert_eq!(run(&["6"], text).ok(), "F1 -> #\nF1 -> x F1 #\nS -> a F #\nS -> b #\n");
    assert_eq!(
        run_json(&["-p", "unrecurse"], text)["grammar"]["nonterminals"],
        serde_json::json!(["S", "F", "F1"])
    );
}

const MISTAKES: &[(&str, &str)] = &[
    ("A -> a B\nB -> b *\n#\n", "missing-star"),
    ("A -> a B *\nB -> b\n\n#\n", "missing-star"),
    ("A -> a B ;\nB -> b *\n#\n", "missing-star"),
    ("A -> a B *\nB -> b *\n", "missing-hash"),
    ("A -> a B *\nB -> b *\n$\n", "missing-hash"),
    ("A -> a *\n# the end\n", "text-after-hash"),
    ("A -> a *\n#\nB -> b *\nC -> c *\n", "text-after-hash"),
    ("# my grammar\nA -> a *\n#\n", "text-after-hash"),
    ("A => a *\n#\n", "wrong-arrow"),
    ("A - > a *\n#\n", "wrong-arrow"),
    ("A -> a *\nB = b *\n#\n", "wrong-arrow"),
    ("A -> a + b *\n#\n", "stray-character"),
    ("A -> a_1 b *\n#\n", "stray-character"),
    ("A -> a | ε *\n#\n", "stray-character"),
    ("A -> a | # *\n#\n", "stray-character"),
    ("A -> 'a' *\n#\n", "stray-character"),
    ("id-list -> a *\n#\n", "stray-character"),
    ("A -> a \u{1b}[H *\n#\n", "stray-character"),
    ("A -> a * // one rule\n#\n", "stray-character"),
    ("A -> 1st *\n#\n", "bad-name"),
    ("A -> a *\nB b c *\n#\n", "missing-arrow"),
    ("E -> E * T *\n#\n", "missing-arrow"),
    ("A -> a * | b *\n#\n", "missing-name"),
    ("A -> a *\n-> b *\n#\n", "missing-name"),
    ("A -> -> a *\n#\n", "syntax"),
    ("", "no-rules"),
    ("#\n", "no-rules"),
];

#[test]
fn each_mistake_gives_one_report() {
    let mut reports = String::new();
    for (text, code) in MISTAKES {
        let stderr = run(&["1"], text).fails(1);
        assert!(
            stderr.starts_with(&format!("error[{code}]")) && stderr.matches("error[").count() == 1,
            "{text}\n{stderr}"
        );
        reports += &stderr;
    }
    snapshot("course_mistakes", &reports);
}

#[test]
fn three_mistakes_give_three_located_reports() {
    let document = run_json(&[], "S -> A B\nA => a *\nB -> é | b *\n#\n");
    assert_eq!(codes(&document), ["missing-star", "wrong-arrow", "stray-character"]);
    let place = |index: usize| {
        ["line", "column", "offset", "length"]
            .map(|key| document["diagnostics"][index]["labels"][0][key].as_u64().unwrap())
    };
    assert_eq!([0, 1, 2].map(place), [[1, 9, 8, 0], [2, 3, 11, 2], [3, 6, 23, 2]]);
    assert!(document["grammar"].is_null());
}

#[test]
fn only_twenty_of_a_kind_are_drawn() {
    let stderr = run(&["1"], "A -> a + b *\n".repeat(25) + "#").fails(1);
    assert_eq!(stderr.matches("error[").count(), 20);
    assert!(stderr.contains("and 5 more"));
}
