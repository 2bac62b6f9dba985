//! Changes of sign that map a problem onto itself. A barrier that shares them has far fewer monomials.

use super::field::Field;
use crate::cancel::Cancel;
use crate::polynomial::{Monomial, Polynomial, Variable};
use crate::syntax::Formula;
use crate::tactic::Failure;

/// Every set of variables is tried, and no barrier of a high degree is affordable in more of them anyway.
const MOST_VARIABLES: usize = 4;

/// Each is a set of variables that can change their signs together.
#[derive(Default)]
pub struct Reflections(Vec<Vec<Variable>>);

impl Reflections {
    /// Those that keep the flow of the `state`, and each comparison of the `problem`.
    pub fn of(field: &mut Field, state: &[Variable], problem: &Formula, cancel: &Cancel) -> Result<Self, Failure> {
        if state.len() > MOST_VARIABLES {
            return Ok(Self::default());
        }
        // The rate of x must change its sign along with x, so that their product keeps it.
        let mut even = Vec::new();
        for symbol in state {
            even.push(&field.rate(*symbol, cancel)? * &Polynomial::variable(*symbol));
        }
        for atom in field.changing_atoms(problem) {
            even.push(field.difference(&atom, cancel)?);
        }
        let subset =
            |bits: usize| (0..state.len()).filter(|index| bits >> index & 1 == 1).map(|index| state[index]).collect();
        let keeps_all = |flipped: &Vec<_>| even.iter().flat_map(Polynomial::terms).all(|term| keeps(flipped, term.0));
        Ok(Self((1..1 << state.len()).map(subset).filter(keeps_all).collect()))
    }

    pub fn keep(&self, monomial: &Monomial) -> bool {
        self.0.iter().all(|flipped| keeps(flipped, monomial))
    }

    pub fn flip(&self, symbol: Variable) -> bool {
        self.0.iter().any(|flipped| flipped.contains(&symbol))
    }
}

fn keeps(flipped: &[Variable], monomial: &Monomial) -> bool {
    flipped.iter().map(|symbol| monomial.degree(*symbol)).sum::<u32>().is_multiple_of(2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::ode::Evolution;
    use crate::parse::formula;
    use crate::syntax::{Sequent, Side};

    /// Whether the symmetries keep x, y and x·y.
    fn kept(system: &str, problem: &str) -> [bool; 3] {
        let (goal, cancel) = (Sequent::goal(formula(&format!("[{system}]true"))), Cancel::default());
        let evolution = Evolution::at(&goal, Side::Right.at(0)).unwrap();
        let mut field = Field::of(&evolution, &cancel).unwrap();
        let state = field.symbols_of(&evolution.ode.evolving());
        let reflections = Reflections::of(&mut field, &state, &formula(problem), &cancel).unwrap();
        let [x, y] = [0, 1].map(|index| Monomial::power(state[index], 1));
        [&x, &y, &x.times(&y)].map(|monomial| reflections.keep(monomial))
    }

    #[test]
    fn a_reflection_keeps_both_the_flow_and_the_problem() {
        assert_eq!(kept("{x'=x*y, y'=x^2-y}", "x^2+y<1"), [false, true, false]);
        assert_eq!(kept("{x'=y, y'=-x^3}", "x*y<1"), [false, false, true]);
        assert_eq!(kept("{x'=x*y, y'=x^2-y}", "x+y<1"), [true; 3]);
        assert_eq!(kept("{x'=x*y+1, y'=x^2-y}", "x^2+y<1"), [true; 3]);
    }
}
