//! One turn of the prompt, whether the input was typed or piped.

use super::activity::Activity;
use super::input;
use super::shell::Shell;
use crate::fault::contained;
use crate::render::output;

impl Shell {
    /// Runs what the user entered, and shows what came of it.
    pub fn respond(&mut self, text: &str, activity: &Activity) -> std::io::Result<()> {
        self.style.width = self.width.unwrap_or_else(|| output::style().width);
        if !input::is_blank(text) {
            self.history.push(text.trim().to_owned());
        }
        let reply = activity.during(|| contained(|| self.execute(text))?);
        self.flush(reply)
    }
}
