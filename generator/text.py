"""Text as editors, Windows and spreadsheets save it, and as headers print it."""

import codecs
import re
import textwrap
from pathlib import Path
from typing import BinaryIO

from . import limits
from .errors import SpecError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Minus signs, dashes and spaces that word processors put in place of the plain ones.
_PLAIN = str.maketrans("\u2212\u2013\u2010\u2011\u00a0\u202f\u2009", "----   ")
_UNBROKEN = re.compile(r"\([^()]{1,40}\)|\[[^][]{1,20}\]|\b[a-z] = |member [ij]\b")
_BETWEEN_FACTORS = re.compile(r"(?<=[)!])([*/]|(?=\())")


def read_file(path: Path, limit: int = limits.FILE_BYTES, guesses: list[str] | None = None) -> str:
    if re.search(r"[\0\ud800-\udc7f\udd00-\udfff]", str(path)):  # as a YAML escape can give
        raise SpecError(f"{printable(str(path))}: no file can have this name; check the path")
    try:
        with path.open("rb") as stream:
            return read_stream(stream, str(path), limit, guesses)
    except OSError as error:
        raise SpecError(f"{path}: cannot be read: {error.strerror}; check the path") from None


def read_stream(stream: BinaryIO, name: str, limit: int, guesses: list[str] | None = None) -> str:
    """The text with any byte-order mark removed and line ends made LF.

    A code page cannot be told from the bytes, so `guesses` is told when one is assumed.
    """
    data = stream.read(limit + 1)
    if len(data) > limit:
        raise SpecError(f"{name}: the file is past the limit of {limit >> 20} MiB; split it")
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            if encoding == "cp1252" and guesses is not None:
                guesses.append("took the text as Windows-1252, since it is not UTF-8")
            return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise SpecError(f"{name}:1: this is not a text file; save it as UTF-8")


def plain_signs(text: str) -> str:
    return text if text.isascii() else text.translate(_PLAIN)


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    if b"\0" in data:  # UTF-16 without a mark: ASCII leaves every other byte zero
        return ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def printable(text: str) -> str:
    """The text on one line, without control and direction characters that could disguise code."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def plus(name: str, number: int) -> str:
    """A name with a whole number added: n + 1, n or n - 2."""
    return f"{name} {'-' if number < 0 else '+'} {abs(number)}" if number else name


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(words: list[str], last: str = "and") -> str:
    """The words as in "a, b and c"."""
    return f" {last} ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def wrapped(text: str, width: int, first: str = "", rest: str = "") -> list[str]:
    """Lines that break neither a short bracket nor an equation such as n = 7."""
    glued = _UNBROKEN.sub(lambda match: match[0].replace(" ", "\0"), text)
    # A product too long for a line may break between its factors.
    glued = re.sub(r"\S{61,}", lambda match: _BETWEEN_FACTORS.sub("\\1\1 ", match[0]), glued)
    lines = textwrap.wrap(
        glued,
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ").replace("\1 ", "").replace("\1", "") for line in lines]
