//! The passes `drop-useless`, `drop-epsilon`, `drop-units`, `cnf` and `shrink`.
//!
//! Each only pairs an algorithm from `transform` with the postcondition that its result must meet.
//! For example, `drop-units` turns `S -> A`, `A -> a` into `S -> a`, `A -> a`, and then no right
//! side may be a single non-terminal.

use crate::analysis::Usefulness;
use crate::pipeline::pass::Action;
use crate::pipeline::transformation::{Postcondition, pass_without_argument, with_cycle_warnings};
use crate::transform::{self, Journal, has_epsilon_only_at_start, is_cnf, unit_target};

pub(in crate::pipeline) fn drop_useless(_: Option<&str>) -> Result<Action, String> {
    let postcondition = Postcondition {
        claim: "every rule occurs in the derivation of a sentence",
        holds: |_, after| {
            let usefulness = Usefulness::of(after);
            after.rules().all(|rule| usefulness.is_usable(rule))
        },
    };
    pass_without_argument(transform::drop_useless_explained, postcondition)
}

pub(in crate::pipeline) fn drop_epsilon(_: Option<&str>) -> Result<Action, String> {
    let claim = "only a start symbol that no rule uses has an ε-rule";
    pass_without_argument(
        transform::drop_epsilon_explained,
        Postcondition { claim, holds: |_, after| has_epsilon_only_at_start(after) },
    )
    .map(with_cycle_warnings)
}

pub(in crate::pipeline) fn drop_units(_: Option<&str>) -> Result<Action, String> {
    let claim = "no right side is a single non-terminal";
    pass_without_argument(
        transform::drop_units_explained,
        Postcondition {
            claim,
            holds: |_, after| after.rules().all(|rule| unit_target(&rule).is_none()),
        },
    )
    .map(with_cycle_warnings)
}

pub(in crate::pipeline) fn cnf(_: Option<&str>) -> Result<Action, String> {
    pass_without_argument(
        transform::cnf_explained,
        Postcondition { claim: "it is in Chomsky normal form", holds: |_, after| is_cnf(after) },
    )
    .map(with_cycle_warnings)
}

pub(in crate::pipeline) fn shrink(_: Option<&str>) -> Result<Action, String> {
    let postcondition = Postcondition {
        claim: "it is no larger, and left-recursive only if its input was",
        holds: |before, after| {
            after.size() <= before.size()
                && (!super::unrecurse::is_left_recursive(after)
                    || super::unrecurse::is_left_recursive(before))
        },
    };
    // `shrink` records no steps, so `--explain` is given the rules that differ afterwards.
    let shrink = |before: &_, options: &_, journal: &mut Journal| {
        let after = transform::shrink(before, options)?;
        journal.record_changes(before, &after);
        Ok(after)
    };
    pass_without_argument(shrink, postcondition).map(with_cycle_warnings)
}
