//! Halving boxes until on each some comparison, or a combination of two, has the wrong sign.
//!
//! It ends if the comparisons fail with room to spare, also towards infinity. In one variable that is so once they are
//! factored.

use dashu::base::{Abs, Signed};
use dashu::rational::RBig;

use super::bernstein::{Coefficients, Part, Shape};
use super::inference::{Rewriting, clash};
use super::oracle::condition;
use super::projection::candidates;
use super::reductions::{Refute, with};
use super::refutation::{Found, Refutation, atom, factor, negated};
use crate::arithmetic::condition::facts::Facts;
use crate::cancel::{Cancel, Stopped};
use crate::evidence::{Fact, Range, Step, by_box};
use crate::polynomial::{Polynomial, Sign, Signs, Variable};

/// Beyond this many coefficients a box is too dear, for the search and for the checker.
const MAX_SIZE: usize = 8_000;
/// A range that is halved this often has a point in it at which there is no room.
const MAX_HALVINGS: [usize; 2] = [200, 26];

/// The values from `start` on, in the direction of `width`.
#[derive(Clone)]
struct Side {
    variable: Variable,
    start: RBig,
    /// For an infinite range, the width of the part that is split off next.
    width: RBig,
    from: Fact,
    to: Option<Fact>,
    halvings: usize,
}

#[derive(Clone)]
struct Cell {
    sides: Vec<Side>,
    /// The comparisons that may fail somewhere in it.
    atoms: Vec<(Fact, Coefficients)>,
}

struct Subdivision<'a> {
    shape: Shape,
    cancel: &'a Cancel,
}

/// Where a linear comparison of one variable changes, and on which side of that it holds.
fn bound(fact: &Fact, variable: Variable) -> Option<(RBig, Sign)> {
    let polynomial = &atom(fact).polynomial;
    let is_bound = polynomial.degrees() == [(variable, 1)] && atom(fact).signs.direction().is_some();
    is_bound.then(|| {
        (-polynomial.constant_term() / polynomial.coefficient(variable, 1).constant_term(), polynomial.leading_sign())
    })
}

/// Refutes a comparison by the signs of its terms alone, which works in any number of variables.
pub fn termwise(atoms: &[Fact]) -> Option<Refutation> {
    let mut ranges = Vec::new();
    for fact in atoms.iter().filter(|fact| atom(fact).polynomial.term_count() == 1) {
        let Some(symbol) = atom(fact).polynomial.main_variable().filter(|&it| bound(fact, it).is_some()) else {
            continue;
        };
        let scale = RBig::ONE / atom(fact).polynomial.coefficient(symbol, 1).constant_term();
        ranges.push(Range { symbol, scale, from: fact.clone(), to: None });
    }
    let known = Facts::of(&condition(ranges.iter().map(|range| &range.from)));
    let subject = atoms.iter().find(|fact| known.termwise(&atom(fact).polynomial) & atom(fact).signs == Signs::NONE)?;
    ranges.retain(|range| atom(subject).polynomial.degree(range.symbol) > 0);
    Some(Refutation::closing(Step::Box(subject.clone(), ranges)))
}

/// The faces of the first box that it does not include go to `refute`.
pub fn subdivide(atoms: &[Fact], cancel: &Cancel, refute: Refute<'_>) -> Found {
    let variables = candidates(atoms);
    let shape = Shape(variables.iter().map(|power| power.1 as usize).collect());
    if shape.size() > MAX_SIZE {
        return Ok(None);
    }
    let (mut sides, mut scaled) = (Vec::new(), Rewriting::of([]));
    // The rule takes the distances from both ends in one unit.
    let mut distance = |fact: &Fact, slope: RBig| {
        let monic = Fact::sign(atom(fact).polynomial.scale(&(RBig::ONE / slope.abs())), atom(fact).signs);
        if let Some(reason) = clash(&negated(&monic), fact, cancel)?.filter(|_| monic != *fact) {
            scaled.add(monic.clone(), reason);
        }
        Ok::<_, Stopped>(monic)
    };
    for &(variable, _) in &variables {
        let mut bounds: Vec<_> = atoms.iter().filter_map(|fact| Some((fact, bound(fact, variable)?))).collect();
        bounds.sort_by_key(|(fact, _)| atom(fact).signs == Signs::POSITIVE);
        let Some((from, (start, direction))) = bounds.first().cloned() else {
            let above = Fact::sign(Polynomial::variable(variable), Signs::NONNEGATIVE);
            return Refutation::splitting(&above, |case| subdivide(&with(atoms, case), cancel, refute));
        };
        let end = bounds.iter().rfind(|(_, (_, other))| *other != direction);
        if let Some((weak, _)) = end.filter(|(fact, _)| atom(fact).signs != Signs::POSITIVE) {
            let inside = Fact::sign(atom(weak).polynomial.clone(), Signs::POSITIVE);
            return Refutation::splitting(&inside, |case| match *case == inside {
                true => subdivide(&with(atoms, case), cancel, refute),
                false => refute(with(atoms, case)),
            });
        }
        let endless = start.clone().abs().max(RBig::ONE) * RBig::from(direction as i8 - 1);
        let width = end.map_or(endless, |(_, (end, _))| end - &start);
        let mut monic = |fact: &Fact| distance(fact, atom(fact).polynomial.coefficient(variable, 1).constant_term());
        let (from, to) = (monic(from)?, end.map(|end| monic(end.0)).transpose()?);
        sides.push(Side { variable, start, width, from, to, halvings: 0 });
    }
    let variables: Vec<_> = sides.iter().map(|side| side.variable).collect();
    let mut cell = Cell { sides, atoms: vec![] };
    for fact in atoms {
        let mut coefficients = shape.coefficients(&atom(fact).polynomial, &variables);
        for (axis, side) in cell.sides.iter().enumerate() {
            shape.enter(axis, &mut coefficients, (&side.start, &side.width), side.to.is_some(), cancel)?;
        }
        cell.atoms.push((fact.clone(), coefficients));
    }
    let subdivision = Subdivision { shape, cancel };
    scaled.finish(|_| match subdivision.closed(&mut cell)? {
        None => subdivision.refute(&cell),
        closed => Ok(closed),
    })
}

impl Side {
    /// The comparison that holds in the far part, and the two parts.
    fn halved(&self) -> (Fact, [(Self, Part); 2]) {
        let two = RBig::from(2);
        let near_width = if self.to.is_some() { &self.width / &two } else { self.width.clone() };
        let middle = &self.start + &near_width;
        let beyond = if self.width.is_positive() { Signs::NONNEGATIVE } else { Signs::NONPOSITIVE };
        let offset = &Polynomial::variable(self.variable) - &Polynomial::constant(middle.clone());
        let (far_fact, near_fact) = (Fact::sign(offset.clone(), beyond), Fact::sign(offset, !beyond));
        let far_width = if self.to.is_some() { near_width.clone() } else { &self.width * two };
        let far = Self {
            start: middle,
            width: far_width,
            from: far_fact.clone(),
            halvings: self.halvings + 1,
            ..self.clone()
        };
        let near = Self { width: near_width, to: Some(near_fact), halvings: far.halvings, ..self.clone() };
        (far_fact, [(far, Part::Far), (near, if self.to.is_some() { Part::Near } else { Part::Finite })])
    }
}

impl Subdivision<'_> {
    /// Halves the side that has been halved least, unless halving another one disposes of more.
    fn refute(&self, cell: &Cell) -> Found {
        let mut axes: Vec<_> = (0..cell.sides.len()).collect();
        axes.sort_by_key(|&axis| cell.sides[axis].halvings);
        let most = MAX_HALVINGS[usize::from(axes.len() > 1)];
        let mut options = Vec::new();
        for axis in axes.into_iter().filter(|&axis| cell.sides[axis].halvings < most) {
            let (far, parts) = cell.sides[axis].halved();
            let mut halves = Vec::new();
            for (side, part) in parts {
                let halved =
                    |(fact, whole): &(Fact, _)| Ok((fact.clone(), self.shape.part(axis, whole, part, self.cancel)?));
                let mut half = Cell {
                    sides: cell.sides.clone(),
                    atoms: cell.atoms.iter().map(halved).collect::<Result<_, Stopped>>()?,
                };
                half.sides[axis] = side;
                halves.push((self.closed(&mut half)?, half));
            }
            let open = halves.iter().filter(|half| half.0.is_none()).count();
            options.push((open, far, halves));
            if open < 2 {
                break;
            }
        }
        let is_stuck = cell.sides.iter().any(|side| side.halvings >= most);
        let best = options.into_iter().min_by_key(|option| option.0).filter(|option| option.0 < 2 || !is_stuck);
        let Some((_, far, halves)) = best else { return Ok(None) };
        Refutation::splitting(&far, |case| match &halves[usize::from(*case != far)] {
            (None, half) => self.refute(half),
            (closed, _) => Ok(closed.clone()),
        })
    }

    /// Refutes the cell as a whole, or drops the comparisons that hold on all of it.
    fn closed(&self, cell: &mut Cell) -> Found {
        let is_positive: Vec<_> = cell.sides.iter().map(|side| atom(&side.from).signs == Signs::POSITIVE).collect();
        let strict_terms = self.shape.strict_terms(&is_positive);
        cell.atoms.retain(|(fact, coefficients)| !coefficients.signs(&strict_terms).within(atom(fact).signs));
        for (fact, coefficients) in &cell.atoms {
            if coefficients.signs(&strict_terms) & atom(fact).signs == Signs::NONE
                && let Some(closed) = self.checked(fact, cell)?
            {
                return Ok(Some(closed));
            }
        }
        for (index, one) in cell.atoms.iter().enumerate() {
            for other in &cell.atoms[..index] {
                if let Some(closed) = self.combined(one, other, cell)? {
                    return Ok(Some(closed));
                }
            }
        }
        Ok(None)
    }

    fn combined(&self, one: &(Fact, Coefficients), other: &(Fact, Coefficients), cell: &Cell) -> Found {
        let (one, other) = if atom(&one.0).signs == Signs::ZERO { (other, one) } else { (one, other) };
        if [one, other].iter().any(|it| atom(&it.0).signs == Signs::NONZERO) {
            return Ok(None);
        }
        self.cancel.spend(1 + self.shape.size() as u64 / 50)?;
        let flipped = || one.1.negated().weights(&other.1).map(|(low, high)| (-high, -low));
        let range = one.1.weights(&other.1).or_else(|| (atom(&one.0).signs == Signs::ZERO).then(flipped)?);
        let least = if atom(&other.0).signs == Signs::ZERO { f64::NEG_INFINITY } else { 0.0 };
        let Some(weight) = range.and_then(|(low, high)| simplest(low.max(least), high)) else { return Ok(None) };
        let whole = |fact: &Fact| atom(fact).polynomial.scale(&RBig::from(atom(fact).polynomial.denominator().clone()));
        let (sum, mut rewriting) = (&whole(&one.0) + &whole(&other.0).scale(&weight), Rewriting::of([]));
        match rewriting.infer(sum, vec![], vec![vec![factor(&one.0)], vec![factor(&other.0)]], self.cancel)? {
            Some(combination) => rewriting.finish(|_| self.checked(&combination, cell)),
            None => rewriting.finish(|_| Ok(None)),
        }
    }

    /// The rule sees a polynomial in its own degrees, where its coefficients may be worse than in the common ones.
    fn checked(&self, fact: &Fact, cell: &Cell) -> Found {
        let mentioned = cell.sides.iter().filter(|side| atom(fact).polynomial.degree(side.variable) > 0);
        let ranges: Vec<_> = mentioned.map(range).collect();
        let first_new = cell.sides.iter().map(|side| side.variable + 1).max().unwrap_or(0);
        Ok(match by_box(atom(fact), &ranges, first_new, &Fact::atom, self.cancel) {
            Ok(()) => Some(Refutation::closing(Step::Box(fact.clone(), ranges))),
            Err(_) => self.cancel.check().map(|()| None)?,
        })
    }
}

fn range(side: &Side) -> Range<Fact> {
    let scale = if side.width.is_positive() { RBig::ONE } else { RBig::NEG_ONE };
    Range { symbol: side.variable, scale, from: side.from.clone(), to: side.to.clone() }
}

/// A fraction with small terms well inside the range.
fn simplest(low: f64, high: f64) -> Option<RBig> {
    let margin = (high - low) / 8.0;
    let [low, high] = [low + margin, high - margin].map(|end| RBig::try_from(end).ok());
    Some((low?, high?)).filter(|(low, high)| low < high).map(|(low, high)| RBig::simplest_in(low, high))
}
