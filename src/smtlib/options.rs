//! `set-option` and `get-option`. An option or a value that would change nothing is `unsupported`.

use super::response::{Channel, Reply};
use crate::parse::smtlib::{Kind, Refusal, Sexp};

pub struct Options {
    pub print_success: bool,
    pub global_declarations: bool,
    pub produce_models: bool,
    pub produce_assertions: bool,
    pub produce_assignments: bool,
    pub produce_unsat_assumptions: bool,
    pub produce_unsat_cores: bool,
    pub regular_channel: Channel,
    pub diagnostic_channel: Channel,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            print_success: false,
            global_declarations: false,
            // Every `sat` comes with a checked model, so there is no need to ask.
            produce_models: true,
            produce_assertions: false,
            produce_assignments: false,
            produce_unsat_assumptions: false,
            produce_unsat_cores: false,
            regular_channel: Channel::Stdout,
            diagnostic_channel: Channel::Stderr,
        }
    }
}

enum Setting<'a> {
    Flag(&'a mut bool),
    Channel(&'a mut Channel),
    AlwaysFalse,
}

impl Options {
    fn setting(&mut self, option: &str) -> Option<Setting<'_>> {
        Some(match option {
            ":print-success" => Setting::Flag(&mut self.print_success),
            ":global-declarations" => Setting::Flag(&mut self.global_declarations),
            ":produce-models" => Setting::Flag(&mut self.produce_models),
            ":produce-assertions" | ":interactive-mode" => Setting::Flag(&mut self.produce_assertions),
            ":produce-assignments" => Setting::Flag(&mut self.produce_assignments),
            ":produce-unsat-assumptions" => Setting::Flag(&mut self.produce_unsat_assumptions),
            ":produce-unsat-cores" => Setting::Flag(&mut self.produce_unsat_cores),
            ":produce-proofs" => Setting::AlwaysFalse,
            ":regular-output-channel" => Setting::Channel(&mut self.regular_channel),
            ":diagnostic-output-channel" => Setting::Channel(&mut self.diagnostic_channel),
            _ => return None,
        })
    }

    pub fn set(&mut self, option: Sexp, value: Option<Sexp>) -> Result<Reply, Refusal> {
        let needs = |what: &str| value.unwrap_or(option).mistake(format!("`{}` takes {what}", option.text()));
        let flag = || value.and_then(Sexp::as_symbol).and_then(|word| word.parse::<bool>().ok());
        let flag = || flag().ok_or_else(|| needs("`true` or `false`"));
        match self.setting(option.keyword()?) {
            Some(Setting::Flag(setting)) => *setting = flag()?,
            Some(Setting::AlwaysFalse) if !flag()? => {}
            Some(Setting::Channel(setting)) => {
                let name = value.filter(|value| value.kind() == Kind::String).ok_or_else(|| needs("a string"))?;
                match [Channel::Stdout, Channel::Stderr].into_iter().find(|channel| channel.name() == name.text()) {
                    Some(channel) => *setting = channel,
                    None => return Ok(Reply::Unsupported),
                }
            }
            Some(Setting::AlwaysFalse) | None => return Ok(Reply::Unsupported),
        }
        Ok(Reply::Success)
    }

    pub fn get(&mut self, option: Sexp) -> Result<Reply, Refusal> {
        Ok(match self.setting(option.keyword()?) {
            Some(Setting::Flag(value)) => Reply::Text(value.to_string()),
            Some(Setting::Channel(channel)) => Reply::Text(channel.name().into()),
            Some(Setting::AlwaysFalse) => Reply::Text("false".into()),
            None => Reply::Unsupported,
        })
    }
}
