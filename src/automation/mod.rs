//! Tactics that search. They work only by calling the library, so what they did can be shown as a script.
//!
//! Nothing here is trusted, and all of it runs under Bridle's own conventions.

mod catalogue;
mod clues;
mod distinct;
mod loops;
mod ode;
mod reaching;
mod search;
mod stability;
mod tactics;
mod unfolding;

pub use catalogue::{TACTICS, engine};
pub use ode::annotations;
