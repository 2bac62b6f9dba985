//! Virtual substitution (Weispfenning, "Quantifier Elimination for Real Algebra: the Quadratic Case and Beyond").
//!
//! If a condition holds for some `x`, it holds towards infinity, or at or just past a root where one of its atoms turns
//! true. Those places are put for `x` in a way that needs no quotient, root or infinitesimal.

use super::simplify::{known_signs, simplify};
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::condition::{Atom, Condition};
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::{MAX_DEGREE, Polynomial, Sign, Signs, Variable};

/// A root of a polynomial of degree 1 or 2 whose leading coefficient has the sign `lead`. For degree 2 it is the root
/// at which the polynomial rises.
#[derive(Clone, PartialEq)]
pub struct Root {
    pub polynomial: Polynomial,
    pub lead: Sign,
}

#[derive(Clone, PartialEq)]
pub enum Place {
    Infinity(Sign),
    At(Root),
    /// Infinitely near the root, on the given side.
    Beside(Root, Sign),
}

/// A place to try, and when it exists.
#[derive(Clone, PartialEq)]
struct Candidate {
    guard: Condition,
    /// With no place, the condition is kept, and the guard makes one of its equations trivial.
    place: Option<Place>,
}

impl Root {
    /// The condition that `polynomial` has one of the signs here.
    fn sign(
        &self,
        polynomial: &Polynomial,
        signs: Signs,
        variable: Variable,
        work: &Work,
    ) -> Result<Condition, Stopped> {
        let cancel = &work.cancel;
        let steps = (polynomial.degree(variable) + 1).saturating_sub(self.polynomial.degree(variable));
        let rest = polynomial.pseudo_remainder(&self.polynomial, variable, cancel)?;
        let signs = if steps % 2 == 1 { signs * self.lead } else { signs };
        let (coefficients, rest_coefficients) = (self.polynomial.coefficients(variable), rest.coefficients(variable));
        let ([c, b, a], [constant, slope]) = (coefficients.as_slice(), rest_coefficients.as_slice()) else {
            return Ok(Condition::sign(rest, signs));
        };
        // 2a times the remainder is `whole + slope * sqrt(discriminant)`; `norm` has the sign of its norm.
        let (a_constant, b_slope) = (a.times(constant, cancel)?, b.times(slope, cancel)?);
        let difference = &a_constant - &b_slope;
        let whole = &difference + &a_constant;
        let norm = &difference.times(constant, cancel)? + &c.times(&slope.times(slope, cancel)?, cancel)?;
        let norm = if self.lead == Sign::Negative { -norm } else { norm };
        Ok(surd_sign(&whole, slope, &norm, signs * self.lead))
    }
}

/// The sign of `a + b*sqrt(d)`, where `norm` has the sign of `a^2 - b^2*d`.
fn surd_sign(a: &Polynomial, b: &Polynomial, norm: &Polynomial, signs: Signs) -> Condition {
    let is = |polynomial: &Polynomial, signs| Condition::sign(polynomial.clone(), signs);
    match signs.direction() {
        Some(_) if signs.contains(Sign::Zero) => {
            (is(a, signs).and(is(norm, Signs::NONNEGATIVE))).or(is(b, signs).and(is(norm, Signs::NONPOSITIVE)))
        }
        Some(_) => surd_sign(a, b, norm, !signs).negated(),
        None if signs == Signs::ZERO => {
            let opposed = [Signs::NONNEGATIVE, Signs::NONPOSITIVE].map(|signs| is(a, signs).and(is(b, -signs)));
            is(norm, Signs::ZERO).and(Condition::any(opposed))
        }
        None => surd_sign(a, b, norm, Signs::ZERO).negated(),
    }
}

impl Place {
    /// The condition with this place for the variable.
    pub fn substitute(&self, condition: &Condition, variable: Variable, work: &Work) -> Result<Condition, Stopped> {
        condition.map_atoms_with(variable, |atom| self.atom(atom, variable, work))
    }

    fn atom(&self, atom: &Atom, variable: Variable, work: &Work) -> Result<Condition, Stopped> {
        let Atom { polynomial, signs } = atom;
        work.spend(2 + polynomial.term_count() / 2)?;
        let alternating = |side: Sign, order: usize| if order % 2 == 1 { *signs * side } else { *signs };
        match self {
            Self::At(root) => root.sign(polynomial, *signs, variable, work),
            Self::Beside(root, side) if signs.direction().is_some() => {
                let derivatives = std::iter::successors(Some((**polynomial).clone()), |p| Some(p.derivative(variable)));
                let derivatives: Vec<_> = derivatives.take(polynomial.degree(variable) as usize + 1).collect();
                let levels = derivatives.iter().enumerate().rev().map(|(order, p)| (p, alternating(*side, order)));
                first_nonzero(levels, |p, signs| root.sign(p, signs, variable, work))
            }
            Self::Beside(_, side) | Self::Infinity(side) => {
                let coefficients = polynomial.coefficients(variable);
                let levels = coefficients.iter().enumerate().map(|(order, p)| (p, alternating(*side, order)));
                first_nonzero(levels, |p, signs| Ok(Condition::sign(p.clone(), signs)))
            }
        }
    }
}

/// The most significant value that is not zero has one of its signs. Values come least significant first.
fn first_nonzero<'a>(
    levels: impl Iterator<Item = (&'a Polynomial, Signs)>,
    sign: impl Fn(&Polynomial, Signs) -> Result<Condition, Stopped>,
) -> Result<Condition, Stopped> {
    let mut result = None;
    for (value, signs) in levels {
        result = Some(match result {
            None => sign(value, signs)?,
            Some(lower) => sign(value, signs & Signs::NONZERO)?.or(sign(value, signs | Signs::ZERO)?.and(lower)),
        });
    }
    Ok(result.unwrap_or(Condition::FALSE))
}

/// Whether substituting a root of `defining` keeps the degrees in bounds.
pub fn fits(condition: &Condition, defining: &Polynomial, variable: Variable) -> bool {
    let growth = defining.total_degree();
    !condition.any_atom(&mut |atom| {
        2 * (atom.polynomial.total_degree() + atom.polynomial.degree(variable) * growth) > MAX_DEGREE
    })
}

struct Collector<'a> {
    variable: Variable,
    facts: &'a mut Facts,
    work: &'a Work,
    candidates: Vec<Candidate>,
}

impl Collector<'_> {
    /// Adds the roots at which a polynomial of degree at most 2 rises, or touches zero.
    fn rising(&mut self, polynomial: &Polynomial, place: &impl Fn(Root) -> Place) -> Result<(), Stopped> {
        let coefficients = polynomial.coefficients(self.variable);
        let mut guard = Condition::TRUE;
        if let [_, _, a] = coefficients.as_slice() {
            let real = Condition::sign(polynomial.discriminant(self.variable, &self.work.cancel)?, Signs::NONNEGATIVE);
            for lead in [Sign::Positive, Sign::Negative] {
                let guard = Condition::sign(a.clone(), lead.into()).and(real.clone());
                self.add(&guard, Some(place(Root { polynomial: polynomial.clone(), lead })))?;
            }
            guard = Condition::sign(a.clone(), Signs::ZERO);
        }
        let linear = polynomial.filtered(|monomial| monomial.degree(self.variable) < 2);
        let guard = guard.and(Condition::sign(coefficients[1].clone(), Signs::POSITIVE));
        self.add(&guard, Some(place(Root { polynomial: linear, lead: Sign::Positive })))
    }

    fn all_roots(&mut self, polynomial: &Polynomial, place: &impl Fn(Root) -> Place) -> Result<(), Stopped> {
        self.rising(polynomial, place)?;
        self.rising(&-polynomial, place)
    }

    fn add(&mut self, guard: &Condition, place: Option<Place>) -> Result<(), Stopped> {
        let candidate = Candidate { guard: simplify(guard, self.facts, self.work)?, place };
        self.work.spend(self.candidates.len() / 16)?;
        if candidate.guard != Condition::FALSE && !self.candidates.contains(&candidate) {
            self.candidates.push(candidate);
        }
        Ok(())
    }

    /// Adds the places where the atom turns true as the variable moves towards `side`. False if its degree is too high.
    fn atom(&mut self, atom: &Atom, side: Sign) -> Result<bool, Stopped> {
        let place = |root| if atom.is_strict() { Place::Beside(root, side) } else { Place::At(root) };
        match atom.upward() {
            Some(upward) if atom.polynomial.degree(self.variable) <= 2 => {
                self.rising(&if side == Sign::Positive { upward } else { -upward }, &place)?;
            }
            _ => {
                for (factor, _) in self.work.casual_factors(&atom.polynomial)?.iter() {
                    match factor.degree(self.variable) {
                        0 => {}
                        1 | 2 => self.all_roots(factor, &place)?,
                        _ => return Ok(false),
                    }
                }
            }
        }
        Ok(true)
    }
}

/// The cases into which `exists variable (condition)` falls.
pub struct Cases {
    pub variable: Variable,
    condition: Condition,
    candidates: Vec<Candidate>,
}

impl Cases {
    /// The cheapest set of cases, if the degrees allow one. The facts must not mention the variable.
    pub fn new(
        condition: &Condition,
        variable: Variable,
        facts: &mut Facts,
        work: &Work,
    ) -> Result<Option<Self>, Stopped> {
        let mut atoms: Vec<_> = condition.atoms().into_iter().filter(|a| a.polynomial.mentions(variable)).collect();
        atoms.sort();
        atoms.dedup();
        let highest = atoms.iter().map(|atom| &atom.polynomial).max_by_key(|p| p.total_degree());
        if highest.is_some_and(|highest| !fits(condition, highest, variable)) {
            return Ok(None);
        }
        let mut options = Vec::new();
        let solvable = |atom: &&Atom| atom.signs == Signs::ZERO && matches!(atom.polynomial.degree(variable), 1 | 2);
        for equation in condition.facts().filter(solvable) {
            let mut collector = Collector { variable, facts, work, candidates: Vec::new() };
            collector.all_roots(&equation.polynomial, &Place::At)?;
            let coefficients = equation.polynomial.coefficients(variable);
            collector.add(&Condition::all(coefficients.into_iter().map(|c| Condition::sign(c, Signs::ZERO))), None)?;
            let others = condition.conjuncts().iter().filter(|part| part.as_atom() != Some(equation));
            options.push(Self {
                variable,
                condition: Condition::all(others.cloned()),
                candidates: collector.candidates,
            });
        }
        if options.is_empty() && !condition.conjuncts().iter().any(|c| c.has_quantifier() && c.mentions(variable)) {
            for side in [Sign::Positive, Sign::Negative] {
                let mut collector = Collector { variable, facts, work, candidates: Vec::new() };
                if !is_bounded(condition, variable, -side, collector.facts, work)? {
                    collector.add(&Condition::TRUE, Some(Place::Infinity(-side)))?;
                }
                for atom in &atoms {
                    if !collector.atom(atom, side)? {
                        return Ok(None);
                    }
                }
                options.push(Self { variable, condition: condition.clone(), candidates: collector.candidates });
            }
        }
        Ok(options.into_iter().min_by_key(Self::cost))
    }

    /// A guess at the size of all cases together.
    pub fn cost(&self) -> usize {
        let atoms = self.condition.atoms();
        let growth = |root: &Root| {
            let (terms, degree) = (root.polynomial.term_count(), root.polynomial.degree(self.variable) as usize);
            let each = atoms.iter().map(|atom| match atom.polynomial.degree(self.variable) as usize {
                0 => 0,
                own => atom.polynomial.term_count() + own * own * terms,
            });
            each.sum::<usize>() * degree.pow(3)
        };
        let each = self.candidates.iter().map(|candidate| match &candidate.place {
            Some(Place::At(root)) => growth(root),
            Some(Place::Beside(root, _)) => 3 * growth(root) / 2,
            _ => atoms.len(),
        });
        each.sum::<usize>() * self.candidates.len()
    }

    /// The cases, each worked out on demand. The variable is left in at most one, which has one equation fewer.
    pub fn iter<'a>(&'a self, work: &'a Work) -> impl Iterator<Item = Result<Condition, Stopped>> {
        self.candidates.iter().map(|Candidate { guard, place }| {
            Ok(guard.clone().and(match place {
                Some(place) => place.substitute(&self.condition, self.variable, work)?,
                None => self.condition.clone(),
            }))
        })
    }
}

/// Whether some conjunct plainly fails as the variable goes to infinity on `side`.
fn is_bounded(
    condition: &Condition,
    variable: Variable,
    side: Sign,
    facts: &Facts,
    work: &Work,
) -> Result<bool, Stopped> {
    for atom in condition.facts().filter(|atom| atom.polynomial.mentions(variable)) {
        if signs_at_infinity(atom, variable, side, facts, work)? & atom.signs == Signs::NONE {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The signs that the atom's polynomial can have for all large values of the variable on `side`.
pub fn signs_at_infinity(
    atom: &Atom,
    variable: Variable,
    side: Sign,
    facts: &Facts,
    work: &Work,
) -> Result<Signs, Stopped> {
    let mut signs = Signs::NONE;
    for degree in (0..=atom.polynomial.degree(variable)).rev() {
        let known = known_signs(&atom.polynomial.coefficient(variable, degree), facts, work)?;
        let power = if degree % 2 == 1 { side } else { Sign::Positive };
        signs = signs | ((known & Signs::NONZERO) * power);
        if !known.contains(Sign::Zero) {
            return Ok(signs);
        }
        if signs == Signs::NONZERO {
            break;
        }
    }
    Ok(signs | Signs::ZERO)
}
