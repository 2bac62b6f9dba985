//! The laws that may rule a sketch out, in tiers: first those that cost the arithmetic least and reach furthest.

use dashu::base::Abs;
use dashu::rational::RBig;

use super::applications::{Application, pairs};
use super::laws::numeric::{self, magnitude};
use super::laws::{Law, Use, circular, exponential, implicit, inverse};
use super::unfolding::Direction;
use crate::enclosure::pi;
use crate::syntax::{Builtin, Term};
use crate::tactic::{Engine, Failure};

/// The bits of π that come first: 3.14 and 3.145.
const FIRST_PI_BITS: isize = 9;
/// The landmarks up to this one count as near 0. None beyond the last is named.
const NEAR_LANDMARK: i32 = 2;
const LAST_LANDMARK: i32 = 700;
/// No bounds are sought for a larger argument, since their proofs lose bits with each halving.
const LARGEST_ARGUMENT: u16 = 1_000;
/// A value is left as it is while another is wrong by this many more bits.
const RELATIVE_BITS: isize = 4;

pub struct Offers<'a> {
    /// Those of the goal, and those that definitions and comparisons lead to.
    pub primary: &'a [Application],
    /// The value that the sketch gives to π.
    pub pi: Option<RBig>,
}

fn is_saturating(function: &Builtin) -> bool {
    matches!(function, Builtin::Tanh | Builtin::Arctan)
}

impl Offers<'_> {
    fn nearest_landmark(&self, angle: &RBig) -> Option<i32> {
        let quarters = angle * RBig::from(2) / self.pi.clone().unwrap_or_else(|| pi().middle());
        i32::try_from(quarters.round()).ok().filter(|m| m.abs() <= LAST_LANDMARK)
    }

    /// Ranges and signs, for these applications.
    pub fn signs(&self, engine: &Engine<'_>, all: &[Application]) -> Result<Vec<Use>, Failure> {
        let mut uses: Vec<_> = self.pi.iter().map(|_| numeric::pi_bounds(FIRST_PI_BITS).itself()).collect();
        for application @ Application { function, argument, .. } in all {
            let laws = match (function, application.wave()) {
                (_, Some(k)) => vec![circular::bounded(k), circular::at_landmark(k, 0), circular::unit()],
                (Builtin::Exp, _) => vec![exponential::positive(), exponential::sign()],
                (Builtin::Implicit(var, problem), _) if problem.is_clock(var) => {
                    implicit::knowledge(engine, problem)?.life.clone()
                }
                (Builtin::Implicit(var, problem), _) => vec![implicit::initial(problem, var)],
                _ if is_saturating(function) => vec![inverse::shape(function)],
                _ => vec![],
            };
            uses.extend(laws.iter().map(|law| law.of(&[argument])));
        }
        Ok(uses)
    }

    /// What implicit functions satisfy, by one of the lists of their [`implicit::Knowledge`].
    pub fn learnt(&self, engine: &Engine<'_>, list: fn(&implicit::Knowledge) -> &[Law]) -> Result<Vec<Use>, Failure> {
        let mut uses = Vec::new();
        for Application { function, argument, .. } in self.primary {
            if let Builtin::Implicit(_, problem) = function {
                uses.extend(list(&*implicit::knowledge(engine, problem)?).iter().map(|law| law.of(&[argument])));
            }
        }
        Ok(uses)
    }

    /// Equal arguments give equal values, and larger ones larger values.
    pub fn order(&self, engine: &Engine<'_>) -> Result<Vec<Use>, Failure> {
        let mut uses = self.arches(NEAR_LANDMARK);
        for (one, other) in pairs(self.primary).filter(|(one, other)| one.at <= other.at) {
            let laws = match &one.function {
                function if one.at == other.at => vec![Law::congruence(function)],
                Builtin::Exp => vec![exponential::rising()],
                function if is_saturating(function) => vec![inverse::rising(function)],
                Builtin::Implicit(_, problem) => {
                    let known = implicit::knowledge(engine, problem)?;
                    uses.extend(known.pairs.iter().map(|law| law.of(&[&other.argument, &one.argument])));
                    continue;
                }
                _ => vec![],
            };
            uses.extend(laws.iter().map(|law| law.of(&[&one.argument, &other.argument])));
        }
        Ok(uses)
    }

    /// The signs and the order of sines and cosines within half periods, up to the `last` landmark.
    pub fn arches(&self, last: i32) -> Vec<Use> {
        let around = |application: &Application| {
            let nearest = application.wave().zip(self.nearest_landmark(&application.at));
            let all = nearest.into_iter().flat_map(|(k, m)| (m - 1..=m + 1).map(move |m| (k, m)));
            all.filter(move |(_, m)| m.abs() <= last)
        };
        let mut uses = Vec::new();
        for (application, (k, m)) in self.primary.iter().flat_map(|it| around(it).map(move |place| (it, place))) {
            if (k + m) % 2 != 0 {
                uses.extend(
                    [circular::arch(m), circular::at_landmark(k, m)].map(|law| law.of(&[&application.argument])),
                );
            }
        }
        for (one, other) in pairs(self.primary).filter(|(one, other)| one.at < other.at) {
            let through = around(one).filter(|(k, m)| (k + m) % 2 == 0);
            uses.extend(through.map(|(_, m)| circular::rising(m).of(&[&one.argument, &other.argument])));
        }
        uses
    }

    /// Tangents at 0 and at other arguments, and what else is exact at those.
    pub fn tangents(&self) -> Vec<Use> {
        let mut uses = Vec::new();
        for Application { function, argument, .. } in
            self.primary.iter().filter(|it| it.argument.as_rational().is_none())
        {
            let laws = match function {
                Builtin::Exp => vec![exponential::between_tangents()],
                _ if is_saturating(function) => {
                    Direction::BOTH.iter().map(|side| inverse::damped(function, *side)).collect()
                }
                _ => vec![],
            };
            uses.extend(laws.iter().map(|law| law.of(&[argument])));
        }
        for (one, other) in pairs(self.primary).filter(|(one, _)| one.argument.as_rational().is_none()) {
            let arguments = [&one.argument, &other.argument];
            match one.wave() {
                Some(k) => {
                    let slopes = [k, k + 2].into_iter().flat_map(|k| [circular::gentle(k), circular::parabola(k)]);
                    uses.extend(slopes.map(|law| law.of(&arguments)));
                    uses.extend([k, k + 2].map(|k| circular::gentle(k).of(&[arguments[1], arguments[0]])));
                }
                None if one.function == Builtin::Exp => {
                    uses.extend([arguments, [arguments[1], arguments[0]]].map(|it| exponential::tangent().of(&it)));
                    let are_opposed = &one.at * &other.at < RBig::ZERO;
                    uses.extend(are_opposed.then(|| exponential::product_between_tangents().of(&arguments)));
                }
                None => {}
            }
        }
        uses
    }

    /// Addition theorems for the arguments that happen to add up in the sketch.
    pub fn coincidences(&self) -> Vec<Use> {
        let mut uses = Vec::new();
        let relevant = self.primary.iter().filter(|it| it.wave().is_some() || it.function == Builtin::Exp);
        for (index, one) in relevant.clone().enumerate() {
            for other in relevant.clone().skip(index).filter(|other| other.function == one.function) {
                let (sum, opposite) = match one.wave() {
                    Some(k) => (circular::given_sum(), circular::given_opposite(k)),
                    None => (exponential::given_sum(), exponential::given_opposite()),
                };
                let total = &one.at + &other.at;
                uses.extend(total.is_zero().then(|| opposite.of(&[&one.argument, &other.argument])));
                let wholes = relevant.clone().filter(|whole| whole.function == one.function && whole.at == total);
                uses.extend(wholes.map(|whole| sum.of(&[&one.argument, &other.argument, &whole.argument])));
            }
        }
        uses
    }

    /// For each application, its Taylor bounds by rising degree. They are about 0, or about a landmark if π is in the goal.
    pub fn series(&self, highest: usize, with_landmarks: bool) -> Vec<Vec<Use>> {
        let of = |application: &Application| -> Vec<Use> {
            let laws: Vec<_> = match application.wave() {
                Some(k) => {
                    let m = self.nearest_landmark(&application.at).filter(|_| with_landmarks).unwrap_or(0);
                    let centres = if m == 0 { vec![0] } else { vec![m, 0] };
                    let bounds = (1..=highest).flat_map(|degree| centres.clone().into_iter().map(move |m| (degree, m)));
                    bounds
                        .filter(|(degree, m)| (k + m + *degree as i32) % 2 != 0)
                        .map(|(n, m)| circular::taylor(n, m))
                        .collect()
                }
                None if application.function == Builtin::Exp => {
                    let side = if application.at < RBig::ZERO { Direction::Down } else { Direction::Up };
                    let upper = |degree| {
                        (side == Direction::Up && degree % 2 == 1).then(|| exponential::reciprocal_taylor(degree))
                    };
                    (2..=highest)
                        .flat_map(|degree| [exponential::taylor(degree, side)].into_iter().chain(upper(degree)))
                        .collect()
                }
                None => vec![],
            };
            laws.iter().map(|law| law.of(&[&application.argument])).collect()
        };
        self.primary.iter().filter(|it| it.argument.as_rational().is_none()).map(of).collect()
    }

    /// Numeric bounds that cut off most of the error, for the values that are furthest off, unless none is off by `finest` bits.
    pub fn corrections(&self, finest: isize) -> Vec<Use> {
        let mut errors: Vec<_> = self.primary.iter().filter_map(|it| Some((Some(it), error(it)?))).collect();
        errors.extend(self.pi.iter().map(|value| (None, value - pi().middle())));
        errors.retain(|(_, error)| !error.is_zero());
        let bits = |error: &RBig| (-magnitude(&error.clone().abs())).max(0);
        let Some(coarsest) = errors.iter().map(|it| bits(&it.1)).min().filter(|bits| *bits <= finest) else {
            return vec![];
        };
        let large = errors.iter().filter(|(_, error)| bits(error) <= coarsest + RELATIVE_BITS);
        large.map(|(application, error)| correction(*application, *error > RBig::ZERO, bits(error))).collect()
    }
}

/// By how much the sketch's value is too high: for `exp`, relative to the true one.
fn error(application @ Application { function, at, value, .. }: &Application) -> Option<RBig> {
    match application.wave() {
        _ if at.clone().abs() > RBig::from(LARGEST_ARGUMENT) => None,
        Some(k) => Some(value - numeric::wave_value(k, at)),
        None if *function == Builtin::Exp => Some(value / numeric::exp_value(at)? - RBig::ONE),
        None => None,
    }
}

/// A bound against an error of about `2^-error_bits`, in π if there is no application.
fn correction(application: Option<&Application>, is_too_high: bool, error_bits: isize) -> Use {
    // Few different precisions let the laws share their proofs.
    let bits = (error_bits + 9) / 4 * 4;
    let Some(application @ Application { argument, at, .. }) = application else {
        return numeric::pi_bounds(bits).itself();
    };
    // Errors grow with the square of the distance.
    let spacing = RBig::from(2).pow(-(error_bits + 2) / 2);
    let [nearest, below] = [(at / &spacing).round(), (at / &spacing).floor()].map(|steps| RBig::from(steps) * &spacing);
    let law = match (application.wave(), Term::as_rational(argument)) {
        (Some(_), Some(number)) => numeric::wave_bounds(&number, bits),
        (None, Some(number)) => numeric::exp_bounds(&number, bits),
        (Some(k), None) => numeric::wave_parabola(if is_too_high { k } else { k + 2 }, &nearest, bits),
        (None, None) if is_too_high => numeric::exp_secant(&below, &(&below + spacing), bits),
        (None, None) => numeric::exp_tangent(&nearest, bits),
    };
    law.of(&[argument])
}
