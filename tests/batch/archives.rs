//! Archives as people write them for KeYmaera X, faults included.

use crate::common::{Run, bridle, bridle_in, files, folder};

fn prove(archive: &str) -> Run {
    bridle_in(folder(&[("a.kyx", archive.as_bytes())]), &["prove", "--json", "--jobs", "1", "a.kyx"])
}

fn entry(blocks: &str, problem: &str) -> String {
    format!("ArchiveEntry \"e\"\n{blocks}\nProblem {problem} End.\nEnd.\n")
}

fn warnings(run: &Run) -> String {
    run.json().iter().filter_map(|entry| entry["warning"].as_str()).collect()
}

#[test]
fn every_form_is_read() {
    for file in files("tests/faults/archives", ".kyx") {
        let run = bridle(&["prove", "--json", &file]);
        let expected = if file.contains("blank") { "open" } else { "proved" };
        assert_eq!(run.statuses(), [expected], "{file}: {}", run.err);
    }
}

#[test]
fn shared_definitions_may_follow_a_package_and_be_repeated_unchanged() {
    let shared = "package a.b\nDefinitions Real c = 1; Real f(Real x, Real y) = x-y; HP a; End.\n";
    for (own, status) in [
        ("Real c() = /* again */ 1; Real f(Real x,Real y)=x - y; HP a;", "proved"),
        ("Real c = 2;", "error"),
        ("Real c;", "error"),
        ("Real c = 1; Real c = 1;", "error"),
        ("Real f(Real y, Real x) = x-y;", "error"),
        ("Real f(Real x, Real y) = x+y;", "error"),
    ] {
        let run = prove(&(shared.to_owned() + &entry(&format!("Definitions {own} End."), "f((c,0))>0")));
        assert_eq!(run.statuses(), [status], "{own}");
    }
}

#[test]
fn an_undeclared_variable_must_be_written_or_quantified() {
    let blocks = "Definitions HP tick ::= {s'=1}; End. ProgramVariables Real speed; End.";
    for (problem, status, warning) in [
        ("[t_:=0; {t_'=1}]t_>=0", "proved", "`t_` is not declared"),
        ("s>0 -> [tick;]s>0", "proved", "`s` is not declared"),
        ("speed>0 -> [sped:=-1;]speed>0", "proved", "did you mean `speed`?"),
        ("(\\forall z z^2>=0) & z^2>=0", "proved", ""),
        ("sped^2>=0", "error", ""),
        ("s^2>=0", "error", ""),
        ("[{speed:=1;}*@invariant([z:=1;]true)]z^2>=0", "error", ""),
    ] {
        let run = prove(&entry(blocks, problem));
        assert!(run.statuses() == [status] && warnings(&run).contains(warning), "{problem}: {}", run.out);
    }
}

#[test]
fn only_an_entry_that_declares_nothing_has_undeclared_predicates() {
    assert_eq!(prove(&entry("", "p & x>0 -> [x:=1; ?q();](p() & (q))")).statuses(), ["proved"]);
    assert_eq!(prove(&entry("", "x>0 -> x")).statuses(), ["error"]);
    assert_eq!(prove(&entry("Definitions Bool safe; End.", "saef -> saef")).statuses(), ["error"]);
}

#[test]
fn a_formula_of_the_whole_state_obeys_no_more_than_logic() {
    assert_eq!(prove(&entry("", "p(||) & C{x>0} -> C{x > 0} & p(||)")).statuses(), ["proved"]);
    for problem in ["p(||) -> [x:=1;]p(||)", "p(||) -> \\forall x p(||)", "C{x>1} -> C{x>0}"] {
        let statuses = prove(&entry("", problem)).statuses();
        assert!(statuses == ["open"] || statuses == ["refuted"], "{problem}");
    }
    // This is valid, though Bridle cannot tell.
    assert_eq!(prove(&entry("", "C{x>0} <-> C{0<x}")).statuses(), ["open"]);
}

#[test]
fn a_faulty_definition_fails_only_its_users() {
    for fault in [
        "Real c = 1 +;",
        "Real c = 1\n",
        "Real c = 1; + 2;",
        "Real c = 1.e3;",
        "Real c = (1;",
        "Real d = 2 x, c = 1;",
        "Real d = (2, c = 1;",
        "Rael c = 1;",
        "c = 1;",
        "Real c = f(1);",
        "Real c = c+1;",
        "Real c = 1; Real c = 2;",
        "import other.c;",
    ] {
        let definitions = format!("Definitions Real a = 1; {fault} Real b = 2; End.\n");
        // Were `c` taken as a variable, its user would be proved.
        let (user, other) = ("c^2>=0", "a<b");
        let shared = prove(&[definitions.clone(), entry("", user), entry("", other)].concat());
        let own = prove(&[entry(&definitions, user), entry(&definitions, other)].concat());
        let unmet = prove(&[definitions, entry("", other)].concat());
        assert_eq!([shared.statuses(), own.statuses()], [["error", "proved"]; 2], "{fault}");
        for run in [own, unmet] {
            assert!(warnings(&run).contains("a faulty declaration is left out"), "{fault}: {}", run.out);
        }
    }
}

#[test]
fn a_broken_outline_fails_alone() {
    for broken in [
        "Theorem \"b\"\nProblem true End.\n",
        "Theorem \"b\"\nProblem true\nEnd.\n",
        "Theorem \"b\"\nDefinitions Real c;\nProblem true End. End.\n",
        "Theorem \"b\"\nDefinitons Real c; End.\nProblem true End. End.\n",
        "Theorem \"b\"\nProblem true End.\nTactic \"t\" cut(\"x>0) End.\n",
        "Theorem \"b\nProblem true End. End.\n",
        "Theorem \"b\" Description \"open.\nProblem true End. End.\n",
        "Theroem \"b\"\nProblem true End. End.\n",
        "Theroem \"b\".\nDefinitions Real c; End. Problem true End. End.\n",
        "Theroem b Problme true End. End.\n",
    ] {
        let run = prove(&[&entry("", "true"), broken, &entry("", "true")].concat());
        assert_eq!(run.statuses(), ["proved", "error", "proved"], "{broken}");
        assert_eq!(run.status, 2);
    }
}

#[test]
fn stray_text_gets_a_warning() {
    for stray in ["End.\n", "the next one is harder\n", "-----\n"] {
        let run = prove(&[&entry("", "true"), stray, &entry("", "true")].concat());
        assert!(run.statuses() == ["proved"; 2] && warnings(&run).contains("a.kyx:5"), "{stray}: {}", run.out);
    }
}

#[test]
fn a_skipped_definition_is_neither_shared_nor_a_variable() {
    for skipped in
        ["SharedDefinitons Real c = 1; End.\n", "Theroem \"b\" Definitions Real c = 1; End. Problem c>0 End. End.\n"]
    {
        let run = prove(&[skipped, &entry("", "c^2>=0"), &entry("ProgramVariables Real c; End.", "c=1")].concat());
        assert_eq!(run.statuses(), ["error", "error", "refuted"], "{skipped}");
    }
}

#[test]
fn a_lost_definition_never_passes_for_a_variable() {
    // That holds if f is a variable, and not if it is defined as x.
    let user = |blocks| entry(blocks, "f=0 -> [x:=1;]f=0");
    let inside = [
        "Import \"defs.kyx\";",
        "Definitions import \"defs.kyx\"; End.",
        "Definitions import defs.kyx; End.",
        "Definitions { Real f = x; } End.",
        "Definitions Real: f = x; End.",
        "Definitions Real g = 1 +\n f = x; End.",
    ];
    let before = [
        "include \"defs.kya\";",
        "import defs.kyx;",
        "Theorem \"a\" Problm true End. End.\nSharedDefinitons Real f = x; End.",
        "Theorem \"a\" Problem true SharedDefinitions Real f = x; End.",
        "Theorem \"a\" Description \"open\nProblem true End. End.\nSharedDefinitions Real f = x; End. /* \" */",
        "Theorem \"a\" Problem false End. Tactic \"t\" cut(\"x>0) End. End.\nSharedDefinitions Real f = x; /* \"f\" */ End.",
    ];
    for archive in inside.map(user).into_iter().chain(before.map(|text| format!("{text}\n{}", user("")))) {
        assert_eq!(prove(&archive).statuses().last().unwrap(), "error", "{archive}");
    }
}

#[test]
fn different_texts_are_not_read_as_one_symbol() {
    let through_const = entry("Definitions Bool k <-> x=const(); Bool m <-> y=const(); End.", "k & m -> x=y");
    for archive in [entry("", "C{#x>0#} -> C{#x<0#}"), entry("", "C{#x#>0} -> C{#y#>0}"), through_const] {
        assert_eq!(prove(&archive).statuses(), ["error"], "{archive}");
    }
}
