//! Which notation a file is in.

use crate::syntax::course::token::{Kind, Tokens};
use crate::syntax::scan::Input;
use crate::syntax::{Notation, antlr};

/// The notations that an extension or an unmistakable mark gives away. What is left is plain,
/// compact or EBNF, which takes a closer look.
pub(in crate::syntax) fn by_name_or_marks(name: &str, input: Input) -> Option<Notation> {
    let extension = std::path::Path::new(name).extension().and_then(|extension| extension.to_str());
    let is_section_mark = |(offset, _): (usize, &str)| {
        let (before, after) = (
            input[..offset].trim_end_matches([' ', '\t']),
            input[offset + 2..].trim_start_matches([' ', '\t']),
        );
        (before.is_empty() || before.ends_with(['\n', '\r']))
            && (after.starts_with(['\n', '\r', '/']) || input.trim_start().starts_with('%'))
    };
    match extension.map(str::to_ascii_lowercase).as_deref() {
        Some("y" | "yy" | "ypp" | "yacc") => Some(Notation::Yacc),
        Some("g4") => Some(Notation::Antlr),
        Some("ebnf" | "iso-ebnf" | "isoebnf" | "wsn") => Some(Notation::Ebnf),
        _ if antlr::has_header(input) => Some(Notation::Antlr),
        _ if input.starts_with("/* W3C EBNF */") => Some(Notation::Ebnf),
        _ if input.contains("%%") && input.match_indices("%%").any(is_section_mark) => {
            Some(Notation::Yacc)
        }
        _ => is_course(input).then_some(Notation::Course),
    }
}

/// Whether the text is in the course notation, or was meant to be. A course file with a mistake
/// must get that mistake reported, not be read with `*` as a terminal.
fn is_course(input: Input) -> bool {
    // What ends in `* #` is one, and most texts need no closer look.
    let before_hash = input.trim_end().strip_suffix('#');
    if before_hash.is_some_and(|text| text.trim_end().ends_with('*')) {
        return true;
    }
    if before_hash.is_none() && !input.contains('*') {
        return false;
    }
    let tally = Tally::of(input);
    let is_most = |count: usize| count * 2 > tally.rules.max(1);
    let is_half = tally.stars > 0 && tally.stars * 2 >= tally.rules;
    let has_few_oddities = tally.oddities * 4 <= tally.rules + 4;
    (is_most(tally.free_stars) && (tally.quotes <= 1 || tally.hashes > 0))
        || (is_most(tally.stars) && tally.oddities == 0)
        || (is_half && tally.has_star_hash && has_few_oddities)
        || (is_half && before_hash.is_some() && tally.hashes == 1 && has_few_oddities)
        || (tally.stars_before_rules_on_line > 0 && has_few_oddities)
        || (tally.ends_in_closing_hash
            && tally.hashes == 1
            && tally.oddities <= usize::from(input.contains('*'))
            && tally.rules > 0)
}

#[derive(Default)]
struct Tally {
    rules: usize,
    /// Stars that close a rule.
    stars: usize,
    /// Those of them with space before.
    free_stars: usize,
    /// Those of them that the next rule follows on the same line.
    stars_before_rules_on_line: usize,
    has_star_hash: bool,
    hashes: usize,
    /// The last token is a `#` that is not a whole alternative.
    ends_in_closing_hash: bool,
    /// Tokens that the course notation does not have.
    oddities: usize,
    quotes: usize,
}

impl Tally {
    fn of(input: Input) -> Self {
        let mut tally = Tally::default();
        let mut tokens = Tokens::new(input);
        let mut previous = tokens.current;
        while tokens.current.kind != Kind::End {
            let is_head = tokens.at_head();
            let token = tokens.advance();
            tally.rules += usize::from(is_head);
            match token.kind {
                Kind::Star => {
                    while tokens.current.kind == Kind::Comment {
                        tokens.advance();
                    }
                    let next = tokens.current;
                    let is_last = next.kind == Kind::End
                        || (tokens.next.kind == Kind::End && next.starts_line);
                    if tokens.at_head() || next.kind == Kind::Hash || is_last {
                        tally.stars += 1;
                        tally.free_stars += usize::from(previous.span.end() < token.span.start());
                        tally.stars_before_rules_on_line += usize::from(
                            tokens.at_head()
                                && !next.starts_line
                                && previous.span.end() < token.span.start(),
                        );
                        tally.has_star_hash |= next.kind == Kind::Hash
                            && (next.starts_line || previous.kind != Kind::Arrow);
                    }
                }
                Kind::Hash => {
                    tally.hashes += 1;
                    let is_alternative =
                        matches!(previous.kind, Kind::Bar | Kind::Arrow) && !token.starts_line;
                    tally.ends_in_closing_hash =
                        tokens.current.kind == Kind::End && !is_alternative;
                }
                Kind::Name | Kind::Arrow | Kind::Bar => {}
                _ => {
                    tally.oddities += 1;
                    tally.quotes += usize::from(token.text.starts_with(['\'', '"']));
                }
            }
            previous = token;
        }
        tally
    }
}
