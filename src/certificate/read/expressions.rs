//! The table of terms, formulas and programs, and the arguments of steps.

use super::words::{Fault, count, is_digits, named};
use crate::kernel::Argument::{self, Formula as F, Program as P, Term as T};
use crate::kernel::axioms::Axiom;
use crate::limits;
use crate::syntax::Comparison::{self, Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::syntax::Connective::{self, And, Equiv, Imply, Or};
use crate::syntax::Operator::{self, Add, Divide, Multiply, Power, Subtract};
use crate::syntax::{
    Builtin, Expr, Formula, FormulaKind, Hints, Modality, Ode, Problem, Program, ProgramKind, Quantifier, Rate, Side,
    Term, TermKind, Var, decimal_value,
};

pub const OPERATORS: [(&str, Operator); 5] =
    [("+", Add), ("-", Subtract), ("*", Multiply), ("/", Divide), ("^", Power)];
pub const CONNECTIVES: [(&str, Connective); 4] = [("and", And), ("or", Or), ("implies", Imply), ("iff", Equiv)];
pub const COMPARISONS: [(&str, Comparison); 6] =
    [("=", Equal), ("!=", NotEqual), ("<", Less), ("<=", LessEqual), (">", Greater), (">=", GreaterEqual)];

#[derive(Default)]
pub struct Expressions(Vec<Expr>);

impl Expressions {
    /// Reads a line `#N = ...`.
    pub fn define(&mut self, words: &[&str]) -> Result<(), Fault> {
        let [label, "=", operator, operands @ ..] = words else { return Err(Fault::new("expected `#N = ...`")) };
        if count("#", label)? as usize != self.0.len() {
            return Err(Fault::expected(&format!("`#{}`", self.0.len()), label));
        }
        let expression = match (*operator, operands) {
            ("variable", [name]) => Expr::Term(Term::var(&Var::new(name))),
            ("prime", [name]) => Expr::Term(Term::var(&Var::new(name).primed())),
            ("constant", [name]) => Expr::Term(Term::var(&Var::constant(name))),
            ("number", [numeral]) => Expr::Term(number(numeral)?),
            ("program", [name]) => Expr::Program(Program::new(ProgramKind::Abstract((*name).into()))),
            ("apply", [name, rest @ ..]) => Expr::Term(Term::new(TermKind::Apply((*name).into(), self.terms(rest)?))),
            ("predicate", [name, rest @ ..]) => {
                Expr::Formula(Formula::new(FormulaKind::Predicate((*name).into(), self.terms(rest)?)))
            }
            _ => compound(operator, &self.arguments(operands)?)
                .ok_or_else(|| Fault::expected("an operator with the operands that it takes", operator))?,
        };
        let summary = expression.summary();
        if summary.size > limits::SIZE || summary.depth > limits::DEPTH {
            return Err(Fault::new("this expression is too large when written out"));
        }
        if !summary.well_formed {
            return Err(Fault::new("this expression changes a constant, or has no meaning"));
        }
        self.0.push(expression);
        Ok(())
    }

    pub fn arguments(&self, words: &[&str]) -> Result<Vec<Argument>, Fault> {
        words.iter().map(|word| self.argument(word)).collect()
    }

    pub fn argument(&self, word: &str) -> Result<Argument, Fault> {
        if let Some(position) = word.strip_prefix('@') {
            let (side, numbers) = position.strip_prefix('-').map_or((Side::Right, position), |rest| (Side::Left, rest));
            let numbers = numbers.split('.').take(limits::DEPTH + 2).map(|number| Ok(count("", number)? as usize));
            return match numbers.collect::<Result<Vec<_>, Fault>>()?.as_slice() {
                [first @ (1..), path @ ..] => Ok(Argument::At(side.at(first - 1).inside(path))),
                _ => Err(Fault::expected("a position", word)),
            };
        }
        if is_digits(word) {
            return Ok(Argument::Count(count("", word)? as usize));
        }
        if let Some(row) = Axiom::ALL.iter().find(|row| row.1 == word) {
            return Ok(Argument::Word(row.1));
        }
        match self.0.get(count("#", word)? as usize).ok_or_else(|| Fault::expected("an earlier expression", word))? {
            Expr::Term(term) => Ok(term.into()),
            Expr::Formula(formula) => Ok(formula.into()),
            Expr::Program(program) => Ok(program.into()),
        }
    }

    pub fn terms(&self, words: &[&str]) -> Result<Vec<Term>, Fault> {
        let term = |word: &&str| {
            if let T(term) = self.argument(word)? { Ok(term) } else { Err(Fault::expected("a term", word)) }
        };
        words.iter().map(term).collect()
    }

    pub fn formula(&self, word: &str) -> Result<Formula, Fault> {
        if let F(formula) = self.argument(word)? { Ok(formula) } else { Err(Fault::expected("a formula", word)) }
    }

    pub fn var(&self, word: &str) -> Result<Var, Fault> {
        self.terms(&[word])?[0].as_var().cloned().ok_or_else(|| Fault::expected("a variable", word))
    }
}

fn number(numeral: &str) -> Result<Term, Fault> {
    let is_numeral = numeral.len() <= limits::DIGITS && numeral.splitn(2, '.').all(is_digits);
    let value = is_numeral.then(|| decimal_value(numeral)).flatten();
    Ok(Term::new(TermKind::Number(value.ok_or_else(|| Fault::expected("a decimal", numeral))?)))
}

fn compound(operator: &str, operands: &[Argument]) -> Option<Expr> {
    let formula = || formula(operator, operands).map(Expr::Formula);
    term(operator, operands).map(Expr::Term).or_else(formula).or_else(|| program(operator, operands).map(Expr::Program))
}

fn term(operator: &str, operands: &[Argument]) -> Option<Term> {
    let term = |operand: &Argument| if let T(term) = operand { Some(term.clone()) } else { None };
    let terms = |operands: &[Argument]| operands.iter().map(term).collect::<Option<Vec<_>>>();
    Some(match (operator, Builtin::named(operator), operands) {
        ("negate", _, [T(inner)]) => -inner.clone(),
        ("differential", _, [T(inner)]) => Term::new(TermKind::Differential(inner.clone())),
        ("implicit", _, [T(var), T(argument), P(system), starts @ ..]) => {
            let ProgramKind::Ode(ode) = system.kind() else { return None };
            let problem = Problem { ode: ode.clone(), starts: terms(starts)? };
            Builtin::Implicit(var.as_var()?.clone(), problem.into()).of([argument.clone()])
        }
        (_, Some(builtin), _) => builtin.of(terms(operands)?),
        (_, _, [T(left), T(right)]) => Term::binary(named(&OPERATORS, operator)?, left.clone(), right.clone()),
        _ => return None,
    })
}

fn formula(operator: &str, operands: &[Argument]) -> Option<Formula> {
    Some(match (operator, operands) {
        ("true" | "false", []) => Formula::constant(operator == "true"),
        ("not", [F(inner)]) => !inner.clone(),
        ("forall", [T(var), F(body)]) => Quantifier::Forall.of(var.as_var()?, body.clone()),
        ("exists", [T(var), F(body)]) => Quantifier::Exists.of(var.as_var()?, body.clone()),
        ("box", [P(program), F(post)]) => Modality::Box.of(program.clone(), post.clone()),
        ("diamond", [P(program), F(post)]) => Modality::Diamond.of(program.clone(), post.clone()),
        (_, [T(left), T(right)]) => named(&COMPARISONS, operator)?.of(left.clone(), right.clone()),
        (_, [F(left), F(right)]) => named(&CONNECTIVES, operator)?.of(left.clone(), right.clone()),
        _ => return None,
    })
}

fn program(operator: &str, operands: &[Argument]) -> Option<Program> {
    Some(match (operator, operands) {
        ("assign", [T(var), T(value)]) => Program::assign(var.as_var()?, value.clone()),
        ("any", [T(var)]) => Program::new(ProgramKind::Random(var.as_var()?.clone())),
        ("test", [F(condition)]) => Program::test(condition.clone()),
        ("then", [P(first), P(second)]) => first.clone().then(second.clone()),
        ("choice", [P(left), P(right)]) => left.clone().choice(right.clone()),
        ("repeat", [P(body)]) => Program::new(ProgramKind::Loop(body.clone(), Hints::default())),
        ("dual", [P(game)]) => game.clone().dual(),
        ("evolve", [F(domain), rates @ ..]) if !rates.is_empty() => {
            let rates = rates.iter().map(rate).collect::<Option<_>>()?;
            Ode { rates, domain: domain.clone(), hints: Hints::default() }.program()
        }
        _ => return None,
    })
}

fn rate(operand: &Argument) -> Option<Rate> {
    let F(formula) = operand else { return None };
    let FormulaKind::Compare(comparison, prime, term) = formula.kind() else { return None };
    let var = prime.as_var().filter(|var| var.is_primed())?.base();
    Some(Rate { var, comparison: *comparison, term: term.clone() })
}
