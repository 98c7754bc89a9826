//! Whether the brackets, `*`, `+` and `?` of a text are EBNF's operators or its own terminals.

use rustc_hash::FxHashSet;

use super::layout::{as_rule, usual_arrow};
use super::outline::{Kind, Outline, Token};
use crate::source::Span;
use crate::syntax::characters::{inside, is_name_character, is_prime, simple_length};
use crate::syntax::names::is_probability;

pub(super) struct EbnfEvidence {
    /// The text that decided it, if a user might have meant otherwise.
    pub ambiguous_operator: Option<Span>,
}

/// The first token of each kind that speaks for EBNF, and what speaks against it.
#[derive(Default)]
struct Signs {
    /// `(a | b)`.
    bar_in_brackets: Option<Token>,
    /// `)*`, `'x'?`.
    operator_on_group: Option<Token>,
    /// `item*`, for a non-terminal other than the rule's own.
    operator_on_name: Option<Token>,
    operator: Option<Token>,
    /// `[`, `{`, `…`.
    bracket: Option<Token>,
    comma: Option<Token>,
    /// `[a-z]`, `[^x]`.
    class: Option<Token>,
    has_literal: bool,
    quotes_punctuation: bool,
    /// Bare punctuation that EBNF has no use for, so the other punctuation is terminals too.
    has_bare_terminal: bool,
    has_free_operator: bool,
    rules: usize,
    terminators: usize,
}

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
    // Marks in comments and literals tell nothing.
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
        // For each open bracket, a bar that stands between symbols within it.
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
