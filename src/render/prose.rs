//! Symbols within running text.

/// A comma among commas needs its quotes.
pub(super) fn set_member(member: &str) -> &str {
    if member == "," { "\",\"" } else { member }
}

pub(super) enum Piece<'a> {
    Words(&'a str),
    Code(&'a str),
}

/// A backtick that is itself a symbol stays in its piece: only one at the edge of a word is a mark.
/// Every format escapes both kinds of pieces, so a wrong cut can cost no more than a typeface.
pub(super) fn pieces(text: &str) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    let mut rest = text;
    let opens = |text: &str, offset: usize| offset == 0 || text[..offset].ends_with([' ', '(']);
    let closes = |text: &str, offset: usize| {
        text[offset + 1..].chars().next().is_none_or(|c| " ,.:;)?".contains(c))
    };
    while let Some(open) =
        rest.match_indices('`').map(|(offset, _)| offset).find(|&offset| opens(rest, offset))
        && let Some(close) = rest
            .match_indices('`')
            .map(|(offset, _)| offset)
            .find(|&offset| offset > open + 1 && closes(rest, offset))
    {
        pieces.extend([Piece::Words(&rest[..open]), Piece::Code(&rest[open + 1..close])]);
        rest = &rest[close + 1..];
    }
    pieces.push(Piece::Words(rest));
    pieces
}
