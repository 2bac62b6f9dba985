//! Expanding definitions, and the other ways in which one statement can be written out.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::propositional::closing;
use super::quantifiers::instance;
use crate::error::Error;
use crate::kernel::context::congruent;
use crate::kernel::quantifiers::skolemise;
use crate::kernel::sequent::{connective, restate, weaken};
use crate::parse::{MARK, Scope};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Builtin, Call, Fold, Formula, FormulaKind, Position, Program, ProgramKind, Quantifier, Sequent, Term, TermKind, Var,
};
use crate::tactic::{Derivation, Engine, Outcome, everywhere, tactics};

tactics! {
    EXPAND = "expand" (Text) "Unfolds a definition throughout the goal."
        example "==> x>0" by "expand(\"abs\")" => |call| {
            let name = defined_name(call.text(0)?);
            let is_builtin = Builtin::named(name).is_some();
            if !is_builtin && call.engine.scope.symbol(name).is_none() {
                return Err(Error::new(format!("`{name}` is not defined")).suggest(name, call.engine.scope.definitions()).into());
            }
            expand(call.engine, call.goal, &|found| found == name)
        };
    EXPAND_ALL = "expandAllDefs" (Optional(Text)) "Unfolds every definition. An argument is accepted and ignored."
        example "==> x>0" by "expandAllDefs" => |call| restate_all(call.goal, |formula| formula.unfold(&|_| true));
    SUBSTITUTE = "US" (Text) "Unfolds the definition named before `~>`, which is what scripts use uniform substitution for."
        example "" by "US(\"safe(.) ~> .>0\")" => |call| {
            let names: Vec<_> = call.text(0)?.split("::").filter_map(|pair| pair.split_once("~>")).map(|(name, _)| defined_name(name)).collect();
            match names.iter().find(|name| !call.engine.scope.definitions().any(|known| known == **name)) {
                Some(name) => Err(Error::new(format!("substituting for `{name}`, which has no definition, is not supported")).into()),
                None => expand(call.engine, call.goal, &|found| names.contains(&found)),
            }
        };
    REVERSE_LISTS = "reverseQuantifierLists" () "Makes y the outer variable where the model says `\\forall x,y`, as KeYmaera X reads it."
        rule "∀x ∀y P ↔ ∀y ∀x P" example "==> x>0" by "reverseQuantifierLists" => |call| {
            let mut wholes = everywhere(call.goal).into_iter();
            wholes.try_fold(Derivation::start(call.goal), |done, whole| done.then(|goal| reverse_lists(call.engine.scope, goal, &whole)))
        };
}

/// `f` in `f(x)` or `f;`.
fn defined_name(text: &str) -> &str {
    text.trim_start_matches([' ', '(']).split(['(', '{', ';']).next().unwrap_or_default().trim()
}

/// Replaces each formula by one that differs only in what is folded.
pub fn restate_all(goal: &Sequent, mut restated: impl FnMut(&Formula) -> Formula) -> Outcome {
    goal.iter().try_fold(Derivation::start(goal), |done, (place, formula)| match restated(formula) {
        same if same == *formula => Ok(done),
        other => done.rule(|goal| restate(goal, place, &other)),
    })
}

fn expand(engine: &Engine<'_>, goal: &Sequent, chosen: &dyn Fn(&str) -> bool) -> Outcome {
    restate_all(goal, |formula| expanded(engine, formula, chosen))
}

fn expanded(engine: &Engine<'_>, formula: &Formula, chosen: &dyn Fn(&str) -> bool) -> Formula {
    let visible = engine.conventions.stops_at_definitions().then(|| Visible(chosen).formula(formula));
    visible.filter(|visible| visible.same_as(formula)).unwrap_or_else(|| formula.unfold(chosen))
}

/// The definitions that show in `formula`.
fn definitions_in(formula: &Formula) -> BTreeSet<String> {
    let names = RefCell::new(BTreeSet::new());
    let note = |name: &str| {
        names.borrow_mut().insert(name.to_owned());
        name == MARK
    };
    if formula.has_definition() {
        Visible(&note).formula(formula);
    }
    names.into_inner()
}

/// Unfolds the chosen definitions where they show. One that only uses them stays folded.
struct Visible<'a>(&'a dyn Fn(&str) -> bool);

impl Visible<'_> {
    fn arguments<T>(&mut self, call: &Call<T>) -> Vec<Term> {
        call.arguments().iter().map(|argument| self.term(argument)).collect()
    }
}

impl Fold for Visible<'_> {
    fn term(&mut self, term: &Term) -> Term {
        let TermKind::Defined(call) = term.kind() else { return term.fold_children(self) };
        match self.arguments(call) {
            _ if self.0(call.name()) => self.term(call.body()),
            same if same == call.arguments() => term.clone(),
            new => call.with_arguments(new).map_or_else(|_| term.clone(), |call| Term::new(TermKind::Defined(call))),
        }
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        let FormulaKind::Defined(call) = formula.kind() else { return formula.fold_children(self) };
        match self.arguments(call) {
            _ if self.0(call.name()) => self.formula(call.body()),
            same if same == call.arguments() => formula.clone(),
            new => call
                .with_arguments(new)
                .map_or_else(|_| formula.clone(), |call| Formula::new(FormulaKind::Defined(call))),
        }
    }

    fn program(&mut self, program: &Program) -> Program {
        match program.kind() {
            ProgramKind::Defined(call) if self.0(call.name()) => self.program(call.body()),
            ProgramKind::Defined(_) => program.clone(),
            _ => program.fold_children(self),
        }
    }
}

/// Expands, throughout the goal, the definitions that `formula` has folded and its quotation has not.
pub fn expand_as_quoted(engine: &Engine<'_>, goal: &Sequent, formula: &Formula, quoted: &Formula) -> Outcome {
    let folded = definitions_in(quoted);
    if definitions_in(formula).is_subset(&folded) {
        return Ok(Derivation::start(goal));
    }
    let opened = RefCell::new(BTreeSet::new());
    Visible(&|name| {
        opened.borrow_mut().extend((!folded.contains(name)).then(|| name.to_owned()));
        !folded.contains(name)
    })
    .formula(formula);
    expand(engine, goal, &|name| opened.borrow().contains(name))
}

/// The quantifier and the body, if `formula` starts with one quantifier for each variable of `list`.
fn quantifying<'a>(formula: &'a Formula, list: &[Var]) -> Option<(Quantifier, &'a Formula)> {
    let FormulaKind::Quantified(first, ..) = formula.exposed() else { return None };
    let body = list.iter().try_fold(formula, |outer, listed| match outer.exposed() {
        FormulaKind::Quantified(quantifier, var, body) if quantifier == first && var == listed => Some(body),
        _ => None,
    });
    Some((*first, body?))
}

fn reverse_lists(scope: &Scope, goal: &Sequent, position: &Position) -> Outcome {
    let Some(formula) = goal.at(position).filter(Formula::has_quantifier) else { return Ok(Derivation::start(goal)) };
    let found = scope.quantifier_lists().iter().filter_map(|list| Some((list, quantifying(&formula, list)?)));
    let Some((list, (quantifier, body))) = found.max_by_key(|(list, _)| list.len()) else {
        return formula.subformulas().iter().try_fold(Derivation::start(goal), |done, (path, _)| {
            done.then(|goal| reverse_lists(scope, goal, &position.inside(path)))
        });
    };
    let reversed = list.iter().fold(body.clone(), |body, var| quantifier.of(var, body));
    let (arbitrary, chosen) =
        if quantifier == Quantifier::Forall { (Right.at(0), Left.at(0)) } else { (Left.at(0), Right.at(0)) };
    let choose_itself = |goal: &Sequent| match goal.side(chosen.side)[0].exposed() {
        FormulaKind::Quantified(_, var, _) => instance(goal, chosen, &Term::var(var)),
        _ => Ok(Derivation::start(goal)),
    };
    let exchanged = Derivation::by(congruent(goal, position, &reversed))?.on(1, |goal| {
        let directions = Derivation::by(weaken(goal, &|place, _| place.side == Right))?
            .rule(|goal| connective(goal, Right.at(0)))?;
        let opened = list.iter().try_fold(directions, |done, _| done.rule(|goal| skolemise(goal, arbitrary)))?;
        list.iter().try_fold(opened, |done, _| done.then(choose_itself))?.then(closing)
    })?;
    exchanged.then(|goal| reverse_lists(scope, goal, &position.inside(&vec![0; list.len()])))
}
