//! Guessing a common quadratic Lyapunov function.
//!
//! Its conditions at finitely many states are a linear program. Each counterexample to a solution adds a state.

use dashu::rational::RBig;

use super::claim::Claim;
use super::context::Context;
use super::modes::Mode;
use super::questions::{GUESS_BUDGET, at_most, below, is_plain, positive};
use crate::algebra::{Equation, nonnegative_solution};
use crate::arithmetic::Counterexample;
use crate::polynomial::Symbols;
use crate::syntax::{Formula, Substitute, Term, Var, VarSet};
use crate::tactic::{Failure, Refusal};

/// The counterexamples after which a template is given up.
const MOST_ROUNDS: usize = 80;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    Decreasing,
    NotIncreasing,
    /// Decreasing, if terms of higher degree are ignored. That is enough near the origin.
    DecreasingAtFirstOrder,
}

/// The terms of which the function is a combination.
pub type Basis = Vec<Term>;

/// The products of two variables, and then the same with parameters as factors too, if there are any.
pub fn bases(claim: &Claim) -> Vec<Basis> {
    let vars: Vec<_> = claim.start.norm.free().iter().filter(|var| claim.state.contains(var)).map(Term::var).collect();
    let with_later = |(index, var): (usize, &Term)| {
        vars[index..].iter().map(|other| var.clone() * other.clone()).collect::<Vec<_>>()
    };
    let products: Basis = vars.iter().enumerate().flat_map(with_later).collect();
    let rates = claim.modes.iter().flat_map(|mode| &mode.ode.rates);
    let parameters = VarSet::union_of(rates.map(|rate| rate.term.free())).without(&claim.state);
    let scaled =
        parameters.iter().flat_map(|parameter| products.iter().map(|product| Term::var(parameter) * product.clone()));
    let parametric: Basis = products.iter().cloned().chain(scaled).collect();
    if parameters.is_empty() { vec![products] } else { vec![products, parametric] }
}

/// In a region, the combination of `parts` must be positive off the origin, or else not negative.
struct Condition {
    region: Formula,
    parts: Vec<Term>,
    is_strict: bool,
}

/// A combination of the basis that seems to meet the demand in every mode.
pub fn search(context: &Context<'_>, claim: &Claim, basis: &Basis, demand: Demand) -> Result<Option<Term>, Failure> {
    let norm = &claim.start.norm;
    // As part of each region, the assumptions give every parameter a value in a counterexample.
    let is_about_parameters = |fact: &&Formula| is_plain(fact) && !fact.free().intersects(&claim.state);
    let assumed = Formula::all(context.goal().left.iter().filter(is_about_parameters).cloned());
    let mut conditions = vec![Condition { region: assumed.clone(), parts: basis.clone(), is_strict: true }];
    for mode in &claim.modes {
        let parts = basis.iter().map(|term| fall(context, mode, term, demand)).collect::<Result<_, _>>()?;
        conditions.push(Condition {
            region: assumed.clone().and(mode.region()),
            parts,
            is_strict: demand != Demand::NotIncreasing,
        });
    }
    let (mut rows, mut weights) = (Vec::new(), vec![RBig::ZERO; basis.len()]);
    for _ in 0..MOST_ROUNDS {
        let known = rows.len();
        for condition in &conditions {
            let (total, zero) = (combination(context, &condition.parts, &weights)?, Term::integer(0));
            let body =
                if condition.is_strict { positive(norm).implies(below(&zero, &total)) } else { at_most(&zero, &total) };
            match context
                .questions
                .briefly(&context.asking(context.questions.law(&condition.region, body)), GUESS_BUDGET)
            {
                Ok(Some(_)) => {}
                Err(Failure::Refused(Refusal::Invalid(state))) => match condition.row(norm, &state, rows.len()) {
                    Some(row) => rows.push(row),
                    None => return Ok(None),
                },
                other => return Failure::caught(other).map(|_| None),
            }
        }
        if rows.len() == known {
            return combination(context, basis, &weights).map(Some);
        }
        let unknowns = 2 * basis.len() + rows.len();
        let Some(solution) = nonnegative_solution(rows.clone(), unknowns, &context.questions.engine.cancel)? else {
            break;
        };
        weights = solution.chunks(2).take(basis.len()).map(|pair| &pair[0] - &pair[1]).collect();
    }
    Ok(None)
}

/// How fast `term` falls in a mode.
fn fall(context: &Context<'_>, mode: &Mode, term: &Term, demand: Demand) -> Result<Term, Failure> {
    let (engine, mut symbols) = (context.questions.engine, Symbols::default());
    let slope = symbols.polynomial(&mode.slope(engine, term)?, &engine.cancel)?;
    let evolves = |symbol| symbols.meaning(symbol).free().intersects(&mode.ode.written());
    let kept = slope.filtered(|monomial| {
        demand != Demand::DecreasingAtFirstOrder || monomial.restricted(evolves).total_degree() <= 2
    });
    Ok(symbols.term(&-kept))
}

fn combination(context: &Context<'_>, parts: &[Term], weights: &[RBig]) -> Result<Term, Failure> {
    let mut symbols = Symbols::default();
    let scaled = parts.iter().zip(weights).map(|(part, weight)| Term::rational(weight) * part.clone());
    let sum = scaled.fold(Term::integer(0), |sum, part| sum + part);
    let polynomial = symbols.polynomial(&sum, &context.questions.engine.cancel)?;
    Ok(symbols.term(&polynomial.primitive()))
}

impl Condition {
    /// The condition at one state, as the row with this index. The unknowns are the positive and the negative part of
    /// each weight, and then a slack for each row. Weights can be scaled, so any margin will do for strictness.
    fn row(&self, norm: &Term, state: &Counterexample, index: usize) -> Option<Equation> {
        let value_of = |var: &Var| match state.values.iter().find(|(known, _)| known == var) {
            Some((_, value)) => {
                value.as_rational().cloned().or_else(|| RBig::simplest_from_f32(value.approximate() as f32))
            }
            None => Some(RBig::ZERO),
        };
        let evaluated = |term: &Term| {
            let pairs = term.free().iter().map(|var| Some((var.clone(), Term::rational(&value_of(var)?))));
            term.substitute(&pairs.collect::<Option<Vec<_>>>()?).ok()?.as_rational()
        };
        let mut row =
            Equation { value: if self.is_strict { evaluated(norm)? } else { RBig::ZERO }, ..Equation::default() };
        for (column, part) in self.parts.iter().enumerate() {
            let value = evaluated(part)?;
            row.coefficients.extend([(2 * column, value.clone()), (2 * column + 1, -value)]);
        }
        row.coefficients.insert(2 * self.parts.len() + index, RBig::NEG_ONE);
        Some(row)
    }
}
