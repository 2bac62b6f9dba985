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
pub const REPETITIONS: usize = 200_000;

/// The stack of every thread that handles formulas: enough for `DEPTH`. Only what is used is ever touched.
pub const STACK_BYTES: usize = 128 << 20;
