//! Getting rid of the quantifiers whose variables stand in arguments of functions.
//!
//! Those that allow it are skolemised. An assumed `∀` and a wanted `∃` are replaced by instances, which may lose the proof.

use super::generalisation::generalised;
use super::steps::{flattened, instance, with_numbers};
use super::substitution::Change;
use super::witnesses::{Witnesses, is_opaque};
use crate::cancel::Stopped;
use crate::kernel::quantifiers::skolemise;
use crate::kernel::sequent::{connective, cut, weaken};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Expr, Formula, FormulaKind, Place, Quantifier, Sequent, Side, Substitute, Term, Var};
use crate::tactic::library::propositional::{close, closing};
use crate::tactic::library::shape::{Shape, shape};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// The most instances of one formula, and the most alternations of quantifiers.
const MOST_INSTANCES: usize = 24;
const DEEPEST: usize = 3;
/// So many single instances are tried before the general ways, which cost more.
const FIRST_INSTANCES: usize = 3;

/// Whether it has a quantifier whose variable stands in an argument.
pub fn is_hard(formula: &Formula) -> bool {
    let binds_argument = |part: &Expr| match part {
        Expr::Formula(part) => matches!(part.kind(), FormulaKind::Quantified(_, var, body)
            if body.has_function(|term| is_opaque(term) && term.free().contains(var))),
        _ => false,
    };
    formula.has_quantifier()
        && formula.has_function(is_opaque)
        && Expr::from(formula).contains(&mut |it| binds_argument(it))
}

/// The variable and the body, if an instance may take the formula's place on this side.
fn open(side: Side, formula: &Formula) -> Option<(&Var, &Formula)> {
    match (side, formula.exposed()) {
        (Left, FormulaKind::Quantified(Quantifier::Forall, var, body))
        | (Right, FormulaKind::Quantified(Quantifier::Exists, var, body)) => Some((var, body)),
        _ => None,
    }
}

/// Finds the change of variable that makes a quantifier's body polynomial, in view of the rest of a goal.
pub type Changer<'a> = &'a dyn Fn(&Engine<'_>, &Sequent, Place) -> Result<Option<Change>, Failure>;

pub struct Grounding<'a> {
    /// Closes a goal that has no hard quantifier.
    pub finish: &'a dyn Fn(&Engine<'_>, &Sequent) -> Outcome,
    pub change: Changer<'a>,
}

/// Values for the leading quantifiers of the formula at a place.
type Choice = (Place, Vec<Term>);

enum Way {
    Instances(Vec<Choice>),
    /// For all values at once, by a change of variable.
    Generic(Place),
    /// The procedure gets the quantifier, once the inner ones are [`generalised`].
    Generalised(Place),
}

impl Grounding<'_> {
    pub fn close(&self, engine: &Engine<'_>, goal: &Sequent) -> Outcome {
        flattened(engine, goal)?.then(with_numbers)?.then(|goal| self.at_depth(engine, goal, 0))
    }

    fn at_depth(&self, engine: &Engine<'_>, goal: &Sequent, depth: usize) -> Outcome {
        let step = |goal: &Sequent| {
            let hard =
                goal.compound().filter(|(place, formula)| open(place.side, formula).is_none() && is_hard(formula));
            let is_quantified = |formula: &Formula| matches!(formula.exposed(), FormulaKind::Quantified(..));
            let next =
                hard.min_by_key(|(place, formula)| shape(*place, formula) != Shape::Linear && !is_quantified(formula));
            let ruling = next
                .map(|(place, it)| if is_quantified(it) { skolemise(goal, place) } else { connective(goal, place) });
            close(goal).map(Ok).or(ruling.map(Derivation::by)).transpose()
        };
        engine.saturate_then(goal, &step, &|goal| self.by_instances(engine, goal, depth))
    }

    /// Instances without further hard quantifiers go in together. The others split the goal, so each is tried alone.
    fn by_instances(&self, engine: &Engine<'_>, goal: &Sequent, depth: usize) -> Outcome {
        let hard: Vec<_> = goal.compound().filter(|(_, formula)| is_hard(formula)).map(|(place, _)| place).collect();
        if hard.is_empty() {
            return (self.finish)(engine, goal);
        }
        let ground = goal.iter().filter(|(place, _)| !hard.contains(place));
        let known: Vec<_> = ground.flat_map(|(_, formula)| Expr::from(formula).terms(is_opaque)).collect();
        let (mut together, mut ways) = (Vec::new(), Vec::new());
        for &place in &hard {
            let formula = &goal.side(place.side)[place.index];
            let (matrix, matches) = choices(engine, place.side, formula, &known, false)?;
            let with_roots = formula.has_transcendental() || place.side == Right;
            if !is_hard(&matrix) {
                together.extend(matches.iter().map(|values| (place, values.clone())));
            }
            if depth < DEEPEST && (is_hard(&matrix) || with_roots) {
                let all = choices(engine, place.side, formula, &known, with_roots)?.1;
                let mut alone = all.into_iter().map(|values| Way::Instances(vec![(place, values)]));
                let general =
                    [Way::Generic(place), Way::Generalised(place)].into_iter().filter(|_| formula.has_transcendental());
                ways.extend(alone.by_ref().take(FIRST_INSTANCES).chain(general));
                ways.extend(alone);
            }
        }
        let with = |goal: &Sequent, chosen: &[Choice]| {
            let added = together.iter().chain(chosen).try_fold(Derivation::start(goal), |done, (place, values)| {
                done.then(|goal| {
                    copied(goal, *place)?.then(|longer| instance(longer, goal.next_place(place.side), values))
                })
            })?;
            added.rule(|goal| weaken(goal, &|place, _| !hard.contains(&place)))
        };
        let outcome = engine.race([Way::Instances(vec![])].into_iter().chain(ways), |engine, way| match way {
            Way::Instances(chosen) => with(goal, chosen)?.then(|goal| self.at_depth(engine, goal, depth + 1)),
            Way::Generalised(place) => {
                let stronger = generalised(goal, &place.top(), &|goal| (self.finish)(engine, goal))?;
                stronger.then(|goal| match is_hard(&goal.side(place.side)[place.index]) {
                    true => Err(Failure::needs("functions under an inner quantifier only")),
                    false => self.at_depth(engine, goal, depth + 1),
                })
            }
            Way::Generic(place) => {
                let change = (self.change)(engine, goal, *place)?.ok_or(Failure::needs("exponentials of one rate"))?;
                let (kept, shown) = generic(goal, *place, &change)?;
                let both = kept.on(shown, |goal| with(goal, &[(*place, vec![change.old.clone()])]))?;
                both.on(1 - shown, |goal| with(goal, &[]))?.then(|goal| self.at_depth(engine, goal, depth + 1))
            }
        });
        // A counterexample to some instances says nothing about the goal.
        let reason = "the arithmetic cannot decide this goal: no instances of its quantifiers were found that prove it";
        Failure::caught(outcome)?.ok_or_else(|| Failure::because(reason))
    }
}

/// With the formula at `place` once more at the end of its side.
fn copied(goal: &Sequent, place: Place) -> Outcome {
    Derivation::by(cut(goal, &goal.side(place.side)[place.index]))?.on(usize::from(place.side == Left), closing)
}

/// Cuts in the changed formula, and skolemises it in the branch that shows it, whose index is returned too.
fn generic(goal: &Sequent, place: Place, change: &Change) -> Result<(Derivation, usize), Failure> {
    let changed = change.quantified(if place.side == Left { Quantifier::Forall } else { Quantifier::Exists });
    let (shown, copy) = (usize::from(place.side == Left), goal.next_place(place.side.other()));
    Ok((Derivation::by(cut(goal, &changed))?.on(shown, |goal| Derivation::by(skolemise(goal, copy)))?, shown))
}

/// The body under the leading quantifiers, and values for those: the matches with `known` terms, and `with_roots` the
/// ties of comparisons too.
fn choices(
    engine: &Engine<'_>,
    side: Side,
    formula: &Formula,
    known: &[Term],
    with_roots: bool,
) -> Result<(Formula, Vec<Vec<Term>>), Stopped> {
    let Some((var, body)) = open(side, formula).filter(|_| is_hard(formula)) else {
        return Ok((formula.clone(), vec![vec![]]));
    };
    let witnesses = Witnesses { var, body, cancel: &engine.cancel };
    let mut values = witnesses.matches(known)?;
    if with_roots {
        let mut roots: Vec<_> = witnesses.roots()?.into_iter().map(|root| root.value).rev().collect();
        roots.extend([Term::integer(0)]);
        values
            .extend([roots.clone(), witnesses.extremes()?, witnesses.landmarks()?, Witnesses::beside(&roots)].concat());
    }
    let (mut matrix, mut found) = (None, Vec::new());
    for (index, value) in values.iter().enumerate() {
        if found.len() < MOST_INSTANCES
            && !values[..index].contains(value)
            && let Ok(instance) = body.substitute(&[(var.clone(), value.clone())])
        {
            let (inner, rest) = choices(engine, side, &instance, known, with_roots)?;
            found.extend(rest.into_iter().map(|rest| [vec![value.clone()], rest].concat()));
            matrix.get_or_insert(inner);
        }
    }
    found.truncate(MOST_INSTANCES);
    Ok((matrix.unwrap_or_else(|| body.clone()), found))
}
