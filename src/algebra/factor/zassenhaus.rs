//! Factoring a square-free polynomial in one variable over the integers, by Zassenhaus's algorithm: factor modulo a
//! prime, lift the factors, and try their products.

use dashu::base::{BitTest, RemEuclid};
use dashu::integer::IBig;

use super::recombine::recombine;
use crate::algebra::modular::{Field, Residues, trimmed};
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::size::words;
use crate::polynomial::{Polynomial, Variable};

/// The degree patterns modulo this many primes are compared; they usually prove irreducibility.
const PRIMES_TRIED: usize = 5;

/// The irreducible factors of a normalised square-free polynomial in `variable` alone.
pub fn factor(polynomial: &Polynomial, variable: Variable, cancel: &Cancel) -> Result<Vec<Polynomial>, Stopped> {
    let dense = polynomial.dense();
    let degree = dense.len() - 1;
    let mut possible = vec![true; degree + 1];
    let mut images = Vec::new();
    for field in (101..).step_by(2).map(Field::new).filter(|field| field.is_prime()) {
        cancel.spend(2 + (degree * degree) as u64 / 200)?;
        let image = field.monic(&field.reduce_all(&dense));
        if image.len() != dense.len() || field.gcd(&image, &field.derivative(&image)).len() > 1 {
            continue;
        }
        let groups = distinct_degree(field, image, cancel)?;
        let sizes: Vec<_> = groups.iter().flat_map(|(product, size)| vec![*size; (product.len() - 1) / size]).collect();
        let mut reachable = vec![false; degree + 1];
        reachable[0] = true;
        for &size in &sizes {
            (size..=degree).rev().for_each(|sum| reachable[sum] |= reachable[sum - size]);
        }
        possible.iter_mut().zip(reachable).for_each(|(possible, reachable)| *possible &= reachable);
        if !possible[1..degree].contains(&true) {
            return Ok(vec![polynomial.clone()]);
        }
        images.push((sizes.len(), field, groups));
        if images.len() == PRIMES_TRIED {
            break;
        }
    }
    let (_, field, groups) = images.into_iter().min_by_key(|image| image.0).expect("some prime is lucky");
    let mut factors = Vec::new();
    let mut random = fastrand::Rng::with_seed(1);
    for (product, size) in groups {
        equal_degree(field, product, size, &mut random, &mut factors, cancel)?;
    }
    // Mignotte's bound, for a factor times the leading coefficient.
    let bits = 2 * polynomial.height_bits() + degree + degree.ilog2() as usize + 3;
    let mut moduli = vec![IBig::from(field.prime)];
    while moduli[moduli.len() - 1].bit_len() <= bits {
        moduli.push(moduli[moduli.len() - 1].pow(2));
    }
    let mut lifted = Vec::new();
    lift(field, dense, &factors, &moduli, &mut lifted, cancel)?;
    let modulus = &moduli[moduli.len() - 1];
    recombine(polynomial.clone(), lifted, |rest, subset| {
        cancel.spend(1 + subset.len() as u64 * words(modulus).pow(2) / 200)?;
        let degree: usize = subset.iter().map(|factor| factor.len() - 1).sum();
        if possible[degree] { true_factor(rest, variable, subset, modulus, cancel) } else { Ok(None) }
    })
}

fn power_modulo(field: Field, base: &[u64], exponent: u64, modulus: &[u64]) -> Residues {
    (0..exponent.ilog2()).rev().fold(field.divide(base, modulus).1, |power, bit| {
        let square = field.divide(&field.product(&power, &power), modulus).1;
        if exponent >> bit & 1 == 1 { field.divide(&field.product(&square, base), modulus).1 } else { square }
    })
}

/// The products of all irreducible factors of each degree, with that degree.
fn distinct_degree(field: Field, mut rest: Residues, cancel: &Cancel) -> Result<Vec<(Residues, usize)>, Stopped> {
    let x = vec![0, field.one];
    let (mut power, mut groups, mut size) = (x.clone(), Vec::new(), 1);
    while 2 * size < rest.len() {
        cancel.spend(3 + (rest.len() * rest.len()) as u64 / 20)?;
        power = power_modulo(field, &power, field.prime, &rest);
        let product = field.gcd(&rest, &field.difference(&power, &x));
        if product.len() > 1 {
            rest = field.divide(&rest, &product).0;
            groups.push((product, size));
        }
        size += 1;
    }
    if rest.len() > 1 {
        let size = rest.len() - 1;
        groups.push((rest, size));
    }
    Ok(groups)
}

/// Cantor and Zassenhaus's splitting of a product of irreducible factors of degree `size`.
fn equal_degree(
    field: Field,
    product: Residues,
    size: usize,
    random: &mut fastrand::Rng,
    factors: &mut Vec<Residues>,
    cancel: &Cancel,
) -> Result<(), Stopped> {
    while product.len() - 1 > size {
        let mut conjugate = trimmed((1..product.len()).map(|_| random.u64(..field.prime)).collect());
        let mut norm = conjugate.clone();
        for _ in 0..size - 1 {
            cancel.spend(3 + (product.len() * product.len()) as u64 / 20)?;
            conjugate = power_modulo(field, &conjugate, field.prime, &product);
            norm = field.divide(&field.product(&norm, &conjugate), &product).1;
        }
        cancel.spend(3 + (product.len() * product.len()) as u64 / 20)?;
        let character = power_modulo(field, &norm, field.prime / 2, &product);
        let part = field.gcd(&product, &field.difference(&character, &[field.one]));
        if 1 < part.len() && part.len() < product.len() {
            equal_degree(field, field.divide(&product, &part).0, size, random, factors, cancel)?;
            return equal_degree(field, part, size, random, factors, cancel);
        }
    }
    factors.push(product);
    Ok(())
}

/// Dense polynomials modulo an integer.
struct Ring<'a>(&'a IBig);

impl Ring<'_> {
    fn reduced(&self, a: Vec<IBig>) -> Vec<IBig> {
        let mut a: Vec<IBig> = a.into_iter().map(|c| c.rem_euclid(self.0).into()).collect();
        while a.last().is_some_and(IBig::is_zero) {
            a.pop();
        }
        a
    }

    /// `sum + sign * a * b`.
    fn add_product(&self, sum: &[IBig], sign: i8, a: &[IBig], b: &[IBig]) -> Vec<IBig> {
        let mut sum = sum.to_vec();
        sum.resize(sum.len().max(a.len() + b.len()), IBig::ZERO);
        for (i, x) in a.iter().enumerate() {
            let x = x * sign;
            sum[i..].iter_mut().zip(b).for_each(|(target, y)| *target += &x * y);
        }
        self.reduced(sum)
    }

    /// The quotient and remainder of `a * b` by a monic divisor.
    fn divide_product(&self, a: &[IBig], b: &[IBig], divisor: &[IBig]) -> (Vec<IBig>, Vec<IBig>) {
        let mut rest = self.add_product(&[], 1, a, b);
        let mut quotient = Vec::new();
        while rest.len() >= divisor.len() {
            let factor = rest.pop().unwrap_or_default() % self.0;
            let shift = rest.len() + 1 - divisor.len();
            rest[shift..].iter_mut().zip(divisor).for_each(|(target, c)| *target -= &factor * c);
            quotient.push(factor);
        }
        quotient.reverse();
        (quotient, self.reduced(rest))
    }
}

/// Quadratic Hensel lifting along a factor tree (von zur Gathen and Gerhard, algorithms 15.10 and 15.17). The lifted
/// factors are right up to a unit modulo the last modulus.
fn lift(
    field: Field,
    product: Vec<IBig>,
    factors: &[Residues],
    moduli: &[IBig],
    lifted: &mut Vec<Vec<IBig>>,
    cancel: &Cancel,
) -> Result<(), Stopped> {
    let one = [IBig::ONE];
    let lead = product[product.len() - 1].clone();
    if factors.len() == 1 {
        let mut inverse = IBig::from(field.lift(field.inverse(field.reduce(&lead))));
        for modulus in moduli {
            inverse = &inverse * (2 - &lead * &inverse) % modulus;
        }
        lifted.push(Ring(&moduli[moduli.len() - 1]).add_product(&[], 1, &product, &[inverse]));
        return Ok(());
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let g = left.iter().fold(vec![field.reduce(&lead)], |g, factor| field.product(&g, factor));
    let h = right.iter().fold(vec![field.one], |h, factor| field.product(&h, factor));
    let s = field.invert_modulo(&g, &h);
    let t = field.divide(&field.difference(&[field.one], &field.product(&s, &g)), &h).0;
    let [mut g, mut h, mut s, mut t] =
        [g, h, s, t].map(|p| p.into_iter().map(|c| IBig::from(field.lift(c))).collect::<Vec<_>>());
    for (index, modulus) in moduli.iter().enumerate().skip(1) {
        let cost = 4 + (product.len() * product.len()) as u64 * (40 + words(modulus).pow(2)) / 600;
        let ring = Ring(modulus);
        cancel.spend(cost)?;
        let error = ring.add_product(&product, -1, &g, &h);
        let (q, r) = ring.divide_product(&s, &error, &h);
        g = ring.add_product(&ring.add_product(&g, 1, &t, &error), 1, &q, &g);
        h = ring.add_product(&h, 1, &r, &one);
        if index + 1 < moduli.len() {
            cancel.spend(cost)?;
            let error = ring.add_product(&ring.add_product(&one, -1, &s, &g), -1, &t, &h);
            let (q, r) = ring.divide_product(&s, &error, &h);
            s = ring.add_product(&s, 1, &r, &one);
            t = ring.add_product(&ring.add_product(&t, 1, &t, &error), 1, &q, &g);
        }
    }
    lift(field, g, left, moduli, lifted, cancel)?;
    lift(field, h, right, moduli, lifted, cancel)
}

/// The factor of `rest` that is the product of the lifted ones, and its cofactor, if there is one.
fn true_factor(
    rest: &Polynomial,
    variable: Variable,
    lifted: &[&Vec<IBig>],
    modulus: &IBig,
    cancel: &Cancel,
) -> Result<Option<(Polynomial, Polynomial)>, Stopped> {
    let centred = |c: IBig| if &c * 2 > *modulus { c - modulus } else { c };
    let lead = &rest.integer_terms()[0].1;
    // Constant terms are much cheaper to try than whole products.
    let constant = lead * rest.constant_term().numerator();
    let tail = centred(lifted.iter().fold(lead.clone(), |c, factor| c * &factor[0] % modulus));
    if !constant.is_zero() && (tail.is_zero() || !(constant % tail).is_zero()) {
        return Ok(None);
    }
    let product = lifted.iter().fold(vec![lead.clone()], |p, factor| Ring(modulus).add_product(&[], 1, &p, factor));
    let candidate = Polynomial::from_dense(variable, product.into_iter().map(centred)).normalised();
    Ok(rest.divide_exactly(&candidate, cancel)?.map(|quotient| (candidate, quotient)))
}
