//! Collecting what a script supplies, from its text alone, so that a slip elsewhere in it loses nothing.

use std::ops::Range;

use super::arguments;
use crate::error::{Span, closest};
use crate::parse::{Tactic, Token, tokens};
use crate::tactic::conventions::KEYMAERA_X_5;
use crate::tactic::{Clue, Engine, Registry};

impl Registry {
    /// The calls in `script` that supply something, each with the span of its name.
    pub fn clues(&self, engine: &Engine<'_>, script: &Span) -> Vec<(Span, Clue)> {
        // These conventions take every name, as there is no goal to say which are in use.
        let (engine, text) = (Engine { conventions: &KEYMAERA_X_5, ..engine.clone() }, script.text());
        let is_filler = |(token, range): &(Token, Range<usize>)| {
            matches!(token, Token::Comment(_)) || matches!(text[range.clone()].trim(), "" | ",")
        };
        let tokens: Vec<_> = tokens(text).filter(|token| !is_filler(token)).collect();
        let clue = |start: usize| {
            let [(Token::Word, name), (Token::Open, _), rest @ ..] = &tokens[start..] else { return None };
            let strings = rest.iter().take_while(|(token, _)| *token == Token::Text(true));
            let strings: Vec<_> = strings.map(|(_, range)| &text[range.clone()]).collect();
            let name = (!strings.is_empty()).then(|| script.slice(name.clone()))?;
            let tactic = self.find(name.text()).or_else(|| self.find(closest(name.text(), self.names())?))?;
            let call = Tactic::parse(&Span::new("hint", format!("{}({})", tactic.name, strings.join(",")))).ok()?;
            let values = arguments::supplied(&engine, tactic, call.calls().first()?.1, &name)?;
            Some((name, Clue { tactic: tactic.name, values }))
        };
        (0..tokens.len()).filter_map(clue).collect()
    }
}
