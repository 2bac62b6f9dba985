//! Sets of variables. Every node of a tree has some, so small ones are compact and large ones share their parts.

use std::sync::Arc;

use rpds::RedBlackTreeSetSync;

use super::Var;

/// A finite set of variables, or all of the model's (for an abstract program).
#[derive(Clone, Debug, Default)]
pub struct VarSet {
    listed: Listed,
    everything: bool,
}

#[derive(Clone, Debug)]
enum Listed {
    Sorted(Arc<[Var]>),
    /// A binary tree, since each version of a B-tree costs kilobytes.
    Tree(RedBlackTreeSetSync<Var>),
}

/// Above this size, copying a set for each new member would make a long program cost its length squared.
const LARGEST_SLICE: usize = 48;

impl Default for Listed {
    fn default() -> Self {
        Self::Sorted(Arc::default())
    }
}

impl VarSet {
    pub fn of(var: &Var) -> Self {
        Self { listed: Listed::Sorted(Arc::new([var.clone()])), everything: false }
    }

    pub(super) fn everything() -> Self {
        Self { everything: true, ..Self::default() }
    }

    pub fn is_everything(&self) -> bool {
        self.everything
    }

    pub fn is_empty(&self) -> bool {
        !self.everything && self.len() == 0
    }

    fn len(&self) -> usize {
        match &self.listed {
            Listed::Sorted(slice) => slice.len(),
            Listed::Tree(tree) => tree.size(),
        }
    }

    /// The variables that are listed by name, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Var> + Clone {
        let (slice, tree) = match &self.listed {
            Listed::Sorted(slice) => (&slice[..], vec![]),
            Listed::Tree(tree) => (&[][..], tree.iter().collect()),
        };
        slice.iter().chain(tree)
    }

    pub(super) fn lists(&self, var: &Var) -> bool {
        match &self.listed {
            Listed::Sorted(slice) => slice.binary_search(var).is_ok(),
            Listed::Tree(tree) => tree.contains(var),
        }
    }

    pub fn contains(&self, var: &Var) -> bool {
        self.lists(var) || (self.everything && !var.is_constant() && !var.is_parameter())
    }

    /// Whether it holds the variable or its prime.
    pub fn contains_pair(&self, var: &Var) -> bool {
        self.contains(&var.base()) || self.contains(&var.primed())
    }

    pub fn has_primed(&self) -> bool {
        self.everything || self.iter().any(Var::is_primed)
    }

    fn smaller_first<'a>(&'a self, other: &'a Self) -> (&'a Self, &'a Self) {
        if self.len() <= other.len() { (self, other) } else { (other, self) }
    }

    pub fn intersects(&self, other: &Self) -> bool {
        let (small, large) = self.smaller_first(other);
        small.iter().any(|var| large.contains(var))
            || (small.everything && (large.everything || large.iter().any(|var| small.contains(var))))
    }

    /// The variables that both sets list.
    pub(super) fn intersection(&self, other: &Self) -> Self {
        let (small, large) = self.smaller_first(other);
        small.iter().filter(|var| large.lists(var)).cloned().collect()
    }

    pub fn union(&self, other: &Self) -> Self {
        let (small, large) = self.smaller_first(other);
        let missing: Vec<_> = small.iter().filter(|var| !large.lists(var)).cloned().collect();
        let listed = match &large.listed {
            _ if missing.is_empty() => large.listed.clone(),
            Listed::Sorted(slice) => slice.iter().cloned().chain(missing).collect::<Self>().listed,
            Listed::Tree(tree) => Listed::Tree(missing.into_iter().fold(tree.clone(), |tree, var| tree.insert(var))),
        };
        Self { listed, everything: self.everything || other.everything }
    }

    /// The union of many. The small ones are sorted together, which beats adding them one by one.
    pub fn union_of<'a>(sets: impl IntoIterator<Item = &'a Self>) -> Self {
        let (small, large): (Vec<_>, Vec<_>) =
            sets.into_iter().partition(|set| !set.everything && set.len() <= LARGEST_SLICE);
        let listed = Listed::Sorted(sorted(small.into_iter().flat_map(Self::iter)).into_iter().cloned().collect());
        large.into_iter().fold(Self { listed, everything: false }, |all, set| all.union(set))
    }

    /// This set less the listed variables of `other`. The set of everything stays everything.
    pub fn without(&self, other: &Self) -> Self {
        let common = self.intersection(other);
        let listed = match &self.listed {
            _ if common.is_empty() => self.listed.clone(),
            Listed::Sorted(slice) => Listed::Sorted(slice.iter().filter(|var| !common.lists(var)).cloned().collect()),
            Listed::Tree(tree) => Listed::Tree(common.iter().fold(tree.clone(), |tree, var| tree.remove(var))),
        };
        Self { listed, everything: self.everything }
    }

    /// A plain variable whose name is not listed here: `name` itself, or else with an index.
    pub fn fresh(&self, name: &str) -> Var {
        let plain = Var::new(name);
        if plain.namesakes().iter().any(|var| self.lists(var)) { self.fresh_indexed(&plain) } else { plain }
    }

    /// One of `x_0`, `x_1`, ... whose name is not listed here.
    pub fn fresh_indexed(&self, var: &Var) -> Var {
        var.renumbered(|other| self.lists(other))
    }
}

impl PartialEq for VarSet {
    fn eq(&self, other: &Self) -> bool {
        self.everything == other.everything && self.len() == other.len() && self.iter().eq(other.iter())
    }
}

impl Eq for VarSet {}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Self {
        let sorted = sorted(vars);
        let listed = if sorted.len() > LARGEST_SLICE {
            Listed::Tree(sorted.into_iter().collect())
        } else {
            Listed::Sorted(sorted.into())
        };
        Self { listed, everything: false }
    }
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut sorted: Vec<_> = items.into_iter().collect();
    sorted.sort();
    sorted.dedup();
    sorted
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn small_and_large_sets_behave_as_sets() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut draw = || -> BTreeSet<_> {
                (0..random.usize(0..200)).map(|_| Var::new(&format!("x{}", random.usize(0..300)))).collect()
            };
            let (one, other) = (draw(), draw());
            let (a, b): (VarSet, VarSet) = (one.iter().cloned().collect(), other.iter().cloned().collect());
            assert!(a.union(&b).iter().eq(one.union(&other)));
            assert_eq!(VarSet::union_of([&a, &b, &a]), a.union(&b));
            assert!(a.intersection(&b).iter().eq(one.intersection(&other)));
            assert_eq!(a.without(&b), one.difference(&other).cloned().collect());
            assert_eq!(a.intersects(&b), !one.is_disjoint(&other));
        }
    }

    #[test]
    fn everything_holds_all_but_the_constants() {
        let (all, plain, constant) =
            (VarSet::everything(), VarSet::of(&Var::new("x")), VarSet::of(&Var::constant("b")));
        assert!(
            all.intersects(&plain)
                && plain.intersects(&all)
                && all.intersects(&all)
                && all.without(&plain).intersects(&plain)
        );
        assert_eq!(VarSet::union_of([&constant, &all]), all.union(&constant));
        assert!(!all.intersects(&constant) && all.union(&constant).intersects(&constant) && !all.is_empty());
    }
}
