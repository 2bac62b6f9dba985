//! Finds the true factors of a polynomial among the products of the factors of its image, which may split further.

use crate::cancel::Stopped;
use crate::polynomial::Polynomial;

/// The irreducible factors. `split_off` gives the factor whose image is the product of some `parts`, and its cofactor,
/// if there is one. Small subsets go first, so that a factor which is found cannot split.
pub fn recombine<T>(
    mut rest: Polynomial,
    mut parts: Vec<T>,
    split_off: impl Fn(&Polynomial, &[&T]) -> Result<Option<(Polynomial, Polynomial)>, Stopped>,
) -> Result<Vec<Polynomial>, Stopped> {
    let (mut factors, mut size) = (Vec::new(), 1);
    'sizes: while 2 * size <= parts.len() {
        for subset in subsets(parts.len(), size) {
            let chosen: Vec<_> = subset.iter().map(|&index| &parts[index]).collect();
            if let Some((factor, cofactor)) = split_off(&rest, &chosen)? {
                factors.push(factor);
                rest = cofactor;
                subset.iter().rev().for_each(|&index| drop(parts.remove(index)));
                continue 'sizes;
            }
        }
        size += 1;
    }
    factors.push(rest);
    Ok(factors)
}

/// The ascending lists of `size` indices below `count`.
fn subsets(count: usize, size: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some((0..size).collect::<Vec<_>>()), move |subset| {
        let moved = (0..size).rfind(|&i| subset[i] + size - i < count)?;
        Some(subset[..moved].iter().copied().chain(subset[moved] + 1..).take(size).collect())
    })
}
