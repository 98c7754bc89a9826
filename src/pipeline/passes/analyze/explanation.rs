//! `analyze --explain`: a table that gives the reason why each non-terminal is nullable, and why
//! each terminal is in a FIRST or FOLLOW set. `analysis::reasons` finds the reasons.
//!
//! ```text
//! Fact            By the rule   Because
//! A is nullable   A -> ε        its right side is empty
//! b ∈ FOLLOW(A)   S -> A b      b follows A
//! ```

use super::{Analysis, Part};
use crate::analysis::reasons::{self, Fact, Reason};
use crate::grammar::{Grammar, Lookahead, RuleId, Symbol};
use crate::limits::MAX_EXPLAINED;
use crate::pipeline::report::{Block, Clipping, Table};
use crate::util::text::{clipped, counted, listed};

#[derive(serde::Serialize)]
pub(super) struct Explanation {
    reasons: Vec<Row>,
    /// The number of facts left out, since at most `MAX_EXPLAINED` of each kind are explained.
    omitted: usize,
}

#[derive(serde::Serialize)]
struct Row {
    fact: String,
    /// The index of the rule that gives the fact. `None` for `$` following the start symbol.
    rule: Option<usize>,
    #[serde(skip)]
    shown_rule: String,
    because: String,
}

impl Row {
    fn new(grammar: &Grammar, fact: String, rule: Option<RuleId>, because: String) -> Self {
        let shown_rule =
            rule.map_or(String::new(), |rule| clipped(&grammar.shown_rule(rule), 60).into_owned());
        Row { fact, rule: rule.map(RuleId::index), shown_rule, because }
    }
}

impl Explanation {
    pub(super) fn of(analysis: &Analysis) -> Self {
        let (grammar, nullable) = (&*analysis.grammar, &analysis.nullable);
        let (mut reasons, mut total) = (Vec::new(), 0);
        if analysis.shows(Part::Nullable) {
            let witnesses = analysis
                .order
                .iter()
                .filter_map(|&id| nullable.witness(id))
                .map(|id| grammar.rule(id));
            total += witnesses.clone().count();
            reasons.extend(witnesses.take(MAX_EXPLAINED).map(|rule| {
                let because = if rule.rhs.is_empty() {
                    "its right side is empty".to_owned()
                } else {
                    nullable_clause(grammar, rule.rhs)
                };
                Row::new(
                    grammar,
                    format!("{} is nullable", grammar.shown(rule.lhs)),
                    Some(rule.id),
                    because,
                )
            }));
        }
        let mut places = vec![0; analysis.order.len()];
        analysis.order.iter().enumerate().for_each(|(place, id)| places[id.index()] = place);
        let mut add = |name: &str, mut facts: Vec<Fact>| {
            facts.sort_by_key(|fact| (places[fact.set.index()], fact.member));
            reasons.extend(facts.into_iter().map(|fact| row(grammar, name, fact)));
        };
        if let Some(first) = analysis.shown_first() {
            total += grammar.nonterminals().map(|id| first.set(id).len()).sum::<usize>();
            add("FIRST", reasons::of_first(grammar, nullable, MAX_EXPLAINED));
        }
        if let (Some(first), Some(follow)) = (&analysis.first, &analysis.follow) {
            total += grammar.nonterminals().map(|id| follow.set(id).len()).sum::<usize>();
            add("FOLLOW", reasons::of_follow(grammar, nullable, first, MAX_EXPLAINED));
        }
        Explanation { omitted: total - reasons.len(), reasons }
    }

    pub(super) fn blocks(&self) -> Vec<Block<'_>> {
        let rows: Vec<_> = self
            .reasons
            .iter()
            .map(|row| vec![row.fact.clone(), row.shown_rule.clone(), row.because.clone()])
            .collect();
        let table = (!rows.is_empty()).then_some(Block::Table(Table {
            header: &["Fact", "By the rule", "Because"],
            rows,
            clipping: Clipping::Never,
        }));
        table
            .into_iter()
            .chain(
                (self.omitted > 0)
                    .then(|| Block::Note(format!("… and {}.", counted(self.omitted, "more fact")))),
            )
            .collect()
    }
}

/// A clause such as `A and B are nullable`.
fn nullable_clause(grammar: &Grammar, symbols: &[Symbol]) -> String {
    format!(
        "{} can be empty",
        listed(symbols.iter().map(|&symbol| grammar.shown(symbol).to_owned()), 4)
    )
}

/// The row for one member of a set. `name` is `FIRST` or `FOLLOW`.
fn row(grammar: &Grammar, name: &str, Fact { set, member, reason }: Fact) -> Row {
    let (owner, shown) = (grammar.shown(set), grammar.shown_lookahead(member));
    // Two optional clauses: one names the nullable symbols that are skipped, and the other the
    // FIRST set that the member comes from.
    let skipped_clause = |symbols: &[Symbol]| {
        if symbols.is_empty() {
            String::new()
        } else {
            format!(" (as {})", nullable_clause(grammar, symbols))
        }
    };
    let first_set_clause = |symbol: Symbol| {
        if symbol.terminal().map(Lookahead::Terminal) == Some(member) {
            String::new()
        } else {
            format!(", and {shown} ∈ FIRST({})", grammar.shown(symbol))
        }
    };
    let (rule, because) = match reason {
        Reason::Start => (None, format!("{owner} is the start symbol")),
        Reason::BeginsWith(link) => {
            let rhs = grammar.rule(link.rule).rhs;
            let corner = rhs[link.position];
            (
                Some(link.rule),
                format!(
                    "it begins with {}{}{}",
                    grammar.shown(corner),
                    skipped_clause(&rhs[..link.position]),
                    first_set_clause(corner)
                ),
            )
        }
        Reason::Precedes { link, next } => {
            let rhs = grammar.rule(link.rule).rhs;
            (
                Some(link.rule),
                format!(
                    "{} follows {owner}{}{}",
                    grammar.shown(rhs[next]),
                    skipped_clause(&rhs[link.position + 1..next]),
                    first_set_clause(rhs[next])
                ),
            )
        }
        Reason::Ends(link) => {
            let rule = grammar.rule(link.rule);
            (
                Some(link.rule),
                format!(
                    "it ends with {owner}{}, and {shown} ∈ FOLLOW({})",
                    skipped_clause(&rule.rhs[link.position + 1..]),
                    grammar.shown(rule.lhs)
                ),
            )
        }
    };
    Row::new(grammar, format!("{shown} ∈ {name}({owner})"), rule, because)
}
