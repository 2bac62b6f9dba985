//! A superset of the states in which a program can be at some point: a value for each variable, and facts about these.
//!
//! Values and facts speak of symbols that never change. A variable without a value is its own symbol. What cannot be
//! said in arithmetic is left out, which only adds states.

use im::{OrdMap, Vector};

use crate::syntax::Comparison::Equal;
use crate::syntax::{Formula, Substitute, Term, Var, VarSet};

/// A larger value gets a symbol, so that a chain of assignments costs its length.
const LARGEST_VALUE: usize = 12;

/// Where branches join, larger facts of theirs are dropped. They cost the most, and seldom shut a later gate.
const LARGEST_JOINED_FACT: usize = 24;

/// How many facts are searched for those that bear on a question: the first, which are the assumptions, and the latest.
const FIRST_FACTS: usize = 48;
const LATEST_FACTS: usize = 48;

#[derive(Clone, Default)]
pub struct State {
    values: OrdMap<Var, Term>,
    facts: Vector<Formula>,
}

/// The symbols made so far, in order.
#[derive(Default)]
pub struct Symbols(Vec<Var>);

impl Symbols {
    pub fn fresh(&mut self) -> Term {
        // No model can write such a name.
        let symbol = Var::new(&format!("#{}", self.0.len()));
        self.0.push(symbol.clone());
        Term::var(&symbol)
    }

    pub fn all(&self) -> &[Var] {
        &self.0
    }
}

impl State {
    pub fn value(&self, var: &Var) -> Term {
        self.values.get(var).cloned().unwrap_or_else(|| Term::var(var))
    }

    /// `expression`, whose free variables are `free`, in terms of the symbols.
    fn read<T: Substitute>(&self, expression: &T, free: &VarSet) -> Option<T> {
        let pairs: Vec<_> = free.iter().filter_map(|var| Some((var.clone(), self.values.get(var)?.clone()))).collect();
        expression.substitute(&pairs).ok()
    }

    pub fn term(&self, term: &Term) -> Option<Term> {
        self.read(term, term.free())
    }

    /// As many conjuncts of `formula` as can be said of the symbols.
    pub fn conditions(&self, formula: &Formula) -> Vec<Formula> {
        let arithmetic = formula.conjuncts().into_iter().filter(Formula::is_first_order);
        arithmetic.filter_map(|part| self.read(&part, part.free())).collect()
    }

    pub fn knowing(mut self, facts: impl IntoIterator<Item = Formula>) -> Self {
        self.facts.extend(facts);
        self
    }

    /// With any value for `var` if there is no `value`.
    pub fn assigning(mut self, var: &Var, value: Option<Term>, symbols: &mut Symbols) -> Self {
        let value = match value {
            Some(value) if value.size() <= LARGEST_VALUE => value,
            _ => {
                let symbol = symbols.fresh();
                self.facts.extend(value.map(|value| Equal.of(symbol.clone(), value)));
                symbol
            }
        };
        self.values.insert(var.clone(), value);
        self
    }

    pub fn forgetting(self, vars: &[Var], symbols: &mut Symbols) -> Self {
        vars.iter().fold(self, |state, var| state.assigning(var, None, symbols))
    }

    /// The states of `one` and of `other`, which both came from this one by changing at most `written`.
    pub fn joining(&self, one: &Self, other: &Self, written: &[Var], symbols: &mut Symbols) -> Self {
        let differing: Vec<_> = written.iter().filter(|var| one.value(var) != other.value(var)).cloned().collect();
        let joined = Self { values: one.values.clone(), facts: self.facts.clone() }.forgetting(&differing, symbols);
        let case = |branch: &Self| {
            let values = differing.iter().map(|var| Equal.of(joined.value(var), branch.value(var)));
            let facts = branch.facts.skip(self.facts.len()).into_iter();
            Formula::all(facts.filter(|fact| fact.size() <= LARGEST_JOINED_FACT).chain(values))
        };
        let either = case(one).or(case(other));
        joined.knowing([either])
    }

    /// The facts that share a symbol with `question`, directly or through each other.
    pub fn facts_about(&self, question: &Formula) -> Formula {
        let first = self.facts.len().min(FIRST_FACTS);
        let latest = self.facts.len().saturating_sub(LATEST_FACTS).max(first)..self.facts.len();
        let mut apart: Vec<_> = (0..first).chain(latest).rev().map(|index| &self.facts[index]).collect();
        let (mut linked, mut found) = (question.free().clone(), Vec::new());
        loop {
            let known = found.len();
            apart.retain(|fact| {
                let is_linked = fact.free().intersects(&linked);
                if is_linked {
                    linked = linked.union(fact.free());
                    found.push((*fact).clone());
                }
                !is_linked
            });
            if found.len() == known {
                return Formula::all(found);
            }
        }
    }
}
