//! The manual's commands print what it shows.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::support::finish;

/// Each `console` block has commands after `$ `, each followed by all that it prints.
#[cfg(unix)]
#[test]
fn every_example_prints_what_is_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let binaries = Path::new(env!("CARGO_BIN_EXE_cfgpipe")).parent().unwrap();
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut examples = 0;
    for page in pages
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root.join("README.md")])
    {
        let text = fs::read_to_string(&page).unwrap();
        let blocks =
            text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &format!("exec 2>&1; {}", line.replace("cargo run --", "cfgpipe"))])
                .current_dir(root);
            shell.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
            shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
            assert_eq!(
                finish(shell, "").stdout.trim_end(),
                shown.trim_end(),
                "{}: {line}",
                page.display()
            );
            examples += 1;
        }
    }
    assert!(examples >= 5, "{examples}");
}
