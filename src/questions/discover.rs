//! `discover`: the condition that a conjecture lacks, or the controller that a sketch does.

use super::values::variable;
use super::{Answer, synthesis};
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::explore::{Question, Sketch, annotation, discover};
use crate::parse::Undeclared;
use crate::session::Task;
use crate::syntax::Formula;

#[derive(clap::Args)]
pub struct Flags {
    /// Solve the condition for this variable, where it is linear in it
    #[arg(long = "for", value_name = "NAME")]
    parameter: Option<String>,
    /// Let the condition mention only these variables, and constants; it must hold for all values of the others
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    over: Vec<String>,
    /// Let the condition mention the values that `x:=*` chooses
    #[arg(long)]
    chosen: bool,
    /// The candidate invariant of the loop, in place of its `@invariant`
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    invariant: Option<String>,
    #[command(flatten)]
    synthesis: synthesis::Flags,
}

impl Flags {
    /// `conjecture` is the problem of `task`, or a goal in its proof.
    pub fn answer(&self, task: &Task, conjecture: &Formula, cancel: &Cancel) -> Result<Answer, Error> {
        let model = task.model()?;
        let known = conjecture.mentioned();
        let invariant = |text: &String| model.scope.formula(&Span::new("--invariant", text), Undeclared::InGoal(known));
        let question = Question {
            parameter: self.parameter.as_ref().map(|name| variable(known, &Span::new("--for", name))).transpose()?,
            over: self.over.iter().map(|name| variable(known, &Span::new("--over", name))).collect::<Result<_, _>>()?,
            chosen: self.chosen,
            invariant: self.invariant.as_ref().map(invariant).transpose()?,
        };
        // With a candidate invariant, the question is what that lacks, unless a flag asks for a controller.
        let candidate = question.invariant.clone().or_else(|| annotation(conjecture));
        if candidate.is_none() || self.synthesis.is_used() {
            match Sketch::of(conjecture).map_err(|error| error.at(&task.entry().span))? {
                Some(_) if self.chosen || !self.over.is_empty() => {
                    return Err(Error::new("`--over` and `--chosen` do not apply to a sketch")
                        .help("`--sees` limits what a guard may read"));
                }
                Some(sketch) => return self.synthesis.answer(task, &sketch, question.parameter, candidate, cancel),
                None if self.synthesis.is_used() => {
                    return Err(task
                        .entry()
                        .span
                        .error("these flags need a sketch, and this problem leaves no choice to a controller")
                        .help("a sketch has the form `assumptions -> [{... {a ++ b}^@ ...}*]safe`"));
                }
                None => {}
            }
        }
        let discovery = discover(conjecture, &question, cancel)?;
        // The solution of an equation brings these in, whatever the model calls so.
        let is_twin = |name: &&str| model.scope.declares_own(name) && discovery.text.contains(&format!("{name}("));
        let note =
            |name| format!("The model has its own `{name}`, but here `{name}` may also be the built-in function.\n");
        let notes: String = ["exp", "ln", "sin", "cos"].into_iter().filter(is_twin).map(note).collect();
        Ok(Answer { text: discovery.text + &notes, is_good: discovery.is_complete })
    }
}
