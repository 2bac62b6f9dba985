//! Comparing a function with a power of the norm, so that no question about the state mentions a radius.

use super::context::{Context, Small};
use super::questions::{at_most, below, equal, nonnegative, positive};
use crate::polynomial::{Monomial, Symbols};
use crate::syntax::{Formula, Term};
use crate::tactic::Failure;

/// A function of the state, the norm to compare it with, and where.
pub struct Comparand<'a> {
    pub function: &'a Term,
    pub norm: &'a Term,
    pub region: &'a Formula,
}

/// A term for a level, and the law that has been assumed of it.
pub struct Level {
    pub value: Term,
    pub law: Formula,
}

/// The assumed law `small·function^root ≤ norm + norm^degree`, or a stronger one.
pub struct Ceiling<'a> {
    comparand: Comparand<'a>,
    small: Small,
    root: u32,
    degree: u32,
}

fn power(base: &Term, exponent: u32) -> Term {
    if exponent == 1 { base.clone() } else { base.clone().pow(Term::integer(exponent)) }
}

/// The least and the greatest degree in the state. What is no polynomial counts as a variable.
fn degrees(context: &Context<'_>, term: &Term) -> Result<(u32, u32), Failure> {
    let mut symbols = Symbols::default();
    let polynomial = symbols.polynomial(term, &context.questions.engine.cancel)?;
    let varies = |symbol| symbols.meaning(symbol).free().intersects(&context.questions.state);
    let degree = |monomial: &Monomial| monomial.restricted(varies).total_degree().max(1);
    let all: Vec<_> = polynomial.terms().map(|(monomial, _)| degree(monomial)).collect();
    Ok((all.iter().copied().min().unwrap_or(1), all.iter().copied().max().unwrap_or(1)))
}

impl<'a> Comparand<'a> {
    /// The powers of the norm that match the function's least and greatest degree.
    fn powers(&self, context: &Context<'_>) -> Result<(u32, u32), Failure> {
        let ((least, greatest), (unit, _)) = (degrees(context, self.function)?, degrees(context, self.norm)?);
        Ok((least.div_ceil(unit), greatest.div_ceil(unit)))
    }

    /// A positive level that the function reaches wherever the norm is at least `radius`, which is in (0, 1].
    /// Given a `reach` of at least the radius, it is only reached where the norm equals the radius.
    pub fn floor(&self, context: &mut Context<'_>, radius: &Term, reach: Option<&Term>) -> Result<Level, Failure> {
        let Self { function, norm, region } = *self;
        let is_near = reach.map(|reach| at_most(norm, reach));
        let off_origin = Formula::all(is_near.iter().cloned().chain([positive(norm)]));
        context.screen(region, off_origin.implies(positive(function)))?;

        let (least, greatest) = self.powers(context)?;
        // The first shape is homogeneous if the function is. One more power allows for terms that cancel.
        let exponents: Vec<_> = [(least, true)].into_iter().chain((least..=greatest + 1).map(|m| (m, false))).collect();
        let (one, is_near) = (&Term::integer(1), &is_near);
        let shape = |&(exponent, is_everywhere): &(u32, bool)| {
            move |small: &Term| {
                let bound = at_most(&(small.clone() * power(norm, exponent)), function);
                match is_near {
                    _ if is_everywhere => bound,
                    Some(is_near) => is_near.clone().implies(bound),
                    None => at_most(norm, one).implies(bound).and(at_most(one, norm).implies(at_most(small, function))),
                }
            }
        };
        let found = context.find_small(region, &exponents.iter().map(shape).collect::<Vec<_>>())?;
        let (index, small) = found.ok_or_else(|| Failure::because("no power of the norm was found to bound it"))?;

        let value = small.constant * power(radius, exponents[index].0);
        let is_out = if reach.is_some() { equal(norm, radius) } else { at_most(radius, norm) };
        let law =
            context.deduce(region, is_out.implies(at_most(&value, function)), &[&small.law], &[function, norm])?;
        Ok(Level { value, law })
    }

    /// Bounds the function from above, by something that vanishes at the origin.
    pub fn ceiling(self, context: &mut Context<'_>) -> Result<Ceiling<'a>, Failure> {
        let Self { function, norm, region } = self;
        let zero = Term::integer(0);
        context.screen(region, equal(norm, &zero).implies(at_most(function, &zero)))?;

        let (least, greatest) = self.powers(context)?;
        // The square is for a function with a linear part, such as x where x>=0.
        let exponents = [(1, greatest), (2, 2 * greatest)];
        let shape = |&(root, degree): &(u32, u32)| {
            move |small: &Term| {
                let is_homogeneous = least == greatest && root == 1;
                let bound = if is_homogeneous { power(norm, degree) } else { norm.clone() + power(norm, degree) };
                // Written as a power, the square of the function might be taken for the norm.
                let scaled = (0..root).fold(small.clone(), |product, _| product * function.clone());
                nonnegative(norm).and(at_most(&scaled, &bound))
            }
        };
        let found = context.find_small(region, &exponents.iter().map(shape).collect::<Vec<_>>())?;
        let (index, small) = found.ok_or_else(|| Failure::because("no power of the norm was found to bound it"))?;
        let (root, degree) = exponents[index];
        Ok(Ceiling { comparand: self, small, root, degree })
    }
}

impl Ceiling<'_> {
    fn level(&self, context: &mut Context<'_>, value: Term, body: Formula) -> Result<Level, Failure> {
        let Comparand { function, norm, region } = self.comparand;
        Ok(Level { value, law: context.deduce(region, body, &[&self.small.law], &[function, norm])? })
    }

    /// A positive radius such that the function is below the positive `level` where the norm is within it and within 1.
    pub fn radius(&self, context: &mut Context<'_>, level: &Term) -> Result<Level, Failure> {
        let Comparand { function, norm, .. } = self.comparand;
        let radius = self.small.constant.clone() * power(level, self.root) / Term::integer(4);
        let is_within = at_most(norm, &Term::integer(1)).and(at_most(norm, &radius));
        self.level(context, radius, is_within.implies(below(function, level)))
    }

    /// A level that the function is below where the norm is within `radius`.
    pub fn height(&self, context: &mut Context<'_>, radius: &Term) -> Result<Level, Failure> {
        let Comparand { function, norm, .. } = self.comparand;
        let height = Term::integer(1) + (radius.clone() + power(radius, self.degree)) / self.small.constant.clone();
        self.level(context, height.clone(), at_most(norm, radius).implies(below(function, &height)))
    }
}
