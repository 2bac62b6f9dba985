//! What `auto` proves and refutes about elementary, implicit and unknown functions.

use crate::common::{bridle, bridle_in, entry, folder, shared};

/// The problems, with `e` and `pi` imported, as an archive.
pub fn archive(problems: &[&str]) -> String {
    let with_constants = |(index, problem): (usize, &&str)| {
        let end = if problem.contains("End.") { "" } else { "End." };
        entry(&index.to_string(), &format!("import kyx.math.{{e,pi}}; {end} {problem}"))
    };
    problems.iter().enumerate().map(with_constants).collect()
}

#[track_caller]
fn expect(statuses: &[&str], problems: &[&str]) {
    let scratch = folder(&[("m.kyx", archive(problems).as_bytes())]);
    let run = bridle_in(&scratch, &["prove", "m.kyx", "--json", "--trust", "--jobs", "1", "--timeout", "120"]);
    assert_eq!(run.json().len(), problems.len(), "{}", run.err);
    for (problem, report) in problems.iter().zip(run.json()) {
        assert!(statuses.iter().any(|status| report["status"] == *status), "{problem}: {report}");
        assert!(report["status"] != "proved" || report["trust"]["procedure_leaves"] == 0, "{problem} lacks evidence");
    }
}

/// With evidence for every leaf.
#[track_caller]
fn proved(problems: &[&str]) {
    expect(&["proved"], problems);
}

#[test]
fn the_true_samples_have_verified_certificates() {
    let scratch = tempfile::tempdir().unwrap();
    let (model, out) = ("tests/functions/elementary.kyx", scratch.path().to_str().unwrap());
    assert_eq!(bridle(&["prove", model, "--json", "--certificates", out]).statuses(), ["proved"; 14]);
    assert_eq!(bridle(&["verify", "--json", out, "--problem", model]).statuses(), ["verified"; 14]);
}

#[test]
fn the_false_samples_are_refuted_except_the_one_with_many_solutions() {
    let mut expected = ["refuted"; 8];
    expected[5] = "open";
    assert_eq!(bridle(&["prove", "tests/functions/elementary-false.kyx", "--json", "--jobs=1"]).statuses(), expected);
}

#[test]
fn the_published_examples_are_proved_and_the_false_one_refuted() {
    let Some(shared) = shared() else { return };
    let statuses =
        bridle_in(shared.join("corpus"), &["prove", "implicit.kyx", "--json", "--jobs=1", "--timeout", "120"])
            .statuses();
    assert_eq!(statuses[0], "refuted");
    assert!(statuses.iter().filter(|status| *status == "proved").count() >= 8, "{statuses:?}");
}

#[test]
fn exponentials_and_logarithms() {
    proved(&[
        "exp(x)>0",
        "exp(x)*exp(-x)=1",
        "exp(2*x)=exp(x)^2",
        "exp(x+1)=e*exp(x)",
        "exp(x)>=e*x",
        "2.718281828<e & e<2.718281829",
        "3.14159265358979<pi & pi<3.1415926535898",
        "x>0 -> ln(x)<=x-1",
        "x>0 -> ln(x)>=1-1/x",
        "x>0 & y>0 -> ln(x*y)=ln(x)+ln(y)",
        "x>0 -> ln(x^3)=3*ln(x)",
        "ln(8)=3*ln(2)",
        "ln(exp(x))=x",
        "0<x & x<y -> ln(x)<ln(y)",
        "x>0 -> ln(1+x)>x/(1+x)",
        "x>=0 -> ln(1+x)>=x-x^2/2",
        "x>=0 -> exp(x)>=1+x+x^2/2+x^3/6",
        "x>=20 -> exp(x)>x^5",
        "x>=0 -> x*exp(-x)<=0.37",
        "x*exp(-x)<=1/e",
        "exp(x)+exp(-x)>=2+x^2",
        "exp((x+y)/2)<=(exp(x)+exp(y))/2",
        "0<=x & x<=1 -> exp(x)<=1+(e-1)*x",
        "0<=x & x<=1 -> exp(x)<=1+x+x^2",
        "0.693<ln(2) & ln(2)<0.694",
    ]);
}

#[test]
fn circular_functions_and_their_inverses() {
    proved(&[
        "sin(x)^2+cos(x)^2=1",
        "cos(x)>=1-x^2/2",
        "cos(2*x)=1-2*sin(x)^2",
        "sin(3*x)=3*sin(x)-4*sin(x)^3",
        "sin(x+2*pi)=sin(x)",
        "cos(pi-x)=-cos(x)",
        "sin(x+pi/2)=cos(x)",
        "sin(x-y)=sin(x)*cos(y)-cos(x)*sin(y)",
        "sin(pi/6)=1/2",
        "cos(pi/3)=0.5 & sin(pi/4)^2=0.5",
        "-pi/3<=h & h<=pi/3 -> cos(h)>=1/2",
        "pi/6<=h & h<=5*pi/6 -> sin(h)>=1/2",
        "cos(7*pi/6)<-0.86 & sin(-3*pi/4)<-0.7 & sin(5*pi/3)^2=3/4",
        "tan(pi/4)=1",
        "4*arctan(1)=pi",
        "arctan(1/2)+arctan(1/3)=pi/4",
        "arcsin(1)=pi/2",
        "arcsin(1/2)=pi/6",
        "-1<=x & x<=1 -> sin(arcsin(x))=x",
        "-1<=x & x<=1 -> cos(arcsin(x))=sqrt(1-x^2)",
        "-pi/2<=x & x<=pi/2 -> arcsin(sin(x))=x",
        "tan(arctan(x))=x",
        "x>0 -> arctan(x)+arctan(1/x)=pi/2",
        "arctan(-x)=-arctan(x)",
        "x>=0 -> arctan(x)<=x",
        "x>=0 -> arctan(x)>=x-x^3/3",
        "x>0 -> sin(x)<x",
        "abs(sin(x))<=abs(x)",
        "abs(sin(x)-sin(y))<=abs(x-y)",
        "0<=x & x<=pi/2 -> sin(x)>=2*x/pi",
        "0<=x & x<pi/2 -> tan(x)>=x",
        "0<x & x<pi -> sin(x)>0",
        "0<=x & x<y & y<=pi -> cos(y)<cos(x)",
        "sin(x)+cos(x)<=1.4143",
        "sin(x)*cos(x)<=1/2",
        "cos(x)!=0 -> 1+tan(x)^2=1/cos(x)^2",
        "sin(100)<-0.5",
        "7<=x & x<=9 -> sin(x)>0.4",
        "sin(x)+sin(2*x)<=1.77",
        "x>=0 -> exp(-x)*sin(x)<=0.33",
        "cos(sin(x))>0.5",
    ]);
}

#[test]
fn other_functions_powers_and_quantifiers() {
    proved(&[
        "-1<tanh(x) & tanh(x)<1",
        "x*tanh(x)>=0",
        "tanh(-x)=-tanh(x)",
        "abs(tanh(x))<=abs(x)",
        "x>=3 -> tanh(x)>0.99",
        "2^x>0",
        "x>=3 -> 2^x>=8",
        "e^x=exp(x)",
        "e^pi>pi^e",
        "y!=0 -> div(x,y)*y=x",
        "\\forall y (y>0 -> \\exists x exp(x)=y)",
        "\\exists x sin(x)=0.3",
        "\\forall c (c>0 -> \\exists t (t>=0 & exp(-t)<c))",
        "\\forall x \\exists y y>exp(x)",
    ]);
}

#[test]
fn linear_systems_are_solved() {
    proved(&[
        "x=1 & t=0 -> [{x'=-x,t'=1 & t<=1}]x>=0.36",
        "x=1 & t=0 -> <{x'=-x,t'=1}>(x<=0.4 & t<=1)",
        "x=1 & t=0 -> [{x'=x,t'=1}]x=exp(t)",
        "x=0 & v=1 & t=0 -> [{x'=v,v'=-x,t'=1}]x=sin(t)",
        "x=1 & v=0 & t=0 -> [{x'=v,v'=-2*v-2*x,t'=1}]x=exp(-t)*(cos(t)+sin(t))",
        "x=1 & v=0 & t=0 -> [{x'=v,v'=-2*v-x,t'=1}]x=(1+t)*exp(-t)",
        "x=1 & v=0 -> <{x'=v,v'=-x}>x=-1",
        "k>0 & m>0 & x=A & v=0 & t=0 -> [{x'=v,v'=-k/m*x,t'=1}]x=A*cos(sqrt(k/m)*t)",
        "a>0 & b>a & x=1 & y=0 & t=0 -> [{x'=-a*x,y'=a*x-b*y,t'=1}]y=a/(b-a)*(exp(-a*t)-exp(-b*t))",
        "k>0 & g>0 & v=0 & t=0 -> [{v'=g-k*v,t'=1}]v=g/k*(1-exp(-k*t))",
        "k>0 & x=100 & t=0 -> [{x'=-k*x,t'=1}](t>=ln(2)/k -> x<=50)",
        "k>0 & x>R & c>0 -> <{x'=-k*(x-R)}>x<=R+c",
    ]);
}

#[test]
fn equations_without_a_solution_have_invariants_and_variants() {
    proved(&[
        "x=1 -> [{x'=-sin(x)}](0<x & x<=1)",
        "x=0 -> [{x'=cos(x)}]x<=pi/2",
        "x=0 -> [{x'=cos(x)}]x<2",
        "x=0 & t=0 -> [{x'=exp(-x),t'=1}]x=ln(1+t)",
        "x=0 & t=0 -> [{x'=1+x^2,t'=1}]arctan(x)=t",
        "x=0 -> <{x'=2+sin(x)}>x>=10",
        "x=0 & w=1 -> [{x'=w,w'=-sin(x)}]w^2<=1",
        "x=0 & w=3 -> [{x'=w,w'=-sin(x)}]w>=2",
        "x=1.5 & y=1 -> [{x'=x*(1-y),y'=y*(x-1)}](x<=1.6 & x>=0.6)",
        "S=0.99 & I=0.01 -> [{S'=-2*S*I,I'=2*S*I-I}]I<=0.17",
        "x>0 & x<=K & r>0 -> [{x'=r*x*ln(K/x) & x>0}]x<=K",
        "v>=0 & x=0 & t=0 -> [{x'=v*cos(h),h'=w*x,t'=1}]x<=v*t",
        "x=0 -> <{x'=1+0.5*sin(x)}>x>=10",
        "x=0 & v=1 & t=0 -> [{x'=v, v'=-v^2, t'=1}]x=ln(1+t)",
        "c>0 & V>0 & x=0 & v=V & t=0 -> [{x'=v, v'=-c*v^2, t'=1}]x=ln(1+c*V*t)/c",
        "U>0 & M>0 & q>0 & m=M & v=0 -> [{v'=U*q/m, m'=-q & m>=M/2}]v<=0.7*U",
        "V>0 & x=0 & t=0 -> [{x'=V*cos(h), h'=w, t'=1 & -pi/3<=h & h<=pi/3}]x>=V*t/2",
        "V>0 & x=0 & -1<=h & h<=1 -> <{x'=V*cos(h), h'=-h}>x>=100",
        "V>0 & L>0 & h=0 & t=0 & 0<=d & d<=pi/4 -> [{h'=V/L*tan(d), t'=1}]h<=V/L*t",
        "x=0 -> <{x'=exp(-x)}>x>=5",
    ]);
}

#[test]
fn unknown_functions_are_compared_with_their_bounds() {
    proved(&[
        "Real f(Real s); Real D; End. \
         \\forall s abs(f(s))<=D & b>D & v>=0 & x+v^2/(2*(b-D))<=m -> [{x'=v,v'=-b+f(x) & v>=0}]x<=m",
        "Real f(Real s); End. \\forall s (-1<=f(s) & f(s)<=2) & x=0 & t=0 -> [{x'=f(t),t'=1 & t<=5}](-5<=x & x<=10)",
        "Real f(Real s); End. \\forall s s*f(s)>=0 & x^2+v^2<=1 -> [{x'=v,v'=-x-f(v)}]x<=1",
        "Real rate(Real s); End. \\forall s (1<=rate(s)&rate(s)<=2) & x=1 & t=0 -> [{x'=-rate(t)*x, t'=1}]x>0",
        "Real rate(Real s); End. \\forall s (1<=rate(s)&rate(s)<=2) & x=1 & t=0 \
         -> [{x'=-rate(t)*x, t'=1}](exp(-2*t)<=x & x<=exp(-t))",
        "Real f(Real s); End. \\forall s abs(f(s))<=1 & abs(x)<=2 -> [{x'=-x+f(x)}]abs(x)<=2",
        "Real f(Real s, Real r); End. \\forall s \\forall r f(s,r)>=1 & x=0 & t=0 -> [{x'=f(x,t),t'=1}]x>=t",
    ]);
}

#[test]
fn implicit_functions_obey_their_equations() {
    proved(&[
        "implicit Real s(Real t) = {{s:=1/2;}; {s'=s*(1-s)}}; End. 0<s(x) & s(x)<1",
        "implicit Real s(Real t) = {{s:=1/2;}; {s'=s*(1-s)}}; End. s(x)*(1+exp(-x))=1",
        "implicit Real s(Real t) = {{s:=1/2;}; {s'=s*(1-s)}}; End. x<=y -> s(x)<=s(y)",
        "implicit Real ch(Real t), sh(Real t) = {{ch:=1; sh:=0; t:=0;}; {ch'=sh, sh'=ch, t'=1}}; End. \
         ch(x)+sh(x)=exp(x)",
        "implicit Real ch(Real t), sh(Real t) = {{ch:=1; sh:=0; t:=0;}; {ch'=sh, sh'=ch, t'=1}}; End. \
         ch(1)<1.55 & sh(2*x)=2*sh(x)*ch(x)",
        "implicit Real g(Real t) = {{g:=1; t:=0;}; {g'=-2*t*g, t'=1}}; End. 0<g(x) & g(x)<=1",
        "implicit Real g(Real t) = {{g:=1; t:=0;}; {g'=-2*t*g, t'=1}}; End. g(x)=exp(-x^2)",
        "implicit Real f(Real t) = {{f:=1;}; {f'=-f^2}}; End. x>=0 -> f(x)*(1+x)=1",
        "implicit Real th(Real t) = {{th:=0;}; {th'=1-th^2}}; End. x^2+v^2<=1 -> [{x'=v,v'=-x-th(v)}]x^2+v^2<=1",
        "implicit Real sn(Real t), cn(Real t), dn(Real t) = {{sn:=0; cn:=1; dn:=1;}; {sn'=cn*dn, cn'=-sn*dn, dn'=-sn*cn/4}}; End. \
         sn(x)^2+cn(x)^2=1",
        "Real k; implicit Real d(Real t) = {{d:=1;}; {d'=-k*d}}; End. x=1 & t=0 -> [{x'=-k*x,t'=1}]x=d(t)",
        "implicit Real l(Real t) = {{l:=0; t:=1;}; {l'=1/t, t'=1}}; End. x>=1 -> l(x)<=x-1",
        "implicit Real l(Real t) = {{l:=0; t:=1;}; {l'=1/t, t'=1}}; End. x>0 -> l(x)<=x-1",
        "implicit Real l(Real t) = {{l:=0; t:=1;}; {l'=1/t, t'=1}}; End. x>0 -> l(x)=ln(x)",
    ]);
}

#[test]
fn false_claims_are_refuted() {
    expect(
        &["refuted"],
        &[
            "exp(x)>1+x",
            "exp(x)>e*x",
            "exp(x)>=x^2",
            "exp(x+y)=exp(x)+exp(y)",
            "x>0 -> ln(x)<x-1",
            "pi<3.14159265",
            "arctan(10^1000)<1",
            "S=0.99 & I=0.01 -> [{S'=-2*S*I, I'=2*S*I-I}]I<=0.15",
            "x=0 & v=0 & t=0 -> [{x'=v, v'=-x+sin(t), t'=1}]x<=10",
            "x=1 -> [{x'=x*ln(3/x)}]x<=2.9",
            "x=1 & t=0 -> [{x'=-x,t'=1&t<=1}]x>=0.36787945",
            "k>0 & T>0 & v=V & V>0 & x=0 & t=0 -> [{x'=v,v'=-k*v,t'=1}]x<=0.999999*V/k",
            "x=0 & v=0 -> [{x'=v, v'=2*(1-x)-2*v}]x<=1.0432139",
            "pi=22/7",
            "sin(x)<1",
            "cos(x)>-1",
            "sin(x)=0 -> x=0",
            "sin(x)<=x",
            "arcsin(sin(x))=x",
            "sin(arcsin(x))=x",
            "0<x & x<y & y<pi -> tan(x)<tan(y)",
            "tanh(x)<0.999999",
            "y=exp(x) -> y>=2*x+1",
            "x=pi/4 -> [{x'=1}]sin(x)>0",
            "x=1 & t=0 -> [{x'=-x,t'=1 & t<=1}]x>=0.368",
            "A>0 & w>0 & x=A & v=0 & t=0 -> [{x'=v,v'=-w^2*x,t'=1 & w*t<=1.6}]x>=0",
            "x=0 & w=2.1 -> [{x'=w,w'=-sin(x)}]x<pi",
            "x=0 & w=1 -> [{x'=w,w'=-sin(x)}]x<=1.04",
            "x=0 -> [{x'=1}]tan(x)>=0",
            "x=0 & v=V & t=0 -> [{x'=v,v'=-k*v,t'=1}]k*x=V*(1-exp(k*t))",
            "implicit Real s(Real t) = {{s:=1/2;}; {s'=s*(1-s)}}; End. s(x)<0.9",
            "Real f(Real s); End. \\forall s abs(f(s))<=1 & x=0 & t=0 -> [{x'=f(x),t'=1}]x<=t/2",
        ],
    );
}

#[test]
fn nothing_is_known_where_a_function_is_undefined() {
    expect(
        &["open", "refuted"],
        &[
            "ln(x*y)=ln(x)+ln(y)",
            "ln(x)<=x",
            "tan(-x)=-tan(x)",
            "div(0,0)=0",
            "x=0 & v=V & t=0 -> [{x'=v,v'=-k*v,t'=1}]x=V/k*(1-exp(-k*t))",
            "implicit Real f(Real t) = {{f:=1;}; {f'=f^2}}; End. f(x)>0",
            "implicit Real f(Real t) = {{f:=0;}; {f'=1+f^2}}; End. x>=0 -> f(x)>=0",
            "Real f(Real s); End. \\forall s f(s)>=1 & x=0 -> <{x'=f(x)}>x>=1",
        ],
    );
}
