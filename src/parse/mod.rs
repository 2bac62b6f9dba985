//! From text to trees: dL, archives and tactics. Names are resolved while parsing, so every error has its span.

mod ambiguity;
mod archive;
mod declarations;
mod encoding;
mod entries;
mod expression;
mod file;
mod grammar;
mod implicit;
mod lexical;
mod model;
#[cfg(test)]
mod mutations;
mod names;
mod opaque;
mod outline;
mod pieces;
mod program;
#[cfg(test)]
mod properties;
mod reader;
mod salvage;
mod scope;
#[cfg(test)]
mod shorthand;
mod signature;
pub mod smtlib;
mod spelling;
mod syntax_error;
mod tactic;
#[cfg(test)]
mod tests;
mod tree;
mod twins;
mod unsupported;
mod usage;

pub use ambiguity::Ambiguities;
pub use archive::{Archive, Entry, Script};
pub use encoding::decode;
pub use expression::MARK;
pub use file::{beside, read_bytes, read_file, read_file_within};
pub use grammar::is_name;
pub use lexical::{Token, tokens};
pub use model::{Model, split_imports};
pub use scope::{Scope, Symbol, Undeclared};
#[cfg(test)]
pub use shorthand::{defined, formula, sequent, term};
pub use tactic::{Argument, Branch, Locator, ScriptFile, Tactic, TacticKind, Target};
pub use twins::confusion;
pub use unsupported::import_advice;
