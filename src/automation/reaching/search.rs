//! Searching backwards from the target, shortest plans first, until the plans cover the states that the goal assumes.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::gaps::gaps;
use super::moves::moves;
use super::paths::paths;
use super::phase::{Pace, assume, phases};
use super::plan::Plan;
use super::setting::{Setting, quantified};
use crate::kernel::context::unchanged_by;
use crate::syntax::Quantifier::Exists;
use crate::syntax::{Formula, FormulaKind, Modality, Place, Program, ProgramKind, Sequent, Side, Var, VarSet};
use crate::tactic::library::arithmetic::QE;
use crate::tactic::library::quantifiers::EXISTS_R;
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// What the whole search may spend, so that it ends on a target that cannot be reached.
const SEARCH_BUDGET: u64 = 20_000_000;

/// What may be spent on whether the assumptions lead into a plan. Those with open choices are many, and the few that
/// are entered are seen to be so at once.
const ENTRY_BUDGET: u64 = 200_000;
const CHOSEN_ENTRY_BUDGET: u64 = 25_000;

/// What the proof of a plan may cost, so that a hard one leaves something for the others.
const PROOF_BUDGET: u64 = SEARCH_BUDGET / 5;

/// The price of the dearest plan that is tried: three steady phases and two rounds that set them up.
const HIGHEST_PRICE: usize = 8;

/// A conclusion `∃m ⟨α*⟩P`, with any number of parameters m.
struct Claim<'a> {
    parameters: Vec<Var>,
    body: &'a Program,
    target: &'a Formula,
}

fn claim(formula: &Formula) -> Option<Claim<'_>> {
    match formula.exposed() {
        FormulaKind::Quantified(Exists, var, inner) => claim(inner).map(|mut claim| {
            claim.parameters.insert(0, var.clone());
            claim
        }),
        FormulaKind::Modal(Modality::Diamond, program, target) if target.is_first_order() => match program.exposed() {
            ProgramKind::Loop(body, _) if !body.written().is_everything() => {
                Some(Claim { parameters: vec![], body, target })
            }
            _ => None,
        },
        _ => None,
    }
}

pub fn applies(place: Place, formula: &Formula) -> bool {
    place.side == Side::Right && claim(formula).is_some()
}

/// Closes a goal with `⟨α*⟩P` at `place`.
pub fn prove(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let claim = goal.get(place).and_then(claim).ok_or(Failure::needs("a formula ⟨α*⟩P to prove"))?;
    let parameters: VarSet = claim.parameters.iter().cloned().collect();
    let facts = |changing: &VarSet| {
        Formula::all(unchanged_by(goal, place, changing).into_iter().filter(Formula::is_first_order))
    };
    let found = engine.attempt(SEARCH_BUDGET, |engine| {
        let constants = facts(&parameters.union(claim.body.written()));
        let setting = &Setting { engine, body: claim.body, constants, taken: goal.mentioned() };
        let (start, parameters) = (facts(&parameters), &claim.parameters[..]);
        let (agenda, known, cases) = Default::default();
        Search { setting, goal, place, parameters, start, agenda, known, cases }.run(claim.target)
    })?;
    found.ok_or_else(|| Failure::because("no way to the target was found; `con` can supply a variant"))
}

/// What can be put in front of a plan.
/// Among equal prices, the kinds that are cheaper to find come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Extension {
    Round,
    Phase(Pace),
}

impl Extension {
    /// How much it puts off the plans that it makes of `rest`, if it may make any.
    fn price(self, rest: &Plan) -> Option<usize> {
        match (self, rest.leading_rounds()) {
            // Each round multiplies the plans by the number of paths, and rounds alone seldom suffice.
            (Self::Round, 3..) => None,
            (Self::Round, _) if !rest.has_phase() => Some(3),
            (Self::Round, rounds) => Some(rounds.max(1)),
            (Self::Phase(_), _) if !rest.choices.is_empty() => None,
            // At a steady pace the conditions are of lower degree, and so quicker to find and easier to read.
            (Self::Phase(Pace::Steady), _) => Some(2),
            (Self::Phase(Pace::Varying), _) => Some(4),
        }
    }
}

struct Search<'a> {
    setting: &'a Setting<'a>,
    goal: &'a Sequent,
    place: Place,
    parameters: &'a [Var],
    /// What the goal assumes.
    start: Formula,
    /// The plans that are yet to be extended, by the price of the result and the kind of extension.
    agenda: BTreeMap<(usize, Extension), Vec<Rc<Plan>>>,
    /// The entrances of the plans so far that leave nothing open.
    known: Vec<Formula>,
    /// The plans that serve some of the assumed states.
    cases: Vec<Rc<Plan>>,
}

impl Search<'_> {
    fn run(&mut self, target: &Formula) -> Outcome {
        if let Some(closed) = self.consider(Plan::arrived(target), 0)? {
            return Ok(closed);
        }
        while let Some(((price @ ..=HIGHEST_PRICE, extension), plans)) = self.agenda.pop_first() {
            for rest in plans {
                for plan in Failure::caught(self.extended(extension, &rest))?.into_iter().flatten() {
                    if let Some(closed) = self.consider(plan, price)? {
                        return Ok(closed);
                    }
                }
            }
        }
        Err(Failure::because("no plan is left"))
    }

    fn extended(&self, extension: Extension, rest: &Rc<Plan>) -> Result<Vec<Plan>, Failure> {
        let (setting, condition) = (self.setting, rest.condition());
        let mut paths = paths(setting, &rest.choices.iter().cloned().collect())?;
        paths.retain(|path| path.moved().intersects(condition.free()));
        let Extension::Phase(pace) = extension else {
            return paths.into_iter().map(|path| Plan::with_round(path, rest)).collect();
        };
        let (gaps, mut plans) = (gaps(setting, &rest.entrance)?, Vec::new());
        for path in &paths {
            for action in moves(setting, path)? {
                for gap in &gaps {
                    let found = phases(setting, &rest.entrance, gap, &action, pace)?;
                    plans.extend(found.into_iter().map(|phase| Plan::with_phase(phase, rest)));
                }
            }
        }
        Ok(plans)
    }

    /// Proves the goal if this plan completes the cover. Otherwise it is kept for extension, unless it adds no state.
    fn consider(&mut self, plan: Plan, price: usize) -> Result<Option<Derivation>, Failure> {
        let (setting, plan) = (self.setting, Rc::new(plan));
        if setting.holds(plan.entrance.clone().implies(Formula::any(self.known.iter().cloned())))? {
            return Ok(None);
        }
        if let Some(cover) = self.covers(&plan)? {
            let proof = |engine: &Engine<'_>| {
                let setting = Setting { engine, ..setting.clone() };
                self.by_cases(&setting, self.goal, &cover)
            };
            if let Some(closed) = setting.engine.attempt(PROOF_BUDGET, proof)? {
                return Ok(Some(closed));
            }
        }
        self.schedule(&plan, price);
        self.known.extend(plan.choices.is_empty().then(|| plan.entrance.clone()));
        Ok(None)
    }

    fn schedule(&mut self, plan: &Rc<Plan>, price: usize) {
        for extension in [Extension::Round, Extension::Phase(Pace::Steady), Extension::Phase(Pace::Varying)] {
            if let Some(more) = extension.price(plan) {
                self.agenda.entry((price + more, extension)).or_default().push(Rc::clone(plan));
            }
        }
    }

    /// Plans that end with this one and together serve every assumed state, if there are such.
    fn covers(&mut self, plan: &Rc<Plan>) -> Result<Option<Vec<Rc<Plan>>>, Failure> {
        let setting = self.setting;
        let open = [self.parameters, &plan.choices].concat();
        let budget = if plan.choices.is_empty() { ENTRY_BUDGET } else { CHOSEN_ENTRY_BUDGET };
        let serves = |states: &Formula| {
            let claim = states.clone().implies(quantified(Exists, &open, plan.condition()));
            setting.holds_within(budget, claim)
        };
        let elsewhere = Formula::any(self.cases.iter().map(|case| case.entrance.clone()));
        let left_over = self.start.clone().and(!elsewhere);
        if serves(&left_over)? {
            let is_alone = self.cases.is_empty() || serves(&self.start)?;
            let others = if is_alone { &[] } else { &self.cases[..] };
            return Ok(Some(others.iter().chain([plan]).cloned().collect()));
        }
        if open.is_empty() && !setting.excludes(left_over.and(plan.entrance.clone()))? {
            self.cases.push(Rc::clone(plan));
        }
        Ok(None)
    }

    fn by_cases(&self, setting: &Setting<'_>, goal: &Sequent, cover: &[Rc<Plan>]) -> Outcome {
        let (engine, position) = (setting.engine, self.place.top());
        let [plan, others @ ..] = cover else { return engine.plain(&QE, goal) };
        let open = [self.parameters, &plan.choices].concat();
        if open.is_empty() && others.is_empty() {
            return plan.prove(setting, goal, self.place);
        }
        let follow = |goal: &Sequent| {
            let start = Derivation::start(goal);
            let chosen = self
                .parameters
                .iter()
                .try_fold(start, |done, _| done.then(|goal| engine.at(&EXISTS_R, goal, &position)));
            chosen?.then(|goal| plan.prove(setting, goal, self.place))
        };
        assume(setting, goal, &open, plan.condition())?
            .each(|index, goal| if index == 0 { follow(goal) } else { self.by_cases(setting, goal, others) })
    }
}
