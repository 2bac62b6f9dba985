#!/usr/bin/env python3
"""Changes certificates at random, and compares `bridle verify` with the second checker.

The two must agree on every single leaf, neither may crash, and no leaf that either accepts may be false. Z3 judges
that, and `bridle smt` where Z3 is undecided. The exit status is 1 if anything fails.
"""

from __future__ import annotations

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
import traceback
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, chain, islice
from pathlib import Path
from random import Random
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

import changes
import judge
import samples
from check_arithmetic import DEFAULT_BUDGET, check
from evidence import STEPS
from expressions import Expression, Expressions
from words import Rejected, TooLarge

BATCH = 1000
SECONDS_PER_FILE = 20

# The errors of `bridle verify` that the format leaves to each checker.
SIZE = re.compile(r"too large")
NAMES = re.compile(r"in the theorem is no name|could mean two things")

FAILURES = ("disagreements", "crashes", "false leaves")


class Verdict(NamedTuple):
    status: str  # "verified", "partial", "rejected", "size", "names" or "crash".
    reason: str = ""

    @property
    def accepts(self) -> bool:
        return self.status in ("verified", "partial")


def ask_python(data: bytes) -> Verdict:
    try:
        _, unchecked = check(data, min(DEFAULT_BUDGET, 50_000 + 200 * len(data)))
    except Rejected as rejected:
        return Verdict("size" if isinstance(rejected, TooLarge) else "rejected", f"line {rejected.line}: {rejected}")
    except Exception:
        return Verdict("crash", traceback.format_exc())
    return Verdict("partial" if unchecked else "verified")


def ask_bridle(bridle: str, paths: Sequence[str]) -> list[Verdict]:
    """A process that dies or hangs is run again on each half of the files, to find the one at fault."""
    try:
        command = [bridle, "verify", "--json", *paths]
        done = subprocess.run(command, capture_output=True, timeout=SECONDS_PER_FILE + len(paths) / 10)
        answers = [json.loads(line) for line in done.stdout.splitlines()]
        trouble = f"exit status {done.returncode}: {done.stderr.decode(errors='replace')}"
        if done.returncode in (0, 1, 2) and [answer["file"] for answer in answers] == list(paths):
            return [classify(answer["status"], answer.get("error", "")) for answer in answers]
    except (subprocess.TimeoutExpired, ValueError) as error:
        trouble = type(error).__name__
    if len(paths) == 1:
        return [Verdict("crash", trouble)]
    return ask_bridle(bridle, paths[: len(paths) // 2]) + ask_bridle(bridle, paths[len(paths) // 2 :])


def classify(status: str, error: str) -> Verdict:
    if error.startswith("internal error"):
        return Verdict("crash", error)
    return Verdict("size" if SIZE.search(error) else "names" if NAMES.search(error) else status, error)


def is_one_leaf(text: changes.Lines) -> bool:
    """Whether the kernel has no say, so that the checkers must agree."""
    proof = [words for words in text[1:] if not words[0].startswith("#") and words[0] not in STEPS]
    return [words[0] for words in proof] == ["theorem", "arithmetic"] and proof[0][1:] == proof[1][1:]


def formulas(text: changes.Lines) -> Iterator[Expression]:
    """Those of the leaves."""
    expressions = Expressions()
    for words in text:
        if words[0].startswith("#"):
            expressions.define(words)
        elif words[0] == "arithmetic":
            yield expressions.get(words[1], "F")


class Run:
    def __init__(self, bridle: str, keep: Path | None) -> None:
        self.bridle, self.keep = bridle, keep
        self.counts: Counter[str] = Counter()
        self.judged: Counter[str] = Counter()
        self.kinds: Counter[str] = Counter()
        self.queries: set[str] = set()
        self.failures: Counter[str] = Counter()

    def fail(self, failure: str, data: bytes, detail: str) -> None:
        self.failures[failure] += 1
        if self.failures[failure] <= 5:
            print(f"{failure}: {detail}\n{data[:3000].decode('ascii', 'backslashreplace')}")
        if self.keep:
            self.keep.mkdir(parents=True, exist_ok=True)
            stem = self.keep / f"{failure.replace(' ', '-')}-{self.failures[failure]}"
            stem.with_suffix(".cert").write_bytes(data)
            stem.with_suffix(".txt").write_text(detail + "\n", errors="backslashreplace")

    def compare(self, data: bytes, ours: Verdict, theirs: Verdict) -> str:
        """The heading under which the file is counted."""
        statuses = (ours.status, theirs.status)
        if "crash" not in statuses:
            if "size" in statuses:
                return "too large for one or both"
            if theirs.status == "names":
                return "with names that Bridle refuses in a theorem"
            if ours.status == theirs.status:
                return "accepted by both" if ours.accepts else "rejected by both"
            if theirs.status == "rejected" and not is_one_leaf(changes.read(data)):
                return "rejected by Bridle alone, with steps of the kernel"
        self.fail("crashes" if "crash" in statuses else "disagreements", data, f"Python {ours}, Bridle {theirs}")
        return "failed"

    def test(self, files: Sequence[bytes]) -> list[str]:
        with tempfile.TemporaryDirectory() as folder:
            paths = [f"{folder}/{index}.cert" for index in range(len(files))]
            for path, data in zip(paths, files):
                Path(path).write_bytes(data)
            verdicts = ask_bridle(self.bridle, paths)
        headings, new = [], {}
        for data, theirs in zip(files, verdicts):
            ours = ask_python(data)
            headings.append(self.compare(data, ours, theirs))
            if ours.accepts or theirs.accepts:
                with suppress(Rejected):  # If only Bridle can read the file, `compare` has counted that.
                    new.update(dict.fromkeys(self.new_queries(changes.read(data)), data))
        self.decide(new)
        return headings

    def new_queries(self, text: changes.Lines) -> list[str]:
        """Counts an accepted file, and gives the queries for those of its leaves that are not judged yet."""
        self.kinds.update({" ".join(words[: 1 + (words[0] == "symbol")]) for words in text if words[0] in STEPS})
        new = []
        for query in map(judge.query, list(formulas(text))):
            if query is None:
                self.judged["too large for a solver (repeats count)"] += 1
            elif query not in self.queries:
                self.queries.add(query)
                new.append(query)
        return new

    def decide(self, files: dict[str, bytes]) -> None:
        """Judges the query of each file."""
        undecided = list(files)
        for solver in ("Z3", "bridle smt"):
            queries, undecided = undecided, []
            answers = judge.ask_z3(queries) if solver == "Z3" else judge.ask_bridle(self.bridle, queries)
            for query, answer in zip(queries, answers):
                if answer == "sat":
                    self.fail("false leaves", files[query], f"{solver} satisfies\n{query}")
                elif answer == "unsat":
                    self.judged[f"true by {solver}"] += 1
                else:
                    undecided.append(query)
        self.judged["undecided"] += len(undecided)


def changed_files(random: Random, pools: Sequence[Sequence[changes.Lines]], shares: Sequence[int]) -> Iterator[bytes]:
    """Within a pool, a small file is chosen more often, so that each gets about the same time."""
    weights = [list(accumulate(1 / (300 + len(changes.write(text))) for text in pool)) for pool in pools]
    while True:
        (index,) = random.choices(range(len(pools)), shares)
        (original,) = random.choices(pools[index], cum_weights=weights[index])
        yield changes.change(random, original)


def show(title: str, counts: Counter[str]) -> None:
    print(title)
    for heading, count in sorted(counts.items()):
        print(f"{count:9} {heading}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="holds certificates, *.cert")
    parser.add_argument("--bridle", required=True, metavar="PATH")
    parser.add_argument("--changes", type=int, default=10_000, metavar="N")
    parser.add_argument("--seed", type=int, default=0, metavar="S")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="write the files that fail to this folder")
    options = parser.parse_args()
    for program in (options.bridle, "z3"):
        if not shutil.which(program):
            parser.error(f"there is no program {program}")
    real = [path.read_bytes() for path in sorted(options.folder.rglob("*.cert"))]
    true = [samples.leaf(*sample) for sample in samples.TRUE.values()]
    false = [samples.leaf(formula, evidence) for formula, evidence, _ in samples.FALSE.values()]
    if not real:
        parser.error(f"{options.folder} holds no certificate")

    run = Run(options.bridle, options.keep)
    for data, heading in zip(real + true, run.test(real + true)):
        if heading not in ("accepted by both", "failed"):
            run.fail("disagreements", data, f"an unchanged certificate is {heading}")
    run.test(false)
    if not run.failures:
        whole = list(map(changes.read, real))
        leaves = list({changes.write(leaf): leaf for leaf in chain(*map(changes.leaves, whole))}.values())
        pools = [whole, leaves or whole, list(map(changes.read, true)), list(map(changes.read, false))]
        print(f"Seeds: {len(whole)} certificates, {len(leaves)} distinct leaves, {len(true + false)} samples")
        files = islice(changed_files(Random(options.seed), pools, [5, 45, 30, 20]), options.changes)
        while batch := list(islice(files, BATCH)):
            run.counts.update(run.test(batch))

    show(f"Changed files: {sum(run.counts.values())}", run.counts)
    show("Accepted files with each kind of line:", run.kinds)
    show("Distinct formulas of accepted leaves:", run.judged)
    print(", ".join(f"{run.failures[failure]} {failure}" for failure in FAILURES))
    return 1 if run.failures else 0


if __name__ == "__main__":
    sys.exit(main())
