//! Replaces strings by their characters, for a notation or a comparison that needs them so.
//!
//! ```text
//! r -> "x1" in any case      becomes      r -> [Xx] "1"
//! ```

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use super::builder::Builder;
use super::records::{Purpose, TerminalRecord};
use super::sets::Characters;
use super::{Grammar, Symbol};

impl Grammar {
    /// The grammar with a terminal for each character of the strings that pass `is_wanted`. `None`
    /// if there is no such string.
    pub(crate) fn with_strings_spelled_out(
        &self,
        is_wanted: impl Fn(&TerminalRecord) -> bool,
    ) -> Option<Grammar> {
        let sequences = |record: &TerminalRecord| match record.any_case() {
            _ if !is_wanted(record) => None,
            Some(string) => Some(string.as_classes()),
            None => Some(vec![record.exact_text()?.chars().map(Characters::of).collect()]),
        };
        let records = &self.symbols.terminals;
        let spelled_out: Vec<_> = records.iter().map(sequences).collect();
        spelled_out.iter().flatten().next()?;
        let mut builder = Builder::with_symbols_of(self);
        let (mut taken, mut ids) = (FxHashSet::<SmolStr>::default(), FxHashMap::default());
        for (id, record) in self.terminals().zip(records) {
            if spelled_out[id.index()].is_none() {
                taken.insert(record.name.clone());
                ids.extend(record.as_character_set().map(|members| (members, id)));
            }
        }
        let defined: FxHashSet<&str> = self.nonterminals().map(|id| self.name(id)).collect();
        let (mut replacements, mut helper_rules) = (Vec::new(), Vec::new());
        for ((id, record), sequences) in self.terminals().zip(records).zip(spelled_out) {
            let mut terminal = |characters: Characters| -> Symbol {
                let add = |characters: &Characters| {
                    let mut part = record.part_for(characters.clone());
                    part.make_name_unique(&mut taken);
                    part.has_namesake = defined.contains(&*part.name);
                    builder.terminal(part)
                };
                (*ids.entry(characters).or_insert_with_key(add)).into()
            };
            let mut sides: Vec<Vec<Symbol>> = match sequences {
                Some(all) => {
                    all.into_iter().map(|it| it.into_iter().map(&mut terminal).collect()).collect()
                }
                None => vec![vec![id.into()]],
            };
            if sides.len() == 1 {
                replacements.extend(sides.pop());
                continue;
            }
            // The rest of a string that was split needs several alternatives, and so a rule.
            let (owner, mut number) = (self.nonterminal_record(self.start), 0);
            let name = loop {
                number += 1;
                let name = format_smolstr!("{}_{number}", record.value());
                if !defined.contains(&*name) && taken.insert(name.clone()) {
                    break name;
                }
            };
            let helper = owner.helper(name, record.origin).with_purpose(Purpose::Operator);
            let helper = builder.nonterminal(helper);
            helper_rules.extend(sides.into_iter().map(|rhs| (helper, rhs, record.origin)));
            replacements.push(vec![helper.into()]);
        }
        for rule in self.rules() {
            let rhs = rule.rhs.iter().flat_map(|symbol| match symbol {
                Symbol::Terminal(id) => &replacements[id.index()][..],
                Symbol::Nonterminal(_) => std::slice::from_ref(symbol),
            });
            builder.rule(rule.lhs, rhs.copied(), rule.origin);
        }
        helper_rules.into_iter().for_each(|(lhs, rhs, origin)| builder.rule(lhs, rhs, origin));
        builder.drop_unused_terminals();
        Some(Grammar { history: self.history, ..builder.finish(self.start, |_, _| {}) })
    }
}
