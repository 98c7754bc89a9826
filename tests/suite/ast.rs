//! The AST says what the file says, and the grammar leads back to it.

use cfgpipe::ast::{Associativity, DeclarationKind, File, Item, ItemKind, Members};
use cfgpipe::{ReadOptions, Source, Span};

use crate::support::{pipeline, read};

fn shape(item: &Item) -> String {
    let all = |items: &[Item]| items.iter().map(shape).collect::<Vec<_>>().join(" ");
    match item.kind() {
        ItemKind::Name(name) => name.to_string(),
        ItemKind::Bracketed(name) => format!("<{name}>"),
        ItemKind::Literal(literal) => format!("{0}{1}{0}", literal.quote(), literal.value()),
        ItemKind::Set(set) => match set.members() {
            Members::TokensExcept(tokens) => format!("not({})", all(tokens)),
            members => format!("{members:?}"),
        },
        ItemKind::Group(alternatives) => {
            format!(
                "({})",
                alternatives.iter().map(|each| all(each.items())).collect::<Vec<_>>().join("|")
            )
        }
        ItemKind::Repeat(repeat) => format!(
            "{}{{{},{}{}{}}}",
            shape(repeat.item()),
            repeat.min(),
            repeat.max().map_or(String::new(), |max| max.to_string()),
            repeat
                .separator()
                .map_or(String::new(), |separator| format!(" by {}", shape(separator))),
            if repeat.is_greedy() { "" } else { " lazy" }
        ),
        ItemKind::Difference(both) => format!("{}-{}", shape(both.item()), shape(both.except())),
        ItemKind::Annotated(it) => {
            format!("{}={}", it.label().map_or("", |label| label.as_str()), shape(it.item()))
        }
        ItemKind::Label(label) => format!("#{label}"),
        ItemKind::Precedence(token) => format!("prec({})", shape(token)),
        other => format!("{other:?}"),
    }
}

fn rules(file: &File) -> Vec<String> {
    let rule = |rule: &cfgpipe::ast::Rule| {
        let alternatives = rule
            .alternatives()
            .iter()
            .map(|each| each.items().iter().map(shape).collect::<Vec<_>>().join(" "));
        format!("{}: {}", rule.name().as_str(), alternatives.collect::<Vec<_>>().join(" | "))
    };
    file.rules().iter().map(rule).collect()
}

fn texts(text: &str, spans: impl IntoIterator<Item = Span>) -> Vec<&str> {
    spans.into_iter().map(|span| &text[span.range()]).collect()
}

#[test]
fn antlr_keeps_labels_actions_sets_and_its_lexer() {
    let text = "grammar G; // G\noptions { a = b; }\ne returns [int v] : <assoc=right> l=e '^' r+=e*? {f();} # Pow\n | {p()}? ~(A | 'b') . EOF ;\nA : 'a' -> skip ;\nfragment F : [a-z] ;";
    let document = read(text);
    let file = document.ast();
    assert_eq!(
        rules(file),
        [
            "e: Associativity(Right) l=e '^' r=e{0, lazy} Action #Pow | Predicate not(A 'b') not() End"
        ]
    );
    let first = &file.rules()[0].alternatives()[0];
    assert_eq!((first.label(), first.associativity()), (Some("Pow"), Some(Associativity::Right)));
    assert_eq!(texts(text, file.rules()[0].attributes().to_vec()), ["returns [int v]"]);
    assert_eq!(
        texts(text, file.declarations().iter().map(|each| each.span())),
        ["grammar G;", "a = b"]
    );
    assert_eq!(
        texts(text, file.lexer_rules().iter().map(|each| each.span())),
        ["A : 'a' -> skip ;", "fragment F : [a-z] ;"]
    );
    assert_eq!(texts(text, file.comments().to_vec()), ["// G"]);
}

#[test]
fn yacc_keeps_its_declarations_and_marks() {
    let text = "%{ int x; %}\n%token <n> NUM 300 \"number\"\n%left '-'\n%expect 1\n%%\ne: e[l] '-' { a(); } e %prec NUM { b(); } /* c */ | %empty ;\n%%\nmain() {}\n";
    let document = read(text);
    let file = document.ast();
    assert_eq!(rules(file), ["e: l=e '-' Action e prec(NUM) Action | Empty"]);
    assert_eq!(
        texts(text, file.declarations().iter().map(|each| each.span())),
        ["%{ int x; %}", "%token <n> NUM 300 \"number\"", "%left '-'", "%expect 1", "main() {}"]
    );
    let DeclarationKind::Tokens(tokens) = file.declarations()[1].kind() else { panic!() };
    assert_eq!(
        (tokens[0].number(), tokens[0].alias().map(shape)),
        (Some(300), Some("\"number\"".to_owned()))
    );
    assert!(matches!(
        file.declarations()[2].kind(),
        DeclarationKind::Precedence(Associativity::Left, _)
    ));
    assert_eq!(
        texts(text, [file.rules()[0].span()]),
        ["e: e[l] '-' { a(); } e %prec NUM { b(); } /* c */ | %empty ;"]
    );
}

#[test]
fn ebnf_and_plain_are_not_rewritten() {
    assert_eq!(
        rules(read("a ::= b?* (b ++ ',') [^a-c] b{2,3} (b - 'x') ''\nb ::= 'y'").ast())[0],
        "a: b{0,1}{0,} (b{1, by ','}) CharactersExcept([97..=99]) b{2,3} (b-'x') Empty"
    );
    let text = "Title\n1. S -> aSb | ε ; # why\n2. S -> 'c' [0.5] ;\n";
    let document = read(text);
    assert_eq!(rules(document.ast()), ["S: a S b | Empty", "S: 'c' Attribute"]);
    assert_eq!(
        texts(text, document.ast().rules().iter().map(|rule| rule.span())),
        ["S -> aSb | ε ;", "S -> 'c' [0.5] ;"]
    );
    assert_eq!(texts(text, document.ast().comments().to_vec()), ["Title", "# why"]);
}

#[test]
fn a_file_with_errors_has_its_sound_rules() {
    for text in [
        "a -> x *\nb -> + *\nc -> y *\n#",
        "a -> x\nb -> 'open\nno rule here\nc -> y",
        "a ::= 'x'?\nb ::= ( 'x'\nc ::= 'y'",
        "%%\na : 'x' ; b : + ; c : 'y' ;",
        "grammar G; a : X ; b : Y , ; c : Y ;",
    ] {
        let error = cfgpipe::read(Source::new("", text), &ReadOptions::default()).unwrap_err();
        let names: Vec<&str> =
            error.ast().rules().iter().map(|rule| rule.name().as_str()).collect();
        assert_eq!(names, ["a", "c"], "{text}");
    }
}

#[test]
fn rules_and_helpers_lead_back_to_their_nodes_after_any_pass() {
    let text = "grammar G; e : e '+' t # Add | t # One ; t : (A | B C)* D ;";
    let document = read(text);
    let outcome = pipeline("unrecurse").run(&document);
    let (grammar, file) = (outcome.grammar().unwrap(), document.ast());
    let labels = |name| -> Vec<_> {
        let rules = grammar.rules_of(grammar.nonterminal(name).unwrap());
        rules.map(|rule| file.alternative_at(rule.origin).unwrap().label()).collect()
    };
    assert_eq!((labels("e"), labels("e'")[0]), (vec![Some("One")], Some("Add")));
    let helper = grammar.nonterminal("t_1").unwrap();
    assert_eq!(shape(file.item_at(grammar.origin(helper)).unwrap()), "(A|B C){0,}");
    let second = grammar.rules_of(helper).nth(1).unwrap();
    assert_eq!(texts(text, [file.alternative_at(second.origin).unwrap().span()]), ["B C"]);
}
