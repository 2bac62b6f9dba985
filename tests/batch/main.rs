//! The commands that run without a prompt, through the binary.

mod archives;
mod arithmetic;
mod axioms;
mod case_studies;
mod certificates;
mod command_line;
#[path = "../common/mod.rs"]
mod common;
mod conventions;
mod corpus;
mod cross_check;
mod discover;
mod docs;
mod exploring;
mod files;
mod flows;
mod function_tools;
mod functions;
mod limits;
mod loops;
mod ode;
mod reaching;
mod refute;
mod repair;
mod scripts;
mod simulate;
mod smt;
mod stability;
mod synthesis;
mod tables;
mod verdicts;
