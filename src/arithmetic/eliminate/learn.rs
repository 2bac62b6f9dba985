//! Finds a short quantifier-free equivalent of a condition by guessing and checking.
//!
//! A guess is a small formula that fits the signs of some polynomials at the sample points so far. The solver then
//! either proves it equivalent or gives a new sample. When two samples differ in truth but in no sign, the covering
//! names a polynomial that parts them; its supply is finite and suffices, so this is a complete elimination.

use crate::algebra::Point;
use crate::arithmetic::complete::covering::boundary;
use crate::arithmetic::complete::solve::Solver;
use crate::arithmetic::condition::shared::Shared;
use crate::arithmetic::condition::{Atom, Condition, Junction};
use crate::arithmetic::models::evaluate::complete;
use crate::arithmetic::normalise::simplify::common_atoms;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::{Polynomial, Sign, Signs};

/// In the order in which a reader prefers them.
const RELATIONS: [Signs; 6] =
    [Signs::ZERO, Signs::NONNEGATIVE, Signs::NONPOSITIVE, Signs::POSITIVE, Signs::NEGATIVE, Signs::NONZERO];

/// The most samples from which a conjunction is grown, to keep the best.
const SEEDS: usize = 6;
/// With at most this many polynomials, a more thorough guess is made too.
const FEW_POLYNOMIALS: usize = 12;

struct Sample {
    point: Point,
    signs: Vec<Sign>,
    value: bool,
}

/// The index of a polynomial, and its signs.
type Literal = (usize, Signs);

struct Learner<'a> {
    polynomials: Vec<Shared>,
    samples: Vec<Sample>,
    work: &'a Work,
}

/// A quantifier-free condition that is equivalent to `target` where `assumptions` hold. `None` only by a fault.
pub fn shortest(target: &Condition, assumptions: &Condition, work: &Work) -> Result<Option<Condition>, Stopped> {
    let free = target.free_variables();
    let mut learner = Learner { polynomials: Vec::new(), samples: Vec::new(), work };
    for polynomial in target.polynomials() {
        for candidate in work.casual_factors(&polynomial)?.iter().map(|factor| &factor.0).chain([&polynomial]) {
            if candidate.degrees().iter().all(|power| free.contains(&power.0)) {
                learner.add_polynomial(candidate)?;
            }
        }
    }
    for &variable in &free {
        learner.add_polynomial(&Shared::new(Polynomial::variable(variable)))?;
    }
    let (solver, negation, mut value) = (Solver::default(), target.negated(), true);
    loop {
        let guess = learner.guess()?;
        let mut missed = None;
        for _ in 0..2 {
            let wrong = if value { [target.clone(), guess.negated()] } else { [negation.clone(), guess.clone()] };
            missed = solver.solve(&assumptions.clone().and(Condition::all(wrong)), work)?;
            if missed.is_some() {
                break;
            }
            value = !value;
        }
        let Some(mut point) = missed else { return Ok(Some(guess)) };
        complete(&mut point, free.iter().copied());
        if !learner.add_sample(point, value, target)? {
            return Ok(None);
        }
        value = !value;
    }
}

/// How long a condition looks.
pub fn length(condition: &Condition) -> usize {
    condition.atoms().into_iter().map(|atom| weight(&atom.polynomial)).sum()
}

fn weight(polynomial: &Shared) -> usize {
    4 + polynomial.integer_terms().iter().map(|term| term.0.powers().len().max(1)).sum::<usize>()
}

impl Learner<'_> {
    fn add_polynomial(&mut self, polynomial: &Shared) -> Result<(), Stopped> {
        if let Err(index) = self.polynomials.binary_search(polynomial) {
            self.polynomials.insert(index, polynomial.clone());
            for sample in &mut self.samples {
                sample.signs.insert(index, sample.point.sign(polynomial, &self.work.cancel)?);
            }
        }
        Ok(())
    }

    /// Adds the sample, and polynomials until its signs tell it from the samples of the other value.
    fn add_sample(&mut self, point: Point, value: bool, target: &Condition) -> Result<bool, Stopped> {
        let signs = self.polynomials.iter().map(|p| point.sign(p, &self.work.cancel)).collect::<Result<_, _>>()?;
        self.samples.push(Sample { point, signs, value });
        loop {
            let new = &self.samples[self.samples.len() - 1];
            let Some(twin) = self.samples.iter().find(|old| old.value != value && old.signs == new.signs) else {
                return Ok(true);
            };
            let Some(polynomial) = self.parting(target, &new.point, &twin.point)? else { return Ok(false) };
            self.add_polynomial(&polynomial)?;
        }
    }

    /// A polynomial with different signs at two points at which the target differs.
    fn parting(&self, target: &Condition, a: &Point, b: &Point) -> Result<Option<Shared>, Stopped> {
        let (cancel, free) = (&self.work.cancel, target.free_variables());
        for describing in [false, true] {
            let mut found = Vec::new();
            for point in [a, b] {
                let own = point.restricted(|variable| free.contains(&variable));
                let candidates = boundary(target, &own, describing, self.work)?;
                // A polynomial in auxiliary coordinates cannot stand in the answer.
                for candidate in candidates.into_iter().filter(|p| p.degrees().iter().all(|x| free.contains(&x.0))) {
                    if a.sign(&candidate, cancel)? != b.sign(&candidate, cancel)? {
                        found.push(candidate);
                    }
                }
            }
            // What bounds the cell in its last variable is more likely a true border than its projections are.
            if let Some(best) = found.into_iter().min_by_key(|p| (std::cmp::Reverse(p.degrees().len()), p.clone())) {
                return Ok(Some(best));
            }
        }
        Ok(None)
    }

    /// The shortest of some disjunctive and conjunctive forms that fit the samples.
    fn guess(&self) -> Result<Condition, Stopped> {
        let mut guesses = vec![self.cover(true, false)?, self.cover(false, false)?.negated()];
        if self.polynomials.len() <= FEW_POLYNOMIALS && guesses.iter().all(|guess| guess.atoms().len() > 2) {
            guesses.extend([self.cover(true, true)?, self.cover(false, true)?.negated()]);
        }
        Ok(guesses.into_iter().min_by_key(length).unwrap_or(Condition::TRUE))
    }

    /// A disjunction of conjunctions that holds at just the samples with this value, by greedy set cover. If
    /// `thorough`, conjunctions are grown from every first literal, and size counts for less.
    fn cover(&self, value: bool, thorough: bool) -> Result<Condition, Stopped> {
        let (wanted, unwanted): (Vec<_>, Vec<_>) = self.samples.iter().partition(|sample| sample.value == value);
        let (mut open, mut cubes) = (wanted.clone(), Vec::new());
        while !open.is_empty() {
            let mut best: Option<(f64, Vec<Literal>)> = None;
            let literals = (0..self.polynomials.len()).flat_map(|index| RELATIONS.map(|signs| vec![(index, signs)]));
            let starts: Vec<_> = match thorough {
                true => {
                    literals.filter_map(|start| Some((open.iter().find(|seed| fits(&start, seed))?, start))).collect()
                }
                false => open.iter().step_by(open.len().div_ceil(SEEDS)).map(|seed| (seed, Vec::new())).collect(),
            };
            for (seed, start) in starts {
                let cube = self.cube(seed, start, &open, &unwanted, value)?;
                let cost: usize = cube.iter().map(|literal| weight(&self.polynomials[literal.0])).sum();
                let worth = open.iter().filter(|sample| fits(&cube, sample)).count() as f64
                    / (cost as f64 + if thorough { 200.0 } else { 20.0 });
                if best.as_ref().is_none_or(|best| worth > best.0) {
                    best = Some((worth, cube));
                }
            }
            let (_, cube) = best.unwrap_or_default();
            open.retain(|sample| !fits(&cube, sample));
            cubes.push(cube);
        }
        drop_needless(&mut cubes, |rest| wanted.iter().all(|sample| rest.iter().any(|cube| fits(cube, sample))));
        cubes.iter_mut().for_each(|cube| cube.sort());
        cubes.sort();
        let atom =
            |&(index, signs): &Literal| Condition::Atom(Atom { polynomial: self.polynomials[index].clone(), signs });
        let parts: Vec<_> = cubes.iter().map(|cube| Condition::all(cube.iter().map(atom))).collect();
        Ok(common_atoms(Junction::Or, &parts).unwrap_or_else(|| Condition::any(parts)))
    }

    /// The cube grown to hold at the seed, at many open samples, and at no unwanted one (by Quinlan's gain).
    fn cube(
        &self,
        seed: &Sample,
        mut cube: Vec<Literal>,
        open: &[&Sample],
        unwanted: &[&Sample],
        value: bool,
    ) -> Result<Vec<Literal>, Stopped> {
        let [mut kept, mut left] =
            [open, unwanted].map(|all| all.iter().copied().filter(|sample| fits(&cube, sample)).collect::<Vec<_>>());
        while !left.is_empty() {
            self.work.spend(1 + self.polynomials.len() * (kept.len() + left.len() + 10) / 150)?;
            let purity = |good: usize, bad: usize| (good as f64 / (good + bad) as f64).ln();
            let mut best = (f64::NEG_INFINITY, (0, Signs::ANY));
            for (index, polynomial) in self.polynomials.iter().enumerate() {
                let relations = RELATIONS.into_iter().map(|signs| if value { signs } else { !signs });
                for signs in relations.filter(|signs| signs.contains(seed.signs[index])) {
                    let count = |samples: &[&Sample]| samples.iter().filter(|s| signs.contains(s.signs[index])).count();
                    let (good, bad) = (count(&kept), count(&left));
                    let gain = good as f64 * (purity(good, bad) - purity(kept.len(), left.len()));
                    let score = gain - 0.001 * weight(polynomial) as f64;
                    if bad < left.len() && score > best.0 {
                        best = (score, (index, signs));
                    }
                }
            }
            match cube.iter_mut().find(|literal| literal.0 == best.1.0) {
                Some(literal) => literal.1 = literal.1 & best.1.1,
                None => cube.push(best.1),
            }
            kept.retain(|sample| fits(&cube, sample));
            left.retain(|sample| fits(&cube, sample));
        }
        drop_needless(&mut cube, |rest| !unwanted.iter().any(|sample| fits(rest, sample)));
        Ok(cube)
    }
}

fn fits(cube: &[Literal], sample: &Sample) -> bool {
    cube.iter().all(|&(index, signs)| signs.contains(sample.signs[index]))
}

/// Removes each item in turn if the rest is still enough.
fn drop_needless<T>(items: &mut Vec<T>, enough: impl Fn(&[T]) -> bool) {
    let mut index = 0;
    while index < items.len() {
        let item = items.remove(index);
        if !enough(items) {
            items.insert(index, item);
            index += 1;
        }
    }
}
