//! The part of the proof that comes before the program: it only adds assumptions, about constants and all states.

use super::questions::{CLAIM, GUESS_BUDGET, Questions, below, flatten, have, positive};
use crate::automation::distinct::distinct;
use crate::kernel::quantifiers::skolemise;
use crate::kernel::sequent::connective;
use crate::syntax::Side::Left;
use crate::syntax::{Formula, Quantifier, Sequent, Term};
use crate::tactic::{Derivation, Failure, Outcome};

#[derive(Clone)]
pub struct Context<'a> {
    pub questions: &'a Questions<'a>,
    /// It has one open goal.
    pub derivation: Derivation,
}

/// A small positive constant, and the law that has been assumed of it.
pub struct Small {
    pub constant: Term,
    pub law: Formula,
}

/// The numerals that are tried as small constants are 2 to the minus these. Short ones make for faster arithmetic.
const SMALLNESS: [usize; 2] = [10, 40];

impl Context<'_> {
    pub fn goal(&self) -> &Sequent {
        &self.derivation.goals()[0]
    }

    /// Assumes `fact`, and hands it back.
    pub fn assume(&mut self, fact: Formula, mut proof: impl FnMut(&Sequent) -> Outcome) -> Result<Formula, Failure> {
        if !self.goal().left.iter().any(|known| *known == fact) {
            self.derivation = self.derivation.then(|goal| have(goal, &fact, &mut proof))?;
        }
        Ok(fact)
    }

    /// Assumes that `body` holds in the region, as arithmetic shows.
    pub fn establish(&mut self, region: &Formula, body: Formula) -> Result<Formula, Failure> {
        let questions = self.questions;
        self.assume(questions.law(region, body), |goal| questions.generally(goal))
    }

    /// Assumes that `body` holds in the region, as follows from `laws` whatever the `opaque` terms are.
    pub fn deduce(
        &mut self,
        region: &Formula,
        body: Formula,
        laws: &[&Formula],
        opaque: &[&Term],
    ) -> Result<Formula, Failure> {
        let questions = self.questions;
        self.assume(questions.law(region, body), |goal| {
            let mut opened = Derivation::start(goal);
            while opened.goals()[0].right[0].has_quantifier() {
                opened = opened.rule(|goal| skolemise(goal, CLAIM))?;
            }
            let within = opened.rule(|goal| connective(goal, CLAIM))?;
            within.then(|goal| questions.abstractly(goal, laws, opaque))
        })
    }

    /// Fails if `body` is soon found false in the region. It assumes nothing.
    pub fn screen(&self, region: &Formula, body: Formula) -> Result<(), Failure> {
        self.questions.briefly(&self.asking(self.questions.law(region, body)), GUESS_BUDGET).map(drop)
    }

    /// Whether `body` is soon shown to hold in the region. It assumes nothing.
    pub fn holds(&self, region: &Formula, body: Formula) -> Result<bool, Failure> {
        self.is_provable(self.questions.law(region, body))
    }

    fn is_provable(&self, claim: Formula) -> Result<bool, Failure> {
        Ok(Failure::caught(self.questions.briefly(&self.asking(claim), GUESS_BUDGET))?.flatten().is_some())
    }

    pub fn asking(&self, claim: Formula) -> Sequent {
        Sequent::new(self.goal().left.iter().cloned(), [claim])
    }

    fn name(&mut self, existence: Formula, proof: impl Fn(&Sequent) -> Outcome) -> Result<(), Failure> {
        let place = self.goal().next_place(Left);
        let assumed = self.derivation.then(|goal| have(goal, &existence, &proof))?;
        self.derivation = assumed.rule(|goal| skolemise(goal, place))?.then(flatten)?;
        Ok(())
    }

    /// A new constant that meets `conditions`, which say nothing of the state.
    pub fn choose(&mut self, name: &str, conditions: impl Fn(&Term) -> Vec<Formula>) -> Result<Term, Failure> {
        let questions = self.questions;
        let var = questions.fresh(self.goal(), name);
        let existence = Quantifier::Exists.of(&var, Formula::all(distinct(conditions(&Term::var(&var)))));
        self.name(existence, |goal| questions.abstractly(goal, &[], &[]))?;
        Ok(Term::var(&var))
    }

    /// A new positive constant below all these positive terms.
    pub fn choose_below(&mut self, name: &str, limits: &[Term]) -> Result<Term, Failure> {
        self.choose(name, |new| limits.iter().map(|limit| below(new, limit)).chain([positive(new)]).collect())
    }

    /// The index of the first of `shapes` that holds in the region for some positive constant, if one does.
    /// A shape that holds for a constant must hold for smaller ones.
    pub fn find_small<F: Fn(&Term) -> Formula>(
        &mut self,
        region: &Formula,
        shapes: &[F],
    ) -> Result<Option<(usize, Small)>, Failure> {
        let questions = self.questions;
        for smallness in SMALLNESS {
            let constant = Term::integer(1) / Term::integer(1_u64 << smallness);
            for (index, shape) in shapes.iter().enumerate() {
                if self.holds(region, shape(&constant))? {
                    let law = self.establish(region, shape(&constant))?;
                    return Ok(Some((index, Small { constant, law })));
                }
            }
        }
        // No numeral will do where the constant depends on parameters.
        let var = questions.fresh(self.goal(), "small");
        let constant = Term::var(&var);
        for (index, shape) in shapes.iter().enumerate() {
            let law = questions.law(region, shape(&constant));
            let existence = Quantifier::Exists.of(&var, positive(&constant).and(law.clone()));
            if self.is_provable(existence.clone())? {
                self.name(existence, |goal| questions.generally(goal))?;
                return Ok(Some((index, Small { constant, law })));
            }
        }
        Ok(None)
    }
}
