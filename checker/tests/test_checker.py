"""Run from `checker/` with `python3 -m unittest discover -s tests`."""

from __future__ import annotations

import itertools
import subprocess
import sys
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

import check_arithmetic
import samples
import signs
from check_arithmetic import check
from polynomials import Budget, Polynomial
from samples import X, leaf, seal
from words import MAX_BYTES, Rejected, TooLarge

HEAD = "bridle certificate 1\n"
PROOF = "theorem #0\narithmetic #0\nsum f0"
TRIVIAL = HEAD + "#0 = true\n" + PROOF


def chain(start: str, link: str, length: int, goal: str, evidence: str) -> bytes:
    """#0 is x, #1 is `start`, and each of `length` links has the one before it for `@`. So has the goal."""
    lines = ["variable x", start, *(link.replace("@", f"#{i + 1}") for i in range(length))]
    lines.append(goal.replace("@", f"#{length + 1}"))
    table = "".join(f"#{i} = {line}\n" for i, line in enumerate(lines))
    return seal(f"{HEAD}{table}theorem #{length + 2}\narithmetic #{length + 2}\n{evidence}")


class Case(unittest.TestCase):
    def rejects(self, data: bytes, reason: str, line: int | None = None) -> None:
        with self.subTest(data=data[:300]):
            with self.assertRaises(Rejected) as caught:
                check(data, 300_000)
            self.assertIn(reason, str(caught.exception))
            self.assertLess(len(str(caught.exception)), 400)
            if line is not None:
                self.assertEqual(caught.exception.line, line)


class Calculus(Case):
    def test_true_goals(self) -> None:
        for name, (formula, evidence) in samples.TRUE.items():
            with self.subTest(name):
                self.assertEqual(check(leaf(formula, evidence)), (1, 0))

    def test_false_goals(self) -> None:
        for name, (formula, evidence, reason) in samples.FALSE.items():
            with self.subTest(name):
                self.rejects(leaf(formula, evidence), reason)

    def test_no_step_follows_the_last_branch(self) -> None:
        self.rejects(leaf("true", "sum f0; sum f0"), "already closed", 6)

    def test_expressions_are_the_same_whichever_lines_define_them(self) -> None:
        table = "#0 = variable x\n#1 = variable x\n#2 = = #0 #1\n"
        self.assertEqual(check(seal(f"{HEAD}{table}theorem #2\narithmetic #2\nsum f0")), (1, 0))
        twice = "symbol witness [(exists x (= x 1))]; symbol witness [(exists x (= x 01.0))]"
        self.rejects(leaf("true", twice), "declared twice")

    def test_like_terms_are_collected_first(self) -> None:
        self.assertEqual(check(leaf("true", "sum f0 {s7-s7} {0*s8} {s9^0-1}")), (1, 0))

    def test_signs_are_those_of_numbers(self) -> None:
        sets = [frozenset(s) for n in (1, 2, 3) for s in itertools.combinations((-1, 0, 1), n)]
        for a, b in itertools.product(sets, repeat=2):
            pairs = [(Fraction(x * m), y * n) for x in a for y in b for m in (1, 2) for n in (1, 2)]
            self.assertEqual(signs.of_sum([a, b]), {s for x, y in pairs for s in signs.of_number(x + y)})
            self.assertEqual(signs.of_product([a, b]), {s for x, y in pairs for s in signs.of_number(x * y)})
            for k in range(1, 5):
                self.assertEqual(signs.of_power(a, k), {x**k for x in a})


class Syntax(Case):
    def test_the_example_of_the_page(self) -> None:
        page = (Path(__file__).parents[2] / "docs" / "certificate-format.md").read_text(encoding="utf-8")
        self.assertEqual(check(page.partition("```cert square.cert\n")[2].partition("```")[0].encode()), (1, 0))

    def test_the_implicit_function_of_the_page(self) -> None:
        page = (Path(__file__).parents[2] / "docs" / "certificate-format.md").read_text(encoding="utf-8")
        self.assertEqual(check(page.partition("```cert start.cert\n")[2].partition("```")[0].encode()), (0, 0))

    def test_spacing_means_nothing(self) -> None:
        data = seal(TRIVIAL).replace(b" ", b" \t\r").replace(b"\n", b"\r\n\n  ")
        self.assertEqual(check(b"\xef\xbb\xbf\n" + data), (1, 0))

    def test_other_spaces_part_no_words(self) -> None:
        for space in "\v\f\x1c\x85\xa0\u2028":
            self.rejects(seal(TRIVIAL.replace("#0 = true", f"#0 = true{space}")), "unknown operator", 2)

    def test_kernel_steps_are_passed_over(self) -> None:
        proofs = "lemma #0 a\nunchecked\nlemma #0 b\narithmetic #0\nsum f0\ntheorem #0\ncut #0\nfunction #0\nuse 1\n"
        self.assertEqual(check(seal(f"{HEAD}#0 = true\n{proofs}arithmetic #0\nsum f0")), (2, 1))

    def test_seal(self) -> None:
        data = seal(TRIVIAL)
        self.rejects(b"", "last line", 1)
        self.rejects(data + b"more", "last line", 7)
        self.rejects(data.replace(b"sum f0", b"sum f0^2"), "checksum is wrong", 6)
        self.rejects(data.replace(b"true", b"tr\xffue"), "not UTF-8", 2)
        self.rejects(data.replace(b"true", b"\xed\xa0\x80"), "not UTF-8", 2)
        for length in range(len(data) - 1):
            self.rejects(data[:length], "")

    def test_order_of_lines(self) -> None:
        self.rejects(seal(""), "first line")
        self.rejects(seal(TRIVIAL.replace("certificate 1", "certificate 2")), "first line", 1)
        self.rejects(seal(HEAD + "#0 = true"), "no theorem", 3)
        self.rejects(seal(HEAD + "#0 = true\nlemma #0 a\nunchecked"), "no theorem")
        self.rejects(seal(HEAD + "#0 = true\ntheorem #0"), "no proof")
        self.rejects(seal(HEAD + "#0 = true\nlemma #0 a\n" + PROOF), "no proof", 4)
        self.rejects(seal(HEAD + "#0 = true\nunchecked\n" + PROOF), "out of place", 3)
        self.rejects(seal(TRIVIAL + "\nunchecked now"), "operand", 6)
        for extra in ("#1 = true", "lemma #0 a", "theorem #0", "end 0", "bridle certificate 1", "use 0\nsum f0"):
            self.rejects(seal(f"{TRIVIAL}\n{extra}"), "out of place")

    def test_expressions(self) -> None:
        table = "#0 = true\n#1 = constant c\n#2 = prime x\n#3 = = #2 #1\n#4 = != #2 #1\n#5 = < #2 #2\n#6 = < #2 #1\n"
        for line, reason in {
            "#8 = true": "expected `#7",
            "#07 = true": "count",
            "#7 := true": "expected `#7",
            "#7 = not #7": "there is no #7",
            "#7 = not #1": "not a formula",
            "#7 = negate #0": "not a term",
            "#7 = repeat #0": "not a program",
            "#7 = not #0 #0": "operand",
            "#7 = exp": "operand",
            "#7 = pi #1": "operand",
            "#7 = div #1": "operand",
            "#7 = sin #0": "not a term",
            "#7 = variable": "ends too early",
            "#7 = forall #1 #0": "not a variable or prime",
            "#7 = assign #1 #1": "not a variable or prime",
            "#7 = evolve #0": "operand",
            "#7 = evolve #0 #0": "not a rate",
            "#7 = evolve #0 #4": "not a rate",
            "#7 = evolve #0 #5": "not a rate",
            "#7 = evolve #0 #3 #6": "another rate",
            **{f"#7 = number {n}": "expected a number" for n in ("-1", "1.", ".5", "1e3", "1_0", "\u0663", "\xb2")},
            "#7 = number " + "1" * 10_001: "characters",
        }.items():
            self.rejects(seal(f"{HEAD}{table}{line}\n{PROOF}"), reason, 9)

    def test_problems_of_implicit_functions(self) -> None:
        def stated(operands: str) -> bytes:
            return leaf(f"(= (implicit {operands}) (implicit {operands}))", "sum f0")

        growth = "(evolve true (= y' y) (= t' 1))"
        for operands in (
            f"y x' {growth} 1 C",
            f"t x {growth} 1 0",
            "t x (evolve true (= t' 01.0)) 0",
            f"z x (evolve true (= z' (implicit y s {growth} 1 0)) (= s' 1)) (implicit y 1 {growth} 1 0) 0",
        ):
            self.assertEqual(check(stated(operands)), (1, 0))
        for operands, reason in {
            "y x": "operand",
            f"1 x {growth} 1 0": "not a variable",
            f"z x {growth} 1 0": "has no equation",
            f"y' x {growth} 1 0": "has no equation",
            f"(constant y) x {growth} 1 0": "has no equation",
            f"y x {growth} 1": "one initial value for each",
            f"y x {growth} 1 0 0": "one initial value for each",
            f"y x {growth} 1 y": "reads a variable",
            f"y x {growth} x' 0": "reads a variable",
            "y x (test true) 0": "needs a differential equation",
            "y x (evolve (> y 0) (= y' y) (= t' 1)) 1 0": "a domain or an inequality",
            "y x (evolve true (>= y' y) (= t' 1)) 1 0": "a domain or an inequality",
            "y x (evolve true (= t' 1) (= y' y)) 0 1": "a clock",
            "y x (evolve true (= y' y) (= t' (+ 0 1))) 1 0": "a clock",
            "y x (evolve true (= y' (sin x)) (= t' 1)) 1 0": "reads 'x'",
            f"z x (evolve true (= z' (implicit y y {growth} 1 0)) (= s' 1)) 1 0": "reads 'y'",
        }.items():
            self.rejects(stated(operands), reason)

    def test_a_rate_reads_only_the_argument_of_an_implicit_function(self) -> None:
        def with_rate(term: str) -> bytes:
            return leaf(f"(or true (exists x (box (evolve true (= x' {term})) false)))", "sum f0")

        for term in (samples.implicit("x"), f"(differential {samples.implicit('C')})"):
            self.assertEqual(check(with_rate(term)), (1, 0))
        for term in (samples.implicit("x'"), f"(differential {samples.implicit('x')})"):
            self.rejects(with_rate(term), "not a rate")

    def test_polynomials(self) -> None:
        polynomial = Polynomial.parse(Budget(100), "(-3*s1*s0^2*2+s0*s1*s0+007)/10")
        self.assertEqual(polynomial.terms, {((0, 2), (1, 1)): Fraction(-1, 2), (): Fraction(7, 10)})
        malformed = "+1 --1 1- 1* 1+-1 2^2 s s00 s0^ s0^01 s0^-1 s0^2^2 s0^1000000000 1/2 (1) (1)/-2 ((1)/2)/2 1.5 1_0"
        for word in ("", "()/1", "\u0663", "s\u0660", "(" * 100_000, *malformed.split()):
            self.rejects(leaf("true", X + f"sum f0,{{{word}}}"), "expected")

    def test_steps(self) -> None:
        for step in ("sum f0,", "sum f00", "sum f0^3", "sum f0^2^2", "sum {1", "box f0 s0,1", "cases", "agree s0"):
            self.rejects(leaf("true", X + step), "expected")
        for step in ("symbol", "symbol root", "symbol function", "symbol witness", "box"):
            self.rejects(leaf("true", step), "ends too early")
        self.rejects(leaf("true", "symbol sine 1"), "unknown kind")


class Size(Case):
    def test_file(self) -> None:
        data = seal(TRIVIAL)
        self.assertEqual(check(data.ljust(MAX_BYTES)), (1, 0))
        self.rejects(data.ljust(MAX_BYTES + 1), "32 MiB")
        self.rejects(seal(TRIVIAL + " f0" * 1_000_000), "words", 5)

    def test_deep_expressions(self) -> None:
        for link in ("negate @", "abs @", "exp @", "apply f @", "+ @ #0"):
            self.assertEqual(check(chain("number 1", link, 19_998, "= @ @", "sum f0")), (1, 0))
        self.assertEqual(check(chain("false", "not @", 19_998, "not @", "sum f0")), (1, 0))
        self.assertEqual(check(chain("false", "and #1 @", 19_998, "not @", "sum f0")), (1, 0))
        self.rejects(chain("false", "or #1 @", 19_998, "not @", "sum f0"), "not a comparison")
        self.rejects(chain("false", "not @", 19_999, "not @", "sum f0"), "height")
        self.rejects(chain("false", "exists #0 @", 19_998, "not @", "sum f0"), "too large")

    def test_deep_branches(self) -> None:
        self.assertEqual(check(leaf("true", "split 1 =;" * 5000 + "sum f0;" * 5001)), (1, 0))

    def test_sharing(self) -> None:
        self.rejects(chain("true", "and @ @", 100, "not @", "sum f0"), "nodes")
        self.rejects(chain("true", "iff #1 @", 1000, "not @", "sum f0"), "not a comparison")

    def test_systems_that_share_a_long_term(self) -> None:
        lines = ["true", "number 1", "variable y", "prime y", "prime t", "= #4 #1", "negate #2"]
        lines += [f"negate #{index}" for index in range(6, 10_006)]
        for term in range(9_006, 10_006):
            rate = len(lines)
            lines += [f"= #3 #{term}", f"evolve #0 #{rate} #5", f"implicit #2 #1 #{rate + 1} #1 #1"]
        table = "".join(f"#{i} = {line}\n" for i, line in enumerate(lines))
        self.rejects(seal(HEAD + table + PROOF), "too large: the systems")

    def test_long_numbers(self) -> None:
        self.assertEqual(check(leaf(f"(= {'9' * 10_000} (- (^ 10 10000) 1))", "sum f0")), (1, 0))
        self.assertEqual(check(leaf("(> (^ 10 70000) 0)", f"sum f0 {{1{'0' * 70_000}}}")), (1, 0))

    def test_growth(self) -> None:
        for data in (
            leaf("true", f"sum f0,{{{'9' * 1_000_000}}}"),
            leaf("true", f"sum f0,{{{'999999999*' * 100_000}1}}"),
            leaf(f"(= (^ x {'9' * 10_000}) 0)", "sum f0"),
            leaf(f"(= (^ x 0.{'9' * 9000}) 0)", "sum f0"),
            leaf("(= (^ 9 (^ 9 9)) 0)", "sum f0"),
            leaf("(= (^ (+ x (+ y z)) 2000) 0)", "sum f0"),
            leaf("(= (^ x 999999999) 0)", X + "box f0 s0,0,f0"),
            leaf("(= x 0)", X + "sum f0" + ",{s0+1}" * 10_000),
            chain("number 2", "^ @ #1", 10_000, "= @ @", "sum f0"),
        ):
            with self.subTest(data=data[:200]), self.assertRaises(TooLarge):
                check(data, 100_000)


class Command(unittest.TestCase):
    def run_on(self, **files: bytes | None) -> tuple[int, list[str]]:
        with tempfile.TemporaryDirectory() as folder:
            for name, data in files.items():
                if data is not None:
                    Path(folder, name).write_bytes(data)
            command = [sys.executable, check_arithmetic.__file__, *files]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        self.assertEqual(done.stderr, "")
        return done.returncode, done.stdout.splitlines()

    def test_accepted(self) -> None:
        self.assertEqual(self.run_on(a=seal(TRIVIAL)), (0, ["a: 1 leaf accepted, 0 unchecked"]))

    def test_each_failure_sets_the_status_and_stops_no_other_file(self) -> None:
        for data, message in (
            (seal(HEAD + "#0 = true\ntheorem #0\nunchecked"), "0 leaves accepted, 1 unchecked"),
            (leaf("false", "sum f0"), "rejected at line 5: the signs allow the sum to be 0"),
            (None, "cannot be read: No such file or directory"),
        ):
            expected = [f"a: {message}", "b: 1 leaf accepted, 0 unchecked"]
            self.assertEqual(self.run_on(a=data, b=seal(TRIVIAL)), (1, expected))
