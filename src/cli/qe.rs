//! `bridle qe`: quantifier elimination.

use super::time_limit::TimeLimit;
use super::trouble::Trouble;
use crate::error::Span;
use crate::explore::eliminate;
use crate::parse::{Scope, Undeclared};
use crate::render::output::{Exit, remark, say, warn};

#[derive(clap::Args)]
pub struct Qe {
    /// A formula of real arithmetic, such as '\exists x (a*x^2+b*x+c=0)'
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// The answer need only be equivalent where this formula holds
    #[arg(long, value_name = "FORMULA", default_value = "true", allow_hyphen_values = true)]
    assume: String,
    #[command(flatten)]
    limit: TimeLimit,
}

impl Qe {
    pub fn run(self) -> Result<Exit, Trouble> {
        let text = Span::new("formula", self.formula);
        let (scope, text) = Scope::default().importing(&text);
        let read = |span: Span| {
            let (formula, ambiguities) = scope.statement(&span, Undeclared::Accept)?;
            warn("qe", &ambiguities.warnings().collect::<Vec<_>>());
            if formula.is_first_order() {
                return Ok(formula);
            }
            Err(span.error("a modality is not arithmetic").help("`bridle discover` finds conditions for programs"))
        };
        let (formula, assumptions) = (read(text)?, read(Span::new("assumption", self.assume))?);
        match eliminate(&formula, &assumptions, &self.limit.start()).unwrap_or_else(|stopped| Err(stopped.to_string()))
        {
            Ok(answer) => Ok(say(&format!("{answer}\n")).map(|()| Exit::Success)?),
            Err(reason) => {
                remark(&format!("no answer: {reason}\n"));
                Ok(Exit::NotProved)
            }
        }
    }
}
