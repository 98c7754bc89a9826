//! Writes the productions of a Menhir rule, each with its own action.
//!
//! The grammar that the passes see has no templates and no `%inline` rules, but the actions need them.
//! So each new rule is matched with the production that it is a copy of (see `matching`), and the
//! text of that production is copied with its symbols replaced:
//!
//! ```text
//! a layer                              e              becomes  e_primary
//! a template with a layer as argument  list(e)        becomes  list(e_primary)
//! part of an %inline rule              op             becomes  op_plus, a new %inline rule
//! any other copy of an instance        list(e)        becomes  list_e_2, a new rule
//! ```
//!
//! A rule that is no such copy cannot keep an action, and gets one that fails.

mod matching;

use matching::{Copy, Fill, Matcher, Production, merged};
use rustc_hash::{FxHashMap, FxHashSet};

use super::alternatives::{Composed, Composer};
use super::patches::Patches;
use super::plan::Plan;
use crate::ast::{self, Item, ItemKind};
use crate::grammar::{Grammar, NonterminalId, Rule, Symbol, ascii_words};
use crate::limits::MAX_NESTING;
use crate::source::Span;
use crate::tools::menhir::{action_of, has_only_unit_actions, is_let, punned_name};
use crate::tools::{ExpandedFile, Instance};

pub(super) struct MenhirWriter<'a> {
    plan: &'a Plan<'a>,
    file: &'a ExpandedFile<'a>,
    /// The new grammar.
    grammar: &'a Grammar,
    matcher: Matcher<'a>,
    /// The origins that occur in the rules of more than one non-terminal.
    shared_origins: FxHashSet<Span>,
    /// How each instance, or copy of one, is written as a call. `None` if it needs a rule.
    calls: FxHashMap<NonterminalId, Option<String>>,
    /// The names of the new `%inline` rules, by their productions.
    inline_rules: FxHashMap<Vec<String>, String>,
    /// How many instances are being written inside one another.
    depth: usize,
    /// A place in the rule that is being written. New `%inline` rules follow that rule.
    host: Span,
}

/// One production of the rule that is being written.
pub(super) struct Written<'a> {
    pub origin: Span,
    pub composed: Composed<'a>,
    /// Whether its action is one that fails.
    pub is_placeholder: bool,
}

impl<'a> MenhirWriter<'a> {
    pub(super) fn new(plan: &'a Plan, file: &'a ExpandedFile, grammar: &'a Grammar) -> Self {
        let mut first_lhs = FxHashMap::default();
        let shared = grammar
            .rules()
            .filter(|rule| *first_lhs.entry(rule.origin).or_insert(rule.lhs) != rule.lhs);
        MenhirWriter {
            plan,
            file,
            grammar,
            matcher: Matcher::new(plan, file, grammar),
            shared_origins: shared.map(|rule| rule.origin).collect(),
            calls: FxHashMap::default(),
            inline_rules: FxHashMap::default(),
            depth: 0,
            host: Span::default(),
        }
    }

    /// The productions for `rules`, which belong to `id`. `parent` is the rule that `id` was made for.
    pub(super) fn productions(
        &mut self,
        id: NonterminalId,
        rules: &[Rule],
        parent: &ast::Rule,
        composer: &mut Composer<'a>,
    ) -> Vec<Written<'a>> {
        self.host = self.grammar.origin(id);
        let found: Vec<Option<Copy>> =
            rules.iter().map(|&rule| self.copy_of(rule, parent)).collect();
        let mut copies: FxHashMap<Production, Vec<Copy>> = FxHashMap::default();
        for copy in merged(found.iter().flatten().cloned().collect()) {
            copies.entry(copy.production).or_default().push(copy);
        }
        let mut written = Vec::new();
        for (&rule, copy) in rules.iter().zip(found) {
            let Some(Copy { production, .. }) = copy else {
                written.push(self.without_source(rule, parent, composer));
                continue;
            };
            // All copies of a production are written where the first of them is.
            let same = copies.remove(&production).unwrap_or_default();
            let origin = self.alternative(production).symbols_span();
            let is_repeated = same.len() > 1 || self.shared_origins.contains(&rule.origin);
            for copy in same {
                let text = self.text_of(production, Some(&copy.fills), is_repeated, composer);
                let composed = Composed {
                    text,
                    has_end: true,
                    has_action: true,
                    is_verbatim: true,
                    ..Composed::default()
                };
                written.push(Written { origin, composed, is_placeholder: false });
            }
        }
        written
    }

    /// Without type inference, Menhir needs the type of every non-terminal. So if the file declares
    /// them all, this declares those of the new helpers.
    pub(super) fn declaration_of_helpers(&self, helpers: &[&str]) -> Option<String> {
        let mut own = self
            .plan
            .document
            .ast()
            .rules()
            .iter()
            .filter(|it| it.parameters().is_empty() && !it.is_inline());
        let declares_all = own.all(|rule| self.file.value_type(rule.name.as_str()).is_some());
        (declares_all && !helpers.is_empty()).then(|| format!("%type <unit> {}", helpers.join(" ")))
    }

    fn alternative(&self, production: Production) -> &'a ast::Alternative {
        &self.file.rules[production.rule].alternatives[production.alternative]
    }

    /// The production whose action is right for `rule`: one of its own non-terminal, or of one whose
    /// value that passes on.
    fn copy_of(&self, rule: Rule, parent: &ast::Rule) -> Option<Copy> {
        let old = self.plan.copied(self.grammar, rule.lhs)?;
        self.matcher.find(self.plan.old.name(old), rule.rhs).or_else(|| {
            let source = self.plan.document.ast().rule_at(rule.origin)?;
            let name = source.name.as_str();
            let is_forwarded = self.plan.forwards(old, name)
                && is_let(self.file, source) == is_let(self.file, parent);
            self.matcher.find(name, rule.rhs).filter(|_| is_forwarded)
        })
    }

    /// A production that leads to the next layer, or that a pass has put together.
    fn without_source(
        &mut self,
        rule: Rule,
        parent: &ast::Rule,
        composer: &mut Composer<'a>,
    ) -> Written<'a> {
        let mut words: Vec<String> =
            rule.rhs.iter().map(|&symbol| self.symbol(symbol, composer)).collect();
        let is_forwarding = self.plan.next_layer(self.grammar, rule.lhs, rule.rhs).is_some();
        // Nothing reads the value of a helper, since the productions that use it are new as well.
        let is_helper =
            self.plan.copied(self.grammar, rule.lhs).is_none() && rule.lhs != self.grammar.start();
        let is_placeholder =
            !is_forwarding && !is_helper && !has_only_unit_actions(self.file, parent);
        let text = match self.plan.tool_view() {
            Some((actions, file)) if is_forwarding => actions.forwarding(file, parent, &words[0]),
            _ => {
                words.push(if is_placeholder { "{ assert false }" } else { "{ () }" }.to_owned());
                words.join(if is_let(self.file, parent) { "; " } else { " " })
            }
        };
        let composed = Composed {
            text,
            has_end: true,
            has_action: true,
            is_forwarding,
            ..Composed::default()
        };
        Written { origin: rule.origin, composed, is_placeholder }
    }

    /// The text of a production with its action. Without `fills`, its symbols are as they were.
    ///
    /// Menhir makes a new rule for each anonymous rule that it reads, and two such rules would
    /// conflict. So in a production that `is_repeated`, they are given names.
    fn text_of(
        &mut self,
        production: Production,
        fills: Option<&[Fill]>,
        is_repeated: bool,
        composer: &mut Composer<'a>,
    ) -> String {
        let rule = &self.file.rules[production.rule];
        let alternative = self.alternative(production);
        let is_instance = self.file.instance(rule.name.as_str()).is_some();
        let mut patches = Patches::default();
        for (position, item) in self.matcher.symbols(production).enumerate() {
            let symbol = item.unannotated();
            let text = match fills
                .map(|fills| &fills[position])
                .filter(|fill| !self.matcher.is_unchanged(fill))
            {
                Some(fill) => self.fill(fill, composer),
                None if is_instance || (is_repeated && self.has_anonymous_rule(symbol)) => {
                    self.unchanged(symbol, composer)
                }
                None => continue,
            };
            if let Some(variable) =
                punned_name(self.file, item).filter(|&variable| variable != text)
            {
                patches.replace(item.span.start()..item.span.start() + 1, variable);
            }
            patches.replace(symbol.span.range(), text);
        }
        let mut parts = Vec::new();
        if !alternative.items.is_empty() {
            parts.push(
                patches.apply(self.copy(alternative.span, composer), alternative.span.start()),
            );
        }
        if let Some((action, owner)) = action_of(self.file, rule, alternative)
            && owner.span != alternative.span
        {
            // A `%prec` after the action is shared too.
            parts.push(self.copy(action.span.to(owner.span), composer).to_owned());
        }
        parts.join(" ")
    }

    /// The text at a span, which is recorded as copied if it is in the file.
    fn copy(&self, span: Span, composer: &mut Composer<'a>) -> &'a str {
        if span.source() == self.plan.document.ast().span.source() {
            composer.copy(span.range());
        }
        self.file.text(span)
    }

    fn has_anonymous_rule(&self, symbol: &Item) -> bool {
        let mut pending = vec![symbol];
        let mut seen = FxHashSet::default();
        while let Some(item) = pending.pop() {
            match item
                .bare_name()
                .filter(|&name| seen.insert(name))
                .and_then(|name| self.file.instance(name))
            {
                Some(Instance::Anonymous) => return true,
                Some(Instance::Call { arguments, .. }) => pending.extend(arguments),
                None => {}
            }
        }
        false
    }

    /// How to write an old symbol anywhere: its name, or the call that it is an instance for.
    fn unchanged(&mut self, symbol: &Item, composer: &mut Composer<'a>) -> String {
        let name = match &symbol.kind {
            ItemKind::Name(name) => name.as_str(),
            ItemKind::Literal(alias) => return format!("{:?}", alias.value()),
            _ => return self.file.text(symbol.span).to_owned(),
        };
        // Beyond this depth the name is wrong, and the text is refused when it is read back.
        let Some(instance) = self.file.instance(name).filter(|_| self.depth < MAX_NESTING) else {
            return name.to_owned();
        };
        self.depth += 1;
        let text = match instance {
            Instance::Call { template, arguments } => {
                let arguments: Vec<String> =
                    arguments.iter().map(|it| self.unchanged(it, composer)).collect();
                format!("{template}({})", arguments.join(", "))
            }
            Instance::Anonymous => {
                let productions = self.matcher.productions(name);
                let texts = productions.map(|it| self.text_of(it, None, true, composer)).collect();
                self.inline_rule(
                    &self.file.rules[self.file.definitions(name)[0]],
                    name,
                    texts,
                    composer,
                )
            }
        };
        self.depth -= 1;
        text
    }

    fn fill(&mut self, fill: &Fill, composer: &mut Composer<'a>) -> String {
        let copies = match fill {
            Fill::Symbol(symbol) => return self.symbol(*symbol, composer),
            Fill::Inline(copies) => copies,
        };
        if let Some(call) = self.as_call(copies, None, composer) {
            return call;
        }
        let rule = &self.file.rules[copies[0].production.rule];
        let texts = copies
            .iter()
            .map(|it| self.text_of(it.production, Some(&it.fills), true, composer))
            .collect();
        let name = match copies[0].fills.first() {
            Some(&Fill::Symbol(token @ Symbol::Terminal(_))) => {
                format!(
                    "{}_{}",
                    rule.name.as_str(),
                    ascii_words(self.grammar.name(token)).to_lowercase()
                )
            }
            _ => format!("{}_part", rule.name.as_str()),
        };
        self.inline_rule(rule, &name, texts, composer)
    }

    /// The name of an `%inline` rule that has these productions of `source`. It is added if it is new.
    fn inline_rule(
        &mut self,
        source: &ast::Rule,
        wanted: &str,
        productions: Vec<String>,
        composer: &mut Composer<'a>,
    ) -> String {
        if let Some(name) = self.inline_rules.get(&productions) {
            return name.clone();
        }
        let name = composer.spelling.unused_name(wanted, "_");
        let head = if is_let(self.file, source) {
            format!("let {name} ==")
        } else {
            format!("%inline {name}:")
        };
        composer
            .additions
            .rules
            .push((self.host, rule_text(&head, &productions, composer.line_end())));
        self.inline_rules.insert(productions, name.clone());
        name
    }

    /// How to write a symbol of the new grammar.
    fn symbol(&mut self, symbol: Symbol, composer: &mut Composer<'a>) -> String {
        let old_name = symbol.nonterminal().and(self.matcher.old_name(symbol));
        let Some((id, name)) =
            symbol.nonterminal().zip(old_name.filter(|name| self.file.instance(name).is_some()))
        else {
            return composer.spelling.of(symbol);
        };
        let original = Item::name(name, Span::default());
        if self.matcher.is_unchanged(&Fill::Symbol(symbol)) {
            return self.unchanged(&original, composer);
        }
        if let Some(call) = self.calls.get(&id) {
            return call.clone().unwrap_or_else(|| composer.spelling.of(symbol));
        }
        // An instance that leads back to itself through others finds this, and gets a rule.
        self.calls.insert(id, None);
        let copies: Option<Vec<Copy>> =
            self.grammar.rules_of(id).map(|rule| self.matcher.find(name, rule.rhs)).collect();
        let call = copies.and_then(|copies| self.as_call(&merged(copies), Some(symbol), composer));
        let text = call.clone().unwrap_or_else(|| composer.spelling.of(symbol));
        self.calls.insert(id, call);
        if !self.has_anonymous_rule(&original) {
            let original = self.unchanged(&original, composer);
            composer.additions.add_copy(&original, &text);
        }
        text
    }

    /// The copies as a call of their template with other arguments, if that is all they are. `own`
    /// is the symbol that they define, which a recursive template uses again.
    fn as_call(
        &mut self,
        copies: &[Copy],
        own: Option<Symbol>,
        composer: &mut Composer<'a>,
    ) -> Option<String> {
        let rule = &self.file.rules[copies.first()?.production.rule];
        let Some(Instance::Call { template, arguments }) = self.file.instance(rule.name.as_str())
        else {
            return None;
        };
        if !self.matcher.is_complete(copies) || self.depth >= MAX_NESTING {
            return None;
        }
        let parameters: Vec<&str> = rule.parameters().iter().map(ast::Name::as_str).collect();
        let mut bound: Vec<Option<&Fill>> = vec![None; parameters.len()];
        // The parameters that other calls in the template pass on, and that therefore must not change.
        let mut passed_on = FxHashSet::default();
        for copy in copies {
            for (item, fill) in self.matcher.symbols(copy.production).zip(&copy.fills) {
                let text = self.file.text(item.unannotated().span);
                if let Some(index) = parameters.iter().position(|parameter| *parameter == text) {
                    if *bound[index].get_or_insert(fill) != fill {
                        return None;
                    }
                } else if self.matcher.is_unchanged(fill) {
                    passed_on.extend(text.split(|c: char| !c.is_alphanumeric() && c != '_'));
                } else if own.is_none_or(|own| *fill != Fill::Symbol(own)) {
                    return None;
                }
            }
        }
        let changed: Vec<Option<&Fill>> = bound
            .into_iter()
            .map(|fill| fill.filter(|it| !self.matcher.is_unchanged(it)))
            .collect();
        if parameters
            .iter()
            .zip(&changed)
            .any(|(parameter, fill)| fill.is_some() && passed_on.contains(parameter))
        {
            return None;
        }
        self.depth += 1;
        let spell = |(argument, fill): (&Item, Option<&Fill>)| match fill {
            Some(fill) => self.fill(fill, composer),
            None => self.unchanged(argument, composer),
        };
        let arguments: Vec<String> = arguments.iter().zip(changed).map(spell).collect();
        self.depth -= 1;
        Some(format!("{template}({})", arguments.join(", ")))
    }
}

/// A rule with each production on a line of its own.
pub(super) fn rule_text(head: &str, productions: &[String], line_end: &str) -> String {
    let lines = productions.iter().map(|production| format!("{line_end}  | {production}"));
    head.to_owned() + &lines.collect::<String>()
}
