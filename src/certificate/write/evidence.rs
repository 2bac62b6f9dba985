//! The lines of arithmetic evidence.

use dashu::base::{Signed, UnsignedAbs};

use super::expressions::{Expressions, name_of};
use crate::certificate::read::COMPARISONS;
use crate::evidence::{Base, Evidence, Factor, Function, Range, Step, Symbol};
use crate::polynomial::Polynomial;
use crate::syntax::Term;

pub fn lines(evidence: &Evidence, expressions: &mut Expressions) -> String {
    let symbols: Vec<_> = evidence.symbols.iter().map(|declared| symbol(declared, expressions)).collect();
    symbols.into_iter().chain(evidence.steps.iter().map(step)).map(|line| format!("  {line}\n")).collect()
}

fn line(head: String, words: impl Iterator<Item = String>) -> String {
    [head].into_iter().chain(words).collect::<Vec<_>>().join(" ")
}

fn symbol(Symbol { function, arguments }: &Symbol, expressions: &mut Expressions) -> String {
    let function = match function {
        Function::Free(var) => format!("free {}", expressions.var(var)),
        Function::Inverse => "inverse".into(),
        Function::Root(index) => format!("root {index}"),
        Function::Abs => "abs".into(),
        Function::Power => "power".into(),
        Function::Builtin(builtin) => {
            format!("function {}", expressions.label(&builtin.clone().of(vec![Term::integer(0); builtin.arity()])))
        }
        Function::Unknown(name) => format!("apply {name}"),
        Function::Predicate(name) => format!("predicate {name}"),
        Function::Witness(formula, vars) => {
            line(format!("witness {}", expressions.label(formula)), vars.iter().map(|var| expressions.var(var)))
        }
    };
    line(format!("symbol {function}"), arguments.iter().map(polynomial))
}

fn step(step: &Step<usize>) -> String {
    match step {
        Step::Cases(fact) => format!("cases f{fact}"),
        Step::Split(value, comparison) => format!("split {} {}", polynomial(value), name_of(&COMPARISONS, comparison)),
        Step::Instance(fact, value) => format!("instance f{fact} {}", polynomial(value)),
        Step::Define(symbol) => format!("define s{symbol}"),
        Step::Congruence(one, other) => format!("agree s{one} s{other}"),
        Step::Identity(products) => line("sum".into(), products.iter().map(|factors| product(factors))),
        Step::Box(fact, ranges) => line(format!("box f{fact}"), ranges.iter().map(range)),
    }
}

fn product(factors: &[Factor<usize>]) -> String {
    let factor = |Factor { base, squared }: &Factor<usize>| {
        let square = if *squared { "^2" } else { "" };
        match base {
            Base::Fact(fact) => format!("f{fact}{square}"),
            Base::Any(value) => format!("{{{}}}{square}", polynomial(value)),
        }
    };
    let telling = factors.iter().filter(|factor| factor.base != Base::Any(Polynomial::one()));
    Some(telling.map(factor).collect::<Vec<_>>().join(",")).filter(|word| !word.is_empty()).unwrap_or("{1}".into())
}

fn range(Range { symbol, scale, from, to }: &Range<usize>) -> String {
    let to = to.map(|to| format!(",f{to}")).unwrap_or_default();
    format!("s{symbol},{},f{from}{to}", polynomial(&Polynomial::constant(scale.clone())))
}

fn polynomial(value: &Polynomial) -> String {
    let mut sum = String::new();
    for (monomial, coefficient) in value.integer_terms() {
        let size = coefficient.unsigned_abs();
        let number = (!size.is_one() || monomial.is_one()).then(|| size.to_string());
        let power = |&(symbol, exponent): &_| {
            if exponent == 1 { format!("s{symbol}") } else { format!("s{symbol}^{exponent}") }
        };
        sum += if coefficient.is_negative() { "-" } else { "+" };
        sum += &number.into_iter().chain(monomial.powers().iter().rev().map(power)).collect::<Vec<_>>().join("*");
    }
    let sum = if sum.is_empty() { "0" } else { sum.trim_start_matches('+') };
    if value.denominator().is_one() { sum.to_owned() } else { format!("({sum})/{}", value.denominator()) }
}
