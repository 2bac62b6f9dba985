//! The arguments of tactics, once they have been read.

use crate::syntax::{Formula, Ode, Place, Program, Term, Var};

#[derive(Clone, PartialEq)]
pub enum Value {
    Formula(Formula),
    Formulas(Vec<Formula>),
    Term(Term),
    Terms(Vec<Term>),
    Variable(Var),
    Ode(Ode),
    Program(Program),
    Text(String),
    Place(Place),
    /// An optional argument that was left out.
    Absent,
}

impl Value {
    /// With the definitions in its formulas and terms unfolded.
    pub fn unfolded(&self) -> Self {
        match self {
            Self::Formula(formula) => Self::Formula(formula.unfold(&|_| true)),
            Self::Formulas(formulas) => {
                Self::Formulas(formulas.iter().map(|formula| formula.unfold(&|_| true)).collect())
            }
            Self::Term(term) => Self::Term(term.unfolded()),
            other => other.clone(),
        }
    }

    /// As it would stand in a script.
    pub fn written(&self) -> Option<String> {
        let text = match self {
            Self::Formula(formula) => formula.to_string(),
            Self::Formulas(formulas) => formulas.iter().map(Formula::to_string).collect::<Vec<_>>().join(" :: "),
            Self::Term(term) => term.to_string(),
            Self::Terms(terms) => terms.iter().map(Term::to_string).collect::<Vec<_>>().join(" :: "),
            Self::Variable(var) => var.to_string(),
            Self::Ode(ode) => ode.clone().program().to_string(),
            Self::Program(program) => program.to_string(),
            Self::Text(text) => text.clone(),
            Self::Place(place) => return Some(place.to_string()),
            Self::Absent => return None,
        };
        Some(format!("\"{text}\""))
    }
}
