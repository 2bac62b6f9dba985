//! The axioms that move a negation inward.

use super::schema::Justification::{Arithmetic, Logic};
use super::schema::{Fact, axioms};
use crate::kernel::context::context_at;
use crate::syntax::{FormulaKind, Position, Sequent};
use crate::tactic::{Engine, Failure, Outcome};

axioms! {
    "!& deMorgan": "!(P&Q) <-> !P|!Q" key [0] by Logic, tactic "notAnd" example "==> !(x>0 & y>0)" at "1";
    "!| deMorgan": "!(P|Q) <-> !P&!Q" key [0] by Logic, tactic "notOr" example "==> !(x>0 | y>0)" at "1";
    "!-> deMorgan": "!(P->Q) <-> P&!Q" key [0] by Logic, tactic "notImply" example "==> !(x>0 -> y>0)" at "1";
    "!<-> deMorgan": "!(P<->Q) <-> (P&!Q)|(!P&Q)" key [0] by Logic, tactic "notEquiv" example "==> !(x>0 <-> y>0)" at "1";
    "!! double negation": "!!P <-> P" key [0] by Logic;
    "! <": "!(e<f) <-> e>=f" key [0] by Arithmetic, tactic "notLess" example "==> !x<y" at "1";
    "! <=": "!(e<=f) <-> e>f" key [0] by Arithmetic, tactic "notLessEqual" example "==> !x<=y" at "1";
    "! >": "!(e>f) <-> e<=f" key [0] by Arithmetic, tactic "notGreater" example "==> !x>y" at "1";
    "! >=": "!(e>=f) <-> e<f" key [0] by Arithmetic, tactic "notGreaterEqual" example "==> !x>=y" at "1";
    "! =": "!(e=f) <-> e!=f" key [0] by Arithmetic, tactic "notEqual" example "==> !x=y" at "1";
    "! !=": "!(e!=f) <-> e=f" key [0] by Arithmetic, tactic "notNotEqual" example "==> !x!=y" at "1";
    "!all": "!(\\forall x P) <-> \\exists x !P" key [0] by Logic, tactic "notAll" example "==> !\\forall x x>0" at "1";
    "!exists": "!(\\exists x P) <-> \\forall x !P" key [0] by Logic, tactic "notExists" example "==> !\\exists x x^2<0" at "1";
    "![]": "![a;]P <-> <a;>!P" key [0] by Logic, tactic "notBox" example "==> ![{x'=1}]x<5" at "1";
    "!<>": "!<a;>P <-> [a;]!P" key [0] by Logic, tactic "notDiamond" example "==> !<{x'=1}>x<5" at "1";
}

/// Moves the negation at `position` one step inward. It does not look into a folded definition.
pub fn push(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let subject = context_at(goal, position)?.formula;
    let is_open = matches!(subject.kind(), FormulaKind::Not(inner) if !matches!(inner.kind(), FormulaKind::Defined(_)));
    let fitting = SCHEMAS.iter().filter(|_| is_open).map(Fact::Axiom).find(|axiom| axiom.matches(&subject, &[0]));
    let needs = Failure::needs("the negation of a connective, a comparison, a quantifier or a modality");
    fitting.ok_or(needs)?.use_at(engine, goal, position, &[0])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cancel::Cancel;
    use crate::parse::{Scope, defined};
    use crate::syntax::Side::Right;

    #[test]
    fn a_negation_is_pushed_up_to_a_definition() {
        let (scope, cancel) = (Scope::default(), Cancel::default());
        let engine = crate::automation::engine(&scope, &cancel);
        let goal = |text| Sequent::goal(defined("Bool p(Real x) <-> x>0 & x<1;", text).unwrap());
        let pushed = |text| push(&engine, &goal(text), &Right.at(0).top()).ok().map(|done| done.goals().to_vec());
        assert_eq!(pushed("!(p(y) -> y>0)"), Some(vec![goal("p(y) & !y>0")]));
        assert_eq!(pushed("!!p(y)"), Some(vec![goal("p(y)")]));
        assert_eq!(pushed("!1/y>=y"), Some(vec![goal("1/y<y")]));
        assert_eq!([pushed("!p(y)"), pushed("!true"), pushed("y>0")], [None, None, None]);
    }
}
