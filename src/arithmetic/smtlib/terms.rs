//! The meaning of SMT-LIB terms over the reals and the Booleans. A Boolean variable is a real one that is positive or not.

use dashu::integer::UBig;
use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use crate::algebra::Polynomial;
use crate::arithmetic::builder::{Builder, Function};
use crate::arithmetic::condition::Junction;
use crate::arithmetic::failure::Failure;
use crate::arithmetic::query::Reader;
use crate::arithmetic::signs::Signs;
use crate::arithmetic::truth::Truth;
use crate::cancel::Stopped;
use crate::error::Error;
use crate::limits;
use crate::parse::smtlib::{Sexp, SexpKind};
use crate::syntax::Quantifier;

pub enum Problem {
    Input(Error),
    /// It has no place in the script yet.
    Failed(Failure),
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<Failure> for Problem {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl From<Stopped> for Problem {
    fn from(stopped: Stopped) -> Self {
        Self::Failed(stopped.into())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Sort {
    Real,
    Bool,
}

impl Sort {
    pub fn of(sexp: &Sexp) -> Result<Self, Error> {
        match sexp.kind {
            SexpKind::Symbol("Real") => Ok(Self::Real),
            SexpKind::Symbol("Bool") => Ok(Self::Bool),
            _ => Err(sexp.error(format!("the sort `{}` is not supported", sexp.text())).help("use `Real` or `Bool`")),
        }
    }

    fn meaning(self, value: Polynomial) -> Meaning {
        if self == Self::Real { Meaning::Real(value) } else { Meaning::Bool(Truth::sign(value, Signs::POSITIVE)) }
    }
}

/// The symbols that every logic over the reals has.
pub const BUILT_IN: [&str; 18] = [
    "true", "false", "not", "and", "or", "=>", "xor", "=", "distinct", "ite", "<", "<=", ">", ">=", "+", "-", "*", "/",
];

/// A declared function or constant, or with a body a defined one.
#[derive(Clone)]
pub struct Declaration<'a> {
    pub name: &'a str,
    pub parameters: Vec<(&'a str, Sort)>,
    pub sort: Sort,
    pub body: Option<&'a Sexp<'a>>,
}

#[derive(Clone)]
pub enum Meaning {
    Real(Polynomial),
    Bool(Truth),
}

/// `((name thing) ...)`.
pub fn bindings<'a>(sexp: &'a Sexp<'a>) -> Result<Vec<(&'a str, &'a Sexp<'a>)>, Error> {
    let binding = |item: &'a Sexp<'a>| match item.list()? {
        [name, thing] => Ok((name.symbol()?, thing)),
        _ => Err(item.error("a name and one thing are needed here")),
    };
    sexp.list()?.iter().map(binding).collect()
}

pub struct Interpreter<'a> {
    pub builder: Builder,
    declarations: FxHashMap<&'a str, (usize, Declaration<'a>)>,
    /// How many of the declarations the term at hand can see.
    visible: usize,
    constants: FxHashMap<&'a str, Meaning>,
    locals: FxHashMap<&'a str, Vec<Meaning>>,
    depth: usize,
}

impl Reader for Interpreter<'_> {
    const OPEN_VALUES: &'static str = "a function or a division by zero";

    fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }
}

impl<'a> Interpreter<'a> {
    pub fn new(builder: Builder, declarations: &[Declaration<'a>]) -> Self {
        let numbered = declarations.iter().enumerate().map(|(index, entry)| (entry.name, (index, entry.clone())));
        let mut constants = FxHashMap::default();
        for entry in declarations.iter().filter(|entry| entry.parameters.is_empty() && entry.body.is_none()) {
            constants.insert(entry.name, entry.sort.meaning(Polynomial::variable(builder.work.fresh())));
        }
        let (declarations, visible) = (numbered.collect(), declarations.len());
        Self { builder, declarations, visible, constants, locals: FxHashMap::default(), depth: 0 }
    }

    pub fn constant(&self, name: &str) -> Option<&Meaning> {
        self.constants.get(name)
    }

    /// An assertion, which sees the first `visible` declarations.
    pub fn assertion(&mut self, sexp: &'a Sexp<'a>, visible: usize) -> Result<Truth, Problem> {
        let all = std::mem::replace(&mut self.visible, visible);
        let truth = self.truth(sexp);
        self.visible = all;
        truth
    }

    fn truth(&mut self, sexp: &'a Sexp<'a>) -> Result<Truth, Problem> {
        match self.term(sexp)? {
            Meaning::Bool(truth) => Ok(truth),
            Meaning::Real(_) => Err(sexp.error("this is a number, but a formula is needed").into()),
        }
    }

    fn real(&mut self, sexp: &'a Sexp<'a>) -> Result<Polynomial, Problem> {
        match self.term(sexp)? {
            Meaning::Real(value) => Ok(value),
            Meaning::Bool(_) => Err(sexp.error("this is a formula, but a number is needed").into()),
        }
    }

    fn sorted(&mut self, sexp: &'a Sexp<'a>, sort: Sort) -> Result<Meaning, Problem> {
        if sort == Sort::Real { self.real(sexp).map(Meaning::Real) } else { self.truth(sexp).map(Meaning::Bool) }
    }

    pub fn term(&mut self, sexp: &'a Sexp<'a>) -> Result<Meaning, Problem> {
        if self.depth > limits::DEPTH {
            return Err(sexp.error(format!("definitions nest this more than {} deep", limits::DEPTH)).into());
        }
        self.depth += 1;
        let meaning = match &sexp.kind {
            SexpKind::Number(digits) => Ok(Meaning::Real(Polynomial::constant(decimal(digits)))),
            SexpKind::Symbol(name) => self.apply(sexp, name, &[]),
            SexpKind::List(items) => match items.split_first() {
                Some((head @ Sexp { kind: SexpKind::Symbol(name), .. }, arguments)) => self.form(head, name, arguments),
                _ => Err(sexp.error("this kind of term is not supported").into()),
            },
            _ => Err(sexp.error("this kind of literal is not supported").into()),
        };
        self.depth -= 1;
        // The work is done on the way out of a term, so that is when to poll.
        let meaning = meaning.and_then(|meaning| Ok(self.builder.work.spend(1).map(|()| meaning)?));
        meaning.map_err(|problem| match problem {
            Problem::Failed(Failure::Unsupported(reason)) => sexp.error(reason).into(),
            problem => problem,
        })
    }

    fn within(
        &mut self,
        locals: Vec<(&'a str, Meaning)>,
        body: &'a Sexp<'a>,
        sort: Option<Sort>,
    ) -> Result<Meaning, Problem> {
        let names: Vec<_> = locals.iter().map(|local| local.0).collect();
        locals.into_iter().for_each(|(name, meaning)| self.locals.entry(name).or_default().push(meaning));
        let meaning = match sort {
            Some(sort) => self.sorted(body, sort),
            None => self.term(body),
        };
        names.into_iter().for_each(|name| drop(self.locals.get_mut(name).and_then(Vec::pop)));
        meaning
    }

    fn form(&mut self, head: &'a Sexp<'a>, name: &'a str, arguments: &'a [Sexp<'a>]) -> Result<Meaning, Problem> {
        match (name, arguments) {
            // In bars, a reserved word is a name like any other.
            ("!" | "let" | "forall" | "exists", _) if head.text() != name => self.apply(head, name, arguments),
            // Not every logic has these, so a script may declare its own.
            ("^" | "abs" | "to_real", _) if self.declared(name).is_some() => self.apply(head, name, arguments),
            ("!", [term, ..]) => self.term(term),
            ("let", [list, body]) => {
                let locals = bindings(list)?.into_iter().map(|(name, value)| Ok((name, self.term(value)?)));
                let locals = locals.collect::<Result<_, Problem>>()?;
                self.within(locals, body, None)
            }
            ("forall" | "exists", [list, body]) => self.quantified(name == "forall", list, body).map(Meaning::Bool),
            ("ite", [condition, then, otherwise]) => {
                let condition = self.truth(condition)?;
                Ok(match self.term(then)? {
                    Meaning::Bool(then) => Meaning::Bool(condition.select(then, self.truth(otherwise)?)?),
                    Meaning::Real(then) => {
                        let otherwise = self.real(otherwise)?;
                        Meaning::Real(self.builder.choice(condition, then, otherwise)?)
                    }
                })
            }
            ("not", [inner]) => Ok(Meaning::Bool(self.truth(inner)?.negated())),
            ("and" | "or", _) | ("=>" | "xor", [_, _, ..]) => self.connective(name, arguments).map(Meaning::Bool),
            ("=" | "distinct" | "<" | "<=" | ">" | ">=", [_, _, ..]) => {
                self.relation(name, arguments).map(Meaning::Bool)
            }
            ("+" | "-" | "*", [_, ..]) | ("/", [_, _, ..]) => self.arithmetic(name, arguments).map(Meaning::Real),
            ("^", [base, exponent]) => {
                let (base, count) = (self.real(base)?, self.real(exponent)?.as_constant().filter(RBig::is_int));
                match count.and_then(|count| u32::try_from(count.numerator()).ok()).filter(|&count| count > 0) {
                    Some(count) => Ok(Meaning::Real(self.builder.power(&base, count)?)),
                    None => Err(exponent.error("`^` is supported only with a small positive whole exponent").into()),
                }
            }
            ("to_real", [value]) => self.real(value).map(Meaning::Real),
            ("abs", [value]) => {
                let value = self.real(value)?;
                Ok(Meaning::Real(self.builder.choice(Truth::sign(value.clone(), Signs::NEGATIVE), -&value, value)?))
            }
            _ if BUILT_IN.contains(&name) || ["!", "let", "forall", "exists", "^"].contains(&name) => {
                Err(head.error(format!("`{name}` cannot take {} arguments", arguments.len())).into())
            }
            _ => self.apply(head, name, arguments),
        }
    }

    fn quantified(&mut self, universal: bool, list: &'a Sexp<'a>, body: &'a Sexp<'a>) -> Result<Truth, Problem> {
        let (mut locals, mut variables) = (Vec::new(), Vec::new());
        for (name, sort) in bindings(list)? {
            let variable = self.builder.enter();
            variables.push(variable);
            locals.push((name, Sort::of(sort)?.meaning(Polynomial::variable(variable))));
        }
        let Meaning::Bool(body) = self.within(locals, body, Some(Sort::Bool))? else {
            unreachable!("the sort was checked")
        };
        let quantifier = if universal { Quantifier::Forall } else { Quantifier::Exists };
        Ok(variables
            .into_iter()
            .rev()
            .try_fold(body, |body, variable| self.builder.leave(quantifier, variable, body))?)
    }

    fn connective(&mut self, name: &str, arguments: &'a [Sexp<'a>]) -> Result<Truth, Problem> {
        let parts = arguments.iter().map(|argument| self.truth(argument)).collect::<Result<Vec<_>, _>>()?.into_iter();
        Ok(match name {
            "and" => Truth::join(Junction::And, parts)?,
            "or" => Truth::join(Junction::Or, parts)?,
            "xor" => { parts }.try_fold(Truth::constant(false), |odd, part| odd.equivalent(part.negated()))?,
            _ => Truth::join(
                Junction::Or,
                parts.zip(1..).map(|(p, k)| if k < arguments.len() { p.negated() } else { p }),
            )?,
        })
    }

    fn relation(&mut self, name: &str, arguments: &'a [Sexp<'a>]) -> Result<Truth, Problem> {
        let signs = match name {
            "<" => Signs::NEGATIVE,
            "<=" => Signs::NONPOSITIVE,
            ">=" => Signs::NONNEGATIVE,
            ">" => Signs::POSITIVE,
            "=" => Signs::ZERO,
            _ => Signs::NONZERO,
        };
        let first = if signs.direction().is_some() {
            Meaning::Real(self.real(&arguments[0])?)
        } else {
            self.term(&arguments[0])?
        };
        let sort = if matches!(first, Meaning::Real(_)) { Sort::Real } else { Sort::Bool };
        let (mut earlier, mut parts) = (vec![first], Vec::new());
        for argument in &arguments[1..] {
            let next = self.sorted(argument, sort)?;
            for previous in &earlier[if name == "distinct" { 0 } else { earlier.len() - 1 }..] {
                self.builder.work.spend(1)?;
                parts.push(match (previous, &next) {
                    (Meaning::Real(a), Meaning::Real(b)) => Truth::sign(a - b, signs),
                    (Meaning::Bool(a), Meaning::Bool(b)) if name == "=" => a.clone().equivalent(b.clone())?,
                    (Meaning::Bool(a), Meaning::Bool(b)) => a.clone().equivalent(b.clone())?.negated(),
                    _ => unreachable!("the sorts were checked"),
                });
            }
            earlier.push(next);
        }
        Ok(Truth::join(Junction::And, parts)?)
    }

    fn arithmetic(&mut self, name: &str, arguments: &'a [Sexp<'a>]) -> Result<Polynomial, Problem> {
        let mut result = self.real(&arguments[0])?;
        for argument in &arguments[1..] {
            let next = self.real(argument)?;
            self.builder.work.spend((result.term_count() + next.term_count()) / 8)?;
            result = match name {
                "+" => self.builder.sum(&result, &next)?,
                "-" => self.builder.sum(&result, &-next)?,
                "*" => self.builder.product(&result, &next)?,
                _ => self.builder.quotient(result, next)?,
            };
        }
        Ok(if name == "-" && arguments.len() == 1 { -result } else { result })
    }

    fn declared(&self, name: &str) -> Option<&(usize, Declaration<'a>)> {
        self.declarations.get(name).filter(|entry| entry.0 < self.visible)
    }

    fn apply(&mut self, head: &'a Sexp<'a>, name: &'a str, arguments: &'a [Sexp<'a>]) -> Result<Meaning, Problem> {
        let declared = self.declared(name);
        if arguments.is_empty() {
            let local = self.locals.get(name).and_then(|meanings| meanings.last());
            if let Some(meaning) = local.or(declared.and(self.constants.get(name))) {
                return Ok(meaning.clone());
            }
            if name == "true" || name == "false" {
                return Ok(Meaning::Bool(Truth::constant(name == "true")));
            }
            if let Some(digits) = name.strip_prefix('-').filter(|digits| declared.is_none() && is_decimal(digits)) {
                return Ok(Meaning::Real(Polynomial::constant(-decimal(digits))));
            }
        }
        let Some((index, Declaration { parameters, sort, body, .. })) = declared.cloned() else {
            let visible = self.declarations.values().filter(|entry| entry.0 < self.visible).map(|entry| entry.1.name);
            return Err(head
                .error(format!("`{name}` is not declared, or not supported"))
                .suggest(name, visible)
                .into());
        };
        if parameters.len() != arguments.len() {
            return Err(head
                .error(format!("`{name}` takes {} arguments, not {}", parameters.len(), arguments.len()))
                .into());
        }
        let values =
            parameters.iter().zip(arguments).map(|(&(name, sort), value)| Ok((name, self.sorted(value, sort)?)));
        let values: Vec<_> = values.collect::<Result<_, Problem>>()?;
        let Some(body) = body else {
            let numbers = values.into_iter().map(|(_, value)| match value {
                Meaning::Real(number) => Ok(number),
                Meaning::Bool(truth) => self.builder.choice(truth, Polynomial::one(), Polynomial::zero()),
            });
            let numbers = numbers.collect::<Result<_, _>>()?;
            return Ok(sort.meaning(self.builder.apply(Function::Uninterpreted(name.into()), numbers)?));
        };
        let outer = (std::mem::take(&mut self.locals), std::mem::replace(&mut self.visible, index));
        let meaning = match values.is_empty() {
            true => self.define(name, body, sort),
            false => self.within(values, body, Some(sort)),
        };
        (self.locals, self.visible) = outer;
        meaning
    }

    /// The meaning is kept for later uses, so it must owe nothing to the quantifiers around the first.
    fn define(&mut self, name: &'a str, body: &'a Sexp<'a>, sort: Sort) -> Result<Meaning, Problem> {
        let quantifiers = self.builder.step_out();
        let meaning = self.sorted(body, sort);
        self.builder.step_back(quantifiers);
        meaning.inspect(|meaning| drop(self.constants.insert(name, meaning.clone())))
    }
}

fn is_decimal(text: &str) -> bool {
    let digits = text.replacen('.', "", 1);
    (1..=limits::DIGITS).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())
}

fn decimal(text: &str) -> RBig {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let digits = UBig::from_str_radix(&[whole, fraction].concat(), 10).expect("the text was checked");
    RBig::from_parts(digits.into(), UBig::from(10u8).pow(fraction.len()))
}
