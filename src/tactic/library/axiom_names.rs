//! Applying an axiom by the name that KeYmaera X gives it.

use super::{differential, programs};
use crate::error::Error;
use crate::kernel::axioms::Axiom;
use crate::tactic::{Declaration, Invocation, Outcome};

/// The axioms that are tactics here.
static AXIOMS: &[(&str, &Declaration)] = &[
    ("[:=] assign", &programs::ASSIGN_B),
    ("[':=] differential assign", &programs::ASSIGN_B),
    ("[:=] assign equality", &programs::ASSIGN_EQUALITY),
    ("<:=> assign", &programs::ASSIGN_D),
    ("[:*] assign nondet", &programs::RANDOM_B),
    ("<:*> assign nondet", &programs::RANDOM_D),
    ("[?] test", &programs::TEST_B),
    ("<?> test", &programs::TEST_D),
    ("[++] choice", &programs::CHOICE_B),
    ("<++> choice", &programs::CHOICE_D),
    ("[;] compose", &programs::COMPOSE_B),
    ("<;> compose", &programs::COMPOSE_D),
    ("[*] iterate", &programs::ITERATE_B),
    ("<*> iterate", &programs::ITERATE_D),
    ("[d] dual", &programs::DUAL_B),
    ("<d> dual", &programs::DUAL_D),
    ("[] box", &programs::BOX),
    ("<> diamond", &programs::DIAMOND),
    ("[] split", &programs::BOX_AND),
    ("<> split", &programs::DIAMOND_OR),
    ("DW differential weakening", &differential::DOMAIN),
    ("DE differential effect", &differential::EFFECT),
    ("DE differential effect (system)", &differential::EFFECT),
    ("DX differential skip", &differential::STAY),
];

pub fn use_axiom(call: &Invocation<'_>) -> Outcome {
    let name = call.text(0)?;
    match name {
        "D[;] differential self compose" | "D<;> differential self compose" => programs::plain(call, Axiom::Merge),
        ", commute" => {
            let mut rotated = super::system::system_at(call.goal, &call.position)?.1;
            rotated.rates.rotate_left(1);
            differential::anywhere(call.goal, &call.position, &|goal, place| {
                differential::refine(call.engine, goal, place, &rotated)
            })
        }
        _ => {
            let known = AXIOMS.iter().find(|(known, _)| *known == name).map(|(_, tactic)| *tactic);
            let unknown = || {
                Error::new(format!("the axiom \"{name}\" is not supported"))
                    .suggest(name, AXIOMS.iter().map(|(known, _)| *known))
            };
            let tactic = known.ok_or_else(unknown)?;
            call.engine.run(tactic, &[], call.goal, Some(&call.position))
        }
    }
}
