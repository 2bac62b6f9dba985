//! Making a postcondition polynomial. A bound like `v<=c/d` often has no useful derivative where `v*d<=c` has one.

use super::derive::arithmetic;
use crate::kernel::ode::{self, Evolution};
use crate::syntax::Comparison::{Greater, Less};
use crate::syntax::Operator::{Add, Divide, Multiply, Power, Subtract};
use crate::syntax::{Comparison, Formula, FormulaKind, Place, Sequent, Side, Term, TermKind, VarSet};
use crate::tactic::library::propositional::without_constant;
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// What may be spent on seeing that one comparison holds throughout.
const COMPARISON_BUDGET: u64 = 30_000;

/// What may be spent on proving one sign invariant.
const CUT_BUDGET: u64 = 50_000;

fn holds_throughout(engine: &Engine<'_>, evolution: &Evolution<'_>, claim: Formula) -> Result<bool, Failure> {
    let goal = evolution.throughout(None, claim);
    Ok(engine.attempt(COMPARISON_BUDGET, |engine| arithmetic(engine, &goal, Side::Right.at(0)))?.is_some())
}

/// The strict sign that the domain and the constant facts give to `term`.
fn sign_throughout(engine: &Engine<'_>, evolution: &Evolution<'_>, term: &Term) -> Result<Option<Comparison>, Failure> {
    for sign in [Greater, Less] {
        if holds_throughout(engine, evolution, sign.of(term.clone(), Term::integer(0)))? {
            return Ok(Some(sign));
        }
    }
    Ok(None)
}

/// The strict sign that `term` keeps, with the cuts after which the domain implies it: none, the signs of its
/// variables, or also its own. `show` proves an invariant.
pub fn keep_sign(
    engine: &Engine<'_>,
    goal: &Sequent,
    place: Place,
    term: &Term,
    show: impl Fn(&Engine<'_>, &Sequent) -> Outcome,
) -> Result<(Derivation, Comparison), Failure> {
    let signs =
        |term: Term, comparisons: [Comparison; 2]| comparisons.map(|sign| sign.of(term.clone(), Term::integer(0)));
    let evolving = Evolution::at(goal, place)?.ode.evolving();
    let read = evolving.iter().filter(|var| term.free().contains(var));
    let weak = read.flat_map(|var| signs(Term::var(var), [Comparison::GreaterEqual, Comparison::LessEqual]));
    let mut candidates = weak.chain(signs(term.clone(), [Comparison::Greater, Comparison::Less]));
    let mut done = Derivation::start(goal);
    loop {
        if let Some(sign) = sign_throughout(engine, &Evolution::at(&done.goals()[0], place)?, term)? {
            return Ok((done, sign));
        }
        let fact = candidates.next().ok_or_else(|| Failure::because(format!("`{term}` may become zero")))?;
        let cut =
            |engine: &Engine<'_>| done.rule(|goal| ode::cut(goal, place, &fact))?.on(1, |goal| show(engine, goal));
        done = engine.attempt(CUT_BUDGET, cut)?.unwrap_or(done);
    }
}

/// `formula` without the parts that the evolution cannot change and that the assumptions settle.
pub fn without_settled(engine: &Engine<'_>, evolution: &Evolution<'_>, formula: &Formula) -> Result<Formula, Failure> {
    let FormulaKind::Binary(joint, left, right) = formula.exposed() else { return Ok(formula.clone()) };
    let settle = |part: &Formula| {
        if part.free().intersects(&evolution.ode.written()) {
            return without_settled(engine, evolution, part);
        }
        for (value, claim) in [(true, part.clone()), (false, !part.clone())] {
            if holds_throughout(engine, evolution, claim)? {
                return Ok(Formula::constant(value));
            }
        }
        Ok(part.clone())
    };
    let joined = joint.of(settle(left)?, settle(right)?);
    Ok(without_constant(&joined).unwrap_or(joined))
}

/// The denominators that read one of the `changing` variables and that [`multiplied_out`] can remove, each once.
pub fn denominators(formula: &Formula, changing: &VarSet) -> Vec<Term> {
    let mut found = Vec::new();
    map_comparisons(formula, &mut |comparison, left, right| {
        let mut pending = vec![right, left];
        while let Some(term) = pending.pop() {
            match term.exposed() {
                TermKind::Neg(inner) => pending.push(inner),
                TermKind::Binary(Add | Subtract | Multiply, left, right) => pending.extend([right, left]),
                TermKind::Binary(Power, base, exponent) if is_natural(exponent) => pending.push(base),
                TermKind::Binary(Divide, left, right) => {
                    pending.push(left);
                    if right.free().intersects(changing) && !found.contains(right) {
                        found.push(right.clone());
                    }
                }
                _ => {}
            }
        }
        comparison.of(left.clone(), right.clone())
    });
    found
}

/// With both sides of each comparison multiplied by the denominators whose `signs` are known.
pub fn multiplied_out(formula: &Formula, signs: &[(Term, Comparison)]) -> Formula {
    map_comparisons(formula, &mut |comparison, left, right| {
        let (left, right, _) = Fraction::of(left, signs).aligned(Fraction::of(right, signs));
        comparison.of(left, right)
    })
}

fn map_comparisons(formula: &Formula, change: &mut dyn FnMut(Comparison, &Term, &Term) -> Formula) -> Formula {
    match formula.exposed() {
        FormulaKind::Compare(comparison, left, right) => change(*comparison, left, right),
        FormulaKind::Binary(joint, left, right) => {
            joint.of(map_comparisons(left, change), map_comparisons(right, change))
        }
        _ => formula.clone(),
    }
}

fn is_natural(exponent: &Term) -> bool {
    exponent.as_rational().is_some_and(|value| value.denominator().is_one() && value > 0.into())
}

struct Fraction {
    numerator: Term,
    /// The denominator, as positive factors.
    factors: Vec<Term>,
}

impl Fraction {
    fn of(term: &Term, signs: &[(Term, Comparison)]) -> Self {
        let of = |part| Self::of(part, signs);
        let whole = Self { numerator: term.clone(), factors: vec![] };
        let (numerator, factors) = match term.exposed() {
            TermKind::Neg(inner) => {
                let inner = of(inner);
                (-inner.numerator, inner.factors)
            }
            TermKind::Binary(operator @ (Add | Subtract), left, right) => {
                let (left, right, factors) = of(left).aligned(of(right));
                (Term::binary(*operator, left, right), factors)
            }
            TermKind::Binary(Multiply, left, right) => {
                let (left, right) = (of(left), of(right));
                (left.numerator * right.numerator, [left.factors, right.factors].concat())
            }
            TermKind::Binary(Power, base, exponent) if is_natural(exponent) => {
                let (base, raise) = (of(base), |term: Term| term.pow(exponent.clone()));
                (raise(base.numerator), base.factors.into_iter().map(raise).collect())
            }
            TermKind::Binary(Divide, left, right) => {
                let Self { numerator, factors } = of(left);
                match signs.iter().find(|(denominator, _)| denominator == right) {
                    Some((_, Greater)) => (numerator, [factors, vec![right.clone()]].concat()),
                    Some(_) => (-numerator, [factors, vec![-right.clone()]].concat()),
                    None => (numerator / right.clone(), factors),
                }
            }
            _ => return whole,
        };
        if factors.is_empty() { whole } else { Self { numerator, factors } }
    }

    /// The two numerators over a common denominator, and its factors.
    fn aligned(self, other: Self) -> (Term, Term, Vec<Term>) {
        let (mut only_here, mut only_there) = (self.factors.clone(), Vec::new());
        for factor in other.factors {
            match only_here.iter().position(|own| *own == factor) {
                Some(index) => drop(only_here.remove(index)),
                None => only_there.push(factor),
            }
        }
        let times =
            |numerator: Term, factors: &[Term]| factors.iter().fold(numerator, |product, next| product * next.clone());
        (times(self.numerator, &only_there), times(other.numerator, &only_here), [self.factors, only_there].concat())
    }
}
