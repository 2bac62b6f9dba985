//! Simulation, tables and plots, through `bridle simulate`, `table` and `plot`.

use crate::exploring::{answer, on_problem};

/// The column `name` of a CSV text.
fn column<'a>(csv: &'a str, name: &str) -> Vec<&'a str> {
    let index = csv.lines().next().unwrap().split(',').position(|header| header == name).expect(csv);
    csv.lines().skip(1).map(|line| line.split(',').nth(index).unwrap()).collect()
}

fn numbers(csv: &str, name: &str) -> Vec<f64> {
    column(csv, name).into_iter().filter_map(|cell| cell.parse().ok()).collect()
}

fn states(problem: &str, flags: &[&str]) -> String {
    let (status, csv) = on_problem("simulate", problem, &[flags, &["--csv", "-"]].concat());
    assert_eq!(status, 0, "{problem}\n{csv}");
    csv
}

fn last(csv: &str, name: &str) -> f64 {
    *numbers(csv, name).last().unwrap()
}

#[test]
fn the_integrator_follows_known_solutions() {
    let circle = states("x=1 & y=0 -> [{x'=-y, y'=x}]x^2+y^2=1", &["--time", "30"]);
    for (time, x) in numbers(&circle, "time").into_iter().zip(numbers(&circle, "x")) {
        assert!((x - time.cos()).abs() < 1e-7, "{time}: {x}");
    }
    let stiff = states("x=0 & t=0 -> [{x'=1000000*(t-x), t'=1}]true", &["--time", "10"]);
    assert!((last(&stiff, "x") - (10.0 - 1e-6)).abs() < 1e-7);
}

#[test]
fn an_evolution_stops_at_the_boundary_of_its_domain() {
    let fall = states("x=10 & v=0 -> [{x'=v, v'=-5 & x>=0}]x>=0", &[]);
    assert_eq!((last(&fall, "time"), last(&fall, "x"), last(&fall, "v")), (2.0, 0.0, -10.0));
    for domain in ["x<=1 | x>=1.001", "x!=1", "x<1"] {
        let csv = states(&format!("x=0 -> [{{x'=1 & {domain}}}]x<=1"), &["--show", "x"]);
        assert!((last(&csv, "x") - 1.0).abs() < 1e-6, "{domain}");
    }
}

#[test]
fn draws_respect_the_precondition_and_the_tests_that_follow() {
    for seed in ["1", "2", "3", "4"] {
        let problem = "x>1000 & x<1000.5 & y^2=x & y<0 -> [{a:=*; c:=2*a; ?c>x & c<x+0.01;}*](x>1000 & y<-31)";
        let csv = states(problem, &["--seed", seed, "--show", "y^2-x,2*a-x", "--rounds", "5"]);
        assert!(numbers(&csv, "y^2-x").iter().all(|gap| gap.abs() < 1e-6));
        let gaps = numbers(&csv, "2*a-x");
        assert!(!gaps.is_empty() && gaps.iter().all(|gap| 0.0 < *gap && *gap < 0.01), "{csv}");
    }
}

#[test]
fn a_test_that_never_fails_does_not_pull_draws_towards_zero() {
    let csv = states("[{x:=*; ?0<=x & x<=20 & x^2>=-7.3;}*]true", &["--rounds", "50"]);
    let draws = numbers(&csv, "x");
    assert!(draws.len() > 20 && draws.iter().all(|x| *x == 0.0 || *x > 0.1), "{csv}");
}

#[test]
fn a_duration_respects_the_test_that_follows() {
    assert_eq!(last(&states("x=0 -> [{x'=2}; ?x=7;]true", &[]), "time"), 3.5);
}

#[test]
fn the_seed_decides_the_run() {
    let run = |seed| answer(&["simulate", "models/etcs/safety.kyx", "--seed", seed, "--csv", "-"]).1;
    assert_eq!(run("5"), run("5"));
    assert_ne!(run("5"), run("6"));
}

#[test]
fn proved_models_show_no_violation() {
    let etcs = ["safety", "disturbed-safety", "pi-safety", "two-trains", "short-paper", "controllability"];
    let brakes = ["delayed", "gradual", "late-braking"].map(|name| format!("brakes/{name}"));
    for model in etcs.map(|name| format!("etcs/{name}")).into_iter().chain(brakes) {
        for seed in ["1", "2", "3"] {
            let (status, text) = answer(&["simulate", &format!("models/{model}.kyx"), "--seed", seed]);
            assert!(
                status == 0 && text.contains("No violation") && text.contains("no proof"),
                "{model} {seed}\n{text}"
            );
        }
    }
}

#[test]
fn the_first_violation_is_reported() {
    for (problem, news) in [
        ("x=0 -> [{x'=2}]x<=5", "Violation at time 2.5"),
        ("x=0 -> [{x'=2}]x!=3", "Violation at time 1.5"),
        ("x=0 -> [{x:=x+1;}*]x<7", "in round 7"),
    ] {
        let (status, text) = on_problem("simulate", problem, &[]);
        assert!(status == 1 && text.contains(news), "{problem}\n{text}");
    }
    let (status, text) = on_problem("simulate", "x=0 -> [{x'=1 & x<=3}; x:=0;]x<1", &[]);
    assert!(status == 0 && text.contains("No violation"), "a state on the way is no end of the run\n{text}");
    assert!(on_problem("simulate", "x=0 -> <{x'=1}>x>=4", &[]).1.contains("Goal reached at time 4"));
}

/// Checks that a run to time 60 prints each piece of `news`, and fails just if it reports a violation.
#[track_caller]
fn reports(problem: &str, flags: &[&str], news: &[&str]) {
    let time: &[&str] = if flags.contains(&"--time") { &[] } else { &["--time", "60"] };
    let (status, text) = on_problem("simulate", problem, &[flags, time].concat());
    assert!(news.iter().all(|news| text.contains(news)), "{problem}\n{text}");
    assert_eq!(status, i32::from(text.contains("Violation at")), "{problem}\n{text}");
}

/// Each is false only for a moment, at the given time, as `t` counts time and `x` is its sine.
const BRIEFLY_FALSE: [(&str, &str); 13] = [
    ("(t-7.3)^2>=0.0001", "7.29"),
    ("(t-7.3)^2>=10^-13", "7.3"),
    ("t^2-14.6*t+53.29>=10^-8", "7.2999"),
    ("t<=57.3 | t>=57.300001", "57.3"),
    ("t!=7.3", "7.3"),
    ("(t-7.3)^2>0", "7.3"),
    ("max(0, 1-10^6*abs(t-7.3))<=0.5", "7.3"),
    ("min(abs(t-50), (t-41.7)^4)>=10^-24", "41.7"),
    ("1/(1+10^14*(t-7.3)^2)<=0.5", "7.3"),
    ("sqrt((t-7.3)^2+10^-14)>=10^-6", "7.3"),
    ("x!=0.5", "0.523599"),
    ("x<=0.99999999", "1.5706"),
    ("t<50 | x<=0.5 | x>=0.500001", "50.7891"),
];

#[test]
fn a_brief_violation_is_found() {
    for (post, time) in BRIEFLY_FALSE {
        let problem = format!("t=0 & x=0 & y=1 -> [{{t'=1, x'=y, y'=-x}}]({post})");
        reports(&problem, &[], &[&format!("Violation at time {time}")]);
    }
    reports("x=0 -> [{x'=1}](x-7.3)^2>=0.0001", &[], &["Violation at time 7.29:"]);
    reports("x=0 -> [{x'=1}]abs(x-99999.5)>=10^-6", &["--time", "1e6"], &["Violation at time 99999.5:"]);
    reports("x=0 & v=0 -> [{x'=v, v'=1}]abs(x-2)>10^-9", &["--time", "1e12"], &["Violation at time 2:"]);
    reports("x=0 -> [{x'=1} ?(x-7.3)^2<10^-12;]false", &[], &["Violation at time 7.3:"]);
}

#[test]
fn a_brief_gap_in_a_domain_ends_the_evolution() {
    for (domain, time) in BRIEFLY_FALSE {
        let problem = format!("t=0 & x=0 & y=1 -> [{{t'=1, x'=y, y'=-x & ({domain})}}]({domain})");
        reports(&problem, &[], &[&format!("ended at time {time}"), "No violation"]);
    }
    reports("x=0 -> [{x'=1 & (x-7.3)^2>=0.0001}]x<8", &[], &["ended at time 7.29.", "No violation"]);
    reports("x=0 -> [{x'=1 & sqrt((x-7.3)^2-10^-8)>=0}]x<8", &[], &["ended at time 7.2999", "No violation"]);
}

#[test]
fn touching_a_bound_neither_violates_it_nor_ends_a_domain() {
    for fact in ["(t-7.3)^2>=0", "(t-7.3)^2+10^-20>0", "x<=1", "x^2+y^2=1", "z=0"] {
        let flow = "t'=1, x'=y, y'=-x, z'=x^2+y^2-1";
        let problem = format!("t=0 & x=0 & y=1 & z=0 -> [{{{flow} & {fact}}}]{fact}");
        reports(&problem, &[], &["Stopped at time 60", "No violation"]);
    }
    reports("x=0 & v=3 -> [{x'=v, v'=-0.7 & v>=0}](x>=9/1.4 -> v<=0)", &[], &["No violation"]);
    for problem in [
        "x=0 & v=10 -> [{x'=v, v'=-10 & x>=0} ?x>=5;]v=0",
        "x=0 & v=10 -> [{x'=v, v'=-2 & v>=0} ?x>=25;]v=0",
        "x=5 & v=0 -> [{{x'=v, v'=-10 & x>=0} if (x=0) {v:=-v;}}*](x>=5 -> v=0)",
    ] {
        for flags in [&["--seed", "1"][..], &["--seed", "2"], &["--longest"]] {
            reports(problem, flags, &["No violation"]);
        }
    }
}

#[test]
fn tiny_and_huge_values_are_kept() {
    for (problem, news) in [
        ("x=0.000000000001 & t=0 -> [{x'=x, t'=1}]x<1", &["x=1e-12", "Violation at time 27.631:"][..]),
        ("x=10^-300 -> [{x'=100*x}]x<1", &["Violation at time 6.90776:"]),
        ("x=10^-30 -> [{x'=-1}]x>=0", &["Violation at time 1e-30:"]),
        ("x=10^-30 & v=0 -> [{x'=v, v'=-1}]x>=0", &["Violation at time 1.41421e-15:"]),
        ("x=0 -> [{x'=10^-30}]x<=5*10^-30", &["Violation at time 5:"]),
        ("x=0 -> [{x'=1 & x<=10^-30}]x<=10^-30", &["ended at time 1e-30.", "No violation"]),
        ("x=10^-30 -> [?x>0; y:=x*x;]y<=0", &["fails with y=1e-60"]),
        ("x=10^-30 -> [if (x=0) {y:=0;} else {y:=1;}]y=1", &["No violation"]),
        ("x>0 & x<10^-30 -> [{x'=x}]x<1", &["e-31", "No violation"]),
        ("x=10^150 -> [{x'=-x}]x>10^140", &["Violation at time 23.0259:"]),
        ("x>10^30 -> [y:=*; ?y>2*x;]x<y", &["The program ended", "No violation"]),
    ] {
        reports(problem, &[], news);
    }
    let decay = states("x=1 -> [{x'=-x}]x>0", &["--time", "600"]);
    for (time, x) in numbers(&decay, "time").into_iter().zip(numbers(&decay, "x")) {
        assert!((x * time.exp() - 1.0).abs() < 1e-6, "{time}: {x}");
    }
}

#[test]
fn underflow_and_rounding_are_no_violation() {
    for problem in [
        "x=1 -> [{x'=-x}]x>0",
        "x=1 -> [{x'=-100*x}]x^2>0",
        "x=-1 -> [{x'=-10^6*x & x<0}]x!=0",
        "x=1 & y=2 -> [{x'=-100*x, y'=-100*y}](x<y & x*y>0)",
        "x=1 & v=0 -> [{x'=v, v'=-10000*x-100*v}]x^2+v^2>0",
        "x=1 -> [{a:=-50*x; t:=0; {x'=a, t'=1 & t<=0.01}}*]x>0",
        "x=0 -> [{x'=100*(1-x) & x<1}]x<1",
        "x=0 -> [{a:=5*(1-x); t:=0; {x'=a, t'=1 & t<=0.01}}*]x<1",
    ] {
        reports(problem, &["--longest"], &["Stopped at time 60", "No violation"]);
    }
    for (start, body, post) in [("1", "x:=x/2;", "x>0"), ("0.5", "x:=x*x; ?x>0;", "x^2>0"), ("0", "x:=(x+1)/2;", "x<1")]
    {
        reports(&format!("x={start} -> [{{{body}}}*]{post}"), &["--rounds", "3000"], &["round 3000", "No violation"]);
    }
    reports("x=10^-400 -> [{x'=-x}]x>0", &[], &["No violation", "`x` came closer to 0 than 1e-305"]);
    reports("x=10^20 -> [x:=x+1;]x>10^20", &[], &["No violation"]);
}

#[test]
fn a_value_that_really_gets_there_is_a_violation() {
    for (problem, news) in [
        ("x=1 -> [{x'=-x-10^-20}]x>0", "Violation at time 46.0517:"),
        ("x=1 -> [{x'=-10*x}]x>10^-200", "Violation at time 46.0517:"),
        ("x=1 & t=0 -> [{x'=-100*x-max(0, t-20), t'=1}]x>0", "Violation at time 20:"),
        ("x=1 -> [{x'=-x & x>=0.5}]x>0.5", "Violation at time 0.693147:"),
        ("x=0 -> [{x:=x+0.1;}*]x!=0.3", "Violation at time 0, in round 3:"),
    ] {
        reports(problem, &[], &[news]);
    }
}

#[test]
fn an_evolution_is_watched_through_the_statements_after_it() {
    for (problem, news) in [
        ("x=5 & v=0 -> [{{x'=v, v'=-10 & x>=0} if (x=0) {v:=-1.25*v;}}*]x<=5", "Violation at time 1.5, in round 2:"),
        ("x=0 -> [{x'=1 & x<=20} y:=2*x;]abs(y-14)>10^-6", "Violation at time 7: `abs(y-14) > 10^-6` fails with y=14"),
        ("x=0 -> [{x'=1 & x<=20} {?x=3; y:=1; ++ y:=0;}]y=0", "Violation at time 3:"),
        ("x=0 -> [{x'=1 & x<=20} if (x>5) {x:=5;}]x<=5", "No violation"),
    ] {
        reports(problem, &["--longest"], &[news]);
    }
}

#[test]
fn a_brief_case_of_a_rate_is_not_stepped_over() {
    reports("x=0 & v=10 -> [{x'=v, v'=-max(0, 1-(x-300)^2/100)}]v>9", &[], &["Violation at time 30.34"]);
    for (rate, area) in [("max(0, 1-(t-30)^2)", 4.0 / 3.0), ("1-min(1, 1000*abs(t-41.7))", 1e-3)] {
        let csv = states(&format!("t=0 & y=0 -> [{{t'=1, y'={rate}}}]true"), &["--time", "60"]);
        assert!((last(&csv, "y") / area - 1.0).abs() < 1e-5, "{rate}: {csv}");
    }
}

#[test]
fn a_tank_runs_dry() {
    reports("h=4 & t=0 -> [{h'=-sqrt(h), t'=1 & h>0}]t<5", &[], &["ended at time 4.", "No violation"]);
    reports("h=4 -> [{h'=-sqrt(h) & h>=0}]h>0", &[], &["Violation at time 4:"]);
    reports("h=1 -> [{h'=-0.3*sqrt(max(0, h))}]h>=0", &[], &["Stopped at time 60", "No violation"]);
}

#[test]
fn a_run_that_has_lost_its_accuracy_does_not_pass_for_safe() {
    for (problem, time) in
        [("x=1.00000000000001 -> [{x'=x-1}]x<2", "32."), ("x=1 & t=0 -> [{x'=2*(t-27)*x, t'=1}]x<2", "5")]
    {
        reports(problem, &[], &[&format!("`x < 2` seems to fail at time {time}"), "too large"]);
    }
}

#[test]
fn a_sampled_controller_runs_to_the_time_limit() {
    let controller = "x=0 & v=0 -> [{a:=1-x-v; t:=0; {x'=v, v'=a, t'=1 & t<=0.001}}*]x<2";
    reports(controller, &[], &["Stopped at time 60, ", "the limit of `--time`"]);
    reports(controller, &["--longest"], &["Stopped at time 60, in round 60000: the limit of `--time`"]);
    reports(controller, &["--longest", "--rounds", "7"], &["time 0.007, in round 7: the limit of `--rounds`"]);
    reports("x=0 -> [{?x<50; t:=0; {x'=1, t'=1 & t<=0.001}}* ?x>=50;]x<=50", &["--longest"], &["ended at time 50."]);
}

#[test]
fn a_very_long_run_is_recorded_evenly() {
    let times = numbers(&states("[{t:=0; {t'=1 & t<=0.0001}}*]true", &["--longest", "--time", "25"]), "time");
    assert!(times.len() < 200_000 && times.last() == Some(&25.0));
    assert!((times[times.len() / 2] - 12.5).abs() < 0.1);
}

#[test]
fn a_loop_in_which_time_stalls_ends_and_says_so() {
    for (problem, news) in [
        ("x=10 & v=0 -> [{{x'=v, v'=-10 & x>=0} if (x=0) {v:=-v/2;}}*]x>=0", ["time 4.24264,", "time stalls"]),
        ("x=0 & n=0 -> [{n:=n+1; t:=0; {x'=1, t'=1 & t<=1/n^2}}*]x<2", ["time stalls", "rounds took only 0.0005"]),
        ("x=0 & t=0 -> [{x:=x+1; {t'=1 & t<=0}}*]x>=0", ["time 0, in round 1000:", "took no time"]),
        ("x=0 -> [{x:=x+1;}*]x>=0", ["in round 100:", "the limit of `--rounds`"]),
    ] {
        reports(problem, &["--longest"], &[news[0], news[1], "No violation"]);
    }
}

#[test]
fn each_fault_names_its_cause() {
    for (problem, flags, expected, message) in [
        ("[{x'=k}]true", &["--no-draw", "--set", "x=0"][..], 2, "no value is given for `k`"),
        ("[{x'=k}]true", &["--set", "x=k"], 2, "needs `k`"),
        ("[{x'=speed}]true", &["--set", "sped=1"], 2, "did you mean `speed`"),
        ("[{x'=1}]true", &["--set", "x=1/0"], 2, "not a finite number"),
        ("[{x'=1}]true", &["--show", "y"], 2, "`y` has no value"),
        ("[{x'=1}]true", &["--svg", "no/such/place.svg"], 2, "cannot write"),
        ("Real f(Real x); End. [{x'=f(x)}]true", &[], 2, "`f` has no definition"),
        ("y>0 & x>y & z>0 & x<0 -> [{x'=1}]true", &[], 2, "unsatisfiable: `y > 0 & x > y & x < 0`"),
        ("b>0 -> [{x'=b}]true", &["--set", "b=-1"], 2, "`b > 0` cannot hold with b=-1"),
        ("x>0", &[], 2, "no program"),
        ("x=1 -> [{x'=x^2}]true", &[], 1, "blows up at time 1: `x`"),
        ("x=2 -> [{x:=x^2;}*]true", &[], 1, "blows up"),
        ("x=0 -> [y:=1/x;]true", &[], 1, "divides by zero"),
        ("x=1 -> [{x'=-1, y'=sqrt(x)}]true", &[], 1, "at time 1: for `y`"),
        ("x=0 -> [?x>1; {x'=1}]true", &[], 1, "gets past `?x > 1;`"),
    ] {
        let (status, text) = on_problem("simulate", problem, flags);
        assert!(status == expected && text.contains(message), "{problem} {flags:?}\n{text}");
    }
}

#[test]
fn plots_have_labelled_axes_and_a_legend() {
    let directory = tempfile::tempdir().unwrap();
    let [svg, csv] = ["run.svg", "run.csv"].map(|name| directory.path().join(name).to_str().unwrap().to_owned());
    let flags = ["--show", "height: x, 2*x", "--region", "x<=5", "--plot", "--svg", &svg, "--csv", &csv];
    let (_, text) = on_problem("simulate", "x=0 -> [{x'=1}]x<=5", &flags);
    let picture = std::fs::read_to_string(&svg).unwrap();
    for word in ["height", "time", "2*x", "violation"] {
        assert!(text.contains(word) && picture.contains(word), "{word}\n{text}");
    }
    assert!(text.contains("░ x <= 5") && picture.contains("x &lt;= 5"));
    let (status, text) = answer(&["plot", &csv, &csv, "--show", "x"]);
    assert!(status == 0 && text.contains("• x, run   + x, run"), "{text}");
}

#[cfg(unix)]
#[test]
fn the_script_draws_every_picture_of_the_manual() {
    let (images, directory) = (concat!(env!("CARGO_MANIFEST_DIR"), "/docs/images"), tempfile::tempdir().unwrap());
    let mut script = std::process::Command::new("sh");
    script.arg(format!("{images}/draw.sh")).env("BRIDLE", env!("CARGO_BIN_EXE_bridle")).current_dir(&directory);
    let output = script.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let drawn: Vec<_> = std::fs::read_dir(&directory).unwrap().map(|file| file.unwrap().file_name()).collect();
    assert!(drawn.len() == 8 && drawn.iter().all(|name| std::path::Path::new(images).join(name).exists()), "{drawn:?}");
}

fn stopping_distances(units: &str) -> String {
    let [rows, units, sheet] =
        ["trains.csv", units, "stopping.sheet"].map(|name| format!("models/brakes/study/{name}"));
    let (status, csv) = answer(&["table", "models/brakes/gradual.kyx", "--rows", &rows, &units, &sheet, "--csv"]);
    assert_eq!(status, 0, "{csv}");
    csv
}

#[test]
fn table_3_comes_out_within_a_foot() {
    let delayed = [
        [726, 1110, 1942, 446, 830, 1662, 15436, 17742, 22730, 5369, 7676, 12664],
        [597, 982, 1814, 554, 939, 1771, 10817, 13123, 18111, 9277, 11583, 16571],
    ];
    let gradual = [
        [541, 710, 1017, 239, 345, 503, 14364, 15494, 17880, 4278, 5334, 7383],
        [409, 565, 822, 364, 512, 746, 9743, 10859, 13188, 8200, 9309, 11602],
    ];
    let csv = stopping_distances("units-as-printed.sheet");
    for (name, printed) in [("delayed", delayed), ("gradual", gradual)] {
        let computed = numbers(&csv, name);
        assert_eq!(computed.len(), 24);
        for (computed, printed) in computed.into_iter().zip(printed.concat()) {
            assert!((computed - f64::from(printed)).abs() <= 1.0, "{name}: {computed} for {printed}");
        }
    }
    let marks = ["no", "no", "yes", "no", "no", "yes", "yes", "yes", "yes", "yes", "yes", "yes"];
    assert_eq!(column(&csv, "overLimit"), [marks, marks].concat());
}

#[test]
fn the_stated_units_shorten_the_net_distance_by_g() {
    let net = |units| numbers(&stopping_distances(units), "net")[20].round();
    assert_eq!((net("units-as-printed.sheet"), net("units-as-stated.sheet")), (8682.0, 885.0));
}

#[test]
fn faults_in_a_sheet_are_named() {
    for (lines, message) in [
        (&["x = slowdown(1, 0, 1)"][..], "`m` has no value"),
        (&["x = 1", "x = 2"], "already has a value"),
        (&["x = 0", "y = 1/x"], "`y` has no value in row 1"),
        (&["x + 1"], "expected `name = term`"),
    ] {
        let flags: Vec<_> = lines.iter().flat_map(|line| ["--let", line]).collect();
        let (status, text) = answer(&[&["table", "models/brakes/gradual.kyx"], &flags[..]].concat());
        assert!(status == 2 && text.contains(message), "{lines:?}\n{text}");
    }
}
