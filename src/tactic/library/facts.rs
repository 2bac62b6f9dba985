//! The facts that a program cannot change, as they were written. The kernel's Γ₀ has them in parts, and each once.

use crate::syntax::Side::{Left, Right};
use crate::syntax::{Connective, Formula, FormulaKind, Place, Sequent, Side, VarSet};

/// The conjuncts of `formula`, with every `true`. A definition stays whole unless `opens` says otherwise.
pub fn written_conjuncts(formula: &Formula, opens: &dyn Fn(&Formula) -> bool) -> Vec<Formula> {
    let (mut parts, mut pending) = (Vec::new(), vec![formula]);
    while let Some(formula) = pending.pop() {
        match formula.exposed() {
            FormulaKind::Binary(Connective::And, left, right) if !is_folded(formula) || opens(formula) => {
                pending.extend([right, left]);
            }
            _ => parts.push(formula.clone()),
        }
    }
    parts
}

pub fn is_folded(formula: &Formula) -> bool {
    matches!(formula.kind(), FormulaKind::Defined(_))
}

/// The formulas of a goal, but for the one at `except`, as far as they read nothing that is `written`.
pub struct Unchanged<'a> {
    pub goal: &'a Sequent,
    pub except: Place,
    pub written: &'a VarSet,
}

impl Unchanged<'_> {
    fn changes(&self, formula: &Formula) -> bool {
        formula.free().intersects(self.written)
    }

    fn of(&self, side: Side, parts: impl Fn(&Formula) -> Vec<Formula>) -> Vec<Formula> {
        let others = self.goal.on(side).filter(|(place, _)| *place != self.except);
        others.flat_map(|(_, formula)| parts(formula)).filter(|part| !self.changes(part)).collect()
    }

    /// Each assumption whole, if it can be.
    pub fn assumptions(&self) -> Vec<Formula> {
        self.of(Left, |fact| if self.changes(fact) { fact.conjuncts() } else { vec![fact.clone()] })
    }

    /// Each definition whole, if it can be.
    pub fn conjuncts(&self) -> Vec<Formula> {
        self.of(Left, |fact| written_conjuncts(fact, &|folded| self.changes(folded)))
    }

    /// Also from inside definitions.
    pub fn smallest_conjuncts(&self) -> Vec<Formula> {
        self.of(Left, |fact| written_conjuncts(fact, &|_| true))
    }

    pub fn conclusions(&self) -> Vec<Formula> {
        self.of(Right, |claim| vec![claim.clone()])
    }
}
