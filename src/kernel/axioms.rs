//! Valid equivalences, which rewrite from left to right in any context. Each holds for boxes and for diamonds.

use super::context::{context_at, replaced_at};
use super::derivative::differential;
use super::proof::require;
use super::quantifiers::fresh;
use super::{Proof, Refusal, Ruling, step};
use crate::syntax::{
    Comparison, Connective, Formula, FormulaKind, Modality, Ode, Position, Program, ProgramKind, Quantifier, Sequent,
    Substitute, Term, TermKind, Var,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axiom {
    /// `[x:=e]P(x) ↔ P(e)`, if the substitution captures nothing.
    Assign,
    /// `[x:=e]P ↔ ∀x (x=e → P) ↔ ∃x (x=e ∧ P)`, by way of a fresh variable if e reads x.
    AssignEquation(Quantifier),
    /// `[x:=*]P ↔ ∀x P`
    Random,
    /// `[?Q]P ↔ (Q → P)`
    Test,
    /// `[α∪β]P ↔ [α]P ∧ [β]P`
    Choice,
    /// `[α;β]P ↔ [α][β]P`
    Compose,
    /// `[α*]P ↔ P ∧ [α][α*]P`
    Iterate,
    /// `[α*]P ↔ [α*][α*]P`
    IterateTwice,
    /// `[αᵈ]P ↔ ¬[α]¬P`
    Dual,
    /// `[αᵈ]P ↔ ⟨α⟩P`
    DualDirect,
    /// `[α]P ↔ ¬⟨α⟩¬P`
    Duality,
    /// `[α](P∧Q) ↔ [α]P ∧ [α]Q`, if α is not a game.
    Distribute,
    /// `[x'=f & Q]P ↔ [x'=f & Q](Q → P)`
    Domain,
    /// `[x'=f & Q]P ↔ [x'=f & Q][x':=f]P`
    Effect,
    /// `[x'=f & Q]P ↔ (Q → [x'=f & Q]P)`, if Q does not read x'.
    Start,
    /// `[x'=f & Q]P ↔ (Q → P) ∧ [x'=f & Q]P`, for equations, if P and Q do not read x'.
    Stay,
    /// `[x'=f & Q][x'=f & Q]P ↔ [x'=f & Q]P`, for equations.
    Merge,
    /// `(e)' = Σ ∂e/∂x·x'` in a comparison, for each e that is differentiable everywhere.
    Differentiate,
}

/// ```text
/// Γ ⊢ C(Q), Δ
/// ─────────── P↔Q is an axiom
/// Γ ⊢ C(P), Δ
/// ```
pub fn rewrite(goal: &Sequent, position: &Position, axiom: Axiom) -> Ruling {
    let rewritten = axiom.apply(&context_at(goal, position)?.formula)?;
    Proof::rule(step!("axiom", position, axiom.row().1), goal, [replaced_at(goal, position, rewritten)?])
}

const AN_ASSIGNMENT: &str = "a modality with an assignment x:=e";
const AN_EVOLUTION: &str = "a modality with a differential equation";

impl Axiom {
    /// Each with its name in a certificate, the title under which it is reported, and what it applies to.
    pub const ALL: [(Self, &str, &str, &str); 19] = [
        (Self::Assign, "assign", "assignment", AN_ASSIGNMENT),
        (Self::AssignEquation(Quantifier::Forall), "assign-forall", "assignment", AN_ASSIGNMENT),
        (Self::AssignEquation(Quantifier::Exists), "assign-exists", "assignment", AN_ASSIGNMENT),
        (Self::Random, "any", "any value", "a modality with x:=*"),
        (Self::Test, "test", "test", "a modality with a test ?Q"),
        (Self::Choice, "choice", "choice", "a modality with a choice α∪β"),
        (Self::Compose, "compose", "composition", "a modality with a sequence α;β"),
        (Self::Iterate, "iterate", "iteration", "a modality with a loop α*"),
        (Self::IterateTwice, "iterate-twice", "iteration", "a modality with a loop α*"),
        (Self::Dual, "dual", "dual game", "a modality with a dual game αᵈ"),
        (Self::DualDirect, "dual-direct", "dual game", "a modality with a dual game αᵈ"),
        (Self::Duality, "duality", "duality", "a modality"),
        (Self::Distribute, "distribute", "distribution", "a formula [α](P∧Q) or ⟨α⟩(P∨Q)"),
        (Self::Domain, "domain", "evolution domain", AN_EVOLUTION),
        (Self::Effect, "effect", "differential effect", AN_EVOLUTION),
        (Self::Start, "start", "evolution domain", AN_EVOLUTION),
        (Self::Stay, "stay", "evolution domain", AN_EVOLUTION),
        (Self::Merge, "merge", "differential composition", "the same differential equation twice"),
        (Self::Differentiate, "differentiate", "differentials", "a comparison with a differential (e)'"),
    ];

    fn row(self) -> (Self, &'static str, &'static str, &'static str) {
        Self::ALL.into_iter().find(|row| row.0 == self).expect("every axiom is listed")
    }

    /// The right side of the equivalence whose left side is `formula`.
    pub fn apply(self, formula: &Formula) -> Result<Formula, Refusal> {
        let needs = Refusal::Needs(self.row().3);
        let (modality, program, post) = match formula.exposed() {
            FormulaKind::Compare(..) if self == Self::Differentiate => return differentiate(formula).ok_or(needs),
            FormulaKind::Modal(modality, program, post) => (*modality, program, post),
            _ => return Err(needs),
        };
        let modal = |program: &Program, post: &Formula| modality.of(program.clone(), post.clone());
        Ok(match (self, program.exposed()) {
            (Self::Assign, ProgramKind::Assign(var, value)) => post.substitute(&[(var.clone(), value.clone())])?,
            (Self::AssignEquation(quantifier), ProgramKind::Assign(var, value)) if value.free().contains(var) => {
                let copy = fresh(formula.mentioned(), var)?;
                pinned(quantifier, &copy, value, pinned(quantifier, var, &Term::var(&copy), post.clone()))
            }
            (Self::AssignEquation(quantifier), ProgramKind::Assign(var, value)) => {
                pinned(quantifier, var, value, post.clone())
            }
            (Self::Random, ProgramKind::Random(var)) => modality.quantifier().of(var, post.clone()),
            (Self::Test, ProgramKind::Test(condition)) => modality.guard().of(condition.clone(), post.clone()),
            (Self::Choice, ProgramKind::Choice(left, right)) => {
                modality.junction().of(modal(left, post), modal(right, post))
            }
            (Self::Compose, ProgramKind::Sequence(first, second)) => modal(first, &modal(second, post)),
            (Self::Iterate, ProgramKind::Loop(body, _)) => modality.junction().of(post.clone(), modal(body, formula)),
            (Self::IterateTwice, ProgramKind::Loop(..)) => modal(program, formula),
            (Self::Dual, ProgramKind::Dual(game)) => !modal(game, &!post.clone()),
            (Self::DualDirect, ProgramKind::Dual(game)) => modality.dual().of(game.clone(), post.clone()),
            (Self::Duality, _) => !modality.dual().of(program.clone(), !post.clone()),
            (Self::Distribute, _) => match post.exposed() {
                FormulaKind::Binary(connective, p, q) if *connective == modality.junction() => {
                    require(!program.is_game(), || "this axiom does not hold for games".into())?;
                    connective.of(modal(program, p), modal(program, q))
                }
                _ => return Err(needs),
            },
            (Self::Domain, ProgramKind::Ode(ode)) => {
                modal(program, &modality.guard().of(ode.domain.clone(), post.clone()))
            }
            (Self::Effect, ProgramKind::Ode(ode)) => modal(program, &with_rates_assigned(ode, post.clone())),
            (Self::Start, ProgramKind::Ode(ode)) => {
                reads_no_rate(&ode.domain, ode)?;
                modality.guard().of(ode.domain.clone(), formula.clone())
            }
            (Self::Stay, ProgramKind::Ode(ode)) => {
                let at_once = modality.guard().of(ode.domain.clone(), post.clone());
                only_equations(ode)?;
                reads_no_rate(&at_once, ode)?;
                modality.junction().of(at_once, formula.clone())
            }
            (Self::Merge, ProgramKind::Ode(ode)) => match post.exposed() {
                FormulaKind::Modal(inner, again, _) if *inner == modality && again.exposed() == program.exposed() => {
                    only_equations(ode).map(|()| post.clone())?
                }
                _ => return Err(needs),
            },
            _ => return Err(needs),
        })
    }
}

/// `∀x (x=e → P)` or `∃x (x=e ∧ P)`
fn pinned(quantifier: Quantifier, var: &Var, value: &Term, post: Formula) -> Formula {
    let guard = if quantifier == Quantifier::Forall { Connective::Imply } else { Connective::And };
    quantifier.of(var, guard.of(Comparison::Equal.of(Term::var(var), value.clone()), post))
}

/// `[y':=g][x':=f]P` for the equations `x'=f, y'=g`. No right-hand side has a prime, so their order is free.
pub(super) fn with_rates_assigned(ode: &Ode, post: Formula) -> Formula {
    let equations = ode.rates.iter().filter(|rate| rate.is_equation());
    equations.fold(post, |post, rate| Modality::Box.of(Program::assign(&rate.var.primed(), rate.term.clone()), post))
}

/// Whether `formula` reads a prime that `ode` sets. An evolution changes those even in no time.
pub fn reads_rate(formula: &Formula, ode: &Ode) -> bool {
    ode.rates.iter().any(|rate| formula.free().contains(&rate.var.primed()))
}

pub(super) fn reads_no_rate(formula: &Formula, ode: &Ode) -> Result<(), Refusal> {
    require(!reads_rate(formula, ode), || format!("`{formula}` reads a derivative that the evolution sets"))
}

pub(super) fn only_equations(ode: &Ode) -> Result<(), Refusal> {
    require(!ode.has_inequality(), || "this does not hold for differential inequalities".into())
}

fn differentiate(comparison: &Formula) -> Option<Formula> {
    let expanded = comparison.replace_terms(&mut |term| match term.kind() {
        TermKind::Differential(inner) => Some(differential(inner).unwrap_or_else(|| term.clone())),
        _ => None,
    });
    (expanded != *comparison).then_some(expanded)
}
