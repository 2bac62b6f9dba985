//! Seeded property tests of the algebra.

use dashu::rational::RBig;
use fastrand::Rng;

use super::resultant::Grid;
use super::*;
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Monomial, Polynomial, Sign};

type Checked = Result<(), Stopped>;

fn random_polynomial(random: &mut Rng, variables: u32, degree: u32, terms: usize) -> Polynomial {
    let size = if random.u8(..8) == 0 { 1 << 40 } else { 5 };
    let term = |_| {
        let powers = (0..random.u32(..=degree)).map(|_| Monomial::power(random.u32(..variables), 1));
        (powers.fold(Monomial::default(), |product, power| product.times(&power)), random.i64(-size..=size).into())
    };
    Polynomial::from_integer_terms((0..terms).map(term).collect())
}

/// A polynomial in which `x0` occurs.
fn proper(random: &mut Rng, variables: u32, degree: u32) -> Polynomial {
    std::iter::repeat_with(|| random_polynomial(random, variables, degree, 4)).find(|p| p.degree(0) > 0).unwrap()
}

fn for_seeds(count: u64, check: impl Fn(&mut Rng, &Cancel) -> Checked) {
    (0..count).for_each(|seed| check(&mut Rng::with_seed(seed), &Cancel::default()).unwrap());
}

fn ratio(random: &mut Rng) -> RBig {
    RBig::from(random.i32(-9..10)) / RBig::from(random.i32(1..5))
}

#[test]
fn evaluation_respects_the_ring_operations() {
    for_seeds(300, |random, cancel| {
        let [a, b] = [(); 2].map(|()| random_polynomial(random, 3, 4, 14).scale(&ratio(random)));
        let mut point = [(); 3].map(|()| ratio(random));
        let at = |p: &Polynomial, point: &[RBig]| p.specialise(|x| point.get(x as usize)).as_constant().unwrap();
        let (x, y) = (at(&a, &point), at(&b, &point));
        assert_eq!(at(&(&(&a * &b) - &(&a + &b)), &point), &x * &y - (&x + &y));
        assert_eq!(at(&a.pow(3, cancel)?, &point), &x * &x * &x);
        let composed = at(&a.substitute(1, &b, cancel)?, &point);
        point[1] = y;
        assert_eq!(composed, at(&a, &point));
        assert_eq!((&a * &b).derivative(0), &(&a.derivative(0) * &b) + &(&a * &b.derivative(0)));
        assert_eq!(Polynomial::from_coefficients(1, &a.coefficients(1)), a);
        Ok(())
    });
}

#[test]
fn divisions_satisfy_their_identities() {
    for_seeds(300, |random, cancel| {
        let (a, b) = (proper(random, 3, 5).scale(&ratio(random)), proper(random, 3, 3));
        assert_eq!((&a * &b).divide_exactly(&b, cancel)?, Some(a.clone()));
        assert_eq!((&(&a * &b) + &Polynomial::one()).divide_exactly(&b, cancel)?, None);
        let (quotient, remainder) = a.divide(&b, cancel)?;
        assert_eq!(&(&quotient * &b) + &remainder, a);
        let (quotient, remainder) = a.pseudo_divide(&b, 0, cancel)?;
        let scale = b.leading_coefficient(0).pow((a.degree(0) + 1).saturating_sub(b.degree(0)), cancel)?;
        assert_eq!(&(&quotient * &b) + &remainder, &scale * &a);
        assert!(remainder.degree(0) < b.degree(0));
        Ok(())
    });
}

#[test]
fn the_gcd_finds_a_planted_factor_and_agrees_with_the_remainder_sequence() {
    for_seeds(400, |random, cancel| {
        let variables = random.u32(1..4);
        let [a, b, common] = [(); 3].map(|()| proper(random, variables, 3));
        let (a, b) = (&a * &common, &b * &common);
        let gcd = a.gcd(&b, cancel)?;
        assert!(gcd.divide_exactly(&common, cancel)?.is_some());
        assert_eq!(gcd, gcd::remainder_sequence_gcd(&a, &b, 0, cancel)?);
        Ok(())
    });
}

#[test]
fn factors_multiply_back_and_are_those_of_the_parts() {
    for_seeds(300, |random, cancel| {
        let variables = random.u32(1..4);
        let [a, b, c] = [(); 3].map(|()| proper(random, variables, if variables == 1 { 7 } else { 3 }));
        let product = &(&a * &b) * &c.pow(random.u32(1..3), cancel)?;
        let factors = product.factors(cancel)?;
        let back = factors.iter().fold(Polynomial::one(), |all, (p, k)| &all * &p.pow(*k, cancel).unwrap());
        assert_eq!(back, product.normalised());
        let mut parts: Vec<_> = [a, b, c].iter().flat_map(|p| p.factors(cancel).unwrap()).map(|f| f.0).collect();
        parts.sort();
        parts.dedup();
        assert_eq!(factors.into_iter().map(|factor| factor.0).collect::<Vec<_>>(), parts);
        Ok(())
    });
}

#[test]
fn a_polynomial_that_splits_modulo_every_prime_stays_whole() {
    let quartic = Polynomial::from_dense(0, [1, 0, -10, 0, 1].map(Into::into));
    assert_eq!(quartic.factors(&Cancel::default()).unwrap(), [(quartic, 1)]);
}

#[test]
fn modular_and_chain_resultants_agree_and_are_multiplicative() {
    for_seeds(200, |random, cancel| {
        let variables = random.u32(1..4);
        let [a, b, c] = [(); 3].map(|()| proper(random, variables, 4));
        let product = &a * &b;
        let expected = (&a.resultant(&c, 0, cancel)? * &b.resultant(&c, 0, cancel)?).normalised();
        let (high, low) = if product.degree(0) >= c.degree(0) { (&product, &c) } else { (&c, &product) };
        let modular = Grid::new(high, low, 0).resultant(high, low, cancel)?;
        let chain = high.subresultants(low, 0, cancel)?.pop().filter(|last| last.degree(0) == 0).unwrap_or_default();
        assert!(modular == chain || modular == -&chain);
        assert_eq!(modular.normalised(), expected);
        Ok(())
    });
}

/// The number of distinct real roots, by Sturm's theorem.
fn sturm_count(p: &Polynomial, cancel: &Cancel) -> usize {
    let mut chain = vec![p.clone(), p.derivative(0)];
    while let [.., a, b] = chain.as_slice()
        && !b.is_zero()
    {
        chain.push(-a.divide(b, cancel).unwrap().1.primitive());
    }
    chain.pop();
    let changes = |sign: fn(&Polynomial) -> Sign| chain.windows(2).filter(|w| sign(&w[0]) != sign(&w[1])).count();
    changes(|p| if p.degree(0) % 2 == 1 { -p.leading_sign() } else { p.leading_sign() })
        - changes(Polynomial::leading_sign)
}

#[test]
fn roots_are_as_many_as_sturm_counts_and_ascend() {
    for_seeds(400, |random, cancel| {
        let p = &proper(random, 1, 8) * &proper(random, 1, 3).pow(random.u32(1..3), cancel)?;
        let mut point = Point::default();
        let roots = point.roots(&p, 0, cancel)?.unwrap();
        assert_eq!(roots.len(), sturm_count(&p, cancel));
        for pair in roots.windows(2) {
            let middle = Real::Rational(point.between(Some(&pair[0]), Some(&pair[1]), cancel)?);
            assert_eq!(point.search(pair, &middle, cancel)?, Err(1));
        }
        for root in roots {
            point.push(0, point.simplified(&root, cancel)?);
            assert_eq!(point.sign(&p, cancel)?, Sign::Zero);
            point.pop();
        }
        Ok(())
    });
}

#[test]
fn roots_over_a_tower_are_those_of_the_factors() {
    for_seeds(250, |random, cancel| {
        let mut point = Point::default();
        for variable in 0..3 {
            let [a, b] = [(); 2].map(|()| random_polynomial(random, variable + 1, 3, 3));
            let (Some(mut expected), Some(more)) =
                (point.roots(&a, variable, cancel)?, point.roots(&b, variable, cancel)?)
            else {
                return Ok(());
            };
            for root in more {
                if let Err(index) = point.search(&expected, &root, cancel)? {
                    expected.insert(index, root);
                }
            }
            let product = &(&a * &a) * &b;
            let roots = point.roots(&product, variable, cancel)?.unwrap();
            assert_eq!(roots.len(), expected.len());
            for (root, expected) in roots.iter().zip(&expected) {
                assert!(point.compare(root, expected, cancel)?.is_eq());
            }
            let Some(root) = random.choice(expected) else { return Ok(()) };
            point.push(variable, root.clone());
            assert_eq!(point.sign(&a, cancel)? * point.sign(&b, cancel)?, Sign::Zero);
            assert_eq!(point.sign(&(&(&a * &b) + &Polynomial::one()), cancel)?, Sign::Positive);
            if let Real::Root(root) = root {
                let (minimal, ..) = point.standalone(&root, cancel)?.unwrap();
                assert_eq!(point.sign(&minimal, cancel)?, Sign::Zero);
            }
        }
        Ok(())
    });
}

#[test]
fn the_simplex_method_finds_planted_combinations_and_no_impossible_ones() {
    for_seeds(200, |random, cancel| {
        let parts: Vec<_> = (0..9).map(|_| random_polynomial(random, 2, 2, 4)).collect();
        let sum = |weights: &[RBig]| parts.iter().zip(weights).fold(Polynomial::zero(), |s, (p, w)| &s + &p.scale(w));
        let target = sum(&parts.iter().map(|_| RBig::from(random.u8(..3))).collect::<Vec<_>>());
        let weights = nonnegative_combination(&parts, &target, cancel)?.unwrap();
        assert!(weights.iter().all(|weight| *weight >= RBig::ZERO));
        assert_eq!(sum(&weights), target);
        let squares: Vec<_> = parts.iter().map(|p| p * p).collect();
        assert_eq!(nonnegative_combination(&squares, &Polynomial::integer(-1), cancel)?, None);
        Ok(())
    });
}

#[test]
fn a_budget_stops_a_large_resultant() {
    let [a, b] = [1, 2].map(|seed| random_polynomial(&mut Rng::with_seed(seed), 4, 14, 200));
    assert_eq!(a.resultant(&b, 0, &Cancel::default().with_budget(10_000)), Err(Stopped::Budget));
}

#[test]
fn results_beyond_the_ceilings_are_refused_under_any_budget() {
    let (x, cancel) = (Polynomial::variable(0), &Cancel::default());
    let huge = RBig::from(10).pow(9999);
    let high = &x.pow(2000, cancel).unwrap() - &Polynomial::constant(huge.clone());
    assert_eq!(x.pow(u32::MAX, cancel), Err(Stopped::TooLarge));
    assert_eq!(Polynomial::integer(3).pow(u32::MAX, cancel), Err(Stopped::TooLarge));
    assert_eq!(high.specialise_scaled(|_| Some(&huge)), Err(Stopped::TooLarge));
    let lopsided = &high - &x.pow(1999, cancel).unwrap().scale(&huge);
    assert_eq!(Point::default().roots(&lopsided, 0, cancel).err(), Some(Stopped::TooLarge));
}
