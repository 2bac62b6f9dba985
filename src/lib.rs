//! A theorem prover for hybrid systems.

mod algebra;
mod arithmetic;
mod cancel;
mod error;
mod explore;
mod kernel;
mod limits;
mod parse;
mod syntax;
mod tactic;
mod cli;
mod render;
mod repl;
mod session;

pub use cli::main;
