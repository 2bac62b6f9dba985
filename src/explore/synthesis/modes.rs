//! The simple ways to control: one action at each decision, and for a range of values one of its ends, or zero.

use std::cmp::Ordering;

use dashu::rational::RBig;

use super::arena::Arena;
use super::steps::{Action, Step, evolutions, flattened, rewritten};
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::Symbols;
use crate::syntax::{Comparison, Expr, Formula, FormulaKind, Term, Var};

/// Further combinations are dropped: each costs several eliminations in every round.
const MOST_MODES: usize = 27;

#[derive(Clone, Default)]
pub struct Mode {
    /// The cycle with the choices made.
    pub steps: Vec<Step>,
    /// The indices of its actions.
    pub actions: Vec<usize>,
    pub values: Vec<(Var, Term)>,
}

impl Mode {
    fn of(steps: &[Step]) -> Self {
        Self { steps: steps.to_vec(), ..Self::default() }
    }

    fn then(&self, next: &Self) -> Self {
        Self {
            steps: [&self.steps[..], &next.steps].concat(),
            actions: [&self.actions[..], &next.actions].concat(),
            values: [&self.values[..], &next.values].concat(),
        }
    }
}

fn combined(firsts: &[Mode], seconds: &[Mode], join: impl Fn(&Mode, &Mode) -> Mode) -> Vec<Mode> {
    firsts.iter().flat_map(|first| seconds.iter().map(|second| join(first, second))).take(MOST_MODES).collect()
}

/// The modes of `steps`, after which `later` runs.
pub fn modes(steps: &[Step], later: &[Step], cancel: &Cancel) -> Result<Vec<Mode>, Stopped> {
    let Some((step, rest)) = steps.split_first() else { return Ok(vec![Mode::default()]) };
    let after = [rest, later].concat();
    let firsts = match step {
        Step::Pick(var) => {
            let fixed = |value: Term| Mode {
                values: vec![(var.clone(), value.clone())],
                ..Mode::of(&[Step::Assign(var.clone(), value)])
            };
            // A range without ends that can be named leaves the value to each state.
            let free = (!has_plain_range(var, &after, cancel)?).then(|| Mode::of(std::slice::from_ref(step)));
            notable_values(var, &after, cancel)?.into_iter().map(fixed).chain(free).collect()
        }
        Step::Either(left, right) => {
            // In a branch that takes no time, no choice has to be kept up.
            let of_branch = |branch: &[Step]| match evolutions(&[branch, &after].concat()).is_empty() {
                true => Ok(vec![Mode::of(branch)]),
                false => modes(branch, &after, cancel),
            };
            combined(&of_branch(left)?, &of_branch(right)?, |left, right| Mode {
                steps: vec![Step::Either(left.steps.clone(), right.steps.clone())],
                ..left.then(right)
            })
        }
        Step::Decide(actions) => {
            let mut found = Vec::new();
            for action @ Action { index, .. } in actions {
                let chosen = Mode { actions: vec![*index], ..Mode::default() };
                found.extend(modes(&action.steps(), &after, cancel)?.iter().map(|mode| chosen.then(mode)));
            }
            found
        }
        _ => vec![Mode::of(std::slice::from_ref(step))],
    };
    Ok(combined(&firsts, &modes(rest, later, cancel)?, Mode::then))
}

/// The comparisons in the tests of `steps` that read `var`, each with the difference of its sides.
fn comparisons(var: &Var, steps: &[Step]) -> Vec<(Comparison, Term)> {
    let mut found = Vec::new();
    for step in flattened(steps) {
        let (Step::Given(test) | Step::Needed(test)) = step else { continue };
        Expr::from(test).visit(&mut |part| {
            if let Expr::Formula(formula) = part
                && let FormulaKind::Compare(comparison, left, right) = formula.kind()
                && formula.free().contains(var)
            {
                found.push((*comparison, left.clone() - right.clone()));
            }
        });
    }
    found
}

/// Whether some tests limit `var`, all of them linear and true at their ends.
fn has_plain_range(var: &Var, steps: &[Step], cancel: &Cancel) -> Result<bool, Stopped> {
    let (mut symbols, comparisons) = (Symbols::default(), comparisons(var, steps));
    for (comparison, difference) in &comparisons {
        if !comparison.holds(Ordering::Equal)
            || symbols.polynomial(difference, cancel)?.degree(symbols.variable(var)) != 1
        {
            return Ok(false);
        }
    }
    Ok(!comparisons.is_empty())
}

/// The values of `var` at which a test among `steps` turns, and zero if more than tests depend on it.
fn notable_values(var: &Var, steps: &[Step], cancel: &Cancel) -> Result<Vec<Term>, Stopped> {
    let (mut symbols, mut values) = (Symbols::default(), Vec::new());
    let variable = symbols.variable(var);
    for (_, difference) in comparisons(var, steps) {
        let polynomial = symbols.polynomial(&difference, cancel)?;
        if let [rest, slope] = &polynomial.coefficients(variable)[..] {
            values.push(match slope.as_constant() {
                Some(slope) => symbols.term(&rest.scale(&(-RBig::ONE / slope))),
                None => symbols.term(&-rest) / symbols.term(slope),
            });
        }
    }
    let reads = |step: &&Step| match step {
        Step::Assign(_, value) => value.free().contains(var),
        Step::Evolve(ode) => ode.rates.iter().any(|rate| rate.term.free().contains(var)),
        _ => false,
    };
    let zero = (values.is_empty() || flattened(steps).iter().any(reads)).then(|| Term::integer(0));
    let mut distinct = Vec::new();
    for value in values.into_iter().chain(zero) {
        if !distinct.contains(&value) && !value.free().contains(var) {
            distinct.push(value);
        }
    }
    Ok(distinct)
}

/// The steps of `mode` with no bound on their time.
pub fn held(arena: &Arena<'_>, mode: &Mode) -> Vec<Step> {
    let clock = arena.sketch.period().map(|period| period.clock);
    rewritten(&mode.steps, &|step| match step {
        Step::Evolve(ode) => vec![Step::Evolve(ode.with_domain(arena.timeless(&ode.domain)))],
        Step::Given(test) if clock.as_ref().is_some_and(|clock| test.free().contains(clock)) => Vec::new(),
        _ => vec![step.clone()],
    })
}

/// A guess at the precondition, in which the environment picks from a fixed range only its ends, or zero.
pub fn before_extremes(arena: &Arena<'_>, steps: &[Step], post: &Formula) -> Result<Formula, Stopped> {
    let is_constant = |value: &Term| !value.free().intersects(&arena.sketch.written);
    let mut ranges = Vec::new();
    for step in flattened(steps) {
        if let Step::Any(var) = step {
            let values = notable_values(var, steps, arena.cancel)?;
            ranges.extend((values.len() > 1 && values.iter().all(is_constant)).then_some((var, values)));
        }
    }
    let narrowed = rewritten(steps, &|step| {
        let range = ranges.iter().find(|(var, _)| matches!(step, Step::Any(other) if other == *var));
        let options = range
            .into_iter()
            .flat_map(|(var, values)| values.iter().map(|value| vec![Step::Assign((*var).clone(), value.clone())]));
        options.reduce(|one, other| vec![Step::Either(one, other)]).unwrap_or_else(|| vec![step.clone()])
    });
    arena.before(&narrowed, post)
}
