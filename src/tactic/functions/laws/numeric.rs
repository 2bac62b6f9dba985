//! Laws with numbers in them: bounds on values, and tangents and secants near a given point.
//!
//! Bounds of so many `bits` are between one and two units of the last bit from the value. Those for a large argument
//! come from finer ones for half of it, and those for a small one from Taylor polynomials.

use dashu::base::{Abs, BitTest};
use dashu::rational::RBig;

use super::circular::{self, wave};
use super::exponential::{self, factorial};
use super::law::{Law, Use};
use crate::enclosure::{Interval, function_value, pi};
use crate::syntax::Builtin;
use crate::tactic::functions::unfolding::Direction::Down;

/// Halving takes this many more bits, since squaring and doubling an angle multiply the errors by less than 8.
const GUARD_BITS: isize = 4;

fn unit(bits: isize) -> RBig {
    RBig::from(2).pow(-bits)
}

/// About the binary logarithm of a positive number, never too small by 1 or more.
pub fn magnitude(value: &RBig) -> isize {
    value.numerator().bit_len() as isize - value.denominator().bit_len() as isize
}

fn around(value: &RBig, unit: &RBig) -> Interval {
    let steps = RBig::from((value / unit).floor());
    Interval { low: (&steps - RBig::ONE) * unit, high: (steps + RBig::from(2)) * unit }
}

fn between(term: &str, Interval { low, high }: &Interval) -> String {
    format!("({low})<{term} & {term}<({high})")
}

/// The least degree whose term of a series in `x` is far below the last bit.
fn degree_for(x: &RBig, bits: isize) -> usize {
    let is_enough =
        |degree: &usize| x.clone().abs().pow(*degree as isize) < unit(bits + GUARD_BITS) * factorial(*degree);
    (1..).find(is_enough).expect("factorials outgrow powers")
}

pub fn exp_value(x: &RBig) -> Option<RBig> {
    let value = function_value(&Builtin::Exp, &[x.clone().abs().into()])?.middle();
    Some(if *x < RBig::ZERO { RBig::ONE / value } else { value })
}

pub fn wave_value(k: i32, x: &RBig) -> RBig {
    let function = if k % 2 == 0 { Builtin::Sin } else { Builtin::Cos };
    let value = function_value(&function, &[x.clone().into()]).expect("it is defined everywhere").middle();
    if k.rem_euclid(4) < 2 { value } else { -value }
}

fn exp_range(x: &RBig, bits: isize) -> Interval {
    let value = exp_value(x).expect("the argument is within reach");
    let scale = unit(-magnitude(&value));
    around(&value, &(if scale > value { scale / RBig::from(2) } else { scale } * unit(bits)))
}

pub fn exp_bounds(x: &RBig, bits: isize) -> Law {
    let (x, text) = (x.clone(), format!("({x})"));
    Law::follows(&between(&format!("exp({text})"), &exp_range(&x, bits)), move || {
        if x > RBig::ZERO {
            vec![exp_bounds(&-x.clone(), bits + GUARD_BITS).itself(), exponential::opposite().at(&[&text])]
        } else if x < RBig::NEG_ONE {
            let half = &x / RBig::from(2);
            let part = format!("({half})");
            vec![exp_bounds(&half, bits + GUARD_BITS).itself(), exponential::sum().at(&[&part, &part])]
        } else {
            let degree = degree_for(&x, bits);
            [degree, degree + 1].map(|degree| exponential::taylor(degree, Down).at(&[&text])).to_vec()
        }
    })
}

pub fn exp_tangent(centre: &RBig, bits: isize) -> Law {
    let centre = centre.clone();
    Law::follows(&format!("exp(x)>=({})*(1+x-({centre}))", exp_range(&centre, bits).low), move || {
        let tangent = exponential::tangent().at(&["x", &format!("({centre})")]);
        [tangent, exp_bounds(&centre, bits).itself(), exponential::positive().itself()]
    })
}

pub fn exp_secant(from: &RBig, to: &RBig, bits: isize) -> Law {
    let [first, last] = [from, to].map(|end| exp_range(end, bits).high);
    let secant = format!("({first})+({})*(x-({from}))", (last - &first) / (to - from));
    let statement = format!("(x<({from}) -> exp(x)<=({first})) & (({from})<=x & x<=({to}) -> exp(x)<={secant})");
    let ends = [from.clone(), to.clone()];
    Law::follows(&statement, move || {
        let [from, to] = ends.clone().map(|end| format!("({end})"));
        let shape = [exponential::convex().at(&["x", &from, &to]), exponential::rising().at(&["x", &from])];
        [shape, ends.clone().map(|end| exp_bounds(&end, bits).itself())].concat()
    })
}

fn wave_range(k: i32, x: &RBig, bits: isize) -> Interval {
    if k.rem_euclid(4) < 2 { around(&wave_value(k, x), &unit(bits)) } else { -&wave_range(k - 2, x, bits) }
}

/// On the sine and the cosine.
pub fn wave_bounds(x: &RBig, bits: isize) -> Law {
    let (x, text) = (x.clone(), format!("({x})"));
    let [sine, cosine] = [0, 1].map(|k| between(&wave(k, &text), &wave_range(k, &x, bits)));
    Law::follows(&format!("{sine} & {cosine}"), move || -> Vec<Use> {
        if x.clone().abs() > RBig::from(2) {
            let half = &x / RBig::from(2);
            let part = format!("({half})");
            return vec![wave_bounds(&half, bits + GUARD_BITS).itself(), circular::sum().at(&[&part, &part])];
        }
        let degree = degree_for(&x, bits);
        (degree..degree + 4).map(|degree| circular::taylor(degree, 0).at(&[&text])).collect()
    })
}

/// A parabola above wave k that nearly touches it at `centre`. The slope's error is made up for by `2|d| ≤ 1+d²`.
pub fn wave_parabola(k: i32, centre: &RBig, bits: isize) -> Law {
    let (top, slope, offset) =
        (wave_range(k, centre, bits).high, wave_range(k + 1, centre, bits), format!("(x-({centre}))"));
    let error = slope.width() / RBig::from(4);
    let bend = RBig::ONE / RBig::from(2) + &error;
    let statement = format!("{}<=({})+({})*{offset}+({bend})*{offset}^2", wave(k, "x"), top + error, slope.middle());
    let centre = centre.clone();
    Law::follows(&statement, move || {
        [circular::parabola(k).at(&["x", &format!("({centre})")]), wave_bounds(&centre, bits).itself()]
    })
}

/// The cosine changes its sign between the halves of the two bounds, and cannot have done so twice before.
pub fn pi_bounds(bits: isize) -> Law {
    let range = around(&pi().middle(), &unit(bits));
    Law::follows(&between("pi", &range), move || {
        let is_large = Law::follows("pi>2", || [Law::definition("pi").itself(), circular::taylor(2, 0).at(&["pi/2"])]);
        let side = |end: &RBig, m| {
            let half = end / RBig::from(2);
            [wave_bounds(&half, bits + GUARD_BITS).itself(), circular::arch(m).at(&[&format!("({half})")])]
        };
        [&side(&range.low, 2)[..], &side(&range.high, 0), &[is_large.itself()]].concat()
    })
}
