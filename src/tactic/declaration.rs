//! A tactic is declared once. Parsing its arguments, help, completion and the reference page all come from that.

use super::{Engine, Failure, Outcome, Step, Value};
use crate::kernel::Proof;
use crate::kernel::context::context_at;
use crate::syntax::{Formula, Ode, Place, Position, Program, Sequent, Side, Term, Var};

pub struct Declaration {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub parameters: &'static [Parameter],
    pub help: &'static str,
    /// The rule or axiom behind it on one line, as `goal ⟸ premises` or `P ↔ Q`. Search tactics have none.
    pub rule: &'static str,
    /// A goal such as `x>0; y>0 ==> x+y>0`, and a tactic that applies to it.
    pub example: (&'static str, &'static str),
    pub run: fn(&Invocation<'_>) -> Outcome,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    Formula,
    /// A formula that may bring in new variables.
    OpenFormula,
    /// `"p"`, `"p :: q :: nil"` or `"p"::"q"::nil`
    Formulas,
    Term,
    /// Written like [`Self::Formulas`].
    Terms,
    /// A variable, which may be new.
    Variable,
    /// Differential equations, whose variables may be new.
    Ode,
    Program,
    Text,
    /// A whole formula of the goal, other than the one that the tactic works on.
    Place,
    /// Where the tactic works. It comes last. Without one, the first formula to which it applies is taken.
    Position,
    Optional(&'static Parameter),
}

/// A tactic with its arguments, about to run on a goal.
pub struct Invocation<'a> {
    pub engine: &'a Engine<'a>,
    pub goal: &'a Sequent,
    /// One for each parameter but the position. Absent ones at the end may be missing.
    pub values: &'a [Value],
    pub position: Position,
}

impl Parameter {
    pub fn is_optional(self) -> bool {
        matches!(self, Self::Optional(_))
    }

    /// Itself, without `Optional`.
    pub fn kind(self) -> Self {
        match self {
            Self::Optional(inner) => *inner,
            other => other,
        }
    }

    fn usage(self) -> String {
        match self {
            Self::Formula | Self::OpenFormula => "\"formula\"",
            Self::Formulas => "\"formulas\"",
            Self::Term => "\"term\"",
            Self::Terms => "\"terms\"",
            Self::Variable => "\"variable\"",
            Self::Ode => "\"ode\"",
            Self::Program => "\"program\"",
            Self::Text => "\"text\"",
            Self::Place | Self::Position => "position",
            Self::Optional(inner) => return format!("[{}]", inner.usage()),
        }
        .to_owned()
    }
}

impl Declaration {
    /// Such as `loop("formula", position)`.
    pub fn usage(&self) -> String {
        let parameters: Vec<_> = self.parameters.iter().map(|parameter| parameter.usage()).collect();
        if parameters.is_empty() { self.name.to_owned() } else { format!("{}({})", self.name, parameters.join(", ")) }
    }

    pub fn takes_position(&self) -> bool {
        self.parameters.contains(&Parameter::Position)
    }

    /// Whether it can run with no argument but a position.
    pub fn needs_no_input(&self) -> bool {
        self.parameters.iter().all(|parameter| parameter.is_optional() || *parameter == Parameter::Position)
    }
}

macro_rules! accessors {
    ($($name:ident: $variant:ident -> $type:ty),*) => {$(
        /// The argument with this index. It fails if the argument is absent.
        pub fn $name(&self, index: usize) -> Result<&$type, Failure> {
            match self.values.get(index) {
                Some(Value::$variant(value)) => Ok(value),
                _ => Err(Failure::because("an argument is missing")),
            }
        }
    )*};
}

impl Invocation<'_> {
    /// The proof of the lemma that the first argument names.
    pub fn lemma(&self) -> Result<Proof, Failure> {
        let name = self.text(0)?;
        Ok((self.engine.lemmas)(name, &self.engine.cancel)?.into_lemma(Some(name)))
    }

    accessors!(
        formula: Formula -> Formula, formulas: Formulas -> [Formula], term: Term -> Term, terms: Terms -> [Term],
        variable: Variable -> Var, ode: Ode -> Ode, program: Program -> Program, text: Text -> str, other_place: Place -> Place
    );

    /// The formula at the position.
    pub fn subject(&self) -> Result<Formula, Failure> {
        Ok(context_at(self.goal, &self.position)?.formula)
    }

    /// [`Engine::search`] on the goal.
    pub fn search(&self, work: impl FnOnce(&Engine<'_>) -> Outcome) -> Outcome {
        self.engine.search(self.goal, work)
    }

    /// The position, for a tactic that works only on whole formulas.
    pub fn place(&self) -> Result<Place, Failure> {
        if self.position.is_top() {
            Ok(self.position.place)
        } else {
            Err(Failure::needs("a whole formula, not a part of one"))
        }
    }
}

impl Engine<'_> {
    /// Runs a tactic from the library and records it as a step, so that it can be shown as a script.
    pub fn call(
        &self,
        tactic: &'static Declaration,
        values: Vec<Value>,
        goal: &Sequent,
        position: Option<&Position>,
    ) -> Outcome {
        Ok(self.run(tactic, &values, goal, position)?.as_step(Step::Chosen(tactic.name, values, position.cloned())))
    }

    /// [`Self::call`] for a tactic that takes only a position.
    pub fn at(&self, tactic: &'static Declaration, goal: &Sequent, position: &Position) -> Outcome {
        self.call(tactic, vec![], goal, Some(position))
    }

    /// [`Self::call`] for a tactic that takes nothing.
    pub fn plain(&self, tactic: &'static Declaration, goal: &Sequent) -> Outcome {
        self.call(tactic, vec![], goal, None)
    }

    /// Runs a tactic from the library without recording a step.
    pub fn run(&self, tactic: &Declaration, values: &[Value], goal: &Sequent, position: Option<&Position>) -> Outcome {
        self.cancel.spend(5)?;
        let position = position.cloned().unwrap_or_else(|| Side::Right.at(0).top());
        (tactic.run)(&Invocation { engine: self, goal, values, position })
    }
}

/// Declares tactics as statics, and `ALL` as the list of them.
macro_rules! tactics {
    ($($static:ident = $name:literal $(| $alias:literal)* ($($parameter:ident $(($inner:ident))?),*)
        $help:literal $(rule $rule:literal)? example $goal:literal by $script:literal => $run:expr;)*) => {
        $(pub static $static: $crate::tactic::Declaration = $crate::tactic::Declaration {
            name: $name,
            aliases: &[$($alias),*],
            parameters: &[$($crate::tactic::Parameter::$parameter $((&$crate::tactic::Parameter::$inner))?),*],
            help: $help,
            rule: concat!("" $(, $rule)?),
            example: ($goal, $script),
            run: $run,
        };)*

        pub static ALL: &[&$crate::tactic::Declaration] = &[$(&$static),*];
    };
}

pub(crate) use tactics;
