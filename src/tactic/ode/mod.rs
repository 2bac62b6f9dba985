//! Proving properties of differential equations without solving them.
//!
//! `search` is the plan of `ODE`. `invariance` proves a given invariant and `liveness` a diamond. `generate` guesses
//! invariants from `candidates`, `integrals`, `history` and `template`, guided by the floating point of `portrait`,
//! `region` and `fit`. Nothing here is trusted.

mod candidates;
mod field;
mod fit;
mod generate;
mod history;
mod ideal;
mod integrals;
mod invariance;
mod liveness;
mod portrait;
mod region;
mod search;
mod shape;
mod steps;
mod template;

use invariance::{Method, invariant, recalling, with_cofactor};
pub use search::prove;

use super::declaration::tactics;
use super::{Invocation, Outcome};

tactics! {
    ODE = "ODE" (Position) "Proves a property of a differential equation, with its annotations or with invariants that it finds."
        example "x>0 ==> [{x'=x}]x>0" by "ODE(1)" => |call| search::ode(call.engine, call.goal, call.place()?);
    ODE_INV = "ODEinv" | "odeInv" | "odeInvC" | "odeInvariant" | "sAI" | "dRI" (Position)
        "Proves that the postcondition is an invariant. For polynomials, it finds a proof whenever that is so."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ, Q ⊢ P, Δ and the flow leaves P nowhere in Q"
        example "x>=0; y>=0 ==> [{x'=y, y'=x}](x>=0 & y>=0)" by "ODEinv(1)"
        => |call| preferring(call, Method::Induction);
    DBX = "dbx" | "darboux" (Optional(Term), Position) "Proves an invariant by a Darboux cofactor g. Without one, it finds g or goes on as `ODEinv`."
        rule "Γ ⊢ [x'=f & Q]p≥0, Δ ⟸ Γ, Q ⊢ p≥0, Δ and Γ₀, Q ⊢ p'≥g·p" example "x>0 ==> [{x'=-x*y, y'=x}]x>0" by "dbx(1)"
        => |call| match call.term(0) {
            Ok(cofactor) => recalling(call.engine, call.goal, call.place()?, |goal| with_cofactor(call.engine, goal, call.place()?, cofactor)),
            Err(_) => preferring(call, Method::Darboux),
        };
    BARRIER = "barrier" (Position) "Proves an invariant whose boundary the flow crosses only inwards, or goes on as `ODEinv`."
        rule "Γ ⊢ [x'=f & Q]p≥0, Δ ⟸ Γ, Q ⊢ p≥0, Δ and Γ₀, Q, p=0 ⊢ p'>0" example "x<=2 ==> [{x'=1-x^2}]x<=2" by "barrier(1)"
        => |call| preferring(call, Method::Order(1));
    DV = "dV" | "dVAuto" | "diffVar" (Optional(Term), Position) "Proves that a comparison is reached, because it is approached at a least rate ε."
        rule "Γ ⊢ ⟨x'=f & Q⟩p≥0, Δ ⟸ Γ ⊢ ∃ε>0 ∀x (Q ∧ p<0 → p'≥ε), Δ and Γ ⊢ [x'=f & p≤0]Q, Δ, if the solution lasts"
        example "x=0 ==> <{x'=2-x}>x=1" by "dV(1)"
        => |call| liveness::by_variant(call.engine, call.goal, call.place()?, call.term(0).ok());
    K_DOMAIN = "kDomainDiamond" | "kDomD" (Formula, Position) "Replaces a target by one that cannot be reached without passing it."
        rule "Γ ⊢ ⟨x'=f & Q⟩P, Δ ⟸ Γ ⊢ ⟨x'=f & Q⟩G, Δ and Γ ⊢ [x'=f & Q∧¬P]¬G, Δ"
        example "x=0 ==> <{x'=2-x}>x^2=1" by "kDomainDiamond(\"x=1\", 1)"
        => |call| liveness::by_waypoint(call.goal, call.place()?, call.formula(0)?);
}

fn preferring(call: &Invocation<'_>, method: Method) -> Outcome {
    let place = call.place()?;
    recalling(call.engine, call.goal, place, |goal| invariant(call.engine, goal, place, method))
}
