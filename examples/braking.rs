//! Proves that a braking train stays within its limit: `cargo run --example braking`.

use std::io::Write;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut out = std::io::stdout();
    let mut proof = bridle::Proof::of_formula("b>0 & v^2<=2*b*(e-p) -> [{p'=v, v'=-b}]p<=e")?;
    proof.apply(r#"implyR(1); dC("v^2<=2*b*(e-p)", 1)"#)?;
    for goal in proof.goals() {
        writeln!(out, "open: {goal}")?;
    }
    proof.apply(r#"<("Use": dW(1); QE, "Show": dI(1))"#)?;
    assert!(proof.is_proved());
    Ok(write!(out, "proved by:\n{}", proof.script())?)
}
