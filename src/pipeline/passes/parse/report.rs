//! The report of the `parse` pass: a verdict for each sentence and, for those of `--input`, the
//! parser's trace and the tree. For `S -> a`:
//!
//! ```text
//! accepted (1 tree): a
//! Step  Stack  Input  Action
//! 1     S $    a $    S -> a
//! 2     a $    a $    match a
//! 3     $      $      match $
//! ```

use std::borrow::Cow;
use std::sync::Arc;

use super::grouping::grouping;
use super::{METHODS, Method};
use crate::grammar::{Derivation, Grammar, RuleId, Symbol, Word};
use crate::parse::TreeCount;
use crate::parse::trace::{Action, Parse, Step, TRACED_SYMBOLS};
use crate::parse::undo::Undo;
use crate::pipeline::argument::name_of;
use crate::pipeline::report::{Block, Clipping, Report, Table, Tree};
use crate::util::json::Array;
use crate::util::text::{backticked, clipped, counted, printable};

pub(super) struct ParseReport {
    /// The grammar with which the sentences were parsed.
    pub grammar: Arc<Grammar>,
    /// The grammar whose ids the traces use: `grammar`, or the LR table's copy of it.
    pub trace_grammar: Arc<Grammar>,
    /// The grammar as it was read.
    pub original: Arc<Grammar>,
    pub method: Method,
    /// Whether the pass chose the method, because the user named none.
    pub is_method_automatic: bool,
    pub verdicts: Vec<Verdict>,
}

/// The result of parsing one sentence.
pub(super) struct Verdict {
    /// The terminal for each word of the sentence, or `None` for an unknown word.
    pub words: Vec<Word>,
    /// The position and text of each unknown word, in order.
    pub unknown: Vec<(usize, String)>,
    pub parse: Parse,
    pub trees: TreeCount,
    /// Whether the report shows a trace and a tree, rather than one line.
    pub is_detailed: bool,
    /// The tree in the rules of the original grammar. `None` unless the sentence is detailed and
    /// accepted, and its tree could be converted back.
    pub original: Option<Derivation>,
}

/// Who a symbol is spelled for: people see quotes where a name could mislead, and JSON uses keys.
#[derive(Clone, Copy)]
enum Audience {
    Person,
    Program,
}

impl Verdict {
    fn is_accepted(&self) -> bool {
        self.parse.mismatches.is_empty()
    }

    fn trees_in_words(&self) -> String {
        match &self.trees {
            TreeCount::Infinite => "infinitely many trees".to_owned(),
            &TreeCount::Small(count) => usize::try_from(count)
                .map_or_else(|_| format!("{count} trees"), |count| counted(count, "tree")),
            large => format!("{large} trees"),
        }
    }

    fn unknown_word(&self, position: usize) -> &str {
        &self.unknown[self.unknown.partition_point(|unknown| unknown.0 < position)].1
    }
}

impl ParseReport {
    fn spell(&self, symbol: impl Into<Symbol>, audience: Audience) -> Cow<'_, str> {
        match audience {
            Audience::Person => self.trace_grammar.shown(symbol).into(),
            Audience::Program => self.trace_grammar.key(symbol).into(),
        }
    }

    /// The words of the sentence from position `from` onwards.
    fn words<'a>(
        &'a self,
        verdict: &'a Verdict,
        from: usize,
        audience: Audience,
    ) -> impl ExactSizeIterator<Item = Cow<'a, str>> + Clone {
        (from..verdict.words.len()).map(move |position| match (verdict.words[position], audience) {
            (Some(id), _) => self.spell(id, audience),
            (None, Audience::Person) => printable(verdict.unknown_word(position)),
            (None, Audience::Program) => verdict.unknown_word(position).into(),
        })
    }

    fn sentence(&self, verdict: &Verdict) -> String {
        const SHOWN: usize = 200;
        let words: Vec<_> = self.words(verdict, 0, Audience::Person).take(SHOWN).collect();
        if words.is_empty() {
            "ε".to_owned()
        } else {
            clipped(&words.join(" "), SHOWN).into_owned()
        }
    }

    /// The Stack and Input columns of one step. The remaining input and an LL(1) stack (top first)
    /// end in `$`, or in `…` if shortened. An LR stack has its top last, and includes the states.
    fn columns<'a>(
        &'a self,
        verdict: &'a Verdict,
        step: &'a Step,
        audience: Audience,
    ) -> [Vec<Cow<'a, str>>; 2] {
        let close = |length: usize| Cow::from(if length > TRACED_SYMBOLS { "…" } else { "$" });
        let input = self.words(verdict, step.position, audience);
        let mut symbols = step.stack_top.iter().map(|&symbol| self.spell(symbol, audience));
        let stack = if self.method == Method::Lr {
            let states = step
                .states
                .iter()
                .flat_map(|state| [Some(state.to_string().into()), symbols.next()])
                .flatten();
            let mut stack: Vec<_> =
                states.chain((step.stack_height > TRACED_SYMBOLS).then(|| "…".into())).collect();
            stack.reverse();
            stack
        } else {
            symbols.chain([close(step.stack_height)]).collect()
        };
        [stack, input.clone().take(TRACED_SYMBOLS).chain([close(input.len())]).collect()]
    }

    fn action(&self, step: &Step) -> String {
        match step.action {
            Action::Expand(rule) => self.grammar.shown_rule(rule),
            Action::Match(next) => format!("match {}", self.grammar.shown_lookahead(next)),
            Action::Shift(state) => format!("shift {state}"),
            Action::Reduce(rule) => format!("reduce {}", self.trace_grammar.shown_rule(rule)),
            Action::Accept => "accept".to_owned(),
            Action::Fail => "error".to_owned(),
        }
    }

    /// The tree in the rules as the user wrote them. Empty if that is the tree already shown,
    /// because the grammar is untransformed and the tree has no helper non-terminals.
    fn original_tree(&self, verdict: &Verdict) -> Vec<Block<'_>> {
        let has_helpers = |derivation: &Derivation| {
            derivation.iter().any(|&rule| {
                self.original.nonterminal_record(self.original.rule(rule).lhs).is_new()
            })
        };
        let is_transformed = self.grammar.stages().next().is_some();
        let Some(derivation) =
            verdict.original.as_ref().filter(|it| is_transformed || has_helpers(it))
        else {
            return Vec::new();
        };
        let mut blocks = vec![Block::Note("In the rules as written:".to_owned())];
        let line = grouping(&self.original, derivation);
        blocks.extend(line.map(|line| Block::Lines(Box::new(std::iter::once(line)))));
        blocks.push(Block::Tree(Tree::as_written(&self.original, derivation)));
        blocks
    }

    /// A line such as `accepted (1 tree): a b` or `rejected (at word 2): a a`.
    fn verdict_line(&self, verdict: &Verdict) -> String {
        let detail = match (verdict.parse.mismatches.first(), verdict.unknown.first()) {
            (None, _) => {
                return format!(
                    "accepted ({}): {}",
                    verdict.trees_in_words(),
                    self.sentence(verdict)
                );
            }
            (_, Some((_, word))) => format!("unknown word {}", backticked(word)),
            (Some(first), None) if first.position == verdict.words.len() => {
                "ends too early".to_owned()
            }
            (Some(first), None) => format!("at word {}", first.position + 1),
        };
        format!("rejected ({detail}): {}", self.sentence(verdict))
    }
}

impl Report for ParseReport {
    fn blocks(&self) -> Vec<Block<'_>> {
        // The sentences of `--input` come first, in the order given.
        let (detailed, brief): (Vec<&Verdict>, Vec<&Verdict>) =
            self.verdicts.iter().partition(|verdict| verdict.is_detailed);
        let mut blocks = Vec::new();
        if self.is_method_automatic && self.method == Method::Earley && !detailed.is_empty() {
            blocks.push(Block::Note(
                "The grammar is not LL(1), so Earley's parser is used, which has no trace."
                    .to_owned(),
            ));
        }
        for verdict in detailed {
            blocks.push(Block::Lines(Box::new(std::iter::once(self.verdict_line(verdict)))));
            if let Some(trace) = &verdict.parse.trace {
                let row = |(number, step): (usize, &Step)| {
                    let [stack, input] = self
                        .columns(verdict, step, Audience::Person)
                        .map(|symbols| symbols.join(" "));
                    vec![number.to_string(), stack, input, self.action(step)]
                };
                blocks.push(Block::Table(Table {
                    header: &["Step", "Stack", "Input", "Action"],
                    rows: (1..).zip(&trace.steps).map(row).collect(),
                    // An LR stack has its top at the right.
                    clipping: match self.method {
                        Method::Lr => Clipping::EndsExcept(1),
                        _ => Clipping::Ends,
                    },
                }));
                blocks.extend((trace.omitted > 0).then(|| {
                    Block::Note(format!("… and {}.", counted(trace.omitted, "more step")))
                }));
            }
            blocks.extend(
                verdict
                    .is_accepted()
                    .then(|| Block::Tree(Tree::of(&self.grammar, &verdict.parse.derivation))),
            );
            blocks.extend(self.original_tree(verdict));
        }
        if !brief.is_empty() {
            blocks.push(Block::Lines(Box::new(
                brief.into_iter().map(|verdict| self.verdict_line(verdict)),
            )));
        }
        blocks
    }

    fn fields(&self) -> Box<dyn erased_serde::Serialize + '_> {
        #[derive(serde::Serialize)]
        struct Fields<R> {
            method: &'static str,
            results: R,
        }
        #[derive(serde::Serialize)]
        struct Result<I, D, S> {
            input: I,
            accepted: bool,
            trees: String,
            derivation: Option<D>,
            original_derivation: Option<Vec<usize>>,
            steps: Option<S>,
            #[serde(skip_serializing_if = "Option::is_none")]
            omitted_steps: Option<usize>,
        }
        #[derive(serde::Serialize)]
        struct StepFields<'a> {
            stack: Vec<Cow<'a, str>>,
            input: Vec<Cow<'a, str>>,
            action: String,
        }
        // Only JSON shows the trees for `--input-file`, so they are not converted back until now.
        let mut undo = Undo::of(&self.grammar);
        let originals: Vec<Option<Derivation>> = (self.verdicts.iter())
            .map(|verdict| match verdict {
                Verdict { is_detailed: true, original, .. } => original.clone(),
                _ => verdict.is_accepted().then(|| undo.tree(&verdict.parse.derivation).ok())?,
            })
            .collect();
        let results = self.verdicts.iter().zip(originals).map(move |(verdict, original)| {
            let trace = verdict.parse.trace.as_ref();
            let steps = trace.map(|trace| {
                Array(trace.steps.iter().map(move |step| {
                    let [stack, input] = self.columns(verdict, step, Audience::Program);
                    StepFields { stack, input, action: self.action(step) }
                }))
            });
            Result {
                input: Array(self.words(verdict, 0, Audience::Program)),
                accepted: verdict.is_accepted(),
                trees: verdict.trees.to_string(),
                derivation: verdict
                    .is_accepted()
                    .then(|| Array(verdict.parse.derivation.iter().copied().map(RuleId::index))),
                original_derivation: original.map(|it| it.into_iter().map(RuleId::index).collect()),
                steps,
                omitted_steps: trace.map(|trace| trace.omitted).filter(|&omitted| omitted > 0),
            }
        });
        Box::new(Fields { method: name_of(self.method, &METHODS), results: Array(results) })
    }
}
