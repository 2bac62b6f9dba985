//! The truth of a formula on a region: known only if it is the same in every state there.
//!
//! The sets of free variables only say what to bisect. Were one too small, fewer questions would be answered.

use std::collections::VecDeque;

use super::interval::Interval;
use super::terms::{Region, World};
use crate::kernel::soundness::semantics::{Truth, both, either, not};
use crate::syntax::{
    Comparison, Connective, Formula, FormulaKind, Modality, Program, ProgramKind, Quantifier, Sequent, Side, Term, Var,
};

/// Whether a final region is what is sought.
pub type Outcome<'a> = &'a dyn Fn(&Region) -> Truth;

/// The subformulas that one question may evaluate.
const FUEL: usize = 8_000;

/// The pieces that one search may look at.
const PIECES: usize = 80;

/// The term whose sign decides a comparison. `x>=1` and `x-1>0` have the same.
fn difference(left: &Term, right: &Term) -> Term {
    if *right == Term::integer(0) { left.clone() } else { left.clone() - right.clone() }
}

/// Those of the comparisons that stand under no binder.
fn differences(formula: &Formula) -> Vec<Term> {
    match formula.kind() {
        FormulaKind::Compare(_, left, right) => vec![difference(left, right)],
        FormulaKind::Not(inner) => differences(inner),
        FormulaKind::Binary(_, left, right) => [differences(left), differences(right)].concat(),
        _ => vec![],
    }
}

impl World {
    /// Whether the sequent is true in every state.
    pub fn valid(&self, sequent: &Sequent) -> Truth {
        self.fuel.set(FUEL);
        let mut region = Region::default();
        for (place, formula) in sequent.iter() {
            if let (Side::Left, FormulaKind::Compare(Comparison::Equal, left, right)) = (place.side, formula.kind())
                && let Some(var) = left.as_var()
            {
                region.set(var, self.value(right, &region));
            }
        }
        let is_open = |var: &&Var| region.range(var).low < region.range(var).high;
        let open: Vec<_> = sequent.formula().free().iter().filter(is_open).cloned().collect();
        let compared: Vec<_> = sequent.iter().flat_map(|(_, formula)| differences(formula)).collect();
        let refutes = |region: &Region| {
            let mut refuted = Some(true);
            for (place, formula) in sequent.iter() {
                refuted = both(refuted, || Some(self.holds(formula, region)? == (place.side == Side::Left)));
            }
            refuted
        };
        not(self.somewhere(&open, &region, &|piece| self.whatever_the_signs(&compared, piece, &refutes)))
    }

    /// Tries each sign that the terms may have. No bisection shows that `p>=0` gives `p>0 | p=0`.
    fn whatever_the_signs(&self, terms: &[Term], region: &Region, test: Outcome<'_>) -> Truth {
        test(region).or_else(|| {
            let is_open = |term: &&Term| {
                region.signs.iter().all(|(other, _)| other != *term) && self.value(term, region).signs().count() > 1
            };
            let term = terms.iter().find(is_open).filter(|_| region.signs.len() < 2)?;
            let mut answers = self.value(term, region).signs().map(|sign| {
                let mut narrowed = region.clone();
                narrowed.signs.push((term.clone(), sign));
                self.whatever_the_signs(terms, &narrowed, test)
            });
            let first = answers.next()??;
            answers.all(|answer| answer == Some(first)).then_some(first)
        })
    }

    /// Whether some values of `vars` within the region pass the test. The variables are bisected in turn.
    fn somewhere(&self, vars: &[Var], region: &Region, test: Outcome<'_>) -> Truth {
        let mut pending = VecDeque::from([(region.clone(), 0)]);
        for _ in 0..PIECES {
            let Some((piece, depth)) = pending.pop_front() else { return Some(false) };
            match test(&piece) {
                Some(true) => return Some(true),
                Some(false) => continue,
                None if vars.is_empty() || self.fuel.get() == 0 => return None,
                None => {}
            }
            let mut centre = piece.clone();
            vars.iter().for_each(|var| centre.set(var, Interval::point(piece.range(var).middle())));
            if test(&centre) == Some(true) {
                return Some(true);
            }
            let var = &vars[depth % vars.len()];
            let range = piece.range(var);
            let halves = [Interval { low: range.middle(), ..range }, Interval { high: range.middle(), ..range }];
            pending.extend(halves.map(|half| (piece.with(var, half), depth + 1)));
        }
        None
    }

    pub fn holds(&self, formula: &Formula, region: &Region) -> Truth {
        self.fuel.set(self.fuel.get().checked_sub(1)?);
        let holds = |formula| self.holds(formula, region);
        match formula.kind() {
            FormulaKind::Constant(truth) => Some(*truth),
            FormulaKind::Compare(comparison, left, right) => {
                if let Some((_, sign)) = region.signs.iter().find(|(term, _)| *term == difference(left, right)) {
                    return Some(comparison.holds(*sign));
                }
                let gap = self.value(left, region) - self.value(right, region);
                let mut answers = gap.signs().map(|sign| comparison.holds(sign));
                answers.next().filter(|&first| answers.all(|answer| answer == first))
            }
            FormulaKind::Not(inner) => not(holds(inner)),
            FormulaKind::Binary(Connective::And, left, right) => both(holds(left), || holds(right)),
            FormulaKind::Binary(Connective::Or, left, right) => either(holds(left), || holds(right)),
            FormulaKind::Binary(Connective::Imply, left, right) => either(not(holds(left)), || holds(right)),
            FormulaKind::Binary(Connective::Equiv, left, right) => Some(holds(left)? == holds(right)?),
            FormulaKind::Quantified(quantifier, ..) => {
                let (mut vars, mut inside, mut body) = (Vec::new(), region.clone(), formula);
                while let FormulaKind::Quantified(next, var, inner) = body.kind()
                    && next == quantifier
                {
                    inside.set(var, Interval::ANY);
                    vars.push(var.clone());
                    body = inner;
                }
                let wanted = *quantifier == Quantifier::Exists;
                Some(self.somewhere(&vars, &inside, &|piece| Some(self.holds(body, piece)? == wanted))? == wanted)
            }
            FormulaKind::Modal(modality, program, post) => {
                let wanted = *modality == Modality::Diamond;
                Some(self.leads_to(program, region, &|end| Some(self.holds(post, end)? == wanted))? == wanted)
            }
            FormulaKind::Defined(call) => holds(call.body()),
            FormulaKind::Predicate(..) => None,
        }
    }

    /// Whether some run ends in `outcome`. The other programs are left to the exact semantics.
    fn leads_to(&self, program: &Program, region: &Region, outcome: Outcome<'_>) -> Truth {
        match program.kind() {
            ProgramKind::Assign(var, term) => outcome(&region.with(var, self.value(term, region))),
            ProgramKind::Sequence(first, second) => {
                self.leads_to(first, region, &|next| self.leads_to(second, next, outcome))
            }
            ProgramKind::Ode(ode) if !ode.has_inequality() => self.reaches(ode, region, outcome),
            _ => None,
        }
    }
}
