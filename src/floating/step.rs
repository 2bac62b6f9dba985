//! One step of the integrator, with the solution along it as polynomials.

/// Dormand and Prince's explicit method, whose curves have degree 4, or Radau IIA for stiff equations.
#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Explicit,
    Implicit,
}

/// One variable, as a polynomial in the fraction of the step that has passed.
#[derive(Clone, Copy)]
pub struct Curve {
    /// By ascending power.
    pub coefficients: [f64; 5],
    /// The error that was allowed on top of the relative one.
    pub slack: f64,
}

pub struct Step {
    pub from: f64,
    pub to: f64,
    pub curves: Vec<Curve>,
    pub method: Method,
    /// The relative error that it was allowed.
    pub accuracy: f64,
}

impl Curve {
    /// The curve through five evenly spaced values. It keeps the first exactly, however small that is.
    pub(super) fn through(mut values: [f64; 5], slack: f64) -> Self {
        for order in 1..5 {
            for index in (order..5).rev() {
                values[index] -= values[index - 1];
            }
        }
        // Newton's formula with these forward differences, multiplied out.
        let [start, first, second, third, fourth] = values;
        let coefficients = [
            start,
            4.0 * (first - second / 2.0 + third / 3.0 - fourth / 4.0),
            8.0 * (second - third + fourth * 11.0 / 12.0),
            16.0 * (third * 2.0 / 3.0 - fourth),
            fourth * 32.0 / 3.0,
        ];
        Self { coefficients, slack }
    }

    pub fn at(&self, fraction: f64) -> f64 {
        self.coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * fraction + coefficient)
    }

    /// About how far it moves.
    pub fn travel(&self) -> f64 {
        [0.5, 1.0].map(|fraction| (self.at(fraction) - self.coefficients[0]).abs()).into_iter().fold(0.0, f64::max)
    }

    /// About how large it gets.
    pub fn size(&self) -> f64 {
        self.coefficients[0].abs() + self.travel()
    }
}

impl Step {
    pub fn length(&self) -> f64 {
        self.to - self.from
    }

    pub fn fraction(&self, time: f64) -> f64 {
        (time - self.from) / self.length()
    }

    pub fn at(&self, time: f64) -> impl Iterator<Item = f64> {
        self.curves.iter().map(move |curve| curve.at(self.fraction(time)))
    }

    /// The one of consecutive `steps` in which `time` lies.
    pub fn covering(steps: &[Self], time: f64) -> Option<&Self> {
        steps.get(steps.partition_point(|step| step.to < time))
    }
}
