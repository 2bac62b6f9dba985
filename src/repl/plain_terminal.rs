//! Reading inputs from a terminal that allows no line editing, as with `TERM=dumb`.
//!
//! There Ctrl-C is a signal and not a key, and a read goes on after it. So a thread reads, and the prompt waits for
//! whichever comes first.

use std::sync::mpsc::{Receiver, Sender, channel};

use rustyline::error::ReadlineError;

use super::activity::Activity;
use super::commands::COMMANDS;
use super::input;
use super::shell::PROMPT;
use crate::render::output::say;

/// The values of `TERM` for which `rustyline` does no editing.
const TERMINALS: [&str; 3] = ["dumb", "cons25", "emacs"];

/// The prompt for a further line of an input.
const GOING_ON: &str = "   ...> ";

pub struct PlainTerminal {
    /// Lines are read only on request, so that Ctrl-C during a step still drops what was typed ahead.
    requests: Sender<()>,
    is_requested: bool,
    lines: Receiver<rustyline::Result<String>>,
}

impl PlainTerminal {
    pub fn is_needed() -> bool {
        std::env::var("TERM").is_ok_and(|name| TERMINALS.contains(&&*name.to_lowercase()))
    }

    pub fn open(activity: &Activity) -> std::io::Result<Self> {
        let ((requests, requested), (sender, lines)) = (channel(), channel());
        let interrupter = sender.clone();
        activity.on_idle_interrupt(move || _ = interrupter.send(Err(ReadlineError::Interrupted)));
        std::thread::Builder::new().spawn(move || requested.iter().for_each(|()| _ = sender.send(read_line())))?;
        Ok(Self { requests, is_requested: false, lines })
    }

    /// The next input, with the outcomes that the editor has.
    pub fn read(&mut self) -> rustyline::Result<String> {
        say(PROMPT)?;
        let mut text = self.line()?;
        while input::awaits_another_line(&COMMANDS, &text) {
            say(GOING_ON)?;
            text = format!("{text}\n{}", self.line()?);
        }
        Ok(text)
    }

    fn line(&mut self) -> rustyline::Result<String> {
        if !self.is_requested {
            self.requests.send(()).map_err(|_| ReadlineError::Eof)?;
        }
        let line = self.lines.recv().unwrap_or(Err(ReadlineError::Eof));
        // After Ctrl-C the thread is still waiting for its line.
        self.is_requested = matches!(line, Err(ReadlineError::Interrupted));
        if self.is_requested {
            say("\n")?;
        }
        line
    }
}

fn read_line() -> rustyline::Result<String> {
    let typed = std::io::stdin().lines().next().ok_or(ReadlineError::Eof)??;
    // Some of these terminals pass Backspace on.
    let mut line = String::new();
    typed.chars().for_each(|key| if key == '\u{8}' { _ = line.pop() } else { line.push(key) });
    Ok(line)
}
