//! The names with a meaning of their own, and the places in a parse tree at which names are used.

use super::grammar::Rule;
use super::tree::Tree;
use crate::syntax::Builtin;

/// The function that gives the value of a term at the start of an evolution or a loop.
pub const OLD: &str = "old";

/// Whether the name means something without a declaration, so that no use of it may declare it.
pub fn has_own_meaning(name: &str) -> bool {
    is_blank(name) || ["true", "false", OLD].contains(&name) || is_algebraic(name)
}

/// Whether it is `abs`, `min`, `max` or `sqrt`. The other built-in names give way to any declaration.
pub fn is_algebraic(name: &str) -> bool {
    Builtin::named(name).is_some_and(|builtin| builtin.is_algebraic())
}

/// What an exercise leaves for the student to fill in.
pub fn is_blank(name: &str) -> bool {
    name.len() >= 3 && name.bytes().all(|byte| byte == b'_')
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Annotations {
    Enter,
    Skip,
}

/// `body` and everything in it, in order.
pub fn parts<'a>(body: &Tree<'a>, annotations: Annotations) -> impl Iterator<Item = Tree<'a>> + use<'a> {
    let mut pending = vec![body.clone()];
    std::iter::from_fn(move || {
        let tree = pending.pop()?;
        let is_entered = |child: &Tree<'_>| annotations == Annotations::Enter || child.rule() != Rule::annotation;
        pending.extend(tree.children().rev().filter(is_entered));
        Some(tree)
    })
}

/// The parts of `body` that look their first child up in the scope, in order. A parameter hides a name only where
/// that stands bare: `p()`, `p(x)` and the statement `p;` still mean what is declared.
pub fn users_of_names<'a>(body: &Tree<'a>, parameters: &[&str], annotations: Annotations) -> Vec<Tree<'a>> {
    let is_user = |tree: &Tree<'_>| match tree.rule() {
        Rule::call | Rule::blank | Rule::whole_state | Rule::context => true,
        Rule::application | Rule::variable => {
            tree.find(Rule::arguments).is_some() || !parameters.contains(&tree.first().text())
        }
        _ => false,
    };
    parts(body, annotations).filter(is_user).collect()
}
