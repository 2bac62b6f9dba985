//! The finished model: the sketch with its guards as tests, and what is to be proved of it.

use super::arena::Arena;
use super::script::{Writer, branches, indented};
use super::steps::{Action, Step, guarded, program};
use super::theorem::{Theorem, laid_out};
use crate::cancel::Stopped;
use crate::syntax::{Formula, Hints, Modality, Program, ProgramKind};

/// That the guarded loop is safe from the envelope, and that in the envelope some action is always allowed.
pub fn theorems(
    arena: &Arena<'_>,
    name: &str,
    envelope: &Formula,
    guards: &[Formula],
) -> Result<[Theorem; 2], Stopped> {
    let (sketch, writer) = (arena.sketch, Writer { arena, guards });
    let changing = arena.lasting.iter().filter(|fact| fact.free().intersects(&sketch.written));
    let and_envelope = |facts: Vec<Formula>| Formula::all([facts, envelope.conjuncts()].concat());
    let invariant = and_envelope(changing.cloned().collect());
    let (start, cycle) = (and_envelope(sketch.assumptions.clone()), program(&sketch.cycle, guards));
    let repeated = Program::new(ProgramKind::Loop(cycle.clone(), Hints::default()));
    let cases = [
        "\"Init\": QE".to_owned(),
        "\"Post\": QE".to_owned(),
        format!("\"Step\":\n{}", indented(&writer.proof(&sketch.cycle)?)),
    ];
    let annotated = format!("[{{\n{}\n}}*@invariant({})]", indented(&laid_out(&cycle)), laid_out(&invariant));
    let safety = Theorem {
        written: format!("{}\n-> {annotated}\n({})", laid_out(&start), laid_out(&sketch.safe)),
        ..Theorem::new(
            name,
            "From the envelope, every controller that obeys the guards is safe.",
            start.implies(Modality::Box.of(repeated, sketch.safe.clone())),
            format!("implyR(1);\nloop(\"{invariant}\", 1); {}", branches(&cases)),
        )
    };
    let mut claims = Vec::new();
    for (lead, obligation) in obligations(&sketch.cycle, &[], guards) {
        let passable = Modality::Diamond.of(obligation, Formula::constant(true));
        claims.push((
            if lead.is_empty() { passable } else { Modality::Box.of(program(&lead, guards), passable) },
            writer.proof(&lead)?,
        ));
    }
    let proofs = claims.iter().rev().map(|(_, proof)| proof.clone());
    let proof = proofs.reduce(|rest, first| format!("andR(1); {}", branches(&[first, rest]))).unwrap_or_default();
    let progress = Theorem::new(
        &format!("{name}: some action is always allowed"),
        "In the envelope, which the loop above never leaves, the controller is never stuck.",
        and_envelope(arena.lasting.clone()).implies(Formula::all(claims.into_iter().map(|(claim, _)| claim))),
        format!("implyR(1);\n{proof}"),
    );
    Ok([safety, progress])
}

/// Each place in `steps` at which the controller could be stuck: the steps that lead to it, and what it has to pass.
fn obligations(steps: &[Step], lead: &[Step], guards: &[Formula]) -> Vec<(Vec<Step>, Program)> {
    let mut found = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let lead = [lead, &steps[..index]].concat();
        match step {
            Step::Needed(test) => found.push((lead, Program::test(test.clone()))),
            Step::Either(left, right) => {
                found.extend([left, right].into_iter().flat_map(|branch| obligations(branch, &lead, guards)))
            }
            Step::Decide(actions) => {
                let entered = |action: &Action| {
                    let assignments = action.rest.iter().take_while(|step| matches!(step, Step::Assign(..)));
                    Action { rest: assignments.cloned().collect(), ..action.clone() }
                };
                found.push((lead.clone(), program(&[Step::Decide(actions.iter().map(entered).collect())], guards)));
                for action in actions {
                    let opened = guarded(&Action { rest: Vec::new(), ..action.clone() }, guards);
                    found.extend(obligations(&action.rest, &[lead.clone(), opened].concat(), guards));
                }
            }
            _ => {}
        }
    }
    found
}
