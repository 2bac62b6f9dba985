//! A LaTeX article that needs only the base distribution. It lists the steps, since a tree of sequents fits no page.

use super::content::{Document, STYLE};
use crate::parse::{Token, tokens};
use crate::render::Style;
use crate::syntax::{Formula, Sequent, Side};

/// The columns of typewriter text that fit on a line.
const COLUMNS: usize = 92;

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb}
\setlength{\parindent}{0pt}
\newcommand{\row}[3]{\makebox[3em][r]{\footnotesize#1}\hspace{1em}\hspace{#2ex}$#3$\par}
\newcommand{\code}[1]{{\small\ttfamily\mbox{}#1\par}}
\begin{document}
\raggedright
";

const GREEK: [&str; 25] = [
    r"\alpha",
    r"\beta",
    r"\gamma",
    r"\delta",
    r"\varepsilon",
    r"\zeta",
    r"\eta",
    r"\theta",
    r"\iota",
    r"\kappa",
    r"\lambda",
    r"\mu",
    r"\nu",
    r"\xi",
    "o",
    r"\pi",
    r"\rho",
    r"\varsigma",
    r"\sigma",
    r"\tau",
    r"\upsilon",
    r"\varphi",
    r"\chi",
    r"\psi",
    r"\omega",
];

const SYMBOLS: [(char, &str); 17] = [
    ('∧', r"\land"),
    ('∨', r"\lor"),
    ('¬', r"\lnot"),
    ('→', r"\rightarrow"),
    ('↔', r"\leftrightarrow"),
    ('∀', r"\forall"),
    ('∃', r"\exists"),
    ('≤', r"\le"),
    ('≥', r"\ge"),
    ('≠', r"\ne"),
    ('∪', r"\cup"),
    ('⟨', r"\langle"),
    ('⟩', r"\rangle"),
    ('…', r"\ldots"),
    ('⊢', r"\vdash"),
    ('Δ', r"\Delta"),
    ('Γ', r"\Gamma"),
];

pub fn article(document: &Document) -> String {
    let mut out = format!("{PREAMBLE}\\section*{{{}}}\n{}.\n\n", text(&document.title), document.status());
    out.extend(document.warnings.iter().map(|warning| format!("\\textbf{{Warning:}} {}.\n\n", text(warning))));
    out.extend(document.definitions.iter().map(|definition| code(definition)));
    for (index, branch) in document.branches.iter().enumerate() {
        if index > 0 {
            out += &format!("\\subsection*{{Branch {index}: {}}}\n", text(&STYLE.clip(&branch.name(), 36)));
        }
        for node in branch.nodes.iter().map(|id| document.tree.node(*id)) {
            out += &format!("\\medskip\n{}\\nopagebreak\\smallskip\n", sequent(&node.goal));
            out += &match &node.step {
                Some(step) if step.children.is_empty() => format!("{}closes it.\\par\n", code(&step.text)),
                Some(step) => code(&step.text),
                None => "\\fbox{\\textbf{open goal}}\\par\n".to_owned(),
            };
        }
        if !branch.parts.is_empty() {
            out += &format!(
                "leaves the branches {}.\\par\n",
                branch.parts.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")
            );
        }
    }
    format!("{out}\\section*{{Script}}\n{}\\end{{document}}\n", code(&document.script))
}

fn sequent(goal: &Sequent) -> String {
    let side =
        |side: Side| goal.on(side).map(|(place, formula)| rows(&format!("${place}$"), formula)).collect::<String>();
    format!("{}\\row{{\\normalsize$\\vdash$}}{{0}}{{{{}}}}\n{}", side(Side::Left), side(Side::Right))
}

fn rows(number: &str, formula: &Formula) -> String {
    let row = |(index, line): (usize, &str)| {
        let indent = line.len() - line.trim_start().len();
        format!("\\row{{{}}}{{{indent}}}{{{{}}{}}}\n", if index == 0 { number } else { "" }, math(line.trim_start()))
    };
    Style { width: 76, ..STYLE }.formula(formula, 0).lines().enumerate().map(row).collect()
}

/// One line of printed dL as mathematics.
fn math(line: &str) -> String {
    let (mut out, mut parts) = (String::new(), tokens(line));
    while let Some((token, range)) = parts.next() {
        let (before, part, after) = (&line[..range.start], &line[range.clone()], &line[range.end..]);
        out += &match (token, part) {
            (Token::Word, "pi" | "e") if after.starts_with("()") => {
                parts.nth(1);
                if part == "e" { r"\mathrm{e}" } else { r"\pi " }.into()
            }
            (Token::Word, "exp" | "ln" | "sin" | "cos" | "tan" | "tanh" | "arcsin" | "arctan")
                if after.starts_with('(') =>
            {
                format!("\\{part}")
            }
            (Token::Word, _) => name(part),
            (Token::Number, _) | (_, "(" | ")" | "[" | "]" | "+" | "-" | "/" | "=" | "<" | ">" | "," | ":" | "'") => {
                part.to_owned()
            }
            (_, "{" | "}") => format!("\\{part}"),
            (_, ";") if after.starts_with(' ') => "{;}\\;".into(),
            (_, ";") => "{;}".into(),
            (_, "?") => "{?}".into(),
            (_, " ") if before.rsplit([' ', '(']).next().is_some_and(|word| word.contains(['∀', '∃'])) => {
                "\\,".into()
            }
            (_, " ") => " ".into(),
            (_, "*") if before.ends_with('}') => "^{*}".into(),
            (_, "*") if before.ends_with(":=") => "{\\ast}".into(),
            (_, "*") => "\\cdot ".into(),
            (_, "^") => match tokens(after).next().map(|(token, range)| (token, after.split_at(range.end))) {
                Some((token, (exponent, rest)))
                    if (token == Token::Number || exponent == "@") && !rest.starts_with(['^', '\'']) =>
                {
                    parts.next();
                    format!("^{{{}}}", exponent.replace('@', "d"))
                }
                _ => "\\mathbin{\\hat{\\ }}".into(),
            },
            _ => part
                .chars()
                .next()
                .and_then(symbol)
                .map_or_else(|| format!("\\mbox{{{}}}", text(part)), |symbol| format!("{symbol} ")),
        };
    }
    out
}

fn name(word: &str) -> String {
    match word.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => word.to_owned(),
        _ => format!("\\mbox{{\\itshape {}\\/}}", text(word)),
    }
}

fn symbol(letter: char) -> Option<&'static str> {
    let greek = || GREEK.get((letter as usize).checked_sub('α' as usize)?).copied();
    SYMBOLS.iter().find(|(known, _)| *known == letter).map(|(_, command)| *command).or_else(greek)
}

/// Any text. A letter that the base fonts lack is written as its code point.
fn text(text: &str) -> String {
    let escape = |letter: char| match letter {
        '\\' | '{' | '}' | '^' | '~' | '<' | '>' | '|' | '"' | '$' | '`' => {
            format!("\\texttt{{\\symbol{{{}}}}}", letter as u32)
        }
        '#' | '%' | '&' | '_' => format!("\\{letter}"),
        '-' => "-{}".into(),
        _ if letter.is_whitespace() => " ".into(),
        '!'..='z' => letter.into(),
        'À'..='ÿ' if !"ÐÞðþ×÷".contains(letter) => letter.into(),
        _ => symbol(letter)
            .map_or_else(|| format!("[U+{:04X}]", letter as u32), |symbol| format!("\\ensuremath{{{symbol}}}")),
    };
    text.chars().map(escape).collect()
}

/// Lines of a script, with their spaces kept.
fn code(script: &str) -> String {
    let mut out = String::new();
    for line in script.lines() {
        let letters: Vec<_> = line.chars().chain(line.is_empty().then_some(' ')).collect();
        out.extend(
            letters
                .chunks(COLUMNS)
                .map(|part| format!("\\code{{{}}}\n", text(&String::from_iter(part)).replace(' ', "~"))),
        );
    }
    out
}
