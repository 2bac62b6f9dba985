//! What a repair has changed in a script.

use std::fmt;

use super::tree::ProofTree;
use crate::error::{Error, Span};

/// A script that has been mended, as far as that went.
#[derive(Clone)]
pub struct Repaired {
    pub tree: ProofTree,
    /// In the order of the script's run.
    pub repairs: Vec<Repair>,
}

impl Repaired {
    /// Gives `error`, which kept the script from running at all, as the reason for its repairs.
    pub(super) fn blame(&mut self, error: &Error) {
        for repair in &mut self.repairs {
            repair.reason = error.to_string();
            repair.step = error.span().unwrap_or(&repair.step).clone();
        }
    }
}

#[derive(Clone)]
pub struct Repair {
    /// The step that failed, or the script if it only left goals open.
    pub step: Span,
    pub reason: String,
    pub remedy: Remedy,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remedy {
    Retargeted,
    Rematched,
    Skipped,
    Prolonged,
    Automated,
    Guided,
}

impl fmt::Display for Remedy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Retargeted => "applied to another formula",
            Self::Rematched => "each goal got a branch that closes it",
            Self::Skipped => "left out",
            Self::Prolonged => "given more time",
            Self::Automated => "closed by `auto`",
            Self::Guided => "closed by `auto` with the script's hints",
        })
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}: {}; {}", self.step.line(), self.reason, self.remedy)
    }
}
