//! Generated grammars of any size.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

/// A file of so many lines, between a head and a foot. In these, `@` is the number of the line, `^` the
/// next number, and `~` the number of lines.
#[derive(Clone, Copy)]
pub struct Shape {
    pub name: &'static str,
    pub file: &'static str,
    pub parts: [&'static str; 3],
}

const fn shape(name: &'static str, file: &'static str, parts: [&'static str; 3]) -> Shape {
    Shape { name, file, parts }
}

pub const CHAIN: Shape = shape("chain", "g.txt", ["", "N@ -> N^ a\n", ""]);
pub const RING: Shape =
    shape("left-recursive ring", "g.txt", ["", "N@ -> N^ a\n", "N~ -> N0 a | b\n"]);
pub const WIDE: Shape = shape("one non-terminal", "g.txt", ["", "Top -> a t@ b\n", ""]);
pub const LONG: Shape =
    shape("one long rule", "g.txt", ["Top -> Top ", "Item c ", "| b\nItem -> a | ε\n"]);
pub const SENTENCE: Shape = shape("a sentence", "input.txt", ["", "id + ", "id\n"]);

/// A chain of lists, in each notation.
pub const PLAIN: Shape = shape("plain", "g.txt", ["", "N@ -> N@ a | b N^ // on\n", "N~ -> c\n"]);
pub const YACC: Shape =
    shape("Yacc", "g.y", ["%%\n", "n@ : n@ 'a' { f(); } | 'b' n^ ;\n", "n~ : 'c' ;\n"]);
pub const ANTLR: Shape =
    shape("ANTLR", "G.g4", ["grammar G;\n", "n@ : n@ 'a' | 'b'? n^ ;\n", "n~ : 'c' ;\n"]);
pub const NOTATIONS: [Shape; 10] = [
    PLAIN,
    shape("compact", "g.txt", ["", "N@->N@a|bN^\n", "N~->c\n"]),
    shape("course", "g.txt", ["", "N@ -> N@ a | b N^ *\n", "#\n"]),
    shape("EBNF", "g.ebnf", ["", "n@ ::= n@ 'a' | 'b'? n^\n", "n~ ::= 'c'\n"]),
    shape("ABNF", "g.abnf", ["", "n@ = n@ \"a\" / [\"b\"] n^\n", "n~ = \"c\"\n"]),
    YACC,
    shape(
        "Menhir",
        "g.mly",
        ["%token A B\n%%\n", "n@: n@ A { () } | B n^ { () }\n", "n~: A { () }\n"],
    ),
    ANTLR,
    shape("Lark", "g.lark", ["", "n@: n@ \"a\" | \"b\"? n^\n", "n~: \"c\"\n"]),
    shape("Markdown", "g.md", ["", "Text.\n\n```\nN@ -> N@ a | b N^\n```\n\n", ""]),
];
pub const LATEX: Shape = shape(
    "LaTeX",
    "g.tex",
    ["\\begin{align*}\n", "N_{@} &\\to N_{@} a \\mid b N_{^} \\\\\n", "\\end{align*}\n"],
);

impl Shape {
    /// Line by line, so that this process stays small.
    pub fn save(self, lines: usize, folder: &Path) -> PathBuf {
        let folder = folder.join(lines.to_string());
        std::fs::create_dir_all(&folder).unwrap();
        let mut out = BufWriter::new(File::create(folder.join(self.file)).unwrap());
        let [head, line, foot] = self.parts;
        let body = (0..lines)
            .map(|at| line.replace('@', &at.to_string()).replace('^', &(at + 1).to_string()));
        let all = [head.to_owned()]
            .into_iter()
            .chain(body)
            .chain([foot.replace('~', &lines.to_string())]);
        all.for_each(|text| out.write_all(text.as_bytes()).unwrap());
        out.flush().unwrap();
        folder.join(self.file)
    }
}
