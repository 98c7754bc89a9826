//! Tells the user of each doubtful decision, and how to get the other reading.

use super::reading::{Clue, Doubt, Reading, Role, Spacing, Stretch};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::util::text::{code, counted};

const QUOTE_IT: &str = "if it is a terminal, quote it";

/// `text` is the one in which the clues have their places.
pub(super) fn notes<'c>(
    clues: impl IntoIterator<Item = &'c Clue>,
    reading: &Reading,
    text: &str,
) -> Vec<Diagnostic> {
    let counted_note = |clue: &Clue| {
        let mut note = wording(clue, &text[clue.at.range()], reading, text);
        if clue.places > 1 {
            note.extend_message(&format!(" (and in {})", counted(clue.places - 1, "more place")));
        }
        note
    };
    clues.into_iter().map(counted_note).collect()
}

pub(super) fn note(message: impl Into<String>, at: Span, help: impl Into<String>) -> Diagnostic {
    Diagnostic::note(Code::Guess, message).at(at, "").with_help(help)
}

pub(super) fn warning(message: impl Into<String>, at: Span, help: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(Code::Guess, message).at(at, "").with_help(help)
}

fn wording(
    &Clue { doubt, at, .. }: &Clue,
    found: &str,
    reading: &Reading,
    text: &str,
) -> Diagnostic {
    let it = code(found);
    let mark = found.chars().next_back().unwrap_or(' ');
    match doubt {
        Doubt::LastGrammar => note(
            "this report has several grammars, and the last was read",
            at,
            "for another, copy its rules into a file of their own",
        ),
        Doubt::Ruleless => warning(
            format!("{it} derived nothing, but was read back as a terminal"),
            at,
            "`--emit` writes a grammar that reads back the same",
        ),
        Doubt::SortedRules => note(
            format!(
                "{it} was taken for the start symbol, though this style sorts the rules by name"
            ),
            at,
            "`--start NAME` takes another",
        ),
        Doubt::SkippedBlock => note(
            "this block was skipped, as it is not written like the rules",
            at,
            "if it holds rules, tag its fence: ```bnf",
        ),
        Doubt::DefinedInTwoBlocks => warning(
            format!("{it} has rules in an earlier block too, and all were taken together"),
            at,
            "if the blocks are versions of the grammar, copy one into a file of its own",
        ),
        Doubt::UnknownCommand => warning(
            format!("the command {it} is not known, and was read as a terminal"),
            at,
            "write what it stands for, such as `\\to`, `\\mid`, `\\varepsilon` or `\\text{word}`",
        ),
        Doubt::FullWidth => note(
            format!("the full-width {it} was read as the mark that it shows"),
            at,
            "quote it to keep it as it is",
        ),
        Doubt::Dash => {
            note(format!("{it} was read as the arrow"), at, "`--arrow MARK` names another")
        }
        Doubt::MarksAreFixed => warning(
            "`--arrow` and `--or` were ignored, as this notation has its own marks",
            at,
            "they hold with `--from plain`, `compact` or `ebnf`",
        ),
        Doubt::LineIsAlternative => note(
            "this line was read as an alternative of its own",
            at,
            "if it goes on with the line above, pass `--or '|'`",
        ),
        Doubt::WrappedLine => warning(
            "this line was read as going on with the one above",
            at,
            "if it is another alternative, put `|` before it; if not, `--or '|'` says so",
        ),
        Doubt::Prose => note(
            "this line was skipped, as it is no rule",
            at,
            "if it goes on with the rule above, indent it; if not, `//` before it makes it a comment",
        ),
        Doubt::Terminator => {
            note(format!("the `{mark}` after each rule was read as its end"), at, QUOTE_IT)
        }
        Doubt::SplitWord => warning(
            format!("each letter of {it} was read as a symbol"),
            at,
            "if it is one terminal, quote it, or pass `--from plain`",
        ),
        Doubt::EbnfOperator => {
            let sign = if found == "|" { "a `|` between brackets" } else { &it };
            let help = "`--from plain` reads brackets, `*`, `+` and `?` as terminals";
            note(format!("the file was read as EBNF, because of {sign}"), at, help)
        }
        Doubt::OtherArrow => note(
            format!("{it} was read as an arrow, though other rules have another"),
            at,
            "if this line goes on with the rule above, indent it; `--arrow MARK` makes any other a terminal",
        ),
        Doubt::Title => note(
            "this line above the rules was skipped as a title",
            at,
            "if it is a rule, give it an arrow; if not, `//` before it makes it a comment",
        ),
        Doubt::CommentAfterSemicolon => note(
            "this was read as a comment, since the file quotes its terminals",
            at,
            "if the `;` is a terminal, quote it too",
        ),
        Doubt::LeadingBar => note(
            "an empty alternative was read before this `|`",
            at,
            "if none was meant, delete this `|`; if one was, write `ε`",
        ),
        Doubt::DoubleBar { is_terminal: true } => {
            note("`||` was read as a terminal", at, "for an empty alternative, write `| ε |`")
        }
        Doubt::DoubleBar { is_terminal: false } => {
            note("`||` was read as an empty alternative between two others", at, QUOTE_IT)
        }
        Doubt::Probability => note(format!("{it} was skipped as a probability"), at, QUOTE_IT),
        Doubt::LoneTerminator => {
            note(format!("the `{mark}` was read as the end of the rule"), at, QUOTE_IT)
        }
        Doubt::CommaAfterRules => note("the `,` after each rule was skipped", at, QUOTE_IT),
        Doubt::TerminatorMissingFrom(rule) => warning(
            format!("the closing `{mark}` was read as a terminal, since not every rule has one"),
            at,
            format!(
                "if it is meant to close the rules, add the missing `{mark}`; if not, quote it"
            ),
        )
        .at(rule, "this rule has none"),
        Doubt::TerminatorWithinRules => note(
            format!(
                "the closing `{mark}` was read as a terminal, since it ends other alternatives too"
            ),
            at,
            format!("if it closes the rule, quote the other `{mark}`"),
        ),
        Doubt::Split => split(&it, at, reading, text),
        Doubt::Unsplit => note(
            format!("{it} was read as one terminal"),
            at,
            "`--from compact` reads each character as a symbol",
        ),
        Doubt::BracketsAroundRule => note(
            format!("{it} was read as one non-terminal"),
            at,
            "if `<` and `>` are terminals, put spaces around them",
        ),
        Doubt::BareWordLikeRule => note(
            format!(
                "{it} was read as a terminal, since non-terminals stand in angle brackets here"
            ),
            at,
            format!("for the non-terminal, write {}", code(&format!("<{found}>"))),
        ),
        Doubt::EpsilonAmongSymbols { is_dropped: true } => warning(
            format!("{it} beside other symbols was read as the empty string"),
            at,
            "if a `|` is missing, add it; if it is a terminal, quote it",
        ),
        Doubt::EpsilonAmongSymbols { is_dropped: false } => note(
            format!("{it} beside other symbols was read as a terminal"),
            at,
            "it means the empty string only as a whole alternative",
        ),
        Doubt::Class => {
            note(format!("{it} was read as a character class"), at, "for an option, write `( … )?`")
        }
        Doubt::Option => note(
            format!("{it} was read as an option, since the file has others"),
            at,
            "for a character class, write its characters in quotes, with `|` between them",
        ),
    }
}

/// Says how words were split, by example.
fn split(word: &str, at: Span, reading: &Reading, text: &str) -> Diagnostic {
    let places = Stretch::from(&reading.layout.value.places, at.start()).iter();
    let pieces = places.take_while(|place| place.range().end <= at.end());
    let pieces: Vec<&str> = pieces
        .filter(|piece| piece.is != Role::Skipped)
        .take(60)
        .map(|piece| &text[piece.range()])
        .collect();
    let example = format!("{word} was read as {}", code(&pieces.join(" ")));
    match reading.spacing.value {
        Spacing::Letters => note(
            format!("compact notation, where each character is a symbol: {example}"),
            at,
            "`--from plain` keeps words whole",
        ),
        Spacing::Words => note(
            format!("compact notation, where punctuation parts the symbols: {example}"),
            at,
            "quote a terminal to keep it whole",
        ),
        Spacing::Plain | Spacing::MostlyPlain => note(
            example,
            at,
            "if it is one terminal, quote it; if `( )`, `*`, `+` or `?` are operators, pass `--from ebnf`",
        ),
    }
}
