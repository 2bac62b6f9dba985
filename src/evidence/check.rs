//! Following the steps of a refutation through its branches.

use super::contradiction::{Base, Product, Range, by_box, by_identity};
use super::fact::{Fact, Rejection, require};
use super::symbols::{Symbol, Table, only_before};
use crate::cancel::Cancel;
use crate::polynomial::{Polynomial, Signs, Variable};
use crate::syntax::{Comparison, Formula};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Evidence {
    /// All that the steps mention.
    pub symbols: Vec<Symbol>,
    /// A step works on the leftmost branch that is open.
    pub steps: Vec<Step<usize>>,
}

/// `F` is how a fact is named: in evidence, by its index in the branch.
#[derive(Clone, Debug, PartialEq)]
pub enum Step<F> {
    /// ```text
    /// Γ, P ⊢ ⊥     Γ, Q ⊢ ⊥
    /// ───────────────────── P∨Q is in Γ
    ///         Γ ⊢ ⊥
    /// ```
    Cases(F),
    /// ```text
    /// Γ, p ~ 0 ⊢ ⊥     Γ, ¬(p ~ 0) ⊢ ⊥
    /// ────────────────────────────────
    ///              Γ ⊢ ⊥
    /// ```
    Split(Polynomial, Comparison),
    /// ```text
    /// Γ, P(p) ⊢ ⊥
    /// ─────────── ∀x P(x) is in Γ
    ///    Γ ⊢ ⊥
    /// ```
    Instance(F, Polynomial),
    /// ```text
    /// Γ, D ⊢ ⊥
    /// ──────── D is the symbol's [`Table::definition`]
    ///  Γ ⊢ ⊥
    /// ```
    Define(Variable),
    /// ```text
    /// Γ, C ⊢ ⊥
    /// ──────── C is the symbols' [`Table::congruence`]
    ///  Γ ⊢ ⊥
    /// ```
    Congruence(Variable, Variable),
    /// See [`by_identity`].
    Identity(Vec<Product<F>>),
    /// See [`by_box`].
    Box(F, Vec<Range<F>>),
}

impl<F> Step<F> {
    /// The symbols and other polynomials that it brings in.
    pub fn polynomials(&self) -> Vec<Polynomial> {
        let other = |base: &Base<F>| if let Base::Any(polynomial) = base { Some(polynomial.clone()) } else { None };
        match self {
            Self::Cases(_) => vec![],
            Self::Split(polynomial, _) | Self::Instance(_, polynomial) => vec![polynomial.clone()],
            Self::Define(symbol) => vec![Polynomial::variable(*symbol)],
            Self::Congruence(one, other) => vec![Polynomial::variable(*one), Polynomial::variable(*other)],
            Self::Identity(products) => products.iter().flatten().filter_map(|factor| other(&factor.base)).collect(),
            Self::Box(_, ranges) => ranges.iter().map(|range| Polynomial::variable(range.symbol)).collect(),
        }
    }
}

impl Table {
    /// What each branch that comes of `step` may assume besides. There is none if the step closes its branch.
    pub fn branches<'a, F>(
        &mut self,
        step: &'a Step<F>,
        fact: &dyn Fn(&'a F) -> Result<&'a Fact, Rejection>,
    ) -> Result<Vec<Fact>, Rejection> {
        let atom = &|name: &'a F| fact(name)?.atom();
        Ok(match step {
            Step::Cases(name) => match fact(name)? {
                Fact::Either(parts) => parts.to_vec(),
                _ => return Err(Rejection::Wrong("this fact is no disjunction")),
            },
            Step::Split(polynomial, comparison) => {
                let signs = Signs::from(*comparison);
                vec![Fact::sign(polynomial.clone(), signs), Fact::sign(polynomial.clone(), !signs)]
            }
            Step::Instance(name, value) => match fact(name)? {
                Fact::Universal(scope) => vec![self.instance(scope, value.clone())?],
                _ => return Err(Rejection::Wrong("this fact is not universal")),
            },
            Step::Define(symbol) => vec![self.definition(*symbol)?],
            Step::Congruence(one, other) => vec![self.congruence(*one, *other)?],
            Step::Identity(products) => by_identity(products, atom, &self.cancel).map(|()| vec![])?,
            Step::Box(subject, ranges) => {
                let first_new = self.symbols().len() as Variable;
                by_box(atom(subject)?, ranges, first_new, atom, &self.cancel).map(|()| vec![])?
            }
        })
    }
}

/// Accepts only if `formula` is true in every state.
pub fn check(formula: &Formula, evidence: &Evidence, cancel: &Cancel) -> Result<(), Rejection> {
    let (mut table, mut facts) = (Table::new(&evidence.symbols, cancel)?, Vec::new());
    // Each open branch as the number of facts that it inherits, and its own. The leftmost is the last.
    let mut open = vec![(0, table.fact(formula, false, &[])?)];
    for step in &evidence.steps {
        let (inherited, own) = open.pop().ok_or(Rejection::Wrong("a step is left when all branches are closed"))?;
        facts.truncate(inherited);
        own.add_to(&mut facts);
        cancel.spend(1 + (facts.len() - inherited) as u64)?;
        step.polynomials().iter().try_for_each(|polynomial| only_before(evidence.symbols.len(), polynomial))?;
        let fact = &|index: &usize| facts.get(*index).ok_or(Rejection::Wrong("the branch has no such fact"));
        open.extend(table.branches(step, fact)?.into_iter().rev().map(|own| (facts.len(), own)));
    }
    require(open.is_empty(), "a branch stays open")
}
