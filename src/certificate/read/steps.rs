//! Applying a rule by its name. A mistake here can only apply another rule, or none.

use crate::cancel::Cancel;
use crate::kernel::axioms::{self, Axiom};
use crate::kernel::invariance::{self, Depth};
use crate::kernel::liveness::{self, Variant};
use crate::kernel::solution::{self, Solution};
use crate::kernel::{
    Argument, Refusal, Ruling, boundary, conditional, context, existence, functions, loops, ode, quantifiers, sequent,
};
use crate::syntax::{Formula, Ode, Place, Position, Program, ProgramKind, Sequent, Term, Var};

const MISFIT: Refusal = Refusal::Needs("the name of a rule, and the arguments that it takes");

/// Each order of a derivative takes room, even where that is 0.
const MAX_ORDER: usize = 1_000;

pub fn apply(rule: &str, arguments: &[Argument], goal: &Sequent, cancel: &Cancel) -> Ruling {
    use Argument::{At, Count, Formula as F, Program as P, Term as T, Word};
    match (rule, arguments) {
        ("identity", [Count(left), Count(right)]) => sequent::identity(goal, *left, *right),
        ("triviality", [At(at)]) => sequent::triviality(goal, top(at)?),
        ("weakening", dropped) => {
            let places = dropped.iter().map(|argument| if let At(at) = argument { top(at) } else { Err(MISFIT) });
            let places = places.collect::<Result<rustc_hash::FxHashSet<_>, _>>()?;
            sequent::weaken(goal, &|place, _| !places.contains(&place))
        }
        ("exchange", [At(at), Count(index)]) => sequent::exchange(goal, top(at)?, *index),
        ("cut", [F(formula)]) => sequent::cut(goal, formula),
        ("connective", [At(at)]) => sequent::connective(goal, top(at)?),
        ("definition", [At(at), F(formula)]) => sequent::restate(goal, top(at)?, formula),
        ("renaming", [one, other]) => sequent::rename(goal, &var(one)?, &var(other)?),
        ("axiom", [At(at), Word(name)]) => {
            axioms::rewrite(goal, at, Axiom::ALL.iter().find(|row| row.1 == *name).ok_or(MISFIT)?.0)
        }
        ("monotonicity", [At(at), F(new)]) => context::monotone(goal, at, new),
        ("congruence", [At(at), F(new)]) => context::congruent(goal, at, new),
        ("splitting", [At(at)]) => context::split(goal, at),
        ("generalisation", [At(at)]) => context::generalise(goal, top(at)?),
        ("skolemisation", [At(at)]) => quantifiers::skolemise(goal, top(at)?),
        ("assignment", [At(at)]) => quantifiers::assign(goal, top(at)?),
        ("instantiation", [At(at), T(value)]) => quantifiers::instantiate(goal, top(at)?, value),
        ("bound renaming", [At(at), new]) => quantifiers::rename_bound(goal, at, &var(new)?),
        ("equality", [At(at), Count(index), Count(back @ 0..2)]) => {
            quantifiers::replace_equal(goal, *index, *back == 1, at)
        }
        ("loop induction", [At(at), F(invariant)]) => loops::induction(goal, top(at)?, invariant),
        ("loop convergence", [At(at), count, F(variant)]) => loops::convergence(goal, top(at)?, &var(count)?, variant),
        ("differential induction", [At(at), Count(open @ 0..2)]) => ode::induction(goal, top(at)?, *open == 1),
        ("differential cut", [At(at), F(fact)]) => ode::cut(goal, top(at)?, fact),
        ("differential ghost", [At(at), y, T(b), a @ ..]) => ode::ghost(goal, top(at)?, &var(y)?, optional(a)?, b),
        ("differential projection", [At(at), dropped @ ..]) => {
            ode::project(goal, top(at)?, &dropped.iter().map(var).collect::<Result<_, _>>()?)
        }
        ("differential refinement", [At(at), P(other)]) => ode::refine(goal, top(at)?, system(other)?),
        ("solution", [At(at), time, pairs @ ..]) => {
            let value =
                |pair: &[Argument]| if let [x, T(value)] = pair { Ok((var(x)?, value.clone())) } else { Err(MISFIT) };
            let values = pairs.chunks(2).map(value).collect::<Result<_, _>>()?;
            solution::solve(goal, at, &Solution { time: var(time)?, values }, cancel)
        }
        ("Darboux", [At(at), T(cofactor)]) => invariance::darboux(goal, top(at)?, cofactor, cancel),
        ("real induction", [At(at), rest @ ..]) => invariance::real_induction(goal, top(at)?, &depths(rest)?, cancel),
        ("differential variant", [At(at), Count(order @ 0..MAX_ORDER), Count(above @ 0..2), slope @ ..]) => {
            let variant = Variant { slope: optional(slope)?, order: *order, from_above: *above == 1 };
            liveness::variant(goal, top(at)?, &variant, cancel)
        }
        ("lasting ghosts", [At(at), P(added), bound @ ..]) => {
            existence::ghosts(goal, top(at)?, &system(added)?.rates, optional(bound)?)
        }
        ("function", [T(term)]) => functions::define(goal, term),
        ("first exit", [At(at)]) => boundary::first_exit(goal, top(at)?),
        ("conditional differential cut", [At(at)]) => conditional::cut(goal, top(at)?),
        _ => Err(MISFIT),
    }
}

fn top(position: &Position) -> Result<Place, Refusal> {
    position.is_top().then_some(position.place).ok_or(MISFIT)
}

fn var(argument: &Argument) -> Result<Var, Refusal> {
    if let Argument::Term(term) = argument { term.as_var().cloned().ok_or(MISFIT) } else { Err(MISFIT) }
}

fn optional(arguments: &[Argument]) -> Result<Option<&Term>, Refusal> {
    match arguments {
        [] => Ok(None),
        [Argument::Term(term)] => Ok(Some(term)),
        _ => Err(MISFIT),
    }
}

fn system(program: &Program) -> Result<&Ode, Refusal> {
    if let ProgramKind::Ode(ode) = program.kind() { Ok(ode) } else { Err(MISFIT) }
}

/// Each comparison is followed by its order, or by its cofactors.
fn depths(arguments: &[Argument]) -> Result<Vec<(Formula, Depth)>, Refusal> {
    let mut depths = Vec::new();
    for argument in arguments {
        match (argument, depths.last_mut()) {
            (Argument::Formula(atom), _) => depths.push((atom.clone(), Depth::Rank(vec![]))),
            (Argument::Count(order @ 0..MAX_ORDER), Some((_, depth))) => *depth = Depth::Order(*order),
            (Argument::Term(cofactor), Some((_, Depth::Rank(cofactors)))) => cofactors.push(cofactor.clone()),
            _ => return Err(MISFIT),
        }
    }
    Ok(depths)
}
