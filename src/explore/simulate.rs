//! Simulation of a model: picks the program to run, finds initial values, runs it once, and says how it ended.

use super::queries::{Search, quantifier_free, reducer, satisfy};
use fastrand::Rng;

use super::abbreviation::abbreviated;
use super::fraction::simplest_near;
use super::table::significant;
use super::trace::{Trace, moving};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::numeric::claim::{Claim, drawing_order, signed};
use crate::numeric::plain::Plain;
use crate::numeric::{
    Care, Ending, Estimate, Journal, Layout, Machine, Pace, Reading, Rounds, Runner, SMALLEST, Sample, TIMELESS_ROUNDS,
};
use crate::parse::import_advice;
use crate::syntax::{Fold, Formula, FormulaKind, Modality, Program, Substitute, Term, Var};

/// The work spent on one question to the arithmetic.
const SOLVING: u64 = 2_000_000;

/// How often initial values are drawn in search of a run that gets anywhere.
const MOST_DRAWS: usize = 8;

pub struct Settings {
    /// The initial values that are given, each in terms of the earlier ones.
    pub values: Vec<(Var, Term)>,
    /// Runs in place of the problem's program.
    pub program: Option<Program>,
    pub seed: u64,
    pub time: f64,
    /// Without a limit, a loop goes on while time passes in it.
    pub rounds: Option<usize>,
    /// Whether every evolution lasts as long as it can.
    pub longest: bool,
    /// Whether a value that is not given is an error.
    pub no_draw: bool,
}

pub struct Simulation {
    pub trace: Trace,
    /// The initial values.
    pub opening: String,
    /// How the run ended, and what that does and does not show.
    pub closing: String,
    /// Whether the run ended in a violation or broke down.
    pub has_failed: bool,
}

/// What the postcondition of the simulated claim stands for.
#[derive(PartialEq)]
enum Aim {
    Stay,
    /// The problem has a diamond, and the claim's postcondition is the negated goal.
    Reach,
    /// The postcondition cannot be evaluated.
    Unwatched,
}

/// The claim with the most to run. A diamond or a game at its end is run too.
fn subject(problem: &Formula, cancel: &Cancel) -> Result<(Claim, Aim), Error> {
    let extended = |mut claim: Claim| {
        let (mut aim, mut plain) = (Aim::Stay, Plain::within(problem));
        while let FormulaKind::Modal(modality, program, post) = claim.post.clone().exposed() {
            claim.steps.push(plain.program(program));
            claim.post = post.clone();
            aim = if *modality == Modality::Diamond { Aim::Reach } else { Aim::Stay };
        }
        claim.post = signed(&claim.post, aim == Aim::Stay);
        (claim, aim)
    };
    let size = |(claim, _): &(Claim, Aim)| claim.steps.iter().map(Program::size).sum::<usize>();
    let found = Claim::all(problem).into_iter().map(extended).rev().max_by_key(size);
    let (mut claim, mut aim) = found.unwrap_or_else(|| (Claim::whole(problem), Aim::Stay));
    if Layout::default().condition(&claim.post, &reducer(cancel)).is_err() {
        cancel.check()?;
        (claim.post, aim) = (Formula::constant(true), Aim::Unwatched);
    }
    Ok((claim, aim))
}

fn listing(values: impl IntoIterator<Item = (Var, f64)>) -> String {
    values.into_iter().map(|(var, value)| format!("{var}={}", significant(value, 6))).collect::<Vec<_>>().join(", ")
}

pub fn simulate(problem: &Formula, settings: &Settings, cancel: &Cancel) -> Result<Simulation, Error> {
    let (mut claim, aim) = subject(problem, cancel)?;
    if let Some(program) = &settings.program {
        let whole = Modality::Box.of(program.clone(), problem.clone());
        claim.steps = vec![Plain::within(&whole).program(program)];
    }
    if claim.steps.is_empty() {
        return Err(Error::new("the problem has no program to simulate").help("give one with `--program`"));
    }
    let is_given = |var: &Var| settings.values.iter().any(|(given, _)| given == var);
    let drawn = drawing_order(claim.free().iter().filter(|var| !is_given(var)).cloned());
    if settings.no_draw && !drawn.is_empty() {
        let names: Vec<_> = drawn.iter().map(|var| format!("`{var}`")).collect();
        return Err(Error::new(format!("no value is given for {}", names.join(", ")))
            .help(format!("add `--set {}=NUMBER`, or leave out `--no-draw`", drawn[0])));
    }
    let mut machine = Machine::new(&claim, &drawn, &reducer(cancel))?;
    let given = given_state(&mut machine.layout, &settings.values)?;
    let longest = if settings.longest { 1.0 } else { 0.6 };
    let rounds = match settings.rounds {
        None if machine.evolves_in_loop() => Rounds::WhileTimePasses,
        given => Rounds::AtMost(given.unwrap_or(TIMELESS_ROUNDS)),
    };
    let pace =
        Pace { time: settings.time, rounds, longest, edge: 0.0, patience: 4000, samples: 400, care: Care::Close };
    let mut rng = Rng::with_seed(settings.seed);
    let (moving, mut draws) = (moving(&claim.steps), 0);
    let (start, mut run, ending) = loop {
        let start = match Runner::new(&machine, given.clone(), pace, &mut rng, cancel).set_up()? {
            Some(state) => state,
            None => solved_start(&claim.assumption, &machine.layout, given.clone(), &drawn, cancel)?,
        };
        let (run, ending) = Runner::new(&machine, start.clone(), Pace { edge: 0.1, ..pace }, &mut rng, cancel).run()?;
        // Values under which nothing can happen, such as a negative time bound, show nothing.
        let is_frozen = !moving.is_empty() && run.samples.iter().all(|sample| sample.time == 0.0);
        let is_idle = matches!(ending, Ending::Blocked(_, false)) || (is_frozen && !matches!(ending, Ending::Violated));
        draws += 1;
        if !is_idle || drawn.is_empty() || draws == MOST_DRAWS {
            break (start, run, ending);
        }
    };
    let values = |vars: &mut dyn Iterator<Item = &Var>| {
        listing(vars.filter_map(|var| Some((var.clone(), start[machine.layout.find(var)?].shown()))))
    };
    let mut opening = String::new();
    if !settings.values.is_empty() {
        opening += &format!("Given: {}\n", values(&mut settings.values.iter().map(|(var, _)| var)));
    }
    if !drawn.is_empty() {
        opening += &format!("Drawn with seed {}: {}\n", settings.seed, values(&mut drawn.iter()));
    }
    let is_violation = matches!(ending, Ending::Violated) && aim == Aim::Stay;
    let mut trace = Trace { layout: machine.layout, samples: std::mem::take(&mut run.samples), moving, is_violation };
    if matches!(ending, Ending::Stalled { .. }) {
        trace.shorten_standstill();
    }
    let (closing, has_failed) = closing(&claim, &aim, &ending, &trace, &run);
    Ok(Simulation { trace, opening, closing, has_failed })
}

/// The run that stays in the state with these values.
pub fn at_rest(values: &[(Var, Term)]) -> Result<Trace, Error> {
    let mut layout = Layout::default();
    let state = given_state(&mut layout, values)?.iter().map(|number| number.value).collect();
    Ok(Trace {
        layout,
        samples: vec![Sample { time: 0.0, state, is_event: true }],
        moving: Vec::new(),
        is_violation: false,
    })
}

fn given_state(layout: &mut Layout, values: &[(Var, Term)]) -> Result<Vec<Estimate>, Error> {
    let mut state = Vec::new();
    for (var, term) in values {
        let (slot, quantity) = (layout.slot(var), layout.quantity(term)?);
        state.resize(layout.vars.len(), Estimate::UNSET);
        if let Some(missing) =
            term.free().iter().find(|var| layout.find(var).is_none_or(|slot| state[slot].value.is_nan()))
        {
            return Err(Error::new(format!("the value of `{var}` needs `{missing}`, which has no value"))
                .help(format!("set `{missing}` before `{var}`{}", import_advice(missing.name()))));
        }
        state[slot] = quantity.evaluate(&state);
        if !state[slot].value.is_finite() {
            return Err(Error::new(format!("`{term}` is not a finite number, so it cannot be the value of `{var}`")));
        }
    }
    state.resize(layout.vars.len(), Estimate::UNSET);
    Ok(state)
}

/// Where drawing fails, exact arithmetic finds initial values, or the assumptions that contradict each other.
fn solved_start(
    assumption: &Formula,
    layout: &Layout,
    mut state: Vec<Estimate>,
    drawn: &[Var],
    cancel: &Cancel,
) -> Result<Vec<Estimate>, Error> {
    let known: Vec<_> = layout
        .vars
        .iter()
        .cloned()
        .zip(state.iter().map(|number| number.value))
        .filter(|(_, value)| !value.is_nan())
        .collect();
    let exact = |value: f64| Term::rational(&simplest_near(value, 1e-14 * value.abs().min(1.0)));
    let pairs: Vec<_> = known.iter().map(|(var, value)| (var.clone(), exact(*value))).collect();
    let solve = |parts: &[Formula]| -> Result<Search, Error> {
        let formula = quantifier_free(&Formula::all(parts.to_vec()), cancel)?;
        let Some(formula) = formula.and_then(|formula| formula.substitute(&pairs).ok()) else {
            return Ok(Search::Unknown);
        };
        Ok(satisfy(&formula, SOLVING, cancel)?)
    };
    let mut parts = assumption.conjuncts();
    match solve(&parts)? {
        Search::Found(values) => {
            for (slot, var) in layout.vars.iter().enumerate().filter(|(_, var)| drawn.contains(var)) {
                state[slot] = values.get(var).map_or(Estimate::exact(0.0), |value| {
                    value.as_rational().map_or_else(|| Estimate::rounded(value.approximate()), Estimate::of)
                });
            }
            if layout.clone().condition(assumption, &reducer(cancel))?.holds(&state, Reading::Likely).is_some() {
                return Ok(state);
            }
        }
        Search::Impossible => {
            for index in (0..parts.len()).rev() {
                let part = parts.remove(index);
                if !matches!(solve(&parts)?, Search::Impossible) {
                    parts.insert(index, part);
                }
            }
            let conflict = Formula::all(parts);
            let involved = listing(known.into_iter().filter(|(var, _)| conflict.free().contains(var)));
            let with = if involved.is_empty() { String::new() } else { format!(" with {involved}") };
            return Err(Error::new(format!("the precondition is unsatisfiable: `{conflict}` cannot hold{with}")));
        }
        Search::Unknown => {}
    }
    Err(Error::new("found no initial values that satisfy the precondition").help("give more of them with `--set`"))
}

/// What to say at the end, and whether it is bad news.
fn closing(claim: &Claim, aim: &Aim, ending: &Ending, trace: &Trace, run: &Journal) -> (String, bool) {
    let last = &trace.samples[trace.samples.len() - 1];
    let round = if run.rounds > 0 { format!(", in round {}", run.rounds) } else { String::new() };
    let moment = format!("time {}{round}", significant(last.time, 6));
    let watched = abbreviated(&signed(&claim.post, *aim != Aim::Reach), 100);
    let code = |statement: &Program| abbreviated(statement, 80);
    let (mut text, has_failed) = match ending {
        Ending::Violated => {
            let value = |var: &Var| Some((var.clone(), last.state[trace.layout.find(var)?]));
            let values = listing(claim.post.free().iter().filter_map(value));
            let (news, truth) = if *aim == Aim::Reach { ("Goal reached", "holds") } else { ("Violation", "fails") };
            let with = if values.is_empty() { values } else { format!(" with {values}") };
            (format!("{news} at {moment}: `{watched}` {truth}{with}.\n"), *aim == Aim::Stay)
        }
        Ending::Finished => (format!("The program ended at {moment}.\n"), false),
        Ending::OutOfTime => (format!("Stopped at {moment}: the limit of `--time`.\n"), false),
        Ending::OutOfRounds => (format!("Stopped at {moment}: the limit of `--rounds`.\n"), false),
        Ending::Stalled { rounds, time } => {
            let took = if *time > 0.0 { format!("only {}", significant(*time, 3)) } else { "no time".to_owned() };
            let cause = format!("time stalls, as the last {rounds} rounds took {took}");
            (format!("Stopped at {moment}: {cause}. `--rounds` sets another limit.\n"), false)
        }
        Ending::Blocked(statement, true) => {
            (format!("The loop ends at {moment}: no choice was found that gets past `{}`.\n", code(statement)), false)
        }
        Ending::Blocked(statement, false) => {
            (format!("The run is stuck at {moment}: no choice was found that gets past `{}`.\n", code(statement)), true)
        }
        Ending::BlowUp(var, statement) => {
            (format!("The run blows up at {moment}: `{var}` grows without bound in `{}`.\n", code(statement)), true)
        }
        Ending::Undefined(var, statement) => {
            let cause = "divides by zero or takes a root of a negative number";
            (format!("The run breaks down at {moment}: for `{var}`, `{}` {cause}.\n", code(statement)), true)
        }
        Ending::TooFine(statement) => (
            format!("The run breaks down at {moment}: `{}` needs too many steps of the integrator.\n", code(statement)),
            true,
        ),
    };
    match (aim, run.doubt) {
        _ if has_failed || matches!(ending, Ending::Violated) => {}
        (_, Some(time)) => {
            let (time, truth) = (significant(time, 4), if *aim == Aim::Reach { "hold" } else { "fail" });
            text += &format!(
                "`{watched}` seems to {truth} at time {time}, but the errors are too large by then to tell.\n"
            );
        }
        (Aim::Stay, None) => text += &format!("No violation of `{watched}` was seen.\n"),
        (Aim::Reach, None) => text += &format!("The goal `{watched}` was not reached.\n"),
        (Aim::Unwatched, None) => text += "The postcondition cannot be evaluated in a state, so it was not watched.\n",
    }
    if let Some(var) = run.faint.map(|slot| &trace.layout.vars[slot]) {
        text +=
            &format!("`{var}` came closer to 0 than {SMALLEST:e}. Such a value keeps its sign, and is shown as 0.\n");
    }
    if claim.steps.iter().any(Program::is_game) {
        text += "This is a game, and both players moved at random.\n";
    }
    text += "A simulation is no proof: it follows one run, in floating point.";
    text += if trace.is_violation { " `counterexample` looks for an exact one.\n" } else { "\n" };
    (text, has_failed)
}
