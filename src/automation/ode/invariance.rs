//! Closing a goal whose postcondition is itself an invariant.

use std::cell::Cell;

use super::field::Field;
use super::fractions::{denominators, keep_sign, multiplied_out, without_settled};
use super::ideal::Ideal;
use super::shape::positive;
use crate::arithmetic::{Verdict, decide};
use crate::kernel::invariance::{Depth, Flow, Progress, against_zero, darboux, real_induction};
use crate::kernel::ode::{self, Evolution};
use crate::syntax::{Comparison, Formula, Place, Sequent, Term};
use crate::tactic::library::arithmetic::{QE, qe};
use crate::tactic::library::differential::DW;
use crate::tactic::library::induction::strongest_induction;
use crate::tactic::library::initial::{old, remember};
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome, tactics};

tactics! {
    ODE_INV = "ODEinv" | "odeInv" | "odeInvC" | "odeInvariant" | "sAI" | "dRI" (Position)
        "Proves that the postcondition is an invariant. For polynomials, it finds a proof whenever that is so."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ, Q ⊢ P, Δ and the flow leaves P nowhere in Q"
        example "x>=0; y>=0 ==> [{x'=y, y'=x}](x>=0 & y>=0)" by "ODEinv(1)"
        => |call| preferring(call, Method::Induction);
    DBX = "dbx" | "darboux" (Optional(Term), Position) "Proves an invariant by a Darboux cofactor g. Without one, it finds g or goes on as `ODEinv`."
        rule "Γ ⊢ [x'=f & Q]p≥0, Δ ⟸ Γ, Q ⊢ p≥0, Δ and Γ₀, Q ⊢ p'≥g·p" example "x>0 ==> [{x'=-x*y, y'=x}]x>0" by "dbx(1)"
        => |call| match call.term(0) {
            Ok(cofactor) => call.search(|engine| recalling(engine, call.goal, call.place()?, |goal| with_cofactor(engine, goal, call.place()?, cofactor))),
            Err(_) => preferring(call, Method::Darboux),
        };
    BARRIER = "barrier" (Position) "Proves an invariant whose boundary the flow crosses only inwards, or goes on as `ODEinv`."
        rule "Γ ⊢ [x'=f & Q]p≥0, Δ ⟸ Γ, Q ⊢ p≥0, Δ and Γ₀, Q, p=0 ⊢ p'>0" example "x<=2 ==> [{x'=1-x^2}]x<=2" by "barrier(1)"
        => |call| preferring(call, Method::Order(1));
}

/// What may be spent on an exact cofactor modulo the domain, and on a rank that is only nice to have.
const IDEAL_BUDGET: u64 = 20_000;

/// What may be spent on the ranks for the complete rule.
const RANK_BUDGET: u64 = 30_000_000;

/// What may be spent on a first look at weakening, and at each conjunct on its own.
const GLANCE_BUDGET: u64 = 50_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// The domain implies the postcondition.
    Weakening,
    Induction,
    Darboux,
    /// Real induction with the derivatives up to this order, or up to the rank if that is lower.
    Order(usize),
    /// Looks for a point at which the flow leaves, to end the other attempts.
    Refutation,
    /// Real induction with every rank.
    Complete,
    /// One conjunct after the other.
    Conjuncts,
    /// Without the comparisons of constants that the assumptions settle, and without denominators.
    Simplified,
}

use Method::{Complete, Conjuncts, Darboux, Induction, Order, Refutation, Simplified, Weakening};

/// Every method, cheapest first.
const METHODS: [Method; 10] =
    [Induction, Simplified, Darboux, Conjuncts, Order(1), Refutation, Weakening, Order(2), Order(3), Complete];

fn preferring(call: &Invocation<'_>, method: Method) -> Outcome {
    let place = call.place()?;
    call.search(|engine| recalling(engine, call.goal, place, |goal| invariant(engine, goal, place, method)))
}

/// Closes the goal because the domain implies the postcondition.
pub fn weaken(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    engine.at(&DW, goal, &place.top())?.then(|goal| engine.plain(&QE, goal))
}

/// Runs `prove`. If it fails, runs it again with the assumptions that tie the system's constants to the initial state
/// restated for named initial values, so that they hold throughout.
pub fn recalling(engine: &Engine<'_>, goal: &Sequent, place: Place, prove: impl Fn(&Sequent) -> Outcome) -> Outcome {
    let failure = match prove(goal) {
        Err(failure) if failure.is_recoverable() => failure,
        outcome => return outcome,
    };
    let Evolution { ode, post, .. } = Evolution::to_prove(goal, place)?;
    let constants = ode.clone().program().free().union(post.free()).without(&ode.written());
    let ties: Vec<_> =
        goal.left.iter().flat_map(Formula::conjuncts).filter(|fact| fact.free().intersects(&constants)).collect();
    let tied = ode.rates.iter().filter(|rate| ties.iter().any(|fact| fact.free().contains(&rate.var)));
    let names = Formula::all(tied.map(|rate| Comparison::Equal.of(Term::var(&rate.var), old(Term::var(&rate.var)))));
    let (named, _) = remember(engine, goal, &names)?;
    if named.is_idle() { Err(failure) } else { Failure::caught(named.then(prove))?.ok_or(failure) }
}

/// Proves the postcondition invariant by the `preferred` method, or else by any other.
pub fn invariant(engine: &Engine<'_>, goal: &Sequent, place: Place, preferred: Method) -> Outcome {
    let evolution = Evolution::to_prove(goal, place)?;
    if !evolution.post.is_first_order() {
        return Err(Failure::needs("a postcondition without modalities"));
    }
    let plain = positive(evolution.post, &engine.cancel)?;
    if plain != *evolution.post {
        return through(engine, goal, place, &plain, |goal| invariant(engine, goal, place, preferred));
    }
    let start = Failure::caught(qe(engine, &evolution.initially(plain)))?;
    let Some(start) = start else {
        let weakened = Failure::caught(weaken(engine, goal, place))?;
        return weakened.ok_or_else(|| Failure::because("the postcondition may be false at the start"));
    };
    let (field, leaves) = (Field::of(&evolution, &engine.cancel)?, Cell::new(false));
    let attempt = Attempt { evolution, field, start };
    let methods = [preferred].into_iter().chain(METHODS.into_iter().filter(|method| *method != preferred));
    let proved = engine.race(methods, |engine, method| {
        if *method == Refutation {
            leaves.set(attempt.leaves(engine)?);
        }
        if leaves.get() { Err(Failure::because("it is no invariant")) } else { attempt.by(engine, *method) }
    });
    Failure::caught(proved)?.ok_or_else(|| {
        Failure::because(if leaves.get() {
            "the postcondition is no invariant, since the flow leaves it somewhere; `dC` can narrow the domain first"
        } else {
            "the postcondition could not be shown to be an invariant"
        })
    })
}

/// Closes the goal with a given Darboux cofactor.
pub fn with_cofactor(engine: &Engine<'_>, goal: &Sequent, place: Place, cofactor: &Term) -> Outcome {
    Derivation::by(darboux(goal, place, cofactor, &engine.cancel))?.then(|goal| qe(engine, goal))
}

/// Proves the goal by way of a `stronger` postcondition, whose goal `show` closes.
fn through(
    engine: &Engine<'_>,
    goal: &Sequent,
    place: Place,
    stronger: &Formula,
    show: impl Fn(&Sequent) -> Outcome,
) -> Outcome {
    Derivation::by(ode::cut(goal, place, stronger))?.on(1, show)?.then(|goal| weaken(engine, goal, place))
}

struct Attempt<'a> {
    evolution: Evolution<'a>,
    field: Field,
    /// The proof of the first premise, which all the rules share.
    start: Derivation,
}

impl Attempt<'_> {
    fn by(&self, engine: &Engine<'_>, method: Method) -> Outcome {
        let Evolution { goal, place, .. } = self.evolution;
        let close = |engine: &Engine<'_>, premises: Derivation| {
            premises.each(|index, goal| if index == 0 { Ok(self.start.clone()) } else { qe(engine, goal) })
        };
        match method {
            Weakening => weaken(engine, goal, place),
            Induction => close(engine, strongest_induction(goal, place)?),
            Darboux => engine.race(self.cofactors(engine)?, |engine, cofactor| {
                close(engine, Derivation::by(darboux(goal, place, cofactor, &engine.cancel))?)
            }),
            Order(_) | Complete => {
                let depths = self.depths(engine, method)?;
                close(engine, Derivation::by(real_induction(goal, place, &depths, &engine.cancel))?)
            }
            Conjuncts => self.by_conjuncts(engine),
            Simplified => self.simplified(engine),
            Refutation => Err(Failure::because("no point was found at which the flow leaves")),
        }
    }

    fn simplified(&self, engine: &Engine<'_>) -> Outcome {
        let Evolution { goal, place, ode, post, .. } = self.evolution;
        let settled = without_settled(engine, &self.evolution, post)?;
        let show = |engine: &Engine<'_>, goal: &Sequent| invariant(engine, goal, place, Induction);
        let (mut signed, mut signs) = (Derivation::start(goal), Vec::new());
        for denominator in denominators(&settled, &ode.written()) {
            let (longer, sign) = keep_sign(engine, &signed.goals()[0], place, &denominator, show)?;
            signed = signed.then(|_| Ok(longer.clone()))?;
            signs.push((denominator, sign));
        }
        let simpler = multiplied_out(&settled, &signs);
        if simpler == *post {
            return Err(Failure::because("the postcondition is as simple as it gets"));
        }
        signed.then(|goal| through(engine, goal, place, &simpler, |goal| show(engine, goal)))
    }

    /// Guesses for g in ṗ ≥ g·p: an exact quotient if there is one, and otherwise quotients with a remainder.
    fn cofactors(&self, engine: &Engine<'_>) -> Result<Vec<Term>, Failure> {
        let (mut field, cancel) = (self.field.clone(), &engine.cancel);
        let p = field.difference(self.evolution.post, cancel)?;
        let rate = field.derivative(&p, cancel)?;
        let rate = field.at_bounds(rate, cancel)?;
        let (mut graded, remainder) = Ideal::of([p.clone()], cancel)?.divide(&rate, cancel)?;
        let mut guesses = vec![graded.swap_remove(0)];
        if !remainder.is_zero() {
            let relations = field.relations(&(&rate + &p), cancel)?;
            let exact = engine.attempt(IDEAL_BUDGET, |engine| {
                let mut ideal = Ideal::of(relations.into_iter().chain([p.clone()]), &engine.cancel)?;
                Ok(ideal.express(&rate, &engine.cancel)?.and_then(|mut cofactors| cofactors.pop()))
            })?;
            guesses.splice(..0, exact.flatten());
            guesses.push(rate.divide(&p, cancel)?.0);
            for symbol in p.variables().into_iter().filter(|symbol| p.leading_coefficient(*symbol).is_constant()) {
                let first = |other| if other == symbol { u32::MAX } else { other };
                let quotient = rate.renamed(first).divide(&p.renamed(first), cancel)?.0;
                guesses.push(quotient.renamed(|other| if other == u32::MAX { symbol } else { other }));
            }
        }
        let is_new = |index: &usize| !guesses[..*index].contains(&guesses[*index]);
        Ok((0..guesses.len()).filter(is_new).map(|index| field.term(&guesses[index])).collect())
    }

    fn depths(&self, engine: &Engine<'_>, method: Method) -> Result<Vec<(Formula, Depth)>, Failure> {
        let Evolution { ode, post, .. } = self.evolution;
        let mut atoms = self.field.changing_atoms(post);
        let own = atoms.len();
        if method != Order(1) {
            atoms
                .extend(self.field.changing_atoms(&ode.domain).into_iter().filter(|atom| self.is_smooth(engine, atom)));
        }
        let (order, budget) = if let Order(order) = method { (order, IDEAL_BUDGET) } else { (usize::MAX, RANK_BUDGET) };
        let mut depths = Vec::new();
        for (index, atom) in atoms.into_iter().enumerate() {
            // The domain matters only on its boundary, so it gets the full depth last.
            let order = if index < own || method == Complete { order } else { 1 };
            let depth = match engine.attempt(budget, |engine| self.rank(engine, &atom, order))?.flatten() {
                Some(cofactors) => Depth::Rank(cofactors),
                None if method != Complete => Depth::Order(order),
                None if index >= own => Depth::Order(1),
                None => return Err(Failure::because(format!("the rank of `{atom}` is out of reach"))),
            };
            depths.push((atom, depth));
        }
        Ok(depths)
    }

    /// Whether the comparison has a derivative everywhere.
    fn is_smooth(&self, engine: &Engine<'_>, atom: &Formula) -> bool {
        let mut flow = Flow::new(self.evolution.ode);
        against_zero(atom).and_then(|(p, _)| flow.derivative(&p, &engine.cancel)).is_ok() && flow.conditions.is_empty()
    }

    /// The cofactors that put a derivative, of at most this order, into the ideal of the lower ones.
    fn rank(&self, engine: &Engine<'_>, atom: &Formula, most: usize) -> Result<Option<Vec<Term>>, Failure> {
        let (mut field, mut ideal, cancel) = (self.field.clone(), Ideal::default(), &engine.cancel);
        let mut derivative = field.difference(atom, cancel)?;
        for _ in 0..most {
            let next = field.derivative(&derivative, cancel)?;
            ideal.extend(std::mem::replace(&mut derivative, next), cancel)?;
            if let Some(cofactors) = ideal.express(&derivative, cancel)? {
                return Ok(Some(cofactors.iter().map(|cofactor| field.term(cofactor)).collect()));
            }
        }
        Ok(None)
    }

    /// Whether the first derivatives show a point of the domain at which the flow leaves the postcondition.
    fn leaves(&self, engine: &Engine<'_>) -> Result<bool, Failure> {
        let Evolution { ode, post, .. } = self.evolution;
        let atoms = self.field.changing_atoms(&post.clone().and(ode.domain.clone()));
        let (mut field, mut depths) = (self.field.clone(), vec![]);
        for atom in atoms.into_iter().filter(|atom| self.is_smooth(engine, atom)) {
            let p = field.difference(&atom, &engine.cancel)?;
            let quotient = field.derivative(&p, &engine.cancel)?.divide_exactly(&p, &engine.cancel)?;
            depths.push((atom, quotient.map_or(Depth::Order(1), |cofactor| Depth::Rank(vec![field.term(&cofactor)]))));
        }
        let progress = Progress::new(ode, &depths, &engine.cancel)?;
        for inside in [true, false] {
            let now = if inside { post.clone() } else { !post.clone() };
            let exit = [now, progress.surely(&ode.domain, true, inside), progress.surely(post, !inside, inside)];
            let bounds = ode.rates.iter().filter(|rate| !rate.is_equation()).map(|rate| rate.formula());
            let never = !Formula::all(field.facts.iter().cloned().chain(bounds).chain(exit));
            if matches!(decide(&never, &engine.cancel)?, Verdict::Invalid(_)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Cuts in the conjuncts that are invariant given the earlier ones, and then proves the rest together.
    fn by_conjuncts(&self, engine: &Engine<'_>) -> Outcome {
        let Evolution { goal, place, post, .. } = self.evolution;
        let (mut pending, mut done) = (post.conjuncts(), Derivation::start(goal));
        if pending.len() < 2 {
            return Err(Failure::needs("a conjunction"));
        }
        let show = |engine: &Engine<'_>, goal: &Sequent, fact: &Formula| {
            Derivation::by(ode::cut(goal, place, fact))?.on(1, |goal| invariant(engine, goal, place, Induction))
        };
        let mut budget = GLANCE_BUDGET;
        while pending.len() > 1 {
            let (before, mut unfinished) = (pending.len(), false);
            for fact in std::mem::take(&mut pending) {
                let cut = |engine: &Engine<'_>| Failure::caught(done.then(|goal| show(engine, goal, &fact)));
                match engine.limited(budget, cut)? {
                    Some(Some(longer)) => done = longer,
                    failed => {
                        unfinished |= failed.is_none();
                        pending.push(fact);
                    }
                }
            }
            match (pending.len() < before, unfinished) {
                (true, _) => {}
                (false, true) => budget = budget.saturating_mul(8),
                (false, false) if done.is_idle() => return Err(Failure::because("no conjunct is an invariant")),
                (false, false) => break,
            }
        }
        done.then(|goal| show(engine, goal, &Formula::all(pending.clone())))?.then(|goal| weaken(engine, goal, place))
    }
}
