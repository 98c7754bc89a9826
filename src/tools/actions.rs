//! What a parser computes besides its verdict, for each tool: the values of Bison's, Menhir's and
//! ANTLR's actions, and Lark's trees.
//!
//! Rewriting a file uses this twice. The writer asks what a new rule needs in order to compute what
//! its parent did, and the check afterwards compares the *effects* of the old and the new file (see
//! `effects`).

use std::ops::Range;

use crate::ast::{Alternative, Item, ItemKind, Rule};
use crate::grammar::Grammar;
use crate::tools::expanded::ExpandedFile;

pub(crate) trait Actions {
    /// The tool's name, for messages.
    fn tool_name(&self) -> &'static str;

    /// What the tool's parser computes, for messages: "values" or "trees".
    fn results(&self) -> &'static str {
        "values"
    }

    /// The file's rules, with an effect (see `effects`) for all that its parser computes.
    fn with_effects(&self, file: &ExpandedFile) -> Vec<Rule>;

    /// The action or alias that applies when all of an alternative of `rule` has been read.
    fn final_action<'r>(
        &self,
        _file: &ExpandedFile,
        _rule: &'r Rule,
        alternative: &'r Alternative,
    ) -> Option<&'r Item> {
        let mut after_symbols =
            alternative.items().iter().rev().take_while(|item| !item.matches_input());
        after_symbols.find(|item| matches!(item.kind(), ItemKind::Action | ItemKind::Label(_)))
    }

    /// What `rule` has that makes its results change even if its alternatives stay whole.
    fn likely_cause(&self, _file: &ExpandedFile, _rule: &Rule) -> Option<&'static str> {
        None
    }

    /// Whether an action does nothing, so that it is not worth keeping in a comment.
    fn is_idle(&self, _file: &ExpandedFile, _action: &Item) -> bool {
        false
    }

    /// Whether an alternative of `rule` is one symbol whose result it passes on unchanged, as in
    /// `e : t { $$ = $1; }`.
    fn is_forwarding(&self, file: &ExpandedFile, rule: &Rule, alternative: &Alternative) -> bool;

    /// The text of such an alternative for `parent`, or for a copy of it, that passes on the result
    /// of the copy called `target`.
    fn forwarding(&self, file: &ExpandedFile, parent: &Rule, target: &str) -> String;

    /// What must be put before the name of `rule` if it gets a forwarding alternative.
    fn modifier_for_forwarding(&self, _file: &ExpandedFile, _rule: &Rule) -> &'static str {
        ""
    }

    /// The text that goes directly before and after the name in the head of a new rule.
    fn around_name(&self, _file: &ExpandedFile, _new: &NewRule) -> (String, String) {
        (String::new(), String::new())
    }

    /// The tool's spelling for the name of a new rule.
    fn rule_name(&self, wanted: &str, _is_unlabelled_helper: bool) -> String {
        wanted.to_owned()
    }

    fn allows_labels(&self, _rule_name: &str) -> bool {
        true
    }

    /// The label that an unlabelled `alternative` of `parent` needs in order to keep its result in
    /// the rule `host`, which is `parent` itself or a copy of it.
    fn label_for_copy(
        &self,
        _file: &ExpandedFile,
        _parent: &Rule,
        _alternative: &Alternative,
        _host: &Host,
    ) -> Option<String> {
        None
    }

    /// The places of the names to which some code refers, such as that of `cost` in `$cost + 1`.
    fn references(&self, _code: &str) -> Vec<Range<usize>> {
        Vec::new()
    }

    /// How a symbol gets the name by which actions refer to it.
    fn naming(&self) -> Naming {
        Naming::None
    }

    /// Why the tool would refuse the file, whose rules are `grammar`, apart from LR conflicts.
    fn refusals(&self, _file: &ExpandedFile, _grammar: &Grammar) -> Vec<Refusal> {
        Vec::new()
    }
}

/// A rule that is being added to a file.
pub(crate) struct NewRule<'a> {
    pub name: &'a str,
    /// The rule for which it was made.
    pub parent: &'a Rule,
    /// Whether it derives a subset of what `parent` does, with the same alternatives. If not, it is
    /// a helper for a part of an alternative.
    pub is_copy: bool,
    /// Whether one of its alternatives forwards the result of another copy.
    pub has_forwarding: bool,
}

/// The rule into which an alternative is written.
pub(crate) struct Host<'a> {
    pub name: &'a str,
    pub has_forwarding: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Naming {
    /// Actions never refer to a symbol by its own name.
    None,
    /// `symbol[name]`, where the name may be that of a rule.
    Brackets,
    /// `name=symbol`, where the name must not be that of a rule.
    Equals,
}

/// A reason for which a tool refuses a file.
#[derive(PartialEq, Eq)]
pub(crate) struct Refusal {
    /// The name of the rule at fault.
    pub rule: String,
    /// Completes "the tool will refuse the file: …".
    pub reason: String,
    /// What to type instead, if a pass can help.
    pub help: Option<&'static str>,
}
