//! Inputs whose shape would overflow a stack or flood a screen. Nothing here is timed.

use crate::support::{run, snapshot};

#[test]
fn a_chain_of_100_000_nonterminals_needs_no_stack() {
    let mut rules: Vec<String> = (0..100_000).map(|n| format!("N{n} -> N{} *\n", n + 1)).collect();
    rules.push("N100000 -> x | *\n".to_owned());
    for _ in 0..2 {
        let output = run(&["--start", "N0"], rules.concat() + "#").ok();
        assert!(
            output.contains("\nFIRST(N0) = { x }\n")
                && output.contains("\nFOLLOW(N100000) = { $ }\n")
        );
        rules.reverse();
    }
}

#[test]
fn an_error_at_the_end_of_a_huge_line_is_drawn_short() {
    snapshot(
        "error_on_a_huge_line",
        &run(&[], format!("A -> {}? *\n#", "abc ".repeat(1 << 18))).fails(1),
    );
}

#[test]
fn exponential_growth_meets_the_limit() {
    let rules: String = (10..70).map(|n| format!("N{} -> N{n} a | N{n} b *\n", n + 1)).collect();
    let run = run(&["6", "--max-size", "100000"], rules + "N10 -> c * #");
    assert_eq!(run.stdout, "");
    assert!(run.fails(1).contains("size limit of 100,000 symbols"));
}

#[test]
fn deep_trees_are_built_printed_and_dropped_without_recursion() {
    let deep = format!("{}x{}", "(".repeat(50_000), ")".repeat(50_000));
    for method in ["parse=ll1", "parse=earley"] {
        let output = run(&["-p", method, "--input", &deep], "S -> ( S ) | x").ok();
        assert!(
            output.contains("accepted (1 tree)") && output.ends_with("… and 140,002 more nodes\n")
        );
    }
}

/// Quadratic work would pass the limit on parsing steps.
#[test]
fn right_recursion_stays_linear() {
    let long = "a ".repeat(50_000);
    for grammar in
        ["S -> a S | a", "S -> L a\nL -> a L | ε", "S -> L a\nL -> a M N | a\nM -> L\nN -> ε"]
    {
        assert!(
            run(&["-p", "parse=earley", "--input", &long], grammar)
                .ok()
                .contains("accepted (1 tree)")
        );
    }
}
