"""From terms to polynomials over symbols, and from formulas to facts."""

from __future__ import annotations

from collections.abc import Generator, Hashable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, Union

from expressions import FUNCTIONS, VARIABLES, Expression
from polynomials import Budget, Polynomial
from words import Rejected, TooLarge, digits

OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


class Function(NamedTuple):
    """A kind such as `root`, and what tells the functions of that kind apart."""

    kind: str
    name: str = ""
    order: int = 0
    expressions: tuple[Expression, ...] = ()


def function_of(term: Expression) -> Function:
    """The function that a term applies, if that is not algebraic."""
    problem = (term.operands[0], *term.operands[2:]) if term.operator == "implicit" else ()
    return Function("function", term.operator, expressions=problem)


class Symbol(NamedTuple):
    function: Function
    arguments: Sequence[Polynomial]
    value: Polynomial  # The variable that stands for it.


@dataclass(eq=False)
class Scope:
    """Bindings, and the terms that were translated under them."""

    variables: tuple[Expression, ...] = ()
    values: tuple[Polynomial, ...] = ()
    terms: dict[Expression, Polynomial] = field(default_factory=dict)

    def bind(self, variable: Expression, value: Polynomial) -> Scope:
        value.budget.spend(len(self.values))
        variables, values = (*self.variables, variable), (*self.values, value)
        return Scope(variables, values, dict(zip(variables, values)))  # The last binding wins.


class Claim(NamedTuple):
    """That a formula is true, or false, under bindings."""

    formula: Expression
    holds: bool
    scope: Scope


class Comparison(NamedTuple):
    polynomial: Polynomial
    relation: str  # Never < or <=.


class And(NamedTuple):
    left: Fact
    right: Fact


class Or(NamedTuple):
    left: Fact
    right: Fact


class Universal(NamedTuple):
    variable: Expression
    body: Claim


Fact = Union[Comparison, And, Or, Universal]


def compare(polynomial: Polynomial, relation: str) -> Comparison:
    if relation in ("<", "<="):
        return Comparison(-polynomial, relation.replace("<", ">"))
    return Comparison(polynomial, relation)


class Translation:
    """The symbols of one leaf. Expressions are too deep for Python's stack, so nothing here is recursive."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.symbols: dict[Hashable, Symbol] = {}

    def symbol(self, function: Function, *arguments: Polynomial) -> Symbol:
        """The symbol that is the same, or else a new one with the next index."""
        self.budget.spend(len(arguments))
        key = (function, *(argument.key() for argument in arguments))
        if key not in self.symbols:
            self.symbols[key] = Symbol(function, arguments, Polynomial.variable(self.budget, len(self.symbols)))
        return self.symbols[key]

    def constant(self, value: Fraction | int) -> Polynomial:
        return Polynomial.constant(self.budget, value)

    def inverse(self, p: Polynomial) -> Polynomial:
        number = p.number()
        return self.constant(1 / number) if number else self.symbol(Function("inverse"), p).value

    def power(self, p: Polynomial, q: Polynomial) -> Polynomial:
        exponent = q.number()
        if exponent is None:
            return self.symbol(Function("power"), p, q).value
        if exponent.denominator >= 1 << 32:
            raise TooLarge("the order of a root has more than 32 bits")
        if exponent.denominator > 1:
            p = self.symbol(Function("root", order=exponent.denominator), p).value
        result = p ** abs(exponent.numerator)
        return self.inverse(result) if exponent < 0 else result

    def operation(self, term: Expression, operands: Sequence[Polynomial]) -> Polynomial:
        """The translation of a term that is not bound, from those of its arguments."""
        operator = term.operator
        if operator in VARIABLES:
            return self.symbol(Function("free", expressions=(term,))).value
        if operator == "number":
            self.budget.spend(len(term.label) // 30)
            whole, _, fraction = term.label.partition(".")
            return self.constant(Fraction(digits(whole + fraction), 10 ** len(fraction)))
        if operator == "apply":
            return self.symbol(Function("apply", term.label), *operands).value
        if operator in FUNCTIONS:
            self.budget.spend(len(term.operands))
            return self.symbol(function_of(term), *operands).value
        if operator == "negate":
            return -operands[0]
        if operator == "sqrt":
            return self.symbol(Function("root", order=2), *operands).value
        if operator == "abs":
            return self.symbol(Function("abs"), *operands).value
        if operator == "differential":
            raise Rejected(f"#{term.index} is a differential, which is not arithmetic")
        p, q = operands
        if operator == "+":
            return p + q
        if operator == "-":
            return p - q
        if operator == "*":
            return p * q
        if operator == "/":
            return p * self.inverse(q)
        if operator == "^":
            return self.power(p, q)
        distance = self.symbol(Function("abs"), p - q).value
        return (p + q + (distance if operator == "max" else -distance)) * self.constant(Fraction(1, 2))

    def term(self, term: Expression, scope: Scope) -> Polynomial:
        done, pending = scope.terms, [term]
        while pending:
            top = pending.pop()
            self.budget.spend(1)
            if top in done:
                continue
            missing = [operand for operand in top.arguments if operand not in done]
            if missing:
                pending += [top, *missing]
            else:
                done[top] = self.operation(top, [done[operand] for operand in top.arguments])
        return done[term]

    def unfold(self, claim: Claim) -> Generator[Claim, Fact, Fact]:
        """The fact for a claim. It yields the claims about subformulas, and is sent their facts."""
        formula, holds, scope = claim
        operator, operands = formula.operator, formula.operands
        if operator in ("true", "false"):
            return compare(self.constant(0), "=" if holds == (operator == "true") else "!=")
        if operator in OPPOSITE:
            p, q = (self.term(operand, scope) for operand in operands)
            return compare(p - q, operator if holds else OPPOSITE[operator])
        if operator == "predicate":
            arguments = [self.term(operand, scope) for operand in operands]
            return compare(self.symbol(Function(operator, formula.label), *arguments).value, ">" if holds else "<=")
        if operator == "not":
            return (yield Claim(operands[0], not holds, scope))
        g, h = operands
        if operator in ("and", "or", "implies"):
            left = yield Claim(g, holds != (operator == "implies"), scope)
            right = yield Claim(h, holds, scope)
            return And(left, right) if holds == (operator == "and") else Or(left, right)
        if operator == "iff":
            left = And((yield Claim(g, True, scope)), (yield Claim(h, holds, scope)))
            right = And((yield Claim(g, False, scope)), (yield Claim(h, not holds, scope)))
            return Or(left, right)
        if operator in ("forall", "exists"):
            if holds == (operator == "forall"):
                return Universal(g, Claim(h, holds, scope))
            witness = self.symbol(Function("witness", expressions=(formula, *scope.variables)), *scope.values)
            return (yield Claim(h, holds, scope.bind(g, witness.value)))
        raise Rejected(f"#{formula.index} is a {operator}, which is not arithmetic")

    def fact(self, claim: Claim) -> Fact:
        done: dict[Claim, Fact] = {}
        pending: list[tuple[Claim, Generator[Claim, Fact, Fact], Claim | None]] = [(claim, self.unfold(claim), None)]
        while pending:
            self.budget.spend(1)
            current, unfolding, awaited = pending.pop()
            try:
                part = next(unfolding) if awaited is None else unfolding.send(done[awaited])
            except StopIteration as end:
                done[current] = end.value
                continue
            pending.append((current, unfolding, part))
            if part not in done:
                pending.append((part, self.unfold(part), None))
        return done[claim]
