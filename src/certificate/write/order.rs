//! The steps of a proof in the order of a certificate: each rule, and then the proofs of its premises from left to right.
//!
//! The kernel records a proof as it was put together, which is by grafting in any order.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use crate::kernel::{Event, Record};

/// The proofs that continue the premises of a part of a proof. Those of theirs are continued by `outer`.
struct Continuations<'a> {
    remaining: Cell<&'a [Arc<Record>]>,
    outer: Option<Rc<Self>>,
}

/// Yields the records of rules, leaves and lemmas, and stops at an open premise.
pub struct InOrder<'a> {
    /// For each open goal, where its proof comes from. The leftmost is the last.
    goals: Vec<Option<Rc<Continuations<'a>>>>,
    first: Option<&'a Record>,
}

impl<'a> InOrder<'a> {
    pub fn new(record: &'a Record) -> Self {
        Self { goals: vec![None], first: Some(record) }
    }
}

impl<'a> Iterator for InOrder<'a> {
    type Item = &'a Record;

    fn next(&mut self) -> Option<&'a Record> {
        let (mut source, mut current) = (self.goals.pop()?, self.first.take());
        loop {
            let record = match current.take() {
                Some(record) => record,
                None => {
                    let continuations = source?;
                    let (next, later) = continuations.remaining.get().split_first()?;
                    continuations.remaining.set(later);
                    source = continuations.outer.clone();
                    next
                }
            };
            match &record.event {
                Event::Start => {}
                Event::Graft => {
                    source = Some(Rc::new(Continuations { remaining: Cell::new(&record.parts[1..]), outer: source }));
                    current = Some(&record.parts[0]);
                }
                Event::Rule(_, premises) => {
                    self.goals.extend(std::iter::repeat_n(source, *premises));
                    return Some(record);
                }
                Event::Leaf(_) | Event::Lemma(..) => return Some(record),
            }
        }
    }
}
