//! Synthesis: from a loop with choices left to the controller, the envelope in which it can stay safe and a guard for
//! each action. The method is that of Kabra, Laurent, Mitsch and Platzer's CESAR.
//!
//! `envelope` and `guards` search, with the preconditions of `arena`. Nothing rests on them: a result counts once the
//! kernel has proved the `finished` model.

mod arena;
mod envelope;
mod feedback;
mod finished;
mod flow;
mod guards;
mod knowledge;
mod largest;
mod modes;
mod occasion;
mod script;
mod sketch;
mod steps;
mod sufficient;
mod switching;
mod theorem;

use self::arena::Arena;
use self::envelope::{Envelope, envelopes};
pub use self::guards::{Guard, Sight};
use self::largest::is_largest;
pub use self::sketch::Sketch;
pub use self::sufficient::sufficient;
use super::present::Presenter;
use crate::cancel::{Cancel, Stopped};
use crate::syntax::{Formula, Var};

/// The work spent on each proof, before a smaller envelope is tried.
const PROOF: u64 = 10_000_000;
/// The work spent on making a formula shorter or easier to read, which it can do without.
const POLISH: u64 = 300_000;

pub struct Request {
    /// The name of the finished model.
    pub name: String,
    pub sights: Vec<Sight>,
    /// The variable to solve for.
    pub parameter: Option<Var>,
    /// States to try for the envelope, beside those that the search finds.
    pub candidate: Option<Formula>,
}

pub enum Synthesis {
    Found(Controller),
    /// The kernel proved the game lost from every state that meets the assumptions.
    Impossible,
    /// The assumptions hold in no state.
    Contradictory,
    /// An envelope was found, but no guards with which the kernel proved it kept.
    Unproved,
    NotFound,
}

pub struct Controller {
    pub envelope: Formula,
    pub guards: Vec<Guard>,
    /// The assumptions that hold in every cycle, under which the formulas are simplified.
    pub lasting: Formula,
    /// The assumptions under which the kernel proved the game lost outside the envelope, if it did.
    pub largest_under: Option<Formula>,
    /// The most changes of mode in a plan.
    pub switches: usize,
    /// Whether the assumptions are known to contradict the envelope.
    pub excludes_start: bool,
    /// The finished model with its proofs, as an archive.
    pub model: String,
}

pub fn synthesise(sketch: &Sketch, request: &Request, cancel: &Cancel) -> Result<Synthesis, Stopped> {
    let (arena, nowhere) = (Arena::new(sketch, cancel)?, Formula::constant(false));
    if arena.implies(&Formula::all(sketch.assumptions.clone()), &nowhere)? {
        return Ok(Synthesis::Contradictory);
    }
    let stages = envelopes(
        &arena,
        request
            .candidate
            .as_ref()
            .map(|candidate| candidate.unfold(&|_| true))
            .filter(Formula::is_first_order)
            .as_ref(),
    )?;
    let Some(widest) = stages.last() else {
        let is_lost = is_largest(&arena, &sketch.assumptions, &nowhere)?;
        return Ok(if is_lost { Synthesis::Impossible } else { Synthesis::NotFound });
    };
    let trimmed = trimmed(&arena, widest)?;
    let attempts = trimmed.iter().map(|envelope| (envelope, &sketch.assumptions));
    for (envelope, scope) in attempts.chain(stages.iter().rev().map(|envelope| (envelope, &arena.lasting))) {
        if let Some(controller) = controller(&arena, envelope, scope, request)? {
            return Ok(Synthesis::Found(controller));
        }
    }
    Ok(Synthesis::Unproved)
}

/// A part of the envelope that is shorter to write, can be kept too, and has all its states that meet the assumptions.
fn trimmed(arena: &Arena<'_>, envelope: &Envelope) -> Result<Option<Envelope>, Stopped> {
    let sketch = arena.sketch;
    if sketch.assumptions.len() == arena.lasting.len() {
        return Ok(None);
    }
    let Some(states) = arena.simplified_where(&envelope.states, &sketch.assumptions, POLISH)? else { return Ok(None) };
    let is_better = !states.is_constant(false)
        && arena.implies(&states, &envelope.states)?
        && !arena.implies(&envelope.states, &states)?
        && arena.implies(&states, &arena.before(&sketch.cycle, &states)?)?;
    Ok(is_better.then(|| Envelope { states, ..envelope.clone() }))
}

/// The guards for `envelope`, if the kernel proves them. It is to be the largest among the states in `scope`.
fn controller(
    arena: &Arena<'_>,
    envelope: &Envelope,
    scope: &[Formula],
    request: &Request,
) -> Result<Option<Controller>, Stopped> {
    let (sketch, cancel, lasting) = (arena.sketch, arena.cancel, Formula::all(arena.lasting.clone()));
    let mut presenter = Presenter::new(&lasting, &sketch.game, cancel)?;
    let mut present = |formula: &Formula| {
        let polished =
            cancel.within(POLISH, |cancel| presenter.formula(formula, request.parameter.as_ref(), cancel))?;
        Ok(Formula::all(polished.as_ref().unwrap_or(formula).conjuncts()))
    };
    let (states, mut guards) = (present(&envelope.states)?, guards::guards(arena, envelope, &request.sights)?);
    for guard in &mut guards {
        guard.condition = present(&guard.condition)?;
    }
    let conditions: Vec<_> = guards.iter().map(|guard| guard.condition.clone()).collect();
    let theorems = finished::theorems(arena, &request.name, &states, &conditions)?;
    // That an action is allowed is the cheaper to find false.
    for theorem in theorems.iter().rev() {
        if cancel.within(PROOF, |cancel| theorem.is_proved(cancel))? != Some(true) {
            return Ok(None);
        }
    }
    Ok(Some(Controller {
        largest_under: is_largest(arena, scope, &states)?.then(|| Formula::all(scope.to_vec())),
        excludes_start: arena.implies(&Formula::all(sketch.assumptions.clone()), &!states.clone())?,
        envelope: states,
        guards,
        lasting,
        switches: envelope.switches,
        model: theorems.map(|theorem| theorem.text()).join("\n"),
    }))
}
