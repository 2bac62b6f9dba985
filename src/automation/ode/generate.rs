//! Differential saturation (Platzer and Clarke): cuts invariants into the domain until it implies the postcondition.
//!
//! Trajectories weed out the guesses. Each one that is left goes through `dC` and `ODEinv` under a budget.

use super::candidates::{Candidate, collect, inherited, levels, own_polynomials, signs};
use super::field::{Field, assumptions};
use super::history::{Chain, History};
use super::integrals::{Ansatz, affordable_degree, extactic_factors, likely_cofactors};
use super::portrait::Portrait;
use super::region::Region;
use super::steps::{conclude, cut_invariant};
use super::symmetry::Reflections;
use super::template::{Separation, Template};
use crate::kernel::invariance::against_zero;
use crate::kernel::ode::Evolution;
use crate::polynomial::{Polynomial, Variable};
use crate::syntax::Comparison::NotEqual;
use crate::syntax::{Formula, Modality, Place, Sequent, VarSet};
use crate::tactic::library::arithmetic::qe;
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// How hard one attempt tries.
pub struct Effort {
    /// What may be spent on proving one guess, and on one way of guessing.
    pub budget: u64,
    /// The most monomials in a first integral or Darboux polynomial, and in an extactic polynomial.
    ansatz: usize,
    extactic: usize,
    /// The most monomials in a barrier, and the highest degree.
    template: (usize, u32),
    /// Whether barriers of higher degrees follow, where a symmetry leaves them as few monomials.
    uses_symmetry: bool,
    /// The λ in Ḃ < λ·B with which the fits of a barrier begin.
    leeways: &'static [f64],
}

pub static EFFORTS: [Effort; 3] = [
    Effort { budget: 30_000, ansatz: 40, extactic: 4, template: (10, 2), uses_symmetry: false, leeways: &[0.0] },
    Effort {
        budget: 400_000,
        ansatz: 260,
        extactic: 7,
        template: (36, 4),
        uses_symmetry: false,
        leeways: &[-0.3, 1.0],
    },
    Effort {
        budget: 6_000_000,
        ansatz: 500,
        extactic: 7,
        template: (45, 6),
        uses_symmetry: true,
        leeways: &[0.0, -2.0],
    },
];

/// The most guesses that are tried as one invariant.
const MOST_CONJUNCTS: usize = 6;

#[derive(Clone)]
pub struct Saturation {
    /// The cuts so far. It has one goal.
    done: Derivation,
    place: Place,
    field: Field,
    state: Vec<Variable>,
    portrait: Option<Portrait>,
    /// The first-order assumptions.
    initial: Formula,
    post: Formula,
    /// Guesses that have not been proved yet.
    pending: Vec<Candidate>,
}

impl Saturation {
    /// Looks for invariants in the `moving` variables. Fails if a trajectory clearly leaves the postcondition.
    pub fn new(engine: &Engine<'_>, goal: &Sequent, place: Place, moving: &VarSet) -> Result<Self, Failure> {
        let (evolution, cancel) = (Evolution::at(goal, place)?, &engine.cancel);
        let (mut field, post) = (Field::of(&evolution, cancel)?, evolution.post.clone());
        let state = field.symbols_of(moving);
        // A variable that is left out could end a run by leaving the domain.
        let can_refute = evolution.modality == Modality::Box
            && !evolution.ode.domain.free().intersects(&evolution.ode.evolving().without(moving));
        let portrait = Portrait::of(&evolution, &mut field, &state, cancel)?;
        if let Some(portrait) = portrait.as_ref().filter(|portrait| can_refute && portrait.is_faithful)
            && let Some(safe) = Region::of(&post, &mut field, cancel)?
            && !portrait.stays_in(&safe, cancel)?
        {
            return Err(Failure::because("a numerical trajectory leaves the postcondition, so it is probably false"));
        }
        let initial = Formula::all(assumptions(&evolution));
        Ok(Self { done: Derivation::start(goal), place, field, state, portrait, initial, post, pending: vec![] })
    }

    /// Closes the goal, whose postcondition has no modality.
    pub fn prove(mut self, engine: &Engine<'_>, effort: &Effort) -> Outcome {
        let mut pool = self.own_polynomials(engine)?;
        self.keep_assumptions(engine, effort)?;
        if let Some(closed) = self.watch(engine, effort, &pool, false)? {
            return Ok(closed);
        }
        let (integrals, darboux) = self.algebraic(engine, effort)?;
        let known = pool.len();
        collect(&mut pool, darboux, &self.field, &self.state);
        for (polynomials, with_levels) in [(&pool[known..], false), (&integrals[..], true), (&pool[..], true)] {
            if let Some(closed) = self.watch(engine, effort, polynomials, with_levels)? {
                return Ok(closed);
            }
        }
        if let Some(closed) = self.clone().inherit(engine, effort, &integrals)? {
            return Ok(closed);
        }
        let mut remembering = self.clone();
        if remembering.remember(engine, effort, &integrals)?
            && let Some(closed) = remembering.conclude(engine, effort)?
        {
            return Ok(closed);
        }
        if let Some(closed) = self.by_barrier(engine, effort)? {
            return Ok(closed);
        }
        let related = self.relations(engine, effort, &pool)?;
        remembering
            .conclude_with(engine, effort, &related)?
            .ok_or_else(|| Failure::because("no invariant was found that implies the postcondition"))
    }

    /// Cuts in what is cheap to find, for a postcondition that gives no direction.
    pub fn enrich(mut self, engine: &Engine<'_>) -> Outcome {
        let effort = &EFFORTS[0];
        self.keep_assumptions(engine, effort)?;
        for polynomial in self.own_polynomials(engine)? {
            self.pending.extend(signs(&polynomial, self.portrait.as_ref(), &engine.cancel)?);
        }
        self.saturate(engine, effort)?;
        self.together(engine, effort)?;
        let integrals = self.algebraic(engine, effort)?.0;
        self.remember(engine, effort, &integrals)?;
        Ok(self.done)
    }

    fn own_polynomials(&mut self, engine: &Engine<'_>) -> Result<Vec<Polynomial>, Failure> {
        let problem = Formula::all([self.post.clone(), self.initial.clone(), self.field.ode.domain.clone()]);
        own_polynomials(engine, &mut self.field, &self.state, &problem)
    }

    /// The first integrals, and polynomials that may be Darboux polynomials.
    fn algebraic(
        &mut self,
        engine: &Engine<'_>,
        effort: &Effort,
    ) -> Result<(Vec<Polynomial>, Vec<Polynomial>), Failure> {
        let (field, state, mut integrals, mut darboux) = (&mut self.field, &self.state, vec![], vec![]);
        engine.attempt(effort.budget, |engine| {
            integrals = Ansatz::new(field, state, effort.ansatz, &engine.cancel)?.first_integrals(&engine.cancel)?;
            let smaller = Ansatz::new(field, state, effort.ansatz / 3, &engine.cancel)?;
            for cofactor in likely_cofactors(field, state, &engine.cancel)? {
                darboux.extend(smaller.with_cofactor(&cofactor, &engine.cancel)?.into_iter().take(state.len()));
            }
            Ok(())
        })?;
        for degree in 1..=affordable_degree(state.len(), effort.extactic, 2) {
            let factors =
                engine.attempt(effort.budget, |engine| extactic_factors(field, state, degree, &engine.cancel))?;
            darboux.extend(factors.into_iter().flatten());
        }
        darboux.sort_by_key(Polynomial::total_degree);
        Ok((integrals, darboux))
    }

    fn add(&mut self, guesses: Vec<Candidate>) {
        for guess in guesses {
            if !self.pending.contains(&guess) {
                self.pending.push(guess);
            }
        }
    }

    /// Cuts in `fact` if it is an invariant, and says whether it is.
    fn cut(&mut self, engine: &Engine<'_>, budget: u64, fact: &Formula) -> Result<bool, Failure> {
        let cut = |engine: &Engine<'_>| self.done.then(|goal| cut_invariant(engine, goal, self.place, fact));
        let Some(longer) = engine.attempt(budget, cut)? else { return Ok(false) };
        self.done = longer;
        self.field.facts.push(fact.clone());
        if let Some(portrait) = &mut self.portrait
            && let Some(region) = Region::of(fact, &mut self.field, &engine.cancel)?
        {
            portrait.confine(&region);
        }
        Ok(true)
    }

    /// Tries the assumptions that no sign of a single polynomial expresses.
    fn keep_assumptions(&mut self, engine: &Engine<'_>, effort: &Effort) -> Result<(), Failure> {
        for fact in self.initial.conjuncts() {
            let is_sign =
                self.field.changing_atoms(&fact) == [fact.clone()] && !matches!(against_zero(&fact), Ok((_, NotEqual)));
            if !is_sign && self.state.iter().any(|symbol| self.field.meaning(*symbol).free().intersects(fact.free())) {
                self.cut(engine, effort.budget, &fact)?;
            }
        }
        Ok(())
    }

    /// Guesses the signs, or the bounds, of these polynomials, and concludes if some are invariants that suffice.
    fn watch(
        &mut self,
        engine: &Engine<'_>,
        effort: &Effort,
        polynomials: &[Polynomial],
        with_levels: bool,
    ) -> Result<Option<Derivation>, Failure> {
        for polynomial in polynomials {
            let guesses = match &mut self.portrait {
                Some(portrait) if with_levels && portrait.shows(polynomial) => {
                    levels(polynomial, portrait, &engine.cancel)?
                }
                portrait => signs(polynomial, portrait.as_ref(), &engine.cancel)?,
            };
            self.add(guesses);
        }
        let before = self.field.facts.len();
        if polynomials.is_empty() {
            return Ok(None);
        }
        self.saturate(engine, effort)?;
        if !with_levels && !self.seems_safe(engine)? {
            self.together(engine, effort)?;
        }
        if self.field.facts.len() > before { self.conclude(engine, effort) } else { Ok(None) }
    }

    /// Whether no unsafe point can be found in the domain.
    fn seems_safe(&mut self, engine: &Engine<'_>) -> Result<bool, Failure> {
        let Some(portrait) = &mut self.portrait else { return Ok(false) };
        let Some(safe) = Region::of(&self.post, &mut self.field, &engine.cancel)? else { return Ok(false) };
        let bad = portrait.domain.and(safe.complement());
        Ok(portrait.sample_near(&bad, &[], (1, 100), &engine.cancel)?.is_empty())
    }

    /// Cuts in the pending guesses that are invariants, until no more are.
    fn saturate(&mut self, engine: &Engine<'_>, effort: &Effort) -> Result<(), Failure> {
        let (cancel, mut failures, mut may_stop) = (&engine.cancel, 0, true);
        while failures < self.pending.len() {
            let guess = self.pending.remove(0);
            let fact = guess.formula(&self.field);
            let (is_news, is_crossed) = match &mut self.portrait {
                Some(portrait) if portrait.shows(&guess.0) => {
                    let is_crossed = portrait.meets(guess.exits(&mut self.field, cancel)?, cancel)?;
                    (is_crossed || portrait.meets(guess.region().complement(), cancel)?, is_crossed)
                }
                _ => (!self.implies(engine, effort, &fact)?, false),
            };
            if is_news && !is_crossed && self.cut(engine, effort.budget, &fact)? {
                failures = 0;
                // The partial derivatives tell the components of the new set apart.
                for symbol in self.state.clone().into_iter().filter(|symbol| guess.0.degree(*symbol) > 1) {
                    let partial = guess.0.derivative(symbol).normalised();
                    let guesses = signs(&partial, self.portrait.as_ref(), cancel)?;
                    self.add(guesses);
                }
                if may_stop && self.seems_safe(engine)? {
                    if self.implies(engine, effort, &self.post)? {
                        break;
                    }
                    may_stop = false;
                }
            } else if is_news {
                self.pending.push(guess);
                failures += 1;
            }
        }
        Ok(())
    }

    /// Whether the domain is quickly seen to imply `claim`.
    fn implies(&self, engine: &Engine<'_>, effort: &Effort, claim: &Formula) -> Result<bool, Failure> {
        let goal = Sequent::new(self.field.facts.iter().cloned(), [claim.clone()]);
        Ok(engine.attempt(effort.budget, |engine| qe(engine, &goal))?.is_some())
    }

    /// Tries as one invariant the largest set of pending guesses of which none is crossed within the others.
    fn together(&mut self, engine: &Engine<'_>, effort: &Effort) -> Result<(), Failure> {
        let (Some(portrait), cancel) = (&mut self.portrait, &engine.cancel) else { return Ok(()) };
        let mut kept: Vec<Candidate> = Vec::new();
        for guess in self.pending.iter().filter(|guess| portrait.shows(&guess.0)) {
            if kept.iter().all(|other| other.0 != guess.0) {
                kept.push(guess.clone());
            }
        }
        let (mut index, mut unchallenged) = (0, 0);
        while unchallenged < kept.len() {
            let guess = kept.remove(index % kept.len());
            let others = Region::All(kept.iter().map(Candidate::region).collect());
            if portrait.meets(others.and(guess.exits(&mut self.field, cancel)?), cancel)? {
                unchallenged = 0;
            } else {
                index %= kept.len() + 1;
                kept.insert(index, guess);
                (index, unchallenged) = (index + 1, unchallenged + 1);
            }
        }
        for index in (0..kept.len()).rev() {
            let guess = kept.remove(index);
            let others = Region::All(kept.iter().map(Candidate::region).collect());
            if portrait.meets(others.and(guess.region().complement()), cancel)? {
                kept.insert(index, guess);
            }
        }
        let all = Formula::all(kept.iter().map(|guess| guess.formula(&self.field)));
        if (2..=MOST_CONJUNCTS).contains(&kept.len()) && self.cut(engine, effort.budget, &all)? {
            self.saturate(engine, effort)?;
        }
        Ok(())
    }

    /// Cuts in what the assumptions say of the `integrals`, and concludes if that is new and suffices.
    fn inherit(
        mut self,
        engine: &Engine<'_>,
        effort: &Effort,
        integrals: &[Polynomial],
    ) -> Result<Option<Derivation>, Failure> {
        let mut chains = Vec::new();
        for guess in inherited(&mut self.field, integrals, &self.initial, &engine.cancel)? {
            let fact = guess.formula(&self.field);
            chains.extend((!self.field.facts.contains(&fact)).then(|| vec![fact]));
        }
        self.conclude_with(engine, effort, &chains)
    }

    /// Cuts in comparisons with initial values: of first integrals, and of what only rises or only falls.
    /// Says whether there was any.
    fn remember(&mut self, engine: &Engine<'_>, effort: &Effort, integrals: &[Polynomial]) -> Result<bool, Failure> {
        let history = History { field: &mut self.field, state: &self.state, portrait: self.portrait.as_ref() };
        let facts = history.trends(engine, effort.budget, effort.ansatz, integrals)?;
        // The picture has no coordinates for the initial values.
        self.portrait = None;
        facts.iter().try_fold(false, |any, fact| Ok(self.cut(engine, effort.budget, fact)? || any))
    }

    /// Guesses that relate several variables with their initial values.
    fn relations(&mut self, engine: &Engine<'_>, effort: &Effort, pool: &[Polynomial]) -> Result<Vec<Chain>, Failure> {
        let problem = self.post.clone().and(self.field.ode.domain.clone());
        let mut history = History { field: &mut self.field, state: &self.state, portrait: self.portrait.as_ref() };
        let proportions =
            engine.attempt(effort.budget, |engine| history.proportions(pool, effort.ansatz, &engine.cancel))?;
        let tangents = engine.attempt(effort.budget, |engine| history.tangents(&problem, &engine.cancel))?;
        Ok(proportions.into_iter().chain(tangents).flatten().collect())
    }

    /// Cuts in each chain as far as it goes, and concludes if some chain holds in full.
    fn conclude_with(
        &mut self,
        engine: &Engine<'_>,
        effort: &Effort,
        chains: &[Chain],
    ) -> Result<Option<Derivation>, Failure> {
        let mut has_news = false;
        for chain in chains {
            has_news |= chain
                .iter()
                .try_fold(true, |holds, fact| Ok::<_, Failure>(holds && self.cut(engine, effort.budget, fact)?))?;
        }
        if has_news { self.conclude(engine, effort) } else { Ok(None) }
    }

    fn conclude(&self, engine: &Engine<'_>, effort: &Effort) -> Result<Option<Derivation>, Failure> {
        engine.attempt(3 * effort.budget, |engine| self.done.then(|goal| conclude(engine, goal, self.place)))
    }

    fn templates(&mut self, engine: &Engine<'_>, effort: &Effort) -> Result<Vec<Template>, Failure> {
        let (most, highest) = effort.template;
        let mut templates = Template::plain(&self.state, most, highest);
        if effort.uses_symmetry {
            let problem = Formula::all([self.initial.clone(), self.post.clone(), self.field.ode.domain.clone()]);
            let reflections = Reflections::of(&mut self.field, &self.state, &problem, &engine.cancel)?;
            templates.extend(Template::symmetric(&self.state, most, highest, &reflections));
        }
        Ok(templates)
    }

    fn by_barrier(&mut self, engine: &Engine<'_>, effort: &Effort) -> Result<Option<Derivation>, Failure> {
        for template in self.templates(engine, effort)? {
            for leeway in effort.leeways {
                let Self { field, portrait: Some(portrait), state, initial, post, .. } = self else { return Ok(None) };
                let mut separation = Separation { field, portrait, state, initial: initial.clone(), safe: post };
                let found = engine.attempt(4 * effort.budget, |engine| {
                    separation.barrier(engine, &template, *leeway, effort.budget)
                })?;
                if let Some(barrier) = found
                    && self.cut(engine, 8 * effort.budget, &barrier)?
                {
                    return self.conclude(engine, effort);
                }
            }
        }
        Ok(None)
    }
}
