//! Loop invariants and variants, and the rules that replace a postcondition.

use super::facts::Unchanged;
use super::initial::remember;
use super::propositional::{closing, tautology};
use super::quantifiers::instance;
use super::recast::{from_premises, recast, to_the_end};
use super::schema::sealed::{self, only, restated, seal};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{context_at, generalise, monotone};
use crate::kernel::loops::{convergence, induction};
use crate::kernel::quantifiers::skolemise;
use crate::kernel::sequent::{connective, weaken};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Connective, Formula, FormulaKind, Modality, Place, Polarity, Position, ProgramKind, Quantifier, Sequent, Side,
    Term, Var, VarSet,
};
use crate::tactic::conventions::Layout;
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome, tactics};

tactics! {
    LOOP = "loop" (Formula, Position) "Proves a loop by an invariant that holds at first (Init), suffices (Post) and is kept (Step)."
        rule "Γ ⊢ [α*]P, Δ ⟸ Γ ⊢ J, Δ and J, Γ₀ ⊢ P and J, Γ₀ ⊢ [α]J" example "x=1 ==> [{x:=x+1;}*]x>0" by "loop(\"x>=1\", 1)" => invariant;
    LOOP_RULE = "loopRule" (Formula, Position) "Like `loop`, but keeps no other fact, and has its goals in the order Init, Step, Post."
        rule "Γ ⊢ [α*]P, Δ ⟸ Γ ⊢ J, Δ and J ⊢ [α]J and J ⊢ P" example "x=1 ==> [{x:=x+1;}*]x>0" by "loopRule(\"x>=1\", 1)"
        => |call| bare_induction(call.goal, call.place()?, call.formula(0)?);
    CON = "con" (Optional(Variable), OpenFormula, Position) "Proves that a loop reaches its goal, by a variant that counts down."
        rule "Γ ⊢ ⟨α*⟩P, Δ ⟸ Γ ⊢ ∃n J(n), Δ and n≤0, J(n), Γ₀ ⊢ P and n>0, J(n), Γ₀ ⊢ ⟨α⟩J(n-1)"
        example "==> <{x:=x-1;}*>x<=0" by "con(\"n\", \"x<=n\", 1)" => variant;
    CON_RULE = "conRule" (Optional(Variable), OpenFormula, Position) "Like `con`, but keeps no other fact."
        rule "Γ ⊢ ⟨α*⟩P, Δ ⟸ Γ ⊢ ∃n J(n), Δ and n≤0, J(n) ⊢ P and n>0, J(n) ⊢ ⟨α⟩J(n-1)"
        example "==> <{x:=x-1;}*>x<=0" by "conRule(\"n\", \"x<=n\", 1)" => |call| beside(&converge(call)?.1, 2, &Sequent::default());
    UNROLL = "unroll" (Term, Position) "Commits a loop to a number of rounds: a diamond to prove, or an assumed box."
        rule "⟨α⟩⟨α⟩P → ⟨α*⟩P" example "x=0 ==> <{x:=x+1;}*>x=2" by "unroll(\"2\", 1)" => unroll;
    MR = "MR" | "generalize" (Formula, Position) "Proves another postcondition, and that it implies this one. As in KeYmaera X, the labels are Use Q->P, then Show [a]Q."
        rule "Γ ⊢ [α]P, Δ ⟸ Γ ⊢ [α]Q, Δ and Q, Γ₀ ⊢ P" example "==> [x:=2;][{x'=1}]x>0" by "MR(\"x>1\", 1)" => new_postcondition;
    MONOTONE = "monb" | "mond" | "M" (Position) "Drops the same modality from an assumption and a conclusion."
        rule "Γ, [α]Q ⊢ [α]P, Δ ⟸ Q, Γ₀ ⊢ P" example "[{x'=x}]x>1 ==> [{x'=x}]x>0" by "monb" => same_modality;
    GV = "GV" | "abstractionb" | "V" (Position) "Forgets what a program does, and keeps only what it cannot change. Not for games."
        rule "∀x P → [α]P, where α writes x" example "y>0 ==> [{x'=x^2}]y>0" by "GV(1)" => |call| abstract_away(call.engine.conventions.layout, call.goal, &call.position);
    G = "G" (Position) "Proves the postcondition from the facts that the program cannot change. Not for games."
        rule "Γ ⊢ [α]P, Δ ⟸ Γ₀ ⊢ P" example "x<0 ==> [{x'=1}]x^2>=0" by "G(1)" => |call| Derivation::by(generalise(call.goal, call.place()?));
    POST_CUT = "postCut" (Formula, Position) "Assumes a formula in the postcondition (Use), and proves that it holds there (Show)."
        rule "Γ ⊢ [α]P, Δ ⟸ Γ ⊢ [α](C→P), Δ and Γ ⊢ [α]C, Δ" example "==> [x:=2;]x^2>1" by "postCut(\"x>1\", 1)" => |call| {
            let (fact, inside) = (call.formula(0)?, call.position.inside(&[1]));
            let both = fact.clone().implies(post_of(&call.subject()?)?).and(fact.clone());
            let joined = Derivation::by(monotone(call.goal, &inside, &both))?.on(1, |goal| tautology(call.engine, goal))?;
            Ok(joined.rule(|goal| crate::kernel::context::split(goal, &inside))?.labelled(["Use", "Show"]))
        };
}

/// Unrolling further than this is surely a mistake.
const MOST_ROUNDS: usize = 1_000;

fn post_of(formula: &Formula) -> Result<Formula, Failure> {
    match formula.exposed() {
        FormulaKind::Modal(_, _, post) => Ok(post.clone()),
        _ => Err(Failure::needs("a modality")),
    }
}

const LABELS: [&str; 3] = ["Init", "Post", "Step"];

fn invariant(call: &Invocation<'_>) -> Outcome {
    let (place, engine) = (call.place()?, call.engine);
    let (named, invariant) = remember(engine, call.goal, call.formula(0)?)?;
    let branches = named.rule(|goal| induction(goal, place, &invariant))?.labelled(LABELS);
    if engine.conventions.layout == Layout::InPlace {
        // Scripts expect the assumptions of the first branch in parts.
        return branches.on(0, |goal| {
            split_all(engine, goal, |side, kind| {
                matches!((side, kind), (Left, FormulaKind::Binary(Connective::And, ..)))
            })
        });
    }
    let is_linear = |side, kind: &FormulaKind| {
        matches!(
            (side, kind),
            (_, FormulaKind::Not(_))
                | (Left, FormulaKind::Binary(Connective::And, ..))
                | (Right, FormulaKind::Binary(Connective::Or | Connective::Imply, ..))
        )
    };
    let subject = call.subject()?;
    split_all(engine, call.goal, is_linear)?.then(|goal| {
        let place = Right.at(goal.right.iter().position(|claim| claim.same_as(&subject)).unwrap_or(place.index));
        let (named, invariant) = remember(engine, goal, call.formula(0)?)?;
        named.then(|goal| match lasting_facts(goal, place, &VarSet::default()) {
            Some(facts) => beside(&Derivation::by(induction(goal, place, &invariant))?.labelled(LABELS), 1, &facts),
            None => bare_induction(goal, place, &invariant),
        })
    })
}

/// Takes apart every formula of a kind that is `chosen`, the assumptions first.
fn split_all(engine: &Engine<'_>, goal: &Sequent, chosen: fn(Side, &FormulaKind) -> bool) -> Outcome {
    engine.saturate(goal, &|goal| {
        let found = goal.iter().find(|(place, formula)| chosen(place.side, formula.kind()));
        found.map(|(place, _)| Derivation::by(connective(goal, place))).transpose()
    })
}

/// What KeYmaera X keeps of the goal inside the loop at `place`, if that is no game. It reads no `counter`.
fn lasting_facts(goal: &Sequent, place: Place, counter: &VarSet) -> Option<Sequent> {
    let FormulaKind::Modal(_, program, _) = goal.get(place)?.exposed() else { return None };
    let unchanged = Unchanged { goal, except: place, written: &program.written().union(counter) };
    (!program.is_game()).then(|| Sequent::new(unchanged.smallest_conjuncts(), unchanged.conclusions()))
}

/// Leaves each goal but the first only its `own` first assumptions and its conclusion, followed by `facts`.
fn beside(branches: &Derivation, own: usize, facts: &Sequent) -> Outcome {
    branches.each(|index, goal| {
        let assumed = goal.left.iter().take(own).chain(facts.left.iter()).cloned();
        let target = Sequent::new(assumed, goal.right.iter().chain(facts.right.iter()).cloned());
        recast(goal, if index == 0 { goal } else { &target })
    })
}

fn bare_induction(goal: &Sequent, place: Place, invariant: &Formula) -> Outcome {
    let branches = Derivation::by(induction(goal, place, invariant))?.labelled(LABELS);
    Ok(beside(&branches, 1, &Sequent::default())?.arranged(vec![0, 2, 1]))
}

fn variant(call: &Invocation<'_>) -> Outcome {
    let (counter, branches) = converge(call)?;
    if call.engine.conventions.layout == Layout::InPlace {
        return Ok(branches);
    }
    let facts = lasting_facts(call.goal, call.place()?, &VarSet::of(&counter)).unwrap_or_default();
    beside(&branches, 2, &Sequent::new(facts.left.iter().cloned(), []))
}

/// The counter, and the kernel's goals.
fn converge(call: &Invocation<'_>) -> Result<(Var, Derivation), Failure> {
    let (variant, known) = (call.formula(1)?, call.goal.free());
    let mut new = variant.free().iter().filter(|var| var.is_plain() && !known.contains(var));
    let counter = match (call.variable(0), new.next(), new.next()) {
        (Ok(counter), ..) | (_, Some(counter), None) => counter,
        _ => return Err(Failure::because("name the counter first, as in `con(\"n\", \"x<=n\", 1)`")),
    };
    Ok((counter.clone(), Derivation::by(convergence(call.goal, call.place()?, counter, variant))?.labelled(LABELS)))
}

fn new_postcondition(call: &Invocation<'_>) -> Outcome {
    post_of(&call.subject()?)?;
    let (named, post) = match call.position.is_top() {
        true => remember(call.engine, call.goal, call.formula(0)?)?,
        false => (Derivation::start(call.goal), call.formula(0)?.clone()),
    };
    let inside = call.position.inside(&[1]);
    if call.engine.conventions.boxes_diamond_implication
        && let Some(cases) =
            Failure::caught(named.then(|goal| by_implication(call.engine, goal, &call.position, &post)))?
    {
        return Ok(cases);
    }
    // Most versions of KeYmaera X have the labels this way round, and scripts rely on it.
    let cases = named.rule(|goal| monotone(goal, &inside, &post))?.labelled(["Use Q->P", "Show [a]Q"]);
    if call.engine.conventions.layout == Layout::InPlace {
        return Ok(cases);
    }
    let goal = &named.goals()[0];
    let facts = Unchanged { goal, except: inside.place, written: &context_at(goal, &inside)?.written }.conjuncts();
    let together = (!facts.is_empty()).then(|| Formula::all(facts));
    cases.on(1, |goal| {
        recast(goal, &Sequent::new(together.iter().chain(goal.left.front()).cloned(), goal.right.iter().cloned()))
    })
}

/// `Γ ⊢ ⟨α⟩Q` and `Γ ⊢ [α](Q→P)`, for a conclusion `⟨α⟩P`.
fn by_implication(engine: &Engine<'_>, goal: &Sequent, position: &Position, reached: &Formula) -> Outcome {
    let (subject, place) = (context_at(goal, position)?.formula, position.place);
    let (FormulaKind::Modal(Modality::Diamond, program, post), true) = (subject.exposed(), position.is_top()) else {
        return Err(Failure::needs("a diamond to prove"));
    };
    let diamond = |post: &Formula| Modality::Diamond.of(program.clone(), post.clone());
    let claims = |reached: &Formula, post: &Formula| {
        [diamond(reached), Modality::Box.of(program.clone(), reached.clone().implies(post.clone()))]
    };
    let outline = Sequent::new(claims(&seal(reached), &seal(post)), [diamond(&seal(post))]);
    from_premises(goal, place, &claims(reached, post), |later| {
        let parts = only(later, &[Left.at(goal.left.len()), Left.at(goal.left.len() + 1), place])?;
        parts.then(|goal| restated(goal, &outline))?.then(|goal| sealed::prove(engine, goal))
    })
}

fn unroll(call: &Invocation<'_>) -> Outcome {
    let count = call
        .term(0)?
        .as_rational()
        .filter(|count| count.is_int())
        .and_then(|count| usize::try_from(count.numerator()).ok());
    let count = count
        .filter(|count| *count <= MOST_ROUNDS)
        .ok_or_else(|| Failure::because(format!("the rounds are a whole number up to {MOST_ROUNDS}")))?;
    (0..=count).try_fold(Derivation::start(call.goal), |done, round| {
        done.then(|goal| pick(goal, &call.position.inside(&vec![1; round]), Axiom::Iterate, usize::from(round < count)))
    })
}

/// Rewrites a modality into two cases by `axiom`, and keeps only the one with the index `case`.
pub fn pick(goal: &Sequent, position: &Position, axiom: Axiom, case: usize) -> Outcome {
    Derivation::by(rewrite(goal, position, axiom))?.then(|goal| {
        let context = context_at(goal, position)?;
        let whole = if context.polarity == Polarity::Positive { Right.at(0) } else { Left.at(0) };
        Derivation::by(monotone(goal, position, &context_at(goal, &position.inside(&[case]))?.formula))?.on(1, |goal| {
            let cases = Derivation::by(connective(goal, whole))?;
            cases.then(closing).map_err(|_| Failure::needs("a diamond to prove, or an assumed box"))
        })
    })
}

fn same_modality(call: &Invocation<'_>) -> Outcome {
    let (place, subject) = (super::propositional::on(call, Right)?, call.subject()?);
    let FormulaKind::Modal(modality, program, _) = subject.exposed() else { return Err(Failure::needs("a modality")) };
    let assumed = call.goal.left.iter().find_map(|fact| match fact.exposed() {
        FormulaKind::Modal(_, _, post) if modality.of(program.clone(), post.clone()).same_as(fact) => Some(post),
        _ => None,
    });
    let assumed = assumed.ok_or(Failure::needs("an assumption with the same modality"))?;
    let inner = Derivation::by(monotone(call.goal, &place.inside(&[1]), assumed))?.on(0, closing)?;
    let is_box = |fact: &Formula| modality.of(program.clone(), assumed.clone()).same_as(fact);
    match call.engine.conventions.layout {
        Layout::InPlace => Ok(inner),
        Layout::Appending => inner.rule(|goal| weaken(goal, &|place, fact| place.side == Right || !is_box(fact))),
    }
}

/// Replaces `[α]P` by P for all values of what α writes. In place, a whole conclusion gets the old values renamed instead.
pub fn abstract_away(layout: Layout, goal: &Sequent, position: &Position) -> Outcome {
    let context = context_at(goal, position)?;
    let (FormulaKind::Modal(Modality::Box, program, post), Polarity::Positive) =
        (context.formula.exposed(), context.polarity)
    else {
        return Err(Failure::needs("a formula [α]P to prove"));
    };
    if matches!(program.exposed(), ProgramKind::Abstract(_)) && position.is_top() {
        return Derivation::by(generalise(goal, position.place));
    }
    let written: Vec<_> = post.free().iter().filter(|var| program.written().contains(var)).collect();
    let closure = written.iter().rev().fold(post.clone(), |body, var| Quantifier::Forall.of(var, body));
    let abstracted = Derivation::by(monotone(goal, position, &closure))?.on(1, |goal| {
        let alone = Derivation::by(weaken(goal, &|place, _| place.index == 0))?;
        // Generalisation would split the closure if it were a bare conjunction, which propositional logic mends.
        let inside = alone.rule(|goal| generalise(goal, Right.at(0)))?;
        let opened = written
            .iter()
            .try_fold(inside, |done, var| done.then(|goal| instance(goal, Left.at(0), &Term::var(var))))?;
        opened.then(from_conjuncts)
    })?;
    if layout == Layout::Appending && position.is_top() {
        return abstracted.then(|goal| to_the_end(goal, position.place));
    }
    let opened = if position.is_top() { written.len() } else { 0 };
    (0..opened).try_fold(abstracted, |done, _| done.rule(|goal| skolemise(goal, position.place)))
}

/// Closes a goal whose first conclusion is assumed, whole or in parts.
fn from_conjuncts(goal: &Sequent) -> Outcome {
    closing(goal).or_else(|_| Derivation::by(connective(goal, Right.at(0)))?.then(from_conjuncts))
}
