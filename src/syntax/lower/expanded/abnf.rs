//! Completes the rules of an ABNF file (RFC 5234).
//!
//! ABNF ignores letter case in names and strings, so `Digit` and `DIGIT` are given one spelling
//! here. Its core rules, such as `ALPHA` and `CRLF`, need no definition, so those that the file
//! uses are added.

use rustc_hash::FxHashMap;

use crate::ast::{Item, ItemKind, Members, Rule, Text};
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
    let mut rules = Vec::new();
    while let Some(mut rule) = spellings.pending.pop_front() {
        rule.name.text = spellings.names[&rule.name.text.to_lowercase()].clone();
        let items = rule.alternatives.iter_mut().flat_map(|alternative| &mut alternative.items);
        items.for_each(|item| spellings.respell(item));
        rules.push(rule);
    }
    rules
}

/// The one spelling of each name and string, by its text in lower case.
struct Spellings {
    names: FxHashMap<String, Text>,
    strings: FxHashMap<String, Text>,
    /// The core rules that no rule has used so far.
    unused_core: Vec<Rule>,
    /// The rules that are still to be respelled.
    pending: std::collections::VecDeque<Rule>,
}

impl Spellings {
    fn respell(&mut self, item: &mut Item) {
        let span = item.span;
        match &mut item.kind {
            ItemKind::Name(name) => {
                let first_use = || {
                    let is_it = |rule: &Rule| rule.name.text.eq_ignore_ascii_case(name);
                    let Some(core) = self.unused_core.iter().position(is_it) else {
                        return name.clone();
                    };
                    let mut rule = self.unused_core.swap_remove(core);
                    rule.move_spans(&|_| span);
                    self.pending.push_back_mut(rule).name.text.clone()
                };
                *name = self.names.entry(name.to_lowercase()).or_insert_with(first_use).clone();
            }
            ItemKind::Literal(literal) if literal.ignores_case => {
                let first = self.strings.entry(literal.value.to_ascii_lowercase());
                literal.value = first.or_insert(literal.value.clone()).clone();
                // As a set, a letter overlaps the ranges that hold it in either case.
                if let &[letter @ (b'a'..=b'z' | b'A'..=b'Z')] = literal.value.as_bytes() {
                    let cases = [letter.to_ascii_uppercase(), letter.to_ascii_lowercase()];
                    let members = cases.map(|case| u32::from(case)..=case.into()).to_vec();
                    *item = Item::set(&literal.value, Members::Characters(members), span);
                }
            }
            _ => item.parts_mut().into_iter().for_each(|part| self.respell(part)),
        }
    }
}
