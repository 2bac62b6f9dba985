//! From text to parse trees, within the limits on nesting and memory.

use pest::Parser;
use pest::iterators::Pair;

use super::grammar::{Grammar, Rule};
use super::syntax_error::explain;
use crate::cancel::reserve_memory;
use crate::error::{Error, Span};
use crate::limits;

/// Each name, number or sign takes a few tokens of 40 bytes, in a list that doubles as it grows.
const BYTES_FOR_A_WORD: usize = 320;

const WORDS_BETWEEN_LOOKS: usize = 200_000;

/// A node of the parse tree, which knows its span.
#[derive(Clone)]
pub struct Tree<'a> {
    pub pair: Pair<'a, Rule>,
    pub origin: &'a Span,
}

impl<'a> Tree<'a> {
    pub fn rule(&self) -> Rule {
        self.pair.as_rule()
    }

    pub fn text(&self) -> &'a str {
        self.pair.as_str()
    }

    pub fn span(&self) -> Span {
        let start = self.pair.as_span().start();
        self.origin.slice(start..start + self.text().trim_end().len())
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.span().error(message)
    }

    /// The children, without the closing punctuation that has rules only for the sake of error messages.
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Self> + use<'a> {
        let origin = self.origin;
        self.pair.clone().into_inner().filter(|pair| is_content(pair.as_rule())).map(move |pair| Self { pair, origin })
    }

    pub fn all(&self, rule: Rule) -> impl DoubleEndedIterator<Item = Self> + use<'a> {
        self.children().filter(move |child| child.rule() == rule)
    }

    pub fn descendants(&self, rule: Rule) -> impl Iterator<Item = Self> + use<'a> {
        let origin = self.origin;
        let found = self.pair.clone().into_inner().flatten().filter(move |pair| pair.as_rule() == rule);
        found.map(move |pair| Self { pair, origin })
    }

    pub fn find(&self, rule: Rule) -> Option<Self> {
        self.all(rule).next()
    }

    /// The child that the grammar guarantees.
    pub fn get(&self, rule: Rule) -> Self {
        self.find(rule).expect("the grammar requires this child")
    }

    pub fn first(&self) -> Self {
        self.children().next().expect("the grammar requires a child")
    }

    /// The items of a list in parentheses. A tuple at its end counts as its items, so `f((x,y))` is `f(x,y)`.
    pub fn items(&self) -> Vec<Self> {
        let mut items: Vec<_> = self.children().collect();
        let is_group = |item: &mut Self| item.children().map(|part| part.rule()).eq([Rule::group]);
        while let Some(last) = items.pop_if(is_group) {
            items.extend(last.first().children());
        }
        items
    }

    /// Whether the two differ only in spaces and comments.
    pub fn reads_like(&self, other: &Tree<'_>) -> bool {
        fn shape<'p>(tree: &Tree<'p>) -> impl Iterator<Item = (Rule, usize, &'p str)> {
            let pairs = std::iter::once(tree.pair.clone()).chain(tree.pair.clone().into_inner().flatten());
            pairs.map(|pair| {
                let children = pair.clone().into_inner().count();
                (pair.as_rule(), children, if children == 0 { pair.as_str() } else { "" })
            })
        }
        shape(self).eq(shape(other))
    }

    /// What stands between the quotes of a string.
    pub fn contents(&self) -> Span {
        let inner = self.first().pair.as_span();
        self.origin.slice(inner.start()..inner.end())
    }
}

fn is_content(rule: Rule) -> bool {
    use Rule::{EOI, close_angle, close_brace, close_bracket, close_paren, semicolon};
    !matches!(rule, EOI | semicolon | close_paren | close_bracket | close_brace | close_angle)
}

pub fn parse(rule: Rule, text: &Span) -> Result<Vec<Tree<'_>>, Error> {
    if rule == Rule::archive {
        let marks = ["\"", "End", "Definitions", "Variables", "Problem", "Tactic", "import", "package"];
        check_room(text, marks.iter().map(|mark| text.text().matches(mark).count()).sum())?;
    } else {
        check_nesting(text)?;
        check_room(text, words(text.text()))?;
    }
    let pairs = Grammar::parse(rule, text.text()).map_err(|error| explain(&error, text))?;
    Ok(pairs.filter(|pair| is_content(pair.as_rule())).map(|pair| Tree { pair, origin: text }).collect())
}

/// Roughly the names, numbers and signs in `text`.
pub fn words(text: &str) -> usize {
    let starts_word = |pair: &&[u8]| !pair[1].is_ascii_whitespace() && !pair.iter().all(u8::is_ascii_alphanumeric);
    text.as_bytes().windows(2).filter(starts_word).count()
}

/// The generated parser cannot be stopped, and would abort the process where memory is short.
pub fn check_room(text: &Span, words: usize) -> Result<(), Error> {
    reserve_memory(words * BYTES_FOR_A_WORD).map_err(|stopped| {
        Error::new(format!("{stopped}: `{}` is too large to read", text.source_name()))
            .help("split it, or allow more memory")
    })
}

/// Memory that was seen to be there, for many small pieces of text of which none is worth a look by itself.
pub struct Allowance(usize);

impl Default for Allowance {
    fn default() -> Self {
        Self(WORDS_BETWEEN_LOOKS / 2)
    }
}

impl Allowance {
    pub fn take(&mut self, text: &Span, words: usize) -> Result<(), Error> {
        if words > self.0 {
            self.0 = words.max(WORDS_BETWEEN_LOOKS);
            check_room(text, self.0)?;
        }
        self.0 -= words;
        Ok(())
    }
}

/// The generated parser recurses once for each open bracket, diamond and `else if`, so these are counted first.
fn check_nesting(text: &Span) -> Result<(), Error> {
    let bytes = text.text().as_bytes();
    let (mut depth, mut others, mut index) = (0_usize, 0_usize, 0);
    while index < bytes.len() {
        let rest = &bytes[index..];
        let skip_to = |end: &[u8]| {
            rest.windows(end.len()).skip(2).position(|window| window == end).map_or(rest.len(), |at| at + 2)
        };
        match rest {
            [b'/', b'*', ..] => index += skip_to(b"*/"),
            [b'/', b'/', ..] => index += skip_to(b"\n"),
            [b'(' | b'[' | b'{', ..] => depth += 1,
            [b')' | b']' | b'}', ..] => depth = depth.saturating_sub(1),
            [b'?' | b'#', ..] | [b':', b'=', ..] | [b'e', b'l', b's', b'e', ..] | [0xE2, 0x89, 0x94, ..] => others += 1,
            [b';', ..] if !rest[1..].trim_ascii_start().starts_with(b"else") => others = others.saturating_sub(1),
            _ => {}
        }
        if depth > limits::NESTING || others > limits::DEPTH {
            let start = text.text().floor_char_boundary(index);
            return Err(too_nested(&text.slice(start..start)));
        }
        index += 1;
    }
    Ok(())
}

pub fn too_nested(span: &Span) -> Error {
    span.slice(0..0).error(format!("this is nested more than {} deep", limits::NESTING))
}
