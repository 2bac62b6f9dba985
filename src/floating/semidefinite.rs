//! Finds positive semidefinite matrices that satisfy homogeneous linear equations, as far from singular as can be.
//!
//! It maximises the margin t in A(Q) = 0, Q = X + t·I, X ⪰ 0. With t = 1-2s for one more block s of X, and the other
//! eigenvalues of X held to the mean s, this is a semidefinite program in standard form that has X = I on its central
//! path. The method is primal-dual, with the HKM direction and Mehrotra's corrector.

use super::echelon::{Row, echelon, value};
use super::matrix::{Cholesky, Square};
use crate::cancel::{Cancel, Stopped};

/// Most programs take 10 to 25 steps; more means that rounding errors have taken over.
const MAX_STEPS: usize = 40;
/// A gap below this is beyond what the normal equations resolve in double precision.
const LEAST_GAP: f64 = 1e-12;
/// A margin that is certainly below this is negative, and not a rounding error.
const NEGATIVE: f64 = -1e-7;
/// About how many multiplications in a dense loop make a unit of work.
const PRODUCTS_PER_UNIT: usize = 2000;

pub struct Solution {
    pub blocks: Vec<Square>,
    pub free: Vec<f64>,
    /// A lower bound on the eigenvalues, whose mean is about 1/2. If it is about 0, every solution is about singular, and this
    /// one has the greatest rank.
    pub margin: f64,
}

/// The block, row and column of each unknown entry, in the order in which equations number them.
pub fn cells(sizes: &[usize]) -> Vec<(usize, usize, usize)> {
    let triangle = |(block, &size)| (0..size).flat_map(move |i| (0..=i).map(move |j| (block, i, j)));
    sizes.iter().enumerate().flat_map(triangle).collect()
}

/// The unknowns of `rows` are the [`cells`], and then `free` numbers of any sign. `None` if only Q = 0 solves them.
pub fn deepest(sizes: &[usize], free: usize, rows: &[Row], cancel: &Cancel) -> Result<Option<Solution>, Stopped> {
    let bound = cells(sizes).len();
    let pivots = echelon(rows, bound + free, bound, cancel)?;
    let (of_free, of_blocks) = pivots.split_at(pivots.partition_point(|pivot| pivot.column >= bound));
    let program = Program::new(sizes, of_blocks.iter().map(|pivot| &pivot.row));
    let Some(mut blocks) = program.optimum(cancel)? else { return Ok(None) };
    let margin = margin(&blocks);
    blocks.iter_mut().for_each(|block| *block = block.plus(margin, &Square::diagonal(block.size, 1.0)));
    let mut point = program.packed(&blocks);
    point.truncate(bound);
    point.resize(bound + free, 0.0);
    of_free.iter().rev().for_each(|pivot| point[pivot.column] = -value(&pivot.row, &point));
    blocks.pop();
    Ok(Some(Solution { blocks, free: point.split_off(bound), margin }))
}

fn margin(primal: &[Square]) -> f64 {
    primal.last().map_or(0.0, |slack| 1.0 - 2.0 * slack[0][0])
}

/// The equations `rows · X = targets`.
struct Program {
    sizes: Vec<usize>,
    cells: Vec<(usize, usize, usize)>,
    rows: Vec<Row>,
    targets: Vec<f64>,
}

/// The primal matrix X and the dual one Z, or a change in them.
struct Pair {
    primal: Vec<Square>,
    dual: Vec<Square>,
}

impl Pair {
    fn gap(&self) -> f64 {
        self.primal.iter().zip(&self.dual).map(|(x, z)| x.dot(z)).sum()
    }

    /// Goes along `change`, each side this share of the way to the boundary of the cone, or the whole step.
    fn moved(&self, change: &Self, share: f64) -> Self {
        let side = |blocks: &[Square], changes: &[Square]| {
            let mut length = 1.0;
            for (block, change) in blocks.iter().zip(changes) {
                while length > 1e-6 && Cholesky::of(&block.plus(length / share, change)).is_none() {
                    length *= 0.9;
                }
            }
            blocks.iter().zip(changes).map(|(block, change)| block.plus(length, change)).collect()
        };
        Self { primal: side(&self.primal, &change.primal), dual: side(&self.dual, &change.dual) }
    }
}

/// The transpose of `left · middle · right` for symmetric factors, quickly if `middle` is sparse.
fn sandwich(left: &Square, middle: &Square, right: &Square) -> Square {
    middle.transposed_times(right).transposed_times(left)
}

impl Program {
    fn new<'a>(sizes: &[usize], homogeneous: impl Iterator<Item = &'a Row>) -> Self {
        let sizes = [sizes, &[1]].concat();
        let cells = cells(&sizes);
        let slack = cells.len() - 1;
        let identity: Vec<f64> = cells.iter().map(|&(_, i, j)| f64::from(i == j)).collect();
        let (mut rows, mut targets) = (vec![], vec![]);
        for row in homogeneous {
            let mut row: Row = row.iter().copied().filter(|entry| entry.0 < slack).collect();
            let at_identity = value(&row, &identity);
            row.push((slack, -2.0 * at_identity));
            rows.push(row);
            targets.push(-at_identity);
        }
        let mut trace: Row = identity[..slack].iter().copied().enumerate().filter(|entry| entry.1 != 0.0).collect();
        trace.push((slack, -(trace.len() as f64)));
        rows.push(trace);
        targets.push(0.0);
        Self { sizes, cells, rows, targets }
    }

    /// The cells of the symmetric parts of `blocks`.
    fn packed(&self, blocks: &[Square]) -> Vec<f64> {
        self.cells.iter().map(|&(block, i, j)| 0.5 * (blocks[block][i][j] + blocks[block][j][i])).collect()
    }

    /// Adds the symmetric matrix whose product with a block is that of `entries` with its cells.
    fn spread(&self, entries: &[(usize, f64)], factor: f64, matrix: &mut Square) {
        for &(cell, entry) in entries {
            let (_, i, j) = self.cells[cell];
            matrix[i][j] += 0.5 * factor * entry;
            matrix[j][i] += 0.5 * factor * entry;
        }
    }

    /// The parts of a row that belong to one block each, with that block.
    fn parts<'a>(&self, row: &'a Row) -> impl Iterator<Item = (usize, &'a [(usize, f64)])> {
        row.chunk_by(|a, b| self.cells[a.0].0 == self.cells[b.0].0).map(|part| (self.cells[part[0].0].0, part))
    }

    fn diagonal(&self, value: f64) -> Vec<Square> {
        self.sizes.iter().map(|&size| Square::diagonal(size, value)).collect()
    }

    fn optimum(&self, cancel: &Cancel) -> Result<Option<Vec<Square>>, Stopped> {
        let order = self.sizes.iter().sum::<usize>() as f64;
        let mut point = Pair { primal: self.diagonal(1.0), dual: self.diagonal(2.0 / order) };
        for _ in 0..MAX_STEPS {
            let (margin, gap) = (margin(&point.primal), point.gap());
            if margin + gap < NEGATIVE {
                return Ok(None);
            }
            // Half the best margin is as good as the best.
            if gap < margin.max(LEAST_GAP) {
                break;
            }
            let Some(next) = self.step(&point, gap / order, cancel)? else { break };
            let error = self.residual(&next.primal).iter().map(|error| error.abs()).fold(0.0, f64::max);
            if !(next.gap() < 2.0 * gap && error < gap) {
                break;
            }
            point = next;
        }
        Ok(Some(point.primal))
    }

    fn residual(&self, primal: &[Square]) -> Vec<f64> {
        let packed = self.packed(primal);
        self.rows.iter().zip(&self.targets).map(|(row, target)| target - value(row, &packed)).collect()
    }

    /// The factor of the matrix whose entry i, j is the trace of Aᵢ·X·Aⱼ·Z⁻¹.
    fn normal_equations(&self, x: &[Square], inverse: &[Square], cancel: &Cancel) -> Result<Cholesky, Stopped> {
        let mut factor = Cholesky::default();
        let mut images = self.diagonal(0.0);
        for (index, row) in self.rows.iter().enumerate() {
            let mut products = index * index / 2 + 4 * self.cells.len();
            images.iter_mut().for_each(|image| (0..image.size).for_each(|i| image[i].fill(0.0)));
            for (block, part) in self.parts(row) {
                let size = self.sizes[block];
                self.spread(part, 1.0, &mut images[block]);
                images[block] = sandwich(&x[block], &images[block], &inverse[block]);
                products += 200 + (size + 8) * size * (4 + size.min(2 * part.len()));
            }
            let packed = self.packed(&images);
            let entries = self.rows[..index].iter().map(|earlier| value(earlier, &packed)).collect();
            factor.push_or_ignore(entries, value(row, &packed));
            products += 2 * self.rows[..index].iter().map(Vec::len).sum::<usize>();
            cancel.spend(1 + (products / PRODUCTS_PER_UNIT) as u64)?;
        }
        Ok(factor)
    }

    /// `None` if rounding errors have left the cone.
    fn step(&self, point: &Pair, mean_gap: f64, cancel: &Cancel) -> Result<Option<Pair>, Stopped> {
        let inverses = point.dual.iter().map(|z| Cholesky::of(z).map(|factor| factor.inverse()));
        let Some(inverse) = inverses.collect::<Option<Vec<_>>>() else { return Ok(None) };
        let normal = self.normal_equations(&point.primal, &inverse, cancel)?;
        // The Newton step that takes X to `goal`, corrected so that the equations hold.
        let towards = |mut goal: Vec<Square>| {
            let mut dual = self.diagonal(0.0);
            // The second round removes most of the rounding error of the first.
            for _ in 0..2 {
                let mut sum = self.diagonal(0.0);
                for (row, weight) in self.rows.iter().zip(normal.solve(self.residual(&goal))) {
                    self.parts(row).for_each(|(block, part)| self.spread(part, weight, &mut sum[block]));
                }
                for (block, sum) in sum.iter().enumerate() {
                    goal[block] = goal[block].plus(1.0, &sandwich(&point.primal[block], sum, &inverse[block]));
                    dual[block] = dual[block].plus(-1.0, sum);
                }
            }
            let primal = goal.iter().zip(&point.primal).map(|(goal, x)| goal.symmetric().plus(-1.0, x)).collect();
            let dense: usize = self.sizes.iter().map(|size| 8 * (size + 8).pow(3)).sum();
            let sparse: usize = self.rows.iter().map(|row| 30 * row.len()).sum();
            cancel.spend(((dense + sparse) / PRODUCTS_PER_UNIT) as u64).map(|()| Pair { primal, dual })
        };
        let predictor = towards(self.diagonal(0.0))?;
        let progress = point.moved(&predictor, 1.0).gap() / point.gap();
        // Staying near the central path makes the limit a solution of the greatest rank.
        let aim = mean_gap * progress.powi(2).clamp(0.05, 1.0);
        let mut goal = self.diagonal(0.0);
        for (block, goal) in goal.iter_mut().enumerate() {
            let second_order = sandwich(&predictor.primal[block], &predictor.dual[block], &inverse[block]);
            *goal = goal.plus(aim, &inverse[block]).plus(-1.0, &second_order);
        }
        Ok(Some(point.moved(&towards(goal)?, 0.9)))
    }
}
