//! The s-expression of one command. Its nodes lie in one list, so that deep nesting needs no deep recursion.

use std::fmt;

use super::refusal::{Cause, Place, Refusal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Symbol,
    Number,
    Keyword,
    String,
    /// A binary or hexadecimal literal.
    Bits,
    List,
}

/// A node, which those inside it follow. It lies at the bytes `start..end` of its command.
pub(super) struct Node {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    /// The index of the first later node that is not inside it.
    pub next: u32,
}

pub struct Command<'a> {
    pub(super) text: &'a str,
    pub(super) place: Place,
    pub(super) nodes: &'a [Node],
}

impl Command<'_> {
    pub fn sexp(&self) -> Sexp<'_> {
        Sexp { command: self, index: 0 }
    }
}

#[derive(Clone, Copy)]
pub struct Sexp<'a> {
    command: &'a Command<'a>,
    index: usize,
}

impl<'a> Sexp<'a> {
    fn node(self) -> &'a Node {
        &self.command.nodes[self.index]
    }

    pub fn kind(self) -> Kind {
        self.node().kind
    }

    /// As it was written.
    pub fn text(self) -> &'a str {
        &self.command.text[self.node().start as usize..self.node().end as usize]
    }

    pub fn place(self) -> Place {
        self.command.place.after(&self.command.text[..self.node().start as usize])
    }

    pub fn mistake(self, message: impl Into<String>) -> Refusal {
        self.place().refuse(self.text().len(), message)
    }

    pub fn unsupported(self, message: impl Into<String>) -> Refusal {
        self.mistake(message).because(Cause::Unsupported)
    }

    /// A symbol without its bars, if it has any.
    pub fn as_symbol(self) -> Option<&'a str> {
        let text = self.text();
        (self.kind() == Kind::Symbol).then(|| if text.starts_with('|') { &text[1..text.len() - 1] } else { text })
    }

    pub fn symbol(self) -> Result<&'a str, Refusal> {
        self.as_symbol().ok_or_else(|| self.mistake("a name is needed here"))
    }

    pub fn keyword(self) -> Result<&'a str, Refusal> {
        match self.kind() {
            Kind::Keyword => Ok(self.text()),
            _ => Err(self.mistake("a keyword, which starts with `:`, is needed here")),
        }
    }

    /// The items of a list. Anything else has none.
    pub fn items(self) -> impl Iterator<Item = Self> {
        let inside = move |index: usize| (index < self.node().next as usize).then_some(Self { index, ..self });
        std::iter::successors(inside(self.index + 1), move |item| inside(item.node().next as usize))
    }

    pub fn list(self) -> Result<Vec<Self>, Refusal> {
        match self.kind() {
            Kind::List => Ok(self.items().collect()),
            _ => Err(self.mistake("a list in parentheses is needed here")),
        }
    }

    /// `((name thing) ...)`.
    pub fn bindings(self) -> Result<Vec<(&'a str, Self)>, Refusal> {
        let binding = |item: Self| match item.list()?[..] {
            [name, thing] => Ok((name.symbol()?, thing)),
            _ => Err(item.mistake("a name and one thing are needed here")),
        };
        self.list()?.into_iter().map(binding).collect()
    }

    /// Itself and everything inside it, in the order of the text.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index..self.node().next as usize).map(move |index| Self { index, ..self })
    }
}

/// With single spaces and without comments.
impl fmt::Display for Sexp<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (mut open, mut separator) = (Vec::new(), "");
        for part in self.descendants() {
            if part.kind() == Kind::List {
                write!(out, "{}(", std::mem::take(&mut separator))?;
                open.push(part.node().next as usize);
            } else {
                write!(out, "{}{}", std::mem::replace(&mut separator, " "), part.text())?;
            }
            while open.pop_if(|next| *next == part.index + 1).is_some() {
                out.write_str(")")?;
                separator = " ";
            }
        }
        Ok(())
    }
}
