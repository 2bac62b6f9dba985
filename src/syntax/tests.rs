//! What the kernel's side conditions rest on: static semantics, substitution, renaming, paths and equality.

use super::*;
use crate::parse::{defined, formula, term};

const DEFINITIONS: &str =
    "Real c; Real u(Real z); Bool q(Real z); HP any; Real twice(Real z) = 2*z; Real first(Real a, Real b) = a;
    Real shifted(Real z) = x+z; Bool big(Real z) <-> z>9; Bool low <-> x<0; HP step ::= {x:=x+y;};";

fn folded(text: &str) -> Formula {
    defined(DEFINITIONS, text).unwrap()
}

fn program(text: &str) -> Program {
    let FormulaKind::Modal(_, program, _) = folded(&format!("[{text}]true")).kind().clone() else { unreachable!() };
    program
}

fn listed(vars: &VarSet) -> String {
    let names = vars.iter().map(Var::to_string).chain(vars.is_everything().then(|| "all".to_owned()));
    names.collect::<Vec<_>>().join(" ")
}

#[test]
fn programs_read_and_write_what_the_calculus_says() {
    for (text, free, written, must_written) in [
        ("x:=y;", "y", "x", "x"),
        ("x:=*; y:=x+z;", "z", "x y", "x y"),
        ("x:=1; y:=1; ++ x:=z;", "z", "x y", "x"),
        ("{x:=1; ++ ?true;} y:=x;", "x", "x y", "y"),
        ("{x:=y;}*", "y", "x", ""),
        ("{x:=y;}^@", "y", "x", "x"),
        ("?[x:=1;]x>y;", "y", "", ""),
        ("?\\forall x q(x+u(y));", "y", "", ""),
        ("?(x*c)'>0;", "c x x'", "", ""),
        ("{x'=y & z>0}", "x y z", "x x'", "x x'"),
        ("?first(x, y)>0;", "x", "", ""),
        ("step;", "x y", "x", "x"),
        ("any;", "all", "all", ""),
    ] {
        let program = program(text);
        let found = [program.free(), program.written(), program.must_written()].map(listed);
        assert_eq!(found, [free, written, must_written], "{text}");
    }
}

#[test]
fn a_fresh_name_avoids_all_that_is_mentioned() {
    let mentioned = folded("\\forall v [{w:=first(1, x_0);}*@invariant(x_1'>0)]x_2()>0").mentioned().clone();
    assert_eq!(listed(&mentioned), "v w x_0 x_1' x_2");
    assert_eq!(["x", "v", "x_0"].map(|name| mentioned.fresh(name).to_string()), ["x", "v_0", "x_3"]);
    assert_eq!(VarSet::default().fresh_indexed(&Var::new("x_0")), Var::new("x_1"));
    assert_eq!(["x_", "x_a", "x_12"].map(|name| Var::new(name).stem().to_owned()), ["x_", "x_a", "x"]);
}

#[test]
fn a_fresh_name_is_found_among_many_that_are_taken() {
    let numbered = |index: usize| Var::new(&format!("x_{index}"));
    for count in [0, 63, 64, 65, 128, 129, 1_000] {
        assert_eq!((0..count).map(numbered).collect::<VarSet>().fresh_indexed(&Var::new("x")), numbered(count));
        for gap in [5, 63, 64, 100] {
            let taken: VarSet = (0..count).filter(|index| index % 200 != gap).map(numbered).collect();
            let fresh = taken.fresh_indexed(&numbered(count));
            assert!(!taken.contains(&fresh) && fresh != numbered(count), "{count} {gap}");
            assert!(gap >= count.min(64) || fresh == numbered(gap));
        }
    }
    let leaps = std::iter::successors(Some(63_usize), |index| (index + 1).checked_mul(2));
    let taken: VarSet = (0..64).chain(leaps).map(numbered).collect();
    assert!(!taken.contains(&taken.fresh_indexed(&Var::new("x"))));
}

#[test]
fn formulas_are_the_same_only_if_their_bodies_are() {
    for (one, other, is_equal, is_same) in [
        ("big(x)", "big(x)", true, true),
        ("big(x)", "x>9", false, true),
        ("first(x, 1)>0", "first(x, 2)>0", false, true),
        ("!big(twice(x))", "!2*x>9", false, true),
        ("[step;]low", "[x:=x+y;]x<0", false, true),
        ("big(x)", "big(y)", false, false),
        ("big(x)", "x>8", false, false),
        ("x>9", "x>8", false, false),
    ] {
        let (a, b) = (folded(one), folded(other));
        assert_eq!((a == b, a.same_as(&b), b.same_as(&a)), (is_equal, is_same, is_same), "{one} and {other}");
    }
}

/// Hashes may collide, so equality is tested beneath them.
#[test]
fn calls_are_equal_in_name_arguments_and_body() {
    let call = |definitions: &str, text: &str| defined(definitions, text).unwrap().kind().clone();
    let original = call("Bool p(Real z) <-> x>0;", "p(1)");
    assert!(original == call("Bool p(Real z) <-> x>0;", "p(1)"));
    assert!(original != call("Bool p(Real z) <-> x>0;", "p(2)"));
    assert!(original != call("Bool p(Real z) <-> x<0;", "p(1)"));
    assert!(original != call("Bool r(Real z) <-> x>0;", "r(1)"));
}

#[test]
fn a_parameter_captures_nothing_that_a_predicate_reads() {
    let definitions = "Bool low <-> x<0; Bool both(Real x) <-> low & x>0;";
    for (call, meaning) in [("both(x)", "x<0 & x>0"), ("both(1)", "x<0 & 1>0")] {
        assert_eq!(defined(definitions, call).unwrap().unfold(&|_| true), formula(meaning));
    }
}

#[test]
fn a_parameter_is_a_variable_of_its_own_that_starts_at_its_argument() {
    let definitions = "HP inc ::= {x:=x+1;}; Bool after(Real x) <-> [inc;]x>0; Bool moves(Real x) <-> [{x'=1}]x>0;
        Bool both(Real x) <-> [x:=0; inc;]x>0; Bool rises(Real x) <-> x'>0; Real slope(Real x) = (x^2)';
        Bool through(Real a) <-> moves(a); Bool first(Real a, Real b) <-> [{a'=1}]a>0; Bool other(Real b) <-> first(b, 7);";
    for (call, meaning) in [
        ("after(y)", "[x:=x+1;]y>0"),
        ("after(x)", "[x_0:=x;][x:=x+1;]x_0>0"),
        ("moves(x) & moves(y) & through(y)", "[{x'=1}]x>0 & [{y'=1}]y>0 & [{y'=1}]y>0"),
        ("moves(y+1)", "[x_0:=y+1;][{x_0'=1}]x_0>0"),
        ("other(y)", "[a_0:=y;][{a_0'=1}]a_0>0"),
        ("both(x)", "[x_0:=0; x:=x+1;]x_0>0"),
        ("rises(y) & rises(2*y) & slope(y)>0", "y'>0 & (2*y)'>0 & (y^2)'>0"),
    ] {
        assert_eq!(defined(definitions, call).unwrap().unfold(&|_| true), formula(meaning), "{call}");
    }
    assert!(defined(definitions, "rises(y')").is_none());
    let unknown = "HP any; Bool kept(Real x) <-> [any;]x>0;";
    assert!(defined(unknown, "kept(1)").is_some() && defined(unknown, "kept(x)").is_none());
    assert!(defined("HP any; Bool own(Real x) <-> [x:=1; any;]x>0;", "own(1)").is_none());
}

/// `[y:=5;]slope(y)>0` is `10*y'>0`, and not `slope(5)>0`.
#[test]
fn a_differentiated_argument_is_not_replaced() {
    let slope = defined("Real slope(Real x) = (x^2)';", "slope(y)>0").unwrap();
    assert!(slope.substitute(&[(Var::new("y"), term("5"))]).is_err());
    let rises = defined("Bool rises(Real x) <-> x'>0;", "rises(y)").unwrap();
    let pairs = [(Var::new("y"), term("5")), (Var::new("y").primed(), term("7"))];
    assert_eq!(rises.substitute(&pairs).unwrap(), formula("7>0"));
}

#[test]
fn substitution_keeps_definitions_folded_where_only_arguments_change() {
    for (before, after) in [
        ("big(x) & -twice(x)>u(x)", Some("big(y+1) & -twice(y+1)>u(y+1)")),
        ("!low | shifted(1)>0", Some("!y+1<0 | y+1+1>0")),
        ("[step;]true", Some("[x:=y+1+y;]true")),
        ("[x:=0; step;]low", Some("[x:=0; step;]low")),
        ("[y:=0;]\\forall x q(x)", Some("[y:=0;]\\forall x q(x)")),
        ("[{{?x>0;}^@ ++ z:=*;}* {z'=x & x>0}]true", Some("[{{?y+1>0;}^@ ++ z:=*;}* {z'=y+1 & y+1>0}]true")),
        ("\\exists y y>x", Some("\\exists y_0 y_0>y+1")),
        ("\\exists y y'>x+y", None),
        ("[any;]true", None),
    ] {
        let substituted = folded(before).substitute(&[(Var::new("x"), term("y+1"))]).ok();
        assert_eq!(substituted, after.map(folded), "{before}");
    }
    assert!(formula("\\forall y' y'>x").substitute(&[(Var::new("x"), term("y'"))]).is_err());
}

fn hints(formula: &Formula) -> &[Formula] {
    let FormulaKind::Modal(_, program, _) = formula.kind() else { unreachable!() };
    let ProgramKind::Loop(_, hints) = program.kind() else { unreachable!() };
    &hints.0
}

#[test]
fn annotations_follow_substitution_and_renaming() {
    let annotated = formula("[{z:=1;}*@invariant(x>0)]true");
    assert_eq!(hints(&annotated.substitute(&[(Var::new("x"), term("2"))]).unwrap()), [formula("2>0")]);
    assert_eq!(hints(&annotated.swap(&Var::new("x"), &Var::new("y")).unwrap()), [formula("y>0")]);
}

#[test]
fn renaming_reaches_binders_primes_and_bodies() {
    for (before, after) in [
        ("\\forall x [y:=*; x':=y; {x'=y, z'=x & x>0}]!q(x)", "\\forall y [x:=*; y':=x; {y'=x, z'=y & y>0}]!q(y)"),
        ("big(x) & twice(y)>0", "big(y) & twice(x)>0"),
        ("[step;](low & shifted(z)>0)", "[y:=y+x;](y<0 & y+z>0)"),
    ] {
        assert_eq!(folded(before).swap(&Var::new("x"), &Var::new("y")).unwrap(), folded(after));
    }
    let (plain, primed) = (Var::new("x"), Var::new("y").primed());
    assert!(formula("x>0").swap(&plain, &primed).is_err() && formula("x>0").swap(&primed, &plain).is_err());
}

#[test]
fn a_path_knows_its_polarity_and_what_it_passes() {
    use Polarity::{Mixed, Negative, Positive};
    for (text, path, polarity, written, conjunctive) in [
        ("z>1 & (z>0 | z>2)", &[1, 0][..], Positive, "", true),
        ("z>1 -> \\forall x [y:=1;]z>0", &[1, 0, 1], Positive, "x y", true),
        ("z>0 -> z>1", &[0], Negative, "", false),
        ("!!z>0", &[0, 0], Positive, "", false),
        ("z>1 <-> !z>0", &[1, 0], Mixed, "", false),
        ("\\exists x z>0", &[0], Positive, "x", false),
        ("<x:=1;>z>0", &[1], Positive, "x", false),
        ("[y:=1; {x:=1;}^@]z>0", &[1], Positive, "x y", false),
        ("[{x:=1; ?z>0;}*]true", &[0, 0, 1, 0], Mixed, "x", false),
        ("[{?z>0; x:=1;}^@ ++ y:=1;]true", &[0, 0, 0, 0, 0], Mixed, "x y", false),
        ("[y:=1; ++ {x'=1 & z>0}]true", &[0, 1, 1], Mixed, "x x' y", false),
    ] {
        let (whole, wanted) = (formula(text), formula("z>0"));
        let found = whole.at(path).unwrap();
        assert_eq!(
            (found.polarity, &*listed(&found.written), found.conjunctive),
            (polarity, written, conjunctive),
            "{text}"
        );
        assert_eq!(found.formula, wanted, "{text}");
        assert_eq!(whole.replace_at(path, formula("z>7")), Some(formula(&text.replace("z>0", "z>7"))));
        let inner =
            |(way, part): (Vec<usize>, Formula)| path.starts_with(&way) && whole.at(&way).unwrap().formula == part;
        assert!(whole.subformulas().into_iter().any(inner), "{text}");
    }
    for (text, path) in [("x>0", &[0][..]), ("!x>0", &[1]), ("[x:=1;]x>0", &[0, 0]), ("[?x>0;]x>0", &[0])] {
        assert!(formula(text).at(path).is_none() && formula(text).replace_at(path, formula("true")).is_none());
    }
}

#[test]
fn a_summary_sees_through_definitions() {
    let deep = defined("Bool p <-> [?\\exists x x>0;]true;", "!p").unwrap();
    assert!(!deep.is_first_order() && deep.has_quantifier());
    assert!(folded("big(x)").is_first_order() && !folded("big(x)").has_quantifier());
    let dropped = folded("first(1, ---x)>0");
    assert_eq!((dropped.size(), dropped.depth(), Expr::from(&dropped).summary().work), (4, 6, 9));
}
