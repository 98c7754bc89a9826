//! ABNF, Lark, Menhir, Jison and GBNF, each without its extension.

use cfgpipe::ast::ItemKind;

use crate::support::{accepts, codes, read, run, run_json, snapshot};
use crate::typed_by_hand::{assert_clear, reading};

#[test]
fn abnf_is_read() {
    assert_clear(&[
        (
            "list = item *(\",\" Item) ; it's a \"list\nITEM = %s\"Ab\" / <any, text>",
            "list → ITEM list_1; list_1 → , ITEM list_1 ¦ ε; ITEM → Ab ¦ <any, text>",
        ),
        (
            "a = 2*3\"xy\"\n  [b]\nb = %x41.42\nb =/ \"XY\" / \"\"",
            "a → xy xy a_1 a_2; a_1 → xy ¦ ε; a_2 → b ¦ ε; b → %x41 %x42 ¦ xy ¦ ε",
        ),
        (
            "  line = 2DIGIT crlf\n",
            "line → DIGIT DIGIT CRLF; DIGIT → %x30-39; CRLF → CR LF; CR → %x0D; LF → %x0A",
        ),
        (
            "a = %d48-57 / %b1000001 / *1DIGIT\nDIGIT = \"!\"",
            "a → %d48-57 ¦ %b1000001 ¦ a_1; a_1 → DIGIT ¦ ε; DIGIT → !",
        ),
    ]);
    assert_eq!(run_json(&[], "a = b (\"+\" b)*\nb = \"x\" / \"y\"")["notation"], "ebnf");
    let number = "number = 1*DIGIT [\"e\" HEXDIG] / \"none\" / %s\"Inf\"";
    let verdicts =
        ["12e5", "12EF", "1ef", "NONE", "Inf", "inf", "1eg"].map(|text| accepts(number, text));
    assert_eq!(verdicts, [true, true, true, true, true, false, false]);
    assert_eq!(
        run_json(&["-p", "ll1"], "a = \"x\" \"1\" / %x58 \"2\"")["passes"][0]["is_ll1"],
        false
    );
}

#[test]
fn lark_is_read() {
    let text = "sum: sum \"+\" atom -> add // a comment\n  | list{atom, \",\"}~1..2\n?start: sum\n\
        list{x, s}: x (s x)*\natom.2: NUMBER | /[a-z]+/i | \"if\"i \\\n  [GAP]\n%extend atom: NAME\nPLUS: \"+\"\n\
        %import common.NUMBER\n%import common.CNAME -> NAME\n%declare GAP\n%ignore \" \"\n";
    let rules = "sum → sum PLUS atom ¦ list_atom sum_1; sum_1 → list_atom ¦ ε; start → sum; \
        atom → NUMBER ¦ /[a-z]+/i ¦ if atom_1 ¦ NAME; atom_1 → GAP ¦ ε; \
        list_atom → atom list_atom_1; list_atom_1 → , atom list_atom_1 ¦ ε";
    assert_eq!(reading(&[], text), (rules.to_owned(), 0));
    assert_eq!(run_json(&[], text)["grammar"]["start"], "start");
    assert!(accepts(text, "IF GAP PLUS NAME"));
    assert_clear(&[("?a: \"x\"\n%override a: \"y\" | B\nB: /b+/", "a → y ¦ B")]);

    let document = read(text);
    let rules = document.ast().rules();
    assert_eq!(
        (rules[0].alternatives()[0].label(), rules[2].parameters()[1].as_str()),
        (Some("add"), "s")
    );
    let ItemKind::Repeat(repeat) = rules[0].alternatives()[1].items()[0].kind() else { panic!() };
    assert!(matches!(repeat.item().kind(), ItemKind::Call(call) if call.arguments().len() == 2));
}

#[test]
fn menhir_is_read() {
    let head = "%token <int -> [> `A ]> A\n%token PLUS \"+\" B (* a (* nested *) \"*)\" *)\n%start <unit> s\n%%\n";
    let cases = [
        (
            "s: | x = A { '}' } | s op B? { {|}|} x' }\n%inline op: \"+\" { (* } *) } | { ( * ) }",
            "s → A ¦ s PLUS option_B ¦ s option_B; option_B → ε ¦ B",
        ),
        ("s: A | B {} ; t: error {}\n%%\nlet x = '", "s → A ¦ B; t → error"),
        ("s: list(pair(A, B)) {}", "s → list_pair_A_B; list_pair_A_B → ε ¦ A B list_pair_A_B"),
        (
            "s: twice(option, A | B B {}) {}\n%inline twice(F, X): F(X) F(X) {}",
            "s → option_s_part option_s_part; option_s_part → ε ¦ A ¦ B B",
        ),
        (
            "let s := | ~ = t; A; <Some> | (a, _) = t; { a }\nlet t == A | B",
            "s → A A ¦ B A ¦ A ¦ B",
        ),
    ];
    for (text, rules) in cases {
        assert_eq!(reading(&[], format!("{head}{text}")), (rules.to_owned(), 0), "{text}");
    }
    assert_clear(&[("%{\nopen Ast\n%}\n%token A\n%%\ns: | A { f (); }", "s → A")]);
    let calculator = "%token N MINUS\n%left MINUS\n%nonassoc NEG\n%start <int> e\n%%\n\
        e: N {} | e MINUS e {} | sign e {}\n%inline sign: MINUS {} %prec NEG | N {}";
    let yacc = run(&["--emit", "yacc", "--verify"], calculator).ok();
    assert!(
        yacc.contains("%left MINUS\n") && yacc.contains("| MINUS e %prec NEG\n    | N e\n"),
        "{yacc}"
    );
}

#[test]
fn jison_and_gbnf_are_read() {
    let jison = "%lex\n%%\n\\s+ /* skip */\n\"{\" return '{'\n/lex\n%start e\n%%\n\
        e : e '+' e { $$ = '} x' + $1 } | 'NUMBER' -> Number(yytext)\n  | NUMBER ID %{ x %} ;";
    assert_clear(&[(jison, "e → e + e ¦ NUMBER ¦ NUMBER ID")]);
    let gbnf = "root ::= (\n  item \";\"\n){1,2} # a comment\nitem ::= [^\"\\\\\\];] . \"\\t\"?\n";
    assert_eq!(
        ["ab;", "a];cd;", "]a;", "ab;ab;ab;"].map(|text| accepts(gbnf, text)),
        [true, true, false, false]
    );
}

#[test]
fn each_mistake_gives_one_report() {
    let mistakes = [
        (
            "abnf",
            "a = b* \nc = (d\ne = %x110000\nf = 3*2g\nh = / i\nj = \"k",
            "syntax unclosed syntax syntax syntax unclosed",
        ),
        (
            "lark",
            "a: b\n  c\nd: (e\nf: g~x\n%import .other.rule\nh: i",
            "syntax unclosed syntax unsupported",
        ),
        ("lark", "a: t{b, c}\nt{x}: x", "syntax"),
        ("lark", "start: t{\"a\"}\nt{x}: x | t{u{x}}\nu{x}: x", "limit"),
        ("menhir", "%token A\n%%\na: A '+' {}\nb: list(A {}\nc: x = {}", "syntax unclosed syntax"),
        ("menhir", "%token A\n%%\na: lst(A) {}", "syntax"),
        ("menhir", "%token A\n%%\na: f(A) {}\nf(X): X {} | f(list(X)) {}", "limit"),
    ];
    for (notation, text, expected) in mistakes {
        assert_eq!(codes(&run_json(&["--from", notation], text)).join(" "), expected, "{text}");
    }
    snapshot(
        "further_mistakes",
        &mistakes.map(|(notation, text, _)| run(&["--from", notation], text).fails(1)).concat(),
    );
}

#[test]
fn inlining_stays_within_bounds() {
    let doubling: String =
        (0..300).map(|n| format!("%inline r{n}: r{0} r{0} {{}} | A {{}}\n", n + 1)).collect();
    let text = format!(
        "%token A\n%start <unit> s\n%%\ns: r0 {{}} | loop {{}}\n{doubling}r300: A {{}}\n%inline loop: A loop {{}}"
    );
    assert!(read(&text).grammar().size() < 3_000_000);
}
