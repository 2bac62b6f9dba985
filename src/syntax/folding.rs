//! Keeping definitions folded while their arguments change, and unfolding them. A certificate has no definitions.

use super::node::{Kind, Node};
use super::substitute::{Pairs, Swap, each};
use super::{Body, Call, Clash, Fold, Formula, FormulaKind, Program, ProgramKind, Substitute, Term, TermKind};

/// Keeps a definition folded when only its arguments change.
pub(super) fn in_call<K: Kind>(
    call: &Call<Node<K>>,
    pairs: &Pairs,
    fold: fn(Call<Node<K>>) -> K,
) -> Result<Node<K>, Clash>
where
    Node<K>: Body,
{
    let implicit = call.implicit();
    if call.takes_values()
        && !pairs.iter().any(|(var, _)| implicit.contains(var))
        && let Ok(changed) = each(call.arguments(), pairs).and_then(|arguments| call.with_arguments(arguments))
    {
        return Ok(Node::new(fold(changed)));
    }
    call.body().substitute(pairs)
}

impl Swap {
    /// The call on renamed arguments, if the definition itself needs no renaming.
    pub(super) fn call<K: Kind>(&mut self, call: &Call<Node<K>>) -> Option<Call<Node<K>>>
    where
        Node<K>: Body,
    {
        if call.implicit().intersects(&self.affected) {
            return None;
        }
        call.with_arguments(call.arguments().iter().map(|argument| self.term(argument)).collect()).ok()
    }
}

impl Formula {
    /// Unfolds the definitions whose names pass `chosen`.
    pub fn unfold(&self, chosen: &dyn Fn(&str) -> bool) -> Self {
        Unfold(chosen).formula(self)
    }
}

impl Term {
    /// With every definition unfolded.
    pub fn unfolded(&self) -> Self {
        Unfold(&|_| true).term(self)
    }
}

struct Unfold<'a>(&'a dyn Fn(&str) -> bool);

impl Fold for Unfold<'_> {
    fn term(&mut self, term: &Term) -> Term {
        match term.kind() {
            TermKind::Defined(call) if self.0(call.name()) => self.term(call.body()),
            _ => term.fold_children(self),
        }
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        match formula.kind() {
            FormulaKind::Defined(call) if self.0(call.name()) => self.formula(call.body()),
            _ => formula.fold_children(self),
        }
    }

    fn program(&mut self, program: &Program) -> Program {
        match program.kind() {
            ProgramKind::Defined(call) if self.0(call.name()) => self.program(call.body()),
            _ => program.fold_children(self),
        }
    }
}
