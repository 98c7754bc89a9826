//! A linter on the AST: either every alternative of a rule has a label or none has, and no repeat
//! stands directly within another.
//!
//!     cargo run --example lint -- grammars/Lists.g4

use cfgpipe::ast::{ItemKind, Rule};
use cfgpipe::{Diagnostic, ReadOptions, Severity, Source};
use miette::IntoDiagnostic;

const SAMPLE: &str = "grammar Sample;
value : NUMBER # Number | '[' (value*)+ ']' ;
NUMBER : [0-9]+ ;";

fn main() -> miette::Result<()> {
    let source = match std::env::args().nth(1) {
        Some(path) => Source::from_file(path).into_diagnostic()?,
        None => Source::new("Sample.g4", SAMPLE),
    };
    let document = cfgpipe::read(source, &ReadOptions::default())?;
    for finding in document.ast().rules().iter().flat_map(findings) {
        println!("{}", finding.render(document.sources()));
    }
    Ok(())
}

fn findings(rule: &Rule) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    let (labelled, unlabelled): (Vec<_>, Vec<_>) =
        rule.alternatives().iter().partition(|alternative| alternative.label().is_some());
    if let (Some(with), Some(without)) = (labelled.first(), unlabelled.first()) {
        let message = format!("only some alternatives of `{}` have a label", rule.name().as_str());
        findings.push(
            Diagnostic::new(Severity::Warning, "mixed-labels", message)
                .at(without.span(), "this has none")
                .at(with.span(), "this has one"),
        );
    }
    rule.walk(&mut |item| {
        if let ItemKind::Repeat(outer) = item.kind()
            && let ItemKind::Group(alternatives) = outer.item().kind()
            && let [only] = &alternatives[..]
            && let [inner] = only.items()
            && matches!(inner.kind(), ItemKind::Repeat(_))
        {
            findings.push(
                Diagnostic::new(Severity::Warning, "nested-repeat", "a repeat is repeated")
                    .at(item.span(), "")
                    .with_help("one operator can say the same, without the ambiguity"),
            );
        }
    });
    findings
}
