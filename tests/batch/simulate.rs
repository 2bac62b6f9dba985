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
    assert!(drawn.len() == 6 && drawn.iter().all(|name| std::path::Path::new(images).join(name).exists()), "{drawn:?}");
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
