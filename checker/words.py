"""The lines and words of a certificate, and the errors that reject one."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TypeVar

MAX_BYTES = 32 * 1024 * 1024
MAX_WORDS = 1_000_000
MAX_DIGITS = 80_000

WORD = re.compile(r"[^ \t\r\n]+")
LINE = re.compile(r"[^ \t\r\n][^\n]*")
COUNT = re.compile(r"0|[1-9][0-9]{0,8}")
DIGITS = re.compile(r"[0-9]+")

T = TypeVar("T")


class Rejected(Exception):
    """The certificate is malformed, or its evidence fails."""

    def __init__(self, reason: str, line: int = 1) -> None:
        super().__init__(reason)
        self.line = line


class TooLarge(Rejected):
    """The certificate is beyond a limit of size. It may still be correct."""

    def __init__(self, what: str, line: int = 1) -> None:
        super().__init__(f"too large: {what}", line)


def quote(word: str) -> str:
    """A word of the file, made short and safe to print."""
    return ascii(word if len(word) <= 40 else word[:40] + "...")


def exactly(number: int, words: Sequence[str]) -> Sequence[str]:
    if len(words) != number:
        raise Rejected(f"expected {number} operand(s), found {len(words)}")
    return words


def first(words: Sequence[str]) -> tuple[str, Sequence[str]]:
    """The first word and the others."""
    if not words:
        raise Rejected("the line ends too early")
    return words[0], words[1:]


def count(word: str, prefix: str = "") -> int:
    if not (word.startswith(prefix) and COUNT.fullmatch(word, len(prefix))):
        raise Rejected(f"expected {prefix + ' and ' if prefix else ''}a count, found {quote(word)}")
    return int(word[len(prefix) :])


def named(word: str, prefix: str, items: Sequence[T]) -> T:
    """The item that a word such as `#3`, `s3` or `f3` names."""
    index = count(word, prefix)
    if index >= len(items):
        raise Rejected(f"there is no {word} here")
    return items[index]


def digits(word: str) -> int:
    if not DIGITS.fullmatch(word):
        raise Rejected(f"expected digits, found {quote(word)}")
    word = word.lstrip("0")
    if len(word) > MAX_DIGITS:
        raise TooLarge(f"a number has more than {MAX_DIGITS} digits")
    value = 0
    for start in range(0, len(word), 600):  # `int` may be set to refuse more than 640 digits.
        piece = word[start : start + 600]
        value = value * 10 ** len(piece) + int(piece)
    return value


def checksum(text: str) -> str:
    spaced = re.sub(r"[ \t\r\n]+", " ", text + " ").lstrip(" ")
    return f"{zlib.crc32(spaced.encode()):08x}"


def unseal(data: bytes) -> str:
    """The text before the line `end CHECKSUM`, if the checksum is right."""
    if len(data) > MAX_BYTES:
        raise TooLarge("the file has more than 32 MiB")
    try:
        text = data.decode().removeprefix("\ufeff").rstrip(" \t\r\n")
    except UnicodeDecodeError as error:
        raise Rejected("the file is not UTF-8", data.count(b"\n", 0, error.start) + 1) from None
    body, _, last = text.rpartition("\n")
    seal, line = WORD.findall(last), text.count("\n") + 1
    if len(seal) != 2 or seal[0] != "end":
        raise Rejected("the last line is not `end CHECKSUM`", line)
    if seal[1] != checksum(body):
        raise Rejected("the checksum is wrong", line)
    return body


def lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """The number and the words of each line that has a word."""
    number, position = 1, 0
    for match in LINE.finditer(text):
        number += text.count("\n", position, match.start())
        position = match.end()
        if len(match[0]) > MAX_WORDS and any(islice(WORD.finditer(match[0]), MAX_WORDS, None)):
            raise TooLarge(f"a line has more than {MAX_WORDS} words", number)
        yield number, WORD.findall(match[0])
