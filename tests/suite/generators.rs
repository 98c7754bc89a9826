//! Yacc and ANTLR files.

use std::fs;

use crate::support::{codes, run, run_json, snapshot};
use crate::typed_by_hand::reading;

#[track_caller]
fn rules(text: &str) -> String {
    reading(&[], text).0
}

#[test]
fn an_action_ends_at_its_own_brace_in_any_language() {
    let actions = [
        r#"{ puts("}"); puts("\"}"); puts("\\"); }"#,
        r"{ c = '}'; d = '{'; e = '\''; f = '\\'; g = '}'; h = L'}'; }",
        r#"{ q = '"'; /* } " */ r = '}'; }"#,
        "{ // } it's \"\n }",
        "{ n = 1'000'000; if (n) { m = 0x7f'ff; } }",
        r#"{ s = R"x(}")x"; t = u8R"(")"; }"#,
        "{ s := `}\n\"'`; r := '}' }",
        r##"{ let s = r#"}"}"#; let t = r"\"; let b = b'}'; }"##,
        "{ fn f<'a>(x: &'a str) -> Wrap<'a, 'static> { 'outer: loop { break 'outer } } }",
        r"{ /* one /* two */ } */ let c = '\u{7d}'; }",
        "{ /* one /* still one */ }",
        "{ String s = \"\"\"\n } \" \n\"\"\"; }",
        "{ it's }",
        "{ ' }",
        "{ if (a) { b; } else { \"%%\"; } }",
    ];
    for action in actions {
        let text = format!(
            "%{{ char *s = \"%}}\"; %}}\n%%\ns : 'a' {action} t {action} | 'b' ;\nt : 'c' ;\n%%\n}} ' \" /*"
        );
        assert_eq!(rules(&text), "s → a t ¦ b; t → c", "{action}");
    }
}

#[test]
fn yacc_as_its_manuals_define_it() {
    let cases = [
        (
            "%token PLUS \"+\" <v> NUM 300 _(\"number\")\n%%\ne: e \"+\" \"number\" | e PLUS | NUM",
            "e → e PLUS NUM ¦ e PLUS ¦ NUM",
        ),
        ("%%\na: b b: %empty | error '\\n' ; ; | '\\x41' '\\101'", "a → b; b → ε ¦ error \n ¦ A A"),
        (
            "%token X\n%%\ne[r]: e[l] <int>{ }[m] X[x] %dprec 1 %merge <f> | %?{ p } X",
            "e → e X ¦ X",
        ),
        ("%token x\n%%\na: x 'x' \"x\" '+' \"+\"", "a → x 'x' \"x\" + \"+\""),
        (
            "%union { int i; }\n%define api.value.type {a<b>}\n%type <std::map<a, b>> a.b-c\n%%\na.b-c: 'x' = { }",
            "a.b-c → x",
        ),
        ("%%\na: \"==\" B;\n%token B EQ \"==\";\nc: a;", "a → EQ B; c → a"),
        (
            "%parse-param p: &'a Ctx<'a>\n%%\nE -> Result<u64, std::fmt::Error>: E '+' \"INT\" { Ok($1?) } | 'INT' ;",
            "E → E + INT ¦ INT",
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(reading(&[], text), (expected.to_owned(), 0), "{text}");
    }
    assert_eq!(run_json(&[], "%start b\n%%\na: 'x'; b: a;")["grammar"]["start"], "b");
    assert_eq!(
        reading(&[], "%left '+' MINUS\n%right U\n%%\ne: e '+' e | MINUS e %prec U | 'x'"),
        ("e → e + e ¦ MINUS e ¦ x".to_owned(), 1)
    );
}

#[test]
fn antlr_as_its_manual_defines_it() {
    let text = r#"
        /** Doc. */ grammar Full;
        options { language = Java; superClass = a.b.C; }
        tokens { EXTRA, MORE2 } channels { NOTES }
        @parser::members { String s = "}"; char c = '}'; }
        start[int a, String[] b] returns [int v] throws x.Y, Z locals [String s = "]"] options { k = 1; }
            @init { print('a } b') } @after { }
          : <assoc=right> l=item[1] op=('+' | MINUS)<x=y> r+=item*? # One
          | ( options { greedy = false; } : ID )+ { act(); } EOF     # Two
          |
          ;
          catch [Error e] { } finally { }
        public item throws E options { k = 2; } : 'if' | '\u0041' | 'ID' | '-' ;
        PLUS : '+' ; MINUS : '-' -> channel(NOTES) ;
        fragment IF : 'if' ;
        ID options { caseInsensitive = true; } : [a-z;'{\]]+ ~["] 'x'..'z' { f(); }? ;
        mode INNER;
        OTHER : '+' -> type(PLUS), popMode ;
    "#;
    let expected = "start → item start_1 start_2 ¦ ID start_3 EOF ¦ ε; start_1 → PLUS ¦ MINUS; start_2 → item start_2 ¦ ε; \
                    start_3 → ID start_3 ¦ ε; item → if ¦ A ¦ 'ID' ¦ MINUS";
    assert_eq!(reading(&[], text), (expected.to_owned(), 0));
    assert_eq!(
        reading(&[], "grammar G; a : { p }?<fail='no'> . ~B ~(C | 'd') ;"),
        ("a → a_1 a_2 a_3; a_1 → B ¦ C ¦ d ¦ ~(B,C,d); a_2 → C ¦ d ¦ ~(B,C,d); a_3 → B ¦ ~(B,C,d)".to_owned(), 1)
    );
}

#[test]
fn antlr_follows_imports_and_the_token_vocabulary() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let main = folder.path().join("Main.g4");
    let args = [main.to_str().unwrap()];
    write(
        "Main.g4",
        "parser grammar Main; options { tokenVocab = Words; } import Base, B = Late;\ntop : mid '+' ; own : X ;",
    );
    assert_eq!(codes(&run_json(&args, "")), ["missing-file"; 3]);
    write("Words.tokens", "SUM=1\n'+'=1\n");
    write("Base.g4", "parser grammar Base; import Main, Deep; own : LOST ; mid : own low ;");
    write("Deep.g4", "parser grammar Deep; low : Y ;");
    write("Late.g4", "parser grammar Late; low : LOST ;");
    assert_eq!(
        reading(&args, ""),
        ("top → mid SUM; own → X; mid → own low; low → Y".to_owned(), 0)
    );
    write("Words.g4", "lexer grammar Words; PLUS : '+' ;");
    assert!(reading(&args, "").0.starts_with("top → mid PLUS;"));

    write("Deep.g4", "parser grammar Deep;\nlow : Y | Y Z ;");
    let label = &run_json(&[args[0], "-p", "ll1"], "")["diagnostics"][0]["labels"][0];
    assert!(label["file"].as_str().unwrap().ends_with("Deep.g4") && label["line"] == 2);
}

#[test]
fn each_mistake_gives_one_report() {
    let mistakes = [
        ("%%\na : 'x' { f(\n;", "unclosed"),
        ("%%\na : 'x ;\nb : a ;", "unclosed"),
        ("%%\na : 'x' ;\nb 'y' ;\nc : a ;", "missing-arrow"),
        ("%%\na : a + a | 'x' ;", "syntax"),
        ("%token A\nb : A ;", "syntax"),
        ("grammar G;\na : B\nc : D ;", "syntax"),
        ("grammar G;\na : ( B | C ;\nd : E ;", "unclosed"),
        ("grammar G;\na : B , C ;", "syntax"),
        ("grammar G;\na : B ; /* open", "unclosed"),
        ("lexer grammar L;\nA : 'a' ;", "lexer-grammar"),
    ];
    let args = |text: &str| ["--from", if text.contains("grammar") { "antlr" } else { "yacc" }];
    for (text, code) in mistakes {
        assert_eq!(codes(&run_json(&args(text), text)), [code], "{text}");
    }
    snapshot(
        "generator_mistakes",
        &mistakes.map(|(text, _)| run(&args(text), text).fails(1)).concat(),
    );
    assert_eq!(rules("%%\na : b"), "a → b");
    assert_eq!(
        codes(&run_json(&[], "%%\na : b ; c d ; e : + ; f : 'g ;")),
        ["missing-arrow", "syntax", "unclosed"]
    );
}
