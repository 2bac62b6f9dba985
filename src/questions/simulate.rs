//! `simulate`: one run of a model.

use super::Answer;
use super::picture::Picture;
use super::values::assignments;
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::explore::{Settings, simulate};
use crate::parse::{Model, Undeclared};

/// The rows of the printed table.
const ROWS: usize = 21;

#[derive(clap::Args)]
pub struct Flags {
    /// Initial values, separated by commas; the others are drawn so that the precondition holds
    #[arg(long, value_name = "NAME=TERM")]
    set: Vec<String>,
    /// Draw no initial values: one that is not set is an error
    #[arg(long)]
    no_draw: bool,
    /// Resolves the draws and the choices
    #[arg(long, default_value_t = 1, value_name = "N")]
    seed: u64,
    /// Stop after this much time
    #[arg(long, default_value_t = 20.0, value_parser = duration, allow_hyphen_values = true)]
    time: f64,
    /// Stop after this many rounds of the loop [default: when time stalls, or 100 if the loop has no evolution]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    rounds: Option<u32>,
    /// Let every evolution last as long as it can
    #[arg(long)]
    longest: bool,
    /// Run this program, written with the model's definitions, in place of the problem's own
    #[arg(long, value_name = "TEXT")]
    program: Option<String>,
    #[command(flatten)]
    picture: Picture,
}

fn duration(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|time| (1e-6..=1e12).contains(time)).ok_or("expected a number from 1e-6 to 1e12")
}

impl Flags {
    pub fn answer(&self, model: &Model, title: &str, cancel: &Cancel) -> Result<Answer, Error> {
        let program = self
            .program
            .as_ref()
            .map(|text| model.scope.program(&Span::new("--program", text), Undeclared::Accept))
            .transpose()?;
        let known =
            program.iter().fold(model.problem.mentioned().clone(), |all, program| all.union(program.mentioned()));
        let Self { seed, time, longest, no_draw, .. } = *self;
        let settings = Settings {
            values: assignments(&self.set, model, &known)?,
            program,
            seed,
            time,
            rounds: self.rounds.map(|rounds| rounds as usize),
            longest,
            no_draw,
        };
        let simulation = simulate(&model.problem, &settings, cancel)?;
        let mut text = self.picture.produce(model, title, &simulation.trace, cancel)?;
        if !self.picture.prints_csv() {
            if !self.picture.is_wanted() {
                text = simulation.trace.table(&self.picture.columns(model, &simulation.trace)?, Some(ROWS))?.text();
            }
            let parts = [simulation.opening, text, simulation.closing];
            text = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n");
        }
        Ok(Answer { text, is_good: !simulation.has_failed })
    }
}
