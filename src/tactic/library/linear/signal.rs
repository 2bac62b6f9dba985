//! Sums of terms c·tⁿ·exp(λt) with complex c and λ. Products and the solutions of linear equations keep that form.

use crate::algebra::Fraction;
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::symbols::signed_sum;
use crate::polynomial::{Polynomial, Sign, Symbols};
use crate::syntax::{Builtin, Term, Var};

#[derive(Clone, PartialEq)]
pub struct Complex {
    pub re: Fraction,
    pub im: Fraction,
}

impl From<Fraction> for Complex {
    fn from(re: Fraction) -> Self {
        Self { re, im: Fraction::number(0) }
    }
}

impl Complex {
    fn reduced(re: &Fraction, im: &Fraction, cancel: &Cancel) -> Result<Self, Stopped> {
        Ok(Self { re: re.reduced(cancel)?, im: im.reduced(cancel)? })
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn conjugate(&self) -> Self {
        Self { re: self.re.clone(), im: -&self.im }
    }

    fn negated(&self) -> Self {
        Self { re: -&self.re, im: -&self.im }
    }

    fn plus(&self, other: &Self, cancel: &Cancel) -> Result<Self, Stopped> {
        Self::reduced(&(&self.re + &other.re), &(&self.im + &other.im), cancel)
    }

    pub fn times(&self, other: &Self, cancel: &Cancel) -> Result<Self, Stopped> {
        let re = &(&self.re * &other.re) - &(&self.im * &other.im);
        Self::reduced(&re, &(&(&self.re * &other.im) + &(&self.im * &other.re)), cancel)
    }

    fn inverse(&self, cancel: &Cancel) -> Result<Self, Stopped> {
        let size = self.times(&self.conjugate(), cancel)?.re;
        Self::reduced(&(&self.re / &size), &(&-&self.im / &size), cancel)
    }
}

#[derive(Clone)]
struct Mode {
    coefficient: Complex,
    power: u32,
    rate: Complex,
}

/// No coefficient is zero, and no two modes have the same power and rate.
#[derive(Clone, Default)]
pub struct Signal(Vec<Mode>);

impl From<Fraction> for Signal {
    fn from(constant: Fraction) -> Self {
        Self::exponential(constant.into(), Fraction::number(0).into())
    }
}

impl Signal {
    pub fn exponential(coefficient: Complex, rate: Complex) -> Self {
        Self(
            Some(Mode { coefficient, power: 0, rate }).into_iter().filter(|mode| !mode.coefficient.is_zero()).collect(),
        )
    }

    fn of(modes: impl IntoIterator<Item = Mode>, cancel: &Cancel) -> Result<Self, Stopped> {
        let mut merged: Vec<Mode> = Vec::new();
        for mode in modes {
            match merged.iter_mut().find(|known| known.power == mode.power && known.rate == mode.rate) {
                Some(known) => known.coefficient = known.coefficient.plus(&mode.coefficient, cancel)?,
                None => merged.push(mode),
            }
        }
        merged.retain(|mode| !mode.coefficient.is_zero());
        Ok(Self(merged))
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The a and the b of a+bt.
    pub fn as_line(&self) -> Option<(Fraction, Fraction)> {
        let part = |power| {
            self.0.iter().find(|mode| mode.power == power).map_or(Fraction::number(0), |it| it.coefficient.re.clone())
        };
        self.0.iter().all(|mode| mode.power < 2 && mode.rate.is_zero()).then(|| (part(0), part(1)))
    }

    pub fn as_constant(&self) -> Option<Fraction> {
        self.as_line().filter(|(_, slope)| slope.is_zero()).map(|(constant, _)| constant)
    }

    pub fn negated(&self) -> Self {
        Self(self.0.iter().map(|mode| Mode { coefficient: mode.coefficient.negated(), ..mode.clone() }).collect())
    }

    pub fn plus(&self, other: &Self, cancel: &Cancel) -> Result<Self, Stopped> {
        Self::of(self.0.iter().chain(&other.0).cloned(), cancel)
    }

    pub fn times(&self, other: &Self, cancel: &Cancel) -> Result<Self, Stopped> {
        let mut modes = Vec::new();
        for (one, other) in self.0.iter().flat_map(|one| other.0.iter().map(move |other| (one, other))) {
            let (coefficient, rate) =
                (one.coefficient.times(&other.coefficient, cancel)?, one.rate.plus(&other.rate, cancel)?);
            modes.push(Mode { coefficient, power: one.power + other.power, rate });
        }
        Self::of(modes, cancel)
    }

    /// The u with u'=root·u+self and u(0)=0. Rates that are not plainly equal are taken to differ.
    pub fn response(&self, root: &Complex, cancel: &Cancel) -> Result<Self, Stopped> {
        let mut modes = Vec::new();
        for Mode { coefficient, power, rate } in &self.0 {
            let gap = rate.plus(&root.negated(), cancel)?;
            if gap.is_zero() {
                let share = &Fraction::number(1) / &Fraction::number(power + 1);
                modes.push(Mode {
                    coefficient: coefficient.times(&share.into(), cancel)?,
                    power: power + 1,
                    rate: rate.clone(),
                });
                continue;
            }
            // Integration by parts, down to the constant.
            let (inverse, mut rest) = (gap.inverse(cancel)?, coefficient.clone());
            for power in (0..=*power).rev() {
                let coefficient = rest.times(&inverse, cancel)?;
                rest = coefficient.times(&Fraction::number(power.max(1)).into(), cancel)?.negated();
                modes.push(Mode { coefficient, power, rate: rate.clone() });
            }
            modes.push(Mode { coefficient: rest, power: 0, rate: root.clone() });
        }
        Self::of(modes, cancel)
    }

    pub fn real_part(&self, symbols: &mut Symbols, time: &Var, cancel: &Cancel) -> Result<Term, Stopped> {
        let upper = self.0.iter().map(|mode| match mode.rate.im.above.leading_sign() {
            Sign::Negative => Mode { coefficient: mode.coefficient.conjugate(), rate: mode.rate.conjugate(), ..*mode },
            _ => mode.clone(),
        });
        let mut modes = Self::of(upper, cancel)?.0;
        modes.sort_by_key(|mode| (!mode.rate.is_zero(), mode.power));
        let (clock, mut parts) = (Fraction::from(Polynomial::variable(symbols.variable(time))), Vec::new());
        for Mode { coefficient, power, rate } in modes {
            let at = |function: Builtin, rate: &Fraction| {
                (!rate.is_zero()).then(|| function.of([written(&(rate * &clock), symbols)]))
            };
            let sine = at(Builtin::Sin, &rate.im).map(|wave| (-&coefficient.im, Some(wave)));
            for (weight, wave) in [(coefficient.re.clone(), at(Builtin::Cos, &rate.im))]
                .into_iter()
                .chain(sine)
                .filter(|it| !it.0.is_zero())
            {
                let is_positive = weight.above.terms().any(|(_, number)| number > 0.into());
                let size = (0..power).fold(if is_positive { weight } else { -&weight }, |size, _| &size * &clock);
                let factors: Vec<_> = at(Builtin::Exp, &rate.re).into_iter().chain(wave).collect();
                let head = (size != Fraction::number(1) || factors.is_empty()).then(|| written(&size, symbols));
                parts.extend(
                    head.into_iter().chain(factors).reduce(|product, next| product * next).map(|it| (is_positive, it)),
                );
            }
        }
        Ok(signed_sum(parts))
    }
}

pub fn written(fraction: &Fraction, symbols: &Symbols) -> Term {
    match fraction.below.as_constant() {
        Some(number) => symbols.term(&fraction.above.scale(&number.pow(-1))),
        None => {
            let scale = fraction.above.denominator().clone().into();
            symbols.term(&fraction.above.scale(&scale)) / symbols.term(&fraction.below.scale(&scale))
        }
    }
}
