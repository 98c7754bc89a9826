//! What a pass hands back. A report is typed data: serde makes its JSON, and for every other format
//! it turns into a few kinds of blocks. So formats and passes know nothing of each other.

use crate::grammar::{Grammar, NonterminalId, RuleId, Symbol};
use crate::transform::Step;

pub(crate) trait Report: Send + Sync {
    fn blocks(&self) -> Vec<Block<'_>>;
    /// For a page, which can hold more than is worth printing.
    fn blocks_to_browse(&self) -> Vec<Block<'_>> {
        self.blocks()
    }
    /// The JSON object, less its `pass` field.
    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_>;
}

/// All text in a block is free of control characters, and otherwise unescaped.
pub(crate) enum Block<'a> {
    /// A paragraph, in which `backticks` mark symbols and options.
    Note(String),
    /// Made as they are drawn, since sets can be far larger than their grammar.
    Sets(Box<dyn Iterator<Item = Set<'a>> + 'a>),
    /// A grammar, with the one that it was made from.
    Grammar {
        grammar: &'a Grammar,
        before: Option<&'a Grammar>,
    },
    /// Numbered steps of a transformation.
    Steps(&'a [Step]),
    /// Lines of symbols, to be kept as they are.
    Lines(Box<dyn Iterator<Item = String> + 'a>),
    Table(Table),
    Matrix(Matrix<'a>),
    Tree(Tree<'a>),
    Automaton(Automaton<'a>),
}

/// The states of an LR automaton, each made as it is drawn.
pub(crate) struct Automaton<'a> {
    pub state_count: usize,
    pub state: Box<dyn Fn(usize) -> ItemSet<'a> + 'a>,
}

pub(crate) struct ItemSet<'a> {
    pub items: Vec<String>,
    /// So many of the items come first, and are its kernel.
    pub kernel_length: usize,
    pub transitions: Vec<(&'a str, usize)>,
    pub has_conflict: bool,
}

impl<'a> Automaton<'a> {
    /// For a format without links.
    pub(crate) fn into_lines(self) -> impl Iterator<Item = String> + 'a {
        (0..self.state_count).flat_map(move |number| {
            let set = (self.state)(number);
            let title = format!("I{number}{}", if set.has_conflict { " (conflict)" } else { "" });
            let transitions: Vec<String> = set
                .transitions
                .iter()
                .map(|(symbol, target)| format!("{symbol} to I{target}"))
                .collect();
            let transitions: Vec<String> =
                transitions.chunks(6).map(|some| format!("  on {}", some.join(", on "))).collect();
            std::iter::once(title)
                .chain(set.items.into_iter().map(|item| format!("  {item}")))
                .chain(transitions)
        })
    }
}

pub(crate) struct Table {
    pub header: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
    pub clipping: Clipping,
}

/// Whether a format may cut a table's cells to make it fit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Clipping {
    Never,
    Ends,
    /// But in this column the ends matter most, so the beginnings go.
    EndsExcept(usize),
}

/// A sparse table, which a format draws as a grid if that fits, and else row by row.
pub(crate) struct Matrix<'a> {
    pub columns: Vec<&'a str>,
    pub row_count: usize,
    pub row: Box<dyn Fn(usize) -> MatrixRow<'a> + 'a>,
}

pub(crate) struct MatrixRow<'a> {
    pub name: std::borrow::Cow<'a, str>,
    /// Stands before each line of the row, unless a grid fits only without it.
    pub lead: String,
    pub entries: Vec<MatrixEntry>,
}

/// The cells of a row that hold the same.
pub(crate) struct MatrixEntry {
    pub columns: Vec<usize>,
    /// More than one is a conflict.
    pub lines: Vec<String>,
    /// The index of the diagnostic that explains it.
    pub diagnostic: Option<usize>,
}

/// A parse tree in preorder.
pub(crate) struct Tree<'a> {
    pub nodes: Vec<TreeNode<'a>>,
    /// The nodes that are left out of a huge tree.
    pub omitted: usize,
}

pub(crate) struct TreeNode<'a> {
    pub label: &'a str,
    pub depth: usize,
    pub is_last_child: bool,
    pub is_leaf: bool,
}

impl<'a> Tree<'a> {
    const MAX_NODES: usize = 10_000;

    pub(super) fn of(grammar: &'a Grammar, derivation: &[RuleId]) -> Self {
        Tree::with_hidden_nonterminals(grammar, derivation, |_| false)
    }

    /// The items of a repeat or a group are children of the author's rule.
    pub(super) fn as_written(grammar: &'a Grammar, derivation: &[RuleId]) -> Self {
        Tree::with_hidden_nonterminals(grammar, derivation, |id| {
            grammar.nonterminal_record(id).is_new()
        })
    }

    fn with_hidden_nonterminals(
        grammar: &'a Grammar,
        derivation: &[RuleId],
        is_hidden: impl Fn(NonterminalId) -> bool,
    ) -> Self {
        let mut rules = derivation.iter().map(|&id| grammar.rule(id));
        let mut tree = Tree { nodes: Vec::new(), omitted: 0 };
        // For each level of the present path, the index of its latest node.
        let mut path: Vec<usize> = Vec::new();
        let mut add = |label: &'a str, depth: usize, is_leaf: bool| {
            if let Some(sibling) = path.get(depth).and_then(|&index| tree.nodes.get_mut(index)) {
                sibling.is_last_child = false;
            }
            path.truncate(depth);
            path.push(tree.nodes.len() + tree.omitted);
            if tree.nodes.len() < Self::MAX_NODES {
                tree.nodes.push(TreeNode { label, depth, is_last_child: true, is_leaf });
            } else {
                tree.omitted += 1;
            }
        };
        // `None` closes a node, which gets ε if it is still the latest.
        let (mut pending, mut last_depth) = (vec![(Some(Symbol::from(grammar.start())), 0)], 0);
        while let Some((symbol, depth)) = pending.pop() {
            let rule = symbol.and_then(Symbol::nonterminal).and_then(|_| rules.next());
            let is_shown = match symbol {
                Some(_) => depth == 0 || rule.is_none_or(|rule| !is_hidden(rule.lhs)),
                None => last_depth + 1 == depth,
            };
            if is_shown {
                add(symbol.map_or("ε", |symbol| grammar.shown(symbol)), depth, rule.is_none());
                last_depth = depth;
            }
            if let Some(rule) = rule {
                let depth = depth + usize::from(is_shown);
                pending.extend(is_shown.then_some((None, depth)));
                pending.extend(rule.rhs.iter().rev().map(|&child| (Some(child), depth)));
            }
        }
        tree
    }
}

/// `FIRST(A) = { a, b }`.
pub(crate) struct Set<'a> {
    pub name: &'static str,
    pub of: Option<&'a str>,
    pub members: Vec<&'a str>,
}
