//! The arithmetic beside Z3, cvc5 and QEPCAD, by the CPU time of whole processes.
//!
//! `cargo bench --bench arithmetic -- [quick] [obligations] [smt-lib] [elimination] [--no-cvc5] [--verbose]`
//!
//! The files are read from `../shared` or `$BRIDLE_SHARED`. `$Z3`, `$CVC5` and `$QEPCAD` name the peers' executables;
//! a peer that is missing is left out. It fails on a wrong answer.

mod elimination;
mod process;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use process::{BRIDLE, Measurement, Tool, limit};

/// cvc5's Python package has no executable. This runs a script through it, so its times include Python's start.
const CVC5_DRIVER: &str = "
import sys, cvc5
solver = cvc5.Solver(cvc5.TermManager())
parser = cvc5.InputParser(solver)
parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, sys.argv[1])
while not (command := parser.nextCommand()).isNull():
    print(command.invoke(solver, parser.getSymbolManager()), end='')
";

fn solvers(with_cvc5: bool) -> Vec<Tool> {
    let mut solvers = vec![Tool::new("bridle", BRIDLE, &["smt"])];
    solvers.extend(Tool::peer("Z3", "z3", &["-smt2"], &["-version"]));
    if with_cvc5 {
        let through_python = || Tool::peer("PYTHON", "python3", &["-c", CVC5_DRIVER], &["-c", "import cvc5"]);
        let cvc5 = Tool::peer("CVC5", "cvc5", &[], &["--version"]).or_else(through_python);
        solvers.extend(cvc5.map(|tool| Tool { name: "cvc5", ..tool }));
    }
    solvers
}

fn scripts(folder: &Path, prefix: &str) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let wanted = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
    let mut files: Vec<_> =
        wanted.map(|entry| entry.path()).filter(|p| p.extension().is_some_and(|e| e == "smt2")).collect();
    files.sort();
    files
}

fn verdict(measurement: &Measurement) -> Option<&str> {
    measurement.output.lines().find(|line| ["sat", "unsat"].contains(line))
}

fn geometric_mean(seconds: &[f64]) -> f64 {
    (seconds.iter().map(|time| time.ln()).sum::<f64>() / seconds.len() as f64).exp()
}

/// Runs every solver on every file. Returns the rows, and whether no answer contradicts another or the file's status.
fn measure(files: &[PathBuf], solvers: &[Tool], verbose: bool) -> (Vec<Vec<Measurement>>, bool) {
    let (mut rows, mut consistent) = (Vec::new(), true);
    for file in files {
        let row: Vec<_> = solvers.iter().map(|solver| solver.measure(&[&file.to_string_lossy()], "")).collect();
        let text = std::fs::read_to_string(file).unwrap_or_default();
        let status = text.split_once(":status ").and_then(|rest| rest.1.split(')').next());
        let answers: Vec<_> = row.iter().filter_map(verdict).chain(status).collect();
        let wrong = answers.contains(&"sat") && answers.contains(&"unsat");
        if wrong || verbose {
            let cells =
                row.iter().map(|run| format!("{:>7} {:9.1} ms", verdict(run).unwrap_or("-"), run.seconds * 1e3));
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            println!("{} {name}{}", cells.collect::<String>(), if wrong { "  DISAGREEMENT" } else { "" });
        }
        consistent &= !wrong;
        rows.push(row);
    }
    (rows, consistent)
}

fn report(title: &str, rows: &[Vec<Measurement>], solvers: &[Tool]) {
    println!("\n{title}: {} files, {} s each", rows.len(), limit().as_secs());
    println!(
        "          decided   slowest   peak MB | on files that both it and bridle decide: mean (geometric), total"
    );
    for (column, solver) in solvers.iter().enumerate() {
        let decided: Vec<_> = rows.iter().filter(|row| verdict(&row[column]).is_some()).collect();
        let slowest = decided.iter().map(|row| row[column].seconds).fold(0.0, f64::max);
        let peak = decided.iter().map(|row| row[column].megabytes).fold(0.0, f64::max);
        let both = || decided.iter().filter(|row| verdict(&row[0]).is_some());
        let [theirs, ours] = [column, 0].map(|index| both().map(|row| row[index].seconds).collect::<Vec<_>>());
        let [(mean, total), (our_mean, our_total)] =
            [theirs, ours].map(|times| (geometric_mean(&times), times.iter().sum::<f64>()));
        print!(
            "{:8} {:8} {slowest:7.3} s {peak:9.1} | {:8.2} ms {total:8.3} s",
            solver.name,
            decided.len(),
            mean * 1e3
        );
        match column {
            0 => println!(),
            _ => println!("  ({:.1} and {:.1} times bridle's)", mean / our_mean, total / our_total),
        }
    }
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let given = |word: &str| arguments.iter().any(|argument| argument == word);
    let wanted = |set: &str| given(set) || arguments.iter().all(|argument| argument.starts_with('-'));
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let shared = std::env::var_os("BRIDLE_SHARED").map_or_else(|| project.join("../shared"), PathBuf::from);
    let solvers = solvers(!given("--no-cvc5") && !given("quick"));
    let mut consistent = true;
    let mut run = |title: &str, files: Vec<PathBuf>| {
        if files.is_empty() {
            println!("\n{title}: no files under {}", shared.display());
            return Vec::new();
        }
        let (rows, agreed) = measure(&files, &solvers, given("--verbose"));
        consistent &= agreed;
        report(title, &rows, &solvers);
        rows
    };
    if given("quick") {
        run("ETCS safety", scripts(&shared.join("arithmetic"), "etcs-05-"));
    }
    if wanted("obligations") {
        run("case-study obligations", scripts(&shared.join("arithmetic"), ""));
    }
    if wanted("smt-lib") {
        let families = ["meti-tarski", "hong", "kissing", "zankl"];
        let rows = families.map(|family| run(family, scripts(&shared.join("smt-lib").join(family), "")));
        report("all four families", &rows.into_iter().flatten().collect::<Vec<_>>(), &solvers);
    }
    if wanted("elimination") {
        consistent &= elimination::run();
    }
    if consistent { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
