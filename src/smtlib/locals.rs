//! The names that are bound around a term, and whether the term means anything without them.

use rustc_hash::FxHashMap;

use super::term::{Sort, Term};

/// The outermost locals that a term uses. A level is the number of locals that were bound before.
#[derive(Clone, Copy)]
pub struct Reach {
    local: usize,
    /// Of a quantified variable or a parameter, which it may use by way of a `let`.
    variable: usize,
}

impl Default for Reach {
    fn default() -> Self {
        Self { local: usize::MAX, variable: usize::MAX }
    }
}

enum Value {
    /// A `let` gave it a term that depends on no variable.
    Closed(Term),
    /// It is the variable at this level, or depends on it.
    Open(usize),
}

struct Local<'a> {
    name: &'a str,
    sort: Sort,
    value: Value,
    /// The level of the local of the same name that it hides.
    hidden: Option<usize>,
}

#[derive(Default)]
pub struct Locals<'a> {
    stack: Vec<Local<'a>>,
    levels: FxHashMap<&'a str, usize>,
    /// The level at which each binder starts.
    binders: Vec<usize>,
    reach: Reach,
}

impl<'a> Locals<'a> {
    pub fn count(&self) -> usize {
        self.stack.len()
    }

    pub fn bind_variables(&mut self, variables: &[(&'a str, Sort)]) {
        self.binders.push(self.count());
        variables.iter().for_each(|&(name, sort)| self.push(name, sort, Value::Open(self.count())));
    }

    pub fn bind_values(&mut self, values: &[(&'a str, Term, Sort, Reach)]) {
        let start = self.count();
        self.binders.push(start);
        for (name, term, sort, reach) in values {
            let value = if reach.variable < start { Value::Open(reach.variable) } else { Value::Closed(term.clone()) };
            self.push(name, *sort, value);
        }
    }

    fn push(&mut self, name: &'a str, sort: Sort, value: Value) {
        let hidden = self.levels.insert(name, self.stack.len());
        self.stack.push(Local { name, sort, value, hidden });
    }

    /// Leaves the innermost binder.
    pub fn unbind(&mut self) {
        for local in self.stack.drain(self.binders.pop().unwrap_or(0)..).rev() {
            match local.hidden {
                Some(level) => self.levels.insert(local.name, level),
                None => self.levels.remove(local.name),
            };
        }
    }

    /// A use of the name, if it is bound.
    pub fn mention(&mut self, name: &str) -> Option<(Term, Sort)> {
        let level = *self.levels.get(name)?;
        self.reach.local = self.reach.local.min(level);
        if let Value::Open(variable) = self.stack[level].value {
            self.reach.variable = self.reach.variable.min(variable);
        }
        Some((Term::Local(self.count() - 1 - level), self.stack[level].sort))
    }

    /// Starts to record the reach of a term. The result goes to [`Self::reach`].
    pub fn watch(&mut self) -> Reach {
        std::mem::take(&mut self.reach)
    }

    /// The reach of the mentions since [`Self::watch`] gave `outer`.
    pub fn reach(&mut self, outer: Reach) -> Reach {
        let inner = self.reach;
        self.reach = Reach { local: outer.local.min(inner.local), variable: outer.variable.min(inner.variable) };
        inner
    }

    /// The term together with the `let`s around it, unless it depends on a variable.
    pub fn closed(&self, mut term: Term, reach: Reach) -> Option<Term> {
        if reach.variable < self.count() {
            return None;
        }
        if reach.local < self.count() {
            let value = |local: &Local| match &local.value {
                Value::Closed(term) => term.clone(),
                // It is not used, but the others are found by counting.
                Value::Open(_) => Term::Truth(false),
            };
            let mut end = self.count();
            for &start in self.binders.iter().rev() {
                term = Term::Let(self.stack[start..end].iter().map(value).collect(), term.into());
                end = start;
            }
        }
        Some(term)
    }
}
