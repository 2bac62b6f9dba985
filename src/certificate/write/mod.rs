//! Writing a finished proof down. Nothing here is trusted.
//!
//! A proof keeps its steps but not its goals. So it is replayed twice, side by side: as it was made, and with its
//! definitions written out, as `verify` will.

mod bridge;
mod evidence;
mod expressions;
mod order;

use rustc_hash::FxHashMap;

use self::bridge::Bridge;
use self::expressions::Expressions;
use self::order::InOrder;
use super::envelope::sealed;
use super::leaves::Leaves;
use super::plain::Plain;
use super::read::{Fault, apply};
use crate::cancel::{Cancel, Stopped};
use crate::kernel::{Event, Proof, Record, Step};
use crate::limits;
use crate::syntax::Sequent;

/// The certificate of a proof that has no premises and one formula as its conclusion.
pub fn write(proof: &Proof, leaves: &mut Leaves, cancel: &Cancel) -> Result<String, Fault> {
    let (plain, expressions, lemmas, lemma_texts) = Default::default();
    let mut writer = Writer { plain, expressions, lemmas, lemma_texts, leaves, cancel };
    let (theorem, steps) = writer.section(proof.conclusion(), proof.record())?;
    Ok(sealed(&format!("{}{}theorem {theorem}\n{steps}", writer.expressions.text, writer.lemma_texts.concat())))
}

struct Writer<'a> {
    plain: Plain,
    expressions: Expressions,
    /// The number of each lemma that is written, by its goal without definitions.
    lemmas: FxHashMap<Sequent, usize>,
    lemma_texts: Vec<String>,
    leaves: &'a mut Leaves,
    cancel: &'a Cancel,
}

enum Goal {
    /// The next steps of the proof are for `folded`, and those of the certificate for `plain`.
    Recorded { folded: Sequent, plain: Sequent },
    /// Left by a bridge.
    Side(Sequent),
}

impl Writer<'_> {
    /// The label of the formula that `record` proves, and the lines of its proof.
    fn section(&mut self, conclusion: &Sequent, record: &Record) -> Result<(String, String), Fault> {
        let (plain, mut records, mut text) = (self.plain.sequent(conclusion), InOrder::new(record), String::new());
        let label = self.expressions.label(&plain.formula());
        let mut goals = vec![Goal::Recorded { folded: conclusion.clone(), plain }];
        while let Some(goal) = goals.pop() {
            self.cancel.check()?;
            if text.len() as u64 > limits::FILE_BYTES {
                return Err(Stopped::TooLarge.into());
            }
            match goal {
                Goal::Side(goal) => text += &self.side_goal(&goal),
                Goal::Recorded { folded, plain } => {
                    let wanted = self.plain.sequent(&folded);
                    let bridge = Bridge::between(plain, &wanted)?;
                    text.extend(bridge.steps.iter().map(|step| self.line(step)));
                    goals.extend(bridge.side_goals.into_iter().map(Goal::Side));
                    let record = records.next().ok_or_else(|| Fault::new("the proof is not finished"))?;
                    text += &self.recorded(record, &folded, wanted, &mut goals)?;
                }
            }
        }
        Ok((label, text))
    }

    /// The lines for one record. Its premises are added to `goals`.
    fn recorded(
        &mut self,
        record: &Record,
        folded: &Sequent,
        plain: Sequent,
        goals: &mut Vec<Goal>,
    ) -> Result<String, Fault> {
        match &record.event {
            Event::Rule(Step { rule, arguments }, _) => {
                let step =
                    Step { rule, arguments: arguments.iter().map(|argument| self.plain.argument(argument)).collect() };
                let original = apply(rule, arguments, folded, self.cancel)?;
                let unfolded = apply(rule, &step.arguments, &plain, self.cancel)?;
                let pairs = original.premises().iter().zip(unfolded.premises()).rev();
                goals.extend(
                    pairs.map(|(folded, plain)| Goal::Recorded { folded: folded.clone(), plain: plain.clone() }),
                );
                // Such as the unfolding of a definition.
                let is_idle = unfolded.premises() == [plain];
                Ok(if is_idle { String::new() } else { self.line(&step) })
            }
            Event::Lemma(name, conclusion) => {
                if !self.lemmas.contains_key(&plain) {
                    let (label, steps) = self.section(conclusion, &record.parts[0])?;
                    self.lemmas.insert(plain.clone(), self.lemma_texts.len());
                    self.lemma_texts.push(format!(
                        "lemma {label} \"{}\"\n{steps}",
                        name.as_deref().unwrap_or("law").replace(char::is_whitespace, "_")
                    ));
                }
                Ok(format!("use {}\n", self.lemmas[&plain]))
            }
            _ => Ok(self.leaf(&plain)),
        }
    }

    fn line(&mut self, step: &Step) -> String {
        let arguments = step.arguments.iter().map(|argument| self.expressions.argument(argument));
        [step.rule.replace(' ', "-")].into_iter().chain(arguments).collect::<Vec<_>>().join(" ") + "\n"
    }

    fn side_goal(&mut self, goal: &Sequent) -> String {
        match goal.right.last().and_then(|claim| goal.left.index_of(claim)) {
            Some(assumption) => format!("identity {assumption} {}\n", goal.right.len() - 1),
            None => self.leaf(goal),
        }
    }

    fn leaf(&mut self, goal: &Sequent) -> String {
        let formula = goal.formula();
        let Some(found) = self.leaves.evidence(&formula) else { return "unchecked\n".into() };
        format!("arithmetic {}\n{}", self.expressions.label(&formula), evidence::lines(found, &mut self.expressions))
    }
}
