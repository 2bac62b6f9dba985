//! Past the limits the refusal is clear. Below them, large input works.

use crate::common::{bridle_in, entry, folder, prove};

#[test]
fn excess_is_refused_by_name() {
    // In each definition, `f` is the one before.
    let tower = |sort: &str, first: &str, next: &str| {
        let levels =
            (1..64).map(|level| format!("{sort} f{level}(Real x) {};", next.replace('f', &format!("f{}", level - 1))));
        format!("{sort} f0(Real x) {first}; {} End.", levels.collect::<String>())
    };
    let levels = (1..64).map(|level| format!("tactic t{level} as (t{0}; t{0});", level - 1));
    let doubling_tactics = format!("tactic t0 as (skip); {} t63", levels.collect::<String>());
    for (problem, tactic, cause) in [
        (format!("{}x{}>0", "(".repeat(100_000), ")".repeat(100_000)), "QE", "nested more than"),
        (format!("{}x>0", "!".repeat(100_000)), "QE", "in a row"),
        (format!("{}x>0", "x+".repeat(100_000)), "QE", "in a row"),
        (format!("{}true{}", "<?".repeat(100_000), ";>true".repeat(100_000)), "QE", "nested more than"),
        (format!("[{}]true", "x:=1;".repeat(100_000)), "QE", "in a row"),
        ("x^999999999>0".to_owned(), "QE", "exponent may be at most"),
        (format!("{}>0", "9".repeat(100_000)), "QE", "digits"),
        (tower("Real", "= x+x", "= f(x)+f(x+1)") + "f63(x)>0", "QE", "written out"),
        (tower("Real", "= x", "= f(f(x))") + "f63(x)>0", "QE", "written out"),
        (tower("Real", "= 1", "= f(f(x))") + "f63(x)>0", "QE", "in a row"),
        (tower("Bool", "<-> x>0", "<-> [{y:=1;}*@invariant(f(x+1), f(x+2))]x>0") + "f63(x)", "QE", "written out"),
        ("x=x+x -> x>0".to_owned(), "implyR(1); eqL2R(-1, 1)*100", "makes a formula of more than"),
        ("x>0->x>0".to_owned(), "(cut(\"x>0\"); <(skip, auto))*", "does not come to an end"),
        ("x>0->x>0".to_owned(), "uniformRename(\"x\", \"y\")*", "does not come to an end"),
        ("[{x:=x+1;}*]true".to_owned(), "iterateTwice(1)*", "makes a formula of more than"),
        ("x>0->x>0".to_owned(), "(skip*100000)*100000", "runs more than"),
        ("x>0->x>0".to_owned(), &doubling_tactics, "runs more than"),
    ] {
        let run = prove(&problem, tactic);
        assert!(run.status == 2 && run.err.contains(cause), "{cause}: {:.300}", run.err);
    }
}

#[test]
fn large_input_works() {
    for (problem, tactic) in [
        (format!("x=0 -> [{}]x=5000", "x:=x+1;".repeat(5_000)), "auto"),
        (
            format!(
                "x0=0 -> [{}]x5000=5000",
                (0..5_000).map(|index| format!("x{}:=x{index}+1;", index + 1)).collect::<Vec<_>>().concat()
            ),
            "auto",
        ),
        (format!("x=0 -> [{}]x=5000", "x:=x+1;".repeat(5_000)), "implyR(1); chaseAt(1); QE"),
        (format!("x=0 & y=0 -> [{}]x=2500*2499/2", "x:=x+y; y:=y+1;".repeat(2_500)), "auto"),
        (format!("x>0 & y>0 -> [{}]x>0", "t:=x; x:=y; y:=(t+y)/2;".repeat(500)), "unfold; QE"),
        (format!("[{}]x>0", (0..5_000).map(|index| format!("?x>{index};")).collect::<String>()), "auto"),
        ("x>0->x>0".to_owned(), "prop; (skip*100000)*100000"),
        (format!("x=1 -> [{}]x=1", "x:=x*x;".repeat(200)), "auto"),
        (format!("{}x^2{}>=0", "(".repeat(1_500), ")".repeat(1_500)), "QE"),
        (format!("{}true", "x^2>=0 & ".repeat(15_000)), "QE"),
        ("x>0->x>0".to_owned(), "uniformRename(\"x\", \"y\")*100000; prop"),
    ] {
        let run = prove(&problem, tactic);
        assert_eq!(run.status, 0, "{problem:.60}: {:.300}", run.err);
    }
    let archive: String =
        (0..2_000).map(|index| entry(&index.to_string(), &format!("x>{index} -> [x:=x+1;]x>{index}"))).collect();
    let run = bridle_in(folder(&[("m.kyx", archive.as_bytes())]), &["prove", "m.kyx"]);
    assert!(run.out.ends_with("2000 in all: 2000 proved\n"));
}

#[test]
fn a_search_drops_what_grows_too_large() {
    let huge = ["10^1000"; 70].join("*");
    for (problem, tactic) in [
        ("a>=10^1000 -> [{a'=b*a^400}]a>=10^1000".to_owned(), "implyR(1); ODEinv(1)"),
        (format!("a>=0 & b>=0 -> [{{a'={huge}*b^5, b'={huge}}}]a>=0"), "implyR(1); solve(1) | skip"),
    ] {
        assert_eq!(prove(&problem, tactic).statuses(), ["open"], "{tactic}");
    }
    let repeated = format!("a>=0 & b>=0 -> [{{{{a'={huge}*b^5, b'={huge}}}}}*]a>=0");
    assert_eq!(prove(&repeated, "auto").statuses(), ["proved"]);
}

#[test]
fn a_long_sum_keeps_its_signs() {
    let sum: String = (0..3_000).map(|index| format!("+x{index}-(x{}-1)", index + 1)).collect();
    assert_eq!(prove(&format!("0{sum} = x0-x3000+3000"), "QE").statuses(), ["proved"]);
    assert_eq!(prove(&format!("0{sum} = x0-x3000+2999"), "QE").statuses(), ["refuted"]);
}

#[test]
fn long_chains_of_facts_are_decided_both_ways() {
    let chain = |link: fn(usize) -> String| (0..300).map(link).collect::<Vec<_>>().join("&");
    let (rising, falling) = (chain(|k| format!("x{k}<x{}", k + 1)), chain(|k| format!("x{}<x{}", 299 - k, 300 - k)));
    let walk = "y:=*; ?y>=x; x:=y;".repeat(100);
    for (assumed, valid, invalid) in [
        (format!("{rising} ->"), "x0<x300", "x0+1<x300"),
        (format!("{falling} & x0>y & y^2<=1 & z^2<=1 ->"), "y*z<=1", "y*z<1"),
        (format!("{} ->", chain(|k| format!("x{k}^2<=1"))), "x0*x1<=1", "x0*x1<1"),
        (format!("x>0 -> [{walk}]"), "x>0", "x>1"),
    ] {
        assert_eq!(prove(&format!("{assumed} {valid}"), "auto").statuses(), ["proved"], "{valid}");
        assert_eq!(prove(&format!("{assumed} {invalid}"), "auto").statuses(), ["refuted"], "{invalid}");
    }
}

#[test]
fn the_end_of_a_dropped_chain_keeps_its_conditions() {
    for (end, valid, invalid) in [
        ("a*y>1", "a!=0", "a>0"),
        ("a*y=b", "a=0 -> b=0", "a!=0"),
        ("y/a>1", "a>0 -> y>0", "a!=0"),
        ("y^2=2 & z=y+1", "z<3", "z<2"),
    ] {
        let verdict = |claim| prove(&format!("w>x & x>y & {end} -> {claim}"), "QE");
        assert_eq!(verdict(valid).statuses(), ["proved"], "{end} -> {valid}");
        assert_ne!(verdict(invalid).statuses(), ["proved"], "{end} -> {invalid}");
        assert_eq!(verdict(invalid).status, 1, "{end} -> {invalid}");
    }
}

#[test]
fn inlining_a_long_run_of_assignments_keeps_what_is_false_false() {
    let problem = format!("x=0 & y=0 -> [{}]x=100*99/2+1", "x:=x+y; y:=y+1;".repeat(100));
    assert_eq!(prove(&problem, "auto").statuses(), ["refuted"]);
}

/// Runs a command of the shell, in which `$0` is the binary, with little memory.
#[cfg(target_os = "linux")]
fn with_little_memory(files: &[(&str, &[u8])], command: &str) -> (Option<i32>, String) {
    // The stacks come out of the same allowance, and they are larger in a debug build.
    let kilobytes = if cfg!(debug_assertions) { 800_000 } else { 500_000 };
    let (folder, capped) = (folder(files), format!("ulimit -v {kilobytes}; exec {command}"));
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &capped, env!("CARGO_BIN_EXE_bridle")]).current_dir(&folder).env("BRIDLE_HOME", folder.path());
    let output = shell.output().unwrap();
    (output.status.code(), String::from_utf8([output.stderr, output.stdout].concat()).unwrap())
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_does_not_fit_in_memory_is_refused() {
    let definitions: String = (0..15_000).map(|index| format!("Real f{index} = {};", ["x"; 300].join("+"))).collect();
    let shared = |index| format!("SharedDefinitions Real f{index} = {}; End.", ["x"; 300].join("+"));
    let script = format!("Tactic \"t\" {} End.", "skip;".repeat(1_000));
    for (command, text) in [
        ("check", entry("e", &format!("{definitions} End. x>0"))),
        ("check", entry("e", "x>0").repeat(300_000)),
        ("check", (0..15_000).map(shared).collect()),
        ("check", (0..3_000).map(shared).collect::<String>() + &entry("e", "x>0")),
        ("check", format!("Lemma \"e\" Problem x>0 End. {} End.", script.repeat(5_000))),
        ("smt", format!("(assert (and {}))", "(> (* 2 2 3) (+ 3 1))".repeat(1_400_000))),
    ] {
        let (status, output) = with_little_memory(&[("m.kyx", text.as_bytes())], &format!("\"$0\" {command} m.kyx"));
        assert!(status == Some(2) && output.contains("the memory ran out"), "{output:.500}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_step_that_runs_out_of_memory_fails_and_loses_nothing() {
    // Each renaming keeps its own copy of the sum.
    let session = "load m.kyx\nimplyR(1)\nuniformRename(\"x\", \"y\")*100000\nid\n";
    let model = entry("e", &format!("{0}>0 -> {0}>0", ["x"; 2_000].join("+")));
    let files = [("m.kyx", model.as_bytes()), ("session", session.as_bytes())];
    let (_, text) = with_little_memory(&files, "\"$0\" <session");
    assert!(text.contains("the memory ran out") && text.to_lowercase().contains("proved"), "{text:.2000}");
}
