//! From s-expressions to terms: resolves names and checks sorts, in time linear in the text.

use std::rc::Rc;

use super::locals::Locals;
use super::signature::{Body, Declaration, Signature};
use super::term::{EXPONENTS, Operator, Sort, Term, exponent};
use crate::cancel::{Cancel, Stopped, reserve_memory};
use crate::limits;
use crate::parse::smtlib::{Cause, Kind, Refusal, Sexp, is_decimal};
use crate::syntax::{Quantifier, decimal_value};

type Checked = Result<(Term, Sort), Refusal>;

/// Checks the terms of one command. It declares what `:named` names, which its caller takes back after a refusal.
pub struct Checker<'a> {
    signature: &'a mut Signature,
    cancel: Cancel,
    locals: Locals<'a>,
    depth: usize,
}

impl<'a> Checker<'a> {
    pub fn new(signature: &'a mut Signature, cancel: Cancel) -> Self {
        Self { signature, cancel, locals: Locals::default(), depth: 0 }
    }

    /// A term of the sort, with the variables of a quantifier or a definition in scope.
    pub fn body(&mut self, variables: Sexp<'a>, body: Sexp<'a>, sort: Sort) -> Result<(Vec<Sort>, Term), Refusal> {
        let sorted = variables.bindings()?.into_iter().map(|(name, sort)| Ok((name, self.signature.sort(sort)?)));
        let variables = sorted.collect::<Result<Vec<_>, Refusal>>()?;
        self.locals.bind_variables(&variables);
        let body = self.sorted(body, sort)?;
        self.locals.unbind();
        Ok((variables.into_iter().map(|(_, sort)| sort).collect(), body))
    }

    pub fn sorted(&mut self, sexp: Sexp<'a>, sort: Sort) -> Result<Term, Refusal> {
        of_sort(sexp, self.term(sexp)?, sort)
    }

    pub fn term(&mut self, sexp: Sexp<'a>) -> Checked {
        if self.depth >= limits::DEPTH {
            return Err(sexp.unsupported(format!("this is nested more than {} deep", limits::DEPTH)));
        }
        let polled = if self.depth == 0 { self.cancel.check() } else { self.cancel.spend(1) };
        polled.map_err(|cause| stopped(sexp, cause))?;
        self.depth += 1;
        let checked = match sexp.kind() {
            Kind::Number => number(sexp, sexp.text()),
            Kind::Symbol => self.constant(sexp),
            Kind::List => self.form(sexp),
            Kind::Keyword => Err(sexp.mistake("a term is needed here")),
            Kind::String | Kind::Bits => Err(sexp.unsupported("this kind of literal is not supported")),
        };
        self.depth -= 1;
        checked
    }

    fn form(&mut self, sexp: Sexp<'a>) -> Checked {
        let mut items = sexp.items();
        let head = items.next().ok_or_else(|| sexp.mistake("a term is needed here"))?;
        reserve_memory(sexp.items().count() * 4 * size_of::<Term>()).map_err(|cause| stopped(sexp, cause))?;
        let arguments: Vec<_> = items.collect();
        // In bars a reserved word is a name like any other, so this looks at the text.
        match (head.text(), &arguments[..]) {
            ("!", [term, attributes @ ..]) => self.annotated(*term, attributes),
            ("let", &[bindings, body]) => self.binding(bindings, body),
            ("forall", &[variables, body]) => self.quantified(Quantifier::Forall, variables, body),
            ("exists", &[variables, body]) => self.quantified(Quantifier::Exists, variables, body),
            ("!" | "let" | "forall" | "exists", _) => Err(wrong_count(head, arguments.len())),
            (word @ ("as" | "_" | "match" | "lambda"), _) if self.signature.function(word).is_none() => match word {
                "as" => self.qualified(sexp, &[]),
                _ => Err(head.unsupported(format!("terms with `{word}` are not supported"))),
            },
            _ if head.kind() == Kind::List => self.qualified(head, &arguments),
            _ => self.application(head, &arguments),
        }
    }

    /// `(as name sort)` at the arguments.
    fn qualified(&mut self, head: Sexp<'a>, arguments: &[Sexp<'a>]) -> Checked {
        let is_indexed = |sexp: Sexp| sexp.items().next().is_some_and(|word| matches!(word.text(), "_" | "lambda"));
        match head.list()?[..] {
            [word, name, sort] if word.text() == "as" && !is_indexed(name) => {
                let sort = self.signature.sort(sort)?;
                let checked =
                    if arguments.is_empty() { self.constant(name) } else { self.application(name, arguments) };
                Ok((of_sort(name, checked?, sort)?, sort))
            }
            ref items if is_indexed(head) || items.get(1).is_some_and(|name| is_indexed(*name)) => {
                Err(head.unsupported("this kind of function is not supported"))
            }
            _ => Err(head.mistake("a name or `(as NAME SORT)` is needed here")),
        }
    }

    fn annotated(&mut self, sexp: Sexp<'a>, attributes: &[Sexp<'a>]) -> Checked {
        let outer = self.locals.watch();
        let (term, sort) = self.term(sexp)?;
        let reach = self.locals.reach(outer);
        for name in names(attributes)? {
            self.cancel.spend(self.locals.count() as u64).map_err(|cause| stopped(name, cause))?;
            let closed = self.locals.closed(term.clone(), reach).ok_or_else(|| {
                name.mistake("only a closed term can be named, and this one uses a quantified variable or a parameter")
            })?;
            let body = Body::Named(closed, name.text().into());
            self.signature.declare(name, Declaration { parameters: Vec::new(), sort, body })?;
        }
        Ok((term, sort))
    }

    fn binding(&mut self, bindings: Sexp<'a>, body: Sexp<'a>) -> Checked {
        let mut values = Vec::new();
        for (name, value) in bindings.bindings()? {
            let outer = self.locals.watch();
            let (term, sort) = self.term(value)?;
            values.push((name, term, sort, self.locals.reach(outer)));
        }
        self.locals.bind_values(&values);
        let (body, sort) = self.term(body)?;
        self.locals.unbind();
        Ok((Term::Let(values.into_iter().map(|(_, term, ..)| term).collect(), body.into()), sort))
    }

    fn quantified(&mut self, quantifier: Quantifier, variables: Sexp<'a>, body: Sexp<'a>) -> Checked {
        let (sorts, body) = self.body(variables, body, Sort::Bool)?;
        Ok((Term::Quantified(quantifier, sorts.into(), body.into()), Sort::Bool))
    }

    fn constant(&mut self, sexp: Sexp<'a>) -> Checked {
        let name = sexp.symbol()?;
        if let Some(local) = self.locals.mention(name) {
            return Ok(local);
        }
        if let Some(index) = self.signature.function(name) {
            return self.call(sexp, index, &[]);
        }
        match name {
            "true" | "false" => Ok((Term::Truth(name == "true"), Sort::Bool)),
            _ if self.signature.is_refused(name) => Err(self.signature.unknown_function(sexp, name)),
            _ if name.strip_prefix('-').is_some_and(is_decimal) => number(sexp, name),
            _ if Operator::named(name).is_some() => Err(wrong_count(sexp, 0)),
            _ => Err(self.signature.unknown_function(sexp, name)),
        }
    }

    fn application(&mut self, head: Sexp<'a>, arguments: &[Sexp<'a>]) -> Checked {
        let name = head.symbol()?;
        let is_hidden = || self.signature.function(name).is_some() || self.signature.is_refused(name);
        if let Some(operator) = Operator::named(name).filter(|operator| !operator.is_extension() || !is_hidden()) {
            return self.operation(head, operator, arguments);
        }
        if arguments.is_empty() {
            return self.constant(head);
        }
        match self.signature.function(name) {
            Some(index) => self.call(head, index, arguments),
            None if self.locals.mention(name).is_some() => Err(wrong_count(head, arguments.len())),
            None => Err(self.signature.unknown_function(head, name)),
        }
    }

    fn call(&mut self, head: Sexp<'a>, index: usize, arguments: &[Sexp<'a>]) -> Checked {
        let Declaration { parameters, sort, .. } = &self.signature.declarations()[index];
        let (parameters, sort) = (parameters.clone(), *sort);
        if parameters.len() != arguments.len() {
            return Err(wrong_count(head, arguments.len()).help(format!("it takes {}", parameters.len())));
        }
        if arguments.is_empty() {
            return Ok((Term::Constant(index), sort));
        }
        let mut terms = Vec::with_capacity(arguments.len());
        for (argument, sort) in arguments.iter().zip(parameters) {
            terms.push(self.sorted(*argument, sort)?);
        }
        Ok((Term::Call(index, terms.into()), sort))
    }

    fn operation(&mut self, head: Sexp<'a>, operator: Operator, arguments: &[Sexp<'a>]) -> Checked {
        if !operator.arity().contains(&arguments.len()) {
            return Err(wrong_count(head, arguments.len()));
        }
        let (mut terms, mut common, mut last) = (Vec::with_capacity(arguments.len()), None, Sort::Bool);
        for (position, &argument) in arguments.iter().enumerate() {
            let (term, found) = self.term(argument)?;
            last = operator.parameter(position).unwrap_or_else(|| *common.get_or_insert(found));
            terms.push(of_sort(argument, (term, found), last)?);
        }
        if operator == Operator::Power && !self.may_be_exponent(&terms[1]) {
            return Err(arguments[1].unsupported(EXPONENTS));
        }
        Ok((Term::Operation(operator, terms.into()), operator.sort(last)))
    }

    /// What has to be calculated first is left to the `check-sat`.
    fn may_be_exponent(&self, term: &Term) -> bool {
        match term {
            Term::Number(number) => exponent(number).is_some(),
            Term::Constant(index) => !matches!(self.signature.declarations()[*index].body, Body::Uninterpreted),
            _ => true,
        }
    }
}

/// The values of `:named` among the attributes. The others say nothing about a term's meaning.
fn names<'a>(attributes: &[Sexp<'a>]) -> Result<Vec<Sexp<'a>>, Refusal> {
    let (mut rest, mut names) = (attributes.iter().copied().peekable(), Vec::new());
    while let Some(attribute) = rest.next() {
        let value = rest.next_if(|value| value.kind() != Kind::Keyword);
        if attribute.keyword()? == ":named" {
            names.push(value.ok_or_else(|| attribute.mistake("a name is needed after this"))?);
        }
    }
    Ok(names)
}

/// The name that a checked formula has as a whole.
pub fn label(sexp: Sexp<'_>) -> Option<&str> {
    sexp.items().next().filter(|head| head.text() == "!")?;
    let items: Vec<_> = sexp.items().collect();
    names(&items[2..]).ok()?.first().map(|name| name.text()).or_else(|| label(items[1]))
}

fn of_sort(sexp: Sexp, (term, found): (Term, Sort), needed: Sort) -> Result<Term, Refusal> {
    match (found, needed) {
        (Sort::Real, Sort::Bool) => Err(sexp.mistake("this is a number, but a formula is needed")),
        (Sort::Bool, Sort::Real) => Err(sexp.mistake("this is a formula, but a number is needed")),
        _ => Ok(term),
    }
}

fn wrong_count(head: Sexp, count: usize) -> Refusal {
    head.mistake(format!("`{}` cannot take {count} argument{}", head.text(), if count == 1 { "" } else { "s" }))
}

fn stopped(sexp: Sexp, cause: Stopped) -> Refusal {
    sexp.mistake(cause.to_string()).because(if cause == Stopped::Timeout {
        Cause::OutOfTime
    } else {
        Cause::Unsupported
    })
}

/// A decimal, which may have a minus in front.
fn number(sexp: Sexp, text: &str) -> Checked {
    let unsigned = text.trim_start_matches('-');
    if unsigned.bytes().filter(u8::is_ascii_digit).count() > limits::DIGITS {
        return Err(sexp.unsupported(format!("a numeral may have at most {} digits", limits::DIGITS)));
    }
    let size = decimal_value(unsigned).expect("the text was checked");
    Ok((Term::Number(Rc::new(if text.starts_with('-') { -size } else { size })), Sort::Real))
}
