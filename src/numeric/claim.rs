//! Reads a formula as claims of the one shape that a run can break: `assumption -> [program]post`.
//!
//! The formula implies each of its claims, so whatever breaks a claim refutes the formula. A claim's program is no game,
//! and its evolutions are [plain](super::plain).

use super::plain::Plain;
use crate::syntax::{
    Comparison, Connective, Expr, Fold, Formula, FormulaKind, Modality, Program, ProgramKind, Quantifier, Term, Var,
    VarSet,
};

/// Further claims are dropped: nested equivalences double their number.
const MOST_CLAIMS: usize = 64;

#[derive(Clone)]
pub struct Claim {
    pub assumption: Formula,
    /// The program, as a sequence.
    pub steps: Vec<Program>,
    pub post: Formula,
}

/// `formula` if `value`, and else its negation.
pub fn signed(formula: &Formula, value: bool) -> Formula {
    match formula.kind() {
        _ if value => formula.clone(),
        FormulaKind::Not(inner) => inner.clone(),
        _ => !formula.clone(),
    }
}

/// Constants first, since the bounds on the variables are written in terms of them.
pub fn drawing_order(vars: impl IntoIterator<Item = Var>) -> Vec<Var> {
    let mut vars: Vec<_> = vars.into_iter().collect();
    vars.sort_by_key(|var| !var.is_constant());
    vars
}

/// The first-order assumptions of `formula`, and the rest of it.
pub fn peeled(formula: &Formula) -> (Vec<Formula>, Formula) {
    match formula.kind() {
        FormulaKind::Binary(Connective::Imply, left, right) if left.is_first_order() && !left.has_quantifier() => {
            let (more, conjecture) = peeled(right);
            ([left.conjuncts(), more].concat(), conjecture)
        }
        _ => (Vec::new(), formula.clone()),
    }
}

pub fn has_loop(expr: &Expr) -> bool {
    expr.contains(&mut |part| matches!(part, Expr::Program(program) if matches!(program.kind(), ProgramKind::Loop(..))))
}

impl Claim {
    /// The claim with no program, which says all that `formula` does.
    pub fn whole(formula: &Formula) -> Self {
        Self { assumption: Formula::constant(true), steps: Vec::new(), post: formula.clone() }
    }

    pub fn all(formula: &Formula) -> Vec<Self> {
        let mut claims = Vec::new();
        Self::whole(formula).split(formula, true, &mut Plain::within(formula), &mut claims);
        claims
    }

    /// With an assignment for each assumption like `x=pi/4`, which no rational start could meet.
    pub fn with_irrational_starts(self) -> Self {
        let (mut assignments, mut rest, mut used) = (Vec::new(), Vec::new(), VarSet::default());
        for fact in self.assumption.conjuncts() {
            let start = |name: &Term, value: &Term| {
                let var = name.as_var().filter(|var| var.is_plain() && !value.free().union(&used).contains(var))?;
                value.has_transcendental().then(|| Program::assign(var, value.clone()))
            };
            if let FormulaKind::Compare(Comparison::Equal, left, right) = fact.exposed()
                && let Some(assignment) = start(left, right).or_else(|| start(right, left))
            {
                assignments.push(assignment);
                used = used.union(fact.free());
            } else {
                rest.push(fact);
            }
        }
        if assignments.is_empty() {
            return self;
        }
        let written = VarSet::union_of(assignments.iter().map(Program::written));
        let (later, earlier): (Vec<_>, Vec<_>) = rest.into_iter().partition(|fact| fact.free().intersects(&written));
        let steps = [assignments, later.into_iter().map(Program::test).collect(), self.steps].concat();
        Self { assumption: Formula::all(earlier), steps, post: self.post }
    }

    /// The variables whose initial values matter.
    pub fn free(&self) -> VarSet {
        let run = self.steps.iter().rev().fold(self.post.clone(), |post, step| Modality::Box.of(step.clone(), post));
        self.assumption.free().union(run.free())
    }

    fn assuming(mut self, condition: Formula) -> Self {
        if !self.steps.is_empty() {
            self.steps.push(Program::test(condition));
        } else if self.assumption.is_constant(true) {
            self.assumption = condition;
        } else {
            self.assumption = self.assumption.and(condition);
        }
        self
    }

    fn then(mut self, step: Program) -> Self {
        self.steps.push(step);
        self
    }

    /// Adds the claims that `formula` has the truth value `value` after these steps.
    fn split(self, formula: &Formula, value: bool, plain: &mut Plain, claims: &mut Vec<Self>) {
        if claims.len() >= MOST_CLAIMS {
            return;
        }
        let is_simple = formula.is_first_order() && !formula.has_quantifier();
        let is_outer_implication =
            matches!(formula.kind(), FormulaKind::Binary(Connective::Imply, ..)) && value && self.steps.is_empty();
        match formula.exposed() {
            _ if is_simple && !is_outer_implication => claims.push(Self { post: signed(formula, value), ..self }),
            FormulaKind::Not(inner) => self.split(inner, !value, plain, claims),
            FormulaKind::Binary(Connective::Equiv, left, right) => {
                self.clone().either((left, false), (right, value), plain, claims);
                self.either((right, !value), (left, true), plain, claims);
            }
            FormulaKind::Binary(connective, left, right) => {
                let left_value = value != (*connective == Connective::Imply);
                if (*connective == Connective::And) == value {
                    self.clone().split(left, left_value, plain, claims);
                    self.split(right, value, plain, claims);
                } else {
                    self.either((left, left_value), (right, value), plain, claims);
                }
            }
            FormulaKind::Quantified(quantifier, var, body) if (*quantifier == Quantifier::Forall) == value => {
                self.then(Program::new(ProgramKind::Random(var.clone()))).split(body, value, plain, claims);
            }
            FormulaKind::Modal(modality, program, post)
                if (*modality == Modality::Box) == value && !program.is_game() =>
            {
                self.then(plain.program(program)).split(post, value, plain, claims);
            }
            _ => claims.push(Self { post: signed(formula, value), ..self }),
        }
    }

    /// The claims of a disjunction: one side is assumed to fail, and the side that has a run to offer is followed.
    fn either(self, left: (&Formula, bool), right: (&Formula, bool), plain: &mut Plain, claims: &mut Vec<Self>) {
        let follow_left = offers_run(left.0, left.1) && !offers_run(right.0, right.1);
        let (assumed, followed) = if follow_left { (right, left) } else { (left, right) };
        self.assuming(signed(assumed.0, !assumed.1)).split(followed.0, followed.1, plain, claims);
    }
}

/// Whether a run can show that `formula` does not have the truth value `value`.
fn offers_run(formula: &Formula, value: bool) -> bool {
    match formula.exposed() {
        FormulaKind::Not(inner) => offers_run(inner, !value),
        FormulaKind::Binary(Connective::Equiv, ..) => !formula.is_first_order(),
        FormulaKind::Binary(connective, left, right) => {
            offers_run(left, value != (*connective == Connective::Imply)) || offers_run(right, value)
        }
        FormulaKind::Quantified(quantifier, _, body) => {
            (*quantifier == Quantifier::Forall) == value && offers_run(body, value)
        }
        FormulaKind::Modal(modality, ..) => (*modality == Modality::Box) == value,
        _ => false,
    }
}
