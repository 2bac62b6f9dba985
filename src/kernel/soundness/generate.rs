//! Small random syntax over so few names that clashes are common. `x_0`, `s_` and `e_` are names that rules invent.

use super::known::KNOWN;
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::syntax::{
    Builtin, Call, Comparison, Connective, Definition, Formula, FormulaKind, Hints, Modality, Ode, Place, Position,
    Program, ProgramKind, Quantifier, Rate, Sequent, Side, Term, TermKind, Var,
};

pub struct Generator {
    random: fastrand::Rng,
    /// The variables of this case.
    names: Vec<Var>,
    /// In how many of 100 places a variable is primed.
    primes: u32,
    /// Comparisons made so far. Using them again makes premises valid far more often.
    atoms: Vec<Formula>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut new = Self { random: fastrand::Rng::with_seed(seed), names: vec![], primes: 0, atoms: vec![] };
        let names = new.pick(&["x", "x", "x y", "x y", "x y", "x x_0", "x y x_0", "x s_", "x e_"]);
        (new.names, new.primes) = (names.split(' ').map(Var::new).collect(), new.pick(&[0, 0, 15, 40]));
        new
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.random.usize(..bound)
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn plain(&mut self) -> Var {
        let index = self.below(self.names.len());
        self.names[index].clone()
    }

    pub fn variable(&mut self) -> Var {
        if self.chance(self.primes) { self.plain().primed() } else { self.plain() }
    }

    /// What a careless tactic might offer as a new variable.
    pub fn newcomer(&mut self) -> Var {
        match self.below(10) {
            0 => Var::constant("c"),
            1..=3 => self.variable(),
            _ => Var::new(self.pick(&["y", "y", "x_0"])),
        }
    }

    /// Lets the terms made from now on read `var`.
    pub fn admit(&mut self, var: &Var) {
        self.names.push(var.base());
    }

    pub fn number(&mut self) -> Term {
        Term::integer(self.pick(&[0, 0, 1, 1, -1, 2]))
    }

    /// A use of a definition, whose parameter stands where `body` has some variable.
    fn call(&mut self, body: Formula) -> Option<Formula> {
        let parameter = Var::parameter("x");
        let body = body.swap(&self.plain(), &parameter).ok()?;
        let call = Call::new(&Definition::new("d", vec![parameter], body).ok()?, vec![self.term(0)]);
        Some(Formula::new(FormulaKind::Defined(call.ok()?)))
    }

    /// The same for a term, which may read any variable beside its parameter.
    fn function(&mut self, body: Term) -> Option<Term> {
        let (parameter, hidden) = (Var::parameter("x"), self.plain());
        let body = body.replace_terms(&mut |term| (term.as_var() == Some(&hidden)).then(|| Term::var(&parameter)));
        let call = Call::new(&Definition::new("g", vec![parameter], body).ok()?, vec![self.term(0)]);
        Some(Term::new(TermKind::Defined(call.ok()?)))
    }

    pub fn term(&mut self, depth: usize) -> Term {
        if depth == 0 || self.chance(40) {
            return match self.below(20) {
                0 => Term::var(&Var::constant("c")),
                1..=7 => self.number(),
                _ => Term::var(&self.variable()),
            };
        }
        let (a, b) = (self.term(depth - 1), self.term(depth - 1));
        match self.below(16) {
            0..=2 => a + b,
            3 | 4 => a - b,
            5 | 6 => a * b,
            7 | 8 => a / b,
            9 => -a,
            10 => a.pow(Term::integer(self.pick(&[2, 2, 3, 0, -1, -2]))),
            11 if self.chance(20) => a.pow(Term::integer(1) / Term::integer(2)),
            11 if self.chance(25) => KNOWN[0].function.clone().of([a]),
            11 => {
                let (builtin, _, arity) = Builtin::NAMED[self.pick(&[0, 1, 2, 3, 4])].clone();
                builtin.of(&[a, b][..arity])
            }
            12 => Term::new(TermKind::Apply("f".into(), vec![a])),
            13 | 14 if self.primes > 0 => Term::new(TermKind::Differential(a)),
            _ => self.function(a + b.clone()).unwrap_or(b),
        }
    }

    pub fn comparison(&mut self) -> Comparison {
        self.pick(&[Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual])
    }

    pub fn atom(&mut self) -> Formula {
        if !self.atoms.is_empty() && self.chance(35) {
            return self.pick(&self.atoms.clone());
        }
        let var = Term::var(&self.variable());
        let left = match self.below(12) {
            // A double root and a pole are where reasoning by derivatives goes wrong.
            0 => var.pow(Term::integer(2)),
            1 => Term::integer(1) / var,
            2..=7 => var,
            _ => self.term(2),
        };
        let right = if self.chance(70) { self.number() } else { self.term(1) };
        let atom = self.comparison().of(left, right);
        self.atoms.push(atom.clone());
        atom
    }

    pub fn connective(&mut self) -> Connective {
        self.pick(&[Connective::And, Connective::Or, Connective::Imply, Connective::Equiv])
    }

    pub fn quantifier(&mut self) -> Quantifier {
        self.pick(&[Quantifier::Forall, Quantifier::Exists])
    }

    pub fn modality(&mut self) -> Modality {
        self.pick(&[Modality::Box, Modality::Diamond])
    }

    /// A formula without binders.
    pub fn condition(&mut self) -> Formula {
        match self.below(10) {
            0 => !self.condition(),
            1 | 2 => self.connective().of(self.condition(), self.atom()),
            _ => self.atom(),
        }
    }

    pub fn formula(&mut self, depth: usize) -> Formula {
        if depth == 0 || self.chance(30) {
            return match self.below(25) {
                0 => Formula::constant(self.chance(50)),
                1 => Formula::new(FormulaKind::Predicate("p".into(), vec![self.term(1)])),
                _ => self.atom(),
            };
        }
        let inner = self.formula(depth - 1);
        self.around(inner, depth - 1).0
    }

    /// A formula with `inner` in it, and the path to that.
    fn around(&mut self, inner: Formula, depth: usize) -> (Formula, Vec<usize>) {
        match self.below(14) {
            0 => (!inner, vec![0]),
            1 | 2 => (self.connective().of(inner, self.formula(depth)), vec![0]),
            3 | 4 => (self.connective().of(self.formula(depth), inner), vec![1]),
            5 | 6 => (self.quantifier().of(&self.variable(), inner), vec![0]),
            7 => (self.call(inner.clone()).unwrap_or(inner), vec![]),
            8 => {
                let program = self.program(0).then(Program::test(inner));
                (self.modality().of(program, self.formula(0)), vec![0, 1, 0])
            }
            9 if self.chance(50) => {
                let ode = Ode { domain: inner, ..self.ode() };
                (self.modality().of(ode.program(), self.formula(0)), vec![0, 1])
            }
            _ => (self.modality().of(self.program(depth + 1), inner), vec![1]),
        }
    }

    pub fn assignment(&mut self) -> Program {
        Program::assign(&self.variable(), self.term(1))
    }

    pub fn repetition(&mut self) -> Program {
        Program::new(ProgramKind::Loop(self.program(1), Hints::default()))
    }

    pub fn program(&mut self, depth: usize) -> Program {
        if depth == 0 || self.chance(35) {
            return match self.below(20) {
                0 => Program::new(ProgramKind::Abstract("a".into())),
                1 | 2 => Program::new(ProgramKind::Random(self.variable())),
                3..=5 => Program::test(self.formula(0)),
                6..=8 => self.ode().program(),
                _ => self.assignment(),
            };
        }
        let (first, second) = (self.program(depth - 1), self.program(depth - 1));
        match self.below(10) {
            0 | 1 => first.then(second),
            2..=4 => first.choice(second),
            5 => Program::new(ProgramKind::Loop(first, Hints::default())),
            6 => first.dual(),
            7 | 8 => first.choice(second).dual(),
            _ => Program::new(ProgramKind::Defined(Call::naming("b", first))),
        }
    }

    /// The rates of these variables: mostly solvable, but also singular, blowing up, or merely bounded.
    pub fn ode_for(&mut self, vars: &[Var]) -> Ode {
        let primes = std::mem::take(&mut self.primes);
        let rate = |var: &Var| {
            let term = match self.below(10) {
                0 => Term::var(var).pow(Term::integer(2)),
                1 | 2 => self.term(1),
                3 => Term::var(&self.plain()),
                _ => Term::integer(self.pick(&[1, 1, -1, -1, 0, 2])),
            };
            let comparison = if self.chance(12) { self.pick(&[LessEqual, GreaterEqual, Less]) } else { Equal };
            Rate { var: var.clone(), comparison, term }
        };
        let rates = vars.iter().map(rate).collect();
        self.primes = primes;
        let domain = if self.chance(45) { Formula::constant(true) } else { self.condition() };
        Ode { rates, domain, hints: Hints::default() }
    }

    pub fn ode(&mut self) -> Ode {
        let mut vars = vec![self.plain(), self.plain()];
        vars.dedup();
        self.ode_for(&vars)
    }

    pub fn side(&mut self) -> Side {
        self.pick(&[Side::Left, Side::Right])
    }

    /// A sequent with `formula` on `side`. Most variables are pinned to a number, which keeps the sweeps exact.
    pub fn goal(&mut self, side: Side, formula: Formula) -> (Sequent, Place) {
        let mut goal = Sequent::default();
        let primes = self.names.iter().filter(|_| self.primes > 0).map(Var::primed);
        for var in self.names.iter().cloned().chain(primes).collect::<Vec<_>>() {
            if self.chance(75) {
                goal = goal.with(Side::Left, Equal.of(Term::var(&var), self.number()));
            }
        }
        while self.chance(20) {
            goal = goal.with(self.side(), self.formula(1));
        }
        (goal.with(side, formula), goal.next_place(side))
    }

    /// A sequent with `formula` on either side, most often the right.
    pub fn goal_with(&mut self, formula: Formula) -> (Sequent, Place) {
        let side = if self.chance(65) { Side::Right } else { Side::Left };
        self.goal(side, formula)
    }

    /// A sequent with `formula` under up to `depth` operators.
    pub fn goal_around(&mut self, mut formula: Formula, depth: usize) -> (Sequent, Position) {
        let mut path = Vec::new();
        for _ in 0..self.below(depth + 1) {
            let (outer, step) = self.around(formula, 0);
            (formula, path) = (outer, [step, path].concat());
        }
        let (goal, place) = self.goal_with(formula);
        (goal, place.inside(&path))
    }
}
