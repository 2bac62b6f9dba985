//! Rebuilding trees without regard to binding.

use super::{Formula, FormulaKind, Hints, Ode, Program, ProgramKind, Rate, Term, TermKind};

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
            TermKind::Builtin(builtin, arguments) => TermKind::Builtin(builtin.clone(), fold_terms(arguments, fold)),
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

    /// Whether the two are the same once all definitions are unfolded.
    pub fn same_as(&self, other: &Self) -> bool {
        // Unfolding walks both trees, so what is cached is compared first.
        let (one, two) = (self.summary(), other.summary());
        let may_be = one.size - one.folded == two.size - two.folded && one.folded.max(two.folded) > 0;
        self == other || (may_be && self.free() == other.free() && self.unfold(&|_| true) == other.unfold(&|_| true))
    }

    /// Replaces each subterm for which `replacement` has a result, outermost first. It ignores binding.
    pub fn replace_terms(&self, replacement: &mut dyn FnMut(&Term) -> Option<Term>) -> Self {
        ReplaceTerms(replacement).formula(self)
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

pub(super) struct ReplaceTerms<'a>(pub(super) &'a mut dyn FnMut(&Term) -> Option<Term>);

impl Fold for ReplaceTerms<'_> {
    fn term(&mut self, term: &Term) -> Term {
        self.0(term).unwrap_or_else(|| term.fold_children(self))
    }
}
