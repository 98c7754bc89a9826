//! Decides whether the brackets, `*`, `+` and `?` in a text are EBNF operators or terminals.
//!
//! ```text
//! list -> item (comma item)*      EBNF: a `*` touches a closing bracket
//! E -> E * E | ( E ) | id         plain: `*`, `(` and `)` are terminals
//! ```
//!
//! One pass over the tokens collects the signs for and against EBNF. A strong sign, such as a `|`
//! inside brackets, decides alone. A weak sign, such as a `[`, counts only if the file's style
//! supports it, for example because the file puts its punctuation terminals in quotes.

use rustc_hash::FxHashSet;

use super::layout::{as_rule, usual_arrow};
use super::outline::{Kind, Outline, Token};
use crate::source::Span;
use crate::syntax::characters::{inside, is_name_character, is_prime, simple_length};
use crate::syntax::names::is_probability;

const OPENERS: [char; 3] = ['(', '[', '{'];
const CLOSERS: [char; 3] = [')', ']', '}'];
const OPERATORS: [char; 3] = ['*', '+', '?'];

/// The finding that a text is EBNF.
pub(super) struct EbnfEvidence {
    /// The token that decided it, if the author might have meant that token as a terminal.
    pub ambiguous_operator: Option<Span>,
}

/// The first token of each kind that suggests EBNF, and the facts that decide how much it counts.
#[derive(Default)]
struct Signs {
    /// A bar inside brackets: `(a | b)`.
    bar_in_brackets: Option<Token>,
    /// An operator directly after a closing bracket or a literal: `)*`, `'x'?`.
    operator_on_group: Option<Token>,
    /// An operator directly after a non-terminal other than the rule's own left side: `item*`.
    operator_on_name: Option<Token>,
    /// A `*`, `+` or `?` that ends a word or is a word by itself.
    operator: Option<Token>,
    /// A `[`, a `{` or an ellipsis.
    bracket: Option<Token>,
    /// An unquoted comma, which separates symbols in ISO EBNF.
    comma: Option<Token>,
    /// A character class: `[a-z]`, `[^x]`.
    class: Option<Token>,
    has_literal: bool,
    /// Some literal begins with punctuation, which suggests that unquoted punctuation is syntax.
    quotes_punctuation: bool,
    /// There is unquoted punctuation that means nothing in EBNF. It must be a terminal, so the
    /// other unquoted punctuation probably is too.
    has_bare_terminal: bool,
    /// A `+`, `*` or `-` has spaces around it, like the terminal in `E + T`.
    has_free_operator: bool,
    rules: usize,
    /// The number of lines that end in `;` or `.`, and of separators between rules on one line.
    terminators: usize,
}

/// `Some` if the text should be read as EBNF, and `None` if it is plain or compact.
pub(super) fn ebnf_evidence(outline: &Outline) -> Option<EbnfEvidence> {
    if has_unmistakable_mark(outline) {
        return Some(EbnfEvidence { ambiguous_operator: None });
    }
    // Punctuation in comments and literals does not count.
    let has_ebnf_punctuation = |&token: &Token| {
        token.kind == Kind::Word
            && !token.is_simple
            && outline.text_of(token).contains(['(', '[', '{', '*', '+', '?', ',', '…', '.'])
    };
    if !outline.all_tokens().iter().any(has_ebnf_punctuation) {
        return None;
    }
    let arrow = usual_arrow(outline).unwrap_or("=");
    let lines = outline.lines.iter().map(|line| outline.tokens(line));
    let heads: FxHashSet<&str> =
        lines.clone().filter_map(as_rule).map(|(head, ..)| outline.text_of(head)).collect();
    let heads_are_letters =
        heads.iter().all(|head| head.chars().filter(|c| c.is_alphabetic()).count() == 1);

    // Collect the signs in the right sides. Lines above the first rule are skipped, unless the
    // arrow is `=`: a left side of several words, as in ISO EBNF, is not seen as a rule here.
    let mut signs = Signs::default();
    let mut owner = "";
    for tokens in lines.skip_while(|tokens| arrow != "=" && as_rule(tokens).is_none()) {
        let mut right_side = tokens;
        if let Some((head, _, rest)) = as_rule(tokens) {
            owner = outline.text_of(head);
            signs.rules += 1;
            right_side = rest;
        }
        signs.read_line(outline, right_side, &heads, owner);
    }

    let decisive = signs.decisive(arrow, heads_are_letters)?;
    let is_ambiguous = !is_formal(arrow) || !signs.has_literal;
    Some(EbnfEvidence { ambiguous_operator: is_ambiguous.then(|| outline.span(decisive)) })
}

/// Whether the text has something that only EBNF has: a character such as `#x20`, or a line that
/// begins a section of tokens or a `(* … *)` comment.
fn has_unmistakable_mark(outline: &Outline) -> bool {
    let mut first_words = outline
        .lines
        .iter()
        .map(|line| outline.tokens(line)[0])
        .filter(|token| !token.is_simple)
        .map(|token| outline.text_of(token));
    outline.has_code_point
        || first_words.clone().any(|word| ["@terminals", "<?TOKENS?>"].contains(&word))
        || (first_words.any(|word| word.starts_with("(*")) && outline.text.contains("*)"))
}

/// Whether the arrow is one that standards use, and not a textbook's.
fn is_formal(arrow: &str) -> bool {
    matches!(arrow, "=" | "::=")
}

/// Whether the word has the beginning of a character class: `[^`, `[a-z`, `[A-F`, `[0-9`.
fn has_class(word: &str) -> bool {
    let begins_range = |bytes: &[u8]| {
        matches!(
            bytes,
            [b'[', b'a', b'-', b'b'..=b'z']
                | [b'[', b'A', b'-', b'F' | b'Z']
                | [b'[', b'0' | b'1', b'-', b'1'..=b'9']
        )
    };
    word.contains("[^") || word.as_bytes().windows(4).any(begins_range)
}

/// The part of the word before its final `*`, `+` or `?`, such as `item` in `(item*);`. It is empty
/// if the word has only operators, and `None` if the word does not end in one.
fn operand_within(word: &str) -> Option<&str> {
    let trimmed = word.trim_end_matches([';', '.', ',']).trim_end_matches(CLOSERS);
    if !trimmed.is_empty() && trimmed.chars().all(|c| OPERATORS.contains(&c)) {
        return Some("");
    }
    Some(trimmed.strip_suffix(OPERATORS)?.trim_start_matches(OPENERS))
}

impl Signs {
    /// The token of the strongest sign that counts in a file of this style, if any does.
    fn decisive(&self, arrow: &str, heads_are_letters: bool) -> Option<Token> {
        let is_formal = is_formal(arrow);
        let quotes_terminals =
            self.quotes_punctuation || (self.has_literal && is_formal && !self.has_free_operator);
        let is_iso_or_wirth =
            arrow == "=" && self.terminators >= self.rules.max(1) && !self.has_free_operator;
        let only_if = |counts: bool, sign: Option<Token>| if counts { sign } else { None };

        // With one-letter non-terminals, `R -> (R)*` is more likely a grammar of regular
        // expressions than EBNF, so several signs do not count there.
        let strong = self
            .bar_in_brackets
            .or(only_if(!heads_are_letters || self.has_literal, self.operator_on_group))
            .or(only_if(is_formal, self.class));
        let names_take_operators =
            !self.has_free_operator && (!heads_are_letters || arrow == "::=");
        let weak = only_if(quotes_terminals && (is_formal || !heads_are_letters), self.operator)
            .or(only_if(quotes_terminals || is_iso_or_wirth, self.bracket))
            .or(only_if(is_iso_or_wirth, self.comma))
            .or(only_if(names_take_operators, self.operator_on_name));
        strong.or(only_if(!self.has_bare_terminal, weak))
    }

    /// Adds the signs in one line of a right side. `heads` holds all left sides of the file, and
    /// `owner` is the left side of the rule that the line belongs to.
    fn read_line(
        &mut self,
        outline: &Outline,
        tokens: &[Token],
        heads: &FxHashSet<&str>,
        owner: &str,
    ) {
        // The text of the token at this index. Empty if there is none, or it is not a word.
        let word_at = |index: usize| {
            tokens
                .get(index)
                .filter(|token| token.kind == Kind::Word)
                .map_or("", |&token| outline.text_of(token))
        };
        // For each open bracket, a `|` that appears between two symbols inside it, if any.
        let mut open: Vec<Option<Token>> = Vec::new();
        for (index, &token) in tokens.iter().enumerate() {
            let word = word_at(index);
            let before = tokens[..index].last().copied();
            match token.kind {
                Kind::Literal => {
                    self.has_literal = true;
                    self.quotes_punctuation |= inside(outline.text_of(token))
                        .starts_with(|c: char| c.is_ascii_punctuation() && !"'|#$".contains(c));
                }
                Kind::Bar
                    if index > 0
                        && !word_at(index - 1).ends_with(OPENERS)
                        && !word_at(index + 1).starts_with(CLOSERS) =>
                {
                    let is_double = before.is_some_and(|before| before.kind == Kind::Bar)
                        || tokens.get(index + 1).is_some_and(|next| next.kind == Kind::Bar);
                    if !is_double && let Some(bar) = open.last_mut() {
                        *bar = Some(token);
                    }
                }
                _ => {}
            }
            let is_last = index + 1 == tokens.len();
            if token.kind == Kind::Closer || (is_last && word.ends_with([';', '.'])) {
                self.terminators += 1;
            }

            // The remaining signs are all in words that have punctuation.
            if simple_length(word) == word.len() || is_probability(word) {
                continue;
            }
            for c in word.chars() {
                if OPENERS.contains(&c) {
                    open.push(None);
                } else if CLOSERS.contains(&c) {
                    let bar = open.pop().flatten();
                    self.bar_in_brackets = self.bar_in_brackets.or(bar);
                }
            }

            // An operator applies to the rest of its word, or else to the token that it touches.
            let own_operand = operand_within(word);
            let glued_to = before.filter(|before| before.touches(token) && own_operand == Some(""));
            let operand = glued_to.map(|before| outline.text_of(before)).or(own_operand);
            if let Some(operand) = operand
                && !operand.ends_with(OPERATORS)
            {
                self.operator.get_or_insert(token);
                if operand.ends_with(CLOSERS) {
                    self.operator_on_group.get_or_insert(token);
                }
                if operand != owner && heads.contains(operand) && !heads.contains(word) {
                    self.operator_on_name.get_or_insert(token);
                }
            }
            if glued_to.is_some_and(|before| before.kind == Kind::Literal) {
                self.operator_on_group.get_or_insert(token);
            }
            if word.contains(['[', '{', '…']) || word == ".." || word == "..." {
                self.bracket.get_or_insert(token);
            }
            if word.contains(',') {
                self.comma.get_or_insert(token);
            }
            if has_class(word) {
                self.class.get_or_insert(token);
            }

            // The signs against EBNF.
            let follows_group = index > 0 && word_at(index - 1).ends_with(')');
            self.has_free_operator |=
                matches!(word, "+" | "*" | "-") && glued_to.is_none() && !follows_group;
            let is_ebnf = |c: char| {
                is_name_character(c)
                    || is_prime(c)
                    || "()[]{}*+?,;.…-^$".contains(c)
                    || (c == '/' && self.has_literal)
            };
            self.has_bare_terminal |= open.is_empty()
                && !word.contains([']', '`'])
                && word != "="
                && !word.chars().all(is_ebnf);
        }
    }
}
