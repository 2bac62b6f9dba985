//! Guesses at invariants that compare the state with the initial state, by way of `old`.

use dashu::rational::RBig;

use super::candidates::{extremes, signs};
use super::field::Field;
use super::integrals::{Ansatz, rational_integrals, reciprocal_integrals};
use super::portrait::Portrait;
use crate::cancel::Cancel;
use crate::polynomial::{Polynomial, Variable};
use crate::syntax::Comparison::{Equal, GreaterEqual, LessEqual};
use crate::syntax::{Comparison, Formula, Ode, Term};
use crate::tactic::library::initial::old;
use crate::tactic::{Engine, Failure};

/// Guesses of which each is worth a try only if those before it are invariants.
pub type Chain = Vec<Formula>;

pub struct History<'a> {
    pub field: &'a mut Field,
    pub state: &'a [Variable],
    pub portrait: Option<&'a Portrait>,
}

impl History<'_> {
    /// That `integrals` stay as they are, and that variables, and what the extreme systems conserve, only rise or only fall.
    pub fn trends(
        self,
        engine: &Engine<'_>,
        budget: u64,
        monomials: usize,
        integrals: &[Polynomial],
    ) -> Result<Vec<Formula>, Failure> {
        let mut trends: Vec<_> = integrals.iter().map(|integral| (integral.clone(), Equal)).collect();
        for symbol in self.state.iter().copied() {
            let rate = self.field.rate(symbol, &engine.cancel)?;
            let directions = self.directions(&rate, &engine.cancel)?;
            trends.extend(directions.into_iter().map(|sign| (Polynomial::variable(symbol), sign)));
        }
        for extreme in extremes(&self.field.ode) {
            let conserved = engine.attempt(budget, |engine| {
                let mut field = self.field.with_ode(extreme);
                let ansatz = Ansatz::new(&mut field, self.state, monomials, &engine.cancel)?;
                let found = ansatz.with_cofactor(&Polynomial::zero(), &engine.cancel)?;
                Ok(found.iter().map(|integral| field.term(integral)).collect::<Vec<_>>())
            })?;
            let mut kept: Vec<Polynomial> = Vec::new();
            for term in conserved.into_iter().flatten() {
                let integral = self.field.polynomial(&term, &engine.cancel)?;
                let is_multiple =
                    |other: &Polynomial| matches!(integral.divide_exactly(other, &engine.cancel), Ok(Some(_)));
                if kept.len() < 2 * self.state.len() && !kept.iter().any(is_multiple) {
                    kept.push(integral);
                }
            }
            trends.extend(
                kept.into_iter().flat_map(|integral| [(integral.clone(), LessEqual), (integral, GreaterEqual)]),
            );
        }
        let mut facts = Vec::new();
        for (polynomial, sign) in trends {
            let term = self.field.term(&self.field.moving_part(&polynomial));
            let fact = sign.of(term.clone(), old(term));
            if !facts.contains(&fact) {
                facts.push(fact);
            }
        }
        Ok(facts)
    }

    /// That the rational first integrals p/q stay as they are: those that `polynomials` make, and those with a reciprocal.
    /// Multiplied out, this is a Darboux polynomial that vanishes at the start.
    pub fn proportions(
        &mut self,
        polynomials: &[Polynomial],
        monomials: usize,
        cancel: &Cancel,
    ) -> Result<Vec<Chain>, Failure> {
        let mut integrals = rational_integrals(self.field, polynomials, cancel)?;
        integrals.extend(reciprocal_integrals(self.field, self.state, monomials, cancel)?);
        let proportion = |sides: [Polynomial; 2]| {
            let [above, below] = sides.map(|side| self.field.term(&side));
            let [first, second] = [initially(&self.field.ode, &above), initially(&self.field.ode, &below)];
            vec![Equal.of(above * second, below * first)]
        };
        Ok(integrals.into_iter().take(self.state.len().saturating_sub(1)).map(proportion).collect())
    }

    /// That a variable whose rate only rises, or only falls, stays on one side of its tangent at the start. Time is
    /// read from a clock that `problem` mentions.
    pub fn tangents(&mut self, problem: &Formula, cancel: &Cancel) -> Result<Vec<Chain>, Failure> {
        let Some(elapsed) = self.elapsed(problem, cancel)? else { return Ok(vec![]) };
        let mut chains = Vec::new();
        for symbol in self.state {
            let rate = self.field.rate(*symbol, cancel)?;
            let Some(bend) = Failure::caught(self.field.derivative(&rate, cancel))? else { continue };
            let (value, rate) = (self.field.meaning(*symbol), self.field.term(&rate));
            let tangent = initially(&self.field.ode, value) + initially(&self.field.ode, &rate) * elapsed.clone();
            for side in self.directions(&bend, cancel)? {
                chains.push(vec![
                    side.of(rate.clone(), initially(&self.field.ode, &rate)),
                    side.of(value.clone(), tangent.clone()),
                ]);
            }
        }
        Ok(chains)
    }

    /// The time since the start, by the first variable of `problem` whose rate is a number.
    fn elapsed(&mut self, problem: &Formula, cancel: &Cancel) -> Result<Option<Term>, Failure> {
        for symbol in self.state {
            let (speed, clock) = (self.field.rate(*symbol, cancel)?.as_constant(), self.field.meaning(*symbol));
            if let Some(speed) = speed.filter(|speed| !speed.is_zero() && clock.free().intersects(problem.free())) {
                let advance = clock.clone() - old(clock.clone());
                return Ok(Some(if speed == RBig::ONE { advance } else { advance / Term::rational(&speed) }));
            }
        }
        Ok(None)
    }

    /// How something with this `rate` may compare with its initial value throughout, unless it is constant.
    fn directions(&self, rate: &Polynomial, cancel: &Cancel) -> Result<Vec<Comparison>, Failure> {
        let kept = signs(rate, self.portrait, cancel)?.into_iter().map(|guess| guess.1);
        Ok(kept.filter(|sign| !rate.is_zero() && matches!(sign, GreaterEqual | LessEqual)).collect())
    }
}

/// `term` with `old` on each variable that evolves, so that the assumptions about those carry over.
pub fn initially(ode: &Ode, term: &Term) -> Term {
    let evolving = ode.evolving();
    term.replace_terms(&mut |part| part.as_var().filter(|var| evolving.contains(var)).map(|_| old(part.clone())))
}
