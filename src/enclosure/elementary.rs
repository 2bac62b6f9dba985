//! The elementary functions over intervals, by power series with a bound on the remainder.

use std::sync::LazyLock;

use dashu::base::Abs;
use dashu::integer::IBig;
use dashu::rational::RBig;

use super::interval::{Interval, PLACES};
use crate::syntax::Builtin;

/// The exponential of anything larger has too many digits to be of use.
const LARGEST_EXPONENT: u32 = 8_000;

fn number(value: impl Into<RBig>) -> Interval {
    value.into().into()
}

fn fraction(numerator: i64, denominator: u64) -> Interval {
    number(RBig::from_parts(numerator.into(), denominator.into()))
}

/// The sum of a series whose term number n, from 1, is the one before times `power` and `ratio(n)`, which is a
/// numerator and a denominator. `power` must be at most 1/2 in size and the ratios at most 1, so that the rest is no
/// larger than the last term.
///
/// It counts in units of the last place, and carries a bound on the error of each term along.
fn series(first: &Interval, power: &Interval, ratio: impl Fn(i64) -> (i64, i64)) -> Interval {
    if *first == Interval::ZERO || *power == Interval::ZERO {
        return first.clone();
    }
    let ((mut term, mut error), (power, slack)) = (first.in_units(), power.in_units());
    let (mut sum, mut total_error) = (term.clone(), error.clone());
    for (above, below) in (1..).map(ratio) {
        if (&term).abs() <= IBig::ONE {
            break;
        }
        // Half of the earlier error, what the slack makes of the term, and less than a unit for each rounding.
        error = (error >> 1) + (((&term).abs() * &slack) >> PLACES) + 4;
        term = ((term * &power) >> PLACES) * above / below;
        sum += &term;
        total_error += &error;
    }
    Interval::from_units(&sum, &(total_error + error + term.abs()))
}

/// `x`, put through `shrink` until it is within 1/4 of `centre`, and how often that took.
fn shrunk(
    mut x: Interval,
    centre: &Interval,
    shrink: impl Fn(&Interval) -> Option<Interval>,
) -> Option<(Interval, usize)> {
    let mut count = 0;
    while (&x - centre).magnitude() > fraction(1, 4).low {
        (x, count) = (shrink(&x)?, count + 1);
    }
    Some((x, count))
}

fn halved(x: Interval) -> Option<(Interval, usize)> {
    shrunk(x, &Interval::ZERO, |x| Some(x * &fraction(1, 2)))
}

fn doubled(x: &Interval, times: usize) -> Interval {
    x * &number(RBig::from(2).pow(times as isize))
}

fn exp(x: &RBig) -> Option<Interval> {
    if *x < RBig::ZERO {
        // Far out, that it is below the exponential of a nearer number will do.
        let nearer = (-x.clone()).min(LARGEST_EXPONENT.into());
        let value = exp(&nearer)?.inverse()?;
        return Some(if nearer == -x.clone() { value } else { Interval::new(RBig::ZERO, value.high) });
    }
    let (small, halvings) = halved(number(Some(x.clone()).filter(|x| *x <= LARGEST_EXPONENT.into())?))?;
    let root = series(&Interval::ONE, &small, |n| (1, n));
    Some((0..halvings).fold(root, |value, _| &value * &value))
}

/// By `ln x = 2 artanh((x-1)/(x+1))`.
fn ln(x: &RBig) -> Option<Interval> {
    if *x < RBig::ONE {
        return (*x > RBig::ZERO).then(|| ln(&(RBig::ONE / x)))?.map(|value| -&value);
    }
    let (near, roots) = shrunk(number(x.clone()), &Interval::ONE, Interval::sqrt)?;
    let z = &(&near - &Interval::ONE) * &(&near + &Interval::ONE).inverse()?;
    Some(doubled(&series(&z, &(&z * &z), |n| (2 * n - 1, 2 * n + 1)), roots + 1))
}

/// The tangent of half the angle that has this sine and cosine, or these sides.
fn half_angle(opposite: &Interval, adjacent: &Interval, hypotenuse: &Interval) -> Option<Interval> {
    Some(opposite * &(adjacent + hypotenuse).inverse()?)
}

fn arctan(x: Interval) -> Option<Interval> {
    let half = |x: &Interval| half_angle(x, &Interval::ONE, &(&Interval::ONE + &(x * x)).sqrt()?);
    let (small, halvings) = shrunk(x, &Interval::ZERO, half)?;
    Some(doubled(&series(&small, &(&small * &small), |n| (1 - 2 * n, 2 * n + 1)), halvings))
}

/// Far out, the inverse has fewer digits to carry.
fn arctan_at(x: &RBig) -> Option<Interval> {
    if x.clone().abs() <= RBig::from(4) {
        return arctan(number(x.clone()));
    }
    let small = RBig::ONE / x.clone().abs();
    let is_tiny = small < RBig::from(2).pow(-(PLACES as isize));
    let rest = if is_tiny { Interval::new(RBig::ZERO, small) } else { arctan(number(small))? };
    let value = &(pi() * &fraction(1, 2)) - &rest;
    Some(if *x < RBig::ZERO { -&value } else { value })
}

fn arcsin(x: &RBig) -> Option<Interval> {
    let cosine = number(RBig::ONE - x * x).sqrt()?;
    Some(doubled(&arctan(half_angle(&number(x.clone()), &cosine, &Interval::ONE)?)?, 1))
}

fn tanh(x: &RBig) -> Option<Interval> {
    if *x > RBig::ZERO {
        return Some(-&tanh(&-x.clone())?);
    }
    let growth = exp(&(x + x))?;
    Some(&(&growth - &Interval::ONE) * &(&growth + &Interval::ONE).inverse()?)
}

pub fn pi() -> &'static Interval {
    static PI: LazyLock<Interval> = LazyLock::new(|| doubled(&arctan(Interval::ONE).expect("1 has an arctangent"), 2));
    &PI
}

/// Neither changes faster than its argument, so the values in the middle bound the rest.
fn sine_and_cosine(x: &Interval) -> Option<[Interval; 2]> {
    let turn = doubled(pi(), 1);
    let reduced = x - &(&turn * &number((x.middle() / turn.middle()).round()));
    let (small, halvings) = halved(number(reduced.middle()))?;
    let square = &small * &small;
    let sine = series(&small, &square, |n| (-1, 2 * n * (2 * n + 1)));
    let cosine = series(&Interval::ONE, &square, |n| (-1, 2 * n * (2 * n - 1)));
    let double =
        |[sine, cosine]: [Interval; 2], _| [doubled(&(&sine * &cosine), 1), &(&cosine * &cosine) - &(&sine * &sine)];
    let radius = reduced.width() / RBig::from(2);
    Some((0..halvings).fold([sine, cosine], double).map(|value| {
        let Interval { low, high } = value.widened(&radius);
        Interval::new(low.max(RBig::NEG_ONE), high.min(RBig::ONE))
    }))
}

/// Contains the values of a function that is not implicit. There are none if it may be undefined on the arguments.
pub fn function_value(function: &Builtin, arguments: &[Interval]) -> Option<Interval> {
    let rising = |at: fn(&RBig) -> Option<Interval>, x: &Interval| match x.exact() {
        Some(only) => at(only),
        None => Some(Interval::new(at(&x.low)?.low, at(&x.high)?.high)),
    };
    let ends = |pick: fn(RBig, RBig) -> RBig, x: &Interval, y: &Interval| {
        Some(Interval::new(pick(x.low.clone(), y.low.clone()), pick(x.high.clone(), y.high.clone())))
    };
    match (function, arguments) {
        (Builtin::Pi, []) => Some(pi().clone()),
        (Builtin::E, []) => exp(&RBig::ONE),
        (Builtin::Abs, [x]) => Some(x.abs()),
        (Builtin::Sqrt, [x]) => x.sqrt(),
        (Builtin::Exp, [x]) => rising(exp, x),
        (Builtin::Ln, [x]) => rising(ln, x),
        (Builtin::Tanh, [x]) => rising(tanh, x),
        (Builtin::Arcsin, [x]) => rising(arcsin, x),
        (Builtin::Arctan, [x]) => rising(arctan_at, x),
        (Builtin::Sin, [x]) => sine_and_cosine(x).map(|[sine, _]| sine),
        (Builtin::Cos, [x]) => sine_and_cosine(x).map(|[_, cosine]| cosine),
        (Builtin::Tan, [x]) => sine_and_cosine(x).and_then(|[sine, cosine]| Some(&sine * &cosine.inverse()?)),
        (Builtin::Min, [x, y]) => ends(RBig::min, x, y),
        (Builtin::Max, [x, y]) => ends(RBig::max, x, y),
        (Builtin::Div, [x, y]) => Some(x * &y.inverse()?),
        _ => None,
    }
}
