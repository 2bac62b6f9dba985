//! The two rules that close a branch. Both compute a polynomial, and find that it cannot have the sign that it must.

use dashu::rational::RBig;

use super::fact::{Atom, Rejection, require};
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Polynomial, Sign, Signs, Variable};

/// `F` is how a fact is named.
#[derive(Clone, Debug, PartialEq)]
pub enum Base<F> {
    /// The polynomial of a comparison.
    Fact(F),
    /// Its sign is known only if it is a number.
    Any(Polynomial),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Factor<F> {
    pub base: Base<F>,
    pub squared: bool,
}

pub type Product<F> = Vec<Factor<F>>;

/// Finds the comparison that a name stands for.
type Lookup<'l, 'a, F> = &'l dyn Fn(&'a F) -> Result<&'a Atom, Rejection>;

/// An identity of products of hypotheses and squares (Stengle's Positivstellensatz).
///
/// ```text
/// ───── Σᵢ Πⱼ qᵢⱼ is the zero polynomial, but by the signs of the qᵢⱼ it is not 0
/// Γ ⊢ ⊥
/// ```
///
/// Each q is the p of a comparison in Γ, or any polynomial, or the square of one of these.
pub fn by_identity<'a, F>(
    products: &'a [Product<F>],
    atom: Lookup<'_, 'a, F>,
    cancel: &Cancel,
) -> Result<(), Rejection> {
    let (mut sum, mut sum_signs) = (Polynomial::zero(), Signs::ZERO);
    for factors in products {
        let (product, product_signs) = evaluated(factors, atom, cancel)?;
        (sum, sum_signs) = (sum.plus(&product, cancel)?, sum_signs + product_signs);
    }
    require(sum.is_zero(), "the products do not sum to the zero polynomial")?;
    require(!sum_signs.contains(Sign::Zero), "the signs of the products allow their sum to be 0")
}

/// The product of factors, each of which may be squared, and the signs that it can have.
pub fn evaluated<'a, F, E: From<Stopped>>(
    factors: &'a [Factor<F>],
    atom: impl Fn(&'a F) -> Result<&'a Atom, E>,
    cancel: &Cancel,
) -> Result<(Polynomial, Signs), E> {
    factors.iter().try_fold((Polynomial::one(), Signs::POSITIVE), |(product, product_signs), factor| {
        let (polynomial, signs) = match &factor.base {
            Base::Fact(name) => atom(name).map(|atom| (&atom.polynomial, atom.signs))?,
            Base::Any(number) if number.is_constant() => (number, number.leading_sign().into()),
            Base::Any(polynomial) => (polynomial, Signs::ANY),
        };
        let exponent = if factor.squared { 2 } else { 1 };
        Ok((product.times(&polynomial.pow(exponent, cancel)?, cancel)?, product_signs * signs.pow(exponent)))
    })
}

/// Says how far a symbol x is from one end of its range, or from both.
#[derive(Clone, Debug, PartialEq)]
pub struct Range<F> {
    pub symbol: Variable,
    pub scale: RBig,
    pub from: F,
    pub to: Option<F>,
}

/// A sign on a box, by Descartes' rule for the simplest case: no coefficient has another sign than the rest.
///
/// ```text
/// ─────────────── after a change of variables, the signs of the terms of p rule out p ~ 0
/// Γ, p ~ 0 ⊢ ⊥
/// ```
///
/// With a comparison f in Γ, x = (x - k·f) + k·t, where t = f. With f≥0 or f>0, and g>0,
/// x = ((x - k·f) + (x + k·g)·t)/(1+t), where t = f/g. Either way t has the sign of f. It is a new variable, numbered
/// from `first_new` on. For f = x-a, g = b-x and k = 1, this is the test by Bernstein coefficients on [a, b).
pub fn by_box<'a, F>(
    subject: &Atom,
    ranges: &'a [Range<F>],
    first_new: Variable,
    atom: Lookup<'_, 'a, F>,
    cancel: &Cancel,
) -> Result<(), Rejection> {
    let (mut polynomial, mut new_signs) = (subject.polynomial.clone(), vec![]);
    for (new, Range { symbol, scale, from, to }) in (first_new..).zip(ranges) {
        let (from, to) = (atom(from)?, to.as_ref().map(atom).transpose()?);
        let are_distances = to.is_none_or(|to| from.signs.within(Signs::NONNEGATIVE) && to.signs == Signs::POSITIVE);
        require(are_distances, "a range with two ends needs f>=0 or f>0, and g>0")?;
        let ends = (&from.polynomial, to.map(|to| &to.polynomial));
        polynomial = changed(&polynomial, *symbol, scale, ends, new, cancel)?;
        new_signs.push(from.signs);
    }
    let signs_of =
        |variable: Variable| variable.checked_sub(first_new).map_or(Signs::ANY, |new| new_signs[new as usize]);
    let allowed = Signs::termwise(&polynomial, signs_of);
    require(allowed & subject.signs == Signs::NONE, "the terms allow the sign that is claimed")
}

/// `polynomial` in the variable `new` of [`by_box`], times the power of `1+new` that clears the denominators.
fn changed(
    polynomial: &Polynomial,
    symbol: Variable,
    scale: &RBig,
    (from, to): (&Polynomial, Option<&Polynomial>),
    new: Variable,
    cancel: &Cancel,
) -> Result<Polynomial, Stopped> {
    let (old, new, one) = (Polynomial::variable(symbol), Polynomial::variable(new), Polynomial::one());
    let start = &old - &from.scale(scale);
    let (slope, denominator) = match to {
        Some(to) => (&old + &to.scale(scale), &one + &new),
        None => (one.scale(scale), one),
    };
    polynomial.substitute_quotient(symbol, &(&start + &slope.times(&new, cancel)?), &denominator, cancel)
}
