//! Writes a goal as an SMT-LIB script, for a second opinion.
//!
//! It follows the syntax tree and shares no code with the arithmetic, so that another solver checks that too.

use dashu::base::{Abs, UnsignedAbs};
use dashu::rational::RBig;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::polynomial::MAX_DEGREE;
use crate::syntax::{Builtin, Comparison, Connective, Formula, FormulaKind, Operator, Quantifier, Term, TermKind, Var};

/// Names that some solver has a meaning for.
const RESERVED: &str = "_ abs and as assert distinct div e exists exit exp false forall is_int ite let match mod not or par \
                        pi pop push rem reset sin cos tan sqrt to_int to_real true xor min max euler select store Real Int Bool";

/// A script that is unsatisfiable just if the formula is valid, or why there is none. Functions that are not algebraic
/// are unknown ones, as they are to the arithmetic.
pub fn to_smtlib(formula: &Formula) -> Result<String, String> {
    let mut writer = Writer::default();
    let mut goal = writer.formula(formula)?;
    if writer.has_bound_root {
        writer = Writer { roots_as_functions: true, ..Writer::default() };
        goal = writer.formula(formula)?;
    }
    let quantifiers = if writer.has_quantifier || writer.roots_as_functions { "" } else { "QF_" };
    let functions = if writer.has_function { "UF" } else { "" };
    let preamble: String = writer.preamble.iter().map(|line| format!("{line}\n")).collect();
    Ok(format!("(set-logic {quantifiers}{functions}NRA)\n{preamble}(assert (not {goal}))\n(check-sat)\n"))
}

fn is_reserved(name: &str) -> bool {
    RESERVED.split(' ').any(|word| word == name)
}

pub fn symbol(name: &str) -> String {
    let plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_!.".contains(&byte));
    if plain && !is_reserved(name) && name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        name.into()
    } else {
        format!("|{name}|")
    }
}

pub fn number(value: &RBig) -> String {
    let size = value.clone().abs();
    let text =
        if size.is_int() { size.to_string() } else { format!("(/ {} {})", size.numerator(), size.denominator()) };
    if *value < RBig::ZERO { format!("(- {text})") } else { text }
}

fn power(base: &str, exponent: u32) -> String {
    match exponent {
        0 => "1".into(),
        1 => base.into(),
        _ if base.starts_with('(') => format!("(let ((base! {base})) {})", power("base!", exponent)),
        _ => format!("(*{})", format!(" {base}").repeat(exponent as usize)),
    }
}

#[derive(Default)]
struct Writer {
    preamble: Vec<String>,
    declared: FxHashSet<String>,
    names: FxHashMap<Var, String>,
    bound: Vec<Var>,
    /// Those that are not algebraic. Their number keeps two of one name apart.
    functions: Vec<Builtin>,
    /// The roots that are constants: their index, radicand and name.
    roots: Vec<(u32, String, String)>,
    /// A root under a quantifier needs a function with an axiom. Constants are much easier on solvers.
    roots_as_functions: bool,
    has_bound_root: bool,
    has_quantifier: bool,
    has_function: bool,
}

impl Writer {
    fn declare(&mut self, line: String) {
        if self.declared.insert(line.clone()) {
            self.preamble.push(line);
        }
    }

    fn name(&mut self, var: &Var) -> String {
        if !self.names.contains_key(var) {
            let mut name = var.to_string();
            while is_reserved(&name) || self.names.values().any(|used| *used == symbol(&name)) {
                name.push('.');
            }
            self.names.insert(var.clone(), symbol(&name));
        }
        self.names[var].clone()
    }

    fn formula(&mut self, formula: &Formula) -> Result<String, String> {
        Ok(match formula.kind() {
            FormulaKind::Constant(value) => value.to_string(),
            FormulaKind::Defined(call) => self.formula(call.body())?,
            FormulaKind::Not(inner) => format!("(not {})", self.formula(inner)?),
            FormulaKind::Compare(comparison, left, right) => {
                let relation = match comparison {
                    Comparison::Equal => "=",
                    Comparison::NotEqual => "distinct",
                    Comparison::Less => "<",
                    Comparison::LessEqual => "<=",
                    Comparison::Greater => ">",
                    Comparison::GreaterEqual => ">=",
                };
                format!("({relation} {} {})", self.term(left)?, self.term(right)?)
            }
            FormulaKind::Binary(connective, left, right) => {
                let name = match connective {
                    Connective::And => "and",
                    Connective::Or => "or",
                    Connective::Imply => "=>",
                    Connective::Equiv => "=",
                };
                format!("({name} {} {})", self.formula(left)?, self.formula(right)?)
            }
            FormulaKind::Quantified(quantifier, var, body) => {
                self.has_quantifier = true;
                self.bound.push(var.clone());
                let body = self.formula(body)?;
                self.bound.pop();
                let word = if *quantifier == Quantifier::Forall { "forall" } else { "exists" };
                format!("({word} (({} Real)) {body})", self.name(var))
            }
            FormulaKind::Predicate(name, arguments) => self.application(name, arguments, "Bool")?,
            FormulaKind::Modal(..) => return Err("SMT-LIB has no modalities".into()),
        })
    }

    fn application(&mut self, name: &str, arguments: &[Term], sort: &str) -> Result<String, String> {
        let name = symbol(&format!("{name}!{sort}{}", arguments.len()));
        self.declare(format!("(declare-fun {name} ({}) {sort})", vec!["Real"; arguments.len()].join(" ")));
        self.has_function |= !arguments.is_empty();
        Ok(if arguments.is_empty() { name } else { format!("({name} {})", self.terms(arguments)?) })
    }

    fn terms(&mut self, terms: &[Term]) -> Result<String, String> {
        Ok(terms.iter().map(|term| self.term(term)).collect::<Result<Vec<_>, _>>()?.join(" "))
    }

    fn term(&mut self, term: &Term) -> Result<String, String> {
        Ok(match term.kind() {
            TermKind::Number(value) => number(value),
            TermKind::Defined(call) => self.term(call.body())?,
            TermKind::Var(var) => {
                let name = self.name(var);
                if !self.bound.contains(var) {
                    self.declare(format!("(declare-fun {name} () Real)"));
                }
                name
            }
            TermKind::Neg(inner) => format!("(- {})", self.term(inner)?),
            TermKind::Binary(Operator::Add, left, right) => format!("(+ {} {})", self.term(left)?, self.term(right)?),
            TermKind::Binary(Operator::Subtract, left, right) => {
                format!("(- {} {})", self.term(left)?, self.term(right)?)
            }
            TermKind::Binary(Operator::Multiply, left, right) => {
                format!("(* {} {})", self.term(left)?, self.term(right)?)
            }
            TermKind::Binary(Operator::Divide, left, right) => {
                let (dividend, divisor) = (self.term(left)?, self.term(right)?);
                match right.as_rational() {
                    Some(number) if !number.is_zero() => format!("(/ {dividend} {divisor})"),
                    _ => self.quotient(&dividend, &divisor),
                }
            }
            TermKind::Binary(Operator::Power, base, exponent) => {
                let unsupported = || format!("SMT-LIB cannot express the power `{term}`");
                let exponent = exponent.as_rational().ok_or_else(unsupported)?;
                let small = |size| u32::try_from(size).ok().filter(|&size| size <= MAX_DEGREE).ok_or_else(unsupported);
                let root = self.root(base, small(exponent.denominator().clone())?)?;
                let power = power(&root, small(exponent.numerator().unsigned_abs())?);
                if exponent < RBig::ZERO { self.quotient("1", &power) } else { power }
            }
            TermKind::Builtin(builtin, arguments) if !builtin.is_algebraic() => {
                self.functions.extend((!self.functions.contains(builtin)).then(|| builtin.clone()));
                let number = self.functions.iter().position(|known| known == builtin).unwrap_or_default();
                self.application(&format!("{builtin}.{number}"), arguments, "Real")?
            }
            TermKind::Builtin(builtin, arguments) => {
                let definition = match (builtin, arguments.as_slice()) {
                    (Builtin::Sqrt, [radicand]) => return self.root(radicand, 2),
                    (Builtin::Min, _) => "((x Real) (y Real)) Real (ite (<= x y) x y)",
                    (Builtin::Max, _) => "((x Real) (y Real)) Real (ite (>= x y) x y)",
                    _ => "((x Real)) Real (ite (>= x 0) x (- x))",
                };
                self.declare(format!("(define-fun {builtin}! {definition})"));
                format!("({builtin}! {})", self.terms(arguments)?)
            }
            TermKind::Apply(name, arguments) => self.application(name, arguments, "Real")?,
            TermKind::Differential(_) => return Err(format!("SMT-LIB cannot express the differential `{term}`")),
        })
    }

    fn quotient(&mut self, dividend: &str, divisor: &str) -> String {
        self.declare("(declare-fun inverse-of-zero () Real)".into());
        self.declare("(define-fun over! ((x Real) (y Real)) Real (ite (= y 0) (* x inverse-of-zero) (/ x y)))".into());
        format!("(over! {dividend} {divisor})")
    }

    fn root(&mut self, radicand: &Term, index: u32) -> Result<String, String> {
        let text = self.term(radicand)?;
        let meaning = |root: &str, of: &str| match index % 2 {
            0 => format!("(=> (>= {of} 0) (and (>= {root} 0) (= {} {of})))", power(root, index)),
            _ => format!("(= {} {of})", power(root, index)),
        };
        if index == 1 {
            return Ok(text);
        }
        if self.roots_as_functions {
            self.has_function = true;
            self.declare(format!("(declare-fun root!{index} (Real) Real)"));
            self.declare(format!("(assert (forall ((x Real)) {}))", meaning(&format!("(root!{index} x)"), "x")));
            return Ok(format!("(root!{index} {text})"));
        }
        self.has_bound_root |= self.bound.iter().any(|var| radicand.free().contains(var));
        if let Some(known) = self.roots.iter().find(|root| root.0 == index && root.1 == text) {
            return Ok(known.2.clone());
        }
        let name = format!("root!{}", self.roots.len());
        self.preamble.push(format!("(declare-fun {name} () Real)"));
        self.preamble.push(format!("(assert {})", meaning(&name, &text)));
        for (_, other_text, other) in self.roots.iter().filter(|root| root.0 == index && index.is_multiple_of(2)) {
            self.preamble.push(format!("(assert (=> (= {text} {other_text}) (= {name} {other})))"));
        }
        self.roots.push((index, text, name.clone()));
        Ok(name)
    }
}
