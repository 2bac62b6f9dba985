//! Inputs from a pipe or a file, in any of the encodings that a model may have.

use std::io::{BufRead, Read};

use super::activity::Activity;
use super::commands::COMMANDS;
use super::input::Gatherer;
use super::shell::{PROMPT, Shell};
use crate::error::Error;
use crate::limits;
use crate::parse::decode;
use crate::render::output::say;

/// Runs each input as it arrives, echoing it so that the output reads like the session at a terminal.
pub fn consume(shell: &mut Shell, activity: &Activity) -> std::io::Result<()> {
    let (mut stdin, mut gatherer) = (std::io::stdin().lock(), Gatherer::new(&COMMANDS));
    let run = |shell: &mut Shell, input: String| {
        if shell.has_quit {
            return Ok(());
        }
        say(&format!("{PROMPT}{input}\n"))?;
        shell.respond(&input, activity)
    };
    while !shell.has_quit {
        match read(&mut stdin) {
            Ok(Some(text)) => {
                text.lines().flat_map(|line| gatherer.push(line)).try_for_each(|input| run(shell, input))?
            }
            Ok(None) => break,
            Err(cause) => return shell.flush(Err(Error::new(format!("cannot read the input: {cause}")).into())),
        }
    }
    gatherer.finish().map_or(Ok(()), |input| run(shell, input))
}

/// The next line. UTF-16 cannot be cut at a byte, so it comes all at once.
fn read(input: &mut impl BufRead) -> std::io::Result<Option<String>> {
    let (mut bytes, mut input) = (Vec::new(), input.take(limits::FILE_BYTES));
    input.read_until(b'\n', &mut bytes)?;
    if bytes.contains(&0) || bytes.starts_with(&[0xFF, 0xFE]) || bytes.starts_with(&[0xFE, 0xFF]) {
        input.read_to_end(&mut bytes)?;
    }
    if input.limit() == 0 {
        return Err(std::io::Error::other(format!("a line is longer than {} MB", limits::FILE_BYTES >> 20)));
    }
    (!bytes.is_empty()).then(|| decode(&bytes).map_err(std::io::Error::other)).transpose()
}
