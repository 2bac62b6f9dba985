//! Taking a formula apart until the comparisons of each branch contradict each other.
//!
//! A model of a branch's comparisons says what to do next: only a fact that fails in it is worth a step.

use std::collections::BTreeSet;

use super::candidates::Candidates;
use super::conjunctions::Conjunctions;
use super::instances::Instances;
use super::model::Model;
use super::oracle::{Answer, condition};
use super::refutation::{Found, Refutation, atom, conjuncts, with_arguments};
use crate::algebra::Point;
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::condition::shared::Shared;
use crate::arithmetic::models::evaluate::complete;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::evidence::{Fact, Function, Rejection, Step};
use crate::polynomial::{Signs, Variable};

/// The work allowed for finding a model of a branch.
const MODEL_BUDGET: u64 = 100_000;
/// Instances of one fact in one branch. More are a sign that numbers are being tried where a term is needed.
const MAX_INSTANCES: usize = 12;
/// Steps within one another, which the stack must hold.
const MAX_DEPTH: usize = 2_000;

#[derive(Clone, Default)]
struct Branch {
    atoms: Vec<Fact>,
    /// The disjunctions that are not yet split, and the universal facts.
    compound: Vec<Fact>,
    /// The steps that led here, and which would add nothing if they were taken again.
    taken: Vec<Step<Fact>>,
}

pub struct Branches<'a> {
    conjunctions: &'a Conjunctions,
    /// Refutations of conjunctions, which often close other branches too.
    lemmas: Vec<Refutation>,
    work: &'a Work,
}

pub fn refute(fact: &Fact, conjunctions: &Conjunctions, work: &Work) -> Found {
    Branches { conjunctions, lemmas: vec![], work }.assuming(Branch::default(), fact)
}

impl Branches<'_> {
    fn assuming(&mut self, mut branch: Branch, fact: &Fact) -> Found {
        for part in conjuncts(fact) {
            if part.atom().is_ok() { &mut branch.atoms } else { &mut branch.compound }.push(part);
        }
        self.work.spend(1 + branch.atoms.len() * (1 + self.lemmas.len()) / 20)?;
        if let Some(lemma) = self.lemmas.iter().rfind(|lemma| lemma.applies_to(&branch.atoms)) {
            return Ok(Some(lemma.clone()));
        }
        let symbols = self.symbols(&branch);
        let step =
            match symbols.iter().rev().map(|&symbol| Step::Define(symbol)).find(|step| self.is_new(step, &branch)) {
                Some(definition) => Some(definition),
                None => match self.conjunctions.oracle.ask(&branch.atoms, MODEL_BUDGET, self.work)? {
                    Answer::Contradictory => None,
                    Answer::Unknown => self.best_split(&branch, branch.compound.iter().collect()),
                    Answer::Model(mut point) => {
                        complete(&mut point, symbols.iter().copied());
                        let Some(step) = self.against(point, &symbols, &branch)? else { return Ok(None) };
                        Some(step)
                    }
                },
            };
        let Some(step) = step else {
            let found = self.conjunctions.refute(branch.atoms, self.work)?;
            self.lemmas.extend(found.clone());
            return Ok(found);
        };
        let Some(cases) = self.cases(&step)?.filter(|_| branch.taken.len() < MAX_DEPTH) else { return Ok(None) };
        if let Step::Cases(split) = &step {
            branch.compound.retain(|fact| fact != split);
        }
        branch.taken.push(step.clone());
        Refutation::branching(step, cases, |_, case| self.assuming(branch.clone(), case))
    }

    fn cases(&self, step: &Step<Fact>) -> Result<Option<Vec<Fact>>, Stopped> {
        match self.conjunctions.table.borrow_mut().branches(step, &Ok) {
            Err(Rejection::Stopped(stopped)) => Err(stopped),
            cases => Ok(cases.ok()),
        }
    }

    fn is_new(&self, step: &Step<Fact>, branch: &Branch) -> bool {
        !branch.taken.contains(step) && matches!(self.cases(step), Ok(Some(_)))
    }

    /// The symbols of the branch, and those in their arguments.
    fn symbols(&self, branch: &Branch) -> BTreeSet<Variable> {
        let mut symbols = BTreeSet::new();
        branch.atoms.iter().chain(&branch.compound).for_each(|fact| mentioned(fact, &mut symbols));
        with_arguments(symbols, self.conjunctions.table.borrow().symbols())
    }

    /// A step that rules the model out.
    fn against(
        &self,
        point: Point,
        symbols: &BTreeSet<Variable>,
        branch: &Branch,
    ) -> Result<Option<Step<Fact>>, Stopped> {
        let mut failing = Vec::new();
        for fact in &branch.compound {
            failing.extend((!self.surely_holds(fact, &point)?).then_some(fact));
        }
        if let Some(split) = self.best_split(branch, failing) {
            return Ok(Some(split));
        }
        let function = |symbol: Variable| self.conjunctions.table.borrow().symbols()[symbol as usize].function.clone();
        let applied: Vec<_> = symbols
            .iter()
            .copied()
            .filter(|&it| !matches!(function(it), Function::Free(_) | Function::Witness(..)))
            .collect();
        for (&one, &other) in
            applied.iter().enumerate().flat_map(|(index, one)| applied[..index].iter().map(move |other| (one, other)))
        {
            let step = Step::Congruence(one, other);
            if let Some([agreement]) = self.cases(&step)?.as_deref()
                && !self.surely_holds(agreement, &point)?
            {
                return Ok(Some(step));
            }
        }
        self.instance(&point, branch)
    }

    fn instance(&self, point: &Point, branch: &Branch) -> Result<Option<Step<Fact>>, Stopped> {
        let (model, cancel) = (Model { table: &self.conjunctions.table, point }, &self.work.cancel);
        let instances = Instances { model, cancel };
        let tried = |fact: &Fact| -> Vec<_> {
            branch
                .taken
                .iter()
                .filter_map(
                    |step| if let Step::Instance(of, value) = step { (of == fact).then_some(value) } else { None },
                )
                .collect()
        };
        let mut scopes: Vec<_> = branch
            .compound
            .iter()
            .filter_map(|fact| if let Fact::Universal(scope) = fact { Some((fact, scope, tried(fact))) } else { None })
            .collect();
        scopes.retain(|(_, _, tried)| tried.len() < MAX_INSTANCES);
        // An instance that fails may do so in a universal fact of its own, which comes later.
        scopes.reverse();
        for (fact, scope, tried) in &scopes {
            if let Some(value) = instances
                .counterexample(scope, tried, &|| self.conjunctions.oracle.scattered(&branch.atoms, self.work))?
            {
                return Ok(Some(Step::Instance((*fact).clone(), value)));
            }
        }
        // The model's values are rounded, so the one value that counts, such as a square root, may have been missed.
        for (fact, scope, tried) in &scopes {
            if let Some(value) =
                Candidates::of(scope, model, cancel).near_roots().into_iter().find(|value| !tried.contains(&value))
            {
                return Ok(Some(Step::Instance((*fact).clone(), value)));
            }
        }
        Ok(None)
    }

    fn surely_holds(&self, fact: &Fact, point: &Point) -> Result<bool, Stopped> {
        Ok(match fact {
            Fact::Atom(atom) => atom.signs.contains(point.sign(&atom.polynomial, &self.work.cancel)?),
            Fact::Both(parts) => self.surely_holds(&parts[0], point)? && self.surely_holds(&parts[1], point)?,
            Fact::Either(parts) => self.surely_holds(&parts[0], point)? || self.surely_holds(&parts[1], point)?,
            Fact::Universal(_) => false,
        })
    }

    /// The disjunction with the fewest cases that are not plainly false. Among equals the last, where the goal stands.
    fn best_split(&self, branch: &Branch, mut options: Vec<&Fact>) -> Option<Step<Fact>> {
        options.retain(|fact| matches!(fact, Fact::Either(_)));
        let known = Facts::of(&condition(&branch.atoms));
        options.into_iter().rev().min_by_key(|fact| live_cases(fact, &known).min(2)).cloned().map(Step::Cases)
    }
}

fn live_cases(fact: &Fact, known: &Facts) -> usize {
    match fact {
        Fact::Atom(_) => {
            let polynomial = &atom(fact).polynomial;
            let possible = match polynomial.is_constant() {
                true => polynomial.leading_sign().into(),
                false => known.signs(&Shared::new(polynomial.clone())) * polynomial.leading_sign(),
            };
            usize::from(possible & atom(fact).signs != Signs::NONE)
        }
        Fact::Both(parts) => live_cases(&parts[0], known).saturating_mul(live_cases(&parts[1], known)),
        Fact::Either(parts) => live_cases(&parts[0], known).saturating_add(live_cases(&parts[1], known)),
        Fact::Universal(_) => 1,
    }
}

fn mentioned(fact: &Fact, symbols: &mut BTreeSet<Variable>) {
    match fact {
        Fact::Atom(atom) => symbols.extend(atom.polynomial.variables()),
        Fact::Both(parts) | Fact::Either(parts) => parts.iter().for_each(|part| mentioned(part, symbols)),
        Fact::Universal(scope) => symbols.extend(scope.bound.iter().flat_map(|binding| binding.1.variables())),
    }
}
