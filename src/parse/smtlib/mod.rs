//! Reads SMT-LIB 2 as plain s-expressions with their places. What they mean is the arithmetic's business.

mod reader;
mod refusal;
mod sexp;
mod stream;

pub use reader::{Reader, is_decimal};
pub use refusal::{Cause, Place, Refusal};
pub use sexp::{Kind, Sexp};
pub use stream::Stream;
