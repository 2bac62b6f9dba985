//! Recognising a formula that a script spells differently.
//!
//! Scripts written for KeYmaera X quote its output, which multiplies out, groups and numbers things in its own way.

use super::conventions::Quotes;
use crate::cancel::Cancel;
use crate::polynomial::Symbols;
use crate::syntax::{Connective, Fold, Formula, FormulaKind, Operator, Program, ProgramKind, Term, TermKind, Var};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub enum Likeness {
    /// The same but for definitions.
    Same,
    /// Also up to polynomial identities, the grouping of `&` and `;`, and a last `?true`. It still means the same.
    Equivalent,
    /// Also up to indices, as in `x`, `x_0` and `x_1`.
    Renumbered,
}

/// Enough to multiply out any term that someone would quote.
const BUDGET: u64 = 20_000;

impl Likeness {
    /// Those that `quotes` allows, from the strictest to the loosest.
    fn allowed(quotes: Quotes) -> &'static [Self] {
        match quotes {
            Quotes::Lenient => &[Self::Same, Self::Equivalent, Self::Renumbered],
            Quotes::Exact => &[Self::Same, Self::Equivalent],
        }
    }

    pub fn holds(self, one: &Formula, other: &Formula) -> bool {
        if self == Self::Same {
            return one.same_as(other);
        }
        let mut normal = Normal { symbols: Symbols::default(), drops_indices: self == Self::Renumbered };
        normal.formula(&one.unfold(&|_| true)) == normal.formula(&other.unfold(&|_| true))
    }

    /// The keys of the candidates that are most like `wanted`.
    pub fn best<'a, K>(
        quotes: Quotes,
        wanted: &Formula,
        candidates: impl Iterator<Item = (K, &'a Formula)> + Clone,
    ) -> Vec<K> {
        let alike = |likeness: Self| {
            candidates.clone().filter(|(_, formula)| likeness.holds(wanted, formula)).map(|(key, _)| key).collect()
        };
        Self::allowed(quotes).iter().copied().map(alike).find(|keys: &Vec<K>| !keys.is_empty()).unwrap_or_default()
    }
}

struct Normal {
    symbols: Symbols,
    drops_indices: bool,
}

impl Normal {
    fn var(&self, var: &Var) -> Var {
        if !self.drops_indices {
            return var.clone();
        }
        if var.is_primed() { Var::new(var.stem()).primed() } else { Var::new(var.stem()) }
    }
}

impl Fold for Normal {
    fn term(&mut self, term: &Term) -> Term {
        let renamed = term.replace_terms(&mut |part| match part.kind() {
            TermKind::Var(var) => Some(Term::var(&self.var(var))),
            // These count as variables of the polynomial, so what is in them is brought into form first.
            TermKind::Builtin(..) | TermKind::Apply(..) | TermKind::Binary(Operator::Divide, ..) => {
                Some(part.fold_children(self))
            }
            _ => None,
        });
        let polynomial = self.symbols.polynomial(&renamed, &Cancel::default().with_budget(BUDGET));
        polynomial.map_or(renamed, |polynomial| self.symbols.term(&polynomial))
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        match formula.kind() {
            FormulaKind::Binary(Connective::And, ..) => {
                Formula::all(formula.conjuncts().iter().map(|part| self.formula(part)))
            }
            FormulaKind::Quantified(quantifier, var, body) => quantifier.of(&self.var(var), self.formula(body)),
            _ => formula.fold_children(self),
        }
    }

    fn program(&mut self, program: &Program) -> Program {
        if let ProgramKind::Sequence(first, last) = program.kind()
            && let ProgramKind::Sequence(first, middle) = first.kind()
        {
            return self.program(&first.clone().then(middle.clone().then(last.clone())));
        }
        match program.kind() {
            ProgramKind::Sequence(first, last) if *last == Program::test(Formula::constant(true)) => {
                self.program(first)
            }
            _ => program.fold_children(self),
        }
    }
}
