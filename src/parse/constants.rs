//! Which names are constants where no variable is declared: those that the statement writes as `c()`.
//!
//! The statement is the problem with the definitions that it uses. Annotations and other definitions are no part of
//! it, and must not change what it means.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::grammar::{Rule, Tree};
use super::names::{Annotations, users_of_names};

/// The names that a problem or a definition uses, outside annotations.
struct Uses<'a> {
    names: BTreeSet<&'a str>,
    constants: BTreeSet<&'a str>,
}

/// What each definition of a block uses.
pub struct Usage<'a>(FxHashMap<&'a str, Uses<'a>>);

impl<'a> Uses<'a> {
    fn of(body: &Tree<'a>, parameters: &[&str]) -> Self {
        let users = users_of_names(body, parameters, Annotations::Skip);
        let is_constant =
            |tree: &&Tree<'_>| tree.find(Rule::arguments).is_some_and(|list| list.children().next().is_none());
        let name = |tree: &Tree<'a>| tree.first().text();
        Self {
            names: users.iter().map(name).collect(),
            constants: users.iter().filter(is_constant).map(name).collect(),
        }
    }
}

impl<'a> Usage<'a> {
    pub fn of(declarations: &[Tree<'a>]) -> Self {
        let declared = declarations.iter().flat_map(|tree| tree.all(Rule::declared).chain([tree.clone()]));
        let uses = declared.filter_map(|tree| {
            let body = tree.find(Rule::expression).or_else(|| tree.find(Rule::program))?;
            let parameters = tree.all(Rule::parameters).flat_map(|list| list.descendants(Rule::name));
            let parameters: Vec<_> = parameters.map(|name| name.text()).collect();
            Some((tree.find(Rule::name)?.text(), Uses::of(&body, &parameters)))
        });
        Self(uses.collect())
    }
}

/// The constants of the statement that `problem` makes with these blocks of definitions.
pub fn constants_of(problem: &Tree<'_>, blocks: &[&Usage<'_>]) -> BTreeSet<String> {
    let root = Uses::of(problem, &[]);
    let (mut constants, mut reached, mut pending) = (BTreeSet::new(), FxHashSet::default(), vec![&root]);
    while let Some(uses) = pending.pop() {
        constants.extend(&uses.constants);
        for name in uses.names.iter().filter(|name| reached.insert(**name)) {
            pending.extend(blocks.iter().filter_map(|block| block.0.get(name)));
        }
    }
    constants.into_iter().map(str::to_owned).collect()
}
