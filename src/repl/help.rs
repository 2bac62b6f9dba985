//! `help`. What it says of commands and tactics comes from their declarations; a tactic's example is really run.

use super::command::{Command, Commands};
use super::reply::Reply;
use super::shell::Shell;
use crate::automation::{TACTICS, engine};
use crate::error::Span;
use crate::parse::{Scope, Tactic, Undeclared};
use crate::render::{Ink, Style, counted};
use crate::syntax::Sequent;
use crate::tactic::{BRIDLE, Declaration, Definitions, Derivation};

const LANGUAGE: [(&str, &str); 9] = [
    ("andR(1)", "A tactic at a position. Conclusions are 1, 2, ...; assumptions are -1, -2, ...; 1.0 is a part of 1."),
    ("andL('L)", "At the first assumption where it applies; 'R for conclusions. The position may also be left out."),
    ("a; b", "First a, then b on every goal that a leaves."),
    ("a; <(b, c)", "First a, then b on its first goal and c on its second. A branch may be labelled: \"Init\": b."),
    ("a | b", "a, or else b."),
    ("?a", "a, if it applies."),
    ("a*  a+  a*3", "a for as long as it applies; at least once; three times."),
    ("a using \"p\"", "a, seeing only the listed formulas."),
    ("tactic n as (a)", "Names a tactic."),
];

pub const TOPICS: [&str; 2] = ["tactics", "language"];

pub fn help(commands: &Commands, shell: &mut Shell, argument: &Span) -> Reply {
    let (style, topic) = (shell.style, argument.text());
    let section = |title: &str, rows: Vec<(String, String)>| {
        format!("{}\n{}", style.paint(Ink::Strong, title), style.glossary(&rows))
    };
    match (topic, commands.find(topic.trim_end_matches('!')), TACTICS.find(topic)) {
        ("" | "commands", ..) => {
            for (title, group) in commands.groups {
                shell.out +=
                    &section(title, group.iter().filter(|command| !command.help.is_empty()).map(entry).collect());
            }
            shell.note(
                "Anything else is a tactic, which works on the current goal. `help language` shows how they combine.",
            );
        }
        ("tactics", ..) => {
            for (title, group) in TACTICS.groups {
                shell.out +=
                    &section(title, group.iter().map(|tactic| (tactic.name.into(), tactic.help.into())).collect());
            }
        }
        ("language", ..) => {
            shell.out += &style.glossary(&LANGUAGE.map(|(form, meaning)| (form.into(), meaning.into())))
        }
        (_, Some(command), _) => shell.out += &style.glossary(&[entry(command)]),
        (_, _, Some(tactic)) => shell.out += &explain(tactic, shell),
        _ => {
            let error =
                argument.error(format!("there is no help on `{topic}`")).help("`help tactics` lists the tactics");
            return Err(error.suggest(topic, TACTICS.names().chain(commands.names()).chain(TOPICS)).into());
        }
    }
    Ok(())
}

fn entry(command: &Command) -> (String, String) {
    let aliases: String = command.aliases.iter().map(|alias| format!(" Also `{alias}`.")).collect();
    (command.synopsis(), format!("{}{aliases}", command.help))
}

fn explain(tactic: &Declaration, shell: &Shell) -> String {
    let style = shell.style;
    let mut text = format!("{}\n  {}\n", style.paint(Ink::Strong, &tactic.usage()), style.prose(tactic.help, 2));
    if !tactic.aliases.is_empty() {
        text += &format!("  {}\n", style.prose(&format!("Also called {}.", tactic.aliases.join(", ")), 2));
    }
    if !tactic.rule.is_empty() {
        text += &format!("{}\n{}", style.paint(Ink::Strong, "Rule"), figure(tactic.rule, style));
    }
    let script = format!("  {}\n", style.paint(Ink::Name, tactic.example.1));
    text += &format!("{}\n", style.paint(Ink::Strong, "Example"));
    let Some((goal, result)) = run_example(tactic, shell) else { return text + &script };
    text += &format!("{}{}", style.sequent(&goal), script.trim_start_matches(' ').trim_end());
    text += &match result.goals().len() {
        0 => " closes it.\n".to_owned(),
        count => format!(" leaves {}:\n", counted(count, "goal")),
    };
    text + &result.goals().iter().map(|left| style.changes(left, Some(&goal))).collect::<Vec<_>>().join("\n")
}

/// A rule with its premises above a line, if it has any and they fit.
fn figure(rule: &str, style: Style) -> String {
    let width = |text: &str| text.chars().count();
    let Some((conclusion, premises)) = rule.split_once(" ⟸ ") else {
        return format!("  {}\n", style.prose(&style.symbols(rule), 2));
    };
    let (conclusion, premises) = (&*style.symbols(conclusion), style.symbols(premises));
    let (premises, condition) = premises
        .split_once(", if ")
        .map_or((&*premises, String::new()), |(premises, condition)| (premises, format!("  if {condition}")));
    let premises = premises.replace(" and ", if width(premises) + 2 < style.width { "     " } else { "\n" });
    let line = premises.lines().chain([conclusion]).map(width).max().unwrap_or(0);
    let centred = |text: &str| format!("  {}\n", format!("{text:^line$}").trim_end());
    format!(
        "{}  {}{condition}\n{}",
        premises.lines().map(centred).collect::<String>(),
        style.symbols("─").repeat(line),
        centred(conclusion)
    )
}

fn run_example(tactic: &Declaration, shell: &Shell) -> Option<(Sequent, Derivation)> {
    let (scope, (goal, script)) = (Scope::default(), tactic.example);
    let (left, right) = goal.split_once("==>")?;
    let side = |text: &str| scope.formulas(&Span::new("example", separated(text)), Undeclared::Accept).ok();
    let goal = Sequent::new(side(left)?, side(right)?);
    let (engine, script) = (engine(&scope, &shell.cancel), Tactic::parse(&Span::new("example", script)).ok()?);
    let result = TACTICS.interpret(&engine, &script, &Derivation::start(&goal), &mut Definitions::new(&BRIDLE)).ok()?;
    Some((goal, result))
}

/// `p; q` as the list `p :: q :: nil`. A `;` inside a program does not separate, and a formula never ends in one.
fn separated(text: &str) -> String {
    let (mut list, mut start) = (String::new(), 0);
    for end in text.match_indices(';').map(|(at, _)| at).chain([text.len()]) {
        if Scope::default().formula(&Span::new("example", &text[start..end]), Undeclared::Accept).is_ok() {
            list += &format!("{} :: ", &text[start..end]);
            start = end + 1;
        }
    }
    list + "nil"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_with_a_goal_runs() {
        let shell = Shell::detached();
        let tactics = TACTICS.groups.iter().flat_map(|(_, group)| group.iter());
        let failing = tactics.filter(|tactic| !tactic.example.0.is_empty() && run_example(tactic, &shell).is_none());
        assert_eq!(failing.map(|tactic| tactic.name).collect::<Vec<_>>(), [""; 0]);
    }
}
