//! Repeating one move until a gap is closed: the condition under which that works, and the proof that it does.

use super::follow::follow;
use super::gaps::Gap;
use super::moves::Move;
use super::paths::Path;
use super::setting::{Setting, quantified};
use super::until::CON_UNTIL;
use crate::syntax::Comparison::{Greater, GreaterEqual, LessEqual};
use crate::syntax::Quantifier::{Exists, Forall};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, Place, Sequent, Substitute, Term, Var, VarSet};
use crate::tactic::library::arithmetic::QE;
use crate::tactic::library::propositional::CUT;
use crate::tactic::library::quantifiers::EXISTS_L;
use crate::tactic::{Derivation, Failure, Outcome, Value};

/// The highest degree of a value as a polynomial in the number of rounds: that of a position under a constant jerk.
const HIGHEST_DEGREE: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pace {
    /// Every round gains as much as the first.
    Steady,
    /// The gain changes, and stays above some positive number.
    Varying,
}

pub struct Phase {
    /// The states from which it works.
    pub entrance: Formula,
    /// What each round keeps until the target is reached.
    lasting: Formula,
    gap: Gap,
    /// What each round gains at least.
    step: Term,
    /// The variable in these that needs a value, if there is one.
    least: Option<Var>,
    round: Path,
    /// The last round, if that differs.
    landing: Option<Path>,
}

/// The phases in which `action` reaches `target` by closing `gap` at this pace: with full rounds, and with a shorter last one.
pub fn phases(
    setting: &Setting<'_>,
    target: &Formula,
    gap: &Gap,
    action: &Move,
    pace: Pace,
) -> Result<Vec<Phase>, Failure> {
    let round = &action.round;
    let gain = setting.tidy(&(gap.size.clone() - round.after(&gap.size)?))?;
    let is_steady = !round.is_opposed_in(gain.free()) && setting.is_zero(&(round.after(&gain)? - gain.clone()))?;
    let gains = round.guard.iter().cloned().chain([gap.is_open(), Greater.of(gain.clone(), Term::integer(0))]);
    if is_steady != (pace == Pace::Steady) || setting.is_zero(&gain)? || setting.excludes(Formula::all(gains))? {
        return Ok(vec![]);
    }
    let step = if is_steady { gain.clone() } else { Term::var(&setting.step()) };
    let draft = Draft { setting, target, gap, round, gain, step };
    let full = Failure::caught(draft.phase(None))?;
    let shortened = match action.landing(setting, &gap.size)? {
        Some(landing) if !gap.is_strict => Failure::caught(draft.phase(Some(landing)))?,
        _ => None,
    };
    Ok(full.into_iter().chain(shortened).collect())
}

struct Draft<'a> {
    setting: &'a Setting<'a>,
    target: &'a Formula,
    gap: &'a Gap,
    round: &'a Path,
    gain: Term,
    step: Term,
}

impl Draft<'_> {
    /// It fails if there is no state from which the phase works.
    fn phase(&self, landing: Option<Path>) -> Result<Phase, Failure> {
        let Self { setting, gap, round, step, .. } = self;
        let mut lasting = vec![gap.is_open(), Greater.of(step.clone(), Term::integer(0))];
        let mut demands = self.demands(landing.as_ref())?;
        // What the round cannot change comes first, since it makes the rest simpler.
        demands.sort_by_key(|demand| demand.free().intersects(&round.moved()));
        let next_round = Formula::all(lasting.iter().chain(&demands).chain(&round.allowed).cloned())
            .and(round.after(&gap.is_open())?);
        if setting.excludes(Formula::all(lasting.iter().chain(&demands).cloned()))? {
            return Err(Failure::because("no round can be taken"));
        }
        for demand in demands {
            let known = Formula::all(lasting.iter().cloned());
            if setting.holds(known.clone().implies(demand.clone()))? {
                continue;
            }
            if setting.holds(next_round.clone().implies(round.after(&demand)?))? {
                lasting.push(demand);
                continue;
            }
            let always = setting.eliminated(&self.all_the_way(&demand)?, known)?;
            if always.is_constant(false) {
                return Err(Failure::because("the rounds cannot go on for long enough"));
            }
            lasting.push(always);
        }
        let lasting = Formula::all(lasting);
        let least = Some(setting.step()).filter(|least| lasting.free().contains(least));
        let entrance = match &least {
            Some(least) => setting.eliminated(&Exists.of(least, lasting.clone()), Formula::constant(true))?,
            None => lasting.clone(),
        };
        let (gap, step, round) = ((*gap).clone(), step.clone(), (*round).clone());
        Ok(Phase { entrance, lasting, gap, step, least, round, landing })
    }

    /// What must hold before each round: that it can be taken, that it gains a step, and that the last ends in the target.
    fn demands(&self, landing: Option<&Path>) -> Result<Vec<Formula>, Failure> {
        let goes_on = self.round.after(&self.gap.is_open())?;
        let gains = (self.gain != self.step).then(|| GreaterEqual.of(self.gain.clone(), self.step.clone()));
        let (mut always, mut at_last) = (Vec::new(), landing.unwrap_or(self.round).after(self.target)?.conjuncts());
        for part in self.round.guard.iter().cloned().chain(gains) {
            let is_always = landing.is_none_or(|landing| landing.guard.contains(&part));
            always.push(if is_always { part } else { goes_on.clone().implies(part) });
        }
        let further = landing.iter().flat_map(|landing| &landing.guard);
        at_last.extend(further.filter(|part| !self.round.guard.contains(part)).cloned());
        let changing = self.round.moved().union(&self.round.unknowns());
        let finally = |part: Formula| if part.free().intersects(&changing) { goes_on.clone().or(part) } else { part };
        let surely = |demand: Formula| match self.round.is_opposed_in(demand.free()) {
            true => self.setting.eliminated(&self.round.surely(demand), Formula::constant(true)),
            false => Ok(demand),
        };
        always.into_iter().chain(at_last.into_iter().map(finally)).map(surely).collect()
    }

    /// That `demand` holds in the states to come, for as long as the gap is open.
    fn all_the_way(&self, demand: &Formula) -> Result<Formula, Failure> {
        let claim = self.gap.is_open().implies(demand.clone());
        let moved = self.round.moved();
        let read: Vec<_> = claim.free().iter().filter(|var| moved.contains(var)).collect();
        let mut taken = self.setting.taken.union(claim.mentioned());
        let count = taken.fresh("rounds");
        let orbit = read.iter().map(|var| Ok(self.after_rounds(var, &count)?.map(|value| ((*var).clone(), value))));
        if let Some(orbit) = orbit.collect::<Result<Option<Vec<_>>, Failure>>()? {
            let is_to_come = GreaterEqual.of(Term::var(&count), Term::integer(0));
            return Ok(Forall.of(&count, is_to_come.implies(claim.substitute(&orbit)?)));
        }
        // Without a closed form, any state that is no further away may come.
        let (mut copies, mut later) = (Vec::new(), Vec::new());
        for var in read {
            let copy = taken.fresh_indexed(var);
            taken = taken.union(&VarSet::of(&copy));
            later.push((var.clone(), Term::var(&copy)));
            copies.push(copy);
        }
        let is_closer = LessEqual.of(self.gap.size.substitute(&later)?, self.gap.size.clone());
        Ok(quantified(Forall, &copies, is_closer.implies(claim.substitute(&later)?)))
    }

    /// The value of `var` after `count` rounds, if that is a polynomial in it, by Newton's forward differences.
    fn after_rounds(&self, var: &Var, count: &Var) -> Result<Option<Term>, Failure> {
        let (mut difference, mut binomial, mut sum) = (Term::var(var), Term::integer(1), Term::var(var));
        for order in 0..=HIGHEST_DEGREE {
            difference = self.setting.tidy(&(self.round.after(&difference)? - difference))?;
            if difference == Term::integer(0) {
                return self.setting.tidy(&sum).map(Some);
            }
            if self.round.is_opposed_in(difference.free()) {
                break;
            }
            binomial = binomial * (Term::var(count) - Term::integer(order)) / Term::integer(order + 1);
            sum = sum + binomial.clone() * difference.clone();
        }
        Ok(None)
    }
}

impl Phase {
    /// Closes a goal with the loop and the phase's target at `place`, which assumes that target or the entrance.
    pub fn prove(&self, setting: &Setting<'_>, goal: &Sequent, place: Place, target: &Formula) -> Outcome {
        let engine = setting.engine;
        let named = match &self.least {
            Some(least) => assume(setting, goal, std::slice::from_ref(least), target.clone().or(self.lasting.clone()))?
                .on(1, |goal| engine.plain(&QE, goal))?,
            None => Derivation::start(goal),
        };
        named.then(|goal| {
            let count = goal.mentioned().fresh("n");
            let is_near = self.gap.is_within(Term::var(&count) * self.step.clone());
            let variant = Formula::all(self.lasting.conjuncts().into_iter().chain([is_near]));
            engine
                .call(&CON_UNTIL, vec![Value::Variable(count), Value::Formula(variant)], goal, Some(&place.top()))?
                .on(2, |goal| self.one_round(setting, goal))?
                .then(|goal| engine.plain(&QE, goal))
        })
    }

    fn one_round(&self, setting: &Setting<'_>, goal: &Sequent) -> Outcome {
        let place = Right.at(0);
        let Some(landing) = &self.landing else { return follow(setting, &self.round, goal, place) };
        let goes_on = self.round.after(&self.gap.is_open())?;
        let cases = setting.engine.call(&CUT, vec![Value::Formula(goes_on)], goal, None)?;
        cases.each(|index, goal| follow(setting, if index == 0 { &self.round } else { landing }, goal, place))
    }
}

/// Cuts in that `condition` holds for some values of `vars`, and names them. The second goal is to show it.
pub fn assume(setting: &Setting<'_>, goal: &Sequent, vars: &[Var], condition: Formula) -> Outcome {
    let (engine, position) = (setting.engine, goal.next_place(Left).top());
    let cases = engine.call(&CUT, vec![Value::Formula(quantified(Exists, vars, condition))], goal, None)?;
    vars.iter().try_fold(cases, |done, _| done.on(0, |goal| engine.at(&EXISTS_L, goal, &position)))
}
