//! Formulas that depend on the whole state in an unknown way: `p(||)` and `C{P}`.
//!
//! Each is `<a;>true` for an unknown program `a` that no text can name. As `a` ranges over all programs, that ranges
//! over all sets of states. Nothing relates `C{P}` to `C{Q}`: a modality around P would be monotone, which C need not be.

use super::grammar::Rule;
use super::reader::Reader;
use super::scope::Symbol;
use super::tree::Tree;
use crate::error::Error;
use crate::syntax::{Call, Formula, FormulaKind, Modality, Program, ProgramKind};

impl Reader<'_> {
    pub(super) fn opaque(&self, tree: &Tree<'_>) -> Result<Formula, Error> {
        let name = tree.get(Rule::name);
        match self.look_up(&name)? {
            None | Some(Symbol::AbstractPredicate(_)) => {}
            Some(Symbol::Broken(error)) => return Err(error.clone().at(&name.span())),
            Some(_) => return Err(name.error(format!("`{}` is not a predicate without a definition", name.text()))),
        }
        let written = match tree.find(Rule::expression) {
            None => format!("{}(||)", name.text()),
            // Equal texts must be equal formulas, which they are not once a parameter or a blank is filled in, or a mark printed.
            Some(inner)
                if !self.parameters.is_empty()
                    || inner.text().contains("___")
                    || inner.descendants(Rule::marked).next().is_some() =>
            {
                return Err(
                    tree.error("`C{P}` is not supported around a blank or a `#`, or in a definition with parameters")
                );
            }
            Some(inner) => format!("{}{{{}}}", name.text(), self.inner_formula(&inner)?),
        };
        let unknown = Program::new(ProgramKind::Abstract(written.as_str().into()));
        let body = Modality::Diamond.of(unknown, Formula::constant(true));
        Ok(Formula::new(FormulaKind::Defined(Call::naming(&written, body))))
    }
}
