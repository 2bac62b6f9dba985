//! What the steps of one query share: the cancellation token, fresh variables, and remembered algebra.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::condition::shared::Shared;
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Polynomial, Variable};

/// The tables are emptied when they hold about this many machine words.
const MAX_REMEMBERED_WORDS: u64 = 8 << 20;

/// The work that simplification may spend on factoring one polynomial.
const CASUAL_FACTORING: u64 = 3000;

/// Splitting a polynomial in one variable beyond this degree costs more than it saves.
const MAX_FACTORED_DEGREE: u32 = 32;

/// The budget of a task before the others get a turn, and the factor by which it grows.
const FIRST_TURN: u64 = 30_000;
const TURN_GROWTH: u64 = 8;

pub type Factors = Rc<[(Shared, u32)]>;

type Table<K> = RefCell<FxHashMap<K, Factors>>;

#[derive(Default)]
struct Memory {
    next_variable: Cell<Variable>,
    words: Cell<u64>,
    factors: Table<Shared>,
    casual_factors: Table<Shared>,
    resultants: Table<(Shared, Shared)>,
    discriminants: Table<Shared>,
}

/// How a step fared under a budget of its own.
pub enum Turn<T> {
    Ended(T),
    /// More budget may help.
    Unfinished,
    /// It met one of the algebra's ceilings, and would again.
    TooLarge,
}

#[derive(Clone)]
pub struct Work {
    pub cancel: Cancel,
    memory: Rc<Memory>,
}

impl Work {
    pub fn new(cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), memory: Rc::default() }
    }

    pub fn spend(&self, units: usize) -> Result<(), Stopped> {
        self.cancel.spend(units as u64)
    }

    pub fn fresh(&self) -> Variable {
        self.memory.next_variable.replace(self.memory.next_variable.get() + 1)
    }

    /// Whether `variable` came from [`Self::fresh`]. The search for evidence numbers its own, which a fresh one would meet.
    pub fn has_named(&self, variable: Variable) -> bool {
        variable < self.memory.next_variable.get()
    }

    /// Runs a step under a budget of its own. `None` if that ran out; the caller's limits still stop everything.
    pub fn attempt<T>(
        &self,
        budget: u64,
        step: impl FnOnce(&Self) -> Result<T, Stopped>,
    ) -> Result<Option<T>, Stopped> {
        self.cancel.within(budget, |cancel| step(&Self { cancel: cancel.clone(), memory: self.memory.clone() }))
    }

    /// [`Self::attempt`] for a step that may be run again.
    pub fn turn<T>(&self, budget: u64, step: impl FnOnce(&Self) -> Result<T, Stopped>) -> Result<Turn<T>, Stopped> {
        let turn = self.attempt(budget, |work| match step(work) {
            Err(Stopped::TooLarge) => Ok(Turn::TooLarge),
            result => result.map(Turn::Ended),
        });
        Ok(turn?.unwrap_or(Turn::Unfinished))
    }

    /// Runs tasks in turns of growing length until one gives a result, so that a hard task does not keep an easy one
    /// waiting. `None` only if every task ran to its end.
    pub fn take_turns<T>(
        &self,
        count: usize,
        mut task: impl FnMut(usize, &Self) -> Result<Option<T>, Stopped>,
    ) -> Result<Option<T>, Stopped> {
        let (mut pending, mut budget): (VecDeque<_>, _) = ((0..count).collect(), FIRST_TURN);
        let mut abandoned = false;
        while !pending.is_empty() {
            for _ in 0..pending.len() {
                let Some(index) = pending.pop_front() else { break };
                let turn = match pending.is_empty() {
                    true => Turn::Ended(task(index, self)?),
                    false => self.turn(budget, |work| task(index, work))?,
                };
                match turn {
                    Turn::Ended(Some(result)) => return Ok(Some(result)),
                    Turn::Ended(None) => {}
                    Turn::Unfinished => pending.push_back(index),
                    Turn::TooLarge => abandoned = true,
                }
            }
            budget = budget.saturating_mul(TURN_GROWTH);
        }
        if abandoned { Err(Stopped::TooLarge) } else { Ok(None) }
    }

    fn remembered<K: Hash + Eq>(
        &self,
        table: &Table<K>,
        key: K,
        compute: impl FnOnce() -> Result<Factors, Stopped>,
    ) -> Result<Factors, Stopped> {
        if let Some(known) = table.borrow().get(&key) {
            return Ok(known.clone());
        }
        let factors = compute()?;
        let memory = &self.memory;
        let words: u64 = factors.iter().map(|(p, _)| 24 + p.words()).sum();
        memory.words.set(memory.words.get() + words);
        if memory.words.get() > MAX_REMEMBERED_WORDS {
            memory.words.set(0);
            memory.resultants.take();
            for table in [&memory.factors, &memory.casual_factors, &memory.discriminants] {
                table.take();
            }
        }
        table.borrow_mut().insert(key, factors.clone());
        Ok(factors)
    }

    /// The factors with their multiplicities. Those in several variables are irreducible, the others square-free.
    pub fn factors(&self, polynomial: &Shared) -> Result<Factors, Stopped> {
        self.remembered(&self.memory.factors, polynomial.clone(), || {
            let factors = match *polynomial.degrees() {
                [(variable, degree)] if degree > MAX_FACTORED_DEGREE => {
                    polynomial.square_free(variable, &self.cancel)?
                }
                _ => polynomial.factors(&self.cancel)?,
            };
            Ok(match factors.as_slice() {
                [(_, 1)] => Rc::new([(polynomial.clone(), 1)]),
                factors => factors.iter().map(|(factor, count)| (Shared::new(factor.clone()), *count)).collect(),
            })
        })
    }

    pub fn factors_of(&self, polynomial: Polynomial) -> Result<Factors, Stopped> {
        if polynomial.is_constant() { Ok(Rc::new([])) } else { self.factors(&Shared::new(polynomial)) }
    }

    /// Factors whose product is the polynomial: the irreducible ones if they are cheap to find.
    pub fn casual_factors(&self, polynomial: &Shared) -> Result<Factors, Stopped> {
        self.remembered(&self.memory.casual_factors, polynomial.clone(), || {
            let whole = || -> Factors { Rc::new([(polynomial.clone(), 1)]) };
            if polynomial.total_degree() == 1 {
                return Ok(whole());
            }
            Ok(self.attempt(CASUAL_FACTORING, |work| work.factors(polynomial))?.unwrap_or_else(whole))
        })
    }

    /// The factors of the resultant of two different irreducible polynomials with the same main variable.
    pub fn resultant(&self, a: &Shared, b: &Shared, variable: Variable) -> Result<Factors, Stopped> {
        let key = if a < b { (a.clone(), b.clone()) } else { (b.clone(), a.clone()) };
        self.remembered(&self.memory.resultants, key, || {
            self.projection_factors(a.resultant(b, variable, &self.cancel)?)
        })
    }

    /// The factors of the discriminant of an irreducible polynomial in its main variable.
    pub fn discriminant(&self, polynomial: &Shared, variable: Variable) -> Result<Factors, Stopped> {
        let compute = || self.projection_factors(polynomial.discriminant(variable, &self.cancel)?);
        self.remembered(&self.memory.discriminants, polynomial.clone(), compute)
    }

    /// Zero has no factors, so a cell would reach across points at which roots meet. Only a fault in factoring can
    /// lead here, and no verdict may rest on it.
    fn projection_factors(&self, projection: Polynomial) -> Result<Factors, Stopped> {
        assert!(!projection.is_zero(), "a resultant or discriminant is zero, so a polynomial was not fully factored");
        self.factors_of(projection)
    }
}
