//! Loops that reach a target, by `auto` alone.

use crate::common::{bridle_in, entry, folder, prove};

#[track_caller]
fn all_are(statuses: &[&str], problems: &[&str]) {
    let archive: String = problems.iter().enumerate().map(|(index, text)| entry(&index.to_string(), text)).collect();
    let scratch = folder(&[("loops.kyx", archive.as_bytes())]);
    let run = bridle_in(&scratch, &["prove", "loops.kyx", "--json", "--jobs", "1", "--timeout", "120"]);
    assert_eq!(run.statuses().len(), problems.len(), "{}", run.err);
    let results = problems.iter().zip(run.statuses());
    assert_eq!(results.filter(|(_, status)| !statuses.contains(&status.as_str())).collect::<Vec<_>>(), []);
}

#[test]
fn counters_step_by_a_symbolic_amount() {
    all_are(
        &["proved"],
        &[
            "d>0 -> <{x:=x+d;}*>x>=N",
            "d>0 -> <{x:=x+d; ++ x:=0;}*>x>N",
            "d>0 -> <{?x>0; x:=x-d;}*>x<=0",
            "U>0 -> <{u:=*; ?0<u & u<U; x:=x+u;}*>x>=N",
        ],
    );
}

#[test]
fn the_step_may_grow_or_shrink() {
    all_are(
        &["proved"],
        &[
            "r>0 & s>0 & m>=0 -> <{m:=m+r*m+s;}*>m>=G",
            "e>0 -> <{x:=x/2;}*>x<=e",
            "v=0 & A>0 & b>0 & T>0 -> <{{a:=A; ++ a:=-b;} t:=0; {x'=v, v'=a, t'=1 & v>=0 & t<=T}}*>x>=W",
        ],
    );
}

#[test]
fn the_last_round_lands_on_the_target() {
    all_are(
        &["proved"],
        &[
            "l<=H & f>0 & T>0 -> <{{?l<H; u:=f; ++ u:=0;} t:=0; {l'=u, t'=1 & t<=T & l<=H}}*>l=H",
            "U>0 -> <{u:=*; ?-U<=u & u<=U; x:=x+u;}*>x=G",
            "U>0 & g>0 -> <{u:=*; ?-U<=u & u<=U; x:=x+u;}*>abs(x-G)<g",
            "U>0 & g>0 -> <{u:=*; ?-U<=u & u<=U; x:=x+u;}*>(x-G)^2<g^2",
        ],
    );
}

#[test]
fn single_rounds_set_a_phase_up_or_finish_it() {
    all_are(
        &["proved"],
        &[
            "open=0 & f>leak & T>0 -> <{open:=1-open; ++ t:=0; {l'=open*f-leak, t'=1 & t<=T}}*>l>=H",
            "v=0 & V>0 & A>0 & T>0 -> <{{a:=A; ++ a:=0;} t:=0; {x'=v, v'=a, t'=1 & v<=V & t<=T}}*>x>=W",
            "d>0 -> <{x:=x+d; ++ ?x>=N; done:=1;}*>done=1",
        ],
    );
}

#[test]
fn phases_follow_each_other() {
    all_are(
        &["proved"],
        &[
            "p>0 & q>0 -> <{x:=x+p; ++ y:=y+q;}*>(x>=X & y>=Y)",
            "h>0 & T>0 & x<low & low<high -> <{if (x<low) {u:=h;} else if (x>high) {u:=-h;} t:=0; {x'=u, t'=1 & t<=T}}*>x>=high",
            "v=0 & x<W & A>0 & b>0 & T>0 -> <{{a:=A; ++ a:=0; ++ a:=-b;} t:=0; {x'=v, v'=a, t'=1 & v>=0 & t<=T}}*>(x=W & v=0)",
        ],
    );
}

#[test]
fn an_equation_without_a_polynomial_solution_goes_a_fixed_way_each_round() {
    all_are(
        &["proved"],
        &[
            "k>0 & f>k*H & T>0 -> <{{u:=f; ++ u:=0;} t:=0; {l'=u-k*l, t'=1 & t<=T}}*>l>=H",
            "k>0 & air<cool & cool<x & T>0 -> <{t:=0; {x'=k*(air-x), t'=1 & t<=T}}*>x=cool",
            "v=0 & c>0 & A>c*V^2 & T>0 -> <{{a:=A; ++ a:=0;} t:=0; {v'=a-c*v^2, t'=1 & t<=T & v>=0}}*>v>=V",
        ],
    );
}

#[test]
fn a_plan_allows_for_an_opponent_and_chooses_parameters() {
    all_are(
        &["proved"],
        &[
            "U>D & D>=0 -> <{u:=*; ?0<=u & u<=U; {w:=*; ?-D<=w & w<=D;}^@ x:=x+u+w;}*>x>=N",
            "p>0 & q>0 -> <{{x:=x+p; ++ x:=x+q;}^@}*>x>=N",
            "d>0 -> \\exists m <{?x<=m; x:=x+d;}*>x>=N",
        ],
    );
}

#[test]
fn the_search_ends_where_the_target_is_out_of_reach() {
    all_are(
        &["open", "refuted"],
        &[
            "d>=0 -> <{x:=x+d;}*>x>=N",
            "x=1 -> <{x:=x/2;}*>x<=0",
            "d>0 -> <{?x<=M; x:=x+d;}*>x>=N",
            "D>=U & U>0 -> <{{w:=*; ?-D<=w & w<=D;}^@ x:=x+U+w;}*>x>=N",
        ],
    );
}

#[test]
fn only_con_demands_a_round_at_the_target() {
    let status = |script| prove("<{?x>0; x:=x-1;}*>x<=0", script).statuses().remove(0);
    assert_eq!(status("conUntil(\"n\", \"0<x & x<=n\", 1); <(\"Init\": QE, \"Post\": QE, \"Step\": auto)"), "proved");
    assert_eq!(status("con(\"n\", \"x<=0 | x<=n\", 1); doall(auto)"), "open");
}
