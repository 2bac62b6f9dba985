//! Controllers from sketches, through `bridle discover`.

use std::path::Path;

use serde_json::Value;

use crate::common::{PROJECT, bridle, bridle_in, entry, folder, shared};
use crate::exploring::{answer, on_problem};

const CAR: &str = "Real A, B, T; End. A>0 & B>0 & T>0 & v>=0
    -> [{ {a:=A; ++ a:=-B;}^@ t:=0; {x'=v, v'=a, t'=1 & v>=0 & t<=T} }*]x<=0";

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn assert_valid(formula: &str) {
    let (status, report) = on_problem("prove", formula, &[]);
    assert_eq!(status, 0, "{formula}\n{report}");
}

/// The answer for a sketch, once `bridle prove` has replayed both theorems of its finished model.
fn finished(sketch: &Path, flags: &[&str]) -> Value {
    let scratch = folder(&[]);
    let run = bridle_in(&scratch, &[&["discover", sketch.to_str().unwrap(), "--json", "-o", "m.kyx"], flags].concat());
    assert_eq!(run.status, 0, "{sketch:?} {flags:?}\n{}{}", run.out, run.err);
    let model = std::fs::read_to_string(scratch.path().join("m.kyx")).unwrap();
    assert!(!model.contains("^@") && model.contains("@invariant("), "{model}");
    let replay = bridle_in(&scratch, &["prove", "--json", "m.kyx"]);
    assert_eq!(replay.statuses(), ["proved", "proved"], "{model}");
    run.json().remove(0)
}

fn finished_problem(problem: &str, flags: &[&str]) -> Value {
    finished(&folder(&[("s.kyx", entry("test", problem).as_bytes())]).path().join("s.kyx"), flags)
}

#[test]
fn the_corpus_envelopes_contain_the_published_ones() {
    let Some(sketches) = shared().map(|shared| shared.join("corpus/sketches")) else { return };
    let published: Value = serde_json::from_slice(&std::fs::read(sketches.join("envelopes.json")).unwrap()).unwrap();
    for (name, reference) in published.as_object().unwrap() {
        let found = finished(&sketches.join(format!("{name}.kyx")), &[]);
        let [assumed, inner, outer] = [&reference["assume"], &reference["invariant"], &found["invariant"]].map(text);
        assert_valid(&format!("{assumed} & ({inner}) -> ({outer})"));
        let is_unsolvable = ["Parachute", "Curvebot"].contains(&name.as_str());
        assert_eq!(found["cautious"].as_array().unwrap().contains(&true.into()), is_unsolvable, "{found}");
    }
}

#[test]
fn sketches_of_many_kinds_get_the_expected_envelopes() {
    let path = Path::new(PROJECT).join("tests/sketches/ordinary.kyx");
    for sketch in std::fs::read_to_string(&path).unwrap().split("/* expect: ").skip(1) {
        let (expected, name) = (sketch.split(" */").next().unwrap(), sketch.split('"').nth(1).unwrap());
        let found = finished(&path, &["--entry", name]);
        assert_valid(&format!("{} & ({expected}) -> ({})", text(&found["assuming"]), text(&found["invariant"])));
        // Only the spring has an action that nothing allows: it pumps energy in.
        assert_eq!(found["guards"].as_array().unwrap().contains(&"false".into()), name == "Spring", "{found}");
    }
}

#[test]
fn a_guard_is_the_weakest_that_keeps_the_envelope() {
    let found = finished_problem(CAR, &[]);
    let envelope = text(&found["invariant"]);
    for (index, action) in ["a:=A;", "a:=-B;"].into_iter().enumerate() {
        let (guard, cycle) = (text(&found["guards"][index]), "t:=0; {x'=v, v'=a, t'=1 & v>=0 & t<=T}");
        assert_eq!(found["actions"][index], action);
        assert_valid(&format!("A>0 & B>0 & T>0 & v>=0 & {envelope} -> ({guard} <-> [{action} {cycle}]{envelope})"));
    }
    assert_eq!(found["largest"], true);
}

#[test]
fn one_command_gives_the_three_constraints_of_etcs() {
    let flags = ["--sees", "SB: v, d", "--sees", "e: e0, d0", "--for", "SB"];
    let found = finished(&Path::new(PROJECT).join("models/etcs/discovery/sketch.kyx"), &flags);
    for (assumed, answer, printed) in [
        ("v>=0 & d>=0 & b>0", &found["invariant"], "v^2-d^2<=2*b*(e-p) & v>=0 & d>=0 & b>0"),
        ("b>0", &found["guards"][0], "SB>=(v^2-d^2)/(2*b)+(A/b+1)*(A/2*ep^2+ep*v)"),
        ("d0>=0 & d>=0", &found["guards"][1], "d0^2-d^2<=2*b*(e-e0) & d0>=0 & d>=0"),
    ] {
        assert_valid(&format!("{assumed} -> ({} <-> {printed})", text(answer)));
    }
}

#[test]
fn the_margin_of_the_air_brakes_allows_more_than_the_printed_one() {
    let found = finished(&Path::new(PROJECT).join("models/brakes/discovery/sketch.kyx"), &[]);
    let printed = "e-z>=(v^2-d^2)*m/(2*Fpb)+(A/Fpb+1)*(A/(2*m)*ep^2+ep*v)+(v+A/m*ep)*tappl";
    let [assumed, envelope, guard] = [&found["assuming"], &found["invariant"], &found["guards"][0]].map(text);
    assert_valid(&format!("{assumed} & {printed} -> ({envelope}) & ({guard})"));
    let (_, converse) = on_problem("prove", &format!("{assumed} & ({envelope}) & ({guard}) -> {printed}"), &[]);
    assert!(converse.contains("refuted"), "{converse}");
}

#[test]
fn an_envelope_is_called_the_largest_only_with_a_proof() {
    // Damping keeps more states safe than the bound on the energy shows.
    let (_, report) = on_problem("discover", "[{ {d:=1; ++ d:=2;}^@ {x'=v, v'=-x-d*v} }*]x<=1", &[]);
    assert!(report.contains("A larger envelope may exist.") && !report.contains("the largest"), "{report}");
    assert!(on_problem("discover", CAR, &[]).1.contains("proved the envelope the largest"));
}

#[test]
fn a_candidate_invariant_is_examined_or_else_tried_for_the_envelope() {
    let stepping = "[{ {x:=x+1; ++ x:=x-1;}^@ }*](x=0 | x=1 | x=5)";
    let (_, report) = on_problem("discover", stepping, &["--invariant", "x=0 | x=1"]);
    assert!(report.starts_with("With the invariant"), "{report}");
    let found = finished_problem(stepping, &["--invariant", "x=0 | x=1"]);
    assert_valid(&format!("x=0 | x=1 <-> ({})", text(&found["invariant"])));
}

#[test]
fn a_sketch_without_a_controller_says_why_and_writes_nothing() {
    let drifting = "[{ {u:=1; ++ u:=2;}^@ t:=0; {x'=u, t'=1 & t<=1} }*]x<=2";
    for (problem, flags, words) in [
        (drifting.to_owned(), &[][..], "No controller exists"),
        (drifting.to_owned(), &["--json"], "\"status\":\"impossible\""),
        (format!("c>0 & c<0 -> {drifting}"), &[], "the assumptions cannot hold"),
        ("[{ {u:=1; ++ u:=2;}^@ {x'=u*x^2+1} }*]x<=2".to_owned(), &[], "No envelope was found"),
        ("[{ {x:=x+1; ++ x:=x-1;}^@ }*](0<=x & x<=2)".to_owned(), &["--sees", "x:"], "more than `--sees` shows"),
    ] {
        let scratch = folder(&[("s.kyx", entry("test", &problem).as_bytes()), ("m.kyx", b"precious")]);
        let run = bridle_in(&scratch, &[&["discover", "s.kyx", "-o", "m.kyx"], flags].concat());
        assert!(run.status == 1 && run.out.contains(words), "{problem}\n{}{}", run.out, run.err);
        assert_eq!(std::fs::read(scratch.path().join("m.kyx")).unwrap(), b"precious");
    }
}

#[test]
fn a_start_outside_the_envelope_is_reported() {
    let (status, report) = on_problem("discover", &CAR.replace("v>=0\n", "v>=0 & x=1\n"), &[]);
    assert!(status == 1 && report.contains("the finished model cannot start"), "{report}");
}

#[test]
fn bad_sketches_and_flags_name_their_fault() {
    let plot = |against, set| vec!["--plot", "--against", against, "--show", "v=0..9", "--set", set];
    let wide = format!("[{{ {} }}*]x>0", "{x:=1; ++ x:=2;}^@".repeat(9));
    for (problem, flags, message) in [
        ("[{ {{x'=1} ++ x:=0;}^@ }*]x<1", vec![], "would pick the duration"),
        ("[{ {x:=0; ++ x:=1;}^@ {x:=x+1;}* }*]x<1", vec![], "a loop inside the loop"),
        ("[{ {x:=0; ++ x:=1;}^@ }*][x:=1;]x<2", vec![], "may have no modality"),
        (&wide, vec![], "more than 256 ways"),
        ("x>0 -> [x:=x+1;]x>0", vec!["--json"], "need a sketch"),
        (CAR, vec!["--over", "v"], "do not apply to a sketch"),
        (CAR, vec!["--sees", "x: v"], "no action of the controller sets `x`"),
        (CAR, vec!["--sees", "a"], "expected `name: names`"),
        (CAR, vec!["--plot"], "both axes"),
        (CAR, vec!["-o", "no/such/folder.kyx"], "its folder does not exist"),
        (CAR, plot("x", "A=1"), "expected `name=low..high`"),
        (CAR, plot("x=1..0", "A=1"), "this range is empty"),
        (CAR, plot("v=0..1", "A=1"), "on both axes"),
        (CAR, plot("x=-9..0", "A=1"), "needs a value for `B`, `T`"),
        (CAR, plot("x=-9..0", "A=1, B=-1, T=1"), "no state of the plot lies in the envelope"),
    ] {
        let (status, report) = on_problem("discover", problem, &flags);
        assert!(status == 2 && report.contains(message), "{problem} {flags:?}\n{report}");
    }
    let scratch = folder(&[("s.kyx", entry("test", CAR).as_bytes())]);
    assert!(bridle_in(&scratch, &["discover", "s.kyx", "-o", "./s.kyx"]).err.contains("is the sketch itself"));
}

#[test]
fn the_plot_shades_each_guard_inside_the_envelope() {
    let scratch = folder(&[("s.kyx", entry("test", CAR).as_bytes())]);
    let axes = ["--against", "x=-40..5", "--show", "speed: v=0..9", "--set", "A=1, B=1, T=1"];
    let run = bridle_in(&scratch, &[&["discover", "s.kyx", "--plot", "--svg", "p.svg"], &axes[..]].concat());
    let cells = |panel: &str| ['░', '▓'].map(|shade| panel.lines().skip(1).flat_map(|row| row.matches(shade)).count());
    let [accelerating, braking] = run.out.split("speed ").skip(1).map(cells).collect::<Vec<_>>()[..] else {
        panic!("{}{}", run.out, run.err)
    };
    assert!(accelerating[0] > 0 && accelerating[1] > 0, "{}", run.out);
    assert_eq!(braking, [0, accelerating[0] + accelerating[1]], "{}", run.out);
    assert!(std::fs::read_to_string(scratch.path().join("p.svg")).unwrap().contains("a:=-B; is allowed"));
}

#[test]
fn the_finished_model_is_not_vacuous() {
    let scratch = folder(&[]);
    let output = scratch.path().join("m.kyx");
    assert_eq!(answer(&["discover", "models/brakes/discovery/sketch.kyx", "-o", output.to_str().unwrap()]).0, 0);
    // With weaker brakes it is false, so its proof is not of something empty.
    let model = std::fs::read_to_string(&output).unwrap();
    std::fs::write(&output, model.replace("fa:=-Fpb;", "fa:=-Fpb/2;")).unwrap();
    assert_eq!(bridle(&["prove", "--json", "--jobs=1", output.to_str().unwrap()]).statuses(), ["refuted", "proved"]);
}
