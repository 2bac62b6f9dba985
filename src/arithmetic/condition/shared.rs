//! Normalised polynomials that are cheap to clone, hash and compare.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use dashu::rational::RBig;
use rustc_hash::FxBuildHasher;

use crate::polynomial::{Polynomial, Variable};

/// A polynomial with coprime integer coefficients and a positive leading term. Simpler ones order first.
#[derive(Clone)]
pub struct Shared(Rc<Inner>);

struct Inner {
    polynomial: Polynomial,
    hash: u64,
    total_degree: u32,
    degrees: Vec<(Variable, u32)>,
    offset: OnceCell<Option<(Shared, RBig)>>,
}

impl Shared {
    /// The normalised multiple of the polynomial.
    pub fn new(polynomial: Polynomial) -> Self {
        let polynomial = polynomial.normalised();
        Self(Rc::new(Inner {
            hash: FxBuildHasher.hash_one(&polynomial),
            total_degree: polynomial.total_degree(),
            degrees: polynomial.degrees(),
            offset: OnceCell::new(),
            polynomial,
        }))
    }

    pub fn degrees(&self) -> &[(Variable, u32)] {
        &self.0.degrees
    }

    pub fn degree(&self, variable: Variable) -> u32 {
        self.0.degrees.iter().find(|power| power.0 == variable).map_or(0, |power| power.1)
    }

    pub fn mentions(&self, variable: Variable) -> bool {
        self.degree(variable) > 0
    }

    pub fn total_degree(&self) -> u32 {
        self.0.total_degree
    }

    /// `(body, threshold)` such that this has the sign of `body - threshold` and `body` has no constant term.
    pub fn offset(&self) -> (&Self, &RBig) {
        static ZERO: RBig = RBig::ZERO;
        let split = self.0.offset.get_or_init(|| {
            let constant = Some(self.constant_term()).filter(|constant| !constant.is_zero() && !self.is_constant())?;
            let body = self.filtered(|monomial| !monomial.is_one());
            let threshold = -constant / RBig::from(body.integer_content());
            Some((Self::new(body), threshold))
        });
        split.as_ref().map_or((self, &ZERO), |(body, threshold)| (body, threshold))
    }
}

impl Deref for Shared {
    type Target = Polynomial;

    fn deref(&self) -> &Polynomial {
        &self.0.polynomial
    }
}

impl PartialEq for Shared {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || self.0.hash == other.0.hash && self.0.polynomial == other.0.polynomial
    }
}

impl Eq for Shared {}

impl Hash for Shared {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Shared {
    fn cmp(&self, other: &Self) -> Ordering {
        if Rc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        let weight = |p: &Self| (p.total_degree(), p.term_count());
        weight(self).cmp(&weight(other)).then_with(|| self.0.polynomial.cmp(&other.0.polynomial))
    }
}

impl PartialOrd for Shared {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Shared {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.polynomial.fmt(f)
    }
}
