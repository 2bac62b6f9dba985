use std::path::Path;

use proptest::prelude::*;

use super::{Archive, Scope, Undeclared, defined, formula, term};
use crate::error::Span;
use crate::syntax::*;

fn archive(text: &str) -> Result<Archive, crate::error::Error> {
    Archive::parse(&Span::new("test.kyx", text), Path::new("test.kyx"))
}

/// The problem of an entry with the variables `x` and `y`, or the message and the text that it points at.
fn problem(definitions: &str, problem: &str) -> Result<Formula, (String, String)> {
    let text = format!(
        "ArchiveEntry \"e\" Definitions {definitions} End. ProgramVariables Real x, y; End. Problem {problem} End. End."
    );
    let model = archive(&text).and_then(|archive| archive.entries[0].model.clone());
    model.map(|model| model.problem).map_err(|error| (error.to_string(), error.span().unwrap().text().to_owned()))
}

#[test]
fn precedence_is_that_of_keymaera_x() {
    for (loose, explicit) in [
        ("-a*b+c>0", "((-(a*b))+c)>0"),
        ("a^b^c>0", "a^(b^c)>0"),
        ("-a^2>0", "-(a^2)>0"),
        ("a/-b*c>0", "(a/(-b))*c>0"),
        ("a^-1*c>0", "(a^(-1))*c>0"),
        ("a-b-c>0", "(a-b)-c>0"),
        ("a>0->b>0->c>0", "a>0->(b>0->c>0)"),
        ("!a>0&b>0|c>0", "((!(a>0))&b>0)|c>0"),
        ("\\forall x x>0&[x:=1;]x>0&y>0", "(\\forall x x>0)&(([x:=1;]x>0)&y>0)"),
        ("[a:=1;b:=2;++c:=3;]true", "[{a:=1;b:=2;}++{c:=3;}]true"),
        ("a>0 <- b>0&c>0", "b>0&c>0->a>0"),
        ("a<-1", "a<(-1)"),
        ("-b<=a<=A", "-b<=a&a<=A"),
        ("\\exists s,w s<w", "\\exists s \\exists w s<w"),
        (
            "∀ε (ε≥0∧¬x≠1→∃y y≤x²∨⟨x:=1;∪x:=2;⟩x>0↔true)",
            "\\forall ε (ε>=0&!x!=1->\\exists y y<=x^2|<x:=1;++x:=2;>x>0<->true)",
        ),
        ("[if (x>0) {x:=1;} else if (x<0) {x:=2;}]true", "[?x>0;x:=1;++?!x>0;{?x<0;x:=2;++?!x<0;}]true"),
        ("[x:=1;^@ ?x>0;^@; y:=2;; {y:=3;};^@]true", "[{x:=1;}^@ {?x>0;}^@ y:=2; {y:=3;}^@]true"),
        ("[if (x>0) {x:=1;}* else {x:=2;}*]true", "[?x>0;{x:=1;}*++?!x>0;{x:=2;}*]true"),
        ("[if (x>0) {x:=1;}; else {x:=2;}^@]true", "[{?x>0;x:=1;++?!x>0;x:=2;}^@]true"),
        ("min(((a,b)))>max((a),(b+c))", "min(a,b)>max(a,b+c)"),
        ("x+y=const()", "x+y=old(x+y)"),
        ("[{a<=v'<=b}]true", "[{v'>=a, v'<=b}]true"),
        ("[{x′=−x}]x>0", "[{x'=-x}]x>0"),
        ("[{xʹ=‐x, y´=1}]xʼ>0", "[{x'=-x, y'=1}]x'>0"),
        ("x²³+y⁻¹*z⁴>0", "x^23+y^-1*z^4>0"),
    ] {
        assert_eq!(formula(loose), formula(explicit), "{loose}");
    }
}

/// The formula, if it is one and gets no warning.
fn unambiguous(text: &str) -> Option<Formula> {
    let (formula, ambiguities) = Scope::default().statement(&Span::new("test", text), Undeclared::Accept).ok()?;
    ambiguities.is_empty().then_some(formula)
}

#[test]
fn a_text_with_two_readings_keeps_one_and_gets_a_warning() {
    for (text, meaning) in [
        ("8/-4/2=y", "(8/-4)/2=y"),
        ("a/-b^2*c>0", "(a/-b^2)*c>0"),
        ("a*b^-1/c>0", "a*(b^-1)/c>0"),
        ("[{x'=a/--b*c}]true", "[{x'=(a/--b)*c}]true"),
        ("x<0 <-y<0", "x<0 & 0<-y & -y<0"),
        ("x<=0<-/* */y<=1", "x<=0< -y<=1"),
        ("a>0 -> b>0 <- c>0", "c>0 -> a>0 -> b>0"),
        ("[x:=1; -- x:=2; ++ x:=3;]true", "[x:=1; -- {x:=2; ++ x:=3;}]true"),
    ] {
        assert_eq!((unambiguous(text), unambiguous(meaning)), (None, Some(formula(text))), "{text}");
    }
    for text in ["a*-b/c>0", "a/-b+c*d>a/-b", "a/(-b)*c>0", "-5<-x<5", "x<0<-y", "x<0 <- y<0", "x<-1 & y<-1 & z<1"] {
        assert!(unambiguous(text).is_some(), "{text}");
    }
}

#[test]
fn a_problem_gets_the_warnings_of_the_definitions_that_it_uses() {
    let definitions = "Real odd = 8/-4/2; Real twice = odd+odd; HP inc ::= {x:=x+1;};
        Bool after(Real x) <-> [inc;]x>0; Bool own(Real x) <-> [x:=0; inc;]x>0; Bool moves(Real x) <-> [{x'=1}]x>0;";
    for (problem, warning) in [
        ("twice<odd", Some("test.kyx:1: `a/-b/c` is read as `(a/(-b))/c`")),
        ("after(x)", Some("keeps the value at the call")),
        ("own(1)", Some("and not the variable of that name")),
        ("after(y) & moves(x) & moves(1) & [{inc;}*@invariant(x>odd)]true", None),
    ] {
        let text = format!("Lemma \"e\" Definitions {definitions} End. Problem {problem} End. End.");
        let found: Vec<_> = archive(&text).unwrap().entries[0].model.clone().unwrap().ambiguities.warnings().collect();
        assert_eq!(found.len(), warning.iter().len(), "{problem}: {found:?}");
        assert!(warning.is_none_or(|warning| found[0].contains(warning)), "{found:?}");
    }
}

#[test]
fn a_comment_imports_nothing() {
    assert!(defined("import kyx.math.abs /* not e, nor * */;", "e>pi").is_some());
}

#[test]
fn decimals_are_exact() {
    assert_eq!(term("0.10").as_rational(), term("1/10").as_rational());
    assert_eq!(term("0.0250").to_string(), "0.025");
}

#[test]
fn definitions_may_come_in_any_order_and_avoid_capture() {
    let parsed = problem("Bool big(Real x) <-> \\exists y twice(y)<x; Real twice(Real z) = 2*z;", "big(y)").unwrap();
    assert_eq!(parsed.to_string(), "big(y)");
    assert_eq!(parsed.unfold(&|_| true), formula("\\exists y_0 2*y_0<y"));
}

#[test]
fn a_parameter_does_not_hide_a_later_function_or_program() {
    let function = problem("Real f(Real g) = g(g); Real g(Real z) = z+1;", "f(1)=2").unwrap();
    assert_eq!(function.unfold(&|_| true), formula("1+1=2"));
    let program = problem("Bool p(Real a) <-> [a;]y=a; HP a ::= {y:=1;};", "p(2)").unwrap();
    assert_eq!(program.unfold(&|_| true), formula("[y:=1;]y=2"));
}

#[test]
fn parentheses_mark_a_constant() {
    let parsed = problem("Real b; Real f(Real b) = b-b();", "f(2)=0").unwrap();
    assert_eq!(parsed.unfold(&|_| true).to_string(), "2-b = 0");
    assert!(Scope::default().into_model(&Span::new("test", "[x:=1;]x()=1"), Undeclared::Accept).is_err());
}

#[test]
fn a_name_is_a_constant_throughout_an_entry_or_nowhere() {
    for (definitions, problem) in [("Bool p <-> c()>0;", "c>0 -> p"), ("Bool p <-> c>0;", "c()>0 -> p")] {
        assert_eq!(*defined(definitions, problem).unwrap().free(), VarSet::of(&Var::constant("c")));
    }
    assert!(defined("Bool p <-> c()>0;", "[c:=1;]p").is_none());
    let later = defined("Real f(Real b) = b-b(); Real b() = 2;", "f(1)<0").unwrap();
    assert_eq!(later.unfold(&|_| true), formula("1-2<0"));
}

#[test]
fn only_the_statement_makes_a_name_a_constant() {
    let shared = "Real stop(Real v) = v/b(); Real far(Real v) = 2*stop(v); Real less(Real b) = b-b();";
    for (definitions, problem, is_constant) in [
        ("", "b>0", false),
        ("", "far(b)>0", true),
        ("Real unused = b();", "b>0", false),
        ("Real twice(Real stop) = 2*stop;", "twice(b)>0", false),
        ("Real own(Real stop) = stop(stop);", "own(b)>0", true),
        ("HP go ::= {x:=b();}; Bool p(Real go) <-> [go;]x=go;", "p(b)", true),
        ("HP step ::= {x:=far(x);};", "[step;]b>0", true),
        ("Bool p <-> [___]x=1; HP ___ ::= {x:=b();};", "p", true),
        ("", "[{x:=1;}*@invariant(b()>0, stop(x)>0)]b>0", false),
        ("HP steps ::= {{x:=1;}*@invariant(b()>0)};", "[steps;]b>0", false),
    ] {
        let text = format!(
            "SharedDefinitions {shared} End. Lemma \"e\" Definitions {definitions} End. Problem {problem} End. End."
        );
        let model = archive(&text).unwrap().entries[0].model.clone().unwrap();
        let reads = |var| model.problem.free().contains(&var);
        assert_eq!((reads(Var::constant("b")), reads(Var::new("b"))), (is_constant, !is_constant), "{problem}");
        let later = model.scope.term(&Span::new("test", "less(1)"), Undeclared::Accept).unwrap();
        assert_eq!(*later.free(), VarSet::of(&Var::constant("b")));
    }
}

#[test]
fn names_that_look_the_same_are_refused() {
    let read = |text: &str| Scope::default().into_model(&Span::new("test", text), Undeclared::Accept);
    for (one, other) in [
        ("\u{B5}", "\u{3BC}"),
        ("\u{E9}t", "e\u{301}t"),
        ("\u{2126}", "\u{3A9}"),
        ("x1", "\u{445}1"),
        ("I", "\u{399}"),
        ("m", "\u{FF4D}"),
        ("x1", "x\u{FF11}"),
        ("\u{3AC}", "α\u{301}"),
        ("\u{1EC7}", "e\u{302}\u{323}"),
        ("φ", "\u{3D5}"),
        ("φ", "\u{444}"),
        ("Γ", "\u{413}"),
        ("ε", "\u{25B}"),
        ("c", "\u{3F2}"),
    ] {
        let assigned = read(&format!("{one}>0 -> [{other}:=-1;]{one}>0")).map(|model| model.problem);
        let parameter = problem(&format!("Real {one}; Bool pos(Real {other}) <-> {one}>0;"), "pos(-1)");
        for message in [assigned.unwrap_err().to_string(), format!("{:?}", parameter.unwrap_err())] {
            assert!(message.contains("look the same"), "{message}");
        }
    }
    assert!(read("α+a+ν+v+ρ+p+l+I+rn+m+\u{B5}+u+é+e+Δa+Δα>0").is_ok());
    assert!(read("θ+Θ+ℓ+I+ϱ+p>0").is_ok());
    assert!(problem("Real é; Real f(Real é) = é; Real g(Real é) = é;", "f(é)=g(é)").is_ok());
}

#[test]
fn typeset_operators_read_as_the_plain_ones() {
    assert_eq!(formula("xˆ2⩽1 -> [{x:=*;}ˆ@]x⩾0"), formula("x^2<=1 -> [{x:=*;}^@]x>=0"));
    assert_eq!(formula("[{x:=1;}ˆx]x>0"), formula("[{x:=1;}^x]x>0"));
}

#[test]
fn habits_from_other_languages_get_a_hint() {
    use miette::Diagnostic;
    for (text, advice) in [
        ("x>0 and y>0", "`&`"),
        ("forall x x>0", "backslash"),
        ("x=<0", "`<=`"),
        ("x**2>0", "`^`"),
        ("[x:=1;*]x>0", "braces"),
        ("[{x'=v; v'=a}]x>0", "`,`"),
        ("|x|>0", "`abs(x)`"),
        ("x>.5", "`0.5`"),
        ("x>5.", "`0.5`"),
        ("x>0 -> [𝑥:=-1;]x>0", "italic"),
        ("diﬀ>0", "ligature"),
        ("xˆ - 1>0", "the hat"),
        ("xˆ−1>0", "the hat"),
        ("x₀>0", "`x_0`"),
        ("xᵢ>0", "`x_0`"),
        ("x—1>0", "a minus is"),
        ("x>0 ⇒ y>0", "`->`"),
        ("xᵏ>0", "`x^(n-1)`"),
        ("eˣ>0", "`x^(n-1)`"),
        ("2³⁻¹=4", "`x^(n-1)`"),
    ] {
        let error = Scope::default().formula(&Span::new("test", text), Undeclared::Accept).unwrap_err();
        assert!(Diagnostic::help(&error).unwrap().to_string().contains(advice), "{text}");
    }
}

#[test]
fn older_declarations_are_read() {
    let parsed = problem("R f(R,R) = (._0-._1). B p(R) <-> (.>0). R abs(R).", "p(f(abs(x),y))").unwrap();
    assert_eq!(parsed.unfold(&|_| true), formula("abs(x)-y>0"));
}

#[test]
fn faults_are_named_and_placed() {
    for (definitions, text, message, place) in [
        ("", "x>0 -> z>0", "`z` is not declared", "z"),
        ("Bool safe <-> x>0;", "x>0 -> saef", "`saef` is not declared", "saef"),
        ("Real b;", "[b:=1;]true", "cannot change", "b"),
        ("Real b;", "[{b'=1}]true", "cannot change", "b'=1"),
        ("Real b;", "\\forall b b>0", "cannot change", "b"),
        ("Real f(Real z) = g(z); Real g(Real z) = f(z);", "f(x)>0", "in terms of itself", "f"),
        ("Real f(Real z) = z;", "f(x,y)>0", "takes 1 argument", "f(x,y)"),
        ("HP a; Bool p(Real z) <-> [a;]x>z;", "p(x)", "cannot take these arguments", "p(x)"),
        ("", "[x:=1;]xÂ²>0", "looks like `²`", "xÂ"),
        ("", "Î²>=0", "looks like `β`", "Î"),
        ("", "[x:=1]x>0", "unexpected `]`", "]"),
        ("", "[{x'=1,x'=2}]x>0", "given twice", "x'=2"),
        ("", "[{x'=y'}]x>0", "contains a prime", "x'=y'"),
        ("", "x>0<-x>1", "keep its direction", "<"),
        ("", "[x:=1;]x()=1", "takes no parentheses", "x()"),
        ("", "[{x'=y & y'=1}]x=0", "makes nothing move", "y'=1"),
        ("", "x+1", "a formula is needed", "x+1"),
        ("", "true<->true<->true", "does not chain", "<->"),
        ("import kyx.math.sinh;", "sinh(x)>0", "`sinh` is not built in", "sinh"),
        ("", "log(x)>0", "`log` is not built in", "log"),
        ("import kyx.math.e;", "e>0 & pi>3", "`pi` is not declared", "pi"),
        ("", "(x,y)>0", "only for the arguments", "(x,y)"),
        ("", "x=old(x)", "belongs in an `@invariant`", "old"),
        ("Bool p <-> x=old(x); HP a ::= {?p;};", "[a;]true", "uses `old`", "a"),
        ("Bool p <-> x=const();", "true & p", "uses `old`", "p"),
        ("", "[{x'=1}@invariant(x<=const())]true", "stands alone after `=`", "const()"),
        ("HG g;", "[g;]true", "not supported", "g"),
        ("HP a;", "[a{|x|};]true", "not supported", "a{|x|};"),
        ("Bool p(Bool q) <-> q;", "p(x)", "not supported", "p"),
        ("Bool p(Real z) <-> C{z>0};", "p(1)", "not supported", "C{z>0}"),
        ("Real f<< ._0=x >>(Real x);", "f(x)=x", "not supported", "f"),
        ("", "abs<< ._0=._1 >>(x)=x", "not supported", "abs"),
        ("", "x^999999999>0", "exponent", "999999999"),
        ("", "x⁹⁹⁹⁹⁹>0", "exponent", "⁹⁹⁹⁹⁹"),
    ] {
        let (actual, at) = problem(definitions, text).unwrap_err();
        assert!(actual.contains(message), "{text}: {actual}");
        assert_eq!(at, place, "{text}");
    }
}

#[test]
fn a_declaration_wins_over_a_built_in_name() {
    let [e, pi] = [Builtin::E, Builtin::Pi].map(|constant| constant.of([]));
    let own = Term::var(&Var::constant("e"));
    assert_eq!(problem("import kyx.math._;", "e<pi"), Ok(Comparison::Less.of(e, pi.clone())));
    assert_eq!(problem("import kyx.math.*; Real e;", "e<pi"), Ok(Comparison::Less.of(own, pi)));
    assert!(problem("", "sin(x)<=1").unwrap().has_transcendental());
    assert!(!problem("import kyx.math.*; Real sin(Real s);", "sin(x)<=1").unwrap().has_transcendental());
}

#[test]
fn a_faulty_entry_leaves_the_others_whole() {
    let text = "SharedDefinitions HP up ::= {z:=z+1;}; End.
        ArchiveEntry \"a\" ProgramVariables Real x; End. Problem x> End. End.
        Lemma \"b\" ProgramVariables Real z; End. Problem [up;]z>0 End. End.
        Exercise \"c\" ProgramVariables Real x; End. Problem __________ -> [{__________}*]x>0 End. End.";
    let models: Vec<_> = archive(text).unwrap().entries.into_iter().map(|entry| entry.model).collect();
    assert!(models[0].is_err());
    assert!(!models[1].as_ref().unwrap().has_blank());
    assert!(models[2].as_ref().unwrap().has_blank());
}

#[test]
fn a_formula_of_the_whole_state_prints_as_it_is_written() {
    let text = "p(||) & C{x > 0}";
    assert_eq!(formula(text).to_string(), text);
    assert_eq!(formula("C{x>0}"), formula("C{ (x) > 0 }"));
    assert_ne!(formula("C{x>0}").unfold(&|_| true), formula("C{x>1}").unfold(&|_| true));
    assert!(formula("p(||)").free().is_everything());
}

#[test]
fn a_blank_equation_prints_and_parses_back() {
    let original = formula("[{x'=1, __________, __________ & x>0}]x>0");
    assert_eq!(formula(&original.to_string()), original);
}

#[test]
fn a_quotation_may_say_what_a_program_avoids() {
    let model = archive("Definitions HP a; End. Problem [a;]true End.").unwrap().entries[0].model.clone().unwrap();
    for text in ["[a{|x,y'|};]true", "[a{|^@|};]true"] {
        assert_eq!(model.scope.formula(&Span::new("test", text), Undeclared::Accept).unwrap(), model.problem);
    }
}

fn any_var() -> impl Strategy<Value = Var> {
    prop::sample::select(vec!["x", "y", "t_0"]).prop_map(Var::new)
}

fn any_term() -> impl Strategy<Value = Term> {
    let leaf = prop_oneof![
        any_var().prop_map(|var| Term::var(&var)),
        prop::sample::select(vec!["0", "2", "0.125"]).prop_map(term)
    ];
    let operators = vec![Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Divide, Operator::Power];
    leaf.prop_recursive(3, 12, 2, move |inner| {
        prop_oneof![
            2 => inner.clone().prop_map(|term| -term),
            5 => (prop::sample::select(operators.clone()), inner.clone(), inner.clone()).prop_map(|(operator, left, right)| Term::binary(operator, left, right)),
            1 => (inner.clone(), inner).prop_map(|(left, right)| Term::new(TermKind::Builtin(Builtin::Min, vec![left, right]))),
        ]
    })
}

fn any_program(condition: BoxedStrategy<Formula>) -> impl Strategy<Value = Program> {
    let rate = (
        any_var(),
        prop::sample::select(vec![Comparison::Equal, Comparison::Less, Comparison::GreaterEqual]),
        any_term(),
    );
    let leaf = prop_oneof![
        (any_var(), any_term()).prop_map(|(var, term)| Program::assign(&var, term)),
        any_var().prop_map(|var| Program::new(ProgramKind::Random(var.primed()))),
        condition.clone().prop_map(Program::test),
        (rate, condition).prop_map(|((var, comparison, term), domain)| {
            Ode { rates: vec![Rate { var, comparison, term }], domain, hints: Hints::default() }.program()
        }),
    ];
    leaf.prop_recursive(3, 6, 2, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(first, second)| first.then(second)),
            (inner.clone(), inner.clone()).prop_map(|(left, right)| left.choice(right)),
            inner.clone().prop_map(|body| Program::new(ProgramKind::Loop(body, Hints::default()))),
            inner.prop_map(Program::dual),
        ]
    })
}

fn any_formula() -> impl Strategy<Value = Formula> {
    let comparisons = vec![Comparison::Equal, Comparison::NotEqual, Comparison::Less, Comparison::GreaterEqual];
    let leaf = prop_oneof![
        1 => any::<bool>().prop_map(Formula::constant),
        1 => (any_term(), any_var()).prop_map(|(term, var)| Comparison::Equal.of(Term::new(TermKind::Differential(term)), Term::var(&var.primed()))),
        4 => (prop::sample::select(comparisons), any_term(), any_term()).prop_map(|(comparison, left, right)| comparison.of(left, right)),
    ];
    leaf.prop_recursive(3, 10, 2, |inner| {
        let connectives = vec![Connective::And, Connective::Or, Connective::Imply, Connective::Equiv];
        prop_oneof![
            1 => inner.clone().prop_map(|inner| !inner),
            4 => (prop::sample::select(connectives), inner.clone(), inner.clone()).prop_map(|(connective, left, right)| connective.of(left, right)),
            1 => (any_var(), inner.clone()).prop_map(|(var, body)| Quantifier::Exists.of(&var, body)),
            2 => (prop::sample::select(vec![Modality::Box, Modality::Diamond]), any_program(inner.clone().boxed()), inner).prop_map(|(modality, program, post)| modality.of(program, post)),
        ]
    })
}

/// The text without the parenthesis that opens at `start` and its partner.
fn without_pair(text: &str, start: usize) -> String {
    let mut depth = 0;
    let closes = |letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth == 0
    };
    let end = start + text[start..].find(closes).unwrap();
    format!("{} {} {}", &text[..start], &text[start + 1..end], &text[end + 1..])
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(500) })]

    #[test]
    fn what_is_printed_parses_back(original in any_formula(), width in 5_usize..120, unicode: bool) {
        let notation = if unicode { Notation::Unicode } else { Notation::Ascii };
        prop_assert_eq!(unambiguous(&notation.layout(&(&original).into(), width)), Some(original));
    }

    #[test]
    fn every_printed_parenthesis_is_needed(original in any_formula()) {
        let text = original.to_string();
        for (start, _) in text.match_indices('(') {
            prop_assert!(unambiguous(&without_pair(&text, start)) != Some(original.clone()), "{} at {}", text, start);
        }
    }
}
