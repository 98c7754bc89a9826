//! `--explain`, Markdown, LaTeX and HTML.

use std::collections::BTreeSet;

use crate::support::{run, run_json, snapshot};

const HOSTILE: &str = r#"
<a_b & %c> ::= <a_b & %c> '<script>' | <rest> '|' | <rest> '_'
<rest> ::= '%' '\input' | '"' '&' | '`' '```' | '{' '}' '$' '#' '~' '^' | '\u{1b}[2J' 'é' '言' | '%' | ''
"#;
const OPERATORS: &str =
    "<a_b & %c> ::= <a_b & %c> '&' <a_b & %c> | <a_b & %c> '</svg>' <a_b & %c> | '$' <a_b & %c>\n";

/// Every kind of block, with symbols that mean something in each format: top-down, and then
/// bottom-up, folded and in layers.
pub fn hostile(format: &str) -> [String; 2] {
    let report = |options: &str, text: &str| {
        let given = ["--explain", "--input", r"% \input | <script>", "--format", format];
        run(&options.split(' ').chain(given).collect::<Vec<_>>(), text).ok()
    };
    let ambiguous = format!("%left '&'\n%right '</svg>'{HOSTILE}{OPERATORS}");
    [
        report("-p analyze,lint,factor,unrecurse,ll1,parse,sample=20,ambiguity=4", HOSTILE),
        report("-p lr,llk,classify,parse=lr,precedence,unrecurse,parse --fold", &ambiguous),
    ]
}

#[test]
fn no_format_passes_a_control_character_on() {
    for format in ["text", "json", "markdown", "latex", "html"] {
        assert!(
            !hostile(format).concat().contains(|c: char| c.is_control() && c != '\n'),
            "{format}"
        );
    }
    for target in ["course", "plain", "bnf", "ebnf", "yacc", "antlr", "dot"] {
        let run = run(
            &["-p", "lint,ll1", "--emit", target],
            format!("{HOSTILE}<x\u{9b}y> ::= a\u{1b}b\u{202e} <x\u{9b}y>"),
        );
        assert!(
            !run.transcript().contains(|c: char| (c.is_control() && c != '\n') || c == '\u{202e}'),
            "{target}"
        );
    }
}

#[test]
fn symbols_stay_text_in_html() {
    let page = hostile("html").concat();
    assert_eq!(page.matches("<svg").count(), page.matches("</svg>").count());
    assert!(page.contains("class=\"automaton\"") && page.contains("&lt;/svg&gt;"));
    assert!(
        !page.contains("<script")
            && page.contains("&lt;script&gt;")
            && page.contains("a_b &amp; %c")
    );
    assert!(page.match_indices('&').all(|(at, _)| {
        ["&amp;", "&lt;", "&gt;", "&quot;", "&#"]
            .iter()
            .any(|entity| page[at..].starts_with(entity))
    }));
}

#[test]
fn symbols_stay_text_in_latex() {
    let document = hostile("latex").concat();
    assert!(
        !document.contains("\\input")
            && document.contains("\\textbackslash{}input")
            && document.is_ascii()
    );
    let bare = document.replace("\\%", "").replace("\\_", "").replace("\\#", "").replace("%\n", "");
    assert!(!bare.contains(['%', '_', '#', '^', '~']));
    assert_eq!(document.matches('{').count(), document.matches('}').count());
}

#[test]
fn symbols_stay_text_in_markdown() {
    let document = hostile("markdown").concat();
    let (mut fence, mut columns) = (None, None);
    for line in document.lines().map(str::trim_start) {
        match fence {
            Some(open) => fence = (!line.starts_with(open)).then_some(open),
            None if line.starts_with("```") => fence = line.strip_suffix("text"),
            None if line.starts_with('|') => {
                let bars = line.replace("\\\\", "").replace("\\|", "").matches('|').count();
                assert_eq!(*columns.get_or_insert(bars), bars, "{line}");
            }
            None => columns = None,
        }
        assert!(
            fence.is_some() || !line.split('`').step_by(2).any(|words| words.contains("<script")),
            "{line}"
        );
    }
    assert!(fence.is_none() && document.contains("&lt;script>") && document.contains("\\\\input"));
}

#[test]
fn a_long_lr_stack_keeps_its_top() {
    let (sentence, text) = ("opening ".repeat(12) + "last", "S -> opening S | last");
    for format in ["text", "html", "latex"] {
        let report = run(&["-p", "parse=lr", "--input", &sentence, "--format", format], text).ok();
        assert!(report.contains("opening 2 last 3"), "{report}");
    }
}

#[test]
fn the_page_stands_alone_and_its_links_lead_somewhere() {
    let args = [
        "-p",
        "factor,ll1,parse",
        "--input",
        "print",
        "--format",
        "html",
        "grammars/dangling-else.txt",
    ];
    let page = run(&args, "").ok();
    let values = |attribute: &str| -> BTreeSet<&str> {
        page.split(attribute).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
    };
    let (links, ids) = (values(" href=\""), values(" id=\""));
    assert!(
        links.iter().all(|link| link.strip_prefix('#').is_some_and(|id| ids.contains(id))),
        "{links:?}"
    );
    assert!(links.contains("#d0") && links.contains("#s0-1"));
    assert!(!page.contains("http:") && !page.contains("https:") && !page.contains(" src="));
    assert_eq!(page, run(&args, "").ok());
}

#[test]
fn each_format_of_an_explained_run() {
    for format in ["text", "markdown", "latex"] {
        let args = [
            "-p",
            "factor,unrecurse,analyze,ll1,parse",
            "--explain",
            "--input",
            "c a",
            "--format",
            format,
        ];
        snapshot(
            &format!("explained_{format}"),
            &run(&args, "A -> A a | A b | B c\nB -> d | ε").ok(),
        );
    }
}

#[test]
fn every_step_of_unrecurse_is_explained() {
    let calls = [
        ("unrecurse=ordered", "C -> A x | c * A -> B y * B -> C z | b * #"),
        ("unrecurse", "S -> P S x | S | y\nP -> p P | ε"),
        ("unrecurse=left-corner", "S -> A a | b\nA -> S d | c"),
        ("drop-units", "S -> A | b\nA -> a"),
        ("cnf", "S -> a S b | A\nA -> c | ε\nB -> B"),
        ("unrecurse", "S -> a"),
    ];
    snapshot(
        "explained_steps",
        &calls
            .map(|(pass, text)| format!("{text}\n{}", run(&["-p", pass, "--explain"], text).ok()))
            .join("\n"),
    );
}

#[test]
fn explaining_changes_no_result_and_is_cut_with_a_count() {
    let text: String =
        (0..300).map(|n| format!("N{n} -> N{n} a | b N{0} | b c\n", (n + 1) % 300)).collect();
    let explained = run_json(&["-p", "factor,unrecurse,analyze=first", "--explain"], &text);
    assert_eq!(explained["grammar"], run_json(&["-p", "factor,unrecurse"], &text)["grammar"]);
    let omitted =
        |pass: usize| explained["passes"][pass]["explanation"]["omitted"].as_u64().unwrap();
    // Each N gives one step; and N, N' and N'' have 1, 2 and 1 terminals in FIRST.
    assert_eq!([0, 1, 2].map(omitted), [100, 100, 1000]);
    assert!(run(&["-p", "factor", "--explain"], &text).ok().contains("… and 100 more steps."));
}
