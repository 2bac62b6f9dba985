//! The evidence for the arithmetic leaves of one proof. It is sought only on request, so a plain replay pays nothing.

use rustc_hash::FxHashMap;

use super::plain::Plain;
use crate::arithmetic::find_evidence;
use crate::cancel::Cancel;
use crate::evidence::Evidence;
use crate::syntax::{Fold, Formula};

/// The work that a leaf gets in each pass. The first is short, so that a hard leaf cannot use up the time of the rest.
const BUDGETS: [u64; 2] = [500_000, 30_000_000];

pub struct Leaves {
    found: FxHashMap<Formula, Option<Evidence>>,
    plain: Plain,
    cancel: Cancel,
}

impl Leaves {
    /// Looks for evidence until `cancel` stops it.
    pub fn search(leaves: &[Formula], cancel: &Cancel) -> Self {
        let mut search = Self { found: FxHashMap::default(), plain: Plain::default(), cancel: cancel.clone() };
        let mut pending: Vec<_> = leaves.iter().map(|leaf| search.plain.formula(leaf)).collect();
        pending.retain(|leaf| search.found.insert(leaf.clone(), None).is_none());
        for budget in BUDGETS {
            pending.retain(|leaf| {
                let outcome = find_evidence(leaf, &cancel.with_budget(budget));
                let is_unfinished = outcome.is_err();
                search.found.insert(leaf.clone(), outcome.ok().flatten());
                is_unfinished
            });
        }
        search
    }

    /// Evidence that the checker has accepted for this leaf, with its definitions written out.
    pub fn evidence(&mut self, leaf: &Formula) -> Option<&Evidence> {
        let find = |leaf: &Formula| find_evidence(leaf, &self.cancel.with_budget(BUDGETS[1])).ok().flatten();
        self.found.entry(self.plain.formula(leaf)).or_insert_with_key(find).as_ref()
    }
}
