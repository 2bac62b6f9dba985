//! The state of reading one text, and what a name in it stands for.

use std::cell::RefCell;

use super::ambiguity::Ambiguities;
use super::encoding::garbled;
use super::grammar::Rule;
use super::names::{OLD, is_blank};
use super::scope::{Scope, Symbol, Undeclared};
use super::tree::Tree;
use super::unsupported::{import_advice, is_missing_function, unsupported_function, unsupported_interpretation};
use crate::error::{Error, Span};
use crate::syntax::{Builtin, Call, Clash, Formula, FormulaKind, Term, TermKind, Var};

/// What a part of an expression turns out to be.
pub enum Value {
    Term(Term),
    /// A variable outside parentheses, so that a prime makes a differential symbol.
    Bare(Var),
    Formula(Formula),
    /// `a<=b<=c`: the comparisons so far, and the last term.
    Chain(Vec<Formula>, Term),
    /// An equivalence outside parentheses.
    Equivalence(Formula),
    Blank(Var),
    /// The `const()` of `e=const()`.
    Constancy,
}

/// What a text is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The user relies on its meaning.
    Statement,
    /// It may serve a statement, or only hints.
    Definition,
    /// An annotation or a tactic's argument, which only guides a proof.
    Hint,
}

/// Turns parse trees into syntax within one scope.
pub struct Reader<'a> {
    pub scope: &'a Scope,
    pub undeclared: Undeclared<'a>,
    /// The parameters of the definition being read. They hide declared names.
    pub parameters: &'a [Var],
    pub purpose: Purpose,
    /// Undeclared names met so far that no quantifier has claimed.
    pub unbound: RefCell<Vec<(Var, Span)>>,
    pub ambiguities: RefCell<Ambiguities>,
}

impl<'a> Reader<'a> {
    pub fn new(scope: &'a Scope, undeclared: Undeclared<'a>) -> Self {
        Self {
            scope,
            undeclared,
            parameters: &[],
            purpose: Purpose::Hint,
            unbound: RefCell::default(),
            ambiguities: RefCell::default(),
        }
    }

    pub(super) fn warn(&self, warnings: impl IntoIterator<Item = Error>) {
        self.ambiguities.borrow_mut().add(warnings);
    }

    /// Runs `read` on a whole text, after which nothing can bind an undeclared name any more.
    pub(super) fn closed<T>(&self, read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        let result = read();
        match self.unbound.take().into_iter().min_by_key(|(_, span)| span.range().start) {
            Some((var, span)) => Err(self.undeclared_error(var.name(), &span)),
            None => result,
        }
    }

    /// What is declared under this name. Whatever uses a definition shares in its ambiguities.
    pub(super) fn look_up(&self, name: &Tree<'_>) -> Result<Option<&Symbol>, Error> {
        check_spelling(name)?;
        self.warn(self.scope.ambiguities.get(name.text()).into_iter().flat_map(|found| found.iter().cloned()));
        Ok(self.scope.symbols.get(name.text()))
    }

    fn parameter(&self, name: &Tree<'_>) -> Option<&Var> {
        self.parameters.iter().find(|parameter| parameter.name() == name.text())
    }

    pub(super) fn application(
        &self,
        tree: &Tree<'_>,
        read_term: impl Fn(&Tree<'_>) -> Result<Term, Error>,
    ) -> Result<Value, Error> {
        let name_tree = tree.get(Rule::name);
        let name = name_tree.text();
        if tree.find(Rule::interpretation).is_some() {
            return Err(unsupported_interpretation(name).at(&name_tree.span()));
        }
        let written = tree.find(Rule::arguments);
        let arguments: Vec<_> =
            written.iter().flat_map(Tree::items).map(|tree| read_term(&tree)).collect::<Result<_, _>>()?;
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
            Some(Symbol::Builtin(builtin)) => {
                arity(builtin.arity()).map(|()| Value::Term(builtin.clone().of(arguments)))?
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
            None => match Builtin::named(name).filter(|builtin| builtin.arity() > 0) {
                Some(builtin) => arity(builtin.arity()).map(|()| Value::Term(builtin.of(arguments)))?,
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
                None if is_missing_function(name) => {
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
        let functions = Builtin::NAMED.into_iter().filter(|row| row.2 > 0).map(|row| row.1);
        let import = import_advice(name);
        let known = self.scope.names().chain(self.parameters.iter().map(Var::name)).chain(functions);
        span.error(format!("`{name}` is not declared"))
            .label("unknown name")
            .help(format!(
                "declare a variable in `ProgramVariables` as `Real {name};`, and anything else in `Definitions`{import}"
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
