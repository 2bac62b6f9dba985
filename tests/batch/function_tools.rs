//! Functions in the tactics and the commands other than `auto`.

use crate::common::{Run, bridle, bridle_in, entry, folder};
use crate::functions::archive;
use crate::ode::{gives_up, proves};

const BELL: &str = "implicit Real g(Real t) = {{g:=1; t:=0;}; {g'=-2*t*g, t'=1}}; End.";

/// Runs a command on the model `m.kyx`, which has this problem.
fn on(problem: &str, command: &str, flags: &[&str]) -> Run {
    let scratch = folder(&[("m.kyx", archive(&[problem]).as_bytes())]);
    bridle_in(&scratch, &[&[command, "m.kyx"], flags].concat())
}

#[test]
fn functions_are_differentiated_only_where_they_are_defined() {
    proves("dI(1)", &["ln(x)>=0 -> [{x'=1 & x>0}]ln(x)>=0", "v^2/2-cos(x)=c -> [{x'=v, v'=-sin(x)}]v^2/2-cos(x)=c"]);
    gives_up("dI(1)", &["tan(x)>=0 -> [{x'=1}]tan(x)>=0", "ln(x)=t -> [{x'=x, t'=1}]ln(x)=t"]);
    proves("dbx(\"cos(y)\", 1)", &["x>0 -> [{x'=x*cos(y), y'=x}]x>0"]);
    gives_up("dbx(\"tan(y)\", 1)", &["x>0 -> [{x'=x*tan(y), y'=1}]x>0"]);
    proves("barrier(1)", &["x<=2 -> [{x'=sin(y)-x, y'=x}]x<=2"]);
    proves("dV(\"1\", 1)", &["<{x'=2+sin(x)}>x>=c"]);
}

#[test]
fn a_solution_needs_its_coefficients() {
    proves("solve(1); QE", &["a!=0 & x=0 & t=0 -> [{x'=1-a*x, t'=1}]a*x=1-exp(-a*t)"]);
    gives_up("solve(1); QE", &["x=0 & t=0 -> [{x'=1-a*x, t'=1}]x=(1-exp(-a*t))/a"]);
    let run = on("[{x'=v, v'=-k*x}]x^2>=0", "prove", &["--tactic", "solve(1)"]);
    assert!(run.err.contains("depends on the sign of `-k`"), "{}", run.err);
}

#[test]
fn quantifiers_are_eliminated_where_the_answer_can_be_proved() {
    for (formula, answer) in [
        (r"\exists x exp(x)=y", "y > 0"),
        (r"\exists x sin(x)=y", "y^2 <= 1"),
        ("import kyx.math.pi; cos(pi)=-1", "true"),
    ] {
        assert_eq!(bridle(&["qe", formula]).out.trim(), answer);
    }
    let run = bridle(&["qe", r"\exists x x*sin(x)+exp(x*y)=y"]);
    assert!(run.status == 1 && run.err.contains("no answer"), "{}", run.err);
}

#[test]
fn the_constants_need_their_import() {
    for (formula, name) in [("sin(pi)=0", "pi"), ("e^x>0", "e")] {
        let run = bridle(&["qe", formula]);
        assert!(run.out.trim() != "true" && run.err.contains(&format!("`{name}` is an ordinary name")), "{}", run.err);
    }
    assert_eq!(bridle(&["qe", "e^2>=0 & pi*pi>=0"]).err, "");
    let scratch = folder(&[("m.kyx", entry("m", "import kyx.math.pi; End. e>2 | pi<3").as_bytes())]);
    assert_eq!(bridle_in(&scratch, &["prove", "m.kyx", "--json"]).statuses(), ["refuted"]);
}

#[test]
fn discovery_is_exact_for_cooling_and_drag() {
    for (problem, condition) in [
        ("k>0 & T>=0 & u>R & t=0 -> [{u'=-k*(u-R), t'=1 & t<=T}]u>=m", "m-R <= exp(-k*T)*(u-R)"),
        ("k>0 & v>=0 -> [{x'=v, v'=-k*v}]x<=m", "v <= k*(m-x)"),
    ] {
        let run = on(problem, "discover", &[]);
        assert!(run.status == 0 && run.out.contains(condition), "{}", run.out);
    }
    let run = on("Real exp(Real x); End. [t:=0; x:=1; {x'=x, t'=1}](t=1 -> x=exp(1))", "discover", &[]);
    assert!(run.out.contains("The model has its own `exp`"), "{}", run.out);
}

#[test]
fn a_simulation_follows_implicit_functions() {
    // The integral of the bell is √π/2, or 0.88623.
    let run = on(&format!("{BELL} x=0 & t=0 -> [{{x'=g(t), t'=1}}]x<1"), "simulate", &["--time", "6", "--longest"]);
    assert!(run.status == 0 && run.out.contains("0.88623"), "{}", run.out);
}

#[test]
fn exports_and_certificates_define_their_implicit_functions() {
    let scratch = folder(&[("m.kyx", archive(&[&format!("{BELL} g(x)<=1 & sin(pi)=0")]).as_bytes())]);
    for (file, expected) in [("m.html", "g(Real t)"), ("m.tex", "implicit~Real~g(Real~t)"), ("n.tex", r"\sin(\pi )")] {
        assert_eq!(bridle_in(&scratch, &["export", "m.kyx", "-o", file]).status, 0);
        assert!(std::fs::read_to_string(scratch.path().join(file)).unwrap().contains(expected), "{file}");
    }
    let hidden = "Real c; Real rate(Real u) = c; implicit Real f(Real c) = {{f:=0;}; {f'=rate(c)}}; End. f(2)=2*f(1)";
    let scratch = folder(&[("m.kyx", entry("m", hidden).as_bytes())]);
    bridle_in(&scratch, &["prove", "m.kyx", "--certificates", "out"]);
    let run = bridle_in(&scratch, &["verify", "out"]);
    assert!(run.out.contains("constants: c()") && run.out.contains("{f'=c(), c'=1}"), "{}", run.out);
}

#[test]
fn faulty_implicit_definitions_are_refused() {
    let tower = (1..4).map(|n| format!("implicit Real f{n}(Real t) = {{f{n}:=0; {{f{n}'=f{}(t)}}}};", n - 1));
    let tower = format!(
        "implicit Real f0(Real t) = {{f0:=1; {{f0'=f0}}}}; {} Real f(Real t) = f3(t);",
        tower.collect::<String>()
    );
    for (definition, message) in [
        ("implicit Real f(Real t) = {{f:=1;}; {f'=f & f>0}};", "no domain"),
        ("implicit Real f(Real t) = {{t:=0;}; {f'=f, t'=1}};", "`f` has no initial value"),
        ("implicit Real f(Real t) = {{f:=1; f:=2;}; {f'=f}};", "more than one initial value"),
        ("implicit Real f(Real t) = {{f:=t;}; {f'=f}};", "may use only numbers"),
        ("implicit Real f(Real t) = {{f:=1; t:=0;}; {f'=f, t'=2}};", "its equation must be `t'=1`"),
        ("implicit Real f(Real t) = {{f:=1;}; {f'=x}};", "cannot use the variable `x`"),
        ("Real h(Real s); implicit Real f(Real t) = {{f:=1;}; {f'=h(t)}};", "has no definition"),
        ("implicit Real f(Real t), h(Real s) = {{f:=1; h:=0;}; {f'=h, h'=f}};", "share one named real parameter"),
        (&tower, "at most 3 deep"),
    ] {
        let run = on(&format!("{definition} End. f(x)>0"), "check", &[]);
        let text = run.err.split_whitespace().filter(|word| *word != "│").collect::<Vec<_>>().join(" ");
        assert!(run.status != 0 && text.contains(message), "{definition}: {}", run.err);
    }
}
