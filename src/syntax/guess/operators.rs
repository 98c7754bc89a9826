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
    let text = outline.text;
    let lines = outline.lines.iter().map(|line| outline.tokens(line));
    let openers = lines.clone().map(|tokens| tokens[0]).filter(|token| !token.is_simple);
    let mut openers = openers.map(|token| outline.text_of(token));
    if outline.has_code_point
        || openers.clone().any(|word| ["@terminals", "<?TOKENS?>"].contains(&word))
        || (openers.any(|word| word.starts_with("(*")) && text.contains("*)"))
    {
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
    let heads: FxHashSet<&str> =
        lines.clone().filter_map(as_rule).map(|(head, ..)| outline.text_of(head)).collect();
    let are_letters =
        heads.iter().all(|head| head.chars().filter(|c| c.is_alphabetic()).count() == 1);
    let mut signs = Signs::default();
    let mut owner = "";
    for tokens in lines.skip_while(|tokens| arrow != "=" && as_rule(tokens).is_none()) {
        let rule = as_rule(tokens);
        owner = rule.map_or(owner, |(head, ..)| outline.text_of(head));
        signs.rules += usize::from(rule.is_some());
        signs.read_line(outline, rule.map_or(tokens, |rule| rule.2), &heads, owner);
    }
    let is_formal = matches!(arrow, "=" | "::=");
    let quotes_terminals =
        signs.quotes_punctuation || (signs.has_literal && is_formal && !signs.has_free_operator);
    let is_iso_or_wirth =
        arrow == "=" && signs.terminators >= signs.rules.max(1) && !signs.has_free_operator;
    let only_if =
        |holds: bool, sign: Option<Token>| sign.filter(|_| holds && !signs.has_bare_terminal);
    // With one-letter non-terminals, `R -> (R)*` is more likely a grammar of regular expressions
    // than EBNF, so several signs do not count there.
    let decisive = signs
        .bar_in_brackets
        .or(signs.operator_on_group.filter(|_| !are_letters || signs.has_literal))
        .or(signs.class.filter(|_| is_formal))
        .or(only_if(quotes_terminals && (is_formal || !are_letters), signs.operator))
        .or(only_if(quotes_terminals || is_iso_or_wirth, signs.bracket))
        .or(only_if(is_iso_or_wirth, signs.comma))
        .or(only_if(
            !signs.has_free_operator && (!are_letters || arrow == "::="),
            signs.operator_on_name,
        ))?;
    Some(EbnfEvidence {
        ambiguous_operator: (!is_formal || !signs.has_literal).then(|| outline.span(decisive)),
    })
}

impl Signs {
    /// Adds the signs in one line of a right side. `heads` holds all left sides of the file, and
    /// `owner` is the left side of the rule that the line belongs to.
    fn read_line(
        &mut self,
        outline: &Outline,
        tokens: &[Token],
        heads: &FxHashSet<&str>,
        owner: &str,
    ) {
        const OPENERS: [char; 3] = ['(', '[', '{'];
        const CLOSERS: [char; 3] = [')', ']', '}'];
        const OPERATORS: [char; 3] = ['*', '+', '?'];
        let word_at = |index: usize| {
            tokens
                .get(index)
                .filter(|token| token.kind == Kind::Word)
                .map_or("", |&token| outline.text_of(token))
        };
        // For each open bracket, a `|` that appears between two symbols inside it, if any.
        let mut open: Vec<Option<Token>> = Vec::new();
        for (index, &token) in tokens.iter().enumerate() {
            let (word, before) =
                (word_at(index), index.checked_sub(1).map(|before| tokens[before]));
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
                    if let Some(bar) = open.last_mut().filter(|_| !is_double) {
                        *bar = Some(token);
                    }
                }
                _ => {}
            }
            self.terminators += usize::from(
                token.kind == Kind::Closer
                    || (index + 1 == tokens.len() && word.ends_with([';', '.'])),
            );
            if simple_length(word) == word.len() || is_probability(word) {
                continue;
            }
            for c in word.chars() {
                if OPENERS.contains(&c) {
                    open.push(None);
                } else if CLOSERS.contains(&c) {
                    self.bar_in_brackets = self.bar_in_brackets.or(open.pop().flatten());
                }
            }
            let sign =
                |slot: &mut Option<Token>, holds: bool| *slot = slot.or(holds.then_some(token));
            let trimmed = word.trim_end_matches([';', '.', ',']).trim_end_matches(CLOSERS);
            let is_all_operators =
                !trimmed.is_empty() && trimmed.chars().all(|c| OPERATORS.contains(&c));
            let operand = if is_all_operators {
                Some("")
            } else {
                trimmed.strip_suffix(OPERATORS).map(|operand| operand.trim_start_matches(OPENERS))
            };
            let glued_to = before.filter(|before| before.touches(token) && operand == Some(""));
            let operand = glued_to
                .map(|before| outline.text_of(before))
                .or(operand)
                .filter(|operand| !operand.ends_with(OPERATORS));
            sign(&mut self.operator, operand.is_some());
            sign(
                &mut self.operator_on_group,
                operand.is_some_and(|operand| operand.ends_with(CLOSERS))
                    || glued_to.is_some_and(|before| before.kind == Kind::Literal),
            );
            sign(
                &mut self.operator_on_name,
                operand.is_some_and(|operand| operand != owner && heads.contains(operand))
                    && !heads.contains(word),
            );
            sign(
                &mut self.bracket,
                word.contains(['[', '{', '…']) || word == ".." || word == "...",
            );
            sign(&mut self.comma, word.contains(','));
            sign(
                &mut self.class,
                word.contains("[^")
                    || word.as_bytes().windows(4).any(|four| {
                        matches!(
                            four,
                            [b'[', b'a', b'-', b'b'..=b'z']
                                | [b'[', b'A', b'-', b'F' | b'Z']
                                | [b'[', b'0' | b'1', b'-', b'1'..=b'9']
                        )
                    }),
            );
            self.has_free_operator |= matches!(word, "+" | "*" | "-")
                && glued_to.is_none()
                && !word_at(index.wrapping_sub(1)).ends_with(')');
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
