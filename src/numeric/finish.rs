//! The ends that a run can reach from an instruction in no time, at which the postcondition has to hold.
//!
//! Loops are left, `x:=*` keeps the value that `x` has, and no evolution is entered.

use super::Condition;
use super::estimate::{Estimate, Reading};
use super::gaps::Gaps;
use super::machine::{FORESIGHT, Instruction, Label, Machine};
use super::number::Number;

/// Says whether the postcondition is false in a state.
pub type Judge = fn(&Condition, &[Estimate]) -> bool;

#[derive(Clone, Copy)]
pub struct Finish<'a> {
    machine: &'a Machine,
    label: Label,
    /// How many more instructions are followed. A choice halves it.
    reach: usize,
}

impl<'a> Finish<'a> {
    /// `None` if time has to pass, or the end is far.
    pub fn from(machine: &'a Machine, label: Label) -> Option<Self> {
        Some(Self { machine, label, reach: FORESIGHT + machine.layout.vars.len() }).filter(|finish| finish.has_end())
    }

    fn instruction(self) -> Option<&'a Instruction> {
        (self.reach > 0).then(|| &self.machine.code[self.label].0)
    }

    fn successors(self) -> impl Iterator<Item = Self> {
        let at = |label: &Label, share: usize| Some(Self { label: *label, reach: (self.reach - 1) / share, ..self });
        let successors = match self.instruction() {
            Some(Instruction::Assign(.., next) | Instruction::Random(_, next) | Instruction::Test(_, next)) => {
                [at(next, 1), None]
            }
            Some(Instruction::Loop { exit, .. }) => [at(exit, 1), None],
            Some(Instruction::Choice(one, other)) => [at(one, 2), at(other, 2)],
            Some(Instruction::End | Instruction::Evolve { .. }) | None => [None, None],
        };
        successors.into_iter().flatten()
    }

    fn has_end(self) -> bool {
        matches!(self.instruction(), Some(Instruction::End)) || self.successors().any(Self::has_end)
    }

    /// An end in which the postcondition is false, by way of tests that certainly pass.
    pub fn bad_end(self, state: &[Estimate], is_false: Judge) -> Option<Vec<Estimate>> {
        let go_on = |state: &[Estimate]| self.successors().find_map(|next| next.bad_end(state, is_false));
        match self.instruction()? {
            Instruction::End => is_false(&self.machine.post, state).then(|| state.to_vec()),
            Instruction::Assign(slot, term, _) => {
                let (new, mut state) = (term.evaluate(state), state.to_vec());
                state[*slot] = new.replacing(state[*slot]);
                new.value.is_finite().then(|| go_on(&state))?
            }
            Instruction::Test(condition, _) if condition.holds(state, Reading::Certain) != Some(true) => None,
            _ => go_on(state),
        }
    }

    fn append_gaps<N: Number>(self, state: &[N], gaps: &mut Vec<N>) {
        let mut assigned = None;
        match self.instruction() {
            Some(Instruction::End) => self.machine.post.append_gaps(state, gaps),
            Some(Instruction::Test(condition, _)) => condition.append_gaps(state, gaps),
            Some(Instruction::Assign(slot, term, _)) => assigned.insert(state.to_vec())[*slot] = term.evaluate(state),
            _ => {}
        }
        self.successors().for_each(|next| next.append_gaps(assigned.as_deref().unwrap_or(state), gaps));
    }
}

impl Gaps for Finish<'_> {
    fn gaps<N: Number>(&self, state: &[N]) -> Vec<N> {
        let mut gaps = Vec::new();
        self.append_gaps(state, &mut gaps);
        gaps
    }
}
