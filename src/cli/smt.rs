//! `bridle smt`: satisfiability of SMT-LIB scripts.

use std::path::PathBuf;

use super::time_limit::TimeLimit;
use super::trouble::Trouble;
use crate::arithmetic::run_script;
use crate::cancel::Cancel;
use crate::parse::read_file;
use crate::render::output::{Exit, say};

#[derive(clap::Args)]
pub struct Smt {
    /// An SMT-LIB 2 script in QF_NRA or NRA
    file: PathBuf,
    #[command(flatten)]
    limit: TimeLimit,
}

impl Smt {
    pub fn run(self) -> Result<Exit, Trouble> {
        let mut written = Ok(());
        let show = &mut |line: &str| {
            written = std::mem::replace(&mut written, Ok(())).and_then(|()| say(&format!("{line}\n")))
        };
        let all_decided = run_script(&read_file(&self.file)?, self.limit.timeout, &Cancel::default(), show)?;
        written?;
        Ok(if all_decided { Exit::Success } else { Exit::NotProved })
    }
}
