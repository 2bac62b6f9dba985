"""The judge of the differential test must tell the true samples from the false ones."""

from __future__ import annotations

import shutil
import unittest

import changes
import judge
import samples
from differential import formulas


@unittest.skipUnless(shutil.which("z3"), "needs the program z3")
class Judge(unittest.TestCase):
    def test_samples(self) -> None:
        for group, expected in ((samples.TRUE, "unsat"), (samples.FALSE, "sat")):
            queries = {}
            for name, sample in group.items():
                (formula,) = formulas(changes.read(samples.leaf(sample[0], "")))
                queries[name] = judge.Query().script(formula)
            answers = judge.ask_z3(list(queries.values()), milliseconds=10_000)
            self.assertEqual(dict(zip(queries, answers)), dict.fromkeys(queries, expected))
