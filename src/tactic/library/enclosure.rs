//! Numeric bounds of terms, guessed by interval arithmetic from the assumptions and then proved.

use dashu::rational::RBig;

use super::arithmetic::qe;
use crate::kernel::sequent::{cut, weaken};
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Builtin, Formula, FormulaKind, Operator, Place, Sequent, Term, TermKind};
use crate::tactic::{Derivation, Engine, Failure, Outcome, tactics};

tactics! {
    BOUNDS = "intervalCutTerms" | "intervalCutTerm" (Terms) "Assumes numeric bounds of terms, from those that are assumed of their variables."
        rule "Γ ⊢ Δ ⟸ Γ, l≤e ∧ e≤u ⊢ Δ, if arithmetic shows the bounds" example "1<=x; x<=2 ==> x*x-x<4" by "intervalCutTerms(\"x*x-x\")"
        => |call| call.terms(0)?.iter().try_fold(Derivation::start(call.goal), |done, term| done.then(|goal| assume_bounds(call.engine, goal, term)));
}

struct Interval {
    low: RBig,
    high: RBig,
}

fn assume_bounds(engine: &Engine<'_>, goal: &Sequent, term: &Term) -> Outcome {
    let facts: Vec<_> = goal.left.iter().flat_map(Formula::conjuncts).collect();
    let Interval { low, high } = enclose(term, &facts).ok_or_else(|| {
        Failure::because(format!("the assumptions give no numeric bounds from which to bound `{term}`"))
    })?;
    let bounds =
        LessEqual.of(Term::rational(&low), term.clone()).and(LessEqual.of(term.clone(), Term::rational(&high)));
    let shown = goal.next_place(Right);
    Derivation::by(cut(goal, &bounds))?.on(1, |goal| {
        let matters = |place: Place, fact: &Formula| {
            place == shown || (place.side == Left && fact.free().intersects(term.free()))
        };
        Derivation::by(weaken(goal, &matters))?.then(|goal| qe(engine, goal))
    })
}

impl Interval {
    fn around(values: impl IntoIterator<Item = Option<RBig>>) -> Option<Self> {
        let values: Vec<_> = values.into_iter().collect::<Option<_>>()?;
        Some(Self { low: values.iter().min()?.clone(), high: values.iter().max()?.clone() })
    }

    fn ends(&self) -> [RBig; 2] {
        [self.low.clone(), self.high.clone()]
    }

    fn has_zero(&self) -> bool {
        self.low <= RBig::ZERO && RBig::ZERO <= self.high
    }

    /// The image under a function that is monotone on either side of zero.
    fn image(&self, function: impl Fn(RBig) -> Option<RBig>) -> Option<Self> {
        Self::around(self.ends().into_iter().chain(self.has_zero().then_some(RBig::ZERO)).map(function))
    }
}

fn enclose(term: &Term, facts: &[Formula]) -> Option<Interval> {
    let part = |term| enclose(term, facts);
    match term.exposed() {
        TermKind::Number(value) => Interval::around([Some(value.clone())]),
        TermKind::Neg(inner) => part(inner)?.image(|value| Some(-value)),
        TermKind::Binary(Operator::Power, base, exponent) => {
            let exponent = exponent.as_rational()?;
            part(base)?.image(|value| Operator::Power.apply(value, exponent.clone()))
        }
        TermKind::Binary(operator, left, right) => {
            let (left, right) =
                (part(left)?, part(right).filter(|by| *operator != Operator::Divide || !by.has_zero())?);
            let corners = left.ends().map(|one| right.ends().map(|other| operator.apply(one.clone(), other)));
            Interval::around(corners.into_iter().flatten())
        }
        TermKind::Builtin(Builtin::Abs, arguments) => {
            part(&arguments[0])?.image(|value| Some(value.clone().max(-value)))
        }
        TermKind::Builtin(builtin @ (Builtin::Min | Builtin::Max), arguments) => {
            let (one, other) = (part(&arguments[0])?, part(&arguments[1])?);
            let pick = if *builtin == Builtin::Min { RBig::min } else { RBig::max };
            Some(Interval { low: pick(one.low, other.low), high: pick(one.high, other.high) })
        }
        _ => assumed_bounds(term, facts),
    }
}

/// The best bounds among the comparisons of `term` with a number.
fn assumed_bounds(term: &Term, facts: &[Formula]) -> Option<Interval> {
    let comparisons = facts.iter().filter_map(|fact| match fact.exposed() {
        FormulaKind::Compare(comparison, left, right) if left == term => Some((*comparison, right.as_rational()?)),
        FormulaKind::Compare(comparison, left, right) if right == term => {
            Some((comparison.flipped(), left.as_rational()?))
        }
        _ => None,
    });
    let lows = comparisons.clone().filter(|(comparison, _)| matches!(comparison, Greater | GreaterEqual | Equal));
    let highs = comparisons.filter(|(comparison, _)| matches!(comparison, Less | LessEqual | Equal));
    Some(Interval { low: lows.map(|(_, bound)| bound).max()?, high: highs.map(|(_, bound)| bound).min()? })
}
