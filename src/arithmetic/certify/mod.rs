//! The search for evidence. Nothing here is trusted: what it returns, `crate::evidence` has accepted.
//!
//! `branches` and `instances` take the formula apart, and `conjunctions` refutes the comparisons that are left. Both
//! ask the complete procedure for the way, through `oracle`.

mod bernstein;
mod boxes;
mod branches;
mod candidates;
mod charts;
mod conjunctions;
mod fibre;
mod inference;
mod instances;
mod model;
mod oracle;
mod projection;
mod reductions;
mod refutation;
mod sums;
mod tidy;

use self::conjunctions::Conjunctions;
use super::work::Work;
use crate::cancel::{Cancel, Stopped};
use crate::evidence::{Evidence, Rejection, Table, check};
use crate::syntax::Formula;

/// Longer evidence would fill a certificate by itself.
const MAX_STEPS: usize = 100_000;

/// Evidence that the formula is valid, unless the search gives up. It may be stopped before it does.
pub fn find_evidence(formula: &Formula, cancel: &Cancel) -> Result<Option<Evidence>, Stopped> {
    match search(formula, cancel) {
        Err(Rejection::Stopped(stopped)) if stopped != Stopped::TooLarge => Err(stopped),
        found => Ok(found.ok().flatten()),
    }
}

fn search(formula: &Formula, cancel: &Cancel) -> Result<Option<Evidence>, Rejection> {
    let mut table = Table::new(&[], cancel)?;
    let negation = table.fact(formula, false, &[])?;
    let conjunctions = Conjunctions::new(table);
    let Some(refutation) = branches::refute(&negation, &conjunctions, &Work::new(cancel))? else { return Ok(None) };
    let evidence = refutation.evidence(&negation, conjunctions.table.borrow().symbols(), MAX_STEPS)?;
    let outcome = check(formula, &evidence, cancel);
    debug_assert!(!matches!(outcome, Err(Rejection::Wrong(_))), "the search found wrong evidence: {outcome:?}");
    outcome.map(|()| Some(evidence))
}
