//! Axioms of connectives, quantifiers and comparisons.

use crate::tactic::library::schema::Justification::{Arithmetic, Logic};
use crate::tactic::library::schema::axioms;

axioms! {
    "& commute": "P&Q <-> Q&P" key [0] by Logic, tactic "andCommute" example "==> x>0 & y>0" at "1";
    "| commute": "P|Q <-> Q|P" key [0] by Logic, tactic "orCommute" example "==> x>0 | y>0" at "1";
    "<-> commute": "(P<->Q) <-> (Q<->P)" key [0] by Logic, tactic "equivCommute" example "==> x>0 <-> y>0" at "1";
    "& associative": "(P&Q)&R <-> P&(Q&R)" key [0] by Logic, tactic "andAssoc" example "==> (x>0 & y>0) & z>0" at "1";
    "| associative": "(P|Q)|R <-> P|(Q|R)" key [0] by Logic, tactic "orAssoc" example "==> (x>0 | y>0) | z>0" at "1";
    "& reflexive": "P&P <-> P" key [0] by Logic, tactic "andReflexive" example "==> x>0 & x>0" at "1";
    "<-> reflexive": "P <-> P" key [] by Logic, tactic "equivReflexive" example "==> x>0 <-> x>0" at "1";
    "-> self": "(P->P) <-> true" key [0] by Logic, tactic "implySelf" example "==> x>0 -> x>0" at "1";
    "-> expand": "(P->Q) <-> !P|Q" key [0] by Logic, tactic "implyExpand" example "==> x>0 -> y>0" at "1";
    "<-> expand": "(P<->Q) <-> (P->Q)&(Q->P)" key [0] by Logic, tactic "equivExpand" example "==> x>0 <-> y>0" at "1";
    "-> converse": "(P->Q) <-> (!Q->!P)" key [0] by Logic, tactic "converseImply" example "==> x>0 -> y>0" at "1";
    "-> weaken": "(P->Q) -> (P&R->Q)" key [1] by Logic, tactic "implyWeaken" example "==> x>1 & y>0 -> x>0" at "1";
    "-> distributes over &": "(P->Q&R) <-> (P->Q)&(P->R)" key [0] by Logic,
        tactic "implyDistAnd" example "==> x>2 -> x>1 & x>0" at "1";
    "-> distributes over <->": "(P->(Q<->R)) <-> ((P->Q)<->(P->R))" key [0] by Logic,
        tactic "implyDistEquiv" example "==> x>0 -> (y>0 <-> x*y>0)" at "1";
    "&true": "P&true <-> P" key [0] by Logic;
    "true&": "true&P <-> P" key [0] by Logic;
    "->true": "(P->true) <-> true" key [0] by Logic;
    "true->": "(true->P) <-> P" key [0] by Logic;
    "PC1": "P&Q -> P" key [0] by Logic, tactic "PC1" example "x>0 & y>0 ==> x>0" at "-1";
    "PC2": "P&Q -> Q" key [0] by Logic, tactic "PC2" example "x>0 & y>0 ==> y>0" at "-1";
    "PC9": "P -> P|Q" key [1] by Logic, tactic "PC9" example "==> x>0 | y>0" at "1";
    "PC10": "Q -> P|Q" key [1] by Logic, tactic "PC10" example "==> x>0 | y>0" at "1";

    "all dual": "!(\\exists x !P) <-> \\forall x P" key [0] by Logic, tactic "alld" example "==> !\\exists x !x^2>=0" at "1";
    "all prime dual": "!(\\exists x !P) <-> \\forall x P" key [0] by Logic, tactic "allPd" example "==> !\\exists x !x^2>=0" at "1";
    "exists dual": "!(\\forall x !P) <-> \\exists x P" key [0] by Logic, tactic "existsDual" example "==> !\\forall x !x>0" at "1";
    "all eliminate": "(\\forall x P) -> P" key [0] by Logic, tactic "alle" example "\\forall x x^2>=y ==> y<=0" at "-1";
    "exists eliminate": "P -> \\exists x P" key [1] by Logic, tactic "existse" example "x>0 ==> \\exists x x>0" at "1";
    "all distribute": "(\\forall x (P->Q)) -> ((\\forall x P) -> \\forall x Q)" key [1] by Logic,
        tactic "allDist" example "==> (\\forall x x^2>y) -> \\forall x x^2>=y" at "1";
    "vacuous all quantifier": "(\\forall x P) <-> P" key [0] by Logic, tactic "allV" example "==> \\forall x y>0" at "1";
    "vacuous exists quantifier": "(\\exists x P) <-> P" key [0] by Logic, tactic "existsV" example "==> \\exists x y>0" at "1";

    "= reflexive": "e=e" key [] by Arithmetic;
    ">= reflexive": "e>=e" key [] by Arithmetic;
    "= commute": "e=f <-> f=e" key [0] by Arithmetic, tactic "equalCommute" example "==> 0=x" at "1";
    "=2&": "e=f <-> e<=f & e>=f" key [0] by Arithmetic, tactic "equal2And" example "==> x=y" at "1";
    "!=2|": "e!=f <-> e<f | e>f" key [0] by Arithmetic, tactic "notEqual2Or" example "==> x!=y" at "1";
    "<=": "e<=f <-> e<f | e=f" key [0] by Arithmetic, tactic "lessEqual" example "==> x<=y" at "1";
    ">=": "e>=f <-> e>f | e=f" key [0] by Arithmetic, tactic "greaterEqual" example "==> x>=y" at "1";
    "<= flip": "e<=f <-> f>=e" key [0] by Arithmetic, tactic "flipLessEqual" example "==> 0<=x" at "1";
    "< flip": "e<f <-> f>e" key [0] by Arithmetic, tactic "flipLess" example "==> 0<x" at "1";
    ">= flip": "e>=f <-> f<=e" key [0] by Arithmetic, tactic "flipGreaterEqual" example "==> 0>=x" at "1";
    "> flip": "e>f <-> f<e" key [0] by Arithmetic, tactic "flipGreater" example "==> 0>x" at "1";
}
