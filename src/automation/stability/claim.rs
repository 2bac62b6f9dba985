//! Recognising a claim of stability or attractivity, whatever its names.

use super::modes::{Mode, modes_of};
use super::questions::{CLAIM, flatten};
use crate::kernel::quantifiers::skolemise;
use crate::kernel::sequent::{connective, restate, weaken};
use crate::syntax::Side::Left;
use crate::syntax::{
    Comparison, Connective, Formula, FormulaKind, Modality, Place, Program, Quantifier, Sequent, Term, Var, VarSet,
};
use crate::tactic::{Derivation, Failure, Outcome};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Property {
    Stability,
    Attractivity,
}

/// `norm < radius`, where the radius is as written, so usually a square.
pub struct Ball {
    pub norm: Term,
    pub radius: Term,
}

/// `∃witness (conditions ∧ ∀x (start → [program]target))`. In attractivity, the target holds once the clock is late.
pub struct Claim {
    pub witness: Var,
    pub conditions: Vec<Formula>,
    pub start: Ball,
    pub target: Ball,
    pub post: Formula,
    /// Only attractivity has one.
    pub clock: Option<Term>,
    pub modes: Vec<Mode>,
    /// The variables that are quantified or written.
    pub state: VarSet,
    /// Whether an assignment can change one of the norms.
    pub jumps: bool,
}

impl Property {
    fn misfit(self) -> Failure {
        let form = match self {
            Self::Stability => {
                "a formula \\forall eps (eps>0 -> \\exists del (del>0 & \\forall x (x^2<del^2 -> [a]x^2<eps^2))) to prove"
            }
            Self::Attractivity => {
                "a formula \\forall eps (eps>0 -> \\forall del (del>0 -> \\exists T (T>=0 & \\forall x (x^2<del^2 -> \
                 [t:=0; a](t>=T -> x^2<eps^2))))) to prove"
            }
        };
        Failure::because(format!("it needs {form}"))
    }
}

/// Leaves the formula at `place` as the only conclusion, without definitions, and taken apart up to its `∃`.
pub fn open(goal: &Sequent, place: Place, property: Property) -> Outcome {
    if place.side == Left {
        return Err(property.misfit());
    }
    let alone = Derivation::by(weaken(goal, &|other, _| other.side == Left || other == place))?;
    let formulas = alone.goals()[0].clone();
    let unfolded = formulas
        .iter()
        .try_fold(alone, |done, (place, formula)| done.rule(|goal| restate(goal, place, &formula.unfold(&|_| true))))?;
    unfolded.then(introduce)
}

/// Takes the leading `∀` and `→` off the conclusion.
pub fn introduce(goal: &Sequent) -> Outcome {
    match goal.right[0].kind() {
        FormulaKind::Quantified(Quantifier::Forall, ..) => Derivation::by(skolemise(goal, CLAIM))?.then(introduce),
        FormulaKind::Binary(Connective::Imply, ..) => Derivation::by(connective(goal, CLAIM))?.then(introduce),
        _ => flatten(goal),
    }
}

/// The smaller and the greater side of an inequality.
pub fn sides(formula: &Formula) -> Option<(&Term, &Term)> {
    match formula.kind() {
        FormulaKind::Compare(Comparison::Less | Comparison::LessEqual, small, great)
        | FormulaKind::Compare(Comparison::Greater | Comparison::GreaterEqual, great, small) => Some((small, great)),
        _ => None,
    }
}

impl Ball {
    fn of(formula: &Formula, state: &VarSet) -> Option<Self> {
        let (norm, radius) = sides(formula)?;
        let fits = norm.free().intersects(state) && !radius.free().intersects(state);
        fits.then(|| Self { norm: norm.clone(), radius: radius.clone() })
    }
}

/// `∀x (premises → [program]post)`
struct Safety {
    quantified: VarSet,
    premises: Vec<Formula>,
    program: Program,
    post: Formula,
}

impl Safety {
    fn of(formula: &Formula) -> Option<Self> {
        match formula.kind() {
            FormulaKind::Quantified(Quantifier::Forall, var, body) => {
                Self::of(body).map(|inner| Self { quantified: inner.quantified.union(&VarSet::of(var)), ..inner })
            }
            FormulaKind::Binary(Connective::Imply, premise, rest) if premise.is_first_order() => {
                Self::of(rest).map(|inner| Self { premises: [premise.conjuncts(), inner.premises].concat(), ..inner })
            }
            FormulaKind::Modal(Modality::Box, program, post) => {
                let (mut program, mut post) = (program.clone(), post);
                while let FormulaKind::Modal(Modality::Box, next, later) = post.kind() {
                    (program, post) = (program.then(next.clone()), later);
                }
                let (quantified, premises) = Default::default();
                post.is_first_order().then(|| Self { quantified, premises, program, post: post.clone() })
            }
            _ => None,
        }
    }
}

/// The clock and P of `clock>=T -> P` or `clock<T | P`.
fn eventually<'a>(post: &'a Formula, deadline: &Var) -> Option<(Term, &'a Formula)> {
    let (clock, time, target) = match post.kind() {
        FormulaKind::Binary(Connective::Imply, late, target) => {
            sides(late).map(|(time, clock)| (clock, time, target))?
        }
        FormulaKind::Binary(Connective::Or, early, target) => {
            sides(early).map(|(clock, time)| (clock, time, target))?
        }
        _ => return None,
    };
    (time.as_var() == Some(deadline)).then(|| (clock.clone(), target))
}

impl Claim {
    /// Reads the conclusion of a goal that [`open`] has left.
    pub fn of(goal: &Sequent, property: Property) -> Result<Self, Failure> {
        let misfit = || property.misfit();
        let FormulaKind::Quantified(Quantifier::Exists, witness, body) = goal.right[0].kind() else {
            return Err(misfit());
        };
        let (conditions, modal): (Vec<_>, Vec<_>) = body.conjuncts().into_iter().partition(Formula::is_first_order);
        let [modal] = &modal[..] else { return Err(misfit()) };
        let Safety { quantified, premises, program, post } = Safety::of(modal).ok_or_else(misfit)?;
        let (modes, assigned) = modes_of(&program)?;
        let state = quantified.union(program.written());
        let (clock, target) = match property {
            Property::Stability => (None, &post),
            Property::Attractivity => {
                eventually(&post, witness).map(|(clock, target)| (Some(clock), target)).ok_or_else(misfit)?
            }
        };
        if let Some(clock) = &clock
            && !modes.iter().any(|mode| clock.free().intersects(&mode.ode.written()))
        {
            return Err(Failure::because(format!("the clock `{clock}` runs in no mode; it needs `{clock}'=1`")));
        }
        let target = Ball::of(target, &state).ok_or_else(misfit)?;
        let is_start = |ball: &Ball| {
            ball.norm.free().intersects(target.norm.free())
                && ball.radius.free().contains(witness) == (property == Property::Stability)
        };
        let balls = premises.iter().filter_map(|premise| Ball::of(premise, &state)).filter(is_start);
        let start = balls.min_by_key(|ball| ball.norm != target.norm).ok_or_else(misfit)?;
        let jumps = assigned.intersects(&start.norm.free().union(target.norm.free()));
        Ok(Self { witness: witness.clone(), conditions, start, target, post, clock, modes, state, jumps })
    }

    /// A bound on the norm of the start, from a bound `before` the assignments that precede the first evolution.
    pub fn after_jumps(&self, before: Term) -> Term {
        /// Any factor would do, so it is a generous one.
        const MOST_GAIN: u32 = 1 << 20;
        if self.jumps { Term::integer(MOST_GAIN) * before } else { before }
    }
}
