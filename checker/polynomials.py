"""Polynomials with rational coefficients. Every operation is paid for from a budget, which bounds time and memory."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from fractions import Fraction

from words import Rejected, TooLarge, count, digits

MAX_BITS = 1 << 20
MAX_DEGREE = 10**9

Monomial = tuple[tuple[int, int], ...]  # Variables in ascending order, each with its positive exponent.
Term = tuple[Monomial, Fraction]

ONE = Fraction(1)


class Budget:
    """A unit is about the work of one operation on a small term."""

    def __init__(self, units: int) -> None:
        self.units = units

    def spend(self, units: int) -> None:
        self.units -= units
        if self.units < 0:
            raise TooLarge("the evidence takes more work than --budget allows")

    def spend_on(self, number: Fraction, units: int = 1) -> None:
        bits = number.numerator.bit_length() + number.denominator.bit_length()
        if bits > MAX_BITS:
            raise TooLarge(f"a coefficient has more than {MAX_BITS} bits")
        self.spend(units + (bits >> 10) ** 2)


def monomial(powers: Iterable[tuple[int, int]]) -> Monomial:
    exponents: dict[int, int] = {}
    for variable, exponent in powers:
        if exponent:
            exponents[variable] = exponents.get(variable, 0) + exponent
    return tuple(sorted(exponents.items()))


class Polynomial:
    def __init__(self, budget: Budget, terms: Iterable[Term]) -> None:
        """The sum of the terms."""
        budget.spend(1)
        sums: dict[Monomial, Fraction] = {}
        for powers, coefficient in terms:
            budget.spend_on(coefficient, 1 + len(powers) // 2)
            if powers in sums:
                coefficient += sums[powers]
                budget.spend_on(coefficient)
            sums[powers] = coefficient
        self.budget = budget
        self.terms = {powers: coefficient for powers, coefficient in sums.items() if coefficient}

    @staticmethod
    def constant(budget: Budget, value: Fraction | int) -> Polynomial:
        return Polynomial(budget, [((), Fraction(value))])

    @staticmethod
    def variable(budget: Budget, index: int) -> Polynomial:
        return Polynomial(budget, [(((index, 1),), ONE)])

    @staticmethod
    def parse(budget: Budget, word: str) -> Polynomial:
        budget.spend(len(word) // 4)
        divisor = 1
        if word.startswith("(") and ")/" in word:
            word, _, below = word[1:].partition(")/")
            divisor = digits(below)
            if divisor == 0:
                raise Rejected("a polynomial is divided by 0")
        signed = re.finditer(r"([+-])([^+-]*)", word if word.startswith("-") else "+" + word)
        return Polynomial(budget, (parse_term(budget, term[1], term[2], divisor) for term in signed))

    def number(self) -> Fraction | None:
        """The value, if there is no variable."""
        return None if any(self.terms) else self.terms.get((), Fraction(0))

    def key(self) -> Hashable:
        """Equal just for equal polynomials. It holds text, because a file could make the hashes of numbers collide."""
        for powers, coefficient in self.terms.items():
            self.budget.spend_on(coefficient, 1 + len(powers) // 2)
        return frozenset((powers, f"{c.numerator:x}/{c.denominator:x}") for powers, c in self.terms.items())

    def coefficients(self, variable: int) -> dict[int, Polynomial]:
        """The coefficient of each power of the variable that occurs."""
        groups: dict[int, list[Term]] = {}
        for powers, coefficient in self.terms.items():
            others = dict(powers)
            exponent = others.pop(variable, 0)
            groups.setdefault(exponent, []).append((tuple(others.items()), coefficient))
        return {exponent: Polynomial(self.budget, terms) for exponent, terms in groups.items()}

    def __neg__(self) -> Polynomial:
        return Polynomial(self.budget, ((powers, -c) for powers, c in self.terms.items()))

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial(self.budget, (*self.terms.items(), *other.terms.items()))

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial) -> Polynomial:
        self.budget.spend(len(self.terms))  # Also if `other` is 0.
        products = ((monomial(m + n), c * d) for m, c in self.terms.items() for n, d in other.terms.items())
        return Polynomial(self.budget, products)

    def __pow__(self, exponent: int) -> Polynomial:
        if exponent == 0:
            return Polynomial.constant(self.budget, 1)
        if exponent == 1:
            return self
        degree = max((sum(k for _, k in powers) for powers in self.terms), default=0)
        if exponent * max(degree, 1) > MAX_DEGREE:
            raise TooLarge(f"an exponent or a degree is above {MAX_DEGREE}")
        result = self
        for bit in f"{exponent:b}"[1:]:
            result *= result
            if bit == "1":
                result *= self
        return result


def parse_term(budget: Budget, sign: str, text: str, divisor: int) -> Term:
    coefficient = Fraction(-1 if sign == "-" else 1, divisor)
    powers = []
    for factor in text.split("*"):
        if factor.startswith("s"):
            symbol, caret, exponent = factor.partition("^")
            powers.append((count(symbol, "s"), count(exponent) if caret else 1))
        else:
            budget.spend_on(coefficient)
            coefficient *= digits(factor)
    return monomial(powers), coefficient
