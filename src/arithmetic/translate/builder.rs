//! Builds conditions from the inside out, for both input languages.
//!
//! Whatever is no polynomial (a quotient, a root, a choice, an unknown function) becomes a fresh variable with a
//! definition. That variable is bound right inside the innermost quantifier on which it depends, or else is free.
//! Values that the semantics leave open are chosen by whoever seeks a model, so "no model" holds for every choice.

use rustc_hash::FxHashMap;

use super::truth::Truth;
use crate::arithmetic::condition::{Condition, Junction};
use crate::arithmetic::failure::{Failure, too_large};
use crate::arithmetic::work::Work;
use crate::polynomial::{Polynomial, Signs, Variable, bounded};
use crate::syntax::{Builtin, Name, Quantifier, Term};

/// A function whose values the semantics leave open, everywhere or in places.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Function {
    /// The one number `1/0`.
    InverseOfZero,
    /// SMT-LIB's `x/0`, a function of `x`.
    QuotientByZero,
    /// An even root of a negative number.
    Root(u32),
    Uninterpreted(Name),
    /// A predicate, which holds where this function is positive.
    Predicate(Name),
    /// A power with an exponent that is no number. Its true values are not modelled.
    Power,
    /// Its true values are not modelled, nor even that equal arguments give equal ones.
    Transcendental(Builtin),
    /// A differential, as a function of its free variables. Its true values are not modelled.
    Differential(Term),
}

/// Where `guard` holds, `value` is the function at the arguments.
#[derive(Clone)]
pub struct Application {
    pub function: Function,
    pub arguments: Vec<Polynomial>,
    pub guard: Truth,
    pub value: Variable,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Inverse(Polynomial),
    Quotient(Polynomial, Polynomial),
    /// When it holds and when it fails: either may mention a bound variable that the other does not.
    Choice([Condition; 2], Polynomial, Polynomial),
    Application(Function, Vec<Polynomial>),
}

struct Definition {
    variable: Variable,
    truth: Truth,
    /// Whether exactly one value satisfies it.
    determined: bool,
}

/// What is defined inside one quantifier, or outside all.
#[derive(Default)]
struct Scope {
    definitions: Vec<Definition>,
    applications: Vec<Application>,
}

pub struct OpenQuantifiers(Vec<Scope>);

pub struct Builder {
    pub work: Work,
    scopes: Vec<Scope>,
    /// The index in `scopes` of each bound variable.
    depths: FxHashMap<Variable, usize>,
    known: FxHashMap<Key, Variable>,
    /// Take 0 for open values under quantifiers. Then a model is a true one, and "no model" says nothing.
    pub concrete: bool,
    /// An open value under a quantifier was met, so a model may be spurious unless `concrete` is set.
    pub open_under_quantifier: bool,
    /// A function's true values were not modelled, so a model may be spurious.
    pub abstracted: bool,
    /// Where the free quotients and roots have their ordinary meaning.
    ordinary: Vec<Condition>,
    /// For each inverse, when its divisor can be zero.
    zero_divisors: Vec<Condition>,
}

impl Builder {
    pub fn new(work: &Work) -> Self {
        Self {
            work: work.clone(),
            scopes: vec![Scope::default()],
            depths: FxHashMap::default(),
            known: FxHashMap::default(),
            concrete: false,
            open_under_quantifier: false,
            abstracted: false,
            ordinary: Vec::new(),
            zero_divisors: Vec::new(),
        }
    }

    /// The free defined variables, and what they satisfy.
    pub fn definitions(&self) -> impl Iterator<Item = (Variable, &Condition)> {
        self.scopes[0].definitions.iter().map(|definition| (definition.variable, &definition.truth.holds))
    }

    /// The condition together with the definitions of its free variables.
    pub fn with_definitions(&self, condition: Condition) -> Condition {
        Condition::all(self.definitions().map(|definition| definition.1.clone()).chain([condition]))
    }

    /// The applications of open functions outside all quantifiers.
    pub fn applications(&self) -> &[Application] {
        &self.scopes[0].applications
    }

    /// No free divisor is zero and no free even root has a negative radicand.
    pub fn ordinary(&self) -> Condition {
        Condition::all(self.ordinary.iter().cloned())
    }

    /// Where `1/0` can matter.
    pub fn inverts_zero(&self) -> Condition {
        Condition::any(self.zero_divisors.iter().cloned())
    }

    /// Opens the scope of a quantifier, and gives its variable.
    pub fn enter(&mut self) -> Variable {
        let variable = self.work.fresh();
        self.depths.insert(variable, self.scopes.len());
        self.scopes.push(Scope::default());
        variable
    }

    pub fn leave(&mut self, quantifier: Quantifier, variable: Variable, body: Truth) -> Result<Truth, Failure> {
        // `witness` says that some value makes the body decide the quantifier, and `none` that no value does.
        let body = if quantifier == Quantifier::Exists { body } else { body.negated() };
        let Truth { holds: mut witness, fails: mut none, mut atoms } = body;
        for Definition { variable, truth, determined } in
            self.scopes.pop().unwrap_or_default().definitions.into_iter().rev()
        {
            atoms += truth.atoms;
            self.work.spend(1 + atoms / 8)?;
            witness = Condition::quantified(Quantifier::Exists, variable, truth.holds.clone().and(witness));
            none = match determined {
                true => Condition::quantified(Quantifier::Forall, variable, truth.fails.or(none)),
                false => Condition::quantified(Quantifier::Exists, variable, truth.holds.and(none)),
            };
        }
        self.work.spend(1 + atoms / 8)?;
        let holds = Condition::quantified(Quantifier::Exists, variable, witness);
        let truth = Truth { holds, fails: Condition::quantified(Quantifier::Forall, variable, none), atoms };
        Ok(if quantifier == Quantifier::Exists { truth } else { truth.negated() })
    }

    /// Goes outside all open quantifiers, so that what is built next may be used anywhere.
    pub fn step_out(&mut self) -> OpenQuantifiers {
        OpenQuantifiers(self.scopes.split_off(1))
    }

    pub fn step_back(&mut self, quantifiers: OpenQuantifiers) {
        self.scopes.splice(1.., quantifiers.0);
    }

    fn depth(&self, variables: impl IntoIterator<Item = Variable>) -> usize {
        variables.into_iter().filter_map(|variable| self.depths.get(&variable).copied()).max().unwrap_or(0)
    }

    fn depth_of<'a>(&self, polynomials: impl IntoIterator<Item = &'a Polynomial>) -> usize {
        self.depth(polynomials.into_iter().flat_map(Polynomial::variables))
    }

    /// The variable for `key`, defined on first use.
    fn define(
        &mut self,
        key: Key,
        depth: usize,
        determined: bool,
        definition: impl FnOnce(&mut Self, Variable) -> Result<Truth, Failure>,
    ) -> Result<Polynomial, Failure> {
        if let Some(&variable) = self.known.get(&key) {
            return Ok(Polynomial::variable(variable));
        }
        let variable = self.work.fresh();
        self.depths.insert(variable, depth);
        let truth = definition(self, variable)?;
        self.scopes[depth].definitions.push(Definition { variable, truth, determined });
        self.known.insert(key, variable);
        Ok(Polynomial::variable(variable))
    }

    pub fn sum(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Failure> {
        self.work.cancel.spend(a.coefficient_words() * b.coefficient_words() / 256)?;
        bounded::sum(a, b).ok_or_else(too_large)
    }

    pub fn product(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Failure> {
        bounded::product(a, b, &self.work.cancel)?.ok_or_else(too_large)
    }

    pub fn power(&self, base: &Polynomial, exponent: u32) -> Result<Polynomial, Failure> {
        bounded::power(base, exponent, &self.work.cancel)?.ok_or_else(too_large)
    }

    /// `then` where the condition holds, and else `otherwise`.
    pub fn choice(&mut self, condition: Truth, then: Polynomial, otherwise: Polynomial) -> Result<Polynomial, Failure> {
        if let (Condition::Constant(holds), Condition::Constant(_)) = (&condition.holds, &condition.fails) {
            return Ok(if *holds { then } else { otherwise });
        }
        self.work.spend(1 + condition.atoms)?;
        let read = condition.holds.free_variables().into_iter().chain(condition.fails.free_variables());
        let depth = self.depth(read).max(self.depth_of([&then, &otherwise]));
        let key = Key::Choice([condition.holds.clone(), condition.fails.clone()], then.clone(), otherwise.clone());
        self.define(key, depth, true, |_, variable| {
            let value = Polynomial::variable(variable);
            condition.select(Truth::equal(&value, &then), Truth::equal(&value, &otherwise))
        })
    }

    /// The inverse, where that of zero is one unknown number.
    pub fn inverse(&mut self, divisor: Polynomial) -> Result<Polynomial, Failure> {
        if let Some(number) = divisor.as_constant().filter(|number| !number.is_zero()) {
            return Ok(Polynomial::constant(number.pow(-1)));
        }
        let at_zero = self.apply(Function::InverseOfZero, Vec::new())?;
        let depth = self.depth_of([&divisor]);
        self.define(Key::Inverse(divisor.clone()), depth, true, |builder, variable| {
            let value = Polynomial::variable(variable);
            let proper = Truth::equal(&builder.product(&value, &divisor)?, &Polynomial::one());
            builder.zero_divisors.push(if depth == 0 {
                Condition::sign(divisor.clone(), Signs::ZERO)
            } else {
                Condition::TRUE
            });
            builder
                .ordinarily(Truth::sign(divisor, Signs::NONZERO), depth)
                .select(proper, Truth::equal(&value, &at_zero))
        })
    }

    /// The quotient of SMT-LIB, where a quotient by zero is an unknown function of the dividend.
    pub fn quotient(&mut self, dividend: Polynomial, divisor: Polynomial) -> Result<Polynomial, Failure> {
        if let Some(number) = divisor.as_constant().filter(|number| !number.is_zero()) {
            return self.product(&dividend, &Polynomial::constant(number.pow(-1)));
        }
        let depth = self.depth_of([&dividend, &divisor]);
        self.define(Key::Quotient(dividend.clone(), divisor.clone()), depth, false, |builder, variable| {
            let proper = Truth::equal(&builder.product(&Polynomial::variable(variable), &divisor)?, &dividend);
            let nonzero = builder.ordinarily(Truth::sign(divisor, Signs::NONZERO), depth);
            let open = builder.open(Function::QuotientByZero, vec![dividend], nonzero.clone().negated(), variable)?;
            nonzero.select(proper, open)
        })
    }

    /// The real root of the given index.
    pub fn root(&mut self, radicand: Polynomial, index: u32) -> Result<Polynomial, Failure> {
        let (depth, odd) = (self.depth_of([&radicand]), index % 2 == 1);
        let key = Key::Application(Function::Root(index), vec![radicand.clone()]);
        self.define(key, depth, odd, |builder, variable| {
            let value = Polynomial::variable(variable);
            let proper = Truth::equal(&builder.power(&value, index)?, &radicand);
            if odd {
                return Ok(proper);
            }
            let real = builder.ordinarily(Truth::sign(radicand.clone(), Signs::NONNEGATIVE), depth);
            let open = builder.open(Function::Root(index), vec![radicand], real.clone().negated(), variable)?;
            real.select(proper.and(Truth::sign(value, Signs::NONNEGATIVE))?, open)
        })
    }

    /// An unknown function at the arguments.
    pub fn apply(&mut self, function: Function, arguments: Vec<Polynomial>) -> Result<Polynomial, Failure> {
        self.abstracted |=
            matches!(function, Function::Power | Function::Transcendental(_) | Function::Differential(_));
        let depth = self.depth_of(&arguments);
        self.define(Key::Application(function.clone(), arguments.clone()), depth, false, |builder, variable| {
            let mut known = Truth::constant(true);
            if let (Function::Power, [base, _]) = (&function, arguments.as_slice()) {
                let positive = Truth::sign(Polynomial::variable(variable), Signs::POSITIVE);
                known = Truth::sign(base.clone(), Signs::NONPOSITIVE).or(positive)?;
            }
            known.and(builder.open(function, arguments, Truth::constant(true), variable)?)
        })
    }

    fn ordinarily(&mut self, truth: Truth, depth: usize) -> Truth {
        if depth == 0 {
            self.ordinary.push(truth.holds.clone());
        }
        truth
    }

    /// What an open value satisfies: it agrees with the other applications in scope (Ackermann's reduction).
    fn open(
        &mut self,
        function: Function,
        arguments: Vec<Polynomial>,
        guard: Truth,
        value: Variable,
    ) -> Result<Truth, Failure> {
        let (depth, own) = (self.depth([value]), Polynomial::variable(value));
        self.open_under_quantifier |= depth > 0;
        if self.concrete && function != Function::InverseOfZero {
            return Ok(Truth::sign(own, Signs::ZERO));
        }
        if matches!(function, Function::Transcendental(_)) {
            return Ok(Truth::constant(true));
        }
        let mut agreements = Vec::new();
        for other in self.scopes[..=depth].iter().flat_map(|scope| &scope.applications) {
            if other.function == function && other.arguments.len() == arguments.len() {
                self.work.spend(2)?;
                let differences = other.arguments.iter().zip(&arguments).map(|(a, b)| Truth::equal(a, b).negated());
                let agreement = [other.guard.clone().negated(), Truth::equal(&own, &Polynomial::variable(other.value))];
                agreements.push(Truth::join(Junction::Or, differences.chain(agreement))?);
            }
        }
        self.scopes[depth].applications.push(Application { function, arguments, guard, value });
        Truth::join(Junction::And, agreements)
    }
}
