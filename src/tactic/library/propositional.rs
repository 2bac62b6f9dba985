//! Connectives, cuts, hiding and closing.

use crate::kernel::context::{self, context_at};
use crate::kernel::sequent::{connective, cut, exchange, identity, triviality, weaken};
use crate::syntax::Connective::{And, Equiv, Imply, Or};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Connective, Formula, FormulaKind, Place, Position, Sequent, Side};
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome, tactics};

tactics! {
    ID = "id" | "closeId" | "closeIdWith" | "idWith" | "close" (Optional(Place), Optional(Place))
        "Closes a goal that assumes one of its conclusions."
        rule "Γ, P ⊢ P, Δ" example "x>0 ==> x>0" by "id"
        => |call| close(call.goal).ok_or(Failure::needs("a formula that is both assumed and to be proved"));
    CLOSE_TRUE = "closeT" | "closeTrue" (Position) "Closes a goal with the conclusion `true`."
        rule "Γ ⊢ true, Δ" example "==> true" by "closeT" => |call| Derivation::by(triviality(call.goal, on(call, Right)?));
    CLOSE_FALSE = "closeF" | "closeFalse" (Position) "Closes a goal with the assumption `false`."
        rule "Γ, false ⊢ Δ" example "false ==> x>0" by "closeF" => |call| Derivation::by(triviality(call.goal, on(call, Left)?));
    NOT_L = "notL" (Position) "Turns an assumed negation into a conclusion."
        rule "Γ, ¬P ⊢ Δ ⟸ Γ ⊢ Δ, P" example "!x>0 ==> x<=0" by "notL(-1)" => |call| decompose(call, Left, None);
    NOT_R = "notR" (Position) "Assumes what is to be refuted."
        rule "Γ ⊢ ¬P, Δ ⟸ Γ, P ⊢ Δ" example "==> !x>x" by "notR(1)" => |call| decompose(call, Right, None);
    AND_L = "andL" (Position) "Assumes both parts of a conjunction."
        rule "Γ, P∧Q ⊢ Δ ⟸ Γ, P, Q ⊢ Δ" example "x>0 & y>0 ==> y>0" by "andL(-1)" => |call| decompose(call, Left, Some(And));
    AND_R = "andR" (Position) "Makes a goal of each part of a conjunction."
        rule "Γ ⊢ P∧Q, Δ ⟸ Γ ⊢ P, Δ and Γ ⊢ Q, Δ" example "x>1 ==> x>0 & x!=0" by "andR(1)"
        => |call| decompose(call, Right, Some(And));
    OR_L = "orL" (Position) "Splits into the cases of an assumed disjunction."
        rule "Γ, P∨Q ⊢ Δ ⟸ Γ, P ⊢ Δ and Γ, Q ⊢ Δ" example "x>0 | x<0 ==> x!=0" by "orL(-1)"
        => |call| decompose(call, Left, Some(Or));
    OR_R = "orR" (Position) "Makes a conclusion of each part of a disjunction."
        rule "Γ ⊢ P∨Q, Δ ⟸ Γ ⊢ Δ, P, Q" example "==> x>0 | x<=0" by "orR(1)" => |call| decompose(call, Right, Some(Or));
    IMPLY_L = "implyL" (Position) "Proves the condition of an assumed implication, then uses its consequence."
        rule "Γ, P→Q ⊢ Δ ⟸ Γ ⊢ Δ, P and Γ, Q ⊢ Δ" example "x>0 -> y>0; x>1 ==> y>0" by "implyL(-1)"
        => |call| decompose(call, Left, Some(Imply));
    IMPLY_R = "implyR" (Position) "Moves the assumption to the left."
        rule "Γ ⊢ P→Q, Δ ⟸ Γ, P ⊢ Δ, Q" example "==> x>1 -> x>0" by "implyR(1)" => |call| decompose(call, Right, Some(Imply));
    EQUIV_L = "equivL" (Position) "Splits into the cases that both sides hold, and that neither does."
        rule "Γ, P↔Q ⊢ Δ ⟸ Γ, P∧Q ⊢ Δ and Γ, ¬P∧¬Q ⊢ Δ" example "x>0 <-> y>0 ==> x*y>=0" by "equivL(-1)"
        => |call| decompose(call, Left, Some(Equiv));
    EQUIV_R = "equivR" (Position) "Makes a goal of each direction."
        rule "Γ ⊢ P↔Q, Δ ⟸ Γ, P ⊢ Δ, Q and Γ, Q ⊢ Δ, P" example "==> x>0 <-> 2*x>0" by "equivR(1)"
        => |call| decompose(call, Right, Some(Equiv));
    CUT = "cut" (Formula) "Assumes a formula in one goal (Use), and proves it in another (Show)."
        rule "Γ ⊢ Δ ⟸ Γ, C ⊢ Δ and Γ ⊢ Δ, C" example "x>2 ==> x^2>1" by "cut(\"x>1\")"
        => |call| Ok(Derivation::by(cut(call.goal, call.formula(0)?))?.labelled(["Use", "Show"]));
    CUT_R = "cutR" | "cutL" | "cutLR" (Formula, Position) "Replaces a formula (Use), and proves the implication that allows it (Show)."
        rule "Γ ⊢ P, Δ ⟸ Γ ⊢ C, Δ and Γ ⊢ C→P, Δ" example "x>2 ==> x^2>1" by "cutR(\"x>1\", 1)" => cut_in_place;
    CUT_AT = "cutAt" (Formula, Position) "Replaces any subformula by a stronger one, or an assumed one by a weaker one."
        rule "Γ ⊢ C(P), Δ ⟸ Γ ⊢ C(Q), Δ and Q, Γ₀ ⊢ P" example "==> \\exists x x>0" by "cutAt(\"x=1\", 1.0)"
        => |call| Ok(Derivation::by(context::monotone(call.goal, &call.position, call.formula(0)?))?.labelled(["Use", "Show"]));
    HIDE = "hide" | "weaken" (Place) "Drops a formula."
        rule "Γ, P ⊢ Δ ⟸ Γ ⊢ Δ" example "y>0; x>0 ==> x>0" by "hide(-1)" => |call| hide(call.goal, *call.other_place(0)?);
    HIDE_L = "hideL" (Position) "Drops an assumption."
        rule "Γ, P ⊢ Δ ⟸ Γ ⊢ Δ" example "y>0; x>0 ==> x>0" by "hideL(-1)" => |call| hide(call.goal, on(call, Left)?);
    HIDE_R = "hideR" (Position) "Drops a conclusion."
        rule "Γ ⊢ P, Δ ⟸ Γ ⊢ Δ" example "x>0 ==> y>0; x>0" by "hideR(1)" => |call| hide(call.goal, on(call, Right)?);
    COHIDE = "cohide" | "cohideL" | "cohideR" | "cohide2" | "coHide" | "coHideL" | "coHideR" | "coHide2" (Place, Optional(Place)) "Keeps only the given formulas."
        rule "Γ ⊢ P, Δ ⟸ ⊢ P" example "y>0 ==> x^2>=0" by "cohide(1)"
        => |call| Derivation::by(weaken(call.goal, &|place, _| (0..2).any(|index| call.other_place(index).is_ok_and(|kept| *kept == place))));
    COHIDE_SIDE = "cohideOnlyR" | "cohideOnlyL" (Place) "Drops the other formulas on the same side."
        rule "Γ ⊢ P, Δ ⟸ Γ ⊢ P" example "x>0 ==> y>0; x>=0" by "cohideOnlyR(2)"
        => |call| call.other_place(0).and_then(|kept| Derivation::by(weaken(call.goal, &|place, _| place == *kept || place.side != kept.side)));
    EXCHANGE = "exchangeR" | "exchangeL" (Place, Place) "Exchanges two formulas on the same side."
        rule "Γ ⊢ P, Q, Δ ⟸ Γ ⊢ Q, P, Δ" example "==> x>0; x<=0" by "exchangeR(1, 2)" => swap_places;
    IMPLY_R_INVERSE = "implyRi" (Optional(Place), Optional(Place)) "Joins an assumption and a conclusion into an implication."
        rule "Γ, P ⊢ Q, Δ ⟸ Γ ⊢ P→Q, Δ" example "x>1 ==> x>0" by "implyRi(-1, 1)" => |call| join(call, Imply, [Left.at(0), Right.at(0)]);
    AND_L_INVERSE = "andLi" (Optional(Place), Optional(Place)) "Joins two assumptions into a conjunction."
        rule "Γ, P, Q ⊢ Δ ⟸ Γ, P∧Q ⊢ Δ" example "x>0; y>0 ==> x*y>0" by "andLi(-1, -2)" => |call| join(call, And, [Left.at(0), Left.at(1)]);
    OR_R_INVERSE = "orRi" (Optional(Place), Optional(Place)) "Joins two conclusions into a disjunction."
        rule "Γ ⊢ P, Q, Δ ⟸ Γ ⊢ Δ, P∨Q" example "==> x>0; x<=0" by "orRi(1, 2)" => |call| join(call, Or, [Right.at(0), Right.at(1)]);
    COMMUTE = "commuteEquivR" | "commuteEquivL" | "commuteAnd" | "commuteOr" (Position) "Exchanges the sides of `<->`, `&` or `|`."
        rule "(P↔Q) ↔ (Q↔P)" example "==> x>0 <-> y>0" by "commuteEquivR(1)" => commute;
    EQUIVIFY = "equivifyR" (Position) "Proves an implication as an equivalence."
        rule "Γ ⊢ P→Q, Δ ⟸ Γ ⊢ P↔Q, Δ" example "==> x>0 -> 2*x>0" by "equivifyR(1)" => equivify;
    CONSTANTS = "trueAnd" | "andTrue" | "implyTrue" | "trueImply" | "doubleNegation" (Position)
        "Drops a `true`, a `false` or a double negation from the outermost connective."
        rule "true∧P ↔ P" example "==> true & x>0" by "trueAnd(1)" => drop_constant;
    MODUS_PONENS = "modusPonens" (Place, Position) "Uses an assumed implication whose condition is assumed."
        rule "Γ, P, P→Q ⊢ Δ ⟸ Γ, P, Q ⊢ Δ" example "x>0; x>0 -> y>0 ==> y>=0" by "modusPonens(-1, -2)"
        => |call| decompose(call, Left, Some(Imply))?.on(0, closing);
}

/// Closes a goal that is trivial.
pub fn close(goal: &Sequent) -> Option<Derivation> {
    let constant = goal.compound().find(|(place, formula)| formula.is_constant(place.side == Right));
    let assumed = |claim: &Formula| match claim.is_compound() {
        true => goal.left.compound().find_map(|(index, fact)| fact.same_as(claim).then_some(index)),
        false => goal.left.iter().position(|fact| fact.same_as(claim)),
    };
    let same = || goal.on(Right).find_map(|(right, claim)| Some((assumed(claim)?, right.index)));
    let ruling = constant
        .map(|(place, _)| triviality(goal, place))
        .or_else(|| same().map(|(left, right)| identity(goal, left, right)));
    ruling?.ok().map(Derivation::from)
}

pub fn closing(goal: &Sequent) -> Outcome {
    close(goal).ok_or(Failure::needs("a goal that assumes its conclusion"))
}

pub fn hide(goal: &Sequent, hidden: Place) -> Outcome {
    Derivation::by(weaken(goal, &|place, _| place != hidden))
}

/// The position, which must be a whole formula on `side`.
pub fn on(call: &Invocation<'_>, side: Side) -> Result<Place, Failure> {
    let wanted = if side == Left { "an assumption" } else { "a conclusion" };
    Some(call.place()?).filter(|place| place.side == side).ok_or(Failure::needs(wanted))
}

/// Takes apart the connective `wanted`, or with `None` a negation.
fn decompose(call: &Invocation<'_>, side: Side, wanted: Option<Connective>) -> Outcome {
    let needs = Failure::needs(match (wanted, side) {
        (None, Left) => "an assumption ¬P",
        (None, Right) => "a conclusion ¬P",
        (Some(And), Left) => "an assumption P∧Q",
        (Some(And), Right) => "a conclusion P∧Q",
        (Some(Or), Left) => "an assumption P∨Q",
        (Some(Or), Right) => "a conclusion P∨Q",
        (Some(Imply), Left) => "an assumption P→Q",
        (Some(Imply), Right) => "a conclusion P→Q",
        (Some(Equiv), Left) => "an assumption P↔Q",
        (Some(Equiv), Right) => "a conclusion P↔Q",
    });
    let cases = match call.subject()?.exposed() {
        _ if call.position.place.side != side => return Err(needs),
        FormulaKind::Not(_) if wanted.is_none() => None,
        FormulaKind::Binary(Equiv, p, q) if wanted == Some(Equiv) => {
            Some([p.clone().and(q.clone()), (!p.clone()).and(!q.clone())])
        }
        FormulaKind::Binary(found, p, q) if wanted == Some(*found) => Some([p.clone(), q.clone()]),
        _ => return Err(needs),
    };
    let split = Derivation::by(connective(call.goal, call.place()?))?;
    Ok(if split.goals().len() > 1 { split.labelled(cases.into_iter().flatten()) } else { split })
}

/// Cuts in `new` at `place` and drops the formulas at `old`. `justify` proves that the old goal follows.
fn trade(
    goal: &Sequent,
    old: &[Place],
    new: &Formula,
    place: Place,
    mut justify: impl FnMut(&Sequent) -> Outcome,
) -> Outcome {
    let kept = usize::from(place.side == Right);
    Derivation::by(cut(goal, new))?.each(|index, goal| {
        if index != kept {
            return justify(goal);
        }
        Derivation::by(weaken(goal, &|place, _| !old.contains(&place)))?.rule(|goal| {
            let last = goal.side(place.side).len() - 1;
            exchange(goal, place.side.at(last), place.index.min(last))
        })
    })
}

fn cut_in_place(call: &Invocation<'_>) -> Outcome {
    let (place, old, new) = (call.place()?, call.subject()?, call.formula(0)?.clone());
    let link = if place.side == Right { new.clone().implies(old) } else { old.implies(new.clone()) };
    let (linked, shown) = (call.goal.next_place(Left), call.goal.next_place(Right));
    let cases = Derivation::by(cut(call.goal, &link))?.each(|index, goal| match index {
        0 => trade(goal, &[place, linked], &new, place, |goal| Derivation::by(connective(goal, linked))?.then(closing)),
        _ if place.side == Left => hide(goal, place),
        _ => hide(goal, place)?.rule(|goal| exchange(goal, Right.at(shown.index - 1), place.index)),
    })?;
    Ok(cases.labelled(["Use", "Show"]))
}

fn swap_places(call: &Invocation<'_>) -> Outcome {
    let (one, other) = (*call.other_place(0)?, *call.other_place(1)?);
    if one.side != other.side || one == other {
        return Err(Failure::needs("two formulas on the same side"));
    }
    let (first, last) = (one.index.min(other.index), one.index.max(other.index));
    Derivation::by(exchange(call.goal, one.side.at(last), first))?
        .rule(|goal| exchange(goal, one.side.at(first + 1), last))
}

fn join(call: &Invocation<'_>, joint: Connective, defaults: [Place; 2]) -> Outcome {
    let places = [0, 1].map(|index| call.other_place(index).map_or(defaults[index], |place| *place));
    let sides_fit = places.iter().zip(defaults).all(|(place, default)| place.side == default.side);
    let ([Some(p), Some(q)], true) = (places.map(|place| call.goal.get(place)), sides_fit) else {
        return Err(Failure::needs("two formulas, on the sides that its rule shows"));
    };
    let side = places[1].side;
    let target = if joint == Imply { places[1] } else { call.goal.next_place(side) };
    let justify = |goal: &Sequent| Derivation::by(connective(goal, call.goal.next_place(side.other())))?.then(closing);
    trade(call.goal, &places, &joint.of(p.clone(), q.clone()), target, justify)
}

/// Closes a goal by propositional logic.
pub fn tautology(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    tautology_among(engine, goal, &[])
}

/// [`tautology`], without looking into `atoms` beyond their negations.
pub fn tautology_among(engine: &Engine<'_>, goal: &Sequent, atoms: &[&Formula]) -> Outcome {
    let atoms: Vec<_> = atoms.iter().map(|atom| without_negations(atom)).collect();
    let step = |goal: &Sequent| {
        let others = goal.compound().filter(|(_, formula)| !atoms.contains(formula));
        let rules = others.filter_map(|(place, _)| connective(goal, place).ok());
        Ok(close(goal).or_else(|| rules.min_by_key(|rule| rule.premises().len()).map(Derivation::from)))
    };
    engine.saturate_then(goal, &step, &|goal| Derivation::start(goal).closed())
}

fn without_negations(formula: &Formula) -> &Formula {
    match formula.exposed() {
        FormulaKind::Not(inner) => without_negations(inner),
        _ => formula,
    }
}

/// Replaces a subformula by one that is equivalent by propositional logic.
pub fn by_tautology(engine: &Engine<'_>, goal: &Sequent, position: &Position, new: &Formula) -> Outcome {
    Derivation::by(context::congruent(goal, position, new))?.on(1, |goal| {
        Derivation::by(weaken(goal, &|place, _| place.side == Right))?.then(|goal| tautology(engine, goal))
    })
}

fn commute(call: &Invocation<'_>) -> Outcome {
    match call.subject()?.exposed() {
        FormulaKind::Binary(joint, p, q) if *joint != Imply => {
            by_tautology(call.engine, call.goal, &call.position, &joint.of(q.clone(), p.clone()))
        }
        _ => Err(Failure::needs("a formula P↔Q, P∧Q or P∨Q")),
    }
}

fn equivify(call: &Invocation<'_>) -> Outcome {
    let subject = context_at(call.goal, &on(call, Right)?.top())?.formula;
    let FormulaKind::Binary(Imply, p, q) = subject.exposed() else { return Err(Failure::needs("a conclusion P→Q")) };
    Derivation::by(context::monotone(call.goal, &call.position, &p.clone().equiv(q.clone())))?
        .on(1, |goal| tautology(call.engine, goal))
}

/// What is left of a formula once a constant part of its outermost connective is taken into account.
pub fn without_constant(formula: &Formula) -> Option<Formula> {
    let value = |part: &Formula| [true, false].into_iter().find(|value| part.is_constant(*value));
    Some(match formula.exposed() {
        FormulaKind::Not(inner) => match inner.exposed() {
            FormulaKind::Not(twice) => twice.clone(),
            _ => Formula::constant(!value(inner)?),
        },
        FormulaKind::Binary(joint, p, q) => match (joint, value(p), value(q)) {
            (And, Some(false), _) | (And, _, Some(false)) => Formula::constant(false),
            (Or, Some(true), _) | (Or | Imply, _, Some(true)) | (Imply, Some(false), _) => Formula::constant(true),
            (Equiv, Some(false), _) => !q.clone(),
            (Equiv | Imply, _, Some(false)) => !p.clone(),
            (_, Some(_), _) => q.clone(),
            (_, _, Some(_)) => p.clone(),
            _ => return None,
        },
        _ => return None,
    })
}

fn drop_constant(call: &Invocation<'_>) -> Outcome {
    let simpler =
        without_constant(&call.subject()?).ok_or(Failure::needs("a connective with `true` or `false`, or ¬¬P"))?;
    by_tautology(call.engine, call.goal, &call.position, &simpler)
}
