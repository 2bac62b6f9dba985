//! Imports go one way: outside tests, a module of `src/` uses only those before it in [`ORDER`], and the files of a
//! folder import each other in no circle.

use std::path::{Path, PathBuf};

const ORDER: [&str; 26] = [
    "limits",
    "cancel",
    "error",
    "fault",
    "syntax",
    "polynomial",
    "evidence",
    "parse",
    "algebra",
    "floating",
    "arithmetic",
    "kernel",
    "certificate",
    "enclosure",
    "numeric",
    "tactic",
    "automation",
    "explore",
    "smtlib",
    "session",
    "render",
    "examples",
    "questions",
    "repl",
    "cli",
    "api",
];

/// The same for the parts of `arithmetic`.
const ARITHMETIC_ORDER: [&str; 10] = [
    "condition",
    "work",
    "failure",
    "translate",
    "normalise",
    "models",
    "identities",
    "complete",
    "eliminate",
    "certify",
];

/// The modules that `bridle verify` replays a certificate with.
const CHECKER: [&str; 5] = ["syntax", "polynomial", "evidence", "kernel", "certificate/read"];

/// The files in them that it never runs: the rule that trusts the complete procedure, and what only tactics use.
const NOT_RUN: [&str; 4] = ["kernel/procedure.rs", "syntax/definition.rs", "syntax/folding.rs", "syntax/inspect.rs"];

/// Those that it runs, but in which no fault can make the kernel accept anything: they print, keep a record that no
/// rule reads, or decode what a rule then checks.
const NOT_TRUSTED: [&str; 4] =
    ["syntax/print.rs", "kernel/record.rs", "certificate/read/steps.rs", "certificate/read/evidence.rs"];

/// The lines of formatted source, without comments and without the items under `#[cfg(test)]`.
fn code(source: &str) -> Vec<&str> {
    let (mut lines, mut kept) = (source.lines().filter(|line| !line.trim_start().starts_with("//")), Vec::new());
    while let Some(line) = lines.next() {
        match line.strip_suffix("#[cfg(test)]").or(line.strip_suffix("#[cfg(all(test, unix))]")) {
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

/// The paths that one `use` tree names, each as its segments.
fn paths(tree: &str) -> Vec<Vec<&str>> {
    let (head, group) = tree.split_once('{').unwrap_or((tree, "}"));
    let head: Vec<_> = head.trim().split("::").filter(|segment| !segment.is_empty()).collect();
    let members = group.trim_end().trim_end_matches('}').split(',').map(str::trim);
    members.map(|member| head.iter().copied().chain(member.split("::")).collect()).collect()
}

fn used_paths(file: &Path) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(file).unwrap();
    let lines = code(&text);
    let (source, roots) = (lines.join("\n"), [submodules(&lines), vec!["super", "crate"]].concat());
    let in_uses = source.split("use ").skip(1).map(|rest| rest.split(';').next().unwrap());
    let in_code = source.split(|letter: char| !letter.is_alphanumeric() && letter != '_' && letter != ':');
    let is_path =
        |word: &&str| word.split_once("::").is_some_and(|(root, _)| roots.contains(&root)) && !word.ends_with("::");
    let trees = in_uses.chain(in_code.filter(is_path));
    trees.flat_map(paths).map(|path| path.into_iter().map(str::to_owned).collect()).collect()
}

fn file_of(module: &Path) -> Option<PathBuf> {
    [module.with_extension("rs"), module.join("mod.rs")].into_iter().find(|file| file.is_file())
}

/// The file that defines what `path` names in `module`, behind any re-export.
fn definer(source: &Path, module: &Path, path: &[String]) -> Option<PathBuf> {
    let Some((first, rest)) = path.split_first().filter(|(first, _)| !first.is_empty()) else { return file_of(module) };
    match first.as_str() {
        "crate" => definer(source, source, rest),
        "self" => definer(source, module, rest),
        "super" => definer(source, module.parent()?, rest),
        _ if file_of(&module.join(first)).is_some() => definer(source, &module.join(first), rest),
        _ => {
            let file = file_of(module)?;
            let is_export = |used: &Vec<String>| {
                used.contains(first) && (used[0] == "self" || file_of(&module.join(&used[0])).is_some())
            };
            used_paths(&file).into_iter().find(is_export).map_or(Some(file), |used| definer(source, module, &used))
        }
    }
}

fn imported_files(source: &Path, file: &Path) -> Vec<PathBuf> {
    let module = if file.ends_with("mod.rs") { file.parent().unwrap().to_owned() } else { file.with_extension("") };
    used_paths(file).iter().filter_map(|path| definer(source, &module, path)).collect()
}

/// A chain of imports among the files under `folder` that leads from the last of `chain` back into it.
fn circle(source: &Path, folder: &Path, chain: &mut Vec<PathBuf>, cleared: &mut Vec<PathBuf>) -> bool {
    let file = chain.last().unwrap().clone();
    for imported in imported_files(source, &file) {
        if imported != file && imported.starts_with(folder) && !cleared.contains(&imported) {
            let closes = chain.contains(&imported);
            chain.push(imported);
            if closes || circle(source, folder, chain, cleared) {
                return true;
            }
            chain.pop();
        }
    }
    cleared.push(file);
    false
}

/// The file of `module`, and those of the modules in it, without the tests.
fn files_in(module: &Path) -> Vec<PathBuf> {
    let file = file_of(module).unwrap();
    let source = std::fs::read_to_string(&file).unwrap();
    submodules(&code(&source)).iter().flat_map(|name| files_in(&module.join(name))).chain([file]).collect()
}

#[test]
fn no_files_of_a_folder_import_each_other_in_a_circle() {
    let source = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("src");
    // Terms, formulas and programs contain each other, so `syntax` is left out.
    for folder in ORDER.iter().filter(|name| **name != "syntax").map(|name| source.join(name)) {
        let mut cleared = vec![];
        for first in files_in(&folder) {
            let mut chain = vec![first];
            assert!(cleared.contains(&chain[0]) || !circle(&source, &folder, &mut chain, &mut cleared), "{chain:#?}");
        }
    }
}

#[test]
fn the_parts_of_the_arithmetic_import_one_way() {
    let source = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("src");
    let parts = ARITHMETIC_ORDER.map(|name| files_in(&source.join("arithmetic").join(name)));
    for (rank, files) in parts.iter().enumerate() {
        let later = parts[rank + 1..].concat();
        for file in files {
            let against = imported_files(&source, file).into_iter().find(|imported| later.contains(imported));
            assert_eq!(against, None, "in {}", file.display());
        }
    }
}

#[test]
fn a_circle_is_noticed_through_a_re_export() {
    let scratch = tempfile::tempdir().unwrap();
    let (source, folder) = (scratch.path(), scratch.path().join("part"));
    std::fs::create_dir(&folder).unwrap();
    std::fs::write(folder.join("mod.rs"), "mod a;\nmod b;\npub use a::{A, Other};\n").unwrap();
    std::fs::write(folder.join("a.rs"), "fn f() { super::b::g() }\n").unwrap();
    for (import, expected) in [("use crate::part::{A};", true), ("use std::fmt;", false)] {
        std::fs::write(folder.join("b.rs"), import).unwrap();
        assert_eq!(circle(source, &folder, &mut vec![folder.join("a.rs")], &mut vec![]), expected);
    }
}

fn checker_files(source: &Path, without: &[&str]) -> Vec<PathBuf> {
    let files = CHECKER.iter().flat_map(|module| files_in(&source.join(module)));
    files.filter(|file| !without.iter().any(|name| file.ends_with(name))).collect()
}

fn code_of(files: &[PathBuf]) -> Vec<String> {
    let sources: Vec<_> = files.iter().map(|file| std::fs::read_to_string(file).unwrap()).collect();
    sources.iter().flat_map(|source| code(source)).filter(|line| !line.is_empty()).map(str::to_owned).collect()
}

#[test]
fn the_checker_is_small() {
    let source = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("src");
    let trusted = checker_files(&source, &[NOT_RUN, NOT_TRUSTED].concat());
    for module in CHECKER {
        let own: Vec<_> = trusted.iter().filter(|file| file.starts_with(source.join(module))).cloned().collect();
        eprintln!("{module}: {}", code_of(&own).len());
    }
    eprintln!("trusted: {}, run: {}", code_of(&trusted).len(), code_of(&checker_files(&source, &NOT_RUN)).len());
    assert!(code_of(&trusted).len() < 4_500);
    assert!(code_of(&files_in(&source.join("evidence"))).len() < 1_000);
}

/// The names of the methods that these lines add to the given types.
fn methods(lines: &[String], types: &[&str]) -> Vec<String> {
    let blocks = lines.split(|line| line == "}");
    let extends =
        |block: &&[String]| block.iter().any(|line| types.iter().any(|name| *line == format!("impl {name} {{")));
    let name = |line: &String| Some(line.strip_prefix("    pub fn ")?.split(['(', '<']).next()?.to_owned());
    blocks.filter(extends).flatten().filter_map(name).collect()
}

#[test]
fn the_checker_stands_apart_from_the_rest() {
    let source = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = checker_files(&source, &NOT_RUN);
    // These two can only stop it.
    let allowed: Vec<_> = CHECKER.iter().chain(&["cancel", "limits.rs"]).map(|name| source.join(name)).collect();
    for file in &files {
        for imported in imported_files(&source, file) {
            let is_allowed =
                allowed.iter().any(|module| imported.starts_with(module)) && !imported.ends_with(NOT_RUN[0]);
            assert!(is_allowed, "{} imports {}", file.display(), imported.display());
        }
    }
    let lines = code_of(&files);
    let uses = |word: &str| lines.iter().find(|line| line.contains(word));
    assert_eq!(uses("f64").or(uses("f32")), None);
    // A method needs no import, so gcd, factoring and the like are looked for by name.
    let added = methods(&code_of(&files_in(&source.join("algebra"))), &["Polynomial", "Monomial", "Sign", "Signs"]);
    assert!(added.contains(&"factors".to_owned()));
    // Of these names the checker has methods of its own, and the gcd is that of integers.
    let is_own = |name: &&String| uses(&format!("fn {name}(")).is_some() || *name == "gcd";
    for name in added.iter().filter(|name| !is_own(name)) {
        assert_eq!(uses(&format!(".{name}(")), None);
    }
}
