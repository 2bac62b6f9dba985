//! Sequents, prose and errors for a terminal.

use anstyle::AnsiColor;
use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::excerpt::Excerpt;
use crate::error::Error;
use crate::parse::{Token, tokens};
use crate::syntax::{Formula, Notation, Sequent, Side};

#[derive(Clone, Copy)]
pub struct Style {
    pub notation: Notation,
    pub width: usize,
    pub colour: bool,
    /// Whether even the frames of errors and the figures of rules keep to ASCII.
    pub is_plain: bool,
}

/// What a piece of text is, which decides its colour.
#[derive(Clone, Copy)]
pub enum Ink {
    Strong,
    Faint,
    Good,
    Bad,
    Changed,
    Name,
    Logic,
    Literal,
    Partner,
}

/// A terminal that says it is narrower than this is treated as this wide.
const NARROWEST: usize = 30;

#[rustfmt::skip]
const SPELLINGS: [(char, &str); 28] = [
    ('Γ', "G"), ('Δ', "D"), ('α', "a"), ('β', "b"), ('⊢', "==>"), ('∧', "&"), ('∨', "|"), ('¬', "!"), ('→', "->"),
    ('↔', "<->"), ('∀', "\\forall "), ('∃', "\\exists "), ('≤', "<="), ('≥', ">="), ('≠', "!="), ('∪', "++"),
    ('⟨', "<"), ('⟩', ">"), ('₀', "0"), ('₁', "1"), ('₂', "2"), ('²', "^2"), ('ᵈ', "^@"), ('·', "*"), ('∈', " in "),
    ('…', "..."), ('─', "-"), ('ε', "eps"),
];

impl Ink {
    fn style(self) -> anstyle::Style {
        match self {
            Self::Strong => anstyle::Style::new().bold(),
            Self::Faint => anstyle::Style::new().dimmed(),
            Self::Good => AnsiColor::Green.on_default().bold(),
            Self::Bad => AnsiColor::Red.on_default(),
            Self::Changed => AnsiColor::Yellow.on_default().bold(),
            Self::Name => AnsiColor::Cyan.on_default(),
            Self::Logic => AnsiColor::Magenta.on_default(),
            Self::Literal => AnsiColor::Green.on_default(),
            Self::Partner => anstyle::Style::new().bold().underline(),
        }
    }
}

impl Style {
    /// The style for a stream that is, or is not, a terminal.
    pub fn detect(is_terminal: bool) -> Self {
        let width = terminal_width(is_terminal).unwrap_or(100);
        let is_wanted = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb");
        Self {
            notation: Notation::Ascii,
            width: NARROWEST.max(width),
            colour: is_terminal && is_wanted,
            is_plain: false,
        }
    }

    /// The style after the user has asked for a notation.
    pub fn asked_for(self, notation: Notation) -> Self {
        Self { notation, is_plain: notation == Notation::Ascii, ..self }
    }

    /// The notation of rules, spelt out if the style is plain.
    pub fn symbols(self, text: &str) -> String {
        let spell = |text: String, (symbol, spelling): &(char, &str)| text.replace(*symbol, spelling);
        if self.is_plain { SPELLINGS.iter().fold(text.to_owned(), spell) } else { text.to_owned() }
    }

    pub fn paint(self, ink: Ink, text: &str) -> String {
        if self.colour { format!("{0}{text}{0:#}", ink.style()) } else { text.to_owned() }
    }

    pub fn pick(self, ascii: &'static str, unicode: &'static str) -> &'static str {
        if self.notation == Notation::Ascii { ascii } else { unicode }
    }

    /// Printed dL, with its connectives and modalities in colour.
    pub fn logic(self, text: &str) -> String {
        let paint = |(token, range): (Token, std::ops::Range<usize>)| match (token, &text[range]) {
            (Token::Logic, part) => self.paint(Ink::Logic, part),
            (_, part @ ("[" | "]" | "⟨" | "⟩")) => self.paint(Ink::Name, part),
            (_, part) => part.to_owned(),
        };
        if self.colour { tokens(text).map(paint).collect() } else { text.to_owned() }
    }

    /// A formula that starts in column `indent`, broken to fit.
    pub fn formula(self, formula: &Formula, indent: usize) -> String {
        let text = self.notation.layout(&formula.into(), self.width.saturating_sub(indent).max(20));
        self.logic(&text).replace('\n', &format!("\n{:indent$}", ""))
    }

    pub fn one_line(self, formula: &Formula) -> String {
        self.notation.layout(&formula.into(), usize::MAX)
    }

    /// One numbered formula after another, with a line between assumptions and conclusions.
    pub fn sequent(self, goal: &Sequent) -> String {
        self.changes(goal, None)
    }

    /// Like [`Self::sequent`], with a mark on each formula that `before` does not have on that side.
    pub fn changes(self, goal: &Sequent, before: Option<&Sequent>) -> String {
        let side = |side: Side| {
            let old: Option<rustc_hash::FxHashSet<_>> = before.map(|before| before.side(side).iter().collect());
            goal.on(side).map(move |(place, formula)| {
                let number = match &old {
                    Some(old) if !old.contains(formula) => {
                        self.paint(Ink::Changed, &format!("*{:>3}", place.to_string()))
                    }
                    _ => self.paint(Ink::Faint, &format!("{:>4}", place.to_string())),
                };
                format!("{number}  {}\n", self.formula(formula, 6))
            })
        };
        let turnstile = format!("{}\n", self.paint(Ink::Strong, self.pick("  ==>", "   ⊢")));
        side(Side::Left).chain([turnstile]).chain(side(Side::Right)).collect()
    }

    /// `text` on one line, cut off so that it fits after `used` columns.
    pub fn clip(self, text: &str, used: usize) -> String {
        let (text, room) =
            (text.split_whitespace().collect::<Vec<_>>().join(" "), self.width.saturating_sub(used).max(12));
        if text.width() <= room {
            return text;
        }
        let ellipsis = self.pick("...", "…");
        let mut taken = ellipsis.width();
        let fits = |letter: &char| {
            taken += letter.width().unwrap_or(0);
            taken <= room
        };
        text.chars().take_while(fits).chain(ellipsis.chars()).collect()
    }

    /// Prose that starts in column `indent`, broken between words, with what stands in backticks in colour.
    pub fn prose(self, text: &str, indent: usize) -> String {
        let (mut broken, mut column) = (String::new(), indent);
        for word in text.split_whitespace() {
            if column > indent && column + 1 + word.width() > self.width.min(100) {
                broken += &format!("\n{:indent$}", "");
                column = indent;
            } else if column > indent {
                broken.push(' ');
                column += 1;
            }
            broken += word;
            column += word.width();
        }
        if !self.colour {
            return broken;
        }
        let paint =
            |(index, part): (usize, &str)| if index % 2 == 1 { self.paint(Ink::Name, part) } else { part.to_owned() };
        broken.split('`').enumerate().map(paint).collect()
    }

    /// Terms with their explanations beside them, or below where a term is long.
    pub fn glossary(self, rows: &[(String, String)]) -> String {
        let widths = rows.iter().map(|(term, _)| term.width());
        let column = widths.filter(|width| *width <= self.width / 3).max().unwrap_or(2) + 4;
        let row = |(term, meaning): &(String, String)| {
            let gap = match column.checked_sub(term.width() + 4) {
                Some(gap) => " ".repeat(gap + 2),
                None => format!("\n{:column$}", ""),
            };
            format!("  {}{gap}{}\n", self.paint(Ink::Name, term), self.prose(meaning, column))
        };
        rows.iter().map(row).collect()
    }

    pub fn error(self, error: &Error) -> String {
        let theme = match (self.is_plain, self.colour) {
            (false, true) => GraphicalTheme::unicode(),
            (false, false) => GraphicalTheme::unicode_nocolor(),
            (true, true) => GraphicalTheme::ascii(),
            (true, false) => GraphicalTheme::none(),
        };
        let width = self.width.max(40);
        let handler = GraphicalReportHandler::new_themed(theme).with_width(width).with_break_words(false);
        let excerpt = Excerpt::of(error, width - 10);
        let report: &dyn Diagnostic = excerpt.as_ref().map_or(error, |excerpt| excerpt);
        let mut text = String::new();
        match handler.render_report(&mut text, report) {
            Ok(()) => self.symbols(&text),
            Err(_) => format!("{error}\n"),
        }
    }
}

pub(super) fn terminal_width(is_terminal: bool) -> Option<usize> {
    is_terminal.then(terminal_size::terminal_size)?.map(|(width, _)| width.0.into())
}

/// Such as `1 goal` and `2 goals`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Span;

    #[test]
    fn a_long_source_line_is_cut_around_the_fault() {
        let line = format!("first\n{}oops{}", "é+".repeat(40_000), "+y".repeat(40_000));
        let start = line.find("oops").unwrap();
        let error = Span::new("long.kyx", line).slice(start..start + 4).error("wrong").label("here");
        let text = Style::detect(false).error(&error);
        assert!(text.contains("long.kyx:2:80001") && text.contains("é+oops+y") && text.contains("here"), "{text}");
        assert!(text.lines().all(|line| line.width() <= 100), "{text}");
    }

    #[test]
    fn only_new_formulas_are_marked() {
        let (before, after) = (crate::parse::sequent("x>0 ==> y>0 -> z>0"), crate::parse::sequent("x>0, y>0 ==> z>0"));
        assert_eq!(
            Style::detect(false).changes(&after, Some(&before)),
            "  -1  x > 0\n* -2  y > 0\n  ==>\n*  1  z > 0\n"
        );
    }
}
