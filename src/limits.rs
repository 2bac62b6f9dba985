//! Bounds on input, far above real use, that keep time, memory and the stack in hand.

/// The size of a file, in bytes.
pub const FILE_BYTES: u64 = 32 << 20;

/// Brackets inside brackets.
pub const NESTING: usize = 2_000;

/// The height of a tree, which is also the length of a sum, a conjunction or a sequence of statements.
pub const DEPTH: usize = 20_000;

/// The nodes in one formula, with its definitions written out.
pub const SIZE: usize = 1_000_000;

/// The digits of a numeral.
pub const DIGITS: usize = 10_000;

/// The magnitude of an exponent.
pub const EXPONENT: u32 = 10_000;

/// The rounds of one `*` or `+` in a tactic.
pub const REPETITIONS: usize = 100_000;

/// The tactics that one script runs in all, each round of a repetition and each goal counted.
pub const STEPS: usize = 400_000;

/// The stack of every thread that handles formulas: enough for `DEPTH`, whose frames are larger in a debug build.
/// Only what is used is ever touched, but all of it counts towards a limit on address space.
pub const STACK_BYTES: usize = if cfg!(debug_assertions) { 256 << 20 } else { 64 << 20 };
