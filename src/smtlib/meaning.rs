//! The meaning of SMT-LIB terms over the reals and the Booleans. A Boolean variable is a real one that is positive or not.

use super::signature::{Body, Declaration};
use super::term::{EXPONENTS, Operator, Sort, Term, exponent};
use crate::arithmetic::condition::Junction;
use crate::arithmetic::failure::Failure;
use crate::arithmetic::translate::builder::{Builder, Function};
use crate::arithmetic::translate::reader::Reader;
use crate::arithmetic::translate::truth::Truth;
use crate::arithmetic::work::Work;
use crate::limits;
use crate::polynomial::{Polynomial, Signs};
use crate::syntax::Quantifier;

#[derive(Clone)]
pub enum Meaning {
    Real(Polynomial),
    Bool(Truth),
}

impl Meaning {
    /// What the number stands for in the sort.
    pub fn of(sort: Sort, value: Polynomial) -> Self {
        if sort == Sort::Real { Self::Real(value) } else { Self::Bool(Truth::sign(value, Signs::POSITIVE)) }
    }

    pub fn truth(self) -> Truth {
        let Self::Bool(truth) = self else { unreachable!("the sort was checked") };
        truth
    }

    fn real(self) -> Polynomial {
        let Self::Real(value) = self else { unreachable!("the sort was checked") };
        value
    }
}

/// The function of the declaration with this index. Its name may be that of another, from a level that was popped.
pub fn uninterpreted(index: usize) -> Function {
    Function::Uninterpreted(index.to_string().as_str().into())
}

/// The variables and definitions that the terms of one query share.
pub struct Translation {
    pub builder: Builder,
    /// By the index of their declaration: the uninterpreted constants, and the defined ones that were used.
    constants: Vec<Option<Meaning>>,
}

impl Reader for Translation {
    const OPEN_VALUES: &'static str = "a function or a division by zero";

    fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }
}

impl Translation {
    pub fn new(declarations: &[Declaration], work: &Work) -> Self {
        let variable = |entry: &Declaration| {
            let is_variable = entry.parameters.is_empty() && matches!(entry.body, Body::Uninterpreted);
            is_variable.then(|| Meaning::of(entry.sort, Polynomial::variable(work.fresh())))
        };
        Self { builder: Builder::new(work), constants: declarations.iter().map(variable).collect() }
    }

    /// The declarations are those that it started with, and perhaps more definitions.
    pub fn meaning(&mut self, term: &Term, declarations: &[Declaration]) -> Result<Meaning, Failure> {
        self.constants.resize(declarations.len(), None);
        let Self { builder, constants } = self;
        Interpreter { builder, constants, declarations, locals: Vec::new(), depth: 0 }.term(term)
    }

    /// Makes it fit for use after a failure, which may have left quantifiers open and whose names are taken back.
    pub fn recover(&mut self, declarations: &[Declaration]) {
        self.builder.step_out();
        for (constant, entry) in self.constants.iter_mut().zip(declarations) {
            constant.take_if(|_| !matches!(entry.body, Body::Uninterpreted));
        }
    }
}

struct Interpreter<'a> {
    builder: &'a mut Builder,
    constants: &'a mut [Option<Meaning>],
    declarations: &'a [Declaration],
    locals: Vec<Meaning>,
    depth: usize,
}

impl Interpreter<'_> {
    fn term(&mut self, term: &Term) -> Result<Meaning, Failure> {
        if self.depth > limits::DEPTH {
            return Err(Failure::Unsupported(format!("definitions nest a term more than {} deep", limits::DEPTH)));
        }
        self.depth += 1;
        let meaning = match term {
            Term::Truth(value) => Ok(Meaning::Bool(Truth::constant(*value))),
            Term::Number(value) => Ok(Meaning::Real(Polynomial::constant((**value).clone()))),
            Term::Local(later) => Ok(self.locals[self.locals.len() - 1 - later].clone()),
            Term::Constant(index) => self.constant(*index),
            Term::Call(index, arguments) => self.call(*index, arguments),
            Term::Operation(operator, arguments) => self.operation(*operator, arguments),
            Term::Let(values, body) => self.terms(values).and_then(|values| self.within(values, body)),
            Term::Quantified(quantifier, sorts, body) => self.quantified(*quantifier, sorts, body),
        }?;
        self.depth -= 1;
        // The work is done on the way out of a term, so that is when to poll.
        self.builder.work.spend(1)?;
        Ok(meaning)
    }

    fn terms(&mut self, terms: &[Term]) -> Result<Vec<Meaning>, Failure> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn within(&mut self, locals: Vec<Meaning>, body: &Term) -> Result<Meaning, Failure> {
        let outer = self.locals.len();
        self.locals.extend(locals);
        self.term(body).inspect(|_| self.locals.truncate(outer))
    }

    fn quantified(&mut self, quantifier: Quantifier, sorts: &[Sort], body: &Term) -> Result<Meaning, Failure> {
        let variables: Vec<_> = sorts.iter().map(|_| self.builder.enter()).collect();
        let locals = sorts.iter().zip(&variables).map(|(sort, x)| Meaning::of(*sort, Polynomial::variable(*x)));
        let body = self.within(locals.collect(), body)?.truth();
        let leave = |body, variable| self.builder.leave(quantifier, variable, body);
        variables.into_iter().try_rfold(body, leave).map(Meaning::Bool)
    }

    fn constant(&mut self, index: usize) -> Result<Meaning, Failure> {
        if let Some(known) = &self.constants[index] {
            return Ok(known.clone());
        }
        // The meaning is kept for later uses, so it must owe nothing to the quantifiers around the first.
        let quantifiers = self.builder.step_out();
        let meaning = self.call(index, &[])?;
        self.builder.step_back(quantifiers);
        Ok(self.constants[index].insert(meaning).clone())
    }

    fn call(&mut self, index: usize, arguments: &[Term]) -> Result<Meaning, Failure> {
        let (values, declaration) = (self.terms(arguments)?, &self.declarations[index]);
        if let Body::Defined(body) | Body::Named(body, _) = &declaration.body {
            return self.within(values, body);
        }
        let numbers = values.into_iter().map(|value| match value {
            Meaning::Real(number) => Ok(number),
            Meaning::Bool(truth) => self.builder.choice(truth, Polynomial::one(), Polynomial::zero()),
        });
        let numbers = numbers.collect::<Result<_, _>>()?;
        Ok(Meaning::of(declaration.sort, self.builder.apply(uninterpreted(index), numbers)?))
    }

    fn operation(&mut self, operator: Operator, arguments: &[Term]) -> Result<Meaning, Failure> {
        if matches!(operator, Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide) {
            return self.arithmetic(operator, arguments).map(Meaning::Real);
        }
        let values = self.terms(arguments)?;
        apply(self.builder, operator, values)
    }

    fn arithmetic(&mut self, operator: Operator, arguments: &[Term]) -> Result<Polynomial, Failure> {
        let mut result = self.term(&arguments[0])?.real();
        for argument in &arguments[1..] {
            let next = self.term(argument)?.real();
            self.builder.work.spend((result.term_count() + next.term_count()) / 8)?;
            result = match operator {
                Operator::Add => self.builder.sum(&result, &next)?,
                Operator::Subtract => self.builder.sum(&result, &-next)?,
                Operator::Multiply => self.builder.product(&result, &next)?,
                _ => self.builder.quotient(result, next)?,
            };
        }
        Ok(if operator == Operator::Subtract && arguments.len() == 1 { -result } else { result })
    }
}

/// Any operator but the four of arithmetic. It is kept out of the recursion, whose frames it would make large.
#[inline(never)]
fn apply(builder: &mut Builder, operator: Operator, mut values: Vec<Meaning>) -> Result<Meaning, Failure> {
    let mut last = || values.pop().expect("the arguments were counted");
    Ok(match operator {
        Operator::Not => Meaning::Bool(last().truth().negated()),
        Operator::And => Meaning::Bool(Truth::join(Junction::And, values.into_iter().map(Meaning::truth))?),
        Operator::Or => Meaning::Bool(Truth::join(Junction::Or, values.into_iter().map(Meaning::truth))?),
        Operator::Implies => {
            let conclusion = last().truth();
            let premises = values.into_iter().map(|premise| premise.truth().negated());
            Meaning::Bool(Truth::join(Junction::Or, premises.chain([conclusion]))?)
        }
        Operator::Xor => {
            let flip = |odd: Truth, part: Meaning| odd.equivalent(part.truth().negated());
            Meaning::Bool(values.into_iter().try_fold(Truth::constant(false), flip)?)
        }
        Operator::Ite => match (last(), last(), last().truth()) {
            (otherwise, Meaning::Bool(then), condition) => Meaning::Bool(condition.select(then, otherwise.truth())?),
            (otherwise, Meaning::Real(then), condition) => {
                Meaning::Real(builder.choice(condition, then, otherwise.real())?)
            }
        },
        Operator::Equal => Meaning::Bool(relation(Signs::ZERO, &values, &builder.work)?),
        Operator::Distinct => Meaning::Bool(relation(Signs::NONZERO, &values, &builder.work)?),
        Operator::Order(signs) => Meaning::Bool(relation(signs, &values, &builder.work)?),
        Operator::Power => {
            let count = last().real().as_constant().as_ref().and_then(exponent);
            Meaning::Real(builder.power(&last().real(), count.ok_or(Failure::Unsupported(EXPONENTS.into()))?)?)
        }
        Operator::Abs => {
            let value = last().real();
            Meaning::Real(builder.choice(Truth::sign(value.clone(), Signs::NEGATIVE), -&value, value)?)
        }
        Operator::ToReal => last(),
        Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide => {
            unreachable!("arithmetic is done as its arguments come")
        }
    })
}

/// The difference of each two neighbours has one of the signs; for `distinct`, that of each two values.
fn relation(signs: Signs, values: &[Meaning], work: &Work) -> Result<Truth, Failure> {
    let mut parts = Vec::new();
    for (index, next) in values.iter().enumerate().skip(1) {
        for previous in &values[if signs == Signs::NONZERO { 0 } else { index - 1 }..index] {
            work.spend(1)?;
            parts.push(match (previous, next) {
                (Meaning::Real(a), Meaning::Real(b)) => Truth::sign(a - b, signs),
                _ => {
                    let same = previous.clone().truth().equivalent(next.clone().truth())?;
                    if signs == Signs::ZERO { same } else { same.negated() }
                }
            });
        }
    }
    Truth::join(Junction::And, parts)
}
