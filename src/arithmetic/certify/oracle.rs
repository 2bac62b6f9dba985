//! Asking the complete procedure which way to go. Its answers only guide the search.

use dashu::rational::RBig;

use super::refutation::atom;
use crate::algebra::Point;
use crate::arithmetic::complete::solve::Solver;
use crate::arithmetic::condition::Condition;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::evidence::Fact;
use crate::polynomial::Polynomial;

/// The work allowed for asking whether one comparison can be left out.
const GLANCE: u64 = 15_000;

const SCATTERED_MODELS: usize = 6;

pub enum Answer {
    /// A variable without a value may have any.
    Model(Point),
    Contradictory,
    Unknown,
}

#[derive(Default)]
pub struct Oracle(Solver);

pub fn condition<'a>(atoms: impl IntoIterator<Item = &'a Fact>) -> Condition {
    Condition::all(atoms.into_iter().map(atom).map(|atom| Condition::sign(atom.polynomial.clone(), atom.signs)))
}

impl Oracle {
    pub fn ask(&self, atoms: &[Fact], budget: u64, work: &Work) -> Result<Answer, Stopped> {
        Ok(match work.attempt(budget, |work| self.0.solve(&condition(atoms), work))? {
            Some(Some(point)) => Answer::Model(point),
            Some(None) => Answer::Contradictory,
            None => Answer::Unknown,
        })
    }

    /// A few models that are far apart. The complete procedure prefers 0 and 1, where unrelated terms are equal.
    pub fn scattered(&self, atoms: &[Fact], work: &Work) -> Result<Vec<Point>, Stopped> {
        let (mut random, mut points) = (fastrand::Rng::with_seed(1), Vec::new());
        let variables = condition(atoms).free_variables();
        for _ in 0..SCATTERED_MODELS {
            let (mut pinned, mut latest) = (atoms.to_vec(), None);
            for &variable in &variables {
                let size = RBig::from_parts(random.i32(1..30).pow(2).into(), random.u32(1..12).pow(2).into());
                for value in if random.bool() { [size.clone(), -size] } else { [-size.clone(), size] } {
                    pinned.push(Fact::equal(&Polynomial::variable(variable), &Polynomial::constant(value)));
                    if let Answer::Model(point) = self.ask(&pinned, GLANCE, work)? {
                        latest = Some(point);
                        break;
                    }
                    pinned.pop();
                }
            }
            points.extend(latest);
        }
        Ok(points)
    }

    /// Contradictory comparisons, without those that the rest are known to do without. The simplest are kept.
    pub fn core(&self, mut atoms: Vec<Fact>, work: &Work) -> Result<Vec<Fact>, Stopped> {
        atoms.sort_by_key(|fact| (atom(fact).polynomial.total_degree(), atom(fact).polynomial.term_count()));
        // Those from `kept` on are needed. After each success twice as many are tried, so that a long list shrinks fast.
        let (mut kept, mut count) = (atoms.len(), 1);
        while kept > 0 && atoms.len() > 1 {
            count = count.min(kept);
            let rest = [&atoms[..kept - count], &atoms[kept..]].concat();
            match self.ask(&rest, GLANCE, work)? {
                Answer::Contradictory => (atoms, kept, count) = (rest, kept - count, 2 * count),
                _ if count == 1 => kept -= 1,
                _ => count /= 2,
            }
        }
        Ok(atoms)
    }
}
