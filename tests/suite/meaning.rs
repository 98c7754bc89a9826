//! A rewritten file keeps its actions, labels and declarations, or a warning says what it lost.
//! `real_tools` checks the same on random files, by running the tools.

use std::fs;

use crate::corpus;
use crate::support::{Run, run, snapshot};
use crate::tools::tool;

/// Passes, each with a file in `tests/cases/files` that has something to lose.
const CASES: &[(&str, &str)] = &[
    ("precedence", "menhir-shared-action.mly"),
    ("precedence", "menhir-template-action.mly"),
    ("precedence", "menhir-no-dollars.mly"),
    ("precedence", "yacc-midrule-else.y"),
    ("precedence", "yacc-destructor.y"),
    ("precedence", "yacc-expect.y"),
    ("precedence", "yacc-named-ref.y"),
    ("precedence", "lark-layers.lark"),
    ("precedence", "Args.g4"),
    ("precedence", "Tally.g4"),
    ("precedence", "Notes.g4"),
    ("precedence", "ebnf-op-group.ebnf"),
    ("precedence", "ebnf-op-group2.ebnf"),
    ("unrecurse=indirect", "menhir-inlined-action.mly"),
    ("unrecurse=indirect", "Labels.g4"),
    ("unrecurse=indirect", "Ref.g4"),
    ("unrecurse=indirect", "Sep.g4"),
    ("unrecurse=indirect", "Lab.g4"),
    ("unrecurse=indirect", "lark-alias-underscore.lark"),
    ("unrecurse", "lark-alias.lark"),
    ("unrecurse", "menhir-let.mly"),
    ("unrecurse", "lark-template-name.lark"),
    ("factor", "lark-keep.lark"),
    ("factor", "menhir-ioption-eps.mly"),
    ("to-ll1", "menhir-empty-action.mly"),
    ("drop-useless", "menhir-shared-action-drop.mly"),
    ("drop-useless", "menhir-two-starts.mly"),
    ("drop-useless", "menhir-type-call.mly"),
];

fn path(file: &str) -> String {
    format!("tests/cases/files/{file}")
}

fn rewrite(passes: &str, file: &str) -> Run {
    run(&["-p", passes, "--emit", "source", &path(file)], "")
}

fn rewrite_text(passes: &str, text: &str) -> Run {
    run(&["-p", passes, "--emit", "source"], text)
}

/// The first line of each warning.
fn warnings(run: &Run) -> Vec<&str> {
    run.stderr.lines().filter(|line| line.starts_with("warning[")).collect()
}

#[test]
fn each_file_keeps_what_it_computes_or_gets_a_warning() {
    let mut transcript = String::new();
    for (passes, file) in CASES {
        let run = rewrite(passes, file);
        transcript += &format!("===== -p {passes} {file}\n");
        for warning in warnings(&run) {
            transcript += &format!("{warning}\n");
        }
        transcript += &run.ok();
    }
    snapshot("meaning", &transcript);
}

#[test]
fn an_action_before_left_recursion_is_an_error_that_points_at_it() {
    let error = rewrite("unrecurse=indirect", "Lead.g4").fails(1);
    assert!(error.contains("Lead.g4:3:8"), "{error}");
}

#[test]
fn a_denied_loss_leaves_the_file_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("g.lark");
    let old =
        fs::read_to_string(format!("{}/{}", env!("CARGO_MANIFEST_DIR"), path("lark-alias.lark")))
            .unwrap();
    fs::write(&file, &old).unwrap();
    let in_place = ["-p", "unrecurse", "--in-place", file.to_str().unwrap()];
    for lint in ["changed-result", "all"] {
        let error = run(&[&in_place[..], &["--deny", lint]].concat(), "").fails(1);
        assert!(error.contains("error[changed-result]"), "{error}");
        assert_eq!(fs::read_to_string(&file).unwrap(), old);
    }
    let allowed = run(&[&in_place[..], &["--allow", "changed-result"]].concat(), "");
    assert_eq!(warnings(&allowed), [""; 0]);
    assert_ne!(fs::read_to_string(&file).unwrap(), old);
}

#[test]
fn a_smaller_language_is_a_lint_when_the_grammar_is_written() {
    let grammar = "%nonassoc <\nE -> E < E | x\n";
    for output in [&["--emit", "source"][..], &["--emit", "yacc"], &["--diff"]] {
        let args = [&["-p", "precedence"], output].concat();
        let warned = run(&args, grammar);
        assert!(warned.stderr.contains("warning[lost-sentence]"), "{}", warned.stderr);
        let denied = run(&[&args[..], &["-q", "--deny", "lost-sentence"]].concat(), grammar);
        assert_eq!(denied.stdout, "");
        assert!(denied.fails(1).contains("error[lost-sentence]"));
    }
    assert!(run(&["-p", "precedence"], grammar).stderr.contains("note[lost-sentence]"));
}

#[test]
fn verified_says_what_was_compared_and_what_was_not() {
    let file = path("yacc-named-ref.y");
    let words = |run: Run| run.stderr.split_whitespace().collect::<Vec<_>>().join(" ");
    let of_pass = words(run(&["-p", "precedence", "--verify", &file], ""));
    assert!(of_pass.contains("Actions, labels and declarations were not compared"), "{of_pass}");
    let of_text = words(run(&["-p", "precedence", "--verify", "--diff", &file], ""));
    for part in [
        "the values of 1 changed rule",
        "the conflicts of the LR tables",
        "Bison itself was not run",
    ] {
        assert!(of_text.contains(part), "{of_text}");
    }
}

#[test]
fn a_piece_that_cnf_shares_has_no_label() {
    let text = "grammar R;\ns : a=ID '+' b=ID '+' c=ID | x=ID y=ID ;\nID : [a-z]+ ;\n";
    let new = rewrite_text("cnf", text).ok();
    assert!(new.contains("\ns : ID '+' ID '+' ID | ID ID ;\n"), "{new}");
}

#[test]
fn a_label_on_two_layers_keeps_its_name() {
    let text =
        "grammar L;\ntop : e EOF ;\ne : x=e '!' | x=e '+' y=e | '(' x=e ')' | N ;\nN : [0-9] ;\n";
    let run = rewrite_text("precedence", text);
    assert_eq!(warnings(&run), [""; 0]);
    let new = run.ok();
    assert!(new.contains("x=e_bang '!' # ") && new.contains("'(' x=e ')' # "), "{new}");
}

#[test]
fn new_conflicts_are_reported_in_the_name_of_the_files_own_tool() {
    let yacc = "%token A B\n%%\ns: l A B ;\nl: l A | B ;\n";
    let menhir = "%token A B\n%start <unit> s\n%%\ns: l A B { () }\nl: l A { () } | B { () }\n";
    for (text, tool) in [(yacc, "Bison"), (menhir, "Menhir")] {
        let run = rewrite_text("unrecurse", text);
        let expected = format!("warning[changed-parser]: {tool} will find 2 shift/reduce");
        assert!(run.stderr.contains(&expected), "{}", run.stderr);
    }
}

#[test]
fn an_action_that_depends_on_the_class_of_a_node_is_a_changed_result() {
    let warnings_for = |action: &str| {
        let rules =
            format!("top locals [int n] : e EOF ;\ne : a=e '*' e {{{action}}} | e '+' e | N ;");
        let run = rewrite_text("precedence", &format!("grammar C;\n{rules}\nN : [0-9] ;\n"));
        warnings(&run).join("\n")
    };
    for action in ["use($ctx.e(0));", "show($a.ctx);", "use($ctx.depth());"] {
        assert!(warnings_for(action).starts_with("warning[changed-result]"), "{action}");
    }
    for action in
        ["use($ctx.getText());", "use($a.ctx.start);", "use($a.ctx != null);", "$top::n++;"]
    {
        assert_eq!(warnings_for(action), "", "{action}");
    }
}

#[test]
fn inlining_in_lark_warns_of_a_lost_priority_and_of_one_rule_under_two_names() {
    let text = "start: e\n?e: slice | index | N\nindex.2: e \"[\" N \"]\"\n\
        slice: e \"[\" N (\":\" N)? \"]\"\n%import common.INT -> N\n";
    let run = rewrite_text("unrecurse=indirect", text);
    for expected in
        ["the priority of `index` no longer applies", "`e` has the same symbols under two aliases"]
    {
        assert!(run.stderr.contains(expected), "{}", run.stderr);
    }
    assert!(!run.stderr.contains("ANTLR"), "{}", run.stderr);
}

#[test]
fn a_mid_rule_action_in_its_own_rule_is_not_taken_for_a_final_one() {
    let text = "%token IF ELSE X\n%%\ns: IF s | IF s ELSE s | '{' { f(); } s '}' | X { f(); } ;\n";
    let run = rewrite_text("precedence", text);
    assert!(!run.stderr.contains("[changed-"), "{}", run.stderr);
    assert!(run.ok().contains("s_action"));
}

#[test]
fn no_new_rule_hides_one_of_menhirs_library() {
    let text = "%token A B\n%start <unit> s\n%%\n\
        s: separated_nonempty_list(B, separated_pair(A, A, separated_pair(A, B, separated_pair(B, A, A)))) { () }\n";
    let new = rewrite_text("factor", text).ok();
    assert!(!new.contains("\nseparated_nonempty_list:"), "{new}");
}

/// Runs the tool that the file's name calls for, and returns its messages if it refuses the file.
fn refusal(name: &str, text: &str) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    let jar = std::env::var("CFGPIPE_ANTLR_JAR").expect("CFGPIPE_ANTLR_JAR names ANTLR's jar");
    let lark = "import lark, sys; lark.Lark.open(sys.argv[1], parser='lalr')";
    let result = match name.rsplit('.').next() {
        Some("y") => tool("bison", &["-Werror=conflicts-sr,conflicts-rr", name], folder.path()),
        Some("mly") => tool("menhir", &["--table", name], folder.path()),
        Some("g4") => tool("java", &["-cp", &jar, "org.antlr.v4.Tool", name], folder.path()),
        Some("lark") => tool("python3", &["-c", lark, name], folder.path()),
        _ => return None,
    };
    (result.code != 0 || result.stderr.contains("/reduce conflict")).then_some(result.stderr)
}

#[test]
#[ignore = "needs bison, menhir, lark, java and ANTLR's jar"]
fn each_tool_takes_its_rewritten_file_without_conflicts() {
    for (passes, file) in CASES {
        let new = rewrite(passes, file).ok();
        assert_eq!(refusal(file, &new), None, "{new}");
    }
}

#[test]
#[ignore = "needs bison, ANTLR's jar and the corpus"]
fn c11_has_no_conflict_after_precedence() {
    let run = run(&["-p", "precedence", "--emit", "source", &corpus::path("yacc/c11.y")], "");
    assert!(!run.stderr.contains("[changed-"), "{}", run.stderr);
    assert_eq!(refusal("c11.y", &run.ok()), None);
}
