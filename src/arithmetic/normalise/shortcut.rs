//! Ways to eliminate an existential variable that do not make the condition grow.
//!
//! Each takes the conjuncts that mention the variable, and gives a condition without it that is equivalent to
//! `exists variable (conjuncts)` wherever the facts that do not mention the variable hold.

use super::simplify::known_signs;
use super::substitution::{Place, Root, fits, signs_at_infinity};
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::condition::{Atom, Condition};
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::{Polynomial, Sign, Signs, Variable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shortcut {
    /// A linear equation gives the value.
    Equation,
    /// Every atom holds towards infinity on one side.
    Unbounded,
    /// The variable has one bound on some side, and everything else improves towards it.
    Monotone,
    /// Fourier and Motzkin's pairing of linear bounds, with a single bound on one side.
    Bounds,
    /// Between two bounds, a convex function is greatest at one of them.
    EndPoints,
}

/// A conjunct that is linear in the variable with a coefficient of known sign.
struct Bound<'a> {
    atom: &'a Atom,
    root: Root,
    /// The side on which it stops the variable.
    side: Sign,
}

pub struct Occurrences<'a> {
    pub variable: Variable,
    /// The conjuncts that mention the variable.
    pub condition: &'a Condition,
    /// These may include the atoms among those conjuncts.
    pub facts: &'a Facts,
    pub work: &'a Work,
}

impl Occurrences<'_> {
    pub fn eliminate(&self, shortcut: Shortcut) -> Result<Option<Condition>, Stopped> {
        match shortcut {
            Shortcut::Equation => self.by_equation(),
            Shortcut::Monotone => self.at_bound(),
            Shortcut::Unbounded if !self.meets_bound_variable() => self.at_infinity(),
            _ if self.condition.has_quantifier() => Ok(None),
            Shortcut::Unbounded => Ok(None),
            Shortcut::Bounds => self.by_pairing(),
            Shortcut::EndPoints => self.at_end_points(),
        }
    }

    fn signs(&self, polynomial: &Polynomial) -> Result<Signs, Stopped> {
        known_signs(polynomial, self.facts, self.work)
    }

    fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.condition.atoms().into_iter().filter(|atom| atom.polynomial.mentions(self.variable))
    }

    fn meets_bound_variable(&self) -> bool {
        self.condition.has_quantifier() && {
            let free = self.condition.free_variables();
            self.atoms().any(|atom| atom.polynomial.degrees().iter().any(|power| !free.contains(&power.0)))
        }
    }

    fn substituted(&self, condition: &Condition, root: &Root) -> Result<Condition, Stopped> {
        Place::At(root.clone()).substitute(condition, self.variable, self.work)
    }

    fn by_equation(&self) -> Result<Option<Condition>, Stopped> {
        let linear = |atom: &&Atom| atom.signs == Signs::ZERO && atom.polynomial.degree(self.variable) == 1;
        for Atom { polynomial, .. } in self.condition.facts().filter(linear) {
            let slope = polynomial.coefficient(self.variable, 1);
            let signs = self.signs(&slope)?;
            if signs.contains(Sign::Zero) || !fits(self.condition, polynomial, self.variable) {
                continue;
            }
            let root = Root { polynomial: (**polynomial).clone(), lead: signs.strict().unwrap_or(Sign::Positive) };
            let substitute = |atom: &Atom| {
                let value = self.substituted(&Condition::Atom(atom.clone()), &root)?;
                if signs.strict().is_some()
                    || atom.signs.direction().is_none()
                    || atom.polynomial.degree(self.variable).is_multiple_of(2)
                {
                    return Ok(value);
                }
                // An odd power of the slope was multiplied in, and its sign is unknown: make the power even.
                let value = atom.polynomial.pseudo_remainder(polynomial, self.variable, &self.work.cancel)?;
                Ok(Condition::sign(value.times(&slope, &self.work.cancel)?, atom.signs))
            };
            return self.condition.map_atoms_with(self.variable, substitute).map(Some);
        }
        Ok(None)
    }

    fn at_infinity(&self) -> Result<Option<Condition>, Stopped> {
        'sides: for side in [Sign::Positive, Sign::Negative] {
            for atom in self.atoms() {
                if !signs_at_infinity(atom, self.variable, side, self.facts, self.work)?.within(atom.signs) {
                    continue 'sides;
                }
            }
            return self.condition.map_atoms_with(self.variable, |_| Ok(Condition::TRUE)).map(Some);
        }
        Ok(None)
    }

    fn bounds(&self) -> Result<Vec<Bound<'_>>, Stopped> {
        let mut bounds = Vec::new();
        for atom in self.condition.facts().filter(|atom| atom.polynomial.degree(self.variable) == 1) {
            if let Some(direction) = atom.signs.direction()
                && let Some(lead) = self.signs(&atom.polynomial.coefficient(self.variable, 1))?.strict()
                && fits(self.condition, &atom.polynomial, self.variable)
            {
                let root = Root { polynomial: (*atom.polynomial).clone(), lead };
                bounds.push(Bound { atom, root, side: -(direction * lead) });
            }
        }
        Ok(bounds)
    }

    fn without(&self, bounds: &[&Bound]) -> Condition {
        let kept = |part: &&Condition| bounds.iter().all(|bound| part.as_atom() != Some(bound.atom));
        Condition::all(self.condition.conjuncts().iter().filter(kept).cloned())
    }

    fn at_bound(&self) -> Result<Option<Condition>, Stopped> {
        let bounds = self.bounds()?;
        'sides: for side in [Sign::Negative, Sign::Positive] {
            let Some(bound) = only(bounds.iter().filter(|bound| bound.side == side)) else { continue };
            let others = self.without(&[bound]);
            for atom in others.atoms().into_iter().filter(|atom| atom.polynomial.mentions(self.variable)) {
                // The variable's own sign comes from linear bounds, which hold all the way to this one.
                let slope = atom.polynomial.derivative(self.variable);
                let signs = match atom.polynomial.degree(self.variable) {
                    1 => self.signs(&slope)?,
                    _ => self.facts.termwise(&slope),
                };
                let improves = atom.signs.direction().is_some_and(|up| (signs * up * side).within(Signs::NONNEGATIVE));
                // A strict bound is never reached, so the rest must hold on an open set.
                if !improves || bound.atom.is_strict() && (!atom.is_strict() || others.has_quantifier()) {
                    continue 'sides;
                }
            }
            return self.substituted(&others, &bound.root).map(Some);
        }
        Ok(None)
    }

    fn by_pairing(&self) -> Result<Option<Condition>, Stopped> {
        let bounds = self.bounds()?;
        let (upper, lower): (Vec<_>, Vec<_>) = bounds.iter().partition(|bound| bound.side == Sign::Positive);
        if bounds.len() < self.condition.conjuncts().len() || upper.len().min(lower.len()) > 1 {
            return Ok(None);
        }
        let mut pairs = Vec::new();
        for (low, high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
            let signs = if low.atom.is_strict() { high.atom.signs & Signs::NONZERO } else { high.atom.signs };
            pairs.push(self.substituted(&Condition::atom(&high.atom.polynomial, signs), &low.root)?);
        }
        Ok(Some(Condition::all(pairs)))
    }

    fn at_end_points(&self) -> Result<Option<Condition>, Stopped> {
        let bounds = self.bounds()?;
        let weak = |side| bounds.iter().find(move |bound| bound.side == side && !bound.atom.is_strict());
        let (Some(low), Some(high)) = (weak(Sign::Negative), weak(Sign::Positive)) else { return Ok(None) };
        let rest = self.without(&[low, high]);
        if !self.peaks_at_an_end(&rest)? {
            return Ok(None);
        }
        let inhabited = self.substituted(&Condition::Atom(high.atom.clone()), &low.root)?;
        Ok(Some(inhabited.and(self.substituted(&rest, &low.root)?.or(self.substituted(&rest, &high.root)?))))
    }

    /// Whether the values at which the condition fails form an interval.
    fn peaks_at_an_end(&self, condition: &Condition) -> Result<bool, Stopped> {
        let mentions = |part: &&Condition| part.mentions(self.variable);
        let Some(condition) = only(condition.conjuncts().iter().filter(mentions)) else { return Ok(false) };
        let Condition::Atom(atom) = condition else {
            return (condition.disjuncts().iter().filter(mentions))
                .try_fold(true, |all, part| Ok(all && self.peaks_at_an_end(part)?));
        };
        Ok(match (atom.polynomial.degree(self.variable), atom.signs.direction()) {
            (1, _) => atom.signs != Signs::ZERO,
            (2, Some(up)) => {
                (self.signs(&atom.polynomial.coefficient(self.variable, 2))? * up).within(Signs::NONNEGATIVE)
            }
            _ => false,
        })
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
