//! Random well-formed models, with quotients, roots, `abs`, unknown symbols, extreme numbers and games.
//!
//! Most have the shape of a controller and a plant, or of an invariant to find, since those get deepest into the searches.

use fastrand::Rng;

const DECLARATIONS: &str = "Definitions Real b, T; Real f(Real z); Real g(Real z, Real w); Bool q(Real z); HP any;
    Real stop(Real v) = v^2/(2*b); Real gap(Real x) = x-y; Bool near(Real x, Real v) <-> abs(gap(x))<=stop(v);
    HP brake ::= {v:=v-b;}; End.
    ProgramVariables Real x, y, v, t; End.";

const VARIABLES: [&str; 3] = ["x", "y", "v"];
const NUMBERS: [&str; 9] = ["0", "1", "1", "2", "3", "0.5", "10", "b", "T"];
const EXTREMES: [&str; 5] = ["10^30", "10^(-30)", "10^400", "10^(-400)", "0.000001"];
const EXPONENTS: [&str; 10] = ["2", "2", "3", "0", "(-1)", "(-3)", "(1/2)", "(2/3)", "y", "40"];
const COMPARISONS: [&str; 8] = ["<", "<=", "<=", ">", ">=", ">=", "=", "!="];

struct Generator {
    random: Rng,
    /// In how many of 100 places it takes something that is no polynomial.
    wildness: u8,
}

pub fn archive(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let mut generator = Generator { wildness: [0, 10, 25, 50][random.usize(..4)], random };
    format!("ArchiveEntry \"e\" {DECLARATIONS}\nProblem {} End. End.", generator.problem())
}

impl Generator {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.random.usize(..options.len())]
    }

    fn is_wild(&mut self) -> bool {
        self.random.u8(..100) < self.wildness
    }

    fn problem(&mut self) -> String {
        let (assumed, safe) = (self.condition(1), self.condition(1));
        let start = format!("b>0 & T>0 & {assumed}");
        match self.random.u8(..10) {
            0..=2 => format!("{start} & {safe} -> [{}]{safe}", self.ode()),
            3 => format!("{start} & x=1 & y={} -> [{}]{safe}", self.pick(&NUMBERS), self.ode()),
            4..=6 => {
                let (control, plant) = (self.program(2), self.ode());
                let hint =
                    if self.random.bool() { format!("@invariant({})", self.condition(1)) } else { String::new() };
                format!("{start} & {safe} -> [{{{control} t:=0; {plant}}}*{hint}]{safe}")
            }
            7 => format!("{start} -> <{}>{safe}", self.program(2)),
            _ => self.formula(3),
        }
    }

    fn term(&mut self, depth: usize) -> String {
        if depth == 0 || self.random.u8(..4) == 0 {
            return match self.random.u8(..8) {
                0 if self.is_wild() && self.is_wild() => self.pick(&EXTREMES),
                0..=2 => self.pick(&NUMBERS),
                _ => self.pick(&VARIABLES),
            }
            .to_owned();
        }
        let (a, b) = (self.term(depth - 1), self.term(depth - 1));
        if !self.is_wild() {
            return format!("({a}{}{b})", self.pick(&["+", "-", "-", "*", "*"]));
        }
        match self.random.u8(..12) {
            0..=3 => format!("({a}/{b})"),
            4 | 5 => format!("({a})^{}", self.pick(&EXPONENTS)),
            6..=9 => format!("{}({a})", self.pick(&["abs", "sqrt", "f", "stop", "gap"])),
            _ => format!("{}({a}, {b})", self.pick(&["min", "max", "g"])),
        }
    }

    fn comparison(&mut self) -> String {
        let (a, b, comparison) = (self.term(2), self.term(1), self.pick(&COMPARISONS));
        match self.is_wild().then(|| self.random.u8(..12)) {
            Some(0) => format!("q({a})"),
            Some(1) => format!("near({a}, {b})"),
            Some(2) => format!("({a})'{comparison}{b}"),
            Some(3) => format!("{}'<={b}", self.pick(&VARIABLES)),
            Some(4) => self.pick(&["true", "false"]).to_owned(),
            _ => format!("{a}{comparison}{b}"),
        }
    }

    fn condition(&mut self, depth: usize) -> String {
        if depth == 0 || self.random.bool() {
            return self.comparison();
        }
        format!("({} {} {})", self.condition(depth - 1), self.pick(&["&", "&", "|", "->"]), self.condition(depth - 1))
    }

    fn formula(&mut self, depth: usize) -> String {
        let Some(below) = depth.checked_sub(1) else { return self.comparison() };
        let inner = self.formula(below);
        match self.random.u8(..8) {
            0 => format!("!{inner}"),
            1 => format!("{} {} ({inner})", self.pick(&["\\forall", "\\exists"]), self.pick(&VARIABLES)),
            2 | 3 => format!("[{}]{inner}", self.program(below)),
            4 => format!("<{}>{inner}", self.program(below)),
            _ => format!("({} {} {inner})", self.formula(below), self.pick(&["&", "|", "->", "->", "<->"])),
        }
    }

    fn ode(&mut self) -> String {
        let mut rates = vec!["t'=1".to_owned()];
        for var in &VARIABLES[..self.random.usize(1..=3)] {
            let sign = if self.is_wild() && self.is_wild() { self.pick(&["<=", ">="]) } else { "=" };
            let depth = self.random.usize(..3);
            rates.push(format!("{var}'{sign}{}{}", self.pick(&["", "-"]), self.term(depth)));
        }
        let domain = match self.random.u8(..4) {
            0 => "true".to_owned(),
            1 => "t<=T".to_owned(),
            2 => format!("t<=1 & {}", self.comparison()),
            _ => self.condition(1),
        };
        format!("{{{} & {domain}}}", rates.join(", "))
    }

    fn program(&mut self, depth: usize) -> String {
        let var = self.pick(&VARIABLES);
        match self.random.u8(..if depth == 0 { 7 } else { 16 }) {
            0..=2 => format!("{var}:={};", self.term(2)),
            3 => format!("{var}:=*; ?{}<={var} & {var}<={};", self.term(0), self.term(1)),
            4 => format!("?{};", self.condition(1)),
            5 if self.is_wild() => format!("?{};", self.formula(depth.min(1))),
            5 => self.ode(),
            6 if self.is_wild() => self.pick(&["any;", "brake;", "x':=1;", "y:=*;"]).to_owned(),
            6 => "brake;".to_owned(),
            7..=9 => format!("{} {}", self.program(depth - 1), self.program(depth - 1)),
            10..=12 => {
                format!(
                    "{{{} {} {}}}",
                    self.program(depth - 1),
                    self.pick(&["++", "++", "--"]),
                    self.program(depth - 1)
                )
            }
            13 => format!("if ({}) {{{}}}", self.comparison(), self.program(depth - 1)),
            _ => format!("{{{}}}{}", self.program(depth - 1), self.pick(&["*", "^@", "^@", "^x"])),
        }
    }
}
