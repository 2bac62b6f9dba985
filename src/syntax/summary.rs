//! What is asked of a tree so often that it must not take a walk.

use super::node::{Kind, Node};
use super::{Builtin, Call, Expr, FormulaKind, Hints, Ode, Operator, ProgramKind, TermKind};

#[derive(Clone, Copy)]
pub struct Summary {
    /// The number of nodes with all sharing and all definitions written out.
    pub size: usize,
    /// The number of nodes that a substitution may rebuild. It also enters arguments and annotations.
    pub work: usize,
    /// The longest way down, also through arguments and annotations.
    pub depth: usize,
    /// How many of the nodes are uses of definitions.
    pub(super) folded: usize,
    pub(super) has_program: bool,
    pub(super) has_quantifier: bool,
    /// Whether it has a built-in or unknown function, a differential, or an exponent that is no numeral.
    pub(super) has_function: bool,
    pub well_formed: bool,
}

impl Summary {
    const LEAF: Self = Self {
        size: 1,
        work: 1,
        depth: 1,
        folded: 0,
        has_program: false,
        has_quantifier: false,
        has_function: false,
        well_formed: true,
    };

    /// Of a node that adds nothing but itself to `children`.
    pub(super) fn above(children: &[Expr]) -> Self {
        children.iter().map(Expr::summary).fold(Self::LEAF, |all, child| Self {
            size: all.size.saturating_add(child.size),
            folded: all.folded.saturating_add(child.folded),
            has_program: all.has_program || child.has_program,
            has_quantifier: all.has_quantifier || child.has_quantifier,
            has_function: all.has_function || child.has_function,
            well_formed: all.well_formed && child.well_formed,
            ..all.carrying(child)
        })
    }

    /// With a part that takes room, whether or not it adds to the meaning.
    fn carrying(self, part: Self) -> Self {
        Self { work: self.work.saturating_add(part.work), depth: self.depth.max(part.depth + 1), ..self }
    }

    /// A call is rebuilt from its definition and its arguments.
    fn calling<K: Kind>(self, call: &Call<Node<K>>) -> Self {
        let own = Self { work: 1, folded: self.folded.saturating_add(1), ..self }.carrying(call.template().summary());
        call.arguments().iter().map(Node::summary).fold(own, Self::carrying)
    }

    fn annotated(self, hints: &Hints) -> Self {
        hints.0.iter().map(Node::summary).fold(self, Self::carrying)
    }

    fn requiring(self, well_formed: bool) -> Self {
        Self { well_formed: self.well_formed && well_formed, ..self }
    }

    pub(super) fn of_term(mut self, kind: &TermKind) -> Self {
        self.has_function |= match kind {
            TermKind::Binary(Operator::Power, _, exponent) => !matches!(exponent.kind(), TermKind::Number(_)),
            _ => matches!(kind, TermKind::Builtin(..) | TermKind::Apply(..) | TermKind::Differential(_)),
        };
        match kind {
            TermKind::Builtin(Builtin::Implicit(var, problem), arguments) => {
                let inner = problem.program().summary();
                let whole = Self { size: self.size.saturating_add(inner.size), ..self.carrying(inner) };
                whole.requiring(arguments.len() == 1 && inner.well_formed && problem.defines(var))
            }
            TermKind::Builtin(builtin, arguments) => self.requiring(arguments.len() == builtin.arity()),
            TermKind::Defined(call) => self.calling(call),
            _ => self,
        }
    }

    pub(super) fn of_formula(self, kind: &FormulaKind) -> Self {
        match kind {
            FormulaKind::Quantified(_, var, _) => Self { has_quantifier: true, ..self.requiring(!var.is_constant()) },
            FormulaKind::Defined(call) => self.calling(call),
            _ => self,
        }
    }

    pub(super) fn of_program(self, kind: &ProgramKind) -> Self {
        let summary = match kind {
            ProgramKind::Assign(var, _) | ProgramKind::Random(var) => self.requiring(!var.is_constant()),
            ProgramKind::Ode(ode @ Ode { hints, .. }) => self.requiring(ode.defect().is_none()).annotated(hints),
            ProgramKind::Loop(_, hints) => self.annotated(hints),
            ProgramKind::Defined(call) => self.calling(call),
            _ => self,
        };
        Self { has_program: true, ..summary }
    }
}
