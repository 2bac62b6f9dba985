"""The evidence of one leaf: its symbols, its branches and the steps that close them."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from itertools import takewhile

import signs
from expressions import Expression, Expressions
from polynomials import Budget, Polynomial, Term
from translation import (
    OPPOSITE,
    And,
    Claim,
    Comparison,
    Fact,
    Function,
    Or,
    Scope,
    Symbol,
    Translation,
    Universal,
    compare,
    function_of,
)
from words import Rejected, count, exactly, first, named, quote


class Evidence:
    """Takes the lines after `arithmetic F` one by one. Only `finish` accepts the leaf."""

    def __init__(self, expressions: Expressions, formula: Expression, budget: Budget) -> None:
        self.expressions = expressions
        self.formula = formula
        self.budget = budget
        self.translation = Translation(budget)
        self.declared: list[Symbol] = []
        self.facts: list[Fact] = []  # The leftmost open branch.
        self.waiting: list[tuple[int, Fact]] = []  # For each other one: how many facts it shares, and what it adds.
        self.started = self.closed = False

    def read(self, keyword: str, words: Sequence[str]) -> None:
        if self.closed:
            raise Rejected("every branch is already closed")
        if keyword != "symbol" and not self.started:
            self.started = True
            self.add(self.translation.fact(Claim(self.formula, False, Scope())))
        STEPS[keyword](self, words)

    def finish(self) -> None:
        if not self.closed:
            raise Rejected("the evidence before this line leaves a branch open")

    def add(self, fact: Fact) -> None:
        pending = [fact]
        while pending:
            self.budget.spend(1)
            fact = pending.pop()
            if isinstance(fact, And):
                pending += [fact.right, fact.left]
            else:
                self.facts.append(fact)

    def branch(self, left: Fact, right: Fact) -> None:
        self.waiting.append((len(self.facts), right))
        self.add(left)

    def close(self) -> None:
        if self.waiting:
            shared, fact = self.waiting.pop()
            del self.facts[shared:]
            self.add(fact)
        else:
            self.closed = True

    def polynomial(self, word: str) -> Polynomial:
        polynomial = Polynomial.parse(self.budget, word)
        if any(index >= len(self.declared) for powers in polynomial.terms for index, _ in powers):
            raise Rejected(f"{quote(word)} has a symbol that is not declared")
        return polynomial

    def comparison(self, word: str) -> Comparison:
        fact = named(word, "f", self.facts)
        if not isinstance(fact, Comparison):
            raise Rejected(f"{word} is not a comparison")
        return fact

    def function(self, words: Sequence[str]) -> tuple[Function, Sequence[str]]:
        """The function of a `symbol` line, and the words of its arguments."""
        kind, rest = first(words)
        if kind in ("inverse", "abs", "power"):
            return Function(kind), rest
        if kind not in ("free", "root", "function", "apply", "predicate", "witness"):
            raise Rejected(f"unknown kind of symbol {quote(kind)}")
        word, rest = first(rest)
        if kind == "free":
            return Function(kind, expressions=(self.expressions.get(word, "V"),)), rest
        if kind == "root":
            return Function(kind, order=count(word)), rest
        if kind == "function":
            term = self.expressions.get(word, "N")
            self.budget.spend(len(term.operands))
            return function_of(term), rest
        if kind == "witness":
            variables = [self.expressions.get(v, "V") for v in takewhile(lambda v: v.startswith("#"), rest)]
            return Function(kind, expressions=(self.expressions.get(word, "F"), *variables)), rest[len(variables) :]
        return Function(kind, sys.intern(word)), rest

    def symbol(self, words: Sequence[str]) -> None:
        if self.started:
            raise Rejected("a symbol is declared after a step")
        function, arguments = self.function(words)
        self.declared.append(self.translation.symbol(function, *map(self.polynomial, arguments)))
        if len(self.declared) != len(self.translation.symbols):
            raise Rejected("the symbol is declared twice")

    def cases(self, words: Sequence[str]) -> None:
        (name,) = exactly(1, words)
        fact = named(name, "f", self.facts)
        if not isinstance(fact, Or):
            raise Rejected(f"{name} is not a disjunction")
        self.branch(fact.left, fact.right)

    def split(self, words: Sequence[str]) -> None:
        word, relation = exactly(2, words)
        if relation not in OPPOSITE:
            raise Rejected(f"unknown comparison {quote(relation)}")
        p = self.polynomial(word)
        self.branch(compare(p, relation), compare(p, OPPOSITE[relation]))

    def instance(self, words: Sequence[str]) -> None:
        name, word = exactly(2, words)
        fact = named(name, "f", self.facts)
        if not isinstance(fact, Universal):
            raise Rejected(f"{name} is not universal")
        scope = fact.body.scope.bind(fact.variable, self.polynomial(word))
        self.add(self.translation.fact(fact.body._replace(scope=scope)))

    def define(self, words: Sequence[str]) -> None:
        (name,) = exactly(1, words)
        function, arguments, s = named(name, "s", self.declared)
        shape, n = (function.kind, len(arguments)), function.order
        p = arguments[0] if arguments else s
        if shape == ("inverse", 1):
            self.add(Or(compare(p, "="), compare(s * p - self.translation.constant(1), "=")))
        elif shape == ("root", 1) and n % 2 == 1:
            self.add(compare(s**n - p, "="))
        elif shape == ("root", 1) and n != 0:
            self.add(Or(compare(p, "<"), And(compare(s**n - p, "="), compare(s, ">="))))
        elif shape == ("abs", 1):
            self.add(Or(And(compare(p, ">="), compare(s - p, "=")), And(compare(p, "<"), compare(s + p, "="))))
        elif shape == ("power", 2):
            self.add(Or(compare(p, "<="), compare(s, ">")))
        else:
            raise Rejected(f"{name} has no definition")

    def agree(self, words: Sequence[str]) -> None:
        a, b = (named(name, "s", self.declared) for name in exactly(2, words))
        self.budget.spend(len(a.function.expressions))
        if a.function != b.function or len(a.arguments) != len(b.arguments):
            raise Rejected("the symbols differ in their function or in their number of arguments")
        fact: Fact = compare(a.value - b.value, "=")
        for p, q in reversed(list(zip(a.arguments, b.arguments))):
            fact = Or(compare(p - q, "!="), fact)
        self.add(fact)

    def factor(self, word: str) -> tuple[Polynomial, signs.Signs]:
        base = word.removesuffix("^2")
        if base.startswith("{") and base.endswith("}"):
            p = self.polynomial(base[1:-1])
            number = p.number()
            allowed = signs.ANY if number is None else signs.of_number(number)
        else:
            p, relation = self.comparison(base)
            allowed = signs.ALLOWED[relation]
        return (p, allowed) if base == word else (p * p, signs.of_power(allowed, 2))

    def sum(self, words: Sequence[str]) -> None:
        terms: list[Term] = []
        summands = []
        for word in words:
            product, allowed = self.translation.constant(1), signs.POSITIVE
            for p, of_p in map(self.factor, word.split(",")):
                product, allowed = product * p, signs.of_product([allowed, of_p])
            terms += product.terms.items()
            summands.append(allowed)
        if Polynomial(self.budget, terms).terms:
            raise Rejected("the sum is not the zero polynomial")
        if 0 in signs.of_sum(summands):
            raise Rejected("the signs allow the sum to be 0")
        self.close()

    def apply_range(self, p: Polynomial, word: str, t: Polynomial) -> tuple[Polynomial, signs.Signs]:
        """What a range makes of p, and the signs of its new variable t."""
        parts = word.split(",")
        if len(parts) not in (3, 4):
            raise Rejected(f"expected a range, found {quote(word)}")
        x, k = named(parts[0], "s", self.declared).value, self.polynomial(parts[1])
        if k.number() is None:
            raise Rejected(f"{quote(parts[1])} is not a number")
        f, relation = self.comparison(parts[2])
        allowed, one = signs.ALLOWED[relation], self.translation.constant(1)
        if len(parts) == 3:
            above, below = x - k * f + k * t, one
        else:
            g, upper = self.comparison(parts[3])
            if -1 in allowed:
                raise Rejected(f"{parts[2]} allows a negative sign")
            if upper != ">":
                raise Rejected(f"{parts[3]} is not of the form g>0")
            above, below = x - k * f + (x + k * g) * t, one + t
        # Horner's rule for the sum of c_i * above^i * below^(d-i).
        coefficients = p.coefficients(count(parts[0], "s"))
        result, scale = self.translation.constant(0), one
        for exponent in range(max(coefficients, default=0), -1, -1):
            result *= above
            if exponent in coefficients:
                result += coefficients[exponent] * scale
            scale *= below
        return result, allowed

    def box(self, words: Sequence[str]) -> None:
        name, ranges = first(words)
        p, relation = self.comparison(name)
        known: dict[int, signs.Signs] = {}
        for position, word in enumerate(ranges):
            t = -1 - position  # No symbol has a negative index.
            p, known[t] = self.apply_range(p, word, Polynomial.variable(self.budget, t))
        self.budget.spend(sum(1 + len(powers) for powers in p.terms))
        if signs.of_polynomial(p, known) & signs.ALLOWED[relation]:
            raise Rejected(f"the signs in the box do not contradict {name}")
        self.close()


STEPS = {
    "symbol": Evidence.symbol,
    "cases": Evidence.cases,
    "split": Evidence.split,
    "instance": Evidence.instance,
    "define": Evidence.define,
    "agree": Evidence.agree,
    "sum": Evidence.sum,
    "box": Evidence.box,
}
