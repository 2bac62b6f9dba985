//! What the statement's use of a name makes of it, where nothing declares it.
//!
//! The statement is the problem with the definitions that it uses. Annotations and other definitions are no part of
//! it, and must not change what it means.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::ambiguity::is_connective;
use super::grammar::Rule;
use super::names::{Annotations, has_own_meaning, parts, users_of_names};
use super::signature::body_of;
use super::tree::Tree;
use crate::error::Span;

/// The names that a problem or a definition uses, outside annotations.
#[derive(Default)]
pub struct Uses<'a> {
    names: BTreeSet<&'a str>,
    /// Those written as `c()`.
    pub constants: BTreeSet<&'a str>,
    pub quantified: BTreeSet<&'a str>,
    /// Those that are assigned or evolve, each with a place where.
    pub written: BTreeMap<&'a str, Span>,
}

/// What each definition of a block uses.
pub struct Usage<'a>(FxHashMap<&'a str, Uses<'a>>);

impl<'a> Uses<'a> {
    fn of(body: &Tree<'a>, parameters: &[&str]) -> Self {
        let mut uses = Self::default();
        for user in users_of_names(body, parameters, Annotations::Skip) {
            uses.names.insert(user.first().text());
            if user.find(Rule::arguments).is_some_and(|list| list.children().next().is_none()) {
                uses.constants.insert(user.first().text());
            }
        }
        let is_variable = |name: &Tree<'_>| !parameters.contains(&name.text()) && !has_own_meaning(name.text());
        for part in parts(body, Annotations::Skip) {
            let bound: Vec<_> = match part.rule() {
                Rule::assignment | Rule::forall | Rule::exists => part.all(Rule::variable).collect(),
                Rule::rate => part.all(Rule::term).filter_map(|side| evolving(&side)).collect(),
                _ => continue,
            };
            for name in bound.iter().map(Tree::first).filter(is_variable) {
                if matches!(part.rule(), Rule::forall | Rule::exists) {
                    uses.quantified.insert(name.text());
                } else {
                    uses.written.entry(name.text()).or_insert_with(|| name.span());
                }
            }
        }
        uses
    }

    /// Of the statement that `problem` makes with these blocks of definitions.
    pub fn of_statement(problem: &Tree<'a>, blocks: &[&Usage<'a>]) -> Self {
        let mut all = Self::of(problem, &[]);
        let mut pending: Vec<_> = all.names.iter().copied().collect();
        while let Some(name) = pending.pop() {
            for uses in blocks.iter().filter_map(|block| block.0.get(name)) {
                pending.extend(uses.names.iter().filter(|name| all.names.insert(name)));
                // In a definition, `const()` is short for an old value.
                all.constants.extend(uses.constants.iter().filter(|name| **name != "const"));
                all.quantified.extend(&uses.quantified);
                for (name, place) in &uses.written {
                    all.written.entry(name).or_insert_with(|| place.clone());
                }
            }
        }
        all
    }
}

/// The `x` of a side `x'` of a differential equation.
fn evolving<'a>(side: &Tree<'a>) -> Option<Tree<'a>> {
    let is_derivative = side.children().map(|part| part.rule()).eq([Rule::application, Rule::prime]);
    Some(side.first()).filter(|variable| is_derivative && variable.children().count() == 1)
}

impl<'a> Usage<'a> {
    pub fn of(declarations: &[Tree<'a>]) -> Self {
        let declared = declarations.iter().flat_map(|tree| tree.all(Rule::declared).chain([tree.clone()]));
        let uses = declared.filter_map(|tree| {
            let body = body_of(&tree)?;
            let parameters = tree.all(Rule::parameters).flat_map(|list| list.descendants(Rule::name));
            let parameters: Vec<_> = parameters.map(|name| name.text()).collect();
            Some((tree.find(Rule::name)?.text(), Uses::of(&body, &parameters)))
        });
        Self(uses.collect())
    }
}

/// The names that stand in `problem` only as formulas, and without arguments.
pub fn propositions<'a>(problem: &Tree<'a>) -> BTreeSet<&'a str> {
    let (mut formulas, mut others) = (BTreeSet::new(), FxHashSet::default());
    let mut pending = vec![(problem.clone(), true)];
    while let Some((tree, is_formula)) = pending.pop() {
        let children: Vec<_> = tree.children().collect();
        let is_bare =
            || children[1..].iter().all(|list| list.rule() == Rule::arguments && list.children().count() == 0);
        match tree.rule() {
            Rule::annotation => continue,
            Rule::application if is_formula && is_bare() => _ = formulas.insert(children[0].text()),
            Rule::application | Rule::variable | Rule::call => _ = others.insert(children[0].text()),
            _ => {}
        }
        pending.extend(children.iter().enumerate().map(|(index, child)| {
            let is_formula = match tree.rule() {
                Rule::expression if children.len() > 1 => stands_as_formula(&children, index),
                Rule::expression | Rule::group | Rule::marked => is_formula,
                rule => matches!(rule, Rule::test | Rule::conditional | Rule::ode | Rule::context),
            };
            (child.clone(), is_formula)
        }));
    }
    formulas.retain(|name| !others.contains(name) && !has_own_meaning(name));
    formulas
}

/// Whether only logical operators touch this one of an expression's parts.
fn stands_as_formula(parts: &[Tree<'_>], index: usize) -> bool {
    use Rule as R;
    let takes_formula = |rule| {
        is_connective(rule) || matches!(rule, R::not | R::forall | R::exists | R::box_modality | R::diamond_modality)
    };
    parts[..index].last().is_none_or(|before| takes_formula(before.rule()))
        && parts.get(index + 1).is_none_or(|after| is_connective(after.rule()))
}
