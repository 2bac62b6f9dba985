//! Generated goals, decided here in three ways and by Z3, if it is installed; and eliminated, printed and read back.
//!
//! `BRIDLE_DIFFERENTIAL` is the number of goals, and `BRIDLE_DIFFERENTIAL_SEED` the first seed.

use std::io::Write;
use std::process::{Command, Stdio};

use super::generate::{Generator, goal};
use crate::arithmetic::complete::covering;
use crate::arithmetic::translate::formulas::Translator;
use crate::arithmetic::work::Work;
use crate::arithmetic::{Verdict, decide, eliminate};
use crate::cancel::Cancel;
use crate::parse::formula;
use crate::smtlib::{Clock, responses, to_smtlib};
use crate::syntax::Formula;

const BATCH: u64 = 100;
const BUDGET: u64 = 300_000;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

fn validity(answer: &str) -> Option<bool> {
    ["sat", "unsat"].iter().position(|word| *word == answer).map(|index| index == 1)
}

/// Z3's verdicts on validity. It does not always obey its time limit, so a batch has a hard one too.
fn by_z3(scripts: &[String]) -> Vec<Option<bool>> {
    let mut verdicts = Vec::new();
    while verdicts.len() < scripts.len() {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        for script in &scripts[verdicts.len()..] {
            writeln!(file, "(reset)\n{script}").unwrap();
        }
        let output = Command::new("z3").args(["-smt2", "-t:250", "-T:20"]).arg(file.path()).output().unwrap();
        let text = String::from_utf8_lossy(&output.stdout);
        assert!(!text.contains("(error"), "{text}");
        verdicts.extend(text.lines().filter(|line| *line != "timeout").map(validity));
        if verdicts.len() < scripts.len() {
            verdicts.push(None);
        }
    }
    verdicts
}

fn by_pipeline(formula: &Formula) -> Option<bool> {
    match decide(formula, &Cancel::default().with_budget(BUDGET)).ok()? {
        Verdict::Valid => Some(true),
        Verdict::Invalid(_) => Some(false),
        Verdict::Unknown(reason) => {
            assert!(reason.contains("under a quantifier"), "{reason}: {formula}");
            None
        }
    }
}

fn by_covering_alone(formula: &Formula) -> Option<bool> {
    let work = Work::new(&Cancel::default().with_budget(BUDGET / 4));
    let mut translator = Translator::new(&work);
    let negation = translator.formula(formula).ok()?.fails;
    let condition = translator.builder.with_definitions(negation);
    let variables: Vec<_> = condition.free_variables().into_iter().collect();
    let valid = covering::find_model(&condition, &Default::default(), &variables, &work).ok()?.is_none();
    (valid || !translator.builder.open_under_quantifier).then_some(valid)
}

fn by_script(script: &str) -> Option<bool> {
    let responses = responses(script, &Clock::start(None), &Cancel::default().with_budget(BUDGET / 4));
    assert!(responses.len() == 1 && responses[0].diagnostic.is_none(), "{}", responses[0].text);
    validity(&responses[0].text)
}

#[test]
fn generated_goals_get_the_verdict_of_z3() {
    if Command::new("z3").arg("-version").stdout(Stdio::null()).status().is_err() {
        return eprintln!("skipped: z3 is not installed");
    }
    let (first, count) = (setting("BRIDLE_DIFFERENTIAL_SEED", 0), setting("BRIDLE_DIFFERENTIAL", 300));
    let (mut decided, mut compared, mut valid, mut disagreements) = ([0; 4], 0, 0, Vec::new());
    for start in (first..first + count).step_by(BATCH as usize) {
        let goals: Vec<_> = (start..(start + BATCH).min(first + count)).map(goal).collect();
        let scripts: Vec<_> = goals.iter().map(|goal| to_smtlib(goal).unwrap()).collect();
        for (((seed, goal), script), z3) in (start..).zip(&goals).zip(&scripts).zip(by_z3(&scripts)) {
            let verdicts = [by_pipeline(goal), by_covering_alone(goal), by_script(script), z3];
            decided.iter_mut().zip(verdicts).for_each(|(count, verdict)| *count += u64::from(verdict.is_some()));
            compared += u64::from(verdicts[0].and(z3).is_some());
            valid += u64::from(verdicts[0] == Some(true));
            if verdicts.contains(&Some(true)) && verdicts.contains(&Some(false)) {
                eprintln!("seed {seed}: {verdicts:?} on {goal}");
                disagreements.push(seed);
            }
        }
    }
    eprintln!(
        "{count} goals, {valid} valid, {compared} compared; pipeline, covering, script and Z3 decided {decided:?}"
    );
    assert_eq!(disagreements, [0; 0]);
    assert!(compared * 10 >= count * 8, "only {compared} goals were compared");
}

#[test]
fn printed_eliminations_are_equivalent_under_their_assumptions() {
    let (first, count) = (setting("BRIDLE_DIFFERENTIAL_SEED", 0), setting("BRIDLE_DIFFERENTIAL", 300) / 3);
    let mut confirmed = 0;
    for seed in first..first + count {
        let mut generator = Generator::new(seed);
        let (goal, assumed) = (generator.goal(), generator.atom());
        let cancel = Cancel::default().with_budget(BUDGET / 10);
        let Ok(Ok(answer)) = eliminate(&formula(&goal), &formula(&assumed), &cancel) else { continue };
        let claim = formula(&format!("{assumed} -> (({goal}) <-> ({answer}))"));
        let verdict = by_pipeline(&claim);
        assert_ne!(verdict, Some(false), "seed {seed}: {claim}");
        confirmed += u64::from(verdict.is_some());
    }
    assert!(confirmed * 10 >= count * 7, "only {confirmed} answers were confirmed");
}
