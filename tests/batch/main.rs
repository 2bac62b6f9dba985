//! `replay`, `prove` and `check`, through the binary.

mod case_studies;
mod command_line;
#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod docs;
mod files;
mod limits;
mod scripts;
