//! Numeric bounds of terms, guessed by interval arithmetic from the assumptions and then proved.

use dashu::rational::RBig;

use super::arithmetic::qe;
use crate::enclosure::{Interval, State, value};
use crate::kernel::sequent::{cut, weaken};
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Builtin, Formula, FormulaKind, Place, Sequent, Term, TermKind, Var};
use crate::tactic::{Derivation, Engine, Failure, Outcome, tactics};

tactics! {
    BOUNDS = "intervalCutTerms" | "intervalCutTerm" (Terms) "Assumes numeric bounds of terms, from those that are assumed of their variables."
        rule "Γ ⊢ Δ ⟸ Γ, l≤e ∧ e≤u ⊢ Δ, if arithmetic shows the bounds" example "1<=x; x<=2 ==> x*x-x<4" by "intervalCutTerms(\"x*x-x\")"
        => |call| call.terms(0)?.iter().try_fold(Derivation::start(call.goal), |done, term| done.then(|goal| assume_bounds(call.engine, goal, term)));
}

/// A bound on an irrational value is off by about one of so many parts of 1, which keeps it short and provable.
const MARGIN_PARTS: u32 = 1_000_000;

fn assume_bounds(engine: &Engine<'_>, goal: &Sequent, term: &Term) -> Outcome {
    let facts: Vec<_> = goal.left.iter().flat_map(Formula::conjuncts).collect();
    let Interval { low, high } = enclose(engine, term, &facts).ok_or_else(|| {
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

/// Variables and unknown functions have the bounds that are assumed of them.
fn enclose(engine: &Engine<'_>, term: &Term, facts: &[Formula]) -> Option<Interval> {
    let mut state = State::new();
    let named = term.replace_terms(&mut |part| {
        let is_basic = matches!(
            part.kind(),
            TermKind::Var(_) | TermKind::Apply(..) | TermKind::Differential(_) | TermKind::Builtin(Builtin::Sqrt, _)
        );
        let name = Var::parameter(&state.len().to_string());
        state.insert(name.clone(), is_basic.then(|| assumed_bounds(part, facts))??);
        Some(Term::var(&name))
    });
    let bounds = value(&named, &state, &engine.cancel)?;
    let margin = RBig::from_parts(1.into(), MARGIN_PARTS.into());
    let short = |end: &RBig, outwards: RBig| RBig::simplest_in(end + &outwards, end + &outwards + &outwards);
    let is_rounded = term.has_transcendental();
    Some(if is_rounded {
        Interval::new(short(&bounds.low, -margin.clone()), short(&bounds.high, margin))
    } else {
        bounds
    })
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
