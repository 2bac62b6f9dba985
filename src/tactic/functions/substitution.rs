//! The change of variable u = exp(c·t), which makes the solution of a linear equation a polynomial.

use dashu::rational::RBig;

use super::witnesses::is_opaque;
use crate::cancel::Cancel;
use crate::kernel::invariance::against_zero;
use crate::polynomial::{Polynomial, Symbols, Variable};
use crate::syntax::{Builtin, Comparison, Expr, Formula, FormulaKind, Quantifier, Term, Var};
use crate::tactic::Failure;

/// No higher power of the new variable is made.
const HIGHEST_POWER: u8 = 6;

/// Gives the strict sign that the assumptions force on a term.
pub type Signs<'a> = &'a dyn Fn(&Term) -> Result<Option<Comparison>, Failure>;

/// A formula about t, said of u.
pub struct Change {
    var: Var,
    /// For u>0, it is true just if the old formula is true of `old`.
    body: Formula,
    /// `ln(u)/c`
    pub old: Term,
}

impl Change {
    /// What the old formula says under this quantifier.
    pub fn quantified(&self, quantifier: Quantifier) -> Formula {
        let (positive, body) = (Comparison::Greater.of(Term::var(&self.var), Term::integer(0)), self.body.clone());
        quantifier
            .of(&self.var, if quantifier == Quantifier::Forall { positive.implies(body) } else { positive.and(body) })
    }
}

struct Changer<'a> {
    symbols: Symbols,
    time: Variable,
    var: &'a Var,
    new: Term,
    /// c, and its sign.
    rate: (Polynomial, Comparison),
    signs: Signs<'a>,
    cancel: &'a Cancel,
}

/// `body` has no quantifier. Each of its comparisons must be linear in `var`, or read it only in exponentials whose
/// rates are multiples of one.
pub fn changed(
    var: &Var,
    body: &Formula,
    new: Var,
    signs: Signs<'_>,
    cancel: &Cancel,
) -> Result<Option<Change>, Failure> {
    let mut symbols = Symbols::default();
    let (time, mut rates) = (symbols.variable(var), Vec::new());
    for term in Expr::from(body).terms(|term| is_opaque(term) && term.free().contains(var)) {
        let Some((Builtin::Exp, argument)) = term.as_unary() else { return Ok(None) };
        rates.push(symbols.polynomial(argument, cancel)?.coefficient(time, 1));
    }
    let Some(mut rate) = rates.pop().filter(|rate| !rate.is_zero()) else { return Ok(None) };
    for other in &rates {
        let Some(ratio) = other.divide_exactly(&rate, cancel)?.and_then(|it| it.as_constant()) else { return Ok(None) };
        rate = rate.scale(&RBig::from_parts(1.into(), ratio.denominator().clone()));
    }
    let Some(sign) = signs(&symbols.term(&rate))? else { return Ok(None) };
    let old = Builtin::Ln.of([Term::var(&new)]) / symbols.term(&rate);
    let mut changer = Changer { symbols, time, var, new: Term::var(&new), rate: (rate, sign), signs, cancel };
    Ok(changer.formula(body)?.map(|body| Change { var: new, body, old }))
}

impl Changer<'_> {
    fn formula(&mut self, formula: &Formula) -> Result<Option<Formula>, Failure> {
        Ok(match formula.exposed() {
            _ if !formula.free().contains(self.var) => Some(formula.clone()),
            FormulaKind::Not(inner) => self.formula(inner)?.map(|inner| !inner),
            FormulaKind::Binary(connective, left, right) => {
                self.formula(left)?.zip(self.formula(right)?).map(|(left, right)| connective.of(left, right))
            }
            FormulaKind::Compare(..) => self.comparison(formula)?,
            _ => None,
        })
    }

    /// The part without t and the coefficient of t, if `term` is linear in that.
    fn linear(&mut self, term: &Term) -> Result<Option<[Polynomial; 2]>, Failure> {
        let polynomial = self.symbols.polynomial(term, self.cancel)?;
        let hides = |symbol: Variable| symbol != self.time && self.symbols.meaning(symbol).free().contains(self.var);
        Ok(polynomial
            .coefficients(self.time)
            .try_into()
            .ok()
            .filter(|_| !polynomial.variables().into_iter().any(hides)))
    }

    fn exp(&self, argument: &Polynomial) -> Term {
        if argument.is_zero() { Term::integer(1) } else { Builtin::Exp.of([self.symbols.term(argument)]) }
    }

    fn comparison(&mut self, atom: &Formula) -> Result<Option<Formula>, Failure> {
        let (difference, comparison) = against_zero(atom)?;
        if let Some([rest, slope]) = self.linear(&difference)? {
            let divisor = self.symbols.term(&slope);
            let Some(sign) = (self.signs)(&divisor)? else { return Ok(None) };
            let bound = self.symbols.term(&-rest.times(&self.rate.0, self.cancel)?) / divisor;
            let bound = self.symbols.polynomial(&bound, self.cancel)?;
            let comparison = if sign == self.rate.1 { comparison } else { comparison.flipped() };
            return Ok(Some(comparison.of(self.new.clone(), self.exp(&bound))));
        }
        let mut result = atom.clone();
        for term in Expr::from(atom).terms(|term| is_opaque(term) && term.free().contains(self.var)) {
            let Some([rest, slope]) = term.as_unary().map(|it| self.linear(it.1)).transpose()?.flatten() else {
                return Ok(None);
            };
            let power = slope.divide_exactly(&self.rate.0, self.cancel)?.and_then(|power| power.as_constant());
            let Some(power) = power.filter(|it| it * it <= RBig::from(HIGHEST_POWER).sqr()) else { return Ok(None) };
            let value = self.exp(&rest) * self.new.clone().pow(Term::rational(&power));
            result = result.replace_terms(&mut |part| (*part == term).then(|| value.clone()));
        }
        Ok(Some(result).filter(|result| !result.free().contains(self.var)))
    }
}
