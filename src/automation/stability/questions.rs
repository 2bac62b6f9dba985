//! The two kinds of arithmetic in a proof of stability.
//!
//! A concrete question is about the state and the model's parameters, and knows none of the levels that were chosen.
//! An abstract one is about the levels, and sees a norm or a Lyapunov function only as a variable.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::automation::distinct::distinct;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::procedure;
use crate::kernel::quantifiers::{instantiate, skolemise};
use crate::kernel::sequent::{connective, cut, weaken};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Comparison, Connective, Formula, FormulaKind, Place, Quantifier, Sequent, Substitute, Term, Var, VarSet,
};
use crate::tactic::library::propositional::close;
use crate::tactic::library::recast::evident;
use crate::tactic::{Derivation, Engine, Failure, Outcome, Refusal};

/// Every goal here has one conclusion.
pub const CLAIM: Place = Place { side: Right, index: 0 };

/// What may be spent on a guess, when there are others to try.
pub const GUESS_BUDGET: u64 = 3_000_000;

pub struct Questions<'a> {
    pub engine: &'a Engine<'a>,
    pub state: VarSet,
    /// The names of the levels and other constants that the proof has brought in.
    chosen: RefCell<VarSet>,
    answered: RefCell<FxHashMap<Sequent, Derivation>>,
}

pub fn at_most(left: &Term, right: &Term) -> Formula {
    Comparison::LessEqual.of(left.clone(), right.clone())
}

pub fn below(left: &Term, right: &Term) -> Formula {
    Comparison::Less.of(left.clone(), right.clone())
}

pub fn equal(left: &Term, right: &Term) -> Formula {
    Comparison::Equal.of(left.clone(), right.clone())
}

pub fn positive(term: &Term) -> Formula {
    Comparison::Greater.of(term.clone(), Term::integer(0))
}

pub fn nonnegative(term: &Term) -> Formula {
    Comparison::GreaterEqual.of(term.clone(), Term::integer(0))
}

/// Says which `condition` a refusal is about.
pub fn requiring<T>(result: Result<T, Failure>, condition: impl FnOnce() -> String) -> Result<T, Failure> {
    result.map_err(|failure| match failure {
        Failure::Refused(Refusal::Invalid(state)) if !state.values.is_empty() => {
            Failure::because(format!("{}, which is false for {state}", condition()))
        }
        Failure::Refused(Refusal::Violates(reason)) => Failure::because(format!("{}, but {reason}", condition())),
        Failure::Refused(_) => Failure::because(condition()),
        other => other,
    })
}

/// Splits the conjunctions among the assumptions.
pub fn flatten(goal: &Sequent) -> Outcome {
    match goal.on(Left).find(|(_, fact)| matches!(fact.kind(), FormulaKind::Binary(Connective::And, ..))) {
        Some((place, _)) => Derivation::by(connective(goal, place))?.then(flatten),
        None => Ok(Derivation::start(goal)),
    }
}

/// Leaves the goal with `fact` assumed last. `proof` closes a goal with the fact as its only conclusion.
pub fn have(goal: &Sequent, fact: &Formula, mut proof: impl FnMut(&Sequent) -> Outcome) -> Outcome {
    let shown = goal.next_place(Right);
    Derivation::by(cut(goal, fact))?
        .on(1, |goal| Derivation::by(weaken(goal, &|place, _| place.side == Left || place == shown))?.then(&mut proof))
}

/// Instantiates the `∀` on the left, or the `∃` on the right.
pub fn specialise(goal: &Sequent, place: Place, value: &Term) -> Outcome {
    Derivation::by(instantiate(goal, place, value))?.rule(|goal| rewrite(goal, &place.top(), Axiom::Assign))
}

/// Turns the assumed `∀x (region → P)` at `place` into P, with variables `renamed`. The region is assumed too.
fn apply_law(goal: &Sequent, place: Place, renamed: &[(Var, Term)]) -> Outcome {
    match goal.left[place.index].kind() {
        FormulaKind::Quantified(_, var, _) => {
            specialise(goal, place, &Term::var(var).substitute(renamed)?)?.then(|goal| apply_law(goal, place, renamed))
        }
        _ => {
            let region = goal.next_place(Right);
            Derivation::by(connective(goal, place))?.on(0, |goal| evident(goal, region))
        }
    }
}

/// The variables to which a chain of `facts` leads from `vars`.
fn related(facts: &[&Formula], vars: VarSet) -> VarSet {
    let touched = facts.iter().map(|fact| fact.free()).filter(|free| free.intersects(&vars));
    let more = VarSet::union_of(touched).union(&vars);
    if more == vars { vars } else { related(facts, more) }
}

pub fn is_plain(fact: &Formula) -> bool {
    fact.is_first_order() && !fact.has_quantifier()
}

impl<'a> Questions<'a> {
    pub fn new(engine: &'a Engine<'a>, state: &VarSet) -> Self {
        Self { engine, state: state.clone(), chosen: RefCell::default(), answered: RefCell::default() }
    }

    /// A name for a new constant.
    pub fn fresh(&self, goal: &Sequent, name: &str) -> Var {
        let mut chosen = self.chosen.borrow_mut();
        let var = goal.mentioned().union(&chosen).fresh(name);
        *chosen = chosen.union(&VarSet::of(&var));
        var
    }

    /// `∀x (region → body)`, over the state.
    pub fn law(&self, region: &Formula, body: Formula) -> Formula {
        let law = region.clone().implies(body);
        let bound = self.state.iter().filter(|var| law.free().contains(var));
        bound.fold(law.clone(), |inner, var| Quantifier::Forall.of(var, inner))
    }

    fn decide(&self, goal: &Sequent) -> Outcome {
        if let Some(known) = close(goal).or_else(|| self.answered.borrow().get(goal).cloned()) {
            return Ok(known);
        }
        // With free variables, a counterexample has their values.
        if let FormulaKind::Quantified(Quantifier::Forall, ..) = goal.right[0].kind() {
            return Derivation::by(skolemise(goal, CLAIM))?.then(|goal| self.decide(goal));
        }
        let answer = Derivation::by(procedure::close(goal, &self.engine.cancel))?;
        self.answered.borrow_mut().insert(goal.clone(), answer.clone());
        Ok(answer)
    }

    /// Closes a goal from the facts that pass `keep`, but not from those about levels that it does not mention.
    pub fn concretely_from(&self, goal: &Sequent, keep: impl Fn(&Formula) -> bool) -> Outcome {
        let hidden = self.chosen.borrow().without(goal.right[0].free());
        let is_kept = |fact: &Formula| is_plain(fact) && !fact.free().intersects(&hidden) && keep(fact);
        let facts: Vec<_> = goal.left.iter().filter(|fact| is_kept(fact)).collect();
        let related = related(&facts, goal.right[0].free().union(&self.state));
        let matters = |fact: &Formula| is_kept(fact) && (fact.free().is_empty() || fact.free().intersects(&related));
        Derivation::by(weaken(goal, &|place, fact| place.side == Right || matters(fact)))?
            .then(|goal| self.decide(goal))
    }

    pub fn concretely(&self, goal: &Sequent) -> Outcome {
        self.concretely_from(goal, |_| true)
    }

    /// Closes a goal that says nothing of the present state, such as a law.
    pub fn generally(&self, goal: &Sequent) -> Outcome {
        self.concretely_from(goal, |fact| !fact.free().intersects(&self.state))
    }

    /// [`Self::generally`] within `budget`. `None` means that the budget ran out.
    pub fn briefly(&self, goal: &Sequent, budget: u64) -> Result<Option<Derivation>, Failure> {
        self.engine.limited(budget, |engine| {
            let chosen = self.chosen.clone();
            let hurried =
                Questions { engine, state: self.state.clone(), chosen, answered: self.answered.take().into() };
            let outcome = hurried.generally(goal);
            self.answered.replace(hurried.answered.take());
            outcome
        })
    }

    /// Closes a goal by the assumed `laws`, with a variable in place of each `opaque` term.
    pub fn abstractly(&self, goal: &Sequent, laws: &[&Formula], opaque: &[&Term]) -> Outcome {
        self.abstractly_at(goal, laws, &[], opaque)
    }

    /// [`Self::abstractly`], with the laws applied to an earlier state, whose variables have been `renamed` since.
    pub fn abstractly_at(
        &self,
        goal: &Sequent,
        laws: &[&Formula],
        renamed: &[(Var, Term)],
        opaque: &[&Term],
    ) -> Outcome {
        let places = goal.on(Left).filter(|(_, fact)| laws.contains(fact)).map(|(place, _)| place).collect::<Vec<_>>();
        let applied = places
            .into_iter()
            .try_fold(Derivation::start(goal), |done, place| done.then(|goal| apply_law(goal, place, renamed)))?;
        applied.then(flatten)?.then(|goal| self.with_placeholders(goal, opaque))
    }

    fn with_placeholders(&self, goal: &Sequent, opaque: &[&Term]) -> Outcome {
        let (mut taken, mut names) = (goal.mentioned(), Vec::new());
        let constants = self.chosen.borrow().clone();
        let varies = |term: &&Term| !term.free().without(&constants).is_empty();
        for term in distinct(opaque.iter().copied().filter(varies)) {
            let name = taken.fresh("value");
            taken = taken.union(&VarSet::of(&name));
            names.push((name, term));
        }
        let placeholder =
            &mut |term: &Term| names.iter().find(|named| named.1 == term).map(|named| Term::var(&named.0));
        let claim = goal.right[0].replace_terms(placeholder);
        let facts = goal.left.iter().filter(|fact| is_plain(fact)).map(|fact| fact.replace_terms(placeholder));
        let facts = distinct(facts.filter(|fact| !fact.free().intersects(&self.state)));

        let placeholders: VarSet = names.iter().map(|named| named.0.clone()).collect();
        let central = facts.iter().filter(|fact| fact.free().intersects(&placeholders));
        let relevant = VarSet::union_of(central.chain([&claim]).map(Formula::free));
        let nearest = facts.iter().filter(|fact| fact.free().without(&relevant).is_empty()).cloned().collect();

        let from = |facts: Vec<Formula>| {
            let pattern = Formula::all(facts).implies(claim.clone());
            let general = names.iter().rev().fold(pattern, |inner, named| Quantifier::Forall.of(&named.0, inner));
            let assumed = have(goal, &general, |goal| self.concretely_from(goal, |_| false))?;
            let place = goal.next_place(Left);
            let instance =
                names.iter().try_fold(assumed, |done, named| done.then(|goal| specialise(goal, place, named.1)))?;
            instance.then(|goal| evident(goal, place))
        };
        Failure::caught(from(nearest))?.map_or_else(|| from(facts), Ok)
    }
}
