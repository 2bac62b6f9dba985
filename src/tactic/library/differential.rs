//! One step of reasoning about a differential equation: solving, weakening, induction, cuts, ghosts and refinement.

use super::arithmetic::qe;
use super::cuts::cuts;
use super::induction;
use super::programs::plain;
use super::propositional::{close, closing};
use super::solving::{solve, solve_at_end};
use super::system::{ghost_equations, system_at, with_condition};
use super::weakening::{assume_in_place, weaken, weaken_keeping_facts};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{context_at, monotone, unchanged_by};
use crate::kernel::ode::{self, Evolution};
use crate::kernel::sequent;
use crate::polynomial::Symbols;
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Comparison, Expr, Formula, Modality, Ode, Operator, Place, Polarity, Position, Rate, Sequent, Term, TermKind,
    VarSet,
};
use crate::tactic::conventions::Layout;
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome, Value, tactics};

tactics! {
    SOLVE = "solve" | "diffSolve" (Position) "Replaces a differential equation by its solution: a polynomial, or for a linear system one with `exp`, `sin` and `cos`."
        rule "[x'=f & Q]P ↔ ∀t≥0 ((∀s∈[0,t] Q(y(s))) → P(y(t)))" example "v>=0; x>0 ==> [{x'=v, v'=2}]x>0" by "solve(1)"
        => |call| solve(call.engine, call.goal, &call.position);
    SOLVE_END = "solveEnd" (Position) "Like `solve`. Under KeYmaera X's conventions it assumes the domain only at the end."
        example "v>=0; x>0 ==> [{x'=v, v'=2 & x<9}]x>0" by "solveEnd(1)" => |call| solve_at_end(call.engine, call.goal, &call.position);
    DW = "dW" | "diffWeaken" (Position) "Proves the postcondition from the domain and the constant facts."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ₀, Q ⊢ P" example "x>5 ==> [{x'=-x & x>1}]x>0" by "dW(1)" => |call| weaken(call.engine, call.goal, &call.position);
    DW_PLUS = "dWplus" | "dWPlus" (Position) "Like `dW`, but keeps the other facts, as facts about the initial values."
        rule "Γ(x) ⊢ [x'=f & Q]P, Δ ⟸ Γ(x₀), Q ⊢ P, Δ" example "x>5 ==> [{x'=-x & x>1}]x>0" by "dWplus(1)" => |call| weaken_keeping_facts(call.engine, call.goal, &call.position);
    DI = "dI" | "diffInd" | "autoDiffInd" (Position) "Proves an invariant by its derivative, and leaves open what arithmetic cannot close."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ, Q ⊢ P, Δ and Γ₀, Q ⊢ [x':=f](P)'" example "x^2+y^2=1 ==> [{x'=-y, y'=x}]x^2+y^2=1" by "dI(1)"
        => |call| induction::attempt(call.engine, call.goal, &call.position);
    DI_CLOSE = "dIClose" | "openDiffInd" (Position) "Proves an invariant by its derivative, or fails. A strict inequality may assume itself."
        rule "Γ ⊢ [x'=f & Q]p>0, Δ ⟸ Γ, Q ⊢ p>0, Δ and Γ₀, Q, p>0 ⊢ [x':=f](p)'≥0" example "x>0 ==> [{x'=x}]x>0" by "dIClose(1)"
        => |call| match call.engine.conventions.layout {
            Layout::InPlace => induction::close(call.engine, call.goal, &call.position),
            Layout::Appending => induction::attempt(call.engine, call.goal, &call.position),
        };
    DI_RULE = "dIRule" (Position) "Applies differential induction, and leaves its goals (dI Init, dI Step)."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ, Q ⊢ P, Δ and Γ₀, Q ⊢ [x':=f](P)'" example "x>0 ==> [{x'=2}]x>0" by "dIRule(1)"
        => |call| induction::rule(call.engine, call.goal, &call.position);
    DC = "dC" | "diffCut" | "DC" (Formulas, Position) "Adds a fact to the domain (Use), and proves that it always holds (Show). `old(x)` is the initial x."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ ⊢ [x'=f & Q∧C]P, Δ and Γ ⊢ [x'=f & Q]C, Δ"
        example "x>0; v>0 ==> [{x'=v, v'=1}]x>0" by "dC(\"v>=old(v)\", 1)" => |call| cuts(call, |goal, _| Ok(Derivation::start(goal)));
    DIFF_INVARIANT = "diffInvariant" (Formulas, Position) "Adds a fact to the domain, proving it by differential induction."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ ⊢ [x'=f & Q∧C]P, Δ" example "x>0; v>0 ==> [{x'=v, v'=1}]x>0" by "diffInvariant(\"v>0\", 1)"
        => |call| cuts(call, |goal, position| induction::close(call.engine, goal, position)?.then(|goal| call.engine.auto(goal))?.closed());
    DG = "dG" | "diffGhost" (Ode, Optional(Formula), Position) "Adds a ghost with a linear equation, and perhaps a new postcondition that implies the old."
        rule "[x'=f & Q]P ↔ ∃y [x'=f, y'=a·y+b & Q]P" example "x>0 ==> [{x'=-x}]x>0" by "dG(\"y'=y/2\", \"x*y^2=1\", 1)" => ghosts;
    DG_INVERSE = "dGi" (Optional(Variable), Position) "Drops the equation of a variable that nothing reads; by default, the first."
        rule "Γ ⊢ [y'=g, x'=f & Q]P, Δ ⟸ Γ ⊢ [x'=f & Q]P, Δ" example "x>0 ==> [{t'=1, x'=x}]x>0" by "dGi(1)" => |call| {
            let first = &Evolution::at(call.goal, call.place()?)?.ode.rates[0].var;
            Derivation::by(ode::project(call.goal, call.place()?, &VarSet::of(call.variable(0).unwrap_or(first))))
        };
    DR = "dR" | "DR" | "diffRefine" (Formula, Position) "Replaces the domain (Use), and proves that this loses nothing (Show)."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ ⊢ [x'=f & R]P, Δ and Γ ⊢ [x'=f & Q]R, Δ" example "==> [{x'=-1 & x>1}]x>0" by "dR(\"x>0\", 1)" => |call| match call.engine.conventions.layout {
            Layout::InPlace => new_domain(call),
            Layout::Appending => new_domain_shown_alone(call),
        };
    DDR = "dDR" (Formula, Position) "Like `dR`. On a diamond to prove, Show is the first goal under all conventions."
        example "==> <{x'=1 & x>-1 | x<1}>x>0" by "dDR(\"true\", 1)" => new_domain;
    D_REFINE = "dRefine" (Ode, Position) "Replaces a system by one with more runs in a box to prove, or fewer in an assumed one. Without a domain, it keeps the old."
        rule "Γ, [W]P ⊢ Δ ⟸ Γ, [N]P ⊢ Δ, if Γ₀, N ⊢ W" example "[{-1<=x'<=1}]x<5 ==> false" by "dRefine(\"x'=1\", -1)" => |call| {
            let (new, old) = (call.ode(0)?, system_at(call.goal, &call.position)?.1);
            let new = if new.domain.is_constant(true) { new.with_domain(old.domain) } else { new.clone() };
            anywhere(call.goal, &call.position, &|goal, place| refine(call.engine, goal, place, &new))
        };
    DOMAIN = "DW" | "DWd" (Position) "Assumes the domain in the postcondition."
        rule "[x'=f & Q]P ↔ [x'=f & Q](Q → P)" example "==> [{x'=-1 & x>1}]x>0" by "DW(1)" => |call| plain(call, Axiom::Domain);
    EFFECT = "DE" (Position) "Gives the primes in the postcondition their values."
        rule "[x'=f & Q]P ↔ [x'=f & Q][x':=f]P" example "==> [{x'=2}]x'>0" by "DE(1)" => |call| plain(call, Axiom::Effect);
    STAY = "DX" | "diffSkip" (Position) "Singles out the evolution that takes no time."
        rule "[x'=f & Q]P ↔ (Q → P) ∧ [x'=f & Q]P" example "[{x'=x}]x>0 ==> x>0" by "DX(-1)" => |call| plain(call, Axiom::Stay);
    AT_ONCE = "atOnce" | "dDX" (Position) "Commits an evolution to take no time: a diamond to prove, or an assumed box."
        rule "Q ∧ P → ⟨x'=f & Q⟩P" example "x>0 ==> <{x'=x}>x>0" by "atOnce(1)" => |call| super::loops::pick(call.goal, &call.position, Axiom::Stay, 0);
    UNPACK_DOMAIN = "diffUnpackEvolDomain" | "diffUnpackEvolutionDomainInitially" (Position) "Assumes that the domain holds at the start."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ, Q ⊢ [x'=f & Q]P, Δ" example "x<0 ==> [{x'=1 & x>0}]false" by "diffUnpackEvolDomain(1)" => |call| {
            let place = Evolution::to_prove(call.goal, call.place()?)?.place;
            plain(call, Axiom::Start)?.then(|goal| assume_in_place(goal, place))
        };
}

/// Applies to a subformula a rule that replaces a whole formula in its first premise.
pub(super) fn anywhere(goal: &Sequent, position: &Position, rule: &dyn Fn(&Sequent, Place) -> Outcome) -> Outcome {
    if position.is_top() {
        return rule(goal, position.place);
    }
    let context = context_at(goal, position)?;
    let place = if context.polarity == Polarity::Negative { Left.at(0) } else { Right.at(0) };
    let facts = Sequent::new(unchanged_by(goal, position.place, &context.written), []);
    let trial = rule(&facts.inserted(place, context.formula), place)?;
    let new = trial
        .goals()
        .first()
        .and_then(|goal| goal.get(place))
        .ok_or(Failure::needs("a whole formula, not a part of one"))?;
    Derivation::by(monotone(goal, position, new))?.on(1, |goal| rule(goal, place)?.on(0, closing))
}

fn ghosts(call: &Invocation<'_>) -> Outcome {
    let added = ghost_equations(call.ode(0)?)?;
    let mut position = call.position.clone();
    let mut derivation = Derivation::start(call.goal);
    for rate in added {
        derivation =
            derivation.on(0, |goal| anywhere(goal, &position, &|goal, place| ghost(call.engine, goal, place, rate)))?;
        position = position.inside(&[0]);
    }
    let Ok(post) = call.formula(1) else { return Ok(derivation) };
    // The new postcondition need imply the old one only within the domain.
    let in_domain = |goal: &Sequent| {
        let (_, ode, old) = system_at(goal, &position)?;
        let new = context_at(goal, &position)?.formula.replace_at(&[1], post.clone()).unwrap_or(old);
        Derivation::by(monotone(goal, &position, &new))?.on(1, |goal| {
            let assumed = if ode.domain.is_constant(true) {
                Derivation::start(goal)
            } else {
                Derivation::by(rewrite(goal, &Right.at(0).top(), Axiom::Domain))?
            };
            assumed
                .rule(|goal| monotone(goal, &Right.at(0).inside(&[1]), post))?
                .then(|goal| close(goal).map_or_else(|| qe(call.engine, goal), Ok))
        })
    };
    derivation.on(0, in_domain)
}

/// Adds one ghost, leaving only the goal with it.
fn ghost(engine: &Engine<'_>, goal: &Sequent, place: Place, rate: &Rate) -> Outcome {
    let (a, b) = linear_parts(engine, rate)?;
    let haunt = |goal: &Sequent| Derivation::by(ode::ghost(goal, place, &rate.var, a.as_ref(), &b));
    if engine.conventions.layout == Layout::Appending {
        return cut_denominators(engine, goal, place, &rate.term)?
            .then(|goal| with_condition(engine, goal, place, 1, haunt));
    }
    haunt(goal)?.on(1, |goal| {
        Failure::caught(qe(engine, goal))?.ok_or_else(|| {
            Failure::because(format!(
                "the ghost might not last as long as the evolution: the domain must ensure {}",
                goal.right[0]
            ))
        })
    })
}

/// What may be spent on showing that a denominator stays nonzero.
const DENOMINATOR_BUDGET: u64 = 500_000;

/// Cuts `d!=0` for each denominator d of `rate` of whose sign the domain says nothing, as far as that is proved.
fn cut_denominators(engine: &Engine<'_>, goal: &Sequent, place: Place, rate: &Term) -> Outcome {
    let mut denominators = Vec::new();
    Expr::from(rate).visit(&mut |expr| {
        if let Expr::Term(term) = expr
            && let TermKind::Binary(Operator::Divide, _, denominator) = term.kind()
        {
            denominators.extend(denominator.as_rational().is_none().then(|| denominator.clone()));
        }
    });
    denominators.iter().try_fold(Derivation::start(goal), |done, denominator| {
        done.then(|goal| {
            let (domain, zero) = (system_at(goal, &place.top())?.1.domain.conjuncts(), Term::integer(0));
            let signs = [Comparison::NotEqual, Comparison::Less, Comparison::Greater];
            let [nonzero, negative, positive] = signs.map(|sign| sign.of(denominator.clone(), zero.clone()));
            if [&nonzero, &negative, &positive].iter().any(|sign| domain.contains(sign)) {
                return Ok(Derivation::start(goal));
            }
            let cases = engine.run(&DC, &[Value::Formulas(vec![nonzero])], goal, Some(&place.top()))?;
            let shown = |engine: &Engine<'_>| cases.on(1, |goal| engine.prove(goal));
            Ok(engine.native().attempt(DENOMINATOR_BUDGET, shown)?.unwrap_or_else(|| Derivation::start(goal)))
        })
    })
}

/// `a` and `b` such that the rate of y is `a*y+b`.
fn linear_parts(engine: &Engine<'_>, rate: &Rate) -> Result<(Option<Term>, Term), Failure> {
    let is_constant = |term: &Term| !term.free().contains(&rate.var);
    let coefficient = |term: &Term| match term.kind() {
        TermKind::Binary(Operator::Multiply, a, y) if y.as_var() == Some(&rate.var) && is_constant(a) => {
            Some(a.clone())
        }
        _ => None,
    };
    match rate.term.kind() {
        _ if is_constant(&rate.term) => return Ok((None, rate.term.clone())),
        TermKind::Binary(Operator::Add, product, b) if is_constant(b) && coefficient(product).is_some() => {
            return Ok((coefficient(product), b.clone()));
        }
        _ => {}
    }
    let mut symbols = Symbols::default();
    let (polynomial, ghost) = (symbols.polynomial(&rate.term, &engine.cancel)?, symbols.variable(&rate.var));
    let [b, a] = [0, 1].map(|degree| symbols.term(&polynomial.coefficient(ghost, degree)));
    if polynomial.degree(ghost) > 1 || !is_constant(&a) || !is_constant(&b) {
        return Err(Failure::because(format!("the equation of the ghost `{}` must be linear in it", rate.var)));
    }
    Ok((Some(a), b))
}

/// Replaces the system at `place`, proving by arithmetic that the runs are included as they must be.
pub(super) fn refine(engine: &Engine<'_>, goal: &Sequent, place: Place, other: &Ode) -> Outcome {
    Derivation::by(ode::refine(goal, place, other))?.on(1, |goal| qe(engine, goal))
}

/// Use comes first, and Show has no other conclusion.
fn new_domain_shown_alone(call: &Invocation<'_>) -> Outcome {
    let place = call.place()?;
    let is_diamond = Evolution::at(call.goal, place)?.modality == Modality::Diamond;
    let cases = new_domain(call)?.arranged(if is_diamond && place.side == Right { vec![1, 0] } else { vec![0, 1] });
    cases.on(1, |goal| {
        let shown = if place.side == Right && !is_diamond { place } else { Right.at(goal.right.len() - 1) };
        Derivation::by(sequent::weaken(goal, &|other, _| other.side == Left || other == shown))
    })
}

fn new_domain(call: &Invocation<'_>) -> Outcome {
    let (place, domain) = (call.place()?, call.formula(0)?);
    let Evolution { ode, modality, .. } = Evolution::at(call.goal, place)?;
    let swap = |goal: &Sequent, domain: &Formula| refine(call.engine, goal, place, &ode.with_domain(domain.clone()));
    let premises = if (modality == Modality::Box) == (place.side == Right) {
        Derivation::by(ode::cut(call.goal, place, domain))?.on(0, |goal| swap(goal, domain))?
    } else {
        // The new runs must be old ones: narrow to both domains, then drop the old one as a cut in reverse.
        let new = modality.of(ode.with_domain(domain.clone()).program(), Evolution::at(call.goal, place)?.post.clone());
        let (kept, other) = (usize::from(place.side == Right), call.goal.next_place(place.side.other()));
        let both = Derivation::by(sequent::cut(call.goal, &new))?;
        let justified = both.on(1 - kept, |goal| {
            let narrowed = Derivation::by(ode::cut(goal, other, &ode.domain))?;
            narrowed.on(0, |goal| refine(call.engine, goal, other, ode)?.then(closing))
        })?;
        justified.then(|goal| super::propositional::hide(goal, place))?
    };
    let show_first = modality == Modality::Diamond && place.side == Right;
    Ok(premises.labelled(if show_first { ["Show", "Use"] } else { ["Use", "Show"] }))
}
