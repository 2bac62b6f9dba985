//! The laws of implicit functions, learnt from their equation.
//!
//! In each direction of time, the automation proves that a run gets to every time, and finds what all runs keep. The
//! kernel's fact about the functions carries that over to them. Where no run is known to get there, nothing is learnt.

use std::sync::{Arc, LazyLock, Mutex};

use super::law::{Along, Argument, Law, Memory, formula, recall, term};
use crate::enclosure::{State, value};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::generalise;
use crate::kernel::derivative::smoothness;
use crate::kernel::functions::define;
use crate::kernel::invariance::against_zero;
use crate::kernel::ode::{self, Evolution};
use crate::kernel::quantifiers::{assign, skolemise};
use crate::kernel::sequent::{connective, cut, weaken};
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Builtin, Formula, Modality, Place, Problem, Sequent, Substitute, Term, Var};
use crate::tactic::functions::steps::{by_procedure, flattened, inlined};
use crate::tactic::functions::unfolding::Direction;
use crate::tactic::library::propositional::closing;
use crate::tactic::library::shape::{Shape, shape};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// What may be spent on one direction of time.
const LEARNING_BUDGET: u64 = 5_000_000;

#[derive(Default)]
pub struct Knowledge {
    /// That the solution lives at x.
    pub life: Vec<Law>,
    /// About the values at x.
    pub values: Vec<Law>,
    /// The values at x, written with elementary functions.
    pub closed_forms: Vec<Law>,
    /// About the values at x and at y.
    pub pairs: Vec<Law>,
}

struct Functions<'a>(&'a Arc<Problem>);

impl Functions<'_> {
    fn clock(&self) -> (&Var, &Term) {
        let last = self.0.starts.len() - 1;
        (&self.0.ode.rates[last].var, &self.0.starts[last])
    }

    fn at(&self, var: &Var, time: &Term) -> Term {
        Builtin::Implicit(var.clone(), Arc::clone(self.0)).of([time.clone()])
    }

    /// The variables other than the clock, with their initial values.
    fn starts(&self) -> impl Iterator<Item = (&Var, &Term)> {
        self.0.ode.rates.iter().map(|rate| &rate.var).zip(&self.0.starts).take(self.0.starts.len() - 1)
    }

    /// What a fact about the problem's variables says of the functions at `time`.
    fn said_of(&self, fact: &Formula, time: &Term) -> Result<Formula, Failure> {
        let values = self.starts().map(|(var, _)| (var.clone(), self.at(var, time)));
        Ok(fact.substitute(&values.chain([(self.clock().0.clone(), time.clone())]).collect::<Vec<_>>())?)
    }

    /// The times x at which the solution may be known to live: all in this direction, or those before a singularity.
    fn regions(&self, engine: &Engine<'_>, direction: Direction) -> Result<Vec<Formula>, Failure> {
        let ((clock, start), x) = (self.clock(), term("x"));
        let (all, mut sides) = (direction.onwards().of(x.clone(), start.clone()), Vec::new());
        for condition in smoothness(&self.0.ode).iter().flat_map(Formula::conjuncts) {
            let (side, _) = against_zero(&condition)?;
            let at = |time: &Term| side.substitute(&[(clock.clone(), time.clone())]);
            let initially = value(&at(start)?, &State::new(), &engine.cancel).and_then(|it| it.compares(Greater));
            if let Some(is_positive) = initially.filter(|_| !side.has_transcendental()) {
                sides.push(if is_positive { Greater } else { Less }.of(at(&x)?, Term::integer(0)));
            }
        }
        let narrower = (!sides.is_empty()).then(|| all.clone().and(Formula::all(sides)));
        Ok([all].into_iter().chain(narrower).collect())
    }

    /// Leaves the assumed box of the kernel's fact for this direction, and then the equations for the initial values.
    fn assuming_runs(&self, engine: &Engine<'_>, goal: &Sequent, direction: Direction) -> Outcome {
        let run = goal.next_place(Left);
        let fact = Derivation::by(define(goal, &self.at(self.clock().0, self.clock().1)))?;
        let split = |goal: &Sequent| {
            let found = goal.on(Left).skip(run.index).find(|(place, fact)| shape(*place, fact) == Shape::Linear);
            found.map(|(place, _)| Derivation::by(connective(goal, place))).transpose()
        };
        let one_box = fact.then(|goal| engine.saturate(goal, &split))?.rule(|goal| {
            let mut boxes = goal.on(Left).filter(|(_, fact)| !fact.is_first_order()).map(|(place, _)| place);
            let wanted = boxes.nth(usize::from(direction == Direction::Down));
            weaken(goal, &|place, _| place.side == Right || place.index < run.index || Some(place) == wanted)
        })?;
        self.0.starts.iter().try_fold(one_box, |done, _| {
            done.rule(|goal| rewrite(goal, &run.top(), Axiom::Compose))?.rule(|goal| assign(goal, run))
        })
    }

    /// That the solution lives at the `times` x in this direction, with what holds there. The list has the latter.
    fn lasting(
        &self,
        engine: &Engine<'_>,
        direction: Direction,
        times: &Formula,
    ) -> Result<(Law, Vec<Formula>), Failure> {
        let clock = self.clock().0;
        let end = Term::var(&self.0.ode.evolving().fresh("x"));
        let (region, run, claim) = (times.substitute(&[(Var::new("x"), end.clone())])?, Left.at(1), Right.at(0));
        let facts = |goal: &Sequent| goal.left.iter().filter(|fact| fact.is_first_order()).cloned().collect::<Vec<_>>();
        let setting = self.assuming_runs(engine, &Sequent::new([region.clone()], []), direction)?.goals()[0].clone();
        let system = Evolution::at(&setting, run)?.ode.clone().program();
        let any_box =
            Sequent::new(facts(&setting).split_off(1), [Modality::Box.of(system.clone(), Formula::constant(true))]);
        let kept = (engine.automation.invariants)(engine, &any_box, claim)?;

        let lives = Greater.of(self.at(clock, &end), Term::integer(0));
        let statement = region.implies(lives.and(self.said_of(&Formula::all(kept.clone()), &end)?));
        let reaches = Modality::Diamond.of(system, Equal.of(Term::var(clock), end));
        let by_automation = |goal: &Sequent| {
            let is_kept = |place: Place, fact: &Formula| match place.side {
                Left => fact.is_first_order(),
                Right => place.index + 1 == goal.right.len(),
            };
            Derivation::by(weaken(goal, &is_kept))?.then(|goal| engine.prove(goal))
        };
        let opened = Derivation::by(skolemise(&Sequent::goal(Law::closure(&statement)), claim))?;
        let set_up =
            opened.rule(|goal| connective(goal, claim))?.then(|goal| self.assuming_runs(engine, goal, direction))?;
        let arrival = setting.next_place(Left);
        let mut proved = set_up.rule(|goal| cut(goal, &reaches))?.on(1, by_automation)?;
        for fact in &kept {
            proved = proved.rule(|goal| ode::cut(goal, arrival, fact))?.on(1, by_automation)?;
        }
        let proof = proved.then(|goal| on_arrival(engine, goal, run, arrival))?.closed()?.proof().clone();
        let law = Law::new(statement, move || Argument::Proved(proof.clone()));
        Ok((law, kept))
    }

    /// Bounds by the tangent at the start, and that a function only rises or only falls, as far as they can be proved.
    fn compare(&self, engine: &Engine<'_>, known: &mut Knowledge) -> Result<(), Failure> {
        let (x, y, start) = (term("x"), term("y"), self.clock().1);
        let on_the_way: Vec<_> = known.life.iter().chain(&known.values).map(Law::itself).collect();
        let initially: Vec<_> =
            self.0.ode.rates.iter().map(|rate| rate.var.clone()).zip(self.0.starts.clone()).collect();
        for ((var, first), rate) in self.starts().zip(&self.0.ode.rates) {
            let tangent = first.clone() + rate.term.substitute(&initially)? * (x.clone() - start.clone());
            for comparison in [GreaterEqual, LessEqual] {
                let uses = on_the_way.clone();
                let monotone = formula("x>=y").implies(comparison.of(self.at(var, &x), self.at(var, &y)));
                let law = Law::new(monotone, move || Argument::Along(Along::from_y(&[Direction::Up], uses.clone())));
                known.pairs.extend(Failure::caught(law.proof(engine))?.map(|_| law));
                for directions in Direction::BOTH.chunks(1) {
                    let region = directions[0].onwards().of(x.clone(), start.clone());
                    let (start, at_start) = (start.clone(), vec![initial(self.0, var).of(&[start])]);
                    let on_the_way = on_the_way.clone();
                    let law = Law::new(region.implies(comparison.of(self.at(var, &x), tangent.clone())), move || {
                        let (start, at_start, on_the_way) = (start.clone(), at_start.clone(), on_the_way.clone());
                        Argument::Along(Along { start, directions, growth: 0, at_start, on_the_way })
                    });
                    known.values.extend(Failure::caught(law.proof(engine))?.map(|_| law));
                }
            }
        }
        Ok(())
    }
}

/// Closes the goal, given the box at `run` and the diamond at `arrival`, whose domain may be narrower.
fn on_arrival(engine: &Engine<'_>, goal: &Sequent, run: Place, arrival: Place) -> Outcome {
    let (narrow, follows) = (Evolution::at(goal, arrival)?.ode, Evolution::at(goal, run)?.post);
    let alike = Derivation::by(ode::refine(goal, run, narrow))?.on(1, |goal| by_procedure(engine, goal))?;
    let known = alike.rule(|goal| ode::cut(goal, arrival, follows))?.on(1, closing)?;
    let never = goal.next_place(Right);
    known
        .rule(|goal| rewrite(goal, &arrival.top(), Axiom::Duality))?
        .rule(|goal| connective(goal, arrival))?
        .rule(|goal| rewrite(goal, &never.top(), Axiom::Domain))?
        .rule(|goal| generalise(goal, never))?
        .rule(|goal| weaken(goal, &|_, fact| fact.is_first_order()))?
        .then(|goal| flattened(engine, goal))?
        .then(inlined)?
        .then(|goal| by_procedure(engine, goal))
}

/// The value of a function other than the life, at the start.
pub fn initial(problem: &Arc<Problem>, var: &Var) -> Law {
    let (functions, x) = (Functions(problem), term("x"));
    let value = functions.starts().find(|(own, _)| *own == var).expect("the function has an initial value").1;
    let statement =
        Equal.of(x.clone(), functions.clock().1.clone()).implies(Equal.of(functions.at(var, &x), value.clone()));
    let subject = functions.at(var, &x);
    Law::new(statement, move || Argument::Definition(subject.clone()))
}

pub fn knowledge(engine: &Engine<'_>, problem: &Arc<Problem>) -> Result<Arc<Knowledge>, Failure> {
    static LEARNT: Memory<Arc<Problem>, Arc<Knowledge>> = LazyLock::new(Mutex::default);
    if let Some(known) = recall(&LEARNT).get(problem) {
        return Ok(Arc::clone(known));
    }
    let engine = &Engine { cancel: engine.cancel.off_the_books(), clues: &[], ..engine.native() };
    let (functions, x, mut known) = (Functions(problem), term("x"), Knowledge::default());
    for &direction in Direction::BOTH {
        let mut regions = functions.regions(engine, direction)?.into_iter();
        let lasting = |times: Formula| {
            let found = engine.attempt(LEARNING_BUDGET, |engine| functions.lasting(engine, direction, &times));
            found.map(|found| found.map(|found| (times, found))).transpose()
        };
        let Some((times, (whole, kept))) = regions.find_map(lasting).transpose()? else { continue };
        let part = |fact: Formula| {
            let uses = vec![whole.of(&[&x])];
            Law::new(times.clone().implies(fact), move || Argument::Follows(uses.clone()))
        };
        known.life.push(part(Greater.of(functions.at(functions.clock().0, &x), Term::integer(0))));
        for fact in &kept {
            let list = if fact.has_transcendental() { &mut known.closed_forms } else { &mut known.values };
            list.push(part(functions.said_of(fact, &x)?));
        }
    }
    functions.compare(engine, &mut known)?;
    Ok(Arc::clone(recall(&LEARNT).entry(Arc::clone(problem)).or_insert(Arc::new(known))))
}
