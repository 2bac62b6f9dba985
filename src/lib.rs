//! A theorem prover for hybrid systems.

mod algebra;
mod arithmetic;
mod cancel;
