//! The invariants that the simulation of a loop suggests.

use super::pool::{Bounds, Pool};
use super::quadratic::{Form, Lyapunov};
use super::selection::Selection;
use super::simulation::Simulation;
use super::subject::Loop;
use crate::numeric::Condition;
use crate::syntax::{Formula, Program, Sequent};
use crate::tactic::{Engine, Failure, Remark, functions};

/// What may be spent on the runs from the start, on one choice among the candidates, and on one fit.
const RUNS_BUDGET: u64 = 2_000_000;
const SELECTION_BUDGET: u64 = 4_000_000;
const FIT_BUDGET: u64 = 1_500_000;

/// What may be spent on seeing whether an invariant implies the postcondition.
const GLANCE_BUDGET: u64 = 50_000;

/// So many survivors are compared with the postcondition, and at most so many are added to it for a report.
const MOST_COMPARED: usize = 16;
const MOST_SHOWN: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Selecting(Bounds),
    /// With the λ of [`Lyapunov::level_set`].
    Fitting(Form, f64),
    /// For a postcondition such as `distance>0`, which fails on so few states that simulation cannot see what it needs.
    Nearest,
}

impl Method {
    /// Those with the most readable results come first.
    pub const ALL: [Self; 6] = [
        Self::Selecting(Bounds::Plain),
        Self::Fitting(Form::Centred, 0.0),
        Self::Fitting(Form::General, 0.0),
        Self::Selecting(Bounds::All),
        Self::Fitting(Form::General, -1.0),
        Self::Nearest,
    ];
}

pub struct Study<'a> {
    subject: &'a Loop<'a>,
    pool: &'a Pool,
    simulation: Simulation,
    post: Condition,
    /// After a selection, the candidates without numerical bounds that seem to hold throughout.
    pub survivors: Vec<Formula>,
}

impl<'a> Study<'a> {
    /// With `body` in place of the loop's own. There is none of what cannot be evaluated.
    pub fn of(
        engine: &Engine<'_>,
        subject: &'a Loop<'a>,
        pool: &'a Pool,
        body: &Program,
    ) -> Result<Option<Self>, Failure> {
        let simulation = engine.attempt(RUNS_BUDGET, |engine| Simulation::of(engine, subject, body))?.flatten();
        Ok(simulation.and_then(|simulation| {
            Some(Self { subject, pool, post: simulation.condition(subject.post)?, simulation, survivors: vec![] })
        }))
    }

    pub fn looks_unsafe(&self) -> bool {
        self.simulation.leaves(&self.post)
    }

    /// An invariant that no simulated round breaks, and that seems to imply the postcondition.
    pub fn suggest(&mut self, engine: &Engine<'_>, method: Method) -> Result<Option<Formula>, Failure> {
        if !matches!(method, Method::Selecting(Bounds::Plain) | Method::Nearest) && !self.simulation.is_numerical {
            return Ok(None);
        }
        let invariant = match method {
            Method::Selecting(bounds) => self.select(engine, bounds)?,
            Method::Fitting(form, leeway) => self.fit(engine, form, leeway)?,
            Method::Nearest => Some(self.nearest(engine)?).filter(|nearest| nearest != self.subject.post),
        };
        let Some(invariant) = invariant else { return Ok(None) };
        Ok(self.may_suffice(engine, &invariant)?.then_some(invariant))
    }

    fn select(&mut self, engine: &Engine<'_>, bounds: Bounds) -> Result<Option<Formula>, Failure> {
        (engine.remark)(Remark::Trying("sorting out candidates for the loop invariant by simulation"));
        let candidates = self.pool.candidates(&self.simulation, bounds);
        let parts = engine.attempt(SELECTION_BUDGET, |engine| {
            let mut selection =
                Selection::sieve(&mut self.simulation, self.subject, &self.post, candidates, &engine.cancel)?;
            self.survivors = self.pool.among(&selection.survivors());
            Ok(selection.invariant()?)
        })?;
        Ok(parts.flatten().map(Formula::all))
    }

    fn fit(&mut self, engine: &Engine<'_>, form: Form, leeway: f64) -> Result<Option<Formula>, Failure> {
        (engine.remark)(Remark::Trying("fitting a quadratic Lyapunov function to simulated rounds"));
        let modes = self.pool.modes.iter().cloned().map(Formula::any).filter(|modes| self.survivors.contains(modes));
        let modes: Vec<_> = modes.collect();
        let Some(context) = self.simulation.condition(&Formula::all(modes.clone())) else { return Ok(None) };
        let continuous = self.subject.vars().filter(|var| modes.iter().all(|mode| !mode.free().contains(var)));
        let slots = continuous.filter_map(|var| self.simulation.layout().find(var)).collect();
        let mut lyapunov = Lyapunov { simulation: &mut self.simulation, slots, context: &context, post: &self.post };
        let fitted = engine.attempt(FIT_BUDGET, |engine| Ok(lyapunov.level_set(form, leeway, &engine.cancel)?))?;
        Ok(fitted.flatten().map(|level_set| Formula::all(modes.into_iter().chain([level_set]))))
    }

    /// Whether a glance finds no state in which `invariant` holds and the postcondition fails.
    fn may_suffice(&self, engine: &Engine<'_>, invariant: &Formula) -> Result<bool, Failure> {
        let named = self.subject.named(invariant);
        let goal =
            Sequent::new(self.subject.background(&named).into_iter().chain([named]), [self.subject.post.clone()]);
        Ok(!matches!(engine.limited(GLANCE_BUDGET, |engine| Failure::caught(engine.prove(&goal)))?, Some(None)))
    }

    /// The postcondition with the first survivors that add something to it.
    pub fn nearest(&self, engine: &Engine<'_>) -> Result<Formula, Failure> {
        let mut parts = vec![self.subject.post.clone()];
        for survivor in self.survivors.iter().take(MOST_COMPARED) {
            let known = [&self.subject.constants[..], &parts].concat();
            if parts.len() <= MOST_SHOWN && !functions::is_valid(engine, &known, self.subject.named(survivor))? {
                parts.push(survivor.clone());
            }
        }
        Ok(Formula::all(parts))
    }
}
