//! Derivatives and continuity of terms along a flow, with the conditions under which they hold.

use dashu::base::Signed;
use dashu::rational::RBig;

use super::Refusal;
use crate::syntax::{
    Builtin, Comparison, Connective, Formula, FormulaKind, Ode, Operator, Substitute, Term, TermKind, Var, VarSet,
};

/// Differentiates by time, given which variables change and how fast.
pub struct Derivative<'a> {
    changing: VarSet,
    /// The rate of a changing variable, if it is known to be differentiable.
    rate: &'a dyn Fn(&Var) -> Option<Term>,
    /// The results hold in the states where all of these do.
    pub conditions: Vec<Formula>,
}

/// The rate of a plain variable `x` is the symbol `x'`.
pub fn symbolic_rate(var: &Var) -> Option<Term> {
    var.is_plain().then(|| Term::var(&var.primed()))
}

/// The value of `(term)'`, if the term is differentiable everywhere.
pub fn differential(term: &Term) -> Option<Term> {
    let changing = term.free().iter().filter(|var| !var.is_constant()).cloned().collect();
    let mut derivative = Derivative::new(changing, &symbolic_rate);
    derivative.of(term).ok().filter(|_| derivative.conditions.is_empty())
}

fn sign_condition(comparison: Comparison, term: &Term) -> Formula {
    comparison.of(term.clone(), Term::integer(0))
}

/// The derivative of a function of one argument at `x`, and the open set on which it is that, unless everywhere.
pub fn slope(function: &Builtin, x: &Term) -> Option<(Term, Option<Formula>)> {
    let (at, one) = (|function: Builtin| function.of([x.clone()]), || Term::integer(1));
    let square = |term: Term| term.pow(Term::integer(2));
    let room = one() - square(x.clone());
    Some(match function {
        Builtin::Exp => (at(Builtin::Exp), None),
        Builtin::Ln => (one() / x.clone(), Some(sign_condition(Comparison::Greater, x))),
        Builtin::Sin => (at(Builtin::Cos), None),
        Builtin::Cos => (-at(Builtin::Sin), None),
        Builtin::Tan => {
            (one() + square(at(Builtin::Tan)), Some(sign_condition(Comparison::NotEqual, &at(Builtin::Cos))))
        }
        Builtin::Tanh => (one() - square(at(Builtin::Tanh)), None),
        Builtin::Arcsin => (one() / Builtin::Sqrt.of([room.clone()]), Some(sign_condition(Comparison::Greater, &room))),
        Builtin::Arctan => (one() / (one() + square(x.clone())), None),
        Builtin::Implicit(var, problem) => {
            let (clock, rates) = problem.ode.rates.split_last().filter(|(clock, _)| clock.var != *var)?;
            let own = |var: &Var| at(Builtin::Implicit(var.clone(), problem.clone()));
            let values = rates.iter().map(|rate| (rate.var.clone(), own(&rate.var)));
            let values: Vec<_> = values.chain([(clock.var.clone(), x.clone())]).collect();
            let lives = sign_condition(Comparison::Greater, &own(&clock.var));
            (problem.ode.equation_for(var)?.substitute(&values).ok()?, Some(lives))
        }
        _ => return None,
    })
}

/// An open set on which the right-hand sides have continuous derivatives, so that solutions are unique.
pub fn smoothness(ode: &Ode) -> Result<Formula, Refusal> {
    let mut derivative = Derivative::new(ode.written(), &symbolic_rate);
    ode.rates.iter().try_for_each(|rate| derivative.of(&rate.term).map(drop))?;
    Ok(Formula::all(derivative.conditions))
}

impl<'a> Derivative<'a> {
    pub fn new(changing: VarSet, rate: &'a dyn Fn(&Var) -> Option<Term>) -> Self {
        Self { changing, rate, conditions: vec![] }
    }

    fn changes(&self, term: &Term) -> bool {
        term.free().intersects(&self.changing)
    }

    pub fn of(&mut self, term: &Term) -> Result<Term, Refusal> {
        if !self.changes(term) {
            return Ok(Term::integer(0));
        }
        let refusal = || Refusal::Violates(format!("`{term}` may not be differentiable"));
        Ok(match term.exposed() {
            TermKind::Var(var) => (self.rate)(var).ok_or_else(refusal)?,
            TermKind::Neg(inner) => -self.of(inner)?,
            TermKind::Binary(operator @ (Operator::Add | Operator::Subtract), left, right) => {
                Term::binary(*operator, self.of(left)?, self.of(right)?)
            }
            TermKind::Binary(operator @ (Operator::Multiply | Operator::Divide), left, right)
                if !self.changes(right) =>
            {
                Term::binary(*operator, self.of(left)?, right.clone())
            }
            TermKind::Binary(Operator::Multiply, left, right) if !self.changes(left) => {
                left.clone() * self.of(right)?
            }
            TermKind::Binary(Operator::Multiply, left, right) => {
                self.of(left)? * right.clone() + left.clone() * self.of(right)?
            }
            TermKind::Binary(Operator::Divide, left, right) => {
                self.conditions.push(sign_condition(Comparison::NotEqual, right));
                (self.of(left)? * right.clone() - left.clone() * self.of(right)?) / right.clone().pow(Term::integer(2))
            }
            TermKind::Binary(Operator::Power, base, exponent) => {
                let Some(exponent) = exponent.as_rational() else {
                    self.conditions.push(sign_condition(Comparison::Greater, base));
                    return Ok(term.clone() * self.of(&(exponent.clone() * Builtin::Ln.of([base.clone()])))?);
                };
                if exponent.is_zero() {
                    return Ok(Term::integer(0));
                } else if !exponent.denominator().is_one() {
                    self.conditions.push(sign_condition(Comparison::Greater, base));
                } else if exponent.is_negative() {
                    self.conditions.push(sign_condition(Comparison::NotEqual, base));
                }
                let lower = &exponent - RBig::ONE;
                let power = if lower.is_one() { base.clone() } else { base.clone().pow(Term::rational(&lower)) };
                Term::rational(&exponent) * power * self.of(base)?
            }
            TermKind::Builtin(Builtin::Sqrt, arguments) => {
                self.conditions.push(sign_condition(Comparison::Greater, &arguments[0]));
                self.of(&arguments[0])? / (Term::integer(2) * term.clone())
            }
            TermKind::Builtin(Builtin::Div, parts) => {
                self.conditions.push(sign_condition(Comparison::NotEqual, &parts[1]));
                self.of(&(parts[0].clone() / parts[1].clone()))?
            }
            TermKind::Builtin(builtin, arguments) => {
                let (slope, condition) = slope(builtin, &arguments[0]).ok_or_else(refusal)?;
                self.conditions.extend(condition);
                slope * self.of(&arguments[0])?
            }
            _ => return Err(refusal()),
        })
    }

    /// A formula that, holding throughout, keeps `formula` from losing the value `truth`. With no `truth`, either value.
    pub(super) fn of_formula(&mut self, formula: &Formula, truth: Option<bool>) -> Result<Formula, Refusal> {
        use Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
        if !formula.free().intersects(&self.changing) {
            return Ok(Formula::constant(true));
        }
        let opposite = truth.map(|truth| !truth);
        Ok(match formula.exposed() {
            FormulaKind::Compare(comparison, left, right) => {
                let trend = match truth.map(|truth| if truth { *comparison } else { comparison.negated() }) {
                    Some(Greater | GreaterEqual) => GreaterEqual,
                    Some(Less | LessEqual) => LessEqual,
                    _ => Equal,
                };
                trend.of(self.of(left)?, self.of(right)?)
            }
            FormulaKind::Not(inner) => self.of_formula(inner, opposite)?,
            FormulaKind::Binary(connective, left, right) => {
                let (left_truth, right_truth) = match connective {
                    Connective::And | Connective::Or => (truth, truth),
                    Connective::Imply => (opposite, truth),
                    Connective::Equiv => (None, None),
                };
                self.of_formula(left, left_truth)?.and(self.of_formula(right, right_truth)?)
            }
            _ => return Err(Refusal::Violates(format!("`{formula}` has no derivative"))),
        })
    }

    /// Adds the conditions under which `term` changes continuously.
    pub fn continuous(&mut self, term: &Term) -> Result<(), Refusal> {
        if !self.changes(term) {
            return Ok(());
        }
        let refusal = || Refusal::Violates(format!("`{term}` may not be continuous"));
        let parts = match term.exposed() {
            TermKind::Var(var) if var.is_plain() => vec![],
            TermKind::Neg(inner) => vec![inner],
            TermKind::Binary(operator, left, right) => {
                match (operator, right.as_rational()) {
                    (Operator::Divide, _) if self.changes(right) => {
                        self.conditions.push(sign_condition(Comparison::NotEqual, right))
                    }
                    (Operator::Power, Some(exponent)) if exponent.denominator().is_one() => {
                        self.conditions
                            .extend(exponent.is_negative().then(|| sign_condition(Comparison::NotEqual, left)));
                    }
                    (Operator::Power, _) => self.conditions.push(sign_condition(Comparison::Greater, left)),
                    _ => {}
                }
                vec![left, right]
            }
            TermKind::Builtin(builtin, arguments) => {
                self.conditions.extend(match builtin {
                    Builtin::Abs | Builtin::Min | Builtin::Max => None,
                    Builtin::Sqrt => Some(sign_condition(Comparison::GreaterEqual, &arguments[0])),
                    Builtin::Div => Some(sign_condition(Comparison::NotEqual, &arguments[1])),
                    _ => slope(builtin, &arguments[0]).ok_or_else(refusal)?.1,
                });
                arguments.iter().collect()
            }
            _ => return Err(refusal()),
        };
        parts.into_iter().try_for_each(|part| self.continuous(part))
    }
}
