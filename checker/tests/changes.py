"""Cuts leaves out of certificates, and makes random changes to them."""

from __future__ import annotations

import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from itertools import takewhile
from random import Random
from typing import TypeVar

from evidence import STEPS
from expressions import COMPARISONS, LABELLED, SIGNATURES
from words import lines, unseal

T = TypeVar("T")
Lines = list[list[str]]  # All of a certificate but its `end`.

NUMBERS = ("0", "1", "2", "3", "4", "0.5", "1.5", "0.25", "1.0", "01", "10", "0.001")
ODD_NUMBERS = (
    "00",
    "-1",
    "+1",
    "1.",
    ".5",
    "1e1",
    "1_0",
    "\u0663",
    "\u00b2",
    "2001",
    "999999999",
    "9" * 10,
    "7" * 5000,
)
ODD_BYTES = (
    *(bytes([b]) for b in b" \t\r\n\v\f\0#-+*^,{}()/.sf019"),
    b"\xff",
    b"\xc2\xa0",
    b"\xc2\x85",
    b"\xef\xbb\xbf",
)
KINDS = ("free", "inverse", "root", "abs", "power", "function", "apply", "predicate", "witness")


def read(data: bytes) -> Lines:
    return [words for _, words in lines(unseal(data))]


def references(words: Sequence[str]) -> list[int]:
    return [int(word[1:]) for word in words if re.fullmatch(r"#[0-9]{1,9}", word)]


def leaves(certificate: Lines) -> Iterator[Lines]:
    """Each leaf as a certificate of its own, with only the expressions that it needs."""
    expressions = [words for words in certificate if words[0].startswith("#")]
    for position, words in enumerate(certificate):
        if words[0] == "arithmetic":
            proof = [["theorem", words[1]], words, *takewhile(lambda w: w[0] in STEPS, certificate[position + 1 :])]
            needed = {index for step in proof for index in references(step)}
            for index in reversed(range(len(expressions))):
                if index in needed:
                    needed.update(references(expressions[index]))
            names = {f"#{old}": f"#{new}" for new, old in enumerate(sorted(needed))}
            kept = [certificate[0], *(expressions[index] for index in sorted(needed)), *proof]
            yield [[names.get(word, word) for word in line] for line in kept]


def pick(random: Random, text: Lines, wanted: Callable[[list[str]], bool]) -> list[str]:
    """A line that is wanted. Like each change, it raises `IndexError` if there is nothing to choose from."""
    return random.choice([words for words in text if words and wanted(words)])


def is_expression(words: list[str]) -> bool:
    return len(words) > 2 and words[1] == "=" and words[2] in SIGNATURES and bool(references(words[:1]))


def is_step(words: list[str]) -> bool:
    return len(words) > 1 and words[0] != "bridle" and not words[0].startswith("#")


def is_evidence(words: list[str]) -> bool:
    return len(words) > 1 and words[0] in STEPS


def of_sort(text: Lines, sort: str, below: int) -> list[str]:
    table = [words for words in text[: below + 1] if is_expression(words)]
    if sort in "BV":
        return [words[0] for words in table if words[2] in ("variable", "prime")]
    return [words[0] for words in table if SIGNATURES[words[2]][0] == sort.replace("R", "F")]


def operator(random: Random, text: Lines) -> None:
    """Another comparison, connective, quantifier, operation or kind of variable."""
    words = pick(random, text, is_expression)
    old = words[2]
    shape = (SIGNATURES[old], old in LABELLED)
    others = [new for new in SIGNATURES if (SIGNATURES[new], new in LABELLED) == shape and new not in (old, "number")]
    words[2] = random.choice([] if old == "number" else others)


def comparison(random: Random, text: Lines) -> None:
    words = pick(random, text, lambda w: len(w) > 2 and w[2] in COMPARISONS)
    words[2] = random.choice(COMPARISONS)


def label(random: Random, text: Lines) -> None:
    """Another number or name."""
    words = pick(random, text, lambda w: is_expression(w) and w[2] in LABELLED)
    if words[2] == "number":
        words[3] = random.choice(ODD_NUMBERS if random.random() < 0.1 else NUMBERS)
    else:
        words[3] = pick(random, text, lambda w: is_expression(w) and w[2] in LABELLED and w[2] != "number")[3]


def operand(random: Random, text: Lines) -> None:
    """Another expression in the place of one, mostly of its sort."""
    words = pick(random, text, lambda w: bool(references(w[1:])))
    place = random.choice([i for i, word in enumerate(words) if i and references([word])])
    old = pick(random, text, lambda w: is_expression(w) and w[0] == words[place])
    sort = SIGNATURES[old[2]][0] if random.random() < 0.9 else random.choice("TFPV")
    words[place] = random.choice(of_sort(text, sort, (references(words[:1]) or [len(text)])[0]))


def wrap(random: Random, text: Lines) -> None:
    """A new operator around an expression."""
    words = pick(random, text, is_expression)
    index, sort = references(words)[0], SIGNATURES[words[2]][0]
    choices = [new for new, (result, sorts, more) in SIGNATURES.items() if result == sort and sort in sorts + more]
    new = random.choice(choices)
    sorts = SIGNATURES[new][1] + SIGNATURES[new][2]
    operands = [random.choice(of_sort(text, wanted, index + 1)) for wanted in sorts]
    operands[random.choice([i for i, wanted in enumerate(sorts) if wanted == sort])] = words[0]
    for line in text:
        binds = line[:2] == ["symbol", "free"] or (line[2:3] in (["forall"], ["exists"]) and sort == "T")
        for place, word in enumerate(line):
            for old in references([word]):
                line[place] = f"#{old + (old > index or (old == index and place > 0 and not binds))}"
    text.insert(index + 2, [f"#{index + 1}", "=", new, *(["f"] if new in LABELLED else []), *operands])


def substitute(random: Random, words: list[str], pattern: str, new: Callable[[str], str]) -> None:
    place, match = random.choice([(i, m) for i, word in enumerate(words) if i for m in re.finditer(pattern, word)])
    words[place] = words[place][: match.start()] + new(match[0]) + words[place][match.end() :]


def numeral(random: Random, text: Lines) -> None:
    """Another index, position, coefficient or exponent in a step."""

    def new(old: str) -> str:
        if random.random() < 0.05:
            return random.choice(ODD_NUMBERS)
        return str(random.choice([int(old) + 1, abs(int(old) - 1), random.randrange(int(old) + 3), 0]))

    substitute(random, pick(random, text, is_step), r"[0-9]{1,9}", new)


def sign(random: Random, text: Lines) -> None:
    flips = {"+": "-", "-": "+", "{-": "{", "{": "{-", "(": "(-", ",": ",-", "@": "@-", "@-": "@"}
    substitute(random, pick(random, text, is_step), r"[{@]-?|[-+(]|,(?=[0-9])", flips.__getitem__)


def exponent(random: Random, text: Lines) -> None:
    def new(old: str) -> str:
        return old.partition("^")[0] + random.choice(["", "^2", "^2", "^2", "^0", "^1", "^3"])

    substitute(random, pick(random, text, is_evidence), r"([sf][0-9]+|\})(\^[0-9]+)?", new)


def small(random: Random, prefix: str) -> str:
    return f"{prefix}{int(random.expovariate(0.6))}"


def polynomial(random: Random) -> str:
    s, t = small(random, "s"), small(random, "s")
    return random.choice(["0", "1", "-1", "2", "(1)/2", s, s, f"-{s}", f"{s}-{t}", f"{s}*{t}+1", f"({s}^2-1)/3"])


def factor(random: Random, text: Lines) -> None:
    """One more factor or product in a sum, or one more bound or range in a box."""
    words = pick(random, text, lambda w: is_evidence(w) and w[0] in ("sum", "box"))
    fact = small(random, "f")
    if random.random() < 0.5:
        words[random.randrange(1, len(words))] += "," + random.choice([fact, f"{{{polynomial(random)}}}"])
    elif words[0] == "sum":
        words += random.choice([[fact], [fact, fact + ",{-1}"], [fact + ",{0}"]])
    else:
        bounds = random.choice([fact, f"{fact},{small(random, 'f')}"])
        words.insert(random.randint(2, len(words)), f"{small(random, 's')},{random.choice(['1', '-1', '0'])},{bounds}")


def step(random: Random, text: Lines) -> None:
    """A new line of evidence, before or in the place of another."""
    f, s, p = small(random, "f"), small(random, "s"), polynomial(random)
    new = random.choice(
        [
            f"cases {f}",
            f"split {p} {random.choice(COMPARISONS)}",
            f"instance {f} {p}",
            f"define {s}",
            f"agree {s} {small(random, 's')}",
            f"sum {f}",
            f"box {f}",
            f"box {f} {s},1,{small(random, 'f')}",
        ]
    )
    place = random.choice([i for i, words in enumerate(text) if is_evidence(words) and words[0] != "symbol"])
    text[place : place + random.randrange(2)] = [new.split()]


def symbol(random: Random, text: Lines) -> None:
    """Another kind of symbol, or another argument."""
    words = pick(random, text, lambda w: is_evidence(w) and w[0] == "symbol")
    if random.random() < 0.5:
        words[1] = random.choice(KINDS)
    else:
        words[len(words) - random.randrange(2) :] = [polynomial(random)]


def shuffle_items(random: Random, items: list[T]) -> None:
    i = random.choice(range(len(items)))
    j, action = min(i + random.randint(1, 2), len(items) - 1), random.randrange(3)
    if action == 0:
        del items[i]
    elif action == 1:
        items.insert(i, copy(items[i]))
    else:
        items[i], items[j] = items[j], items[i]


def line(random: Random, text: Lines) -> None:
    """Drops, doubles or swaps lines, mostly of the proof."""
    start = sum(map(is_expression, text)) + 2 if random.random() < 0.9 else 0
    tail = text[start:]
    shuffle_items(random, tail)
    text[start:] = tail


def word(random: Random, text: Lines) -> None:
    """Drops, doubles or swaps words, mostly operands."""
    words = pick(random, text, bool)
    start = (3 if is_expression(words) else 1) if random.random() < 0.9 else 0
    tail = words[start:]
    shuffle_items(random, tail)
    words[start:] = tail


def damage(random: Random, data: bytes) -> bytes:
    place = random.randrange(len(data) + 1)
    new = random.choice([b"", bytes([random.randrange(256)]), random.choice(ODD_BYTES), random.choice(ODD_BYTES)])
    return data[:place] + new + data[place + random.randrange(2) :]


CHANGES = (
    operator,
    comparison,
    label,
    operand,
    wrap,
    numeral,
    numeral,
    sign,
    exponent,
    factor,
    step,
    symbol,
    line,
    word,
)


def write(text: Lines) -> bytes:
    return "".join(" ".join(words) + "\n" for words in text).encode()


def reseal(body: bytes) -> bytes:
    spaced = b"".join(word + b" " for word in re.findall(rb"[^ \t\r\n]+", body.removeprefix(b"\xef\xbb\xbf")))
    return body + b"\nend %08x\n" % zlib.crc32(spaced)


def change(random: Random, original: Lines) -> bytes:
    """A file that differs from the original by one to three changes."""
    before = reseal(write(original))
    while True:
        text = [words[:] for words in original]
        wanted = random.choice([1, 1, 1, 2, 2, 3])
        bytewise = random.random() < 0.08
        for _ in range(wanted - bytewise):
            with suppress(IndexError):
                random.choice(CHANGES)(random, text)
        body = write(text)
        if bytewise and random.random() < 0.1:
            data = damage(random, reseal(body))
        else:
            data = reseal(damage(random, body) if bytewise else body)
        if data != before:
            return data
