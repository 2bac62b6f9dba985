//! For each kernel rule, a random attempt to apply it. Shapes mostly fit; side conditions are left to chance.

use super::generate::Generator;
use super::known::KNOWN;
use super::poles;
use crate::cancel::Cancel;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::invariance::{self, Depth};
use crate::kernel::liveness::{self, Variant};
use crate::kernel::solution::{self, Solution};
use crate::kernel::{
    Ruling, boundary, conditional, context, existence, functions, loops, ode, procedure, quantifiers, sequent,
};
use crate::syntax::Modality::{Box as Always, Diamond};
use crate::syntax::{
    Builtin, Comparison, Expr, Formula, FormulaKind, Modality, Ode, Place, Program, ProgramKind, Quantifier, Rate,
    Sequent, Side, Term, TermKind, VarSet,
};

pub type Attempt = fn(&mut Generator) -> Ruling;

pub const RULES: &[(&str, Attempt)] = &[
    ("identity", |g| {
        let goal = Sequent::new([g.formula(0)], [g.formula(0)]);
        sequent::identity(&goal, 0, 0)
    }),
    ("triviality", |g| {
        let formula = if g.chance(70) { Formula::constant(g.chance(50)) } else { g.formula(1) };
        let (goal, place) = g.goal_with(formula);
        sequent::triviality(&goal, place)
    }),
    ("weakening", |g| {
        let (goal, place) = any_goal(g);
        sequent::weaken(&goal, &|other, _| other.index > 0 || other == place)
    }),
    ("exchange", |g| {
        let (goal, place) = any_goal(g);
        sequent::exchange(&goal, place, g.below(2))
    }),
    ("cut", |g| sequent::cut(&any_goal(g).0, &g.formula(1))),
    ("connective", |g| {
        let formula = if g.chance(20) { !g.formula(0) } else { g.connective().of(g.formula(0), g.formula(0)) };
        let (goal, place) = g.goal_with(formula);
        sequent::connective(&goal, place)
    }),
    ("definition", |g| {
        let (goal, place) = any_goal(g);
        let restated = if g.chance(50) { goal.get(place).unwrap().unfold(&|_| true) } else { g.formula(0) };
        sequent::restate(&goal, place, &restated)
    }),
    ("renaming", |g| sequent::rename(&any_goal(g).0, &g.plain(), &g.newcomer())),
    ("skolemisation", |g| {
        let (goal, place) = quantified(g);
        quantifiers::skolemise(&goal, place)
    }),
    ("instantiation", |g| {
        let (goal, place) = quantified(g);
        quantifiers::instantiate(&goal, place, &g.term(1))
    }),
    ("assignment", |g| {
        let var = if g.chance(90) { g.variable() } else { g.newcomer() };
        let formula = g.modality().of(Program::assign(&var, g.term(1)), g.formula(1));
        let (goal, place) = g.goal_with(formula);
        quantifiers::assign(&goal, place)
    }),
    ("bound renaming", |g| {
        let body = g.formula(1);
        let formula =
            if g.chance(50) { g.quantifier().of(&g.variable(), body) } else { g.modality().of(g.assignment(), body) };
        let (goal, position) = g.goal_around(formula, 1);
        quantifiers::rename_bound(&goal, &position, &g.newcomer())
    }),
    ("equality", |g| {
        let (formula, equation) = (g.formula(2), Comparison::Equal.of(g.term(1), g.term(1)));
        let (mut goal, position) = g.goal_around(formula, 1);
        if g.chance(30) {
            goal = goal.with(Side::Left, equation);
        }
        quantifiers::replace_equal(&goal, g.below(goal.left.len().max(1)), g.chance(30), &position)
    }),
    ("monotonicity", |g| {
        let formula = g.formula(0);
        let (goal, position) = g.goal_around(formula, 2);
        context::monotone(&goal, &position, &similar(g))
    }),
    ("congruence", |g| {
        let formula = g.formula(0);
        let (goal, position) = g.goal_around(formula, 2);
        context::congruent(&goal, &position, &similar(g))
    }),
    ("splitting", |g| {
        let formula = pair(g, Always);
        let (goal, position) = g.goal_around(formula, 2);
        context::split(&goal, &position)
    }),
    ("generalisation", |g| {
        let (program, post) = (g.program(2), g.formula(0));
        let (goal, place) = modal_goal(g, Always, program, post);
        context::generalise(&goal, place)
    }),
    ("loop induction", |g| {
        let (program, post) = (g.repetition(), g.formula(0));
        let invariant = if g.chance(60) { post.clone() } else { g.formula(1) };
        let (goal, place) = modal_goal(g, Always, program, post);
        loops::induction(&goal, place, &invariant)
    }),
    ("loop convergence", |g| {
        let (program, post, counter) = (g.repetition(), g.formula(0), g.newcomer());
        let bound = g.comparison().of(g.term(0), Term::var(&counter));
        let variant = [bound.clone(), post.clone(), post.clone().or(bound)];
        let (goal, place) = modal_goal(g, Diamond, program, post);
        loops::convergence(&goal, place, &counter, &g.pick(&variant))
    }),
    ("[:=]", |g| axiom(g, Axiom::Assign, Generator::assignment, 2)),
    ("[:=] by ∀", |g| axiom(g, Axiom::AssignEquation(Quantifier::Forall), Generator::assignment, 1)),
    ("[:=] by ∃", |g| axiom(g, Axiom::AssignEquation(Quantifier::Exists), Generator::assignment, 1)),
    ("[:=*]", |g| axiom(g, Axiom::Random, |g| Program::new(ProgramKind::Random(g.variable())), 0)),
    ("[?]", |g| axiom(g, Axiom::Test, |g| Program::test(g.formula(1)), 0)),
    ("[∪]", |g| axiom(g, Axiom::Choice, |g| g.program(1).choice(g.program(1)), 0)),
    ("[;]", |g| axiom(g, Axiom::Compose, |g| g.program(1).then(g.program(1)), 0)),
    ("[*]", |g| axiom(g, Axiom::Iterate, Generator::repetition, 0)),
    ("[**]", |g| axiom(g, Axiom::IterateTwice, Generator::repetition, 0)),
    ("[d]", |g| axiom(g, Axiom::Dual, |g| g.program(1).dual(), 0)),
    ("[d] direct", |g| axiom(g, Axiom::DualDirect, |g| g.program(1).dual(), 0)),
    ("duality", |g| axiom(g, Axiom::Duality, |g| g.program(2), 0)),
    ("distribution", |g| {
        let modality = g.modality();
        let formula = modality.of(g.program(1), pair(g, modality));
        rewritten(g, Axiom::Distribute, formula)
    }),
    ("domain", |g| axiom(g, Axiom::Domain, |g| g.ode().program(), 0)),
    ("effect", |g| axiom(g, Axiom::Effect, |g| g.ode().program(), 0)),
    ("start", |g| axiom(g, Axiom::Start, |g| g.ode().program(), 0)),
    ("stay", |g| axiom(g, Axiom::Stay, |g| g.ode().program(), 0)),
    ("merge", |g| {
        let first = g.ode().program();
        let second = if g.chance(80) { first.clone() } else { g.ode().program() };
        let formula = g.modality().of(first, g.modality().of(second, g.formula(0)));
        rewritten(g, Axiom::Merge, formula)
    }),
    ("differentials", |g| {
        let formula = g.comparison().of(Term::new(TermKind::Differential(g.term(2))), g.number());
        rewritten(g, Axiom::Differentiate, formula)
    }),
    ("differential induction", |g| {
        let (goal, place, ..) = evolution(g, Always);
        ode::induction(&goal, place, g.chance(30))
    }),
    ("differential cut", |g| {
        let modality = g.modality();
        let (goal, place, ..) = evolution(g, modality);
        ode::cut(&goal, place, &g.formula(1))
    }),
    ("conditional differential cut", |g| {
        let (system, post) = (g.ode(), g.condition().implies(similar(g)));
        let (goal, place) = modal_goal(g, Always, system.program(), post);
        conditional::cut(&goal, place)
    }),
    ("differential ghost", |g| {
        let (modality, ghost) = (g.modality(), g.newcomer());
        let (goal, place, ..) = evolution(g, modality);
        g.admit(&ghost);
        let a = g.chance(50).then(|| g.term(1));
        ode::ghost(&goal, place, &ghost, a.as_ref(), &g.term(1))
    }),
    ("differential projection", |g| {
        let (goal, place, system, _) = evolution(g, Always);
        ode::project(&goal, place, &VarSet::of(&g.pick(&system.rates).var))
    }),
    ("differential refinement", |g| {
        let modality = g.modality();
        let (goal, place, system, _) = evolution(g, modality);
        let vars: Vec<_> = system.rates.iter().map(|rate| rate.var.clone()).collect();
        let mut other = g.ode_for(&vars);
        match g.below(4) {
            0 => other.rates = system.rates[..1].to_vec(),
            1 => other.domain = system.domain,
            _ => other.rates = system.rates,
        }
        ode::refine(&goal, place, &other)
    }),
    ("solution", solve),
    ("Darboux", |g| {
        let (goal, place, ..) = evolution(g, Always);
        let cofactor = if g.chance(50) { g.number() / Term::var(&g.plain()) } else { g.term(1) };
        invariance::darboux(&goal, place, &cofactor, &Cancel::default())
    }),
    ("real induction", real_induction),
    ("differential variant", |g| {
        let (goal, place, ..) = evolution(g, Diamond);
        let slope = g.chance(70).then(|| g.term(0));
        let variant = Variant { slope: slope.as_ref(), order: g.pick(&[1, 1, 1, 2, 0]), from_above: g.chance(50) };
        liveness::variant(&goal, place, &variant, &Cancel::default())
    }),
    ("first exit", |g| {
        let system = g.ode().program();
        let comparison = if g.chance(80) { g.pick(&[Comparison::Less, Comparison::Greater]) } else { g.comparison() };
        let atom = comparison.of(g.term(1), g.term(0));
        let post = if g.chance(70) { atom } else { g.connective().of(atom, g.atom()) };
        let (goal, place) = modal_goal(g, Always, system, post);
        boundary::first_exit(&goal, place)
    }),
    ("lasting ghosts", |g| {
        let ghost = g.newcomer();
        let (goal, place, ..) = evolution(g, Always);
        g.admit(&ghost);
        let rate = if g.chance(30) { Term::var(&ghost) * Term::var(&ghost) } else { g.term(1) };
        let bound = g.chance(30).then(|| g.term(1));
        existence::ghosts(&goal, place, &[Rate::equation(ghost, rate)], bound.as_ref())
    }),
    ("differential ghost at a pole", poles::ghost),
    ("lasting ghosts at a pole", poles::lasting_ghost),
    ("differential variant at a pole", poles::variant),
    ("real induction at a pole", poles::real_induction),
    ("Darboux at a pole", poles::darboux),
    ("function", |g| {
        let applied = match g.below(4) {
            0 => KNOWN[0].function.clone().of([g.term(0)]),
            1 => g.term(1),
            _ => Builtin::Div.of([g.term(0), g.term(0)]),
        };
        let claim = g.comparison().of(applied.clone(), g.term(0));
        functions::define(&g.goal_with(claim).0, &applied)
    }),
    ("arithmetic", |g| {
        procedure::close(&any_goal(g).0, &Cancel::default().with_budget(20_000))
            .map_err(|_| crate::kernel::Refusal::Needs("a valid goal"))
    }),
];

fn any_goal(g: &mut Generator) -> (Sequent, Place) {
    let formula = g.formula(2);
    g.goal_with(formula)
}

fn quantified(g: &mut Generator) -> (Sequent, Place) {
    let var = if g.chance(90) { g.variable() } else { g.newcomer() };
    let formula = g.quantifier().of(&var, g.formula(1));
    g.goal_with(formula)
}

/// A replacement for a subformula, which often follows from it, implies it, or does so in the initial state only.
fn similar(g: &mut Generator) -> Formula {
    if g.chance(30) { Formula::constant(g.chance(50)) } else { g.condition() }
}

/// Two formulas, joined as the modality joins choices. Opposites tell games from programs.
fn pair(g: &mut Generator, modality: Modality) -> Formula {
    let first = g.atom();
    let second = if g.chance(50) { !first.clone() } else { g.atom() };
    modality.junction().of(first, second)
}

/// Now and then the modality or the side is not the one that the rule is for.
fn modal_goal(g: &mut Generator, modality: Modality, program: Program, post: Formula) -> (Sequent, Place) {
    let modality = if g.chance(90) { modality } else { modality.dual() };
    let side = if g.chance(85) { Side::Right } else { Side::Left };
    g.goal(side, modality.of(program, post))
}

fn evolution(g: &mut Generator, modality: Modality) -> (Sequent, Place, Ode, Formula) {
    let (system, post) = (g.ode(), if g.chance(90) { g.condition() } else { g.formula(1) });
    let (goal, place) = modal_goal(g, modality, system.clone().program(), post.clone());
    (goal, place, system, post)
}

fn axiom(g: &mut Generator, axiom: Axiom, program: fn(&mut Generator) -> Program, depth: usize) -> Ruling {
    let formula = g.modality().of(program(g), g.formula(depth));
    rewritten(g, axiom, formula)
}

fn rewritten(g: &mut Generator, axiom: Axiom, formula: Formula) -> Ruling {
    let (goal, position) = g.goal_around(formula, 1);
    rewrite(&goal, &position, axiom)
}

/// Offers `x+f·t`, which is right for constant rates only.
fn solve(g: &mut Generator) -> Ruling {
    let (system, time) = (g.ode(), g.newcomer());
    let mut values = Vec::new();
    for rate in &system.rates {
        let start = if g.chance(90) { Term::var(&rate.var) } else { g.term(1) };
        values.push((rate.var.clone(), start + rate.term.clone() * Term::var(&time)));
    }
    values.truncate(g.pick(&[1, 2, 2, 2, 2]));
    let formula = g.modality().of(system.program(), g.formula(1));
    let (goal, position) = g.goal_around(formula, 1);
    solution::solve(&goal, &position, &Solution { time, values }, &Cancel::default())
}

fn real_induction(g: &mut Generator) -> Ruling {
    let (goal, place, system, post) = evolution(g, Always);
    let mut depths = Vec::new();
    Expr::from(&post.and(system.domain)).visit(&mut |expr| {
        if let Expr::Formula(atom) = expr
            && matches!(atom.kind(), FormulaKind::Compare(..))
            && g.chance(85)
        {
            let cofactors = (0..g.below(4)).map(|_| if g.chance(70) { Term::integer(0) } else { g.term(1) }).collect();
            depths.push((atom.clone(), if g.chance(50) { Depth::Order(g.below(3)) } else { Depth::Rank(cofactors) }));
        }
    });
    invariance::real_induction(&goal, place, &depths, &Cancel::default())
}
