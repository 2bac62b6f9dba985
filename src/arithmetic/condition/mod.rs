//! First-order conditions on polynomials, in negation normal form: what every step of the arithmetic works on.
//!
//! A junction has at least two parts, none a constant or a junction of its own kind. A bound variable is bound by no
//! enclosing quantifier and is free nowhere, so substitution needs no renaming; sibling quantifiers may share one.

pub mod components;
pub mod conjunction;
pub mod facts;
pub mod shared;

use std::collections::BTreeSet;
use std::rc::Rc;

use self::shared::Shared;
use crate::cancel::Stopped;
use crate::polynomial::{Polynomial, Sign, Signs, Variable};
use crate::syntax::Quantifier;

/// The polynomial, which is not constant, has one of these signs, which are neither none nor all.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub polynomial: Shared,
    pub signs: Signs,
}

impl Atom {
    pub fn negated(&self) -> Self {
        Self { polynomial: self.polynomial.clone(), signs: !self.signs }
    }

    /// For an inequality, the polynomial that it says is positive or nonnegative.
    pub fn upward(&self) -> Option<Polynomial> {
        let polynomial = (*self.polynomial).clone();
        Some(if self.signs.direction()? == Sign::Positive { polynomial } else { -polynomial })
    }

    /// [`Self::upward`], or for `=` and `!=` the polynomial as it is.
    pub fn oriented(&self) -> Polynomial {
        self.upward().unwrap_or_else(|| (*self.polynomial).clone())
    }

    pub fn is_strict(&self) -> bool {
        !self.signs.contains(Sign::Zero)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Junction {
    And,
    Or,
}

impl Junction {
    /// The value of the empty junction.
    pub fn neutral(self) -> bool {
        self == Self::And
    }

    pub fn dual(self) -> Self {
        if self == Self::And { Self::Or } else { Self::And }
    }

    /// What the other parts of the junction may assume, if this atom is one.
    pub fn assumption(self, atom: &Atom) -> Atom {
        if self == Self::And { atom.clone() } else { atom.negated() }
    }

    pub fn of(self, parts: impl IntoIterator<Item = Condition>) -> Condition {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Condition::Constant(value) if value == self.neutral() => {}
                Condition::Constant(_) => return part,
                Condition::Junction(kind, inner) if kind == self => flat.extend_from_slice(&inner),
                _ => flat.push(part),
            }
        }
        if flat.len() > 1 {
            return Condition::Junction(self, flat.into());
        }
        flat.pop().unwrap_or(Condition::Constant(self.neutral()))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Constant(bool),
    Atom(Atom),
    Junction(Junction, Rc<[Condition]>),
    Quantified(Quantifier, Variable, Rc<Condition>),
}

impl Condition {
    pub const TRUE: Self = Self::Constant(true);
    pub const FALSE: Self = Self::Constant(false);

    /// The polynomial has one of the signs.
    pub fn sign(polynomial: Polynomial, signs: Signs) -> Self {
        if polynomial.is_constant() {
            return Self::Constant(signs.contains(polynomial.leading_sign()));
        }
        let signs = signs * polynomial.leading_sign();
        Self::atom(&Shared::new(polynomial), signs)
    }

    /// [`Self::sign`] for a polynomial that is not constant.
    pub fn atom(polynomial: &Shared, signs: Signs) -> Self {
        match signs {
            Signs::NONE => Self::FALSE,
            Signs::ANY => Self::TRUE,
            _ => Self::Atom(Atom { polynomial: polynomial.clone(), signs }),
        }
    }

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Junction::And.of(parts)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Junction::Or.of(parts)
    }

    pub fn and(self, other: Self) -> Self {
        Self::all([self, other])
    }

    pub fn or(self, other: Self) -> Self {
        Self::any([self, other])
    }

    pub fn quantified(quantifier: Quantifier, variable: Variable, body: Self) -> Self {
        if body.mentions(variable) { Self::Quantified(quantifier, variable, Rc::new(body)) } else { body }
    }

    /// The body under one quantifier for each variable, the first outermost.
    pub fn block(quantifier: Quantifier, variables: &[Variable], body: Self) -> Self {
        variables.iter().rfold(body, |body, &variable| Self::quantified(quantifier, variable, body))
    }

    /// The variables of the leading quantifiers of one kind, and what they bind.
    pub fn prefix(&self, quantifier: Quantifier) -> (Vec<Variable>, &Self) {
        let (mut variables, mut body) = (Vec::new(), self);
        while let Self::Quantified(kind, variable, inner) = body
            && *kind == quantifier
        {
            variables.push(*variable);
            body = inner;
        }
        (variables, body)
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Atom(atom) => Self::Atom(atom.negated()),
            Self::Junction(kind, parts) => Self::Junction(kind.dual(), parts.iter().map(Self::negated).collect()),
            Self::Quantified(quantifier, variable, body) => {
                let dual = if *quantifier == Quantifier::Exists { Quantifier::Forall } else { Quantifier::Exists };
                Self::Quantified(dual, *variable, Rc::new(body.negated()))
            }
        }
    }

    /// This condition as the parts of a junction.
    pub fn parts(&self, junction: Junction) -> &[Self] {
        match self {
            Self::Junction(kind, parts) if *kind == junction => parts,
            Self::Constant(value) if *value == junction.neutral() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn conjuncts(&self) -> &[Self] {
        self.parts(Junction::And)
    }

    pub fn disjuncts(&self) -> &[Self] {
        self.parts(Junction::Or)
    }

    /// The conjuncts that are atoms.
    pub fn facts(&self) -> impl Iterator<Item = &Atom> {
        self.conjuncts().iter().filter_map(Self::as_atom)
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        if let Self::Atom(atom) = self { Some(atom) } else { None }
    }

    pub fn any_atom<'a>(&'a self, test: &mut impl FnMut(&'a Atom) -> bool) -> bool {
        match self {
            Self::Constant(_) => false,
            Self::Atom(atom) => test(atom),
            Self::Junction(_, parts) => parts.iter().any(|part| part.any_atom(test)),
            Self::Quantified(_, _, body) => body.any_atom(test),
        }
    }

    /// Every occurrence of an atom.
    pub fn atoms(&self) -> Vec<&Atom> {
        let mut atoms = Vec::new();
        self.any_atom(&mut |atom| {
            atoms.push(atom);
            false
        });
        atoms
    }

    /// The distinct polynomials, simplest first.
    pub fn polynomials(&self) -> Vec<Shared> {
        let mut polynomials: Vec<_> = self.atoms().into_iter().map(|atom| atom.polynomial.clone()).collect();
        polynomials.sort();
        polynomials.dedup();
        polynomials
    }

    /// The number of terms in all atoms.
    pub fn size(&self) -> usize {
        self.atoms().iter().map(|atom| atom.polynomial.term_count()).sum()
    }

    pub fn mentions(&self, variable: Variable) -> bool {
        self.any_atom(&mut |atom| atom.polynomial.mentions(variable))
    }

    pub fn has_quantifier(&self) -> bool {
        match self {
            Self::Junction(_, parts) => parts.iter().any(Self::has_quantifier),
            _ => matches!(self, Self::Quantified(..)),
        }
    }

    pub fn free_variables(&self) -> BTreeSet<Variable> {
        let mut variables = BTreeSet::new();
        self.collect_free(&mut variables);
        variables
    }

    fn collect_free(&self, variables: &mut BTreeSet<Variable>) {
        match self {
            Self::Constant(_) => {}
            Self::Atom(atom) => variables.extend(atom.polynomial.degrees().iter().map(|power| power.0)),
            Self::Junction(_, parts) => parts.iter().for_each(|part| part.collect_free(variables)),
            Self::Quantified(_, variable, body) => {
                body.collect_free(variables);
                variables.remove(variable);
            }
        }
    }

    /// The conjunction of the conjuncts that mention the variable, and that of the others.
    pub fn separate(&self, variable: Variable) -> (Self, Self) {
        let (with, without): (Vec<_>, Vec<_>) = self.conjuncts().iter().cloned().partition(|c| c.mentions(variable));
        (Self::all(with), Self::all(without))
    }

    /// The conjunction with each disjunct in turn for the conjunct at `index`.
    pub fn cases(&self, index: usize) -> impl Iterator<Item = Self> {
        let parts = self.conjuncts();
        let others = [&parts[..index], &parts[index + 1..]].concat();
        parts[index].disjuncts().iter().map(move |case| Self::all(others.iter().chain([case]).cloned()))
    }

    pub fn map_atoms(&self, image: &mut impl FnMut(&Atom) -> Result<Self, Stopped>) -> Result<Self, Stopped> {
        match self {
            Self::Constant(_) => Ok(self.clone()),
            Self::Atom(atom) => image(atom),
            Self::Junction(kind, parts) => {
                let mut images = Vec::with_capacity(parts.len());
                for part in parts.iter() {
                    match part.map_atoms(image)? {
                        Self::Constant(value) if value != kind.neutral() => return Ok(Self::Constant(value)),
                        part => images.push(part),
                    }
                }
                Ok(kind.of(images))
            }
            Self::Quantified(quantifier, variable, body) => {
                Ok(Self::quantified(*quantifier, *variable, body.map_atoms(image)?))
            }
        }
    }

    /// Replaces the atoms that mention the variable.
    pub fn map_atoms_with(
        &self,
        variable: Variable,
        mut image: impl FnMut(&Atom) -> Result<Self, Stopped>,
    ) -> Result<Self, Stopped> {
        self.map_atoms(&mut |atom| {
            if atom.polynomial.mentions(variable) { image(atom) } else { Ok(Self::Atom(atom.clone())) }
        })
    }

    /// This condition with an unused variable for a free one.
    pub fn renamed(&self, from: Variable, to: Variable) -> Result<Self, Stopped> {
        let name = |variable| if variable == from { to } else { variable };
        self.map_atoms_with(from, |atom| Ok(Self::sign(atom.polynomial.renamed(name), atom.signs)))
    }
}
