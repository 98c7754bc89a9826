//! Keeps track of the element labels (`left=e`) of the ANTLR rule that is being written.
//!
//! A label becomes a field of the rule's class, so it can have only one type. Once `e` is split into
//! layers, `x=e_unary '!' | '(' x=e ')'` has two, and one label must give way.

use rustc_hash::FxHashMap;

use crate::ast::Item;
use crate::source::Span;
use crate::tools::ExpandedFile;
use crate::tools::antlr::{LabelKind, labels_of};

/// How far the alternatives of a rule share their labels.
#[derive(Clone, Copy, Default)]
pub(super) enum Sharing {
    /// The rule has one class.
    Whole,
    /// Each alternative has its own class, but the rule is left-recursive. ANTLR then looks up a
    /// label in an action by its first use in the rule, and so must not take a rule for a token.
    InActions,
    /// Each alternative has its own class.
    #[default]
    None,
}

#[derive(Default)]
pub(super) struct ElementLabels {
    sharing: Sharing,
    /// The type that each label has at its first use.
    kinds: FxHashMap<String, LabelKind>,
    /// Each label that had to be renamed, in any rule: its place and its new name.
    pub renamed: Vec<(Span, String)>,
}

/// A label that an alternative needs.
pub(super) struct Request<'a> {
    pub name: &'a str,
    pub kind: LabelKind,
    pub is_used_by_action: bool,
}

impl ElementLabels {
    pub(super) fn begin_rule(&mut self, sharing: Sharing) {
        self.sharing = sharing;
        self.kinds.clear();
    }

    /// Lets the labels among `items` keep their names.
    pub(super) fn reserve<'i>(
        &mut self,
        file: &ExpandedFile,
        items: impl Iterator<Item = &'i Item>,
    ) {
        for (label, _, kind) in labels_of(file, items) {
            self.kinds.insert(label.as_str().to_owned(), kind);
        }
    }

    /// The first of `name`, `name2`, `name3` and so on that is not taken and does not clash.
    pub(super) fn claim(&mut self, request: Request, is_taken: impl Fn(&str) -> bool) -> String {
        let mut name = request.name.to_owned();
        let mut number = 1;
        while is_taken(&name) || self.clashes(&name, &request) {
            number += 1;
            name = format!("{}{number}", request.name);
        }
        self.kinds.entry(name.clone()).or_insert(request.kind);
        name
    }

    fn clashes(&self, name: &str, request: &Request) -> bool {
        let Some(known) = self.kinds.get(name) else { return false };
        match self.sharing {
            Sharing::Whole => *known != request.kind,
            Sharing::InActions => {
                request.is_used_by_action
                    && (known.rule.is_some() != request.kind.rule.is_some()
                        || known.is_list != request.kind.is_list)
            }
            Sharing::None => false,
        }
    }
}
