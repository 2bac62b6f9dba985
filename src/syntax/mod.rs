//! Terms, formulas, hybrid programs and sequents: immutable, shared, and cheap to clone.
//!
//! The kernel trusts all of it but `print` and `inspect`. A certificate has no definitions, so its check does not rest on
//! `definition` and `folding` either.

mod builtin;
mod definition;
mod fold;
mod folding;
mod formula;
mod formulas;
mod inspect;
mod node;
mod numeral;
mod path;
mod print;
mod program;
mod sequent;
mod substitute;
mod summary;
mod term;
#[cfg(test)]
mod tests;
mod traverse;
mod var_set;
mod variables;

pub use builtin::{Builtin, Problem};
use definition::Body;
pub use definition::{Call, Definition};
pub use fold::Fold;
pub use formula::{Comparison, Connective, Formula, FormulaKind, Modality, Quantifier};
pub use formulas::Formulas;
pub use numeral::decimal_value;
pub use path::{Context, Polarity};
pub use print::Notation;
pub use program::{Hints, Ode, Program, ProgramKind, Rate};
pub use sequent::{Place, Position, Sequent, Side};
pub use substitute::{Clash, Substitute};
pub use term::{Operator, Term, TermKind};
pub use traverse::Expr;
pub use var_set::VarSet;
pub use variables::Var;

pub type Name = std::sync::Arc<str>;
