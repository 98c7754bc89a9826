//! The methods of building an LR table, and the work that the tables of one grammar share.
//!
//! LR(0), SLR(1) and LALR(1) tables have the same states, and the two LR(1) methods start from
//! those states. A `Construction` holds them, so that a caller who tries several methods on one
//! grammar builds the LR(0) automaton and its lookaheads only once.

use std::sync::{Arc, OnceLock};

use super::augmented::AugmentedGrammar;
use super::automaton::Automaton;
use super::lookaheads::Lookaheads;
use super::precedence::PrecedenceTable;
use super::settings::Settings;
use super::split;
use crate::grammar::Grammar;
use crate::limits::LimitError;
use crate::util::progress::Progress;

/// A way to build an LR table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// LR(0): a complete item reduces on every lookahead.
    Lr0,
    /// SLR(1): a complete item reduces on the FOLLOW set of its left side.
    Slr,
    /// LALR(1), the method of Yacc and the default of Bison.
    #[default]
    Lalr,
    /// Parses as [`Lr1`](Self::Lr1) does, with about as few states as [`Lalr`](Self::Lalr).
    Ielr,
    /// Canonical LR(1).
    Lr1,
}

impl Method {
    /// The argument of the pass `lr` that selects this method, as in `-p lr=slr`.
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Method::Lr0 => "lr0",
            Method::Slr => "slr",
            Method::Lalr => "lalr",
            Method::Ielr => "ielr",
            Method::Lr1 => "lr1",
        }
    }

    /// The name of the class of grammars for which this method has no conflicts.
    pub(crate) fn class(self) -> &'static str {
        match self {
            Method::Lr0 => "LR(0)",
            Method::Slr => "SLR(1)",
            Method::Lalr => "LALR(1)",
            Method::Ielr | Method::Lr1 => "LR(1)",
        }
    }
}

/// An automaton with its lookaheads, which are computed when they are first needed.
#[derive(Debug)]
pub(crate) struct Machine {
    pub automaton: Automaton,
    lookaheads: OnceLock<Result<Lookaheads, LimitError>>,
}

impl Machine {
    fn of(automaton: Automaton) -> Arc<Self> {
        Arc::new(Machine { automaton, lookaheads: OnceLock::new() })
    }

    pub(crate) fn lookaheads(
        &self,
        augmented: &AugmentedGrammar,
        progress: &Progress,
    ) -> Result<&Lookaheads, LimitError> {
        self.lookaheads
            .get_or_init(|| Lookaheads::of(&self.automaton, augmented, progress))
            .as_ref()
            .map_err(Clone::clone)
    }
}

/// The inputs and the LR(0) automaton that all tables of one grammar share. Cheap to clone.
#[derive(Clone, Debug)]
pub(crate) struct Construction {
    pub augmented: Arc<AugmentedGrammar>,
    pub precedence_table: Arc<PrecedenceTable>,
    pub progress: Progress,
    lr0: Arc<Machine>,
}

impl Construction {
    pub(crate) fn of(
        grammar: &Grammar,
        settings: &Settings,
        progress: &Progress,
    ) -> Result<Self, LimitError> {
        let augmented = AugmentedGrammar::of(grammar, settings)?;
        let precedence_table = PrecedenceTable::of(&augmented.grammar, settings);
        let lr0 = Machine::of(Automaton::lr0(&augmented, progress)?);
        Ok(Construction {
            augmented: Arc::new(augmented),
            precedence_table: Arc::new(precedence_table),
            progress: progress.clone(),
            lr0,
        })
    }

    /// A copy whose tables ignore precedence declarations, and so keep all their conflicts.
    pub(crate) fn without_precedence(&self) -> Self {
        Construction { precedence_table: Arc::default(), ..self.clone() }
    }

    /// The automaton for `method`. It is the shared LR(0) automaton unless the method splits
    /// states.
    pub(crate) fn machine(&self, method: Method) -> Result<Arc<Machine>, LimitError> {
        let Construction { augmented, precedence_table, progress, lr0 } = self;
        let split = match method {
            Method::Lr0 | Method::Slr | Method::Lalr => None,
            Method::Ielr => split::minimal(
                &lr0.automaton,
                lr0.lookaheads(augmented, progress)?,
                augmented,
                precedence_table,
                progress,
            )?,
            Method::Lr1 => Some(split::canonical(&lr0.automaton, augmented, progress)?),
        };
        Ok(split.map_or_else(|| lr0.clone(), Machine::of))
    }
}
