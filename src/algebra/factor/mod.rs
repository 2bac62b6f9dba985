//! Factoring into irreducible polynomials over the rationals.
//!
//! Contents and repeated factors go first. What is left is specialised to one variable; if that image splits, its
//! factors are lifted back (Hensel lifting, with the leading coefficient imposed on both factors).

mod recombine;
mod zassenhaus;

use dashu::rational::RBig;

use self::recombine::recombine;
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Monomial, Polynomial, Variable};

/// Of this many images, the one with the fewest factors is lifted.
const IMAGES_TRIED: usize = 3;

impl Polynomial {
    /// The distinct irreducible factors with their multiplicities, in a fixed order. Each has coprime integer
    /// coefficients and a positive leading term, so their product is this polynomial up to a constant whose sign is
    /// [`Self::leading_sign`].
    pub fn factors(&self, cancel: &Cancel) -> Result<Vec<(Self, u32)>, Stopped> {
        let (monomial, rest) = self.split_monomial();
        let mut factors: Vec<_> = monomial.powers().iter().map(|&(x, k)| (Self::variable(x), k)).collect();
        collect_factors(rest.normalised(), &mut factors, cancel)?;
        factors.sort();
        Ok(factors)
    }
}

fn collect_factors(p: Polynomial, factors: &mut Vec<(Polynomial, u32)>, cancel: &Cancel) -> Result<(), Stopped> {
    let Some((variable, degree)) = p.degrees().into_iter().min_by_key(|power| power.1) else { return Ok(()) };
    cancel.spend(1 + p.term_count() as u64 / 4)?;
    let content = p.content(variable, cancel)?;
    let p = if content.is_constant() { p } else { p.cofactor(&content, cancel)? };
    collect_factors(content, factors, cancel)?;
    if degree == 1 {
        factors.push((p, 1));
        return Ok(());
    }
    for (part, multiplicity) in p.square_free(variable, cancel)? {
        factors.extend(split(part, variable, cancel)?.into_iter().map(|factor| (factor, multiplicity)));
    }
    Ok(())
}

/// The factors of a normalised polynomial that is square-free and has no content in `variable`.
fn split(p: Polynomial, variable: Variable, cancel: &Cancel) -> Result<Vec<Polynomial>, Stopped> {
    let degree = p.degree(variable);
    let others: Vec<_> = p.variables().into_iter().filter(|&other| other != variable).collect();
    if degree == 1 {
        return Ok(vec![p]);
    }
    if others.is_empty() {
        return zassenhaus::factor(&p, variable, cancel);
    }
    let mut random = fastrand::Rng::with_seed(1);
    let mut images = Vec::new();
    let mut range = 2;
    while images.len() < IMAGES_TRIED {
        cancel.spend(1 + p.term_count() as u64 / 2)?;
        range += 2;
        let point: Vec<_> = others.iter().map(|&other| (other, RBig::from(random.i64(-range..=range)))).collect();
        let image = at(&p, &point).normalised();
        if image.degree(variable) == degree && image.gcd(&image.derivative(variable), cancel)?.is_constant() {
            let factors = zassenhaus::factor(&image, variable, cancel)?;
            if factors.len() == 1 {
                return Ok(vec![p]);
            }
            images.push((point, factors));
        }
    }
    let (point, images) = images.into_iter().min_by_key(|image| image.1.len()).unwrap_or_default();
    recombine(p, images, |rest, subset| {
        let image = subset.iter().fold(Polynomial::one(), |product, &factor| &product * factor);
        lift(rest, variable, &point, &image, cancel)
    })
}

fn at(p: &Polynomial, point: &[(Variable, RBig)]) -> Polynomial {
    p.specialise(|x| point.iter().find(|coordinate| coordinate.0 == x).map(|coordinate| &coordinate.1))
}

fn shifted(p: &Polynomial, variable: Variable, offset: RBig, cancel: &Cancel) -> Result<Polynomial, Stopped> {
    p.substitute(variable, &(&Polynomial::variable(variable) + &Polynomial::constant(offset)), cancel)
}

/// The factor of `p` that is `image` at `point`, and its cofactor, if there is one.
fn lift(
    p: &Polynomial,
    variable: Variable,
    point: &[(Variable, RBig)],
    image: &Polynomial,
    cancel: &Cancel,
) -> Result<Option<(Polynomial, Polynomial)>, Stopped> {
    let mut moved = p.clone();
    for (other, value) in point {
        moved = shifted(&moved, *other, value.clone(), cancel)?;
    }
    let lead = moved.leading_coefficient(variable);
    let target = moved.times(&lead, cancel)?;
    let order = |monomial: &Monomial| monomial.total_degree() - monomial.degree(variable);
    let depth = target.integer_terms().iter().map(|term| order(&term.0)).max().unwrap_or(0);
    let slice = |p: &Polynomial, k: u32| p.filtered(|monomial| order(monomial) == k);
    let with_lead = |factor: &Polynomial| {
        let degree = factor.degree(variable);
        let tail = factor.scale(&(lead.constant_term() / factor.leading_coefficient(variable).constant_term()));
        let whole =
            &tail.filtered(|m| m.degree(variable) < degree) + &lead.times_monomial(&Monomial::power(variable, degree));
        (0..=depth).map(|k| slice(&whole, k)).collect::<Vec<_>>()
    };
    // The two factors, as their homogeneous parts in the other variables.
    let (mut g, mut h) = (with_lead(image), with_lead(&slice(&moved, 0).cofactor(image, cancel)?));
    let inverse = invert_modulo(&h[0], &g[0], cancel)?;
    for k in 1..=depth as usize {
        let mut error = slice(&target, k as u32);
        for i in 0..=k {
            error = &error - &g[i].times(&h[k - i], cancel)?;
        }
        let step =
            remainder(&remainder(&error, &g[0], variable, cancel)?.times(&inverse, cancel)?, &g[0], variable, cancel)?;
        h[k] = &h[k] + &(&error - &step.times(&h[0], cancel)?).cofactor(&g[0], cancel)?;
        g[k] = &g[k] + &step;
        let reached = |parts: &[Polynomial]| parts.iter().rposition(|part| !part.is_zero()).unwrap_or(0);
        if reached(&g) + reached(&h) > depth as usize {
            return Ok(None);
        }
    }
    let mut factor = g.iter().fold(Polynomial::zero(), |sum, part| &sum + part);
    for (other, value) in point {
        factor = shifted(&factor, *other, -value, cancel)?;
    }
    let factor = factor.cofactor(&factor.content(variable, cancel)?, cancel)?.normalised();
    Ok(p.divide_exactly(&factor, cancel)?.map(|quotient| (factor, quotient)))
}

/// The remainder by a polynomial in `variable` alone.
fn remainder(p: &Polynomial, divisor: &Polynomial, variable: Variable, cancel: &Cancel) -> Result<Polynomial, Stopped> {
    let monic = divisor.scale(&(RBig::ONE / divisor.leading_coefficient(variable).constant_term()));
    p.pseudo_remainder(&monic, variable, cancel)
}

/// The extended Euclidean algorithm on coprime polynomials in one variable.
fn invert_modulo(a: &Polynomial, modulus: &Polynomial, cancel: &Cancel) -> Result<Polynomial, Stopped> {
    let (mut previous, mut current) = ((modulus.clone(), Polynomial::zero()), (a.clone(), Polynomial::one()));
    loop {
        let lead = current.0.terms().next().expect("the polynomials are coprime").1;
        let inverse = RBig::ONE / lead;
        current = (current.0.scale(&inverse), current.1.scale(&inverse));
        if current.0.is_constant() {
            return Ok(current.1);
        }
        let (quotient, remainder) = previous.0.divide(&current.0, cancel)?;
        let next = (remainder, &previous.1 - &quotient.times(&current.1, cancel)?);
        previous = std::mem::replace(&mut current, next);
    }
}
