"""Small leaves: true goals with their evidence, and false goals with evidence that one side condition stops.

A formula is an S-expression of the format's operators. A bare word is a number, `true`, `false`, a prime if it ends in
`'`, a constant if it is upper-case, and else a variable. The lines of evidence are parted by `;`, and `[...]` stands
for the index of an expression.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from expressions import LABELLED
from words import checksum


def seal(text: str) -> bytes:
    return f"{text}\nend {checksum(text)}\n".encode()


def leaf(formula: str, evidence: str) -> bytes:
    """The certificate that proves a formula by one leaf."""
    table: dict[str, str] = {}

    def define(line: str) -> str:
        return table.setdefault(line, f"#{len(table)}")

    def expression(token: str, tokens: Iterator[str]) -> str:
        if token == "(":
            words = [next(tokens)]
            if words[0] in LABELLED:
                words.append(next(tokens))
            words += [expression(operand, tokens) for operand in iter(tokens.__next__, ")")]
            return define(" ".join(words))
        if token in ("true", "false"):
            return define(token)
        if token.endswith("'"):
            return define(f"prime {token[:-1]}")
        return define(f"{'number' if token[0].isdigit() else 'constant' if token.isupper() else 'variable'} {token}")

    def parse(text: str) -> str:
        tokens = iter(re.findall(r"[()]|[^() ]+", text))
        return expression(next(tokens), tokens)

    goal = parse(formula)
    steps = re.sub(r"\[(.*?)\]", lambda match: parse(match[1]), evidence).split(";")
    expressions = [f"{index} = {line}" for line, index in table.items()]
    return seal("\n".join(["bridle certificate 1", *expressions, f"theorem {goal}", f"arithmetic {goal}", *steps]))


X = "symbol free [x]; "
XY = X + "symbol free [y]; "
FX_FY = XY + "symbol apply f s0; symbol apply f s1; "
EXISTS = "(exists y (> y x))"
UNIT = "(and (>= x 0) (< x 1))"
GROWTH = "(evolve true (= g' (* g C)) (= h' g) (= t' 1))"


def implicit(argument: str, variable: str = "g", system: str = GROWTH, starts: str = "1 0 0") -> str:
    return f"(implicit {variable} {argument} {system} {starts})"


def agreement(first: str, second: str) -> tuple[str, str]:
    """That two terms are equal if x=y, by the agreement of their functions at x and y."""
    symbols = f"symbol function [{first}] s0; symbol function [{second}] s1; "
    steps = "agree s2 s3; cases f2; sum f3 f0,{-1}; sum f1 f3,{-1}"
    return f"(implies (= x y) (= {first} {second}))", XY + symbols + steps


TRUE = {
    "the page's example": ("(implies (> x 1) (> (* x x) x))", "sum f0^2 f0 f1"),
    "true": ("true", "sum f0"),
    "not false": ("(not false)", "sum f0"),
    "decimals": ("(= (+ 0.25 00.250) (/ 1 2))", "sum f0"),
    "undeclared symbols are shared": ("(= (apply f x' C) (apply f x' C))", "sum f0"),
    "square": ("(>= (+ (* x x) (* y y)) (* 2 (* x y)))", XY + "sum f0 {s0-s1}^2"),
    "square of a disequation": ("(implies (!= x 0) (> (^ x 2) 0))", "sum f0^2 f1"),
    "multiple of an equation": ("(implies (= x 0) (<= (* x y) 0))", XY + "sum f0,{-s1} f1"),
    "divided polynomial": ("(implies (> (* 2 x) 1) (> x 0.5))", "sum f0,{(1)/2} f1"),
    "cases": ("(implies (or (> x 1) (> x 2)) (> x 0))", "cases f0; sum f2 f1 {1}; sum f2 f1 {2}"),
    "iff": ("(iff (> x 0) (< (negate x) 0))", "cases f0; sum f1 f2; sum f1 f2"),
    "iff assumed": ("(implies (iff (> x 0) false) (<= x 0))", "cases f0; sum f3; sum f1 f2"),
    "split": ("(implies (and (>= x 0) (<= x 0)) (= x 0))", X + "split s0 <; sum f3 f0; sum f2^2 f3,f1"),
    "split on an equation": ("(>= (* x x) 0)", X + "split s0 =; sum f0 f1,{s0}; sum f0 f1^2"),
    "instance": (EXISTS, X + "instance f0 s0+1; sum f1 {1}"),
    "instance of a prime": ("(implies (forall x' (> x' x)) false)", X + "instance f0 s0; sum f2"),
    "witness": ("(forall x (>= (* x x) 0))", "symbol witness [(forall x (>= (* x x) 0))]; sum f0 {s0}^2"),
    "witness under a binding": (
        "(exists x (forall y (>= (* y y) x)))",
        "symbol witness [(forall y (>= (* y y) x))] [x] 0; instance f0 0; sum f1 {s0}^2",
    ),
    "the last binding wins": ("(exists x (exists x (> x 0)))", "instance f0 0; instance f1 1; sum f2 {1}"),
    "witnesses agree": (
        "(implies (forall x (exists y (> y x))) true)",
        f"symbol witness [{EXISTS}] [x] 0; symbol witness [{EXISTS}] [x] 1;"
        "agree s0 s1; cases f2; sum f1; instance f0 0; sum f1",
    ),
    "inverse": (
        "(implies (!= x 0) (= (/ x x) 1))",
        X + "symbol inverse s0; define s1; cases f2; sum f0 f3,{-1}; sum f1 f3,{-1}",
    ),
    "one inverse of 0": ("(= (/ 2 0) (* 2 (^ 0 (negate 1))))", "sum f0"),
    "negative exponent": ("(= (^ x (negate 2)) (/ 1 (* x x)))", "sum f0"),
    "exponent 0": ("(= (^ x 0) (^ 0 0))", "sum f0"),
    "fractional exponent": ("(= (^ x 1.5) (^ (sqrt x) 3))", "sum f0"),
    "odd root": ("(= (^ (^ x (/ 1 3)) 3) x)", X + "symbol root 3 s0; define s1; sum f0 f1,{-1}"),
    "even root": (
        "(implies (>= x 0) (and (>= (sqrt x) 0) (= (^ (sqrt x) 2) x)))",
        X + "symbol root 2 s0; define s1; cases f2; sum f0 f3; cases f1; sum f4 f5; sum f5 f3,{-1}",
    ),
    "abs": ("(>= (abs x) 0)", X + "symbol abs s0; define s1; cases f1; sum f0 f2 f3; sum f0 f2 f3"),
    "max": ("(>= (max x y) x)", XY + "symbol abs s0-s1; define s2; cases f1; sum f0,{2} f3; sum f0,{2} f3 f2,{2}"),
    "min": ("(= (+ (min x y) (max x y)) (+ x y))", "sum f0"),
    "power": ("(implies (> x 0) (> (^ x y) 0))", XY + "symbol power s0 s1; define s2; cases f2; sum f0 f3; sum f1 f3"),
    "instance in an exponent": ("(exists y (= (^ x y) (* x x)))", "instance f0 2; sum f1"),
    "functions agree": (
        "(implies (= x y) (= (apply f x) (apply f y)))",
        FX_FY + "agree s2 s3; cases f2; sum f3 f0,{-1}; sum f1 f3,{-1}",
    ),
    "elementary functions agree": agreement("(exp x)", "(exp y)"),
    "implicit functions agree": agreement(implicit("x"), implicit("y")),
    "a function of equal polynomials": ("(= (div (sin (+ x x)) (e)) (div (sin (* 2 x)) (e)))", "sum f0"),
    "the term of a symbol gives only its function": (
        "(>= (^ (ln x) 2) 0)",
        X + "symbol function [(ln 7)] s0; sum f0 {s1}^2",
    ),
    "a function without arguments": ("(>= (* (pi) (pi)) 0)", "symbol function [(pi)]; sum f0 {s0}^2"),
    "no binding reaches into a problem": (f"(exists g (= {implicit('g')} {implicit('2')}))", "instance f0 2; sum f1"),
    "a problem is never translated": (
        f"(= {implicit('x', starts='(differential C) 0 0')} {implicit('(+ x 0)', starts='(differential C) 0 0')})",
        "sum f0",
    ),
    "predicates agree": (
        "(implies (and (= x y) (predicate p x 1)) (predicate p y 1))",
        XY + "symbol predicate p s0 1; symbol predicate p s1 1;"
        "agree s2 s3; cases f3; sum f4 f0,{-1}; cases f4; sum f5; sum f1 f2 f5,{-1}",
    ),
    "a modality that is never translated": ("(or true (exists x (box (program a) false)))", "sum f0"),
    "box without a range": ("(> (+ (^ x 4) 1) 0)", "box f0"),
    "box from below": ("(implies (> x 1) (> (^ x 3) x))", X + "box f1 s0,1,f0"),
    "box from above": ("(implies (<= (* 2 x) 2) (< (^ (- x 1) 3) 1))", X + "box f1 s0,(-1)/2,f0"),
    "box at a point": ("(implies (= x 2) (!= (* x x) 3))", X + "box f1 s0,1,f0"),
    "box beside a point": ("(implies (!= x 1) (> (^ (- x 1) 2) 0))", X + "box f1 s0,1,f0"),
    "box between bounds": (f"(implies {UNIT} (< (^ x 3) 1))", X + "box f2 s0,1,f0,f1"),
    "box of two ranges": (
        f"(implies (and {UNIT} (and (> y x) (< y 2))) (< (* x y) 2))",
        XY + "box f4 s1,(1)/1,f2,f3 s0,1,f0,f1",
    ),
}

NOT_ZERO = "not the zero polynomial"
MAY_BE_ZERO = "allow the sum to be 0"
NO_CONTRADICTION = "do not contradict"

# The third part is in the reason for the rejection.
FALSE = {
    "no evidence": ("false", "", "leaves a branch open"),
    "a branch left open": ("(and true (> x 0))", "cases f0; sum f1", "leaves a branch open"),
    "a fact of a closed branch": ("(and true (> x 0))", "cases f0; sum f1; sum f1", NOT_ZERO),
    "a fact beyond the branch": ("(and (or true true) (> x 0))", "cases f0; sum f2; sum f2", "there is no f2"),
    "cases of a comparison": ("(> x 0)", "cases f0; sum f0; sum f0", "not a disjunction"),
    "a disjunction as a factor": ("(and true false)", "sum f0", "not a comparison"),
    "a universal fact as a factor": ("(exists x false)", "sum f0", "not a comparison"),
    "split leaves no gap": ("(!= x 0)", X + "split s0 >; sum f1 f0,{-1}; sum f1 f0", MAY_BE_ZERO),
    "split by no comparison": ("false", "split 1 ==; sum f1; sum f1", "unknown comparison"),
    "sum that is not 0": ("(< x 0)", "sum f0 {1}", NOT_ZERO),
    "sum without a strict part": ("(implies (>= x 0) (> x 0))", "sum f0 f1", MAY_BE_ZERO),
    "sum of opposite signs": ("false", "sum {1} {-1}", MAY_BE_ZERO),
    "sum of two disequations": ("(= x 0)", "sum f0 f0,{-1}", MAY_BE_ZERO),
    "empty sum": ("false", "sum", MAY_BE_ZERO),
    "factor 0": ("(<= x 0)", "sum f0,{0}", MAY_BE_ZERO),
    "factor of any sign": ("(<= x 0)", X + "sum f0 {-s0}", MAY_BE_ZERO),
    "a square may be 0": ("(> (* x x) 0)", X + "sum f0 {s0}^2", MAY_BE_ZERO),
    "a variable is not its prime": ("(= x x')", "sum f0", NOT_ZERO),
    "a variable is not a constant": ("(= x (constant x))", "sum f0", NOT_ZERO),
    "a function is not a constant": ("(= (apply C) C)", "sum f0", NOT_ZERO),
    "a function is not a predicate": ("(implies (predicate f x) (> (apply f x) 0))", "sum f0 f1", NOT_ZERO),
    "instance of a witness": ("(forall x (> x 0))", "instance f0 1; sum f1 {1}", "not universal"),
    "instance does not reach a free variable": ("(or (> x 0) (exists x false))", "instance f1 1; sum f0 {1}", NOT_ZERO),
    "the first binding loses": ("(exists x (forall x (> x 0)))", "instance f0 1; sum f1 {1}", NOT_ZERO),
    "a witness is not the free variable": ("(implies (> x 0) (forall x (> x 0)))", "sum f0 f1", NOT_ZERO),
    "witnesses of two formulas": ("(or (forall x (> x 0)) (forall x (<= x 0)))", "sum f0 f1", NOT_ZERO),
    "a witness depends on the bindings": (
        "(exists x (forall y (= y x)))",
        "symbol witness [(forall y (= y x))] [x] 0; instance f0 s0; sum f1",
        NOT_ZERO,
    ),
    "a symbol in its own argument": (
        "(exists x (forall y (= y x)))",
        "symbol witness [(forall y (= y x))] [x] s0; instance f0 s0; sum f1",
        "not declared",
    ),
    "an undeclared symbol in an instance": ("(exists x (forall y (= y x)))", "instance f0 s0; sum f1", "not declared"),
    "an undeclared symbol in a definition": ("(> (abs x) 0)", X + "define s1", "there is no s1"),
    "a symbol declared twice": ("(> x 0)", X + X + "sum f0", "declared twice"),
    "a symbol after a step": ("(> x 0)", "split 0 !=; sum f1; " + X, "after a step"),
    "0/0": ("(= (/ x x) 1)", X + "symbol inverse s0; define s1; sum f0 f1,{-1}", "not a comparison"),
    "1/0 is not 0": ("(= (/ 1 0) 0)", "sum f0", NOT_ZERO),
    "inverse of 0": ("false", "symbol inverse 0; define s0; cases f1; sum f2; sum f2 {1}", MAY_BE_ZERO),
    "division of a polynomial by 0": ("false", "sum {(1)/0}", "divided by 0"),
    "even root of a negative": ("false", "symbol root 2 -1; define s0; sum f1,{-1} {s0}^2 {1}", "not a comparison"),
    "sign of an odd root": ("(>= (^ x (/ 1 3)) 0)", X + "symbol root 3 s0; define s1; sum f0 f2", "there is no f2"),
    "root 0": ("false", "symbol root 0 2; define s0; cases f1; sum f2 {2}; sum f2 {1}", "no definition"),
    "root of a square": ("(= (^ (^ x 2) 0.5) x)", "sum f0", NOT_ZERO),
    "power of any base": ("(> (^ x y) 0)", XY + "symbol power s0 s1; define s2; sum f0 f1", "not a comparison"),
    "a root may be 0": (
        "(implies (>= x 0) (> (sqrt x) 0))",
        X + "symbol root 2 s0; define s1; cases f2; sum f0 f3; sum f1 f4",
        MAY_BE_ZERO,
    ),
    "power of 0": (
        "(implies (>= x 0) (> (^ x y) 0))",
        XY + "symbol power s0 s1; define s2; cases f2; sum f0 f3; sum f1 f3",
        MAY_BE_ZERO,
    ),
    "a false predicate may be 0": ("(predicate p)", "symbol predicate p; split s0 =; sum f0 f1", MAY_BE_ZERO),
    "abs may be 0": ("(> (abs x) 0)", X + "symbol abs s0; define s1; cases f1; sum f0 f2 f3", MAY_BE_ZERO),
    "min is not max": ("(= (min x y) (max x y))", "sum f0", NOT_ZERO),
    "definition of a variable": ("(> x 0)", X + "define s0", "no definition"),
    "definition with too many arguments": ("false", "symbol abs 1 2; define s0", "no definition"),
    "definition with too few arguments": ("false", "symbol inverse; define s0", "no definition"),
    "two variables agree": ("(= x y)", XY + "agree s0 s1; sum f0 f1,{-1}", "symbols differ"),
    "two functions agree": (
        "(= (apply f x) (apply g x))",
        X + "symbol apply f s0; symbol apply g s0; agree s1 s2; cases f1; sum f2; sum f0 f2,{-1}",
        "symbols differ",
    ),
    "two elementary functions agree": (*agreement("(sin x)", "(cos y)"), "symbols differ"),
    "two variables of a problem agree": (*agreement(implicit("x"), implicit("y", "h")), "symbols differ"),
    "two initial values agree": (*agreement(implicit("x"), implicit("y", starts="2 0 0")), "symbols differ"),
    "two systems agree": (*agreement(implicit("x"), implicit("y", system=GROWTH.replace("C", "2"))), "symbols differ"),
    "e is not pi": ("(= (e) (pi))", "sum f0", NOT_ZERO),
    "div is not the quotient": ("(= (div x y) (/ x y))", "sum f0", NOT_ZERO),
    "an elementary function is not its namesake": ("(= (exp x) (apply exp x))", "sum f0", NOT_ZERO),
    "an implicit function reads its argument": (f"(= {implicit('x')} {implicit('y')})", "sum f0", NOT_ZERO),
    "definition of an elementary function": (
        "(> (ln x) 0)",
        X + "symbol function [(ln x)] s0; define s1",
        "no definition",
    ),
    "an algebraic function as a symbol": ("(> (abs x) 0)", X + "symbol function [(abs x)] s0", "not algebraic"),
    "two roots agree": (
        "(= (^ x 0.5) (^ x 0.25))",
        X + "symbol root 2 s0; symbol root 4 s0; agree s1 s2; cases f1; sum f2; sum f0 f2,{-1}",
        "symbols differ",
    ),
    "two witnesses agree": (
        "(or (forall x (> x 0)) (forall x (<= x 0)))",
        "symbol witness [(forall x (> x 0))]; symbol witness [(forall x (<= x 0))]; agree s0 s1; sum f0 f1 f2",
        "symbols differ",
    ),
    "two arities agree": (
        "(= (apply f x) (apply f x y))",
        XY + "symbol apply f s0; symbol apply f s0 s1; agree s2 s3; cases f1; sum f2; sum f0 f2,{-1}",
        "symbols differ",
    ),
    "different arguments agree": (
        "(= (apply f x) (apply f y))",
        FX_FY + "agree s2 s3; sum f0 f1,{-1}",
        "not a comparison",
    ),
    "a differential": ("(= (differential x) x)", "sum f0", "not arithmetic"),
    "a modality": ("(implies (> x 0) (box (any x) (> x 0)))", "sum f0 f1", "not arithmetic"),
    "box of a disjunction": ("(and true false)", "box f0", "not a comparison"),
    "box with an odd power": ("(> (+ (^ x 3) 1) 0)", "box f0", NO_CONTRADICTION),
    "box that touches 0": ("(implies (>= x 1) (> (^ x 3) x))", X + "box f1 s0,1,f0", NO_CONTRADICTION),
    "box with the wrong factor": ("(implies (> x 0) (< x 0))", X + "box f1 s0,-1,f0", NO_CONTRADICTION),
    "box with a factor that is no number": ("(implies (> x 0) (< x 0))", X + "box f1 s0,s0,f0", "not a number"),
    "box on either side": ("(implies (!= x 0) (> x 0))", X + "box f1 s0,1,f0", NO_CONTRADICTION),
    "box with one t for two ranges": (
        "(implies (and (> x 0) (> y 0)) (= x y))",
        XY + "box f2 s0,1,f0 s1,1,f1",
        NO_CONTRADICTION,
    ),
    "box with a lower bound of either sign": (
        "(implies (and (!= x 0) (< x 1)) (> x (negate 1)))",
        X + "box f2 s0,1,f0,f1",
        "allows a negative sign",
    ),
    "box with a closed upper bound": (
        "(implies (and (>= x 0) (<= x 1)) (< x 1))",
        X + "box f2 s0,1,f0,f1",
        "not of the form g>0",
    ),
    "box with an upper bound of either sign": (
        "(implies (and (>= x 0) (!= 1 x)) (< x 1))",
        X + "box f2 s0,1,f0,f1",
        "not of the form g>0",
    ),
    "box that is too wide": (f"(implies {UNIT} (< (* 2 x) 1))", X + "box f2 s0,1,f0,f1", NO_CONTRADICTION),
}
