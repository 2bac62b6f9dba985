//! Barrier certificates from templates: a polynomial B is fitted to sample points, and its counterexamples become
//! further samples. B must be negative at the start, positive on the unsafe set, and falling wherever it is zero.

use dashu::rational::RBig;

use super::field::Field;
use super::fit::Fit;
use super::integrals::{affordable_degree, monomials};
use super::portrait::Portrait;
use super::region::{Point, Region, distance};
use super::symmetry::Reflections;
use crate::arithmetic::{Verdict, decide};
use crate::cancel::Cancel;
use crate::polynomial::{Monomial, Polynomial, Variable};
use crate::syntax::Comparison::{Equal, GreaterEqual, Less, LessEqual};
use crate::syntax::{Comparison, Formula, Term};
use crate::tactic::{Engine, Failure};

const ROUNDS: usize = 60;

/// How many rounds in a row the samples may stay unseparated, and how many exact checks may fail.
const MOST_MISFITS: usize = 4;
const MOST_CHECKS: usize = 6;

/// The counterexamples wanted of each kind in a round, and the tries at finding them.
const COUNTEREXAMPLES: (usize, usize) = (6, 48);

/// How a point can show that B is no barrier.
#[derive(Clone, Copy)]
enum Flaw {
    Initial,
    Unsafe,
    Crossed,
}

const FLAWS: [Flaw; 3] = [Flaw::Initial, Flaw::Unsafe, Flaw::Crossed];

/// The shape of a barrier, and how it is fitted.
pub struct Template {
    monomials: Vec<Monomial>,
    /// The variables whose origin must stay where it is, to keep a symmetry.
    centred: Vec<Variable>,
    /// By how much the rounds and the misfits are multiplied.
    patience: usize,
    /// The unit of length, in distances between the initial and the unsafe set.
    reach: f64,
}

impl Template {
    /// One for each degree up to `highest` that has at most `most` monomials.
    pub fn plain(state: &[Variable], most: usize, highest: u32) -> Vec<Self> {
        let of_degree = |degree| Self { monomials: monomials(state, degree), centred: vec![], patience: 1, reach: 1.0 };
        (1..=affordable_degree(state.len(), most, highest)).map(of_degree).collect()
    }

    /// The even degrees after those, up to twice `highest`, with only the monomials that the `reflections` keep.
    /// Such a barrier is needed where runs pass close to the unsafe set, so it takes more samples. Its high powers would
    /// drown the others beyond the unit of length.
    pub fn symmetric(state: &[Variable], most: usize, highest: u32, reflections: &Reflections) -> Vec<Self> {
        let centred: Vec<_> = state.iter().copied().filter(|symbol| reflections.flip(*symbol)).collect();
        let of_degree = |degree| {
            let kept = monomials(state, degree).into_iter().filter(|monomial| reflections.keep(monomial));
            Self { monomials: kept.collect(), centred: centred.clone(), patience: 4, reach: 2.0 }
        };
        let degrees = affordable_degree(state.len(), most, highest) + 1..=2 * highest;
        let even = degrees.filter(|degree| !centred.is_empty() && degree.is_multiple_of(2));
        even.map(of_degree).take_while(|template| template.monomials.len() <= most).collect()
    }
}

/// What is to be separated, exactly and as a picture.
pub struct Separation<'a> {
    pub field: &'a mut Field,
    pub portrait: &'a mut Portrait,
    pub state: &'a [Variable],
    /// The assumptions about the initial state.
    pub initial: Formula,
    pub safe: &'a Formula,
}

impl Separation<'_> {
    /// A barrier `B<=0` of this shape, whose three conditions the arithmetic has confirmed within `budget` each.
    pub fn barrier(
        &mut self,
        engine: &Engine<'_>,
        template: &Template,
        leeway: f64,
        budget: u64,
    ) -> Result<Formula, Failure> {
        let (cancel, none) = (&engine.cancel, || Failure::because("no barrier was found"));
        let bad = self.portrait.domain.and(Region::of(self.safe, self.field, cancel)?.ok_or_else(none)?.complement());
        let mut known = self.portrait.sample_near(&bad, &[], (40, 120), cancel)?;
        let mut fit = self.first_fit(template, &known, cancel)?.ok_or_else(none)?;
        let (mut misfits, mut checks) = (0, 0);
        for _ in 0..ROUNDS * template.patience {
            misfits = if fit.improve(cancel)? { 0 } else { misfits + 1 };
            let barrier = fit.rounded();
            if misfits > MOST_MISFITS * template.patience || checks > MOST_CHECKS || barrier.is_constant() {
                break;
            }
            let rate = self.field.derivative(&barrier, cancel)?;
            let crossed = Region::All(vec![Region::sign(&barrier, Equal), Region::sign(&rate, GreaterEqual)]);
            let flaws = [
                self.portrait.initial.and(Region::sign(&barrier, GreaterEqual)),
                bad.and(Region::sign(&barrier, LessEqual)),
                self.portrait.domain.and(crossed),
            ];
            let mut found = Vec::new();
            for tries in [COUNTEREXAMPLES.1, 6 * COUNTEREXAMPLES.1] {
                if found.is_empty() {
                    for (kind, flaw) in FLAWS.into_iter().zip(&flaws) {
                        let points = self.portrait.sample_near(flaw, &known, (COUNTEREXAMPLES.0, tries), cancel)?;
                        found.extend(points.into_iter().map(|point| (kind, point)));
                    }
                }
            }
            if found.is_empty() {
                checks += 1;
                match engine.limited(budget, |engine| self.exact_flaw(&barrier, &rate, &engine.cancel))? {
                    Some(Some(flaw)) => found.push(flaw),
                    Some(None) => return Ok(LessEqual.of(self.field.term(&barrier), Term::integer(0))),
                    None => break,
                }
            }
            for (kind, point) in found {
                match kind {
                    Flaw::Initial => fit.inside(&point),
                    Flaw::Unsafe => fit.outside(&point),
                    Flaw::Crossed => fit.cross(&point, leeway),
                }
                known.push(point);
            }
        }
        Err(none())
    }

    /// The fit to the trajectories from the start and into the `bad` points, in coordinates that suit them.
    fn first_fit(&mut self, template: &Template, bad: &[Point], cancel: &Cancel) -> Result<Option<Fit>, Failure> {
        let project = |point: &Point| self.state.iter().map(|symbol| point[*symbol as usize]).collect::<Vec<_>>();
        let pairs = self.portrait.starts.iter().flat_map(|start| bad.iter().map(move |bad| (start, bad)));
        let gaps = pairs.map(|(start, bad)| (distance(&project(start), &project(bad)), start, bad));
        let Some((gap, start, end)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(None) };
        let exponent = (gap.clamp(0.25, 1e4) * template.reach).log2().round();
        let (scale, exact_scale) = (exponent.exp2(), RBig::from(2).pow(-exponent as isize));
        let mut basis: Vec<_> = template.monomials.iter().cloned().map(Polynomial::monomial).collect();
        for symbol in self.state {
            let middle = ((start[*symbol as usize] + end[*symbol as usize]) / 2.0 / scale).round();
            let middle = if template.centred.contains(symbol) { 0.0 } else { middle };
            let local = &Polynomial::variable(*symbol).scale(&exact_scale) - &Polynomial::integer(middle as i64);
            basis = basis.iter().map(|entry| entry.substitute(*symbol, &local, cancel)).collect::<Result<_, _>>()?;
        }
        let rates = basis.iter().map(|entry| self.field.derivative(entry, cancel)).collect::<Result<Vec<_>, _>>()?;
        let mut fit = Fit::new(basis, &rates);
        let reached = self.portrait.reached.iter().step_by(1 + self.portrait.reached.len() / 150);
        self.portrait.starts.iter().chain(reached).for_each(|point| fit.inside(point));
        bad.iter().for_each(|point| fit.outside(point));
        for point in bad.iter().take(12) {
            let doomed = self.portrait.trajectory(point, -1.0, cancel)?;
            doomed.iter().step_by(10).for_each(|point| fit.outside(point));
        }
        Ok(Some(fit))
    }

    /// A condition that fails, and where.
    fn exact_flaw(
        &self,
        barrier: &Polynomial,
        rate: &Polynomial,
        cancel: &Cancel,
    ) -> Result<Option<(Flaw, Point)>, Failure> {
        let sign = |comparison: Comparison, p| comparison.of(self.field.term(p), Term::integer(0));
        let facts = Formula::all(self.field.facts.iter().cloned());
        let conditions = [
            self.initial.clone().implies(sign(LessEqual, barrier)),
            sign(LessEqual, barrier).implies(self.safe.clone()),
            sign(Equal, barrier).implies(sign(Less, rate)),
        ];
        for (kind, condition) in FLAWS.into_iter().zip(conditions) {
            match decide(&facts.clone().implies(condition), cancel)? {
                Verdict::Valid => {}
                Verdict::Unknown(reason) => return Err(Failure::because(reason)),
                Verdict::Invalid(counterexample) => {
                    let mut point = self.portrait.starts[0].clone();
                    for (symbol, entry) in (0..).zip(&mut point) {
                        let value = self.field.meaning(symbol).as_var().and_then(|var| counterexample.get(var));
                        *entry = value.map_or(*entry, |value| value.approximate());
                    }
                    return Ok(Some((kind, point)));
                }
            }
        }
        Ok(None)
    }
}
