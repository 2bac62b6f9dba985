//! Stability and attractivity of switched systems, by Lyapunov functions.
//!
//! `claim` and `modes` read the goal. `levels` chooses the radius or the time that it asks for, and a set for each mode
//! that runs stay in. For that, `bounds` compares the functions with the norm, and `dwell` weights them by a timer.
//! `flows` shows that no evolution leaves its set. `runs` follows the program, and `switches` shows that each way leads
//! into the next set. `quadratic` guesses a function. All arithmetic goes through `questions`, which keeps it small.
//! Nothing here is trusted.

mod bounds;
mod claim;
mod context;
mod dwell;
mod flows;
mod levels;
mod modes;
mod quadratic;
mod questions;
mod runs;
mod switches;
pub mod tactics;
