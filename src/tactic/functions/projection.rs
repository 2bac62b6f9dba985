//! Eliminating quantifiers under assumptions, from the inside out. Nothing here is proved.

use super::applications::applications;
use super::quantifiers::is_hard;
use super::substitution::{Change, changed};
use crate::arithmetic;
use crate::cancel::Cancel;
use crate::syntax::Comparison::{Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{Builtin, Comparison, Formula, FormulaKind, Quantifier, Term, Var, VarSet};
use crate::tactic::Failure;

type Found<T> = Result<Option<T>, Failure>;

/// Gives the first of some comparisons in which some facts put a term to 0.
type Signs<'a> = &'a dyn Fn(&[Formula], &Term, &[Comparison]) -> Found<Comparison>;

pub struct Projection<'a> {
    pub sign: Signs<'a>,
    /// An equivalent of a quantifier that no change of variable removes, over a body that has none.
    pub guess: &'a dyn Fn(Quantifier, &Var, &Formula) -> Found<Formula>,
    pub cancel: &'a Cancel,
}

impl Projection<'_> {
    /// For a `body` without quantifiers. The new variable is not `taken`.
    pub fn change(&self, facts: &[Formula], var: &Var, body: &Formula, taken: &VarSet) -> Found<Change> {
        changed(var, body, taken.fresh("u_"), &|term| (self.sign)(facts, term, &[Greater, Less]), self.cancel)
    }

    pub fn eliminated(&self, facts: &[Formula], formula: &Formula) -> Found<Formula> {
        let part = |part| self.eliminated(facts, part);
        Ok(match formula.exposed() {
            _ if !formula.has_quantifier() => Some(formula.clone()),
            _ if !is_hard(formula) => self.simplified(facts, formula)?,
            FormulaKind::Not(inner) => part(inner)?.map(|inner| !inner),
            FormulaKind::Binary(connective, left, right) => {
                part(left)?.zip(part(right)?).map(|(left, right)| connective.of(left, right))
            }
            FormulaKind::Quantified(quantifier, var, body) => {
                let facts: Vec<_> = facts.iter().filter(|fact| !fact.free().contains(var)).cloned().collect();
                let Some(body) = self.eliminated(&facts, body)? else { return Ok(None) };
                let taken = VarSet::union_of(facts.iter().chain([formula]).map(Formula::mentioned));
                let plain = match self.change(&facts, var, &body, &taken)? {
                    _ if !is_hard(&quantifier.of(var, body.clone())) => Some(quantifier.of(var, body)),
                    Some(change) => Some(change.quantified(*quantifier)),
                    None => (self.guess)(*quantifier, var, &body)?,
                };
                plain.map(|plain| self.simplified(&facts, &plain)).transpose()?.flatten()
            }
            _ => None,
        })
    }

    /// By the procedure, which is told the signs of the applications.
    pub fn simplified(&self, facts: &[Formula], formula: &Formula) -> Found<Formula> {
        let mut known = facts.to_vec();
        for term in applications(formula) {
            let levels: &[i8] = match term.as_unary() {
                Some((Builtin::Exp, _)) => &[0, 1],
                Some((Builtin::Sin | Builtin::Cos | Builtin::Tanh, _)) => &[-1, 0, 1],
                _ => &[0],
            };
            for level in levels {
                let excess = term.clone() - Term::integer(*level);
                let found = (self.sign)(facts, &excess, &[Greater, Less, GreaterEqual, LessEqual])?;
                known.extend(found.map(|comparison| comparison.of(excess, Term::integer(0))));
            }
        }
        Ok(arithmetic::eliminate(formula, &Formula::all(known), self.cancel)?.ok())
    }
}
