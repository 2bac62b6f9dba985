#!/usr/bin/env python3
"""Checks the arithmetic evidence in certificates, as docs/certificate-format.md specifies it.

The steps of the kernel are passed over: an accepted leaf is a true formula, but only `bridle verify` shows that the
leaves prove the theorem. The exit status is 0 if all leaves of all files are accepted, and 1 otherwise.
"""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from itertools import chain

from evidence import STEPS, Evidence
from expressions import Expressions
from polynomials import Budget
from words import MAX_BYTES, Rejected, TooLarge, exactly, lines, quote, unseal

DEFAULT_BUDGET = 5_000_000


class Certificate:
    """Takes the lines between the first and the last one by one, and counts the leaves."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.expressions = Expressions()
        self.proving = ""  # "lemma" or "theorem", after the expressions.
        self.lacks_steps = False
        self.evidence: Evidence | None = None
        self.accepted = self.unchecked = 0

    def read(self, words: Sequence[str]) -> None:
        keyword, rest = words[0], words[1:]
        if self.evidence and keyword in STEPS:
            self.evidence.read(keyword, rest)
            return
        self.end_leaf()
        if keyword.startswith("#") and not self.proving:
            self.expressions.define(words)
        elif keyword in ("lemma", "theorem") and self.proving != "theorem":
            self.end_proof()
            self.expressions.get(exactly(2 if keyword == "lemma" else 1, rest)[0], "F")
            self.proving, self.lacks_steps = keyword, True
        elif not self.proving or keyword.startswith("#") or keyword in ("bridle", "lemma", "theorem", "end", *STEPS):
            raise Rejected(f"{quote(keyword)} is out of place")
        else:
            self.lacks_steps = False
            if keyword == "arithmetic":
                formula = self.expressions.get(exactly(1, rest)[0], "F")
                self.evidence = Evidence(self.expressions, formula, self.budget)
            elif keyword == "unchecked":
                exactly(0, rest)
                self.unchecked += 1

    def end_leaf(self) -> None:
        if self.evidence:
            self.evidence.finish()
            self.evidence = None
            self.accepted += 1

    def end_proof(self) -> None:
        self.end_leaf()
        if self.lacks_steps:
            raise Rejected(f"the {self.proving} before this line has no proof")

    def finish(self) -> None:
        self.end_proof()
        if self.proving != "theorem":
            raise Rejected("there is no theorem")


def check(data: bytes, budget: int = DEFAULT_BUDGET) -> tuple[int, int]:
    """The numbers of accepted and of unchecked leaves. Raises `Rejected`."""
    body = unseal(data)
    certificate, remaining = Certificate(Budget(budget)), lines(body)
    line, header = next(remaining, (1, [""]))
    if header != ["bridle", "certificate", "1"]:
        raise Rejected("the first line is not `bridle certificate 1`", line)
    for line, words in chain(remaining, [(body.count("\n") + 2, None)]):
        try:
            if words:
                certificate.read(words)
            else:
                certificate.finish()
        except Rejected as rejected:
            rejected.line = line
            raise
    return certificate.accepted, certificate.unchecked


def verdict(path: str, budget: int) -> tuple[bool, str]:
    """Whether the file passes, and what to say about it."""
    try:
        with open(path, "rb") as file:
            accepted, unchecked = check(file.read(MAX_BYTES + 1), budget)
    except OSError as error:
        return False, f"cannot be read: {error.strerror}"
    except MemoryError:
        return False, f"rejected: {TooLarge('the memory ran out')}"
    except Rejected as rejected:
        return False, f"rejected at line {rejected.line}: {rejected}"
    return unchecked == 0, f"{accepted} {'leaf' if accepted == 1 else 'leaves'} accepted, {unchecked} unchecked"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument(
        "--budget",
        type=int,
        default=DEFAULT_BUDGET,
        metavar="N",
        help="reject a file after about N operations on terms of polynomials (default: %(default)s)",
    )
    options = parser.parse_args()
    status = 0
    for path in options.files:
        passed, message = verdict(path, options.budget)
        encoding = sys.stdout.encoding
        print(f"{path}: {message}".encode(encoding, "backslashreplace").decode(encoding), flush=True)
        status |= not passed
    return status


if __name__ == "__main__":
    sys.exit(main())
