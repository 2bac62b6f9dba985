//! From bytes to text, in the encodings in which people save files, and in mixtures of them.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::lexical::{Token, tokens};

/// Line ends that some editors do not show as such.
const RARE_LINE_ENDS: [char; 3] = ['\u{85}', '\u{2028}', '\u{2029}'];

/// The signs of Windows-1252 that may follow a word, and whose bytes also continue a character of UTF-8.
const AFTER_A_WORD: &str = "\u{A0}…‘’“”–—´·¹²³°«»";

/// Decodes UTF-8, UTF-16, Windows-1252 (which includes Latin-1), or UTF-8 with bytes of Windows-1252 in it.
/// Every kind of line end becomes `\n`. An error is the cause, in words.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    // Our texts are mostly ASCII, so UTF-16 without a byte-order mark shows as zeros in every other byte.
    let mostly_zero =
        |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count() * 4 > bytes.len();
    let (encoding, mark) = Encoding::for_bom(bytes)
        .or_else(|| mostly_zero(1).then_some((UTF_16LE, 0)))
        .or_else(|| mostly_zero(0).then_some((UTF_16BE, 0)))
        .unwrap_or((UTF_8, 0));
    let text = match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        Some(text) => text,
        None if encoding == UTF_8 => mixed(&bytes[mark..])?.into(),
        None => return Err("it starts as Unicode text, but is cut off or damaged".into()),
    };
    if text.contains('\0') {
        return Err("it is not text in UTF-8, UTF-16 or Windows-1252".into());
    }
    let text = text.trim_end_matches('\u{1A}').replace("\r\n", "\n").replace('\r', "\n");
    check_comment_ends(&text)?;
    Ok(text.replace(RARE_LINE_ENDS, "\n"))
}

fn western(bytes: &[u8]) -> String {
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
}

/// Reads as UTF-8 what can be nothing else, and the rest as Windows-1252.
fn mixed(bytes: &[u8]) -> Result<String, String> {
    let (mut text, mut guesses) = (String::new(), Vec::new());
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            match western_reading(letter) {
                None => text.push(letter),
                Some(reading) => {
                    // The bytes of `ß”` and `Ü²` are Syriac, Thaana or N'Ko in UTF-8, which is no rival.
                    if !('\u{700}'..='\u{7FF}').contains(&letter) {
                        guesses.push((text.len()..text.len() + reading.len(), letter));
                    }
                    text += &reading;
                }
            }
        }
        text += &western(chunk.invalid());
    }
    let mut guesses = guesses.into_iter().peekable();
    for (token, range) in tokens(&text) {
        while let Some((guess, letter)) = guesses.next_if(|(guess, _)| guess.start < range.end) {
            if !matches!(token, Token::Comment(_) | Token::Text(_)) {
                let (line, reading) = (line_of(&text, &guess), &text[guess.clone()]);
                return Err(format!(
                    "line {line} has `{letter}` in UTF-8 or `{reading}` in Windows-1252, and the file is not all UTF-8; \
                     type it again, and save the file as UTF-8"
                ));
            }
        }
    }
    Ok(text)
}

/// What the bytes of `letter` say in Windows-1252, if that is the end of a word and its punctuation, such as `É”`.
fn western_reading(letter: char) -> Option<String> {
    // Up to here the first byte reads as `Â`, in which no word ends.
    if letter < '\u{C0}' {
        return None;
    }
    let reading = western(letter.encode_utf8(&mut [0; 4]).as_bytes());
    reading.chars().skip(1).all(|sign| AFTER_A_WORD.contains(sign)).then_some(reading)
}

fn line_of(text: &str, part: &Range<usize>) -> usize {
    text[..part.start].matches('\n').count() + 1
}

/// What follows a rare line end in a `//` comment is code to one editor, and still the comment to another.
fn check_comment_ends(text: &str) -> Result<(), String> {
    if !text.contains(RARE_LINE_ENDS) || !text.trim_end().contains('\n') {
        return Ok(());
    }
    let is_cut = |comment: &str| comment.starts_with("//") && comment.trim_end().contains(RARE_LINE_ENDS);
    match tokens(text).find(|(_, range)| is_cut(&text[range.clone()])) {
        None => Ok(()),
        Some((_, range)) => Err(format!(
            "the comment on line {} holds a Unicode line separator, so it is unclear where it ends; \
             replace that by a space or a line break",
            line_of(text, &range)
        )),
    }
}

/// The character that was meant where `text` starts, if UTF-8 was opened as Windows-1252 there and saved again.
pub fn garbled(text: &str) -> Option<char> {
    // How the accented and Greek letters and the mathematical signs then start.
    let length = match text.chars().next()? {
        'Â' | 'Ã' | 'Î' | 'Ï' => 2,
        'â' => 3,
        _ => return None,
    };
    let start: String = text.chars().take(length).collect();
    std::str::from_utf8(&WINDOWS_1252.encode(&start).0).ok()?.chars().next()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_western(text: &str) -> Vec<u8> {
        WINDOWS_1252.encode(text).0.into()
    }

    #[test]
    fn encodings_and_line_ends_give_the_same_text() {
        let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        for bytes in
            [b"\xEF\xBB\xBFcaf\xC3\xA9\r\n".to_vec(), b"caf\xE9\r".to_vec(), utf16("\u{FEFF}café\n"), utf16("café\n")]
        {
            assert_eq!(decode(&bytes).unwrap(), "café\n");
        }
        assert!(decode(b"\x7FELF\0\x01\x02\x03\x04\x05\x06").is_err());
    }

    #[test]
    fn each_part_of_a_mixture_is_read_in_its_own_encoding() {
        for (old, new) in [("/* Müller */", "x²≥ε·é"), ("größe²>µ &", " größe²>µ"), ("// é\n", "∀x x³>0")]
        {
            for mark in ["", "\u{FEFF}"] {
                let bytes = [mark.as_bytes(), &in_western(old), new.as_bytes()].concat();
                assert_eq!(decode(&bytes).unwrap(), format!("{old}{new}"));
            }
        }
    }

    #[test]
    fn western_text_that_is_utf8_by_chance_stays_western() {
        for text in ["“Maß” für", "/* CAFÉ” é\u{A0}» ü */", "Maß²>ü", "\"É…\" ü"] {
            assert_eq!(decode(&in_western(text)).unwrap(), text);
        }
    }

    #[test]
    fn code_that_reads_in_both_encodings_is_refused_with_its_line() {
        for code in [in_western("Ø²>0"), in_western("é²·x>0"), "β>0".into()] {
            let cause = decode(&[in_western("/* ü */\n"), code].concat()).unwrap_err();
            assert!(cause.starts_with("line 2 has"), "{cause}");
        }
    }

    #[test]
    fn a_comment_must_end_where_every_editor_ends_it() {
        assert!(decode("x>0\n// or\u{2028}| true\n".as_bytes()).unwrap_err().contains("on line 2"));
        assert_eq!(decode("// a\u{2028}x>0\u{2028}".as_bytes()).unwrap(), "// a\nx>0\n");
        assert_eq!(decode("/* // a\u{85}b */\nx".as_bytes()).unwrap(), "/* // a\nb */\nx");
    }
}
