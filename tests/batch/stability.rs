//! Stability and attractivity of switched systems, from a model's text to the verdict.

use crate::common::{bridle_in, folder};

/// Assumptions, the variables of the norm, a program whose systems start with `x'`, and a tactic's name after
/// `stability` or `attractivity`, with its arguments.
type Case<'a> = (&'a str, &'a str, &'a str, &'a str);

#[derive(Clone, Copy)]
enum Property {
    Stability,
    Attractivity,
}

/// The status and all that is printed.
fn verdict(definitions: &str, problem: &str, script: &str) -> (bool, String) {
    let archive = format!(
        "ArchiveEntry \"system\" Definitions import kyx.math.abs; Real a, b; {definitions} End. \
         ProgramVariables Real c, m, s, u, w, x, y, z; End. Problem {problem} End. Tactic \"t\" {script} End. End."
    );
    let scratch = folder(&[("system.kyx", archive.as_bytes())]);
    let run = bridle_in(&scratch, &["prove", "system.kyx", "--jobs", "1", "--timeout", "120"]);
    let words: Vec<_> =
        run.out.split_whitespace().chain(run.err.split_whitespace()).filter(|word| *word != "│").collect();
    (run.status == 0, words.join(" "))
}

fn attempt(property: Property, (assumptions, vars, program, tactic): Case<'_>) -> (bool, String) {
    let norm = vars.split(' ').map(|var| format!("{var}^2")).collect::<Vec<_>>().join("+");
    let all: String = vars.split(' ').map(|var| format!("\\forall {var} ")).collect();
    let (claim, script) = match property {
        Property::Stability => {
            (format!("\\exists d (d>0 & {all}({norm}<d^2 -> [{program}]{norm}<e^2))"), format!("stability{tactic}"))
        }
        Property::Attractivity => {
            let program = program.replace("{x'", "{c'=1, x'");
            let margin = if tactic.starts_with("Time") { ", \"1/100\")" } else { ")" };
            (
                format!(
                    "\\forall d (d>0 -> \\exists T (T>=0 & {all}({norm}<d^2 -> [c:=0; {program}](c>=T -> {norm}<e^2))))"
                ),
                format!("attractivity{}{margin}", tactic.strip_suffix(')').unwrap()),
            )
        }
    };
    verdict("", &format!("{assumptions} -> \\forall e (e>0 -> {claim})"), &script)
}

#[track_caller]
fn proves(properties: &[Property], cases: &[Case<'_>]) {
    for case in cases {
        for property in properties {
            let (is_proved, printed) = attempt(*property, *case);
            assert!(is_proved, "{case:?}: {printed}");
        }
    }
}

#[track_caller]
fn refuses(properties: &[Property], reason: &str, case: Case<'_>) {
    for property in properties {
        let (is_proved, printed) = attempt(*property, case);
        assert!(!is_proved && printed.contains(reason), "{case:?}: {printed}");
    }
}

const BOTH: &[Property] = &[Property::Stability, Property::Attractivity];
const STABILITY: &[Property] = &[Property::Stability];
const ATTRACTIVITY: &[Property] = &[Property::Attractivity];

#[test]
fn a_common_function_serves_any_switching() {
    proves(
        BOTH,
        &[
            ("true", "x", "{x'=-x}", r#"CLF("x^2", 1)"#),
            ("true", "x", "{{x'=-x} ++ {x'=-x^3} ++ {x'=-2*x-x^5}}*", r#"CLF("x^2")"#),
            ("true", "x y", "{{x'=-x+y^3, y'=-x-y} ++ {x'=-x^3, y'=-y^3}}*", r#"CLF("x^2/2+y^4/4")"#),
            (
                "true",
                "x y z w",
                "{{x'=-x+y, y'=-x-y, z'=-z+w, w'=-2*w} ++ {x'=-2*x+z, y'=-y, z'=-z, w'=y-w}}*",
                r#"CLF("x^2+y^2+z^2+w^2")"#,
            ),
            ("true", "x y", "{{u:=1; ++ u:=3;} {x'=-u*x+y, y'=-x-y}}*", r#"CLF("x^2+y^2")"#),
            ("true", "x y", "{u:=*; ?1<=u & u<=2; {x'=-u*x+y, y'=-x-y}}*", r#"CLF("x^2+y^2")"#),
            ("true", "x y", "{{x'=-x, y'=-y} x:=x/2;}*", r#"CLF("x^2+y^2")"#),
            ("true", "x y", "{if (x>0) {{x'=-x, y'=-y}} else {{x'=-x+y, y'=-x-y}}}*", r#"CLF("x^2+y^2")"#),
            ("true", "x y", "{if (x>0) {{x'=-x, y'=-y}}}*", r#"CLF("x^2+y^2")"#),
        ],
    );
}

#[test]
fn parameters_may_be_symbolic() {
    proves(
        BOTH,
        &[
            ("a>0 & b>0", "x y", "{{x'=-a*x+y, y'=-x-b*y} ++ {x'=-b*x, y'=-a*y}}*", r#"CLF("x^2+y^2")"#),
            ("a>0 & b>0", "x y", "{x'=y, y'=-a*x-b*y}", r#"CLF("a*x^2/2+((b*x+y)^2+y^2)/4")"#),
            ("a=2", "x y", "{x'=-x+y, y'=-a*x-y}", r#"CLF("a*x^2+y^2")"#),
            ("a>0", "x", "{{x'=-a*x} ++ {x'=-a*x^3}}*", r#"CLF(1)"#),
        ],
    );
}

#[test]
fn stability_needs_its_function_only_near_the_origin() {
    proves(
        STABILITY,
        &[
            ("true", "x", "{{x'=-x+x^3} ++ {x'=-x+100*x^2}}*", r#"CLF("x^2")"#),
            ("true", "x y", "{x'=y, y'=-x+x^3}", r#"CLF("x^2/2-x^4/4+y^2/2")"#),
            ("a>0", "x", "{x'=-a*x+x^2}", r#"CLF("x^2")"#),
        ],
    );
    refuses(ATTRACTIVITY, "must decrease off the origin in mode 1", ("true", "x", "{x'=-x+x^3}", r#"CLF("x^2")"#));
}

#[test]
fn a_quadratic_function_is_found() {
    proves(
        BOTH,
        &[
            ("true", "x y", "{{x'=-x+10*y, y'=-y} ++ {x'=-2*x+7*y, y'=-3*y}}*", r#"CLF(1)"#),
            ("true", "x y", "{{x'=y, y'=-2*x-y} ++ {x'=y, y'=-3*x-y}}*", r#"CLF(1)"#),
            ("true", "x y z", "{x'=y, y'=z, z'=-x-3*y-3*z}", r#"CLF(1)"#),
        ],
    );
    proves(
        STABILITY,
        &[
            ("true", "x y", "{x'=y, y'=-4*x}", r#"CLF(1)"#),
            ("a>0", "x y", "{x'=y, y'=-a*x}", r#"CLF(1)"#),
            ("true", "x y", "{x'=y, y'=-2*x-y+x^2}", r#"CLF(1)"#),
        ],
    );
}

#[test]
fn each_mode_may_have_its_own_function() {
    proves(
        BOTH,
        &[
            (
                "true",
                "x y",
                "{{x'=-x+y, y'=-4*x-y & x*y>=0} ++ {x'=-x+y, y'=-x-y & x*y<=0}}*",
                r#"StateMLF("x^2+y^2 :: x^2+y^2-x*y/10 :: nil")"#,
            ),
            (
                "true",
                "x y",
                "{{x'=-5*x-4*y, y'=-x-2*y & x<=0} ++ {x'=-2*x-4*y, y'=20*x-2*y & x>=0}}*",
                r#"StateMLF("x^2+3*y^2 :: 10*x^2+3*y^2 :: nil")"#,
            ),
            ("true", "x", "{{x'=-x & x>=0} ++ {x'=x^2 & x<=0}}*", r#"StateMLF("x :: -x^3 :: nil")"#),
            (
                "true",
                "x",
                "{{x'=-1 & x>=1} ++ {x'=-x & -1<=x & x<=1} ++ {x'=1 & x<=-1}}*",
                r#"StateMLF("2*x-1 :: x^2 :: x^2+x+1 :: nil")"#,
            ),
            (
                "true",
                "x y",
                "{m:=1; ++ m:=2;} {{?m=1; {?y=0; m:=2; ++ m:=m;} ++ ?m=2; {?x=0; m:=1; ++ m:=m;}} {?m=1; {x'=-x+y, y'=-4*x-y} ++ ?m=2; {x'=-x+4*y, y'=-x-y}}}*",
                r#"StateMLF("4*x^2+y^2 :: x^2+4*y^2 :: nil")"#,
            ),
            (
                "true",
                "x y",
                "m:=1; {{?m=1; {x'=-x+y, y'=-4*x-y} ++ ?m=2; {x'=-x+4*y, y'=-x-y}} {?y=0; m:=2; ++ ?x=0; m:=1; ++ ?true;}}*",
                r#"StateMLF("4*x^2+y^2 :: x^2+4*y^2 :: nil")"#,
            ),
        ],
    );
}

#[test]
fn dwell_times_make_up_for_jumps_and_growth() {
    proves(
        BOTH,
        &[
            (
                "true",
                "x y",
                "m:=1; s:=0; {{?s>=1; s:=0; {m:=1; ++ m:=2;} ++ ?true;} {?m=1; {x'=-x+y, y'=-4*x-y, s'=1} ++ ?m=2; {x'=-x+4*y, y'=-x-y, s'=1}}}*",
                r#"TimeMLF("4*x^2+y^2 :: x^2+4*y^2 :: nil", "2>0 :: 2>0 :: nil")"#,
            ),
            (
                "true",
                "x y",
                "m:=1; s:=0; {{?s>=0.7; s:=0; {m:=1; ++ m:=2;} ++ ?true;} {?m=1; {x'=-x+y, y'=-4*x-y, s'=1} ++ ?m=2; {x'=-x+4*y, y'=-x-y, s'=1}}}*",
                r#"TimeMLF("4*x^2+y^2 :: x^2+4*y^2 :: nil", "7>0 :: 1>0 :: nil")"#,
            ),
            (
                "true",
                "x",
                "m:=1; s:=0; {{?m=1; s:=0; m:=2; ++ ?m=2 & s>=1.1; s:=0; m:=1; ++ ?true;} {?m=1; {x'=x, s'=1 & s<=1} ++ ?m=2; {x'=-x, s'=1}}}*",
                r#"TimeMLF("x^2 :: x^2 :: nil", "-2<=0 :: 2>0 :: nil")"#,
            ),
            (
                "true",
                "x y z",
                "m:=1; s:=0; {{?s>=1; s:=0; {m:=1; ++ m:=2;} ++ ?true;} {?m=1; {x'=-x+y, y'=-4*x-y, z'=x/9-2*z, s'=1} ++ ?m=2; {x'=-x+4*y, y'=-x-y, z'=-z, s'=1}}}*",
                r#"TimeMLF("4*x^2+y^2+z^2 :: x^2+4*y^2+z^2 :: nil", "1.9>0 :: 2>0 :: nil")"#,
            ),
            ("a>=1", "x", "s:=0; {{?s>=a; x:=2*x; s:=0; ++ ?true;} {x'=-x, s'=1}}*", r#"TimeMLF("x^2", "2>0")"#),
        ],
    );
}

#[test]
fn false_claims_fail_with_the_condition_and_the_mode() {
    refuses(BOTH, "in mode 2, which is false for x =", ("true", "x", "{{x'=-x} ++ {x'=x^3}}*", r#"CLF("x^2")"#));
    refuses(
        BOTH,
        "no quadratic Lyapunov function",
        ("true", "x y", "{{x'=-x+y, y'=-100*x-y} ++ {x'=-x+100*y, y'=-x-y}}*", r#"CLF(1)"#),
    );
    refuses(BOTH, "must be positive off the origin in mode 1", ("true", "x y", "{x'=-x, y'=y}", r#"CLF("x^2")"#));
    refuses(BOTH, "must be 0 at the origin in mode 1", ("true", "x", "{x'=1-x}", r#"CLF("(x-1)^2+1")"#));
    refuses(BOTH, "in mode 1, which is false for a =", ("true", "x", "{x'=-a*x}", r#"CLF("x^2")"#));
    refuses(ATTRACTIVITY, "must decrease off the origin", ("true", "x y", "{x'=y, y'=-x}", r#"CLF("x^2+y^2")"#));
    refuses(
        BOTH,
        "from mode 1 to mode 2 must not increase",
        (
            "true",
            "x y",
            "{{x'=-x+y, y'=-100*x-y} ++ {x'=-x+100*y, y'=-x-y}}*",
            r#"StateMLF("100*x^2+y^2 :: x^2+100*y^2 :: nil")"#,
        ),
    );
    refuses(BOTH, "must not increase", ("true", "x", "{x:=2*x; {x'=-x}}*", r#"CLF("x^2")"#));
    refuses(
        BOTH,
        "one Lyapunov function for each mode: 3, and not 2",
        ("true", "x", "{{x'=-x} ++ {x'=-2*x} ++ {x'=-3*x}}*", r#"StateMLF("x^2 :: x^2 :: nil")"#),
    );
    refuses(
        BOTH,
        "dwell times must make up for the switch from mode 2 to mode 1",
        (
            "true",
            "x",
            "m:=1; s:=0; {{?m=1; s:=0; m:=2; ++ ?m=2 & s>=0.9; s:=0; m:=1; ++ ?true;} {?m=1; {x'=x, s'=1 & s<=1} ++ ?m=2; {x'=-x, s'=1}}}*",
            r#"TimeMLF("x^2 :: x^2 :: nil", "-2<=0 :: 2>0 :: nil")"#,
        ),
    );
    refuses(
        BOTH,
        "dwell times must make up",
        (
            "true",
            "x y",
            "m:=1; s:=0; {{?s>=0.1; s:=0; {m:=1; ++ m:=2;} ++ ?true;} {?m=1; {x'=-x+y, y'=-100*x-y, s'=1} ++ ?m=2; {x'=-x+100*y, y'=-x-y, s'=1}}}*",
            r#"TimeMLF("100*x^2+y^2 :: x^2+100*y^2 :: nil", "2>0 :: 2>0 :: nil")"#,
        ),
    );
    refuses(BOTH, "its domain must bound `s`", ("true", "x", "s:=0; {x'=x, s'=1}", r#"TimeMLF("x^2", "2>0")"#));
    refuses(
        ATTRACTIVITY,
        "the clock `c` must start at 0",
        ("true", "x", "{{?x=0; c:=c+1; ++ ?true;} {x'=-x}}*", r#"CLF("x^2")"#),
    );
    refuses(BOTH, "is a game", ("true", "x", "{{x'=-x}}^@", r#"CLF("x^2")"#));
}

#[test]
fn claims_may_be_written_in_other_ways() {
    let definitions = "Real size(Real p, Real q) = p*p+q*q; Bool within(Real r) <-> size(x,y)<r*r; \
        HP slow ::= {{x'=-x+y, y'=-x-y, c'=1}}; HP system ::= {{slow; ++ {x'=-x^3, y'=-y, c'=1}}*};";
    let claims = [
        (
            r"\forall r (r>0 -> \exists q (q>0 & \forall y \forall x (within(q) -> [system;]within(r))))",
            r#"stabilityCLF("size(x,y)", 1)"#,
        ),
        (
            r"\forall q (q>0 -> \forall r (r>0 -> \exists n (n>0 & \forall x \forall y (within(q) -> [c:=0;][system;](n<=c -> within(r))))))",
            r#"attractivityCLF(1)"#,
        ),
        (
            r"\forall q \forall r (q>0 & r>0 -> \exists n \forall x \forall y \forall c (c=0 & within(q) -> [system;](c<n | within(r))))",
            r#"attractivityCLF(1)"#,
        ),
        (
            r"\forall r (r>0 -> \exists q (0<q & q<r & \forall x (abs(x)<=q -> [{x'=-x}]r>=abs(x))))",
            r#"stabilityCLF("x^2", 1)"#,
        ),
        (
            r"\forall r (r>0 -> \exists q (q>0 & \forall x \forall y (x^2+y^2<q -> [system;]x^2<r)))",
            r#"stabilityCLF(1)"#,
        ),
        (
            r"x=5 & c=7 -> \forall r (r>0 -> \exists q (q>0 & \forall x \forall y (within(q) -> [system;]within(r))))",
            r#"implyR(1); stabilityCLF(1)"#,
        ),
    ];
    for (claim, script) in claims {
        let (is_proved, printed) = verdict(definitions, claim, script);
        assert!(is_proved, "{claim}: {printed}");
    }
    let (is_proved, printed) = verdict("", "x>0 -> [{x'=-x}]x>0", "stabilityCLF(1)");
    assert!(!is_proved && printed.contains("needs a formula \\forall eps"), "{printed}");
}
