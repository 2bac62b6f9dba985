//! From `1.0`, `'L` or `'R=="..."` to the positions that a tactic may be tried at.

use super::conventions::Quotes;
use super::matching::Likeness;
use super::pattern::is_instance;
use super::{Engine, Failure};
use crate::error::{Error, Span};
use crate::parse::{Locator, MARK, Scope, Target, Undeclared};
use crate::syntax::{Builtin, Expr, Formula, FormulaKind, Place, Position, Sequent, Side, Term, TermKind};

const NO_SUCH_FORMULA: &str = "the goal has no such formula there";

/// Every whole formula, conclusions first.
pub fn everywhere(goal: &Sequent) -> Vec<Position> {
    goal.on(Side::Right).chain(goal.on(Side::Left)).map(|(place, _)| place.top()).collect()
}

/// What `locator` quotes, where that must be exact.
pub fn exact_quotation(engine: &Engine<'_>, locator: &Locator) -> Result<Option<Formula>, Error> {
    let text = locator.formula.as_ref().filter(|_| engine.conventions.quotes == Quotes::Exact);
    text.map(|text| engine.scope.formula(text, Undeclared::Accept)).transpose()
}

/// The candidates in order, given the locator's [`exact_quotation`]. There is at least one.
pub fn candidates(
    engine: &Engine<'_>,
    locator: &Locator,
    quoted: Option<&Formula>,
    goal: &Sequent,
) -> Result<Vec<Position>, Failure> {
    let missing = |error: Error| Failure::Inapplicable(error, Box::new(goal.clone()));
    let places: Vec<Place> = match locator.target {
        Target::At(place) => goal.get(place).map(|_| place).into_iter().collect(),
        Target::Last(side) => goal.on(side).next_back().map(|(place, _)| place).into_iter().collect(),
        Target::Search(Some(side)) => goal.on(side).map(|(place, _)| place).collect(),
        Target::Search(None) => goal.iter().map(|(place, _)| place).collect(),
    };
    let within = |places: &[Place]| -> Vec<_> {
        places.iter().filter_map(|place| follow(goal, *place, &locator.path)).collect()
    };
    let mut positions = within(&places);
    if let (Some(quoted), Some(text)) = (quoted, &locator.formula) {
        // The quotation says which formula is meant, even if it stands elsewhere on that side.
        let elsewhere = match locator.target {
            Target::At(Place { side, .. }) | Target::Last(side) => goal.on(side).map(|(place, _)| place).collect(),
            Target::Search(_) => vec![],
        };
        let found = [positions, within(&elsewhere)]
            .into_iter()
            .map(|among| exactly(quoted, locator.loose, &among, goal))
            .find(|found| !found.is_empty());
        return found.ok_or_else(|| missing(text.error(NO_SUCH_FORMULA).help(extent(goal))));
    }
    if matches!(locator.target, Target::Search(_)) && engine.conventions.stops_at_definitions() && !positions.is_empty()
    {
        let shows = |formula: &Formula| engine.sees(formula) && !matches!(formula.kind(), FormulaKind::Defined(_));
        positions.retain(|position| goal.get(position.place).is_some_and(shows));
        if positions.is_empty() {
            return Err(missing(
                locator.span.error("every formula there is a definition, which must be expanded first"),
            ));
        }
    }
    if positions.is_empty() {
        let error = locator.span.error(format!(
            "there is no formula at position {}",
            locator.span.text().split("==").next().unwrap_or_default()
        ));
        return Err(missing(match places.first().and_then(|place| goal.get(*place)) {
            Some(whole) => error
                .label(format!("not a part of {}", abridged(whole)))
                .help("each number after a dot picks a child, from 0"),
            None => error.help(extent(goal)),
        }));
    }
    if let Some(text) = &locator.formula {
        match engine.scope.formula(text, Undeclared::Accept) {
            Ok(pattern) => match matches(&pattern, &positions, goal) {
                found if !found.is_empty() => positions = found,
                _ if locator.loose => {}
                _ => return Err(missing(text.error(NO_SUCH_FORMULA).help(extent(goal)))),
            },
            // A loose pattern may use made-up names as wildcards.
            Err(_) if locator.loose => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(positions)
}

/// A path that goes on into a term stands for the comparison around it.
fn follow(goal: &Sequent, place: Place, path: &[usize]) -> Option<Position> {
    let (length, formula) = (0..=path.len().min(crate::limits::DEPTH))
        .rev()
        .find_map(|length| Some((length, goal.at(&place.inside(&path[..length]))?)))?;
    let enters_term =
        matches!(formula.exposed(), FormulaKind::Compare(..)) && path[length..].iter().all(|index| *index < 2);
    (length == path.len() || enters_term).then(|| place.inside(&path[..length]))
}

/// The term that `locator` marks, or to which its path goes on from the comparison at `position`.
pub fn aim(locator: &Locator, quoted: Option<&Formula>, goal: &Sequent, position: &Position) -> Option<Term> {
    let mut marked = None;
    if let Some(quoted) = quoted {
        Expr::from(quoted).visit(&mut |expr| {
            if let Expr::Term(term) = expr
                && matches!(term.kind(), TermKind::Defined(call) if &**call.name() == MARK)
            {
                marked = Some(Term::new(term.exposed().clone()));
            }
        });
    }
    // Several arguments are one pair, which is the function's only child.
    let mut rest = locator.path.get(position.path.len()..).unwrap_or_default().iter();
    let mut part = Expr::from(&goal.at(position)?);
    while let Some(index) = rest.next() {
        let is_pair = matches!(&part, Expr::Term(term) if matches!(term.kind(), TermKind::Builtin(Builtin::Min | Builtin::Max, _)));
        part = part.children().get(if is_pair { *rest.next()? } else { *index })?.clone();
    }
    if let Expr::Term(term) = part { Some(term) } else { marked }
}

/// The positions whose formula is the quoted one, or if `loose` an instance of it, and in each the marked part.
fn exactly(quoted: &Formula, loose: bool, positions: &[Position], goal: &Sequent) -> Vec<Position> {
    let formulas: Vec<_> = positions.iter().filter_map(|position| Some((position, goal.at(position)?))).collect();
    let formulas = formulas.iter().map(|(position, formula)| (*position, formula));
    let found = match loose {
        true => formulas.filter(|(_, formula)| is_instance(quoted, formula)).map(|(position, _)| position).collect(),
        false => Likeness::best(Quotes::Exact, quoted, formulas),
    };
    let path = find(quoted, &is_marked).map_or(vec![], |(path, _)| path);
    found.into_iter().map(|position| position.inside(&path)).filter(|position| goal.at(position).is_some()).collect()
}

fn matches(pattern: &Formula, positions: &[Position], goal: &Sequent) -> Vec<Position> {
    let formulas: Vec<_> = positions.iter().filter_map(|position| Some((position, goal.at(position)?))).collect();
    let mut found = Likeness::best(Quotes::Lenient, pattern, formulas.iter().map(|entry| (entry, &entry.1)));
    let mark = find(pattern, &is_marked);
    // What surrounds a marked part, and what KeYmaera X's solver prints, may be arranged in ways that ours never are.
    let is_generated = pattern.mentioned().iter().any(|var| var.name().ends_with('_') || var.stem() != var.name());
    if found.is_empty() && (is_generated || mark.is_some()) {
        found = formulas.iter().filter(|(_, formula)| mark.is_some() || same_operator(pattern, formula)).collect();
    }
    let Some((path, marked)) = mark else {
        return found.into_iter().map(|(position, _)| (*position).clone()).collect();
    };
    let is_it = |part: &Formula| Likeness::Renumbered.holds(&marked, part);
    let is_akin = |part: &Formula| is_generated && same_operator(&marked, part);
    let inside = |test: &dyn Fn(&Formula) -> bool| -> Vec<Position> {
        let within = |(position, formula): &&(&Position, Formula)| {
            let same_path = formula.at(&path).is_some_and(|context| test(&context.formula));
            Some(position.inside(&if same_path { path.clone() } else { find(formula, test)?.0 }))
        };
        found.iter().filter_map(within).collect()
    };
    Some(inside(&is_it)).filter(|positions| !positions.is_empty()).unwrap_or_else(|| inside(&is_akin))
}

/// The path to the part of a quoted formula that stands between `#` signs.
pub fn marked_path(scope: &Scope, quoted: &Span) -> Option<Vec<usize>> {
    Some(find(&scope.formula(quoted, Undeclared::Accept).ok()?, &is_marked)?.0)
}

/// Whether the outermost operators are the same, and for modalities also those of the programs.
fn same_operator(one: &Formula, other: &Formula) -> bool {
    use std::mem::discriminant;
    match (one.exposed(), other.exposed()) {
        (FormulaKind::Binary(one, ..), FormulaKind::Binary(other, ..)) => one == other,
        (FormulaKind::Quantified(one, var, _), FormulaKind::Quantified(other, same, _)) => {
            one == other && var.stem() == same.stem()
        }
        (FormulaKind::Modal(one, program, _), FormulaKind::Modal(other, same, _)) => {
            one == other && discriminant(program.exposed()) == discriminant(same.exposed())
        }
        _ => false,
    }
}

/// Whether it stands between `#` signs, or is a comparison with a term that does.
fn is_marked(formula: &Formula) -> bool {
    let marked_term = &mut |expr: &Expr| matches!(expr, Expr::Term(term) if matches!(term.kind(), TermKind::Defined(call) if &**call.name() == MARK));
    match formula.kind() {
        FormulaKind::Defined(call) => &**call.name() == MARK,
        FormulaKind::Compare(..) => Expr::from(formula).contains(marked_term),
        _ => false,
    }
}

/// The outermost, leftmost subformula that passes `test`, with its path.
pub fn find(formula: &Formula, test: &dyn Fn(&Formula) -> bool) -> Option<(Vec<usize>, Formula)> {
    if test(formula) {
        return Some((vec![], formula.clone()));
    }
    formula
        .subformulas()
        .into_iter()
        .find_map(|(path, part)| find(&part, test).map(|(rest, found)| ([path, rest].concat(), found)))
}

fn extent(goal: &Sequent) -> String {
    let range = |side: Side, noun: &str| match goal.side(side).len() {
        0 => format!("no {noun}s"),
        1 => format!("the {noun} {}", side.at(0)),
        count => format!("the {noun}s {} to {}", side.at(0), side.at(count - 1)),
    };
    format!("the goal has {} and {}", range(Side::Left, "assumption"), range(Side::Right, "conclusion"))
}

/// The start of a formula, short enough for a message.
pub fn abridged(formula: &Formula) -> String {
    const LONGEST: usize = 100;
    let text = formula.to_string();
    if text.len() <= LONGEST { text } else { format!("{}…", &text[..text.floor_char_boundary(LONGEST)]) }
}
