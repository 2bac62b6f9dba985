//! The reasons for a stop.

/// Why a computation was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stopped {
    #[error("interrupted")]
    Interrupted,
    #[error("the time limit ran out")]
    Timeout,
    #[error("the memory ran out")]
    Memory,
    /// Whoever set the budget catches this and tries something else.
    #[error("the work budget ran out")]
    Budget,
    /// A result would pass one of the algebra's ceilings, so more budget does not help.
    #[error("the numbers or polynomials grow too large")]
    TooLarge,
}
