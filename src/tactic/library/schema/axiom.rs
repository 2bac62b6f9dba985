//! An axiom as data, and the derivation of its instances.

use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::binding::{ANY_SYSTEM, Binding};
use super::sealed::{self, restated};
use super::specialise::specialise;
use crate::error::Span;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::{Proof, procedure};
use crate::parse::{Archive, Scope, Undeclared};
use crate::syntax::Side::Right;
use crate::syntax::{Formula, Sequent};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

pub struct Schema {
    /// What KeYmaera X calls it.
    pub name: &'static str,
    /// P, Q and R are formulas, a and b programs, c equations, e, f and g terms, and x is a variable.
    pub statement: &'static str,
    /// The path to the part that is matched, unless a script asks for another.
    pub key: &'static [usize],
    pub justification: Justification,
    /// The tactics that apply it.
    pub tactics: &'static [&'static str],
}

/// How an instance is proved.
pub enum Justification {
    /// By [`sealed::prove`].
    Logic,
    /// Likewise, after the kernel's axioms are applied at these paths.
    Rewriting(&'static [(&'static [usize], Axiom)]),
    /// The statement is valid arithmetic, which is shown before any term is put in.
    Arithmetic,
    /// By a tactic of its own, which gets the instance with its formulas sealed.
    Special(fn(&Engine<'_>, &Sequent) -> Outcome),
}

static SYMBOLS: LazyLock<Arc<Scope>> = LazyLock::new(|| {
    let text = "ArchiveEntry \"axioms\" Definitions Bool P(); Bool Q(); Bool R(); HP a; HP b; End. \
        ProgramVariables Real e, f, g, x; End. Problem true End. End.";
    let mut archive = Archive::parse(&Span::new("axioms", text), Path::new("")).expect("it is an archive");
    archive.entries.remove(0).model.expect("it is a model").scope
});

static PATTERNS: LazyLock<Mutex<FxHashMap<&'static str, Formula>>> = LazyLock::new(Mutex::default);

impl Schema {
    pub(super) fn pattern(&self) -> Formula {
        let parse = || {
            let text = Span::new("axiom", self.statement.replace("{c&", &format!("{{{ANY_SYSTEM}'=0&")));
            SYMBOLS.formula(&text, Undeclared::Accept).expect("a test reads each statement")
        };
        PATTERNS.lock().unwrap_or_else(PoisonError::into_inner).entry(self.statement).or_insert_with(parse).clone()
    }

    /// The proof of an instance.
    pub(super) fn instance(&self, engine: &Engine<'_>, binding: &Binding) -> Result<Proof, Failure> {
        let (name, statement, pattern) = (self.name, self.statement, self.pattern());
        if !binding.determines(&pattern) {
            return Err(Failure::because(format!(
                "neither this formula nor an assumption determines the rest of the axiom \"{name}\", {statement}"
            )));
        }
        Failure::caught(self.derive(engine, &pattern, binding))?.ok_or_else(|| {
            Failure::because(format!(
                "the axiom \"{name}\", {statement}, cannot be derived here: it may not hold for a game, for a \
                differential inequality, or where a variable is bound"
            ))
        })
    }

    fn derive(&self, engine: &Engine<'_>, pattern: &Formula, binding: &Binding) -> Result<Proof, Failure> {
        let outline = || restated(&Sequent::goal(binding.fill(pattern)), &Sequent::goal(binding.fill_sealed(pattern)));
        let remaining = match self.justification {
            Justification::Logic => outline()?,
            Justification::Rewriting(steps) => {
                steps.iter().try_fold(outline()?, |done: Derivation, (path, axiom)| {
                    done.rule(|goal| rewrite(goal, &Right.at(0).inside(path), *axiom))
                })?
            }
            Justification::Special(tactic) => outline()?.then(|goal| tactic(engine, goal))?,
            Justification::Arithmetic => {
                let general = procedure::close(&Sequent::goal(pattern.clone()), &engine.cancel)?;
                return specialise(&general, &binding.terms);
            }
        };
        Ok(remaining.then(|goal| sealed::prove(engine, goal))?.proof().clone())
    }
}
