//! `counterexample`: a checked run that breaks the problem, or the current goal.

use super::Answer;
use super::picture::Picture;
use crate::cancel::Cancel;
use crate::error::Error;
use crate::explore::refute;
use crate::parse::Model;
use crate::syntax::Sequent;

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    picture: Picture,
}

impl Flags {
    pub fn answer(&self, model: &Model, title: &str, goal: Option<&Sequent>, cancel: &Cancel) -> Result<Answer, Error> {
        let goal = goal.map(Sequent::formula).filter(|goal| *goal != model.problem);
        let (heading, refutation) = match refute(&model.problem, cancel)? {
            Some(refutation) => ("The problem itself is false. This counterexample was checked exactly.", refutation),
            None => match goal.as_ref().map(|goal| refute(goal, cancel)).transpose()?.flatten() {
                Some(refutation) => (
                    "This goal is false, but no counterexample to the problem was found.\n\
                     So an invariant or a cut on the way here is too weak or wrong, or something needed was hidden.",
                    refutation,
                ),
                None => {
                    let subject = if goal.is_some() { "this goal or to the problem" } else { "the problem" };
                    return Ok(Answer {
                        text: format!("No counterexample to {subject} was found. That is no proof.\n"),
                        is_good: true,
                    });
                }
            },
        };
        let mut text = format!("{heading}\n{refutation}");
        if self.picture.is_wanted() {
            let picture = self.picture.produce(model, title, &refutation.trace(cancel)?, cancel)?;
            if self.picture.prints_csv() {
                text = picture;
            } else if self.picture.plot {
                text = format!("{text}\n{picture}");
            }
        }
        Ok(Answer { text, is_good: false })
    }
}
