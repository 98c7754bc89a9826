//! The `factor` pass: left factoring, which moves a prefix that alternatives share in front of the
//! choice between them. The algorithm is in `transform`.
//!
//! ```text
//! S -> a b | a c      becomes      S -> a S'
//!                                  S' -> b | c
//! ```

use crate::pipeline::pass::Action;
use crate::pipeline::transformation::{Postcondition, pass_without_argument};
use crate::transform::{factor_explained, unfactored_nonterminals};

const FACTORED: Postcondition = Postcondition {
    claim: "no two alternatives begin with the same symbol",
    holds: |_, after| unfactored_nonterminals(after).is_empty(),
};

pub(in crate::pipeline) fn build(_: Option<&str>) -> Result<Action, String> {
    pass_without_argument(factor_explained, FACTORED)
}
