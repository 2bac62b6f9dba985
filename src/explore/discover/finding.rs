//! A discovered condition in words, which claim no more than the kernel proved.

use crate::syntax::{Formula, FormulaKind, Notation, Var, VarSet};

/// The width of a printed condition.
const WIDTH: usize = 76;

/// A condition with `assumption -> ((∀hidden conjecture) <-> condition)`.
pub struct Finding {
    pub assumption: Formula,
    /// The variables that the condition may not mention.
    pub hidden: VarSet,
    pub condition: Formula,
    /// The names that the condition has for chosen values, and the variables that get them.
    pub chosen: Vec<(Var, Var)>,
    /// Whether the assumption holds nowhere.
    pub is_vacuous: bool,
    pub is_proved: bool,
}

impl Finding {
    /// The condition on a line of its own, with what its new names mean.
    fn display(&self) -> String {
        let names: Vec<_> = self.chosen.iter().map(|(name, var)| format!("{name} is what {var}:=* chooses")).collect();
        let legend = if names.is_empty() { String::new() } else { format!("\n  where {}", names.join(", ")) };
        let condition = Notation::Ascii.layout(&(&self.condition).into(), WIDTH);
        format!("\n    {}{legend}", condition.replace('\n', "\n    "))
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
        let (all, condition) = (self.for_hidden("all"), self.display());
        let purpose = if all.is_empty() { all } else { format!(" to hold{all}") };
        match self.condition.kind() {
            _ if !self.is_proved => {
                format!("this seems to be missing{purpose}, but the kernel could not prove it exact:{condition}")
            }
            _ if self.is_vacuous => "nothing is missing, but only because its assumptions cannot hold.".to_owned(),
            FormulaKind::Constant(true) => "nothing is missing.".to_owned(),
            FormulaKind::Constant(false) => format!("it fails{}.", self.failing()),
            _ => format!("this is missing{purpose}:{condition}"),
        }
    }

    pub fn report(&self) -> String {
        let (all, condition) = (self.for_hidden("all"), self.display());
        let assuming =
            if self.assumption.is_constant(true) { String::new() } else { format!(", assuming `{}`", self.assumption) };
        match self.condition.kind() {
            _ if !self.is_proved => {
                format!("A candidate{all}, which the kernel could not prove equivalent{assuming}:{condition}\n")
            }
            _ if self.is_vacuous => {
                format!("The conjecture is valid, but only because `{}` cannot hold.\n", self.assumption)
            }
            FormulaKind::Constant(true) => "The conjecture is valid as it stands. The kernel proved it.\n".to_owned(),
            FormulaKind::Constant(false) => {
                format!("No condition helps: the kernel proved the conjecture false{}{assuming}.\n", self.failing())
            }
            _ => format!(
                "The conjecture holds{all} exactly if{condition}\nThe kernel proved this equivalence{assuming}.\n"
            ),
        }
    }
}
