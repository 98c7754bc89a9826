//! How time and memory grow, for the binary on generated grammars of extreme shapes.

use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use super::header;

const SIZES: [usize; 3] = [10_000, 100_000, 1_000_000];
const PASSES: [&str; 4] = ["show", "analyze", "factor", "unrecurse"];

/// The text of a grammar with about so many rules.
type Shape = fn(usize) -> String;

const SHAPES: [(&str, Shape); 6] = [
    ("chain", |n| (0..n).map(link).collect()),
    ("chain, reversed", |n| "%start N0\n".to_owned() + &(0..n).rev().map(link).collect::<String>()),
    ("one non-terminal", |n| {
        (0..n)
            .map(|i| format!("Top -> t{} t{} t{}\n", i / 10_000, i / 100 % 100, i % 100))
            .collect()
    }),
    ("left-recursive ring", |n| {
        (0..n).map(|i| format!("N{i} -> N{} a\n", (i + 1) % n)).collect::<String>() + "N0 -> b\n"
    }),
    ("one long rule", |n| format!("Top -> Top {}| b\nItem -> a | ε\n", "Item c ".repeat(n / 2))),
    ("a terminal each", |n| (0..n).map(|i| format!("N{i} -> t{i} N{}\n", i + 1)).collect()),
];

fn link(i: usize) -> String {
    format!("N{i} -> N{} a\n", i + 1)
}

/// The least time in seconds of three runs, and the peak of resident memory in megabytes.
fn measure(file: &Path, pass: &str) -> (f64, f64) {
    let once = |_| {
        let started = Instant::now();
        let mut command = Command::new(env!("CARGO_BIN_EXE_cfgpipe"));
        let mut child = command
            .args(["-p", pass])
            .arg(file)
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut remarks = String::new();
        child.stderr.take().unwrap().read_to_string(&mut remarks).unwrap();
        let end = child.wait4().unwrap();
        assert!(end.status.success(), "{remarks}");
        (started.elapsed().as_secs_f64(), end.rusage.maxrss as f64 / 1e6)
    };
    (0..3).map(once).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    header(&[
        "shape",
        "pass",
        "time at 1,000,000",
        "× from 10,000",
        "× from 100,000",
        "memory at 1,000,000",
        "× from 100,000",
    ]);
    for (index, (name, _)) in SHAPES.iter().enumerate() {
        let files = SIZES.map(|size| {
            // A child starts with its parent's peak of memory, so the text is made by another process.
            let file = folder.path().join(format!("{size}.txt"));
            let mut writer = Command::new(std::env::current_exe().unwrap());
            assert!(
                writer
                    .env(GENERATE, format!("{index} {size}"))
                    .stdout(std::fs::File::create(&file).unwrap())
                    .status()
                    .unwrap()
                    .success()
            );
            file
        });
        for pass in PASSES {
            let [small, medium, large] = files.each_ref().map(|file| measure(file, pass));
            let (first, second) = (medium.0 / small.0, large.0 / medium.0);
            println!(
                "| {name} | `{pass}` | {:.2} s | {first:.1} | {second:.1} | {:.0} MB | {:.1} |",
                large.0,
                large.1,
                large.1 / medium.1
            );
        }
    }
    println!();
}

const GENERATE: &str = "CFGPIPE_BENCH_GENERATE";

/// Prints a grammar, if this process was started for that.
pub fn generate_if_asked() -> bool {
    let Ok(request) = std::env::var(GENERATE) else { return false };
    let (shape, size) = request.split_once(' ').unwrap();
    print!("{}", SHAPES[shape.parse::<usize>().unwrap()].1(size.parse().unwrap()));
    true
}
