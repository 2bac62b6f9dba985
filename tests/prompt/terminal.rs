//! The prompt on a real pseudo-terminal.

use std::fs::File;
use std::process::Command;
use std::time::{Duration, SystemTime};

use rexpect::session::{PtySession, spawn_command};

use crate::common::{PROJECT, entry, folder};
use crate::{at_home, feed};

/// Only a hung prompt takes this long.
const PATIENCE_MS: u64 = 120_000;

struct Terminal(PtySession);

impl Terminal {
    fn open(command: Command) -> Self {
        Self::of_kind("xterm", command)
    }

    fn of_kind(kind: &str, mut command: Command) -> Self {
        command.env("TERM", kind);
        let mut terminal = Self(spawn_command(command, Some(PATIENCE_MS)).unwrap());
        terminal.0.exp_string("bridle> ").unwrap();
        terminal
    }

    /// Types `keys`, and returns all that is shown up to `expected`.
    fn press(&mut self, keys: &str, expected: &str) -> String {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
        self.0.exp_string(expected).unwrap()
    }

    /// The same, and waits for the next prompt.
    fn enter(&mut self, keys: &str, expected: &str) -> String {
        self.press(&format!("{keys}\r"), expected) + &self.0.exp_string("bridle> ").unwrap()
    }
}

#[test]
fn etcs_safety_with_completion_history_and_several_lines() {
    let scratch = folder(&[]);
    let mut command = at_home(&scratch);
    command.arg(format!("{PROJECT}/models/etcs/safety.kyx")).env_remove("NO_COLOR");
    let mut terminal = Terminal::open(command);
    assert!(terminal.enter("implyR(\t)", "goal 1 of 1").contains("\x1b[36m"), "the tactic is highlighted");
    terminal.enter("loop(\"contr\t(p, v, e, d)\", 1)", "goal 1 of 3");
    terminal.enter("und\t", "goal 1 of 1");
    terminal.enter("\x1b[A\x1b[A", "goal 1 of 3");
    terminal.enter("<(id,\rQE,\rauto)", "proved:");
    terminal.enter("save proof", "Saved 5 steps");
    terminal.0.send_control('d').unwrap();
    assert!(!terminal.0.exp_eof().unwrap().contains("not saved"));
    let mut again = Terminal::open(at_home(&scratch));
    again.press("\x1b[A", "proof");
}

#[test]
fn ctrl_c_stops_the_step_and_not_the_session() {
    let scratch = folder(&[]);
    let mut command = at_home(&scratch);
    command.env("NO_COLOR", "1");
    let mut terminal = Terminal::open(command);
    assert!(!terminal.enter("prove x>1 -> x>0", "goal 1 of 1").contains("\x1b[1m"));
    terminal.press("((andR(1) | orR(1) | nothing", "nothing");
    terminal.press("\x03", "bridle> ");
    terminal.press("((?andR(1))*100000)*100000\r", "Ctrl-C stops this step");
    terminal.press("\x03", "interrupted");
    terminal.0.exp_string("bridle> ").unwrap();
    terminal.enter("QE", "proved:");
}

#[test]
fn a_closed_terminal_loses_no_step() {
    let scratch = folder(&[]);
    let mut terminal = Terminal::open(at_home(&scratch));
    terminal.enter("prove x>1 -> x>0", "goal 1 of 1");
    terminal.enter("implyR(1)", "goal 1 of 1");
    terminal.0.process_mut().kill(rexpect::process::Signal::SIGHUP).unwrap();
    assert!(feed(at_home(&scratch).arg("--resume"), "script").out.ends_with("implyR(1);\ntodo\n"));
}

#[test]
fn an_interrupted_script_resumes_where_it_was_stopped() {
    let script = b"model \"m.kyx\" implyR(1); ((?andR(1))*100000)*100000";
    let scratch = folder(&[("m.kyx", entry("easy", "x>1 -> x>0").as_bytes()), ("s.tac", script)]);
    let mut terminal = Terminal::open(at_home(&scratch));
    // Two lines are pasted, and Ctrl-C drops the second.
    terminal.press("\x1b[200~replay s.tac\nquit\x1b[201~\r", "Ctrl-C stops this step");
    terminal.press("\x03", "interrupted");
    terminal.0.exp_string("bridle> ").unwrap();
    terminal.enter("QE", "proved:");
    terminal.press("\x04", "not saved");
    let mut again = Terminal::open(at_home(&scratch));
    again.enter("resume", "(2 steps");
}

#[test]
fn ctrl_c_drops_an_unfinished_input_on_a_dumb_terminal() {
    let scratch = folder(&[]);
    let mut terminal = Terminal::of_kind("dumb", at_home(&scratch));
    terminal.enter("prove x>1 -> x>0", "goal 1 of 1");
    terminal.press("(andR(1) |\r", "...> ");
    terminal.press("\x03", "bridle> ");
    terminal.press("orR(1\x03", "bridle> ");
    terminal.enter("(implyR(1);\rQE)", "proved:");
    terminal.press("\x04", "not saved");
}

#[test]
fn only_old_journals_are_pruned() {
    let (scratch, elsewhere) = (folder(&[(".home/sessions/folder.jsonl/x", b"")]), folder(&[]));
    let sessions = scratch.path().join(".home/sessions");
    let write = |name: &str, text: &str, age: u64| {
        std::fs::write(sessions.join(name), text).unwrap();
        let file = File::options().append(true).open(sessions.join(name)).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(age)).unwrap();
        file
    };
    let journal = r#"{"title":"t","folder":".","opening":["prove x=x"]}"#;
    std::fs::write(elsewhere.path().join("j"), journal).unwrap();
    std::os::unix::fs::symlink(elsewhere.path().join("j"), sessions.join("linked.jsonl")).unwrap();
    let copy = journal.replace('}', r#","file":"aaaaaa.jsonl"}"#);
    let own = [("notes.txt", "mine"), ("events.jsonl", "{}"), ("my-copy.jsonl", journal), ("backup.jsonl", &copy)];
    own.iter().for_each(|(name, text)| _ = write(name, text, 9_000));
    let in_use = write("locked.jsonl", journal, 9_000);
    in_use.lock().unwrap();
    (0..52).for_each(|index| _ = write(&format!("old{index:03}.jsonl"), journal, 100 + index));
    let mut terminal = Terminal::open(at_home(&scratch));
    terminal.0.send_control('d').unwrap();
    terminal.0.exp_eof().unwrap();
    assert!(!sessions.join("old050.jsonl").exists() && !sessions.join("old051.jsonl").exists());
    assert_eq!(sessions.read_dir().unwrap().count(), 50 + own.len() + 3);
}
