//! Escapes arbitrary text so that `pdflatex` can typeset it with its default fonts.
//!
//! ```text
//! A_1 -> é | ε    becomes    \texttt{\frenchspacing A\_1 $\to$ \'{e} $\mid$ $\varepsilon$}
//! ```
//!
//! A character that those fonts lack is shown as its code point, such as `[U+65E5]`.

use unicode_normalization::UnicodeNormalization;

use crate::render::prose::{Piece, pieces};

/// Typesets grammar symbols in the typewriter font. A bare `->` or `|` becomes a mathematical sign;
/// this is safe because a terminal with that spelling is always quoted.
pub(super) fn symbols(text: &str) -> String {
    symbols_within(text, usize::MAX)
}

/// Like [`symbols`], but allows a line break after every `room` characters of a long word.
pub(super) fn symbols_within(text: &str, room: usize) -> String {
    // TeX's input buffer limits the length of a line.
    const WORDS_PER_LINE: usize = 40;
    let words: Vec<String> =
        text.split(' ').filter(|word| !word.is_empty()).map(|word| symbol(word, room)).collect();
    let lines: Vec<String> = words.chunks(WORDS_PER_LINE).map(|line| line.join(" ")).collect();
    format!("\\texttt{{\\frenchspacing {}}}", lines.join("\n"))
}

/// The LaTeX for one word, which may break after every `room` characters.
fn symbol(word: &str, room: usize) -> String {
    match word {
        "->" => "$\\to$".to_owned(),
        "|" => "$\\mid$".to_owned(),
        _ => {
            let characters: Vec<char> = word.chars().collect();
            let escaped = |chunk: &[char]| chunk.iter().copied().map(character).collect();
            let chunks: Vec<String> = characters.chunks(room).map(escaped).collect();
            chunks.join("\\allowbreak{}")
        }
    }
}

/// Typesets a sentence in the roman font, with its backticked parts in the typewriter font.
pub(super) fn prose(text: &str) -> String {
    // The roman font lacks these characters (`<` would print as `¡`), so use the typewriter's.
    let roman = |c: char| {
        if "<>|\"{}~^`$".contains(c) {
            format!("\\texttt{{{}}}", character(c))
        } else if c == '\'' {
            c.into()
        } else {
            character(c)
        }
    };
    let piece = |piece| match piece {
        Piece::Words(words) => words.chars().map(roman).collect(),
        Piece::Code(code) => symbols(code),
    };
    pieces(text).into_iter().map(piece).collect()
}

/// The LaTeX for one character.
fn character(c: char) -> String {
    match c {
        '%' | '&' | '#' | '_' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '{' | '}' | '~' | '^' | '$' => format!("\\symbol{{{}}}", c as u32),
        // The upright quote and the grave accent, which form no ligatures.
        '\'' => "\\symbol{13}".to_owned(),
        '`' => "\\symbol{18}".to_owned(),
        _ if c.is_ascii() => c.into(),
        _ => named(c).or_else(|| accented(c)).unwrap_or_else(|| format!("[U+{:04X}]", c as u32)),
    }
}

/// The command for a character that LaTeX has a name for, such as `$\alpha$` or `\ss{}`.
fn named(c: char) -> Option<String> {
    // Each pair is a string of characters, and their command names in the same order.
    const MATH: (&str, &str) = (
        "εϵ→←⇒∈…•×÷≤≥≠¬∧∨∀∃∅∪∩⊥αβγδζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        "varepsilon epsilon to leftarrow Rightarrow in ldots bullet times div leq geq neq neg \
         wedge vee forall exists emptyset cup cap bot \
         alpha beta gamma delta zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau \
         upsilon phi chi psi omega \
         Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega",
    );
    const TEXT: (&str, &str) = ("ßæÆœŒøØ", "ss ae AE oe OE o O");
    let find = |(characters, names): (&str, &'static str)| {
        let index = characters.chars().position(|other| other == c)?;
        names.split(' ').nth(index)
    };
    if let Some(name) = find(MATH) {
        return Some(format!("$\\{name}$"));
    }
    find(TEXT).map(|name| format!("\\{name}{{}}"))
}

/// The command for an ASCII letter with one accent, such as `\'{e}` for `é`.
fn accented(c: char) -> Option<String> {
    // Unicode's combining accents, and LaTeX's accent commands in the same order.
    const MARKS: &str = "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{308}\u{30a}\u{30c}\u{327}";
    const COMMANDS: &str = "`'^~=u\"rvc";
    // Decomposing (NFD) splits `é` into `e` and its accent.
    let [letter, mark] = c.nfd().collect::<Vec<_>>()[..] else { return None };
    let index = MARKS.chars().position(|other| other == mark)?;
    let accent = COMMANDS.chars().nth(index)?;
    letter.is_ascii_alphabetic().then(|| format!("\\{accent}{{{letter}}}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn special_characters_become_commands_or_code_points() {
        assert_eq!(
            ['_', 'é', 'ε', 'Ω', 'ß', '日'].map(character),
            [r"\_", r"\'{e}", r"$\varepsilon$", r"$\Omega$", r"\ss{}", "[U+65E5]"]
        );
    }
}
