//! Induction, cuts, ghosts and refinement for differential equations and inequalities.
//!
//! A run is a differentiable curve that satisfies the domain and every rate at each instant. In the figures, R stands
//! for the inequalities among the rates. "Defined" is a last premise `Γ₀, Q ⊢ D`, present only if a denominator or
//! radicand changes along the flow; D says that it stays nonzero or positive.

use super::axioms::{reads_no_rate, reads_rate, with_rates_assigned};
use super::context::unchanged_by;
use super::derivative::{Derivative, symbolic_rate};
use super::proof::require;
use super::sequent::formula_at;
use super::{Proof, Refusal, Ruling, step};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Comparison, Connective, Formula, FormulaKind, Modality, Ode, Place, ProgramKind, Quantifier, Rate, Sequent, Term,
    Var, VarSet,
};

/// A formula `[ode]post` or `⟨ode⟩post` of a goal.
pub struct Evolution<'a> {
    pub goal: &'a Sequent,
    pub place: Place,
    pub modality: Modality,
    pub ode: &'a Ode,
    pub post: &'a Formula,
}

impl<'a> Evolution<'a> {
    pub fn at(goal: &'a Sequent, place: Place) -> Result<Self, Refusal> {
        if let FormulaKind::Modal(modality, program, post) = formula_at(goal, place)?.exposed()
            && let ProgramKind::Ode(ode) = program.exposed()
        {
            return Ok(Self { goal, place, modality: *modality, ode, post });
        }
        Err(Refusal::Needs("a modality with a differential equation"))
    }

    /// A box on the right.
    pub fn to_prove(goal: &'a Sequent, place: Place) -> Result<Self, Refusal> {
        let found = Self::at(goal, place).ok().filter(|found| (found.modality, place.side) == (Modality::Box, Right));
        found.ok_or(Refusal::Needs("a formula [x'=f & Q]P to prove"))
    }

    /// The goal with another system in place of this one.
    fn with_ode(&self, ode: Ode) -> Sequent {
        self.goal.replaced(self.place, self.modality.of(ode.program(), self.post.clone()))
    }

    /// `Γ, Q ⊢ claim, Δ`, without the parts of Q that read a rate: those are set only once the evolution begins.
    pub fn initially(&self, claim: Formula) -> Sequent {
        let domain = self.ode.domain.conjuncts().into_iter().filter(|part| !reads_rate(part, self.ode));
        domain.fold(self.goal.replaced(self.place, claim), |goal, part| goal.with(Left, part))
    }

    /// `Γ₀, Q, R, assumed ⊢ claim`, which if valid holds at each instant of each run.
    pub fn throughout(&self, assumed: Option<Formula>, claim: Formula) -> Sequent {
        let facts =
            unchanged_by(self.goal, self.place, &self.ode.written()).into_iter().chain(self.ode.domain.conjuncts());
        let bounds = self.ode.rates.iter().filter(|rate| !rate.is_equation()).map(Rate::formula);
        Sequent::new(facts.chain(bounds).chain(assumed), [claim])
    }

    /// The premise "Defined", if there is anything to show.
    pub(super) fn defined(&self, conditions: Vec<Formula>) -> Option<Sequent> {
        (!conditions.is_empty()).then(|| self.throughout(None, Formula::all(conditions)))
    }
}

/// Differential induction.
///
/// ```text
/// Γ, Q ⊢ P, Δ     Γ₀, Q, R ⊢ [x':=f](P)'     Defined
/// ──────────────────────────────────────────────────
///               Γ ⊢ [x'=f, R & Q]P, Δ
/// ```
///
/// P does not read x'. If `open`, P must consist of strict inequalities, and the second premise may assume it.
pub fn induction(goal: &Sequent, place: Place, open: bool) -> Ruling {
    let evolution = Evolution::to_prove(goal, place)?;
    let Evolution { ode, post, .. } = evolution;
    reads_no_rate(post, ode)?;
    require(!open || is_open(post, true, &ode.written()), || {
        "the postcondition must consist of strict inequalities".into()
    })?;
    let mut derivative = Derivative::new(ode.written(), &symbolic_rate);
    let trend = with_rates_assigned(ode, derivative.of_formula(post, Some(true))?);
    let step = evolution.throughout(open.then(|| post.clone()), trend);
    let premises =
        [evolution.initially(post.clone()), step].into_iter().chain(evolution.defined(derivative.conditions));
    Proof::rule(step!("differential induction", place, open), goal, premises.collect::<Vec<_>>())
}

/// Whether `formula` has the value `truth` on an open set, as far as the `changing` variables go.
fn is_open(formula: &Formula, truth: bool, changing: &VarSet) -> bool {
    match formula.exposed() {
        _ if !formula.free().intersects(changing) => true,
        FormulaKind::Compare(comparison, ..) => {
            matches!(comparison, Comparison::Less | Comparison::Greater | Comparison::NotEqual) == truth
        }
        FormulaKind::Not(inner) => is_open(inner, !truth, changing),
        FormulaKind::Binary(connective @ (Connective::And | Connective::Or | Connective::Imply), left, right) => {
            is_open(left, truth != (*connective == Connective::Imply), changing) && is_open(right, truth, changing)
        }
        _ => false,
    }
}

/// Differential cut, for either modality on either side.
///
/// ```text
/// Γ ⊢ [x'=f & Q∧C]P, Δ     Γ ⊢ [x'=f & Q]C, Δ
/// ───────────────────────────────────────────
///             Γ ⊢ [x'=f & Q]P, Δ
/// ```
pub fn cut(goal: &Sequent, place: Place, fact: &Formula) -> Ruling {
    let evolution = Evolution::at(goal, place)?;
    let ode = evolution.ode;
    let domain = if ode.domain.is_constant(true) { fact.clone() } else { ode.domain.clone().and(fact.clone()) };
    let always = Modality::Box.of(ode.clone().program(), fact.clone());
    let show = if place.side == Right { goal.replaced(place, always) } else { goal.without(place).with(Right, always) };
    Proof::rule(step!("differential cut", place, fact), goal, [evolution.with_ode(ode.with_domain(domain)), show])
}

/// Differential ghost, for either modality on either side.
///
/// ```text
/// Γ ⊢ ∃y [x'=f, y'=a·y+b & Q]P, Δ     Defined
/// ───────────────────────────────────────────
///             Γ ⊢ [x'=f & Q]P, Δ
/// ```
///
/// Neither y nor y' is read by a, b or the conclusion's formula. a and b are continuous along the flow, so that the
/// ghost lives as long as x does. With no `a` the equation is `y'=b`.
pub fn ghost(goal: &Sequent, place: Place, ghost: &Var, a: Option<&Term>, b: &Term) -> Ruling {
    let evolution = Evolution::at(goal, place)?;
    let coefficients: Vec<_> = a.into_iter().chain([b]).collect();
    let read = coefficients.iter().fold(formula_at(goal, place)?.free().clone(), |read, term| read.union(term.free()));
    require(!read.contains_pair(ghost), || {
        format!("the ghost `{ghost}` must be a new variable, and its equation linear")
    })?;
    let mut continuity = Derivative::new(evolution.ode.written(), &symbolic_rate);
    coefficients.into_iter().try_for_each(|term| continuity.continuous(term))?;
    let mut haunted = evolution.ode.clone();
    haunted
        .rates
        .push(Rate::equation(ghost.clone(), a.map_or(b.clone(), |a| a.clone() * Term::var(ghost) + b.clone())));
    well_formed(&haunted)?;
    let claim = Quantifier::Exists.of(ghost, evolution.modality.of(haunted.program(), evolution.post.clone()));
    let premises = [goal.replaced(place, claim)].into_iter().chain(evolution.defined(continuity.conditions));
    let step = step!("differential ghost", place, ghost, b).and(a);
    Proof::rule(step, goal, premises.collect::<Vec<_>>())
}

fn well_formed(ode: &Ode) -> Result<(), Refusal> {
    require(!ode.rates.is_empty(), || "a system needs an equation".into())?;
    ode.defect().map_or(Ok(()), |(_, reason)| Err(Refusal::Violates(reason)))
}

/// Drops the rates of variables that nothing else reads.
///
/// ```text
///    Γ ⊢ [x'=f & Q]P, Δ
/// ────────────────────────
/// Γ ⊢ [x'=f, y'=g & Q]P, Δ
/// ```
///
/// Neither y nor y' is read by f, Q or P.
pub fn project(goal: &Sequent, place: Place, dropped: &VarSet) -> Ruling {
    let evolution = Evolution::to_prove(goal, place)?;
    let mut smaller = evolution.ode.clone();
    smaller.rates.retain(|rate| !dropped.contains(&rate.var));
    well_formed(&smaller)?;
    let read = smaller.clone().program().free().union(evolution.post.free());
    require(!dropped.iter().any(|var| read.contains_pair(var)), || "a dropped variable is still read".into())?;
    Proof::rule(step!("differential projection", place).and(dropped.iter()), goal, [evolution.with_ode(smaller)])
}

/// Differential refinement: every run of the narrow system N is a run of the wide system W.
///
/// ```text
/// Γ ⊢ [W]P, Δ     Γ₀, N ⊢ W         Γ, [N]P ⊢ Δ     Γ₀, N ⊢ W
/// ─────────────────────────         ─────────────────────────
///        Γ ⊢ [N]P, Δ                       Γ, [W]P ⊢ Δ
/// ```
///
/// For diamonds N and W change places. As a formula, a system is its rates and its domain. Both systems have the same
/// variables.
pub fn refine(goal: &Sequent, place: Place, other: &Ode) -> Ruling {
    let evolution = Evolution::at(goal, place)?;
    well_formed(other)?;
    require(other.evolving() == evolution.ode.evolving(), || "the two systems must have the same variables".into())?;
    let widens = (evolution.modality == Modality::Box) == (place.side == Right);
    let (narrow, wide) = if widens { (evolution.ode, other) } else { (other, evolution.ode) };
    let constraints = |ode: &Ode| ode.rates.iter().map(Rate::formula).chain(ode.domain.conjuncts()).collect::<Vec<_>>();
    let assumed = [unchanged_by(goal, place, &other.written()), constraints(narrow)].concat();
    let inclusion = Sequent::new(assumed, [Formula::all(constraints(wide))]);
    Proof::rule(
        step!("differential refinement", place, &other.clone().program()),
        goal,
        [evolution.with_ode(other.clone()), inclusion],
    )
}
