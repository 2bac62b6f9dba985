//! The functions and sorts that a script has declared, and the names that it tried to declare in vain.

use super::foreign::is_foreign;
use super::table::{Extent, Table};
use super::term::{Operator, Sort, Term};
use crate::limits;
use crate::parse::smtlib::{Kind, Place, Refusal, Sexp};

/// A misspelt name is compared with this many of the latest, so that many errors do not take quadratic time.
const SUGGESTIONS: usize = 200;

pub struct Declaration {
    pub parameters: Vec<Sort>,
    pub sort: Sort,
    pub body: Body,
}

pub enum Body {
    Uninterpreted,
    Defined(Term),
    /// By `:named`, with the name as it was written.
    Named(Term, Box<str>),
}

/// What a sort comes to. There are no sort constructors, so a defined sort is one of its parameters or ignores them.
#[derive(Clone, Copy)]
enum Resolved {
    Sort(Sort),
    Parameter(usize),
}

struct DefinedSort {
    arity: usize,
    body: Resolved,
}

#[derive(Default)]
pub struct Signature {
    /// Terms refer to them by index.
    declarations: Vec<Declaration>,
    /// So many of the declarations outlast every `pop`, since a global definition may use any before it.
    lasting: usize,
    functions: Table<usize>,
    sorts: Table<DefinedSort>,
    /// The names of commands that were not supported. To use one is no mistake of the script.
    refused: Table<Place>,
    /// Those of them that are recursive, and so assert something.
    recursive: Table<Place>,
    /// Whether the script asked for a logic of which any name may be a symbol, for all we know.
    pub has_foreign_logic: bool,
    pub is_global: bool,
}

/// The size of a signature at some time.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    declarations: usize,
    functions: usize,
    sorts: usize,
    refused: usize,
    recursive: usize,
}

impl Signature {
    pub fn mark(&self) -> Mark {
        Mark {
            declarations: self.declarations.len(),
            functions: self.functions.len(),
            sorts: self.sorts.len(),
            refused: self.refused.len(),
            recursive: self.recursive.len(),
        }
    }

    /// Takes back everything since the mark.
    pub fn undo(&mut self, mark: Mark) {
        self.lasting = self.lasting.min(mark.declarations);
        self.forget(mark, |_| true);
    }

    /// Takes back everything since the mark that is not global.
    pub fn pop(&mut self, mark: Mark) {
        self.forget(mark, |extent| extent == Extent::Level);
    }

    fn forget(&mut self, mark: Mark, has_ended: fn(Extent) -> bool) {
        self.declarations.truncate(mark.declarations.max(self.lasting));
        self.functions.forget(mark.functions, has_ended);
        self.sorts.forget(mark.sorts, has_ended);
        self.refused.forget(mark.refused, has_ended);
        self.recursive.forget(mark.recursive, has_ended);
    }

    fn extent(&self) -> Extent {
        if self.is_global { Extent::Global } else { Extent::Level }
    }

    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// The names in scope, each with the index of its declaration.
    pub fn functions(&self) -> impl Iterator<Item = (&str, usize)> {
        self.functions.iter().map(|(name, index)| (name, *index))
    }

    pub fn function(&self, name: &str) -> Option<usize> {
        self.functions.get(name).copied()
    }

    /// The name, if a function may be given it.
    pub fn fresh<'a>(&self, place: Sexp<'a>) -> Result<&'a str, Refusal> {
        let name = place.symbol()?;
        if matches!(name, "true" | "false") || Operator::named(name).is_some_and(|known| !known.is_extension()) {
            return Err(place.mistake(format!("`{name}` is built in, and cannot be declared")));
        }
        match self.function(name) {
            Some(_) => Err(place.mistake(format!("`{name}` is already declared"))),
            None => Ok(name),
        }
    }

    pub fn declare(&mut self, name: Sexp, declaration: Declaration) -> Result<(), Refusal> {
        self.functions.insert(self.fresh(name)?, self.declarations.len(), self.extent());
        self.declarations.push(declaration);
        if self.is_global {
            self.lasting = self.declarations.len();
        }
        Ok(())
    }

    /// Remembers that the command at `place` would have declared the name.
    pub fn refuse(&mut self, name: &str, place: Place) {
        self.refused.insert(name, place, self.extent());
    }

    pub fn refuse_recursive(&mut self, name: &str, place: Place) {
        self.refuse(name, place);
        self.recursive.insert(name, place, self.extent());
    }

    pub fn is_refused(&self, name: &str) -> bool {
        self.refused.get(name).is_some()
    }

    /// Where a recursive definition in scope is.
    pub fn recursion(&self) -> Option<Place> {
        self.recursive.iter().next().map(|(_, place)| *place)
    }

    /// The refusal of a name that is not declared, if the script is not to blame for that.
    fn beyond_reach(&self, place: Sexp, name: &str, described: &str) -> Option<Refusal> {
        let message = match self.refused.get(name) {
            Some(command) => format!("{described} comes from the command at {command}, which was not carried out"),
            None if self.has_foreign_logic || is_foreign(name) => format!("{described} is not supported"),
            None => return None,
        };
        Some(place.unsupported(message))
    }

    pub fn unknown_function(&self, place: Sexp, name: &str) -> Refusal {
        self.beyond_reach(place, name, &format!("`{name}`")).unwrap_or_else(|| {
            let latest = self.functions.iter().rev().take(SUGGESTIONS).map(|(name, _)| name);
            place.mistake(format!("`{name}` is not declared")).suggest(name, latest)
        })
    }

    pub fn sort(&self, sexp: Sexp) -> Result<Sort, Refusal> {
        match self.resolve(sexp, &[], 0)? {
            Resolved::Sort(sort) => Ok(sort),
            Resolved::Parameter(_) => unreachable!("no parameter is in scope"),
        }
    }

    pub fn define_sort(&mut self, place: Sexp, parameters: Sexp, body: Sexp) -> Result<(), Refusal> {
        let name = place.symbol()?;
        if matches!(name, "Real" | "Bool") || self.sorts.get(name).is_some() {
            return Err(place.mistake(format!("the sort `{name}` is already defined")));
        }
        let parameters = parameters.list()?.into_iter().map(Sexp::symbol).collect::<Result<Vec<_>, _>>()?;
        let defined = DefinedSort { arity: parameters.len(), body: self.resolve(body, &parameters, 0)? };
        self.sorts.insert(name, defined, self.extent());
        Ok(())
    }

    fn resolve(&self, sexp: Sexp, parameters: &[&str], depth: usize) -> Result<Resolved, Refusal> {
        if depth > limits::NESTING {
            return Err(sexp.unsupported(format!("this is nested more than {} deep", limits::NESTING)));
        }
        let items: Vec<_> = sexp.items().collect();
        let (head, arguments) = match items.split_first() {
            Some((head, _)) if head.text() == "_" || head.kind() == Kind::List => {
                return Err(sexp.unsupported("indexed sorts are not supported").help("use `Real` or `Bool`"));
            }
            Some((head, arguments)) if !arguments.is_empty() => (*head, arguments),
            _ => (sexp, &[][..]),
        };
        let name = head.as_symbol().ok_or_else(|| head.mistake("a sort is needed here"))?;
        let (arity, body) = match (parameters.iter().rposition(|parameter| *parameter == name), name) {
            (Some(index), _) => (0, Resolved::Parameter(index)),
            (None, "Real") => (0, Resolved::Sort(Sort::Real)),
            (None, "Bool") => (0, Resolved::Sort(Sort::Bool)),
            (None, _) => match self.sorts.get(name) {
                Some(defined) => (defined.arity, defined.body),
                None => return Err(self.unknown_sort(head, name)),
            },
        };
        if arity != arguments.len() {
            return Err(head.mistake(format!("the sort `{name}` takes {arity} arguments, not {}", arguments.len())));
        }
        let arguments = arguments.iter().map(|argument| self.resolve(*argument, parameters, depth + 1));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        Ok(match body {
            Resolved::Parameter(index) if arity > 0 => arguments[index],
            _ => body,
        })
    }

    fn unknown_sort(&self, place: Sexp, name: &str) -> Refusal {
        let described = format!("the sort `{name}`");
        let refusal = self.beyond_reach(place, name, &described);
        refusal.unwrap_or_else(|| place.mistake(format!("{described} is not defined"))).help("use `Real` or `Bool`")
    }
}
