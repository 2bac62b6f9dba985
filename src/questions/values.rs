//! Reading the values of flags: lists, labels and the names of variables.

use crate::error::{Error, Span};
use crate::parse::{Model, Undeclared};
use crate::syntax::{Term, Var, VarSet};

/// The items of a list, split at the commas that stand outside brackets.
pub fn items(list: &Span) -> Vec<Span> {
    let (mut depth, mut start, mut found) = (0_i32, 0, Vec::new());
    for (at, letter) in list.text().char_indices().chain([(list.text().len(), '\0')]) {
        match letter {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            ',' if depth == 0 => found.push(list.slice(std::mem::replace(&mut start, at + 1)..at)),
            _ => {}
        }
    }
    found.push(list.slice(start..list.text().len()));
    found
}

/// Reads `label: a, b`. Without a label, the list labels itself.
pub fn labelled(flag: &str, text: &str) -> (String, Vec<Span>) {
    let whole = Span::new(flag, text);
    let (label, list) = whole.split_once(":").unwrap_or((whole.clone(), whole));
    (label.text().trim().to_owned(), items(&list))
}

/// The variable or constant among `known` that `name` names.
pub fn variable(known: &VarSet, name: &Span) -> Result<Var, Error> {
    let wanted = name.text().trim();
    known.iter().find(|var| var.to_string() == wanted).cloned().ok_or_else(|| {
        let names = known.iter().filter(|var| !var.is_primed()).map(Var::name);
        name.error(format!("there is no variable or open constant `{wanted}` here"))
            .help(format!("there are {}", names.clone().collect::<Vec<_>>().join(", ")))
            .suggest(wanted, names.filter(|name| name.len() > 1))
    })
}

/// Reads the lists of `--set`.
pub fn assignments(lists: &[String], model: &Model, known: &VarSet) -> Result<Vec<(Var, Term)>, Error> {
    let mut values = Vec::<(Var, Term)>::new();
    for item in lists.iter().flat_map(|list| items(&Span::new("--set", list))) {
        let (name, term) = item.split_once("=").ok_or_else(|| item.error("expected `name=value`"))?;
        let var = model.scope.variable(name.text().trim()).cloned().map_or_else(|| variable(known, &name), Ok)?;
        if values.iter().any(|(earlier, _)| *earlier == var) {
            return Err(name.error(format!("`{var}` is set twice")));
        }
        values.push((var, model.scope.term(&term, Undeclared::Accept)?));
    }
    Ok(values)
}
