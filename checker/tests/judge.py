"""Decides formulas with an SMT solver. It shares only the table of expressions with the checker."""

from __future__ import annotations

import subprocess
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import combinations

from expressions import FUNCTIONS, VARIABLES, Expression

Z3_MILLISECONDS = 100
BRIDLE_SECONDS = 1
MAX_EXPONENT = 50
MAX_NODES = 20_000

CONNECTIVES = {"and": "and", "or": "or", "implies": "=>", "iff": "=", "not": "not"}
CHOICES = {"min": "(ite (< a b) a b)", "max": "(ite (< a b) b a)"}

Names = Mapping[Expression, str]


class Unsupported(Exception):
    """A number or an exponent is too large for a solver."""


def number(term: Expression) -> Fraction | None:
    """The value of a term that is plainly a rational number."""
    if term.operator == "number":
        if len(term.label) > 500:
            raise Unsupported
        return Fraction(term.label)
    if term.operator not in ("negate", "+", "-", "*", "/", "^"):
        return None
    a, b = number(term.operands[0]), Fraction(0) if term.operator == "negate" else number(term.operands[1])
    if a is None or b is None:
        return None
    if max(abs(a.numerator), a.denominator) > 10**50:
        raise Unsupported
    if term.operator == "/":
        return a / b if b else None
    if term.operator == "^":
        return a**b.numerator if b.denominator == 1 and abs(b) <= MAX_EXPONENT and (a or b >= 0) else None
    return {"negate": -a, "+": a + b, "-": a - b, "*": a * b}[term.operator]


def literal(value: Fraction) -> str:
    text = f"{abs(value.numerator)}.0"
    text = text if value.denominator == 1 else f"(/ {text} {value.denominator}.0)"
    return f"(- {text})" if value < 0 else text


def whole_power(base: str, exponent: int) -> str:
    if exponent > MAX_EXPONENT:
        raise Unsupported
    return ("1.0", base)[exponent] if exponent < 2 else f"(let ((a {base})) (*{' a' * exponent}))"


def law(function: str, value: str, arguments: Sequence[str]) -> str:
    """What is known of a function's value."""
    if function == "power":
        return f"(=> (> {arguments[0]} 0.0) (> {value} 0.0))"
    if function == "inverse":
        return f"(or (= {arguments[0]} 0.0) (= (* {arguments[0]} {value}) 1.0))"
    if not function.startswith("root"):
        return "true"
    order = int(function.removeprefix("root"))
    equation = f"(= {whole_power(value, order)} {arguments[0]})"
    return equation if order % 2 else f"(=> (>= {arguments[0]} 0.0) (and (>= {value} 0.0) {equation}))"


class Query:
    """An SMT-LIB script that is satisfiable if a formula is false.

    Solvers do best without functions and quantifiers. So outer quantifiers become constants where they can, and so does
    a function's value at arguments without a bound variable.
    """

    def __init__(self) -> None:
        self.constants = ["inverse_of_0"]
        self.names: dict[Hashable, str] = {}
        self.values: dict[str, dict[tuple[str, ...], str]] = {}
        self.functions: dict[str, int] = {}  # Those that are applied to a bound variable, with their arities.

    def constant(self) -> str:
        self.constants.append(f"c{len(self.constants)}")
        return self.constants[-1]

    def apply(self, function: str, *arguments: str) -> str:
        if any("bound" in argument for argument in arguments):
            self.functions[function] = len(arguments)
            return f"({function} {' '.join(arguments)})"
        values = self.values.setdefault(function, {})
        if arguments not in values:
            values[arguments] = self.constant()
        return values[arguments]

    def unknown(self, expression: Expression, names: Names) -> str:
        arguments, problem = expression.operands, []
        if expression.operator == "implicit":
            variable, time, *rest = arguments
            arguments, problem = (time,), [variable, *rest]
        key = (expression.operator, expression.label, len(arguments), *problem)
        function = self.names.setdefault(key, f"f{len(self.names)}")
        return self.apply(function, *(self.term(argument, names) for argument in arguments))

    def opaque(self, expression: Expression, names: Names) -> str:
        """A modality or a differential, as an unknown function. Evidence never looks into one, so that is enough."""
        function = self.names.setdefault((expression, *names), f"f{len(self.names)}")
        return self.apply(function, *names.values())

    def inverse(self, term: str) -> str:
        if "bound" in term:
            return f"(let ((a {term})) (ite (= a 0.0) inverse_of_0 (/ 1.0 a)))"
        return self.apply("inverse", term)

    def power(self, base: str, exponent: Fraction) -> str:
        if exponent.denominator > 1:
            base = self.apply(f"root{exponent.denominator}", base)
        result = whole_power(base, abs(exponent.numerator))
        return self.inverse(result) if exponent < 0 else result

    def term(self, term: Expression, names: Names) -> str:
        operator, value = term.operator, number(term)
        if value is not None:
            return literal(value)
        if operator in (*VARIABLES, *FUNCTIONS, "apply"):
            return names.get(term) or self.unknown(term, names)
        if operator == "differential":
            return self.opaque(term, names)
        a = self.term(term.operands[0], names)
        if operator == "negate":
            return f"(- {a})"
        if operator == "abs":
            return f"(let ((a {a})) (ite (< a 0.0) (- a) a))"
        if operator == "sqrt":
            return self.apply("root2", a)
        b, value = self.term(term.operands[1], names), number(term.operands[1])
        if operator in CHOICES:
            return f"(let ((a {a}) (b {b})) {CHOICES[operator]})"
        if operator == "/":
            return f"(* {a} {literal(1 / value) if value else self.inverse(b)})"
        if operator != "^":
            return f"({operator} {a} {b})"
        if value is not None:
            return self.power(a, value)
        # An exponent that varies is exact only at a few values. A formula that needs others would be judged false.
        result = self.apply("power", a, b)
        for exponent in map(Fraction, range(-1, 5)):
            result = f"(ite (= {b} {literal(exponent)}) {self.power(a, exponent)} {result})"
        return result

    def formula(self, formula: Expression, names: Names, polarity: int) -> str:
        """The polarity is 1 where the formula is asserted, -1 where it is denied, and 0 under `iff` or a quantifier."""
        operator, operands = formula.operator, formula.operands
        if operator in ("true", "false"):
            return operator
        if operator in ("box", "diamond"):
            return f"(> {self.opaque(formula, names)} 0.0)"
        if operator == "predicate":
            return f"(> {self.unknown(formula, names)} 0.0)"
        if operator in ("forall", "exists"):
            variable, body = operands
            if polarity == (1 if operator == "exists" else -1):
                return self.formula(body, {**names, variable: self.constant()}, polarity)
            name = f"bound{formula.height}"
            return f"({operator} (({name} Real)) {self.formula(body, {**names, variable: name}, 0)})"
        if operator in CONNECTIVES:
            factors = {"not": [-1], "implies": [-1, 1], "iff": [0, 0]}.get(operator, [1, 1])
            parts = [self.formula(operand, names, polarity * factor) for operand, factor in zip(operands, factors)]
            return f"({CONNECTIVES[operator]} {' '.join(parts)})"
        a, b = (self.term(operand, names) for operand in operands)
        return f"(not (= {a} {b}))" if operator == "!=" else f"({operator} {a} {b})"

    def script(self, formula: Expression) -> str:
        assertions = [f"(not {self.formula(formula, {}, -1)})"]
        if "inverse" in self.values:
            self.values["inverse"].setdefault(("0.0",), "inverse_of_0")
            assertions.append(f"(= inverse_of_0 {self.values['inverse']['0.0',]})")
        for function, arity in self.functions.items():
            bound = [f"x{i}" for i in range(arity)]
            body = law(function, f"({function} {' '.join(bound)})", bound)
            assertions.append(f"(forall ({' '.join(f'({x} Real)' for x in bound)}) {body})")
        for function, values in self.values.items():
            assertions += [law(function, value, arguments) for arguments, value in values.items()]
            if function in self.functions:
                assertions += [f"(= {value} ({function} {' '.join(xs)}))" for xs, value in values.items()]
            for (xs, a), (ys, b) in combinations(values.items(), 2):
                assertions.append(f"(or {' '.join(f'(not (= {x} {y}))' for x, y in zip(xs, ys))} (= {a} {b}))")
        return "\n".join(
            [
                *(f"(declare-const {name} Real)" for name in self.constants),
                *(f"(declare-fun {name} ({' Real' * arity}) Real)" for name, arity in self.functions.items()),
                *(f"(assert {assertion})" for assertion in assertions if assertion != "true"),
            ]
        )


def query(formula: Expression) -> str | None:
    try:
        return Query().script(formula) if formula.nodes <= MAX_NODES and formula.height <= 200 else None
    except Unsupported:
        return None


def solve(command: Sequence[str], scripts: Sequence[str], seconds: float) -> list[str]:
    """`sat`, `unsat` or `unknown` for each script, from one process unless it overruns its own time limit."""
    answers: list[str] = []
    while len(answers) < len(scripts):
        batch = scripts[len(answers) :][:100]
        text = "".join(f"(push 1)\n{script}\n(pop 1)\n" for script in batch).encode()
        try:
            output = subprocess.run(command, input=text, capture_output=True, timeout=5 + 20 * seconds).stdout
        except subprocess.TimeoutExpired as expired:
            output = expired.stdout or b""
        found = output.decode().splitlines()
        if not set(found) <= {"sat", "unsat", "unknown"}:
            raise RuntimeError(f"{command[0]} did not understand a script: {output.decode()}")
        answers += found or ["unknown"]
    return answers


def ask_z3(queries: Sequence[str], milliseconds: int = Z3_MILLISECONDS) -> list[str]:
    def tactic(query: str) -> str:
        if "declare-fun" in query:
            return "smt"
        return "(then simplify nlqsat)" if "bound" in query else "qfnra-nlsat"

    scripts = [f"{query}\n(check-sat-using (try-for {tactic(query)} {milliseconds}))" for query in queries]
    return solve(["z3", "-in"], scripts, milliseconds / 1000)


def ask_bridle(bridle: str, queries: Sequence[str]) -> list[str]:
    scripts = [f"{query}\n(check-sat)" for query in queries]
    return solve([bridle, "smt", "--timeout", str(BRIDLE_SECONDS), "-"], scripts, BRIDLE_SECONDS)
