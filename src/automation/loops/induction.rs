//! Invariants that the prover finds by itself, with no simulation.

use super::subject::Loop;
use crate::syntax::{Formula, Modality, Sequent};
use crate::tactic::{Engine, Failure, Outcome};

/// How many rounds of the loop the discovered invariants look ahead, and what each may cost.
const DISCOVERY_ROUNDS: usize = 3;
const DISCOVERY_BUDGET: u64 = 2_000_000;

/// The largest set of the `candidates` that is proved to be kept (Flanagan and Leino's Houdini). A candidate whose
/// proof needs more than the `budget` is dropped.
pub fn largest(
    engine: &Engine<'_>,
    subject: &Loop<'_>,
    candidates: &[Formula],
    budget: u64,
) -> Result<Vec<Formula>, Failure> {
    let holds = |goal: Sequent| Ok::<_, Failure>(engine.attempt(budget, |engine| engine.prove(&goal))?.is_some());
    let mut kept = Vec::new();
    for candidate in candidates.iter().filter(|candidate| subject.changes(candidate)) {
        if !kept.contains(candidate) && holds(subject.at_start(candidate))? {
            kept.push(candidate.clone());
        }
    }
    let (mut index, mut unchallenged) = (0, 0);
    while unchallenged < kept.len() {
        index %= kept.len();
        if holds(subject.after_round(&kept, &kept[index]))? {
            (index, unchallenged) = (index + 1, unchallenged + 1);
        } else {
            kept.remove(index);
            unchallenged = 0;
        }
    }
    Ok(kept)
}

/// Closes the goal by the condition under which the postcondition survives a few more rounds.
pub fn looking_ahead(engine: &Engine<'_>, subject: &Loop<'_>) -> Outcome {
    let mut invariant = subject.post.clone();
    for _ in 0..DISCOVERY_ROUNDS {
        let ahead = invariant.clone().and(Modality::Box.of(subject.body.clone(), invariant));
        let Some(stronger) = subject.simplified(engine, &ahead, DISCOVERY_BUDGET)? else { break };
        if let Some(closed) = Failure::caught(subject.by(engine, &stronger))? {
            return Ok(closed);
        }
        // A condition that fails at the start only gets stronger.
        engine.prove(&subject.at_start(&stronger))?;
        invariant = stronger;
    }
    Err(Failure::because("no loop invariant was found"))
}
