//! Expands the rules with parameters (*templates*) of Menhir and Lark.
//!
//! ```text
//!   s: list(expr)                   becomes     s: list_expr
//!   list(X): | X list(X)                        list_expr: | expr list_expr
//! ```
//!
//! Each distinct use gets a rule of its own, an *instance*. New instances wait in a queue, since
//! their bodies may use further templates. An argument that is more than one symbol gets an
//! `%inline` rule.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{
    Alternative, Call, Declaration, Item, ItemKind, Name, Rule, Signature, Text, tokens_by_alias,
};
use crate::diagnostic::{Code, Diagnostic};
use crate::limits::{DEFAULT_MAX_SIZE, LimitError, MAX_INSTANCES};
use crate::source::Span;
use crate::syntax::characters::is_name_character;
use crate::tools::{Expansion, Instance, Tool};
use crate::util::text::{backticked, counted, nearest, thousands};

/// If the arguments would make an instance's name longer than this, it gets a number instead.
const LONGEST_NAME: usize = 60;

/// What the expansion of a file depends on, besides its own rules.
pub(super) struct Setting<'a> {
    pub tool: &'a dyn Tool,
    /// The built-in templates.
    pub library: &'a [Rule],
    pub library_spans: LibrarySpans,
    pub declarations: &'a [Declaration],
    pub max_size: usize,
}

/// The spans that the items of a built-in template's instance get.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LibrarySpans {
    /// The span of the call, at which diagnostics can point.
    OfCall,
    /// Their own spans in the library's text, from which they can be copied.
    Own,
}

/// The file's `own` rules that have no parameters, followed by the instances that they use.
pub(super) fn ground(own: &[&Rule], setting: &Setting) -> Result<Expansion, Diagnostic> {
    let mut instances = Instances {
        setting,
        tokens_by_alias: tokens_by_alias(setting.declarations),
        templates: FxHashMap::default(),
        made: FxHashMap::default(),
        sources: FxHashMap::default(),
        taken: FxHashSet::default(),
        pending: VecDeque::new(),
        room: setting.max_size.max(DEFAULT_MAX_SIZE),
    };
    for &rule in own {
        instances.taken.insert(rule.name.text.clone());
        rule.walk(&mut |item| instances.taken.extend(item.bare_name().map(Text::new)));
        instances.templates.entry(rule.name.as_str()).or_default().rules.push(rule);
        if rule.parameters().is_empty() {
            instances.pending.push_back((rule.clone(), Vec::new()));
        }
    }
    for rule in setting.library {
        let template = Template { rules: vec![rule], is_built_in: true };
        instances.templates.entry(rule.name.as_str()).or_insert(template);
    }
    let mut rules = Vec::new();
    while let Some((mut rule, scope)) = instances.pending.pop_front() {
        for item in rule.alternatives.iter_mut().flat_map(|alternative| &mut alternative.items) {
            instances.ground(item, &scope, &rule.name)?;
        }
        rules.push(rule);
    }
    Ok(Expansion { rules, instances: instances.sources })
}

/// The argument for each parameter, which is one symbol or the name of a template.
type Scope = Vec<(Text, Item)>;

#[derive(Default)]
struct Template<'a> {
    rules: Vec<&'a Rule>,
    is_built_in: bool,
}

/// What an instance is made from: a template, or an argument that is more than one symbol.
#[derive(PartialEq, Eq, Hash)]
enum Pattern {
    Named(Text),
    Anonymous(Span),
}

struct Instances<'a> {
    setting: &'a Setting<'a>,
    tokens_by_alias: FxHashMap<&'a str, &'a str>,
    templates: FxHashMap<&'a str, Template<'a>>,
    made: FxHashMap<(Pattern, Vec<(bool, Text)>), Text>,
    sources: FxHashMap<Text, Instance>,
    taken: FxHashSet<Text>,
    pending: VecDeque<(Rule, Scope)>,
    /// How many more items the size limit allows.
    room: usize,
}

/// The argument for the parameter `name`, if it is one.
fn bound<'s>(scope: &'s Scope, name: &str) -> Option<&'s Item> {
    scope.iter().find(|(parameter, _)| parameter.as_str() == name).map(|(_, argument)| argument)
}

/// For an item that is one symbol: whether it is a name and not a literal, and its text.
fn spelling(item: &Item) -> Option<(bool, Text)> {
    match &item.kind {
        ItemKind::Name(name) => Some((true, name.clone())),
        ItemKind::Literal(literal) if literal.ignores_case => {
            Some((false, Text::new(&format!("\"{}\"i", literal.value))))
        }
        ItemKind::Literal(literal) => Some((false, literal.value.clone())),
        ItemKind::Prose(text) => Some((false, text.clone())),
        ItemKind::Set(set) => Some((false, set.text.clone())),
        _ => None,
    }
}

impl Instances<'_> {
    /// Replaces the parameters and the uses of templates in `item` by plain symbols.
    fn ground(&mut self, item: &mut Item, scope: &Scope, owner: &Name) -> Result<(), Diagnostic> {
        let too_large = || {
            Diagnostic::from(LimitError::GrammarSize { limit: self.setting.max_size })
                .at(item.span, "the limit is reached here")
        };
        self.room = self.room.checked_sub(1).ok_or_else(too_large)?;
        if let Some(call) = self.repeat_as_call(item) {
            *item = call;
        }
        match &mut item.kind {
            ItemKind::Name(name) => {
                if let Some(argument) = bound(scope, name) {
                    item.kind = argument.kind.clone();
                }
                let template = item.bare_name().and_then(|name| self.templates.get(name));
                template.filter(|it| !it.is_built_in).map_or(Ok(()), |it| it.takes(0, item.span))
            }
            ItemKind::Call(call) => {
                item.kind = ItemKind::Name(self.instance(call, item.span, scope, owner)?);
                Ok(())
            }
            _ => item.parts_mut().into_iter().try_for_each(|part| self.ground(part, scope, owner)),
        }
    }

    /// `list(X)` for Menhir's `X*`. `None` for any other item, and for other tools.
    fn repeat_as_call(&self, item: &Item) -> Option<Item> {
        let ItemKind::Repeat(repeat) = &item.kind else { return None };
        let template = Name::new(self.setting.tool.template_for_repeat(repeat)?, item.span);
        Some(Item::call(template, vec![repeat.item.clone()], item.span))
    }

    /// The name of the instance for `call`. A new instance is queued.
    fn instance(
        &mut self,
        call: &Call,
        span: Span,
        scope: &Scope,
        owner: &Name,
    ) -> Result<Text, Diagnostic> {
        let arguments = call.arguments.iter().map(|argument| self.argument(argument, scope, owner));
        let arguments = arguments.collect::<Result<Vec<Item>, _>>()?;
        let callee = bound(scope, call.name.as_str())
            .and_then(Item::bare_name)
            .unwrap_or(call.name.as_str());
        let Some(template) = self.templates.get(callee) else {
            return Err(self.unknown(callee, call.name.span));
        };
        template.takes(arguments.len(), span)?;
        let (rules, is_built_in) = (template.rules.clone(), template.is_built_in);
        let spellings: Vec<_> = arguments.iter().filter_map(spelling).collect();
        let words = spellings
            .iter()
            .map(|(_, text)| text.as_str())
            .filter(|word| word.chars().all(is_name_character));
        let stem = std::iter::once(callee).chain(words).collect::<Vec<_>>().join("_");
        let stem = if stem.len() > LONGEST_NAME { callee } else { &stem };
        let (name, is_new) =
            self.name((Pattern::Named(Text::new(callee)), spellings), stem, span)?;
        if !is_new {
            return Ok(name);
        }
        let source = Instance::Call { template: Text::new(callee), arguments: arguments.clone() };
        self.sources.insert(name.clone(), source);
        for template in rules {
            let mut rule = template.clone();
            rule.name.text = name.clone();
            if is_built_in && self.setting.library_spans == LibrarySpans::OfCall {
                rule.move_spans(&|_| span);
            }
            let parameters = template.parameters().iter().map(|parameter| parameter.text.clone());
            self.pending.push_back((rule, parameters.zip(arguments.iter().cloned()).collect()));
        }
        Ok(name)
    }

    /// The argument as one symbol, for which a rule is made if need be.
    fn argument(
        &mut self,
        argument: &Item,
        scope: &Scope,
        owner: &Name,
    ) -> Result<Item, Diagnostic> {
        let span = argument.span;
        let call = self.repeat_as_call(argument.unannotated());
        let argument = call.as_ref().unwrap_or(argument.unannotated());
        let alternatives = match &argument.kind {
            ItemKind::Name(name) => return Ok(bound(scope, name).unwrap_or(argument).clone()),
            ItemKind::Call(call) => {
                return Ok(Item::name(&self.instance(call, span, scope, owner)?, span));
            }
            // `list("+")` and `list(PLUS)` must be one instance.
            ItemKind::Literal(alias)
                if let Some(token) = self.tokens_by_alias.get(alias.value()) =>
            {
                return Ok(Item::name(token, span));
            }
            _ if spelling(argument).is_some() => return Ok(argument.clone()),
            ItemKind::Group(alternatives) => alternatives.to_vec(),
            _ => vec![Alternative::new(vec![argument.clone()], span)],
        };
        let mut used = Vec::new();
        argument.walk(&mut |item| {
            let name = if let ItemKind::Call(call) = &item.kind {
                Some(call.name.as_str())
            } else {
                item.bare_name()
            };
            used.extend(name.and_then(|name| spelling(bound(scope, name)?)));
        });
        let stem =
            format!("{}_part", &owner.as_str()[..owner.as_str().floor_char_boundary(LONGEST_NAME)]);
        let (text, is_new) = self.name((Pattern::Anonymous(span), used), &stem, span)?;
        if is_new {
            self.sources.insert(text.clone(), Instance::Anonymous);
            let rule = Rule::new(Name { text: text.clone(), span }, alternatives, span);
            let signature = Signature { is_inline: true, ..Signature::default() };
            self.pending.push_back((rule.with_signature(signature), scope.clone()));
        }
        Ok(Item::new(ItemKind::Name(text), span))
    }

    /// The name of the instance with this key, and whether it is new. A new name begins with
    /// `stem`.
    fn name(
        &mut self,
        key: (Pattern, Vec<(bool, Text)>),
        stem: &str,
        at: Span,
    ) -> Result<(Text, bool), Diagnostic> {
        if let Some(name) = self.made.get(&key) {
            return Ok((name.clone(), false));
        }
        if self.made.len() == MAX_INSTANCES {
            let message = format!(
                "rules with parameters expand past the limit of {} rules",
                thousands(MAX_INSTANCES)
            );
            let help = "a rule that uses itself with a growing argument never stops expanding";
            return Err(Diagnostic::error(Code::Limit, message)
                .at(at, "the limit is reached here")
                .with_help(help));
        }
        let (mut name, mut number) = (Text::new(stem), self.made.len());
        while !self.taken.insert(name.clone()) {
            number += 1;
            name = Text::new(&format!("{stem}_{number}"));
        }
        self.made.insert(key, name.clone());
        Ok((name, true))
    }

    fn unknown(&self, name: &str, at: Span) -> Diagnostic {
        let mut known: Vec<&str> = self.templates.keys().copied().collect();
        known.sort_unstable();
        let error = Diagnostic::error(
            Code::Syntax,
            format!("{} is given arguments, but has no rule", backticked(name)),
        );
        error.at(at, "").with_help(match nearest(name, known.into_iter()) {
            Some(near) => format!("did you mean {}?", backticked(near)),
            None => "if another file defines it, copy its rule into this one".to_owned(),
        })
    }
}

impl Template<'_> {
    /// Fails unless the template has this many parameters.
    fn takes(&self, arguments: usize, at: Span) -> Result<(), Diagnostic> {
        let Some(rule) = self.rules.iter().find(|rule| rule.parameters().len() != arguments) else {
            return Ok(());
        };
        let wanted = counted(rule.parameters().len(), "argument");
        let message =
            format!("{} takes {wanted}, but is given {arguments}", backticked(rule.name.as_str()));
        let error = Diagnostic::error(Code::Syntax, message).at(at, "");
        Err(if self.is_built_in { error } else { error.at(rule.name.span, "defined here") })
    }
}
