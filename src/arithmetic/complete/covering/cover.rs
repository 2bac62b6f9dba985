//! The cells that have been ruled out on one line, and what they leave.
//!
//! The ends of all cells cut the line into places: place `2i + 1` is mark `i`, and the even places are the gaps.

use dashu::base::BitTest;

use super::cell::{Cell, Line, Reason};
use crate::algebra::{Point, Real};
use crate::cancel::{Cancel, Stopped};

#[derive(Default)]
pub struct Cover {
    marks: Vec<Real>,
    /// Each cell with its first and last place.
    cells: Vec<(usize, usize, Cell)>,
}

impl Cover {
    /// The place of a value, which becomes a mark.
    fn mark(&mut self, value: &Real, point: &Point, cancel: &Cancel) -> Result<usize, Stopped> {
        let index = point.search(&self.marks, value, cancel)?.unwrap_or_else(|index| {
            self.marks.insert(index, value.clone());
            for (first, last, _) in &mut self.cells {
                *first += if *first > 2 * index { 2 } else { 0 };
                *last += if *last >= 2 * index { 2 } else { 0 };
            }
            index
        });
        Ok(2 * index + 1)
    }

    pub fn exclude(&mut self, cell: Cell, point: &Point, cancel: &Cancel) -> Result<(), Stopped> {
        let open = usize::from(!cell.section && !cell.earlier.closed);
        let first = cell.low.as_ref().map(|end| self.mark(&end.value, point, cancel)).transpose()?;
        let last = cell.high.as_ref().map(|end| self.mark(&end.value, point, cancel)).transpose()?;
        let (first, last) =
            (first.map_or(0, |place| place + open), last.map_or(2 * self.marks.len(), |place| place - open));
        self.cells.retain(|other| other.0 < first || other.1 > last);
        self.cells.push((first, last, cell));
        Ok(())
    }

    /// A value in no cell: the simplest rational in a gap if there is a gap, and else a mark.
    pub fn sample(&self, point: &Point, cancel: &Cancel) -> Result<Option<Real>, Stopped> {
        let mut free = vec![true; 2 * self.marks.len() + 1];
        self.cells.iter().for_each(|(first, last, _)| free[*first..=*last].fill(false));
        cancel.spend(1 + free.len() as u64 / 16)?;
        let mut samples = Vec::new();
        for gap in (0..=self.marks.len()).rev().filter(|gap| free[2 * gap]) {
            let below = gap.checked_sub(1).map(|index| &self.marks[index]);
            samples.push(point.between(below, self.marks.get(gap), cancel)?);
        }
        if let Some(simplest) =
            samples.into_iter().min_by_key(|x| x.numerator().bit_len() + 2 * x.denominator().bit_len())
        {
            return Ok(Some(Real::Rational(simplest)));
        }
        let marks = self.marks.iter().enumerate().filter(|(index, _)| free[2 * index + 1]).map(|entry| entry.1);
        Ok(marks.min_by_key(|mark| mark.as_rational().is_none()).cloned())
    }

    /// Why the cells, which leave no sample, cover the line: each keeps its shape and meets the next.
    pub fn project(&self, line: &Line, point: &Point) -> Result<Reason, Stopped> {
        let mut reason = Reason { closed: true, ..Reason::default() };
        let (mut next, mut previous) = (0, None::<&Cell>);
        while next <= 2 * self.marks.len() {
            let reaching = self.cells.iter().filter(|cell| cell.0 <= next);
            let (_, last, cell) = reaching.max_by_key(|cell| cell.1).expect("every place is covered");
            line.project(cell, point, &mut reason)?;
            if let (Some(high), Some(low)) = (previous.and_then(|cell| cell.high.as_ref()), &cell.low) {
                line.separate(&high.polynomial, &low.polynomial, &mut reason)?;
            }
            (next, previous) = (last + 1, Some(cell));
        }
        Ok(reason)
    }
}
