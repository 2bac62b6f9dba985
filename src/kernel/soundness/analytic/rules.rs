//! For each rule about flows, a random attempt to apply it. Like a tactic, an attempt may ask the kernel for a
//! derivative: that makes premises valid, and has no say in the verdict.

use super::generate::{Generator, eighths, variable};
use crate::cancel::Cancel;
use crate::kernel::invariance::{self, Depth, Flow, against_zero};
use crate::kernel::liveness::{self, Variant};
use crate::kernel::solution::{self, Solution};
use crate::kernel::tests::system;
use crate::kernel::{Refusal, Ruling, existence, ode};
use crate::parse::term;
use crate::syntax::Modality::{Box as Always, Diamond};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, Ode, Place, Program, Rate, Sequent, Substitute, Term, Var};

pub type Attempt = fn(&mut Generator) -> Ruling;

pub const RULES: &[(&str, Attempt)] = &[
    ("differential induction", |g| {
        let (goal, place, ..) = invariant(g);
        ode::induction(&goal, place, g.chance(15))
    }),
    ("Darboux", |g| {
        let (goal, place, system, post) = invariant(g);
        invariance::darboux(&goal, place, &cofactor(g, &system, &post)?, &Cancel::default())
    }),
    ("real induction", |g| {
        let (goal, place, system, post) = invariant(g);
        let order = Depth::Order(g.pick(&[1, 1, 1, 2, 0]));
        let depth = if g.chance(70) { order } else { Depth::Rank(vec![cofactor(g, &system, &post)?]) };
        invariance::real_induction(&goal, place, &[(post, depth)], &Cancel::default())
    }),
    ("differential variant", |g| {
        let (mut system, progress) = (g.system(&["x"]), if g.chance(70) { variable("x") } else { g.term(&["x"], 1) });
        system.rates.extend(g.chance(60).then(|| Rate::equation(Var::new("y"), g.feedback())));
        let formula = Diamond.of(g.confined(system, 15).program(), g.bound(progress, false));
        let (goal, place) = g.goal(Right, formula);
        let variant = Variant { slope: None, order: g.pick(&[1, 1, 1, 1, 2]), from_above: false };
        liveness::variant(&goal, place, &variant, &Cancel::default())
    }),
    ("differential ghost", |g| {
        let (goal, place) = to_haunt(g);
        let b = if g.chance(70) { g.term(&["x"], 1) } else { g.feedback() };
        let a = g.chance(50).then(|| g.term(&["x"], 1));
        ode::ghost(&goal, place, &Var::new("y"), a.as_ref(), &b)
    }),
    ("lasting ghosts", |g| {
        let (goal, place) = to_haunt(g);
        let bound = g.chance(25).then(|| Term::integer(g.pick(&[4, 100])));
        existence::ghosts(&goal, place, &[Rate::equation(Var::new("y"), g.feedback())], bound.as_ref())
    }),
    ("solution", solve),
];

fn invariant(g: &mut Generator) -> (Sequent, Place, Ode, Formula) {
    let names = g.pick(&[&["x"][..], &["x"], &["x", "y"]]);
    let (system, observed) = (g.system(names), g.term(names, 2));
    let (system, post) = (g.confined(system, 65), g.bound(observed, true));
    let (goal, place) = g.goal(Right, Always.of(system.clone().program(), post.clone()));
    (goal, place, system, post)
}

/// Often ṗ/p, which leaves its own continuity as all there is to show.
fn cofactor(g: &mut Generator, system: &Ode, post: &Formula) -> Result<Term, Refusal> {
    let p = against_zero(post)?.0;
    Ok(match g.pick(&[0, 0, 1, 2]) {
        0 => Flow::new(system).derivative(&p, &Cancel::default())? / p,
        1 => g.number(),
        _ => g.term(&["x"], 1),
    })
}

/// A goal about x alone. It is often false only after a while, so that a ghost that ends early would prove it.
fn to_haunt(g: &mut Generator) -> (Sequent, Place) {
    let (system, observed) = (g.system(&["x"]), if g.chance(80) { variable("x") } else { g.term(&["x"], 1) });
    let formula = Always.of(g.confined(system, 25).program(), g.bound(observed, true));
    g.goal(Right, formula)
}

const SOLVED: [(&str, &[&str]); 5] = [
    ("{x'=k*x}", &["x*exp(k*t)"]),
    ("{x'=k-x}", &["k+(x-k)*exp(-t)"]),
    ("{x'=k}", &["x+k*t"]),
    ("{x'=y,y'=-x}", &["x*cos(t)+y*sin(t)", "y*cos(t)-x*sin(t)"]),
    ("{x'=k*cos(y),y'=1}", &["x+k*(sin(y+t)-sin(y))", "y+t"]),
];

/// `x'=dp/dy, y'=1` for a random p(y), with its solution.
fn quadrature(g: &mut Generator) -> Result<(Ode, Vec<Term>), Refusal> {
    let (mut system, p, later) = (system("{x'=0,y'=1}"), g.term(&["y"], 1), term("y+t"));
    system.rates[0].term = Flow::new(&system).derivative(&p, &Cancel::default())?;
    let gain = p.substitute(&[(Var::new("y"), later.clone())])? - p;
    Ok((system, vec![variable("x") + gain, later]))
}

/// Offers a solution, often with an error that vanishes where the assumptions about t and k hold.
fn solve(g: &mut Generator) -> Ruling {
    let (text, values) = g.pick(&SOLVED);
    let listed = (system(text), values.iter().map(|value| term(value)).collect());
    let (system, mut values) = if g.chance(70) { listed } else { quadrature(g)? };
    let k = g.pick(&[-8, 0, 8]);
    g.pin("k", k);
    g.pin("t", 0);
    if g.chance(60) {
        let errors = [term("t^2"), (variable("k") - eighths(k)) * variable("t"), term("t"), term("1")];
        values[0] = values[0].clone() + g.number() * g.pick(&errors);
    }
    let (modality, side) = (g.pick(&[Always, Diamond]), g.pick(&[Left, Right, Right]));
    let (system, post) = (g.confined(system, 20), g.bound(variable("x"), modality == Always));
    let values = system.rates.iter().map(|rate| rate.var.clone()).zip(values).collect();
    let (mut formula, mut path) = (modality.of(system.program(), post), vec![]);
    if g.chance(40) {
        (formula, path) = (Always.of(Program::assign(&Var::new("k"), g.number()), formula), vec![1]);
    }
    let (goal, place) = g.goal(side, formula);
    solution::solve(&goal, &place.inside(&path), &Solution { time: Var::new("t"), values }, &Cancel::default())
}
