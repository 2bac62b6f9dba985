//! Interval arithmetic at a point, to any precision. A root's enclosure only ever shrinks.

use dashu::base::BitTest;
use dashu::integer::IBig;
use dashu::rational::RBig;

use super::enclosure::{Enclosure, dyadic};
use super::isolate::Approximation;
use super::{FIRST_BITS, Point, Real, Root};
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::size::afford_terms;
use crate::polynomial::{Polynomial, Sign, Variable};

impl Point {
    /// A coordinate, or a rational within `2^-bits` of it.
    pub fn near(&self, variable: Variable, bits: isize, cancel: &Cancel) -> Result<Option<RBig>, Stopped> {
        if let Some(Real::Root(root)) = self.value(variable) {
            self.refine(root, bits, cancel)?;
        }
        Ok(self.value(variable).map(|value| value.bounds().0))
    }

    /// Encloses the integer terms of a polynomial in the irrational coordinates, each known to `bits` binary places.
    pub(super) fn enclose(&self, polynomial: &Polynomial, bits: usize, cancel: &Cancel) -> Result<Enclosure, Stopped> {
        let powers = self.power_table(polynomial, None, bits, cancel)?;
        Ok(powers.enclose(polynomial))
    }

    fn power_table(
        &self,
        polynomial: &Polynomial,
        except: Option<Variable>,
        bits: usize,
        cancel: &Cancel,
    ) -> Result<PowerTable, Stopped> {
        let mut table = PowerTable { scale: 2 * bits + 16, powers: Vec::new() };
        for (variable, degree) in polynomial.degrees().into_iter().filter(|power| Some(power.0) != except) {
            let Some(Real::Root(root)) = self.value(variable) else { unreachable!("the variable has a value") };
            self.refine(root, bits as isize, cancel)?;
            let base = root.enclosure.borrow().rescaled(table.scale);
            let whole_bits = base.low.bit_len().max(base.high.bit_len()).saturating_sub(table.scale);
            afford_terms(2 * degree as usize, (table.scale + degree as usize * whole_bits) as u64 / 64)?;
            let powers = std::iter::successors(Some(base.clone()), |power| Some(power.times(&base)));
            table.powers.push((variable, powers.take(degree as usize).collect()));
        }
        cancel.spend(1 + (polynomial.term_count() * table.powers.len() * (40 + (bits / 32).pow(2)) / 100) as u64)?;
        Ok(table)
    }

    /// The polynomial in `variable`, with its coefficients taken here.
    pub(super) fn approximate(
        &self,
        polynomial: &Polynomial,
        variable: Variable,
        bits: usize,
        cancel: &Cancel,
    ) -> Result<Approximation, Stopped> {
        let table = self.power_table(polynomial, Some(variable), bits, cancel)?;
        if table.powers.is_empty() {
            return Ok(Approximation { centre: polynomial.dense(), radius: Vec::new() });
        }
        let enclosures = polynomial.coefficients(variable).into_iter().map(|coefficient| table.enclose(&coefficient));
        let (centre, radius) = enclosures.map(|range| (&range.low + &range.high, range.high - range.low)).unzip();
        Ok(Approximation { centre, radius })
    }

    /// Bisects the root's enclosure until it is at most `2^-bits` wide.
    pub(super) fn refine(&self, root: &Root, bits: isize, cancel: &Cancel) -> Result<(), Stopped> {
        if root.enclosure.borrow().bits() >= bits {
            return Ok(());
        }
        let mut enclosure = root.enclosure.borrow().clone();
        let mut precision = bits.max(0) as usize + FIRST_BITS;
        let mut approximation = self.approximate(&root.polynomial, root.variable, precision, cancel)?;
        while enclosure.bits() < bits {
            let (middle, scale) = (&enclosure.low + &enclosure.high, enclosure.scale + 1);
            let sign = match approximation.sign_at(&middle, scale, cancel)? {
                Some(sign) => sign,
                None => {
                    let sign =
                        self.sign_with(&root.polynomial, root.variable, &dyadic(middle.clone(), scale), cancel)?;
                    if sign != Sign::Zero {
                        precision += precision / 2;
                        approximation = self.approximate(&root.polynomial, root.variable, precision, cancel)?;
                    }
                    sign
                }
            };
            enclosure = if sign == Sign::Zero {
                let extra = bits.max(0) as usize + 2;
                let middle = middle << extra;
                Enclosure { low: &middle - IBig::ONE, high: middle + IBig::ONE, scale: scale + extra }
            } else if sign == root.sign_below {
                Enclosure { low: middle, high: enclosure.high << 1, scale }
            } else {
                Enclosure { low: enclosure.low << 1, high: middle, scale }
            };
        }
        *root.enclosure.borrow_mut() = enclosure;
        Ok(())
    }
}

/// Enclosures of the powers of some coordinates, from the first power up.
struct PowerTable {
    scale: usize,
    powers: Vec<(Variable, Vec<Enclosure>)>,
}

impl PowerTable {
    fn enclose(&self, polynomial: &Polynomial) -> Enclosure {
        let mut sum = Enclosure { low: IBig::ZERO, high: IBig::ZERO, scale: self.scale };
        let one = Enclosure { low: IBig::ONE, high: IBig::ONE, scale: 0 }.rescaled(self.scale);
        for (monomial, coefficient) in polynomial.integer_terms() {
            let mut factors = (self.powers.iter())
                .filter_map(|(variable, powers)| powers.get(monomial.degree(*variable).checked_sub(1)? as usize));
            let first = factors.next().unwrap_or(&one).clone();
            let product = factors.fold(first, |product, factor| product.times(factor));
            let (low, high) = (product.low * coefficient, product.high * coefficient);
            let (low, high) = if low <= high { (low, high) } else { (high, low) };
            sum.low += low;
            sum.high += high;
        }
        sum
    }
}
