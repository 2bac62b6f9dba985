//! `--certificates` and `bridle verify`.

use std::path::Path;

use serde_json::json;
use tempfile::TempDir;

use crate::common::{PROJECT, Run, bridle, bridle_in, entry, files, folder, shared};

fn verify_all(folder: &Path, flags: &[&str]) -> Run {
    let mut names: Vec<_> =
        folder.read_dir().unwrap().map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    bridle_in(folder, &[&["verify", "--json"], flags, &names.iter().map(String::as_str).collect::<Vec<_>>()].concat())
}

/// A folder with the model `m.kyx`, and in `out` the certificates of its entries.
fn certified(model: &str, flags: &[&str]) -> (TempDir, Run) {
    let scratch = folder(&[("m.kyx", model.as_bytes())]);
    let run = bridle_in(&scratch, &[&["prove", "m.kyx", "--json", "--certificates", "out"], flags].concat());
    (scratch, run)
}

#[track_caller]
fn assert_verified(problem: &str, tactic: &str) {
    let (scratch, run) = certified(&entry("e", problem), &["--tactic", tactic]);
    assert_eq!(run.status, 0, "{problem}: {}{}", run.out, run.err);
    let verified = verify_all(&scratch.path().join("out"), &["--problem", "../m.kyx"]);
    assert_eq!((verified.status, verified.statuses()), (0, vec!["verified".to_owned()]), "{problem}: {}", verified.out);
}

#[test]
fn every_shipped_proof_is_verified() {
    let (scratch, scripts) = (tempfile::tempdir().unwrap(), files("tactics", ".tac"));
    let flags = ["replay", "--json", "--trust", "--certificates", scratch.path().to_str().unwrap()];
    let run = bridle(&[&flags[..], &scripts.iter().map(String::as_str).collect::<Vec<_>>()].concat());
    assert!(run.status == 0 && run.json().iter().all(|report| report["trust"]["procedure_leaves"] == 0), "{}", run.out);
    assert_eq!(verify_all(scratch.path(), &[]).statuses(), vec!["verified"; scripts.len()]);
}

#[test]
fn the_certificates_of_the_first_format_are_still_verified() {
    let run = verify_all(&Path::new(PROJECT).join("tests/released/certificates-1"), &[]);
    assert!(run.status == 0 && !run.out.is_empty(), "{}", run.out);
}

#[test]
fn the_corpus_is_verified() {
    let Some(shared) = shared() else { return };
    for (set, least) in [("basic", 60), ("games", 3), ("lfcps", 23)] {
        let (model, scratch) = (shared.join(format!("corpus/{set}.kyx")), tempfile::tempdir().unwrap());
        let model = model.to_str().unwrap();
        bridle(&["prove", model, "--timeout", "60", "--certificates", scratch.path().to_str().unwrap()]);
        let run = verify_all(scratch.path(), &["--problem", model]);
        assert!(run.status == 0 && run.json().len() >= least, "{}", run.out);
    }
}

#[test]
fn a_certificate_is_for_one_problem() {
    let model =
        [entry("a", "Real c; Real f(Real y) = y^2+c^2; End. f(x)>=0"), entry("b", "x^4>=0"), entry("no", "x>0")];
    let (scratch, run) = certified(&model.concat(), &["--jobs", "1"]);
    assert_eq!(run.json()[0]["certificate"], json!({ "file": "out/a.cert", "unchecked_leaves": 0 }));
    assert_eq!(scratch.path().join("out").read_dir().unwrap().count(), 2);

    let verify =
        |flags: &[&str]| bridle_in(&scratch, &[&["verify", "--json", "out/a.cert", "--problem"], flags].concat());
    let report = &verify(&["m.kyx"]).json()[0];
    assert_eq!(
        (&report["entries"], &report["theorem"], &report["constants"]),
        (&json!(["a"]), &json!("x^2+c^2 >= 0"), &json!(["c"]))
    );
    std::fs::write(scratch.path().join("other.kyx"), model[0].replace("+c^2", "-c^2")).unwrap();
    std::fs::write(scratch.path().join("variable.kyx"), model[0].replace("Real c; ", "")).unwrap();
    for flags in [&["m.kyx", "--entry", "b"][..], &["other.kyx"], &["variable.kyx"]] {
        let run = verify(flags);
        assert!(run.status == 1 && run.out.contains("it is not for"), "{}{}", run.out, run.err);
    }
    assert_eq!([verify(&["missing.kyx"]).status, verify(&["m.kyx", "--entry", "z"]).status], [2, 2]);
}

#[test]
fn a_file_keeps_its_name_and_its_evidence_from_run_to_run() {
    let entries = [entry("a/b", "x>0"), entry("A b", "x^2>=0"), entry("", "x^4>=0"), entry("a-b", "x^6>=0")];
    let (scratch, _) = certified(&entries.concat(), &[]);
    let names =
        |run: Run| run.json().iter().map(|report| report["file"].as_str().unwrap().to_owned()).collect::<Vec<_>>();
    let all = ["out/A-b.2.cert", "out/a-b.3.cert", "out/entry.cert"];
    assert_eq!(names(bridle_in(&scratch, &["verify", "--json", "out"])), all);
    let again = |name| bridle_in(&scratch, &["prove", "m.kyx", "--json", "--certificates", "out", "--entry", name]);
    assert_eq!(again("a-b").json()[0]["certificate"]["file"], all[1]);

    std::fs::write(scratch.path().join("m.kyx"), entries.concat().replace("x^6>=0", "x^6>0")).unwrap();
    assert!(again("a-b").err.contains("still there from an earlier run"));
}

#[test]
fn a_partial_certificate_does_not_replace_a_complete_one() {
    let problem = entry("e", "y=2 -> \\exists x x^5+x^3+x=y+1");
    let (scratch, _) = certified(&problem, &["--tactic", "implyR(1); existsR(\"1\", 1); QE"]);
    let path = scratch.path().join("out/e.cert");
    let complete = std::fs::read(&path).unwrap();
    let harder = "cut(\"\\exists x x^5+x=y\"); <(QE, hideR(1); QE)";
    let run =
        bridle_in(&scratch, &["prove", "m.kyx", "--json", "--trust", "--certificates", "out", "--tactic", harder]);
    assert_eq!((&run.json()[0]["trust"]["procedure_leaves"], std::fs::read(&path).unwrap()), (&json!(1), complete));
}

#[test]
fn high_even_powers_get_evidence() {
    for problem in ["y+x^6*y>1 & x^6*y-x^6>=1 -> x^2*y>1", "x^6-y^2<=0 & x^6*y+y^3>=1 -> x^6-x^6*y<=1"] {
        let (_, run) = certified(&entry("e", problem), &["--trust"]);
        assert_eq!((run.status, &run.json()[0]["trust"]["procedure_leaves"]), (0, &json!(0)), "{problem}");
    }
}

#[test]
fn a_leaf_that_only_the_complete_procedure_decides_is_named() {
    let (scratch, run) = certified(&entry("e", "\\exists x x^5+x=y"), &["--trust"]);
    assert_eq!((run.status, &run.json()[0]["trust"]["procedure_leaves"]), (0, &json!(1)));
    let partial = verify_all(&scratch.path().join("out"), &[]);
    assert_eq!((partial.status, partial.statuses()), (1, vec!["partial".to_owned()]));
    assert_eq!(partial.json()[0]["unchecked"][0]["leaf"], "\\exists x x^5+x = y");
}

#[test]
fn one_bad_file_does_not_hide_the_others() {
    let (scratch, _) = certified(&entry("e", "x^2>=0"), &[]);
    let out = scratch.path().join("out");
    std::fs::write(out.join("binary.cert"), [0xFF, 0, 1]).unwrap();
    std::fs::File::create(out.join("huge.cert")).unwrap().set_len(2 << 30).unwrap();
    let run = verify_all(&out, &["missing.cert"]);
    assert_eq!(
        (run.status, run.statuses()),
        (1, ["rejected", "rejected", "verified", "rejected"].map(String::from).to_vec())
    );
    assert!(
        ["no such file", "UTF-8", "larger than the limit"].iter().all(|reason| run.out.contains(reason)),
        "{}",
        run.out
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_check_that_fills_the_memory_is_stopped_and_harms_no_other() {
    let (scratch, _) = certified(&entry("e", "x^2>=0"), &[]);
    let doubled: String = (1..18).map(|k| format!("#{k} = + #{} #{}\n", k - 1, k - 1)).collect();
    let proof = "#18 = > #17 #0\ntheorem #18\nunchecked\n";
    let text = format!("bridle certificate 1\n#0 = variable {}\n{doubled}{proof}", "x".repeat(50_000));
    let words: String = text.split_whitespace().flat_map(|word| [word, " "]).collect();
    let out = scratch.path().join("out");
    std::fs::write(out.join("bomb.cert"), format!("{text}end {:08x}", crc32fast::hash(words.as_bytes()))).unwrap();
    let run = verify_all(&out, &["--timeout", "600"]);
    assert_eq!((run.status, run.statuses()), (1, vec!["rejected".to_owned(), "verified".to_owned()]));
    assert!(run.out.contains("the memory ran out"), "{}", run.out);
}

#[test]
fn a_folder_that_cannot_be_written_is_an_error() {
    let scratch = folder(&[("m.kyx", entry("e", "x^2>=0").as_bytes()), ("out", b"a file")]);
    let run = bridle_in(&scratch, &["prove", "m.kyx", "--certificates", "out"]);
    assert!(run.status == 2 && run.err.contains("not a folder"), "{}", run.err);
}

/// Written out, these have other fresh names, fewer distinct facts, or more occurrences of a term.
#[test]
fn definitions_and_annotations_do_not_change_what_is_verified() {
    assert_verified(
        "x>0 -> [x:=x+1; {y:=1;}*@invariant(x_0=x_0)]x>1",
        "implyR(1); composeb(1); assignEquality(1); GV(1); QE",
    );
    assert_verified("Bool p(Real a, Real b) <-> a>0; End. p(x, x_0) -> \\forall x x^2>=0", "implyR(1); allR(1); QE");
    assert_verified("Bool p(Real a, Real b) <-> a>0; End. x>0 -> [{x'=1 & p(x, s_)}]x>0", "implyR(1); solve(1); QE");
    assert_verified(
        "Bool p(Real a) <-> a>0; End. p(c) & c>0 & d>0 & x>0 -> [{x:=x+c+d;}*]x>0",
        "unfold; loop(\"x>0\", 1); doall(auto)",
    );
    assert_verified("Real z() = 0; End. x>0 -> [{x'=-x}]x>z()", "implyR(1); dbx(\"-1\", 1); doall(QE)");
    assert_verified("Real f(Real a) = a+1; End. 2*f(x)=y -> 2*f(x)+2*(x+1)>=2*y", "implyR(1); eqL2R(-1, 1); QE");
    assert_verified("Real c; Bool p(Real c) <-> [c:=c+1;]c>0; End. c>0 -> p(c)", "auto");
    assert_verified("HP a; End. p(||) & [a;]x>0 -> p(||) & [a;]x>=0", "auto");
}

#[test]
fn each_kind_of_arithmetic_has_evidence() {
    for problem in [
        "b>0 & v^2/(2*b)<=d -> v^2<=2*b*d",
        "x=0 & y=0 -> 1/x=1/y",
        "x>=0 & y>=0 -> sqrt(x*y)<=(x+y)/2",
        "abs(x-y)>=abs(x)-abs(y) & max(x,y)>=min(y,z)",
        "x>0 -> x^y>0 & (x^(1/3))^3=x",
        "Real f(Real a); Bool p(Real a); End. \\forall z f(z)<=z & p(x) & x=y -> f(2*y)<=2*x & p(y)",
        "a!=0 -> (\\exists x a*x^2+b*x+c=0 <-> b^2>=4*a*c)",
        "\\forall e (e>0 -> \\exists d (d>0 & \\forall x (abs(x-1)<d -> abs(3*x-3)<e)))",
        "j>0 -> \\exists t (t>=0 & x+v*t+j*t^3>=0)",
        "x^6-3*x+3>0 & (x^2=2 & x>0 -> x^3<3 & x^4=4)",
        "x^2+y^2<=1 & y>=x^4+1/2 -> x^5*y+x*y^3<1/2",
        "x^4*y^2+x^2*y^4+1>=3*x^2*y^2",
        "a^2+b^2+c^2+d^2+e^2+g^2+h^2<=1 -> a*b+b*c+c*d+d*e+e*g+g*h+a+h<3",
    ] {
        assert_verified(problem, "QE");
    }
    let squares: Vec<_> = (0..500).map(|index| format!("x{index}^2")).collect();
    assert_verified(&format!("a<0 -> {}>a^3", squares.join("+")), "QE");
}
