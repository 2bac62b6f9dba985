//! The commands that only look.

use super::course;
use super::reply::Reply;
use super::shell::Shell;
use crate::error::{Error, Span};
use crate::parse::{Argument, Symbol, Tactic, TacticKind, Target};
use crate::render::Ink;
use crate::session::{Hint, Merit};
use crate::syntax::{Builtin, Expr, Notation, Position, Sequent, Var};
use crate::tactic::Conventions;

/// How many hints are shown unasked.
const HINTS: usize = 8;

fn current(shell: &Shell) -> Result<&Sequent, Error> {
    shell.session()?.goal().ok_or_else(|| Error::new("no goal is open"))
}

pub fn goals(shell: &mut Shell, _: &Span) -> Reply {
    let tree = shell.session()?.tree();
    if tree.open().is_empty() {
        return shell.show_state();
    }
    shell.out += &(0..tree.open().len()).map(|index| shell.style.listed_goal(tree, index)).collect::<String>();
    Ok(())
}

pub fn tree(shell: &mut Shell, _: &Span) -> Reply {
    shell.out += &shell.style.tree(shell.session()?.tree());
    Ok(())
}

pub fn script(shell: &mut Shell, _: &Span) -> Reply {
    shell.out += &shell.session()?.tree().script(None);
    Ok(())
}

pub fn steps(shell: &mut Shell, _: &Span) -> Reply {
    let session = shell.session()?;
    let first = session.now().cause.as_ref().and_then(|(_, first)| *first);
    let first = first.ok_or_else(|| Error::new("no step has been taken").help("try `auto`, and then `steps`"))?;
    let (tree, mut text) = (session.tree(), String::new());
    for id in tree.below(first) {
        if let (Some(step), Some(expansion)) = (&tree.node(id).step, tree.expansion(id)) {
            text += &format!(
                "{}\n{}",
                shell.style.paint(Ink::Faint, &format!("// {}", shell.style.clip(&step.text, 3))),
                expansion.script(None)
            );
        }
    }
    shell.out += if text.is_empty() { "The last step has no smaller ones.\n" } else { &text };
    Ok(())
}

pub fn positions(shell: &mut Shell, argument: &Span) -> Reply {
    let goal = current(shell)?;
    let missing = || argument.error(format!("there is no formula at position {}", argument.text()));
    let found = || position(argument.text()).filter(|position| goal.at(position).is_some()).ok_or_else(missing);
    shell.out += &shell.style.positions(goal, (!argument.text().is_empty()).then(found).transpose()?);
    Ok(())
}

/// Reads a position as a tactic's argument is read.
fn position(text: &str) -> Option<Position> {
    let tactic = Tactic::parse(&Span::new("position", format!("at({text})"))).ok()?;
    let TacticKind::Call { arguments, .. } = &*tactic.kind else { return None };
    let [Argument::Locator(locator)] = &arguments[..] else { return None };
    let Target::At(place) = locator.target else { return None };
    Some(place.inside(&locator.path))
}

pub fn show(shell: &mut Shell, argument: &Span) -> Reply {
    let (model, style) = (shell.session()?.model().clone(), shell.style);
    let name = argument.text().trim_end_matches("()");
    if name.is_empty() {
        shell.out += &format!("{}\n", style.formula(&model.problem, 0));
        let names: Vec<_> = model.scope.definitions().collect();
        if !names.is_empty() {
            shell.note(&format!("`show NAME` shows a definition: {}", names.join(", ")));
        }
        return Ok(());
    }
    let head = |parameters: &[Var]| {
        format!("{name}({})", parameters.iter().map(Var::to_string).collect::<Vec<_>>().join(", "))
    };
    let (head, body): (_, Expr) = match model.scope.symbol(name) {
        Some(Symbol::Function(it)) => (format!("{} =", head(it.parameters())), it.body().into()),
        Some(Symbol::Predicate(it)) => {
            (format!("{} {}", head(it.parameters()), style.pick("<->", "↔")), it.body().into())
        }
        Some(Symbol::Builtin(Builtin::Implicit(_, problem))) => {
            shell.out += &format!("{}\n", style.logic(&problem.to_string()));
            return Ok(());
        }
        Some(Symbol::Program(it)) => (format!("{name} ::="), it.body().into()),
        _ => {
            return Err(argument
                .error(format!("`{name}` has no definition"))
                .suggest(name, model.scope.definitions())
                .into());
        }
    };
    let body = style.logic(&style.notation.layout(&body, style.width - 2)).replace('\n', "\n  ");
    shell.out += &format!("{}\n  {body}\n", style.paint(Ink::Strong, &head));
    Ok(())
}

pub fn hint(shell: &mut Shell, argument: &Span) -> Reply {
    let most = match argument.text() {
        "" if course::hint(shell) => return Ok(()),
        "" => HINTS,
        "all" => usize::MAX,
        _ => return Err(argument.error("expected `all`, or nothing").into()),
    };
    current(shell)?;
    let mut hints = shell.session()?.hints(&shell.cancel)?;
    hints.retain(|hint| hint.tactics.iter().all(|tactic| course::allows(shell, tactic.name)));
    let is_shown = |hint: &&Hint| most > HINTS || hint.merit != Merit::Restates;
    let rows: Vec<_> = hints.iter().filter(is_shown).take(most).map(|hint| (hint.text.clone(), effect(hint))).collect();
    shell.out += &shell.style.glossary(&rows);
    if rows.is_empty() {
        shell.note("No tactic helps without an argument. `counterexample` may show why.");
    }
    if hints.len() > rows.len() {
        shell.note(&format!("`hint all` shows {} more.", hints.len() - rows.len()));
    }
    Ok(())
}

fn effect(hint: &Hint) -> String {
    let mut effect = match (hint.merit, hint.leaves, hint.tactics.last()) {
        (Merit::Refutes, ..) | (.., None) => "This goal is false. Shows values for which it fails.",
        (_, Some(0), _) => "Closes the goal.",
        (Merit::Discovered, ..) => "Leads to a proof: `auto` found it, and went on to close the goal.",
        (Merit::Annotated, ..) => "Uses the model's own `@invariant`.",
        (.., Some(tactic)) => tactic.help,
    }
    .to_owned();
    if let Some(count @ 2..) = hint.leaves {
        effect += &format!(" Leaves {count} goals.");
    }
    if !hint.elsewhere.is_empty() {
        let positions: Vec<_> = hint.elsewhere.iter().take(HINTS).map(Position::to_string).collect();
        let more = if hint.elsewhere.len() > HINTS { " and others" } else { "" };
        effect += &format!(" Also at {}{more}.", positions.join(", "));
    }
    effect
}

pub fn history(shell: &mut Shell, _: &Span) -> Reply {
    let row = |(index, input): (usize, &String)| format!("{:>4}  {}\n", index + 1, input.replace('\n', "\n      "));
    shell.out += &shell.history.iter().enumerate().map(row).collect::<String>();
    Ok(())
}

pub fn set(shell: &mut Shell, argument: &Span) -> Reply {
    let columns = |text: &str| text.parse().ok().filter(|columns| (30..=10_000).contains(columns));
    match argument.text().split_whitespace().collect::<Vec<_>>()[..] {
        ["unicode"] => shell.style = shell.style.asked_for(Notation::Unicode),
        ["ascii"] => shell.style = shell.style.asked_for(Notation::Ascii),
        ["conventions", name] => {
            set_conventions(shell, Conventions::named(name.trim_matches('"')).map_err(|error| error.at(argument))?)
        }
        ["conventions"] => return Err(argument.error("which conventions?").help(Conventions::choices()).into()),
        ["width", "auto"] => shell.width = None,
        ["width", text] if columns(text).is_some() => shell.width = columns(text),
        _ => {
            let help = "the settings are `unicode`, `ascii`, `conventions NAME`, `width COLUMNS` (30 or more) and `width auto`";
            return Err(argument.error("there is no such setting").help(help).into());
        }
    }
    Ok(())
}

fn set_conventions(shell: &mut Shell, conventions: &'static Conventions) {
    shell.conventions = Some(conventions);
    match shell.session.as_mut().map(|session| session.start_under(conventions)) {
        Some(true) => shell.journal.record(&format!("set conventions {}", conventions.name)),
        Some(false) => shell.note(&format!(
            "That holds from the next problem on. The tactic `conventions(\"{}\")` changes this proof.",
            conventions.name
        )),
        None => {}
    }
}
