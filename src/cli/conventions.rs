//! The flag that chooses whose conventions tactics follow.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::session::Task;
use crate::tactic::{CONVENTIONS, Conventions};

#[derive(clap::Args)]
pub struct ConventionsFlag {
    /// Give goals the shapes of this prover [default: bridle; for an archive's script, each in turn]
    #[arg(long, value_name = "NAME", value_parser = parser())]
    pub conventions: Option<&'static Conventions>,
}

fn parser() -> impl TypedValueParser<Value = &'static Conventions> {
    PossibleValuesParser::new(CONVENTIONS.iter().map(|known| known.name)).try_map(|name| Conventions::named(&name))
}

impl ConventionsFlag {
    pub fn apply(&self, task: Task) -> Task {
        task.under(self.conventions)
    }
}
