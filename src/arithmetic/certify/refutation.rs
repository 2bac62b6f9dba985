//! Evidence while it is being found: a tree that names facts by what they say, and knows which of them it needs.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::cancel::Stopped;
use crate::evidence::{Atom, Base, Evidence, Fact, Factor, Range, Step, Symbol};
use crate::polynomial::{Polynomial, Signs, Variable};
use crate::syntax::Comparison;

/// `None` if the search gives up.
pub type Found = Result<Option<Refutation>, Stopped>;

#[derive(Clone)]
pub struct Refutation(Rc<Node>);

struct Node {
    step: Step<Fact>,
    /// Each with what it may assume besides.
    branches: Vec<(Fact, Refutation)>,
    needs: Vec<Fact>,
}

/// The comparison that a fact is. The searches on conjunctions handle no other facts.
pub fn atom(fact: &Fact) -> &Atom {
    fact.atom().expect("the fact is a comparison")
}

pub fn negated(fact: &Fact) -> Fact {
    Fact::sign(atom(fact).polynomial.clone(), !atom(fact).signs)
}

pub fn conjuncts(fact: &Fact) -> Vec<Fact> {
    let mut facts = Vec::new();
    fact.add_to(&mut facts);
    facts
}

impl Refutation {
    /// A step that closes its branch.
    pub fn closing(step: Step<Fact>) -> Self {
        let mut needs = Vec::new();
        mapped(&step, &mut |fact| needs.extend((!needs.contains(fact)).then(|| fact.clone())), &Clone::clone);
        Self(Rc::new(Node { step, branches: vec![], needs }))
    }

    /// `step`, with a refutation for each of the `cases` that it gives. One that does not need its case is enough.
    pub fn branching(step: Step<Fact>, cases: Vec<Fact>, mut refute: impl FnMut(usize, &Fact) -> Found) -> Found {
        let (mut needs, mut branches) = (Self::closing(step.clone()).needs().to_vec(), Vec::new());
        for (index, case) in cases.into_iter().enumerate() {
            let Some(refutation) = refute(index, &case)? else { return Ok(None) };
            let given = conjuncts(&case);
            if !refutation.needs().iter().any(|fact| given.contains(fact)) {
                return Ok(Some(refutation));
            }
            for fact in refutation.needs() {
                needs.extend((!given.contains(fact) && !needs.contains(fact)).then(|| fact.clone()));
            }
            branches.push((case, refutation));
        }
        Ok(Some(Self(Rc::new(Node { step, branches, needs }))))
    }

    /// Refutes the case in which the comparison holds, and then the other.
    pub fn splitting(comparison: &Fact, mut refute: impl FnMut(&Fact) -> Found) -> Found {
        let Atom { polynomial, signs } = atom(comparison);
        let step = Step::Split(polynomial.clone(), signs.comparison().unwrap_or(Comparison::Equal));
        Self::branching(step, vec![comparison.clone(), negated(comparison)], |_, case| refute(case))
    }

    /// Refutes each of `p>0`, `-p>0` and `p=0`.
    pub fn by_sign(polynomial: &Polynomial, mut refute: impl FnMut(&Fact) -> Found) -> Found {
        let case = |signs| Fact::sign(polynomial.clone(), signs);
        let [above, below, zero] = [Signs::POSITIVE, Signs::NEGATIVE, Signs::ZERO].map(case);
        Self::splitting(&above, |side| match *side == above {
            true => refute(side),
            false => Self::splitting(&below, |side| match *side == below {
                true => refute(side),
                false => Self::splitting(&zero, |side| match *side == zero {
                    true => refute(side),
                    false => Ok(Some(Self::by_trichotomy(side, &negated(&above), &negated(&below)))),
                }),
            }),
        })
    }

    /// From `±p≠0`, `p≥0` and `-p≥0`.
    pub fn by_trichotomy(nonzero: &Fact, one: &Fact, other: &Fact) -> Self {
        Self::closing(Step::Identity(vec![vec![square(nonzero)], vec![factor(one), factor(other)]]))
    }

    pub fn needs(&self) -> &[Fact] {
        &self.0.needs
    }

    pub fn applies_to(&self, facts: &[Fact]) -> bool {
        self.needs().iter().all(|fact| facts.contains(fact))
    }

    /// The evidence for a branch that starts with `first`, with only those of the `symbols` that it mentions.
    pub fn evidence(&self, first: &Fact, symbols: &[Symbol], most_steps: usize) -> Result<Evidence, Stopped> {
        let (mut steps, mut facts, mut open) = (Vec::new(), Vec::new(), vec![(0, first, self)]);
        while let Some((inherited, case, Self(node))) = open.pop() {
            facts.truncate(inherited);
            case.add_to(&mut facts);
            let index = &mut |fact: &Fact| facts.iter().rposition(|known| known == fact).unwrap_or(usize::MAX);
            steps.push(mapped(&node.step, index, &Clone::clone));
            open.extend(node.branches.iter().rev().map(|(case, branch)| (facts.len(), case, branch)));
            if steps.len() > most_steps {
                return Err(Stopped::TooLarge);
            }
        }
        Ok(without_unused(symbols, &steps))
    }
}

pub fn factor(fact: &Fact) -> Factor<Fact> {
    Factor { base: Base::Fact(fact.clone()), squared: false }
}

pub fn square(fact: &Fact) -> Factor<Fact> {
    Factor { squared: true, ..factor(fact) }
}

pub fn any<F>(polynomial: Polynomial) -> Factor<F> {
    Factor { base: Base::Any(polynomial), squared: false }
}

/// The `used` symbols, and those in their arguments.
pub fn with_arguments(mut used: BTreeSet<Variable>, symbols: &[Symbol]) -> BTreeSet<Variable> {
    for (index, symbol) in symbols.iter().enumerate().rev() {
        if used.contains(&(index as Variable)) {
            used.extend(symbol.arguments.iter().flat_map(Polynomial::variables));
        }
    }
    used
}

fn without_unused(symbols: &[Symbol], steps: &[Step<usize>]) -> Evidence {
    let mentioned = steps.iter().flat_map(Step::polynomials).flat_map(|it| it.variables()).collect();
    let used: Vec<_> = with_arguments(mentioned, symbols).into_iter().collect();
    let renamed = |polynomial: &Polynomial| polynomial.renamed(|old| used.partition_point(|&it| it < old) as Variable);
    let kept = used.iter().map(|&index| &symbols[index as usize]);
    Evidence {
        symbols: kept
            .map(|it| Symbol { arguments: it.arguments.iter().map(renamed).collect(), ..it.clone() })
            .collect(),
        steps: steps.iter().map(|step| mapped(step, &mut |index| *index, &renamed)).collect(),
    }
}

/// The step with other names for its facts and its symbols.
pub fn mapped<F, G>(
    step: &Step<F>,
    name: &mut dyn FnMut(&F) -> G,
    renamed: &dyn Fn(&Polynomial) -> Polynomial,
) -> Step<G> {
    let symbol = |old: &Variable| renamed(&Polynomial::variable(*old)).main_variable().unwrap_or(*old);
    match step {
        Step::Cases(fact) => Step::Cases(name(fact)),
        Step::Split(polynomial, comparison) => Step::Split(renamed(polynomial), *comparison),
        Step::Instance(fact, value) => Step::Instance(name(fact), renamed(value)),
        Step::Define(defined) => Step::Define(symbol(defined)),
        Step::Congruence(one, other) => Step::Congruence(symbol(one), symbol(other)),
        Step::Identity(products) => {
            let mut factor = |Factor { base, squared }: &Factor<F>| match base {
                Base::Fact(fact) => Factor { base: Base::Fact(name(fact)), squared: *squared },
                Base::Any(polynomial) => Factor { base: Base::Any(renamed(polynomial)), squared: *squared },
            };
            Step::Identity(products.iter().map(|product| product.iter().map(&mut factor).collect()).collect())
        }
        Step::Box(subject, ranges) => {
            let subject = name(subject);
            let range = |range: &Range<F>| Range {
                symbol: symbol(&range.symbol),
                scale: range.scale.clone(),
                from: name(&range.from),
                to: range.to.as_ref().map(&mut *name),
            };
            Step::Box(subject, ranges.iter().map(range).collect())
        }
    }
}
