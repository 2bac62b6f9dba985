//! Imports go one way: outside tests, a module of `src/` uses only those before it in [`ORDER`].

use std::path::{Path, PathBuf};

const ORDER: [&str; 18] = [
    "limits",
    "cancel",
    "error",
    "fault",
    "syntax",
    "parse",
    "algebra",
    "floating",
    "arithmetic",
    "kernel",
    "tactic",
    "automation",
    "explore",
    "session",
    "render",
    "repl",
    "cli",
    "api",
];

/// The lines of formatted source, without comments and without the items under `#[cfg(test)]`.
fn code(source: &str) -> Vec<&str> {
    let (mut lines, mut kept) = (source.lines().filter(|line| !line.trim_start().starts_with("//")), Vec::new());
    while let Some(line) = lines.next() {
        match line.strip_suffix("#[cfg(test)]") {
            Some(indent) => {
                let is_outermost = |line: &str| line.strip_prefix(indent).is_some_and(|rest| !rest.starts_with(' '));
                lines.find(|line| is_outermost(line) && line.ends_with([';', '}', ',']));
            }
            None => kept.push(line),
        }
    }
    kept
}

/// The modules whose files these lines bring in.
fn submodules<'a>(lines: &[&'a str]) -> Vec<&'a str> {
    let declared = |line: &&'a str| match line.strip_suffix(';')?.split(' ').collect::<Vec<_>>()[..] {
        [.., "mod", name] => Some(name),
        _ => None,
    };
    lines.iter().filter_map(declared).collect()
}

/// What a line names at the crate's root, in a module that lies `depth` levels below it.
fn imports(line: &str, depth: usize) -> Vec<&str> {
    let is_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (relative, mut found) = ("super::".repeat(depth), Vec::new());
    for root in ["crate::", &relative] {
        found.extend(line.split(root).skip(1).map(|rest| rest.split(|letter| !is_name(letter)).next().unwrap()));
    }
    found
}

/// Adds the lines of the module at `path`, and of those in it, that name anything but the `allowed` modules.
fn check(path: &Path, depth: usize, allowed: &[&str], faults: &mut Vec<String>) {
    let file = [path.with_extension("rs"), path.join("mod.rs")].into_iter().find(|file| file.exists()).unwrap();
    let source = std::fs::read_to_string(&file).unwrap();
    let lines = code(&source);
    let is_against = |line: &&&str| imports(line, depth).iter().any(|name| !allowed.contains(name));
    faults.extend(lines.iter().filter(is_against).map(|line| format!("{}: {}", file.display(), line.trim())));
    submodules(&lines).iter().for_each(|name| check(&path.join(name), depth + 1, allowed, faults));
}

#[test]
fn imports_go_one_way() {
    let (source, mut faults) = (PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new());
    let root = std::fs::read_to_string(source.join("lib.rs")).unwrap();
    let modules = submodules(&code(&root));
    assert_eq!(modules.len(), ORDER.len(), "each of {modules:?} has its place in the order");
    for (rank, module) in ORDER.iter().enumerate() {
        check(&source.join(module), 1, &ORDER[..=rank], &mut faults);
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn an_import_against_the_order_is_noticed_except_in_tests() {
    let (scratch, mut faults) = (tempfile::tempdir().unwrap(), Vec::new());
    let parent = "use crate::syntax::Term;\n// crate::cli\n#[cfg(test)]\nmod absent;\n#[cfg(test)]\nmod tests {\n    \
        use crate::cli;\n}\npub(crate) mod child;\nuse crate::{cli, repl};\n";
    std::fs::write(scratch.path().join("mod.rs"), parent).unwrap();
    std::fs::write(scratch.path().join("child.rs"), "use super::Scope;\nuse super::super::kernel;\n").unwrap();
    check(scratch.path(), 1, &["syntax", "parse"], &mut faults);
    let lines: Vec<_> = faults.iter().map(|fault| fault.split_once(".rs: ").unwrap().1).collect();
    assert_eq!(lines, ["use crate::{cli, repl};", "use super::super::kernel;"]);
}
