//! Plain evolutions: equations only, no primes in the domain, and the primes set by assignments afterwards.

use crate::syntax::{
    Comparison, Expr, Fold, Formula, Ode, Program, ProgramKind, Rate, Substitute, Term, TermKind, VarSet,
};

/// Makes evolutions plain. Every run of the result is a run of the original, but for fresh variables.
pub struct Plain {
    taken: VarSet,
    /// The variables that some term reads. A prime that is not among them need not be set.
    read: VarSet,
}

impl Plain {
    /// For the programs of `formula`.
    pub fn within(formula: &Formula) -> Self {
        let mut read = VarSet::default();
        Expr::from(formula).visit(&mut |expr| {
            if let Expr::Term(term) = expr
                && matches!(term.kind(), TermKind::Var(_) | TermKind::Differential(_))
            {
                read = read.union(term.free());
            }
        });
        Self { taken: formula.mentioned().clone(), read }
    }

    /// An inequality becomes an equation with a fresh parameter, and its bounds move into the domain.
    /// The primes are set by assignments.
    pub fn evolution(&mut self, ode: &Ode) -> Program {
        let (mut before, mut rates, mut domain) = (Vec::new(), Vec::<Rate>::new(), vec![ode.domain.clone()]);
        for rate in &ode.rates {
            if rate.is_equation() {
                rates.push(rate.clone());
                continue;
            }
            domain.push(rate.formula());
            if rates.iter().all(|known| known.var != rate.var) {
                let moves = rate.term.free().intersects(&ode.evolving());
                let name = format!("{}{}", rate.var.name(), if moves { "Slack" } else { "Rate" });
                let parameter = self.taken.fresh(&name);
                self.taken = self.taken.union(&VarSet::of(&parameter));
                let term = match rate.comparison {
                    _ if !moves => Term::var(&parameter),
                    Comparison::Less | Comparison::LessEqual => rate.term.clone() - Term::var(&parameter),
                    _ => rate.term.clone() + Term::var(&parameter),
                };
                before.push(Program::new(ProgramKind::Random(parameter)));
                rates.push(Rate::equation(rate.var.clone(), term));
            }
        }
        let primes: Vec<_> = rates.iter().map(|rate| (rate.var.primed(), rate.term.clone())).collect();
        let Ok(domain) = Formula::all(domain).substitute(&primes) else {
            return Program::test(Formula::constant(false));
        };
        let after = primes.iter().filter(|(prime, _)| self.read.contains(prime));
        let after = after.map(|(prime, term)| Program::assign(prime, term.clone()));
        let evolution = Ode { rates, domain, hints: ode.hints.clone() }.program();
        before.into_iter().rev().fold(after.fold(evolution, Program::then), |rest, step| step.then(rest))
    }
}

impl Fold for Plain {
    fn formula(&mut self, formula: &Formula) -> Formula {
        formula.clone()
    }

    fn program(&mut self, program: &Program) -> Program {
        match program.kind() {
            ProgramKind::Ode(ode) => self.evolution(ode),
            _ => program.fold_children(self),
        }
    }
}
