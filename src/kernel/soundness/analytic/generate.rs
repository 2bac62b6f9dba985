//! Random goals about flows and functions that are not polynomial, from one initial state.

use super::interval::Interval;
use super::terms::{Region, World};
use crate::kernel::soundness::known::KNOWN;
use crate::syntax::Builtin::{Arcsin, Arctan, Cos, Div, Exp, Ln, Pi, Sin, Sqrt, Tan, Tanh};
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{Formula, Hints, Ode, Place, Rate, Sequent, Side, Term, Var};

pub struct Generator {
    random: fastrand::Rng,
    pub world: World,
    /// The initial values, in eighths.
    start: Vec<(Var, i64)>,
}

pub fn eighths(count: i64) -> Term {
    if count % 8 == 0 { Term::integer(count / 8) } else { Term::integer(count) / Term::integer(8) }
}

pub fn variable(name: &str) -> Term {
    Term::var(&Var::new(name))
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut new = Self { random: fastrand::Rng::with_seed(seed), world: World::new(0.0, 0.0), start: vec![] };
        new.world = World::new(new.pick(&[0.0, 3.0, -3.0]), new.pick(&[2.0, -2.0]));
        for name in ["x", "y"] {
            let value = new.pick(&[-16, -12, -4, 0, 0, 4, 4, 8, 12, 16]);
            new.pin(name, value);
        }
        new
    }

    /// Makes every goal assume that the variable has this many eighths.
    pub fn pin(&mut self, name: &str, value: i64) {
        self.start.push((Var::new(name), value));
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())].clone()
    }

    pub fn number(&mut self) -> Term {
        eighths(self.pick(&[-16, -8, -8, -4, 0, 4, 8, 8, 16]))
    }

    pub fn function(&mut self, x: Term) -> Term {
        match self.random.u32(..19) {
            0..=10 => self.pick(&[Exp, Exp, Ln, Sin, Cos, Tan, Tanh, Arcsin, Arctan, Sqrt]).of([x]),
            11 => Div.of([self.number(), x]),
            12 => Term::integer(2).pow(x),
            13 => x.pow(Pi.of([])),
            14 => x.pow(Term::integer(2)),
            15 => x.clone() * x,
            _ => KNOWN[self.random.usize(..KNOWN.len())].function.clone().of([x]),
        }
    }

    pub fn term(&mut self, names: &[&str], depth: usize) -> Term {
        if depth == 0 {
            return variable(self.pick(names));
        }
        let inner = if self.chance(70) { self.term(names, 0) } else { self.term(names, depth - 1) };
        let applied = if self.chance(80) { self.function(inner) } else { inner };
        let other = if self.chance(50) { self.number() } else { self.term(names, depth - 1) };
        match self.random.u32(..10) {
            0 => applied + other,
            1 => other - applied,
            2 => other * applied,
            3 => -applied,
            _ => applied,
        }
    }

    /// A right-hand side for y, which often grows faster than y does.
    pub fn feedback(&mut self) -> Term {
        let (y, two) = (variable("y"), Term::integer(2));
        let steep = self.pick(&[Exp.of([y.clone()]), y.clone() * y.clone(), y.pow(two)]);
        match self.random.u32(..10) {
            0 | 1 => steep,
            2 => steep + self.term(&["x", "y"], 1),
            3..=6 => self.term(&["y"], 2),
            _ => self.term(&["x", "y"], 2),
        }
    }

    /// A system for these variables without a domain. The first is often a clock.
    pub fn system(&mut self, names: &[&str]) -> Ode {
        let mut rates: Vec<_> = names.iter().map(|name| Rate::equation(Var::new(name), self.term(names, 2))).collect();
        if self.chance(65) {
            rates[0].term = Term::integer(self.pick(&[1, -1]));
        }
        Ode { rates, domain: Formula::constant(true), hints: Hints::default() }
    }

    /// The same, kept to a box around the initial state with this chance.
    pub fn confined(&mut self, ode: Ode, percent: u32) -> Ode {
        if !self.chance(percent) {
            return ode;
        }
        let mut bounds = Vec::new();
        for (var, value) in self.start.clone().iter().filter(|(var, _)| ode.equation_for(var).is_some()) {
            let radius = self.pick(&[3, 3, 7, 15]);
            bounds.push(GreaterEqual.of(Term::var(var), eighths(value - radius)));
            bounds.push(LessEqual.of(Term::var(var), eighths(value + radius)));
        }
        Ode { domain: Formula::all(bounds), ..ode }
    }

    /// A bound on `term` near its initial value. At the start it mostly has the value `truth`.
    pub fn bound(&mut self, term: Term, truth: bool) -> Formula {
        let mut start = Region::default();
        self.start.iter().for_each(|(var, value)| start.set(var, Interval::point(*value as f64 / 8.0)));
        let initial = (self.world.value(&term, &start).middle().clamp(-99.0, 99.0) * 8.0).round() as i64;
        let (is_lower, distance) = (self.chance(50), self.pick(&[1, 1, 4, 12, 20]));
        let level = if is_lower == (truth != self.chance(5)) { initial - distance } else { initial + distance };
        self.pick(if is_lower { &[Greater, GreaterEqual] } else { &[Less, LessEqual] }).of(term, eighths(level))
    }

    pub fn goal(&self, side: Side, formula: Formula) -> (Sequent, Place) {
        let pins = self.start.iter().map(|(var, value)| Equal.of(Term::var(var), eighths(*value)));
        let goal = pins.fold(Sequent::default(), |goal, pin| goal.with(Side::Left, pin));
        (goal.with(side, formula), goal.next_place(side))
    }
}
