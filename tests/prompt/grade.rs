//! `bridle grade`.

use crate::common::{bridle_in, entry, folder};

const PROBLEM: &str = "Real least() = 1; End. x>least() -> x>0";

fn with_tactic(model: &str, tactic: &str) -> String {
    format!("{}Tactic \"mine\" {tactic} End. End.\n", model.strip_suffix("End.\n").unwrap())
}

#[test]
fn each_file_gets_its_row_whatever_the_others_do() {
    let (model, easier) = (entry("task", PROBLEM), entry("task", &PROBLEM.replace('1', "2")));
    let submissions = [
        ("a-good.tac", "model \"/on/my/laptop.kyx\"\nimplyR(1); QE".to_owned(), "proved"),
        ("b-bare.tac", "QE".into(), "proved"),
        ("c-unfinished.tac", "implyR(1); todo".into(), "open"),
        ("d-stuck.tac", "andR(1)".into(), "open"),
        ("e-broken.tac", "implyR(".into(), "error"),
        ("f-binary.pdf", "\0\0\0\0x\0".into(), "error"),
        ("g-endless.tac", "((?(cut(\"(x+1)^400>=0\"); <(skip, QE); fail))*100000)*100000".into(), "timeout"),
        ("h-own.kyx", with_tactic(&model, "QE"), "proved"),
        ("i-definition.kyx", with_tactic(&easier, "QE"), "changed"),
        ("j-problem.kyx", with_tactic(&entry("task", "true"), "QE"), "changed"),
        ("k/names-another.tac", "model \"../i-definition.kyx\" QE".into(), "changed"),
        ("l-lemma.tac", "useLemma(\"k/names-another.tac\"); ?id".into(), "open"),
        ("m-empty.tac", String::new(), "open"),
        ("n-no-tactic.kyx", model.clone(), "error"),
    ];
    let names: Vec<_> = submissions.iter().map(|(name, ..)| format!("in/{name}")).collect();
    let mut files: Vec<_> =
        names.iter().zip(&submissions).map(|(name, (_, text, _))| (&**name, text.as_bytes())).collect();
    files.extend([("task.kyx", model.as_bytes()), ("in/.DS_Store", b"")]);
    let scratch = folder(&files);
    let run = bridle_in(&scratch, &["grade", "task.kyx", "in", "--json", "--timeout", "2"]);
    assert_eq!(run.statuses(), submissions.map(|(.., status)| status), "{}", run.out);
    assert_eq!((run.status, &run.json()[0]["name"]), (1, &"a-good.tac".into()));
}

#[test]
fn the_lecturers_own_tactic_is_no_lemma() {
    let problem = entry("task", "x=0 -> <{x:=x+1/100;}*>x>=5 & x=0");
    let model = with_tactic(&problem, "print(\"the solution\"); fail");
    let scratch = folder(&[("task.kyx", model.as_bytes()), ("in/s.tac", b"useLemma(\"task\")")]);
    let run = bridle_in(&scratch, &["grade", "task.kyx", "in", "--timeout", "2"]);
    assert!(run.out.contains("s.tac") && !run.out.contains("`fail`"), "{}", run.out);
}

#[test]
fn names_stay_text_in_a_spreadsheet() {
    let model = entry("task", PROBLEM);
    let names = ["in/-1.tac", "in/0012", "in/=1+1.tac", "in/@x.tac", "in/Müller, Jo.tac"];
    let scratch = folder(&[&names.map(|name| (name, &b"QE"[..]))[..], &[("task.kyx", model.as_bytes())]].concat());
    let run = bridle_in(&scratch, &["grade", "task.kyx", "in", "--csv"]);
    let cells: Vec<_> = run.out.lines().map(|line| line.split(",proved").next().unwrap()).collect();
    assert_eq!(
        cells,
        ["name,status,seconds,steps,note", "'-1.tac", "'0012", "'=1+1.tac", "'@x.tac", "\"Müller, Jo.tac\""]
    );
    assert_eq!(run.status, 0);
    assert!(bridle_in(&scratch, &["grade", "task.kyx", "in"]).out.ends_with("5 of 5 proved\n"));
    assert_eq!(bridle_in(&scratch, &["grade", "task.kyx", "missing"]).status, 2);
}

#[test]
fn naming_the_work_of_another_earns_nothing() {
    let model = with_tactic(&entry("task", PROBLEM), "QE") + &entry("given", "x^2>=0");
    let (helper, helps) = (entry("helper", "x>2 -> x>0"), b"model \"helper.kyx\" QE");
    let scratch = folder(&[
        ("task.kyx", model.as_bytes()),
        ("in/a.tac", b"model \"../task.kyx\" entry \"task\" QE"),
        ("in/b.tac", b"useLemma(\"a.tac\"); auto"),
        ("in/c/helper.kyx", helper.as_bytes()),
        ("in/c/helper.tac", helps),
        ("in/c/main.tac", b"useLemma(\"helper.tac\"); useLemma(\"given\"); auto"),
        ("in/d/main.tac", b"useLemma(\"../c/helper.tac\"); auto"),
        ("in/e/detour.tac", b"model \"../../task.kyx\" entry \"given\" useLemma(\"task\"); auto"),
        ("in/e/main.tac", b"useLemma(\"detour.tac\"); auto"),
        ("in/f.tac", b"useLemma(\"../notes/helper.tac\"); auto"),
        ("notes/helper.kyx", helper.as_bytes()),
        ("notes/helper.tac", helps),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("a.tac", scratch.path().join("in/link.tac")).unwrap();
    let passed = |flags: &[&str]| {
        let rows =
            bridle_in(&scratch, &[&["grade", "task.kyx", "in", "--entry", "task", "--json"], flags].concat()).json();
        assert!(
            rows[1]["status"] == "open" && rows[1]["note"].to_string().contains("is the problem itself"),
            "{rows:?}"
        );
        let proved = rows.iter().filter(|row| row["status"] == "proved");
        proved.map(|row| row["name"].as_str().unwrap().replace('\\', "/")).collect::<Vec<_>>()
    };
    assert_eq!(passed(&[]), ["a.tac", "c/main.tac"]);
    assert_eq!(passed(&["--lemmas", "notes"]), ["a.tac", "c/main.tac", "f.tac"]);
}
