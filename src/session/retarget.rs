//! Aiming a step whose position no longer fits at the formula that it most likely means.

use crate::error::Span;
use crate::parse::{Argument, Locator, Scope, Tactic, TacticKind, Target};
use crate::syntax::{Place, Sequent};
use crate::tactic::marked_path;

/// A formula that shares less than this with the quoted one is another, and not an edited one.
const LEAST_LIKENESS: f64 = 0.6;

/// Beyond this many candidates, a hit would be luck.
const MOST_CANDIDATES: usize = 4;

/// The step with other positions, the likeliest first.
pub fn retargeted(step: &Tactic, goal: &Sequent, scope: &Scope) -> Vec<Tactic> {
    let call = if let TacticKind::Using(body, _) = &*step.kind { body } else { step };
    let TacticKind::Call { name, arguments } = &*call.kind else { return vec![] };
    let Some(Argument::Locator(locator)) = arguments.last() else { return vec![] };
    // Hiding applies anywhere, so only a close likeness says where.
    let least = if name.text().contains("hide") { LEAST_LIKENESS.sqrt() } else { LEAST_LIKENESS };
    let path = locator.formula.as_ref().and_then(|quoted| marked_path(scope, quoted)).unwrap_or(locator.path.clone());
    let (text, start) = (step.span.text(), step.span.range().start);
    let (before, after) = (&text[..locator.span.range().start - start], &text[locator.span.range().end - start..]);
    let aimed = |place: Place| {
        let position = place.inside(&path);
        Tactic::parse(&Span::new("repair", format!("{before}{position}{after}"))).ok()
    };
    let places = match &locator.formula {
        Some(quoted) => alike(locator, quoted.text(), goal, least),
        None if name.text().contains("hide") => vec![],
        None => nearby(locator, goal),
    };
    places.into_iter().filter_map(aimed).take(MOST_CANDIDATES).collect()
}

fn on_its_side(locator: &Locator, goal: &Sequent) -> Vec<Place> {
    let side = match locator.target {
        Target::At(Place { side, .. }) | Target::Last(side) | Target::Search(Some(side)) => Some(side),
        Target::Search(None) => None,
    };
    goal.iter().map(|(place, _)| place).filter(|place| side.is_none_or(|side| side == place.side)).collect()
}

fn nearby(locator: &Locator, goal: &Sequent) -> Vec<Place> {
    let Target::At(meant) = locator.target else { return vec![] };
    let mut places = on_its_side(locator, goal);
    places.sort_by_key(|place| place.index.abs_diff(meant.index));
    places.into_iter().filter(|place| *place != meant).collect()
}

fn alike(locator: &Locator, quoted: &str, goal: &Sequent, least: f64) -> Vec<Place> {
    let quoted = quoted.replace("()", "").replace("{|^@|}", "");
    let likeness = |place: Place| {
        let formula = &goal.side(place.side)[place.index];
        let forms = [formula.clone(), formula.unfold(&|_| true)];
        forms.iter().map(|form| strsim::sorensen_dice(&quoted, &form.to_string())).fold(0.0, f64::max)
    };
    let mut places: Vec<_> = on_its_side(locator, goal).into_iter().map(|place| (likeness(place), place)).collect();
    places.sort_by(|one, other| other.0.total_cmp(&one.0));
    places.into_iter().filter(|(likeness, _)| *likeness >= least).map(|(_, place)| place).collect()
}
