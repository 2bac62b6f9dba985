//! A valid formula with the way to prove it, and its uses in goals.

use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::error::Span;
use crate::kernel::Proof;
use crate::kernel::functions::define;
use crate::kernel::invariance::darboux;
use crate::kernel::ode::{self, Evolution};
use crate::kernel::quantifiers::skolemise;
use crate::kernel::sequent::{connective, cut, weaken};
use crate::parse::{Scope, Undeclared};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Builtin, Comparison, Connective, Formula, FormulaKind, Quantifier, Sequent, Substitute, Term, Var,
};
use crate::tactic::functions::steps::{by_procedure, flattened, inlined, instance};
use crate::tactic::functions::unfolding::{Direction, unfolded};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// It holds for all values of its variables, which are its parameters in alphabetical order.
#[derive(Clone)]
pub struct Law {
    statement: Formula,
    /// It names other laws, so it is put together only for a proof.
    argument: Arc<dyn Fn() -> Argument + Send + Sync>,
}

/// A law with a value for each parameter.
#[derive(Clone)]
pub struct Use {
    law: Law,
    values: Vec<Term>,
}

pub enum Argument {
    /// It follows from the kernel's fact about this term.
    Definition(Term),
    /// By arithmetic from these, once assumed equations are put in.
    Follows(Vec<Use>),
    Along(Along),
    /// Of the statement with its parameters quantified.
    Proved(Proof),
}

/// The comparison holds where x is `start`, and is kept as x runs from there: its sides part at the rate `growth`.
pub struct Along {
    pub start: Term,
    pub directions: &'static [Direction],
    pub growth: i8,
    pub at_start: Vec<Use>,
    pub on_the_way: Vec<Use>,
}

impl Along {
    pub fn from_zero(directions: &'static [Direction], at_start: Use, on_the_way: impl Into<Vec<Use>>) -> Self {
        Self { start: Term::integer(0), directions, growth: 0, at_start: vec![at_start], on_the_way: on_the_way.into() }
    }

    pub fn from_y(directions: &'static [Direction], on_the_way: impl Into<Vec<Use>>) -> Self {
        Self { start: term("y"), directions, growth: 0, at_start: vec![], on_the_way: on_the_way.into() }
    }
}

pub type Memory<K, V> = LazyLock<Mutex<FxHashMap<K, V>>>;

/// An entry is complete once it is there, so a panic elsewhere does no harm.
pub fn recall<K, V>(memory: &Memory<K, V>) -> MutexGuard<'_, FxHashMap<K, V>> {
    memory.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn formula(text: &str) -> Formula {
    static READ: Memory<String, Formula> = LazyLock::new(Mutex::default);
    if let Some(known) = recall(&READ).get(text) {
        return known.clone();
    }
    let read = Scope::mathematical().formula(&Span::new("law", text), Undeclared::Accept).expect("a law can be read");
    recall(&READ).entry(text.to_owned()).or_insert(read).clone()
}

pub fn term(text: &str) -> Term {
    match formula(&format!("{text}=0")).kind() {
        FormulaKind::Compare(_, left, _) => left.clone(),
        _ => unreachable!("an equation is a comparison"),
    }
}

impl Law {
    pub fn new(statement: Formula, argument: impl Fn() -> Argument + Send + Sync + 'static) -> Self {
        Self { statement, argument: Arc::new(argument) }
    }

    pub fn follows<U: Into<Vec<Use>>>(statement: &str, uses: impl Fn() -> U + Send + Sync + 'static) -> Self {
        Self::new(formula(statement), move || Argument::Follows(uses().into()))
    }

    pub fn along(statement: &str, along: impl Fn() -> Along + Send + Sync + 'static) -> Self {
        Self::new(formula(statement), move || Argument::Along(along()))
    }

    /// The kernel's fact about the function that the text applies.
    pub fn definition(application: &str) -> Self {
        let term = term(application);
        let fact = define(&Sequent::default(), &term).expect("the function has a fact").premises()[0].left[0].clone();
        Self::new(fact, move || Argument::Definition(term.clone()))
    }

    /// `x=y -> f(x)=f(y)`
    pub fn congruence(function: &Builtin) -> Self {
        let [one, other] = ["x", "y"].map(|name| function.clone().of([term(name)]));
        Self::new(formula("x=y").implies(Comparison::Equal.of(one, other)), || Argument::Follows(vec![]))
    }

    fn parameters(&self) -> Vec<Var> {
        self.statement.free().iter().filter(|var| !var.is_constant()).cloned().collect()
    }

    pub fn closure(statement: &Formula) -> Formula {
        let parameters = statement.free().iter().rev().filter(|var| !var.is_constant());
        parameters.fold(statement.clone(), |body, var| Quantifier::Forall.of(var, body))
    }

    /// Values beyond its parameters are ignored.
    pub fn of(&self, values: &[&Term]) -> Use {
        Use {
            values: values[..self.parameters().len()].iter().map(|&value| value.clone()).collect(),
            law: self.clone(),
        }
    }

    pub fn at(&self, values: &[&str]) -> Use {
        Use { law: self.clone(), values: values.iter().map(|value| term(value)).collect() }
    }

    /// With each parameter for itself.
    pub fn itself(&self) -> Use {
        Use { values: self.parameters().iter().map(Term::var).collect(), law: self.clone() }
    }

    pub fn proof(&self, engine: &Engine<'_>) -> Result<Proof, Failure> {
        static PROVED: Memory<Formula, Proof> = LazyLock::new(Mutex::default);
        if let Some(known) = recall(&PROVED).get(&self.statement) {
            return Ok(known.clone());
        }
        let engine = &Engine { cancel: engine.cancel.off_the_books(), ..engine.native() };
        let whole = Derivation::start(&Sequent::goal(Self::closure(&self.statement)));
        let opened =
            self.parameters().iter().try_fold(whole, |done, _| done.rule(|goal| skolemise(goal, Right.at(0))))?;
        let proved = match (self.argument)() {
            Argument::Definition(term) => {
                let assumed = opened.rule(|goal| define(goal, &term))?.then(|goal| flattened(engine, goal))?;
                assumed
                    .rule(|goal| weaken(goal, &|_, fact| fact.is_first_order()))?
                    .then(|goal| follows(engine, goal, &[]))?
            }
            Argument::Follows(uses) => opened.then(|goal| follows(engine, goal, &uses))?,
            Argument::Along(along) => {
                opened.then(|goal| flattened(engine, goal))?.then(|goal| along.prove(engine, goal))?
            }
            Argument::Proved(proof) => proof.into(),
        };
        let proof = proved.closed()?.proof().clone().into_lemma(None);
        Ok(recall(&PROVED).entry(self.statement.clone()).or_insert(proof).clone())
    }
}

impl Use {
    pub fn formula(&self) -> Formula {
        let pairs: Vec<_> = self.law.parameters().into_iter().zip(self.values.iter().cloned()).collect();
        self.law.statement.substitute(&pairs).expect("a law binds nothing")
    }

    fn with_x(&self, x: &Term) -> Result<Self, Failure> {
        let pair = [(Var::new("x"), x.clone())];
        let values = self.values.iter().map(|value| value.substitute(&pair)).collect::<Result<_, _>>()?;
        Ok(Self { law: self.law.clone(), values })
    }
}

/// Adds each of `uses` to the assumptions.
pub fn assume(engine: &Engine<'_>, goal: &Sequent, uses: &[Use]) -> Outcome {
    uses.iter().try_fold(Derivation::start(goal), |done, Use { law, values }| {
        let proof = law.proof(engine)?;
        done.then(|goal| {
            let (used, shown) = (goal.next_place(Left), goal.next_place(Right));
            Derivation::by(cut(goal, &proof.conclusion().right[0]))?.each(|index, goal| match index {
                0 => instance(goal, used, values),
                _ => Derivation::by(weaken(goal, &|place, _| place == shown))?.then(|_| Ok(proof.clone().into())),
            })
        })
    })
}

fn follows(engine: &Engine<'_>, goal: &Sequent, uses: &[Use]) -> Outcome {
    flattened(engine, goal)?.then(|goal| {
        if let Some(FormulaKind::Binary(Connective::And, ..)) = goal.right.last().map(Formula::kind) {
            return Derivation::by(connective(goal, Right.at(goal.right.len() - 1)))?
                .then(|goal| follows(engine, goal, uses));
        }
        assume(engine, goal, uses)?.then(inlined)?.then(|goal| by_procedure(engine, goal))
    })
}

impl Along {
    fn prove(&self, engine: &Engine<'_>, goal: &Sequent) -> Outcome {
        let claim = Right.at(0);
        let by_growth = |goal: &Sequent, growth: Term, at_start: &[Use], on_the_way: &[Use]| {
            Derivation::by(darboux(goal, claim, &growth, &engine.cancel))?
                .each(|index, goal| follows(engine, goal, if index == 0 { at_start } else { on_the_way }))
        };
        unfolded(engine, goal, claim, [&term("x"), &self.start], self.directions)?.each(|index, goal| {
            let (direction, runner) =
                (self.directions[index], Term::var(&Evolution::at(goal, claim)?.ode.rates[0].var));
            let on_the_way = self.on_the_way.iter().map(|used| used.with_x(&runner)).collect::<Result<Vec<_>, _>>()?;
            Derivation::by(ode::cut(goal, claim, &direction.onwards().of(runner, self.start.clone())))?
                .on(1, |goal| by_growth(goal, Term::integer(0), &[], &[]))?
                .then(|goal| by_growth(goal, direction.signed(Term::integer(self.growth)), &self.at_start, &on_the_way))
        })
    }
}
