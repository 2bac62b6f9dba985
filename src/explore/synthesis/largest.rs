//! Proves that the environment wins from every state outside the envelope.

use super::arena::Arena;
use super::modes::{held, modes};
use super::steps::{Step, rewritten};
use super::theorem::Theorem;
use crate::cancel::Stopped;
use crate::syntax::Comparison::{Greater, LessEqual};
use crate::syntax::{Formula, Term, Var};

/// The work spent on each argument. The claim is a bonus, which must not hold up the answer.
const ARGUMENT: u64 = 100_000;
/// The most cycles that are unrolled. Each adds an alternation of quantifiers.
const MOST_CYCLES: usize = 2;

/// Whether the kernel proves that the game is won only inside `envelope`, where `assumptions` hold.
pub fn is_largest(arena: &Arena<'_>, assumptions: &[Formula], envelope: &Formula) -> Result<bool, Stopped> {
    let claim = Formula::all(assumptions.to_vec()).implies(arena.sketch.game.clone().implies(envelope.clone()));
    let is_proved_by = |attack: &str| {
        let tactic =
            format!("implyR(1); implyR(1); (dualDirectb(-2) | dualDirectd(-2))*; duality(-2); notL(-2); {attack}");
        let theorem = Theorem::new("Largest", "The game is won only inside the envelope.", claim.clone(), tactic);
        Ok(arena.cancel.within(ARGUMENT, |cancel| theorem.is_proved(cancel))? == Some(true))
    };
    for cycles in 0..=MOST_CYCLES {
        if is_proved_by(&format!("unroll(\"{cycles}\", 2); ?reduce(2); QE"))? {
            return Ok(true);
        }
    }
    let rounds = arena.sketch.game.mentioned().fresh("n_");
    let Some(doomed) = doomed_within(arena, &rounds)? else { return Ok(false) };
    is_proved_by(&format!("con(\"{rounds}\", \"{doomed}\", 2); <(QE, QE, reduce(1); QE)"))
}

/// The states in which some part of the postcondition fails within so many `rounds`, whichever mode is held. If switching
/// gains nothing, the environment can count this down.
fn doomed_within(arena: &Arena<'_>, rounds: &Var) -> Result<Option<Formula>, Stopped> {
    let (sketch, rounds) = (arena.sketch, Term::var(rounds));
    let Some(period) = sketch.period() else { return Ok(None) };
    let deadline = LessEqual.of(Term::var(&period.clock), rounds.clone() * period.length);
    let (modes, mut losses) = (modes(&sketch.cycle, &[], arena.cancel)?, Vec::new());
    for part in sketch.safe.conjuncts() {
        let mut defences = Vec::new();
        for mode in &modes {
            let steps = rewritten(&held(arena, mode), &|step| match step {
                Step::Evolve(_) => vec![step.clone(), Step::Given(deadline.clone())],
                _ => vec![step.clone()],
            });
            defences.push(arena.before(&steps, &part)?);
        }
        losses.push(!Formula::any(defences));
    }
    let is_running = Greater.of(rounds, Term::integer(0));
    let context = [arena.lasting.clone(), vec![is_running.clone(), sketch.safe.clone()]].concat();
    let Some(lost) = arena.simplified_where(&Formula::any(losses), &context, ARGUMENT)? else { return Ok(None) };
    Ok(Some(Formula::all(arena.lasting.clone()).and((!sketch.safe.clone()).or(is_running.and(lost)))))
}
