//! What the old value of a variable is called, once a rule gives its name to a new one.

use crate::kernel::quantifiers::skolemise;
use crate::kernel::sequent::rename;
use crate::syntax::{FormulaKind, Place, Sequent, Var, VarSet};
use crate::tactic::conventions::Renaming;
use crate::tactic::{Derivation, Outcome};

impl Renaming {
    /// An indexed form of `var` that is not `taken`.
    pub fn fresh(self, taken: &VarSet, var: &Var) -> Var {
        let index = |other: &Var| other.name().strip_prefix(var.stem())?.strip_prefix('_')?.parse::<u32>().ok();
        match taken.iter().chain([var]).filter_map(index).max().filter(|_| self == Self::Throughout) {
            Some(highest) => Var::new(&format!("{}_{}", var.stem(), u64::from(highest) + 1)),
            None => taken.fresh_indexed(var),
        }
    }

    /// After a kernel rule that has given the old `var` of `goal` the lowest free index, gives it this one's.
    pub fn renumber(self, goal: &Sequent, var: &Var, step: Derivation) -> Outcome {
        if self == Self::Sparing || !goal.reads(var) {
            return Ok(step);
        }
        let taken = goal.mentioned();
        match (taken.fresh_indexed(var), self.fresh(&taken, var)) {
            (given, wanted) if given == wanted => Ok(step),
            (given, wanted) => step.rule(|goal| rename(goal, &given, &wanted)),
        }
    }

    pub fn skolemise(self, goal: &Sequent, place: Place) -> Outcome {
        let step = Derivation::by(skolemise(goal, place))?;
        match goal.side(place.side)[place.index].exposed() {
            FormulaKind::Quantified(_, var, _) => self.renumber(goal, var, step),
            _ => Ok(step),
        }
    }
}
