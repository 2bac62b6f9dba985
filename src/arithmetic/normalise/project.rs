//! Removes quantifiers from the inside out, as far as shortcuts and virtual substitution reach.
//!
//! The result is equivalent wherever the facts hold. Quantifiers that resist stay, with their scope made small.

use super::shortcut::{Occurrences, Shortcut};
use super::simplify::{rewrite_parts, simplify};
use super::substitution::Cases;
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::condition::{Condition, Junction};
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::Variable;
use crate::syntax::Quantifier;

/// A disjunction under a quantifier is multiplied out while that gives at most this many cases.
const MAX_DISTRIBUTED: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Shortcuts,
    VirtualSubstitution,
}

pub struct Projector<'a> {
    pub reach: Reach,
    pub work: &'a Work,
}

impl Projector<'_> {
    pub fn eliminate(&self, condition: &Condition, facts: &mut Facts) -> Result<Condition, Stopped> {
        match condition {
            Condition::Quantified(Quantifier::Forall, ..) => Ok(self.eliminate(&condition.negated(), facts)?.negated()),
            Condition::Quantified(Quantifier::Exists, ..) => {
                let (variables, body) = condition.prefix(Quantifier::Exists);
                self.exists(&variables, body, facts)
            }
            Condition::Junction(kind, parts) if condition.has_quantifier() => {
                rewrite_parts(*kind, parts, facts, self.work, |part, facts| self.eliminate(part, facts))
            }
            _ => Ok(condition.clone()),
        }
    }

    fn exists(&self, variables: &[Variable], body: &Condition, facts: &mut Facts) -> Result<Condition, Stopped> {
        let mut variables = variables.to_vec();
        let mut body = simplify(body, facts, self.work)?;
        // Equations go before inner quantifiers, which they often make easier.
        loop {
            body = pull_exists(&body, &mut variables, self.work)?;
            match self.shortcut(&variables, &body, &[Shortcut::Equation], facts)? {
                Some(next) => body = simplify(&next, facts, self.work)?,
                None => break,
            }
        }
        let body = self.eliminate(&body, facts)?;
        self.block(&variables, &body, facts)
    }

    fn block(&self, variables: &[Variable], body: &Condition, facts: &mut Facts) -> Result<Condition, Stopped> {
        let body = simplify(body, facts, self.work)?;
        let variables: Vec<_> = variables.iter().copied().filter(|&variable| body.mentions(variable)).collect();
        if variables.is_empty() {
            return Ok(body);
        }
        if let Condition::Junction(Junction::Or, parts) = &body {
            return self.cases(&variables, parts.iter().cloned().map(Ok), facts);
        }
        let bound = |part: &Condition| variables.iter().any(|&variable| part.mentions(variable));
        let (inside, outside): (Vec<_>, Vec<_>) = body.conjuncts().iter().cloned().partition(bound);
        let outside = Condition::all(outside);
        let inside = facts.assuming(&outside, |facts| self.conjunction(&variables, &Condition::all(inside), facts))?;
        simplify(&outside.and(inside), facts, self.work)
    }

    fn cases(
        &self,
        variables: &[Variable],
        cases: impl Iterator<Item = Result<Condition, Stopped>>,
        facts: &mut Facts,
    ) -> Result<Condition, Stopped> {
        let mut results = Vec::new();
        for case in cases {
            match self.block(variables, &case?, facts)? {
                Condition::Constant(true) => return Ok(Condition::TRUE),
                result => results.push(result),
            }
        }
        simplify(&Condition::any(results), facts, self.work)
    }

    /// Every conjunct of `body` mentions one of the variables.
    fn conjunction(&self, variables: &[Variable], body: &Condition, facts: &mut Facts) -> Result<Condition, Stopped> {
        use Shortcut::{Bounds, EndPoints, Equation, Monotone, Unbounded};
        if let Some(next) =
            self.shortcut(variables, body, &[Equation, Unbounded, Monotone, Bounds, EndPoints], facts)?
        {
            return self.block(variables, &next, facts);
        }
        let parts = body.conjuncts();
        let count = parts.iter().fold(1, |count: usize, part| count.saturating_mul(part.disjuncts().len()));
        if count <= MAX_DISTRIBUTED
            && let Some(index) = parts.iter().position(|part| part.disjuncts().len() > 1)
        {
            return self.cases(variables, body.cases(index).map(Ok), facts);
        }
        if self.reach == Reach::VirtualSubstitution
            && let Some((cases, rest)) = cheapest_cases(variables.iter().copied(), body, facts, self.work)?
        {
            return self.cases(variables, cases.iter(self.work).map(|case| Ok(rest.clone().and(case?))), facts);
        }
        Ok(Condition::block(Quantifier::Exists, variables, body.clone()))
    }

    fn shortcut(
        &self,
        variables: &[Variable],
        body: &Condition,
        shortcuts: &[Shortcut],
        facts: &mut Facts,
    ) -> Result<Option<Condition>, Stopped> {
        facts.assuming(body, |facts| {
            for &shortcut in shortcuts {
                for &variable in variables.iter().rev().filter(|&&variable| body.mentions(variable)) {
                    let (condition, rest) = body.separate(variable);
                    let occurrences = Occurrences { variable, condition: &condition, facts, work: self.work };
                    if let Some(result) = occurrences.eliminate(shortcut)? {
                        return Ok(Some(rest.and(result)));
                    }
                }
            }
            Ok(None)
        })
    }
}

/// The cheapest virtual substitution for any of the variables, and the conjuncts that it leaves alone.
pub fn cheapest_cases(
    variables: impl Iterator<Item = Variable>,
    body: &Condition,
    facts: &mut Facts,
    work: &Work,
) -> Result<Option<(Cases, Condition)>, Stopped> {
    let mut options = Vec::new();
    for variable in variables {
        let (condition, rest) = body.separate(variable);
        work.spend(1 + body.conjuncts().len() / 8)?;
        options
            .extend(facts.assuming(&rest, |facts| Cases::new(&condition, variable, facts, work))?.map(|c| (c, rest)));
    }
    Ok(options.into_iter().min_by_key(|option| option.0.cost()))
}

/// Drops the existential quantifiers that no universal one encloses, and adds fresh names for their variables to the list.
pub fn pull_exists(condition: &Condition, variables: &mut Vec<Variable>, work: &Work) -> Result<Condition, Stopped> {
    match condition {
        Condition::Quantified(Quantifier::Exists, variable, body) => {
            let fresh = work.fresh();
            variables.push(fresh);
            work.spend(body.size() / 2)?;
            pull_exists(&body.renamed(*variable, fresh)?, variables, work)
        }
        Condition::Junction(kind, parts) if condition.has_quantifier() => {
            Ok(kind.of(parts.iter().map(|part| pull_exists(part, variables, work)).collect::<Result<Vec<_>, _>>()?))
        }
        _ => Ok(condition.clone()),
    }
}
