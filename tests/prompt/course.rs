//! The lessons, and the lecture's formulas.

use crate::common::{PROJECT, bridle, files, folder};
use crate::{at_home, feed, read, replies};

const LESSON: &str = "# Squares\n\nAbout squares.\n\n## Never negative\n\nProve it.\n\n@prove x^2>=0\n@hint First.\n@hint Second.\n\
    @solution QE\n@wrong id\n\n## The least\n\n@prove x^2>=y\n@check \\forall x x^2>=y <-> y<=___\n@solution answer 0\n@wrong answer 1\n";

#[test]
fn every_solution_works_and_every_exercise_rejects_a_wrong_answer() {
    let lessons = files("repl-scripts/course", ".lesson");
    for exercise in lessons.iter().map(|file| read(PROJECT, file)).collect::<String>().split("\n## ").skip(1) {
        assert!(exercise.contains("\n@wrong") && exercise.contains("\n@hint"), "{exercise}");
    }
    let scratch = folder(&[]);
    let run = feed(at_home(&scratch).args(["learn", "--check"]), "");
    assert_eq!((run.status, &*run.err), (0, ""));
    assert_eq!(run.out.matches(": ok, ").count(), lessons.len());
}

#[test]
fn progress_is_remembered_and_only_a_proof_makes_it() {
    let scratch = folder(&[]);
    let learn = |arguments: &[&str], input: &str| feed(at_home(&scratch).arg("learn").args(arguments), input);
    assert_eq!(learn(&["1"], "solution\nauto\nprove x=x\nQE").status, 1);
    assert!(learn(&[], "").out.lines().next().unwrap().contains(" 0/5 "));
    let run = learn(&["sequents"], "implyR(1); andL(-1); id");
    assert!(run.status == 0 && run.out.contains("Solved."));
    assert!(learn(&[], "").out.lines().next().unwrap().contains(" 1/5 "));
    assert!(learn(&["next"], "").out.contains("Exercise 2 of 5"));
    assert!(learn(&["1", "5"], "next").out.contains("Quantifiers and arithmetic"));
    assert!(learn(&["sequnts"], "").err.contains("did you mean `sequents`?"));
    let run = learn(&["1", "99"], "");
    assert!(run.status == 2 && run.err.contains("the lesson `sequents` has no exercise 99"), "{}", run.err);
    assert!(run.err.contains("from 1 to 5") && !run.err.contains("input:"), "{}", run.err);
}

#[test]
fn a_lecturer_can_write_a_lesson() {
    let scratch = folder(&[("mine.lesson", LESSON.as_bytes())]);
    let run = feed(
        at_home(&scratch).args(["learn", "mine.lesson"]),
        "hint\nhint\nhint\nQE\nnext\nanswer 0) | (true\nanswer 2\nanswer 1-1",
    );
    let shown = replies(&run);
    assert_eq!(shown[..2], ["Hint 1 of 2: First.\n", "Hint 2 of 2: Second.\n"]);
    assert!(shown[2].contains("QE") && shown[3].contains("Solved."));
    assert!(shown[5..7] == ["", ""] && shown[7].starts_with("Solved."), "{shown:?}");
}

#[test]
fn a_faulty_lesson_is_reported_with_its_place() {
    for (old, new, message) in [
        ("@hint First", "@hnit First", "did you mean `hint`?"),
        ("@solution QE", "@solution id", "this solution fails"),
        ("@wrong id", "@wrong QE", "this wrong answer is accepted"),
        ("@prove x^2>=0", "@prove x^2>=", "mine.lesson:9:"),
        ("@prove x^2>=0", "", "needs one `@prove`"),
        ("# Squares", "Squares", "starts with `# Title`"),
    ] {
        let scratch = folder(&[("mine.lesson", LESSON.replacen(old, new, 1).as_bytes())]);
        let run = feed(at_home(&scratch).args(["learn", "--check", "mine.lesson"]), "");
        assert!(run.status == 2 && run.err.contains(message), "{message}: {}", run.err);
    }
}

#[test]
fn impossible_values_refute_nothing() {
    for values in ["false", "p=0, p=1", "p=p+1", "p>e & p<e"] {
        let scratch = folder(&[]);
        let run = feed(at_home(&scratch).args(["learn", "1", "5"]), format!("answer {values}"));
        assert!(run.err.contains("one number for each variable"), "{values}: {}", run.err);
    }
}

#[test]
fn the_lectures_true_steps_are_proved_and_its_false_ones_refuted() {
    for (file, status) in [("models/course/lecture.kyx", "proved"), ("models/course/lecture-false.kyx", "refuted")] {
        let entries = read(PROJECT, file).matches("ArchiveEntry").count();
        assert_eq!(bridle(&["prove", "--json", file]).statuses(), vec![status; entries]);
    }
}
