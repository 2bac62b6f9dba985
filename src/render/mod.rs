//! Sequents, errors and proofs as people see them. Nothing here changes a proof, and only `output` writes to a stream.

mod document;
mod excerpt;
pub mod narration;
pub mod output;
pub mod plot;
mod proof;
mod text;

pub use document::{Document, Format};
pub use text::{Ink, Style, counted};
