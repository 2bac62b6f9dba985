//! Refuting a conjunction of comparisons: cheap rewriting first, and then rival strategies under growing budgets.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::charts::{Charts, Scaling};
use super::oracle::{Oracle, condition};
use super::projection::candidates;
use super::reductions::{Factored, Pivot, without_signed_factors};
use super::refutation::{Found, Refutation, atom};
use super::sums::{by_products, by_simplex, by_squares, climbing};
use super::tidy::tidied;
use super::{boxes, projection};
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::identities::{products, squares};
use crate::arithmetic::work::{Turn, Work};
use crate::cancel::Stopped;
use crate::evidence::{Fact, Function, Table};
use crate::polynomial::{Polynomial, Signs, Variable};

/// The budget of a strategy in the first round, and the factor by which it grows.
const FIRST_BUDGET: u64 = 5_000;
const GROWTH: u64 = 6;

/// The work allowed for a short identity, before anything is rewritten.
const GLANCE: u64 = 3_000;

/// Conjunctions that wait for simpler ones, which the stack must hold.
const MAX_DEPTH: usize = 500;

/// In more variables than this, there are too many boxes and directions.
const MAX_BOX_VARIABLES: usize = 6;

#[derive(Clone, Copy, Debug)]
enum Strategy {
    /// Removes a variable without a real case split.
    Simplification,
    /// By an equation whose coefficient is no number.
    Equation,
    Factors,
    Scaling,
    /// Products of hypotheses, from this level on.
    Products(usize),
    /// Sums of squares, from this level on.
    Squares(usize),
    Boxes,
    Directions,
    /// Eliminates the variable of this rank.
    Projection(usize),
}

type ByAtoms<T> = RefCell<FxHashMap<Vec<Fact>, T>>;

pub struct Conjunctions {
    pub table: RefCell<Table>,
    pub oracle: Oracle,
    /// What came of the conjunctions on which the strategies have ended.
    known: ByAtoms<Option<Refutation>>,
    /// For the others, the strategies that remain and the budget that they have come to.
    begun: ByAtoms<(Vec<Strategy>, u64)>,
    depth: Cell<usize>,
    cores: ByAtoms<Vec<Fact>>,
}

impl Conjunctions {
    pub fn new(table: Table) -> Self {
        let (oracle, known, begun, depth, cores) = Default::default();
        Self { table: table.into(), oracle, known, begun, depth, cores }
    }

    pub fn refute(&self, atoms: Vec<Fact>, work: &Work) -> Found {
        tidied(atoms, &work.cancel)?.finish(|atoms| {
            if let Some(known) = self.known.borrow().get(&atoms) {
                return Ok(known.clone());
            }
            let depth = self.depth.replace(self.depth.get() + 1);
            let found = if depth < MAX_DEPTH { self.rewritten(&atoms, work) } else { Ok(None) };
            self.depth.set(depth);
            let found = found?;
            self.known.borrow_mut().insert(atoms, found.clone());
            Ok(found)
        })
    }

    fn rewritten(&self, atoms: &[Fact], work: &Work) -> Found {
        let again = &mut |atoms| self.refute(atoms, work);
        if let Some(found) = by_simplex(atoms, &work.cancel)?.or_else(|| boxes::termwise(atoms)) {
            return Ok(Some(found));
        }
        let pivots = Pivot::all(atoms);
        if let Some(pivot) = pivots.first().filter(|pivot| atom(&pivot.equation).polynomial.total_degree() == 1) {
            return pivot.eliminate(atoms, work, again);
        }
        if !self.cores.borrow().contains_key(atoms)
            && let Some(Some(found)) = work.attempt(GLANCE, |work| by_products(atoms, 0, work))?
        {
            return Ok(Some(found));
        }
        let core = self.core(atoms, work)?;
        if core.len() < atoms.len() {
            return again(core);
        }
        if let Some(stripped) = without_signed_factors(atoms, work)? {
            return stripped.finish(again);
        }
        let is_inverse =
            |pivot: &&Pivot| self.table.borrow().symbols()[pivot.variable as usize].function == Function::Inverse;
        if let Some(pivot) = pivots.iter().filter(is_inverse).max_by_key(|pivot| pivot.variable) {
            return pivot.eliminate(atoms, work, again);
        }
        if !self.begun.borrow().contains_key(atoms) {
            if let Some(Some(found)) = work.attempt(GLANCE, |work| by_products(atoms, 1, work))? {
                return Ok(Some(found));
            }
            self.begun.borrow_mut().insert(atoms.to_vec(), (Strategy::ALL.to_vec(), FIRST_BUDGET));
        }
        self.portfolio(atoms, work)
    }

    /// The comparisons that the contradiction needs, and the equations among their variables, which lower degrees.
    fn core(&self, atoms: &[Fact], work: &Work) -> Result<Vec<Fact>, Stopped> {
        if let Some(known) = self.cores.borrow().get(atoms) {
            return Ok(known.clone());
        }
        let needed = self.oracle.core(atoms.to_vec(), work)?;
        let variables = condition(&needed).free_variables();
        let helps =
            |fact: &Fact| atom(fact).signs == Signs::ZERO && condition([fact]).free_variables().is_subset(&variables);
        let core: Vec<_> = atoms.iter().filter(|fact| needed.contains(fact) || helps(fact)).cloned().collect();
        self.cores.borrow_mut().extend([(atoms.to_vec(), core.clone()), (core.clone(), core.clone())]);
        Ok(core)
    }

    fn simplified(&self, atoms: &[Fact], work: &Work) -> Found {
        let (again, known) = (&mut |atoms| self.refute(atoms, work), Facts::of(&condition(atoms)));
        let is_signed = |polynomial: &Polynomial| known.termwise(polynomial).strict().is_some();
        if let Some(pivot) = Pivot::all(atoms).iter().find(|pivot| is_signed(&pivot.slope)) {
            return pivot.eliminate(atoms, work, again);
        }
        let is_bounded = |&(variable, degree): &(Variable, u32)| {
            let slopes = atoms
                .iter()
                .map(|fact| atom(fact).polynomial.coefficient(variable, 1))
                .filter(|slope| !slope.is_zero());
            degree == 1 && slopes.clone().count() <= 3 && slopes.clone().all(|slope| is_signed(&slope))
        };
        if let Some((variable, _)) = candidates(atoms).into_iter().find(is_bounded) {
            return projection::eliminate(variable, atoms, &self.oracle, work, again);
        }
        match Scaling::find(atoms, work)?.filter(|scaling| is_signed(&Polynomial::variable(scaling.unit))) {
            Some(scaling) => Charts { table: &self.table, work }.scaled(&scaling, atoms, again),
            None => Ok(None),
        }
    }

    fn portfolio(&self, atoms: &[Fact], work: &Work) -> Found {
        let (mut strategies, mut budget) = self.begun.borrow()[atoms].clone();
        while !strategies.is_empty() {
            let mut remaining = Vec::new();
            for mut strategy in strategies {
                let turn = work.turn(budget * strategy.share(), |work| self.attempt(&mut strategy, atoms, work))?;
                match turn {
                    Turn::Ended(Some(found)) => return Ok(Some(found)),
                    Turn::Ended(None) | Turn::TooLarge => {}
                    Turn::Unfinished => remaining.push(strategy),
                }
            }
            (strategies, budget) = (remaining, budget * GROWTH);
            self.begun.borrow_mut().insert(atoms.to_vec(), (strategies.clone(), budget));
        }
        Ok(None)
    }

    fn attempt(&self, strategy: &mut Strategy, atoms: &[Fact], work: &Work) -> Found {
        let (again, variables) = (&mut |atoms| self.refute(atoms, work), candidates(atoms));
        let charts = Charts { table: &self.table, work };
        match strategy {
            Strategy::Simplification => self.simplified(atoms, work),
            Strategy::Equation => {
                Pivot::all(atoms).first().map_or(Ok(None), |pivot| pivot.eliminate(atoms, work, again))
            }
            Strategy::Factors => Factored::find(atoms, work)?.map_or(Ok(None), |it| it.split(atoms, work, again)),
            Strategy::Scaling => Scaling::find(atoms, work)?.map_or(Ok(None), |it| charts.scaled(&it, atoms, again)),
            Strategy::Products(level) => climbing(level, products::LEVELS, |level| by_products(atoms, level, work)),
            Strategy::Squares(level) => climbing(level, squares::LEVELS, |level| by_squares(atoms, level, work)),
            Strategy::Boxes if variables.len() <= MAX_BOX_VARIABLES => boxes::subdivide(atoms, &work.cancel, again),
            Strategy::Directions if (2..=MAX_BOX_VARIABLES).contains(&variables.len()) => {
                let variables: Vec<_> = variables.iter().map(|power| power.0).collect();
                let in_chart =
                    &mut |atoms: Vec<Fact>| boxes::subdivide(&atoms, &work.cancel, &mut |face| self.refute(face, work));
                charts.by_direction(atoms, &variables, &[], in_chart, again)
            }
            Strategy::Projection(rank) => match variables.get(*rank) {
                Some(&(variable, ..=4)) => projection::eliminate(variable, atoms, &self.oracle, work, again),
                _ => Ok(None),
            },
            Strategy::Boxes | Strategy::Directions => Ok(None),
        }
    }
}

impl Strategy {
    const ALL: [Self; 10] = [
        Self::Simplification,
        Self::Factors,
        Self::Equation,
        Self::Scaling,
        Self::Projection(0),
        Self::Boxes,
        Self::Squares(0),
        Self::Products(1),
        Self::Directions,
        Self::Projection(1),
    ];

    /// Its part of a round. Those that hand on a simpler conjunction get enough for a round on that.
    fn share(self) -> u64 {
        match self {
            Self::Simplification => 200,
            Self::Equation | Self::Factors | Self::Scaling | Self::Projection(0) => 8,
            Self::Boxes | Self::Squares(_) => 3,
            _ => 1,
        }
    }
}
