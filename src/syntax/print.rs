//! Printing with the fewest parentheses that leave one reading. What is printed parses back to the same tree, annotations aside.

use std::fmt;

use dashu::rational::RBig;
use pretty::RcDoc;

use super::{
    Builtin, Comparison, Connective, Expr, Formula, FormulaKind, Formulas, Modality, Ode, Operator, Place, Position,
    Problem, Program, ProgramKind, Quantifier, Sequent, Side, Term, TermKind, Var,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Ascii,
    Unicode,
}

type Doc = RcDoc<'static>;

/// Wide enough never to break, and small enough to add to.
const ENDLESS: usize = usize::MAX / 4;

/// How tightly a term binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum TermLevel {
    Sum,
    Negation,
    Product,
    Power,
    Atom,
}

/// Above every connective.
const UNARY: u8 = 4;

fn strength(connective: Connective) -> u8 {
    match connective {
        Connective::Equiv => 0,
        Connective::Imply => 1,
        Connective::Or => 2,
        Connective::And => 3,
    }
}

fn text(text: impl fmt::Display) -> Doc {
    RcDoc::text(text.to_string())
}

fn enclose(open: &'static str, inner: Doc, close: &'static str) -> Doc {
    RcDoc::text(open).append(inner.nest(1)).append(close).group()
}

fn parenthesised_if(needed: bool, inner: Doc) -> Doc {
    if needed { enclose("(", inner, ")") } else { inner }
}

/// Whether it is printed like `a/-b` or `a^-b`, to which a further factor could be read as belonging.
fn ends_in_tight_minus(term: &Term) -> bool {
    fn is_in_factor(factor: &Term) -> bool {
        match factor.kind() {
            TermKind::Neg(inner) => is_in_factor(inner),
            TermKind::Binary(Operator::Power, ..) => ends_in_tight_minus(factor),
            _ => false,
        }
    }
    match term.kind() {
        TermKind::Binary(Operator::Multiply, _, right) => is_in_factor(right),
        TermKind::Binary(Operator::Divide | Operator::Power, _, right) => {
            matches!(right.kind(), TermKind::Neg(_)) || is_in_factor(right)
        }
        _ => false,
    }
}

fn decimal(value: &RBig) -> String {
    let (mut scaled, mut places) = (value.clone(), 0);
    // A numeral's denominator is made of twos and fives, so this many places suffice.
    let most = dashu::base::BitTest::bit_len(value.denominator());
    while !scaled.denominator().is_one() && places < most {
        scaled *= RBig::from(10);
        places += 1;
    }
    if places == 0 {
        return value.numerator().to_string();
    }
    let digits = scaled.numerator().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!("{whole}.{fraction}")
}

impl Notation {
    /// Lays `expr` out in lines of about `width` columns.
    pub fn layout(self, expr: &Expr, width: usize) -> String {
        let doc = match expr {
            Expr::Term(term) => self.term(term, TermLevel::Sum),
            Expr::Formula(formula) => self.formula(formula, 0),
            Expr::Program(program) => self.program(program),
        };
        doc.pretty(width.min(ENDLESS)).to_string()
    }

    fn pick(self, ascii: &'static str, unicode: &'static str) -> &'static str {
        if self == Self::Ascii { ascii } else { unicode }
    }

    pub fn comparison(self, comparison: Comparison) -> &'static str {
        match comparison {
            Comparison::Equal => "=",
            Comparison::NotEqual => self.pick("!=", "≠"),
            Comparison::Less => "<",
            Comparison::LessEqual => self.pick("<=", "≤"),
            Comparison::Greater => ">",
            Comparison::GreaterEqual => self.pick(">=", "≥"),
        }
    }

    fn connective(self, connective: Connective) -> &'static str {
        match connective {
            Connective::And => self.pick("& ", "∧ "),
            Connective::Or => self.pick("| ", "∨ "),
            Connective::Imply => self.pick("-> ", "→ "),
            Connective::Equiv => self.pick("<-> ", "↔ "),
        }
    }

    fn call(self, name: &str, arguments: &[Term]) -> Doc {
        let arguments = arguments.iter().map(|argument| self.term(argument, TermLevel::Sum));
        text(name).append(enclose("(", RcDoc::intersperse(arguments, RcDoc::text(",").append(RcDoc::softline())), ")"))
    }

    fn term(self, term: &Term, least: TermLevel) -> Doc {
        use TermLevel::{Atom, Negation, Power, Product, Sum};
        let (level, doc) = match term.kind() {
            TermKind::Number(value) => (Atom, text(decimal(value))),
            TermKind::Var(var) => (Atom, text(var)),
            TermKind::Neg(inner) => (Negation, RcDoc::text("-").append(self.term(inner, Negation))),
            TermKind::Binary(operator, left, right) => {
                let sum = |sign| {
                    self.term(left, Sum).append(RcDoc::softline_()).append(sign).append(self.term(right, Negation))
                };
                let product = |sign| {
                    let left = parenthesised_if(ends_in_tight_minus(left), self.term(left, Product));
                    left.append(sign).append(self.factor(right))
                };
                match operator {
                    Operator::Add => (Sum, sum("+")),
                    Operator::Subtract => (Sum, sum("-")),
                    Operator::Multiply => (Product, product("*")),
                    Operator::Divide => (Product, product("/")),
                    Operator::Power => (Power, self.term(left, Atom).append("^").append(self.factor(right))),
                }
            }
            TermKind::Builtin(builtin, arguments) => (Atom, self.call(&builtin.to_string(), arguments)),
            TermKind::Apply(name, arguments) => (Atom, self.call(name, arguments)),
            TermKind::Differential(inner) => {
                // `(x)'` is a differential, and `x'` a symbol.
                let is_symbol = matches!(inner.kind(), TermKind::Var(_) | TermKind::Differential(_));
                (Atom, parenthesised_if(is_symbol, self.term(inner, Atom)).append("'"))
            }
            TermKind::Defined(call) => (Atom, self.call(call.name(), call.arguments())),
        };
        parenthesised_if(level < least, doc)
    }

    /// What follows `*`, `/` or `^`, where a minus sign binds tightly.
    fn factor(self, term: &Term) -> Doc {
        match term.kind() {
            TermKind::Neg(inner) => RcDoc::text("-").append(self.factor(inner)),
            _ => self.term(term, TermLevel::Power),
        }
    }

    fn formula(self, formula: &Formula, least: u8) -> Doc {
        match formula.kind() {
            FormulaKind::Constant(value) => text(value),
            FormulaKind::Compare(comparison, left, right) => {
                let right = RcDoc::line()
                    .append(self.comparison(*comparison))
                    .append(" ")
                    .append(self.term(right, TermLevel::Sum));
                self.term(left, TermLevel::Sum).append(right).nest(2).group()
            }
            FormulaKind::Not(inner) => RcDoc::text(self.pick("!", "¬")).append(self.formula(inner, UNARY)),
            FormulaKind::Binary(connective, ..) => {
                parenthesised_if(strength(*connective) < least, self.chain(*connective, formula))
            }
            FormulaKind::Quantified(quantifier, var, body) => {
                let symbol = match quantifier {
                    Quantifier::Forall => self.pick("\\forall ", "∀"),
                    Quantifier::Exists => self.pick("\\exists ", "∃"),
                };
                text(format!("{symbol}{var} ")).append(self.formula(body, UNARY))
            }
            FormulaKind::Modal(modality, program, post) => {
                let (open, close) = match modality {
                    Modality::Box => ("[", "]"),
                    Modality::Diamond => (self.pick("<", "⟨"), self.pick(">", "⟩")),
                };
                let post = RcDoc::line_().append(self.formula(post, UNARY)).group();
                enclose(open, self.program(program), close).append(post)
            }
            FormulaKind::Predicate(name, arguments) => self.call(name, arguments),
            // `p(||)` and `C{P}` are named by all of their text.
            FormulaKind::Defined(call) if call.name().ends_with([')', '}']) => text(call.name()),
            FormulaKind::Defined(call) => self.call(call.name(), call.arguments()),
        }
    }

    /// Operands of one connective stand on one line, or one to a line.
    fn chain(self, connective: Connective, formula: &Formula) -> Doc {
        let operand = |formula| self.formula(formula, strength(connective) + 1).nest(2);
        let (mut operands, mut rest) = (Vec::new(), formula);
        while let FormulaKind::Binary(next, left, right) = rest.kind()
            && *next == connective
            && (operands.is_empty() || connective != Connective::Equiv)
        {
            operands.push(operand(left));
            rest = right;
        }
        operands.push(operand(rest));
        RcDoc::intersperse(operands, RcDoc::line().append(self.connective(connective))).group()
    }

    fn block(self, program: &Program) -> Doc {
        match program.kind() {
            ProgramKind::Ode(ode) => self.ode(ode),
            _ => enclose("{", self.program(program), "}"),
        }
    }

    fn program(self, program: &Program) -> Doc {
        let is_choice = |program: &Program| matches!(program.kind(), ProgramKind::Choice(..));
        let operand = |program, braced| if braced { self.block(program) } else { self.program(program) };
        match program.kind() {
            ProgramKind::Assign(var, term) => {
                text(var).append(":=").append(self.term(term, TermLevel::Sum).nest(2)).append(";")
            }
            ProgramKind::Random(var) => text(var).append(":=*;"),
            ProgramKind::Test(condition) => enclose("?", self.formula(condition, 0), ";"),
            ProgramKind::Ode(ode) => self.ode(ode),
            ProgramKind::Sequence(..) => {
                let (mut steps, mut rest) = (Vec::new(), program);
                while let ProgramKind::Sequence(step, next) = rest.kind() {
                    steps.push(operand(step, is_choice(step) || matches!(step.kind(), ProgramKind::Sequence(..))));
                    rest = next;
                }
                steps.push(operand(rest, is_choice(rest)));
                RcDoc::intersperse(steps, RcDoc::line()).group()
            }
            ProgramKind::Choice(..) => {
                let (mut options, mut rest) = (Vec::new(), program);
                while let ProgramKind::Choice(option, next) = rest.kind() {
                    options.push(operand(option, is_choice(option)).nest(3));
                    rest = next;
                }
                options.push(self.program(rest).nest(3));
                RcDoc::intersperse(options, RcDoc::line().append(self.pick("++ ", "∪ "))).group()
            }
            ProgramKind::Loop(body, _) => self.block(body).append("*"),
            ProgramKind::Dual(inner) => self.block(inner).append("^@"),
            ProgramKind::Abstract(name) => text(name).append(";"),
            ProgramKind::Defined(call) => text(call.name()).append(";"),
        }
    }

    fn ode(self, ode: &Ode) -> Doc {
        let rates = ode.rates.iter().map(|rate| {
            text(rate.var.primed())
                .append(self.comparison(rate.comparison))
                .append(self.term(&rate.term, TermLevel::Sum).nest(2))
        });
        let mut inner = RcDoc::intersperse(rates, RcDoc::text(",").append(RcDoc::line())).group();
        if *ode.domain.kind() != FormulaKind::Constant(true) {
            inner = inner
                .append(RcDoc::line())
                .append(self.connective(Connective::And))
                .append(self.formula(&ode.domain, 0));
        }
        enclose("{", inner, "}")
    }
}

macro_rules! on_one_line {
    ($($format:ident for $type:ty),*) => {$(
        impl fmt::$format for $type {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str(&Notation::Ascii.layout(&self.into(), ENDLESS))
            }
        }
    )*};
}

on_one_line!(Display for Term, Debug for Term, Display for Formula, Debug for Formula, Display for Program, Debug for Program);

impl fmt::Display for Builtin {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Implicit(var, problem) if problem.ode.rates.last().is_some_and(|clock| clock.var == *var) => {
                write!(out, "life{{{}}}", problem.ode.rates[0].var)
            }
            Self::Implicit(var, _) => var.fmt(out),
            _ => out.write_str(Self::NAMED.iter().find(|row| row.0 == *self).map_or("", |row| row.1)),
        }
    }
}

impl fmt::Display for Problem {
    /// As it would stand among the definitions.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((clock, rates)) = self.ode.rates.split_last() else { return Ok(()) };
        let heads: Vec<_> = rates.iter().map(|rate| format!("{}(Real {})", rate.var, clock.var)).collect();
        write!(out, "implicit Real {} = {{{}}};", heads.join(", "), self.program())
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", if self.side == Side::Left { "-" } else { "" }, self.index + 1)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.place)?;
        self.path.iter().try_for_each(|index| write!(out, ".{index}"))
    }
}

impl fmt::Display for Sequent {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |side: &Formulas| side.iter().map(Formula::to_string).collect::<Vec<_>>().join(", ");
        out.write_str(format!("{} ==> {}", list(&self.left), list(&self.right)).trim())
    }
}

impl fmt::Debug for Sequent {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl fmt::Display for Var {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.name(), if self.is_primed() { "'" } else { "" })
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
