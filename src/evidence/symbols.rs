//! What the variables of polynomials stand for.
//!
//! A symbol is a function of polynomials in earlier symbols, so it has one value in each state. What is said of it
//! here is true in every state, whatever values the semantics leave open.

use rustc_hash::FxHashMap;

use super::fact::{Fact, Rejection, require};
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Polynomial, Signs, Variable, bounded};
use crate::syntax::{Builtin, Formula, Name, Var};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// The value of a free variable.
    Free(Var),
    Inverse,
    /// The real root of this index.
    Root(u32),
    Abs,
    /// A base to the power of an exponent.
    Power,
    /// One that is not algebraic. Nothing is known of it here.
    Builtin(Builtin),
    Unknown(Name),
    /// Positive where the predicate holds.
    Predicate(Name),
    /// For `∃x P` a value of x at which P holds, and for `∀x P` one at which it fails, if there is any. The arguments
    /// are the values of the variables that are bound around the formula.
    Witness(Formula, Vec<Var>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub function: Function,
    pub arguments: Vec<Polynomial>,
}

pub struct Table {
    symbols: Vec<Symbol>,
    indices: FxHashMap<Symbol, Variable>,
    pub(super) cancel: Cancel,
}

impl Table {
    /// The table that starts with `symbols`.
    pub fn new(symbols: &[Symbol], cancel: &Cancel) -> Result<Self, Rejection> {
        let mut table = Self { symbols: vec![], indices: FxHashMap::default(), cancel: cancel.clone() };
        for symbol in symbols {
            symbol.arguments.iter().try_for_each(|argument| only_before(table.symbols.len(), argument))?;
            require(!table.indices.contains_key(symbol), "a symbol is declared twice")?;
            table.value(symbol.function.clone(), symbol.arguments.clone());
        }
        Ok(table)
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The symbol for this application, which is added if it is new.
    pub fn value(&mut self, function: Function, arguments: Vec<Polynomial>) -> Polynomial {
        Polynomial::variable(*self.indices.entry(Symbol { function, arguments }).or_insert_with_key(|symbol| {
            self.symbols.push(symbol.clone());
            self.symbols.len() as Variable - 1
        }))
    }

    pub(super) fn product(&self, left: &Polynomial, right: &Polynomial) -> Result<Polynomial, Stopped> {
        bounded::product(left, right, &self.cancel)?.ok_or(Stopped::TooLarge)
    }

    pub(super) fn power(&self, base: &Polynomial, exponent: u32) -> Result<Polynomial, Stopped> {
        bounded::power(base, exponent, &self.cancel)?.ok_or(Stopped::TooLarge)
    }

    /// What defines the symbol s.
    ///
    /// ```text
    /// s = 1/p        p=0 ∨ s·p=1              s = ⁿ√p, n odd     sⁿ=p
    /// s = |p|        p≥0∧s=p ∨ p<0∧s=-p       s = ⁿ√p, n even    p<0 ∨ sⁿ=p∧s≥0
    /// s = p^q        p≤0 ∨ s>0
    /// ```
    pub fn definition(&self, symbol: Variable) -> Result<Fact, Rejection> {
        let (own, Symbol { function, arguments }) = (Polynomial::variable(symbol), &self.symbols[symbol as usize]);
        let sign = |polynomial: &Polynomial, signs| Fact::sign(polynomial.clone(), signs);
        Ok(match (function, arguments.as_slice()) {
            (Function::Inverse, [p]) => {
                sign(p, Signs::ZERO).or(Fact::equal(&self.product(&own, p)?, &Polynomial::one()))
            }
            (Function::Root(index), [p]) if index % 2 == 1 => Fact::equal(&self.power(&own, *index)?, p),
            (Function::Root(index @ 2..), [p]) => {
                let proper = Fact::equal(&self.power(&own, *index)?, p).and(sign(&own, Signs::NONNEGATIVE));
                sign(p, Signs::NEGATIVE).or(proper)
            }
            (Function::Abs, [p]) => {
                let flipped = sign(p, Signs::NEGATIVE).and(Fact::equal(&own, &-p));
                sign(p, Signs::NONNEGATIVE).and(Fact::equal(&own, p)).or(flipped)
            }
            (Function::Power, [p, _]) => sign(p, Signs::NONPOSITIVE).or(sign(&own, Signs::POSITIVE)),
            _ => return Err(Rejection::Wrong("this symbol has no definition")),
        })
    }

    /// A function has equal values at equal arguments.
    ///
    /// ```text
    /// s = f(p₁, …, pₙ), t = f(q₁, …, qₙ)        p₁≠q₁ ∨ … ∨ pₙ≠qₙ ∨ s=t
    /// ```
    pub fn congruence(&self, one: Variable, other: Variable) -> Result<Fact, Rejection> {
        let (first, second) = (&self.symbols[one as usize], &self.symbols[other as usize]);
        let is_same = first.function == second.function && first.arguments.len() == second.arguments.len();
        require(is_same, "the two symbols apply different functions")?;
        let agree = Fact::equal(&Polynomial::variable(one), &Polynomial::variable(other));
        let pairs = first.arguments.iter().zip(&second.arguments);
        Ok(pairs.rfold(agree, |rest, (p, q)| Fact::sign(p - q, Signs::NONZERO).or(rest)))
    }
}

/// Keeps a symbol from depending on itself, and the variables of a box apart from all symbols.
pub(super) fn only_before(count: usize, polynomial: &Polynomial) -> Result<(), Rejection> {
    require(polynomial.main_variable().is_none_or(|last| (last as usize) < count), "a symbol is not declared before")
}
