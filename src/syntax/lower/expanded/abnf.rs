//! Completes the rules of an ABNF file (RFC 5234).
//!
//! ABNF ignores letter case in names and strings, so `Digit` and `DIGIT` are given one spelling
//! here. Its core rules, such as `ALPHA` and `CRLF`, need no definition, so those that the file
//! uses are added, and so are those that it only extends with `=/`.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Item, ItemKind, Rule, Text};
use crate::source::Span;
use crate::syntax::notation::Notation;
use crate::syntax::readers::built_in;

/// As RFC 5234 defines them in appendix B.
const CORE_RULES: &str = r#"
    ALPHA = %x41-5A / %x61-7A
    DIGIT = %x30-39
    HEXDIG = DIGIT / %x41-46 / %x61-66
    BIT = "0" / "1"
    OCTET = %x00-FF
    CHAR = %x01-7F
    VCHAR = %x21-7E
    CTL = %x00-1F / %x7F
    HTAB = %x09
    LF = %x0A
    CR = %x0D
    SP = %x20
    DQUOTE = %x22
    CRLF = CR LF
    WSP = SP / HTAB
    LWSP = *([CRLF] WSP)"#;

/// The rules with one spelling for each name and string, and then the core rules that they use.
pub(super) fn completed(own: &[Rule]) -> Vec<Rule> {
    let mut spellings = Spellings {
        names: own
            .iter()
            .rev()
            .map(|rule| (rule.name.text.to_lowercase(), rule.name.text.clone()))
            .collect(),
        strings: FxHashMap::default(),
        unused_core: built_in(Notation::Abnf, CORE_RULES),
        pending: own.iter().cloned().collect(),
    };
    let extends = |rule: &&Rule| rule.signature.as_ref().is_some_and(|it| it.extends);
    let defined: FxHashSet<String> = own
        .iter()
        .filter(|rule| !extends(rule))
        .map(|rule| rule.name.text.to_lowercase())
        .collect();
    for rule in own.iter().filter(|rule| !defined.contains(&rule.name.text.to_lowercase())) {
        add_core_rule(
            &rule.name.text,
            rule.name.span,
            &mut spellings.unused_core,
            &mut spellings.pending,
        );
    }
    let mut rules = Vec::new();
    while let Some(mut rule) = spellings.pending.pop_front() {
        rule.name.text = spellings.names[&rule.name.text.to_lowercase()].clone();
        let items = rule.alternatives.iter_mut().flat_map(|alternative| &mut alternative.items);
        items.for_each(|item| spellings.respell(item));
        rules.push(rule);
    }
    rules
}

/// Moves the core rule of this name from `unused` to `pending`, as if it were written at `span`.
/// Returns its spelling, or `None` if there is no such rule.
fn add_core_rule(
    name: &str,
    span: Span,
    unused: &mut Vec<Rule>,
    pending: &mut VecDeque<Rule>,
) -> Option<Text> {
    let place = unused.iter().position(|rule| rule.name.text.eq_ignore_ascii_case(name))?;
    let mut rule = unused.swap_remove(place);
    rule.move_spans(&|_| span);
    Some(pending.push_back_mut(rule).name.text.clone())
}

/// The one spelling of each name and string, by its text in lower case.
struct Spellings {
    names: FxHashMap<String, Text>,
    strings: FxHashMap<String, Text>,
    /// The core rules that no rule has used so far.
    unused_core: Vec<Rule>,
    /// The rules that are still to be respelled.
    pending: VecDeque<Rule>,
}

impl Spellings {
    fn respell(&mut self, item: &mut Item) {
        let span = item.span;
        match &mut item.kind {
            ItemKind::Name(name) => {
                let first_use = || {
                    add_core_rule(name, span, &mut self.unused_core, &mut self.pending)
                        .unwrap_or_else(|| name.clone())
                };
                *name = self.names.entry(name.to_lowercase()).or_insert_with(first_use).clone();
            }
            ItemKind::Literal(literal) if literal.ignores_case => {
                let first = self.strings.entry(literal.value.to_ascii_lowercase());
                literal.value = first.or_insert(literal.value.clone()).clone();
            }
            _ => item.parts_mut().into_iter().for_each(|part| self.respell(part)),
        }
    }
}
