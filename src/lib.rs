//! A theorem prover for hybrid systems.

mod algebra;
mod arithmetic;
mod cancel;
mod error;
mod limits;
mod parse;
mod syntax;
