//! Measures of how far a state is from a target.

use super::setting::Setting;
use crate::automation::ode::shape::{atoms, excess, positive};
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::syntax::{Formula, FormulaKind, Sequent, Term};
use crate::tactic::Failure;

/// A term that is to be brought down to zero.
#[derive(Clone, PartialEq)]
pub struct Gap {
    pub size: Term,
    /// Whether it must go below zero.
    pub is_strict: bool,
}

impl Gap {
    /// That some way is left.
    pub fn is_open(&self) -> Formula {
        if self.is_strict { GreaterEqual } else { Greater }.of(self.size.clone(), Term::integer(0))
    }

    /// That going this far closes it.
    pub fn is_within(&self, way: Term) -> Formula {
        if self.is_strict { Less } else { LessEqual }.of(self.size.clone(), way)
    }
}

/// The gap of each comparison that the loop can change, and those to the middle of a band.
pub fn gaps(setting: &Setting<'_>, target: &Formula) -> Result<Vec<Gap>, Failure> {
    let written = setting.body.written();
    let either_way = |size: Term, is_strict| [size.clone(), -size].map(|size| Gap { size, is_strict });
    let mut found = Vec::new();
    for atom in atoms(&positive(target, &setting.engine.cancel)?) {
        let FormulaKind::Compare(comparison, left, right) = atom.exposed() else { continue };
        let is_strict = matches!(comparison, Less | Greater | NotEqual);
        match comparison {
            Less | LessEqual => found.push(Gap { size: excess(left, right), is_strict }),
            Greater | GreaterEqual => found.push(Gap { size: excess(right, left), is_strict }),
            Equal | NotEqual => found.extend(either_way(excess(left, right), is_strict)),
        }
    }
    found.retain(|gap| gap.size.free().intersects(written));
    // A round can land on the edge of a band only if that belongs to it, and the edge of a disc is not approached steadily.
    let mut middles = Vec::new();
    for (index, gap) in found.iter().enumerate() {
        for other in found[..index].iter().filter(|other| gap.is_strict && other.is_strict) {
            if !setting.tidy(&(gap.size.clone() + other.size.clone()))?.free().intersects(written) {
                middles.push((gap.size.clone() - other.size.clone()) / Term::integer(2));
            }
        }
        for var in gap.size.free().iter().filter(|var| written.contains(var)) {
            if let [_, slope, bend] = &setting.coefficients(&gap.size, var)?[..]
                && bend.as_rational().is_some_and(|bend| bend > 0.into())
            {
                middles.push(Term::var(var) + slope.clone() / bend.clone() / Term::integer(2));
            }
        }
    }
    let mut distinct = Vec::new();
    for gap in found.into_iter().chain(middles.into_iter().flat_map(|size| either_way(size, false))) {
        let gap = Gap { size: setting.tidy(&gap.size)?, ..gap };
        if !distinct.contains(&gap) {
            distinct.push(gap);
        }
    }
    Ok(distinct)
}

/// A variant for `⟨α*⟩post`, in case each round brings the two sides of a comparison closer by at least 1.
/// It does not look at α, so it also serves where that has no paths.
pub fn unit_variant(goal: &Sequent, post: &Formula) -> Option<Formula> {
    let rounds = Term::var(&goal.mentioned().fresh("n"));
    match post.exposed() {
        FormulaKind::Compare(comparison @ (Less | LessEqual), left, right) => {
            Some(comparison.of(left.clone(), right.clone() + rounds))
        }
        FormulaKind::Compare(comparison @ (Greater | GreaterEqual), left, right) => {
            Some(comparison.of(left.clone() + rounds, right.clone()))
        }
        _ => None,
    }
}
