//! How a model was written, where provers spell the same text out differently. No meaning depends on it.

use super::grammar::Rule;
use super::tree::Tree;
use crate::syntax::Var;

#[derive(Clone, Default)]
pub struct Spelling {
    pub has_short_if: bool,
    pub quantifier_lists: Vec<Vec<Var>>,
}

impl Spelling {
    /// Takes note of a problem or of the body of a definition.
    pub fn note(&mut self, body: &Tree<'_>) {
        self.has_short_if |= body.descendants(Rule::conditional).any(|tree| tree.find(Rule::else_keyword).is_none());
        let variable = |tree: Tree<'_>| {
            let var = Var::new(tree.first().text());
            if tree.find(Rule::prime).is_some() { var.primed() } else { var }
        };
        let quantifiers = body.descendants(Rule::forall).chain(body.descendants(Rule::exists));
        let lists = quantifiers.map(|quantifier| quantifier.all(Rule::variable).map(variable).collect::<Vec<_>>());
        self.quantifier_lists.extend(lists.filter(|list| list.len() > 1));
    }
}
