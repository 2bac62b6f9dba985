//! Text from a pipe, decoded as it arrives. A file's encoding shows in the whole of it, and a pipe's only at its start.

use std::io::{self, BufRead};

use encoding_rs::{Decoder, DecoderResult, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The pieces of text in a source of bytes, with `\n` for every line end.
pub struct Stream<R> {
    source: R,
    undecoded: Vec<u8>,
    encoding: Option<Encoding>,
    /// The last character so far.
    last: Option<char>,
    has_ended: bool,
}

enum Encoding {
    /// A byte that does not fit is taken as Windows-1252.
    Utf8,
    Utf16(Decoder),
}

impl Encoding {
    /// `None` if it is too early to tell.
    fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0xFF, 0xFE, ..] | [_, 0, ..] => Some(Self::Utf16(UTF_16LE.new_decoder_without_bom_handling())),
            [0xFE, 0xFF, ..] | [0, _, ..] => Some(Self::Utf16(UTF_16BE.new_decoder_without_bom_handling())),
            // A stray `)` is the one byte that is owed a response.
            [_, _, ..] | [b')'] => Some(Self::Utf8),
            _ => None,
        }
    }
}

impl<R: BufRead> Stream<R> {
    pub fn new(source: R) -> Self {
        Self { source, undecoded: Vec::new(), encoding: None, last: None, has_ended: false }
    }

    fn piece(&mut self) -> io::Result<String> {
        let arrived = match self.source.fill_buf() {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => return Ok(String::new()),
            arrived => arrived?,
        };
        let count = arrived.len();
        self.undecoded.extend(arrived);
        self.source.consume(count);
        self.has_ended = count == 0;
        if self.encoding.is_none() {
            self.encoding = Encoding::of(&self.undecoded).or(self.has_ended.then_some(Encoding::Utf8));
        }
        let decoded = self.decode()?;
        let mut text = String::with_capacity(decoded.len());
        for letter in decoded.chars() {
            match (self.last.replace(letter), letter) {
                (None, '\u{FEFF}') | (Some('\r'), '\n') => {}
                (_, '\r') => text.push('\n'),
                _ => text.push(letter),
            }
        }
        Ok(text)
    }

    fn decode(&mut self) -> io::Result<String> {
        let (bytes, mut text) = (std::mem::take(&mut self.undecoded), String::new());
        match &mut self.encoding {
            None => self.undecoded = bytes,
            Some(Encoding::Utf8) => {
                let mut chunks = bytes.utf8_chunks().peekable();
                while let Some(chunk) = chunks.next() {
                    text += chunk.valid();
                    if chunks.peek().is_none() && !self.has_ended {
                        // The next bytes may complete the character.
                        self.undecoded = chunk.invalid().into();
                    } else {
                        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
                    }
                }
            }
            Some(Encoding::Utf16(decoder)) => {
                text.reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
                let (result, _) = decoder.decode_to_string_without_replacement(&bytes, &mut text, self.has_ended);
                if result != DecoderResult::InputEmpty {
                    return Err(io::Error::other("it starts as UTF-16, but is cut off or damaged"));
                }
            }
        }
        Ok(text)
    }
}

impl<R: BufRead> Iterator for Stream<R> {
    type Item = io::Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.has_ended).then(|| self.piece())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8], at_a_time: usize) -> io::Result<String> {
        Stream::new(io::BufReader::with_capacity(at_a_time, bytes)).collect()
    }

    #[test]
    fn each_encoding_may_be_cut_anywhere() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        for at_a_time in [1, 2, 3, 100] {
            for text in ["(é\r\n𝑥\r)", "\u{FEFF}(é\n𝑥\r\n)"] {
                for bytes in [text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
                    assert_eq!(read(&bytes, at_a_time).unwrap(), "(é\n𝑥\n)");
                }
            }
            assert_eq!(read(b"\xE9 \xC3\xA9 \xE9", at_a_time).unwrap(), "é é é");
            assert!(read(b"\xFF\xFE(\0)", at_a_time).is_err());
        }
    }
}
