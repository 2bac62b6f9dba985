//! False formulas that no single rule is to blame for: the syntax itself must keep them out.

use std::path::Path;

use crate::error::Span;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::tests::{FIRST, refused};
use crate::kernel::{quantifiers, sequent};
use crate::parse::{Archive, formula, term};
use crate::syntax::{
    Builtin, Comparison, Formula, Hints, Modality, Ode, Program, Quantifier, Rate, Sequent, Term, TermKind, Var,
};

#[test]
fn no_rule_takes_a_formula_that_changes_a_constant() {
    let c = Var::constant("c");
    let positive = Comparison::Greater.of(Term::var(&c), term("0"));
    let goal = |claim| Sequent::new([positive.clone()], [claim]);
    refused(quantifiers::skolemise(&goal(Quantifier::Forall.of(&c, positive.clone())), FIRST));
    let assigned = Modality::Box.of(Program::assign(&c, term("0")), positive.clone());
    refused(quantifiers::assign(&goal(assigned.clone()), FIRST));
    refused(sequent::cut(&goal(formula("false")), &!assigned));
}

#[test]
fn no_rule_takes_a_meaningless_formula() {
    // This system has no run, not even one that takes no time.
    let rates = ["1", "2"].map(|rate| Rate::equation(Var::new("x"), term(rate))).to_vec();
    let system = Ode { rates, domain: Formula::constant(true), hints: Hints::default() }.program();
    refused(rewrite(&Sequent::goal(Modality::Diamond.of(system, formula("true"))), &FIRST.top(), Axiom::Stay));
    let root = Term::new(TermKind::Builtin(Builtin::Sqrt, vec![]));
    refused(sequent::cut(&Sequent::default(), &Comparison::Less.of(root, term("0"))));
}

#[test]
fn a_parameter_captures_no_program_variable() {
    let parses = |problem: &str| {
        let text = format!(
            "ArchiveEntry \"e\" Definitions
               Real g() = x; Real f(Real x) = x+g(); Real same(Real x) = x; Real twice(Real x) = 2*same(x);
               Bool moves(Real x) <-> x'>0; HP reset ::= {{x:=1;}}; Bool after(Real x) <-> [reset;]x>0;
             End. ProgramVariables Real x, y; End. Problem {problem} End. End."
        );
        Archive::parse(&Span::new("test", &text), Path::new("test")).unwrap().entries[0].model.is_ok()
    };
    assert!(parses("f(x)=twice(y) & moves(x) & after(x)"));
    for problem in ["f(1)=2", "x'>0 -> moves(y)", "after(-1)"] {
        assert!(!parses(problem), "{problem}");
    }
}
