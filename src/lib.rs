//! A theorem prover for hybrid systems in differential dynamic logic, with its own exact real arithmetic.
//!
//! A [`Proof`] starts from a formula, a model or a script, and takes the tactics that the `bridle` prompt takes.
//!
//! ```
//! let mut proof = bridle::Proof::of_formula("b>0 & v^2<=2*b*(e-p) -> [{p'=v, v'=-b}]p<=e")?;
//! proof.apply("implyR(1); solve(1); QE")?;
//! assert!(proof.is_proved());
//! # Ok::<(), bridle::Error>(())
//! ```

mod algebra;
mod api;
mod arithmetic;
mod automation;
mod cancel;
mod certificate;
mod cli;
mod enclosure;
mod error;
mod evidence;
mod examples;
mod explore;
mod fault;
mod floating;
mod kernel;
mod limits;
mod numeric;
mod parse;
mod polynomial;
mod questions;
mod render;
mod repl;
mod session;
mod smtlib;
mod syntax;
mod tactic;

pub use api::Proof;
pub use cli::main;
pub use error::Error;
