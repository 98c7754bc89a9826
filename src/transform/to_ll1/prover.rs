//! Proves that a sequence derives nothing that some others do not, by induction on the length of a
//! string: a goal that comes up again after a terminal has been read holds for shorter strings.

use super::facts::Facts;
use crate::grammar::{Lookahead, Symbol, TerminalId};

pub(super) type Form = Vec<Symbol>;

/// The search is deepened through these numbers of nested expansions, within so many steps.
const DEPTHS: [usize; 5] = [1, 2, 4, 6, 9];
const STEPS_PER_PROOF: usize = 4_000;
/// Each step recurses.
const LONGEST_FORM: usize = 60;
const MAX_FORMS: usize = 24;

struct Goal {
    left: Form,
    right: Vec<Form>,
    /// How many terminals had been read.
    position: usize,
}

struct Proof<'a> {
    facts: &'a Facts<'a>,
    open: Vec<Goal>,
    steps_left: usize,
    was_cut_short: bool,
}

/// False also where no proof is found. Its steps are taken from the budget.
pub(super) fn is_covered(
    facts: &Facts,
    left: &[Symbol],
    right: &[Form],
    budget: &mut usize,
) -> bool {
    let steps = STEPS_PER_PROOF.min(*budget);
    let mut proof = Proof { facts, open: Vec::new(), steps_left: steps, was_cut_short: true };
    let is_proved = DEPTHS.into_iter().any(|depth| {
        std::mem::take(&mut proof.was_cut_short) && proof.prove(left, right, 0, depth)
    });
    *budget -= steps - proof.steps_left;
    is_proved
}

impl Proof<'_> {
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
        let is_earlier = |goal: &&Goal| goal.position < position;
        if self
            .open
            .iter()
            .filter(is_earlier)
            .any(|goal| goal.left == left && goal.right.iter().all(|it| right.contains(it)))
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
        // What both sides begin or end with may go.
        let (last, all_but_last) = (&left[left.len() - 1..], &left[..left.len() - 1]);
        let rests: Vec<Form> =
            right.iter().filter_map(|form| Some(form.strip_prefix(&[first])?.to_vec())).collect();
        let starts: Vec<Form> =
            right.iter().filter_map(|form| Some(form.strip_suffix(last)?.to_vec())).collect();
        let position_after_first = position + usize::from(!self.facts.is_nullable(&[first]));
        if self.prove(rest, &rests, position_after_first, depth)
            || (self.open.len() < 2 * DEPTHS[4]
                && self.prove(all_but_last, &starts, position, depth.saturating_sub(1)))
        {
            return true;
        }
        if depth == 0 {
            self.was_cut_short = true;
            return false;
        }
        // An earlier goal may stand for the beginning.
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
        self.open.push(Goal { left: left.to_vec(), right: right.to_vec(), position });
        let mut rules = self.facts.grammar.rules_of(id);
        let holds =
            rules.all(|rule| self.prove(&[rule.rhs, rest].concat(), right, position, depth - 1));
        self.open.pop();
        holds
    }

    fn is_refuted(&self, left: &[Symbol], right: &[Form]) -> bool {
        let (facts, mut firsts) = (self.facts, Vec::new());
        let length = |form: &[Symbol]| facts.shortest.length_of(form).unwrap_or(u64::MAX);
        right.iter().all(|form| length(form) > length(left)) || {
            facts.add_first(left, &mut firsts);
            !firsts
                .into_iter()
                .all(|next| right.iter().any(|form| facts.sets.begins_with(form, next)))
        }
    }

    /// What the forms can go on with after a terminal.
    fn after(&mut self, terminal: TerminalId, forms: &[Form]) -> Option<Vec<Form>> {
        let (mut pending, mut rests) = (forms.to_vec(), Vec::new());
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
