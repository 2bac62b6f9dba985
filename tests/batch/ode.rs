//! Differential equations, from a problem's text to the verdict of `bridle prove`.

use crate::common::{bridle_in, folder};

/// Each problem with the result of `tactic` on it, after `unfold`.
pub fn attempts<'a>(tactic: &str, problems: &[&'a str]) -> Vec<(&'a str, serde_json::Value)> {
    let entry = |(index, problem)| {
        format!(
            "ArchiveEntry \"{index}\" Definitions import kyx.math.{{abs,min,max}}; Real a, b, c; End. \
             ProgramVariables Real t, u, v, w, x, y, z; End. Problem {problem} End. End.\n"
        )
    };
    let archive: String = problems.iter().enumerate().map(entry).collect();
    let scratch = folder(&[("odes.kyx", archive.as_bytes())]);
    let script = format!("unfold; {tactic}");
    let run =
        bridle_in(&scratch, &["prove", "odes.kyx", "--json", "--jobs", "1", "--timeout", "20", "--tactic", &script]);
    assert_eq!(run.json().len(), problems.len(), "{}", run.err);
    problems.iter().copied().zip(run.json()).collect()
}

#[track_caller]
fn expect(statuses: &[&str], tactic: &str, problems: &[&str]) {
    let results = attempts(tactic, problems);
    let surprises = results.iter().filter(|(_, result)| !statuses.iter().any(|status| result["status"] == *status));
    let surprises: Vec<_> = surprises.map(|(problem, result)| format!("{problem}: {}", result["status"])).collect();
    assert!(surprises.is_empty(), "{surprises:#?}");
}

#[track_caller]
pub fn proves(tactic: &str, problems: &[&str]) {
    expect(&["proved"], tactic, problems);
}

/// The tactic stops by itself, without a proof.
#[track_caller]
pub fn gives_up(tactic: &str, problems: &[&str]) {
    expect(&["open", "refuted"], tactic, problems);
}

#[test]
fn dbx_finds_a_cofactor() {
    proves(
        "dbx(1)",
        &[
            "x>0 -> [{x'=-x*y, y'=x}]x>0",
            "x+z=0 -> [{x'=a*x^2+b*x, z'=a*z*x+b*z}]0=-x-z",
            "x!=0 -> [{x'=-x^3}]x!=0",
            "x>=y -> [{x'=x^2+1, y'=y^2}]x>=y",
            "x=0 -> [{x'=z*y, y'=1 & z=x*y}]x=0",
            "x>0 & y>0 -> [{x'=-x/y, y'=1 & y>0}]x>0",
            "x>=0 -> [{x'=-x*abs(y), y'=x}]x>=0",
            "x>=0 -> [{x'>=-a*x}]x>=0",
        ],
    );
}

#[test]
fn dbx_checks_a_given_cofactor() {
    let decay = ["x>0 -> [{x'=-x*y, y'=x}]x>0"];
    proves("dbx(\"-y\", 1)", &decay);
    gives_up("dbx(\"y\", 1)", &decay);
    proves("dbx(\"-1\", 1)", &["x>=0 & y=x^2 -> [{x'=y-x}]x>=0"]);
    gives_up("dbx(\"-1/x\", 1)", &["x>0 -> [{x'=-1}]x>0"]);
}

#[test]
fn each_invariance_tactic_falls_back_on_the_others() {
    for tactic in ["dbx(1)", "barrier(1)", "ODEinv(1)", "odeInvC(1)"] {
        proves(
            tactic,
            &[
                "x<=2 -> [{x'=1-x^2}]x<=2",
                "x^2+y^2=1 -> [{x'=-y, y'=x}]x^2+y^2=1",
                "x>0 -> [{x'=-x}]!x<=0",
                "x>=0 & y>=0 -> [{x'=y-x, y'=x-y}](x>=0 & y>=0)",
            ],
        );
    }
}

#[test]
fn ode_inv_proves_semialgebraic_invariants() {
    proves(
        "ODEinv(1)",
        &[
            "x=0 & y=0 -> [{x'=y, y'=-x}](x=0 & y=0)",
            "x=0 & y=0 & z=0 -> [{x'=y+x*z, y'=z, z'=x^2}](x=0 & y=0 & z=0)",
            "x>=0 -> [{x'=y^4, y'=1}]x>=0",
            "x^2+y^2<=1 -> [{x'=y, y'=-x-y*x^2}]x^2+y^2<=1",
            "x>0 -> [{x'=y, y'=x}](x+y>0 | x-y>0)",
            "x=0 -> [{x'=1 & 2*x<=2}]x<=1",
            "x=0 & y=0 -> [{x'=-x+y, y'=-y}](abs(x)<=1 & abs(y)<=1)",
            "x=0 & y=0 -> [{x'=-2*x+y, y'=x-2*y}]max(abs(x), abs(y))<1",
            "x>=1 & y>=1 -> [{x'=y, y'=1}](x>=1 & y>=1)",
            "x=0 -> [{x'=a*x}](a>0 -> x=0)",
            "x=1 & y=1 -> [{x'=x*y, y'=-y}](x>0 <-> y>0)",
        ],
    );
    gives_up(
        "ODEinv(1)",
        &[
            "x=0 -> [{x'=1}]x^2<=0",
            "x<0 -> [{x'=1}]x^3<0",
            "x<0 -> [{x'=1}]x!=0",
            "x>=0 -> [{x'=-y^2, y'=1}]x>=0",
            "x=0 -> [{x'=3*(x^2)^(1/3)}]x=0",
            "x=0 & y=0 -> [{x'=1, y'=-2*x & y=-x^2}]y>=0",
        ],
    );
}

#[test]
fn annotations_are_cut_in_or_skipped() {
    proves(
        "ODE(1)",
        &[
            "x>=1 & v>0 -> [{x'=v, v'=v^2}@invariant(x<0, v>=old(v), x>=old(x))]x>=1",
            "v=0 & x=0 -> [{x'=v*x, v'=2}@invariant((v'=0 -> v=old(v)), (v'=2 -> v>=old(v)))]v>=0",
            "v<=0 & t=0 & a>=0 -> [{v'=min(a, x), x'=v, t'=1}@invariant(v<=a*t)]v<=a*t+1",
            "x>0 -> [{x'=x^x}]x>0",
        ],
    );
}

#[test]
fn ode_generates_invariants() {
    proves(
        "ODE(1)",
        &[
            // Signs, one after the other and together.
            "x>=1 & y>=1 & z>=1 -> [{x'=y, y'=z, z'=z^2}]x>=0",
            "x=1 & y=2 -> [{x'=y^3-x, y'=x^3-y}]x+2*y>=-1",
            "x=1 & y=1 -> [{x'=x*(2-y), y'=y*(x-3)}]x+y>0",
            "x!=0 & y=0 -> [{x'=-x*y, y'=1}]x^2+y^2>0",
            // First integrals, with numbers and with parameters.
            "x^2+v^2<=1 -> [{x'=v, v'=-x-x^3}]x<=3/2",
            "x=0 & v=b & a>0 -> [{x'=v, v'=-a*x}]v^2<=b^2",
            "x=a & y=b & z=c -> [{x'=y*z, y'=-2*x*z, z'=x*y}]x^2<=a^2+b^2+c^2",
            "x>=0 & x<=c & v=0 & a>0 -> [{x'=v, v'=-a, y'=y^2 & x>=0}]v^2<=2*a*c",
            // Bounds.
            "x=0 & a>0 & b>0 -> [{x'=a-b*x}]b*x<=2*a",
            "v>=0 & v<=c & a>0 & x=0 -> [{x'=v, v'=-a*v}]a*x<=c",
            "x=3 & y=0 -> [{x'=1-x, y'=x-y}]y<=4",
            "x=0 & v=1 & a>=0 -> [{x'=v, v'=-x-a*v}]x<=1",
            "x>=c & v>0 -> [{x'=v, v'=-v}]x>=c",
            "v=0 & a>0 & b>0 -> [{v'=a-b^2*a*v^2}]b*v<=1",
            "x=1 & y=1 -> [{x'=-x/y, y'=x & y>0}]y>=1/2",
            "x=0 & t=0 -> [{x'=1+x^2, t'=1 & t<=1/2}]x<=2",
            // Darboux polynomials that the problem does not mention.
            "x=3 & y=1 -> [{x'=x+2*y, y'=2*x+y}]x>-1/10*y",
            "x=1/2 & y=0 -> [{x'=-y+x*(1-x^2-y^2), y'=x+y*(1-x^2-y^2)}]x<1",
            "x>0 & y=0 & b^2+4*a>0 & a<0 & b<=0 -> [{x'=y, y'=a*x+b*y}]x>=0",
            // Barriers.
            "x=1 & y=0 -> [{x'=y, y'=-x-y}]x>-1/2",
            "(x-1)^2+y^2<=1/100 -> [{x'=y, y'=-x+x^3/4-y}](x+1)^2+(y+1)^2>1/4",
            "x=1 & y=0 & z=0 -> [{x'=-x+y*z, y'=x-2*y, z'=y-z-x*y}]z<1",
            // Variables that the postcondition does not depend on.
            "x+y+z=1 & x>=0 & y>=0 & z>=0 & a>0 & b>0 -> [{x'=-a*x*y, y'=a*x*y-b*y, z'=b*y}]y<=1",
            "x=y -> [{x'=x, y'=y & y<=5}]x<=5",
            // Bounded and saturated rates.
            "v<=0 & t=0 & a>0 -> [{v'=min(a, x), x'=-v, t'=1 & t<=c}]v<=a*c",
            "v^2<=2*b*(c-x) & b>0 -> [{x'=v, v'<=-b & v>=0}]x<=c",
            // Products and cases.
            "x=1 & y=0 & u=1 & v=1 -> [{x'=y, y'=-x-y, u'=u*v, v'=v^2}](x>-1/2 & u+v>1)",
            "(x>=2 & y>=1 | x<=-2 & y<=-1) -> [{x'=y, y'=y^3}]x^2>=1",
        ],
    );
}

#[test]
fn ode_finds_rational_first_integrals() {
    proves(
        "ODE(1)",
        &[
            "x=1 & y=1 -> [{x'=x, y'=y & y<=5}]x<=5",
            "x=a & y=b & a>0 & b>0 -> [{x'=c*x, y'=c*y & y<=2*b}]x<=2*a",
            "x=3 & y=1 -> [{x'=2*x*z, y'=y*z, z'=1-x & y<=2}]x<=12",
        ],
    );
    gives_up("ODE(1)", &["x=2 & y=1 -> [{x'=x, y'=y & y<=5}]x<=9"]);
}

#[test]
fn ode_bounds_a_variable_by_its_tangent() {
    proves(
        "ODE(1)",
        &[
            "x>=20 & a>0 & c>0 & x*(1-a*c)>=20 & t=0 -> [{x'=-a*x, t'=1 & t<=c}]x>=20",
            "x<b & a>0 & x+a*(b-x)*t/2<=c -> [{x'=a*(b-x), t'=-2 & t>=0}]x<=c",
        ],
    );
    gives_up("ODE(1)", &["x>=20 & a>0 & x*(1-a*c/2)>=20 & t=0 -> [{x'=-a*x, t'=1 & t<=c}]x>=20"]);
}

#[test]
fn ode_goes_on_into_a_nested_modality() {
    proves(
        "ODE(1)",
        &[
            "x>0 -> [{x'=-x}][{x:=x+3;}*]x>0",
            "x>0 -> [{x'=x^2}][{x'=-x}][{x'=x}]x>0",
            "x^2+y^2=c -> [{x'=y, y'=-x}][z:=x;]z^2<=c",
            "x>0 -> [{x'=x}]x'=x",
        ],
    );
    // What it cannot close, it leaves with the invariants in the domain.
    proves("ODE(1); dW(1); assignb(1); QE", &["x>0 -> [{x'=-x}][y:=x;]y>0"]);
}

#[test]
fn ode_gives_up_on_false_goals() {
    gives_up(
        "ODE(1)",
        &[
            "x=0 -> [{x'=x^2}]x>0",
            "x=1 -> [{x'=-x}]x>1/2",
            "x=1 & y=0 -> [{x'=y, y'=-x-y}]x>-1/10",
            "x>0 -> [{x'=-x-a^2}]x>0",
            "x=1 & y=0 -> [{x'=y, y'=-x}]x>-1",
            "x=0 -> [{x'=max(1, x)}]x<5",
            "x=0 -> [{x'<=1}@invariant(x<=0)]x<=7",
            "x>0 -> [{x'=-x}][x:=x-1;]x>0",
        ],
    );
}

#[test]
fn variants_prove_liveness() {
    let reached = [
        "x=0 -> <{x'=2-x}>x>=1",
        "x=0 -> <{x'=2-x}>x=1",
        "a>0 -> <{x'=a+y^2, y'=-y}>x>c",
        "x=5 -> <{x'=-x & x>0}>x<=1",
        "x=0 -> <{x'=1+x^2 & x>=0}>x>=5",
        "<{x'=v, v'=1+y^2, y'=y}>x>=0",
    ];
    proves("dV(1)", &reached);
    proves("auto", &reached);
    proves("dV(\"1\", 1)", &reached[..2]);
    gives_up("dV(\"2\", 1)", &reached[..2]);
    proves("kDomainDiamond(\"x=1\", 1); <(dV(1), ODE(1))", &["x=0 -> <{x'=2-x}>x^2=1"]);
    proves(
        "auto",
        &[
            "x=0 -> <{x'=3-x}>(x>=1 & x<=2)",
            "x>0 -> <{x'=x}>x>=c",
            "x>0 & y>0 -> <{x'=y, y'=x}>x>c",
            "x=0 -> <{x'=1-x}>x!=0",
            "x=1 -> <{x'=x^2}>x>=10",
            "x=1 & y=0 & t=0 -> <{x'=-y^3, y'=x^3, t'=1}>t>=5",
        ],
    );
}

#[test]
fn what_is_never_reached_is_not_proved() {
    gives_up(
        "auto",
        &[
            "x=1 -> <{x'=-x}>x<=0",
            "x=1 & t=0 -> <{x'=x^2, t'=1}>t>=2",
            "x=0 -> <{x'=5-x & x<=1 | x>=2}>x>=3",
            "x=0 -> <{x'=5-x & x<1}>x>=1",
            "x=2 -> <{x'=x}>x=1",
            "t=-1 -> <{t'=1, x'=1/t}>t>=1",
        ],
    );
}
