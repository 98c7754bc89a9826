//! Spells symbols as the author's file does, and names new non-terminals in the same style.
//!
//! An existing symbol is copied from the file, with its quotes or angle brackets. A new
//! non-terminal gets a name that is valid in the notation and not yet in use. For the helper that
//! removing left recursion adds:
//!
//! ```text
//! plain:  E      ->  E'
//! Yacc:   expr   ->  expr_tail
//! ABNF:   expr   ->  expr-tail
//! ```

use std::cell::OnceCell;

use super::layout::OriginalFile;
use super::plan::Plan;
use super::style::FileStyle;
use super::terminals::spell_terminal;
use crate::ast::DeclarationKind;
use crate::grammar::{Grammar, NonterminalId, Purpose, Rule, RuleId, Symbol, TerminalRecord};
use crate::syntax::Notation;
use crate::util::multimap::Multimap;
use rustc_hash::{FxHashMap, FxHashSet};

/// Spells symbols, and records the new non-terminals that have been mentioned.
pub(super) struct Spelling<'a> {
    plan: &'a Plan<'a>,
    original: OriginalFile<'a>,
    style: &'a FileStyle,
    /// The new grammar, after folding (see `write::fold`).
    grammar: &'a Grammar,
    /// The names in use, in lower case.
    taken: FxHashSet<String>,
    /// For each preferred name, the last number that was appended to make it unique.
    numbers: FxHashMap<String, usize>,
    /// For each non-terminal, the rules and positions at which it is used. Computed on demand.
    uses: OnceCell<Multimap<(RuleId, u32)>>,
    /// For each non-terminal that needs a new rule, its name and its spelling, as in
    /// `("a", "<a>")`.
    pub new_names: FxHashMap<NonterminalId, (String, String)>,
    /// The keys of `new_names`, in order of first mention.
    pub needed: Vec<NonterminalId>,
}

impl<'a> Spelling<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        original: OriginalFile<'a>,
        style: &'a FileStyle,
        grammar: &'a Grammar,
    ) -> Self {
        let mut taken = FxHashSet::default();
        // Names are compared without case, because ABNF ignores case, and in ANTLR a label clashes
        // with a rule whose name differs from it in case.
        taken.extend(plan.old.terminals().map(|id| plan.old.name(id).to_lowercase()));
        for file in original.file.with_imports() {
            let names = file
                .rules
                .iter()
                .map(|it| &it.name)
                .chain(file.lexer_rules.iter().map(|it| &it.name));
            taken.extend(names.map(|name| name.as_str().to_lowercase()));
            for declaration in &file.declarations {
                if let DeclarationKind::Tokens(tokens) | DeclarationKind::Precedence(_, tokens) =
                    &declaration.kind
                {
                    taken.extend(
                        tokens
                            .iter()
                            .filter_map(|token| token.symbol.bare_name())
                            .map(str::to_lowercase),
                    );
                }
            }
        }
        // A new rule must not hide a built-in one, such as Menhir's `list`.
        let library = style.tool.template_library().unwrap_or("");
        taken.extend(
            library.split(|c: char| !c.is_alphanumeric() && c != '_').map(str::to_lowercase),
        );
        Spelling {
            plan,
            original,
            style,
            grammar,
            taken,
            numbers: FxHashMap::default(),
            uses: OnceCell::new(),
            new_names: FxHashMap::default(),
            needed: Vec::new(),
        }
    }

    /// The text for `symbol`. A non-terminal that has no rule in the file is given a name, and is
    /// added to `needed`.
    pub(super) fn of(&mut self, symbol: Symbol) -> String {
        let id = match symbol {
            Symbol::Terminal(id) => return self.terminal(self.grammar.terminal_record(id)),
            Symbol::Nonterminal(id) => id,
        };
        match self
            .plan
            .predecessor(id)
            .map(|old| (self.plan.definitions(old).first(), self.plan.is_kept(old)))
        {
            Some((Some(rule), _)) if rule.span.source() == self.original.file.span.source() => {
                return self.original.slice(&rule.name.span.range()).to_owned();
            }
            Some((Some(_), _)) => return self.grammar.name(id).to_owned(),
            Some((None, true)) if let Some(set) = self.grammar.set_of(id) => {
                return self.terminal(set);
            }
            // ABNF's core rules, such as `DIGIT`, need no definition.
            Some((None, true))
                if self.style.notation == Notation::Abnf
                    && self.grammar.purpose(id) == Purpose::Own =>
            {
                return self.grammar.name(id).to_owned();
            }
            _ => {}
        }
        if !self.new_names.contains_key(&id) {
            let invented = self.invent(id);
            self.new_names.insert(id, invented);
            self.needed.push(id);
        }
        self.new_names[&id].1.clone()
    }

    fn terminal(&self, record: &TerminalRecord) -> String {
        spell_terminal(record, self.plan.document, self.style)
    }

    /// Chooses an unused name for a new non-terminal. Returns the name, and its spelling with the
    /// same brackets or LaTeX markup as the rule that it was derived from.
    fn invent(&mut self, id: NonterminalId) -> (String, String) {
        let (grammar, style) = (self.grammar, self.style);
        let (given, origin) = (grammar.name(id), grammar.origin(id));
        let owner = self.original.file.rule_at(origin).map(|rule| &rule.name);
        let stem = given.trim_end_matches('\'');
        let is_short = self.plan.document.has_letter_names() || style.is_latex;
        let root = owner.map_or(stem, |name| name.as_str()).trim_end_matches('\'');
        let joiner = match style.notation {
            Notation::Course => "",
            Notation::Compact if is_short && !style.is_latex => "",
            Notation::Abnf => "-",
            Notation::Ebnf if style.gap.contains(',') => " ",
            _ => "_",
        };
        let wanted = match style.notation {
            Notation::Course => given.replace(|c: char| !c.is_ascii_alphanumeric(), ""),
            Notation::Plain | Notation::Compact if !is_short || stem == root => given.to_owned(),
            _ if is_short => root.to_owned(),
            _ if grammar.purpose(id) != Purpose::Helper && stem == given => {
                given.replace('_', joiner)
            }
            _ => {
                let unnumbered =
                    stem.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix('_');
                let stem = unnumbered.filter(|_| stem != root).unwrap_or(stem);
                let stem = stem
                    .strip_prefix(root)
                    .map_or(stem.to_owned(), |more| format!("{root}{}", more.replace('_', joiner)));
                format!("{stem}{joiner}{}", self.suffix(id))
            }
        };
        let name = self.unused_name(&self.in_tools_spelling(id, wanted), joiner);
        let spelled = match owner.map(|it| (it.as_str(), self.original.slice(&it.span.range()))) {
            Some((own, text)) if style.is_latex => match name.strip_prefix(root) {
                Some(number) if number.starts_with('_') && own == root => {
                    style.with_suffix(text, &format!("_{{{}}}", &number[1..]))
                }
                Some(primes) if own == root => style.with_suffix(text, primes),
                _ => text.replacen(own, &name, 1),
            },
            Some((own, text)) if text.contains(own) => text.replacen(own, &name, 1),
            Some((_, text)) if text.starts_with('<') => format!("<{name}>"),
            _ => name.clone(),
        };
        (name, spelled)
    }

    /// `wanted`, or else the first free name that `joiner` and a number make of it.
    pub(super) fn unused_name(&mut self, wanted: &str, joiner: &str) -> String {
        let is_free = !self.taken.contains(&wanted.to_lowercase());
        let number = self.numbers.entry(wanted.to_owned()).or_insert(usize::from(is_free));
        let mut name = wanted.to_owned();
        while !self.taken.insert(name.to_lowercase()) {
            *number += 1;
            name = format!("{}{joiner}{number}", wanted.trim_end_matches('\''));
        }
        name
    }

    /// The name `wanted` for `id`, changed as far as the file's tool requires.
    fn in_tools_spelling(&self, id: NonterminalId, wanted: String) -> String {
        let Some((actions, _)) = self.plan.tool_view() else { return wanted };
        let has_label = |rule: Rule| {
            self.original.file.alternative_at(rule.origin).is_some_and(|it| it.label().is_some())
        };
        let is_helper = self.plan.copied(self.grammar, id).is_none() && id != self.grammar.start();
        actions.rule_name(&wanted, is_helper && !self.grammar.rules_of(id).any(has_label))
    }

    /// The word that replaces the primes of a name like `e'`, for notations that do not allow them.
    /// It describes the helper: `tail` repeats, `head` begins an alternative, and `rest` continues
    /// one.
    fn suffix(&self, id: NonterminalId) -> &'static str {
        let (new, own) = (self.grammar, Symbol::from(id));
        let uses = self.uses.get_or_init(|| new.uses()).get(id.index());
        let first_use = uses.first().map(|&(rule, position)| (new.rule(rule), position));
        let is_loop = |rule: Rule| rule.rhs.last() == Some(&rule.lhs.into());
        match first_use {
            _ if id == new.start() => "start",
            _ if new.rules_of(id).any(is_loop) => "tail",
            Some((rule, 0)) if is_loop(rule) && rule.rhs.len() == 2 => "tail",
            Some((rule, 0)) if rule.rhs != [own] => "head",
            _ => "rest",
        }
    }
}
