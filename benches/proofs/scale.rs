//! How the cost grows from a usual size to ten times that.

use crate::process::{BRIDLE, Tool};
use crate::row;

fn entry(name: usize, problem: &str, tactic: &str) -> String {
    format!("ArchiveEntry \"{name}\" Problem {problem} End. Tactic \"t\" {tactic} End. End.\n")
}

fn listed(size: usize, separator: &str, item: fn(usize) -> String) -> String {
    (0..size).map(item).collect::<Vec<_>>().join(separator)
}

/// A name, the larger size, and the archive of a given size.
type Family = (&'static str, usize, fn(usize) -> String);

const FAMILIES: [Family; 13] = [
    ("assignments", 5_000, |size| entry(0, &format!("x=0 -> [{}]x={size}", "x:=x+1;".repeat(size)), "auto")),
    ("assignments to two variables", 5_000, |size| {
        entry(0, &format!("x>=0 & y>=0 -> [{}]x>=0", "x:=x+y; y:=y+1;".repeat(size / 2)), "auto")
    }),
    ("assignments to distinct variables", 5_000, |size| {
        let program = listed(size, "", |k| format!("x{}:=x{k}+1;", k + 1));
        entry(0, &format!("x0=0 -> [{program}]x{size}={size}"), "auto")
    }),
    ("tests", 5_000, |size| entry(0, &format!("[{}]x>0", listed(size, "", |k| format!("?x>{k};"))), "auto")),
    ("squares in a sum", 5_000, |size| entry(0, &(listed(size, "+", |k| format!("x{k}^2")) + ">=0"), "QE")),
    ("nondeterministic assignments and tests", 5_000, |size| {
        entry(0, &format!("[{}]x>=0", "x:=*; ?x>0;".repeat(size / 2)), "auto")
    }),
    ("inequalities in a chain", 5_000, |size| {
        entry(0, &format!("{} -> x0<x{size}", listed(size, "&", |k| format!("x{k}<x{}", k + 1))), "QE")
    }),
    ("inequalities in a chain that the goal does not need", 5_000, |size| {
        let chain = (0..size).rev().map(|k| format!("x{k}<x{}&", k + 1)).collect::<String>();
        entry(0, &format!("{chain} x0>y & y^2<=1 & z^2<=1 -> y*z<=1"), "QE")
    }),
    ("independent facts", 5_000, |size| {
        entry(0, &format!("{} -> x0*x1<1", listed(size, "&", |k| format!("x{k}^2<1"))), "QE")
    }),
    ("statements that add up chosen values", 5_000, |size| {
        entry(0, &format!("x>0 -> [{}]x>0", "d:=*; ?d>=0; x:=x+d;".repeat(size / 3)), "auto")
    }),
    ("entries", 2_000, |size| (0..size).map(|name| entry(name, "x>0 -> [x:=x+1;]x>1", "auto")).collect()),
    ("proof steps", 100_000, |size| {
        entry(0, "x>0 -> x>0", &format!("{} prop", "cut(\"true\"); <(hideL(-1), closeT);".repeat(size / 3)))
    }),
    ("nested parentheses", 1_900, |size| entry(0, &format!("{}x^2{}>=0", "(".repeat(size), ")".repeat(size)), "QE")),
];

pub fn run() {
    let model = tempfile::Builder::new().suffix(".kyx").tempfile().expect("a scratch file");
    for (name, large, archive) in FAMILIES {
        for size in [large / 10, large] {
            std::fs::write(&model, archive(size)).expect("a scratch file");
            let measurement = Tool::new("bridle", BRIDLE, &["prove"]).measure(&[&model.path().to_string_lossy()], "");
            assert!(measurement.output.starts_with("proved"), "{size} {name}: {}", measurement.output);
            row(&format!("{size} {name}"), &measurement);
        }
    }
}
