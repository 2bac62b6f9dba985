//! Invariants that differential induction misses: Darboux polynomials, barriers, and all semialgebraic invariants.
//!
//! The notation is that of [`super::ode`]. ṗ is the derivative of p along the flow, with f in place of x'.

use std::cmp::Ordering;

use super::axioms::reads_no_rate;
use super::derivative::{Derivative, symbolic_rate};
use super::ode::Evolution;
use super::{Proof, Refusal, Ruling, step};
use crate::cancel::{Cancel, Stopped};
use crate::limits;
use crate::polynomial::Symbols;
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::syntax::{Comparison, Connective, Formula, FormulaKind, Ode, Place, Sequent, Term, Var};

#[cfg(test)]
mod tests;

/// Calculus along the runs of one system. Its results are right on the runs that always satisfy its conditions.
pub struct Flow<'a> {
    ode: &'a Ode,
    pub conditions: Vec<Formula>,
}

impl<'a> Flow<'a> {
    pub fn new(ode: &'a Ode) -> Self {
        Self { ode, conditions: vec![] }
    }

    fn calculate<T>(&mut self, work: impl FnOnce(&mut Derivative<'_>) -> Result<T, Refusal>) -> Result<T, Refusal> {
        let rate = |var: &Var| self.ode.equation_for(var).cloned().or_else(|| symbolic_rate(var));
        let mut derivative = Derivative::new(self.ode.written(), &rate);
        let result = work(&mut derivative)?;
        for condition in derivative.conditions {
            if !self.conditions.contains(&condition) {
                self.conditions.push(condition);
            }
        }
        Ok(result)
    }

    pub fn continuous(&mut self, term: &Term) -> Result<(), Refusal> {
        self.calculate(|derivative| derivative.continuous(term))
    }

    /// The Lie derivative, multiplied out. A rate that is only bounded stays as x', which has no derivative itself.
    pub fn derivative(&mut self, term: &Term, cancel: &Cancel) -> Result<Term, Refusal> {
        let mut symbols = Symbols::default();
        let expanded = symbols.polynomial(&self.calculate(|derivative| derivative.of(term))?, cancel)?;
        // A longer sum would be too deep for the stack.
        (expanded.term_count() <= limits::DEPTH).then(|| symbols.term(&expanded)).ok_or(Stopped::TooLarge.into())
    }
}

/// The p and the ~ of a comparison `p ~ 0` that says the same as `formula`.
pub fn against_zero(formula: &Formula) -> Result<(Term, Comparison), Refusal> {
    let FormulaKind::Compare(comparison, left, right) = formula.exposed() else {
        return Err(Refusal::Needs("a single comparison as the postcondition"));
    };
    let is_zero = *right == Term::integer(0);
    Ok((if is_zero { left.clone() } else { left.clone() - right.clone() }, *comparison))
}

/// Darboux equalities and inequalities, by Grönwall's lemma.
///
/// ```text
/// Γ, Q ⊢ p≥0, Δ     Γ₀, Q, R, p<0 ⊢ ṗ≥g·p     Defined        Γ, Q ⊢ p>0, Δ     Γ₀, Q, R, p>0 ⊢ ṗ≥g·p     Defined
/// ───────────────────────────────────────────────────        ───────────────────────────────────────────────────
///             Γ ⊢ [x'=f, R & Q]p≥0, Δ                                    Γ ⊢ [x'=f, R & Q]p>0, Δ
/// ```
///
/// Likewise for ≤ and <, and for = and ≠ with ṗ=g·p. p does not read x', and the cofactor g is continuous.
pub fn darboux(goal: &Sequent, place: Place, cofactor: &Term, cancel: &Cancel) -> Ruling {
    let evolution = Evolution::to_prove(goal, place)?;
    reads_no_rate(evolution.post, evolution.ode)?;
    let (p, comparison) = against_zero(evolution.post)?;
    let mut flow = Flow::new(evolution.ode);
    flow.continuous(cofactor)?;
    let trend = match comparison {
        Greater | GreaterEqual => GreaterEqual,
        Less | LessEqual => LessEqual,
        Equal | NotEqual => Equal,
    };
    let off_boundary = if comparison.holds(Ordering::Equal) { comparison.negated() } else { comparison };
    let growth = trend.of(flow.derivative(&p, cancel)?, cofactor.clone() * p.clone());
    let step = evolution.throughout(Some(off_boundary.of(p, Term::integer(0))), growth);
    let premises = [evolution.initially(evolution.post.clone()), step];
    Proof::rule(
        step!("Darboux", place, cofactor),
        goal,
        premises.into_iter().chain(evolution.defined(flow.conditions)).collect::<Vec<_>>(),
    )
}

/// How many derivatives of a comparison `p ~ 0` are consulted.
#[derive(Clone)]
pub enum Depth {
    /// Those up to this order. Where they all vanish, nothing is known.
    Order(usize),
    /// The n cofactors of p⁽ⁿ⁾ = Σ gᵢ·p⁽ⁱ⁾. Where the derivatives below the rank n vanish, they stay zero.
    Rank(Vec<Term>),
}

/// Says what holds just after, or just before, an instant of a run.
pub struct Progress<'a> {
    flow: Flow<'a>,
    /// Comparisons with their derivatives from order 0 up, and whether those reach the rank.
    chains: Vec<(Formula, Vec<Term>, bool)>,
    /// The equations that the ranks rest on.
    identities: Vec<Formula>,
}

impl<'a> Progress<'a> {
    pub fn new(ode: &'a Ode, depths: &[(Formula, Depth)], cancel: &Cancel) -> Result<Self, Refusal> {
        let mut progress = Self { flow: Flow::new(ode), chains: vec![], identities: vec![] };
        for (atom, depth) in depths {
            let mut last = against_zero(atom)?.0;
            progress.flow.continuous(&last)?;
            let order = match depth {
                Depth::Order(order) => *order,
                Depth::Rank(cofactors) => cofactors.len(),
            };
            let mut chain = vec![];
            for _ in 0..order {
                let next = progress.flow.derivative(&last, cancel)?;
                chain.push(std::mem::replace(&mut last, next));
            }
            if let Depth::Rank(cofactors) = depth {
                cofactors.iter().try_for_each(|cofactor| progress.flow.continuous(cofactor))?;
                let products = cofactors.iter().zip(&chain).map(|(g, p)| g.clone() * p.clone());
                progress.identities.push(Equal.of(last, products.fold(Term::integer(0), |sum, next| sum + next)));
            } else {
                chain.push(last);
            }
            progress.chains.push((atom.clone(), chain, matches!(depth, Depth::Rank(_))));
        }
        Ok(progress)
    }

    /// A condition under which `formula` has the value `truth` for a while, `forwards` or backwards in time.
    pub fn surely(&self, formula: &Formula, truth: bool, forwards: bool) -> Formula {
        if !formula.free().intersects(&self.flow.ode.written()) {
            return if truth { formula.clone() } else { !formula.clone() };
        }
        let part = |part, truth| self.surely(part, truth, forwards);
        match formula.exposed() {
            FormulaKind::Not(inner) => part(inner, !truth),
            FormulaKind::Binary(Connective::Equiv, left, right) => {
                part(left, true).and(part(right, truth)).or(part(left, false).and(part(right, !truth)))
            }
            FormulaKind::Binary(connective, left, right) => {
                let joint = if (*connective == Connective::And) == truth { Connective::And } else { Connective::Or };
                joint.of(part(left, truth != (*connective == Connective::Imply)), part(right, truth))
            }
            FormulaKind::Compare(comparison, ..) => match self.chains.iter().find(|chain| chain.0 == *formula) {
                Some((_, chain, has_rank)) => {
                    first_nonzero(chain, *has_rank, if truth { *comparison } else { comparison.negated() }, forwards)
                }
                None => Formula::constant(false),
            },
            _ => Formula::constant(false),
        }
    }
}

/// Says that the first derivative that does not vanish has a sign that `comparison` allows.
fn first_nonzero(chain: &[Term], has_rank: bool, comparison: Comparison, forwards: bool) -> Formula {
    let all_vanish = Formula::constant(has_rank && comparison.holds(Ordering::Equal));
    chain.iter().enumerate().rev().fold(all_vanish, |later, (order, derivative)| {
        let sign = |comparison: Comparison| comparison.of(derivative.clone(), Term::integer(0));
        let decides = match if forwards || order % 2 == 0 { comparison } else { comparison.flipped() } {
            Greater | GreaterEqual => sign(Greater),
            Less | LessEqual => sign(Less),
            NotEqual => sign(NotEqual),
            Equal => Formula::constant(false),
        };
        if later.is_constant(false) { decides } else { decides.or(sign(Equal).and(later)) }
    })
}

/// Real induction (Platzer and Tan, "Differential Equation Invariance Axiomatization"): no run leaves P from a point
/// inside it, and none arrives outside P from within.
///
/// ```text
/// Γ, Q ⊢ P, Δ     Γ₀, Q, R, P, ¬(¬Q)⁺ ⊢ P⁺     Γ₀, Q, R, ¬P, ¬(¬Q)⁻ ⊢ (¬P)⁻     Γ₀, Q, R ⊢ ranks     Defined
/// ──────────────────────────────────────────────────────────────────────────────────────────────────────────
///                                         Γ ⊢ [x'=f, R & Q]P, Δ
/// ```
///
/// P⁺ and P⁻ are [`Progress::surely`]. P does not read x', and the cofactors are continuous. With order 1 this is the
/// rule of strict barrier certificates, p=0 → ṗ>0. With every rank it is complete for polynomial systems.
pub fn real_induction(goal: &Sequent, place: Place, depths: &[(Formula, Depth)], cancel: &Cancel) -> Ruling {
    let evolution = Evolution::to_prove(goal, place)?;
    let Evolution { ode, post, .. } = evolution;
    reads_no_rate(post, ode)?;
    let progress = Progress::new(ode, depths, cancel)?;
    let keeps = |inside: bool| {
        let now = if inside { post.clone() } else { !post.clone() };
        let runs_on = !progress.surely(&ode.domain, false, inside);
        evolution.throughout(Some(now.and(runs_on)), progress.surely(post, inside, inside))
    };
    let mut premises = vec![evolution.initially(post.clone()), keeps(true), keeps(false)];
    premises
        .extend([progress.identities, progress.flow.conditions].into_iter().filter_map(|all| evolution.defined(all)));
    let step = depths.iter().fold(step!("real induction", place), |step, (atom, depth)| match depth {
        Depth::Order(order) => step.and([atom]).and([*order]),
        Depth::Rank(cofactors) => step.and([atom]).and(cofactors),
    });
    Proof::rule(step, goal, premises)
}
