//! A claim compiled to a graph of instructions, each of which knows what comes next.

use super::claim::Claim;
use super::estimate::{Estimate, Reading};
use super::gaps::Gaps;
use super::number::Number;
use super::{Condition, Flow, Layout, Quantity, Reducer};
use crate::error::Error;
use crate::syntax::{Formula, Program, ProgramKind, Var};

/// The index of an instruction.
pub type Label = usize;

/// Where every run ends.
pub const END: Label = 0;

/// How many instructions a look ahead follows, besides one for each variable.
pub const FORESIGHT: usize = 48;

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
    pub fn new(claim: &Claim, drawn: &[Var], reduce: Reducer<'_>) -> Result<Self, Error> {
        let mut layout = Layout::of(claim.free().iter());
        let post = layout.condition(&claim.post, reduce)?;
        let code = vec![(Instruction::End, Program::test(Formula::constant(true)))];
        let mut machine = Self { layout, code, setup: END, start: END, post };
        for step in claim.steps.iter().rev() {
            machine.start = machine.compile(step, machine.start, false, reduce)?;
        }
        let draws = drawn.iter().map(|var| Program::new(ProgramKind::Random(var.clone())));
        for step in draws.chain([Program::test(claim.assumption.clone())]).rev() {
            machine.setup = machine.compile(&step, machine.setup, false, reduce)?;
        }
        Ok(machine)
    }

    fn compile(&mut self, program: &Program, next: Label, in_loop: bool, reduce: Reducer<'_>) -> Result<Label, Error> {
        let instruction = match program.kind() {
            ProgramKind::Assign(var, term) => {
                Instruction::Assign(self.layout.slot(var), self.layout.quantity(term)?, next)
            }
            ProgramKind::Random(var) => Instruction::Random(self.layout.slot(var), next),
            ProgramKind::Test(condition) => Instruction::Test(self.layout.condition(condition, reduce)?, next),
            ProgramKind::Ode(ode) => {
                Instruction::Evolve { flow: Flow::new(ode, &mut self.layout, reduce)?, in_loop, next }
            }
            ProgramKind::Sequence(first, second) => {
                let second = self.compile(second, next, in_loop, reduce)?;
                return self.compile(first, second, in_loop, reduce);
            }
            ProgramKind::Choice(left, right) => Instruction::Choice(
                self.compile(left, next, in_loop, reduce)?,
                self.compile(right, next, in_loop, reduce)?,
            ),
            ProgramKind::Loop(body, _) => {
                let head = self.code.len();
                self.code.push((Instruction::End, program.clone()));
                self.code[head].0 = Instruction::Loop { body: self.compile(body, head, true, reduce)?, exit: next };
                return Ok(head);
            }
            ProgramKind::Dual(inner) => return self.compile(inner, next, in_loop, reduce),
            ProgramKind::Defined(call) => return self.compile(call.body(), next, in_loop, reduce),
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

    /// Whether time can pass in some loop.
    pub fn evolves_in_loop(&self) -> bool {
        self.code.iter().any(|(instruction, _)| matches!(instruction, Instruction::Evolve { in_loop: true, .. }))
    }

    pub fn ahead(&self, label: Label) -> Ahead<'_> {
        Ahead { machine: self, label }
    }
}

/// The tests that follow an instruction.
#[derive(Clone, Copy)]
pub struct Ahead<'a> {
    machine: &'a Machine,
    label: Label,
}

impl Ahead<'_> {
    pub fn can_pass(self, state: &[Estimate]) -> bool {
        self.follow(state.to_vec(), FORESIGHT + state.len(), &mut |condition, state| {
            condition.holds(state, Reading::Likely) != Some(false)
        })
    }

    /// Shows `passes` each test with the state there, and says whether all on some way pass.
    fn follow<N: Number>(
        mut self,
        mut state: Vec<N>,
        reach: usize,
        passes: &mut impl FnMut(&Condition, &[N]) -> bool,
    ) -> bool {
        let mut all_pass = true;
        for left in (0..reach).rev() {
            self.label = match &self.machine.code[self.label].0 {
                Instruction::Assign(slot, value, next) => {
                    state[*slot] = value.evaluate(&state);
                    *next
                }
                Instruction::Random(slot, next) => {
                    state[*slot] = N::constant(Estimate::UNSET);
                    *next
                }
                Instruction::Test(condition, next) => {
                    all_pass &= passes(condition, &state);
                    *next
                }
                Instruction::Evolve { flow, .. } => return passes(&flow.domain, &state) && all_pass,
                Instruction::Choice(one, other) => {
                    let one = self.machine.ahead(*one).follow(state.clone(), left / 2, passes);
                    return (self.machine.ahead(*other).follow(state, left / 2, passes) || one) && all_pass;
                }
                Instruction::Loop { .. } | Instruction::End => break,
            };
        }
        all_pass
    }
}

impl Gaps for Ahead<'_> {
    fn gaps<N: Number>(&self, state: &[N]) -> Vec<N> {
        let mut gaps = Vec::new();
        self.follow(state.to_vec(), FORESIGHT + state.len(), &mut |condition, state| {
            condition.append_gaps(state, &mut gaps);
            true
        });
        gaps
    }
}
