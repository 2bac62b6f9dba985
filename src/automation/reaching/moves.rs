//! Fixing the choices of a path: at their bounds, at zero, or so that the round ends just on the target.

use super::paths::{Choice, Kind, Path};
use super::setting::Setting;
use crate::automation::ode::shape::atoms;
use crate::syntax::Comparison::{Greater, Less, NotEqual};
use crate::syntax::{Formula, FormulaKind, Substitute, Term, Var};
use crate::tactic::Failure;

/// Enough for two inputs with three values each, and three durations.
const MOST_MOVES: usize = 27;

/// A round without open choices.
pub struct Move {
    pub round: Path,
    /// The path that it was made from, and the value of each choice.
    path: Path,
    values: Vec<(Var, Term)>,
}

pub fn moves(setting: &Setting<'_>, path: &Path) -> Result<Vec<Move>, Failure> {
    let mut found = vec![Move { round: path.clone(), path: path.clone(), values: vec![] }];
    for choice in &path.open {
        for partial in std::mem::take(&mut found) {
            for value in values(setting, &partial.round, choice)? {
                let round = partial.round.fixing(setting, &choice.var, &value)?;
                let values = [&partial.values[..], &[(choice.var.clone(), value)]].concat();
                found.push(Move { round, path: path.clone(), values });
            }
        }
        found.truncate(MOST_MOVES);
    }
    Ok(found)
}

/// The values worth trying. They are the same in every round, so that progress can be steady.
fn values(setting: &Setting<'_>, path: &Path, choice: &Choice) -> Result<Vec<Term>, Failure> {
    if choice.kind == Kind::Length {
        return Ok(vec![Term::var(&setting.step())]);
    }
    let (zero, one) = (Term::integer(0), Term::integer(1));
    let unsteady = path.moved().union(&path.unknowns());
    let (mut bounds, mut is_strict) = (Vec::new(), false);
    // A drift bounds its duration only by way of the time that it may take.
    let at_worst = path.opposed.iter().filter(|_| choice.kind == Kind::Duration);
    let at_worst: Vec<_> = at_worst.map(|var| (var.clone(), Term::var(&choice.var))).collect();
    for atom in atoms(&Formula::all(path.guard.iter().cloned()).substitute(&at_worst)?) {
        if let FormulaKind::Compare(comparison, left, right) = atom.exposed()
            && let Some(bound) = setting.root(&(left.clone() - right.clone()), &choice.var)?
            && !bound.free().intersects(&unsteady)
        {
            is_strict |= matches!(comparison, Less | Greater | NotEqual);
            bounds.push(bound);
        }
    }
    let mut values = vec![zero.clone()];
    values.extend(bounds.iter().cloned());
    if is_strict {
        values.extend(bounds.windows(2).map(|pair| (pair[0].clone() + pair[1].clone()) / Term::integer(2)));
    }
    if bounds.iter().all(|bound| *bound == bounds[0]) {
        let from = bounds.first().unwrap_or(&zero);
        values.push(from.clone() + one.clone());
        values.extend((choice.kind == Kind::Input).then(|| from.clone() - one));
    }
    let mut distinct = Vec::new();
    for value in values {
        let value = setting.tidy(&value)?;
        if !distinct.contains(&value) && (choice.kind == Kind::Input || value != zero) {
            distinct.push(value);
        }
    }
    Ok(distinct)
}

impl Move {
    /// The same round with one choice, the last that can, made so that `gap` is zero afterwards.
    pub fn landing(&self, setting: &Setting<'_>, gap: &Term) -> Result<Option<Path>, Failure> {
        for (free, _) in self.values.iter().rev() {
            let mut others = self.values.iter().filter(|(var, _)| var != free);
            let round = others.try_fold(self.path.clone(), |path, (var, value)| path.fixing(setting, var, value))?;
            let value = setting.root(&round.after(gap)?, free)?;
            if let Some(value) = value.filter(|value| !round.is_opposed_in(value.free())) {
                return round.fixing(setting, free, &value).map(Some);
            }
        }
        Ok(None)
    }
}
