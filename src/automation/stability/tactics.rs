//! The six tactics: stability and attractivity, each with a common Lyapunov function, one for each mode, or dwell times.

use dashu::rational::RBig;

use super::claim::Property::{self, Attractivity, Stability};
use super::claim::{Claim, open};
use super::context::Context;
use super::dwell::{Energy, Timing, best_rate, timer};
use super::levels::plan;
use super::quadratic::{self, Demand};
use super::questions::{Questions, requiring};
use super::runs;
use crate::syntax::{Formula, FormulaKind, Term};
use crate::tactic::{Failure, Invocation, Outcome, tactics};

tactics! {
    STABILITY_COMMON = "stabilityCLF" (Optional(Term), Position)
        "Proves a switched system stable by a Lyapunov function common to its modes. Without one, it searches for a quadratic one."
        example "==> \\forall e (e>0 -> \\exists d (d>0 & \\forall x (x^2<d^2 -> [{{x'=-x} ++ {x'=-x^3}}*]x^2<e^2)))"
        by "stabilityCLF(\"x^2\", 1)" => |call| with_claim(call, Stability, common);
    ATTRACTIVITY_COMMON = "attractivityCLF" (Optional(Term), Position)
        "Proves a switched system attractive by a Lyapunov function common to its modes. Without one, it searches for a quadratic one."
        example "e>0 ==> \\exists T \\forall x (x^2<d^2 -> [t:=0; {{x'=-x, t'=1} ++ {x'=-x^3, t'=1}}*](t>=T -> x^2<e^2))"
        by "attractivityCLF(\"x^2\", 1)" => |call| with_claim(call, Attractivity, common);
    STABILITY_BY_STATE = "stabilityStateMLF" (Terms, Position)
        "Proves a switched system stable by a Lyapunov function for each mode, which no switch increases."
        example "e>0 ==> \\exists d (d>0 & \\forall x (x^2<d^2 -> [{{x'=-x & x>=0} ++ {x'=x^2 & x<=0}}*]x^2<e^2))"
        by "stabilityStateMLF(\"x^2 :: -x^3 :: nil\", 1)" => |call| with_claim(call, Stability, by_state);
    ATTRACTIVITY_BY_STATE = "attractivityStateMLF" (Terms, Position)
        "Proves a switched system attractive by a Lyapunov function for each mode, which no switch increases."
        example "e>0 ==> \\exists T \\forall x (x^2<d^2 -> [t:=0; {{x'=-x, t'=1 & x>=0} ++ {x'=x^2, t'=1 & x<=0}}*](t>=T -> x^2<e^2))"
        by "attractivityStateMLF(\"x^2 :: -x^3 :: nil\", 1)" => |call| with_claim(call, Attractivity, by_state);
    STABILITY_BY_TIME = "stabilityTimeMLF" (Terms, Formulas, Position)
        "Proves a system with dwell times stable by a Lyapunov function V and a rate λ for each mode, with V'≤-λV. A rate is written `λ>0` or `λ<=0`."
        example "e>0 ==> \\exists d (d>0 & \\forall x (x^2<d^2 -> [s:=0; {{?s>=1; x:=2*x; s:=0; ++ ?true;} {x'=-x, s'=1}}*]x^2<e^2))"
        by "stabilityTimeMLF(\"x^2\", \"2>0\", 1)" => |call| with_claim(call, Stability, by_time);
    ATTRACTIVITY_BY_TIME = "attractivityTimeMLF" (Terms, Formulas, Term, Position)
        "Like `stabilityTimeMLF`, for attractivity. The last term is a positive rate at which the whole system decays."
        example "e>0 ==> \\exists T \\forall x (x^2<d^2 -> [t:=0; s:=0; {{?s>=1; x:=2*x; s:=0; ++ ?true;} {x'=-x, s'=1, t'=1}}*](t>=T -> x^2<e^2))"
        by "attractivityTimeMLF(\"x^2\", \"2>0\", \"1/10\", 1)" => |call| with_claim(call, Attractivity, by_time);
}

/// The orders of the Taylor polynomials: in a first try with the given rates, and in a second with the best.
const ORDERS: [u32; 2] = [5, 19];

/// The second try divides the margin by this.
const MARGIN_CUT: u32 = 1024;

type Method = fn(&Invocation<'_>, &Context<'_>, &Claim) -> Outcome;

fn with_claim(call: &Invocation<'_>, property: Property, method: Method) -> Outcome {
    let derivation = open(call.goal, call.place()?, property)?;
    let claim = Claim::of(&derivation.goals()[0], property)?;
    call.search(|engine| {
        let questions = Questions::new(engine, &claim.state);
        method(call, &Context { questions: &questions, derivation }, &claim)
    })
}

/// The `what` of each mode. A single one stands for all.
fn one_each(claim: &Claim, terms: &[Term], what: &str) -> Result<Vec<Term>, Failure> {
    let (wanted, given) = (claim.modes.len(), terms.len());
    if given != wanted && given != 1 {
        return Err(Failure::because(format!("there must be one {what} for each mode: {wanted}, and not {given}")));
    }
    Ok(terms.iter().cycle().take(wanted).map(Term::unfolded).collect())
}

fn by_energies(mut context: Context<'_>, claim: &Claim, energies: &[Energy]) -> Outcome {
    let plan = plan(&mut context, claim, energies)?;
    runs::prove(&context, &plan)
}

fn by_functions(context: &Context<'_>, claim: &Claim, functions: &[Term]) -> Outcome {
    let functions = one_each(claim, functions, "Lyapunov function")?;
    let energies = claim.modes.iter().zip(&functions).map(|(mode, function)| Energy::plain(context, mode, function));
    by_energies(context.clone(), claim, &energies.collect::<Result<Vec<_>, _>>()?)
}

fn by_state(call: &Invocation<'_>, context: &Context<'_>, claim: &Claim) -> Outcome {
    by_functions(context, claim, call.terms(0)?)
}

fn common(call: &Invocation<'_>, context: &Context<'_>, claim: &Claim) -> Outcome {
    let by = |function: &Term| by_functions(context, claim, std::slice::from_ref(function));
    if let Ok(function) = call.term(0) {
        return by(function);
    }
    let by_norm = by(&claim.start.norm);
    if !by_norm.as_ref().is_err_and(Failure::is_recoverable) {
        return by_norm;
    }
    let demands: &[_] = match claim.clock {
        Some(_) => &[Demand::Decreasing],
        None => &[Demand::Decreasing, Demand::NotIncreasing, Demand::DecreasingAtFirstOrder],
    };
    for basis in quadratic::bases(claim) {
        for demand in demands {
            if let Some(function) = quadratic::search(context, claim, &basis, *demand)?
                && let Some(proof) = Failure::caught(by(&function))?
            {
                return Ok(proof);
            }
        }
    }
    requiring(by_norm, || "no quadratic Lyapunov function was found; the norm was tried too".into())
}

/// The λ of `λ>0` or `λ<=0`. Its sign is worked out anew.
fn rate_of(formula: &Formula) -> Result<Term, Failure> {
    match formula.exposed() {
        FormulaKind::Compare(_, rate, zero) if zero.as_rational() == Some(RBig::ZERO) => Ok(rate.clone()),
        _ => Err(Failure::because(format!("a rate is written like `2>0` or `-2<=0`, and not `{formula}`"))),
    }
}

fn by_time(call: &Invocation<'_>, context: &Context<'_>, claim: &Claim) -> Outcome {
    let functions = one_each(claim, call.terms(0)?, "Lyapunov function")?;
    let rates = one_each(claim, &call.formulas(1)?.iter().map(rate_of).collect::<Result<Vec<_>, _>>()?, "rate")?;
    let margin = call.term(2).map_or_else(|_| Term::integer(0), Term::unfolded);
    let timing = Timing { timer: timer(claim)?, margin, order: ORDERS[0] };
    let modes: Vec<_> = claim.modes.iter().map(|mode| timing.timed(mode)).collect();
    let attempt = |timing: &Timing, rates: &[Term]| {
        let mut context = context.clone();
        let weighted = |index: usize| timing.energy(&mut context, &modes[index], &functions[index], &rates[index]);
        let energies = (0..modes.len()).map(weighted).collect::<Result<Vec<_>, _>>()?;
        by_energies(context, claim, &energies)
    };
    if let Some(proof) = Failure::caught(attempt(&timing, &rates))? {
        return Ok(proof);
    }
    let best = (0..modes.len()).map(|index| best_rate(context, &modes[index], &functions[index], &rates[index]));
    let finer = Timing { margin: timing.margin / Term::integer(MARGIN_CUT), order: ORDERS[1], ..timing };
    attempt(&finer, &best.collect::<Result<Vec<_>, _>>()?)
}
