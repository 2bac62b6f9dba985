//! Cuts text into commands as it arrives, and never asks for more than the current command needs.
//!
//! This is no pest grammar, since a generated parser can neither wait for more text nor go on after a mistake.

use std::io;

use super::refusal::{Place, Refusal};
use super::sexp::{Command, Kind, Node};
use crate::cancel::reserve_memory;
use crate::limits;

pub struct Reader<I> {
    pieces: I,
    buffer: String,
    /// Where the current command starts in the buffer, and in the input.
    start: usize,
    place: Place,
    /// How many of its bytes have been read.
    length: usize,
    nodes: Vec<Node>,
    /// The first mistake in the current command, which is still read to its end.
    mistake: Option<Refusal>,
    input: Input,
}

enum Input {
    Open,
    Broken(String),
    Ended,
}

impl<I: Iterator<Item = io::Result<String>>> Reader<I> {
    /// Reads the text that `pieces` make up, which may be cut anywhere.
    pub fn new(pieces: I) -> Self {
        let (buffer, nodes) = (String::new(), Vec::new());
        Self { pieces, buffer, start: 0, place: Place::START, length: 0, nodes, mistake: None, input: Input::Open }
    }

    /// The next s-expression, or what is wrong with it.
    pub fn command(&mut self) -> Option<Result<Command<'_>, Refusal>> {
        self.nodes.clear();
        self.forget();
        while self.skip_blank() {
            self.forget();
        }
        self.read_nodes();
        if let Input::Broken(reason) = &self.input {
            let refusal = self.place.refuse(0, format!("cannot read on: {reason}"));
            (self.input, self.start, self.length, self.mistake) = (Input::Ended, self.buffer.len(), 0, None);
            return Some(Err(refusal));
        }
        if let Some(mistake) = self.mistake.take() {
            return Some(Err(mistake));
        }
        (self.length > 0).then(|| Ok(Command { text: self.text(), place: self.place, nodes: &self.nodes }))
    }

    fn text(&self) -> &str {
        &self.buffer[self.start..self.start + self.length]
    }

    /// Moves the start past what has been read.
    fn forget(&mut self) {
        self.place = self.place.after(self.text());
        self.start += std::mem::take(&mut self.length);
    }

    /// Waits for another piece, and says whether there was one.
    fn refill(&mut self) -> bool {
        if !matches!(self.input, Input::Open) {
            return false;
        }
        if self.length as u64 > limits::FILE_BYTES {
            self.input = Input::Broken(format!("this is longer than {} MB", limits::FILE_BYTES >> 20));
            return false;
        }
        self.buffer.drain(..std::mem::take(&mut self.start));
        match self.pieces.next() {
            Some(Ok(piece)) => self.buffer += &piece,
            Some(Err(cause)) => self.input = Input::Broken(cause.to_string()),
            None => self.input = Input::Ended,
        }
        matches!(self.input, Input::Open)
    }

    fn peek(&mut self) -> Option<u8> {
        loop {
            let byte = self.buffer.as_bytes().get(self.start + self.length).copied();
            if byte.is_some() || !self.refill() {
                return byte;
            }
        }
    }

    fn skip_while(&mut self, skipped: impl Fn(u8) -> bool) {
        while self.peek().is_some_and(&skipped) {
            self.length += 1;
        }
    }

    /// Skips white space or a comment, and says whether there was any.
    fn skip_blank(&mut self) -> bool {
        match self.peek() {
            Some(b';') => self.skip_while(|byte| byte != b'\n'),
            Some(byte) if is_space(byte) => self.length += 1,
            _ => return false,
        }
        true
    }

    fn note(&mut self, start: usize, length: usize, message: impl FnOnce() -> String) {
        if self.mistake.is_none() {
            self.mistake = Some(self.place.after(&self.text()[..start]).refuse(length, message()));
        }
    }

    fn read_nodes(&mut self) {
        let mut open = Vec::new();
        while let Some(byte) = self.peek() {
            if self.skip_blank() {
                continue;
            }
            let start = self.length;
            self.length += 1;
            if byte == b')' {
                let Some(list) = open.pop() else { return self.note(start, 1, || "this `)` closes nothing".into()) };
                let next = self.nodes.len() as u32;
                let list: &mut Node = &mut self.nodes[list];
                (list.end, list.next) = (self.length as u32, next);
            } else {
                let kind = self.token(byte, start);
                // A full list doubles, which would abort the process where memory is short.
                if self.nodes.len() == self.nodes.capacity()
                    && let Err(stopped) = reserve_memory(2 * size_of_val(&self.nodes[..]))
                {
                    self.input = Input::Broken(stopped.to_string());
                    return;
                }
                open.extend((kind == Kind::List).then_some(self.nodes.len()));
                let next = self.nodes.len() as u32 + 1;
                self.nodes.push(Node { kind, start: start as u32, end: self.length as u32, next });
            }
            if open.is_empty() {
                return;
            }
        }
        if !open.is_empty() {
            self.note(0, 1, || "this `(` is never closed".into());
        }
    }

    /// Reads the rest of the token whose first byte is `first`, at `start`.
    fn token(&mut self, first: u8, start: usize) -> Kind {
        match first {
            b'(' => Kind::List,
            b'|' => {
                self.close(b'|', start);
                Kind::Symbol
            }
            b'"' => {
                self.close(b'"', start);
                while self.peek() == Some(b'"') {
                    self.length += 1;
                    self.close(b'"', start);
                }
                Kind::String
            }
            _ => self.word(first, start),
        }
    }

    fn close(&mut self, quote: u8, start: usize) {
        self.skip_while(|byte| byte != quote);
        match self.peek() {
            Some(_) => self.length += 1,
            None => self.note(start, 1, || format!("syntax error: this `{}` is never closed", char::from(quote))),
        }
    }

    fn word(&mut self, first: u8, start: usize) -> Kind {
        self.skip_while(|byte| !is_space(byte) && !matches!(byte, b'(' | b')' | b'|' | b'"' | b';' | b':' | b'#'));
        let (kind, mark) = match first {
            b':' => (Kind::Keyword, 1),
            b'#' => (Kind::Bits, 1),
            b'0'..=b'9' => (Kind::Number, 0),
            _ => (Kind::Symbol, 0),
        };
        let letters = &self.text()[start + mark..];
        let stray = letters.char_indices().find(|(_, letter)| !is_letter(*letter));
        let bare_mark = letters.is_empty().then_some((start, char::from(first)));
        if let Some((at, found)) = stray.map(|(at, found)| (start + mark + at, found)).or(bare_mark) {
            self.note(at, found.len_utf8(), || format!("syntax error: unexpected `{}`", found.escape_debug()));
        } else if kind == Kind::Number && !is_decimal(letters) {
            self.note(start, self.length - start, || "syntax error: a numeral is digits with at most one point".into());
        }
        kind
    }
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

fn is_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric()
        || matches!(letter, '*'..='+' | '-'..='/' | '<'..='@' | '^'..='_' | '$'..='&' | '!' | '~')
}

/// Whether it is digits with at most one point.
pub fn is_decimal(text: &str) -> bool {
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    digits > 0 && digits + usize::from(text.contains('.')) == text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn commands<'a>(pieces: impl Iterator<Item = &'a str>) -> Vec<String> {
        let (mut reader, mut found) = (Reader::new(pieces.map(|piece| Ok(piece.into()))), Vec::new());
        while let Some(command) = reader.command() {
            found.push(command.map_or_else(|refusal| refusal.to_string(), |command| command.sexp().to_string()));
        }
        found
    }

    #[test]
    fn it_does_not_matter_where_the_text_is_cut() {
        let text = "; (\n(a \"é)\"\"\" ; )\n  (|(| () 1.5):k #x0F)) (b 1x (c é)) é (d (\"";
        let expected = [
            "(a \"é)\"\"\" (|(| () 1.5) :k #x0F)",
            "line 3 column 23: this `)` closes nothing",
            "line 3 column 28: syntax error: a numeral is digits with at most one point",
            "line 3 column 38: syntax error: unexpected `é`",
            "line 3 column 44: syntax error: this `\"` is never closed",
        ];
        assert_eq!(commands([text].into_iter()), expected);
        assert_eq!(commands(text.split("")), expected);
    }

    #[test]
    fn an_endless_command_ends_the_input() {
        let piece = " ".repeat(1 << 20);
        let found = commands(["(a) (b"].into_iter().chain(std::iter::repeat(piece.as_str())));
        assert_eq!(found, ["(a)", "line 1 column 5: cannot read on: this is longer than 32 MB"]);
    }
}
