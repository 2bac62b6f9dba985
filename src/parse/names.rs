//! What a name in a term or formula stands for.

use super::declarations::{is_transcendental, unsupported_function, unsupported_interpretation};
use super::encoding::garbled;
use super::expression::{Purpose, Reader, Value};
use super::grammar::{Rule, Tree};
use super::scope::{Symbol, Undeclared};
use crate::error::{Error, Span};
use crate::syntax::{Builtin, Call, Clash, Formula, FormulaKind, Term, TermKind, Var};

/// The function that gives the value of a term at the start of an evolution or a loop.
pub const OLD: &str = "old";

/// Whether the name means something without a declaration, so that no use of it may declare it.
pub fn has_own_meaning(name: &str) -> bool {
    is_blank(name) || ["true", "false", OLD].contains(&name) || Builtin::ALL.iter().any(|it| it.name() == name)
}

/// What an exercise leaves for the student to fill in.
pub fn is_blank(name: &str) -> bool {
    name.len() >= 3 && name.bytes().all(|byte| byte == b'_')
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Annotations {
    Enter,
    Skip,
}

/// `body` and everything in it, in order.
pub fn parts<'a>(body: &Tree<'a>, annotations: Annotations) -> impl Iterator<Item = Tree<'a>> + use<'a> {
    let mut pending = vec![body.clone()];
    std::iter::from_fn(move || {
        let tree = pending.pop()?;
        let is_entered = |child: &Tree<'_>| annotations == Annotations::Enter || child.rule() != Rule::annotation;
        pending.extend(tree.children().rev().filter(is_entered));
        Some(tree)
    })
}

/// The parts of `body` that look their first child up in the scope, in order. A parameter hides a name only where
/// that stands bare: `p()`, `p(x)` and the statement `p;` still mean what is declared.
pub fn users_of_names<'a>(body: &Tree<'a>, parameters: &[&str], annotations: Annotations) -> Vec<Tree<'a>> {
    let is_user = |tree: &Tree<'_>| match tree.rule() {
        Rule::call | Rule::blank | Rule::whole_state | Rule::context => true,
        Rule::application | Rule::variable => {
            tree.find(Rule::arguments).is_some() || !parameters.contains(&tree.first().text())
        }
        _ => false,
    };
    parts(body, annotations).filter(is_user).collect()
}

impl Reader<'_> {
    /// What is declared under this name. Whatever uses a definition shares in its ambiguities.
    pub(super) fn look_up(&self, name: &Tree<'_>) -> Result<Option<&Symbol>, Error> {
        check_spelling(name)?;
        self.warn(self.scope.ambiguities.get(name.text()).into_iter().flat_map(|found| found.iter().cloned()));
        Ok(self.scope.symbols.get(name.text()))
    }

    fn parameter(&self, name: &Tree<'_>) -> Option<&Var> {
        self.parameters.iter().find(|parameter| parameter.name() == name.text())
    }

    pub(super) fn application(&self, tree: &Tree<'_>) -> Result<Value, Error> {
        let name_tree = tree.get(Rule::name);
        let name = name_tree.text();
        if tree.find(Rule::interpretation).is_some() {
            return Err(unsupported_interpretation(name).at(&name_tree.span()));
        }
        let written = tree.find(Rule::arguments);
        let arguments: Vec<_> =
            written.iter().flat_map(Tree::items).map(|tree| self.inner_term(&tree)).collect::<Result<_, _>>()?;
        let given = arguments.len();
        let arity = |expected: usize| {
            let plural = if expected == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {expected} argument{plural}, but is given {given}");
            if given == expected { Ok(()) } else { Err(tree.error(message)) }
        };
        let clash = |clash: Clash| {
            tree.error(format!("`{name}` cannot take these arguments: {clash}"))
                .help("an argument cannot be differentiated twice, nor be kept from an unknown program")
        };
        // A parameter is never written with parentheses, so `b()` is the declared b.
        let parameter = self.parameter(&name_tree);
        if let Some(parameter) = parameter.filter(|_| written.is_none()) {
            return arity(0).map(|()| Value::Bare(parameter.clone()));
        }
        Ok(match self.look_up(&name_tree)? {
            // Scripts quote KeYmaera X's output, which writes a variable so where it cannot change.
            Some(Symbol::Var(var))
                if var.is_plain()
                    && written.is_some()
                    && (given > 0 || matches!(self.undeclared, Undeclared::Reject)) =>
            {
                let error = tree.error(format!("`{name}` is a variable, and takes no parentheses"));
                return Err(error.help("a product needs its `*`, and a constant is declared in `Definitions`"));
            }
            Some(Symbol::Var(var)) => arity(0).map(|()| Value::Bare(var.clone()))?,
            Some(Symbol::Function(definition)) => {
                arity(definition.parameters().len())?;
                Value::Term(Term::new(TermKind::Defined(Call::new(definition, arguments).map_err(clash)?)))
            }
            Some(Symbol::Predicate(definition)) => {
                arity(definition.parameters().len())?;
                let call = Call::new(definition, arguments).map_err(clash)?;
                self.warn(call.outdated_argument().map(|argument| {
                    tree.error(format!(
                        "`{name}` changes a variable of `{argument}`, but its parameter keeps the value at the call"
                    ))
                    .help("to mean the changed value, let the definition read the variable and not a parameter")
                }));
                Value::Formula(Formula::new(FormulaKind::Defined(call)))
            }
            Some(Symbol::AbstractFunction(count)) => {
                arity(*count).map(|()| Value::Term(Term::new(TermKind::Apply(name.into(), arguments))))?
            }
            Some(Symbol::AbstractPredicate(count)) => {
                arity(*count).map(|()| Value::Formula(Formula::new(FormulaKind::Predicate(name.into(), arguments))))?
            }
            Some(Symbol::Program(_) | Symbol::AbstractProgram) => {
                let error = name_tree.error(format!("`{name}` is a program, but a term or formula is needed here"));
                return Err(error.help(format!("a program runs inside a modality, as in `[{name};]x>0`")));
            }
            Some(Symbol::Broken(error)) => return Err(error.clone().at(&name_tree.span())),
            None if is_blank(name) => Value::Blank(Var::constant(name)),
            None if name == "true" || name == "false" => {
                arity(0).map(|()| Value::Formula(Formula::constant(name == "true")))?
            }
            None if name == "const" && written.is_some() && given == 0 && self.purpose != Purpose::Statement => {
                Value::Constancy
            }
            None if given == 0 && parameter.is_some() && matches!(self.undeclared, Undeclared::Accept) => {
                Value::Bare(Var::constant(name))
            }
            None if given == 0 => Value::Bare(self.undeclared_variable(&name_tree)),
            None => match Builtin::ALL.into_iter().find(|builtin| builtin.name() == name) {
                Some(builtin) => {
                    arity(builtin.arity()).map(|()| Value::Term(Term::new(TermKind::Builtin(builtin, arguments))))?
                }
                // These mark parts of a formula for `edit`.
                None if (name == "expand" || name == "abbrv") && matches!(self.undeclared, Undeclared::Accept) => {
                    Value::Term(Term::new(TermKind::Apply(name.into(), arguments)))
                }
                None if name == OLD && self.purpose != Purpose::Statement => {
                    arity(1).map(|()| Value::Term(Term::new(TermKind::Apply(name.into(), arguments))))?
                }
                None if name == OLD => {
                    return Err(name_tree.error("`old` belongs in an `@invariant` or a tactic's argument"));
                }
                None if is_transcendental(name) => {
                    return Err(unsupported_function(name).at(&name_tree.span()));
                }
                None => return Err(self.undeclared_error(name, &name_tree.span())),
            },
        })
    }

    fn undeclared_variable(&self, name: &Tree<'_>) -> Var {
        let var = Var::new(name.text());
        let accepted = match self.undeclared {
            Undeclared::Reject => false,
            Undeclared::Accept => true,
            Undeclared::InGoal(known) => {
                known.contains_pair(&var) || var.stem() != var.name() || var.name().ends_with('_')
            }
        };
        if !accepted {
            self.unbound.borrow_mut().push((var.clone(), name.span()));
        }
        var
    }

    pub(super) fn undeclared_error(&self, name: &str, span: &Span) -> Error {
        let known =
            self.scope.names().chain(self.parameters.iter().map(Var::name)).chain(Builtin::ALL.map(Builtin::name));
        span.error(format!("`{name}` is not declared"))
            .label("unknown name")
            .help(format!(
                "declare a variable in `ProgramVariables` as `Real {name};`, and anything else in `Definitions`"
            ))
            .suggest(name, known)
    }

    /// A variable that a quantifier binds or a program writes.
    pub(super) fn bound_variable(&self, tree: &Tree<'_>, needs_declaration: bool) -> Result<Var, Error> {
        let name = tree.get(Rule::name);
        check_spelling(&name)?;
        let var = match (self.parameter(&name), self.scope.symbols.get(name.text())) {
            (Some(parameter), _) => parameter.clone(),
            (_, Some(Symbol::Var(var))) if var.is_plain() => var.clone(),
            (_, Some(Symbol::Broken(error))) => return Err(error.clone().at(&name.span())),
            (_, Some(_)) => return Err(cannot_change(name.text(), &name.span())),
            _ if ["true", "false"].contains(&name.text()) => return Err(name.error("a variable is needed here")),
            _ if needs_declaration && !is_blank(name.text()) => self.undeclared_variable(&name),
            _ => Var::new(name.text()),
        };
        Ok(if tree.find(Rule::prime).is_some() { var.primed() } else { var })
    }
}

/// Refuses a name such as the `xÂ` of `xÂ²`, which is what becomes of `x²` in the wrong encoding.
fn check_spelling(name: &Tree<'_>) -> Result<(), Error> {
    let rest = &name.origin.text()[name.pair.as_span().start()..];
    // A lone `Â` before `²` is a name, since a power needs a base.
    let mut starts = name.text().char_indices().filter(|&(at, letter)| !letter.is_ascii() && (at, letter) != (0, 'Â'));
    match starts.find_map(|(at, _)| garbled(&rest[at..])) {
        None => Ok(()),
        Some(meant) => Err(name
            .error(format!("this looks like `{meant}` after a round through the wrong encoding"))
            .help("type it again; if the letter is meant, write what follows it in ASCII, as in `^2`")),
    }
}

pub fn cannot_change(name: &str, span: &Span) -> Error {
    span.error(format!("`{name}` is a constant or a definition, so it cannot change"))
        .help("declare it in `ProgramVariables` to assign, evolve or quantify it")
}
