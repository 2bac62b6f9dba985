//! Saying in plain words why a text does not fit the grammar.

use pest::error::{ErrorVariant, InputLocation};

use super::grammar::Rule;
use crate::error::{Error, Span};

fn describe(rule: Rule) -> Option<&'static str> {
    use Rule as R;
    Some(match rule {
        R::semicolon => "`;`",
        R::close_paren => "`)`",
        R::close_bracket => "`]`",
        R::close_brace => "`}`",
        R::close_angle => "`>`",
        R::becomes => "`:=`",
        R::string => "a text in quotes",
        R::expression | R::term | R::number | R::group | R::application => "a term or formula",
        R::add | R::comparison | R::and => "an operator",
        R::program | R::sequence | R::assignment | R::block => "a program",
        R::rate => "a differential equation",
        R::name | R::variable | R::declared => "a name",
        R::sort | R::declaration | R::sound_declarations | R::parameter => "a declaration such as `Real x`",
        R::tactic | R::tactic_steps | R::step | R::tactic_branch | R::script_file => "a tactic",
        R::saturate => "`;`",
        R::locator | R::position => "a position",
        _ => return None,
    })
}

pub fn explain(error: &pest::error::Error<Rule>, text: &Span) -> Error {
    let (InputLocation::Pos(start) | InputLocation::Span((start, _))) = error.location;
    let ErrorVariant::ParsingError { positives, .. } = &error.variant else {
        return text.slice(start..start).error("this is nested too deeply");
    };
    let mut expected: Vec<_> = positives.iter().filter_map(|rule| describe(*rule)).collect();
    expected.sort_unstable();
    expected.dedup();
    unexpected(text, start, &expected)
}

/// The error for what stands at the byte `start` of `text`.
pub fn unexpected(text: &Span, start: usize, expected: &[&str]) -> Error {
    let (before, rest) = text.text().split_at(start);
    let word = rest.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap_or_default();
    let found = if word.is_empty() { &rest[..rest.chars().next().map_or(0, char::len_utf8)] } else { word };
    let what = match found.trim() {
        _ if rest.trim().is_empty() => "the text ends too early".to_owned(),
        "" => "the line ends too early".to_owned(),
        found => format!("unexpected `{found}`"),
    };
    let span = if rest.trim().is_empty() {
        let end = before.trim_end().len();
        text.slice(before.floor_char_boundary(end.saturating_sub(1))..end)
    } else {
        text.slice(start..start + found.len())
    };
    let error = span.error(format!("syntax error: {what}"));
    let error = if expected.is_empty() { error } else { error.label(format!("expected {}", expected.join(" or "))) };
    match hint(before.trim_end(), rest, expected) {
        Some(hint) => error.help(hint),
        None => error,
    }
}

/// What people write out of habit, and what it is here.
const FOREIGN: [(&str, &str); 10] = [
    ("and ", "a conjunction is `&`"),
    ("or ", "a disjunction is `|`"),
    ("not ", "a negation is `!`"),
    ("forall ", "a quantifier starts with a backslash: `\\forall x`"),
    ("exists ", "a quantifier starts with a backslash: `\\exists x`"),
    ("=<", "write `<=`"),
    ("<>", "write `!=`"),
    ("**", "a power is `^`"),
    (";*", "a loop stands in braces: `{x:=x+1;}*`"),
    ("[(", "programs are grouped by braces: `{x:=x+1;}*`"),
];

/// Whether `text` starts where the parser stopped, or covers the last thing that it read.
fn straddles(before: &str, rest: &str, text: &str) -> bool {
    let is_word = text.starts_with(char::is_alphabetic);
    (0..=text.len()).any(|cut| {
        let (read, unread) = text.split_at(cut);
        let starts_word = |earlier: &str| !is_word || cut == 0 || !earlier.ends_with(char::is_alphanumeric);
        let is_rest = |unread: &str| rest.starts_with(unread) || (unread == " " && cut > 0);
        before.strip_suffix(read).is_some_and(starts_word) && is_rest(unread)
    })
}

/// What to type for a character that comes from a typeset page, and looks like another or like none.
fn typeset(letter: char) -> Option<&'static str> {
    Some(match letter {
        'ˆ' => "this may be a power or the hat on a letter; type `^` for a power, or a name such as `x_hat`",
        '\u{FB00}'..='\u{FB06}' => "this word has a ligature, one character for letters such as `fi`; type it again",
        '\u{1D400}'..='\u{1D7FF}' | 'ℎ' => {
            "this is an italic or bold letter from typeset mathematics; type the plain one"
        }
        'ª' | 'º' | 'ⁱ' | 'ⁿ' | 'ʰ'..='ʸ' | 'ˠ'..='ˤ' | 'ᴬ'..='ᵡ' | 'ᶛ'..='ᶿ' | '⁺' | '⁻' => {
            "only a whole number may be raised; write other exponents as in `x^(n-1)`"
        }
        '—' => "this is a dash; a minus is `-`",
        '⇒' | '⟹' | '⇔' | '⟺' => "implication is `->`, and equivalence is `<->`",
        '„' => "a text stands in plain double quotes",
        '₀'..='₉' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => "write an index as in `x_0`",
        '\u{AD}' => "there is an invisible soft hyphen here; type the word again",
        '″' | '‴' => "a second derivative needs a name for the first, as in `{x'=v, v'=a}`",
        '\u{FFFD}' => "a character was lost here when the text changed its encoding",
        _ => return None,
    })
}

fn hint(before: &str, rest: &str, expected: &[&str]) -> Option<&'static str> {
    let doubled = |sign: &str| before.ends_with(sign) && rest.starts_with(sign);
    Some(if let Some(advice) = rest.split_whitespace().next().and_then(|word| word.chars().find_map(typeset)) {
        advice
    } else if rest.starts_with("/*") {
        "this comment is never closed by `*/`"
    } else if rest.starts_with('"') && rest.matches('"').count() % 2 == 1 {
        "this text has no closing quote"
    } else if doubled("&") || doubled("|") || doubled("=") {
        "write `&`, `|` and `=` once each"
    } else if let Some((_, advice)) = FOREIGN.iter().find(|(text, _)| straddles(before, rest, text)) {
        advice
    } else if before.ends_with(|last: char| last.is_alphanumeric())
        && rest.starts_with(|next: char| next.is_ascii_digit())
        && expected.contains(&"`;`")
        && !expected.contains(&"an operator")
    {
        "a tactic's arguments stand in parentheses, as in `implyR(1)`"
    } else if before.ends_with('=') && rest.starts_with('>') {
        "implication is `->`"
    } else if rest.starts_with('|') && expected.contains(&"a term or formula") {
        "an absolute value is `abs(x)`"
    } else if (before.ends_with('.') || rest.starts_with('.')) && expected.contains(&"an operator") {
        "a decimal has digits on both sides of its point, as in `0.5`"
    } else if expected.contains(&"`End.`") {
        "every block, and every entry, closes with `End.`"
    } else if expected.contains(&"`ArchiveEntry`") || expected == ["a text in quotes"] && !before.contains("Entry") {
        "a model starts with `ArchiveEntry \"name\"`, followed by `ProgramVariables` and `Problem` blocks"
    } else if expected.contains(&"`:=`") && rest.starts_with('=') {
        "an assignment is `x:=1;`, and a differential equation stands in braces: `{x'=1}`"
    } else if expected.contains(&"`}`") && rest.starts_with(';') {
        "differential equations are separated by `,`"
    } else if expected.contains(&"a position") {
        "terms and formulas stand in double quotes, as in `cut(\"x>0\")`; a position is `1`, `-2`, `1.0` or `'R`"
    } else if expected.contains(&"`;`") && expected.contains(&"an operator") {
        "every assignment, test and declaration ends with `;`, and a product needs its `*`"
    } else if expected.contains(&"`;`") {
        "a `;` may be missing before this"
    } else if expected.iter().any(|token| ["`)`", "`]`", "`}`"].contains(token)) {
        "check that every bracket is closed, and that a product has its `*`"
    } else if expected.contains(&"an operator") {
        "check that every bracket has its partner, and that a product has its `*`"
    } else if expected.contains(&"a term or formula") {
        "an operator needs something on both sides"
    } else {
        return None;
    })
}
