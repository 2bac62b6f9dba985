//! The values worth putting for a quantified variable.

use crate::cancel::{Cancel, Stopped};
use crate::kernel::invariance::against_zero;
use crate::polynomial::{Polynomial, Symbols, Variable};
use crate::syntax::{Builtin, Expr, Formula, Substitute, Term, TermKind, Var, VarSet};

/// Whether it applies a function of which the arithmetic knows nothing.
pub fn is_opaque(term: &Term) -> bool {
    term.is_transcendental() || matches!(term.kind(), TermKind::Apply(..))
}

/// The differences of the sides of all comparisons.
pub fn differences(formula: &Formula) -> Vec<Term> {
    let mut found = Vec::new();
    Expr::from(formula).visit(&mut |part| {
        if let Expr::Formula(atom) = part {
            found.extend(against_zero(atom).ok().map(|it| it.0).filter(|it| !found.contains(it)));
        }
    });
    found
}

/// The arguments of two applications side by side, if a law or a congruence could relate them.
fn aligned(one: &Term, other: &Term) -> Vec<(Term, Term)> {
    let is_wave = |function: &Builtin| matches!(function, Builtin::Sin | Builtin::Cos);
    match (one.kind(), other.kind()) {
        (TermKind::Apply(f, ours), TermKind::Apply(g, theirs)) if f == g => {
            ours.iter().cloned().zip(theirs.clone()).collect()
        }
        (TermKind::Builtin(f, ours), TermKind::Builtin(g, theirs)) if f == g || (is_wave(f) && is_wave(g)) => {
            ours.iter().cloned().zip(theirs.clone()).collect()
        }
        _ => vec![],
    }
}

/// The argument at which `function` takes `value`.
fn inverse(function: &Builtin, value: Term) -> Option<Term> {
    Some(match function {
        Builtin::Exp => Builtin::Ln.of([value]),
        Builtin::Ln => Builtin::Exp.of([value]),
        Builtin::Sin => Builtin::Arcsin.of([value]),
        Builtin::Cos => Builtin::Pi.of([]) / Term::integer(2) - Builtin::Arcsin.of([value]),
        Builtin::Tan => Builtin::Arctan.of([value]),
        Builtin::Arcsin => Builtin::Sin.of([value]),
        Builtin::Arctan => Builtin::Tan.of([value]),
        Builtin::Tanh => {
            Builtin::Ln.of([(Term::integer(1) + value.clone()) / (Term::integer(1) - value)]) / Term::integer(2)
        }
        _ => return None,
    })
}

/// A value of the variable at which a comparison becomes a tie.
pub struct Root {
    pub value: Term,
    /// An application that the comparison was solved for, and its value there.
    pub application: Option<(Term, Term)>,
}

pub struct Witnesses<'a> {
    pub var: &'a Var,
    pub body: &'a Formula,
    pub cancel: &'a Cancel,
}

impl Witnesses<'_> {
    /// The variables that are bound inside, which a value cannot read.
    fn inner(&self) -> VarSet {
        self.body.mentioned().without(self.body.free())
    }

    /// The one symbol of `term` that reads the variable, and its value where the term is zero, if it is linear in that.
    fn solved(&self, term: &Term) -> Result<Option<(Term, Term)>, Stopped> {
        let mut symbols = Symbols::default();
        let polynomial = symbols.polynomial(term, self.cancel)?;
        let readers: Vec<Variable> = polynomial
            .variables()
            .into_iter()
            .filter(|symbol| symbols.meaning(*symbol).free().contains(self.var))
            .collect();
        let &[symbol] = &readers[..] else { return Ok(None) };
        let [rest, slope]: [Polynomial; 2] = match polynomial.coefficients(symbol).try_into() {
            Ok(linear) if !term.free().intersects(&self.inner().without(&VarSet::of(self.var))) => linear,
            _ => return Ok(None),
        };
        let (rest, slope) = if slope.leading_sign().ordering().is_lt() { (rest, -slope) } else { (-rest, slope) };
        let value = match rest.divide_exactly(&slope, self.cancel)? {
            Some(quotient) => symbols.term(&quotient),
            None => symbols.term(&rest) / symbols.term(&slope),
        };
        Ok(Some((symbols.meaning(symbol).clone(), value)))
    }

    fn root(&self, term: &Term) -> Result<Option<Root>, Stopped> {
        let Some((subject, value)) = self.solved(term)? else { return Ok(None) };
        if subject.as_var().is_some() {
            return Ok(Some(Root { value, application: None }));
        }
        let inner = subject
            .as_unary()
            .and_then(|(function, argument)| Some(argument.clone() - inverse(function, value.clone())?));
        let root = inner.map(|inner| self.root(&inner)).transpose()?.flatten();
        Ok(root.map(|root| Root { application: Some((subject, value)), ..root }))
    }

    /// Those of the comparisons that can be solved for the variable.
    pub fn roots(&self) -> Result<Vec<Root>, Stopped> {
        let cases = differences(self.body).into_iter().flat_map(|difference| self.without_size(difference));
        cases.filter_map(|difference| self.root(&difference).transpose()).collect()
    }

    /// The two cases of `term`, if it reads the variable under `abs`.
    fn without_size(&self, term: Term) -> Vec<Term> {
        let inside = |part: &Term| match part.kind() {
            TermKind::Builtin(Builtin::Abs, inner) if part.free().contains(self.var) => Some(inner[0].clone()),
            _ => None,
        };
        let [plus, minus] = [false, true]
            .map(|flips| term.replace_terms(&mut |part| inside(part).map(|inner| if flips { -inner } else { inner })));
        if plus == term { vec![term] } else { vec![plus, minus] }
    }

    /// The values that make an application in the body one of the `known`.
    pub fn matches(&self, known: &[Term]) -> Result<Vec<Term>, Stopped> {
        let mut found = Vec::new();
        for pattern in Expr::from(self.body).terms(|term| is_opaque(term) && term.free().contains(self.var)) {
            for (argument, wanted) in known.iter().flat_map(|term| aligned(&pattern, term)) {
                if argument.as_var() == Some(self.var) {
                    found.push(wanted);
                    continue;
                }
                // The wanted value may read a variable of the same name.
                let marker = Var::parameter("wanted");
                let root = self.root(&(argument - Term::var(&marker)))?;
                found.extend(root.map(|it| {
                    it.value.replace_terms(&mut |it| (it.as_var() == Some(&marker)).then(|| wanted.clone()))
                }));
            }
        }
        Ok(found)
    }

    /// For a bound on a function of an inner variable: its values at the roots for that variable.
    pub fn extremes(&self) -> Result<Vec<Term>, Stopped> {
        let mut found = Vec::new();
        for inner in self.inner().iter() {
            let [own, other] = [self.var, inner].map(|var| Witnesses { var, body: self.body, cancel: self.cancel });
            let ends =
                other.roots()?.into_iter().filter(|end| !end.value.free().contains(self.var)).collect::<Vec<_>>();
            for (difference, end) in differences(self.body).iter().flat_map(|it| ends.iter().map(move |end| (it, end)))
            {
                let at_end =
                    difference.substitute(&[(inner.clone(), end.value.clone())]).ok().filter(|it| it != difference);
                found.extend(at_end.map(|it| own.root(&it)).transpose()?.flatten().map(|root| root.value));
            }
        }
        Ok(found)
    }

    /// The values that put the argument of a sine or cosine at a quarter of the first period.
    pub fn landmarks(&self) -> Result<Vec<Term>, Stopped> {
        let quarter = |count: i8| Builtin::Sin.of([Term::integer(count) * Builtin::Pi.of([]) / Term::integer(2)]);
        self.matches(&[1, 2, 3, 4].map(quarter))
    }

    /// Points beside and between the roots, for strict inequalities.
    pub fn beside(roots: &[Term]) -> Vec<Term> {
        let shifted = roots.iter().flat_map(|root| [root.clone() + Term::integer(1), root.clone() - Term::integer(1)]);
        shifted.chain(roots.windows(2).map(|pair| (pair[0].clone() + pair[1].clone()) / Term::integer(2))).collect()
    }
}
