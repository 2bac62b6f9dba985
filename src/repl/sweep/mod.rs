//! Every search on many well-formed models: none may end in an internal error, and none is both proved and refuted.
//!
//! `BRIDLE_MODELS` sets the number of generated models, and `BRIDLE_EFFORT` the work that each command may take.
//! A model depends on its number alone.

mod generate;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use super::shell::Shell;
use crate::cancel::Cancel;
use crate::fault::contained;
use crate::limits;
use crate::parse::Archive;

const DEFAULT_MODELS: u64 = 150;
const DEFAULT_EFFORT: u64 = 20_000;

/// One model in this many gets as many times the effort, for the later rounds of the searches.
const THOROUGH: u64 = 25;

const COMMANDS: [&str; 10] = [
    "hint all",
    "counterexample",
    "discover",
    "simulate",
    "simulate --longest --time 5 --seed 2",
    "unfold",
    "hint all",
    "undo",
    "auto",
    "steps",
];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

#[derive(PartialEq)]
enum Verdict {
    Proved,
    Refuted,
    Neither,
}

/// Runs the commands on the problem that `opening` starts. An error says what went wrong.
fn examine(opening: &[String], effort: u64, folder: &Path) -> Result<Verdict, String> {
    let exports = ["html", "tex", "svg", "dot"].map(|ending| format!("export! \"{}/p.{ending}\"", folder.display()));
    let mut shell = Shell::detached();
    for (index, input) in opening.iter().cloned().chain(COMMANDS.map(String::from)).chain(exports).enumerate() {
        shell.cancel = Cancel::default().with_budget(effort);
        let error = match contained(|| shell.execute(&input)) {
            Ok(Ok(())) => continue,
            Ok(Err(fault)) => fault.into_error(),
            Err(error) => error,
        };
        if index < opening.len() || error.to_string().contains("internal error") {
            return Err(format!("`{input}`: {error}"));
        }
    }
    match (shell.is_finished(), shell.out.contains("The problem itself is false")) {
        (true, true) => Err("it is both proved and refuted".into()),
        (true, false) => Ok(Verdict::Proved),
        (false, true) => Ok(Verdict::Refuted),
        (false, false) => Ok(Verdict::Neither),
    }
}

/// The verdicts for all the cases, on two threads with a scratch folder each.
fn sweep<T: Send>(cases: Vec<T>, examine: impl Fn(T, &Path) -> Result<Verdict, String> + Sync) -> Vec<Verdict> {
    let cases = Mutex::new(cases.into_iter());
    let work = || {
        let folder = tempfile::tempdir().unwrap();
        let examined = std::iter::from_fn(|| cases.lock().unwrap().next()).map(|case| examine(case, folder.path()));
        examined.collect::<Vec<_>>()
    };
    let results: Vec<_> = std::thread::scope(|scope| {
        let start = |_| std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn_scoped(scope, work).unwrap();
        [(); 2].map(start).into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    let faults: Vec<_> = results.iter().filter_map(|result| result.as_ref().err().map(String::as_str)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    results.into_iter().flatten().collect()
}

#[test]
fn generated_models_cause_no_internal_error() {
    let (count, effort) = (setting("BRIDLE_MODELS", DEFAULT_MODELS), setting("BRIDLE_EFFORT", DEFAULT_EFFORT));
    let verdicts = sweep((0..count).collect(), |seed, folder| {
        let (text, file) = (generate::archive(seed), folder.join("m.kyx"));
        std::fs::write(&file, &text).unwrap();
        let effort = if seed.is_multiple_of(THOROUGH) { THOROUGH * effort } else { effort };
        examine(&[format!("load \"{}\"", file.display())], effort, folder)
            .map_err(|fault| format!("model {seed}, {fault}\n{text}"))
    });
    let [proved, refuted] =
        [Verdict::Proved, Verdict::Refuted].map(|wanted| verdicts.iter().filter(|it| **it == wanted).count() as u64);
    eprintln!("of {count} models {proved} are proved, and {refuted} refuted");
    assert!(10 * proved.min(refuted) >= count, "the models reach too little of the searches");
}

fn archives(path: PathBuf) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| archives(entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|ending| ending == "kyx" || ending == "kya") => vec![path],
        Err(_) => vec![],
    }
}

/// The shipped models, and the outside data if it is there.
#[test]
fn real_models_cause_no_internal_error() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let shared = std::env::var_os("BRIDLE_SHARED").map_or_else(|| project.join("../shared"), PathBuf::from);
    let mut cases = Vec::new();
    for file in [project.join("models"), shared.join("corpus")].into_iter().flat_map(archives) {
        let entries = Archive::read(&file).map_or(vec![], |archive| archive.entries);
        let usable = (1..).zip(entries).filter(|(_, entry)| entry.model.as_ref().is_ok_and(|model| !model.has_blank()));
        cases.extend(usable.map(|(number, _)| [format!("load \"{}\"", file.display()), format!("entry {number}")]));
    }
    let effort = setting("BRIDLE_EFFORT", DEFAULT_EFFORT / 10);
    let verdicts = sweep(cases, |opening, folder| {
        examine(&opening, effort, folder).map_err(|fault| format!("{}, {fault}", opening.join("; ")))
    });
    assert!(verdicts.contains(&Verdict::Proved));
}
