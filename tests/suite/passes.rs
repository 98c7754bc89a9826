//! Snapshots of every pass on the example grammars.

use crate::support::{run, snapshot};

const PASSES: &[&str] = &[
    "analyze",
    "show",
    "factor",
    "unrecurse",
    "unrecurse=left-corner",
    "drop-useless",
    "drop-epsilon",
    "drop-units",
    "cnf",
    "shrink",
    "to-ll1",
    "lint",
    "ll1",
    "sample=5",
    "ambiguity=8",
    "factor,unrecurse,analyze=follow,ll1",
];

#[test]
fn every_pass_on_every_example() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")).unwrap();
    for name in folder.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
        let file = format!("grammars/{name}");
        let transcript = |pass| {
            format!(
                "$ cfgpipe -p {pass} {file}\n{}\n\n",
                run(&["-p", pass, &file], "").transcript()
            )
        };
        snapshot(
            &format!("passes_{name}"),
            &PASSES.iter().copied().map(transcript).collect::<String>(),
        );
    }
}

#[test]
fn the_json_document() {
    let document =
        run(&["-p", "factor,unrecurse,analyze,show", "--format", "json"], "A -> A a | A b | c * #")
            .json();
    snapshot("json_document", &serde_json::to_string_pretty(&document).unwrap());
}

#[test]
fn a_pass_that_cannot_finish_prints_no_grammar() {
    let hidden = run(&["-p", "show,unrecurse=ordered,show"], "A -> B A x | y *\nB -> b | *\n#");
    let large =
        run(&["-p", "unrecurse=ordered", "--max-size", "14", "grammars/indirect.txt", "-q"], "");
    assert_eq!((hidden.code, large.code), (1, 1));
    snapshot("failed_passes", &format!("{}\n\n{}", hidden.transcript(), large.transcript()));
}
