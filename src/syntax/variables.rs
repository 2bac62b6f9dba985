//! Variables, and the static semantics: free, bound and must-bound variables
//! (Platzer, "A Complete Uniform Substitution Calculus for Differential Dynamic Logic", section 2.3).
//!
//! `free`, `written` and `mentioned` may be too large and `must_written` too small, never the other way.

use std::ops::Range;

use super::{Builtin, Call, FormulaKind, Hints, Name, ProgramKind, Term, TermKind, VarSet};

/// Here the search for a fresh index doubles, so that a long program does not pay for each name that it has used.
/// The upper end keeps it from overflowing.
const INDICES_IN_LEAPS: Range<usize> = 64..1 << 30;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var {
    name: Name,
    sort: Sort,
    /// No text outside a definition's body names it, and no program of the model knows of it.
    is_parameter: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Sort {
    Plain,
    /// The differential symbol `x'`: a variable of its own.
    Primed,
    /// A constant symbol: nothing binds it, and its differential is 0.
    Constant,
}

impl Var {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), sort: Sort::Plain, is_parameter: false }
    }

    pub fn constant(name: &str) -> Self {
        Self { sort: Sort::Constant, ..Self::new(name) }
    }

    /// What `name` means inside a definition that takes it. It differs from every variable, whatever that is called.
    pub fn parameter(name: &str) -> Self {
        Self { is_parameter: true, ..Self::new(name) }
    }

    /// The name, without a prime.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn primed(&self) -> Self {
        Self { sort: Sort::Primed, ..self.clone() }
    }

    /// The plain variable of the same name.
    pub fn base(&self) -> Self {
        Self { sort: Sort::Plain, ..self.clone() }
    }

    pub fn is_plain(&self) -> bool {
        self.sort == Sort::Plain
    }

    pub fn is_primed(&self) -> bool {
        self.sort == Sort::Primed
    }

    pub fn is_constant(&self) -> bool {
        self.sort == Sort::Constant
    }

    pub fn is_parameter(&self) -> bool {
        self.is_parameter
    }

    /// The name without an index such as `_0`.
    pub fn stem(&self) -> &str {
        match self.name.rsplit_once('_') {
            Some((stem, index)) if !index.is_empty() && index.bytes().all(|byte| byte.is_ascii_digit()) => stem,
            _ => &self.name,
        }
    }

    /// The variable, the differential symbol and the constant of this name.
    pub(super) fn namesakes(&self) -> [Self; 3] {
        [Sort::Plain, Sort::Primed, Sort::Constant].map(|sort| Self { sort, ..self.clone() })
    }

    /// One of `x_0`, `x_1`, ... that is not called like this or any taken variable: the first, unless many are taken.
    pub fn renumbered(&self, is_taken: impl Fn(&Self) -> bool) -> Self {
        let numbered = |index: usize| Self::new(&format!("{}_{index}", self.stem()));
        let is_free = |var: Self| var.name != self.name && !var.namesakes().iter().any(&is_taken);
        let (mut low, mut free) = (0, 0);
        while !is_free(numbered(free)) {
            low = free + 1;
            free = if INDICES_IN_LEAPS.contains(&low) { 2 * low } else { low };
        }
        while low < free {
            let middle = low.midpoint(free);
            if is_free(numbered(middle)) { free = middle } else { low = middle + 1 }
        }
        numbered(free)
    }
}

#[derive(Clone, Default)]
pub struct Variables {
    pub free: VarSet,
    pub written: VarSet,
    pub must_written: VarSet,
    pub mentioned: VarSet,
}

impl Variables {
    fn reading(free: VarSet) -> Self {
        Self { mentioned: free.clone(), free, ..Self::default() }
    }

    fn writing(written: VarSet) -> Self {
        Self { free: VarSet::default(), must_written: written.clone(), mentioned: written.clone(), written }
    }

    fn of_terms(terms: &[Term]) -> Self {
        terms.iter().fold(Self::default(), |all, term| all.then(term.variables()))
    }

    fn then(&self, next: &Self) -> Self {
        Self {
            free: self.free.union(&next.free.without(&self.must_written)),
            written: self.written.union(&next.written),
            must_written: self.must_written.union(&next.must_written),
            mentioned: self.mentioned.union(&next.mentioned),
        }
    }

    fn or(&self, other: &Self) -> Self {
        Self {
            free: self.free.union(&other.free),
            written: self.written.union(&other.written),
            must_written: self.must_written.intersection(&other.must_written),
            mentioned: self.mentioned.union(&other.mentioned),
        }
    }

    /// What a formula binds does not outlast it.
    fn scoped(self) -> Self {
        Self { free: self.free, mentioned: self.mentioned, ..Self::default() }
    }

    fn annotated(mut self, hints: &Hints) -> Self {
        self.mentioned = hints.0.iter().fold(self.mentioned, |all, hint| all.union(hint.mentioned()));
        self
    }

    fn called<T>(&self, call: &Call<T>) -> Self {
        Self { mentioned: self.mentioned.union(&Self::of_terms(call.arguments()).mentioned), ..self.clone() }
    }

    pub(super) fn of_term(kind: &TermKind) -> Self {
        match kind {
            TermKind::Number(_) => Self::default(),
            TermKind::Var(var) => Self::reading(VarSet::of(var)),
            TermKind::Neg(inner) => inner.variables().clone(),
            TermKind::Binary(_, left, right) => left.variables().then(right.variables()),
            TermKind::Builtin(Builtin::Implicit(_, problem), arguments) => {
                Self::of_terms(arguments).then(&Self::reading(problem.program().free().clone()))
            }
            TermKind::Builtin(_, arguments) | TermKind::Apply(_, arguments) => Self::of_terms(arguments),
            TermKind::Differential(inner) => {
                let primes = inner.free().iter().filter(|var| var.is_plain()).map(Var::primed).collect();
                inner.variables().then(&Self::reading(primes))
            }
            TermKind::Defined(call) => call.body().variables().called(call),
        }
    }

    pub(super) fn of_formula(kind: &FormulaKind) -> Self {
        match kind {
            FormulaKind::Constant(_) => Self::default(),
            FormulaKind::Compare(_, left, right) => left.variables().then(right.variables()),
            FormulaKind::Not(inner) => inner.variables().clone(),
            FormulaKind::Binary(_, left, right) => left.variables().then(right.variables()),
            FormulaKind::Quantified(_, var, body) => Self::writing(VarSet::of(var)).then(body.variables()).scoped(),
            FormulaKind::Modal(_, program, post) => program.variables().then(post.variables()).scoped(),
            FormulaKind::Predicate(_, arguments) => Self::of_terms(arguments),
            FormulaKind::Defined(call) => call.body().variables().called(call),
        }
    }

    pub(super) fn of_program(kind: &ProgramKind) -> Self {
        match kind {
            ProgramKind::Assign(var, term) => term.variables().then(&Self::writing(VarSet::of(var))),
            ProgramKind::Random(var) => Self::writing(VarSet::of(var)),
            ProgramKind::Test(condition) => condition.variables().clone(),
            ProgramKind::Ode(ode) => {
                let start = Self::reading(ode.evolving()).then(ode.domain.variables());
                let read = ode.rates.iter().fold(start, |read, rate| read.then(rate.term.variables()));
                read.then(&Self::writing(ode.written())).annotated(&ode.hints)
            }
            ProgramKind::Sequence(first, second) => first.variables().then(second.variables()),
            ProgramKind::Choice(left, right) => left.variables().or(right.variables()),
            ProgramKind::Loop(body, hints) => body.variables().or(&Self::default()).annotated(hints),
            ProgramKind::Dual(inner) => inner.variables().clone(),
            ProgramKind::Abstract(_) => {
                let all = VarSet::everything();
                Self { written: all.clone(), ..Self::reading(all) }
            }
            ProgramKind::Defined(call) => call.body().variables().clone(),
        }
    }
}
