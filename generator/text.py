"""Text files as editors, Windows and spreadsheets save them."""

import codecs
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


def read_file(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return read_stream(stream, str(path))
    except OSError as error:
        raise SpecError(f"{path}: cannot be read: {error.strerror}; check the path") from None


def read_stream(stream: BinaryIO, name: str) -> str:
    """The text with any byte-order mark removed and line ends made LF."""
    data = stream.read(limits.FILE_BYTES + 1)
    if len(data) > limits.FILE_BYTES:
        raise SpecError(f"{name}: the file is past the limit of 1 MiB; split it")
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise SpecError(f"{name}:1: this is not a text file; save it as UTF-8")


def plain_signs(text: str) -> str:
    return text.translate(_PLAIN)


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    if b"\0" in data:  # UTF-16 without a mark: ASCII leaves every other byte zero
        return ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]
