//! Constraint discovery: the weakest condition that makes a conjecture valid, and what a loop invariant still lacks.
//!
//! Quantifier elimination proposes the condition. It counts as found only once the kernel has proved it equivalent, and is
//! shown only once the kernel has proved that it suffices.

mod finding;

use std::fmt::Write;

use self::finding::{Finding, Standing};
use super::abbreviation::abbreviated;
use super::bounded::bounded;
use super::present::Presenter;
use super::queries::{
    Search, eliminate, first_order, in_closed_form, is_provable, is_provable_in_closed_form, satisfy,
    with_initial_names, with_numbers,
};
use super::refute::refute;
use super::synthesis::sufficient;
use crate::cancel::{Cancel, Stopped};
use crate::error::Error;
use crate::numeric::claim::{has_loop, peeled};
use crate::syntax::{
    Fold, Formula, FormulaKind, Modality, Program, ProgramKind, Quantifier, Sequent, Term, Var, VarSet,
};

/// The work spent on one obligation of a loop, so that a hard one does not hide the others.
const OBLIGATION: u64 = 10_000_000;

/// The work spent on finding the assumptions contradictory.
const VACUITY: u64 = 20_000;

/// The work spent on a counterexample to a guess, and on each way to a condition that only suffices.
const DOUBT: u64 = 500_000;
const SUFFICIENCY: u64 = 2_000_000;

/// Choices are split into no more branches than this.
const MOST_BRANCHES: usize = 16;

pub struct Question {
    /// The variable to solve for.
    pub parameter: Option<Var>,
    /// The only variables that the condition may mention, besides constants. With none, it may mention all.
    pub over: Vec<Var>,
    /// Whether the condition may mention the values that `x:=*` chooses, even if it could do without.
    pub chosen: bool,
    /// The candidate invariant of a loop, in place of its annotation.
    pub invariant: Option<Formula>,
}

pub struct Discovery {
    pub text: String,
    /// Whether every condition was found and proved.
    pub is_complete: bool,
}

/// Turns each `x:=*` of the leading boxes into an assignment from a new free variable.
struct Chooser {
    taken: VarSet,
    chosen: Vec<(Var, Var)>,
}

impl Fold for Chooser {
    fn formula(&mut self, formula: &Formula) -> Formula {
        match formula.exposed() {
            FormulaKind::Modal(Modality::Box, program, post) if !program.is_game() => {
                Modality::Box.of(self.program(program), self.formula(post))
            }
            _ => formula.clone(),
        }
    }

    fn program(&mut self, program: &Program) -> Program {
        match program.kind() {
            ProgramKind::Random(var) => {
                let name = self.taken.fresh(&format!("{}New", var.stem()));
                self.taken = self.taken.union(&VarSet::of(&name));
                self.chosen.push((name.clone(), var.clone()));
                Program::assign(var, Term::var(&name))
            }
            ProgramKind::Test(_) | ProgramKind::Ode(_) => program.clone(),
            _ => program.fold_children(self),
        }
    }
}

impl Question {
    fn condition(
        &self,
        assumption: &Formula,
        conjecture: &Formula,
        chosen: &[(Var, Var)],
        cancel: &Cancel,
    ) -> Result<Finding, Error> {
        let is_kept = |var: &Var| {
            self.over.is_empty()
                || var.is_constant()
                || self.over.contains(var)
                || chosen.iter().any(|(name, _)| name == var)
        };
        let hidden: VarSet =
            assumption.free().union(conjecture.free()).iter().filter(|var| !is_kept(var)).cloned().collect();
        let (inner, outer): (Vec<_>, Vec<_>) =
            assumption.conjuncts().into_iter().partition(|fact| fact.free().intersects(&hidden));
        let body = if inner.is_empty() { conjecture.clone() } else { Formula::all(inner).implies(conjecture.clone()) };
        let conjecture = hidden.iter().rev().fold(body, |body, var| Quantifier::Forall.of(var, body));
        let assumption = Formula::all(outer);

        let facts: Vec<_> = assumption.conjuncts().into_iter().filter(Formula::is_first_order).collect();
        let is_solved = first_order(&conjecture, cancel)?.is_some();
        let closed = if is_solved { None } else { in_closed_form(&facts, &conjecture, cancel)? };
        let arithmetic = match &closed {
            Some(closed) => with_numbers(closed, &facts),
            None => {
                bounded(&conjecture, 0, cancel)?
                    .ok_or_else(|| Error::new("the conjecture has no equivalent in real arithmetic"))?
                    .formula
            }
        };
        // Elimination would ignore an assumption with a modality, and so ask again for what it gives.
        let known = first_order(&assumption, cancel)?.unwrap_or_else(|| assumption.clone());
        let is_vacuous = matches!(satisfy(&known, VACUITY, cancel)?, Search::Impossible);
        let present =
            |raw: &Formula| Presenter::new(&known, &conjecture, cancel)?.formula(raw, self.parameter.as_ref(), cancel);
        let guess = if is_vacuous {
            Formula::constant(true)
        } else {
            match eliminate(&arithmetic, &known, cancel)? {
                Ok(raw) => present(&raw)?,
                Err(reason) => return Err(Error::new(format!("the quantifiers cannot be eliminated: {reason}"))),
            }
        };
        let suffices = assumption.clone().and(guess.clone()).implies(conjecture.clone());
        let is_refuted = !is_solved
            && closed.is_none()
            && cancel.within(DOUBT, |cancel| refute(&suffices, cancel))?.flatten().is_some();
        let same = conjecture.clone().equiv(guess.clone());
        let is_exact = match closed {
            Some(_) => is_provable_in_closed_form(&facts, &same, cancel)?,
            None => !is_refuted && is_provable(&assumption.clone().implies(same), cancel)?,
        };
        let standing = if is_exact {
            Standing::Exact(guess)
        } else if !is_refuted
            && !guess.is_constant(false)
            && cancel.within(SUFFICIENCY, |cancel| is_provable(&suffices, cancel))? == Some(true)
        {
            Standing::Sufficient(guess)
        } else {
            without_guess(&assumption, &conjecture, &present, cancel)?
        };
        let mentions = |name: &Var| standing.condition().is_some_and(|condition| condition.free().contains(name));
        let chosen = chosen.iter().filter(|(name, _)| mentions(name)).cloned().collect();
        Ok(Finding { assumption, hidden, standing, chosen, is_vacuous })
    }

    /// The condition on the free variables. If none will do, the condition on those and the chosen values.
    fn finding(&self, assumption: &Formula, conjecture: &Formula, cancel: &Cancel) -> Result<Finding, Error> {
        let mut chooser = Chooser { taken: assumption.mentioned().union(conjecture.mentioned()), chosen: Vec::new() };
        let with_names = chooser.formula(conjecture);
        if !self.chosen {
            let finding = self.condition(assumption, conjecture, &[], cancel)?;
            if chooser.chosen.is_empty()
                || finding.standing.condition().is_some_and(|condition| !condition.is_constant(false))
            {
                return Ok(finding);
            }
        }
        self.condition(assumption, &with_names, &chooser.chosen, cancel)
    }

    /// What must be added for `invariant` to hold at the start, to be kept by each branch, and to give `post`.
    fn about_loop(
        &self,
        facts: &[Formula],
        body: &Program,
        invariant: &Formula,
        post: &Formula,
        cancel: &Cancel,
    ) -> Result<Discovery, Error> {
        let lasting = facts.iter().filter(|fact| !fact.free().intersects(body.written())).cloned();
        let inside = Formula::all(invariant.conjuncts().into_iter().chain(lasting));
        let mut obligations = vec![("at the start".to_owned(), Formula::all(facts.to_vec()), invariant.clone())];
        for branch in branches(body) {
            let name = format!("in the branch `{}`", abbreviated(&branch, 60));
            obligations.push((name, inside.clone(), Modality::Box.of(branch, invariant.clone())));
        }
        obligations.push(("for the postcondition".to_owned(), inside, post.clone()));
        let mut discovery = Discovery { text: String::new(), is_complete: true };
        for (name, assumption, conjecture) in obligations {
            let finding = cancel.within(OBLIGATION, |limited| {
                let finding = refuse_loops(&conjecture).and_then(|()| self.finding(&assumption, &conjecture, limited));
                if finding.is_err() {
                    limited.check()?;
                }
                Ok(finding)
            })?;
            let finding = finding.unwrap_or_else(|| Err(Error::new("the arithmetic was too hard")));
            discovery.is_complete &= finding.as_ref().is_ok_and(Finding::is_exact);
            let _ = writeln!(
                discovery.text,
                "- {name}, {}",
                finding.map_or_else(|error| format!("no answer: {error}."), |finding| finding.lack())
            );
        }
        if discovery.is_complete {
            discovery.text +=
                "The kernel proved each answer exact, under the invariant and the assumptions that last.\n";
        }
        Ok(discovery)
    }
}

/// What can still be said once the guess has failed: a condition from bounds on the evolutions, or a counterexample.
fn without_guess(
    assumption: &Formula,
    conjecture: &Formula,
    present: &dyn Fn(&Formula) -> Result<Formula, Stopped>,
    cancel: &Cancel,
) -> Result<Standing, Stopped> {
    if let Some(condition) =
        cancel.within(SUFFICIENCY, |cancel| sufficient(assumption, conjecture, present, cancel))?.flatten()
    {
        return Ok(Standing::Sufficient(condition));
    }
    let claim = assumption.clone().implies(conjecture.clone());
    let refutation = cancel.within(DOUBT, |cancel| refute(&claim, cancel))?.flatten();
    Ok(refutation.map_or(Standing::Unknown, |refutation| Standing::Refuted(refutation.to_string())))
}

/// The alternatives of a loop's body. A choice at the start of a sequence is split too, unless it has a name.
fn branches(program: &Program) -> Vec<Program> {
    let split = match program.exposed() {
        ProgramKind::Choice(left, right) => [branches(left), branches(right)].concat(),
        ProgramKind::Sequence(first, rest) if matches!(first.kind(), ProgramKind::Choice(..)) => {
            branches(first).into_iter().map(|first| first.then(rest.clone())).collect()
        }
        _ => Vec::new(),
    };
    if (2..=MOST_BRANCHES).contains(&split.len()) { split } else { vec![program.clone()] }
}

fn refuse_loops(conjecture: &Formula) -> Result<(), Error> {
    if has_loop(&conjecture.into()) {
        return Err(Error::new(
            "discovery handles a loop only in the form `assumptions -> [{...}*]post`, with no loop inside",
        )
        .help("apply `loop` at the prompt, and use `discover` on the goals that it leaves"));
    }
    Ok(())
}

/// The `@invariant` of the loop in `assumptions -> [{...}*]post`.
pub fn annotation(problem: &Formula) -> Option<Formula> {
    let conjecture = peeled(problem).1;
    let FormulaKind::Modal(Modality::Box, program, _) = conjecture.exposed() else { return None };
    let ProgramKind::Loop(_, hints) = program.exposed() else { return None };
    (!hints.0.is_empty()).then(|| Formula::all(hints.0.clone()))
}

pub fn discover(problem: &Formula, question: &Question, cancel: &Cancel) -> Result<Discovery, Error> {
    let (facts, conjecture) = peeled(problem);
    if let FormulaKind::Modal(Modality::Box, program, post) = conjecture.exposed()
        && let ProgramKind::Loop(body, _) = program.exposed()
    {
        let invariant = question.invariant.clone().or_else(|| annotation(problem)).ok_or_else(|| {
            Error::new("the loop has no candidate invariant")
                .help("give one with `--invariant FORMULA`, or as an `@invariant`")
        })?;
        let goal = Sequent::new(facts.iter().cloned(), [conjecture.clone()]);
        let (named, invariant) = with_initial_names(&goal, &invariant, cancel)?
            .ok_or_else(|| Error::new("the initial values in the invariant cannot be given names"))?;
        let names = Formula::all(named.iter().skip(facts.len()).cloned());
        let legend = if names.is_constant(true) { String::new() } else { format!(", where `{names}` at the start") };
        let mut discovery = question.about_loop(&named, body, &invariant, post, cancel)?;
        discovery.text.insert_str(0, &format!("With the invariant `{invariant}`{legend}:\n"));
        return Ok(discovery);
    } else if question.invariant.is_some() {
        return Err(Error::new("an invariant needs a conjecture of the form `assumptions -> [{...}*]post`"));
    }
    refuse_loops(&conjecture)?;
    let finding = question.finding(&Formula::all(facts), &conjecture, cancel)?;
    Ok(Discovery { text: finding.report(), is_complete: finding.is_exact() })
}
