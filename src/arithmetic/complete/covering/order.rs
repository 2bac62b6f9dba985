//! Variable orders for the covering. The first variable is sampled first and projected last.

use std::cmp::Reverse;

use crate::arithmetic::condition::shared::Shared;
use crate::polynomial::Variable;

/// How hard a variable is to project away.
#[derive(Clone, Copy, Default)]
struct Profile {
    degree: u32,
    /// The greatest total degree of a term with it.
    term_degree: u32,
    terms: usize,
    polynomials: usize,
    degree_sum: u32,
}

fn profile(variable: Variable, polynomials: &[Shared]) -> Profile {
    let mut profile = Profile::default();
    for polynomial in polynomials.iter().filter(|polynomial| polynomial.mentions(variable)) {
        profile.degree = profile.degree.max(polynomial.degree(variable));
        profile.degree_sum += polynomial.degree(variable);
        profile.polynomials += 1;
        for (monomial, _) in polynomial.integer_terms().iter().filter(|term| term.0.degree(variable) > 0) {
            profile.term_degree = profile.term_degree.max(monomial.total_degree());
            profile.terms += 1;
        }
    }
    profile
}

/// The `attempt`th order: Brown's heuristic, then by the sum of degrees, then by the number of polynomials, then
/// Brown's with more and more seeded exchanges.
pub fn order(mut variables: Vec<Variable>, polynomials: &[Shared], attempt: usize) -> Vec<Variable> {
    variables.sort_by_cached_key(|&variable| {
        let Profile { degree, term_degree, terms, polynomials, degree_sum } = profile(variable, polynomials);
        Reverse(match attempt {
            1 => [degree_sum as usize, terms, 0],
            2 => [polynomials, degree as usize, terms],
            _ => [degree as usize, term_degree as usize, terms],
        })
    });
    if attempt > 2 && variables.len() > 1 {
        let mut random = fastrand::Rng::with_seed(attempt as u64);
        for _ in 0..attempt / 2 {
            let moved = variables.remove(random.usize(..variables.len()));
            variables.insert(random.usize(..=variables.len()), moved);
        }
    }
    variables
}
