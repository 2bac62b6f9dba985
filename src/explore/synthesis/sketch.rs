//! Reads a game as a sketch: a loop whose cycle has steps of the environment, and decisions of the controller.

use super::steps::{Action, Step, evolutions, flattened, path_count, program};
use crate::error::Error;
use crate::explore::abbreviation::abbreviated;
use crate::numeric::claim::peeled;
use crate::syntax::Comparison::{Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{Formula, FormulaKind, Modality, Ode, Program, ProgramKind, Term, Var, VarSet};

/// How much of a statement an error quotes.
const QUOTED: usize = 60;
/// Each way through the cycle has its own part in every precondition, and in the proof.
const MOST_PATHS: usize = 256;

pub struct Sketch {
    pub assumptions: Vec<Formula>,
    /// The loop and its postcondition, as they are written.
    pub game: Formula,
    pub(super) cycle: Vec<Step>,
    pub safe: Formula,
    /// What the cycle may change.
    pub written: VarSet,
    pub action_count: usize,
}

/// The bound on the time between two decisions.
pub struct Period {
    pub clock: Var,
    pub length: Term,
    /// The part of the domain that says so.
    pub bound: Formula,
}

#[derive(Clone, Copy, PartialEq)]
enum Player {
    Controller,
    Environment,
}

impl Player {
    fn other(self) -> Self {
        if self == Self::Controller { Self::Environment } else { Self::Controller }
    }
}

/// The parts of a sequence, each with the player who resolves it.
fn moves(program: &Program, player: Player) -> Vec<(Program, Player)> {
    match program.exposed() {
        ProgramKind::Sequence(first, second) => [moves(first, player), moves(second, player)].concat(),
        ProgramKind::Dual(inner) => moves(inner, player.other()),
        _ => vec![(program.clone(), player)],
    }
}

/// The options of a choice of the controller, each as a sequence.
fn options(sequence: Vec<(Program, Player)>) -> Vec<Vec<(Program, Player)>> {
    if let [(only, Player::Controller)] = &sequence[..]
        && let ProgramKind::Choice(left, right) = only.exposed()
    {
        return [left, right].into_iter().flat_map(|option| options(moves(option, Player::Controller))).collect();
    }
    vec![sequence]
}

/// How many moves at the start make an opening: the controller's tests, and all up to its last `x:=*` with those.
fn opening_length(sequence: &[(Program, Player)]) -> usize {
    let is_test = |(program, player): &&(Program, Player)| {
        *player == Player::Controller && matches!(program.exposed(), ProgramKind::Test(_))
    };
    let simple = sequence.iter().take_while(|(program, player)| match program.exposed() {
        ProgramKind::Random(_) | ProgramKind::Test(_) => *player == Player::Controller,
        kind => matches!(kind, ProgramKind::Assign(..)),
    });
    let picks = simple.enumerate().filter(|(_, (program, _))| matches!(program.exposed(), ProgramKind::Random(_)));
    let picked = picks.last().map_or(0, |(index, _)| index + 1);
    picked + sequence[picked..].iter().take_while(is_test).count()
}

#[derive(Default)]
struct Reader {
    action_count: usize,
}

impl Reader {
    fn steps(&mut self, mut sequence: &[(Program, Player)]) -> Result<Vec<Step>, Error> {
        let mut steps = Vec::new();
        while let Some((program, player)) = sequence.first() {
            let is_pick = *player == Player::Controller && matches!(program.exposed(), ProgramKind::Random(_));
            let (now, later) = sequence.split_at(if is_pick { opening_length(sequence) } else { 1 });
            steps.push(if is_pick { Step::Decide(vec![self.action(now)?]) } else { self.step(program, *player)? });
            sequence = later;
        }
        Ok(steps)
    }

    fn action(&mut self, sequence: &[(Program, Player)]) -> Result<Action, Error> {
        let index = self.action_count;
        self.action_count += 1;
        let (opening, rest) = sequence.split_at(opening_length(sequence));
        let opening = opening.iter().map(|(program, player)| self.step(program, *player)).collect::<Result<_, _>>()?;
        Ok(Action { index, opening, rest: self.steps(rest)? })
    }

    fn step(&mut self, program: &Program, player: Player) -> Result<Step, Error> {
        let refuse = |reason: &str| Error::new(format!("in `{}`, {reason}", abbreviated(program, QUOTED)));
        Ok(match (program.exposed(), player) {
            (ProgramKind::Assign(var, value), _) => Step::Assign(var.clone(), value.clone()),
            (ProgramKind::Test(test) | ProgramKind::Ode(Ode { domain: test, .. }), _) if !test.is_first_order() => {
                return Err(refuse("the test has a modality, which a sketch may not"));
            }
            (ProgramKind::Random(var), Player::Environment) => Step::Any(var.clone()),
            (ProgramKind::Random(var), Player::Controller) => Step::Pick(var.clone()),
            (ProgramKind::Test(test), Player::Environment) => Step::Given(test.clone()),
            (ProgramKind::Test(test), Player::Controller) => Step::Needed(test.clone()),
            (ProgramKind::Ode(ode), Player::Environment) => Step::Evolve(ode.clone()),
            (ProgramKind::Ode(_), Player::Controller) => {
                return Err(refuse("the controller would pick the duration, which no guard can express")
                    .help("leave the differential equation outside the `^@`"));
            }
            (ProgramKind::Choice(left, right), Player::Environment) => {
                Step::Either(self.steps(&moves(left, player))?, self.steps(&moves(right, player))?)
            }
            (ProgramKind::Choice(..), Player::Controller) => {
                let options = options(vec![(program.clone(), player)]);
                Step::Decide(options.iter().map(|option| self.action(option)).collect::<Result<_, _>>()?)
            }
            (ProgramKind::Loop(..), _) => {
                return Err(refuse("there is a loop inside the loop, which a sketch may not have"));
            }
            _ => return Err(refuse("the program has no definition, so nothing is known of what it does")),
        })
    }
}

impl Sketch {
    /// `None` unless `problem` is about a loop that the environment repeats, and in which the controller has a choice.
    pub fn of(problem: &Formula) -> Result<Option<Self>, Error> {
        let (assumptions, game) = peeled(&problem.unfold(&|_| true));
        let FormulaKind::Modal(modality, program, safe) = game.kind() else { return Ok(None) };
        let player = if *modality == Modality::Box { Player::Environment } else { Player::Controller };
        let [(repeated, Player::Environment)] = &moves(program, player)[..] else { return Ok(None) };
        let ProgramKind::Loop(body, _) = repeated.kind() else { return Ok(None) };
        if !body.is_game() {
            return Ok(None);
        }
        let sketch = Self::of_cycle(assumptions, &game, body, safe)?;
        Ok((sketch.action_count > 0).then_some(sketch))
    }

    pub(super) fn of_cycle(
        assumptions: Vec<Formula>,
        game: &Formula,
        body: &Program,
        safe: &Formula,
    ) -> Result<Self, Error> {
        if !safe.is_first_order() {
            return Err(Error::new(format!("the postcondition of a sketch may have no modality, but it is `{safe}`")));
        }
        let mut reader = Reader::default();
        let cycle = reader.steps(&moves(body, Player::Environment))?;
        if path_count(&cycle) > MOST_PATHS {
            return Err(Error::new(format!("there are more than {MOST_PATHS} ways through the cycle of this sketch"))
                .help("join choices, or treat independent parts one by one"));
        }
        Ok(Self {
            assumptions,
            game: game.clone(),
            cycle,
            safe: safe.clone(),
            written: body.written().clone(),
            action_count: reader.action_count,
        })
    }

    /// The variables and constants that it mentions.
    pub fn names(&self) -> VarSet {
        VarSet::union_of(self.assumptions.iter().chain([&self.game]).map(Formula::mentioned))
    }

    /// Whether an action sets `var`.
    pub fn is_chosen(&self, var: &Var) -> bool {
        let sets = |action: &Action| program(&action.steps(), &[]).written().contains(var);
        flattened(&self.cycle).iter().any(|step| matches!(step, Step::Decide(actions) if actions.iter().any(sets)))
    }

    /// From a clock that the cycle resets, and that a domain bounds.
    pub(super) fn period(&self) -> Option<Period> {
        let steps = flattened(&self.cycle);
        let is_reset = |clock: &Var| {
            steps
                .iter()
                .any(|step| matches!(step, Step::Assign(var, value) if var == clock && *value == Term::integer(0)))
        };
        evolutions(&self.cycle).into_iter().find_map(|ode| {
            ode.domain.conjuncts().into_iter().find_map(|bound| {
                let (lesser, greater) = match bound.kind() {
                    FormulaKind::Compare(Less | LessEqual, lesser, greater)
                    | FormulaKind::Compare(Greater | GreaterEqual, greater, lesser) => (lesser, greater),
                    _ => return None,
                };
                let is_clock = |var: &&Var| ode.equation_for(var) == Some(&Term::integer(1)) && is_reset(var);
                let clock =
                    lesser.as_var().filter(is_clock).filter(|_| !greater.free().intersects(&ode.evolving()))?.clone();
                Some(Period { clock, length: greater.clone(), bound: bound.clone() })
            })
        })
    }
}
