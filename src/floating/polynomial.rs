//! Polynomials in floating point, for the searches of the arithmetic and of the tactics. They guide and decide nothing.

use crate::polynomial::Polynomial;

/// A coefficient, and the index and the exponent of each factor.
type Summand = (f64, Vec<(usize, i32)>);

#[derive(Clone)]
pub struct Approximate(Vec<Summand>);

impl FromIterator<Summand> for Approximate {
    fn from_iter<I: IntoIterator<Item = Summand>>(summands: I) -> Self {
        Self(summands.into_iter().collect())
    }
}

impl Approximate {
    /// With each variable as its own index.
    pub fn of(polynomial: &Polynomial) -> Self {
        let summands = polynomial.terms().map(|(monomial, coefficient)| {
            (coefficient.to_f64().value(), monomial.powers().iter().map(|&(x, k)| (x as usize, k as i32)).collect())
        });
        summands.collect()
    }

    /// The work of one evaluation, in terms.
    pub fn cost(&self) -> u64 {
        self.0.len() as u64 + 1
    }

    /// The value, and the sum of the sizes of its terms, which says how large the rounding error may be.
    pub fn sized(&self, values: &[f64]) -> (f64, f64) {
        let terms = self.0.iter().map(|(c, powers)| powers.iter().fold(*c, |p, &(x, k)| p * power(values[x], k)));
        terms.fold((0.0, 0.0), |(sum, size), term: f64| (sum + term, size + term.abs()))
    }

    /// The value, with its rounding error.
    pub fn at(&self, values: &[f64]) -> f64 {
        self.sized(values).0
    }

    /// The value, which is 0 if it is within rounding error of that.
    pub fn value(&self, values: &[f64]) -> f64 {
        let (sum, size) = self.sized(values);
        if sum.abs() <= 1e-13 * size { 0.0 } else { sum }
    }

    /// The partial derivatives by the given variables, which are all that occur, ascending.
    pub fn gradient(&self, variables: &[usize], values: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; variables.len()];
        for (coefficient, powers) in &self.0 {
            for &(variable, exponent) in powers {
                let lowered = powers.iter().map(|&(x, k)| power(values[x], k - i32::from(x == variable)));
                let slot = variables.binary_search(&variable).unwrap_or_default();
                gradient[slot] += coefficient * f64::from(exponent) * lowered.product::<f64>();
            }
        }
        gradient
    }

    /// The coefficients in one variable, with values for the others.
    pub fn restricted(&self, variable: usize, values: &[f64]) -> Vec<f64> {
        let mut coefficients = Vec::new();
        for (coefficient, powers) in &self.0 {
            let degree = powers.iter().find(|entry| entry.0 == variable).map_or(0, |entry| entry.1 as usize);
            coefficients.resize(coefficients.len().max(degree + 1), 0.0);
            let others = powers.iter().filter(|entry| entry.0 != variable);
            coefficients[degree] += others.fold(*coefficient, |product, &(x, k)| product * power(values[x], k));
        }
        coefficients
    }
}

fn power(base: f64, exponent: i32) -> f64 {
    (0..exponent).fold(1.0, |product, _| product * base)
}
