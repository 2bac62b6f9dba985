//! The commands that declare names, and what is remembered of those that are not supported.

use super::state::{Mode, Script};
use crate::parse::smtlib::{Cause, Refusal, Sexp};
use crate::smtlib::response::Reply;
use crate::smtlib::signature::{Body, Declaration};

impl Script<'_> {
    pub(super) fn declare(&mut self, name: Sexp, parameters: &[Sexp], sort: Sexp) -> Result<(), Refusal> {
        let signature = &mut self.stack.signature;
        signature.fresh(name)?;
        let parameters = parameters.iter().map(|sort| signature.sort(*sort)).collect::<Result<_, _>>()?;
        signature.declare(name, Declaration { parameters, sort: signature.sort(sort)?, body: Body::Uninterpreted })
    }

    pub(super) fn define(
        &mut self,
        name: Sexp,
        parameters: Option<Sexp>,
        sort: Sexp,
        body: Sexp,
    ) -> Result<(), Refusal> {
        self.stack.signature.fresh(name)?;
        let sort = self.stack.signature.sort(sort)?;
        let (parameters, body) = match parameters {
            Some(parameters) => self.checker().body(parameters, body, sort)?,
            None => (Vec::new(), self.checker().sorted(body, sort)?),
        };
        self.stack.signature.declare(name, Declaration { parameters, sort, body: Body::Defined(body) })
    }

    /// Remembers what a command that may have a meaning would have asserted and named.
    pub(super) fn leave_out(&mut self, command: Sexp, cause: Cause) {
        let (place, mut items) = (command.place(), command.items().map(Sexp::as_symbol));
        match (items.next().flatten(), items.next().flatten()) {
            (Some("assert"), _) => {
                self.stack.leave_out(place, cause);
                self.mode = Mode::Asserting;
            }
            (_, Some(declared)) => self.stack.signature.refuse(declared, place),
            _ => {}
        }
        let pairs = command.descendants().zip(command.descendants().skip(1));
        let names =
            pairs.filter(|(attribute, _)| attribute.text() == ":named").filter_map(|(_, name)| name.as_symbol());
        names.for_each(|name| self.stack.signature.refuse(name, place));
    }

    /// Any symbol in the declaration of a sort may be a new one: a constructor, a selector, or the sort itself.
    pub(super) fn refuse_sorts(&mut self, head: Sexp, arguments: &[Sexp]) -> Reply {
        let place = head.place();
        for name in arguments.iter().flat_map(|argument| argument.descendants()).filter_map(Sexp::as_symbol) {
            self.stack.signature.refuse(name, place);
            // Some solvers name the test for a constructor so.
            self.stack.signature.refuse(&format!("is-{name}"), place);
        }
        Reply::Unsupported
    }

    /// A recursive definition asserts its equation, which may have no solution.
    pub(super) fn refuse_recursion(&mut self, head: Sexp, names: &[Sexp]) -> Result<Reply, Refusal> {
        let place = head.place();
        for name in names {
            let name = self.stack.signature.fresh(*name)?;
            self.stack.signature.refuse_recursive(name, place);
        }
        self.mode = Mode::Asserting;
        Ok(Reply::Unsupported)
    }
}

pub fn mentions(body: Sexp, name: Sexp) -> bool {
    name.as_symbol().is_some_and(|name| body.descendants().any(|part| part.as_symbol() == Some(name)))
}
