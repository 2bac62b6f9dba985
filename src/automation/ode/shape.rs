//! The propositional shape of a formula: its comparisons, and a form without negations, `abs`, `min` and `max`.

use crate::cancel::{Cancel, Stopped};
use crate::kernel::invariance::against_zero;
use crate::polynomial::Symbols;
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::syntax::{Builtin, Connective, Expr, Formula, FormulaKind, Term, TermKind};

/// The comparisons outside quantifiers and modalities, each once.
pub fn atoms(formula: &Formula) -> Vec<Formula> {
    let (mut found, mut pending) = (Vec::new(), vec![formula]);
    while let Some(formula) = pending.pop() {
        match formula.exposed() {
            FormulaKind::Compare(..) if !found.contains(formula) => found.push(formula.clone()),
            FormulaKind::Not(inner) => pending.push(inner),
            FormulaKind::Binary(_, left, right) => pending.extend([right, left]),
            _ => {}
        }
    }
    found
}

/// `larger-smaller`, without subtracting 0.
pub fn excess(larger: &Term, smaller: &Term) -> Term {
    if *smaller == Term::integer(0) { larger.clone() } else { larger.clone() - smaller.clone() }
}

/// What an inequality says is not negative, and whether it says positive.
pub fn margin(part: &Formula) -> Option<(Term, bool)> {
    match part.exposed() {
        FormulaKind::Compare(comparison @ (Less | LessEqual), smaller, larger)
        | FormulaKind::Compare(comparison @ (Greater | GreaterEqual), larger, smaller) => {
            Some((excess(larger, smaller), matches!(comparison, Less | Greater)))
        }
        _ => None,
    }
}

/// An equivalent formula made of `&`, `|` and smooth comparisons, as far as it has no quantifier or modality.
pub fn positive(formula: &Formula, cancel: &Cancel) -> Result<Formula, Stopped> {
    having(formula, true, cancel)
}

fn having(formula: &Formula, truth: bool, cancel: &Cancel) -> Result<Formula, Stopped> {
    cancel.spend(1)?;
    let part = |part, truth| having(part, truth, cancel);
    Ok(match formula.exposed() {
        FormulaKind::Not(inner) => part(inner, !truth)?,
        FormulaKind::Binary(Connective::Equiv, left, right) => {
            part(left, false)?.or(part(right, truth)?).and(part(left, true)?.or(part(right, !truth)?))
        }
        FormulaKind::Binary(connective, left, right) => {
            let joint = if (*connective == Connective::And) == truth { Connective::And } else { Connective::Or };
            joint.of(part(left, truth != (*connective == Connective::Imply))?, part(right, truth)?)
        }
        FormulaKind::Compare(comparison, left, right) => {
            let atom = if truth { formula.clone() } else { comparison.negated().of(left.clone(), right.clone()) };
            by_cases(&atom, cancel)?.map_or(Ok(atom), |cases| positive(&cases, cancel))?
        }
        _ if truth => formula.clone(),
        _ => !formula.clone(),
    })
}

/// The first `abs`, `min` or `max` in `expr`, the two terms between which it chooses, and whether it takes the larger.
fn first_choice(expr: &Expr) -> Option<(Term, [Term; 2], bool)> {
    let mut found = None;
    expr.contains(&mut |expr| {
        let Expr::Term(term) = expr else { return false };
        let TermKind::Builtin(builtin, arguments) = term.kind() else { return false };
        found = match (builtin, &arguments[..]) {
            (Builtin::Abs, [inner]) => Some((term.clone(), [inner.clone(), -inner.clone()], true)),
            (Builtin::Min | Builtin::Max, [one, other]) => {
                Some((term.clone(), [one.clone(), other.clone()], *builtin == Builtin::Max))
            }
            _ => None,
        };
        found.is_some()
    });
    found
}

/// The comparison with its first `abs`, `min` or `max` taken apart.
fn by_cases(atom: &Formula, cancel: &Cancel) -> Result<Option<Formula>, Stopped> {
    let (Some((choice, [one, other], takes_larger)), Ok((difference, comparison))) =
        (first_choice(&atom.into()), against_zero(atom))
    else {
        return Ok(None);
    };
    let with = |value: &Term| atom.replace_terms(&mut |term| (*term == choice).then(|| value.clone()));
    let at = |value: i8| difference.replace_terms(&mut |term| (*term == choice).then(|| Term::integer(value)));
    let marker = Term::var(&atom.mentioned().fresh("m_"));
    let marked = difference.replace_terms(&mut |term| (*term == choice).then(|| marker.clone()));
    let mut symbols = Symbols::default();
    let slope = symbols.polynomial(&(at(1) - at(0)), cancel)?.as_constant();
    let bend = symbols.polynomial(&(marked - at(0) - marker.clone() * (at(1) - at(0))), cancel)?;
    // Where the comparison is monotone in the choice, it needs no test of which term is chosen.
    if let Some(slope) = slope.filter(|_| bend.is_zero() && !matches!(comparison, Equal | NotEqual)) {
        let larger_helps = (slope > 0.into()) == matches!(comparison, Greater | GreaterEqual);
        let joint = if larger_helps == takes_larger { Connective::Or } else { Connective::And };
        return Ok(Some(joint.of(with(&one), with(&other))));
    }
    let takes_one = if takes_larger { GreaterEqual } else { Less }.of(one.clone(), other.clone());
    Ok(Some(takes_one.clone().and(with(&one)).or((!takes_one).and(with(&other)))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::formula;

    #[test]
    fn negations_and_choices_become_connectives() {
        for (given, expected) in [
            ("!(x>0 -> y=1)", "x>0 & y!=1"),
            ("abs(x)<=1", "x<=1 & -x<=1"),
            ("1-min(x,y)>0", "1-x>0 | 1-y>0"),
            ("y*max(x,1)>0", "x>=1 & y*x>0 | x<1 & y*1>0"),
        ] {
            assert_eq!(positive(&formula(given), &Cancel::default()).unwrap(), formula(expected));
        }
    }
}
