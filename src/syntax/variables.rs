//! Variables, sets of them, and the static semantics: free, bound and must-bound variables
//! (Platzer, "A Complete Uniform Substitution Calculus for Differential Dynamic Logic", section 2.3).
//!
//! `free`, `written` and `mentioned` may be too large and `must_written` too small, never the other way.

use std::fmt;
use std::sync::Arc;

use super::{Call, FormulaKind, Hints, Name, ProgramKind, Term, TermKind};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var {
    name: Name,
    sort: Sort,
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
        Self { name: name.into(), sort: Sort::Plain }
    }

    pub fn constant(name: &str) -> Self {
        Self { name: name.into(), sort: Sort::Constant }
    }

    /// The name, without a prime.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn primed(&self) -> Self {
        Self { name: self.name.clone(), sort: Sort::Primed }
    }

    /// The plain variable of the same name.
    pub fn base(&self) -> Self {
        Self { name: self.name.clone(), sort: Sort::Plain }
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

    /// The name without an index such as `_0`.
    pub fn stem(&self) -> &str {
        match self.name.rsplit_once('_') {
            Some((stem, index)) if !index.is_empty() && index.bytes().all(|byte| byte.is_ascii_digit()) => stem,
            _ => &self.name,
        }
    }
}

impl fmt::Display for Var {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.name, if self.is_primed() { "'" } else { "" })
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// A finite set of variables, or all of them (for an abstract program).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct VarSet {
    sorted: Arc<[Var]>,
    everything: bool,
}

impl VarSet {
    pub fn of(var: &Var) -> Self {
        Self { sorted: Arc::new([var.clone()]), everything: false }
    }

    pub fn is_everything(&self) -> bool {
        self.everything
    }

    pub fn is_empty(&self) -> bool {
        !self.everything && self.sorted.is_empty()
    }

    /// The variables that are listed by name, in order.
    pub fn iter(&self) -> std::slice::Iter<'_, Var> {
        self.sorted.iter()
    }

    fn lists(&self, var: &Var) -> bool {
        self.sorted.binary_search(var).is_ok()
    }

    pub fn contains(&self, var: &Var) -> bool {
        self.lists(var) || (self.everything && !var.is_constant())
    }

    /// Whether it holds the variable or its prime.
    pub fn contains_pair(&self, var: &Var) -> bool {
        self.contains(&var.base()) || self.contains(&var.primed())
    }

    pub fn has_primed(&self) -> bool {
        self.everything || self.iter().any(Var::is_primed)
    }

    pub fn intersects(&self, other: &Self) -> bool {
        let (small, large) = if self.sorted.len() <= other.sorted.len() { (self, other) } else { (other, self) };
        if small.everything {
            return large.everything
                || large.iter().chain(small.iter()).any(|var| self.contains(var) && other.contains(var));
        }
        small.iter().any(|var| large.contains(var))
    }

    pub fn union(&self, other: &Self) -> Self {
        let (small, large) = if self.sorted.len() <= other.sorted.len() { (self, other) } else { (other, self) };
        let missing: Vec<_> = small.iter().filter(|var| !large.lists(var)).cloned().collect();
        let listed = if missing.is_empty() { large.clone() } else { large.iter().cloned().chain(missing).collect() };
        Self { everything: self.everything || other.everything, ..listed }
    }

    /// This set less the listed variables of `other`. The set of everything stays everything.
    pub fn without(&self, other: &Self) -> Self {
        if !other.iter().any(|var| self.lists(var)) {
            return self.clone();
        }
        Self { sorted: self.iter().filter(|var| !other.lists(var)).cloned().collect(), everything: self.everything }
    }

    fn uses_name(&self, name: &str) -> bool {
        self.sorted.binary_search_by(|var| var.name().cmp(name)).is_ok()
    }

    /// A plain variable whose name is not listed here: `name` itself, or else with an index.
    pub fn fresh(&self, name: &str) -> Var {
        if !self.uses_name(name) {
            return Var::new(name);
        }
        self.fresh_indexed(&Var::new(name))
    }

    /// The first of `x_0`, `x_1`, ... whose name is not listed here.
    pub fn fresh_indexed(&self, var: &Var) -> Var {
        let mut index = 0_usize;
        loop {
            let name = format!("{}_{index}", var.stem());
            if !self.uses_name(&name) && name != var.name() {
                return Var::new(&name);
            }
            index += 1;
        }
    }
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Self {
        let mut sorted: Vec<_> = vars.into_iter().collect();
        sorted.sort();
        sorted.dedup();
        Self { sorted: sorted.into(), everything: false }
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
            must_written: self.must_written.iter().filter(|var| other.must_written.lists(var)).cloned().collect(),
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
                let all = VarSet { everything: true, ..VarSet::default() };
                Self { written: all.clone(), ..Self::reading(all) }
            }
            ProgramKind::Defined(call) => call.body().variables().clone(),
        }
    }
}
