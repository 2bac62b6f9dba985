//! The laws of `sin` and `cos`.
//!
//! Wave k is sin, cos, -sin or -cos, by k modulo 4, so that the next one is its derivative. Landmark m is m·π/2.

use super::exponential::factorial;
use super::law::{Along, Law, Use};
use crate::syntax::Builtin;
use crate::tactic::functions::unfolding::Direction::{self, Up};

pub fn wave(k: i32, argument: &str) -> String {
    let (sign, name) = [("", "sin"), ("", "cos"), ("-", "sin"), ("-", "cos")][k.rem_euclid(4) as usize];
    format!("({sign}{name}({argument}))")
}

fn landmark(m: i32) -> String {
    if m == 0 { "0".into() } else { format!("({m}*pi/2)") }
}

fn height(k: i32, m: i32) -> i32 {
    [0, 1, 0, -1][(k + m).rem_euclid(4) as usize]
}

pub fn at_zero() -> Law {
    Law::definition("sin(0)")
}

/// An equation whose sides have the same derivative in x.
fn constant(statement: &str) -> Law {
    Law::along(statement, || Along::from_zero(Direction::BOTH, at_zero().itself(), []))
}

pub fn unit() -> Law {
    constant("sin(x)^2+cos(x)^2=1")
}

fn differences(values: &[&str]) -> [Use; 2] {
    ["cos(x+y)*cos(x)+sin(x+y)*sin(x)=cos(y)", "sin(x+y)*cos(x)-cos(x+y)*sin(x)=sin(y)"]
        .map(|it| constant(it).at(values))
}

pub fn opposite() -> Law {
    Law::follows("sin(-x)=-sin(x) & cos(-x)=cos(x)", || {
        [&differences(&["x", "-x"])[..], &[at_zero().itself()]].concat()
    })
}

pub fn sum() -> Law {
    Law::follows("sin(x+y)=sin(x)*cos(y)+cos(x)*sin(y) & cos(x+y)=cos(x)*cos(y)-sin(x)*sin(y)", || {
        [&differences(&["-x", "x+y"])[..], &[opposite().itself()]].concat()
    })
}

/// For arguments that add up only under the assumptions.
pub fn given_sum() -> Law {
    Law::follows(
        "z=x+y -> sin(z)=sin(x)*cos(y)+cos(x)*sin(y) & cos(z)=cos(x)*cos(y)-sin(x)*sin(y)",
        || [sum().itself()],
    )
}

pub fn given_opposite(k: i32) -> Law {
    let sign = if k % 2 == 0 { "-" } else { "" };
    Law::follows(&format!("y=-x -> {}={sign}{}", wave(k, "y"), wave(k, "x")), || [opposite().itself()])
}

pub fn bounded(k: i32) -> Law {
    Law::follows(&format!("-1<={0} & {0}<=1", wave(k.rem_euclid(2), "x")), || [unit().itself()])
}

fn of_landmark(m: i32) -> Law {
    let statement = format!("sin({0})={1} & cos({0})={2}", landmark(m), height(0, m), height(1, m));
    Law::follows(&statement, move || match m {
        0 => vec![at_zero().itself()],
        1 => {
            let rises = || Along::from_zero(&[Up], at_zero().itself(), [arch(0).itself()]);
            let quarter = Law::along("x>=0 & x<=pi/2 -> sin(x)>=0", rises);
            vec![Law::definition("pi").itself(), quarter.at(&["pi/2"]), unit().at(&["pi/2"])]
        }
        ..0 => vec![of_landmark(-m).itself(), opposite().at(&[&landmark(-m)])],
        _ => {
            let [one, other] = [m / 2, m - m / 2];
            vec![of_landmark(one).itself(), of_landmark(other).itself(), sum().at(&[&landmark(one), &landmark(other)])]
        }
    })
}

pub fn at_landmark(k: i32, m: i32) -> Law {
    let statement = format!("x={} -> {}={}", landmark(m), wave(k, "x"), height(k, m));
    Law::follows(&statement, move || [of_landmark(m).itself()])
}

/// The values at so many twelfths of π, for the multiples of π/6 and π/4 that are no landmarks.
pub fn at_school_angle(twelfths: i32) -> Option<Law> {
    let (parts, square) = match twelfths.rem_euclid(12) {
        2 | 10 => (3, 1),
        3 | 9 => (2, 2),
        4 | 8 => (3, 3),
        _ => return None,
    };
    let (angle, before) = (format!("({twelfths}*pi/12)"), twelfths.div_euclid(6));
    let value = |k: i32, square: i32| {
        let wave = wave(if height(k, before) + height(k, before + 1) > 0 { k } else { k + 2 }, &angle);
        if square == 1 { format!("{wave}=1/2") } else { format!("{wave}>0 & 4*{wave}^2={square}") }
    };
    Some(Law::follows(&format!("{} & {}", value(0, square), value(1, 4 - square)), move || -> Vec<Use> {
        let multiples = (1..parts).map(|count| sum().at(&[&format!("{count}*{angle}"), &angle]));
        let signs = [arch(before), arch(before + 1), unit()].map(|law| law.at(&[&angle]));
        multiples
            .chain(signs)
            .chain([of_landmark(twelfths * parts / 6).itself(), Law::definition("pi").itself()])
            .collect()
    }))
}

/// Periods, and the quarters of one.
pub fn shift(m: i32) -> Law {
    let statement = format!("sin(x+{0})={1} & cos(x+{0})={2}", landmark(m), wave(m, "x"), wave(m + 1, "x"));
    Law::follows(&statement, move || [sum().at(&["x", &landmark(m)]), of_landmark(m).itself()])
}

/// The sign of the wave that has its crest at landmark m, which is wave 1-m.
pub fn arch(m: i32) -> Law {
    let (low, high, wave) = (landmark(m - 1), landmark(m + 1), wave(1 - m, "x"));
    Law::follows(&format!("({low}<x & x<{high} -> {wave}>0) & ({low}<=x & x<={high} -> {wave}>=0)"), move || {
        if m != 0 {
            return vec![arch(0).at(&[&format!("x-{}", landmark(m))]), shift(-m).itself()];
        }
        let side = |x| [Law::definition("cos(x)").at(&[x]), Law::congruence(&Builtin::Cos).at(&[x, "pi/2"])];
        [side("x"), side("-x"), [opposite().itself(), Law::definition("pi").itself()]].concat()
    })
}

/// The wave that rises through landmark m, which is wave -m, does so for half a period.
pub fn rising(m: i32) -> Law {
    let (low, high) = (landmark(m - 1), landmark(m + 1));
    Law::follows(&format!("{low}<=x & x<y & y<={high} -> {}<{}", wave(-m, "x"), wave(-m, "y")), move || {
        if m != 0 {
            let [x, y] = ["x", "y"].map(|name| format!("{name}-{}", landmark(m)));
            return vec![rising(0).at(&[&x, &y]), shift(-m).at(&["x"]), shift(-m).at(&["y"])];
        }
        let product = Law::follows("sin(x+y)-sin(x-y)=2*cos(x)*sin(y)", || {
            [sum().itself(), sum().at(&["x", "-y"]), opposite().at(&["y"])]
        });
        let (middle, half) = ("(x+y)/2", "(y-x)/2");
        vec![product.at(&[middle, half]), arch(0).at(&[middle]), arch(1).at(&[half])]
    })
}

/// The Taylor polynomial of this degree in `x`: that of the cosine if the degree is even, and else that of the sine.
fn polynomial(degree: usize, x: &str) -> String {
    let term = |power: usize| format!("{}({x})^{power}/{}", if power % 4 < 2 { "+" } else { "-" }, factorial(power));
    format!("0{}", (degree % 2..=degree).step_by(2).map(term).collect::<String>())
}

fn comparisons(degree: usize) -> [&'static str; 2] {
    if degree % 4 < 2 { ["<=", ">="] } else { [">=", "<="] }
}

fn taylor_from_zero(degree: usize) -> Law {
    let bound = format!("{}{}{}", wave(1 - degree as i32 % 2, "x"), comparisons(degree)[0], polynomial(degree, "x"));
    Law::along(&format!("x>=0 -> {bound}"), move || {
        let lower = if degree == 1 { bounded(1) } else { taylor_from_zero(degree - 1) };
        Along::from_zero(&[Up], at_zero().itself(), [lower.itself()])
    })
}

/// A Taylor polynomial about landmark m as a bound, from degree 1. It is one on wave `1-m-degree`, up to the sign.
pub fn taylor(degree: usize, m: i32) -> Law {
    let (centre, [after, before]) = (landmark(m), comparisons(degree));
    let offset = format!("x-{centre}");
    let (wave, bound) = (wave(1 - m - degree as i32 % 2, "x"), polynomial(degree, &offset));
    let statement = match degree % 2 {
        0 => format!("{wave}{after}{bound}"),
        _ => format!("(x>={centre} -> {wave}{after}{bound}) & (x<={centre} -> {wave}{before}{bound})"),
    };
    Law::follows(&statement, move || {
        let sides = [offset.clone(), format!("-({offset})")].map(|side| taylor_from_zero(degree).at(&[&side]));
        sides
            .into_iter()
            .chain([opposite().at(&[&offset])])
            .chain((m != 0).then(|| shift(-m).itself()))
            .collect::<Vec<_>>()
    })
}

/// No wave is steeper than 1.
pub fn gentle(k: i32) -> Law {
    let statement = format!("x>=y -> {}-{}<=x-y", wave(k, "x"), wave(k, "y"));
    Law::along(&statement, move || Along::from_y(&[Up], [bounded(k + 1).itself()]))
}

/// No wave bends away from its tangent faster than a parabola.
pub fn parabola(k: i32) -> Law {
    let statement = format!("{}<={}+{}*(x-y)+(x-y)^2/2", wave(k, "x"), wave(k, "y"), wave(k + 1, "y"));
    Law::along(&statement, move || {
        Along::from_y(Direction::BOTH, [gentle(k + 1).itself(), gentle(k + 1).at(&["y", "x"])])
    })
}
