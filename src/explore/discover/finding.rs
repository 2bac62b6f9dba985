//! A discovered condition in words, which claim no more than the kernel proved.

use crate::explore::present::displayed;
use crate::syntax::{Formula, Var, VarSet};

/// What is known about `∀hidden conjecture` under the assumption.
pub enum Standing {
    /// The kernel proved it equivalent to this condition.
    Exact(Formula),
    /// The kernel proved it from this condition.
    Sufficient(Formula),
    /// No condition was proved, and this counterexample shows that one is needed.
    Refuted(String),
    Unknown,
}

impl Standing {
    pub fn condition(&self) -> Option<&Formula> {
        match self {
            Self::Exact(condition) | Self::Sufficient(condition) => Some(condition),
            Self::Refuted(_) | Self::Unknown => None,
        }
    }
}

pub struct Finding {
    pub assumption: Formula,
    /// The variables that the condition may not mention.
    pub hidden: VarSet,
    pub standing: Standing,
    /// The names that the condition has for chosen values, and the variables that get them.
    pub chosen: Vec<(Var, Var)>,
    /// Whether the assumption holds nowhere.
    pub is_vacuous: bool,
}

impl Finding {
    pub fn is_exact(&self) -> bool {
        match &self.standing {
            Standing::Exact(_) => true,
            // Nothing is weaker.
            standing => standing.condition().is_some_and(|condition| condition.is_constant(true)),
        }
    }

    /// The condition on a line of its own, with what its new names mean.
    fn display(&self, condition: &Formula) -> String {
        let names: Vec<_> = self.chosen.iter().map(|(name, var)| format!("{name} is what {var}:=* chooses")).collect();
        let legend = if names.is_empty() { String::new() } else { format!("\n  where {}", names.join(", ")) };
        displayed(condition) + &legend
    }

    /// The words "for `amount` values of" the hidden variables, if there are any.
    fn for_hidden(&self, amount: &str) -> String {
        let names: Vec<_> = self.hidden.iter().map(Var::to_string).collect();
        if names.is_empty() { String::new() } else { format!(" for {amount} values of {}", names.join(", ")) }
    }

    /// Where the conjecture fails, if the condition is `false`.
    fn failing(&self) -> String {
        if self.hidden.is_empty() {
            " in every state".to_owned()
        } else {
            self.for_hidden("some") + ", whatever the rest is"
        }
    }

    /// The answer for one obligation of a loop.
    pub fn lack(&self) -> String {
        let all = self.for_hidden("all");
        let purpose = if all.is_empty() { all } else { format!(" to hold{all}") };
        match &self.standing {
            Standing::Unknown => "no condition was found that the kernel could prove.".to_owned(),
            Standing::Refuted(run) => {
                let run = run.trim_end().replace('\n', "\n    ").replace("    \n", "\n");
                format!(
                    "something is missing, but no condition was found. This counterexample was checked exactly.\n    {run}"
                )
            }
            _ if self.is_vacuous => "nothing is missing, but only because its assumptions cannot hold.".to_owned(),
            Standing::Exact(condition) | Standing::Sufficient(condition) if condition.is_constant(true) => {
                "nothing is missing.".to_owned()
            }
            Standing::Exact(condition) if condition.is_constant(false) => format!("it fails{}.", self.failing()),
            Standing::Exact(condition) => format!("this is missing{purpose}:{}", self.display(condition)),
            Standing::Sufficient(condition) => {
                format!(
                    "the kernel proved that this is enough{purpose}, though less may do:{}",
                    self.display(condition)
                )
            }
        }
    }

    pub fn report(&self) -> String {
        let all = self.for_hidden("all");
        let assuming =
            if self.assumption.is_constant(true) { String::new() } else { format!(", assuming `{}`", self.assumption) };
        match &self.standing {
            Standing::Unknown => "No condition was found that the kernel could prove.\n".to_owned(),
            Standing::Refuted(run) => {
                format!(
                    "The conjecture needs a condition, but none was found. This counterexample was checked exactly.\n{run}"
                )
            }
            _ if self.is_vacuous => {
                format!("The conjecture is valid, but only because `{}` cannot hold.\n", self.assumption)
            }
            Standing::Exact(condition) | Standing::Sufficient(condition) if condition.is_constant(true) => {
                "The conjecture is valid as it stands. The kernel proved it.\n".to_owned()
            }
            Standing::Exact(condition) if condition.is_constant(false) => {
                format!("No condition helps: the kernel proved the conjecture false{}{assuming}.\n", self.failing())
            }
            Standing::Exact(condition) => format!(
                "The conjecture holds{all} exactly if{}\nThe kernel proved this equivalence{assuming}.\n",
                self.display(condition)
            ),
            Standing::Sufficient(condition) => format!(
                "The conjecture holds{all} if{}\nThe kernel proved that this is enough{assuming}. Less may do.\n",
                self.display(condition)
            ),
        }
    }
}
