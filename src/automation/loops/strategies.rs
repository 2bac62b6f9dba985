//! The simplest strategies in a game: always taking the same branch. Each leaves a program that can be simulated.

use crate::syntax::{Program, ProgramKind};

/// Further combinations of branches are left out.
const MOST_STRATEGIES: usize = 4;

/// What `game` does under each strategy of the player who has the choices under `^@`. The values that she may choose
/// are left to her opponent.
pub fn strategies(game: &Program) -> Vec<Program> {
    resolved(game, false)
}

fn resolved(game: &Program, is_ours: bool) -> Vec<Program> {
    let both = |left, right, join: fn(Program, Program) -> Program| {
        let seconds = resolved(right, is_ours);
        let pairs = resolved(left, is_ours)
            .into_iter()
            .flat_map(|first| seconds.iter().map(move |it| (first.clone(), it.clone())));
        pairs.map(|(first, second)| join(first, second)).take(MOST_STRATEGIES).collect()
    };
    match game.exposed() {
        _ if !is_ours && !game.is_game() => vec![game.clone()],
        ProgramKind::Dual(inner) => resolved(inner, !is_ours),
        ProgramKind::Choice(left, right) if is_ours => {
            [left, right].into_iter().flat_map(|branch| resolved(branch, true)).take(MOST_STRATEGIES).collect()
        }
        ProgramKind::Choice(left, right) => both(left, right, Program::choice),
        ProgramKind::Sequence(first, second) => both(first, second, Program::then),
        ProgramKind::Loop(body, hints) => resolved(body, is_ours)
            .into_iter()
            .map(|body| Program::new(ProgramKind::Loop(body, hints.clone())))
            .collect(),
        _ => vec![game.clone()],
    }
}
