//! Products of variables.
//!
//! Powers are kept from the highest variable down, and no exponent is zero. The derived order is therefore the
//! lexicographic one in which a higher variable counts more.

use smallvec::SmallVec;

/// A variable is its index.
pub type Variable = u32;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial(SmallVec<[(Variable, u32); 4]>);

impl Monomial {
    pub fn power(variable: Variable, exponent: u32) -> Self {
        let mut powers = SmallVec::new();
        if exponent > 0 {
            powers.push((variable, exponent));
        }
        Self(powers)
    }

    /// The product of powers of distinct variables, given in any order.
    pub fn from_powers(powers: impl IntoIterator<Item = (Variable, u32)>) -> Self {
        let mut powers: SmallVec<[_; 4]> = powers.into_iter().filter(|power: &(Variable, u32)| power.1 > 0).collect();
        powers.sort_unstable_by(|a, b| b.cmp(a));
        Self(powers)
    }

    /// Variables with their exponents, from the highest variable down.
    pub fn powers(&self) -> &[(Variable, u32)] {
        &self.0
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self, variable: Variable) -> u32 {
        self.0.iter().find(|power| power.0 == variable).map_or(0, |power| power.1)
    }

    pub fn total_degree(&self) -> u32 {
        self.0.iter().map(|power| power.1).sum()
    }

    /// The powers whose variable passes the test.
    pub fn restricted(&self, mut keep: impl FnMut(Variable) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|power| keep(power.0)).collect())
    }

    pub fn times(&self, other: &Self) -> Self {
        let (left, right) = (self.powers(), other.powers());
        let mut product = SmallVec::new();
        let (mut i, mut j) = (0, 0);
        while i < left.len() && j < right.len() {
            if left[i].0 > right[j].0 {
                product.push(left[i]);
                i += 1;
            } else if left[i].0 < right[j].0 {
                product.push(right[j]);
                j += 1;
            } else {
                let exponent = left[i].1.checked_add(right[j].1).expect("products keep to a ceiling on degrees");
                product.push((left[i].0, exponent));
                i += 1;
                j += 1;
            }
        }
        product.extend_from_slice(&left[i..]);
        product.extend_from_slice(&right[j..]);
        Self(product)
    }
}
