//! Axioms of differential equations that hold whatever the equations are.

use crate::kernel::axioms::Axiom::{Domain, Merge, Start, Stay};
use crate::kernel::conditional;
use crate::kernel::sequent::connective;
use crate::syntax::Sequent;
use crate::syntax::Side::Right;
use crate::tactic::library::schema::Justification::{Logic, Rewriting, Special};
use crate::tactic::library::schema::axioms;
use crate::tactic::{Derivation, Engine, Outcome};

axioms! {
    "DW base": "[{c&Q}]Q" key [] by Rewriting(&[(&[], Domain)]), tactic "DWbase" example "==> [{x'=-1 & x>0}]x>0" at "1";
    "DW differential weakening": "[{c&Q}]P <-> [{c&Q}](Q->P)" key [0] by Rewriting(&[(&[0], Domain)]);
    "DWd diamond differential weakening": "<{c&Q}>P <-> <{c&Q}>(Q&P)" key [0] by Rewriting(&[(&[0], Domain)]);
    "DW differential weakening and": "[{c&Q}]P -> [{c&Q}](Q&P)" key [0] by Rewriting(&[(&[1], Domain)]);
    "DX differential skip": "[{c&Q}]P <-> (Q -> P & [{c&Q}]P)" key [0] by Rewriting(&[(&[0], Stay), (&[0, 1], Start)]);
    "DX diamond differential skip": "Q & P -> <{c&Q}>P" key [1] by Rewriting(&[(&[1], Stay)]);
    "DC differential cut": "[{c&Q}]R -> ([{c&Q}]P <-> [{c&Q&R}]P)" key [1, 0] by Logic,
        tactic "DCaxiom" example "[{x'=v, v'=1}]v>0 ==> [{x'=v, v'=1}]x>0" at "1";
    "DCd diamond differential cut": "[{c&Q}]R -> (<{c&Q}>P <-> <{c&Q&R}>P)" key [1, 0] by Logic,
        tactic "DCd" example "[{x'=v, v'=1}]v>0 ==> <{x'=v, v'=1}>x>0" at "1";
    "DR differential refine": "[{c&Q}]R -> ([{c&R}]P -> [{c&Q}]P)" key [1, 1] by Logic;
    "DR<> differential refine": "[{c&R}]Q -> (<{c&R}>P -> <{c&Q}>P)" key [1, 1] by Logic;
    "DMP differential modus ponens": "[{c&Q}](Q->R) -> ([{c&R}]P -> [{c&Q}]P)" key [1, 1] by Logic,
        tactic "DMP" example "[{x'=v & v>0}]x>0 ==> [{x'=v & v>1}]x>0" at "1";
    "DCC": "[{c&R&P}]Q & [{c&R}](!P -> [{c&R}]!P) -> [{c&R}](P->Q)" key [1] by Special(conditional_cut),
        tactic "DCC" example "t=0; x=5 ==> [{x'=-x, t'=1}](x>=1 -> x<=5-t)" at "1";
    "D[;] differential self compose": "[{c&Q}]P <-> [{c&Q}][{c&Q}]P" key [0] by Rewriting(&[(&[1], Merge)]),
        tactic "Dcomp" example "==> [{x'=1}]x>0" at "1";
    "D<;> differential self compose": "<{c&Q}>P <-> <{c&Q}><{c&Q}>P" key [0] by Rewriting(&[(&[1], Merge)]),
        tactic "Dcompd" example "==> <{x'=1}>x>0" at "1";
}

fn conditional_cut(_: &Engine<'_>, goal: &Sequent) -> Outcome {
    Derivation::by(connective(goal, Right.at(0)))?.rule(|goal| conditional::cut(goal, Right.at(0)))
}
