//! Comparison with the worst case. Each term of a rate is replaced by a bound, such as one that is assumed of an unknown
//! function. What is left is a polynomial in time, whose integral bounds the variable.

use std::collections::BTreeSet;

use dashu::rational::RBig;

use super::deadline::{Deadline, is_clock};
use super::field::{assumptions, sources};
use super::invariance::DBX;
use super::limits::{Limits, limits};
use super::steps::{conclude, cut};
use crate::kernel::ode::Evolution;
use crate::polynomial::{Monomial, Polynomial, Symbols, Variable};
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{
    Builtin, Comparison, Expr, Formula, FormulaKind, Ode, Operator, Place, Rate, Sequent, Term, TermKind, Var, VarSet,
};
use crate::tactic::functions::unfolding::Direction;
use crate::tactic::library::arithmetic::qe;
use crate::tactic::library::differential::{DG, DI_CLOSE};
use crate::tactic::library::initial::{old, remember};
use crate::tactic::library::quantifiers::EXISTS_R;
use crate::tactic::{Declaration, Derivation, Engine, Failure, Outcome, Value};

/// What may be spent on one comparison of terms, and on the proof of one bound.
const GLANCE_BUDGET: u64 = 20_000;
const CUT_BUDGET: u64 = 300_000;
/// The most bounds that are tried for one term.
const MOST_CANDIDATES: usize = 16;

struct Bounds<'a> {
    engine: &'a Engine<'a>,
    /// The cuts so far. It has one goal.
    done: Derivation,
    place: Place,
    symbols: Symbols,
    evolving: VarSet,
    /// The symbol for the time since the start, and what that is.
    elapsed: (Variable, Term),
    /// How a variable compares with a polynomial in that time.
    found: Vec<(Var, Comparison, Polynomial)>,
}

/// Whether the rates have a function of the state that a bound could replace.
pub fn applies(evolution: &Evolution<'_>) -> bool {
    let evolving = evolution.ode.evolving();
    evolution.ode.rates.iter().any(|rate| rate.term.has_function(|term| is_bounded(term, &evolving)))
}

fn is_bounded(term: &Term, evolving: &VarSet) -> bool {
    (matches!(term.kind(), TermKind::Apply(..)) || term.is_transcendental()) && term.free().intersects(evolving)
}

/// Closes the goal with bounds on its variables.
pub fn prove(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let evolution = Evolution::to_prove(goal, place)?;
    if !applies(&evolution) && Deadline::of(evolution.ode).is_none() {
        return Err(Failure::needs("a limit on time, or a function in a right-hand side"));
    }
    let timed = with_clock(engine, goal, place)?;
    let ode = Evolution::to_prove(&timed.goals()[0], place)?.ode.clone();
    let clock = Term::var(&ode.rates.iter().find(|rate| is_clock(rate)).expect("there is a clock").var);
    let mut symbols = Symbols::default();
    let elapsed = (symbols.variable(&Var::parameter("elapsed")), clock.clone() - old(clock.clone()));
    let mut bounds = Bounds { engine, done: timed, place, symbols, evolving: ode.evolving(), elapsed, found: vec![] };
    bounds.cut(&GreaterEqual.of(clock.clone(), old(clock)))?;
    let is_about_motion = |fact: &Formula| fact.free().intersects(&ode.evolving()) && is_circle(fact);
    for fact in assumptions(&evolution).into_iter().filter(is_about_motion) {
        bounds.cut(&fact)?;
    }
    let wanted = bounds.wanted(&ode, evolution.post)?;
    // A variable counts by its mere sign only once no better bound on it is coming.
    for by_signs in [false, true] {
        let mut is_growing = true;
        while std::mem::take(&mut is_growing) {
            for rate in ode.rates.iter().filter(|rate| wanted.contains(&rate.var)) {
                is_growing |= bounds.bound(rate, by_signs)?;
            }
        }
    }
    let post = Evolution::to_prove(&bounds.done.goals()[0], place)?.post.conjuncts();
    for rate in ode.rates.iter().filter(|rate| rate.is_equation()) {
        bounds.bound_growth(rate, &post)?;
    }
    bounds.done.then(|goal| conclude(engine, goal, place))
}

/// Whether it compares a sum of squares, as the fact that bounds a direction does.
fn is_circle(fact: &Formula) -> bool {
    let is_square = |term: &Term| matches!(term.exposed(), TermKind::Binary(Operator::Power | Operator::Multiply, ..));
    let is_sum = |term: &Term| matches!(term.exposed(), TermKind::Binary(Operator::Add, _, last) if is_square(last));
    matches!(fact.exposed(), FormulaKind::Compare(_, left, right) if is_sum(left) || is_sum(right))
}

fn with_clock(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    if Evolution::to_prove(goal, place)?.ode.rates.iter().any(is_clock) {
        return Ok(Derivation::start(goal));
    }
    let (ghost, position) = (Direction::Up.run(&goal.mentioned().fresh("t_"), Formula::constant(true)), place.top());
    let haunted = engine.call(&DG, vec![Value::Ode(ghost), Value::Absent], goal, Some(&position))?;
    haunted
        .then(|goal| engine.call(&EXISTS_R, vec![Value::Term(Term::integer(0)), Value::Absent], goal, Some(&position)))
}

impl Bounds<'_> {
    fn term(&self, polynomial: &Polynomial) -> Term {
        let (symbol, meaning) = &self.elapsed;
        self.symbols
            .term(polynomial)
            .replace_terms(&mut |term| (term == self.symbols.meaning(*symbol)).then(|| meaning.clone()))
    }

    fn cut(&mut self, fact: &Formula) -> Result<bool, Failure> {
        self.cut_by(fact, &DI_CLOSE, vec![])
    }

    fn cut_by(&mut self, fact: &Formula, tactic: &'static Declaration, arguments: Vec<Value>) -> Result<bool, Failure> {
        let longer = self.engine.attempt(CUT_BUDGET, |engine| {
            let cases = self.done.then(|goal| cut(engine, goal, self.place, fact))?;
            cases.on(1, |goal| engine.call(tactic, arguments.clone(), goal, Some(&self.place.top())))
        })?;
        Ok(longer.map(|longer| self.done = longer).is_some())
    }

    fn holds(&self, comparison: Comparison, left: &Polynomial, right: &Polynomial) -> Result<bool, Failure> {
        let (named, claim) =
            remember(self.engine, &self.done.goals()[0], &comparison.of(self.term(left), self.term(right)))?;
        let goal = Evolution::at(&named.goals()[0], self.place)?.throughout(None, claim);
        Ok(self.engine.attempt(GLANCE_BUDGET, |engine| qe(engine, &goal))?.is_some())
    }

    fn limits(&mut self, var: &Var) -> Result<Limits, Failure> {
        let domain = Evolution::at(&self.done.goals()[0], self.place)?.ode.domain.clone();
        limits(self.symbols.variable(var), &domain, &self.evolving, &mut self.symbols, &self.engine.cancel)
    }

    /// The variables that `post` depends on, other than through those that stay within limits anyway.
    fn wanted(&mut self, ode: &Ode, post: &Formula) -> Result<VarSet, Failure> {
        let mut rates = Vec::new();
        for rate in &ode.rates {
            rates.extend((!self.limits(&rate.var)?.is_round).then(|| rate.clone()));
        }
        let free = Ode { rates, ..ode.clone() };
        Ok(sources(&free, &post.free().union(ode.domain.free())))
    }

    fn changes(&self, symbol: Variable) -> bool {
        self.symbols.meaning(symbol).free().intersects(&self.evolving)
    }

    /// Finds what further bounds it can on the variable of `rate`, and says whether there were any.
    fn bound(&mut self, rate: &Rate, by_signs: bool) -> Result<bool, Failure> {
        let speed = self.symbols.polynomial(&rate.term, &self.engine.cancel)?;
        let start = Polynomial::variable(self.symbols.symbol(old(Term::var(&rate.var))));
        let (before, mut sides) = (self.found.len(), vec![]);
        for side in [LessEqual, GreaterEqual] {
            let points_that_way =
                |comparison: Comparison| !comparison.holds(if side == LessEqual { 1 } else { -1 }.cmp(&0));
            let is_known = self.found.iter().any(|(var, known, _)| *var == rate.var && points_that_way(*known));
            if !is_known && points_that_way(rate.comparison) {
                sides.extend(
                    self.extreme(&speed, side, by_signs)?.map(|extreme| (side, &start + &self.integral(&extreme))),
                );
            }
        }
        if let [(_, upper), (_, lower)] = &sides[..]
            && upper == lower
        {
            sides = vec![(Equal, upper.clone())];
        }
        for (side, bound) in sides {
            let is_plain =
                self.symbols.polynomial(&(self.term(&bound) - Term::var(&rate.var)), &self.engine.cancel)?.is_zero();
            if is_plain || self.cut(&side.of(Term::var(&rate.var), self.term(&bound)))? {
                self.found.push((rate.var.clone(), side, bound));
            }
        }
        Ok(self.found.len() > before)
    }

    /// If the variable of `rate` grows at a bounded function times itself, tries the bounds as cofactors: for its sign,
    /// and then for the `claims` about it.
    fn bound_growth(&mut self, rate: &Rate, claims: &[Formula]) -> Result<(), Failure> {
        let speed = self.symbols.polynomial(&rate.term, &self.engine.cancel)?;
        let growth = speed.derivative(self.symbols.variable(&rate.var));
        if !self.term(&growth).has_function(|term| is_bounded(term, &self.evolving)) {
            return Ok(());
        }
        let mut cofactors = Vec::new();
        for side in [LessEqual, GreaterEqual] {
            cofactors.extend(self.extreme(&growth, side, false)?.map(|extreme| self.term(&extreme)));
        }
        let signs =
            [Greater, GreaterEqual, Less, LessEqual].map(|sign| sign.of(Term::var(&rate.var), Term::integer(0)));
        for fact in signs.iter().chain(claims.iter().filter(|claim| claim.free().contains(&rate.var))) {
            for cofactor in &cofactors {
                if self.cut_by(fact, &DBX, vec![Value::Term(cofactor.clone())])? {
                    break;
                }
            }
        }
        Ok(())
    }

    fn integral(&self, polynomial: &Polynomial) -> Polynomial {
        let scaled = polynomial
            .coefficients(self.elapsed.0)
            .into_iter()
            .zip(1..)
            .map(|(it, power)| it.scale(&RBig::from(power).pow(-1)));
        Polynomial::from_coefficients(
            self.elapsed.0,
            &[Polynomial::zero()].into_iter().chain(scaled).collect::<Vec<_>>(),
        )
    }

    /// A polynomial in time that `speed` stays on this `side` of.
    fn extreme(&mut self, speed: &Polynomial, side: Comparison, by_signs: bool) -> Result<Option<Polynomial>, Failure> {
        let moving_part = |monomial: &Monomial| monomial.restricted(|symbol| self.changes(symbol));
        let kinds: BTreeSet<_> = speed.terms().map(|(monomial, _)| moving_part(monomial)).collect();
        let mut extreme = Polynomial::zero();
        for moving in kinds {
            let part = speed.filtered(|monomial| monomial.restricted(|symbol| self.changes(symbol)) == moving);
            let factor = part.map_monomials(|monomial| monomial.restricted(|symbol| !self.changes(symbol)));
            let mut best: Option<Polynomial> = None;
            for candidate in self.candidates(&moving, by_signs)?.iter().map(|value| value * &factor) {
                let is_bound = moving.is_one() || self.holds(side, &part, &candidate)?;
                if is_bound && best.as_ref().map_or(Ok(true), |best| self.holds(side, &candidate, best))? {
                    best = Some(candidate);
                }
            }
            let Some(best) = best else { return Ok(None) };
            extreme = &extreme + &best;
        }
        Ok(Some(extreme))
    }

    /// The products of a bound on each factor, and 0.
    fn candidates(&mut self, moving: &Monomial, by_signs: bool) -> Result<Vec<Polynomial>, Failure> {
        let mut products = vec![Polynomial::one()];
        for &(symbol, exponent) in moving.powers() {
            let bounds = self.bounds_on(&self.symbols.meaning(symbol).clone())?;
            let powers =
                bounds.iter().map(|bound| bound.pow(exponent, &self.engine.cancel)).collect::<Result<Vec<_>, _>>()?;
            products = products
                .iter()
                .flat_map(|product| powers.iter().map(move |power| product * power))
                .take(MOST_CANDIDATES)
                .collect();
        }
        let is_variable = matches!(moving.powers(), [(symbol, 1)] if self.symbols.meaning(*symbol).as_var().is_some());
        products.extend((!moving.is_one() && (by_signs || !is_variable)).then(Polynomial::zero));
        products.sort();
        products.dedup();
        Ok(products)
    }

    /// Guesses at bounds on a variable or on an application.
    fn bounds_on(&mut self, term: &Term) -> Result<Vec<Polynomial>, Failure> {
        let sizes = match term.kind() {
            TermKind::Var(var) => {
                let limits = self.limits(var)?.values.into_iter().filter(|limit| !limit.is_zero());
                return Ok(self.found.iter().filter(|it| it.0 == *var).map(|it| it.2.clone()).chain(limits).collect());
            }
            TermKind::Builtin(Builtin::Arctan, _) => vec![Builtin::Pi.of([]) / Term::integer(2)],
            TermKind::Builtin(Builtin::Min | Builtin::Max, parts) => parts.clone(),
            TermKind::Apply(name, _) => assumed_limits(&self.done.goals()[0], name),
            _ => vec![Term::integer(1)],
        };
        let mut bounds = Vec::new();
        for size in sizes.iter().filter(|size| !size.free().intersects(&self.evolving)) {
            let size = self.symbols.polynomial(size, &self.engine.cancel)?;
            bounds.extend([-&size, size]);
        }
        Ok(bounds)
    }
}

/// What the assumptions compare the function `name` with, as far as that reads no bound variable.
fn assumed_limits(goal: &Sequent, name: &str) -> Vec<Term> {
    let applies =
        |term: &Term| term.has_function(|part| matches!(part.kind(), TermKind::Apply(own, _) if **own == *name));
    let mut limits = Vec::new();
    for fact in goal.left.iter().filter(|fact| fact.is_first_order()) {
        Expr::from(fact).visit(&mut |part| {
            if let Expr::Formula(atom) = part
                && let FormulaKind::Compare(_, left, right) = atom.kind()
            {
                for (one, other) in [(left, right), (right, left)] {
                    let is_limit = applies(one) && !applies(other) && other.free().without(fact.free()).is_empty();
                    let limit =
                        if let TermKind::Binary(Operator::Power, base, _) = other.exposed() { base } else { other };
                    limits.extend([other, limit].into_iter().filter(|_| is_limit).cloned());
                }
            }
        });
    }
    limits
}
