//! The value of a formula while its condition is being built.
//!
//! Whatever the open values are, `holds` is true where the formula is, and `fails` where it is not.

use crate::arithmetic::condition::{Condition, Junction};
use crate::arithmetic::failure::Failure;
use crate::polynomial::{Polynomial, Signs};

/// The most atoms that a condition may have once everything shared is written out.
const MAX_ATOMS: usize = 2_000_000;

/// A truth value: when it can hold, and when it can fail. The two overlap only where an open value is chosen.
#[derive(Clone)]
pub struct Truth {
    pub holds: Condition,
    pub fails: Condition,
    /// How many atoms each has, once everything shared is written out.
    pub atoms: usize,
}

impl Truth {
    pub fn constant(value: bool) -> Self {
        Self { holds: Condition::Constant(value), fails: Condition::Constant(!value), atoms: 0 }
    }

    pub fn sign(polynomial: Polynomial, signs: Signs) -> Self {
        let holds = Condition::sign(polynomial, signs);
        Self { fails: holds.negated(), holds, atoms: 1 }
    }

    pub fn equal(a: &Polynomial, b: &Polynomial) -> Self {
        Self::sign(a - b, Signs::ZERO)
    }

    pub fn negated(self) -> Self {
        Self { holds: self.fails, fails: self.holds, atoms: self.atoms }
    }

    pub fn join(kind: Junction, parts: impl IntoIterator<Item = Self>) -> Result<Self, Failure> {
        let parts: Vec<_> = parts.into_iter().collect();
        let atoms = parts.iter().map(|part| part.atoms).sum();
        if atoms > MAX_ATOMS {
            return Err(Failure::Unsupported(format!("the formula has more than {MAX_ATOMS} atoms when written out")));
        }
        let (holds, fails): (Vec<_>, Vec<_>) = parts.into_iter().map(|part| (part.holds, part.fails)).unzip();
        Ok(Self { holds: kind.of(holds), fails: kind.dual().of(fails), atoms })
    }

    pub fn and(self, other: Self) -> Result<Self, Failure> {
        Self::join(Junction::And, [self, other])
    }

    pub fn or(self, other: Self) -> Result<Self, Failure> {
        Self::join(Junction::Or, [self, other])
    }

    /// `then` where this holds, and `otherwise` where it fails.
    pub fn select(self, then: Self, otherwise: Self) -> Result<Self, Failure> {
        let cases = |a: Self, b: Self| self.clone().and(a)?.or(self.clone().negated().and(b)?);
        let fails = cases(then.clone().negated(), otherwise.clone().negated())?.holds;
        Ok(Self { fails, ..cases(then, otherwise)? })
    }

    pub fn equivalent(self, other: Self) -> Result<Self, Failure> {
        self.select(other.clone(), other.negated())
    }
}
