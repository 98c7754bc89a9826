//! Writes a combined (parser and lexer) grammar for ANTLR 4.
//!
//! ```text
//! E -> E + NUM | NUM    becomes    grammar Grammar;
//!                                  tokens { NUM }
//!                                  e : e '+' NUM | NUM ;
//! ```
//!
//! (The real output has one alternative on each line.) In ANTLR a rule's name begins in lower case
//! and a token's in upper case. Names also end up in generated Java, so any that would clash there
//! are replaced. Character sets and strings that ignore letter case become lexer rules.
//!
//! A grammar is *layered* once `precedence` has given it a non-terminal for each level of
//! operators.

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::job::{Job, escaped, is_ascii_identifier, is_listed_in, write_blocks};
use super::names::Names;
use crate::analysis::{LeftRecursion, Nullable};
use crate::diagnostic::{Code, Diagnostic, Lint};
use crate::grammar::{
    AnyCase, Characters, Grammar, Rule, Symbol, TerminalForm, TerminalRecord, TerminalSet,
    TokenName,
};
use crate::syntax::{LikelyStart, START_COMMENT, likely_start};
use crate::util::text::{backticked, listed};

const TOKENS_PER_LINE: usize = 6;
/// The most tokens that the note about missing lexer rules names.
const MAX_LISTED_TOKENS: usize = 40;

/// Names that a rule cannot have: the keywords of ANTLR and Java, and the methods of the generated
/// parser and context classes, which the rule's method would override.
const RESERVED_RULES: &str = "catch channels finally fragment grammar import lexer locals mode options parser parserRule \
    private protected public returns rule throws tokens abstract assert boolean break byte case char class const continue \
    default do double else enum extends false final float for goto if implements instanceof int interface long native new \
    null package return short static strictfp super switch synchronized this throw transient true try void volatile while \
    yield action clone consume depth dumpDFA exitRule finalize hashCode isEmpty isExpectedToken isMatchedEOF isTrace match matchWildcard \
    notify notifyAll precpred removeErrorListeners removeLastChild removeParseListeners reset sempred setAltNumber setState \
    toString toStringTree triggerEnterRuleEvent triggerExitRuleEvent wait addContextToParseTree";

/// Each `X` for which ANTLR's runtime has a method `getX`. A rule cannot have such a name either.
const GETTERS: &str = "ATN ATNWithBypassAlts AltNumber BuildParseTree Child ChildCount Class Context CurrentToken DFAStrings \
    ErrorHandler ErrorListenerDispatch ErrorListeners ExpectedTokens ExpectedTokensWithinCurrentRule GrammarFileName \
    InputStream Interpreter InvokingContext NumberOfSyntaxErrors Parent ParseInfo ParseListeners Payload Precedence RuleContext RuleIndex \
    RuleIndexMap RuleInvocationStack RuleNames SerializedATN SourceInterval SourceName Start State Stop Text TokenFactory \
    TokenNames TokenStream TokenTypeMap Tokens TrimParseTree Vocabulary";

/// Names that a token cannot have: ANTLR's constants, and classes that the generated code refers
/// to.
const RESERVED_TOKENS: &str = "EOF HIDDEN DEFAULT_TOKEN_CHANNEL DEFAULT_MODE SKIP MORE MAX_CHAR_VALUE MIN_CHAR_VALUE \
    VOCABULARY ATN RuntimeMetaData Token";

fn is_rule_name(name: &str) -> bool {
    is_ascii_identifier(name)
        && name.starts_with(char::is_lowercase)
        && !is_listed_in(RESERVED_RULES, name)
        && !name.strip_prefix("get").is_some_and(|what| is_listed_in(GETTERS, what))
}

fn is_token_name(name: &str) -> bool {
    is_ascii_identifier(name)
        && name.starts_with(char::is_uppercase)
        && !is_listed_in(RESERVED_TOKENS, name)
}

/// ANTLR's escape for a Unicode code point.
fn code_point(c: u32) -> String {
    if c > 0xffff { format!("\\u{{{c:x}}}") } else { format!("\\u{c:04x}") }
}

/// The text in single quotes, with ANTLR's escapes.
fn quoted_literal(text: &str) -> String {
    escaped(text, '\'', |c| code_point(c.into()))
}

/// A terminal as a token name or a quoted literal, or `None` if it needs an invented name, as a set
/// does.
fn spell_terminal(record: &TerminalRecord) -> Option<String> {
    let value = record.value();
    match record.form {
        TerminalForm::End => Some("EOF".to_owned()),
        TerminalForm::Set | TerminalForm::Prose => None,
        _ if record.is_any_case_literal() => is_token_name(&record.name).then(|| value.to_owned()),
        form if form != TerminalForm::Literal && (is_token_name(value) || value == "EOF") => {
            Some(value.to_owned())
        }
        TerminalForm::Literal | TerminalForm::Bare if !value.is_empty() => {
            Some(quoted_literal(value))
        }
        _ => None,
    }
}

/// Makes a valid token or rule name from the ASCII name `stem`.
fn invent(symbol: Symbol, stem: &str) -> String {
    let name = match symbol {
        Symbol::Terminal(_) => stem.to_uppercase(),
        Symbol::Nonterminal(_) if stem.contains(char::is_lowercase) => {
            stem[..1].to_lowercase() + &stem[1..]
        }
        Symbol::Nonterminal(_) => stem.to_lowercase(),
    };
    if is_rule_name(&name) || is_token_name(&name) { name } else { format!("{name}_") }
}

pub(super) fn write(job: &mut Job, out: &mut dyn Write) -> io::Result<()> {
    let grammar = job.grammar;
    let mut names = job.names(|symbol, name| spell_symbol(grammar, symbol, name), invent);

    // The `tokens { … }` block declares each named token that gets no lexer rule.
    let mut tokens = Vec::new();
    for id in grammar.terminals() {
        let record = grammar.terminal_record(id);
        if record.form != TerminalForm::Set && !record.is_any_case_literal() {
            tokens.push(names.get(id).to_owned());
        }
    }
    spell_token_sets(grammar, &mut names, &mut tokens);
    let lexer_rules =
        job.lexemes.map_or(Vec::new(), |lexemes| lexer_rules(grammar, lexemes, &names));
    let has_lexer_rule = |name: &str| lexer_rules.iter().any(|&(token, _)| token == name);
    tokens.retain(|name| is_token_name(name) && !has_lexer_rule(name));
    if job.lexemes.is_some() && !tokens.is_empty() {
        job.notes.push(missing_lexer_rules_note(&tokens));
    }

    write_header(job, &names, &tokens, out)?;
    write_parser_rules(job, &names, out)?;
    if !lexer_rules.is_empty() {
        writeln!(out)?;
    }
    for (name, literal) in &lexer_rules {
        writeln!(out, "{name} : {literal} ;")?;
    }
    write_character_rules(grammar, &names, out)?;
    job.notes.extend(left_recursion_warning(grammar));
    Ok(())
}

/// A symbol's spelling, or `None` if it needs an invented name.
fn spell_symbol(grammar: &Grammar, symbol: Symbol, name: &str) -> Option<String> {
    let Symbol::Terminal(id) = symbol else {
        return is_rule_name(name).then(|| name.to_owned());
    };
    let record = grammar.terminal_record(id);
    if matches!(record.set.as_deref(), Some(TerminalSet::TokensExcept(_))) {
        // A placeholder, which `spell_token_sets` replaces once the excluded tokens have spellings.
        return Some(format!("~{name}"));
    }
    spell_terminal(record)
}

/// Spells each set of tokens as `.`, `~A` or `~(A | B)`. An excluded token that is not a terminal
/// of the grammar is added to `tokens`.
fn spell_token_sets(grammar: &Grammar, names: &mut Names, tokens: &mut Vec<String>) {
    let spellings: FxHashMap<TokenName, String> = grammar
        .terminals()
        .map(|id| (grammar.terminal_record(id).token_name(), names.get(id).to_owned()))
        .collect();
    for id in grammar.terminals() {
        let record = grammar.terminal_record(id);
        if record.form != TerminalForm::Set || record.characters().is_some() {
            continue;
        }
        let mut excluded = Vec::new();
        for token in record.exceptions() {
            if let Some(spelling) = spellings.get(token) {
                excluded.push(spelling.clone());
                continue;
            }
            let spelling = spell_terminal(&TerminalRecord::of(token, record.origin))
                .unwrap_or_else(|| format!("{}_", token.name));
            if !tokens.contains(&spelling) {
                tokens.push(spelling.clone());
            }
            excluded.push(spelling);
        }
        let set = match &excluded[..] {
            [] => ".".to_owned(),
            [only] => format!("~{only}"),
            several => format!("~({})", several.join(" | ")),
        };
        names.set(id, set);
    }
}

fn missing_lexer_rules_note(tokens: &[String]) -> Diagnostic {
    let names = listed(tokens.iter().map(|name| backticked(name)), MAX_LISTED_TOKENS);
    let help = "replace each name in `tokens { … }` with a lexer rule at the end of the file, and add a rule that skips white space";
    Diagnostic::note(Code::NeedsLexer, format!("a lexer rule is still needed for {names}"))
        .with_help(help)
}

/// Writes the grammar's name, a comment that names the start rule if the reader might not take the
/// first rule for it, and the `tokens { … }` block.
fn write_header(
    job: &Job,
    names: &Names,
    tokens: &[String],
    out: &mut dyn Write,
) -> io::Result<()> {
    let grammar = job.grammar;
    let title: String =
        job.file_stem.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    let prefix = if is_token_name(&title) || is_rule_name(&title) { "" } else { "G" };
    writeln!(out, "grammar {prefix}{title};")?;
    let end = grammar.terminals().find(|&id| names.get(id) == "EOF");
    if !matches!(likely_start(grammar, end), LikelyStart::First) {
        writeln!(out, "{START_COMMENT} {}", names.get(grammar.start()))?;
    }
    if !tokens.is_empty() {
        let lines: Vec<String> =
            tokens.chunks(TOKENS_PER_LINE).map(|line| line.join(", ")).collect();
        writeln!(out, "\ntokens {{\n    {}\n}}", lines.join(",\n    "))?;
    }
    Ok(())
}

/// Writes the rules, with the brackets and `<assoc=right>` marks that keep how operators group.
fn write_parser_rules(job: &Job, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    let Job { grammar, precedence, .. } = *job;
    let is_left_recursive: Vec<bool> = grammar
        .nonterminals()
        .map(|id| grammar.right_sides_of(id).any(|rhs| rhs.first() == Some(&id.into())))
        .collect();
    let with_grouping = |rule: Rule, mut text: String| {
        let lhs = Symbol::from(rule.lhs);
        let ends_with_operand = rule.rhs.last() == Some(&lhs);
        // The text may end with an operand although the rule does not, because folding writes a
        // group of one choice without brackets.
        if is_left_recursive[rule.lhs.index()]
            && (!ends_with_operand || precedence.is_unbounded(rule))
        {
            text = with_last_operand_in_brackets(text, names.get(rule.lhs));
        }
        let is_infix = ends_with_operand && rule.rhs.first() == Some(&lhs);
        let is_right_associative = precedence.right_associative.contains(&rule.origin)
            && !grammar.nonterminal_record(rule.lhs).is_new()
            && (is_infix || !grammar.history.is_layered);
        if is_right_associative { format!("<assoc=right> {text}") } else { text }
    };
    write_blocks(job, names, "/* empty */", with_grouping, out)
}

/// Writes a lexer rule for each character set and each string that ignores letter case, since a
/// parser rule can contain neither.
fn write_character_rules(grammar: &Grammar, names: &Names, out: &mut dyn Write) -> io::Result<()> {
    for id in grammar.terminals() {
        let record = grammar.terminal_record(id);
        if let Some(characters) = record.characters() {
            writeln!(out, "\n{} : {} ;", names.get(id), lexer_set(characters))?;
        }
        // Any exceptions need no mention: ANTLR prefers a literal of a parser rule to a lexer rule.
        if let Some(string) = record.any_case()
            && record.is_any_case_literal()
        {
            let letters = AnyCase::of(&string.folded).as_classes().concat();
            let letters: Vec<String> = letters.iter().map(lexer_letter).collect();
            writeln!(out, "\n{} : {} ;", names.get(id), letters.join(" "))?;
        }
    }
    Ok(())
}

/// If an alternative of the rule `name` ends with that name, puts it in brackets: `e '^' e` becomes
/// `e ('^' e)`, and `'-' e` becomes `'-' (e)`. ANTLR then gives that operand no precedence.
fn with_last_operand_in_brackets(alternative: String, name: &str) -> String {
    let Some(before) = alternative.strip_suffix(&format!(" {name}")) else { return alternative };
    match before.strip_prefix(&format!("{name} ")) {
        Some(operator) => format!("{name} ({operator} {name})"),
        None => format!("{before} ({name})"),
    }
}

/// The lexer rules for tokens with a fixed text, as `(token name, quoted literal)`. A token gets no
/// rule if its literal is already in use, because ANTLR's lexer would only ever produce one of the
/// two.
fn lexer_rules<'n>(
    grammar: &Grammar,
    lexemes: &FxHashMap<SmolStr, SmolStr>,
    names: &'n Names,
) -> Vec<(&'n str, String)> {
    let mut taken: FxHashSet<String> =
        grammar.terminals().map(|id| names.get(id).to_owned()).collect();
    let tokens = grammar.terminals().filter(|&id| {
        grammar.terminal_record(id).form == TerminalForm::Token && is_token_name(names.get(id))
    });
    let mut rules = Vec::new();
    for id in tokens {
        let Some(text) = lexemes.get(grammar.name(id)) else { continue };
        let literal = quoted_literal(text);
        if taken.insert(literal.clone()) {
            rules.push((names.get(id), literal));
        }
    }
    rules
}

/// One character of a string in the syntax of ANTLR's lexer, such as `[Aa]` or `'-'`.
fn lexer_letter(cases: &Characters) -> String {
    match cases.only() {
        Some(c) => quoted_literal(&c.to_string()),
        None => lexer_set(cases),
    }
}

/// A character set in the syntax of ANTLR's lexer, such as `[a-z]` or `~[0-9]`.
fn lexer_set(characters: &Characters) -> String {
    let spell = |c: u32| {
        char::from_u32(c)
            .filter(char::is_ascii_alphanumeric)
            .map_or_else(|| code_point(c), String::from)
    };
    let (is_negated, shown) = characters.negation_and_ranges();
    let ranges = shown.ranges().iter().map(|range| match (*range.start(), *range.end()) {
        (first, last) if first == last => spell(first),
        (first, last) => format!("{}-{}", spell(first), spell(last)),
    });
    format!("{}[{}]", if is_negated { "~" } else { "" }, ranges.collect::<String>())
}

/// A warning if the grammar has left recursion of a kind that ANTLR rejects.
fn left_recursion_warning(grammar: &Grammar) -> Option<Diagnostic> {
    let nullable = Nullable::of(grammar);
    let recursion = LeftRecursion::of(grammar, &nullable);
    let rejected = recursion.groups_rejected_by_antlr(grammar, &nullable);
    let largest_group = rejected.max_by_key(|group| group.len())?;
    let member = largest_group[0];
    let message = format!(
        "{} is left-recursive, and ANTLR accepts only simple, direct left recursion",
        grammar.mention(member)
    );
    let warning = Diagnostic::warning(Code::Lint(Lint::LeftRecursion), message);
    Some(warning.at(grammar.origin(member), "").with_help("add `-p unrecurse=indirect`"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rule_name_must_not_clash_with_generated_java() {
        assert!(is_rule_name("expr") && is_rule_name("getter"));
        assert!(!is_rule_name("Expr") && !is_rule_name("class") && !is_rule_name("getText"));
    }

    #[test]
    fn code_points_above_16_bits_need_braces() {
        assert_eq!(code_point(0xe9), r"\u00e9");
        assert_eq!(code_point(0x1f600), r"\u{1f600}");
    }
}
