//! Bounded versions of formulas: loops unrolled, inequalities at one rate, unsolvable evolutions of no duration.
//!
//! Each of these drops runs. Where we pick the run, that only makes the formula stronger. Where all runs count, it makes
//! it weaker, which is good enough to guide a search but establishes nothing.

use crate::cancel::{Cancel, Stopped};
use crate::explore::queries::{first_order, solution};
use crate::numeric::plain::Plain;
use crate::syntax::{Connective, Fold, Formula, FormulaKind, Modality, Program, ProgramKind};

pub struct Bounded {
    /// A formula of real arithmetic.
    pub formula: Formula,
    /// Whether it implies the original.
    pub is_sufficient: bool,
}

struct Bounder<'a> {
    rounds: usize,
    plain: Plain,
    cancel: &'a Cancel,
    /// In a formula, whether it should be true. In a program, whether we pick the run.
    is_ours: bool,
    is_sufficient: bool,
}

/// The first-order version of `formula` with at most `rounds` rounds of each loop.
pub fn bounded(formula: &Formula, rounds: usize, cancel: &Cancel) -> Result<Option<Bounded>, Stopped> {
    let mut bounder = Bounder { rounds, plain: Plain::within(formula), cancel, is_ours: true, is_sufficient: true };
    let loop_free = bounder.formula(formula);
    if loop_free.size() > crate::limits::SIZE {
        return Ok(None);
    }
    Ok(first_order(&loop_free, cancel)?.map(|formula| Bounded { formula, is_sufficient: bounder.is_sufficient }))
}

impl Bounder<'_> {
    fn turned<T>(&mut self, turn: bool, inner: impl FnOnce(&mut Self) -> T) -> T {
        self.is_ours ^= turn;
        let result = inner(self);
        self.is_ours ^= turn;
        result
    }

    fn drop_runs(&mut self) {
        self.is_sufficient &= self.is_ours;
    }
}

impl Fold for Bounder<'_> {
    fn formula(&mut self, formula: &Formula) -> Formula {
        match formula.kind() {
            _ if formula.is_first_order() => formula.clone(),
            _ if self.cancel.spend(1).is_err() => {
                self.is_sufficient = false;
                Formula::constant(true)
            }
            FormulaKind::Not(inner) => !self.turned(true, |this| this.formula(inner)),
            FormulaKind::Binary(Connective::Imply, left, right) => {
                self.turned(true, |this| this.formula(left)).implies(self.formula(right))
            }
            FormulaKind::Binary(Connective::Equiv, left, right) => {
                self.formula(&left.clone().implies(right.clone()).and(right.clone().implies(left.clone())))
            }
            FormulaKind::Modal(modality, program, post) => {
                modality.of(self.turned(*modality == Modality::Box, |this| this.program(program)), self.formula(post))
            }
            _ => formula.fold_children(self),
        }
    }

    fn program(&mut self, program: &Program) -> Program {
        match program.kind() {
            ProgramKind::Dual(inner) => self.turned(true, |this| this.program(inner)).dual(),
            ProgramKind::Loop(body, _) => {
                self.drop_runs();
                let (body, skip) = (self.program(body), Program::test(Formula::constant(true)));
                (0..self.rounds).fold(skip.clone(), |rest, _| skip.clone().choice(body.clone().then(rest)))
            }
            ProgramKind::Ode(ode) => {
                let plain = self.plain.evolution(ode);
                if ode.has_inequality() || plain.written().is_empty() {
                    self.drop_runs();
                }
                Unsolvable(self).program(&plain)
            }
            _ => program.fold_children(self),
        }
    }
}

/// Handles the one evolution in what [`Plain`] made of an evolution.
struct Unsolvable<'a, 'b>(&'a mut Bounder<'b>);

impl Fold for Unsolvable<'_, '_> {
    fn program(&mut self, program: &Program) -> Program {
        let ProgramKind::Ode(ode) = program.kind() else { return program.fold_children(self) };
        let domain = self.0.formula(&ode.domain);
        if matches!(solution(ode, self.0.cancel), Ok(Some(_))) {
            return ode.with_domain(domain).program();
        }
        self.0.drop_runs();
        Program::test(domain)
    }
}
