//! The laws of `exp`.

use dashu::integer::UBig;

use super::law::{Along, Law};
use crate::tactic::functions::unfolding::Direction::{self, Down, Up};

pub fn factorial(count: usize) -> UBig {
    (1..=count).map(UBig::from).product()
}

fn at_zero() -> Law {
    Law::definition("exp(0)")
}

pub fn positive() -> Law {
    Law::along("exp(x)>0", || Along { growth: 1, ..Along::from_zero(Direction::BOTH, at_zero().itself(), []) })
}

pub fn sum() -> Law {
    Law::along("exp(x+y)=exp(x)*exp(y)", || Along {
        growth: 1,
        ..Along::from_zero(Direction::BOTH, at_zero().itself(), [])
    })
}

pub fn opposite() -> Law {
    Law::follows("exp(x)*exp(-x)=1", || [sum().at(&["x", "-x"]), at_zero().itself()])
}

fn polynomial(degree: usize, x: &str) -> String {
    format!("(1{})", (1..=degree).map(|power| format!("+({x})^{power}/{}", factorial(power))).collect::<String>())
}

/// An upper bound right of 0, from the lower one of an odd degree on `exp(-x)`.
pub fn reciprocal_taylor(degree: usize) -> Law {
    Law::follows(&format!("x>=0 -> exp(x)*{}<=1", polynomial(degree, "-x")), move || {
        [taylor(degree, Down).at(&["-x"]), opposite().itself(), positive().itself()]
    })
}

/// The Taylor polynomial of this degree as a bound on one side of 0.
pub fn taylor(degree: usize, side: Direction) -> Law {
    let (region, directions): (_, &[_]) = if side == Up { ("x>=0", &[Up]) } else { ("x<=0", &[Down]) };
    let comparison = if side == Down && degree.is_multiple_of(2) { "<=" } else { ">=" };
    Law::along(&format!("{region} -> exp(x){comparison}{}", polynomial(degree, "x")), move || {
        let lower = degree.checked_sub(1).map_or_else(positive, |lower| taylor(lower, side));
        Along::from_zero(directions, at_zero().itself(), [lower.itself()])
    })
}

fn above_line() -> Law {
    Law::follows("exp(x)>=1+x & (x!=0 -> exp(x)>1+x)", || {
        [positive(), taylor(2, Up), taylor(3, Down)].map(|law| law.itself())
    })
}

pub fn tangent() -> Law {
    Law::follows("exp(x)>=exp(y)*(1+x-y) & (x!=y -> exp(x)>exp(y)*(1+x-y))", || {
        [sum().at(&["x-y", "y"]), above_line().at(&["x-y"]), positive().at(&["y"])]
    })
}

pub fn rising() -> Law {
    Law::follows("x<y -> exp(x)<exp(y)", || [tangent().at(&["y", "x"]), positive().itself()])
}

pub fn sign() -> Law {
    Law::follows("(x>0 -> exp(x)>1) & (x<0 -> exp(x)<1) & (x=0 -> exp(x)=1)", || {
        [rising().at(&["0", "x"]), rising().at(&["x", "0"]), at_zero().itself()]
    })
}

pub fn convex() -> Law {
    Law::follows("y<=x & x<=z -> (z-y)*exp(x)<=(z-x)*exp(y)+(x-y)*exp(z)", || {
        [tangent().at(&["y", "x"]), tangent().at(&["z", "x"])]
    })
}

/// It is above its tangent at 0, and so is its inverse.
pub fn between_tangents() -> Law {
    Law::follows("exp(x)>=1+x & exp(x)*(1-x)<=1 & (x!=0 -> exp(x)>1+x & exp(x)*(1-x)<1)", || {
        [above_line().itself(), tangent().at(&["0", "x"]), at_zero().itself()]
    })
}

/// The same for a product, which the goal need not write as one exponential.
pub fn product_between_tangents() -> Law {
    Law::follows("exp(x)*exp(y)>=1+x+y & exp(x)*exp(y)*(1-x-y)<=1", || {
        [sum().itself(), between_tangents().at(&["x+y"])]
    })
}

/// For arguments that add up only under the assumptions.
pub fn given_sum() -> Law {
    Law::follows("z=x+y -> exp(z)=exp(x)*exp(y)", || [sum().itself()])
}

pub fn given_opposite() -> Law {
    Law::follows("y=-x -> exp(x)*exp(y)=1", || [opposite().itself()])
}
