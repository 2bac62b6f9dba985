//! A proof as a file, in the format of `docs/certificate-format.md`.
//!
//! Only `read` is trusted, and only to hand the kernel well-formed syntax and to say which theorem it got back. A proof
//! is never deserialised.

mod basis;
mod envelope;
mod leaves;
mod plain;
mod read;
mod statement;
#[cfg(test)]
mod tests;
mod write;

pub use basis::Basis;
pub use envelope::verify;
pub use leaves::Leaves;
#[cfg(test)]
pub use read::apply;
pub use read::{Fault, Verdict};
pub use statement::{Statement, implicit_definitions};
pub use write::write;
