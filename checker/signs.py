"""Sets of the signs -1, 0 and 1."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction

from polynomials import Polynomial

Signs = frozenset[int]

ANY = frozenset({-1, 0, 1})
ZERO = frozenset({0})
POSITIVE = frozenset({1})

ALLOWED = {"=": ZERO, "!=": ANY - ZERO, ">": POSITIVE, ">=": ZERO | POSITIVE}


def of_number(number: Fraction) -> Signs:
    return frozenset({(number > 0) - (number < 0)})


def of_power(base: Signs, exponent: int) -> Signs:
    """The exponent is positive."""
    return base if exponent % 2 else frozenset(sign * sign for sign in base)


def of_product(factors: Iterable[Signs]) -> Signs:
    result = POSITIVE
    for factor in factors:
        result = frozenset(a * b for a in result for b in factor)
    return result


def of_sum(summands: Iterable[Signs]) -> Signs:
    result = ZERO
    for summand in summands:
        pairs = [(a, b) for a in result for b in summand]
        result = ANY if any(a * b < 0 for a, b in pairs) else frozenset(a or b for a, b in pairs)
    return result


def of_polynomial(polynomial: Polynomial, known: Mapping[int, Signs]) -> Signs:
    """The signs of the sum of the terms. A variable that is not in `known` has any sign."""
    return of_sum(
        of_product([of_number(coefficient), *(of_power(known.get(x, ANY), k) for x, k in powers)])
        for powers, coefficient in polynomial.terms.items()
    )
