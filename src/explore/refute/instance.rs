//! Gives meanings to the symbols that have none. A valid formula is valid for all meanings, so a refuted instance refutes it.
//!
//! A function becomes affine, a predicate a half-space, and a program a test and a shift of the variables. Their
//! coefficients are fresh constants, which the search picks along with the initial values.

use crate::cancel::Cancel;
use crate::polynomial::Symbols;
use crate::syntax::{
    Comparison, Expr, Fold, Formula, FormulaKind, Hints, Name, Program, ProgramKind, Substitute, Term, TermKind, Var,
    VarSet,
};

pub struct Instance {
    taken: VarSet,
    /// Each symbol applied to placeholders, and what that means.
    meanings: Vec<(Name, Expr, Expr)>,
    pub coefficients: VarSet,
}

fn placeholders(count: usize) -> Vec<Term> {
    (1..=count).map(|index| Term::var(&Var::new(&format!("x{index}")))).collect()
}

impl Instance {
    /// The meanings, and `formula` under them.
    pub fn of(formula: &Formula) -> (Self, Formula) {
        let taken = formula.mentioned().iter().cloned().collect();
        let mut instance = Self { taken, meanings: Vec::new(), coefficients: VarSet::default() };
        let formula = instance.formula(formula);
        (instance, formula)
    }

    fn coefficient(&mut self, symbol: &str, index: usize) -> Term {
        let var = Var::constant(self.taken.fresh(&format!("{symbol}_{index}_coefficient")).name());
        self.coefficients = self.coefficients.union(&VarSet::of(&var));
        Term::var(&var)
    }

    fn affine(&mut self, symbol: &str, arguments: &[Term]) -> Term {
        let mut sum = self.coefficient(symbol, 0);
        for (index, argument) in arguments.iter().enumerate() {
            sum = sum + self.coefficient(symbol, index + 1) * self.term(argument);
        }
        sum
    }

    fn half_space(&mut self, symbol: &str, arguments: &[Term]) -> Formula {
        Comparison::Greater.of(self.affine(symbol, arguments), Term::integer(0))
    }

    fn note(&mut self, name: &Name, symbol: Expr, meaning: Expr) {
        if self.meanings.iter().all(|(known, ..)| known != name) {
            self.meanings.push((name.clone(), symbol, meaning));
        }
    }

    /// The coefficients with their `values`. One that has none does not matter.
    fn chosen(&self, values: &[(Var, Term)]) -> Vec<(Var, Term)> {
        let value = |var: &Var| {
            values.iter().find(|(known, _)| known == var).map_or(Term::integer(0), |(_, value)| value.clone())
        };
        self.coefficients.iter().map(|var| (var.clone(), value(var))).collect()
    }

    /// A part of the instance, with numbers for its coefficients.
    pub fn tidied(&self, formula: &Formula, values: &[(Var, Term)]) -> Formula {
        let instance = formula.substitute(&self.chosen(values)).ok().filter(|instance| instance != formula);
        instance.map_or_else(|| formula.clone(), |instance| Tidy.formula(&instance))
    }

    /// The meanings as definitions, given the `values` of the coefficients.
    pub fn describe(&self, values: &[(Var, Term)]) -> Vec<String> {
        let values = self.chosen(values);
        let describe = |(_, symbol, meaning): &(Name, Expr, Expr)| match (symbol, meaning) {
            (Expr::Term(symbol), Expr::Term(meaning)) => {
                Some(format!("{symbol} = {}", Tidy.term(&meaning.substitute(&values).ok()?)))
            }
            (Expr::Formula(symbol), Expr::Formula(meaning)) => {
                Some(format!("{symbol} <-> {}", Tidy.formula(&meaning.substitute(&values).ok()?)))
            }
            (Expr::Program(symbol), Expr::Program(meaning)) => {
                Some(format!("{symbol} ::= {{{}}}", Tidy.program(&meaning.substitute(&values).ok()?)))
            }
            _ => None,
        };
        self.meanings.iter().filter_map(describe).collect()
    }
}

/// Multiplies out the terms that are small enough.
struct Tidy;

impl Fold for Tidy {
    fn term(&mut self, term: &Term) -> Term {
        let mut symbols = Symbols::default();
        symbols
            .polynomial(term, &Cancel::default().with_budget(1000))
            .map_or_else(|_| term.clone(), |polynomial| symbols.term(&polynomial))
    }
}

impl Fold for Instance {
    fn term(&mut self, term: &Term) -> Term {
        let TermKind::Apply(name, arguments) = term.kind() else { return term.fold_children(self) };
        let generic = placeholders(arguments.len());
        let meaning = self.affine(name, &generic);
        self.note(name, Expr::Term(Term::new(TermKind::Apply(name.clone(), generic))), Expr::Term(meaning));
        self.affine(name, arguments)
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        let FormulaKind::Predicate(name, arguments) = formula.kind() else { return formula.fold_children(self) };
        let generic = placeholders(arguments.len());
        let meaning = self.half_space(name, &generic);
        self.note(
            name,
            Expr::Formula(Formula::new(FormulaKind::Predicate(name.clone(), generic))),
            Expr::Formula(meaning),
        );
        self.half_space(name, arguments)
    }

    fn program(&mut self, program: &Program) -> Program {
        let ProgramKind::Abstract(name) = program.kind() else { return program.fold_children(self) };
        let vars: Vec<_> = self.taken.iter().filter(|var| var.is_plain()).cloned().collect();
        // `C{P}` and `C{Q}` are read as two programs, but must agree if P and Q are equivalent. So they get one meaning.
        let symbol = name.split_once('{').map_or(&**name, |(context, _)| context);
        let mut meaning = Program::test(self.half_space(symbol, &[]));
        for (index, var) in vars.iter().enumerate() {
            meaning = meaning.then(Program::assign(var, Term::var(var) + self.coefficient(symbol, index + 1)));
        }
        self.note(name, program.into(), (&meaning).into());
        meaning
    }

    fn hints(&mut self, hints: &Hints) -> Hints {
        hints.clone()
    }
}
