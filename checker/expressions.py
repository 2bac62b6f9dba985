"""The table of expressions, with their sorts."""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from words import Rejected, TooLarge, count, exactly, first, named, quote

MAX_NODES = 1_000_000
MAX_HEIGHT = 20_000
MAX_NUMERAL = 10_000
MAX_PROBLEM_WORK = 5_000_000

VARIABLES = ("variable", "prime", "constant")
COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
LABELLED = (*VARIABLES, "number", "apply", "predicate", "program")

# The functions that are not algebraic, with the numbers of their arguments. An `implicit` has more operands than that.
ELEMENTARY = {
    **dict.fromkeys(("e", "pi"), 0),
    **dict.fromkeys(("exp", "ln", "sin", "cos", "tan", "tanh", "arcsin", "arctan"), 1),
    "div": 2,
}
FUNCTIONS = (*ELEMENTARY, "implicit")

SORTS = {
    "T": "a term",
    "F": "a formula",
    "P": "a program",
    "V": "a variable, prime or constant",
    "B": "a variable or prime",
    "Q": "a quantified formula",
    "R": "a rate",
    "N": "a function that is not algebraic",
}

# For each operator: its sort, the sorts of its operands, and the sort of any number of further operands.
SIGNATURES = {
    **dict.fromkeys((*VARIABLES, "number"), ("T", "", "")),
    **dict.fromkeys(("negate", "abs", "sqrt", "differential"), ("T", "T", "")),
    **dict.fromkeys(("+", "-", "*", "/", "^", "min", "max"), ("T", "TT", "")),
    **{name: ("T", "T" * arity, "") for name, arity in ELEMENTARY.items()},
    "implicit": ("T", "VTP", "T"),
    "apply": ("T", "", "T"),
    **dict.fromkeys(("true", "false"), ("F", "", "")),
    **dict.fromkeys(COMPARISONS, ("F", "TT", "")),
    "not": ("F", "F", ""),
    **dict.fromkeys(("and", "or", "implies", "iff"), ("F", "FF", "")),
    **dict.fromkeys(("forall", "exists"), ("F", "BF", "")),
    "predicate": ("F", "", "T"),
    **dict.fromkeys(("box", "diamond"), ("F", "PF", "")),
    "assign": ("P", "BT", ""),
    "any": ("P", "B", ""),
    "test": ("P", "F", ""),
    "evolve": ("P", "FR", "R"),
    **dict.fromkeys(("then", "choice"), ("P", "PP", "")),
    **dict.fromkeys(("repeat", "dual"), ("P", "P", "")),
    "program": ("P", "", ""),
}


def arguments_of(operator: str, operands: tuple[Expression, ...]) -> tuple[Expression, ...]:
    """The operands that are read in the state. The others of an `implicit` only say which function it is."""
    return operands[1:2] if operator == "implicit" else operands


@dataclass(eq=False)
class Expression:
    """Expressions that are the same are one object. `index` is that of the first line to define it."""

    index: int
    operator: str
    label: str  # Interned, so that even a long name is compared at once.
    operands: tuple[Expression, ...] = field(repr=False)
    nodes: int
    height: int
    varies: bool  # Whether it has a variable.
    primed: bool  # Whether it has a prime, or a variable within a differential.

    @property
    def arguments(self) -> tuple[Expression, ...]:
        return arguments_of(self.operator, self.operands)

    def has_sort(self, sort: str) -> bool:
        if sort == "N":
            return self.operator in FUNCTIONS
        if sort == "V":
            return self.operator in VARIABLES
        if sort == "B":
            return self.operator in ("variable", "prime")
        if sort == "Q":
            return self.operator in ("forall", "exists")
        if sort == "R":
            if self.operator not in COMPARISONS or self.operator == "!=":
                return False
            return self.operands[0].operator == "prime" and not self.operands[1].primed
        return SIGNATURES[self.operator][0] == sort


def numeral(word: str) -> str:
    """One spelling for all numerals of one value."""
    if len(word) > MAX_NUMERAL:
        raise Rejected(f"a number has more than {MAX_NUMERAL} characters")
    if not re.fullmatch(r"[0-9]+(\.[0-9]+)?", word):
        raise Rejected(f"expected a number, found {quote(word)}")
    whole, _, fraction = word.partition(".")
    return f"{whole.lstrip('0') or 0}.{fraction.rstrip('0') or 0}"


def check_rates(rates: Sequence[Expression]) -> None:
    rates_of = Counter(rate.operands[0] for rate in rates)
    if any(rate.operator == "=" and rates_of[rate.operands[0]] > 1 for rate in rates):
        raise Rejected("a prime has an equation and another rate")


class Expressions:
    def __init__(self) -> None:
        self.by_index: list[Expression] = []
        self.by_content: dict[tuple[str, str, tuple[Expression, ...]], Expression] = {}
        self.systems: dict[Expression, set[str]] = {}  # Those that are fit for a problem, with their variables' names.
        self.problem_work = 0

    def get(self, word: str, sort: str) -> Expression:
        expression = named(word, "#", self.by_index)
        if not expression.has_sort(sort):
            raise Rejected(f"{word} is not {SORTS[sort]}")
        return expression

    def own_names(self, system: Expression) -> set[str]:
        """The names of the variables of a system that can define functions."""
        if system in self.systems:
            return self.systems[system]
        if system.operator != "evolve":
            raise Rejected("an implicit function needs a differential equation")
        domain, *rates = system.operands
        if domain.operator != "true" or any(rate.operator != "=" for rate in rates):
            raise Rejected("the system of an implicit function has a domain or an inequality")
        pending = [rate.operands[1] for rate in rates]
        if (pending[-1].operator, pending[-1].label) != ("number", numeral("1")):
            raise Rejected("the last equation of an implicit function is not that of a clock")
        names, seen = {rate.operands[0].label for rate in rates}, set()
        while pending:
            term = pending.pop()
            self.problem_work += 1
            if self.problem_work > MAX_PROBLEM_WORK:
                raise TooLarge(f"the systems of implicit functions have more than {MAX_PROBLEM_WORK} parts")
            if term.operator == "variable" and term.label not in names:
                raise Rejected(f"the system of an implicit function reads {quote(term.label)}, which has no equation")
            if term not in seen:
                seen.add(term)
                pending += term.arguments
        return self.systems.setdefault(system, names)

    def check_problem(self, variable: Expression, system: Expression, starts: Sequence[Expression]) -> None:
        if variable.label not in self.own_names(system) or variable.operator != "variable":
            raise Rejected("the variable of an implicit function has no equation")
        if len(starts) != len(system.operands) - 1:
            raise Rejected("an implicit function needs one initial value for each equation")
        if any(start.varies or start.primed for start in starts):
            raise Rejected("an initial value of an implicit function reads a variable or a prime")

    def define(self, words: Sequence[str]) -> None:
        """Reads a line `#N = OPERATOR OPERAND...`."""
        index = len(self.by_index)
        if len(words) < 3 or count(words[0], "#") != index or words[1] != "=":
            raise Rejected(f"expected `#{index} = OPERATOR ...`")
        operator, label, rest = words[2], "", words[3:]
        if operator not in SIGNATURES:
            raise Rejected(f"unknown operator {quote(operator)}")
        if operator in LABELLED:
            label, rest = first(rest)
        if operator == "number":
            label = numeral(label)
        _, sorts, further = SIGNATURES[operator]
        sorts += further * (len(rest) - len(sorts))
        operands = tuple(map(self.get, exactly(len(sorts), rest), sorts))
        if operator == "evolve":
            check_rates(operands[1:])
        if operator == "implicit":
            self.check_problem(operands[0], operands[2], operands[3:])
        nodes = 1 + sum(operand.nodes for operand in operands)
        height = 1 + max((operand.height for operand in operands), default=0)
        if nodes > MAX_NODES or height > MAX_HEIGHT:
            raise TooLarge(f"an expression has more than {MAX_NODES} nodes or a height above {MAX_HEIGHT}")
        arguments = arguments_of(operator, operands)
        varies = operator == "variable" or any(argument.varies for argument in arguments)
        primed = operator == "prime" or (operator == "differential" and varies)
        primed = primed or any(argument.primed for argument in arguments)
        new = Expression(index, operator, sys.intern(label), operands, nodes, height, varies, primed)
        self.by_index.append(self.by_content.setdefault((operator, label, operands), new))
