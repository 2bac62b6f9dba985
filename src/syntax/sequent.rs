//! Sequents, and positions in them.

use super::{Formula, Formulas, Var, VarSet};

/// `left ⊢ right`: in every state where all of the left side holds, something on the right side does.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Sequent {
    pub left: Formulas,
    pub right: Formulas,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

/// A whole formula of a sequent. The index counts from 0, and is shown as -1, -2, ... or 1, 2, ...
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub side: Side,
    pub index: usize,
}

/// A subformula of a sequent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    pub place: Place,
    pub path: Vec<usize>,
}

impl Side {
    pub fn other(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    pub fn at(self, index: usize) -> Place {
        Place { side: self, index }
    }
}

impl Place {
    pub fn inside(self, path: &[usize]) -> Position {
        Position { place: self, path: path.to_vec() }
    }

    pub fn top(self) -> Position {
        self.inside(&[])
    }
}

impl Position {
    pub fn is_top(&self) -> bool {
        self.path.is_empty()
    }
}

impl Sequent {
    pub fn new(left: impl IntoIterator<Item = Formula>, right: impl IntoIterator<Item = Formula>) -> Self {
        Self { left: left.into_iter().collect(), right: right.into_iter().collect() }
    }

    /// `⊢ formula`
    pub fn goal(formula: Formula) -> Self {
        Self::new([], [formula])
    }

    pub fn side(&self, side: Side) -> &Formulas {
        match side {
            Side::Left => &self.left,
            Side::Right => &self.right,
        }
    }

    fn changed(&self, side: Side, change: impl FnOnce(&mut Formulas)) -> Self {
        let mut result = self.clone();
        change(match side {
            Side::Left => &mut result.left,
            Side::Right => &mut result.right,
        });
        result
    }

    pub fn get(&self, place: Place) -> Option<&Formula> {
        self.side(place.side).get(place.index)
    }

    /// The formulas of one side with their places.
    pub fn on(&self, side: Side) -> impl DoubleEndedIterator<Item = (Place, &Formula)> {
        self.side(side).iter().enumerate().map(move |(index, formula)| (side.at(index), formula))
    }

    /// All formulas with their places, assumptions first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Place, &Formula)> {
        self.on(Side::Left).chain(self.on(Side::Right))
    }

    /// The formulas that are no comparisons with their places, assumptions first.
    pub fn compound(&self) -> impl Iterator<Item = (Place, &Formula)> {
        let on = |side: Side| self.side(side).compound().map(move |(index, formula)| (side.at(index), formula));
        on(Side::Left).chain(on(Side::Right))
    }

    /// The first formula that is not well formed.
    pub fn malformed(&self) -> Option<&Formula> {
        self.left.malformed().or_else(|| self.right.malformed())
    }

    /// The place that the next formula added to `side` gets.
    pub fn next_place(&self, side: Side) -> Place {
        side.at(self.side(side).len())
    }

    /// With `formula` added at the end of `side`.
    pub fn with(&self, side: Side, formula: Formula) -> Self {
        self.inserted(self.next_place(side), formula)
    }

    /// With `formula` at `place`, and the later formulas moved up.
    pub fn inserted(&self, place: Place, formula: Formula) -> Self {
        self.changed(place.side, |formulas| formulas.insert(place.index, formula))
    }

    /// Without the formula at `place`, which must exist.
    pub fn without(&self, place: Place) -> Self {
        self.changed(place.side, |formulas| formulas.remove(place.index))
    }

    /// With `formula` in place of the one at `place`, which must exist.
    pub fn replaced(&self, place: Place, formula: Formula) -> Self {
        self.changed(place.side, |formulas| formulas.set(place.index, formula))
    }

    /// The formula that says the same.
    pub fn formula(&self) -> Formula {
        let conclusion = Formula::any(self.right.iter().cloned());
        if self.left.is_empty() { conclusion } else { Formula::all(self.left.iter().cloned()).implies(conclusion) }
    }

    /// Whether `var` is free in it.
    pub fn reads(&self, var: &Var) -> bool {
        self.readers(var).next().is_some()
    }

    /// The formulas in which `var` is free with their places, in no particular order.
    pub fn readers(&self, var: &Var) -> impl Iterator<Item = (Place, &Formula)> {
        let on = |side: Side| self.side(side).readers(var).map(move |(index, formula)| (side.at(index), formula));
        on(Side::Left).chain(on(Side::Right))
    }

    /// Whether one of the formulas that are comparisons mentions `var`.
    pub fn compares(&self, var: &Var) -> bool {
        self.left.mentions(var) > 0 || self.right.mentions(var) > 0
    }

    pub fn mentioned(&self) -> VarSet {
        VarSet::union_of(self.iter().map(|(_, formula)| formula.mentioned()))
    }
}
