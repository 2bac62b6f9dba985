//! Quantifier elimination with free parameters, and simplification under assumptions.
//!
//! Virtual substitution removes what quantifiers it can; `learn` removes the rest and makes the answer short. Roots,
//! absolute values and unknown functions of free variables stay as they were written, and so do quotients unless the
//! assumptions keep their divisor from zero.

pub(super) mod learn;
mod readable;

use rustc_hash::FxHashMap;

use self::learn::{length, shortest};
use self::readable::comparison;
use super::complete::solve::Solver;
use super::condition::components::components;
use super::condition::facts::Facts;
use super::condition::{Atom, Condition, Junction};
use super::failure::Failure;
use super::normalise::project::{Projector, Reach};
use super::normalise::shortcut::{Occurrences, Shortcut};
use super::normalise::simplify::simplify;
use super::translate::builder::Function;
use super::translate::formulas::Translator;
use super::translate::reader::Reader;
use super::work::Work;
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Monomial, Polynomial, Sign, Signs, Symbols, Variable};
use crate::syntax::{Formula, Term};

/// The work allowed for virtual substitution, before the covering takes over.
const SUBSTITUTION: u64 = 500_000;
/// The work allowed for shortening an answer, and how much more for each unit of its length.
const SHORTENING: (u64, u64) = (300_000, 3000);
/// The work allowed for finding the sign of one divisor.
const DIVISOR: u64 = 5000;

/// A short formula without quantifiers that is equivalent to `formula` wherever `assumptions` hold, or why there is none.
/// Conjuncts of the assumptions that are not arithmetic are ignored.
pub fn eliminate(
    formula: &Formula,
    assumptions: &Formula,
    cancel: &Cancel,
) -> Result<Result<Formula, String>, Stopped> {
    match equivalent(formula, assumptions, &Work::new(cancel)) {
        Ok(formula) => Ok(Ok(formula)),
        Err(failure) => failure.reason().map(Err),
    }
}

fn equivalent(formula: &Formula, assumptions: &Formula, work: &Work) -> Result<Formula, Failure> {
    let mut translator = Translator::new(work);
    let truth = translator.formula(formula)?;
    let approximate = translator.builder.open_under_quantifier;
    let mut known = Vec::new();
    for conjunct in assumptions.conjuncts().iter().filter(|conjunct| conjunct.is_first_order()) {
        known.push(translator.formula(conjunct)?.holds);
    }
    known.extend(translator.predicates.keys().map(|&x| Condition::sign(Polynomial::variable(x), Signs::NONZERO)));
    let context = translator.builder.with_definitions(Condition::all(known));
    if approximate
        && Solver::default()
            .solve(&Condition::all([context.clone(), truth.holds.clone(), truth.fails]), work)?
            .is_some()
    {
        return Err(Translator::depends_on_open_values());
    }
    let (target, context) = without_definitions(truth.holds, context, &translator, work)?;
    let mut facts = Facts::of(&context);
    let simplified = simplify(&target, &mut facts, work)?;
    let mut project = |reach, work: &Work| Projector { reach, work }.eliminate(&simplified, &mut facts);
    let projected = match work.attempt(SUBSTITUTION, |work| project(Reach::VirtualSubstitution, work))? {
        Some(projected) => projected,
        None => project(Reach::Shortcuts, work)?,
    };
    let free = projected.free_variables();
    let relevant = components(&context).into_iter().filter(|part| !part.free_variables().is_disjoint(&free));
    let context = Condition::all(relevant);
    let result = if projected.has_quantifier() {
        let fault = "no polynomial parts two cells, which is a bug in the arithmetic";
        shortest(&projected, &context, work)?.ok_or(Failure::Unsupported(fault.into()))?
    } else {
        let budget = SHORTENING.0 + SHORTENING.1 * length(&projected) as u64;
        let short = work.attempt(budget, |work| shortest(&projected, &context, work))?.flatten();
        short.filter(|short| length(short) <= length(&projected)).unwrap_or(projected)
    };
    Printer::new(&translator, work).formula(&result)
}

/// The target and the context without the defined variables that the context solves for: above all, the inverses of
/// divisors that are not zero.
fn without_definitions(
    mut target: Condition,
    context: Condition,
    translator: &Translator,
    work: &Work,
) -> Result<(Condition, Condition), Stopped> {
    let (solver, mut context) = (Solver::default(), simplify(&context, &mut Facts::default(), work)?);
    for divisor in translator.builder.ordinary().facts() {
        for signs in [Signs::POSITIVE, Signs::NEGATIVE, divisor.signs].into_iter().filter(|s| s.within(divisor.signs)) {
            let claim = Condition::atom(&divisor.polynomial, signs);
            if work
                .attempt(DIVISOR, |work| solver.solve(&context.clone().and(claim.negated()), work))?
                .is_some_and(|m| m.is_none())
            {
                context = simplify(&context.and(claim), &mut Facts::default(), work)?;
                break;
            }
        }
    }
    for (variable, _) in translator.builder.definitions() {
        let facts = Facts::of(&context);
        let solves = |atom: &&Atom| atom.signs == Signs::ZERO && atom.polynomial.degree(variable) == 1;
        let Some(equation) = context.facts().find(solves).cloned().map(Condition::Atom) else { continue };
        let solved = |condition: &Condition| {
            let condition = &equation.clone().and(condition.clone());
            Occurrences { variable, condition, facts: &facts, work }.eliminate(Shortcut::Equation)
        };
        // The equation comes first, so it is the one used, provided that it is usable on its own.
        if solved(&Condition::TRUE)?.is_some()
            && let (Some(new_target), Some(new_context)) = (solved(&target)?, solved(&context)?)
        {
            (target, context) = (new_target, simplify(&new_context, &mut Facts::default(), work)?);
        }
    }
    Ok((target, context))
}

struct Printer<'a> {
    translator: &'a Translator,
    symbols: Symbols,
    /// The index in `symbols` of each variable that stands for a term.
    indices: FxHashMap<Variable, Variable>,
    work: &'a Work,
}

impl<'a> Printer<'a> {
    fn new(translator: &'a Translator, work: &'a Work) -> Self {
        let mut origins: Vec<_> = translator.origins.iter().map(|(&variable, term)| (variable, term.clone())).collect();
        let zero = translator.builder.applications().iter().find(|entry| entry.function == Function::InverseOfZero);
        origins.extend(zero.map(|entry| (entry.value, Term::integer(1) / Term::integer(0))));
        origins.sort_by_key(|origin| origin.0);
        let mut symbols = Symbols::default();
        let indices = origins.into_iter().map(|(variable, term)| (variable, symbols.symbol(term))).collect();
        Self { translator, symbols, indices, work }
    }

    fn formula(&self, condition: &Condition) -> Result<Formula, Failure> {
        match condition {
            Condition::Constant(value) => Ok(Formula::constant(*value)),
            Condition::Atom(atom) => self.atom(atom),
            Condition::Junction(kind, parts) => {
                let parts = parts.iter().map(|part| self.formula(part)).collect::<Result<Vec<_>, _>>()?;
                Ok(if *kind == Junction::And { Formula::all(parts) } else { Formula::any(parts) })
            }
            Condition::Quantified(..) => unreachable!("the quantifiers were eliminated"),
        }
    }

    fn atom(&self, atom: &Atom) -> Result<Formula, Failure> {
        if let Some(predicate) = atom.polynomial.as_variable().and_then(|x| self.translator.predicates.get(&x)) {
            return Ok(match (atom.signs.contains(Sign::Positive), atom.signs.contains(Sign::Negative)) {
                (true, false) => predicate.clone(),
                (false, true) => !predicate.clone(),
                (value, _) => Formula::constant(value),
            });
        }
        if !atom.polynomial.degrees().iter().all(|power| self.indices.contains_key(&power.0)) {
            return Err(Failure::Unsupported(
                "the answer needs a term that cannot be written without a bound variable".into(),
            ));
        }
        let renamed = atom.polynomial.map_monomials(|monomial| {
            let powers = monomial.powers().iter().map(|&(x, k)| Monomial::power(self.indices[&x], k));
            powers.fold(Default::default(), |product: Monomial, power| product.times(&power))
        });
        match Condition::sign(renamed, atom.signs) {
            Condition::Atom(atom) => Ok(comparison(&atom, &self.symbols, self.work)?),
            constant => self.formula(&constant),
        }
    }
}
