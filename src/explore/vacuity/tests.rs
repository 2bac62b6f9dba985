use super::finding::Vacuity;
use super::vacuities;
use crate::parse::defined;

const DEFINITIONS: &str = "Real b, T; Real u(Real z); HP any; HP pick ::= {?m=0; a:=1; ++ ?m=1; a:=2;}; \
    Bool sized(Real z) <-> [if (z>0) {y:=z;} else {y:=-z;}]y>=0;";

/// The findings, each as its kind and its subject.
fn found(problem: &str) -> Vec<String> {
    let name = |finding: Vacuity| match finding {
        Vacuity::Assumptions => "assumptions".to_owned(),
        Vacuity::Test(test) => test.to_string().replace(' ', ""),
        Vacuity::Domain(_) => "domain".to_owned(),
        Vacuity::Instant(_) => "instant".to_owned(),
        Vacuity::Clock(clock) => format!("clock {clock}"),
    };
    vacuities(&defined(DEFINITIONS, problem).unwrap()).into_iter().map(name).collect()
}

#[test]
fn what_cannot_move_is_named() {
    for (problem, finding) in [
        ("x>0 & x<0 -> [?x=7;]false", "assumptions"),
        ("[{a:=*; ?-6>=a & a>=2; {x'=a & x<0 & x>0}}*]false", "?-6>=a&a>=2;"),
        ("b>0 -> [{a:=*; ?b<=a & a<=-b; ++ a:=0;}*]true", "?b<=a&a<=-b;"),
        ("[a:=*; ?a>1; x:=2*a; ?x<1;]false", "?x<1;"),
        ("[{a:=1; ++ a:=2;} ?a>2;]false", "?a>2;"),
        ("[if (x>0) {y:=1;} else if (x>1) {y:=2;}]true", "?x>1;"),
        ("[{x:=1; ?x<0;}^@]true", "?x<0;"),
        ("\\forall x (x>0 -> [y:=x;]<?y<0; ++ y:=1;>true)", "?y<0;"),
        ("u(x)>0 -> [?u(x)<0;]false", "?u(x)<0;"),
        ("m=0 -> [pick;]true", "?m=1;"),
        ("b>0 -> [any; ?b<0;]false", "?b<0;"),
        ("x=0 -> [{x'=1} ?x<0;]false", "?x<0;"),
        ("x=0 -> [{?x>0; x:=x+1;}*]x=0", "?x>0;"),
        ("m=0 -> [{?m=0; m:=1; ++ ?m=1; m:=0; ++ ?m=2; m:=3;}*]true", "?m=2;"),
        ("m=0 -> [{?m=1; m:=2; ++ x:=x+1;}*]m=0", "?m=1;"),
        ("v>=0 -> [{{?v<0; a:=1; ++ a:=-1;} {v'=a & v>=0}}*]true", "?v<0;"),
        ("x=0 -> [{x'=1 & x>=1}]false", "domain"),
        ("v=-1 -> [{a:=1; {v'=a & v>=0}}*]v<0", "domain"),
        ("T>0 -> [{t:=0; {x'=v, t'=1 & t>=T}}*]true", "domain"),
        ("[t:=0; {x'=v, t'=1 & t<=0}]true", "instant"),
        ("t=0 -> [{v:=3; {p'=v, t'=1 & t<=0.1}}*]p<=1", "clock t"),
        ("[t:=0; {{a:=1; ++ a:=-1;} {v'=a, t'=1 & v>=0 & T>=t}}*]true", "clock t"),
        ("[{c:=0; {t'=1 & t-s<T} ++ {x'=1, t'=2 & 0<=t<=5}}*]true", "clock t"),
        ("[{{x'=1, t'=-1 & t>=0}}*]true", "clock t"),
        ("[{d:=*; ?0<d & d<=1; {t'=1 & t<=d}}*]true", "clock t"),
        ("[{{{t'=1 & t<=1}}* x:=1;}*]true", "clock t"),
        ("[{t:=t; {t'=1 & t<=1}}*]true", "clock t"),
        ("x>0 -> sized(x)", "?!x>0;"),
    ] {
        assert_eq!(found(problem), [finding], "{problem}");
    }
    assert_eq!(found("[{if (x>1 & x<0) {t:=0;} {t'=1 & t<=1}}*]true"), ["?x>1&x<0;", "clock t"]);
    assert_eq!(found("[{{x'=1, t'=1 & t<=1} ++ {x'=2, c'=1 & c<=1}}*]true"), ["clock t", "clock c"]);
}

#[test]
fn what_some_run_does_raises_no_alarm() {
    for problem in [
        "x=0 -> [{x:=x+1; {?x>5; y:=1; ++ y:=0;}}*]true",
        "x=0 & y=0 & z=0 -> [{?z=1; ++ ?y=1; z:=1; ++ ?x=1; y:=1; ++ x:=1;}*]true",
        "x=0 & y=0 -> [{x:=y; y:=1; {?x=1; ++ ?true;}}*]true",
        "x=0 -> [{{?x=2; ++ ?true;}* {x:=x+1;}*}*]true",
        "x=0 -> [{x:=x+1;}* ?x=3;]true",
        "x=0 & v=1 -> [{x'=v, v'=-x} ?x<0;]true",
        "x=0 -> [{x'>=-1} ?x<0;]true",
        "x=0 -> [any; ?x=1;]true",
        "x=0 -> [{?x=1; ++ any;}*]true",
        "x=0 -> \\forall x [?x=1;]true",
        "x=0 -> [x:=*; ?x=1; y:=x; x:=2; ?y=1;]true",
        "x=0 | [?x=1;]true",
        "(x=0 -> y=0) & [?x=1;]true",
        "x'=0 -> [{x'=1 & x'>0} ?x'=1;]true",
        "x=1 & x'=1 -> [x:=2; ?(x^2)'=4;]true",
        "x=0 -> [?<x:=1;>x=1; ?\\exists x x=1;]true",
        "[?1/0=7; ?sqrt(-1)=2;]true",
        "[m:=0; pick; m:=1; pick; ?a=2;]true",
        "[m:=0; pick; m:=2; {pick; ?m=2; ++ m:=1; pick;}]true",
        "[{t:=0; {t'=1 & t<=T}}*]true",
        "[{s:=t; {t'=1 & t<=s+1}}*]true",
        "[{d:=*; {t'=1 & t<=d}}*]true",
        "[{{t'=1 & t<=1} ++ {t'=1 & t>=1}}*]true",
        "[{{t'=1 & t<=1} ++ {t'=-1 & t>=0}}*]true",
        "[{{t'=1 & t<=1} ++ {x'=1}}*]true",
        "[{{x'=1, t'=1 & t<=x}}*]true",
        "[{{t'=1 & t<=1 | x>0}}*]true",
        "[{{t'=1 & t>=0}}*]true",
        "[{t:=0; {{t'=1 & t<=1}}*}*]true",
        "[{any; {t'=1 & t<=1}}*]true",
        "t=0 -> [{t'=1 & t<=1}]true",
        "t=0 -> [{d:=1; {{t'=1 & t<=d} d:=d+1;}*}*]true",
        "[{{t'=1, c'=-1 & t<=1} ++ {t'=-1, c'=1 & c<=1}}*]true",
        "[{{t'=1 & t<=1} ++ {c'=1 & c<=1} c:=0;}*]true",
        "[{{t'=1 & t<=1} ++ {x'=1 & t<=1}}*]true",
        "sized(1) & sized(-1)",
        "sized(x) & (x>0 -> sized(x))",
        "m=0 -> [{pick; ++ m:=1;} ?<pick;>a=2;]true",
        "m=0 -> [{pick; ++ m:=1;} {x'=1 & <pick;>a=2}]true",
    ] {
        assert_eq!(found(problem), [""; 0], "{problem}");
    }
}
