//! Sequents, errors and proofs as people see them.

mod document;
mod excerpt;
pub mod output;
pub mod plot;
mod proof;
mod text;

pub use document::{Document, Format};
pub use text::{Ink, Style, counted};
