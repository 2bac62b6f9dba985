//! Gaussian elimination of sparse homogeneous equations in floating point.

use crate::cancel::{Cancel, Stopped};

/// Columns, ascending, with their entries.
pub type Row = Vec<(usize, f64)>;

/// A difference that is this much smaller than its parts is rounding error.
const CANCELLED: f64 = 1e-11;
/// A pivot may be this much smaller than the largest entry of its row: the usual trade of accuracy for sparsity.
const PIVOT_SHARE: f64 = 0.1;

/// An equation that determines `column` from the columns of later pivots and those of none.
pub struct Pivot {
    /// Which of the given rows it comes from.
    pub origin: usize,
    pub column: usize,
    /// It is 1 at `column`.
    pub row: Row,
}

pub fn value(row: &Row, point: &[f64]) -> f64 {
    row.iter().map(|&(column, entry)| entry * point[column]).sum()
}

fn entry(row: &Row, column: usize) -> Option<f64> {
    row.binary_search_by_key(&column, |entry| entry.0).ok().map(|index| row[index].1)
}

fn largest(row: &Row) -> f64 {
    row.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max)
}

/// `row - factor * other`.
fn difference(row: &Row, factor: f64, other: &Row) -> Row {
    let mut result = Row::with_capacity(row.len() + other.len());
    let mut rest = row.iter().copied().peekable();
    for &(column, subtracted) in other {
        result.extend(std::iter::from_fn(|| rest.next_if(|entry| entry.0 < column)));
        let old = rest.next_if(|entry| entry.0 == column).map_or(0.0, |entry| entry.1);
        let new = old - factor * subtracted;
        if new.abs() > CANCELLED * old.abs() {
            result.push((column, new));
        }
    }
    result.extend(rest);
    result
}

/// Independent equations with the same solutions. The columns from `urgent` on are eliminated before all others.
pub fn echelon(rows: &[Row], columns: usize, urgent: usize, cancel: &Cancel) -> Result<Vec<Pivot>, Stopped> {
    let mut uses = vec![0; columns];
    rows.iter().flatten().for_each(|entry| uses[entry.0] += 1);
    let sparsest = |row: &Row| {
        let least = PIVOT_SHARE * largest(row);
        let candidates = row.iter().filter(|entry| entry.1.abs() >= least);
        candidates.min_by(|a, b| uses[a.0].cmp(&uses[b.0]).then(b.1.abs().total_cmp(&a.1.abs()))).map(|entry| entry.0)
    };
    // A row with a column of its own changes no other, so it is taken early, from the end.
    let mut waiting: Vec<(usize, Row)> = rows.iter().cloned().enumerate().collect();
    waiting.sort_by_cached_key(|(_, row)| std::cmp::Reverse(sparsest(row).map(|column| uses[column])));
    let (mut pivots, mut urgent) = (vec![], urgent..columns);
    loop {
        waiting.retain(|(origin, row)| largest(row) > CANCELLED * rows[*origin].first().map_or(0.0, |e| e.1.abs()));
        let heaviest = |column| {
            let sizes = waiting.iter().enumerate().filter_map(|(i, (_, row))| Some((i, entry(row, column)?.abs())));
            let sizes = sizes.filter(|size| size.1 > CANCELLED);
            sizes.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| (index, column))
        };
        let last = || Some((waiting.len().checked_sub(1)?, sparsest(&waiting.last()?.1)?));
        let Some((index, column)) = urgent.find_map(heaviest).or_else(last) else { return Ok(pivots) };
        let (origin, mut row) = waiting.remove(index);
        let lead = entry(&row, column).unwrap_or(1.0);
        row.iter_mut().for_each(|entry| entry.1 /= lead);
        for (_, other) in &mut waiting {
            if let Some(factor) = entry(other, column) {
                *other = difference(other, factor, &row);
            }
        }
        cancel.spend(1 + waiting.iter().map(|(_, row)| row.len() as u64).sum::<u64>() / 300)?;
        pivots.push(Pivot { origin, column, row });
    }
}
