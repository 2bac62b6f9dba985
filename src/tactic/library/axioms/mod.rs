//! KeYmaera X's axioms, and the tactics that apply an axiom or a lemma by its name.

pub mod computed;
pub mod continuous;
pub mod logic;
pub mod modal;
mod names;

use super::schema::Fact;
use crate::error::{Error, Span};
use crate::kernel::Proof;
use crate::parse::Tactic;
use crate::syntax::Side::Left;
use crate::syntax::{Connective, FormulaKind, Sequent};
use crate::tactic::{BRIDLE, Declaration, Derivation, Engine, Failure, Invocation, Outcome, tactics};

tactics! {
    USE_AT = "useAt" (Text, Optional(Text), Position)
        "Applies an axiom under its name in KeYmaera X. The key is the path to the part that is matched: 0 for the left side, 1 for the right."
        example "==> x>0 -> x>=0" by "useAt(\"[?] test\", \"1\", 1)" => use_axiom;
    USE_LEMMA_AT = "useLemmaAt" (Text, Optional(Text), Position)
        "Like `useAt`, with a lemma whose variables stand for any terms. The default key is 0 in an assumption and 1 in a conclusion."
        rule "Γ ⊢ Q(e), Δ ⟸ Γ ⊢ P(e), Δ, if P(x) → Q(x) is proved" example "" by "useLemmaAt(\"reactivity.tac\", \"0\", 1)" => use_lemma;
    BY_US = "byUS" (Text) "Closes an instance of an axiom or a lemma. Failing that, it tries `auto`."
        example "==> [?x>0;]x>1 <-> (x>0 -> x>1)" by "byUS(\"[?] test\")" => by_instance;
}

/// Closes a goal that is an instance of the lemma that `proof` proves. The lemma's premises may be assumptions.
pub fn close_by_instance(engine: &Engine<'_>, goal: &Sequent, proof: &Proof) -> Outcome {
    Fact::Lemma(proof).close(engine, goal)
}

/// The second argument, a path such as `1.0`.
fn key(call: &Invocation<'_>) -> Result<Option<Vec<usize>>, Error> {
    let Ok(text) = call.text(1) else { return Ok(None) };
    let steps = text.split('.').map(str::trim).filter(|step| !step.is_empty());
    let path = steps.map(str::parse).collect::<Result<_, _>>();
    path.map(Some).map_err(|_| Error::new(format!("\"{text}\" is no key")).help("a key is a path, such as 0, 1 or 1.0"))
}

enum Way<'a> {
    Matching(Fact<'a>, &'a [usize]),
    Tactic(&'a Declaration),
}

fn use_axiom(call: &Invocation<'_>) -> Outcome {
    let (name, is_native) = (call.text(0)?, *call.engine.conventions == BRIDLE);
    let forwards = names::forwards(name);
    // Bridle's own scripts may come from a time when the key was ignored.
    let key = key(call).or_else(|error| if is_native && forwards.is_some() { Ok(None) } else { Err(error) })?;
    let is_forwards = key.as_deref().is_none_or(|key| key == [0]);
    let matching =
        names::schema(name).map(|schema| Way::Matching(Fact::Axiom(schema), key.as_deref().unwrap_or(schema.key)));
    let keyed = matching.or_else(|| names::computed(name, key.as_deref()).map(Way::Tactic));
    let forwards = forwards.filter(|_| is_forwards || is_native).map(Way::Tactic);
    let ways = if is_native && is_forwards { [forwards, keyed] } else { [keyed, forwards] };
    let mut refusal = None;
    for way in ways.into_iter().flatten() {
        let outcome = match way {
            Way::Matching(axiom, key) => axiom.use_at(call.engine, call.goal, &call.position, key),
            Way::Tactic(tactic) => call.engine.run(tactic, &[], call.goal, Some(&call.position)),
        };
        match outcome {
            Err(failure) if failure.is_recoverable() => refusal = refusal.or(Some(failure)),
            other => return other,
        }
    }
    match refusal {
        Some(refusal) => Err(refusal),
        None if names::names().any(|known| known == name) => {
            Err(Error::new(format!("the axiom \"{name}\" cannot be applied with this key")).into())
        }
        None => use_tactic(call, name),
    }
}

/// Runs the tactic called `name`, which needs no input but perhaps the position.
fn use_tactic(call: &Invocation<'_>, name: &str) -> Outcome {
    let is_word = !name.is_empty() && name.chars().all(char::is_alphanumeric);
    for script in [format!("{name}({})", call.position), name.to_owned()].iter().filter(|_| is_word) {
        let Ok(tactic) = Tactic::parse(&Span::new("the argument of useAt", script)) else { continue };
        match (call.engine.automation.script)(call.engine, &tactic, &Derivation::start(call.goal)) {
            Err(Failure::Mistake(_)) => {}
            Err(Failure::Inapplicable(..)) => return Err(Failure::because(format!("`{name}` does not apply here"))),
            other => return other,
        }
    }
    Err(names::unknown(name).into())
}

fn use_lemma(call: &Invocation<'_>) -> Outcome {
    let (key, proof) = (key(call)?, call.lemma()?);
    let default = match proof.conclusion().formula().exposed() {
        FormulaKind::Binary(Connective::Imply | Connective::Equiv, ..) => {
            vec![usize::from(call.position.place.side != Left)]
        }
        _ => vec![],
    };
    Fact::Lemma(&proof).use_at(call.engine, call.goal, &call.position, &key.unwrap_or(default))
}

fn by_instance(call: &Invocation<'_>) -> Outcome {
    let name = call.text(0)?;
    let closed = match names::schema(name) {
        Some(schema) => Failure::caught(Fact::Axiom(schema).close(call.engine, call.goal))?,
        None => match call.lemma() {
            Ok(proof) => Failure::caught(close_by_instance(call.engine, call.goal, &proof))?,
            Err(stopped @ Failure::Stopped(_)) => return Err(stopped),
            // It may name any of KeYmaera X's many derived axioms.
            Err(_) => None,
        },
    };
    closed.map_or_else(|| call.engine.auto(call.goal)?.closed(), Ok)
}
