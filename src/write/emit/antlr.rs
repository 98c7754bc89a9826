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
            Some(escaped(value, '\'', |c| code_point(c.into())))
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
    let (grammar, precedence) = (job.grammar, job.precedence);
    let records = grammar.terminals().map(|id| (id, grammar.terminal_record(id)));
    let spell = |symbol: Symbol, name: &str| match symbol
        .terminal()
        .map(|id| grammar.terminal_record(id))
    {
        None => is_rule_name(name).then(|| name.to_owned()),
        // A placeholder, which is replaced below once the excluded tokens have their spellings.
        Some(record) if matches!(record.set.as_deref(), Some(TerminalSet::TokensExcept(_))) => {
            Some(format!("~{name}"))
        }
        Some(record) => spell_terminal(record),
    };
    let mut names = job.names(spell, invent);
    let spellings: FxHashMap<TokenName, String> =
        records.clone().map(|(id, record)| (record.spelled(), names.get(id).to_owned())).collect();
    let mut tokens: Vec<String> = records
        .clone()
        .filter(|(_, record)| record.form != TerminalForm::Set && !record.is_any_case_literal())
        .map(|(id, _)| names.get(id).to_owned())
        .collect();
    for (id, record) in records
        .clone()
        .filter(|(_, record)| record.form == TerminalForm::Set && record.characters().is_none())
    {
        let mut spell = |token: &TokenName| {
            spellings.get(token).cloned().unwrap_or_else(|| {
                let own = spell_terminal(&TerminalRecord::of(token, record.origin))
                    .unwrap_or_else(|| format!("{}_", token.name));
                tokens.extend((!tokens.contains(&own)).then(|| own.clone()));
                own
            })
        };
        let set = match &record.exceptions().iter().map(&mut spell).collect::<Vec<_>>()[..] {
            [] => ".".to_owned(),
            [only] => format!("~{only}"),
            several => format!("~({})", several.join(" | ")),
        };
        names.set(id, set);
    }
    let lexer_rules =
        job.lexemes.map_or(Vec::new(), |lexemes| lexer_rules(grammar, lexemes, &names));
    tokens.retain(|name| is_token_name(name) && !lexer_rules.iter().any(|it| it.0 == name));
    if job.lexemes.is_some() && !tokens.is_empty() {
        let names = listed(tokens.iter().map(|name| backticked(name)), 40);
        let note =
            Diagnostic::note(Code::NeedsLexer, format!("a lexer rule is still needed for {names}"));
        job.notes.push(note.with_help("replace each name in `tokens { … }` with a lexer rule at the end of the file, and add a rule that skips white space"));
    }

    let title: String =
        job.file_stem.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    writeln!(
        out,
        "grammar {}{title};",
        if is_token_name(&title) || is_rule_name(&title) { "" } else { "G" }
    )?;
    let end = grammar.terminals().find(|&id| names.get(id) == "EOF");
    if !matches!(likely_start(grammar, end), LikelyStart::First) {
        writeln!(out, "{START_COMMENT} {}", names.get(grammar.start()))?;
    }
    if !tokens.is_empty() {
        let lines: Vec<String> = tokens.chunks(6).map(|line| line.join(", ")).collect();
        writeln!(out, "\ntokens {{\n    {}\n}}", lines.join(",\n    "))?;
    }
    let has_operators: Vec<bool> = grammar
        .nonterminals()
        .map(|id| grammar.right_sides_of(id).any(|rhs| rhs.first() == Some(&id.into())))
        .collect();
    let with_grouping = |rule: Rule, mut symbols: String| {
        let own = Some(Symbol::from(rule.lhs));
        let is_open_right = rule.rhs.last().copied() == own;
        // Folding writes a group of one choice without brackets, which may uncover an operand too.
        if has_operators[rule.lhs.index()] && (!is_open_right || precedence.is_unbounded(rule)) {
            symbols = with_last_operand_in_brackets(symbols, names.get(rule.lhs));
        }
        let is_infix = is_open_right && rule.rhs.first().copied() == own;
        let is_right = precedence.right_associative.contains(&rule.origin)
            && !grammar.nonterminal_record(rule.lhs).is_new()
            && (is_infix || !grammar.history.is_layered);
        if is_right { format!("<assoc=right> {symbols}") } else { symbols }
    };
    write_blocks(job, &names, "/* empty */", with_grouping, out)?;
    for (index, (name, literal)) in lexer_rules.iter().enumerate() {
        writeln!(out, "{}{name} : {literal} ;", if index == 0 { "\n" } else { "" })?;
    }
    // A character set is not allowed in a parser rule, so each gets a lexer rule.
    for (id, record) in records {
        if let Some(characters) = record.characters() {
            writeln!(out, "\n{} : {} ;", names.get(id), lexer_set(characters))?;
        }
        // Any exceptions need no mention: ANTLR prefers a literal of a parser rule to a lexer rule.
        if let Some(string) = record.any_case().filter(|_| record.is_any_case_literal()) {
            let letters = AnyCase::of(&string.folded).as_classes().concat();
            let letters: Vec<String> = letters.iter().map(lexer_letter).collect();
            writeln!(out, "\n{} : {} ;", names.get(id), letters.join(" "))?;
        }
    }
    job.notes.extend(left_recursion_warning(grammar));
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
    let rules = tokens.filter_map(|id| {
        Some((
            names.get(id),
            escaped(lexemes.get(grammar.name(id))?, '\'', |c| code_point(c.into())),
        ))
    });
    rules.filter(|rule| taken.insert(rule.1.clone())).collect()
}

/// One character of a string in the syntax of ANTLR's lexer, such as `[Aa]` or `'-'`.
fn lexer_letter(cases: &Characters) -> String {
    match cases.only() {
        Some(c) => escaped(&c.to_string(), '\'', |c| code_point(c.into())),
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
    let member =
        recursion.groups_rejected_by_antlr(grammar, &nullable).max_by_key(|group| group.len())?[0];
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
