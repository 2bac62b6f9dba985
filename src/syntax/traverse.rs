//! Walking and rebuilding trees without regard to binding.

use super::node::Kind;
use super::variables::Variables;
use super::{Formula, FormulaKind, Hints, Ode, Program, ProgramKind, Rate, Term, TermKind};

/// Any piece of syntax.
#[derive(Clone, PartialEq, Eq)]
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
    /// Its size and depth.
    pub fn measure(&self) -> (usize, usize) {
        match self {
            Self::Term(term) => (term.size(), term.depth()),
            Self::Formula(formula) => (formula.size(), formula.depth()),
            Self::Program(program) => (program.size(), program.depth()),
        }
    }

    pub(super) fn is_well_formed(&self) -> bool {
        match self {
            Self::Term(term) => term.is_well_formed(),
            Self::Formula(formula) => formula.is_well_formed(),
            Self::Program(program) => program.is_well_formed(),
        }
    }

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

    fn is_well_formed(&self) -> bool {
        !matches!(self, Self::Builtin(builtin, arguments) if arguments.len() != builtin.arity())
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

    fn is_well_formed(&self) -> bool {
        !matches!(self, Self::Quantified(_, var, _) if var.is_constant())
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

    fn is_well_formed(&self) -> bool {
        match self {
            Self::Assign(var, _) | Self::Random(var) => !var.is_constant(),
            Self::Ode(ode) => ode.defect().is_none(),
            _ => true,
        }
    }
}

/// Rebuilds a tree. An implementation handles the nodes that it cares about, and calls `fold_children` on the rest.
///
/// A definition stays folded if its body comes back unchanged.
pub trait Fold: Sized {
    fn term(&mut self, term: &Term) -> Term {
        term.fold_children(self)
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        formula.fold_children(self)
    }

    fn program(&mut self, program: &Program) -> Program {
        program.fold_children(self)
    }

    fn hints(&mut self, hints: &Hints) -> Hints {
        Hints(hints.0.iter().map(|hint| self.formula(hint)).collect())
    }
}

fn fold_terms(terms: &[Term], fold: &mut impl Fold) -> Vec<Term> {
    terms.iter().map(|term| fold.term(term)).collect()
}

fn folded_if_unchanged<T: Clone + Eq>(folded: &T, old_body: &T, new_body: T) -> T {
    if new_body == *old_body { folded.clone() } else { new_body }
}

impl Term {
    pub fn fold_children(&self, fold: &mut impl Fold) -> Self {
        Self::new(match self.kind() {
            TermKind::Number(_) | TermKind::Var(_) => return self.clone(),
            TermKind::Neg(inner) => TermKind::Neg(fold.term(inner)),
            TermKind::Binary(operator, left, right) => TermKind::Binary(*operator, fold.term(left), fold.term(right)),
            TermKind::Builtin(builtin, arguments) => TermKind::Builtin(*builtin, fold_terms(arguments, fold)),
            TermKind::Apply(name, arguments) => TermKind::Apply(name.clone(), fold_terms(arguments, fold)),
            TermKind::Differential(inner) => TermKind::Differential(fold.term(inner)),
            TermKind::Defined(call) => return folded_if_unchanged(self, call.body(), fold.term(call.body())),
        })
    }
}

impl Formula {
    pub fn fold_children(&self, fold: &mut impl Fold) -> Self {
        match self.kind() {
            FormulaKind::Constant(_) => self.clone(),
            FormulaKind::Compare(comparison, left, right) => comparison.of(fold.term(left), fold.term(right)),
            FormulaKind::Not(inner) => !fold.formula(inner),
            FormulaKind::Binary(connective, left, right) => connective.of(fold.formula(left), fold.formula(right)),
            FormulaKind::Quantified(quantifier, var, body) => quantifier.of(var, fold.formula(body)),
            FormulaKind::Modal(modality, program, post) => modality.of(fold.program(program), fold.formula(post)),
            FormulaKind::Predicate(name, terms) => {
                Self::new(FormulaKind::Predicate(name.clone(), fold_terms(terms, fold)))
            }
            FormulaKind::Defined(call) => folded_if_unchanged(self, call.body(), fold.formula(call.body())),
        }
    }

    /// Unfolds the definitions whose names pass `chosen`.
    pub fn unfold(&self, chosen: &dyn Fn(&str) -> bool) -> Self {
        Unfold(chosen).formula(self)
    }

    /// Whether the two are the same once all definitions are unfolded.
    pub fn same_as(&self, other: &Self) -> bool {
        self == other || (self.free() == other.free() && self.unfold(&|_| true) == other.unfold(&|_| true))
    }

    /// Replaces each subterm for which `replacement` has a result, outermost first. It ignores binding.
    pub fn replace_terms(&self, replacement: &mut dyn FnMut(&Term) -> Option<Term>) -> Self {
        ReplaceTerms(replacement).formula(self)
    }
}

impl Term {
    /// Replaces each subterm for which `replacement` has a result, outermost first.
    pub fn replace_terms(&self, replacement: &mut dyn FnMut(&Term) -> Option<Term>) -> Self {
        ReplaceTerms(replacement).term(self)
    }
}

impl Program {
    pub fn fold_children(&self, fold: &mut impl Fold) -> Self {
        match self.kind() {
            ProgramKind::Random(_) | ProgramKind::Abstract(_) => self.clone(),
            ProgramKind::Assign(var, term) => Self::assign(var, fold.term(term)),
            ProgramKind::Test(condition) => Self::test(fold.formula(condition)),
            ProgramKind::Ode(ode) => {
                let rates = ode.rates.iter().map(|rate| Rate { term: fold.term(&rate.term), ..rate.clone() }).collect();
                Ode { rates, domain: fold.formula(&ode.domain), hints: fold.hints(&ode.hints) }.program()
            }
            ProgramKind::Sequence(first, second) => fold.program(first).then(fold.program(second)),
            ProgramKind::Choice(left, right) => fold.program(left).choice(fold.program(right)),
            ProgramKind::Loop(body, hints) => Self::new(ProgramKind::Loop(fold.program(body), fold.hints(hints))),
            ProgramKind::Dual(inner) => fold.program(inner).dual(),
            ProgramKind::Defined(call) => folded_if_unchanged(self, call.body(), fold.program(call.body())),
        }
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

struct ReplaceTerms<'a>(&'a mut dyn FnMut(&Term) -> Option<Term>);

impl Fold for ReplaceTerms<'_> {
    fn term(&mut self, term: &Term) -> Term {
        self.0(term).unwrap_or_else(|| term.fold_children(self))
    }
}
