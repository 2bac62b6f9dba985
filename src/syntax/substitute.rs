//! Capture-free substitution of terms for variables, and renaming.
//!
//! `P.substitute([(x, e)])` is true in exactly the states where `[x:=e;]P` is. Where no such formula can be had by
//! replacing occurrences, it reports a clash. The constants of an implicit definition are never replaced.

use super::folding::in_call;
use super::node::{Kind, Node};
use super::{Fold, Formula, FormulaKind, Hints, Ode, Program, ProgramKind, Rate, Term, TermKind, Var, VarSet};

#[derive(Clone, Debug, thiserror::Error)]
#[error("`{0}` cannot be replaced here, because it or its replacement is bound or differentiated")]
pub struct Clash(pub Var);

pub(super) type Pairs = [(Var, Term)];

pub trait Substitute: Sized {
    /// Replaces all the variables at once.
    fn substitute(&self, pairs: &Pairs) -> Result<Self, Clash>;
}

/// The pairs that can change something in which the variables `mentioned` occur.
fn relevant(pairs: &Pairs, mentioned: &VarSet) -> Vec<(Var, Term)> {
    let matters = |(var, term): &&(Var, Term)| mentioned.contains(var) && term.as_var() != Some(var);
    pairs.iter().filter(matters).cloned().collect()
}

/// The pairs that carry on past a binder into a scope that reads `free`.
fn beyond(pairs: &Pairs, written: &VarSet, must_written: &VarSet, free: &VarSet) -> Result<Vec<(Var, Term)>, Clash> {
    let mut kept = Vec::new();
    for (var, term) in pairs.iter().filter(|(var, _)| !must_written.contains(var)) {
        if !written.contains(var) && !written.intersects(term.free()) {
            kept.push((var.clone(), term.clone()));
        } else if free.contains(var) {
            return Err(Clash(var.clone()));
        }
    }
    Ok(kept)
}

fn after<K: Kind>(pairs: &Pairs, program: &Program, scope: &Node<K>) -> Result<Vec<(Var, Term)>, Clash> {
    beyond(pairs, program.written(), program.must_written(), scope.free())
}

/// The pairs that are safe inside a program that may read again what it wrote.
fn throughout(pairs: &Pairs, program: &Program) -> Result<Vec<(Var, Term)>, Clash> {
    beyond(pairs, program.written(), &VarSet::default(), program.free())
}

pub(super) fn each(terms: &[Term], pairs: &Pairs) -> Result<Vec<Term>, Clash> {
    terms.iter().map(|term| term.substitute(pairs)).collect()
}

fn in_hints(hints: &Hints, pairs: &Pairs) -> Hints {
    Hints(hints.0.iter().map(|hint| hint.substitute(pairs).unwrap_or_else(|_| hint.clone())).collect())
}

impl Substitute for Term {
    fn substitute(&self, pairs: &Pairs) -> Result<Self, Clash> {
        let pairs = &relevant(pairs, self.mentioned());
        let Some((_, first)) = pairs.first() else { return Ok(self.clone()) };
        Ok(match self.kind() {
            TermKind::Number(_) => self.clone(),
            TermKind::Var(_) => first.clone(),
            TermKind::Neg(inner) => -inner.substitute(pairs)?,
            TermKind::Binary(operator, left, right) => {
                Self::binary(*operator, left.substitute(pairs)?, right.substitute(pairs)?)
            }
            TermKind::Builtin(builtin, arguments) => builtin.clone().of(each(arguments, pairs)?),
            TermKind::Apply(name, arguments) => Self::new(TermKind::Apply(name.clone(), each(arguments, pairs)?)),
            TermKind::Differential(inner) => {
                let read: Vec<_> = pairs.iter().filter(|(var, _)| self.free().contains(var)).cloned().collect();
                // Only a call replaces a parameter, and then its prime too, by the differential of the argument.
                match read.iter().find(|(var, _)| !var.is_parameter()) {
                    Some((var, _)) => return Err(Clash(var.clone())),
                    None => Self::new(TermKind::Differential(inner.substitute(&read)?)),
                }
            }
            TermKind::Defined(call) => in_call(call, pairs, TermKind::Defined)?,
        })
    }
}

impl Substitute for Formula {
    fn substitute(&self, pairs: &Pairs) -> Result<Self, Clash> {
        let pairs = &relevant(pairs, self.mentioned());
        if pairs.is_empty() {
            return Ok(self.clone());
        }
        Ok(match self.kind() {
            FormulaKind::Constant(_) => self.clone(),
            FormulaKind::Compare(comparison, left, right) => {
                comparison.of(left.substitute(pairs)?, right.substitute(pairs)?)
            }
            FormulaKind::Not(inner) => !inner.substitute(pairs)?,
            FormulaKind::Binary(connective, left, right) => {
                connective.of(left.substitute(pairs)?, right.substitute(pairs)?)
            }
            FormulaKind::Quantified(quantifier, var, body) => {
                let bound = VarSet::of(var);
                match beyond(pairs, &bound, &bound, body.free()) {
                    Ok(inner) => quantifier.of(var, body.substitute(&inner)?),
                    // Renaming moves the prime along, so the prime must not be free.
                    Err(clash) if !var.is_plain() || body.free().contains(&var.primed()) => return Err(clash),
                    Err(_) => {
                        let taken =
                            pairs.iter().fold(self.mentioned().clone(), |all, (_, term)| all.union(term.free()));
                        let fresh = taken.fresh_indexed(var);
                        quantifier.of(&fresh, body.swap(var, &fresh)?).substitute(pairs)?
                    }
                }
            }
            FormulaKind::Modal(modality, program, post) => {
                modality.of(program.substitute(pairs)?, post.substitute(&after(pairs, program, post)?)?)
            }
            FormulaKind::Predicate(name, terms) => Self::new(FormulaKind::Predicate(name.clone(), each(terms, pairs)?)),
            FormulaKind::Defined(call) => in_call(call, pairs, FormulaKind::Defined)?,
        })
    }
}

impl Substitute for Program {
    fn substitute(&self, pairs: &Pairs) -> Result<Self, Clash> {
        let pairs = &relevant(pairs, self.mentioned());
        let Some((first, _)) = pairs.first() else { return Ok(self.clone()) };
        Ok(match self.kind() {
            ProgramKind::Assign(var, term) => Self::assign(var, term.substitute(pairs)?),
            ProgramKind::Random(_) => self.clone(),
            ProgramKind::Test(condition) => Self::test(condition.substitute(pairs)?),
            ProgramKind::Ode(ode) => {
                let pairs = &throughout(pairs, self)?;
                let rate = |rate: &Rate| Ok(Rate { term: rate.term.substitute(pairs)?, ..rate.clone() });
                let rates = ode.rates.iter().map(rate).collect::<Result<_, Clash>>()?;
                let result = Ode { rates, domain: ode.domain.substitute(pairs)?, hints: in_hints(&ode.hints, pairs) };
                if result.defect().is_some() {
                    return Err(Clash(first.clone()));
                }
                result.program()
            }
            ProgramKind::Sequence(left, right) => {
                left.substitute(pairs)?.then(right.substitute(&after(pairs, left, right)?)?)
            }
            ProgramKind::Choice(left, right) => left.substitute(pairs)?.choice(right.substitute(pairs)?),
            ProgramKind::Loop(body, hints) => {
                let pairs = &throughout(pairs, self)?;
                Self::new(ProgramKind::Loop(body.substitute(pairs)?, in_hints(hints, pairs)))
            }
            ProgramKind::Dual(inner) => inner.substitute(pairs)?.dual(),
            ProgramKind::Abstract(_) => return Err(Clash(first.clone())),
            ProgramKind::Defined(call) => {
                let body = call.body().substitute(pairs)?;
                if body == *call.body() { self.clone() } else { body }
            }
        })
    }
}

impl Formula {
    /// Exchanges two plain variables, and their primes, wherever they occur. This preserves validity.
    pub fn swap(&self, one: &Var, other: &Var) -> Result<Self, Clash> {
        // An abstract program would go on using the old names.
        if self.mentioned().is_everything() || !one.is_plain() || !other.is_plain() {
            return Err(Clash(one.clone()));
        }
        Ok(Swap::new(one, other).formula(self))
    }
}

pub(super) struct Swap {
    names: [Var; 2],
    pub(super) affected: VarSet,
}

impl Swap {
    pub(super) fn new(one: &Var, other: &Var) -> Self {
        let affected = [one.clone(), one.primed(), other.clone(), other.primed()].into_iter().collect();
        Self { names: [one.clone(), other.clone()], affected }
    }

    fn var(&self, var: &Var) -> Var {
        if !self.affected.contains(var) {
            return var.clone();
        }
        let partner = &self.names[usize::from(var.base() == self.names[0])];
        if var.is_primed() { partner.primed() } else { partner.clone() }
    }
}

impl Fold for Swap {
    fn term(&mut self, term: &Term) -> Term {
        match term.kind() {
            _ if !term.mentioned().intersects(&self.affected) => term.clone(),
            TermKind::Var(var) => Term::var(&self.var(var)),
            TermKind::Defined(call) => match self.call(call) {
                Some(renamed) => Term::new(TermKind::Defined(renamed)),
                None => self.term(call.body()),
            },
            _ => term.fold_children(self),
        }
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        match formula.kind() {
            _ if !formula.mentioned().intersects(&self.affected) => formula.clone(),
            FormulaKind::Quantified(quantifier, var, body) => quantifier.of(&self.var(var), self.formula(body)),
            FormulaKind::Defined(call) => match self.call(call) {
                Some(renamed) => Formula::new(FormulaKind::Defined(renamed)),
                None => self.formula(call.body()),
            },
            _ => formula.fold_children(self),
        }
    }

    fn program(&mut self, program: &Program) -> Program {
        match program.kind() {
            _ if !program.mentioned().intersects(&self.affected) => program.clone(),
            ProgramKind::Assign(var, term) => Program::assign(&self.var(var), self.term(term)),
            ProgramKind::Random(var) => Program::new(ProgramKind::Random(self.var(var))),
            ProgramKind::Ode(ode) => {
                let rate = |rate: &Rate| Rate { var: self.var(&rate.var), term: self.term(&rate.term), ..*rate };
                let rates = ode.rates.iter().map(rate).collect();
                Ode { rates, domain: self.formula(&ode.domain), hints: self.hints(&ode.hints) }.program()
            }
            ProgramKind::Defined(call) => self.program(call.body()),
            _ => program.fold_children(self),
        }
    }
}
