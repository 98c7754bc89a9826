//! Any text as LaTeX that `pdflatex` sets with its default fonts.

use unicode_normalization::UnicodeNormalization;

use crate::render::prose::{Piece, pieces};

/// Symbols, in the typewriter face. A symbol that is an arrow or a bar is quoted, so a bare one is ours.
pub(super) fn symbols(text: &str) -> String {
    symbols_within(text, usize::MAX)
}

/// A word with more than so many characters may be broken.
pub(super) fn symbols_within(text: &str, room: usize) -> String {
    let piece = |piece: &[char]| piece.iter().copied().map(character).collect::<String>();
    let word = |word: &str| match word {
        "->" => "$\\to$".to_owned(),
        "|" => "$\\mid$".to_owned(),
        _ => Vec::from_iter(Vec::from_iter(word.chars()).chunks(room).map(piece))
            .join("\\allowbreak{}"),
    };
    // TeX reads a line at a time into a buffer of limited size.
    let words: Vec<String> = text.split(' ').filter(|word| !word.is_empty()).map(word).collect();
    format!(
        "\\texttt{{\\frenchspacing {}}}",
        words.chunks(40).map(|line| line.join(" ")).collect::<Vec<_>>().join("\n")
    )
}

pub(super) fn prose(text: &str) -> String {
    // The roman face has other glyphs in these places.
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

fn named(c: char) -> Option<String> {
    const MATH: (&str, &str) = (
        "εϵ→←⇒∈…•×÷≤≥≠¬∧∨∀∃∅∪∩⊥αβγδζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        "varepsilon epsilon to leftarrow Rightarrow in ldots bullet times div leq geq neq neg wedge vee forall exists emptyset cup cap bot \
         alpha beta gamma delta zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi omega \
         Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega",
    );
    const TEXT: (&str, &str) = ("ßæÆœŒøØ", "ss ae AE oe OE o O");
    let find = |(characters, names): (&str, &'static str)| {
        characters.chars().zip(names.split(' ')).find(|entry| entry.0 == c).map(|entry| entry.1)
    };
    find(MATH)
        .map(|name| format!("$\\{name}$"))
        .or_else(|| find(TEXT).map(|name| format!("\\{name}{{}}")))
}

fn accented(c: char) -> Option<String> {
    const ACCENTS: (&str, &str) =
        ("\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{308}\u{30a}\u{30c}\u{327}", "`'^~=u\"rvc");
    let [letter, mark] = c.nfd().collect::<Vec<_>>()[..] else { return None };
    let accent = ACCENTS.0.chars().zip(ACCENTS.1.chars()).find(|entry| entry.0 == mark)?.1;
    letter.is_ascii_alphabetic().then(|| format!("\\{accent}{{{letter}}}"))
}
