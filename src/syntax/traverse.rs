//! Walking trees without regard to binding.

use super::node::Kind;
use super::summary::Summary;
use super::variables::Variables;
use super::{Formula, FormulaKind, Program, ProgramKind, Term, TermKind};

/// Any piece of syntax.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Expr {
    Term(Term),
    Formula(Formula),
    Program(Program),
}

impl From<&Term> for Expr {
    fn from(term: &Term) -> Self {
        Self::Term(term.clone())
    }
}

impl From<&Formula> for Expr {
    fn from(formula: &Formula) -> Self {
        Self::Formula(formula.clone())
    }
}

impl From<&Program> for Expr {
    fn from(program: &Program) -> Self {
        Self::Program(program.clone())
    }
}

impl Expr {
    pub fn summary(&self) -> Summary {
        match self {
            Self::Term(term) => term.summary(),
            Self::Formula(formula) => formula.summary(),
            Self::Program(program) => program.summary(),
        }
    }
}

impl Kind for TermKind {
    fn children(&self) -> Vec<Expr> {
        match self {
            Self::Number(_) | Self::Var(_) => vec![],
            Self::Neg(inner) | Self::Differential(inner) => vec![inner.into()],
            Self::Binary(_, left, right) => vec![left.into(), right.into()],
            Self::Builtin(_, arguments) | Self::Apply(_, arguments) => arguments.iter().map(Expr::from).collect(),
            Self::Defined(call) => vec![call.body().into()],
        }
    }

    fn variables(&self) -> Variables {
        Variables::of_term(self)
    }

    fn summary(&self, children: Summary) -> Summary {
        children.of_term(self)
    }
}

impl Kind for FormulaKind {
    fn children(&self) -> Vec<Expr> {
        match self {
            Self::Constant(_) => vec![],
            Self::Compare(_, left, right) => vec![left.into(), right.into()],
            Self::Not(inner) | Self::Quantified(_, _, inner) => vec![inner.into()],
            Self::Binary(_, left, right) => vec![left.into(), right.into()],
            Self::Modal(_, program, post) => vec![program.into(), post.into()],
            Self::Predicate(_, arguments) => arguments.iter().map(Expr::from).collect(),
            Self::Defined(call) => vec![call.body().into()],
        }
    }

    fn variables(&self) -> Variables {
        Variables::of_formula(self)
    }

    fn summary(&self, children: Summary) -> Summary {
        children.of_formula(self)
    }
}

impl Kind for ProgramKind {
    fn children(&self) -> Vec<Expr> {
        match self {
            Self::Random(_) | Self::Abstract(_) => vec![],
            Self::Assign(_, term) => vec![term.into()],
            Self::Test(condition) => vec![condition.into()],
            Self::Ode(ode) => ode.rates.iter().map(|rate| (&rate.term).into()).chain([(&ode.domain).into()]).collect(),
            Self::Sequence(left, right) | Self::Choice(left, right) => vec![left.into(), right.into()],
            Self::Loop(inner, _) | Self::Dual(inner) => vec![inner.into()],
            Self::Defined(call) => vec![call.body().into()],
        }
    }

    fn variables(&self) -> Variables {
        Variables::of_program(self)
    }

    fn summary(&self, children: Summary) -> Summary {
        children.of_program(self)
    }
}
