//! The terminal: line editing, history, and colour as one types.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor, Helper};

use super::activity::Activity;
use super::commands::COMMANDS;
use super::complete::Vocabulary;
use super::home::home;
use super::input;
use super::plain_terminal::PlainTerminal;
use super::shell::{PROMPT, Shell};
use crate::automation::TACTICS;
use crate::error::Span;
use crate::parse::{Token, tokens};
use crate::render::output::say;
use crate::render::{Ink, Style};

const HISTORY: usize = 2_000;

struct Assistant {
    style: Style,
    vocabulary: Vocabulary,
    /// The line is being drawn for the last time, so no bracket is marked.
    is_final: Cell<bool>,
}

/// Reads and runs inputs until the user leaves.
pub fn converse(shell: &mut Shell, activity: &Activity) -> std::io::Result<()> {
    let config = Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY);
    let editor = config.and_then(|config| Editor::<Assistant, FileHistory>::with_config(config.build()));
    let mut editor = editor.map_err(std::io::Error::other)?;
    // The session works without its history, so failing to read or write that is no error.
    let history = home().filter(|home| std::fs::create_dir_all(home).is_ok()).map(|home| home.join("history"));
    history.iter().for_each(|file| _ = editor.load_history(file));
    let mut plain = PlainTerminal::is_needed().then(|| PlainTerminal::open(activity)).transpose()?;
    while !shell.has_quit {
        editor.set_helper(Some(Assistant {
            style: shell.style,
            vocabulary: Vocabulary::of(shell),
            is_final: Cell::new(false),
        }));
        let typed = match &mut plain {
            Some(terminal) => terminal.read(),
            None => editor.readline(&(PROMPT, &shell.style.paint(Ink::Strong, PROMPT))),
        };
        match typed {
            Ok(text) => {
                let _ = editor.add_history_entry(text.trim());
                history.iter().for_each(|file| _ = editor.append_history(file));
                for input in input::inputs(&COMMANDS, &text) {
                    shell.respond(&input, activity)?;
                    // Ctrl-C also drops the rest of what was pasted.
                    if shell.has_quit || shell.cancel.check().is_err() {
                        break;
                    }
                }
            }
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Io(cause)) if cause.kind() == std::io::ErrorKind::InvalidData => {
                say("\nThat input is not UTF-8.\n")?
            }
            Err(cause) => return Err(std::io::Error::other(cause)),
        }
    }
    Ok(())
}

impl Helper for Assistant {}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        Ok(self.vocabulary.complete(&line[..cursor]))
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let goes_on = input::awaits_another_line(&COMMANDS, context.input());
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

/// Shown after the cursor, and never inserted.
struct Usage(String);

impl rustyline::hint::Hint for Usage {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Usage;

    /// The parameters of the tactic whose parenthesis was just opened.
    fn hint(&self, line: &str, cursor: usize, _: &Context<'_>) -> Option<Usage> {
        let name = line.strip_suffix('(').filter(|_| cursor == line.len() && self.style.colour)?;
        let tactic = TACTICS.find(name.rsplit(|letter: char| !letter.is_alphanumeric()).next()?)?;
        Some(Usage(tactic.usage().split_once('(')?.1.to_owned()))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if !self.style.colour {
            return line.into();
        }
        let start = line.len() - line.trim_start().len();
        let command = COMMANDS.split(&Span::new("input", &line[start..]));
        let pieces = pieces(line);
        let partner = partner(&pieces, cursor).filter(|_| !self.is_final.get());
        let paint = |(index, (token, range, is_quoted)): (usize, &(Token, Range<usize>, bool))| {
            let text = &line[range.clone()];
            let ink = match token {
                _ if partner == Some(index) => Ink::Partner,
                Token::Comment(_) => Ink::Faint,
                Token::Logic => Ink::Logic,
                _ if *is_quoted => Ink::Literal,
                Token::Word if command.is_some() && range.start <= start + 1 => Ink::Strong,
                Token::Word if command.is_some() || line[..range.start].ends_with('\'') => return text.to_owned(),
                Token::Word if self.vocabulary.is_tactic(text) => Ink::Name,
                // A word that is still being typed is not wrong yet.
                Token::Word if range.end != cursor || self.is_final.get() => Ink::Bad,
                _ => return text.to_owned(),
            };
            self.style.paint(ink, text)
        };
        pieces.iter().enumerate().map(paint).collect::<String>().into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        self.style.paint(Ink::Faint, hint).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        self.style.colour
    }
}

/// The tokens, with those inside strings too, each with whether it is quoted.
fn pieces(line: &str) -> Vec<(Token, Range<usize>, bool)> {
    let mut pieces = Vec::new();
    for (token, range) in tokens(line) {
        if matches!(token, Token::Text(_)) && line[range.start..].starts_with('"') {
            let start = range.start + 1;
            pieces.push((token, range.start..start, true));
            pieces.extend(
                tokens(&line[start..range.end])
                    .map(|(token, inner)| (token, start + inner.start..start + inner.end, true)),
            );
        } else {
            pieces.push((token, range, matches!(token, Token::Text(_))));
        }
    }
    pieces
}

/// The index of the bracket that matches the one before the cursor, or under it.
fn partner(pieces: &[(Token, Range<usize>, bool)], cursor: usize) -> Option<usize> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for (index, (token, ..)) in pieces.iter().enumerate() {
        match token {
            Token::Open => open.push(index),
            Token::Close => {
                pairs.extend(open.pop().into_iter().flat_map(|opening| [(opening, index), (index, opening)]))
            }
            _ => {}
        }
    }
    let find = |is_there: &dyn Fn(&Range<usize>) -> bool| pairs.iter().find(|(one, _)| is_there(&pieces[*one].1));
    find(&|range| range.end == cursor).or_else(|| find(&|range| range.start == cursor)).map(|(_, other)| *other)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_matching_bracket_is_found_inside_strings_too() {
        let line = "cut(\"[x:=(1);]x>0\")";
        let partner = |cursor| partner(&pieces(line), cursor).map(|index| pieces(line)[index].1.start);
        assert_eq!([partner(line.len()), partner(14), partner(5), partner(1)], [Some(3), Some(5), Some(13), None]);
    }
}
