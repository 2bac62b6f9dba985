//! Seeded random formulas, biased to the hard corners: vanishing leading coefficients, repeated roots, polynomials that
//! vanish on a whole line, strict against weak relations on the same polynomial, and alternating quantifiers.

use fastrand::Rng;

use crate::syntax::Formula;

const NAMES: [&str; 5] = ["x", "y", "z", "u", "w"];
const RELATIONS: [&str; 8] = ["=", "=", "!=", "<", "<=", "<=", ">", ">="];

pub struct Generator {
    random: Rng,
    variables: usize,
    /// Small polynomials that come up again and again, so that roots coincide.
    pool: Vec<String>,
    /// Whether terms may divide, take roots, or choose.
    partial: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let variables = [1, 2, 2, 2, 3, 3, 3, 4][random.usize(..8)];
        let mut generator = Self { random, variables, pool: Vec::new(), partial: false };
        generator.pool = (0..3).map(|_| generator.small()).collect();
        generator
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.random.usize(..options.len())]
    }

    fn variable(&mut self) -> &'static str {
        self.pick(&NAMES[..self.variables])
    }

    fn number(&mut self) -> &'static str {
        self.pick(&["0", "1", "1", "(-1)", "2", "(-2)", "3", "0.5"])
    }

    fn small(&mut self) -> String {
        let (a, b, c, k) = (self.variable(), self.variable(), self.variable(), self.number());
        match self.random.u8(..10) {
            0 => a.into(),
            1 | 2 => format!("({a}-{k})"),
            3 => format!("({a}+{k}*{b})"),
            4 => format!("({a}^2-{})", self.pick(&["2", "3", b])),
            5 => format!("({a}*{b}-{k})"),
            6 => format!("({a}*{b}-{c})"),
            7 => format!("({a}^2+{b}^2-{k})"),
            8 => format!("({a}^3-{b}*{c}+{k})"),
            _ => format!("({a}-{b}+{k})"),
        }
    }

    fn part(&mut self) -> String {
        if self.random.bool() { self.pool[self.random.usize(..self.pool.len())].clone() } else { self.small() }
    }

    fn term(&mut self) -> String {
        let (p, q, x, k) = (self.part(), self.part(), self.variable(), self.number());
        match self.random.u8(..if self.partial { 16 } else { 10 }) {
            0..=2 => p,
            3 => format!("{p}*{q}"),
            4 => format!("{p}^2*{x}"),
            5 => format!("{p}*{x}+{q}"),
            6 => format!("{}*{x}^2+{}*{x}+{p}", self.variable(), self.variable()),
            7 => format!("{p}^2+{k}*{q}"),
            8 => format!("{p}^2+{q}^2"),
            9 => format!("{p}+{k}*{q}"),
            10 | 11 => format!("{x}/{p}-{k}"),
            12 => format!("sqrt({p})-{x}"),
            13 => format!("abs({p})-{q}"),
            14 => format!("{}({p},{x})+{k}", self.pick(&["min", "max"])),
            _ => format!("{p}^({})-{k}", self.pick(&["1/3", "-1", "3/2", "0"])),
        }
    }

    pub fn atom(&mut self) -> String {
        format!("{} {} 0", self.term(), self.pick(&RELATIONS))
    }

    fn body(&mut self, atoms: usize, quantifiers: usize) -> String {
        if quantifiers > 0 && (atoms == 1 || self.random.u8(..3) > 0) {
            let (word, name) = (self.pick(&["\\forall", "\\exists"]), self.variable());
            return format!("{word} {name} ({})", self.body(atoms, quantifiers - 1));
        }
        if atoms == 1 {
            return self.atom();
        }
        let (left, inner) = (self.random.usize(1..atoms), self.random.usize(..=quantifiers));
        let connective = self.pick(&["&", "&", "&", "|", "|", "->", "->", "<->"]);
        format!("({}) {connective} ({})", self.body(left, inner), self.body(atoms - left, quantifiers - inner))
    }

    /// A conjunction of atoms.
    pub fn conjunction(&mut self) -> String {
        (0..self.random.usize(2..=self.variables + 3)).map(|_| self.atom()).collect::<Vec<_>>().join(" & ")
    }

    /// Signs and bounds of variables and a few homogeneous facts, as goals about physical systems have them.
    pub fn bounded(&mut self) -> String {
        self.variables = self.random.usize(3..=5);
        let mut facts = Vec::new();
        for _ in 0..self.random.usize(4..9) {
            let [a, b, c, d, e] = [(); 5].map(|()| self.variable());
            let (relation, k) = (self.pick(&[">", ">=", ">", ">=", ">=", "<=", "<", "="]), self.number());
            facts.push(match self.random.u8(..9) {
                0..=2 => format!("{a} {relation} 0"),
                3 | 4 => format!("{a} {relation} {b}"),
                5 => format!("{a}+{k}*{b} {relation} {}", self.number()),
                6 => format!("{a}*{b} {relation} {c}*{d}"),
                7 => format!("{a}^2+{k}*{b}*{c} {relation} {d}*{e}"),
                _ => format!("({a}+{b}*{c} {relation} 0 | {d}*{e} > {a})"),
            });
        }
        facts.join(" & ")
    }

    /// A polynomial formula with this many quantifiers.
    pub fn quantified(&mut self, quantifiers: usize) -> String {
        let atoms = self.random.usize(1..5);
        self.body(atoms, quantifiers)
    }

    /// A goal of any kind.
    pub fn goal(&mut self) -> String {
        self.partial = self.random.u8(..5) == 0;
        match self.random.u8(..11) {
            0..=2 => format!("!({})", self.conjunction()),
            10 => format!("{} -> {}", self.bounded(), self.quantified(1)),
            3 | 4 => format!("!({})", self.bounded()),
            5 => format!("{} -> {}", self.conjunction(), self.quantified(0)),
            6 => format!("{} & {} -> {}", self.atom(), self.atom(), self.quantified(1)),
            7 => {
                let (x, low, high) = (self.variable(), self.number(), self.variable());
                let range = format!(
                    "{low} {} {x} & {x} {} {high}",
                    self.pick(&["<", "<=", "<="]),
                    self.pick(&["<", "<=", "<="])
                );
                format!("{} & \\forall {x} ({range} -> {}) -> {}", self.atom(), self.atom(), self.atom())
            }
            _ => {
                let quantifiers = self.random.usize(1..4);
                self.quantified(quantifiers)
            }
        }
    }
}

pub fn goal(seed: u64) -> Formula {
    crate::parse::formula(&Generator::new(seed).goal())
}
