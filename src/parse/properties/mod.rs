//! The reader against an independent unfolding: however a model is written, its problem means the same.
//!
//! `BRIDLE_READER_CASES` sets the number of models. A case depends on its number alone.

mod meaning;
mod model;
mod writing;

use std::path::Path;

use self::model::Model;
use self::writing::{Encoding, Manner};
use super::{Archive, decode};
use crate::error::Span;
use crate::syntax::Formula;

const DEFAULT_CASES: u64 = 400;

/// The states in which two readings are compared.
const STATES: u64 = 12;

fn read(bytes: &[u8]) -> (Formula, String) {
    let text = decode(bytes).unwrap();
    let archive = Archive::parse(&Span::new("test", &text), Path::new("test"));
    let model = archive.and_then(|archive| archive.entries[0].model.clone());
    (model.unwrap_or_else(|error| panic!("{}\n{text}", error.one_line())).problem, text)
}

fn cases() -> impl Iterator<Item = (u64, Model)> {
    let count = std::env::var("BRIDLE_READER_CASES").map_or(DEFAULT_CASES, |text| text.parse().unwrap());
    (0..count).map(|seed| (seed, Model::generate(seed)))
}

/// Checks that each model, written in this manner, is true in the same states as its unfolding.
fn keeps_the_meaning(manner: Manner) {
    let mut telling = 0;
    for (seed, model) in cases() {
        let (written, text) = read(&manner.write(&model, seed));
        let (unfolded, _) = read(writing::unfolded(&model).as_bytes());
        let truths = |formula| (0..STATES).map(|state| meaning::holds(formula, state)).collect::<Vec<_>>();
        let expected = truths(&unfolded);
        assert_eq!(truths(&written), expected, "case {seed}:\n{text}\nis read as {}", written.unfold(&|_| true));
        assert!(!written.mentioned().iter().any(|var| var.is_parameter()), "case {seed} keeps a parameter:\n{text}");
        telling += usize::from(expected.contains(&true) && expected.contains(&false));
    }
    assert!(2 * telling > cases().count(), "only {telling} problems depend on the state");
}

/// Checks that this manner gives the very tree that the plain one does.
fn keeps_the_tree(manner: Manner) {
    for (seed, model) in cases() {
        let (written, text) = read(&manner.write(&model, seed));
        assert_eq!(written, read(&Manner::default().write(&model, seed)).0, "case {seed}:\n{text}");
    }
}

#[test]
fn a_call_means_its_unfolding() {
    keeps_the_meaning(Manner::default());
}

#[test]
fn parameters_may_be_named_like_variables() {
    keeps_the_meaning(Manner { renames: true, ..Manner::default() });
}

#[test]
fn annotations_change_nothing() {
    keeps_the_meaning(Manner { renames: true, annotates: true, ..Manner::default() });
}

#[test]
fn any_part_may_be_wrapped_in_a_definition() {
    keeps_the_meaning(Manner { renames: true, wraps: true, ..Manner::default() });
}

#[test]
fn the_order_of_definitions_changes_nothing() {
    keeps_the_tree(Manner { reorders: true, ..Manner::default() });
}

#[test]
fn faulty_definitions_beside_the_others_change_nothing() {
    keeps_the_tree(Manner { faults: true, ..Manner::default() });
}

#[test]
fn tuples_and_second_semicolons_change_nothing() {
    keeps_the_tree(Manner { pads: true, ..Manner::default() });
}

#[test]
fn comments_and_encodings_change_nothing() {
    for encoding in Encoding::ALL {
        keeps_the_tree(Manner { comments: true, encoding, ..Manner::default() });
    }
}

#[test]
fn nor_does_all_of_that_together() {
    keeps_the_meaning(Manner {
        renames: true,
        annotates: true,
        wraps: true,
        reorders: true,
        comments: true,
        faults: false,
        pads: true,
        encoding: Encoding::Mixed,
    });
}
