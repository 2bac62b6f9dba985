//! What is known of the functions. Each law is stated as text, and proved through the kernel when it is first needed.

pub mod circular;
pub mod exponential;
pub mod implicit;
pub mod inverse;
mod law;
pub mod numeric;

pub use law::{Law, Use, assume};
