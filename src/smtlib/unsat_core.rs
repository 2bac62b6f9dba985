//! Which formulas of a contradiction are needed. One is dropped only once the others are refuted without it.

use super::model::Model;
use super::signature::Declaration;
use super::term::Term;
use crate::arithmetic::failure::Failure;
use crate::cancel::{Cancel, Stopped};

/// The work that one attempt may take at least: about a third of a second.
const LEAST_ATTEMPT: u64 = 300_000;

/// All attempts together may take this many times the work allowed for one.
const ATTEMPTS: u64 = 40;

/// The indices of some `candidates` that contradict `background`, given that all together do.
/// None of them can be left out, unless the work or the time ran out.
pub fn shrink(background: &[&Term], candidates: &[&Term], declarations: &[Declaration], cancel: &Cancel) -> Vec<usize> {
    let refutes = |chosen: &[usize], cancel: &Cancel| {
        cancel.spend(declarations.len() as u64)?;
        let formulas: Vec<_> = background.iter().copied().chain(chosen.iter().map(|&k| candidates[k])).collect();
        Model::find(&formulas, declarations, cancel).map(|model| model.is_none())
    };
    let mut core: Vec<_> = (0..candidates.len()).collect();
    if core.is_empty() {
        return core;
    }
    // A part can be far harder than the whole, so it gets about as much work as the whole needs.
    let mut attempt = LEAST_ATTEMPT;
    while let Err(Failure::Stopped(Stopped::Budget)) = refutes(&core, &cancel.with_budget(attempt / 2))
        && cancel.check().is_ok()
    {
        attempt = attempt.saturating_mul(4);
    }
    let cancel = cancel.with_budget(attempt.saturating_mul(ATTEMPTS));
    // Long stretches go first, so that a few needed formulas among many take few attempts.
    let mut stretch = core.len().next_power_of_two();
    while stretch > 0 {
        let mut start = 0;
        while start < core.len() && cancel.check().is_ok() {
            let rest = [&core[..start], &core[core.len().min(start + stretch)..]].concat();
            match refutes(&rest, &cancel.with_budget(attempt)) {
                Ok(true) => core = rest,
                _ => start += stretch,
            }
        }
        stretch /= 2;
    }
    core
}
