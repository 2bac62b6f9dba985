//! Ways to look into syntax that tactics and reports use, and that no rule does.

use super::fold::ReplaceTerms;
use super::node::{Kind, Node};
use super::{
    Builtin, Expr, Fold, Formula, FormulaKind, Ode, Operator, Position, Problem, Program, ProgramKind, Sequent, Term,
    TermKind, Var, VarSet,
};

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

impl<K: Kind> Node<K>
where
    for<'a> Expr: From<&'a Self>,
{
    /// Whether a subterm passes `test`, which only functions, differentials and powers by other than numerals can.
    pub fn has_function(&self, test: impl Fn(&Term) -> bool) -> bool {
        self.summary().has_function
            && Expr::from(self).contains(&mut |part| matches!(part, Expr::Term(term) if test(term)))
    }

    /// Whether some subterm [`Term::is_transcendental`].
    pub fn has_transcendental(&self) -> bool {
        self.has_function(Term::is_transcendental)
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

    /// The subterms that pass `test`, each once, inner ones first.
    pub fn terms(&self, test: impl Fn(&Term) -> bool) -> Vec<Term> {
        let mut found = Vec::new();
        self.visit(&mut |part| match part {
            Self::Term(term) if test(term) && !found.contains(term) => found.push(term.clone()),
            _ => {}
        });
        found.sort_by_key(Term::depth);
        found
    }

    pub fn visit(&self, visitor: &mut dyn FnMut(&Self)) {
        self.contains(&mut |expr| {
            visitor(expr);
            false
        });
    }
}

impl Ode {
    /// Whether a right-hand side has a term that [`Term::is_transcendental`].
    pub fn has_transcendental_rate(&self) -> bool {
        self.rates.iter().any(|rate| rate.term.has_transcendental())
    }
}

impl Problem {
    /// Whether `var` is the time, whose function tells where the solution lives.
    pub fn is_clock(&self, var: &Var) -> bool {
        self.ode.rates.last().is_some_and(|clock| clock.var == *var)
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

    pub fn has_transcendental(&self) -> bool {
        self.iter().any(|(_, formula)| formula.has_transcendental())
    }

    #[cfg(test)]
    pub fn map(&self, mut change: impl FnMut(&Formula) -> Formula) -> Self {
        Self { left: self.left.iter().map(&mut change).collect(), right: self.right.iter().map(change).collect() }
    }
}

impl Term {
    /// Whether its outermost operator is a function that is not algebraic, or a power whose exponent is no number.
    pub fn is_transcendental(&self) -> bool {
        match self.kind() {
            TermKind::Builtin(builtin, _) => !builtin.is_algebraic(),
            TermKind::Binary(Operator::Power, _, exponent) => exponent.as_rational().is_none(),
            _ => false,
        }
    }

    /// Whether it applies a function of an angle.
    pub fn is_circular(&self) -> bool {
        matches!(self.as_unary(), Some((Builtin::Sin | Builtin::Cos | Builtin::Tan, _)))
    }

    /// The function that it applies and the argument, if that is a built-in function of one argument.
    pub fn as_unary(&self) -> Option<(&Builtin, &Self)> {
        match self.kind() {
            TermKind::Builtin(builtin, arguments) if arguments.len() == 1 => Some((builtin, &arguments[0])),
            _ => None,
        }
    }

    /// Replaces each subterm for which `replacement` has a result, outermost first.
    pub fn replace_terms(&self, replacement: &mut dyn FnMut(&Term) -> Option<Term>) -> Self {
        ReplaceTerms(replacement).term(self)
    }
}
