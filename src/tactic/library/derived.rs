//! Conveniences that KeYmaera X's scripts use, each a few steps of the other tactics.

use super::arithmetic::{TRANSFORM, qe};
use super::differential::{anywhere, refine};
use super::equations::ABBREVIATE;
use super::loops::{LOOP, MR};
use super::propositional::{closing, on};
use super::quantifiers::instance;
use super::rewriting::{name_term, rewrite_all};
use super::system::system_at;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::monotone;
use crate::kernel::sequent::weaken;
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Builtin, Comparison, Connective, Expr, Formula, FormulaKind, ProgramKind, Quantifier, Sequent, Term, TermKind, Var,
};
use crate::tactic::conventions::Layout;
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome, Value, tactics};

tactics! {
    EXPAND_BUILTIN = "absExp" | "abs" | "minmax" (Position) "Names the first `abs`, `min` or `max` in a formula, and assumes its two cases."
        rule "Γ ⊢ P(abs(e)), Δ ⟸ Γ, e≥0 ∧ y=e ∨ e<0 ∧ y=-e ⊢ P(y), Δ" example "==> abs(x)>=x" by "absExp(1)"
        => |call| name_cases(call.engine, call.goal, &call.engine.aim.filter(|term| is_piecewise(term)).cloned().or(first_builtin(&call.subject()?)).ok_or(Failure::needs("a formula with `abs`, `min` or `max`"))?);
    EXPAND_BUILTINS = "expandAll" () "Names every `abs`, `min` and `max` outside programs and quantifiers, and assumes their cases."
        example "==> max(x, y)>=min(x, y)" by "expandAll" => |call| call.engine.saturate(call.goal, &|goal| {
            let mut plain = goal.iter().filter(|(_, formula)| formula.is_first_order() && !formula.has_quantifier());
            plain.find_map(|(_, formula)| first_builtin(formula)).map(|term| name_cases(call.engine, goal, &term)).transpose()
        });
    EDIT = "edit" (OpenFormula, Position) "Like `transform`. Within the formula, `abbrv(e, y)` names a term and `expand(abs(e))` splits it into cases."
        example "==> abs(x)+1>0" by "edit(\"expand(abs(x))>=0\", 1)" => edit;
    APPLY_EQUALITIES = "applyEqualities" () "Rewrites with each assumed equation that gives a variable's value."
        example "x=2; y=x+1 ==> x*y=6" by "applyEqualities" => |call| {
            call.goal.on(Left).try_fold(Derivation::start(call.goal), |done, (place, _)| done.then(|goal| match goal.left[place.index].exposed() {
                FormulaKind::Compare(Equal, left, right) if left.as_var().is_some_and(|var| !right.free().contains(var)) => {
                    rewrite_all(goal, place, false, &|_, _| true)
                }
                _ => Ok(Derivation::start(goal)),
            }))
        };
    GENERALISE = "allRi" | "universalGen" (Term, Optional(Variable), Position) "Proves a conclusion for all values in place of a term."
        rule "Γ ⊢ P(e), Δ ⟸ Γ ⊢ ∀x P(x), Δ" example "==> (x+1)^2>=0" by "allRi(\"x+1\", \"y\", 1)" => |call| {
            let term = call.term(0)?;
            let var = call.variable(1).ok().or(term.as_var()).cloned().unwrap_or_else(|| call.goal.mentioned().fresh("x"));
            let general = call.subject()?.replace_terms(&mut |part| (part == term).then(|| Term::var(&var)));
            quantify(call, &general, &[(var, term.clone())])
        };
    UNIVERSAL_CLOSURE = "universalClosure" (Optional(Terms), Position) "Quantifies over the free variables of a conclusion, the listed ones first."
        rule "Γ ⊢ P(x), Δ ⟸ Γ ⊢ ∀x P(x), Δ" example "==> x^2+y^2>=0" by "universalClosure(1)" => |call| {
            let subject = call.subject()?;
            let listed: Vec<_> = call.terms(0).into_iter().flatten().filter_map(Term::as_var).collect();
            let others = subject.free().iter().filter(|var| var.is_plain() && !listed.contains(var));
            quantify(call, &subject, &listed.iter().copied().chain(others).map(|var| (var.clone(), Term::var(var))).collect::<Vec<_>>())
        };
    THROUGHOUT = "throughout" (Formula, Position) "Like `loop`, but each statement of the body must keep the invariant."
        rule "Γ ⊢ [{α;β}*]P, Δ ⟸ Γ ⊢ J, Δ and J ⊢ P and J ⊢ [α]J and J ⊢ [β]J" example "x=1 ==> [{x:=x+1; x:=2*x;}*]x>0" by "throughout(\"x>0\", 1)"
        => |call| call.engine.run(&LOOP, &[Value::Formula(call.formula(0)?.clone())], call.goal, Some(&call.position))?.on(2, |goal| statement_by_statement(call.engine, goal));
    DROP_CUT = "dCi" (Position) "Drops the last fact that was cut into a domain."
        rule "Γ ⊢ [x'=f & Q∧C]P, Δ ⟸ Γ ⊢ [x'=f & Q]P, Δ" example "x>0 ==> [{x'=1 & x<9 & y>0}]x>0" by "dCi(1)" => |call| {
            let ode = system_at(call.goal, &call.position)?.1;
            let rest = match ode.domain.exposed() {
                FormulaKind::Binary(Connective::And, rest, _) => rest.clone(),
                _ => Formula::constant(true),
            };
            anywhere(call.goal, &call.position, &|goal, place| refine(call.engine, goal, place, &ode.with_domain(rest.clone())))
        };
}

fn edit(call: &Invocation<'_>) -> Outcome {
    let mut marks = Vec::new();
    let plain = call.formula(0)?.replace_terms(&mut |term| match term.kind() {
        TermKind::Apply(name, arguments) if ["abbrv", "expand"].contains(&&**name) => {
            marks.push((name.clone(), arguments.clone()));
            arguments.first().cloned()
        }
        _ => None,
    });
    let transformed = call.engine.run(&TRANSFORM, &[Value::Formula(plain)], call.goal, Some(&call.position))?;
    marks.iter().try_fold(transformed, |done, (mark, arguments)| {
        done.then(|goal| match (&**mark, &arguments[0]) {
            ("expand", term) if matches!(term.kind(), TermKind::Defined(_)) => Ok(Derivation::start(goal)),
            ("expand", term) => name_cases(call.engine, goal, term),
            (_, term) => {
                let name =
                    arguments.get(1).and_then(Term::as_var).map_or(Value::Absent, |var| Value::Variable(var.clone()));
                call.engine.run(&ABBREVIATE, &[Value::Term(term.clone()), name], goal, None)
            }
        })
    })
}

/// The first `abs`, `min` or `max` that has no other inside it.
fn first_builtin(formula: &Formula) -> Option<Term> {
    let is_piecewise = |expr: &Expr| matches!(expr, Expr::Term(term) if is_piecewise(term));
    let mut found = None;
    Expr::from(formula).contains(&mut |expr| {
        if let (Expr::Term(term), true) = (
            expr,
            is_piecewise(expr) && !expr.children().iter().any(|child| child.contains(&mut |part| is_piecewise(part))),
        ) {
            found = Some(term.clone());
        }
        found.is_some()
    });
    found
}

fn name_cases(engine: &Engine<'_>, goal: &Sequent, term: &Term) -> Outcome {
    let (TermKind::Builtin(builtin, arguments), true) = (term.kind(), is_piecewise(term)) else {
        return Err(Failure::needs("`abs`, `min` or `max`"));
    };
    let (name, equation) =
        (goal.mentioned().fresh(&format!("{builtin}{}", engine.conventions.case_suffix)), goal.next_place(Left));
    let (first, other) = (&arguments[0], arguments.get(1).cloned().unwrap_or_else(|| Term::integer(0)));
    let case = |comparison: Comparison, value: Term| {
        comparison.of(first.clone(), other.clone()).and(Equal.of(Term::var(&name), value))
    };
    let cases = match builtin {
        Builtin::Min => case(LessEqual, first.clone()).or(case(Greater, other.clone())),
        Builtin::Max => case(GreaterEqual, first.clone()).or(case(Less, other.clone())),
        _ => case(GreaterEqual, first.clone()).or(case(Less, -first.clone())),
    };
    let named = name_term(engine, goal, &name, term)?.then(|goal| rewrite_all(goal, equation, true, &|_, _| true))?;
    named
        .rule(|goal| monotone(goal, &equation.top(), &cases))?
        .on(1, |goal| Derivation::by(weaken(goal, &|place, _| place.index == 0))?.then(|goal| qe(engine, goal)))
}

/// Replaces the conclusion by `general` for all values of the variables. Their terms give the conclusion back.
fn quantify(call: &Invocation<'_>, general: &Formula, pairs: &[(Var, Term)]) -> Outcome {
    let closure = pairs.iter().rev().fold(general.clone(), |body, (var, _)| Quantifier::Forall.of(var, body));
    Derivation::by(monotone(call.goal, &on(call, Right)?.top(), &closure))?.on(1, |goal| {
        pairs
            .iter()
            .try_fold(Derivation::start(goal), |done, (_, term)| done.then(|goal| instance(goal, Left.at(0), term)))?
            .then(closing)
    })
}

/// `J ⊢ [α;β]J` from `J ⊢ [α]J` and `J ⊢ [β]J`.
fn statement_by_statement(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    let whole = Right.at(0).top();
    match goal.right[0].exposed() {
        FormulaKind::Modal(_, program, invariant) if matches!(program.exposed(), ProgramKind::Sequence(..)) => {
            let composed = Derivation::by(rewrite(goal, &whole, Axiom::Compose))?;
            if engine.conventions.layout == Layout::InPlace {
                return composed
                    .rule(|goal| monotone(goal, &whole.inside(&[1]), invariant))?
                    .then(|goal| statement_by_statement(engine, goal));
            }
            // KeYmaera X leaves statements in braces together.
            let cases =
                composed.then(|goal| engine.run(&MR, &[Value::Formula(invariant.clone())], goal, Some(&whole)))?;
            cases.on(1, |goal| statement_by_statement(engine, goal))
        }
        _ => Ok(Derivation::start(goal)),
    }
}

fn is_piecewise(term: &Term) -> bool {
    matches!(term.kind(), TermKind::Builtin(Builtin::Abs | Builtin::Min | Builtin::Max, _))
}
