//! Writes the tactics that prove a finished model.

use super::arena::{Arena, Settings, forgotten, with_values};
use super::flow::Flow;
use super::steps::{Step, guarded};
use crate::cancel::Stopped;
use crate::syntax::{Formula, Term, TermKind};

pub fn indented(text: &str) -> String {
    format!("  {}", text.replace('\n', "\n  "))
}

/// One tactic for each goal, in order.
pub fn branches(tactics: &[String]) -> String {
    format!("<(\n{}\n)", indented(&tactics.join(",\n")))
}

/// Writes proofs of `[steps]post`, where `post` needs only arithmetic once its programs are worked out.
pub struct Writer<'a> {
    pub arena: &'a Arena<'a>,
    pub guards: &'a [Formula],
}

impl Writer<'_> {
    pub fn proof(&self, steps: &[Step]) -> Result<String, Stopped> {
        self.nested(&[steps], &Settings::new())
    }

    /// For one box within the other, each with a sequence of steps.
    fn nested(&self, boxes: &[&[Step]], settings: &Settings) -> Result<String, Stopped> {
        self.arena.cancel.spend(1)?;
        let Some((steps, inner)) = boxes.split_first() else { return Ok("?reduce(1); QE".to_owned()) };
        let Some((step, rest)) = steps.split_first() else { return self.nested(inner, settings) };
        let after = [&[rest], inner].concat();
        let go_on = |tactic: &str, settings: &Settings| {
            Ok::<_, Stopped>(format!("{tactic};\n{}", self.nested(&after, settings)?))
        };
        let through = |branch: &[Step]| self.nested(&[&[branch], &after[..]].concat(), settings);
        let split = |first: String, second: String| format!("choiceb(1); andR(1); {}", branches(&[first, second]));
        let proof = match step {
            Step::Assign(var, value) => {
                let (settings, is_set) = self.arena.assigned(settings, var, value, &after.concat());
                go_on(if is_set { "assignb(1)" } else { "assignEquality(1)" }, &settings)?
            }
            Step::Any(var) | Step::Pick(var) => go_on("randomb(1); allR(1)", &forgotten(settings, var))?,
            Step::Given(_) | Step::Needed(_) => go_on("testb(1); implyR(1)", settings)?,
            Step::Either(left, right) => split(through(left)?, through(right)?),
            Step::Decide(actions) => {
                let proofs = actions
                    .iter()
                    .map(|action| through(&guarded(action, self.guards)))
                    .collect::<Result<Vec<_>, _>>()?;
                proofs.into_iter().rev().reduce(|rest, first| split(first, rest)).unwrap_or_default()
            }
            Step::Evolve(ode) => match &*self.arena.flow(ode, settings)? {
                Flow::Solved(_) if after.iter().all(|steps| steps.is_empty()) => self.nested(&[], settings)?,
                Flow::Solved(_) => go_on("solve(1); (allR(1) | implyR(1))*", settings)?,
                Flow::Bounded(bounds) => {
                    let old = |var| Term::new(TermKind::Apply("old".into(), vec![Term::var(var)]));
                    let olds: Vec<_> = bounds.starts.iter().map(|(var, name)| (name.clone(), old(var))).collect();
                    let cut = |(fact, tactic): &(Formula, &str)| {
                        format!("dC(\"{}\", 1); <(skip, {tactic});\n", with_values(fact, &olds))
                    };
                    let cuts: String = bounds.facts.iter().map(cut).collect();
                    go_on(&format!("{cuts}dWplus(1)"), settings)?
                }
            },
        };
        Ok(if rest.is_empty() { proof } else { format!("composeb(1); {proof}") })
    }
}
