//! Hybrid programs from parse trees. `if` and the demonic operators are spelt out in the basic ones.

use super::ambiguity;
use super::expression::{comparison, too_deep, within_limits};
use super::grammar::Rule;
use super::names::is_blank;
use super::reader::{Purpose, Reader, cannot_change};
use super::scope::{Symbol, Undeclared};
use super::tree::Tree;
use crate::error::Error;
use crate::limits;
use crate::syntax::{
    Call, Comparison, Formula, FormulaKind, Hints, Ode, Program, ProgramKind, Rate, Term, TermKind, Var,
};

impl Reader<'_> {
    pub fn program(&self, tree: &Tree<'_>) -> Result<Program, Error> {
        self.closed(|| self.inner_program(tree))
    }

    pub fn ode(&self, parts: &[Tree<'_>]) -> Result<Ode, Error> {
        self.closed(|| self.inner_ode(parts))
    }

    pub(super) fn inner_program(&self, tree: &Tree<'_>) -> Result<Program, Error> {
        if tree.children().count() > 2 * limits::DEPTH {
            return Err(too_deep(&tree.span()));
        }
        let program = match tree.rule() {
            Rule::program => self.choices(tree)?,
            Rule::sequence => self.sequence(tree)?,
            Rule::block => self.inner_program(&tree.first())?,
            Rule::ode => self.inner_ode(&tree.children().collect::<Vec<_>>())?.program(),
            Rule::compound | Rule::braced | Rule::ode_body => {
                let start = self.inner_program(&tree.first())?;
                tree.children().skip(1).try_fold(start, |program, suffix| self.suffix(program, &suffix))?
            }
            Rule::conditional => self.conditional(tree)?,
            Rule::test => Program::test(self.inner_formula(&tree.first())?),
            Rule::assignment => {
                let var = self.bound_variable(&tree.first(), true)?;
                match tree.find(Rule::expression) {
                    Some(value) => Program::assign(&var, self.inner_term(&value)?),
                    None => Program::new(ProgramKind::Random(var)),
                }
            }
            // KeYmaera X prints `a{|x|};` for a program that it knows to leave x alone.
            _ if tree.find(Rule::taboo).is_some() && self.purpose != Purpose::Hint => {
                return Err(tree.error("a program that avoids some variables, `a{|x|};`, is not supported in a model"));
            }
            _ => self.call(&tree.first())?,
        };
        within_limits(&(&program).into(), &tree.span()).map(|()| program)
    }

    fn sequence(&self, tree: &Tree<'_>) -> Result<Program, Error> {
        let (parts, mut steps): (Vec<_>, _) = (tree.children().collect(), Vec::new());
        for step in parts.chunk_by(|_, next| next.rule() == Rule::dual) {
            let (statement, duals) = (&step[0], &step[1..]);
            self.warn(duals.first().and_then(|dual| ambiguity::of_dual(statement, dual)));
            steps.push(duals.iter().fold(self.inner_program(statement)?, |program, _| program.dual()));
        }
        Ok(steps.into_iter().rev().reduce(|rest, step| step.then(rest)).expect("a sequence has a step"))
    }

    fn choices(&self, tree: &Tree<'_>) -> Result<Program, Error> {
        let mut options =
            tree.all(Rule::sequence).map(|option| self.inner_program(&option)).collect::<Result<Vec<_>, _>>()?;
        self.warn(ambiguity::of_choices(tree));
        let last = options.pop().expect("a program has an option");
        let operators: Vec<_> =
            tree.children().map(|child| child.rule()).filter(|rule| *rule != Rule::sequence).collect();
        Ok(options.into_iter().zip(operators).rev().fold(last, |rest, (option, operator)| match operator {
            Rule::choice => option.choice(rest),
            _ => option.dual().choice(rest.dual()).dual(),
        }))
    }

    fn conditional(&self, tree: &Tree<'_>) -> Result<Program, Error> {
        let condition = self.inner_formula(&tree.get(Rule::expression))?;
        let is_branch =
            |child: &Tree<'_>| !matches!(child.rule(), Rule::if_keyword | Rule::else_keyword | Rule::expression);
        let guards = [condition.clone(), !condition].map(Program::test);
        let mut branches = tree.children().filter(is_branch);
        let [then, otherwise] = guards.map(|guard| match branches.next() {
            Some(branch) => self.inner_program(&branch).map(|branch| guard.then(branch)),
            None => Ok(guard),
        });
        Ok(then?.choice(otherwise?))
    }

    fn suffix(&self, program: Program, suffix: &Tree<'_>) -> Result<Program, Error> {
        let repeated = |body| Program::new(ProgramKind::Loop(body, Hints::default()));
        match suffix.rule() {
            Rule::repeat => Ok(repeated(program)),
            Rule::dual => Ok(program.dual()),
            Rule::demon_repeat => Ok(repeated(program.dual()).dual()),
            _ => {
                let name = suffix.get(Rule::name);
                if !["invariant", "variant"].contains(&name.text()) {
                    return Err(name
                        .error(format!("unknown annotation `@{}`", name.text()))
                        .help("write `@invariant(...)`"));
                }
                // A variant brings its own counter.
                let undeclared = if name.text() == "variant" { Undeclared::Accept } else { self.undeclared };
                let reader = Reader { parameters: self.parameters, ..Reader::new(self.scope, undeclared) };
                let hints = suffix
                    .get(Rule::arguments)
                    .items()
                    .iter()
                    .map(|hint| reader.inner_formula(hint))
                    .collect::<Result<Vec<_>, _>>();
                self.unbound.borrow_mut().append(&mut reader.unbound.take());
                annotated(&program, &hints?).ok_or_else(|| {
                    suffix
                        .error("an annotation belongs after a loop or a differential equation")
                        .help("write `{...}*@invariant(...)`")
                })
            }
        }
    }

    fn call(&self, name: &Tree<'_>) -> Result<Program, Error> {
        let text = name.text();
        Ok(Program::new(match self.look_up(name)? {
            Some(Symbol::Program(definition)) => {
                ProgramKind::Defined(Call::new(definition, vec![]).map_err(|clash| name.error(clash.to_string()))?)
            }
            Some(Symbol::AbstractProgram) => ProgramKind::Abstract(text.into()),
            Some(Symbol::Broken(error)) => return Err(error.clone().at(&name.span())),
            Some(_) => return Err(name.error(format!("`{text}` is not a program")).help("a test is written `?x>0;`")),
            None if is_blank(text) => ProgramKind::Abstract(text.into()),
            None => {
                let error = name.error(format!("the program `{text}` is not declared")).label("unknown name");
                return Err(error
                    .help(format!("define it in `Definitions` as `HP {text} ::= {{...}};`"))
                    .suggest(text, self.scope.names()));
            }
        }))
    }

    fn inner_ode(&self, parts: &[Tree<'_>]) -> Result<Ode, Error> {
        let mut ode = Ode { rates: vec![], domain: Formula::constant(true), hints: Hints::default() };
        let mut origins = Vec::new();
        for part in parts {
            match part.rule() {
                Rule::rate => ode.rates.extend(self.rates(part)?),
                Rule::blank => {
                    let blank = blank_rate(&part.first())?;
                    ode.rates.extend(Some(blank).filter(|blank| !ode.rates.contains(blank)));
                }
                Rule::expression => ode.domain = self.inner_formula(part)?,
                _ => {}
            }
            origins.resize(ode.rates.len(), part);
        }
        let is_stray_equation = |part: &Formula| {
            matches!(part.kind(), FormulaKind::Compare(Comparison::Equal, left, _)
                if left.as_var().is_some_and(|var| var.is_primed() && !ode.written().contains(var)))
        };
        if let Some((stray, domain)) = ode.domain.conjuncts().into_iter().find(is_stray_equation).zip(parts.last()) {
            let error = domain.error(format!("`{stray}` stands in the domain, where it makes nothing move"));
            return Err(error.help("equations are separated by `,`, and the domain follows `&`"));
        }
        match ode.defect() {
            Some((index, reason)) => Err(origins[index].error(reason)),
            None => Ok(ode),
        }
    }

    /// `x'=e`, or a chain of bounds such as `a<=x'<=b`.
    fn rates(&self, tree: &Tree<'_>) -> Result<Vec<Rate>, Error> {
        let terms = tree.all(Rule::term).map(|term| self.inner_term(&term)).collect::<Result<Vec<_>, _>>()?;
        let primed = |term: &Term| match term.kind() {
            TermKind::Differential(inner) => inner.as_var().filter(|var| is_blank(var.name())).map(Var::base),
            _ => term.as_var().filter(|var| var.is_primed()).map(Var::base),
        };
        let rate =
            |(sides, operator): (&[Term], Tree<'_>)| match (primed(&sides[0]), primed(&sides[1]), sides[0].kind()) {
                (Some(var), ..) => Ok(Rate { var, comparison: comparison(&operator), term: sides[1].clone() }),
                (_, Some(var), _) => {
                    Ok(Rate { var, comparison: comparison(&operator).flipped(), term: sides[0].clone() })
                }
                (.., TermKind::Differential(inner)) if inner.as_var().is_some_and(|var| var.is_constant()) => {
                    Err(cannot_change(&inner.to_string(), &tree.span()))
                }
                _ => {
                    let error = tree.error("a differential equation needs a derivative such as `x'` alone on one side");
                    Err(error.help("an assignment is `x:=1;`, and a domain follows `&`, as in `{x'=v & v>=0}`"))
                }
            };
        terms.windows(2).zip(tree.all(Rule::comparison)).map(rate).collect()
    }
}

/// An equation that is left to fill in has the blank on both sides.
fn blank_rate(name: &Tree<'_>) -> Result<Rate, Error> {
    if !is_blank(name.text()) {
        return Err(name.error("a differential equation such as `x'=v` is needed here"));
    }
    Ok(Rate::equation(Var::new(name.text()), Term::var(&Var::constant(name.text()))))
}

fn annotated(program: &Program, hints: &[Formula]) -> Option<Program> {
    let extended = |old: &Hints| Hints([&old.0, hints].concat());
    match program.exposed() {
        ProgramKind::Loop(body, old) => Some(Program::new(ProgramKind::Loop(body.clone(), extended(old)))),
        ProgramKind::Ode(ode) => Some(Ode { hints: extended(&ode.hints), ..ode.clone() }.program()),
        ProgramKind::Dual(inner) => annotated(inner, hints).map(Program::dual),
        _ => None,
    }
}
