//! The complete procedure: cylindrical algebraic coverings (Ábrahám, Davenport, England and Kremer), with quantifiers
//! and Boolean structure (Kremer and Nalbach).
//!
//! Variables get sample values one by one. When a sample fails, the reason rules out a whole cell around it; when the
//! cells cover a line, their projection is the reason why the previous sample fails. A quantified part is decided by
//! the same search as soon as its free variables have values, so no prenex form is needed.
//!
//! Inside, variables are renamed to their levels, so that a polynomial's main variable is the last to get a value.

mod cell;
mod cover;
mod order;

use std::ops::Range;

use rustc_hash::FxHashMap;

use self::cell::{Invariance, Line, Reason};
use self::cover::Cover;
pub use self::order::order;
use crate::algebra::Point;
use crate::arithmetic::condition::shared::Shared;
use crate::arithmetic::condition::{Condition, Junction};
use crate::arithmetic::models::evaluate::{complete, specialised};
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::{Sign, Signs, Variable};
use crate::syntax::Quantifier;

/// A model that extends `base` to `variables`, sampled in that order. The base must give all other free variables.
pub fn find_model(
    condition: &Condition,
    base: &Point,
    variables: &[Variable],
    work: &Work,
) -> Result<Option<Point>, Stopped> {
    let (mut search, root, names) = Search::new(&specialised(condition, base, work)?, base, variables, work);
    let levels = (names.len() - variables.len()) as Variable..names.len() as Variable;
    if !search.seek(&root, levels.clone(), true, true)?.0 {
        return Ok(None);
    }
    complete(&mut search.point, levels);
    Ok(Some(search.point.renamed(|level| names[level as usize])))
}

/// Polynomials whose signs around `point` fix the condition's truth value there. With `describing`, every point with
/// the same signs has that value too (by Thom's lemma, since they are closed under derivatives).
pub fn boundary(condition: &Condition, point: &Point, describing: bool, work: &Work) -> Result<Vec<Shared>, Stopped> {
    let (mut search, root, names) = Search::new(condition, point, &[], work);
    let (_, mut reason) = search.seek(&root, 0..0, true, false)?;
    let mut found = Vec::new();
    for level in (0..names.len() as Variable).rev() {
        let sample = search.point.value(level).cloned().expect("the point has all levels");
        search.point.pop();
        let mut pending: Vec<_> = reason.polynomials.keys().filter(|p| p.mentions(level)).cloned().collect();
        let mut line = Line::new(level, work);
        if describing {
            let whole = line.cell(reason.clone(), &sample, &search.point)?;
            pending.extend([whole.low, whole.high].into_iter().flatten().map(|end| end.polynomial));
        }
        while let Some(polynomial) = pending.pop() {
            found.push(Shared::new(polynomial.renamed(|level| names[level as usize])));
            if describing {
                reason.require(&polynomial, Invariance::Sign);
                let factors = work.factors_of(polynomial.derivative(level))?;
                reason.require_all(&factors, Invariance::Sign);
                pending.extend(factors.iter().map(|factor| factor.0.clone()).filter(|factor| factor.mentions(level)));
            }
        }
        let cell = line.cell(std::mem::take(&mut reason), &sample, &search.point)?;
        line.project(&cell, &search.point, &mut reason)?;
    }
    found.sort();
    found.dedup();
    Ok(found)
}

enum Node {
    Constant(bool),
    /// An index into the polynomials, and the signs allowed.
    Atom(usize, Signs),
    /// Cheap parts come first.
    Junction(Junction, Vec<Node>),
    Quantified(Box<Block>),
}

struct Block {
    /// The value of the body that decides the quantifier.
    decisive: bool,
    levels: Range<Variable>,
    body: Node,
    /// The highest free level.
    depends: Option<Variable>,
    /// Its index among the remembered verdicts.
    index: usize,
}

struct Search<'a> {
    work: &'a Work,
    point: Point,
    polynomials: Vec<Shared>,
    indices: FxHashMap<Shared, usize>,
    /// What is known at the point: the polynomials' signs and the blocks' verdicts.
    signs: Vec<Option<Sign>>,
    verdicts: Vec<Option<(bool, Reason)>>,
    /// For each level, the polynomials and the blocks that are complete with it.
    complete: Vec<(Vec<usize>, Vec<usize>)>,
}

impl<'a> Search<'a> {
    /// The search, the compiled condition, and the variable at each free level.
    fn new(condition: &Condition, base: &Point, variables: &[Variable], work: &'a Work) -> (Self, Node, Vec<Variable>) {
        let names: Vec<_> = base.coordinates().map(|entry| entry.0).chain(variables.iter().copied()).collect();
        let mut levels: FxHashMap<_, _> = names.iter().copied().zip(0..).collect();
        let mut search = Self {
            work,
            point: base.renamed(|variable| levels[&variable]),
            polynomials: Vec::new(),
            indices: FxHashMap::default(),
            signs: Vec::new(),
            verdicts: Vec::new(),
            complete: vec![Default::default(); names.len()],
        };
        let root = search.compile(condition, &mut levels);
        (search, root, names)
    }

    fn compile(&mut self, condition: &Condition, levels: &mut FxHashMap<Variable, Variable>) -> Node {
        match condition {
            Condition::Constant(value) => Node::Constant(*value),
            Condition::Atom(atom) => {
                let renamed = atom.polynomial.renamed(|variable| levels[&variable]);
                let signs = atom.signs * renamed.leading_sign();
                let index = *self.indices.entry(Shared::new(renamed)).or_insert_with_key(|polynomial| {
                    self.complete[polynomial.main_variable().unwrap_or(0) as usize].0.push(self.polynomials.len());
                    self.polynomials.push(polynomial.clone());
                    self.signs.push(None);
                    self.polynomials.len() - 1
                });
                Node::Atom(index, signs)
            }
            Condition::Junction(kind, parts) => {
                let mut parts: Vec<_> = parts.iter().map(|part| self.compile(part, levels)).collect();
                parts.sort_by_cached_key(|part| self.weight(part));
                Node::Junction(*kind, parts)
            }
            Condition::Quantified(quantifier, ..) => {
                let depends = condition.free_variables().iter().map(|variable| levels[variable]).max();
                let (variables, body) = condition.prefix(*quantifier);
                let first = self.complete.len() as Variable;
                levels.extend(order(variables.clone(), &body.polynomials(), 0).into_iter().zip(first..));
                self.complete.resize(self.complete.len() + variables.len(), Default::default());
                let own = first..self.complete.len() as Variable;
                let index = self.verdicts.len();
                self.verdicts.push(None);
                if let Some(level) = depends {
                    self.complete[level as usize].1.push(index);
                }
                let (decisive, body) = (*quantifier == Quantifier::Exists, self.compile(body, levels));
                Node::Quantified(Box::new(Block { decisive, levels: own, body, depends, index }))
            }
        }
    }

    fn weight(&self, node: &Node) -> (Variable, u32, u32, usize) {
        match node {
            Node::Constant(_) => Default::default(),
            Node::Atom(index, _) => {
                let polynomial = &self.polynomials[*index];
                let level = polynomial.main_variable().unwrap_or(0);
                (level, polynomial.degree(level), polynomial.total_degree(), polynomial.term_count())
            }
            Node::Junction(_, parts) => parts.iter().map(|part| self.weight(part)).max().unwrap_or_default(),
            Node::Quantified(block) => (Variable::MAX, 0, 0, block.levels.len()),
        }
    }

    /// Whether some values of `levels` give `body` the value `wanted`, and why. With `keep`, such values stay in the
    /// point, and only a failure has a reason.
    fn seek(
        &mut self,
        body: &Node,
        levels: Range<Variable>,
        wanted: bool,
        keep: bool,
    ) -> Result<(bool, Reason), Stopped> {
        if let Some(value) = self.truth(body)? {
            let mut reason = Reason { closed: true, ..Reason::default() };
            if value != wanted || !keep {
                self.explain(body, value, &mut reason)?;
            }
            return Ok((value == wanted, reason));
        }
        let (level, cancel) = (levels.start, &self.work.cancel);
        let (mut line, mut cover) = (Line::new(level, self.work), Cover::default());
        while let Some(sample) = cover.sample(&self.point, cancel)? {
            self.point.push(level, self.point.simplified(&sample, cancel)?);
            let (found, reason) = self.seek(body, level + 1..levels.end, wanted, keep)?;
            if found && keep {
                return Ok((true, reason));
            }
            self.point.pop();
            let (polynomials, blocks) = &self.complete[level as usize];
            polynomials.iter().for_each(|&index| self.signs[index] = None);
            blocks.iter().for_each(|&index| self.verdicts[index] = None);
            let cell = line.cell(reason, &sample, &self.point)?;
            if found {
                let mut reason = Reason::default();
                line.project(&cell, &self.point, &mut reason)?;
                return Ok((true, reason));
            }
            cover.exclude(cell, &self.point, cancel)?;
        }
        Ok((false, cover.project(&line, &self.point)?))
    }

    /// The value at the point, if enough variables have values.
    fn truth(&mut self, node: &Node) -> Result<Option<bool>, Stopped> {
        let has_value = |level: Option<Variable>| level.is_none_or(|level| self.point.value(level).is_some());
        match node {
            Node::Constant(value) => Ok(Some(*value)),
            Node::Atom(index, signs) => {
                let polynomial = &self.polynomials[*index];
                if self.signs[*index].is_none() && has_value(polynomial.main_variable()) {
                    self.signs[*index] = Some(self.point.sign(polynomial, &self.work.cancel)?);
                }
                Ok(self.signs[*index].map(|sign| signs.contains(sign)))
            }
            Node::Junction(kind, parts) => {
                self.work.spend(parts.len().div_ceil(32))?;
                let mut value = Some(kind.neutral());
                for part in parts {
                    match self.truth(part)? {
                        Some(decisive) if decisive != kind.neutral() => return Ok(Some(decisive)),
                        Some(_) => {}
                        None => value = None,
                    }
                }
                Ok(value)
            }
            Node::Quantified(block) => {
                if self.verdicts[block.index].is_none() && has_value(block.depends) {
                    let (found, reason) = self.seek(&block.body, block.levels.clone(), block.decisive, false)?;
                    self.verdicts[block.index] = Some((found == block.decisive, Reason { closed: false, ..reason }));
                }
                Ok(self.verdicts[block.index].as_ref().map(|verdict| verdict.0))
            }
        }
    }

    /// Adds the reason why a node has the value that it has.
    fn explain(&mut self, node: &Node, value: bool, reason: &mut Reason) -> Result<(), Stopped> {
        match node {
            Node::Constant(_) => {}
            Node::Atom(index, signs) => {
                reason.require_all(&self.work.factors(&self.polynomials[*index])?, Invariance::Sign);
                reason.closed &= signs.contains(Sign::Zero) == value;
            }
            Node::Junction(kind, parts) => {
                for part in parts {
                    if self.truth(part)? == Some(value) {
                        self.explain(part, value, reason)?;
                        if value != kind.neutral() {
                            break;
                        }
                    }
                }
            }
            Node::Quantified(block) => self.verdicts[block.index].iter().for_each(|verdict| reason.absorb(&verdict.1)),
        }
        Ok(())
    }
}
