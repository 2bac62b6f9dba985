//! The lemmas and the theorem, step by step.

use std::iter::Peekable;

use super::evidence::{EvidenceReader, KEYWORDS};
use super::expressions::Expressions;
use super::steps::apply;
use super::words::{Fault, Line, count};
use crate::cancel::Cancel;
use crate::evidence::Evidence;
use crate::kernel::{Proof, arithmetic};
use crate::limits;
use crate::syntax::{Formula, Sequent};

/// The theorem is valid if the unchecked leaves are.
pub struct Verdict {
    pub theorem: Formula,
    /// Each with its line.
    pub unchecked: Vec<(usize, Formula)>,
}

struct Replay<'a, L: Iterator> {
    lines: Peekable<L>,
    /// The number of the line that was read last.
    line: usize,
    expressions: Expressions,
    lemmas: Vec<Proof>,
    unchecked: Vec<(usize, Formula)>,
    cancel: &'a Cancel,
}

/// Replays the lines between the first and the last of a certificate.
pub fn replay<'a>(lines: impl Iterator<Item = Line<'a>>, cancel: &Cancel) -> Result<Verdict, Fault> {
    let (expressions, lemmas, unchecked) = Default::default();
    let mut replay = Replay { lines: lines.peekable(), line: 1, expressions, lemmas, unchecked, cancel };
    match replay.sections() {
        Ok(theorem) => Ok(Verdict { theorem, unchecked: replay.unchecked }),
        Err(fault) => Err(fault.at(replay.line)),
    }
}

impl<'a, L: Iterator<Item = Line<'a>>> Replay<'_, L> {
    fn next(&mut self) -> Result<Vec<&'a str>, Fault> {
        let words;
        (self.line, words) = self.lines.next().ok_or_else(|| Fault::new("the proof is not finished"))?;
        self.cancel.check()?;
        Ok(words)
    }

    fn next_if(&mut self, starts: impl Fn(&str) -> bool) -> Result<Option<Vec<&'a str>>, Fault> {
        self.lines.peek().is_some_and(|(_, words)| starts(words[0])).then(|| self.next()).transpose()
    }

    fn sections(&mut self) -> Result<Formula, Fault> {
        while let Some(words) = self.next_if(|word| word.starts_with('#'))? {
            self.expressions.define(&words)?;
        }
        let theorem = loop {
            match self.next()?.as_slice() {
                ["lemma", formula, _] => {
                    let lemma = self.proof(&self.expressions.formula(formula)?)?;
                    self.lemmas.push(lemma);
                }
                ["theorem", formula] => break self.expressions.formula(formula)?,
                words => return Err(Fault::expected("`lemma FORMULA NAME` or `theorem FORMULA`", words[0])),
            }
        };
        let proof = self.proof(&theorem)?;
        if self.next_if(|_| true)?.is_some() {
            return Err(Fault::new("this line comes after the end of the proof"));
        }
        assert!(proof.proves(&theorem) || !self.unchecked.is_empty(), "only an unchecked leaf stays open");
        Ok(theorem)
    }

    /// A proof whose premises are the unchecked leaves.
    fn proof(&mut self, formula: &Formula) -> Result<Proof, Fault> {
        // The proofs that wait for the one at hand, each with those of its first premises.
        let mut waiting = vec![(Proof::start(&Sequent::goal(formula.clone())), Vec::new())];
        loop {
            let (proof, parts) = waiting.pop().expect("the outermost proof is returned");
            let Some(goal) = proof.premises().get(parts.len()) else {
                let finished = proof.graft(&parts)?;
                match waiting.last_mut() {
                    Some((_, parts)) => parts.push(finished),
                    None => return Ok(finished),
                }
                continue;
            };
            match self.step(goal)? {
                Done::Finished(part) => waiting.push((proof, [parts, vec![part]].concat())),
                // Joining a chain at once lets go of the goals along it.
                Done::Reduced(step) if proof.premises().len() == 1 => waiting.push((proof.graft(&[step])?, parts)),
                Done::Reduced(step) => waiting.extend([(proof, parts), (step, vec![])]),
            }
        }
    }

    fn step(&mut self, goal: &Sequent) -> Result<Done, Fault> {
        let words = self.next()?;
        let sizes =
            goal.iter().map(|(_, formula)| if formula.depth() > limits::DEPTH { usize::MAX } else { formula.size() });
        if sizes.fold(0, usize::saturating_add) > limits::SIZE || goal.left.len() + goal.right.len() > limits::DEPTH {
            return Err(Fault::new("the goal of this step is too large"));
        }
        Ok(match words.as_slice() {
            ["use", index] => {
                let lemma = self.lemmas.get(count("", index)? as usize).filter(|lemma| lemma.conclusion() == goal);
                Done::Finished(
                    lemma.ok_or_else(|| Fault::new("no earlier lemma with this number proves the goal"))?.clone(),
                )
            }
            ["unchecked"] if goal.formula().is_first_order() => {
                self.unchecked.push((self.line, goal.formula()));
                Done::Finished(Proof::start(goal))
            }
            ["arithmetic", formula] if self.expressions.formula(formula)? != goal.formula() => {
                return Err(Fault::new("this formula is not the goal"));
            }
            ["arithmetic", _] => Done::Finished(self.leaf(goal)?),
            _ => {
                let arguments = self.expressions.arguments(&words[1..])?;
                Done::Reduced(apply(&words[0].replace('-', " "), &arguments, goal, self.cancel)?)
            }
        })
    }

    fn leaf(&mut self, goal: &Sequent) -> Result<Proof, Fault> {
        let (first_line, mut evidence) = (self.line, Evidence::default());
        while let Some(words) = self.next_if(|word| KEYWORDS.contains(&word))? {
            EvidenceReader { expressions: &self.expressions, cancel: self.cancel }.add(&words, &mut evidence)?;
        }
        arithmetic::close(goal, &evidence, self.cancel).map_err(|refusal| Fault::from(refusal).at(first_line))
    }
}

enum Done {
    /// No further line belongs to this goal.
    Finished(Proof),
    Reduced(Proof),
}
