//! Scans LaTeX into rows of "atoms": the characters, words and arrows that it would print.
//!
//! ```text
//! $S \to a\,\text{id} \mid A_1$     Sign(S) Arrow Sign(a) Word(id) Bar Word(A_1), and spaces
//! ```
//!
//! A row is a line of running text, or a row of a display or table. Only as much of LaTeX is
//! understood as grammars need: math delimiters, fonts, subscripts, environments, and simple
//! macros.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::commands::{Meaning, has_rows, meaning};
use crate::syntax::characters::*;
use crate::syntax::readers::plain::tokens::arrow_length;
use crate::syntax::sample::rule_head;

/// The kinds of atom.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A letter or punctuation character, or a name in angle brackets. Adjacent signs may or may
    /// not form one symbol.
    Sign,
    /// Exactly one symbol: a word set in a font, an escaped `\#` or `\|`, or a letter with a
    /// subscript.
    Word,
    /// A character in a verbatim environment, which is passed on unchanged.
    Verbatim,
    /// A superscript `*`, `+` or `?`.
    Operator,
    /// A command that is neither in the table nor a recognised macro.
    Unknown,
    Arrow,
    /// `⇒`, which usually shows a step of a derivation.
    Derives,
    Bar,
    Space,
    /// A space so wide that another rule may follow, such as `\quad`.
    Gap,
    /// The column separator `&`.
    Column,
}

/// One printed item.
#[derive(Clone)]
pub(super) struct Atom {
    pub kind: Kind,
    /// The atom's spelling in plain notation.
    pub text: String,
    /// The LaTeX source that produced the atom.
    pub range: Range<usize>,
    /// The offset of the enclosing inline formula `$…$`, which identifies it. `None` outside one.
    pub formula: Option<usize>,
}

impl Atom {
    pub(super) fn is_blank(&self) -> bool {
        matches!(self.kind, Kind::Space | Kind::Gap | Kind::Column)
    }
}

/// One printed line.
pub(super) struct Row {
    pub atoms: Vec<Atom>,
    /// The offset of the outermost enclosing display or table, which identifies it. `None` in
    /// running text.
    pub display: Option<usize>,
}

#[derive(Default)]
struct Scanner<'t> {
    text: &'t str,
    offset: usize,
    rows: Vec<Row>,
    /// The atoms of the current row.
    atoms: Vec<Atom>,
    /// The offsets of the open displays and tables, outermost first.
    displays: Vec<usize>,
    /// The offset of the open inline formula.
    formula: Option<usize>,
    /// For each open brace, the meaning of the command whose argument it began.
    braces: Vec<Meaning>,
    /// Whether the next character extends the last atom, as the letters in `\text{word}` do.
    is_in_word: bool,
    /// For an open angle bracket: the index of the first atom after it, and the bracket's offset.
    angle: Option<(usize, usize)>,
    /// For each open font command: the index of its first atom, the command's offset, and the
    /// number of braces around it.
    fonts: Vec<(usize, usize, usize)>,
    /// The meanings of the macros that the document has defined so far.
    macros: FxHashMap<&'t str, Meaning>,
}

/// The non-blank rows of a LaTeX text.
pub(super) fn rows(text: &str) -> Vec<Row> {
    let mut scanner = Scanner { text, ..Scanner::default() };
    while let Some(c) = text[scanner.offset..].chars().next() {
        scanner.step(c);
    }
    scanner.end_row();
    scanner.rows
}

impl<'t> Scanner<'t> {
    fn take(&mut self, length: usize) -> &'t str {
        self.offset += length;
        &self.text[self.offset - length..self.offset]
    }

    fn rest(&self) -> &'t str {
        &self.text[self.offset..]
    }

    /// Adds an atom whose source runs from `start` to the current offset.
    fn push(&mut self, kind: Kind, text: &str, start: usize) {
        self.is_in_word = false;
        self.atoms.push(Atom {
            kind,
            text: text.to_owned(),
            range: start..self.offset,
            formula: self.formula,
        });
    }

    fn end_row(&mut self) {
        (self.angle, self.is_in_word) = (None, false);
        self.fonts.clear();
        let atoms = std::mem::take(&mut self.atoms);
        if !atoms.iter().all(Atom::is_blank) {
            self.rows.push(Row { atoms, display: self.displays.first().copied() });
        }
    }

    /// `Some` if the innermost group is set in a font, with `true` for a typewriter font.
    fn font(&self) -> Option<bool> {
        match self.braces.last() {
            Some(&Meaning::Font { is_code })
                if self
                    .formula
                    .is_none_or(|start| !self.text[..start].ends_with(' ') || !is_code) =>
            {
                Some(is_code)
            }
            _ => None,
        }
    }

    /// Consumes the next character `c`, or the whole command, arrow or comment that it begins.
    fn step(&mut self, c: char) {
        let start = self.offset;
        if let Some(length) =
            arrow_length(self.rest()).filter(|&length| is_strong_arrow(&self.rest()[..length]))
        {
            let arrow = self.take(length);
            return self.push(Kind::Arrow, arrow, start);
        }
        self.take(c.len_utf8());
        match c {
            '%' => _ = self.take(line_length(self.rest())),
            '\\' => self.command(start),
            '$' if self.rest().starts_with('$') && self.formula.is_none() => {
                self.take(1);
                self.display(self.displays.is_empty(), start);
            }
            '$' => self.formula = self.formula.xor(Some(start)),
            '{' => self
                .braces
                .push(self.font().map_or(Meaning::Ignored, |is_code| Meaning::Font { is_code })),
            '}' => match self.braces.pop() {
                Some(Meaning::Angled) => self.close_angle(),
                _ => self.close_group(),
            },
            '^' | '_' => self.script(c, start),
            '&' => self.push(Kind::Column, " ", start),
            '\r' if self.rest().starts_with('\n') => {}
            '\n' | '\r' if !self.displays.is_empty() => self.push(Kind::Gap, " ", start),
            '\n' | '\r'
                if self.formula.is_none()
                    || self.rest().trim_start_matches(is_blank).starts_with(is_line_end) =>
            {
                self.formula = None;
                self.end_row();
            }
            _ if c == '~' || is_space(c) => self.push(Kind::Space, " ", start),
            _ if is_bar(c) && self.font() != Some(true) => self.push(Kind::Bar, "|", start),
            _ => self.sign(c, start),
        }
    }

    /// Adds a printed character. Within a word, or as a prime after a name, it extends the last
    /// atom.
    fn sign(&mut self, c: char, start: usize) {
        match self.atoms.last_mut() {
            Some(last)
                if self.is_in_word
                    || (is_prime(c)
                        && last.text.ends_with(|c| is_name_character(c) || is_prime(c))) =>
            {
                last.text.push(c);
                last.range.end = self.offset;
            }
            _ => {
                self.push(
                    if self.font().is_some() { Kind::Word } else { Kind::Sign },
                    &c.to_string(),
                    start,
                );
                self.is_in_word = self.font().is_some();
            }
        }
    }

    /// Opens or closes a display.
    fn display(&mut self, opens: bool, start: usize) {
        self.end_row();
        if opens { self.displays.push(start) } else { _ = self.displays.pop() }
    }

    /// Consumes a balanced pair of brackets and returns their content. `None`, with nothing
    /// consumed, if `open` does not come next or is not closed soon enough.
    fn argument(&mut self, open: char, close: char) -> Option<&'t str> {
        const LONGEST: usize = 2_000;
        let rest = self.rest().strip_prefix(open)?;
        let mut depth = 1;
        let closes = |&(_, c): &(usize, char)| {
            depth += i32::from(c == open) - i32::from(c == close);
            depth == 0
        };
        let (length, _) = rest.char_indices().take(LONGEST).find(closes)?;
        Some(inside(self.take(length + 2)))
    }

    /// Consumes the name of a command whose backslash has been consumed.
    fn name(&mut self) -> &'t str {
        self.take(
            run_length(self.rest(), |c| c.is_ascii_alphabetic()).max(character_length(self.rest())),
        )
    }

    /// Consumes a subscript or superscript, after its `mark` (`_` or `^`). `A_{1}` becomes `A_1`,
    /// `A^\prime` becomes `A'`, and `A^*` becomes `A` with an operator.
    fn script(&mut self, mark: char, start: usize) {
        let content = self.argument('{', '}').unwrap_or_else(|| {
            let command = self
                .rest()
                .strip_prefix('\\')
                .map(|name| 1 + run_length(name, |c| c.is_ascii_alphabetic()));
            self.take(command.unwrap_or(character_length(self.rest())))
        });
        let shown = |part: &'t str| match meaning(&part[..run_length(part, char::is_alphabetic)]) {
            Some(Meaning::Prime) => "'".to_owned(),
            Some(Meaning::Sign(c)) => c.to_string(),
            _ => part.trim_start_matches(char::is_alphabetic).to_owned(),
        };
        let (before, commands) = content.split_once('\\').unwrap_or((content, ""));
        let script = (before.to_owned() + &commands.split('\\').map(shown).collect::<String>())
            .replace(['{', '}', ' '], "");
        match self.atoms.last_mut().filter(|last| !last.is_blank()) {
            _ if mark == '^' && matches!(&*script, "*" | "+" | "?") => {
                self.push(Kind::Operator, &script, start)
            }
            Some(_) if script.chars().all(is_prime) => {
                script.chars().for_each(|c| self.sign(c, start))
            }
            Some(last) => {
                last.text.extend(["_", &script.replace(|c| !is_name_character(c), "_")]);
                last.range.end = self.offset;
                last.kind = if last.kind == Kind::Sign && last.text.starts_with(char::is_alphabetic)
                {
                    Kind::Word
                } else {
                    last.kind
                };
                self.join_word();
            }
            None => self.push(Kind::Sign, &format!("{mark}{script}"), start),
        }
    }

    /// Joins a subscripted letter to the lower-case letters before it. In `expr_1` the subscript
    /// belongs to the whole word, but in `aS_1` it belongs to one letter.
    fn join_word(&mut self) {
        let is_letter =
            |atom: &&Atom| atom.kind == Kind::Sign && atom.text.chars().all(char::is_lowercase);
        let Some((last, before)) = self.atoms.split_last() else { return };
        let letters = before.iter().rev().take_while(is_letter).count();
        if letters > 1 && last.text.starts_with(char::is_lowercase) {
            let start = before.len() - letters;
            let (text, first) = (
                self.atoms[start..].iter().map(|atom| &*atom.text).collect::<String>(),
                self.atoms[start].range.start,
            );
            self.atoms.truncate(start);
            self.push(Kind::Word, &text, first);
        }
    }

    /// Consumes a command whose backslash is at `start`. An unknown command with an argument is
    /// taken for a font.
    fn command(&mut self, start: usize) {
        let name = self.name();
        match name {
            "\\" => {
                let is_length = self.rest().starts_with('[')
                    && self.rest()[1..]
                        .starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c));
                is_length.then(|| self.argument('[', ']'));
                self.end_row();
            }
            "[" | "]" => self.display(name == "[", start),
            "(" | ")" => self.formula = (name == "(").then_some(start),
            "begin" | "end" => self.environment(name == "begin", start),
            "newcommand" | "renewcommand" | "providecommand" | "def" => self.definition(),
            // In TeX's typewriter font, character 13 is the upright quote.
            "symbol" => match self.argument('{', '}').and_then(|number| number.parse().ok()) {
                Some(13) => self.sign('\'', start),
                number => self.sign(number.and_then(char::from_u32).unwrap_or('?'), start),
            },
            "," | ";" | ":" | " " | ">" | "\n" | "\r" => self.push(Kind::Space, " ", start),
            "!" | "/" | "" => {}
            "#" | "|" if !self.is_in_word => self.push(Kind::Word, name, start),
            _ if !name.starts_with(char::is_alphabetic) => {
                name.chars().for_each(|c| self.sign(c, start))
            }
            _ => {
                let has_argument = self.rest().starts_with('{');
                match self.macros.get(name).copied().or(meaning(name)) {
                    Some(meaning) => self.known(meaning, start),
                    None if has_argument => self.known(Meaning::Font { is_code: false }, start),
                    None => self.push(Kind::Unknown, &format!("\\{name}"), start),
                }
            }
        }
    }

    /// Applies the meaning of the command that has just been consumed.
    fn known(&mut self, meaning: Meaning, start: usize) {
        match meaning {
            Meaning::Arrow => self.push(Kind::Arrow, "->", start),
            Meaning::Derives => self.push(Kind::Derives, "⇒", start),
            Meaning::Bar => self.push(Kind::Bar, "|", start),
            Meaning::Sign(c) => self.sign(c, start),
            Meaning::Prime => self.sign('\'', start),
            Meaning::Ellipsis => self.push(Kind::Sign, "…", start),
            Meaning::Space => self.push(Kind::Space, " ", start),
            Meaning::Gap => self.push(Kind::Gap, " ", start),
            Meaning::Break => self.end_row(),
            Meaning::OpenAngle => self.angle = Some((self.atoms.len(), start)),
            Meaning::CloseAngle => self.close_angle(),
            Meaning::Font { .. } | Meaning::Angled if self.rest().starts_with('{') => {
                self.take(1);
                self.is_in_word = false;
                self.fonts.push((self.atoms.len(), start, self.braces.len()));
                self.braces.push(meaning);
                self.angle = (meaning == Meaning::Angled)
                    .then_some((self.atoms.len(), start))
                    .or(self.angle);
            }
            Meaning::IgnoredWithArgument => {
                self.take(usize::from(self.rest().starts_with('*')));
                self.argument('{', '}');
            }
            Meaning::Ignored | Meaning::Font { .. } | Meaning::Angled => {}
        }
    }

    /// Handles a `}`. If a font command holds just one word, the word's range is widened to the
    /// whole command, so that diagnostics point at all of `\text{word}`.
    fn close_group(&mut self) {
        self.is_in_word &= self.font().is_some();
        while let Some((first, start, _)) = self.fonts.pop_if(|font| font.2 >= self.braces.len()) {
            if let Some([word]) = self.atoms.get_mut(first..)
                && word.range.start > start
            {
                word.range = start..self.offset;
            }
        }
    }

    /// Joins the atoms since the open angle bracket into one `<name>`.
    fn close_angle(&mut self) {
        let Some((first, start)) = self.angle.take() else {
            return self.push(Kind::Sign, "⟩", self.offset);
        };
        let name: String =
            self.atoms.drain(first.min(self.atoms.len())..).map(|atom| atom.text).collect();
        self.push(Kind::Sign, &format!("<{}>", name.trim()), start);
    }

    /// Handles `\begin{name}` (if `opens`) or `\end{name}`, skipping a table's column
    /// specification.
    fn environment(&mut self, opens: bool, start: usize) {
        let name = self.argument('{', '}').unwrap_or("");
        self.end_row();
        if opens
            && ["array", "tabular", "longtable", "alignat"]
                .iter()
                .any(|stem| name.starts_with(stem))
        {
            self.argument('[', ']');
            self.argument('{', '}');
        }
        if has_rows(name) {
            self.display(opens, start);
        } else if opens && matches!(name, "verbatim" | "lstlisting") {
            let end = self.offset + self.rest().find("\\end{").unwrap_or(self.rest().len());
            while self.offset < end {
                let from = self.offset;
                let line = self.take(line_length(&self.text[from..end]).max(1));
                self.verbatim(line, from, start);
            }
        }
    }

    /// Adds one line of a verbatim environment as a row. `start` is the offset of the line, and
    /// `display` that of the environment.
    fn verbatim(&mut self, line: &str, start: usize, display: usize) {
        let atom = |(offset, c): (usize, char)| Atom {
            kind: if is_space(c) {
                Kind::Space
            } else if is_bar(c) {
                Kind::Bar
            } else {
                Kind::Verbatim
            },
            text: c.to_string(),
            range: start + offset..start + offset + c.len_utf8(),
            formula: None,
        };
        let mut atoms: Vec<Atom> = line.char_indices().map(atom).collect();
        if let Some((_, arrow)) = rule_head(line) {
            let range = start + arrow.start..start + arrow.end;
            let within = atoms.partition_point(|it| it.range.start < range.start)
                ..atoms.partition_point(|it| it.range.start < range.end);
            atoms.splice(
                within,
                [Atom { kind: Kind::Arrow, text: line[arrow].to_owned(), range, formula: None }],
            );
        }
        self.rows
            .extend((!line.trim().is_empty()).then_some(Row { atoms, display: Some(display) }));
    }

    /// Consumes a macro definition. The macro gets the meaning of the first significant command in
    /// its body, so `\newcommand{\ra}{\rightarrow}` makes `\ra` an arrow.
    fn definition(&mut self) {
        let name = self
            .argument('{', '}')
            .map(|name| name.trim_start_matches('\\'))
            .unwrap_or_else(|| {
                self.take(usize::from(self.rest().starts_with('\\')));
                self.name()
            });
        self.argument('[', ']');
        let commands = self.argument('{', '}').unwrap_or("").split('\\').skip(1);
        let mut meanings =
            commands.filter_map(|part| meaning(&part[..run_length(part, char::is_alphabetic)]));
        match meanings
            .find(|meaning| !matches!(meaning, Meaning::Ignored | Meaning::Space | Meaning::Gap))
        {
            Some(Meaning::OpenAngle) if meanings.any(|meaning| meaning == Meaning::CloseAngle) => {
                _ = self.macros.insert(name, Meaning::Angled)
            }
            Some(meaning) => _ = self.macros.insert(name, meaning),
            None => {}
        }
    }
}
