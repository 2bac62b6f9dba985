//! Runs the examples in the README and in `docs/`, in a copy of the project.
//!
//! A `console` block has commands after `$ ` and their output. A `session` block is a transcript of the prompt. A `kyx`
//! block is a model, which is checked; any block with a file name after the language is saved for the
//! examples that follow it. In output, `...` stands for anything, and white space and times are not compared.

use std::io::Write;
use std::path::Path;
use std::process::Stdio;

use crate::common::{PROJECT, bridle_in, command, files};

const PROMPT: &str = "bridle> ";

fn copy(from: &Path, to: &Path) {
    if !from.is_dir() {
        std::fs::copy(from, to).unwrap();
        return;
    }
    std::fs::create_dir_all(to).unwrap();
    from.read_dir().unwrap().map(Result::unwrap).for_each(|file| copy(&file.path(), &to.join(file.file_name())));
}

fn words(text: &str) -> String {
    let words: Vec<_> = text.split_whitespace().collect();
    let is_time = |index: usize| words.get(index + 1) == Some(&"ms");
    words.iter().enumerate().filter(|(index, _)| !is_time(*index)).map(|(_, word)| *word).collect::<Vec<_>>().join(" ")
}

fn fits(expected: &str, actual: &str) -> bool {
    let (expected, actual) = (words(expected), words(actual));
    let pieces: Vec<_> = expected.split("...").map(str::trim).collect();
    let rest = pieces.iter().try_fold(actual.as_str(), |rest, piece| Some(&rest[rest.find(piece)? + piece.len()..]));
    rest.is_some() && actual.starts_with(pieces[0]) && actual.ends_with(pieces[pieces.len() - 1])
}

/// Standard output and standard error as they would mix on a terminal.
fn run(folder: &Path, arguments: &[String], input: &str) -> String {
    let log = tempfile::NamedTempFile::new().unwrap();
    let sink = || log.as_file().try_clone().unwrap();
    let mut started = command(folder);
    started.args(arguments).env("BRIDLE_HOME", folder.join("home")).stdin(Stdio::piped()).stdout(sink()).stderr(sink());
    let mut child = started.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait().unwrap();
    // Whether a search lasts long enough to say what it is doing depends on the machine.
    let output = std::fs::read_to_string(log).unwrap();
    output.split_inclusive('\n').filter(|line| !line.starts_with("working")).collect()
}

/// The words of a command line after `bridle`, with a `*` in a file name expanded.
fn arguments(folder: &Path, line: &str) -> Vec<String> {
    let words = shlex::split(line).unwrap();
    assert_eq!(words[0], "bridle", "{line}");
    let expand = |word: &String| match word.split_once("/*") {
        Some((parent, ending)) if folder.join(parent).is_dir() => {
            let names =
                folder.join(parent).read_dir().unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
            let mut paths: Vec<_> =
                names.filter(|name| name.ends_with(ending)).map(|name| format!("{parent}/{name}")).collect();
            paths.sort();
            paths
        }
        _ => vec![word.clone()],
    };
    words[1..].iter().flat_map(expand).collect()
}

fn check_example(folder: &Path, command_line: &str, expected: &str) -> Option<String> {
    let input: String =
        expected.lines().filter_map(|line| line.strip_prefix(PROMPT)).map(|line| format!("{line}\n")).collect();
    let actual = run(folder, &arguments(folder, command_line), &input);
    (!fits(expected, &actual)).then(|| format!("$ {command_line}\n{expected}\n--- but it prints:\n{actual}"))
}

/// What is wrong with the examples of one page.
fn check_page(page: &str) -> Vec<String> {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    ["models", "tactics", "repl-scripts", "docs"]
        .iter()
        .for_each(|part| copy(&Path::new(PROJECT).join(part), &folder.join(part)));
    let text = std::fs::read_to_string(Path::new(PROJECT).join(page)).unwrap();
    let mut faults = Vec::new();
    for block in text.split("\n```").skip(1).step_by(2) {
        let (header, body) = block.split_once('\n').unwrap();
        let (language, name) = header.split_once(' ').map_or((header, None), |(language, name)| (language, Some(name)));
        match language {
            "session" if !body.starts_with("$ ") => {
                faults.extend(check_example(folder, "bridle", &format!("...\n{body}\n...")))
            }
            "console" | "session" => {
                for example in format!("\n{}", body.replace("\\\n", " ")).split("\n$ ").skip(1) {
                    let (command_line, expected) = example.split_once('\n').unwrap_or((example, ""));
                    faults.extend(check_example(folder, command_line, expected));
                }
            }
            "kyx" | "tac" => {
                let file = name.map_or_else(|| format!("example.{language}"), str::to_owned);
                std::fs::create_dir_all(folder.join(&file).parent().unwrap()).unwrap();
                std::fs::write(folder.join(&file), body).unwrap();
                faults.extend(Some(bridle_in(folder, &["check", &file]).err).filter(|errors| !errors.is_empty()));
            }
            _ => name.into_iter().for_each(|name| std::fs::write(folder.join(name), body).unwrap()),
        }
    }
    faults.into_iter().map(|fault| format!("=== {page}\n{fault}")).collect()
}

#[test]
fn the_examples_print_what_the_docs_say() {
    let faults: Vec<_> =
        files("docs", ".md").iter().map(String::as_str).chain(["README.md"]).flat_map(check_page).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_wrong_example_is_noticed() {
    assert!(fits("proved 1.5 ms ... end", "proved   20.1 ms\nsomething\nend\n"));
    assert!(!fits("proved ...", "open") && !fits("a", "a b") && !fits("a ... b ... c", "a c b"));
}
