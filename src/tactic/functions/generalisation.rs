//! Asking more of an inner `∀` so that it becomes polynomial: it must hold for all values that the functions might have.
//!
//! That suits a goal such as `∃ε ∀x (2+sin(x)≥ε)`, whose witness the arithmetic can then find.

use super::laws::{Use, circular, exponential, inverse};
use super::steps::instance;
use crate::kernel::context::{context_at, monotone};
use crate::kernel::quantifiers::skolemise;
use crate::kernel::sequent::weaken;
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Builtin, Expr, Formula, FormulaKind, Polarity, Position, Quantifier, Sequent, Term, Var, VarSet};
use crate::tactic::{Derivation, Outcome};

/// The laws that say most in the fewest words.
fn rough_laws(application: &Term) -> Vec<Use> {
    let Some((function, argument)) = application.as_unary() else { return vec![] };
    let laws = match function {
        Builtin::Exp => vec![exponential::positive(), exponential::between_tangents()],
        Builtin::Ln => vec![inverse::ln_between_tangents()],
        Builtin::Sin => vec![circular::bounded(0)],
        Builtin::Cos => vec![circular::bounded(1)],
        Builtin::Tanh | Builtin::Arctan => vec![inverse::shape(function)],
        _ => vec![],
    };
    laws.iter().map(|law| law.of(&[argument])).collect()
}

/// The variables of the leading `∀`, and what is under them.
fn prefix(formula: &Formula) -> (Vec<Var>, Formula) {
    match formula.exposed() {
        FormulaKind::Quantified(Quantifier::Forall, var, body) => {
            let (inner, matrix) = prefix(body);
            ([vec![var.clone()], inner].concat(), matrix)
        }
        _ => (vec![], formula.clone()),
    }
}

/// Generalises each such `∀` at or below `position`. `finish` closes the side goals, which have no quantifier.
pub fn generalised(goal: &Sequent, position: &Position, finish: &dyn Fn(&Sequent) -> Outcome) -> Outcome {
    let context = context_at(goal, position)?;
    let (vars, matrix) = prefix(&context.formula);
    let bound: VarSet = vars.iter().cloned().collect();
    let applied = Expr::from(&matrix).terms(|term| term.is_transcendental() && term.free().intersects(&bound));
    if applied.is_empty() || matrix.has_quantifier() || context.polarity != Polarity::Positive {
        return context.formula.subformulas().iter().try_fold(Derivation::start(goal), |done, (path, _)| {
            done.then(|goal| generalised(goal, &position.inside(path), finish))
        });
    }
    let (mut taken, mut names) = (goal.mentioned(), Vec::new());
    for _ in &applied {
        names.push(taken.fresh("u_"));
        taken = taken.union(&VarSet::of(&names[names.len() - 1]));
    }
    let known = Formula::all(applied.iter().flat_map(rough_laws).map(|used| used.formula()));
    let name = &mut |term: &Term| applied.iter().position(|it| it == term).map(|index| Term::var(&names[index]));
    let body = known.implies(matrix).replace_terms(name);
    let stronger = vars.iter().chain(&names).rev().fold(body, |body, var| Quantifier::Forall.of(var, body));
    Derivation::by(monotone(goal, position, &stronger))?.on(1, |goal| {
        let alone = Derivation::by(weaken(goal, &|place, _| place.index == 0))?;
        let opened = vars.iter().try_fold(alone, |done, _| done.rule(|goal| skolemise(goal, Right.at(0))))?;
        let values: Vec<_> = vars.iter().map(Term::var).chain(applied.clone()).collect();
        opened.then(|goal| instance(goal, Left.at(0), &values))?.then(finish)
    })
}
