//! The commands of SMT-LIB.
//!
//! A refused command changes nothing that the script can name. If it was no mistake, though, the script has said
//! something that Bridle has not heard, and `sat` is not answered while that is in force.

mod answers;
mod declarations;
mod state;

use self::state::Mode;
pub use self::state::Script;
use super::check::label;
use super::options::Options;
use super::response::{Channel, Outcome, Reply, Response, quoted};
use super::stack::Assertion;
use super::term::Sort;
use crate::fault::contained;
use crate::parse::smtlib::{Cause, Kind, Refusal, Sexp};

const LOGICS: [&str; 10] =
    ["QF_NRA", "NRA", "QF_LRA", "LRA", "QF_RDL", "QF_UFNRA", "UFNRA", "QF_UFLRA", "UFLRA", "ALL"];

/// Every command, with its arguments.
const COMMANDS: [(&str, &str); 31] = [
    ("assert", " TERM"),
    ("check-sat", ""),
    ("check-sat-assuming", " (TERM ...)"),
    ("declare-const", " NAME SORT"),
    ("declare-datatype", " NAME (CONSTRUCTOR ...)"),
    ("declare-datatypes", " ((NAME ARITY) ...) (DATATYPE ...)"),
    ("declare-fun", " NAME (SORT ...) SORT"),
    ("declare-sort", " NAME ARITY"),
    ("define-const", " NAME SORT TERM"),
    ("define-fun", " NAME ((NAME SORT) ...) SORT TERM"),
    ("define-fun-rec", " NAME ((NAME SORT) ...) SORT TERM"),
    ("define-funs-rec", " (DECLARATION ...) (TERM ...)"),
    ("define-sort", " NAME (NAME ...) SORT"),
    ("echo", " STRING"),
    ("exit", ""),
    ("get-assertions", ""),
    ("get-assignment", ""),
    ("get-info", " KEYWORD"),
    ("get-model", ""),
    ("get-option", " KEYWORD"),
    ("get-proof", ""),
    ("get-unsat-assumptions", ""),
    ("get-unsat-core", ""),
    ("get-value", " (TERM ...)"),
    ("pop", " COUNT"),
    ("push", " COUNT"),
    ("reset", ""),
    ("reset-assertions", ""),
    ("set-info", " KEYWORD VALUE"),
    ("set-logic", " LOGIC"),
    ("set-option", " KEYWORD VALUE"),
];

impl Script<'_> {
    pub fn run(&mut self, command: Sexp) -> Result<Reply, Refusal> {
        if let Err(stopped) = self.cancel.check() {
            self.has_ended = true;
            return Err(command.unsupported(stopped.to_string()));
        }
        let items: Vec<_> = command.items().collect();
        let Some((&head, arguments)) = items.split_first() else {
            return Err(command.mistake("a command in parentheses is needed here"));
        };
        let before = self.stack.signature.mark();
        let reply = contained(|| self.dispatch(head, arguments));
        reply.unwrap_or_else(|fault| Err(command.unsupported(fault.to_string()))).or_else(|refusal| {
            self.stack.signature.undo(before);
            if refusal.cause != Cause::Mistake {
                self.leave_out(command, refusal.cause);
            }
            if refusal.cause != Cause::OutOfTime {
                return Err(refusal);
            }
            // That is no error of the script, and the next `check-sat` tells of it.
            self.outcome = self.outcome.max(Outcome::Undecided);
            self.mode = Mode::Asserting;
            Ok(Reply::Success)
        })
    }

    /// What the script is told about a command, if anything.
    pub fn response(&mut self, reply: Result<Reply, Refusal>) -> Option<Response> {
        let (text, refusal) = match reply {
            Ok(Reply::Success) => (self.options.print_success.then(|| "success".into())?, None),
            Ok(Reply::Unsupported) => ("unsupported".into(), None),
            Ok(Reply::Text(text)) => (text, None),
            Err(refusal) => {
                self.outcome = Outcome::Faulty;
                (format!("(error {})", quoted(&refusal.to_string())), Some(refusal))
            }
        };
        let diagnostic = refusal.filter(|_| self.options.diagnostic_channel == Channel::Stderr);
        Some(Response { text, channel: self.options.regular_channel, diagnostic })
    }

    fn dispatch(&mut self, head: Sexp, arguments: &[Sexp]) -> Result<Reply, Refusal> {
        match (head.symbol()?, arguments) {
            ("set-logic", &[logic]) => self.set_logic(logic),
            ("set-option", &[option] | &[option, _]) => {
                let reply = self.options.set(option, arguments.get(1).copied());
                self.stack.signature.is_global = self.options.global_declarations;
                reply
            }
            ("get-option", &[option]) => self.options.get(option),
            ("set-info", [flag, ..]) => flag.keyword().map(|_| Reply::Success),
            ("get-info", [flag]) => flag.keyword().map(|flag| self.info(flag)),
            ("echo", [text]) if text.kind() == Kind::String => Ok(Reply::Text(text.text().into())),
            ("check-sat", []) => self.check_sat(&[]),
            ("check-sat-assuming", [assumptions]) => self.check_sat(&assumptions.list()?),
            ("get-model", []) => self.get_model(head),
            ("get-value", [terms]) => self.get_value(head, &terms.list()?),
            ("get-assignment", []) => self.get_assignment(head),
            ("get-assertions", []) => self.get_assertions(head),
            ("get-unsat-core", []) => self.get_unsat_core(head),
            ("get-unsat-assumptions", []) => self.get_unsat_assumptions(head),
            ("get-proof", []) => Ok(Reply::Unsupported),
            ("declare-sort", [_] | [_, _]) | ("declare-datatype" | "declare-datatypes", [_, _]) => {
                Ok(self.refuse_sorts(head, arguments))
            }
            ("define-fun-rec", &[name, _, _, body]) if declarations::mentions(body, name) => {
                self.refuse_recursion(head, &[name])
            }
            ("define-funs-rec", &[functions, _]) => {
                let names: Vec<_> = functions.list()?.iter().filter_map(|function| function.items().next()).collect();
                self.refuse_recursion(head, &names)
            }
            ("exit", []) => {
                self.has_ended = true;
                Ok(Reply::Success)
            }
            _ => {
                self.change_stack(head, arguments)?;
                self.mode = Mode::Asserting;
                Ok(Reply::Success)
            }
        }
    }

    /// The commands after which the last answer is out of date.
    fn change_stack(&mut self, head: Sexp, arguments: &[Sexp]) -> Result<(), Refusal> {
        match (head.symbol()?, arguments) {
            ("declare-const", &[name, sort]) => self.declare(name, &[], sort)?,
            ("declare-fun", &[name, parameters, sort]) => self.declare(name, &parameters.list()?, sort)?,
            ("define-const", &[name, sort, body]) => self.define(name, None, sort, body)?,
            ("define-fun" | "define-fun-rec", &[name, parameters, sort, body]) => {
                self.define(name, Some(parameters), sort, body)?
            }
            ("define-sort", &[name, parameters, body]) => self.stack.signature.define_sort(name, parameters, body)?,
            ("assert", &[sexp]) => {
                let formula = self.checker().sorted(sexp, Sort::Bool)?;
                let (text, label) = (sexp.text().into(), label(sexp).map(Into::into));
                self.stack.assertions.push(Assertion { formula, text, label });
            }
            ("push", [] | [_]) => {
                let levels = self.stack.levels().checked_add(count(arguments)?);
                self.stack.push_to(levels.ok_or_else(|| head.mistake("this pushes too many levels"))?);
            }
            ("pop", [] | [_]) => {
                let levels = self.stack.levels().checked_sub(count(arguments)?);
                self.stack.pop_to(levels.ok_or_else(|| head.mistake("this pops more than was pushed"))?);
            }
            ("reset-assertions", []) => self.stack.clear(),
            ("reset", []) => {
                // A program that waits for each `success` would wait for ever without it.
                let options = Options { print_success: self.options.print_success, ..Options::default() };
                *self = Self { options, outcome: self.outcome, ..Self::new(self.clock, self.cancel) };
            }
            (name, _) => return Err(misused(head, name)),
        }
        Ok(())
    }

    fn set_logic(&mut self, logic: Sexp) -> Result<Reply, Refusal> {
        let name = logic.symbol()?;
        if self.has_logic {
            return Err(logic.mistake("the logic is already set").help("`(reset)` starts afresh"));
        }
        self.has_logic = LOGICS.contains(&name);
        self.stack.signature.has_foreign_logic = !self.has_logic;
        Ok(if self.has_logic { Reply::Success } else { Reply::Unsupported })
    }

    fn info(&self, flag: &str) -> Reply {
        let value = match flag {
            ":name" => quoted("bridle"),
            ":version" => quoted(env!("CARGO_PKG_VERSION")),
            ":authors" => quoted("the Bridle project"),
            ":error-behavior" => "continued-execution".into(),
            ":assertion-stack-levels" => self.stack.levels().to_string(),
            ":reason-unknown" => quoted(&self.reason_unknown),
            _ => return Reply::Unsupported,
        };
        Reply::Text(format!("({flag} {value})"))
    }
}

fn misused(head: Sexp, name: &str) -> Refusal {
    match COMMANDS.iter().find(|(known, _)| *known == name) {
        Some((_, arguments)) => head.mistake(format!("this command is written `({name}{arguments})`")),
        None => head.mistake(format!("`{name}` is no command")).suggest(name, COMMANDS.map(|(known, _)| known)),
    }
}

/// The argument of `push` or `pop`.
fn count(arguments: &[Sexp]) -> Result<u64, Refusal> {
    let Some(&sexp) = arguments.first() else { return Ok(1) };
    let count = sexp.text().parse().ok().filter(|_| sexp.kind() == Kind::Number);
    count.ok_or_else(|| sexp.mistake("a count of levels is needed here"))
}
