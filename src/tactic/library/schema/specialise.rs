//! From the proof of a formula to that of an instance, by renaming and substituting its variables.

use super::sealed::restated;
use crate::kernel::Proof;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::generalise;
use crate::kernel::sequent::{cut, rename, weaken};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Modality, Program, Sequent, Substitute, Term, Var, VarSet};
use crate::tactic::library::propositional::closing;
use crate::tactic::{Derivation, Failure, Outcome};

/// Puts all the terms for their variables at once. `proof` has no premises, and concludes one formula.
pub fn specialise(proof: &Proof, pairs: &[(Var, Term)]) -> Result<Proof, Failure> {
    let changed: Vec<_> = pairs.iter().filter(|(var, term)| term.as_var() != Some(var)).collect();
    let in_terms = VarSet::union_of(changed.iter().map(|(_, term)| term.mentioned()));
    let (mut proof, mut apart) = (proof.clone(), Vec::new());
    // With names that no term has, the variables can be replaced one by one.
    for (var, term) in changed {
        let stand_in = proof.conclusion().mentioned().union(&in_terms).fresh_indexed(var);
        proof = renamed(&proof, var, &stand_in)?;
        apart.push((stand_in, term));
    }
    apart.into_iter().try_fold(proof, |proof, (var, term)| match term.as_var() {
        // Renaming also reaches the places where the variable is bound.
        Some(new) if new.is_plain() && !proof.conclusion().mentioned().contains_pair(new) => renamed(&proof, &var, new),
        _ => substituted(&proof, &var, term),
    })
}

fn renamed(proof: &Proof, old: &Var, new: &Var) -> Result<Proof, Failure> {
    let result = Sequent::goal(proof.conclusion().formula().swap(old, new)?);
    let swapped_back = Derivation::by(rename(&result, old, new))?;
    Ok(swapped_back.then(|goal| by_proof(goal, proof))?.proof().clone())
}

fn substituted(proof: &Proof, var: &Var, term: &Term) -> Result<Proof, Failure> {
    let general = proof.conclusion().formula();
    let result = Sequent::goal(general.substitute(&[(var.clone(), term.clone())])?);
    let assigned = Modality::Box.of(Program::assign(var, term.clone()), general);
    let used = Derivation::by(cut(&result, &assigned))?
        .on(0, |goal| Derivation::by(rewrite(goal, &Left.at(0).top(), Axiom::Assign))?.then(closing))?;
    let shown = used.rule(|goal| weaken(goal, &|place, _| place == Right.at(1)))?;
    Ok(shown.rule(|goal| generalise(goal, Right.at(0)))?.then(|goal| by_proof(goal, proof))?.proof().clone())
}

/// Closes a goal that is the conclusion of `proof` but for what is folded.
pub fn by_proof(goal: &Sequent, proof: &Proof) -> Outcome {
    restated(goal, proof.conclusion())?.then(|_| Ok(proof.clone().into()))
}
