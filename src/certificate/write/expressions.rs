//! Numbering the expressions that a certificate mentions. Each is written once.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::certificate::read::{COMPARISONS, CONNECTIVES, OPERATORS};
use crate::kernel::Argument;
use crate::syntax::{
    Builtin, Expr, Formula, FormulaKind, Modality, Program, ProgramKind, Quantifier, Term, TermKind, Var,
};

#[derive(Default)]
pub struct Expressions {
    numbers: FxHashMap<Expr, usize>,
    pub text: String,
}

pub fn name_of<T: PartialEq>(table: &[(&'static str, T)], value: &T) -> &'static str {
    table.iter().find(|row| row.1 == *value).expect("the table is complete").0
}

impl Expressions {
    /// The word for an argument without definitions.
    pub fn argument(&mut self, argument: &Argument) -> String {
        match argument {
            Argument::At(position) => format!("@{position}"),
            Argument::Count(count) => count.to_string(),
            Argument::Word(word) => (*word).to_owned(),
            Argument::Term(term) => self.label(term),
            Argument::Formula(formula) => self.label(formula),
            Argument::Program(program) => self.label(program),
        }
    }

    pub fn var(&mut self, var: &Var) -> String {
        self.label(&Term::var(var))
    }

    pub fn label(&mut self, expression: impl Into<Expr>) -> String {
        let expression = expression.into();
        if let Some(number) = self.numbers.get(&expression) {
            return format!("#{number}");
        }
        let (mut line, operands) = match &expression {
            Expr::Term(term) => (term_head(term), term_operands(term)),
            Expr::Formula(formula) => (formula_head(formula), [bound_by(formula), expression.children()].concat()),
            Expr::Program(program) => program_line(program),
        };
        for operand in operands {
            line = format!("{line} {}", self.label(operand));
        }
        let number = self.numbers.len();
        let _ = writeln!(self.text, "#{number} = {line}");
        self.numbers.insert(expression, number);
        format!("#{number}")
    }
}

fn term_head(term: &Term) -> String {
    match term.kind() {
        TermKind::Number(_) => format!("number {term}"),
        TermKind::Var(var) if var.is_constant() => format!("constant {}", var.name()),
        TermKind::Var(var) if var.is_primed() => format!("prime {}", var.name()),
        TermKind::Var(var) => format!("variable {}", var.name()),
        TermKind::Neg(_) => "negate".into(),
        TermKind::Binary(operator, ..) => name_of(&OPERATORS, operator).into(),
        TermKind::Builtin(Builtin::Implicit(..), _) => "implicit".into(),
        TermKind::Builtin(builtin, _) => builtin.to_string(),
        TermKind::Apply(name, _) => format!("apply {name}"),
        TermKind::Differential(_) => "differential".into(),
        TermKind::Defined(_) => unreachable!("definitions are written out"),
    }
}

fn term_operands(term: &Term) -> Vec<Expr> {
    let Some((Builtin::Implicit(var, problem), argument)) = term.as_unary() else { return Expr::from(term).children() };
    let head = [Expr::Term(Term::var(var)), argument.into(), Expr::Program(problem.ode.clone().program())];
    head.into_iter().chain(problem.starts.iter().map(Expr::from)).collect()
}

fn formula_head(formula: &Formula) -> String {
    match formula.kind() {
        FormulaKind::Constant(value) => value.to_string(),
        FormulaKind::Compare(comparison, ..) => name_of(&COMPARISONS, comparison).into(),
        FormulaKind::Not(_) => "not".into(),
        FormulaKind::Binary(connective, ..) => name_of(&CONNECTIVES, connective).into(),
        FormulaKind::Quantified(Quantifier::Forall, ..) => "forall".into(),
        FormulaKind::Quantified(Quantifier::Exists, ..) => "exists".into(),
        FormulaKind::Modal(Modality::Box, ..) => "box".into(),
        FormulaKind::Modal(Modality::Diamond, ..) => "diamond".into(),
        FormulaKind::Predicate(name, _) => format!("predicate {name}"),
        FormulaKind::Defined(_) => unreachable!("definitions are written out"),
    }
}

fn bound_by(formula: &Formula) -> Vec<Expr> {
    if let FormulaKind::Quantified(_, var, _) = formula.kind() { vec![Expr::Term(Term::var(var))] } else { vec![] }
}

fn program_line(program: &Program) -> (String, Vec<Expr>) {
    let (children, target) = (Expr::from(program).children(), |var| Expr::Term(Term::var(var)));
    match program.kind() {
        ProgramKind::Assign(var, value) => ("assign".into(), vec![target(var), value.into()]),
        ProgramKind::Random(var) => ("any".into(), vec![target(var)]),
        ProgramKind::Test(_) => ("test".into(), children),
        ProgramKind::Ode(ode) => {
            let rates = ode.rates.iter().map(|rate| Expr::Formula(rate.formula()));
            ("evolve".into(), [Expr::from(&ode.domain)].into_iter().chain(rates).collect())
        }
        ProgramKind::Sequence(..) => ("then".into(), children),
        ProgramKind::Choice(..) => ("choice".into(), children),
        ProgramKind::Loop(..) => ("repeat".into(), children),
        ProgramKind::Dual(_) => ("dual".into(), children),
        ProgramKind::Abstract(name) => (format!("program {name}"), children),
        ProgramKind::Defined(_) => unreachable!("definitions are written out"),
    }
}
