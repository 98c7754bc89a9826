//! `--emit source`, `--in-place`, `--diff`, `--fold` and `unrecurse=indirect`.

use std::fs;

use crate::corpus;
use crate::support::{Run, codes, run, run_json, snapshot};
use crate::tools::tool;

/// Runs on a file of this name, whose path the output does not show.
fn on_file(name: &str, text: impl AsRef<[u8]>, args: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    let mut command = crate::support::command(&[args, &[name]].concat());
    command.current_dir(folder.path());
    crate::support::finish(command, "")
}

fn source(passes: &str, name: &str, text: &str) -> String {
    on_file(name, text, &["-p", passes, "--emit", "source"]).ok()
}

fn mended(rules: &str) -> String {
    source("unrecurse=indirect", "G.g4", &format!("grammar G;\n{rules}\n"))
        .replace("grammar G;\n", "")
        .trim_end()
        .to_owned()
}

#[test]
fn no_brackets_and_no_unused_rule_are_left_to_hide_recursion() {
    assert_eq!(mended("e : C? (e B) A | A ;"), "e : C (e B) A | e B A | A ;");
    assert_eq!(mended("e : e+ A | B ;"), "e : e e* A | B ;");
    assert_eq!(mended("e : f A | B ;\nf : (e C) | D ;"), "e : e C A | D A | B ;");
    assert_eq!(
        mended("s : A EOF ;\ne : f A | B ;\nf : e C | D ;"),
        "s : A EOF ;\ne : e C A | D A | B ;"
    );
}

#[test]
fn a_label_stays_on_its_own_symbol() {
    let inlined = mended("e : f x=A D y=D | B ;\nf : A D | e A ;");
    assert_eq!(inlined, "e : A D x=A D y=D | e A x=A D y=D | B ;");
    let factored = source("factor", "G.g4", "grammar G;\ne : a=A A c=B | a=A A d=A ;\n");
    assert!(factored.ends_with("\ne : a=A A (c=B | d=A) ;\n"), "{factored}");
}

#[test]
fn new_rules_are_written_in_the_manner_of_the_file() {
    let mut all = String::new();
    for (passes, name, text) in [
        ("unrecurse", "g.txt", "# Sums\nE → E + T   # add\n  | T\n\nT → id\n"),
        ("unrecurse", "g.txt", "E->E+T|T\nT->(E)|a\n"),
        ("unrecurse", "g.txt", "E -> E + T\nE -> T\nT -> n\n"),
        ("factor", "g.txt", "decl -> ID colon A | ID B *\nA -> x *\n#\n"),
        ("unrecurse", "g.bnf", "<id list> ::= <id list> \",\" <id> | <id>\n<id> ::= \"a\"\n"),
        (
            "unrecurse",
            "g.ebnf",
            "sum = sum, \"+\", term | term; (* left *)\nterm = \"x\", {\"x\"};\n",
        ),
        ("factor", "g.ebnf", "call ::= name '(' (arg ',')* arg? ')' | name\n"),
        ("unrecurse", "g.abnf", "list = list \",\" item / item ; parted\r\nitem = 1*DIGIT\r\n"),
        (
            "unrecurse",
            "g.lark",
            "?start: start \"+\" atom -> add\n      | atom\natom: NAME\n%import common.CNAME -> NAME\n",
        ),
        ("unrecurse", "g.md", "Sums:\n\n- `E -> E + n | n`\n- `F -> n`\n\nThat is all.\n"),
        (
            "unrecurse",
            "g.tex",
            "\\begin{align*}\n  S &\\to a E \\\\\n  E &\\to E + n \\mid n\n\\end{align*}\n",
        ),
        ("cnf", "g.txt", "S -> a S b | ε\n"),
        (
            "precedence",
            "g.y",
            "%token <n> N\n%type <n> e\n%left '+'\n%left '*'\n%%\ne : e '+' e { $$ = $1 + $3; } /* sum */\n  | e '*' e { $$ = $1 * $3; }\n  | N\n  ;\n",
        ),
        (
            "precedence",
            "g.mly",
            "%token <int> N\n%token PLUS\n%left PLUS\n%start <int> e\n%%\ne:\n  | a = e PLUS b = e { a + b }\n  | n = N { n }\n",
        ),
        (
            "factor",
            "g.mly",
            "%token A COMMA\n%start <unit> s\n%%\ns:\n  | x = separated_nonempty_list(COMMA, A) { ignore x }\n",
        ),
        (
            "precedence,unrecurse",
            "G.g4",
            "grammar G;\n\ne\n    : e op='*' e # Mul\n    | e op='+' e # Add\n    | 'n'        # Atom\n    ;\n",
        ),
        ("to-ll1", "g.txt", "S -> a b | a c\nUnused -> S S\n"),
        ("drop-useless", "g.txt", "S -> a\n\n// kept\nUnused -> S # why\n  | b\n\nS -> c\n"),
    ] {
        all += &format!("=== {passes} {name}\n{}", source(passes, name, text).replace('\r', "␍"));
    }
    snapshot("rewritten", &all);
}

#[test]
fn only_what_antlr_refuses_is_mended() {
    for (before, after) in [
        ("e : e '*' e | c | 'n' ;\nc : e '(' ')' ;", "e : e '(' ')' | e '*' e | 'n' ;"),
        (
            "e : '-' e | c | e '*' e | 'n' ;\nc : e '(' ')' ;",
            "e : '-' e | e '(' ')' | e '*' e | 'n' ;",
        ),
        (
            "e : m | a | 'n' ;\nm : e '*' e ;\na : <assoc=right> e '+' e ;",
            "e : e '*' e | <assoc=right> e '+' e | 'n' ;",
        ),
        (
            "s : c ;\ne : e '+' e | c | 'n' ;\nc : e '!' ;",
            "s : c ;\ne : e '!' | e '+' e | 'n' ;\nc : e '!' ;",
        ),
        ("e : (e '!' p) | p ;\np : 'n' ;", "e : e '!' p | p ;\np : 'n' ;"),
        ("e : (e ',')? 'n' ;", "e : e ',' 'n' | 'n' ;"),
        ("e : '-'? e '!' | 'n' ;", "e : '-' e '!' | e '!' | 'n' ;"),
        ("e : c # Call | 'n' # Atom ;\nc : e '(' ')' ;", "e : e '(' ')' # Call | 'n' # Atom ;"),
        (
            "e : c # Form | 'n' # Atom ;\nc : e '!' # Bang | e '?' # Ask ;",
            "e : e '!' # Bang | e '?' # Ask | 'n' # Atom ;",
        ),
        ("e : e '*' e | '-' e | 'n' ; // fine", "e : e '*' e | '-' e | 'n' ; // fine"),
    ] {
        assert_eq!(
            mended(before).lines().filter(|it| !it.contains("had:")).collect::<Vec<_>>().join("\n"),
            after
        );
    }
    let document = run_json(&["-p", "unrecurse=indirect,precedence", "grammars/Script.g4"], "");
    assert_eq!(codes(&document), ["order"]);
}

#[test]
fn groups_of_postfix_forms_come_out_as_a_person_writes_them() {
    let output = run(
        &["-p", "unrecurse"],
        "head -> call | index | name\ncall -> head ( )\nindex -> head [ ]",
    )
    .ok();
    assert_eq!(output, "== unrecurse ==\nhead -> name head'\nhead' -> ( ) head' | [ ] head' | ε\n");
}

#[test]
fn an_action_that_is_kept_in_a_comment_cannot_close_it() {
    let result = on_file(
        "g.y",
        "%%\ne : e 'a' { f(/* x */ 1); // */ g();\n } | 'b' ;\n",
        &["-p", "unrecurse", "--emit", "source"],
    );
    assert!(result.stderr.contains("warning[commented]"));
    assert!(result.ok().starts_with(
        "%%\n/* e had: e 'a' { f(/ * x * / 1); // * / g(); */\n/*  } */\ne : 'b' e_tail ;"
    ));
}

#[test]
fn a_file_that_would_be_taken_for_another_encoding_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("g.txt");
    let warnings = |text| {
        let bytes = encoding_rs::WINDOWS_1253.encode(text).0;
        run(&["-p", "drop-useless", "--emit", "source", "-o", output.to_str().unwrap()], bytes)
            .stderr
    };
    assert!(
        warnings("S -> α | b\nUnused -> ο λόγος είναι καλός\n")
            .contains("`--encoding Windows-1253`")
    );
    assert!(!warnings("S -> ο λόγος είναι καλός\nUnused -> α\n").contains("warning[encoding]"));
}

#[test]
fn a_change_to_an_imported_rule_is_an_error_that_names_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let main = folder.path().join("Main.g4");
    fs::write(&main, "grammar Main;\nimport Base;\ns : e EOF ;\n").unwrap();
    fs::write(folder.path().join("Base.g4"), "grammar Base;\ne : e 'a' | 'b' ;\n").unwrap();
    let error = run(&["-p", "unrecurse", "--in-place", main.to_str().unwrap()], "").fails(1);
    assert!(error.contains("Base.g4`") && error.contains("left as it is"), "{error}");
}

#[test]
fn folding_gives_lists_options_and_groups_back() {
    let folded = |passes: &str, text: &str| {
        run(&["-p", passes, "--fold"], text).ok().rsplit("==\n").next().unwrap().to_owned()
    };
    assert_eq!(
        folded("show", "E -> T E'\nE' -> + T E' | ε\nT -> x"),
        "E ::= T ('+' T)*\nT ::= 'x'\n"
    );
    assert_eq!(
        folded("unrecurse,factor", "E -> E + a | E + b | c | d"),
        "E ::= ('c' | 'd') ('+' ('a' | 'b'))*\n"
    );
    assert_eq!(folded("unrecurse", "L -> L x | x"), "L ::= 'x'+\n");
    let own = "s ::= (a ',')* b? (a | b)+ a a* [0-9]+\na ::= [0-7]\nb ::= 'y'\n";
    assert_eq!(folded("show", own), own);
    for target in ["ebnf", "antlr"] {
        let result = run(
            &["-p", "unrecurse", "--fold", "--verify", "--emit", target, "grammars/expr.txt"],
            "",
        );
        assert!(
            result.stderr.contains("verified the text") && result.ok().matches(")*").count() == 2
        );
    }
    let page = |args: &[&str]| {
        run(&[&["-p", "unrecurse", "--format", "html", "grammars/expr.txt"], args].concat(), "")
            .ok()
    };
    assert_eq!(
        [page(&[]), page(&["--fold"])].map(|it| it.matches("class=\"repeat\"").count()),
        [0, 2]
    );
}

#[test]
fn a_port_from_yacc_has_its_entry_rule_and_the_lexer_rules_that_aliases_give() {
    let text = "%token ASSIGN \":=\" IF \"if\" NUM \"number\" END \"end of line\"\n%token <s> STR \"text!\"\n%%\ns: IF NUM \":=\" STR END;";
    let result = on_file("g.y", text, &["--emit", "antlr", "--verify"]);
    assert!(result.stderr.contains("still needed for `NUM`, `STR` and `END`"), "{}", result.stderr);
    let output = result.ok();
    assert!(
        output.contains("s_eof\n    : s EOF\n")
            && output.ends_with("IF : 'if' ;\nASSIGN : ':=' ;\n"),
        "{output}"
    );
}

#[cfg(unix)]
#[test]
fn in_place_follows_a_link_keeps_permissions_and_leaves_a_file_alone_on_failure() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link, text) =
        (folder.path().join("g.txt"), folder.path().join("link.txt"), "S -> S a | b # é\n");
    let (latin1, name) =
        (encoding_rs::WINDOWS_1252.encode(text).0.into_owned(), link.to_str().unwrap());
    fs::write(&file, &latin1).unwrap();
    symlink(&file, &link).unwrap();
    let chmod = |mode| fs::set_permissions(&file, fs::Permissions::from_mode(mode)).unwrap();

    run(&["-p", "unrecurse,lint", "--max-size", "4", "--in-place", name], "").fails(1);
    chmod(0o444);
    assert!(run(&["-p", "unrecurse", "--in-place", name], "").fails(2).contains("cannot write"));
    chmod(0o640);
    // As on a full disk, no byte can be written.
    let script = format!(
        "trap '' XFSZ; ulimit -f 0; exec '{}' -p unrecurse --in-place link.txt",
        env!("CARGO_BIN_EXE_cfgpipe")
    );
    tool("sh", &["-c", &script], folder.path()).fails(2);
    assert_eq!(
        (fs::read(&file).unwrap(), fs::read_dir(folder.path()).unwrap().count()),
        (latin1, 2)
    );

    assert_eq!(run(&["-p", "unrecurse", "--in-place", name], "").ok(), "");
    assert_eq!(fs::read(&file).unwrap(), b"S -> b S' # \xe9\nS' -> a S' | \"\"\n");
    assert!(
        link.is_symlink() && fs::metadata(&file).unwrap().permissions().mode() & 0o777 == 0o640
    );
    assert!(run(&["--in-place"], text).fails(2).contains("needs a file"));
}

#[test]
#[ignore = "needs patch and the corpus"]
fn the_corpus_comes_back_byte_for_byte_and_patch_takes_its_diffs() {
    let (folder, mut patched) = (tempfile::tempdir().unwrap(), 0);
    let mut files: Vec<String> = ["abnf", "antlr", "bnf", "course", "ebnf", "lark", "nltk", "yacc"]
        .into_iter()
        .flat_map(corpus::files)
        .collect();
    files.retain(|file| !file.contains("expected") && !file.contains("sentences"));
    for file in files {
        let source = cfgpipe::Source::from_file(&file).unwrap();
        let Ok(document) = cfgpipe::read(source, &Default::default()) else { continue };
        assert!(
            document.rewrite(document.grammar()).unwrap().bytes() == fs::read(&file).unwrap(),
            "{file}"
        );
        let outcome = crate::support::pipeline("unrecurse=auto,factor").run(&document);
        let rewritten = match document.rewrite(outcome.grammar().unwrap()) {
            Err(error) if error.diagnostic().code() == "empty-language" => continue,
            result => result.unwrap_or_else(|error| panic!("{file}: {error}")),
        };
        if !rewritten.diff().is_empty() {
            fs::write(folder.path().join("diff"), rewritten.diff()).unwrap();
            let result = tool(
                "patch",
                &[
                    "--binary",
                    "-F0",
                    "-i",
                    "diff",
                    "-o",
                    "new",
                    &fs::canonicalize(&file).unwrap().to_string_lossy(),
                ],
                folder.path(),
            )
            .ok();
            assert!(
                !result.contains("offset")
                    && fs::read(folder.path().join("new")).unwrap() == rewritten.bytes(),
                "{file}: {result}"
            );
            fs::remove_file(folder.path().join("new")).unwrap();
            patched += 1;
        }
    }
    assert!(patched > 25, "{patched}");
}
