//! Random models in a form of their own, in which a parameter is a number and so cannot be mistaken for a variable.

use fastrand::Rng;

pub const VARIABLES: [&str; 3] = ["x", "y", "é"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Term,
    Formula,
    Program,
}

#[derive(Clone)]
pub enum Piece {
    Text(&'static str),
    Variable(&'static str),
    Parameter(usize),
    /// Of the definition with this index.
    Call(usize, Vec<Piece>),
    /// A whole term, formula or program, in its own brackets.
    Part(Sort, Vec<Piece>),
    /// An invariant that may be written here.
    Annotation(Box<Piece>),
}

pub struct Definition {
    pub sort: Sort,
    pub arity: usize,
    pub body: Piece,
}

/// A definition calls only earlier ones.
pub struct Model {
    pub definitions: Vec<Definition>,
    pub problem: Piece,
}

impl Piece {
    pub fn contains(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Call(_, pieces) | Self::Part(_, pieces) => pieces.iter().any(|piece| piece.contains(test)),
                Self::Annotation(invariant) => invariant.contains(test),
                _ => false,
            }
    }
}

struct Generator {
    random: Rng,
    definitions: Vec<Definition>,
    /// Of the definition being made.
    arity: usize,
    /// The variables that it may name. Its parameters may be called like the others.
    variables: &'static [&'static str],
}

impl Model {
    pub fn generate(seed: u64) -> Self {
        use Sort::{Formula, Program, Term};
        let mut generator = Generator { random: Rng::with_seed(seed), definitions: vec![], arity: 0, variables: &[] };
        for sort in [Term, Program, Term, Formula, Program, Term, Formula, Formula] {
            generator.arity = if sort == Program { 0 } else { generator.random.usize(..3) };
            generator.variables = &VARIABLES[generator.random.usize(..=generator.arity + 1)..];
            let body = match sort {
                Term => generator.term(2),
                Formula => generator.formula(2),
                Program => generator.program(1),
            };
            generator.definitions.push(Definition { sort, arity: generator.arity, body });
        }
        (generator.arity, generator.variables) = (0, &VARIABLES);
        let last = generator.call_of(generator.definitions.len() - 1);
        let problem = Piece::Part(Formula, vec![last, Piece::Text("<->"), generator.formula(2)]);
        Self { definitions: generator.definitions, problem }
    }
}

impl Generator {
    fn sign(&mut self, signs: &[&'static str]) -> Piece {
        Piece::Text(signs[self.random.usize(..signs.len())])
    }

    fn name(&mut self) -> Piece {
        let index = self.random.usize(..self.arity + self.variables.len());
        index.checked_sub(self.arity).map_or(Piece::Parameter(index), |index| Piece::Variable(self.variables[index]))
    }

    fn call_of(&mut self, index: usize) -> Piece {
        let arity = self.definitions[index].arity;
        let argument = |_| if self.random.bool() { self.name() } else { self.term(0) };
        Piece::Call(index, (0..arity).map(argument).collect())
    }

    fn call(&mut self, sort: Sort) -> Option<Piece> {
        let fitting: Vec<_> =
            (0..self.definitions.len()).filter(|index| self.definitions[*index].sort == sort).collect();
        self.random.choice(fitting).map(|index| self.call_of(index))
    }

    fn term(&mut self, depth: usize) -> Piece {
        let pieces = match self.random.usize(..if depth == 0 { 6 } else { 12 }) {
            0 => vec![self.sign(&["0", "1", "2", "c"])],
            1 => vec![self.name(), Piece::Text("+"), self.sign(&["1", "c"])],
            2 => vec![self.name(), Piece::Text("²")],
            3 => vec![self.name()],
            4..=7 => vec![self.call(Sort::Term).unwrap_or_else(|| self.name())],
            _ => vec![self.term(depth - 1), self.sign(&["+", "-", "·"]), self.term(depth - 1)],
        };
        Piece::Part(Sort::Term, pieces)
    }

    fn formula(&mut self, depth: usize) -> Piece {
        let text = Piece::Text;
        let pieces = match self.random.usize(..if depth == 0 { 8 } else { 20 }) {
            0 => vec![self.name(), text("'"), text(">"), self.term(0)],
            1 => vec![self.term(1), text("'"), text(">"), self.term(0)],
            2..=4 => vec![self.term(1), self.sign(&["<", ">="]), self.term(1)],
            5..=7 => vec![self.call(Sort::Formula).unwrap_or_else(|| self.formula(0))],
            8..=10 => vec![self.formula(depth - 1), self.sign(&["&", "|", "<->"]), self.formula(depth - 1)],
            11 | 12 => vec![self.sign(&["\\forall", "\\exists"]), self.name(), self.formula(depth - 1)],
            13..=17 => vec![text("["), self.program(depth - 1), text("]"), self.formula(depth - 1)],
            _ => vec![text("<"), self.program(depth - 1), text(">"), self.formula(depth - 1)],
        };
        Piece::Part(Sort::Formula, pieces)
    }

    fn program(&mut self, depth: usize) -> Piece {
        let text = Piece::Text;
        let pieces = match self.random.usize(..if depth == 0 { 9 } else { 13 }) {
            0..=2 => vec![self.name(), text(":="), self.term(1), text(";")],
            3 => vec![text("?"), self.formula(0), text(";")],
            4 | 5 => {
                let (rate, invariant) = (self.term(0), Piece::Annotation(self.formula(0).into()));
                let ode = vec![text("{"), self.name(), text("'"), text("="), rate, text("}")];
                vec![Piece::Part(Sort::Program, ode), invariant]
            }
            6 => {
                let (round, invariant) = (self.program(0), Piece::Annotation(self.formula(0).into()));
                vec![Piece::Part(Sort::Program, vec![round, text("*")]), invariant]
            }
            7 | 8 => vec![self.call(Sort::Program).unwrap_or_else(|| self.program(0))],
            9 | 10 => vec![self.program(depth - 1), self.program(depth - 1)],
            11 => vec![self.program(depth - 1), text("++"), self.program(depth - 1)],
            _ => vec![self.program(depth - 1), text("^@")],
        };
        Piece::Part(Sort::Program, pieces)
    }
}
