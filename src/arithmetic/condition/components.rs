//! The independent parts of a conjunction.

use std::collections::BTreeMap;

use super::Condition;

/// The conjuncts in groups that share no variable, the smallest group first.
pub fn components(condition: &Condition) -> Vec<Condition> {
    let conjuncts = condition.conjuncts();
    // A forest over the conjuncts, in which the root of a group is its last one.
    let mut parents: Vec<_> = (0..conjuncts.len()).collect();
    let mut first_uses = BTreeMap::new();
    for (index, conjunct) in conjuncts.iter().enumerate() {
        for variable in conjunct.free_variables() {
            let group = root(&mut parents, *first_uses.entry(variable).or_insert(index));
            parents[group] = index;
        }
    }
    let mut groups = vec![(0, Vec::new()); conjuncts.len()];
    first_uses.into_values().for_each(|index| groups[root(&mut parents, index)].0 += 1);
    for (index, conjunct) in conjuncts.iter().enumerate() {
        groups[root(&mut parents, index)].1.push(conjunct.clone());
    }
    groups.retain(|(_, members)| !members.is_empty());
    groups.sort_by_key(|&(variables, _)| variables);
    groups.into_iter().map(|(_, members)| Condition::all(members)).collect()
}

fn root(parents: &mut [usize], mut index: usize) -> usize {
    while parents[index] != index {
        parents[index] = parents[parents[index]];
        index = parents[index];
    }
    index
}
