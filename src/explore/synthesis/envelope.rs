//! Grows the envelope as a union of pieces: the states from which one plan keeps the system safe.
//!
//! The first plans hold one mode for ever. Each later one holds a mode for a while, and then follows an earlier plan.
//! Where no mode can be held for ever, the start is a set that the controller can keep by switching at every cycle.

use super::arena::Arena;
use super::modes::{Mode, before_extremes, held, modes};
use super::steps::{Step, evolutions, has_decision};
use super::switching::kept_part;
use crate::cancel::Stopped;
use crate::syntax::Comparison::{Equal, GreaterEqual, LessEqual};
use crate::syntax::{Formula, Quantifier, Term};

/// The most switches in a plan. Each makes the formulas longer, and few systems gain from a fourth.
const MOST_SWITCHES: usize = 3;
/// How often a candidate that is not kept is narrowed before it is given up.
const MOST_NARROWINGS: usize = 2;
/// The work spent on the states of a plan without switches, without which there is no envelope, and on any other set.
const FIRST_PLAN: u64 = 3_000_000;
const LATER_PLAN: u64 = 1_000_000;
/// After this much work on plans with switches, no more are started.
const ALL_SWITCHES: u64 = 2_000_000;
/// The work spent on a check that only saves work.
const GLANCE: u64 = 100_000;

#[derive(Clone)]
pub struct Piece {
    pub states: Formula,
    /// The mode with which its plan starts, if there is one for all of its states.
    pub mode: Option<Mode>,
}

#[derive(Clone)]
pub struct Envelope {
    pub states: Formula,
    pub pieces: Vec<Piece>,
    pub switches: usize,
}

struct Grower<'a> {
    arena: &'a Arena<'a>,
    /// The cycle from its first decision on.
    cycle: Vec<Step>,
    modes: Vec<Mode>,
    /// The envelope after each gain.
    stages: Vec<Envelope>,
}

/// Ever larger envelopes. The later ones can be too hard for the guards or the proof.
pub fn envelopes(arena: &Arena<'_>, candidate: Option<&Formula>) -> Result<Vec<Envelope>, Stopped> {
    let (lead, rest) = arena.sketch.cycle.split_at(lead_length(&arena.sketch.cycle));
    let cycle = [rest, lead].concat();
    let mut grower = Grower { arena, modes: modes(&cycle, &[], arena.cancel)?, cycle, stages: Vec::new() };
    grower.grow(candidate)?;
    if lead.is_empty() {
        return Ok(grower.stages);
    }
    let mut stages = Vec::new();
    for stage in grower.stages {
        let states =
            arena.simplified(&arena.sketch.safe.clone().and(arena.before(lead, &stage.states)?), FIRST_PLAN)?;
        stages.extend(states.map(|states| Envelope { states, pieces: Vec::new(), ..stage }));
    }
    Ok(stages)
}

/// How many steps come before the first decision, if all motion does.
fn lead_length(cycle: &[Step]) -> usize {
    let first = cycle.iter().position(|step| has_decision(std::slice::from_ref(step))).unwrap_or(0);
    if evolutions(&cycle[first..]).is_empty() && !evolutions(cycle).is_empty() { first } else { 0 }
}

impl Grower<'_> {
    fn states(&self) -> Formula {
        self.stages.last().map_or_else(|| Formula::constant(false), |stage| stage.states.clone())
    }

    fn is_everything(&self) -> Result<bool, Stopped> {
        self.arena.implies(&self.arena.sketch.safe, &self.states())
    }

    /// Whether the implication is seen at a glance.
    fn is_evident(&self, premise: &Formula, conclusion: &Formula) -> Result<bool, Stopped> {
        self.arena.implies_within(premise, conclusion, GLANCE)
    }

    fn grow(&mut self, candidate: Option<&Formula>) -> Result<(), Stopped> {
        let safe = self.arena.sketch.safe.clone();
        for mode in self.modes.clone() {
            if let Some(states) = self.holding(&mode, &safe)? {
                self.add_if_kept(states, &mode, 0)?;
            }
        }
        if !self.is_everything()? && self.is_evident(&safe, &self.arena.before(&self.cycle, &safe)?)? {
            return self
                .add(Piece { states: self.arena.simplified(&safe, LATER_PLAN)?.unwrap_or(safe), mode: None }, 0);
        }
        if let Some(candidate) = candidate {
            self.add_switching(candidate.clone().and(safe.clone()))?;
        }
        if (self.stages.is_empty() || safe.conjuncts().len() > 1)
            && !self.is_everything()?
            && let Some(candidate) = self.defensible()?
        {
            self.add_switching(candidate)?;
        }
        let (mut tried, limit) = (0, self.arena.cancel.spent() + ALL_SWITCHES);
        for switches in 1..=MOST_SWITCHES {
            if self.stages.len() == tried || self.is_everything()? {
                break;
            }
            tried = self.stages.len();
            let target = self.states();
            for mode in self.modes.clone() {
                if self.arena.cancel.spent() < limit {
                    self.add_detours(&mode, &target, switches)?;
                }
            }
        }
        Ok(())
    }

    /// Where the tests of `mode` let it start.
    fn available(&self, mode: &Mode) -> Result<Formula, Stopped> {
        let passes = self.arena.before(&mode.steps, &Formula::constant(true))?;
        Ok(self.arena.simplified(&passes, LATER_PLAN)?.unwrap_or(passes))
    }

    /// The states from which `mode` keeps `safe` for as long as it is available, and ends only inside the envelope.
    fn holding(&self, mode: &Mode, safe: &Formula) -> Result<Option<Formula>, Stopped> {
        let meanwhile = safe.clone().and(self.available(mode)?.or(self.states()));
        self.arena.simplified(
            &safe.clone().and(before_extremes(self.arena, &held(self.arena, mode), &meanwhile)?),
            FIRST_PLAN,
        )
    }

    /// Adds the part of `states` that `mode` keeps inside itself or the envelope, if that is a gain.
    fn add_if_kept(&mut self, mut states: Formula, mode: &Mode, switches: usize) -> Result<(), Stopped> {
        let arena = self.arena;
        for narrowings in 0..=MOST_NARROWINGS {
            if states.is_constant(false) || arena.implies(&states, &self.states())? {
                break;
            }
            let union = states.clone().or(self.states());
            if arena.implies(&states, &arena.before(&mode.steps, &union)?)? {
                return self.add(Piece { states, mode: Some(mode.clone()) }, switches);
            }
            if narrowings == MOST_NARROWINGS {
                break;
            }
            // The environment may change its mind, which holding does not foresee.
            let again = states.and(before_extremes(arena, &held(arena, mode), &union)?);
            let Some(narrower) = arena.simplified(&again, LATER_PLAN)? else { break };
            states = narrower;
        }
        Ok(())
    }

    fn add(&mut self, piece: Piece, switches: usize) -> Result<(), Stopped> {
        let (states, mut pieces) = match self.stages.last() {
            None => (piece.states.clone(), Vec::new()),
            Some(last) => {
                let union = last.states.clone().or(piece.states.clone());
                (self.arena.simplified(&union, LATER_PLAN)?.unwrap_or(union), last.pieces.clone())
            }
        };
        pieces.push(piece);
        self.stages.push(Envelope { states, pieces, switches });
        Ok(())
    }

    /// Adds the states from which holding `mode` for some time leads into `target`.
    fn add_detours(&mut self, mode: &Mode, target: &Formula, switches: usize) -> Result<(), Stopped> {
        let (arena, safe, available) = (self.arena, &self.arena.sketch.safe, self.available(mode)?);
        if available.is_constant(false) {
            return Ok(());
        }
        if !available.is_constant(true)
            && let Some(states) = self.holding(mode, safe)?
        {
            self.add_if_kept(states, mode, switches)?;
        }
        let Some(period) = arena.sketch.period() else { return Ok(()) };
        let (held, outside) = (held(arena, mode), safe.clone().and(!self.states()).and(available.clone()));
        let never_enters = before_extremes(arena, &held, &!target.clone())?;
        if arena.implies(&outside, &never_enters)? {
            return Ok(());
        }
        // The controller does not pick when it is next asked, so a whole cycle has to lie in the target.
        let Some(ready) = arena.simplified(&before_extremes(arena, &mode.steps, target)?, LATER_PLAN)? else {
            return Ok(());
        };
        let (wait, now) = (arena.fresh(), Term::var(&period.clock));
        let meanwhile =
            LessEqual.of(now.clone(), Term::var(&wait)).implies(safe.clone().and(available.or(self.states())));
        let then = Equal.of(now, Term::var(&wait)).implies(ready);
        let moving = moving_branches(&held);
        let plan = Formula::all([
            GreaterEqual.of(Term::var(&wait), Term::integer(0)),
            before_extremes(arena, &moving, &meanwhile)?,
            before_extremes(arena, &moving, &then)?,
        ]);
        // Seeing that nothing is gained is much cheaper than finding the states.
        if self.is_evident(&safe.clone().and(plan.clone()), &self.states())? {
            return Ok(());
        }
        match arena.simplified(&safe.clone().and(Quantifier::Exists.of(&wait, plan)), LATER_PLAN)? {
            Some(states) => self.add_if_kept(states, mode, switches),
            None => Ok(()),
        }
    }

    /// The states in which each part of the postcondition has a mode that keeps it for ever, if any does.
    fn defensible(&self) -> Result<Option<Formula>, Stopped> {
        let mut parts = Vec::new();
        for part in self.arena.sketch.safe.conjuncts() {
            let mut ways = Vec::new();
            for mode in &self.modes {
                ways.extend(self.holding(mode, &part)?.filter(|way| !way.is_constant(false)));
            }
            parts.push(if ways.is_empty() { part } else { Formula::any(ways) });
        }
        self.arena.simplified(&Formula::all(parts), LATER_PLAN)
    }

    /// Adds a part of `candidate` that can be kept by switching back and forth.
    fn add_switching(&mut self, candidate: Formula) -> Result<(), Stopped> {
        match kept_part(self.arena, &self.cycle, candidate, &self.states())? {
            Some(states) => self.add(Piece { states, mode: None }, 0),
            None => Ok(()),
        }
    }
}

/// Without the branches in which no time passes.
fn moving_branches(steps: &[Step]) -> Vec<Step> {
    let Some((step, rest)) = steps.split_first() else { return Vec::new() };
    let first = match step {
        Step::Either(left, right) if evolutions(rest).is_empty() => {
            match (evolutions(left).is_empty(), evolutions(right).is_empty()) {
                (false, true) => moving_branches(left),
                (true, false) => moving_branches(right),
                _ => vec![step.clone()],
            }
        }
        _ => vec![step.clone()],
    };
    [first, moving_branches(rest)].concat()
}
