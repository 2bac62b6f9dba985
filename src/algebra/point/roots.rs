//! The real roots of a polynomial over a [`Point`]: finding them, ordering them, and picking rationals between them.

use std::cmp::Ordering;
use std::rc::Rc;

use dashu::integer::IBig;
use dashu::rational::RBig;

use super::enclosure::Enclosure;
use super::isolate::Isolation;
use super::{FIRST_BITS, Point, Real, Root};
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Polynomial, Sign, Variable};

/// Above this degree a root's polynomial is not factored: it rarely splits, and finding out is dear.
const MAX_FACTORED_DEGREE: u32 = 24;

impl Point {
    /// The distinct real roots in `variable`, the only one without a value, ascending. `None` if the polynomial is
    /// zero whatever that variable is.
    pub fn roots(
        &self,
        polynomial: &Polynomial,
        variable: Variable,
        cancel: &Cancel,
    ) -> Result<Option<Vec<Real>>, Stopped> {
        let mut polynomial = self.specialised(polynomial, cancel)?;
        if polynomial.variables().iter().any(|&other| other != variable) {
            polynomial = self.trimmed(&self.reduced(polynomial, cancel)?, variable, cancel)?;
        }
        if polynomial.is_zero() {
            return Ok(None);
        }
        let (mut rationals, mut bits, mut square_free) = (Vec::new(), 4 * FIRST_BITS, false);
        let mut roots = loop {
            if polynomial.degree(variable) == 0 {
                break Vec::new();
            }
            let exact = polynomial.variables() == [variable];
            if exact && polynomial.degree(variable) == 1 {
                let dense = polynomial.dense();
                rationals.push(RBig::from_parts_signed(-&dense[0], dense[1].clone()));
                break Vec::new();
            }
            polynomial = polynomial.primitive();
            if exact && !std::mem::replace(&mut square_free, true) {
                polynomial = polynomial.cofactor(&polynomial.gcd(&polynomial.derivative(variable), cancel)?, cancel)?;
                continue;
            }
            if !exact && (bits > 8 * FIRST_BITS || polynomial.degree(variable) == 2 && bits > 4 * FIRST_BITS) {
                break self.roots_between_extrema(&polynomial, variable, cancel)?;
            }
            match self.approximate(&polynomial, variable, bits, cancel)?.isolate(cancel)? {
                Isolation::Roots(roots) => {
                    break roots
                        .into_iter()
                        .map(|(place, sign)| Real::root(&polynomial, variable, place, sign))
                        .collect();
                }
                Isolation::Doubt(place) if self.sign_with(&polynomial, variable, &place, cancel)? == Sign::Zero => {
                    let factor = &Polynomial::variable(variable) - &Polynomial::constant(place.clone());
                    polynomial = polynomial.pseudo_divide(&factor, variable, cancel)?.0;
                    rationals.push(place);
                }
                _ => bits *= 2,
            }
        };
        for rational in rationals.into_iter().map(Real::Rational) {
            match self.search(&roots, &rational, cancel)? {
                Ok(index) => roots[index] = rational,
                Err(index) => roots.insert(index, rational),
            }
        }
        Ok(Some(roots))
    }

    /// The roots of a polynomial that may have multiple ones, by Rolle's theorem: those are roots of the derivative,
    /// and between the roots of the derivative the polynomial is monotone. Its leading coefficient must not vanish.
    fn roots_between_extrema(
        &self,
        polynomial: &Polynomial,
        variable: Variable,
        cancel: &Cancel,
    ) -> Result<Vec<Real>, Stopped> {
        let lead = self.sign(&polynomial.leading_coefficient(variable), cancel)?;
        let mut stations = vec![(None, if polynomial.degree(variable) % 2 == 1 { -lead } else { lead })];
        let mut above = self.clone();
        for extremum in self.roots(&polynomial.derivative(variable), variable, cancel)?.unwrap_or_default() {
            above.push(variable, extremum.clone());
            stations.push((Some(extremum), above.sign(polynomial, cancel)?));
            above.pop();
        }
        stations.push((None, lead));
        let mut roots = Vec::new();
        for ((left, left_sign), (right, right_sign)) in stations.iter().zip(&stations[1..]) {
            roots.extend(left.clone().filter(|_| *left_sign == Sign::Zero));
            if *left_sign * *right_sign != Sign::Negative {
                continue;
            }
            let mut scale = 2;
            loop {
                let grid = |station: &Option<Real>| -> Result<_, Stopped> {
                    if let Some(Real::Root(root)) = station {
                        self.refine(root, scale as isize, cancel)?;
                    }
                    let unit = RBig::from(IBig::ONE << scale);
                    Ok(station
                        .as_ref()
                        .map(Real::bounds)
                        .map(|(low, high)| ((low * &unit).floor(), (high * &unit).ceil())))
                };
                let far = IBig::ONE << (2 * scale);
                let (low, high) = (grid(left)?.map_or(-&far, |ends| ends.1), grid(right)?.map_or(far, |ends| ends.0));
                let enclosure = Enclosure { low, high, scale };
                let (low, high) = enclosure.ends();
                if low < high
                    && self.sign_with(polynomial, variable, &low, cancel)? == *left_sign
                    && self.sign_with(polynomial, variable, &high, cancel)? == *right_sign
                {
                    roots.push(Real::root(polynomial, variable, enclosure, *left_sign));
                    break;
                }
                scale *= 2;
            }
        }
        Ok(roots)
    }

    /// Where `value` is in an ascending list, or else where it belongs.
    pub fn search(&self, sorted: &[Real], value: &Real, cancel: &Cancel) -> Result<Result<usize, usize>, Stopped> {
        let (mut low, mut high) = (0, sorted.len());
        while low < high {
            let middle = (low + high) / 2;
            match self.compare(&sorted[middle], value, cancel)? {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(Ok(middle)),
                Ordering::Greater => high = middle,
            }
        }
        Ok(Err(low))
    }

    /// Compares two values for the same variable.
    pub fn compare(&self, a: &Real, b: &Real, cancel: &Cancel) -> Result<Ordering, Stopped> {
        match (a, b) {
            (Real::Rational(a), Real::Rational(b)) => Ok(a.cmp(b)),
            (Real::Root(root), Real::Rational(value)) => self.compare_with_rational(root, value, cancel),
            (Real::Rational(value), Real::Root(root)) => Ok(self.compare_with_rational(root, value, cancel)?.reverse()),
            (Real::Root(a), Real::Root(b)) if Rc::ptr_eq(a, b) => Ok(Ordering::Equal),
            (Real::Root(a), Real::Root(b)) => self.compare_roots(a, b, cancel),
        }
    }

    fn compare_with_rational(&self, root: &Root, value: &RBig, cancel: &Cancel) -> Result<Ordering, Stopped> {
        {
            let enclosure = root.enclosure.borrow();
            let scaled: IBig = value.numerator() << enclosure.scale;
            if scaled <= &enclosure.low * value.denominator() {
                return Ok(Ordering::Greater);
            }
            if scaled >= &enclosure.high * value.denominator() {
                return Ok(Ordering::Less);
            }
        }
        Ok((self.sign_with(&root.polynomial, root.variable, value, cancel)? * root.sign_below).ordering())
    }

    fn compare_roots(&self, a: &Root, b: &Root, cancel: &Cancel) -> Result<Ordering, Stopped> {
        // A gcd over the rationals is cheap; over a tower it is the last resort.
        let exact = a.polynomial.variables().len() + b.polynomial.variables().len() == 2;
        let mut test_at = Some(if exact || a.polynomial == b.polynomial { 6 } else { 40 });
        loop {
            let (left, right) = (a.enclosure.borrow().clone(), b.enclosure.borrow().clone());
            if left.precedes(&right) {
                return Ok(Ordering::Less);
            }
            if right.precedes(&left) {
                return Ok(Ordering::Greater);
            }
            let bits = left.bits().min(right.bits());
            if test_at.take_if(|at| bits >= *at).is_some() {
                let common = self.gcd(&a.polynomial, &b.polynomial, a.variable, cancel)?;
                let (left, right) = (left.ends(), right.ends());
                if self.changes_sign(&common, a.variable, &left.0.max(right.0), &left.1.min(right.1), cancel)? {
                    return Ok(Ordering::Equal);
                }
            }
            let finer = bits + 3 + bits.abs() / 2;
            self.refine(a, finer, cancel)?;
            self.refine(b, finer, cancel)?;
        }
    }

    /// A simple rational strictly between `low` and `high`, which must be in that order. `None` is no bound.
    pub fn between(&self, low: Option<&Real>, high: Option<&Real>, cancel: &Cancel) -> Result<RBig, Stopped> {
        let mut bits = 1;
        loop {
            for end in low.iter().chain(&high) {
                if let Real::Root(root) = end {
                    self.refine(root, bits, cancel)?;
                }
            }
            cancel.spend(1)?;
            match (low.map(Real::bounds), high.map(Real::bounds)) {
                (None, None) => return Ok(RBig::ZERO),
                (Some((_, low)), None) => return Ok((low.floor() + IBig::ONE).max(IBig::ZERO).into()),
                (None, Some((high, _))) => return Ok((high.ceil() - IBig::ONE).min(IBig::ZERO).into()),
                (Some((outer_low, low)), Some((high, outer_high))) => {
                    if low < RBig::ZERO && high > RBig::ZERO {
                        return Ok(RBig::ZERO);
                    }
                    if (&high - &low) * RBig::from(2) >= outer_high - outer_low {
                        return Ok(if high > RBig::ZERO { simplest(low, high) } else { -simplest(-high, -low) });
                    }
                }
            }
            bits += 2 + bits / 2;
        }
    }

    /// The same number, as a rational or by its minimal polynomial where that is cheap to find.
    pub fn simplified(&self, value: &Real, cancel: &Cancel) -> Result<Real, Stopped> {
        match value {
            Real::Root(root)
                if root.polynomial.variables().len() == 1 && root.polynomial.total_degree() <= MAX_FACTORED_DEGREE =>
            {
                self.minimal(root, cancel)
            }
            _ => Ok(value.clone()),
        }
    }

    fn minimal(&self, root: &Rc<Root>, cancel: &Cancel) -> Result<Real, Stopped> {
        let factors = root.polynomial.factors(cancel)?;
        if factors.len() == 1 {
            return Ok(Real::Root(root.clone()));
        }
        let (low, high) = root.enclosure.borrow().ends();
        for (polynomial, _) in factors {
            if self.changes_sign(&polynomial, root.variable, &low, &high, cancel)? {
                if let [constant, slope] = polynomial.dense().as_slice() {
                    return Ok(Real::Rational(RBig::from_parts_signed(-constant, slope.clone())));
                }
                let sign_below = self.sign_with(&polynomial, root.variable, &low, cancel)?;
                return Ok(Real::root(&polynomial, root.variable, root.enclosure.borrow().clone(), sign_below));
            }
        }
        Ok(Real::Root(root.clone()))
    }

    /// An irrational coordinate on its own: its minimal polynomial, the number of that polynomial's real roots below
    /// it, and a rational within `2^-40` of it. A rational in disguise has a linear polynomial.
    pub fn standalone(&self, root: &Root, cancel: &Cancel) -> Result<Option<(Polynomial, usize, RBig)>, Stopped> {
        let mut norm = self.vanishing_factor(&root.polynomial, root.variable, cancel)?;
        for earlier in self.tower().filter(|earlier| earlier.variable != root.variable) {
            if let Some(known) = norm.as_ref().filter(|norm| norm.degree(earlier.variable) > 0)
                && let Some(defining) = self.vanishing_factor(&earlier.polynomial, earlier.variable, cancel)?
            {
                let resultant = known.resultant(&defining, earlier.variable, cancel)?;
                norm = self.vanishing_factor(&resultant, root.variable, cancel)?;
            }
        }
        let Some(minimal) = norm.filter(|norm| norm.variables() == [root.variable]) else { return Ok(None) };
        self.refine(root, 40, cancel)?;
        let origin = Self::default();
        let conjugates = origin.roots(&minimal, root.variable, cancel)?.unwrap_or_default();
        let Some(own) = self.value(root.variable) else { return Ok(None) };
        let index = self.search(&conjugates, own, cancel)?.ok();
        Ok(index.map(|index| (minimal, index, own.bounds().0)))
    }

    /// An irreducible factor in `variable` that is zero here.
    fn vanishing_factor(
        &self,
        polynomial: &Polynomial,
        variable: Variable,
        cancel: &Cancel,
    ) -> Result<Option<Polynomial>, Stopped> {
        for (factor, _) in polynomial.factors(cancel)? {
            if factor.degree(variable) > 0 && self.sign(&factor, cancel)? == Sign::Zero {
                return Ok(Some(factor));
            }
        }
        Ok(None)
    }
}

/// The rational of least denominator strictly between two nonnegative ones, by continued fractions.
fn simplest(low: RBig, high: RBig) -> RBig {
    let (mut a, mut b) = (low.numerator().clone(), IBig::from(low.denominator().clone()));
    let (mut c, mut d) = (high.numerator().clone(), IBig::from(high.denominator().clone()));
    let (mut previous, mut current) = ((IBig::ZERO, IBig::ONE), (IBig::ONE, IBig::ZERO));
    loop {
        let whole = &a / &b;
        let fits = (&whole + IBig::ONE) * &d < c;
        let digit = if fits { &whole + IBig::ONE } else { whole };
        let next = (&digit * &current.0 + &previous.0, &digit * &current.1 + &previous.1);
        if fits {
            return RBig::from_parts_signed(next.0, next.1);
        }
        previous = std::mem::replace(&mut current, next);
        (a, b, c, d) = (d.clone(), c - &digit * d, b.clone(), a - &digit * b);
    }
}
