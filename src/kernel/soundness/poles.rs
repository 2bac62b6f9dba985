//! Attempts in which x runs towards a pole at 0. Chance alone hardly ever lines up all that such a case needs.

use super::generate::Generator;
use crate::cancel::Cancel;
use crate::kernel::invariance::{self, Depth};
use crate::kernel::liveness::{self, Variant};
use crate::kernel::tests::{FIRST, system};
use crate::kernel::{Ruling, existence, ode};
use crate::parse::{formula, term};
use crate::syntax::Modality::{Box as Always, Diamond};
use crate::syntax::{Formula, Modality, Ode, Rate, Sequent, Term, Var};

fn falling(g: &mut Generator) -> Ode {
    system(g.pick(&["{x'=-1}", "{x'=-1}", "{x'=-1 & x>0}"]))
}

fn goal(g: &mut Generator, modality: Modality, ode: Ode, post: Formula) -> Sequent {
    Sequent::new([formula(g.pick(&["x=0", "x=1", "x=2"])), formula("y=1")], [modality.of(ode.program(), post)])
}

fn about_x(g: &mut Generator, modality: Modality, ode: Ode) -> Sequent {
    let post = g.comparison().of(term("x"), g.number());
    goal(g, modality, ode, post)
}

/// With 1/x, the solution of `y'=y/x` blows up at the pole.
fn coefficient(g: &mut Generator) -> Term {
    term(g.pick(&["1/x", "div(1,x)", "x^-1", "-2/x", "0"]))
}

fn haunting(g: &mut Generator) -> Rate {
    Rate::equation(Var::new("y"), coefficient(g) * term("y"))
}

pub fn ghost(g: &mut Generator) -> Ruling {
    let system = falling(g);
    ode::ghost(&about_x(g, Always, system), FIRST, &Var::new("y"), Some(&coefficient(g)), &term("0"))
}

pub fn lasting_ghost(g: &mut Generator) -> Ruling {
    let system = falling(g);
    existence::ghosts(&about_x(g, Always, system), FIRST, &[haunting(g)], None)
}

pub fn variant(g: &mut Generator) -> Ruling {
    let mut system = falling(g);
    system.rates.push(haunting(g));
    let variant = Variant { slope: Some(&term("1")), order: 1, from_above: true };
    liveness::variant(&about_x(g, Diamond, system), FIRST, &variant, &Cancel::default())
}

/// The derivative of x² is -2/x times x², also at the pole.
pub fn real_induction(g: &mut Generator) -> Ruling {
    let (system, post) = (falling(g), g.comparison().of(term("x^2"), term("0")));
    let depths = [(post.clone(), Depth::Rank(vec![coefficient(g)]))];
    invariance::real_induction(&goal(g, Always, system, post), FIRST, &depths, &Cancel::default())
}

/// The derivative of x is -1/x times x, except at the pole.
pub fn darboux(g: &mut Generator) -> Ruling {
    let system = falling(g);
    invariance::darboux(&about_x(g, Always, system), FIRST, &-coefficient(g), &Cancel::default())
}
