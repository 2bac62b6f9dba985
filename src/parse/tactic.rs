//! The tactic language as trees. Formulas stay text here, because what their names mean depends on the goal.

use std::sync::Arc;

use super::grammar::Rule;
use super::tree::{Tree, parse, too_nested};
use crate::error::{Error, Span};
use crate::limits;
use crate::syntax::{Place, Side};

#[derive(Clone)]
pub struct Tactic {
    pub kind: Arc<TacticKind>,
    pub span: Span,
}

pub enum TacticKind {
    /// `name(arguments)`
    Call { name: Span, arguments: Vec<Argument> },
    /// `a; b; c`
    Sequence(Vec<Tactic>),
    /// `a | b | c`
    Either(Vec<Tactic>),
    /// `?a`
    Optional(Tactic),
    /// `a*`, or `a+` if it must apply at least once.
    Saturate { body: Tactic, at_least_once: bool },
    /// `a*3`
    Repeat(Tactic, usize),
    /// `<(a, "label": b)`
    Branches(Vec<Branch>),
    /// `doall(a)`
    All(Tactic),
    /// `a using "p :: q :: nil"`
    Using(Tactic, Span),
    /// `tactic name as (a)`
    Define(Span, Tactic),
    /// `let ("c()=e") in (a)`
    Let(Span, Tactic),
}

pub struct Branch {
    pub label: Option<Span>,
    pub tactic: Tactic,
}

#[derive(Clone)]
pub enum Argument {
    /// What stands between the quotes. A list `"p"::"q"::nil` has several.
    Text(Vec<Span>),
    Locator(Locator),
}

/// A position, or a way to find one.
#[derive(Clone)]
pub struct Locator {
    pub target: Target,
    pub path: Vec<usize>,
    /// The formula that must stand there, perhaps with a part marked by `#` signs.
    pub formula: Option<Span>,
    /// `~=` and not `==`: the formula need only be of the same shape.
    pub loose: bool,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Target {
    At(Place),
    /// The first formula to which the tactic applies, on one side or on both.
    Search(Option<Side>),
    Last(Side),
}

/// A `.tac` file.
pub struct ScriptFile {
    /// The model's path, relative to the script.
    pub model: Option<Span>,
    pub entry: Option<Span>,
    pub tactic: Tactic,
}

impl ScriptFile {
    pub fn parse(text: &Span) -> Result<Self, Error> {
        let trees = parse(Rule::script_file, text)?;
        let find = |rule| trees.iter().find(|tree| tree.rule() == rule);
        let header = |rule| find(rule).map(|header| header.first().contents());
        let tactic =
            find(Rule::tactic).map_or_else(|| Ok(Tactic::new(TacticKind::Sequence(vec![]), text.clone())), build)?;
        Ok(Self { model: header(Rule::model_header), entry: header(Rule::entry_header), tactic })
    }
}

impl Tactic {
    pub fn new(kind: TacticKind, span: Span) -> Self {
        Self { kind: Arc::new(kind), span }
    }

    /// The tactics that it is made of.
    pub fn parts(&self) -> Vec<&Self> {
        match &*self.kind {
            TacticKind::Call { .. } => vec![],
            TacticKind::Sequence(parts) | TacticKind::Either(parts) => parts.iter().collect(),
            TacticKind::Branches(branches) => branches.iter().map(|branch| &branch.tactic).collect(),
            TacticKind::Optional(body)
            | TacticKind::Saturate { body, .. }
            | TacticKind::Repeat(body, _)
            | TacticKind::All(body)
            | TacticKind::Using(body, _)
            | TacticKind::Define(_, body)
            | TacticKind::Let(_, body) => vec![body],
        }
    }

    /// The name and the arguments of each call in it, in order.
    pub fn calls(&self) -> Vec<(&Span, &[Argument])> {
        match &*self.kind {
            TacticKind::Call { name, arguments } => vec![(name, arguments)],
            _ => self.parts().into_iter().flat_map(Self::calls).collect(),
        }
    }

    pub fn parse(text: &Span) -> Result<Self, Error> {
        let script = ScriptFile::parse(text)?;
        match script.model {
            Some(model) => Err(model.error("only a `.tac` file names its model")),
            None => Ok(script.tactic),
        }
    }
}

fn build(tree: &Tree<'_>) -> Result<Tactic, Error> {
    let parts = || tree.children().map(|child| build(&child)).collect::<Result<Vec<_>, _>>();
    let kind = match tree.rule() {
        Rule::tactic | Rule::tactic_steps if tree.children().nth(1).is_none() => return build(&tree.first()),
        Rule::tactic => TacticKind::Either(parts()?),
        Rule::tactic_steps => TacticKind::Sequence(parts()?),
        Rule::step => return step(tree),
        Rule::branches => {
            let branch = |branch: Tree<'_>| {
                let label = branch.find(Rule::string).map(|label| label.contents());
                Ok(Branch { label, tactic: build(&branch.get(Rule::tactic))? })
            };
            TacticKind::Branches(tree.children().map(branch).collect::<Result<_, Error>>()?)
        }
        Rule::tactic_definition => {
            let body = tree.find(Rule::tactic).unwrap_or_else(|| tree.get(Rule::invocation));
            TacticKind::Define(tree.get(Rule::name).span(), build(&body)?)
        }
        Rule::let_in => TacticKind::Let(tree.first().contents(), build(&tree.get(Rule::tactic))?),
        Rule::do_all => TacticKind::All(build(&tree.first())?),
        _ => {
            let arguments = tree.children().skip(1).map(|child| argument(&child)).collect::<Result<_, _>>()?;
            TacticKind::Call { name: tree.first().span(), arguments }
        }
    };
    Ok(Tactic::new(kind, tight_span(tree)))
}

/// The span without the comments that pest skips while it looks for more.
fn tight_span(tree: &Tree<'_>) -> Span {
    match (tree.rule(), tree.children().next_back()) {
        (Rule::tactic | Rule::tactic_steps | Rule::step, Some(last)) if !ends_in_parenthesis(tree) => {
            tree.span().through(&tight_span(&last))
        }
        (Rule::invocation, Some(last)) if last.rule() == Rule::name => last.span(),
        _ => tree
            .pair
            .clone()
            .into_inner()
            .next_back()
            .map_or_else(|| tree.span(), |pair| tree.span().through(&Tree { pair, origin: tree.origin }.span())),
    }
}

fn ends_in_parenthesis(tree: &Tree<'_>) -> bool {
    tree.pair.clone().into_inner().next_back().is_some_and(|last| last.as_rule() == Rule::close_paren)
}

fn step(tree: &Tree<'_>) -> Result<Tactic, Error> {
    if tree.children().count() > limits::NESTING {
        return Err(too_nested(&tree.span()));
    }
    let span = tight_span(tree);
    let mut parts = tree.children().skip_while(|child| child.rule() == Rule::optional);
    let mut tactic = build(&parts.next().expect("a step has a tactic"))?;
    if tree.first().rule() == Rule::optional {
        tactic = Tactic::new(TacticKind::Optional(tactic), span.clone());
    }
    parts.try_fold(tactic, |body, suffix| {
        let kind = match suffix.rule() {
            Rule::times => {
                let count = suffix.first().text().parse().ok().filter(|count| *count <= limits::REPETITIONS);
                let message = format!("a count is a whole number up to {}", limits::REPETITIONS);
                TacticKind::Repeat(body, count.ok_or_else(|| suffix.error(message))?)
            }
            Rule::using => TacticKind::Using(body, suffix.first().contents()),
            rule => TacticKind::Saturate { body, at_least_once: rule == Rule::at_least_once },
        };
        Ok(Tactic::new(kind, span.clone()))
    })
}

fn argument(tree: &Tree<'_>) -> Result<Argument, Error> {
    Ok(match tree.rule() {
        Rule::string => Argument::Text(vec![tree.contents()]),
        Rule::string_list => Argument::Text(tree.children().map(|string| string.contents()).collect()),
        _ => Argument::Locator(locator(tree)?),
    })
}

fn locator(tree: &Tree<'_>) -> Result<Locator, Error> {
    let position = tree.first();
    let number =
        |digits: &str| digits.parse::<usize>().map_err(|_| position.error("this number is too large for a position"));
    let mut parts = position.text().split('.');
    let head = parts.next().unwrap_or_default();
    let unsigned = head.trim_start_matches(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_');
    let target = match unsigned {
        "L" => Target::Search(Some(Side::Left)),
        "R" => Target::Search(Some(Side::Right)),
        "_" => Target::Search(None),
        "Llast" => Target::Last(Side::Left),
        "Rlast" => Target::Last(Side::Right),
        digits => {
            let zero = || {
                position.error("there is no position 0").help("assumptions are -1, -2, ...; conclusions are 1, 2, ...")
            };
            let side = if digits == head { Side::Right } else { Side::Left };
            Target::At(side.at(number(digits)?.checked_sub(1).ok_or_else(zero)?))
        }
    };
    Ok(Locator {
        target,
        path: parts.map(number).collect::<Result<_, _>>()?,
        formula: tree.find(Rule::string).map(|string| string.contents()),
        loose: tree.find(Rule::likeness).is_some_and(|likeness| likeness.text() == "~="),
        span: tree.span(),
    })
}
