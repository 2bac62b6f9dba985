//! Where the search takes place: the assumptions that last, and the preconditions of steps in real arithmetic.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::flow::{Bounds, Flow};
use super::sketch::Sketch;
use super::steps::{Step, evolutions, has_decision, unguarded};
use crate::cancel::{Cancel, Stopped};
use crate::explore::queries::{Search, eliminate, satisfy, with_numbers};
use crate::kernel::solution::Solution;
use crate::syntax::Comparison::{GreaterEqual, LessEqual};
use crate::syntax::{Formula, Ode, Quantifier, Rate, Substitute, Term, Var, VarSet};

/// The work spent on one question of validity. Nearly all that get an answer take a tenth of it.
const CHECK: u64 = 500_000;

/// The variables that are known to have a constant value at some step.
pub type Settings = Vec<(Var, Term)>;

pub struct Arena<'a> {
    pub sketch: &'a Sketch,
    /// The assumptions that every cycle keeps, whatever the controller does.
    pub lasting: Vec<Formula>,
    pub cancel: &'a Cancel,
    evolving: VarSet,
    taken: VarSet,
    flows: RefCell<FxHashMap<Ode, Rc<Flow>>>,
    names: Cell<usize>,
    /// How often a precondition has rested on the bounds of an evolution, and so may not have been the weakest.
    pub approximations: Cell<usize>,
}

/// `formula` with values put in. Its bound variables are fresh, except those of the sketch's own quantifiers.
pub fn with_values(formula: &Formula, values: &[(Var, Term)]) -> Formula {
    formula.substitute(values).unwrap_or_else(|_| Formula::constant(false))
}

impl<'a> Arena<'a> {
    pub fn new(sketch: &'a Sketch, cancel: &'a Cancel) -> Result<Self, Stopped> {
        let evolving = evolutions(&sketch.cycle).iter().fold(VarSet::default(), |all, ode| all.union(&ode.evolving()));
        let taken = sketch.names();
        let (changing, lasting): (Vec<_>, Vec<_>) =
            sketch.assumptions.iter().cloned().partition(|fact| fact.free().intersects(&sketch.written));
        let mut arena = Self {
            sketch,
            lasting,
            cancel,
            evolving,
            taken,
            flows: RefCell::default(),
            names: Cell::new(0),
            approximations: Cell::new(0),
        };
        // What is known of the parameters of an evolution is settled first, since the facts about it rest on that.
        let (moving, stepping): (Vec<_>, Vec<_>) =
            changing.into_iter().partition(|fact| fact.free().intersects(&arena.evolving));
        for facts in [stepping, moving] {
            arena.flows.get_mut().clear();
            let kept = arena.kept(facts)?;
            arena.lasting.extend(kept);
        }
        arena.lasting.sort_by_key(|fact| sketch.assumptions.iter().position(|other| other == fact));
        Ok(arena)
    }

    /// The most of `facts` that each cycle keeps together.
    fn kept(&self, mut facts: Vec<Formula>) -> Result<Vec<Formula>, Stopped> {
        let cycle = unguarded(&self.sketch.cycle);
        loop {
            let (all, mut kept) = (Formula::all(facts.clone()), Vec::new());
            for fact in &facts {
                if self.implies(&all, &self.before(&cycle, fact)?)? {
                    kept.push(fact.clone());
                }
            }
            if kept.len() == facts.len() {
                return Ok(kept);
            }
            facts = kept;
        }
    }

    pub fn fresh(&self) -> Var {
        self.names.set(self.names.get() + 1);
        self.taken.fresh(&format!("bound{}", self.names.get()))
    }

    /// `body` with `vars` bound under names that no substitution can capture.
    pub fn bound(&self, quantifier: Quantifier, vars: &VarSet, body: &Formula) -> Formula {
        vars.iter().rev().fold(body.clone(), |body, var| {
            let name = self.fresh();
            if body.free().contains(var) {
                quantifier.of(&name, with_values(&body, &[(var.clone(), Term::var(&name))]))
            } else {
                body
            }
        })
    }

    /// Whether `premise` is seen to imply `conclusion` under the lasting assumptions.
    pub fn implies(&self, premise: &Formula, conclusion: &Formula) -> Result<bool, Stopped> {
        self.implies_within(premise, conclusion, CHECK)
    }

    pub fn implies_within(&self, premise: &Formula, conclusion: &Formula, budget: u64) -> Result<bool, Stopped> {
        let exception = with_numbers(&premise.clone().and(!conclusion.clone()), &self.lasting);
        let found = satisfy(&Formula::all(self.lasting.clone()).and(exception), budget, self.cancel)?;
        Ok(matches!(found, Search::Impossible))
    }

    /// A short equivalent without quantifiers where `context` holds, if one is found within `budget`.
    pub fn simplified_where(
        &self,
        formula: &Formula,
        context: &[Formula],
        budget: u64,
    ) -> Result<Option<Formula>, Stopped> {
        let (formula, context) = (with_numbers(formula, &self.lasting), Formula::all(context.to_vec()));
        Ok(self.cancel.within(budget, |cancel| eliminate(&formula, &context, cancel))?.and_then(Result::ok))
    }

    pub fn simplified(&self, formula: &Formula, budget: u64) -> Result<Option<Formula>, Stopped> {
        self.simplified_where(formula, &self.lasting, budget)
    }

    /// The settings after `var:=value`, and whether `var` is among them. A guard has to hold for all settings that reach
    /// it, so none is made before the last decision.
    pub fn assigned(&self, settings: &Settings, var: &Var, value: &Term, rest: &[Step]) -> (Settings, bool) {
        let is_constant = |value: &Term| !value.free().intersects(&self.sketch.written) && !self.evolving.contains(var);
        let value = value.substitute(settings).ok().filter(is_constant).filter(|_| !has_decision(rest));
        let is_set = value.is_some();
        (forgotten(settings, var).into_iter().chain(value.map(|value| (var.clone(), value))).collect(), is_set)
    }

    pub fn flow(&self, ode: &Ode, settings: &Settings) -> Result<Rc<Flow>, Stopped> {
        let set = |rate: &Rate| Rate {
            term: rate.term.substitute(settings).unwrap_or_else(|_| rate.term.clone()),
            ..rate.clone()
        };
        let ode = Ode {
            rates: ode.rates.iter().map(set).collect(),
            ..ode.with_domain(with_values(&self.timeless(&ode.domain), settings))
        };
        if let Some(known) = self.flows.borrow().get(&ode) {
            return Ok(Rc::clone(known));
        }
        let given: Vec<_> =
            self.lasting.iter().filter(|fact| !fact.free().intersects(&self.evolving)).cloned().collect();
        let flow = Rc::new(Flow::of(&ode, &given, &self.sketch.safe, &self.taken, self.cancel)?);
        self.flows.borrow_mut().insert(ode, Rc::clone(&flow));
        Ok(flow)
    }

    /// The domain without its bound on the length of a cycle.
    pub fn timeless(&self, domain: &Formula) -> Formula {
        let bound = self.sketch.period().map(|period| period.bound);
        Formula::all(domain.conjuncts().into_iter().filter(|part| Some(part) != bound.as_ref()))
    }

    /// A formula of real arithmetic under which the controller can make `steps` end in `post`. It is the weakest if
    /// all evolutions are solved.
    pub fn before(&self, steps: &[Step], post: &Formula) -> Result<Formula, Stopped> {
        self.before_with(steps, &Settings::new(), post)
    }

    fn before_with(&self, steps: &[Step], settings: &Settings, post: &Formula) -> Result<Formula, Stopped> {
        let Some((step, rest)) = steps.split_first() else { return Ok(post.clone()) };
        self.cancel.spend(1 + post.size() as u64 / 8)?;
        let through = |branch: &[Step]| self.before_with(&[branch, rest].concat(), settings, post);
        let chosen = |quantifier, var: &Var| {
            Ok(self.bound(quantifier, &VarSet::of(var), &self.before_with(rest, &forgotten(settings, var), post)?))
        };
        match step {
            Step::Assign(var, value) => {
                let after = self.before_with(rest, &self.assigned(settings, var, value, rest).0, post)?;
                Ok(with_values(&after, &[(var.clone(), value.clone())]))
            }
            Step::Any(var) => chosen(Quantifier::Forall, var),
            Step::Pick(var) => chosen(Quantifier::Exists, var),
            Step::Given(test) => Ok(test.clone().implies(through(&[])?)),
            Step::Needed(test) => Ok(test.clone().and(through(&[])?)),
            Step::Either(left, right) => Ok(through(left)?.and(through(right)?)),
            Step::Decide(actions) => {
                Ok(Formula::any(actions.iter().map(|action| through(&action.steps())).collect::<Result<Vec<_>, _>>()?))
            }
            Step::Evolve(ode) => {
                let after = through(&[])?;
                if !after.free().intersects(&ode.evolving()) {
                    return Ok(if after.is_constant(true) { after } else { ode.domain.clone().implies(after) });
                }
                Ok(match &*self.flow(ode, settings)? {
                    Flow::Solved(solution) => self.along_solution(solution, &ode.domain, &after),
                    Flow::Bounded(bounds) => self.within_bounds(bounds, ode, &after),
                })
            }
        }
    }

    fn along_solution(&self, solution: &Solution, domain: &Formula, post: &Formula) -> Formula {
        let (end, meanwhile, zero) = (self.fresh(), self.fresh(), Term::integer(0));
        let at = |formula: &Formula, time: &Var| {
            with_values(&with_values(formula, &solution.values), &[(solution.time.clone(), Term::var(time))])
        };
        let is_before =
            LessEqual.of(zero.clone(), Term::var(&meanwhile)).and(LessEqual.of(Term::var(&meanwhile), Term::var(&end)));
        let stays = Quantifier::Forall.of(&meanwhile, is_before.implies(at(domain, &meanwhile)));
        Quantifier::Forall.of(&end, GreaterEqual.of(Term::var(&end), zero).and(stays).implies(at(post, &end)))
    }

    fn within_bounds(&self, bounds: &Bounds, ode: &Ode, post: &Formula) -> Formula {
        self.approximations.set(self.approximations.get() + 1);
        let known = Formula::all(bounds.facts.iter().map(|(fact, _)| fact.clone())).and(ode.domain.clone());
        let everywhere = self.bound(Quantifier::Forall, &ode.evolving(), &known.implies(post.clone()));
        with_values(
            &everywhere,
            &bounds.starts.iter().map(|(var, name)| (name.clone(), Term::var(var))).collect::<Vec<_>>(),
        )
    }
}

pub fn forgotten(settings: &Settings, var: &Var) -> Settings {
    settings.iter().filter(|(other, _)| other != var).cloned().collect()
}
