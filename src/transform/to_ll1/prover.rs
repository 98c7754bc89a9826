//! Tries to prove that a sequence of symbols is *covered* by other sequences: that each string it
//! derives is derived by one of them. The question is undecidable, so the search is bounded and may
//! miss a proof.
//!
//! The proof is an induction on the length of the string. Leading non-terminals are expanded, and a
//! leading terminal is removed from both sides. A goal that comes up again after a terminal was
//! removed concerns a shorter string, so it holds by the induction hypothesis. For `S -> a S | ε`:
//!
//! ```text
//! goal            S S ⊆ S
//! with S -> ε     S ⊆ S         both sides are equal
//! with S -> a S   a S S ⊆ S     removing `a` from both sides leaves S S ⊆ S, the goal again
//! ```

use super::facts::Facts;
use crate::grammar::{Lookahead, Symbol, TerminalId};

/// A sentential form: a sequence of terminals and non-terminals.
pub(super) type Form = Vec<Symbol>;

/// The limits on nested expansions that iterative deepening tries in turn.
const DEPTHS: [usize; 5] = [1, 2, 4, 6, 9];
/// A common last symbol is cancelled only while fewer goals than this are open.
const MAX_OPEN_GOALS: usize = 2 * DEPTHS[DEPTHS.len() - 1];
/// The steps allowed for one proof, over all depths.
const STEPS_PER_PROOF: usize = 4_000;
/// A goal with a longer left side fails. The prover recurses for each symbol, so this also limits
/// the depth of the call stack.
const LONGEST_FORM: usize = 60;
/// A goal with more forms on its right side fails.
const MAX_FORMS: usize = 24;

/// The claim that `left` is covered by the forms of `right`.
struct Goal {
    left: Form,
    right: Vec<Form>,
    /// The number of terminals that are known to have been removed when the goal came up.
    position: usize,
}

struct Proof<'a> {
    facts: &'a Facts<'a>,
    /// The goals that are being proved, outermost first. They are the induction hypotheses.
    open: Vec<Goal>,
    steps_left: usize,
    /// Whether the last attempt reached its depth limit, so that a deeper one might succeed.
    was_cut_short: bool,
}

/// Whether a proof was found that every string of `left` is derived by some form of `right`.
/// `false` does not mean that the claim is wrong. The steps used are subtracted from `budget`.
pub(super) fn is_covered(
    facts: &Facts,
    left: &[Symbol],
    right: &[Form],
    budget: &mut usize,
) -> bool {
    let steps = STEPS_PER_PROOF.min(*budget);
    let mut proof = Proof { facts, open: Vec::new(), steps_left: steps, was_cut_short: false };
    let mut is_proved = false;
    for depth in DEPTHS {
        proof.was_cut_short = false;
        is_proved = proof.prove(left, right, 0, depth);
        if is_proved || !proof.was_cut_short {
            break;
        }
    }
    *budget -= steps - proof.steps_left;
    is_proved
}

impl Proof<'_> {
    /// Tries to prove one goal with at most `depth` nested expansions. See [`Goal`] for the other
    /// parameters.
    fn prove(&mut self, left: &[Symbol], right: &[Form], position: usize, depth: usize) -> bool {
        if right.iter().any(|form| form == left) {
            return true;
        }
        if self.steps_left == 0
            || left.len() > LONGEST_FORM
            || right.len() > MAX_FORMS
            || self.is_refuted(left, right)
        {
            return false;
        }
        self.steps_left -= 1;
        let Some((&first, rest)) = left.split_first() else { return true };
        // The goal holds by induction if it came up before, with fewer terminals removed.
        let is_earlier = |goal: &&Goal| goal.position < position;
        if self
            .open
            .iter()
            .filter(is_earlier)
            .any(|goal| goal.left == left && goal.right.iter().all(|form| right.contains(form)))
        {
            return true;
        }
        let id = match first {
            Symbol::Nonterminal(id) => id,
            Symbol::Terminal(id) => {
                return self
                    .after(id, right)
                    .is_some_and(|right| self.prove(rest, &right, position + 1, depth));
            }
        };
        // Try to cancel a symbol that both sides begin with, or that both end with.
        let last = &left[left.len() - 1..];
        let all_but_last = &left[..left.len() - 1];
        let rests: Vec<Form> =
            right.iter().filter_map(|form| Some(form.strip_prefix(&[first])?.to_vec())).collect();
        let starts: Vec<Form> =
            right.iter().filter_map(|form| Some(form.strip_suffix(last)?.to_vec())).collect();
        let position_after_first = position + usize::from(!self.facts.is_nullable(&[first]));
        if self.prove(rest, &rests, position_after_first, depth)
            || (self.open.len() < MAX_OPEN_GOALS
                && self.prove(all_but_last, &starts, position, depth.saturating_sub(1)))
        {
            return true;
        }
        if depth == 0 {
            self.was_cut_short = true;
            return false;
        }
        // If a hypothesis says that `X` is covered by `Y`, and `left` is `X γ`, it is enough to
        // prove the goal for `Y γ`.
        let applies = |goal: &&Goal| {
            goal.right.len() == 1 && goal.left.len() < left.len() && left.starts_with(&goal.left)
        };
        let widened = self
            .open
            .iter()
            .filter(is_earlier)
            .rfind(applies)
            .map(|goal| [&goal.right[0][..], &left[goal.left.len()..]].concat());
        if widened.is_some_and(|form| self.prove(&form, right, position, depth - 1)) {
            return true;
        }
        // Assume the goal, and prove it for each rule of the first symbol.
        self.open.push(Goal { left: left.to_vec(), right: right.to_vec(), position });
        let mut rules = self.facts.grammar.rules_of(id);
        let holds =
            rules.all(|rule| self.prove(&[rule.rhs, rest].concat(), right, position, depth - 1));
        self.open.pop();
        holds
    }

    /// Whether a quick test shows that the goal is false: `left` derives a shorter string than any
    /// form of `right` does, or can begin with a terminal that none of them can.
    fn is_refuted(&self, left: &[Symbol], right: &[Form]) -> bool {
        let facts = self.facts;
        let length = |form: &[Symbol]| facts.shortest.length_of(form).unwrap_or(u64::MAX);
        if right.iter().all(|form| length(form) > length(left)) {
            return true;
        }
        let mut firsts = Vec::new();
        facts.add_first(left, &mut firsts);
        !firsts.into_iter().all(|next| right.iter().any(|form| facts.sets.begins_with(form, next)))
    }

    /// The forms that can remain of `forms` after `terminal` is read (their left quotient). `None`
    /// if the steps run out.
    fn after(&mut self, terminal: TerminalId, forms: &[Form]) -> Option<Vec<Form>> {
        let mut pending = forms.to_vec();
        let mut rests = Vec::new();
        while let Some(form) = pending.pop() {
            if !self.facts.sets.begins_with(&form, Lookahead::Terminal(terminal)) {
                continue;
            }
            self.steps_left = self.steps_left.checked_sub(1)?;
            match form[0] {
                Symbol::Terminal(_) => rests.push(form[1..].to_vec()),
                Symbol::Nonterminal(id) => pending.extend(
                    self.facts.grammar.rules_of(id).map(|rule| [rule.rhs, &form[1..]].concat()),
                ),
            }
        }
        rests.sort_unstable();
        rests.dedup();
        Some(rests)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::test_support::{grammar, symbols};

    #[test]
    fn induction_proves_that_a_list_covers_two_lists_in_a_row() {
        let covers = |text, right, left| {
            let grammar = grammar(text);
            let left = symbols(&grammar, left);
            let right = [symbols(&grammar, right)];
            is_covered(&Facts::of(&grammar).unwrap(), &left, &right, &mut 10_000)
        };
        assert!(covers("S -> a S | ε", "S", "S S"));
        assert!(covers("S -> a S | a", "S", "S S"));
        assert!(!covers("S -> a S | a", "S S", "S"));
    }
}
