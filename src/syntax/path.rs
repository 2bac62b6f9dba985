//! Subformulas by their paths, with what surrounds them.
//!
//! Each number picks a child, from 0. A modality's program is 0 and its formula 1; an ODE's domain is 1.
//! Paths see through definitions, and replacing something inside one unfolds it.

use super::{Connective, Formula, FormulaKind, Modality, Program, ProgramKind, Quantifier, VarSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// A stronger subformula makes the whole stronger.
    Positive,
    Negative,
    /// Under `<->` or inside a program.
    Mixed,
}

impl Polarity {
    pub fn flipped(self) -> Self {
        match self {
            Self::Positive => Self::Negative,
            Self::Negative => Self::Positive,
            Self::Mixed => Self::Mixed,
        }
    }
}

/// A subformula, and what the way to it passes.
pub struct Context {
    pub formula: Formula,
    pub polarity: Polarity,
    /// The variables that may have changed on the way.
    pub written: VarSet,
    /// Whether the whole with `p` here and the whole with `q` here imply the whole with `p&q` here.
    pub conjunctive: bool,
}

impl Formula {
    pub fn at(&self, path: &[usize]) -> Option<Context> {
        let mut context = Context {
            formula: self.clone(),
            polarity: Polarity::Positive,
            written: VarSet::default(),
            conjunctive: true,
        };
        let mut rest = path;
        while let Some((&index, tail)) = rest.split_first() {
            rest = tail;
            let parent = context.formula.clone();
            let (flips, mixes, child) = match (parent.exposed(), index) {
                (FormulaKind::Not(inner), 0) => (true, false, inner),
                (FormulaKind::Binary(connective, left, right), 0 | 1) => {
                    let flips = *connective == Connective::Imply && index == 0;
                    (flips, *connective == Connective::Equiv, if index == 0 { left } else { right })
                }
                (FormulaKind::Quantified(quantifier, var, body), 0) => {
                    context.written = context.written.union(&VarSet::of(var));
                    context.conjunctive &= *quantifier == Quantifier::Forall;
                    (false, false, body)
                }
                (FormulaKind::Modal(modality, program, post), 0 | 1) => {
                    context.written = context.written.union(program.written());
                    context.conjunctive &= *modality == Modality::Box && !program.is_game();
                    let child = if index == 1 { post } else { program.condition_at(&mut rest)? };
                    (false, index == 0, child)
                }
                _ => return None,
            };
            context.formula = child.clone();
            context.conjunctive &= !flips && !mixes;
            if mixes {
                context.polarity = Polarity::Mixed;
            } else if flips {
                context.polarity = context.polarity.flipped();
            }
        }
        Some(context)
    }

    /// This formula with `new` at `path`.
    pub fn replace_at(&self, path: &[usize], new: Self) -> Option<Self> {
        let Some((&index, rest)) = path.split_first() else { return Some(new) };
        Some(match (self.exposed(), index) {
            (FormulaKind::Not(inner), 0) => !inner.replace_at(rest, new)?,
            (FormulaKind::Binary(connective, left, right), 0) => {
                connective.of(left.replace_at(rest, new)?, right.clone())
            }
            (FormulaKind::Binary(connective, left, right), 1) => {
                connective.of(left.clone(), right.replace_at(rest, new)?)
            }
            (FormulaKind::Quantified(quantifier, var, body), 0) => quantifier.of(var, body.replace_at(rest, new)?),
            (FormulaKind::Modal(modality, program, post), 0) => {
                modality.of(program.replace_at(rest, new)?, post.clone())
            }
            (FormulaKind::Modal(modality, program, post), 1) => {
                modality.of(program.clone(), post.replace_at(rest, new)?)
            }
            _ => return None,
        })
    }
}

impl Program {
    /// Follows `path` to a test or a domain, and leaves the rest of the path in it.
    fn condition_at(&self, path: &mut &[usize]) -> Option<&Formula> {
        let (&index, rest) = path.split_first()?;
        *path = rest;
        match (self.exposed(), index) {
            (ProgramKind::Test(condition), 0) => Some(condition),
            (ProgramKind::Ode(ode), 1) => Some(&ode.domain),
            (ProgramKind::Sequence(inner, _) | ProgramKind::Choice(inner, _), 0)
            | (ProgramKind::Sequence(_, inner) | ProgramKind::Choice(_, inner), 1)
            | (ProgramKind::Loop(inner, _) | ProgramKind::Dual(inner), 0) => inner.condition_at(path),
            _ => None,
        }
    }

    fn replace_at(&self, path: &[usize], new: Formula) -> Option<Self> {
        let (&index, rest) = path.split_first()?;
        Some(match (self.exposed(), index) {
            (ProgramKind::Test(condition), 0) => Self::test(condition.replace_at(rest, new)?),
            (ProgramKind::Ode(ode), 1) => ode.with_domain(ode.domain.replace_at(rest, new)?).program(),
            (ProgramKind::Sequence(left, right), 0) => left.replace_at(rest, new)?.then(right.clone()),
            (ProgramKind::Sequence(left, right), 1) => left.clone().then(right.replace_at(rest, new)?),
            (ProgramKind::Choice(left, right), 0) => left.replace_at(rest, new)?.choice(right.clone()),
            (ProgramKind::Choice(left, right), 1) => left.clone().choice(right.replace_at(rest, new)?),
            (ProgramKind::Loop(body, hints), 0) => {
                Self::new(ProgramKind::Loop(body.replace_at(rest, new)?, hints.clone()))
            }
            (ProgramKind::Dual(inner), 0) => inner.replace_at(rest, new)?.dual(),
            _ => return None,
        })
    }
}
