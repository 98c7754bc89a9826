//! A grammar built in code, and parsed with: a calculator for single digits.
//!
//!     cargo run --example calculator -- '8 - (2 + 1) * 2'

use cfgpipe::Grammar;
use cfgpipe::parse::{Node, Parsed, Parser};

fn main() -> miette::Result<()> {
    let mut builder = Grammar::builder()
        .rule("Sum", ["Sum", "+", "Product"])
        .rule("Sum", ["Sum", "-", "Product"])
        .rule("Sum", ["Product"])
        .rule("Product", ["Product", "*", "Atom"])
        .rule("Product", ["Atom"])
        .rule("Atom", ["(", "Sum", ")"]);
    for digit in 0..10 {
        builder = builder.rule("Atom", [digit.to_string()]);
    }
    let grammar = builder.build()?;

    let text = std::env::args().nth(1).unwrap_or("8 - 2 - 1".to_owned());
    let parsed = Parser::new(&grammar)?.parse(&text)?;
    println!("{text} = {}", value(&parsed, parsed.tree().root()));
    Ok(())
}

fn value(parsed: &Parsed, node: Node) -> f64 {
    match node.children().collect::<Vec<_>>()[..] {
        [only] => value(parsed, only),
        [left, middle, right] => match parsed.text(middle) {
            "+" => value(parsed, left) + value(parsed, right),
            "-" => value(parsed, left) - value(parsed, right),
            "*" => value(parsed, left) * value(parsed, right),
            _ => value(parsed, middle),
        },
        _ => parsed.text(node).parse().expect("any other node is a digit"),
    }
}
