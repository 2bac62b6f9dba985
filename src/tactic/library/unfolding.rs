//! Turning a claim about a number into claims about a variable that runs to it.

use super::propositional::{closing, hide, on};
use super::quantifiers::instance;
use super::recast::from_premises;
use super::rewriting::name_term;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::generalise;
use crate::kernel::sequent::{connective, cut, exchange, weaken};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, FormulaKind, Modality, Quantifier, Sequent, Substitute, Term, VarSet};
use crate::tactic::functions::unfolding::{Direction, unfolded, with_value};
use crate::tactic::{Derivation, Failure, Invocation, Label, Outcome, tactics};

tactics! {
    DIFF_UNFOLD = "diffUnfold" (Term, Term, Position) "Proves a claim about a term e from its case e₀ (Init), by letting a new variable run from e₀ up and down to e."
        rule "Γ ⊢ P(e), Δ ⟸ Γ ⊢ P(e₀), Δ and Γ, v=e₀ ⊢ [v'=1 & v≤e]P(v), Δ and Γ, v=e₀ ⊢ [v'=-1 & e≤v]P(v), Δ"
        example "==> tanh(x)^2<1" by "diffUnfold(\"x\", \"0\", 1)" => both_ways;
    DIFF_UNFOLD_DIAMOND = "diffUnfoldD" (Term, Position) "Finds a witness by letting its variable run up or down from e₀."
        rule "Γ ⊢ ∃v P, Δ ⟸ Γ, v=e₀ ⊢ ⟨v'=1⟩P ∨ ⟨v'=-1⟩P, Δ" example "==> \\exists v exp(v)>=c" by "diffUnfoldD(\"0\", 1)" => either_way;
}

fn both_ways(call: &Invocation<'_>) -> Outcome {
    let (place, subject, start) = (on(call, Right)?, call.term(0)?, call.term(1)?);
    let (assumed, shown) = (call.goal.next_place(Left), call.goal.right.len() - 1);
    let cases = Derivation::by(cut(call.goal, &with_value(&call.subject()?, subject, start)?))?.arranged(vec![1, 0]);
    let three = cases.each(|index, goal| match index {
        0 => hide(goal, place)?.rule(|goal| exchange(goal, Right.at(shown), place.index)),
        _ => hide(goal, assumed)?.then(|goal| unfolded(call.engine, goal, place, [subject, start], Direction::BOTH)),
    })?;
    let runs: Vec<_> = three.goals()[1..].iter().map(|goal| Label::from(goal.right[place.index].clone())).collect();
    Ok(three.labelled([Label::from("Init")].into_iter().chain(runs)))
}

fn either_way(call: &Invocation<'_>) -> Outcome {
    let (place, wanted, start) = (on(call, Right)?, call.subject()?, call.term(0)?);
    let FormulaKind::Quantified(Quantifier::Exists, bound, body) = wanted.exposed() else {
        return Err(Failure::needs("a formula ∃v P to prove"));
    };
    let var = &call.goal.free().union(start.free()).union(&body.mentioned().without(&VarSet::of(bound))).fresh("v");
    let body = body.substitute(&[(bound.clone(), Term::var(var))])?;
    let reaches = |direction: &Direction| {
        Modality::Diamond.of(direction.run(var, Formula::constant(true)).program(), body.clone())
    };
    let denied = !wanted.clone();
    // Were there no witness, P would fail along every run.
    let by_run = |goal: &Sequent| {
        let (run, never) = (Left.at(goal.left.len() - 1), goal.next_place(Right));
        Derivation::by(rewrite(goal, &run.top(), Axiom::Duality))?
            .rule(|goal| connective(goal, run))?
            .rule(|goal| generalise(goal, never))?
            .rule(|goal| weaken(goal, &|place, fact| place.side == Right || *fact == denied))?
            .rule(|goal| connective(goal, Right.at(0)))?
            .rule(|goal| connective(goal, Left.at(0)))?
            .then(|goal| instance(goal, Right.at(0), &Term::var(var)))?
            .then(closing)
    };
    name_term(call.engine, call.goal, var, start)?.then(|goal| {
        let either = goal.next_place(Left);
        from_premises(goal, place, &[Formula::any(Direction::BOTH.iter().map(reaches))], |goal| {
            Derivation::by(connective(goal, either))?.then(by_run)
        })
    })
}
