//! Ways to look into syntax that tactics and reports use, and that no rule does.

use super::fold::ReplaceTerms;
use super::node::Kind;
use super::{Expr, Fold, Formula, FormulaKind, Position, Program, ProgramKind, Sequent, Term, VarSet};

impl Formula {
    /// The nearest subformulas from left to right, each with the path to it.
    pub fn subformulas(&self) -> Vec<(Vec<usize>, Self)> {
        match self.exposed() {
            FormulaKind::Not(inner) | FormulaKind::Quantified(_, _, inner) => vec![(vec![0], inner.clone())],
            FormulaKind::Binary(_, left, right) => vec![(vec![0], left.clone()), (vec![1], right.clone())],
            FormulaKind::Modal(_, program, post) => {
                let mut found = Vec::new();
                program.conditions(&mut vec![0], &mut found);
                found.push((vec![1], post.clone()));
                found
            }
            _ => vec![],
        }
    }

    pub fn has_quantifier(&self) -> bool {
        self.summary().has_quantifier
    }

    /// Whether some part of it is folded.
    pub fn has_definition(&self) -> bool {
        self.summary().folded > 0
    }
}

impl Program {
    fn conditions(&self, path: &mut Vec<usize>, found: &mut Vec<(Vec<usize>, Formula)>) {
        let children = match self.exposed() {
            ProgramKind::Test(condition) => return found.push(([path, &[0][..]].concat(), condition.clone())),
            ProgramKind::Ode(ode) => return found.push(([path, &[1][..]].concat(), ode.domain.clone())),
            ProgramKind::Sequence(left, right) | ProgramKind::Choice(left, right) => vec![left, right],
            ProgramKind::Loop(inner, _) | ProgramKind::Dual(inner) => vec![inner],
            _ => vec![],
        };
        for (index, child) in children.into_iter().enumerate() {
            path.push(index);
            child.conditions(path, found);
            path.pop();
        }
    }
}

impl Expr {
    /// The direct subexpressions. A definition has its body; annotations are left out.
    pub fn children(&self) -> Vec<Self> {
        match self {
            Self::Term(term) => term.kind().children(),
            Self::Formula(formula) => formula.kind().children(),
            Self::Program(program) => program.kind().children(),
        }
    }

    /// Whether it, or any part of it, passes `test`. Parts come parents first, from left to right.
    pub fn contains(&self, test: &mut dyn FnMut(&Self) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.contains(test))
    }

    pub fn visit(&self, visitor: &mut dyn FnMut(&Self)) {
        self.contains(&mut |expr| {
            visitor(expr);
            false
        });
    }
}

impl Position {
    pub fn inside(&self, path: &[usize]) -> Self {
        self.place.inside(&[&self.path, path].concat())
    }
}

impl Sequent {
    /// The subformula at `position`.
    pub fn at(&self, position: &Position) -> Option<Formula> {
        Some(self.get(position.place)?.at(&position.path)?.formula)
    }

    pub fn free(&self) -> VarSet {
        VarSet::union_of(self.iter().map(|(_, formula)| formula.free()))
    }

    #[cfg(test)]
    pub fn map(&self, mut change: impl FnMut(&Formula) -> Formula) -> Self {
        Self { left: self.left.iter().map(&mut change).collect(), right: self.right.iter().map(change).collect() }
    }
}

impl Term {
    /// Replaces each subterm for which `replacement` has a result, outermost first.
    pub fn replace_terms(&self, replacement: &mut dyn FnMut(&Term) -> Option<Term>) -> Self {
        ReplaceTerms(replacement).term(self)
    }
}
