//! What one declaration says, before its body is read.

use super::grammar::Rule;
use super::scope::Symbol;
use super::tree::{Tree, parse};
use crate::error::Error;
use crate::syntax::Var;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Block {
    /// Belongs to every entry of the archive, and may use variables that this entry lacks.
    Shared,
    Definitions,
    Variables,
}

pub fn body_of<'a>(declared: &Tree<'a>) -> Option<Tree<'a>> {
    declared.children().find(|child| matches!(child.rule(), Rule::expression | Rule::program | Rule::ode_body))
}

/// Why a stretch of a block is no declaration.
pub fn syntax_fault(faulty: &Tree<'_>) -> Error {
    let fault = parse(Rule::sound_declarations, &faulty.span()).err();
    fault.unwrap_or_else(|| faulty.error("syntax error: this is not a declaration"))
}

/// For what two declarations mean without their bodies.
pub fn is_same_kind(one: &Symbol, other: &Symbol) -> bool {
    match (one, other) {
        (Symbol::Var(one), Symbol::Var(other)) => one == other,
        (Symbol::AbstractFunction(one), Symbol::AbstractFunction(other))
        | (Symbol::AbstractPredicate(one), Symbol::AbstractPredicate(other)) => one == other,
        _ => matches!((one, other), (Symbol::AbstractProgram, Symbol::AbstractProgram)),
    }
}

pub fn has_same_body(one: &Tree<'_>, other: &Tree<'_>) -> bool {
    match (body_of(one), body_of(other)) {
        (Some(first), Some(second)) => first.reads_like(&second) && parameters(one).ok() == parameters(other).ok(),
        (first, second) => first.is_none() && second.is_none(),
    }
}

/// What a declaration means if it has no body.
pub fn bodiless(declared: &Tree<'_>, is_predicate: bool, block: Block) -> Result<Symbol, Error> {
    let name = declared.get(Rule::name).text();
    let count = parameters(declared)?.len();
    Ok(match block {
        Block::Variables if is_predicate || declared.children().count() > 1 => {
            let error = declared.error("`ProgramVariables` holds only declarations such as `Real x;`");
            return Err(error.help("constants, functions and predicates belong in `Definitions`"));
        }
        Block::Variables => Symbol::Var(Var::new(name)),
        _ if is_predicate => Symbol::AbstractPredicate(count),
        _ if count == 0 => Symbol::Var(Var::constant(name)),
        _ => Symbol::AbstractFunction(count),
    })
}

/// In the body of an implicit definition, the names of the functions stand for their values. The time comes last.
fn implicit_parameters(declared: &Tree<'_>) -> Result<Vec<Var>, Error> {
    let lists: Vec<_> = declared.all(Rule::parameters).collect();
    let time = |list: &Tree<'_>| match &list.all(Rule::parameter).collect::<Vec<_>>()[..] {
        [only] if only.first().text().starts_with('R') => only.find(Rule::name).map(|name| Var::parameter(name.text())),
        _ => None,
    };
    let is_real = declared.all(Rule::sort).all(|sort| sort.text().starts_with('R'));
    if let Some(odd) = lists.iter().find(|list| !is_real || time(list).is_none() || time(list) != time(&lists[0])) {
        return Err(odd.error("the functions of an implicit definition are real, and share one named real parameter"));
    }
    let mut own: Vec<_> = declared.all(Rule::name).map(|name| Var::parameter(name.text())).collect();
    match time(&lists[0]).filter(|time| !own.contains(time)) {
        Some(time) => own.push(time),
        None => return Err(lists[0].error("the parameter cannot be called like one of the functions")),
    }
    Ok(own)
}

pub fn parameters(declared: &Tree<'_>) -> Result<Vec<Var>, Error> {
    if declared.rule() == Rule::implicit {
        return implicit_parameters(declared);
    }
    let mut parameters = Vec::new();
    for (index, parameter) in declared.all(Rule::parameters).flat_map(|list| list.children()).enumerate() {
        // An unnamed parameter is reached through a dot.
        let name = parameter.find(Rule::name).map_or_else(|| format!("._{index}"), |name| name.text().to_owned());
        let var = Var::parameter(&name);
        if parameters.contains(&var) {
            return Err(parameter.error(format!("there are two parameters called `{var}`")));
        }
        parameters.push(var);
    }
    Ok(parameters)
}
