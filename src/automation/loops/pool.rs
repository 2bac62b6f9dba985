//! All candidates for the parts of an invariant, the most readable first.

use super::actions::actions;
use super::simulation::Simulation;
use super::subject::Loop;
use super::{envelopes, facts, widening};
use crate::automation::distinct::distinct;
use crate::automation::ode::shape::atoms;
use crate::syntax::{Connective, Formula, FormulaKind, Term, VarSet};
use crate::tactic::{Engine, Failure};

#[derive(Default)]
pub struct Pool {
    facts: Vec<Formula>,
    /// The same about energies.
    balances: Vec<Formula>,
    /// That each energy keeps its value.
    pub equations: Vec<Formula>,
    /// For each variable that only switches, the equations for its values.
    pub modes: Vec<Vec<Formula>>,
    /// The conditions to which a fact that does not always hold may be limited.
    occasions: Vec<Formula>,
    /// The terms that may have numerical bounds: the variables and what is tested, and the energies.
    watched: Vec<Term>,
    energies: Vec<Term>,
}

/// Which numerical bounds are candidates. Many of them support each other, which hides a simple invariant.
#[derive(Clone, Copy, PartialEq)]
pub enum Bounds {
    Plain,
    /// Also on energies, and for each mode.
    All,
}

impl Pool {
    pub fn of(engine: &Engine<'_>, subject: &Loop<'_>) -> Result<Self, Failure> {
        let (actions, modes) = (actions(subject), facts::modes(subject));
        let systems = envelopes::systems(engine, &actions)?;
        let (tested, energies) =
            (facts::tested(engine, subject, &actions)?, envelopes::energies(engine, subject, &systems)?);
        let variables: Vec<_> = subject.vars().map(Term::var).collect();
        let mut balances = Vec::new();
        for energy in &energies {
            balances
                .extend([envelopes::thresholds(engine, subject, energy)?, envelopes::trends(subject, energy)].concat());
        }
        let all = [
            subject.hints.iter().flat_map(Formula::conjuncts).collect(),
            subject.post.conjuncts().into_iter().filter(Formula::is_first_order).collect(),
            modes.iter().cloned().map(Formula::any).collect(),
            facts::stated(engine, subject)?,
            tested.clone(),
            envelopes::envelopes(engine, subject, &systems)?,
            variables.iter().flat_map(|variable| envelopes::trends(subject, variable)).collect(),
        ];
        // A variable that each round sets before it reads it has no value between the rounds that could matter.
        let forgotten = subject.body.written().without(&subject.vars().cloned().collect());
        let is_about_state = |read: &VarSet| read.intersects(subject.body.written()) && !read.intersects(&forgotten);
        let sides = atoms(&Formula::all(tested).and(subject.post.clone())).into_iter().filter_map(|atom| {
            let FormulaKind::Compare(_, left, right) = atom.kind() else { return None };
            let is_fixed = |side: &Term| !side.free().intersects(subject.body.written());
            Some(if is_fixed(right) {
                left.clone()
            } else if is_fixed(left) {
                right.clone()
            } else {
                left.clone() - right.clone()
            })
        });
        let is_mode =
            |term: &Term| modes.iter().flatten().any(|mode| term.as_var().is_some_and(|it| mode.free().contains(it)));
        let watched = variables.iter().cloned().chain(sides);
        Ok(Self {
            facts: distinct(all.into_iter().flatten().filter(|fact| is_about_state(fact.free()))),
            occasions: facts::occasions(subject).into_iter().chain(modes.iter().flatten().cloned()).collect(),
            watched: distinct(watched.filter(|term| is_about_state(term.free()) && !is_mode(term))),
            equations: energies
                .iter()
                .flat_map(|energy| envelopes::trends(subject, energy).into_iter().take(1))
                .filter(|equation| is_about_state(equation.free()))
                .collect(),
            energies: energies.iter().filter(|energy| is_about_state(energy.free())).cloned().collect(),
            balances: distinct(balances.into_iter().filter(|fact| is_about_state(fact.free()))),
            modes,
        })
    }

    pub fn all_facts(&self) -> Vec<Formula> {
        [&self.facts[..], &self.balances].concat()
    }

    /// The `facts`, and then each of them limited to each occasion.
    fn with_occasions(&self, facts: &[Formula]) -> Vec<Formula> {
        let limited =
            self.occasions.iter().flat_map(|occasion| facts.iter().map(|fact| occasion.clone().implies(fact.clone())));
        facts.iter().cloned().chain(limited).collect()
    }

    /// Those of the `survivors` that are no numerical bounds, nor a fact among them limited to an occasion.
    pub fn among(&self, survivors: &[Formula]) -> Vec<Formula> {
        let is_needless = |candidate: &Formula| matches!(candidate.kind(), FormulaKind::Binary(Connective::Imply, _, fact) if survivors.contains(fact));
        self.with_occasions(&self.all_facts())
            .into_iter()
            .filter(|candidate| survivors.contains(candidate) && !is_needless(candidate))
            .collect()
    }

    /// Each with the weaker ones that may take its place.
    pub fn candidates(&self, simulation: &Simulation, bounds: Bounds) -> Vec<Vec<Formula>> {
        let is_plain = simulation.is_numerical && bounds == Bounds::Plain;
        let facts = if is_plain { self.facts.clone() } else { self.all_facts() };
        let mut candidates: Vec<_> = self.with_occasions(&facts).into_iter().map(|fact| vec![fact]).collect();
        if !simulation.is_numerical {
            return candidates;
        }
        let terms = self.watched.iter().chain(self.energies.iter().filter(|_| bounds == Bounds::All));
        for mode in [None].into_iter().chain(self.modes.iter().flatten().filter(|_| bounds == Bounds::All).map(Some)) {
            candidates.extend(terms.clone().flat_map(|term| widening::bounds(simulation, term, mode)));
        }
        candidates
    }
}
