//! `discover`: the condition that a conjecture lacks.

use super::Answer;
use super::values::variable;
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::explore::{Question, discover};
use crate::parse::{Model, Undeclared};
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
}

impl Flags {
    /// `conjecture` is the problem of `model`, or a goal in its proof.
    pub fn answer(&self, model: &Model, conjecture: &Formula, cancel: &Cancel) -> Result<Answer, Error> {
        let known = conjecture.mentioned();
        let invariant = |text: &String| model.scope.formula(&Span::new("--invariant", text), Undeclared::InGoal(known));
        let question = Question {
            parameter: self.parameter.as_ref().map(|name| variable(known, &Span::new("--for", name))).transpose()?,
            over: self.over.iter().map(|name| variable(known, &Span::new("--over", name))).collect::<Result<_, _>>()?,
            chosen: self.chosen,
            invariant: self.invariant.as_ref().map(invariant).transpose()?,
        };
        let discovery = discover(conjecture, &question, cancel)?;
        // The solution of an equation brings these in, whatever the model calls so.
        let is_twin = |name: &&str| model.scope.declares_own(name) && discovery.text.contains(&format!("{name}("));
        let note =
            |name| format!("The model has its own `{name}`, but here `{name}` may also be the built-in function.\n");
        let notes: String = ["exp", "ln", "sin", "cos"].into_iter().filter(is_twin).map(note).collect();
        Ok(Answer { text: discovery.text + &notes, is_good: discovery.is_complete })
    }
}
