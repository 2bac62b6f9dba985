//! Sets that no one mode keeps, but that the controller can keep by deciding anew in each cycle, as in a thermostat.

use super::arena::Arena;
use super::steps::Step;
use crate::cancel::Stopped;
use crate::syntax::{Formula, Quantifier, VarSet};

/// How often the states that are lost in one cycle are taken away. Each time about doubles the formula, so it is done
/// less often if there is an envelope already.
const NARROWINGS: usize = 3;
const NARROWINGS_BESIDE_ENVELOPE: usize = 1;
/// The work spent on one elimination.
const ELIMINATION: u64 = 1_000_000;

/// A part of `candidate`, not all inside `envelope`, from which `cycle` can stay in the two.
pub fn kept_part(
    arena: &Arena<'_>,
    cycle: &[Step],
    candidate: Formula,
    envelope: &Formula,
) -> Result<Option<Formula>, Stopped> {
    let most = if envelope.is_constant(false) { NARROWINGS } else { NARROWINGS_BESIDE_ENVELOPE };
    let (mut states, mut first_kept) = (candidate.clone(), None);
    for narrowings in 0..=most {
        if arena.implies(&states, envelope)? {
            break;
        }
        let kept = arena.before(cycle, &states.clone().or(envelope.clone()))?;
        if arena.implies(&states, &kept)? {
            return Ok(Some(states));
        }
        if narrowings == most {
            break;
        }
        let Some(narrower) = arena.simplified(&states.and(kept), ELIMINATION)? else { break };
        first_kept.get_or_insert_with(|| narrower.clone());
        states = narrower;
    }
    // Narrowing need never end if the constants are open. There may be values of them for which none is needed.
    let Some(kept) = first_kept else { return Ok(None) };
    let claim = Formula::all(arena.lasting.clone()).and(candidate.clone()).implies(kept);
    let state: VarSet = claim.free().iter().filter(|var| arena.sketch.written.contains(var)).cloned().collect();
    let condition = arena.simplified(&arena.bound(Quantifier::Forall, &state, &claim), ELIMINATION)?;
    let Some(states) = condition.map(|condition| candidate.and(condition)) else { return Ok(None) };
    Ok((!arena.implies(&states, envelope)?).then_some(states))
}
