//! The library's public surface: a proof that is built from the same text as at the prompt.

use std::path::Path;
use std::time::Duration;

use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::limits;
use crate::parse::Tactic;
use crate::session::{Session, Settings, Task, explain};

/// A problem, and the steps taken so far to prove it.
///
/// ```
/// let mut proof = bridle::Proof::of_formula("x>=0 -> [{x:=x+1;}*]x>=0")?;
/// proof.apply(r#"implyR(1); loop("x>=0", 1)"#)?;
/// assert_eq!(proof.goals()[2], "x >= 0 ==> [x:=x+1;]x >= 0");
/// assert!(proof.apply("andR(1)").is_err());
///
/// proof.apply("<(id, id, unfold; QE)")?;
/// assert!(proof.is_proved());
/// assert!(proof.undo() && !proof.is_proved());
/// # Ok::<(), bridle::Error>(())
/// ```
pub struct Proof {
    /// It is taken only to be dropped.
    session: Option<Session>,
    time_limit: Option<Duration>,
}

/// Formulas may be nested more deeply than the caller's stack allows.
fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn_scoped(scope, work);
        thread.expect("a thread can be started").join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

impl Proof {
    fn start(session: impl FnOnce() -> Result<Session, Error> + Send) -> Result<Self, Error> {
        Ok(Self { session: Some(on_deep_stack(session)?), time_limit: None })
    }

    fn session(&self) -> &Session {
        self.session.as_ref().expect("it is there until the proof is dropped")
    }

    fn session_mut(&mut self) -> &mut Session {
        self.session.as_mut().expect("it is there until the proof is dropped")
    }

    /// Starts to prove a formula, whose variables need no declaration. It fails if the text is no formula.
    pub fn of_formula(formula: &str) -> Result<Self, Error> {
        Self::start(|| Session::of_formula("formula", &Span::new("formula", formula)))
    }

    /// Starts to prove the named entry of a `.kyx` file, or its only one. It fails if there is no such valid entry.
    pub fn of_model(path: impl AsRef<Path>, entry: Option<&str>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::start(|| Session::new(Task::of_model(path, entry)?))
    }

    /// Runs a `.tac` file on the model that it names. It fails if a step does; goals may be left open.
    pub fn replay(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::start(|| {
            let mut session = Session::new(Task::of_script(path)?)?;
            session.apply_script(Settings::default(), &Cancel::default()).map_err(explain)?;
            Ok(session)
        })
    }

    /// Limits the time of each later [`apply`](Self::apply). At first there is no limit.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.time_limit = limit;
    }

    /// Runs a tactic on the first open goal or, if it starts with `<(...)`, on the goals of the last split.
    ///
    /// If it is misspelt, does not apply or runs out of time, the proof stays as it was.
    pub fn apply(&mut self, tactic: &str) -> Result<(), Error> {
        let cancel = self.time_limit.map_or_else(Cancel::default, |limit| Cancel::default().with_timeout(limit));
        let session = self.session_mut();
        on_deep_stack(|| {
            let tactic = Tactic::parse(&Span::new("tactic", tactic))?;
            session.select(0);
            session.apply(&tactic, Settings::default(), &cancel).map(drop).map_err(explain)
        })
    }

    /// Takes back the last [`apply`](Self::apply) that changed something, and says whether there was one.
    pub fn undo(&mut self) -> bool {
        self.session_mut().undo(1) == 1
    }

    /// The open goals, each as `assumptions ==> conclusions`.
    pub fn goals(&self) -> Vec<String> {
        let tree = self.session().tree();
        on_deep_stack(|| tree.open().iter().map(|id| tree.node(*id).goal.to_string()).collect())
    }

    /// Whether the kernel has a proof of the problem with no open goal.
    pub fn is_proved(&self) -> bool {
        on_deep_stack(|| self.session().theorem().is_some())
    }

    /// The steps as a tactic, with `todo` for each open goal.
    pub fn script(&self) -> String {
        on_deep_stack(|| self.session().tree().script(None))
    }
}

impl Drop for Proof {
    fn drop(&mut self) {
        let session = self.session.take();
        on_deep_stack(|| drop(session));
    }
}
