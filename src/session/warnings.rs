//! What a user should know beside a verdict: that the problem reads two ways, or that it holds for no good reason.

use super::Task;
use crate::explore::vacuities;

impl Task {
    pub fn ambiguities(&self) -> Vec<String> {
        self.entry().model.iter().flat_map(|model| model.ambiguities.warnings()).collect()
    }

    /// The reasons that were found why a proof would say less than it seems to.
    pub fn vacuities(&self) -> Vec<String> {
        self.model().iter().flat_map(|model| vacuities(&model.problem)).map(|vacuity| vacuity.to_string()).collect()
    }
}
