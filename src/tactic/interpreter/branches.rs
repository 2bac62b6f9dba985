//! Giving each open goal its branch of a `<(...)`.

use crate::error::{Error, Span};
use crate::parse::{Branch, Tactic, Undeclared};
use crate::tactic::conventions::Quotes;
use crate::tactic::matching::Likeness;
use crate::tactic::{Derivation, Engine, Failure, Label};

/// The tactic for each goal: by label where the labels tell, and otherwise in order.
pub fn assign<'a>(
    engine: &Engine<'_>,
    branches: &'a [Branch],
    state: &Derivation,
    span: &Span,
) -> Result<Vec<&'a Tactic>, Failure> {
    let goals = state.goals().len();
    let fail = |error: Error| Failure::Inapplicable(error.help(listing(state)), Box::new(state.goals()[0].clone()));
    let mut chosen: Vec<Option<&Branch>> = vec![None; goals];
    let wanted: Vec<_> =
        branches.iter().map(|branch| branch.label.as_ref().map(|label| parts(engine, label))).collect();
    let mut unplaced: Vec<_> = branches.iter().zip(&wanted).collect();
    let fits: &[Fit] = match engine.conventions.quotes {
        Quotes::Lenient => &[leads_to],
        Quotes::Exact => &[ends_with, leads_to],
    };
    for fits in fits {
        unplaced.retain(|(branch, wanted)| {
            let is_its = |goal: &usize| {
                chosen[*goal].is_none() && wanted.as_ref().is_some_and(|wanted| fits(wanted, state.labels(*goal)))
            };
            (0..goals).find(is_its).map(|goal| chosen[goal] = Some(branch)).is_none()
        });
    }
    let unplaced: Vec<_> = unplaced.into_iter().map(|(branch, _)| branch).collect();
    let waiting = chosen.iter().filter(|branch| branch.is_none()).count();
    // A labelled branch may be left over because its goal is closed already.
    let all_served = goals == 0 || (waiting == 0 && unplaced.iter().all(|branch| branch.label.is_some()));
    if !all_served && waiting != unplaced.len() {
        let plural = |count: usize, ending| if count == 1 { "" } else { ending };
        let (given, open) = (plural(branches.len(), "es"), plural(goals, "s"));
        let message = format!("wrong number of branches: {} branch{given} for {goals} goal{open}", branches.len());
        return Err(fail(span.slice(0..1).error(message).label(format!("needs {goals}"))));
    }
    // A formula may be spelt in many ways, but a name that differs from every name here is a mistake.
    let names: Vec<_> = (0..goals)
        .filter(|goal| chosen[*goal].is_none())
        .filter_map(|goal| state.labels(goal).last()?.name())
        .collect();
    if let Some(label) =
        unplaced.iter().find_map(|branch| branch.label.as_ref()).filter(|_| waiting > 0 && names.len() == waiting)
    {
        return Err(fail(label.error(format!("no goal has the label \"{}\"", label.text()))));
    }
    let mut unplaced = unplaced.into_iter();
    Ok(chosen
        .into_iter()
        .filter_map(|branch| branch.or_else(|| unplaced.next()))
        .map(|branch| &branch.tactic)
        .collect())
}

/// The parts of `outer//inner`, each a formula if it reads as one.
fn parts(engine: &Engine<'_>, label: &Span) -> Vec<Label> {
    let read = |part: &str| {
        engine
            .scope
            .formula(&Span::new("label", part), Undeclared::Accept)
            .map_or_else(|_| modern(part.trim()).into(), Label::Formula)
    };
    label.text().split("//").map(read).collect()
}

/// Our name for a label that some version of KeYmaera X calls otherwise.
fn modern(label: &str) -> &str {
    match label.to_lowercase().as_str() {
        "base case" | "invariant initially valid" => "Init",
        "use case" => "Post",
        "induction step" | "body preserves invariant" => "Step",
        "use cut" => "Use",
        "show cut" => "Show",
        "use [a]q" => "Use Q->P",
        "show q->p" => "Show [a]Q",
        _ => label,
    }
}

/// Whether a branch's labels fit those on the way to a goal.
type Fit = fn(&[Label], &[Label]) -> bool;

fn ends_with(wanted: &[Label], actual: &[Label]) -> bool {
    wanted.iter().rev().zip(actual.iter().rev()).all(|(wanted, label)| is_same(wanted, label)) && !actual.is_empty()
}

/// Whether the wanted labels occur in this order on the way to a goal.
fn leads_to(wanted: &[Label], actual: &[Label]) -> bool {
    let mut actual = actual.iter();
    wanted.iter().all(|wanted| actual.any(|label| is_same(wanted, label)))
}

fn is_same(wanted: &Label, label: &Label) -> bool {
    match (wanted, label) {
        (Label::Formula(wanted), Label::Formula(label)) => wanted == label || Likeness::Equivalent.holds(wanted, label),
        _ => wanted.to_string().eq_ignore_ascii_case(&label.to_string()),
    }
}

fn listing(state: &Derivation) -> String {
    let describe = |goal: usize| match state.labels(goal).last() {
        Some(Label::Formula(formula)) => format!("\"{}\"", crate::tactic::locate::abridged(formula)),
        Some(label) => format!("\"{label}\""),
        None => "one without a label".to_owned(),
    };
    format!("the goals are: {}", (0..state.goals().len().min(8)).map(describe).collect::<Vec<_>>().join(", "))
}
