//! A claim compiled to a graph of instructions, each of which knows what comes next.

use super::{Condition, Flow, Layout, Quantity, ROUNDING};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::explore::claim::Claim;
use crate::syntax::{Formula, Program, ProgramKind, Var};

/// The index of an instruction.
pub type Label = usize;

/// Where every run ends.
pub const END: Label = 0;

/// How many instructions a look ahead follows, besides one for each variable.
const FORESIGHT: usize = 48;

pub enum Instruction {
    End,
    Assign(usize, Quantity, Label),
    Random(usize, Label),
    Test(Condition, Label),
    Evolve { flow: Flow, in_loop: bool, next: Label },
    Choice(Label, Label),
    Loop { body: Label, exit: Label },
}

pub struct Machine {
    pub layout: Layout,
    /// Each instruction, with the statement that it came from.
    pub code: Vec<(Instruction, Program)>,
    /// Draws the initial values, tests the assumption, and ends.
    pub setup: Label,
    pub start: Label,
    pub post: Condition,
}

impl Machine {
    /// `drawn` are the variables that the setup gives values, in that order.
    pub fn new(claim: &Claim, drawn: &[Var], cancel: &Cancel) -> Result<Self, Error> {
        let mut layout = Layout::of(claim.free().iter());
        let post = layout.condition(&claim.post, cancel)?;
        let code = vec![(Instruction::End, Program::test(Formula::constant(true)))];
        let mut machine = Self { layout, code, setup: END, start: END, post };
        for step in claim.steps.iter().rev() {
            machine.start = machine.compile(step, machine.start, false, cancel)?;
        }
        let draws = drawn.iter().map(|var| Program::new(ProgramKind::Random(var.clone())));
        for step in draws.chain([Program::test(claim.assumption.clone())]).rev() {
            machine.setup = machine.compile(&step, machine.setup, false, cancel)?;
        }
        Ok(machine)
    }

    fn compile(&mut self, program: &Program, next: Label, in_loop: bool, cancel: &Cancel) -> Result<Label, Error> {
        let instruction = match program.kind() {
            ProgramKind::Assign(var, term) => {
                Instruction::Assign(self.layout.slot(var), self.layout.quantity(term)?, next)
            }
            ProgramKind::Random(var) => Instruction::Random(self.layout.slot(var), next),
            ProgramKind::Test(condition) => Instruction::Test(self.layout.condition(condition, cancel)?, next),
            ProgramKind::Ode(ode) => {
                Instruction::Evolve { flow: Flow::new(ode, &mut self.layout, cancel)?, in_loop, next }
            }
            ProgramKind::Sequence(first, second) => {
                let second = self.compile(second, next, in_loop, cancel)?;
                return self.compile(first, second, in_loop, cancel);
            }
            ProgramKind::Choice(left, right) => Instruction::Choice(
                self.compile(left, next, in_loop, cancel)?,
                self.compile(right, next, in_loop, cancel)?,
            ),
            ProgramKind::Loop(body, _) => {
                let head = self.code.len();
                self.code.push((Instruction::End, program.clone()));
                self.code[head].0 = Instruction::Loop { body: self.compile(body, head, true, cancel)?, exit: next };
                return Ok(head);
            }
            ProgramKind::Dual(inner) => return self.compile(inner, next, in_loop, cancel),
            ProgramKind::Defined(call) => return self.compile(call.body(), next, in_loop, cancel),
            ProgramKind::Abstract(name) => {
                return Err(Error::new(format!("the program `{name}` has no definition, so it cannot run")));
            }
        };
        self.code.push((instruction, program.clone()));
        Ok(self.code.len() - 1)
    }

    /// Whether a run may end at `label`, by leaving loops and doing nothing else.
    pub fn may_end(&self, label: Label) -> bool {
        match self.code[label].0 {
            Instruction::Loop { exit, .. } => self.may_end(exit),
            _ => label == END,
        }
    }

    /// Whether the tests that follow `label` can still pass. Appends their gaps, the same number in every state.
    pub fn foresee(&self, label: Label, state: &[f64], gaps: &mut Vec<f64>) -> bool {
        self.follow(label, state.to_vec(), gaps, FORESIGHT + state.len())
    }

    fn follow(&self, mut label: Label, mut state: Vec<f64>, gaps: &mut Vec<f64>, reach: usize) -> bool {
        let mut passes = true;
        for left in (0..reach).rev() {
            let (condition, next) = match &self.code[label].0 {
                Instruction::Assign(slot, value, next) => {
                    state[*slot] = value.value(&state);
                    (None, *next)
                }
                Instruction::Random(slot, next) => {
                    state[*slot] = f64::NAN;
                    (None, *next)
                }
                Instruction::Test(condition, next) => (Some(condition), *next),
                Instruction::Evolve { flow, .. } => (Some(&flow.domain), END),
                Instruction::Choice(one, other) => {
                    let one = self.follow(*one, state.clone(), gaps, left / 2);
                    return (self.follow(*other, state, gaps, left / 2) || one) && passes;
                }
                Instruction::Loop { .. } | Instruction::End => break,
            };
            if let Some(condition) = condition {
                condition.gaps(&state, gaps);
                passes &= condition.truth(&state, ROUNDING) != Some(false);
            }
            label = next;
        }
        passes
    }
}
