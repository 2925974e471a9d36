"""YAML as plain data that remembers its lines.

Every scalar stays text, so that 0.1 is never a float and a quoted number equals a bare one.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.events import (
    AliasEvent,
    CollectionEndEvent,
    CollectionStartEvent,
    MappingStartEvent,
    NodeEvent,
    ScalarEvent,
)
from ruamel.yaml.reader import ReaderError

from .. import limits
from ..errors import SpecError

Keys = tuple[str | int, ...]
_STANDARD_TAG = "tag:yaml.org,2002:"
_PLAIN_TAGS = {"!", "str", "int", "float", "bool", "null", "map", "seq", "timestamp", "value"}
_NULLS = {"", "~", "null", "Null", "NULL"}
_TAB_INDENTS = re.compile(r" *\t")


@dataclass(frozen=True)
class Place:
    """Where a value stands, for messages."""

    file: str = ""
    keys: Keys = ()
    lines: Mapping[Keys, int] = field(default_factory=dict, compare=False, repr=False)

    def __truediv__(self, key: str | int) -> "Place":
        return Place(self.file, (*self.keys, key), self.lines)

    def __str__(self) -> str:
        known = (self.keys[:end] for end in range(len(self.keys), -1, -1))
        line = next((self.lines[keys] for keys in known if keys in self.lines), None)
        file = f"{self.file}:{line}" if self.file and line else self.file
        path = "".join(f"[{k}]" if isinstance(k, int) else f".{k[:70]}" for k in self.keys)
        return ": ".join(part for part in (file, path.lstrip(".")) if part)

    def error(self, message: str) -> SpecError:
        return SpecError(f"{self}: {message}" if str(self) else message)


def read_yaml(text: str, file: str) -> tuple[Any, Place]:
    # YAML pasted from a web page has no-break spaces.
    lines = [_without_tabs(line) for line in text.replace("\u00a0", " ").split("\n")]
    text, reader = "\n".join(lines), _Reader(file)
    try:
        root = reader.parse(text)
    except SpecError:
        raise
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        if mark.line < len(lines) and _TAB_INDENTS.match(lines[mark.line]):
            raise reader.error(mark.line, "a tab indents this line; indent with spaces") from None
        begun = error.context_mark
        context = f" ({error.context}, from line {begun.line + 1})" if begun else ""
        raise reader.error(
            mark.line,
            f"not valid YAML: {error.problem}{context}; check brackets and indentation, and quote "
            "text that holds ':', ',' or '#'",
        ) from None
    except ReaderError as error:
        line = text.count("\n", 0, error.position)
        raise reader.error(line, "YAML allows no control character; remove it") from None
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        raise reader.error(0, f"not valid YAML: {error}; correct or remove it") from None
    return (None if root is None else reader.walk(root, ())), Place(file, (), reader.lines)


def _without_tabs(line: str) -> str:
    """YAML 1.2 allows a tab as white space anywhere but in indentation; the parsers do not."""
    content = line.lstrip(" \t")
    indent = line.removesuffix(content)
    if content[:1] in ("", "#"):
        indent = indent.replace("\t", "")
    return indent + content.replace("\t", " ")


def as_document(value: object, place: Place) -> Any:
    """Python data as `read_yaml` would give it. A float is read by its repr."""
    if len(place.keys) > limits.NESTING:
        raise place.error(f"nested past the limit of {limits.NESTING} levels")
    if isinstance(value, Mapping):
        return {str(key): as_document(item, place / str(key)) for key, item in value.items()}
    if getattr(value, "ndim", 0) and hasattr(value, "tolist"):  # an array, such as SciPy's knots
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [as_document(item, place / index) for index, item in enumerate(value)]
    if isinstance(value, int) and abs(value) >= 10**limits.CONSTANT_DIGITS:
        raise place.error(f"past the limit of {limits.CONSTANT_DIGITS} digits in a constant")
    return None if value is None else str(value)


@dataclass(slots=True)
class _Node:
    line: int
    text: str | None = None
    """The text of a scalar."""
    is_plain: bool = False
    is_null: bool = False
    is_mapping: bool = False
    children: "list[_Node] | tuple[()]" = ()
    """The items of a list, or a mapping's keys and values by turns."""

    def pairs(self) -> "Iterator[tuple[_Node, _Node]]":
        return zip(self.children[::2], self.children[1::2], strict=True)


class _Reader:
    """Builds the tree from the parser's events, so that limits apply before the rest is read."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.lines: dict[Keys, int] = {(): 1}
        self.size = 0

    def error(self, line: int, message: str) -> SpecError:
        return SpecError(f"{self.file}:{line + 1}: {message}")

    def too_deep(self, line: int) -> SpecError:
        return self.error(line, f"nested past the limit of {limits.NESTING} levels; flatten it")

    def grown(self, size: int, node: _Node) -> int:
        size += 2 + len(node.text or "")
        if size > limits.FILE_BYTES:
            raise self.error(
                node.line, "past the limit of 1 MiB with aliases expanded; split the spec"
            )
        return size

    def parse(self, text: str) -> _Node | None:
        # libyaml is some forty times quicker, but lacks parts of YAML 1.2.
        with suppress(YAMLError, UnicodeError):
            return self.tree(YAML(typ="safe").parse(text))
        return self.tree(YAML(typ="safe", pure=True).parse(text))

    def tree(self, events: Iterator[Any]) -> _Node | None:
        roots: list[_Node] = []
        open_lists, anchors, size = [(roots, False)], {}, 0
        for event in events:
            if isinstance(event, CollectionEndEvent):
                children, is_flow = open_lists.pop()
                if is_flow:
                    self.refuse_split_call(children)
            if not isinstance(event, NodeEvent):
                continue
            line = event.start_mark.line
            if roots and len(open_lists) == 1:
                raise self.error(line, "a second YAML document begins here; remove it or its '---'")
            if not isinstance(event, AliasEvent):
                node = anchors[event.anchor] = self.node(event, line)
            elif event.anchor in anchors:
                node = anchors[event.anchor]
            else:
                raise self.error(
                    line, f"no anchor '&{event.anchor[:70]}' comes before; add it, or quote the '*'"
                )
            size = self.grown(size, node)
            open_lists[-1][0].append(node)
            if isinstance(event, CollectionStartEvent):
                node.children = []
                open_lists.append((node.children, bool(event.flow_style)))
                if len(open_lists) > limits.NESTING + 1:
                    raise self.too_deep(line)
        return roots[0] if roots else None

    def node(self, event: Any, line: int) -> _Node:
        tag = str(event.tag).removeprefix(_STANDARD_TAG) if event.tag else None
        if tag and tag not in _PLAIN_TAGS:
            raise self.error(line, f"the YAML tag '{tag}' is not supported; remove it")
        if not isinstance(event, ScalarEvent):
            return _Node(line, is_mapping=isinstance(event, MappingStartEvent))
        is_plain = event.implicit[0]
        is_null = tag == "null" or (is_plain and event.value in _NULLS)
        return _Node(line, event.value, is_plain, is_null)

    def refuse_split_call(self, children: list[_Node]) -> None:
        """Refuses a call that YAML has split: in [] or {}, a comma ends a value even within ()."""
        parts: list[str] = []
        for node in children:
            text = node.text if node.is_plain and node.text else ""
            if text and (parts or text.count("(") > text.count(")")):
                parts.append(text)
                if text.count(")") > text.count("("):
                    whole = ", ".join(parts)[:200]
                    raise self.error(
                        node.line,
                        f"YAML splits {whole} at the comma; quote each expression that has one, "
                        'as in ["bernstein(2, 0)", "bernstein(2, 1)"]',
                    )

    def walk(self, node: _Node, keys: Keys, depth: int = 0) -> Any:
        self.size = self.grown(self.size, node)
        if depth > limits.NESTING:
            raise self.too_deep(node.line)
        if node.text is not None:
            return None if node.is_null else node.text
        if node.is_mapping:
            return self.mapping(node, keys, depth)
        items = []
        for index, item in enumerate(node.children):
            at = (*keys, index)
            self.lines[at] = item.line + 1
            items.append(self.walk(item, at, depth + 1))
        return items

    def mapping(self, node: _Node, keys: Keys, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        first_lines: dict[str, int] = {}
        for key, value in node.pairs():
            line, name = key.line, key.text
            if name is None:
                raise self.error(line, "a key must be a plain name")
            self.size += len(name)
            if name in first_lines:
                raise self.error(
                    line, f"duplicate key '{name}', first on line {first_lines[name]}; remove one"
                )
            first_lines[name] = line + 1
            if name == "<<":
                is_list = value.text is None and not value.is_mapping
                for source in value.children if is_list else [value]:
                    if not source.is_mapping:
                        raise self.error(line, "'<<' merges mappings only; give it an alias of one")
                    merged = self.walk(source, keys, depth + 1) | merged
            else:
                self.lines[(*keys, name)] = line + 1
                own[name] = self.walk(value, (*keys, name), depth + 1)
        return merged | own
