//! True counterexamples near a sketch, checked with the true values of the functions.

use std::cell::RefCell;

use dashu::rational::RBig;

use super::applications::is_implicit;
use crate::arithmetic::{Counterexample, Sketch, Value};
use crate::cancel::Cancel;
use crate::enclosure::{Interval, State, pi, truth, value};
use crate::syntax::{Builtin, Expr, Formula, Substitute, Term, Var, VarSet};
use crate::tactic::Failure;

/// An angle is tried at the nearest multiples of π over these.
const PARTS_OF_PI: [u8; 2] = [2, 12];
/// How many states may get a costly check.
const MOST_TRIES: usize = 12;

/// Says whether a formula can quickly be proved.
pub type Prover<'a> = &'a dyn Fn(&Formula) -> Result<bool, Failure>;

pub struct Refuter<'a> {
    cancel: &'a Cancel,
    /// Settles what enclosures cannot: ties, quantifiers, and undefined values that do not matter.
    prover: Option<Prover<'a>>,
    tried: RefCell<Vec<Vec<(Var, Value)>>>,
}

impl<'a> Refuter<'a> {
    pub fn new(cancel: &'a Cancel, prover: Option<Prover<'a>>) -> Self {
        Self { cancel, prover, tried: RefCell::default() }
    }

    /// A state in which `goal` is false whatever the unspecified values are.
    pub fn near(&self, goal: &Formula, sketch: &mut Sketch) -> Result<Option<Counterexample>, Failure> {
        let mut numbers = Vec::new();
        for var in goal.free().iter() {
            numbers.push((var.clone(), sketch.value(&Term::var(var))?.unwrap_or_default()));
        }
        let mut states =
            vec![numbers.iter().map(|(var, number)| (var.clone(), Value::Rational(number.clone()))).collect()];
        let angles = angles(goal);
        for parts in PARTS_OF_PI.map(RBig::from).into_iter().filter(|_| self.prover.is_some() && !angles.is_empty()) {
            let snapped =
                |(var, number): &(Var, RBig)| match RBig::from((number * &parts / pi().middle()).round()) / &parts {
                    _ if !angles.contains(var) => (var.clone(), Value::Rational(number.clone())),
                    factor if factor.is_zero() => (var.clone(), Value::Rational(factor)),
                    factor => (var.clone(), Value::TimesPi(factor)),
                };
            states.push(numbers.iter().map(snapped).collect::<Vec<_>>());
        }
        for values in states {
            if self.is_false(goal, &values)? {
                return Ok(Some(Counterexample { values, choices: vec![] }));
            }
        }
        Ok(None)
    }

    fn is_false(&self, goal: &Formula, values: &[(Var, Value)]) -> Result<bool, Failure> {
        let exact = |value: &Value| match value {
            Value::TimesPi(factor) => {
                (Term::rational(factor) * Builtin::Pi.of([]), pi() * &Interval::from(factor.clone()))
            }
            _ => {
                let number = value.as_rational().cloned().unwrap_or_default();
                (Term::rational(&number), number.into())
            }
        };
        let state: State = values.iter().map(|(var, value)| (var.clone(), exact(value).1)).collect();
        let mut tried = self.tried.borrow_mut();
        let prover = self.prover.filter(|_| tried.len() < MOST_TRIES && !tried.iter().any(|earlier| earlier == values));
        // The value of an implicit function costs about as much as a proof.
        let is_costly = goal.has_function(is_implicit);
        if is_costly && prover.is_none() {
            return Ok(false);
        }
        self.cancel.spend(10 * goal.size() as u64)?;
        let holds = truth(goal, &|term| value(term, &state, self.cancel));
        tried.extend((is_costly || holds.is_none()).then(|| values.to_vec()));
        let (None, Some(prover)) = (holds, prover) else { return Ok(holds == Some(false)) };
        let pairs: Vec<_> = values.iter().map(|(var, value)| (var.clone(), exact(value).0)).collect();
        goal.substitute(&pairs).map_or(Ok(false), |instance| prover(&!instance))
    }
}

/// The variables under a circular function, and those that are compared with π.
fn angles(goal: &Formula) -> VarSet {
    let mut found = VarSet::default();
    Expr::from(goal).visit(&mut |part| match part {
        Expr::Term(term) if term.is_circular() => found = found.union(term.free()),
        Expr::Formula(atom) if !atom.is_compound() && atom.has_function(|term| *term == Builtin::Pi.of([])) => {
            found = found.union(atom.free());
        }
        _ => {}
    });
    found
}
