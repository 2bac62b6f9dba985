//! Syntax as a certificate has it: definitions written out, no annotations, and every name one word.

use rustc_hash::FxHashMap;

use crate::kernel::Argument;
use crate::syntax::{Fold, Formula, FormulaKind, Hints, Program, ProgramKind, Sequent, Term, TermKind};

/// Remembers what it has done, since the goals of a proof share nearly all their parts.
#[derive(Default)]
pub struct Plain {
    terms: FxHashMap<Term, Term>,
    formulas: FxHashMap<Formula, Formula>,
    programs: FxHashMap<Program, Program>,
}

impl Plain {
    pub fn sequent(&mut self, goal: &Sequent) -> Sequent {
        let left: Vec<_> = goal.left.iter().map(|formula| self.formula(formula)).collect();
        Sequent::new(left, goal.right.iter().map(|formula| self.formula(formula)))
    }

    pub fn argument(&mut self, argument: &Argument) -> Argument {
        match argument {
            Argument::Term(term) => Argument::Term(self.term(term)),
            Argument::Formula(formula) => Argument::Formula(self.formula(formula)),
            Argument::Program(program) => Argument::Program(self.program(program)),
            other => other.clone(),
        }
    }
}

/// With `%` and two hexadecimal digits for each byte that no identifier has, so that different names stay different.
fn as_word(name: &str) -> String {
    let escaped = |letter: char| match letter.is_alphanumeric() || letter == '_' {
        true => letter.to_string(),
        false => letter.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
    };
    name.chars().map(escaped).collect()
}

impl Fold for Plain {
    fn term(&mut self, term: &Term) -> Term {
        if let Some(known) = self.terms.get(term) {
            return known.clone();
        }
        let plain =
            if let TermKind::Defined(call) = term.kind() { self.term(call.body()) } else { term.fold_children(self) };
        self.terms.entry(term.clone()).or_insert(plain).clone()
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        if let Some(known) = self.formulas.get(formula) {
            return known.clone();
        }
        let plain = match formula.kind() {
            FormulaKind::Defined(call) => self.formula(call.body()),
            _ => formula.fold_children(self),
        };
        self.formulas.entry(formula.clone()).or_insert(plain).clone()
    }

    fn program(&mut self, program: &Program) -> Program {
        if let Some(known) = self.programs.get(program) {
            return known.clone();
        }
        let plain = match program.kind() {
            ProgramKind::Defined(call) => self.program(call.body()),
            ProgramKind::Abstract(name) => Program::new(ProgramKind::Abstract(as_word(name).into())),
            _ => program.fold_children(self),
        };
        self.programs.entry(program.clone()).or_insert(plain).clone()
    }

    fn hints(&mut self, _: &Hints) -> Hints {
        Hints::default()
    }
}
