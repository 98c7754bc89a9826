use std::sync::Arc;

use crate::analysis::{LeftRecursion, Nullable};
use crate::pipeline::context::Context;
use crate::pipeline::table::{Action, PassResult, choose, name_of};
use crate::pipeline::transformation::{Postcondition, Transformed};
use crate::transform::{Method, unrecurse_explained};

pub(in crate::pipeline) const METHODS: [(&str, Method); 1] = [("ordered", Method::Ordered)];

pub(super) const NO_LEFT_RECURSION: Postcondition = Postcondition {
    claim: "nothing is left-recursive",
    holds: |grammar| LeftRecursion::of(grammar, &Nullable::of(grammar)).is_absent(),
};

pub(in crate::pipeline) fn build(argument: Option<&str>) -> Result<Action, String> {
    let method = choose(argument, &METHODS)?.unwrap_or(Method::Ordered);
    Ok(Arc::new(move |context| run(context, method)))
}

pub(in crate::pipeline) fn for_task() -> Action {
    Arc::new(|context| run(context, Method::Ordered))
}

fn run(context: &mut Context, method: Method) -> PassResult {
    let transformed = context.transform(|grammar, options, journal| {
        unrecurse_explained(grammar, method, options, journal)
    })?;
    context.adopt(
        Transformed { method: Some(name_of(method, &METHODS)), ..transformed },
        &NO_LEFT_RECURSION,
    )
}
