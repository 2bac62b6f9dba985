//! Hybrid programs and games.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::node::Node;
use super::{Call, Comparison, Formula, Name, Term, Var, VarSet};

pub type Program = Node<ProgramKind>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ProgramKind {
    Assign(Var, Term),
    /// `x:=*`
    Random(Var),
    Test(Formula),
    Ode(Ode),
    Sequence(Program, Program),
    Choice(Program, Program),
    Loop(Program, Hints),
    Dual(Program),
    /// A program symbol without a definition. It may read and write anything, but is not a game.
    Abstract(Name),
    Defined(Call<Program>),
}

/// The formulas of an `@invariant`. They guide tactics and mean nothing, so equality ignores them.
#[derive(Clone, Default)]
pub struct Hints(pub Vec<Formula>);

impl PartialEq for Hints {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Hints {}

impl Hash for Hints {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// A system of differential equations and inequalities, with its evolution domain.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Ode {
    pub rates: Vec<Rate>,
    pub domain: Formula,
    pub hints: Hints,
}

/// The constraint `var' comparison term`. A variable has one equation, or any number of inequalities.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rate {
    pub var: Var,
    pub comparison: Comparison,
    pub term: Term,
}

impl Rate {
    pub fn equation(var: Var, term: Term) -> Self {
        Self { var, comparison: Comparison::Equal, term }
    }

    pub fn is_equation(&self) -> bool {
        self.comparison == Comparison::Equal
    }

    pub fn formula(&self) -> Formula {
        self.comparison.of(Term::var(&self.var.primed()), self.term.clone())
    }
}

impl Ode {
    /// The variables that evolve, without their primes.
    pub fn evolving(&self) -> VarSet {
        self.rates.iter().map(|rate| rate.var.clone()).collect()
    }

    /// The variables that evolve, and their primes.
    pub fn written(&self) -> VarSet {
        self.rates.iter().flat_map(|rate| [rate.var.clone(), rate.var.primed()]).collect()
    }

    pub fn has_inequality(&self) -> bool {
        !self.rates.iter().all(Rate::is_equation)
    }

    /// The right-hand side of the equation for `var`.
    pub fn equation_for(&self, var: &Var) -> Option<&Term> {
        self.rates.iter().find(|rate| rate.var == *var && rate.is_equation()).map(|rate| &rate.term)
    }

    pub fn with_domain(&self, domain: Formula) -> Self {
        Self { domain, ..self.clone() }
    }

    /// For a system of equations, the one whose runs go the other way.
    pub fn reversed(&self) -> Self {
        let rates = self.rates.iter().map(|rate| Rate::equation(rate.var.clone(), -rate.term.clone())).collect();
        Self { rates, ..self.clone() }
    }

    pub fn program(self) -> Program {
        Program::new(ProgramKind::Ode(self))
    }

    /// The index of the first rate that makes the system meaningless, and why.
    pub fn defect(&self) -> Option<(usize, String)> {
        let mut latest = FxHashMap::default();
        self.rates.iter().enumerate().find_map(|(index, rate)| {
            let var = &rate.var;
            let reason = if !var.is_plain() {
                format!("`{var}` is not a variable that can evolve")
            } else if rate.comparison == Comparison::NotEqual {
                format!("`{var}'` needs an equation or a bound")
            } else if rate.term.free().has_primed() {
                format!("the right-hand side for `{var}'` contains a prime")
            } else if latest.insert(var, rate).is_some_and(|other| other.is_equation() || rate.is_equation()) {
                format!("`{var}'` is given twice")
            } else {
                return None;
            };
            Some((index, reason))
        })
    }
}

impl Program {
    pub fn assign(var: &Var, term: Term) -> Self {
        Self::new(ProgramKind::Assign(var.clone(), term))
    }

    pub fn test(condition: Formula) -> Self {
        Self::new(ProgramKind::Test(condition))
    }

    pub fn then(self, next: Self) -> Self {
        Self::new(ProgramKind::Sequence(self, next))
    }

    pub fn choice(self, other: Self) -> Self {
        Self::new(ProgramKind::Choice(self, other))
    }

    pub fn dual(self) -> Self {
        Self::new(ProgramKind::Dual(self))
    }

    /// The first node that is not a definition.
    pub fn exposed(&self) -> &ProgramKind {
        match self.kind() {
            ProgramKind::Defined(call) => call.body().exposed(),
            kind => kind,
        }
    }

    /// The variables that some run writes.
    pub fn written(&self) -> &VarSet {
        &self.variables().written
    }

    /// The variables that every run writes.
    pub fn must_written(&self) -> &VarSet {
        &self.variables().must_written
    }

    /// Whether control ever passes to the opponent. A game inside a test does not count.
    pub fn is_game(&self) -> bool {
        match self.exposed() {
            ProgramKind::Dual(_) => true,
            ProgramKind::Sequence(left, right) | ProgramKind::Choice(left, right) => left.is_game() || right.is_game(),
            ProgramKind::Loop(body, _) => body.is_game(),
            _ => false,
        }
    }
}
