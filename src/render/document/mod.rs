//! A proof as a document: a web page, LaTeX, or a graph. Every text that a user wrote is escaped.

mod content;
mod escape;
mod graph;
mod html;
mod latex;

use std::path::Path;

pub use self::content::Document;
use crate::error::Error;

#[derive(Clone, Copy)]
pub enum Format {
    /// One self-contained web page
    Html,
    /// A LaTeX document
    Latex,
    /// The proof graph as a picture
    Svg,
    /// The proof graph for Graphviz
    Dot,
}

impl Format {
    /// The format that a file's name asks for.
    pub fn of(path: &Path) -> Result<Self, Error> {
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "html" | "htm" => Ok(Self::Html),
            "tex" => Ok(Self::Latex),
            "svg" => Ok(Self::Svg),
            "dot" | "gv" => Ok(Self::Dot),
            _ => Err(Error::new(format!("the name `{}` does not tell the format", path.display()))
                .help("end it in .html, .tex, .svg or .dot")),
        }
    }
}

impl Document {
    pub fn write(&self, format: Format) -> String {
        match format {
            Format::Html => html::page(self),
            Format::Latex => latex::article(self),
            Format::Svg => graph::svg(self, &graph::caption(self)),
            Format::Dot => graph::dot(self),
        }
    }
}
