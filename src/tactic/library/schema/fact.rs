//! Rewriting with a valid formula, and closing a goal that is an instance of one.

use super::axiom::Schema;
use super::binding::Binding;
use super::sealed::{self, only, restated, seal};
use super::specialise::{by_proof, specialise};
use crate::kernel::Proof;
use crate::kernel::context::{congruent, context_at, monotone, split};
use crate::kernel::sequent::{connective, cut};
use crate::syntax::Connective::{Equiv, Imply};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Connective, Formula, FormulaKind, Place, Polarity, Position, Sequent};
use crate::tactic::library::arithmetic::qe;
use crate::tactic::library::propositional::{close, closing};
use crate::tactic::library::recast::evident;
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// What arithmetic may spend on a condition, before that is left as a goal.
const CONDITION_BUDGET: u64 = 20_000;

#[derive(Clone, Copy)]
pub enum Fact<'a> {
    Axiom(&'a Schema),
    /// A proof without premises, of one formula.
    Lemma(&'a Proof),
}

/// A fact `A → B → (L ↔ R)` or `A → B → (L → R)`, seen from L or from R. A whole fact is equivalent to `true`.
struct Keyed {
    conditions: Vec<Formula>,
    matched: Formula,
    replacement: Formula,
    /// The connective between the two, and the side that is matched.
    joint: Option<(Connective, usize)>,
}

impl Keyed {
    fn of(statement: &Formula, key: &[usize]) -> Option<Self> {
        let (matched, replacement, joint) = match (statement.exposed(), key) {
            (_, []) => (statement.clone(), Formula::constant(true), None),
            (FormulaKind::Binary(joint @ (Imply | Equiv), l, r), [0]) => (l.clone(), r.clone(), Some((*joint, 0))),
            (FormulaKind::Binary(joint @ (Imply | Equiv), l, r), [1]) => (r.clone(), l.clone(), Some((*joint, 1))),
            (FormulaKind::Binary(Imply, condition, rest), [1, inner @ ..]) => {
                let mut keyed = Self::of(rest, inner)?;
                keyed.conditions.insert(0, condition.clone());
                return Some(keyed);
            }
            _ => return None,
        };
        Some(Self { conditions: vec![], matched, replacement, joint })
    }

    fn sealed(&self) -> Self {
        let conditions = self.conditions.iter().map(seal).collect();
        Self { conditions, matched: seal(&self.matched), replacement: seal(&self.replacement), joint: self.joint }
    }

    fn statement(&self) -> Formula {
        let (matched, replacement) = (self.matched.clone(), self.replacement.clone());
        let core = match self.joint {
            None => matched,
            Some((joint, 0)) => joint.of(matched, replacement),
            Some((joint, _)) => joint.of(replacement, matched),
        };
        self.conditions.iter().rev().fold(core, |rest, condition| condition.clone().implies(rest))
    }

    /// What may take the place of the matched part. The conditions come along, as something to prove.
    fn result(&self, polarity: Polarity) -> Result<Formula, Failure> {
        let (replacement, condition) = (self.replacement.clone(), Formula::all(self.conditions.iter().cloned()));
        match (self.joint, polarity) {
            (Some((Imply, 0)), Polarity::Positive | Polarity::Mixed) => Err(Failure::needs("something assumed")),
            (Some((Imply, 1)), Polarity::Negative | Polarity::Mixed) => Err(Failure::needs("something to prove")),
            _ if self.conditions.is_empty() => Ok(replacement),
            (_, Polarity::Positive) => Ok(replacement.and(condition)),
            (_, Polarity::Negative) => Ok(condition.implies(replacement)),
            (_, Polarity::Mixed) => Err(Failure::needs("a formula that is not under `<->` or inside a program")),
        }
    }

    /// The second premise of monotonicity or congruence, without the constant facts.
    fn obligation(&self, polarity: Polarity) -> Result<Sequent, Failure> {
        let (old, new) = (self.matched.clone(), self.result(polarity)?);
        Ok(match polarity {
            Polarity::Positive => Sequent::new([new], [old]),
            Polarity::Negative => Sequent::new([old], [new]),
            Polarity::Mixed => Sequent::goal(old.equiv(new)),
        })
    }
}

impl Fact<'_> {
    pub fn statement(self) -> Formula {
        match self {
            Self::Axiom(schema) => schema.pattern(),
            Self::Lemma(proof) => proof.conclusion().formula(),
        }
    }

    fn described(self) -> String {
        match self {
            Self::Axiom(schema) => format!("the axiom \"{}\", {}", schema.name, schema.statement),
            Self::Lemma(_) => format!("the lemma {}", self.statement()),
        }
    }

    fn instance(self, engine: &Engine<'_>, binding: &Binding) -> Result<Proof, Failure> {
        let proof = match self {
            Self::Axiom(schema) => return schema.instance(engine, binding),
            Self::Lemma(proof) => proof,
        };
        let wanted = binding.fill(&self.statement());
        let specialised = Failure::caught(specialise(proof, &binding.terms))?;
        if let Some(instance) = specialised.filter(|instance| instance.conclusion().formula().same_as(&wanted)) {
            return Ok(instance);
        }
        // No rule replaces a constant, a predicate or a program, so such an instance needs a proof of its own.
        let proved = Failure::caught((engine.automation.prove)(&engine.native(), &Sequent::goal(wanted.clone())))?;
        let unproved = || {
            Failure::because(format!(
                "`{wanted}` does not come from the lemma by replacing variables, and `auto` does not prove it"
            ))
        };
        Ok(proved.ok_or_else(unproved)?.proof().clone())
    }

    /// Whether `subject` has the shape of the part at `key`.
    pub fn matches(self, subject: &Formula, key: &[usize]) -> bool {
        let pattern = Keyed::of(&self.statement(), key);
        pattern.is_some_and(|pattern| Binding::default().matching(&pattern.matched, subject).is_some())
    }

    /// Replaces the formula at `position`, an instance of the part at `key`, by the other side of that part.
    pub fn use_at(self, engine: &Engine<'_>, goal: &Sequent, position: &Position, key: &[usize]) -> Outcome {
        let no_side = || Failure::because(format!("the key is no side of `->` or `<->` in {}", self.described()));
        let (context, pattern) = (context_at(goal, position)?, Keyed::of(&self.statement(), key).ok_or_else(no_side)?);
        let Some(mut binding) = Binding::default().matching(&pattern.matched, &context.formula) else {
            let side = if pattern.joint.is_some_and(|(_, side)| side == 1) { "the right side of " } else { "" };
            return Err(Failure::because(format!("the formula does not match {side}{}", self.described())));
        };
        pattern.result(context.polarity)?;
        if let Self::Axiom(_) = self {
            for part in pattern.conditions.iter().chain([&pattern.replacement]) {
                if !binding.determines(part) {
                    binding = goal.left.iter().find_map(|fact| binding.matching(part, fact)).unwrap_or(binding);
                }
            }
        }
        let instance = self.instance(engine, &binding)?;
        let keyed = Keyed::of(&instance.conclusion().formula(), key).ok_or_else(no_side)?;
        let rule = if context.polarity == Polarity::Mixed { congruent } else { monotone };
        let replaced = Derivation::by(rule(goal, position, &keyed.result(context.polarity)?))?.on(1, |goal| {
            let outline = keyed.sealed();
            let alone = restated(goal, &outline.obligation(context.polarity)?)?;
            alone.then(|goal| assume(goal, &outline.statement(), &instance))?.then(|goal| sealed::prove(engine, goal))
        })?;
        match keyed.joint {
            None if position.is_top() && position.place.side == Right => replaced.then(closing),
            _ if keyed.conditions.is_empty() => Ok(replaced),
            _ => replaced.then(|goal| part_conditions(engine, goal, position, context.polarity)),
        }
    }

    /// Closes a goal that has an instance as a conclusion, or that of a consequence whose premises it assumes.
    pub fn close(self, engine: &Engine<'_>, goal: &Sequent) -> Outcome {
        let (mut premises, mut claim) = (Vec::new(), self.statement());
        let facts: Vec<_> = goal.left.iter().flat_map(|fact| [vec![fact.clone()], fact.conjuncts()].concat()).collect();
        loop {
            let conjuncts: Vec<_> = premises.iter().flat_map(Formula::conjuncts).collect();
            for binding in goal.right.iter().filter_map(|conclusion| Binding::default().matching(&claim, conclusion)) {
                if let Some(binding) = among(engine, &binding, &conjuncts, &facts)? {
                    let instance = self.instance(engine, &binding)?;
                    let assumed = assume(goal, &instance.conclusion().formula(), &instance)?;
                    return assumed.then(|longer| detach(longer, goal.next_place(Left), premises.len()));
                }
            }
            let FormulaKind::Binary(Imply, premise, rest) = claim.exposed() else {
                return Err(Failure::because(format!("the goal is no instance of {}", self.described())));
            };
            premises.push(premise.clone());
            claim = rest.clone();
        }
    }
}

/// Assumes `statement` last, which `proof` proves.
fn assume(goal: &Sequent, statement: &Formula, proof: &Proof) -> Outcome {
    let shown = goal.next_place(Right);
    Derivation::by(cut(goal, statement))?.on(1, |goal| only(goal, &[shown])?.then(|goal| by_proof(goal, proof)))
}

/// Extends the binding so that each of the patterns becomes one of the facts.
fn among(
    engine: &Engine<'_>,
    binding: &Binding,
    patterns: &[Formula],
    facts: &[Formula],
) -> Result<Option<Binding>, Failure> {
    let Some((first, rest)) = patterns.split_first() else { return Ok(Some(binding.clone())) };
    engine.cancel.spend(1)?;
    let mut options = facts.iter().filter_map(|fact| binding.matching(first, fact));
    options.find_map(|extended| among(engine, &extended, rest, facts).transpose()).transpose()
}

/// Closes the goal by the implication at `place`, whose first `count` premises are assumed.
fn detach(goal: &Sequent, place: Place, count: usize) -> Outcome {
    if count == 0 {
        return closing(goal);
    }
    let shown = goal.next_place(Right);
    Derivation::by(connective(goal, place))?
        .on(0, |goal| evident(goal, shown))?
        .then(|goal| detach(goal, place, count - 1))
}

/// Makes the conditions at `position` a second goal, if the formula around them allows it and they are not obvious.
fn part_conditions(engine: &Engine<'_>, goal: &Sequent, position: &Position, polarity: Polarity) -> Outcome {
    let (parted, shown) = match split(goal, position) {
        Ok(parts) if polarity == Polarity::Positive => (Derivation::from(parts), position.place),
        _ if position.is_top() => {
            (Derivation::by(connective(goal, position.place))?.arranged(vec![1, 0]), goal.next_place(Right))
        }
        _ => return Ok(Derivation::start(goal)),
    };
    let settled = parted.on(1, |goal| {
        let obvious = match close(goal) {
            None => engine.attempt(CONDITION_BUDGET, |engine| only(goal, &[shown])?.then(|goal| qe(engine, goal)))?,
            closed => closed,
        };
        Ok(obvious.unwrap_or_else(|| Derivation::start(goal)))
    })?;
    Ok(if settled.goals().len() > 1 { settled.labelled(["Use", "Show"]) } else { settled })
}
