//! Texts that a reader, or another prover, could take in another way. They keep their meaning, and get a warning.
//! The reader's other warnings, about names and parts that it leaves out, travel with these.

use super::grammar::Rule;
use super::names::{Annotations, users_of_names};
use super::tree::Tree;
use crate::error::Error;
use crate::syntax::{Formula, Operator, Term, TermKind};

/// More would bury the result, and be copied along every chain of definitions.
pub const MOST_WARNINGS: usize = 8;

/// The warnings about a text and about the definitions that it uses, each once.
#[derive(Clone, Default)]
pub struct Ambiguities(Vec<Error>);

impl Ambiguities {
    /// Each on one line, with its place.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(Error::one_line)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Error> {
        self.0.iter()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn add(&mut self, warnings: impl IntoIterator<Item = Error>) {
        let place = |warning: &Error| warning.span().map(|span| (span.source_name().to_owned(), span.range()));
        for warning in warnings {
            if self.0.len() < MOST_WARNINGS && !self.0.iter().any(|known| place(known) == place(&warning)) {
                self.0.push(warning);
            }
        }
    }
}

/// For the operators of one expression, outside its parentheses.
pub fn of_expression(expression: &Tree<'_>) -> Vec<Error> {
    let rules = || expression.pair.clone().into_inner().map(|pair| pair.as_rule());
    if !rules().any(|rule| matches!(rule, Rule::tight_minus | Rule::negative | Rule::implied_by)) {
        return vec![];
    }
    let parts: Vec<_> = expression.children().collect();
    [tight_minus(&parts), arrow_in_chain(&parts), opposed_arrows(&parts)].into_iter().flatten().collect()
}

/// `pi` beside a sine, and `e` under an exponent that is no number, where they are ordinary names.
pub fn of_constants(statement: &Formula, tree: &Tree<'_>) -> Vec<Error> {
    let is_free = |name: &str| statement.free().iter().any(|var| var.name() == name);
    let is_growth = |term: &Term| {
        let TermKind::Binary(Operator::Power, base, exponent) = term.kind() else { return false };
        base.as_var().is_some_and(|var| var.name() == "e") && exponent.as_rational().is_none()
    };
    let suspects = [
        ("pi", is_free("pi") && statement.has_function(Term::is_circular)),
        ("e", is_free("e") && statement.has_function(is_growth)),
    ];
    let warning = |name: &str| {
        let users = users_of_names(tree, &[], Annotations::Skip);
        let user = users.iter().map(Tree::first).find(|user| user.text() == name);
        let message = format!("`{name}` is an ordinary name here, and may have any value");
        user.as_ref().unwrap_or(tree).error(message).help(format!(
            "for the number, put `import kyx.math.{name};` in `Definitions`, or before a formula that is typed"
        ))
    };
    suspects.into_iter().filter(|suspect| suspect.1).map(|suspect| warning(suspect.0)).collect()
}

/// `a/-b*c` and `a^-b*c`. After `*` both readings have the same value.
fn tight_minus(parts: &[Tree<'_>]) -> Option<Error> {
    let mut open = None;
    for pair in parts.windows(2) {
        match (pair[0].rule(), pair[1].rule(), open) {
            (Rule::divide | Rule::power, Rule::tight_minus, None) => open = Some((&pair[0], &pair[1])),
            (_, Rule::multiply | Rule::divide, Some((before, minus))) => {
                let (before, after) = (sign(before), sign(&pair[1]));
                let ours = format!("(a{before}(-b)){after}c");
                let warning = minus.error(format!("`a{before}-b{after}c` is read as `{ours}`; add parentheses"));
                return Some(warning.help(format!("KeYmaera X reads it as `a{before}(-(b{after}c))`")));
            }
            (_, next, _) if matches!(next, Rule::add | Rule::subtract | Rule::comparison) || is_connective(next) => {
                open = None;
            }
            _ => {}
        }
    }
    None
}

fn sign(operator: &Tree<'_>) -> char {
    match operator.rule() {
        Rule::multiply => '*',
        Rule::divide => '/',
        _ => '^',
    }
}

pub fn is_connective(rule: Rule) -> bool {
    matches!(rule, Rule::and | Rule::or | Rule::imply | Rule::implied_by | Rule::equiv)
}

/// `x<0 <-y<0`. At either end of a chain, `<-` would have no formula on one side.
fn arrow_in_chain(parts: &[Tree<'_>]) -> Option<Error> {
    parts.split(|part| is_connective(part.rule())).find_map(|chain| {
        let links: Vec<_> = chain.windows(2).filter(|pair| pair[0].rule() == Rule::comparison).collect();
        let is_arrow = |link: &&&[Tree<'_>]| {
            let touches = link[0].span().range().end == link[1].span().range().start;
            link[0].text() == "<" && link[1].rule() == Rule::negative && touches
        };
        let link = links.get(1..links.len().checked_sub(1)?)?.iter().find(is_arrow)?;
        let warning = link[0].span().through(&link[1].span());
        let warning = warning.error("`<-` is read as `<` and a minus sign; add parentheses or a space");
        Some(warning.help("write `< -` for the comparison, or `<- ` with a space after it for the implication"))
    })
}

/// `p -> q <- r`.
fn opposed_arrows(parts: &[Tree<'_>]) -> Option<Error> {
    parts.split(|part| part.rule() == Rule::equiv).find_map(|side| {
        let reverse = side.iter().find(|part| part.rule() == Rule::implied_by)?;
        let warning = "`->` is read as binding tighter than `<-`; add parentheses";
        side.iter().any(|part| part.rule() == Rule::imply).then(|| reverse.error(warning))
    })
}

/// `a ++ b -- c`, for the operators of one program.
pub fn of_choices(program: &Tree<'_>) -> Option<Error> {
    let opponents = program.find(Rule::choice).and(program.find(Rule::demon_choice))?;
    Some(opponents.error("`++` and `--` are read as grouping to the right; add braces"))
}

/// `if (P) {a}^@`, for the `^@` and the statement before it.
pub fn of_dual(statement: &Tree<'_>, dual: &Tree<'_>) -> Option<Error> {
    let warning = "`^@` is read as the dual of the whole `if`, and not of its last branch; add braces";
    (statement.rule() == Rule::conditional).then(|| dual.error(warning))
}
