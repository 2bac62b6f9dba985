//! Runs the binary for the tests of exploration.

/// The exit status of `bridle` with these arguments, and all that it printed.
pub fn answer(arguments: &[&str]) -> (i32, String) {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_bridle"));
    let output = command.args(arguments).current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// Runs `command` on a model. The problem may start with definitions, which end in `End.`
pub fn on_problem(command: &str, problem: &str, flags: &[&str]) -> (i32, String) {
    let (definitions, problem) = problem.split_once("End.").unwrap_or(("", problem));
    let model = tempfile::Builder::new().suffix(".kyx").tempfile().unwrap();
    std::fs::write(&model, format!("ArchiveEntry \"test\" Definitions {definitions} End. Problem {problem} End. End.")).unwrap();
    answer(&[&[command, model.path().to_str().unwrap()], flags].concat())
}
