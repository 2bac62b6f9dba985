//! Terms and formulas from parse trees: precedence and kinds.

use std::cmp::Ordering;
use std::sync::LazyLock;

use dashu::base::Abs;
use pest::pratt_parser::{Assoc, Op, PrattParser};

use super::ambiguity;
use super::grammar::Rule;
use super::names::OLD;
use super::reader::{Reader, Value};
use super::tree::Tree;
use crate::cancel::{Stopped, is_memory_running_out};
use crate::error::{Error, Span};
use crate::limits;
use crate::syntax::{
    Call, Comparison, Connective, Expr, Formula, FormulaKind, Modality, Operator, Quantifier, Term, TermKind, Var,
    decimal_value,
};

/// The name of the definition that wraps what stands between `#` signs.
pub const MARK: &str = "#";

static PRECEDENCE: LazyLock<PrattParser<Rule>> = LazyLock::new(|| {
    let (left, right) = (|rule| Op::infix(rule, Assoc::Left), |rule| Op::infix(rule, Assoc::Right));
    let modal = Op::prefix(Rule::box_modality) | Op::prefix(Rule::diamond_modality);
    PrattParser::new()
        .op(left(Rule::equiv))
        .op(left(Rule::implied_by))
        .op(right(Rule::imply))
        .op(right(Rule::or))
        .op(right(Rule::and))
        .op(Op::prefix(Rule::not) | Op::prefix(Rule::forall) | Op::prefix(Rule::exists) | modal)
        .op(left(Rule::comparison))
        .op(left(Rule::add) | left(Rule::subtract))
        .op(Op::prefix(Rule::negative))
        .op(left(Rule::multiply) | left(Rule::divide))
        .op(Op::prefix(Rule::tight_minus))
        .op(right(Rule::power))
        .op(Op::postfix(Rule::prime) | Op::postfix(Rule::superscript))
});

/// An operand, with what the next operator needs to know about how it was written.
struct Operand {
    value: Value,
    span: Span,
    /// Names that are undeclared unless a quantifier further out binds them.
    unbound: Vec<(Var, Span)>,
}

impl Operand {
    fn term(&self) -> Result<Term, Error> {
        match &self.value {
            Value::Term(term) => Ok(term.clone()),
            Value::Bare(var) | Value::Blank(var) => Ok(Term::var(var)),
            Value::Constancy => Err(self.span.error("`const()` stands alone after `=`, as in `x=const()`")),
            _ => Err(self
                .span
                .error("a term is needed here, but this is a formula")
                .label("true or false, not a number")),
        }
    }

    fn formula(&self) -> Result<Formula, Error> {
        match &self.value {
            Value::Formula(formula) | Value::Equivalence(formula) => Ok(formula.clone()),
            Value::Chain(links, _) => Ok(Formula::all(links.iter().cloned())),
            Value::Blank(var) => Ok(Formula::new(FormulaKind::Predicate(var.name().into(), vec![]))),
            Value::Term(_) | Value::Bare(_) | Value::Constancy => {
                let error = self.span.error("a formula is needed here, but this is a term");
                Err(error.label("a number, not true or false").help("compare it with something, as in `x>=0`"))
            }
        }
    }
}

impl Reader<'_> {
    pub fn formula(&self, tree: &Tree<'_>) -> Result<Formula, Error> {
        self.closed(|| self.inner_formula(tree))
    }

    pub fn term(&self, tree: &Tree<'_>) -> Result<Term, Error> {
        self.closed(|| self.inner_term(tree))
    }

    pub(super) fn inner_formula(&self, tree: &Tree<'_>) -> Result<Formula, Error> {
        self.released(tree)?.formula()
    }

    pub(super) fn inner_term(&self, tree: &Tree<'_>) -> Result<Term, Error> {
        self.released(tree)?.term()
    }

    fn released(&self, tree: &Tree<'_>) -> Result<Operand, Error> {
        let mut operand = self.expression(tree)?;
        self.unbound.borrow_mut().append(&mut operand.unbound);
        Ok(operand)
    }

    /// Makes an operand of what `read` returns, with the undeclared names that it met.
    fn operand(&self, span: Span, read: impl FnOnce() -> Result<Value, Error>) -> Result<Operand, Error> {
        let outer = self.unbound.take();
        let value = read();
        let unbound = self.unbound.replace(outer);
        let operand = Operand { value: value?, span, unbound };
        match &operand.value {
            Value::Term(term) => within_limits(&term.into(), &operand.span)?,
            Value::Formula(formula) | Value::Equivalence(formula) => within_limits(&formula.into(), &operand.span)?,
            _ => {}
        }
        Ok(operand)
    }

    fn expression(&self, tree: &Tree<'_>) -> Result<Operand, Error> {
        let pairs = tree.pair.clone().into_inner();
        if recursion_depth(pairs.clone().map(|pair| pair.as_rule())) > limits::DEPTH {
            return Err(too_deep(&tree.span()));
        }
        self.warn(ambiguity::of_expression(tree));
        let node = |pair| Tree { pair, origin: tree.origin };
        let mut parser = PRECEDENCE
            .map_primary(|pair| {
                let tree = node(pair);
                self.operand(tree.span(), || self.primary(&tree))
            })
            .map_prefix(|operator, operand| {
                let (operator, operand) = (node(operator), operand?);
                let mut result =
                    self.operand(operator.span().through(&operand.span), || self.prefix(&operator, &operand))?;
                let binds = |name: &str| operator.all(Rule::variable).any(|variable| variable.first().text() == name);
                result.unbound.extend(operand.unbound.into_iter().filter(|(var, _)| !binds(var.name())));
                Ok(result)
            })
            .map_postfix(|operand, operator| {
                let (operand, operator) = (operand?, node(operator));
                let result = self.operand(operand.span.through(&operator.span()), || postfix(&operand, &operator))?;
                Ok(Operand { unbound: operand.unbound, ..result })
            })
            .map_infix(|left, operator, right| {
                let (mut left, mut right) = (left?, right?);
                let result = self.operand(left.span.through(&right.span), || infix(&mut left, &node(operator), &right));
                left.unbound.append(&mut right.unbound);
                // A misspelt predicate reads as a variable, and its name is the better thing to complain about.
                let result = result.inspect_err(|_| self.unbound.borrow_mut().extend(misused(&left, &right)))?;
                Ok(Operand { unbound: left.unbound, ..result })
            });
        parser.parse(pairs)
    }

    fn primary(&self, tree: &Tree<'_>) -> Result<Value, Error> {
        Ok(match tree.rule() {
            Rule::number => Value::Term(number(tree)?),
            Rule::group if tree.children().count() > 1 => {
                return Err(tree.error("a list in parentheses stands only for the arguments of a function"));
            }
            Rule::whole_state | Rule::context => Value::Formula(self.opaque(tree)?),
            Rule::group => {
                let inner = self.released(&tree.first())?;
                match inner.value {
                    Value::Blank(_) => inner.value,
                    _ => inner.term().map(Value::Term).or_else(|_| inner.formula().map(Value::Formula))?,
                }
            }
            Rule::marked => {
                let inner = self.released(&tree.first())?;
                match inner.formula() {
                    Ok(body) => Value::Formula(Formula::new(FormulaKind::Defined(Call::naming(MARK, body)))),
                    Err(_) => Value::Term(Term::new(TermKind::Defined(Call::naming(MARK, inner.term()?)))),
                }
            }
            Rule::dot => {
                let index = tree.text().strip_prefix("._").map_or(Some(0), |digits| digits.parse().ok());
                let parameter = index.and_then(|index: usize| self.parameters.get(index));
                Value::Bare(
                    parameter
                        .ok_or_else(|| {
                            tree.error("a dot stands for a parameter, but there is none")
                                .help("a decimal starts with a digit, as in `0.5`")
                        })?
                        .clone(),
                )
            }
            _ => self.application(tree, |argument| self.inner_term(argument))?,
        })
    }

    fn prefix(&self, operator: &Tree<'_>, operand: &Operand) -> Result<Value, Error> {
        let quantified = |quantifier: Quantifier| {
            let mut inside_out: Vec<_> = operator.all(Rule::variable).collect();
            if !self.scope.reverses_lists {
                inside_out.reverse();
            }
            inside_out.into_iter().try_fold(operand.formula()?, |body, variable| {
                let quantified = quantifier.of(&self.bound_variable(&variable, false)?, body);
                within_limits(&(&quantified).into(), &operator.span()).map(|()| quantified)
            })
        };
        Ok(Value::Formula(match operator.rule() {
            Rule::negative | Rule::tight_minus => return Ok(Value::Term(-operand.term()?)),
            Rule::not => !operand.formula()?,
            Rule::forall => quantified(Quantifier::Forall)?,
            Rule::exists => quantified(Quantifier::Exists)?,
            Rule::box_modality => Modality::Box.of(self.inner_program(&operator.first())?, operand.formula()?),
            _ => Modality::Diamond.of(self.inner_program(&operator.first())?, operand.formula()?),
        }))
    }
}

/// The undeclared names that make up a whole operand.
fn misused(left: &Operand, right: &Operand) -> Vec<(Var, Span)> {
    let whole = |span: &Span| {
        [left, right]
            .iter()
            .any(|operand| operand.span.range().start == span.range().start && matches!(operand.value, Value::Bare(_)))
    };
    left.unbound.iter().filter(|(_, span)| whole(span)).cloned().collect()
}

/// A bound on how deep the Pratt parser recurses: once for each connective so far, and for each prefix, power and
/// comparison since the last connective.
fn recursion_depth(rules: impl Iterator<Item = Rule>) -> usize {
    use Rule as R;
    let (mut connectives, mut run, mut deepest) = (0, 0, 0);
    for rule in rules {
        match rule {
            R::imply | R::or | R::and => (connectives, run) = (connectives + 1, 0),
            R::negative | R::tight_minus | R::not | R::forall | R::exists | R::power | R::comparison => run += 1,
            R::box_modality | R::diamond_modality => run += 1,
            _ => {}
        }
        deepest = deepest.max(connectives + run);
    }
    deepest
}

pub fn too_deep(span: &Span) -> Error {
    span.slice(0..0)
        .error(format!("this has more than {} operators, statements or definitions in a row", limits::DEPTH))
}

pub fn within_limits(expr: &Expr, span: &Span) -> Result<(), Error> {
    match expr.summary() {
        summary if summary.size.max(summary.work) > limits::SIZE => Err(span
            .slice(0..0)
            .error(format!("with its definitions written out, this has more than {} symbols", limits::SIZE))),
        summary if summary.depth > limits::DEPTH => Err(too_deep(span)),
        _ if is_memory_running_out() => Err(span.slice(0..0).error(Stopped::Memory.to_string())),
        _ => Ok(()),
    }
}

fn number(tree: &Tree<'_>) -> Result<Term, Error> {
    let value = Some(tree.text()).filter(|text| text.len() <= limits::DIGITS).and_then(decimal_value);
    let too_long = || tree.span().slice(0..1).error(format!("a number may have {} digits", limits::DIGITS));
    Ok(Term::new(TermKind::Number(value.ok_or_else(too_long)?)))
}

pub fn comparison(tree: &Tree<'_>) -> Comparison {
    match tree.text() {
        "=" => Comparison::Equal,
        "!=" | "≠" => Comparison::NotEqual,
        "<" => Comparison::Less,
        "<=" | "≤" | "⩽" => Comparison::LessEqual,
        ">" => Comparison::Greater,
        _ => Comparison::GreaterEqual,
    }
}

fn continues(first: &Formula, next: Comparison) -> bool {
    let direction = |comparison: Comparison| (comparison.holds(Ordering::Less), comparison.holds(Ordering::Greater));
    matches!(first.kind(), FormulaKind::Compare(comparison, ..) if direction(*comparison) == direction(next) && next != Comparison::NotEqual)
}

fn power(base: Term, exponent: Term, span: &Span) -> Result<Term, Error> {
    if exponent.as_rational().is_some_and(|exponent| exponent.abs() > limits::EXPONENT.into()) {
        return Err(span.error(format!("an exponent may be at most {}", limits::EXPONENT)));
    }
    Ok(base.pow(exponent))
}

fn superscript(text: &str) -> Term {
    let digits = text.chars().filter_map(|letter| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == letter));
    let magnitude =
        Term::integer(digits.fold(0_usize, |number, digit| number.saturating_mul(10).saturating_add(digit)));
    if text.starts_with('⁻') { -magnitude } else { magnitude }
}

fn postfix(operand: &Operand, operator: &Tree<'_>) -> Result<Value, Error> {
    Ok(Value::Term(match &operand.value {
        _ if operator.rule() == Rule::superscript => {
            power(operand.term()?, superscript(operator.text()), &operator.span())?
        }
        Value::Bare(var) if var.is_plain() => Term::var(&var.primed()),
        Value::Formula(_) => return Err(operator.error("the differential of a formula is not supported")),
        _ if operand.term()?.free().has_primed() => {
            let error = operator.error("a second derivative is not supported");
            return Err(error.help("name the first derivative, as in `{x'=v, v'=a}`"));
        }
        _ => Term::new(TermKind::Differential(operand.term()?)),
    }))
}

fn infix(left: &mut Operand, operator: &Tree<'_>, right: &Operand) -> Result<Value, Error> {
    let arithmetic = |operator| Ok(Value::Term(Term::binary(operator, left.term()?, right.term()?)));
    let logical = |connective: Connective| Ok(connective.of(left.formula()?, right.formula()?));
    match operator.rule() {
        Rule::add => arithmetic(Operator::Add),
        Rule::subtract => arithmetic(Operator::Subtract),
        Rule::multiply => arithmetic(Operator::Multiply),
        Rule::divide => arithmetic(Operator::Divide),
        Rule::power => power(left.term()?, right.term()?, &right.span).map(Value::Term),
        Rule::and => logical(Connective::And).map(Value::Formula),
        Rule::or => logical(Connective::Or).map(Value::Formula),
        Rule::imply => logical(Connective::Imply).map(Value::Formula),
        Rule::implied_by => Ok(Value::Formula(right.formula()?.implies(left.formula()?))),
        Rule::equiv if matches!(left.value, Value::Equivalence(_)) => {
            Err(operator.error("`<->` does not chain").help("add parentheses, as in `(p<->q)<->r`"))
        }
        Rule::equiv => logical(Connective::Equiv).map(Value::Equivalence),
        _ => {
            let (mut links, last) = match &mut left.value {
                Value::Chain(links, last) => (std::mem::take(links), last.clone()),
                _ => (vec![], left.term()?),
            };
            if links.first().is_some_and(|first| !continues(first, comparison(operator))) {
                let error = operator.error("a chain of comparisons must keep its direction, as `a<=b<c` does");
                return Err(error.help("join comparisons with `&`; a reverse implication `<-` needs a space after it"));
            }
            let next = match (&right.value, comparison(operator)) {
                (Value::Constancy, Comparison::Equal) => Term::new(TermKind::Apply(OLD.into(), vec![last.clone()])),
                _ => right.term()?,
            };
            links.push(comparison(operator).of(last, next.clone()));
            Ok(Value::Chain(links, next))
        }
    }
}
