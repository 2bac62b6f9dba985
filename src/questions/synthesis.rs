//! `discover` on a sketch: its flags, and the answer in words or as JSON.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::Answer;
use super::regions::Regions;
use super::values::{items, variable};
use crate::cancel::{Cancel, Stopped};
use crate::error::{Error, Span};
use crate::explore::{Controller, Request, Sight, Sketch, Synthesis, abbreviated, displayed, synthesise};
use crate::session::{Task, replace_file};
use crate::syntax::{Formula, Var, VarSet};

/// The most characters of an action in the answer.
const ACTION: usize = 60;

#[derive(clap::Args)]
#[command(next_help_heading = "For a sketch")]
#[group(id = "synthesis")]
pub struct Flags {
    /// Write the finished model, with its proofs, to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the answer as one JSON object
    #[arg(long, conflicts_with = "plot")]
    json: bool,
    /// Let the guards of the actions that set NAME read only these variables, constants, and what the action picks
    #[arg(long, value_name = "NAME: NAMES")]
    sees: Vec<String>,
    #[command(flatten)]
    regions: Regions,
}

fn sight(text: &str, sketch: &Sketch, known: &VarSet) -> Result<Sight, Error> {
    let whole = Span::new("--sees", text);
    let (name, list) = whole.split_once(":").ok_or_else(|| whole.error("expected `name: names`, such as `a: x, v`"))?;
    let chosen = variable(known, &name)?;
    if !sketch.is_chosen(&chosen) {
        return Err(name.error(format!("no action of the controller sets `{chosen}`")));
    }
    let names = items(&list).into_iter().filter(|name| !name.text().trim().is_empty());
    Ok(Sight { chosen, visible: names.map(|name| variable(known, &name)).collect::<Result<_, _>>()? })
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

impl Flags {
    pub fn is_used(&self) -> bool {
        self.output.is_some() || self.json || !self.sees.is_empty() || self.regions.is_used()
    }

    pub fn answer(
        &self,
        task: &Task,
        sketch: &Sketch,
        parameter: Option<Var>,
        candidate: Option<Formula>,
        cancel: &Cancel,
    ) -> Result<Answer, Error> {
        let (known, name) = (&sketch.names(), &task.entry().name);
        if let Some(path) = self.output.as_ref().filter(|path| is_same_file(path, &task.archive.path)) {
            return Err(Error::new(format!("`{}` is the sketch itself", path.display()))
                .help("give the finished model another name"));
        }
        let sights = self.sees.iter().map(|text| sight(text, sketch, known)).collect::<Result<_, _>>()?;
        let plane = self.regions.plane(task.model()?, known)?;
        let unsolved = |status: &str, reason: &str| Answer {
            text: if self.json {
                format!("{}\n", json!({"name": name, "status": status, "reason": reason}))
            } else {
                format!("{reason}\n")
            },
            is_good: false,
        };
        let controller = match synthesise(sketch, &Request { name: name.clone(), sights, parameter, candidate }, cancel)
        {
            Ok(Synthesis::Found(controller)) => controller,
            Ok(Synthesis::Impossible) => {
                return Ok(unsolved(
                    "impossible",
                    "No controller exists: the kernel proved the game lost from every state that meets the assumptions.",
                ));
            }
            Ok(Synthesis::Contradictory) => {
                return Ok(unsolved("open", "There is nothing to control: the assumptions cannot hold."));
            }
            Ok(Synthesis::Unproved) if !self.sees.is_empty() => {
                return Ok(unsolved(
                    "open",
                    "No guards were found that always allow an action. The controller may need more than `--sees` shows it.",
                ));
            }
            Ok(Synthesis::Unproved) => {
                return Ok(unsolved("open", "No guards were found that the kernel could prove."));
            }
            Ok(Synthesis::NotFound) => {
                return Ok(unsolved(
                    "open",
                    "No envelope was found. An assumption may be missing, such as the sign of a constant, or a bound on the time of a cycle.",
                ));
            }
            Err(Stopped::Timeout) if self.json => return Ok(unsolved("timeout", "The time ran out.")),
            Err(stopped) => return Err(stopped.into()),
        };
        let plot = plane.map(|plane| self.regions.produce(&plane, name, &controller, cancel)).transpose()?;
        let mut text = report(&controller);
        if let Some(path) = &self.output {
            replace_file(path, controller.model.as_bytes())?;
            let _ = writeln!(text, "The finished model is in `{}`, with its proofs.", path.display());
        }
        text.extend(plot.filter(|plot| !plot.is_empty()).map(|plot| format!("\n{plot}")));
        Ok(Answer {
            text: if self.json { format!("{}\n", as_json(name, &controller)) } else { text },
            is_good: !controller.excludes_start,
        })
    }
}

fn as_json(name: &str, controller: &Controller) -> Value {
    let guards = controller.guards.iter();
    json!({
        "name": name,
        "status": "proved",
        "invariant": controller.envelope.to_string(),
        "guards": guards.clone().map(|guard| guard.condition.to_string()).collect::<Vec<_>>(),
        "actions": guards.clone().map(|guard| &guard.action).collect::<Vec<_>>(),
        "cautious": guards.map(|guard| guard.is_cautious).collect::<Vec<_>>(),
        "assuming": controller.lasting.to_string(),
        "largest": controller.largest_under.is_some(),
        "switches": controller.switches,
        "excludes_start": controller.excludes_start,
    })
}

fn report(controller: &Controller) -> String {
    let mut text =
        format!("The controller can stay safe for ever in the envelope{}\n", displayed(&controller.envelope));
    for guard in &controller.guards {
        let verdict = match &guard.condition {
            condition if condition.is_constant(true) && guard.tests.is_constant(true) => {
                "is always allowed.".to_owned()
            }
            condition if condition.is_constant(true) => "needs no guard beyond its own test.".to_owned(),
            condition if condition.is_constant(false) => "is never allowed.".to_owned(),
            condition => format!("is allowed if{}", displayed(condition)),
        };
        let caution =
            if guard.is_cautious { "\n  The weakest guard was out of reach, so this one may be stricter." } else { "" };
        let _ = writeln!(text, "- `{}` {verdict}{caution}", abbreviated(&guard.action, ACTION));
    }
    text += "The kernel proved that the guards keep the envelope, and that some action is always allowed in it";
    let lasting = &controller.lasting;
    text += &if lasting.is_constant(true) { ".\n".to_owned() } else { format!(",\nassuming `{lasting}`.\n") };
    match &controller.largest_under {
        Some(scope) if scope == lasting => {
            text += "It also proved the envelope the largest: from any other state, no controller stays safe.\n"
        }
        Some(scope) => {
            let _ = writeln!(text, "It also proved the envelope the largest among the states with `{scope}`.");
        }
        None => text += "A larger envelope may exist.\n",
    }
    if controller.excludes_start {
        text += "No state that meets the assumptions lies in the envelope, so the finished model cannot start.\n";
    }
    text
}
