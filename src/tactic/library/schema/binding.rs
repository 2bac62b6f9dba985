//! Matching a pattern, and filling it in.
//!
//! In a pattern, a variable or constant stands for any term, a predicate without arguments for any formula, an
//! undefined program for any program, and the equation of [`ANY_SYSTEM`] for any equations. Both sides are read through
//! their definitions. Nothing here looks at capture, which the derivation of an instance has to.

use super::sealed::{after, same_equations, seal};
use crate::syntax::{
    Comparison, Expr, Fold, Formula, FormulaKind, Hints, Name, Ode, Program, ProgramKind, Rate, Term, TermKind, Var,
};

pub const ANY_SYSTEM: &str = "system_";

/// What the symbols of a pattern stand for. One that is absent stands for itself.
#[derive(Clone, Default)]
pub struct Binding {
    pub terms: Vec<(Var, Term)>,
    formulas: Vec<(Name, Formula)>,
    programs: Vec<(Name, Program)>,
    system: Option<Ode>,
    /// The annotations of the loop that was matched.
    hints: Option<Hints>,
}

fn lookup<'a, K: PartialEq, V>(pairs: &'a [(K, V)], key: &K) -> Option<&'a V> {
    pairs.iter().find(|(known, _)| known == key).map(|(_, value)| value)
}

/// Adds the pair, unless the key stands for something else. Values are compared as parts of formulas.
fn bind<K: PartialEq + Clone, V: Clone>(pairs: &mut Vec<(K, V)>, key: &K, value: &V, within: fn(V) -> Formula) -> bool {
    if let Some(earlier) = lookup(pairs, key) {
        return within(earlier.clone()).same_as(&within(value.clone()));
    }
    pairs.push((key.clone(), value.clone()));
    true
}

fn is_any_system(ode: &Ode) -> bool {
    matches!(&ode.rates[..], [only] if only.var.name() == ANY_SYSTEM)
}

impl Binding {
    /// This binding, extended so that it turns `pattern` into `subject`.
    pub fn matching(&self, pattern: &Formula, subject: &Formula) -> Option<Self> {
        let mut extended = self.clone();
        extended.match_formula(pattern, subject).then_some(extended)
    }

    fn match_formula(&mut self, pattern: &Formula, subject: &Formula) -> bool {
        use FormulaKind::{Binary, Compare, Constant, Modal, Not, Predicate, Quantified};
        match (pattern.exposed(), subject.exposed()) {
            (Predicate(name, arguments), _) if arguments.is_empty() => bind(&mut self.formulas, name, subject, |it| it),
            (Predicate(name, patterns), Predicate(same, terms)) => name == same && self.match_terms(patterns, terms),
            (Constant(value), Constant(same)) => value == same,
            (Compare(comparison, a, b), Compare(same, c, d)) => {
                comparison == same && self.match_term(a, c) && self.match_term(b, d)
            }
            (Not(p), Not(q)) => self.match_formula(p, q),
            (Binary(connective, p, q), Binary(same, r, s)) => {
                connective == same && self.match_formula(p, r) && self.match_formula(q, s)
            }
            (Quantified(quantifier, x, p), Quantified(same, y, q)) => {
                quantifier == same && self.match_var(x, &Term::var(y)) && self.match_formula(p, q)
            }
            (Modal(modality, a, p), Modal(same, b, q)) => {
                modality == same && self.match_program(a, b) && self.match_formula(p, q)
            }
            _ => false,
        }
    }

    /// A prime goes where its variable goes.
    fn match_var(&mut self, var: &Var, subject: &Term) -> bool {
        if var.is_primed() {
            let other = subject.as_var().filter(|other| other.is_primed());
            return other.is_some_and(|other| self.match_var(&var.base(), &Term::var(&other.base())));
        }
        bind(&mut self.terms, var, subject, |term| Comparison::Equal.of(term, Term::integer(0)))
    }

    fn match_terms(&mut self, patterns: &[Term], terms: &[Term]) -> bool {
        patterns.len() == terms.len()
            && patterns.iter().zip(terms).all(|(pattern, term)| self.match_term(pattern, term))
    }

    fn match_term(&mut self, pattern: &Term, subject: &Term) -> bool {
        use TermKind::{Apply, Binary, Builtin, Differential, Neg, Number};
        match (pattern.exposed(), subject.exposed()) {
            (TermKind::Var(var), _) => self.match_var(var, subject),
            (Number(value), Number(same)) => value == same,
            (Neg(a), Neg(b)) | (Differential(a), Differential(b)) => self.match_term(a, b),
            (Binary(operator, a, b), Binary(same, c, d)) => {
                operator == same && self.match_term(a, c) && self.match_term(b, d)
            }
            (Builtin(builtin, patterns), Builtin(same, terms)) => builtin == same && self.match_terms(patterns, terms),
            (Apply(name, patterns), Apply(same, terms)) => name == same && self.match_terms(patterns, terms),
            _ => false,
        }
    }

    fn match_program(&mut self, pattern: &Program, subject: &Program) -> bool {
        use ProgramKind::{Abstract, Assign, Choice, Dual, Loop, Random, Sequence, Test};
        match (pattern.exposed(), subject.exposed()) {
            (Abstract(name), _) => bind(&mut self.programs, name, subject, after),
            (Assign(x, e), Assign(y, f)) => self.match_var(x, &Term::var(y)) && self.match_term(e, f),
            (Random(x), Random(y)) => self.match_var(x, &Term::var(y)),
            (Test(p), Test(q)) => self.match_formula(p, q),
            (Sequence(a, b), Sequence(c, d)) | (Choice(a, b), Choice(c, d)) => {
                self.match_program(a, c) && self.match_program(b, d)
            }
            (Loop(a, _), Loop(b, hints)) => {
                self.hints.get_or_insert_with(|| hints.clone());
                self.match_program(a, b)
            }
            (Dual(a), Dual(b)) => self.match_program(a, b),
            (ProgramKind::Ode(pattern), ProgramKind::Ode(ode)) => {
                self.match_equations(pattern, ode) && self.match_formula(&pattern.domain, &ode.domain)
            }
            _ => false,
        }
    }

    fn match_equations(&mut self, pattern: &Ode, ode: &Ode) -> bool {
        if is_any_system(pattern) {
            return same_equations(self.system.get_or_insert_with(|| ode.clone()), ode);
        }
        let mut pairs = pattern.rates.iter().zip(&ode.rates);
        pattern.rates.len() == ode.rates.len()
            && pairs.all(|(pattern, rate)| self.match_formula(&pattern.formula(), &rate.formula()))
    }

    /// Whether it says what each symbol of `pattern` stands for.
    pub fn determines(&self, pattern: &Formula) -> bool {
        let is_bound = |var: &Var| lookup(&self.terms, var).is_some();
        let is_open = &mut |expr: &Expr| match expr {
            Expr::Term(term) => term.as_var().is_some_and(|var| !is_bound(var)),
            Expr::Formula(formula) => match formula.kind() {
                FormulaKind::Predicate(name, _) => lookup(&self.formulas, name).is_none(),
                FormulaKind::Quantified(_, var, _) => !is_bound(var),
                _ => false,
            },
            Expr::Program(program) => match program.kind() {
                ProgramKind::Abstract(name) => lookup(&self.programs, name).is_none(),
                ProgramKind::Ode(ode) => is_any_system(ode) && self.system.is_none(),
                ProgramKind::Assign(var, _) | ProgramKind::Random(var) => !is_bound(var),
                _ => false,
            },
        };
        !Expr::from(pattern).contains(is_open)
    }

    pub fn fill(&self, pattern: &Formula) -> Formula {
        Fill { binding: self, formula: |formula| formula.clone() }.formula(pattern)
    }

    /// Like [`Self::fill`], and seals each formula that it puts in.
    pub fn fill_sealed(&self, pattern: &Formula) -> Formula {
        Fill { binding: self, formula: seal }.formula(pattern)
    }
}

struct Fill<'a> {
    binding: &'a Binding,
    formula: fn(&Formula) -> Formula,
}

impl Fill<'_> {
    fn var(&self, var: &Var) -> Var {
        if var.is_primed() {
            return self.var(&var.base()).primed();
        }
        lookup(&self.binding.terms, var).and_then(Term::as_var).unwrap_or(var).clone()
    }
}

impl Fold for Fill<'_> {
    fn term(&mut self, term: &Term) -> Term {
        match term.kind() {
            TermKind::Var(var) => {
                lookup(&self.binding.terms, var).cloned().unwrap_or_else(|| Term::var(&self.var(var)))
            }
            _ => term.fold_children(self),
        }
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        match formula.kind() {
            FormulaKind::Predicate(name, arguments) if arguments.is_empty() => {
                lookup(&self.binding.formulas, name).map_or_else(|| formula.clone(), self.formula)
            }
            FormulaKind::Quantified(quantifier, var, body) => quantifier.of(&self.var(var), self.formula(body)),
            _ => formula.fold_children(self),
        }
    }

    fn program(&mut self, program: &Program) -> Program {
        let binding = self.binding;
        match program.kind() {
            ProgramKind::Abstract(name) => lookup(&binding.programs, name).unwrap_or(program).clone(),
            ProgramKind::Assign(var, value) => Program::assign(&self.var(var), self.term(value)),
            ProgramKind::Random(var) => Program::new(ProgramKind::Random(self.var(var))),
            ProgramKind::Loop(body, _) => {
                Program::new(ProgramKind::Loop(self.program(body), binding.hints.clone().unwrap_or_default()))
            }
            ProgramKind::Ode(ode) => {
                let domain = self.formula(&ode.domain);
                if let Some(system) = binding.system.as_ref().filter(|_| is_any_system(ode)) {
                    return system.with_domain(domain).program();
                }
                let rate = |rate: &Rate| Rate { var: self.var(&rate.var), term: self.term(&rate.term), ..*rate };
                Ode { rates: ode.rates.iter().map(rate).collect(), domain, hints: Hints::default() }.program()
            }
            _ => program.fold_children(self),
        }
    }
}
