//! What a script has set, asserted and been answered so far.

use crate::cancel::Cancel;
use crate::smtlib::check::Checker;
use crate::smtlib::clock::Clock;
use crate::smtlib::model::Model;
use crate::smtlib::options::Options;
use crate::smtlib::response::Outcome;
use crate::smtlib::stack::Stack;
use crate::smtlib::term::Term;

pub struct Script<'a> {
    pub(super) clock: &'a Clock,
    pub(super) cancel: &'a Cancel,
    pub(super) options: Options,
    pub(super) has_logic: bool,
    pub(super) stack: Stack,
    pub(super) mode: Mode,
    /// Of the last `check-sat`; empty if that was decided.
    pub(super) reason_unknown: String,
    pub outcome: Outcome,
    pub has_ended: bool,
}

pub enum Mode {
    /// There is no answer for the assertions as they are.
    Asserting,
    Sat(Box<Model>),
    Unsat(Contradiction),
}

pub struct Contradiction {
    /// Each with its text.
    pub assumptions: Vec<(Term, String)>,
    /// It is sought when it is first asked for.
    pub core: Option<Core>,
}

/// Names of assertions, and assumptions, that together contradict the assertions without a name.
#[derive(Clone)]
pub struct Core {
    pub labels: Vec<String>,
    pub assumptions: Vec<String>,
}

impl<'a> Script<'a> {
    pub fn new(clock: &'a Clock, cancel: &'a Cancel) -> Self {
        Self {
            clock,
            cancel,
            options: Options::default(),
            has_logic: false,
            stack: Stack::default(),
            mode: Mode::Asserting,
            reason_unknown: String::new(),
            outcome: Outcome::Decided,
            has_ended: false,
        }
    }

    pub(super) fn checker(&mut self) -> Checker<'_> {
        Checker::new(&mut self.stack.signature, self.clock.for_checking())
    }
}
