//! What the simplifier makes of one comparison: true or false if a single fact settles it, and otherwise shorter terms.

use std::cmp::Ordering;

use dashu::rational::RBig;

use crate::arithmetic::{Verdict, decide};
use crate::polynomial::Symbols;
use crate::syntax::{Comparison, Expr, Fold, Formula, FormulaKind, Operator, Term, TermKind};
use crate::tactic::conventions::Rewriting;
use crate::tactic::{Engine, Failure};

/// What may be spent on comparing two atoms.
const COMPARISON_BUDGET: u64 = 20_000;

/// The result, and the facts that it rests on.
pub fn settle(engine: &Engine<'_>, atom: &Formula, facts: &[Formula]) -> Result<(Formula, Vec<Formula>), Failure> {
    match engine.conventions.rewriting {
        Rewriting::Thorough => by_arithmetic(engine, atom, facts),
        Rewriting::Literal => Ok(by_patterns(atom, facts)),
    }
}

fn by_arithmetic(engine: &Engine<'_>, atom: &Formula, facts: &[Formula]) -> Result<(Formula, Vec<Formula>), Failure> {
    let nothing = Formula::constant(true);
    for fact in facts.iter().filter(|fact| fact.free() == atom.free()).chain(atom.free().is_empty().then_some(&nothing))
    {
        for (value, claim) in [(true, atom.clone()), (false, !atom.clone())] {
            let verdict = engine
                .attempt(COMPARISON_BUDGET, |engine| Ok(decide(&fact.clone().implies(claim), &engine.cancel)?))?;
            if matches!(verdict, Some(Verdict::Valid)) {
                return Ok((Formula::constant(value), vec![fact.clone()]));
            }
        }
    }
    let FormulaKind::Compare(comparison, left, right) = atom.kind() else { return Ok((atom.clone(), vec![])) };
    Ok((comparison.of(multiplied_out(engine, left)?, multiplied_out(engine, right)?), vec![]))
}

/// The term multiplied out, if that is shorter.
fn multiplied_out(engine: &Engine<'_>, term: &Term) -> Result<Term, Failure> {
    let mut symbols = Symbols::default();
    let polynomial = engine.attempt(COMPARISON_BUDGET, |engine| Ok(symbols.polynomial(term, &engine.cancel)?))?;
    let has_definition = Expr::from(term)
        .contains(&mut |expr| matches!(expr, Expr::Term(part) if matches!(part.kind(), TermKind::Defined(_))));
    let expanded = polynomial.filter(|_| !has_definition).map(|polynomial| symbols.term(&polynomial));
    Ok(expanded.filter(|expanded| expanded.size() < term.size()).unwrap_or_else(|| term.clone()))
}

fn by_patterns(atom: &Formula, facts: &[Formula]) -> (Formula, Vec<Formula>) {
    let FormulaKind::Compare(comparison, left, right) = atom.kind() else { return (atom.clone(), vec![]) };
    let mut units = Units { facts, used: vec![] };
    let shorter = comparison.of(units.term(left), units.term(right));
    let Some((value, fact)) = decided(&shorter, facts) else { return (shorter, units.used) };
    (Formula::constant(value), units.used.into_iter().chain(fact).collect())
}

/// The value of a comparison whose sides are the same, or are those of a fact.
fn decided(atom: &Formula, facts: &[Formula]) -> Option<(bool, Option<Formula>)> {
    let FormulaKind::Compare(comparison, left, right) = atom.kind() else { return None };
    if left == right {
        return Some((comparison.holds(Ordering::Equal), None));
    }
    facts.iter().filter(|fact| fact.free() == atom.free()).find_map(|fact| {
        let known = relation(fact, left, right)?;
        let possible =
            [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter().filter(|order| known.holds(*order));
        let value =
            [true, false].into_iter().find(|value| possible.clone().all(|order| comparison.holds(order) == *value))?;
        Some((value, Some(fact.clone())))
    })
}

/// How `fact` says that `left` compares with `right`.
fn relation(fact: &Formula, left: &Term, right: &Term) -> Option<Comparison> {
    match fact.kind() {
        FormulaKind::Compare(known, ..) if fact.same_as(&known.of(left.clone(), right.clone())) => Some(*known),
        FormulaKind::Compare(known, ..) if fact.same_as(&known.of(right.clone(), left.clone())) => {
            Some(known.flipped())
        }
        _ => None,
    }
}

/// Drops zeros, ones and double signs, and works out numerals whose result is whole.
struct Units<'a> {
    facts: &'a [Formula],
    used: Vec<Formula>,
}

pub fn without_units(term: &Term) -> Term {
    Units { facts: &[], used: vec![] }.term(term)
}

fn numeral(term: &Term) -> Option<RBig> {
    match term.kind() {
        TermKind::Number(value) => Some(value.clone()),
        TermKind::Neg(inner) if matches!(inner.kind(), TermKind::Number(_)) => term.as_rational(),
        _ => None,
    }
}

fn negative(term: &Term) -> Term {
    match term.kind() {
        TermKind::Number(value) if value.is_zero() => term.clone(),
        TermKind::Neg(inner) => inner.clone(),
        TermKind::Binary(Operator::Subtract, left, right) => right.clone() - left.clone(),
        _ => -term.clone(),
    }
}

impl Units<'_> {
    fn is_nonzero(&mut self, term: &Term) -> bool {
        let nonzero = decided(&Comparison::NotEqual.of(term.clone(), Term::integer(0)), self.facts);
        nonzero.filter(|(holds, _)| *holds).map(|(_, fact)| self.used.extend(fact)).is_some()
    }

    fn binary(&mut self, operator: Operator, left: &Term, right: &Term) -> Option<Term> {
        use Operator::{Add, Divide, Multiply, Power, Subtract};
        let result = numeral(left).zip(numeral(right)).and_then(|(left, right)| operator.apply(left, right));
        if let Some(whole) = result.filter(RBig::is_int) {
            return Some(Term::rational(&whole));
        }
        let unit = |term: &Term| [-1, 0, 1].into_iter().find(|unit| numeral(term) == Some(RBig::from(*unit)));
        Some(match (operator, unit(left), unit(right)) {
            (Multiply, Some(0), _) | (Multiply, _, Some(0)) => Term::integer(0),
            (Multiply, Some(1), _) | (Add, Some(0), _) => right.clone(),
            (Multiply | Divide | Power, _, Some(1)) | (Add | Subtract, _, Some(0)) => left.clone(),
            (Multiply, Some(-1), _) | (Subtract, Some(0), _) => negative(right),
            (Multiply, _, Some(-1)) => negative(left),
            (Power, _, Some(0)) => Term::integer(1),
            (Power, _, Some(-1)) if self.is_nonzero(left) => Term::integer(1) / left.clone(),
            (Divide, Some(0), _) if self.is_nonzero(right) => Term::integer(0),
            _ => match (operator, left.kind(), right.kind()) {
                (Add, _, TermKind::Neg(taken)) if numeral(right).is_none() => left.clone() - taken.clone(),
                (Add, TermKind::Neg(taken), _) if numeral(left).is_none() => right.clone() - taken.clone(),
                _ => return None,
            },
        })
    }
}

impl Fold for Units<'_> {
    fn term(&mut self, term: &Term) -> Term {
        let term = match term.kind() {
            TermKind::Defined(call) => {
                let shorter =
                    call.with_arguments(call.arguments().iter().map(|argument| self.term(argument)).collect());
                return shorter.map_or_else(|_| term.clone(), |call| Term::new(TermKind::Defined(call)));
            }
            TermKind::Differential(_) => return term.clone(),
            _ => term.fold_children(self),
        };
        match term.kind() {
            TermKind::Neg(inner) => negative(inner),
            TermKind::Binary(operator, left, right) => self.binary(*operator, left, right).unwrap_or(term),
            _ => term,
        }
    }
}
