//! The ways through the controller of a loop, each as far as the evolution that it leads to.

use super::subject::Loop;
use crate::automation::ode::candidates::extremes;
use crate::automation::ode::shape::{atoms, positive};
use crate::cancel::Cancel;
use crate::kernel::invariance::against_zero;
use crate::polynomial::Symbols;
use crate::syntax::{Formula, Ode, Program, ProgramKind, Rate, Substitute, Term, Var};
use crate::tactic::Failure;
use crate::tactic::library::assignments::LARGEST_VALUE;

/// Further ways, and further combinations of extreme values, are left out.
const MOST_ACTIONS: usize = 64;
const MOST_EXTREMES: usize = 16;

#[derive(Clone, Default)]
pub struct Action {
    /// Its tests, in terms of the state before and of the chosen values.
    pub guards: Vec<Formula>,
    values: Vec<(Var, Term)>,
    /// The variables that `:=*` has set. Each stands for its own value.
    chosen: Vec<Var>,
    ode: Option<Ode>,
}

pub fn actions(subject: &Loop<'_>) -> Vec<Action> {
    continued(vec![Action::default()], subject.body)
}

fn continued(mut actions: Vec<Action>, program: &Program) -> Vec<Action> {
    match program.exposed() {
        ProgramKind::Sequence(first, second) => continued(continued(actions, first), second),
        ProgramKind::Choice(left, right) => {
            let (ended, going): (Vec<_>, Vec<_>) = actions.into_iter().partition(|action| action.ode.is_some());
            let all = [ended, continued(going.clone(), left), continued(going, right)];
            all.into_iter().flatten().take(MOST_ACTIONS).collect()
        }
        ProgramKind::Loop(inner, _) | ProgramKind::Dual(inner) => continued(actions, inner),
        step => {
            actions.iter_mut().filter(|action| action.ode.is_none()).for_each(|action| action.take(step));
            actions
        }
    }
}

impl Action {
    fn take(&mut self, step: &ProgramKind) {
        match step {
            ProgramKind::Assign(var, term) => {
                let value = term.substitute(&self.values).ok().filter(|value| value.size() <= LARGEST_VALUE);
                self.values.retain(|(other, _)| other != var);
                self.values.extend(value.map(|value| (var.clone(), value)));
            }
            ProgramKind::Random(var) => {
                self.values.retain(|(other, _)| other != var);
                self.chosen.push(var.clone());
            }
            ProgramKind::Test(guard) if guard.is_first_order() => {
                self.guards.extend(guard.unfold(&|_| true).substitute(&self.values).ok());
            }
            ProgramKind::Ode(ode) => self.ode = Some(ode.clone()),
            _ => {}
        }
    }

    /// Its evolutions, with the controls put in: one for each combination of the extreme values that it may choose.
    /// A control that is computed from the moving state counts as if it followed that state.
    pub fn extremes(&self, cancel: &Cancel) -> Result<Vec<Ode>, Failure> {
        let Some(ode) = &self.ode else { return Ok(vec![]) };
        let evolving = ode.evolving();
        let controls: Vec<_> = self.values.iter().filter(|(var, _)| !evolving.contains(var)).cloned().collect();
        let mut systems: Vec<_> = smooth(ode).iter().filter_map(|ode| substituted(ode, &controls)).collect();
        for var in self.chosen.iter().filter(|var| !evolving.contains(var)) {
            let ends = self.ends(var, cancel)?;
            let reads = |ode: &Ode| ode.rates.iter().any(|rate| rate.term.free().contains(var));
            let at_ends = |ode: Ode| match reads(&ode) && !ends.is_empty() {
                true => ends.iter().filter_map(|end| substituted(&ode, &[(var.clone(), end.clone())])).collect(),
                false => vec![ode],
            };
            systems = systems.into_iter().flat_map(at_ends).take(MOST_EXTREMES).collect();
        }
        Ok(systems)
    }

    /// The values of a chosen variable at which a test that is linear in it, with a numerical factor, changes.
    fn ends(&self, var: &Var, cancel: &Cancel) -> Result<Vec<Term>, Failure> {
        let (mut ends, mut symbols) = (Vec::new(), Symbols::default());
        for atom in atoms(&positive(&Formula::all(self.guards.clone()), cancel)?) {
            let gap = symbols.polynomial(&against_zero(&atom)?.0, cancel)?;
            if let [rest, slope] = &gap.coefficients(symbols.variable(var))[..]
                && let Some(slope) = slope.as_constant()
            {
                ends.push(symbols.term(&rest.scale(&-slope.pow(-1))));
            }
        }
        Ok(ends)
    }
}

/// The system itself, or else those in which each bounded rate is at a bound.
fn smooth(ode: &Ode) -> Vec<Ode> {
    Some(extremes(ode)).filter(|systems| !systems.is_empty()).unwrap_or_else(|| vec![ode.clone()])
}

fn substituted(ode: &Ode, values: &[(Var, Term)]) -> Option<Ode> {
    let rate = |rate: &Rate| Some(Rate { term: rate.term.substitute(values).ok()?, ..rate.clone() });
    let rates = ode.rates.iter().map(rate).collect::<Option<_>>()?;
    Some(Ode { rates, domain: ode.domain.substitute(values).ok()?, hints: Default::default() })
}
