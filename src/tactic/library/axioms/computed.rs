//! Axioms whose other side has to be worked out, since no pattern can say what it is.

use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{congruent, context_at, monotone};
use crate::kernel::quantifiers::skolemise;
use crate::kernel::sequent::connective;
use crate::kernel::solution::{Solution, solve};
use crate::kernel::{conditional, ode};
use crate::syntax::Comparison::LessEqual;
use crate::syntax::Side::{Left, Right};
use crate::syntax::{FormulaKind, Modality, Ode, Position, Program, Quantifier, Sequent, Term, VarSet};
use crate::tactic::library::arithmetic::qe;
use crate::tactic::library::assignments::assign_all;
use crate::tactic::library::differential::DW_PLUS;
use crate::tactic::library::propositional::{close, closing};
use crate::tactic::library::recast::evident;
use crate::tactic::library::schema::sealed::{self, equivalently, same_sides, seal};
use crate::tactic::library::system::{equation_count, system_at};
use crate::tactic::{Derivation, Failure, Invocation, Outcome, tactics};

tactics! {
    CONDITIONAL_CUT = "dCC" (Position) "Moves the condition of a postcondition into the domain, and proves that it never returns once it is lost."
        rule "Γ(x) ⊢ [x'=f & R](P→Q), Δ ⟸ Γ(x) ⊢ [x'=f & R∧P]Q, Δ and Γ(x₀), R, ¬P ⊢ [x'=f & R]¬P, Δ"
        example "t=0; x=5 ==> [{x'=-x, t'=1}](x>=1 -> x<=5-t)" by "dCC(1)" => conditional_cut;
    SUBSTITUTE = "assignbAxiom" | "assigndAxiom" (Position) "Substitutes the assigned value, or fails where that would capture."
        rule "[x:=e]P(x) ↔ P(e)" example "==> [x:=y+1;]x>y" by "assignbAxiom(1)"
        => |call| Derivation::by(rewrite(call.goal, &call.position, Axiom::Assign));
    ROTATE = "commaCommute" | "commaCommuted" (Position) "Moves the first equation of a system to its end."
        rule "[c,d & Q]P ↔ [d,c & Q]P" example "==> [{x'=v, v'=1}]x>0" by "commaCommute(1)" => |call| rotate(call.goal, &call.position);
    MERGE = "mergeEvolutions" (Position) "Joins two runs of the same differential equation."
        rule "[x'=f & Q][x'=f & Q]P ↔ [x'=f & Q]P" example "==> [{x'=1}][{x'=1}]x>0" by "mergeEvolutions(1)"
        => |call| Derivation::by(rewrite(call.goal, &call.position, Axiom::Merge));
    FIRST_EFFECT = "DEs" (Position) "Gives the prime of the first equation its value, and moves that equation to the end."
        rule "[x'=f, c & Q]P ↔ [c, x'=f & Q][x':=f]P" example "==> [{x'=v, v'=1}]x'=v" by "DEs(1)" => first_effect;
    INVARIANT = "DI" (Position) "Differential induction as an axiom, with the derivative worked out."
        rule "(Q → P ∧ [c & Q](P)') → [c & Q]P" example "x>0 ==> [{x'=2}]x>0" by "DI(1)" => invariant;
    CONSTANT_RATE = "DS" (Position) "Solves one equation with a constant rate, and leaves the solution as an assignment."
        rule "[x'=k & Q(x)]P ↔ ∀t≥0 ((∀s∈[0,t] Q(x+k·s)) → [x:=x+k·t]P)" example "x>0 ==> [{x'=2 & x<9}]x>0" by "DS(1)" => constant_rate;
    DROP_GHOST = "DGi" (Position) "Drops a quantified variable that nothing reads, with its equation."
        rule "[c & Q]P → ∀y [y'=e, c & Q]P" example "x>0 ==> \\forall y [{y'=y^2, x'=1}]x>0" by "DGi(1)" => drop_ghost;
}

fn conditional_cut(call: &Invocation<'_>) -> Outcome {
    let (place, domain) = (call.place()?, system_at(call.goal, &call.position)?.1.domain);
    let both = Derivation::by(conditional::cut(call.goal, place))?.rule(|goal| connective(goal, place))?;
    let never_returns = both.on(1, |goal| {
        call.engine.native().run(&DW_PLUS, &[], goal, Some(&call.position))?.rule(|goal| connective(goal, place))
    })?;
    if call.engine.conventions.keeps_true_domain || !domain.is_constant(true) {
        return Ok(never_returns);
    }
    never_returns.on(0, |goal| {
        let condition = context_at(goal, &place.inside(&[0, 1, 1]))?.formula;
        let narrowed = system_at(goal, &call.position)?.1.with_domain(condition);
        Derivation::by(ode::refine(goal, place, &narrowed))?.on(1, |goal| evident(goal, Right.at(0)))
    })
}

fn rotate(goal: &Sequent, position: &Position) -> Outcome {
    let (modality, ode, post) = system_at(goal, position)?;
    let mut rotated = ode.clone();
    rotated.rates.rotate_left(1);
    let reorder = |goal: &Sequent, other: &Ode| {
        Derivation::by(ode::refine(goal, Right.at(0), other))?.on(0, closing)?.then(|goal| evident(goal, Right.at(0)))
    };
    equivalently(goal, position, &modality.of(rotated.clone().program(), post), &|goal| {
        let directions = Derivation::by(connective(goal, Right.at(0)))?;
        directions.each(|index, goal| reorder(goal, if index == 0 { &ode } else { &rotated }))
    })
}

/// Substitutes `count` nested assignments, from the inside out.
fn substitute_all(goal: &Sequent, position: &Position, count: usize) -> Outcome {
    assign_all(goal, position, count, |goal, at| Derivation::by(rewrite(goal, at, Axiom::Assign)))
}

fn first_effect(call: &Invocation<'_>) -> Outcome {
    let (modality, ode, post) = system_at(call.goal, &call.position)?;
    let (first, count) = (&ode.rates[0], equation_count(&ode));
    if !first.is_equation() {
        return Err(Failure::needs("a system that starts with an equation"));
    }
    let assigned = Modality::Box.of(Program::assign(&first.var.primed(), first.term.clone()), post);
    // Once every rate is substituted, it makes no difference that one was assigned twice.
    let same_effect = |goal: &Sequent| {
        let sides =
            [(0, count), (1, count + 1)].into_iter().try_fold(Derivation::start(goal), |done, (side, count)| {
                let assigned = done.rule(|goal| rewrite(goal, &Right.at(0).inside(&[side]), Axiom::Effect))?;
                assigned.then(|goal| substitute_all(goal, &Right.at(0).inside(&[side, 1]), count))
            })?;
        sides.then(same_sides)
    };
    let new = modality.of(ode.clone().program(), assigned);
    equivalently(call.goal, &call.position, &new, &same_effect)?.then(|goal| rotate(goal, &call.position))
}

fn invariant(call: &Invocation<'_>) -> Outcome {
    let (claim, (_, ode, post)) = (Right.at(0), system_at(call.goal, &call.position)?);
    let induction = ode::induction(&Sequent::goal(call.subject()?), claim, false)?;
    let trend = context_at(&induction.premises()[1], &claim.top())?.formula;
    let derivative = context_at(&induction.premises()[1], &claim.inside(&vec![1; equation_count(&ode)]))?.formula;
    let always = Modality::Box.of(ode.clone().program(), derivative);
    let sufficient = ode.domain.clone().implies(post.and(always));
    Derivation::by(monotone(call.goal, &call.position, &sufficient))?.on(1, |goal| {
        let in_domain =
            Derivation::by(rewrite(goal, &claim.top(), Axiom::Start))?.rule(|goal| connective(goal, claim))?;
        let detached = in_domain.rule(|goal| connective(goal, Left.at(0)))?.on(0, closing)?;
        let parts = detached.rule(|goal| connective(goal, Left.at(0)))?;
        let with_trend = parts.rule(|goal| ode::cut(goal, claim, &trend))?.on(1, |goal| {
            Derivation::by(rewrite(goal, &Left.at(goal.left.len() - 1).top(), Axiom::Effect))?.then(closing)
        })?;
        let premises = with_trend.rule(|goal| ode::induction(goal, claim, false))?;
        premises.then(|goal| close(goal).map_or_else(|| qe(call.engine, goal), Ok))
    })
}

fn constant_rate(call: &Invocation<'_>) -> Outcome {
    let (modality, ode, post) = system_at(call.goal, &call.position)?;
    let [rate] = &ode.rates[..] else { return Err(Failure::needs("a single equation with a constant rate")) };
    let taken = call.subject()?.mentioned().clone();
    let (time, earlier) = (taken.fresh("t_"), taken.fresh("s_"));
    let value = Term::var(&rate.var) + rate.term.clone() * Term::var(&time);
    let solution = Solution { time: time.clone(), values: vec![(rate.var.clone(), value.clone())] };
    let mut solved = Derivation::by(solve(call.goal, &call.position, &solution, &call.engine.cancel))?;
    if solved.goals().len() > 1 {
        return Err(Failure::because(format!("`{value}` is not a solution, since the rate is not constant")));
    }
    let (body, outcome) = (call.position.inside(&[0, 1]), call.position.inside(&[0, 1, 1]));
    if ode.domain.is_constant(true) {
        let [start, moment, end] = [Term::integer(0), Term::var(&earlier), Term::var(&time)];
        let between = LessEqual.of(start, moment.clone()).and(LessEqual.of(moment, end));
        let inside = Quantifier::Forall.of(&earlier, between.implies(ode.domain.clone()));
        solved = solved.then(|goal| {
            let rest = context_at(goal, &body)?.formula;
            let guarded = |rest| modality.guard().of(inside.clone(), rest);
            let outline = Sequent::goal(seal(&rest).equiv(guarded(seal(&rest))));
            equivalently(goal, &body, &guarded(rest.clone()), &|goal| {
                sealed::restated(goal, &outline)?.then(|goal| sealed::prove(call.engine, goal))
            })
        })?;
    }
    let assigned = Modality::Box.of(Program::assign(&rate.var, value), post);
    solved.then(|goal| match goal.at(&outcome) {
        // The kernel has kept the assignment, since substituting would capture.
        Some(formula) if formula == assigned => Ok(Derivation::start(goal)),
        _ => Derivation::by(congruent(goal, &outcome, &assigned))?
            .on(1, |goal| substitute_all(goal, &Right.at(0).inside(&[1]), 1)?.then(same_sides)),
    })
}

fn drop_ghost(call: &Invocation<'_>) -> Outcome {
    let subject = call.subject()?;
    let FormulaKind::Quantified(Quantifier::Forall, ghost, _) = subject.exposed() else {
        return Err(Failure::needs("a formula ∀y [y'=e, c & Q]P to prove"));
    };
    let project = |goal: &Sequent| {
        Derivation::by(skolemise(goal, Right.at(0)))?.rule(|goal| ode::project(goal, Right.at(0), &VarSet::of(ghost)))
    };
    let smaller = project(&Sequent::goal(subject.clone()))?.goals()[0].formula();
    Derivation::by(monotone(call.goal, &call.position, &smaller))?.on(1, |goal| project(goal)?.then(closing))
}
