"""YAML as plain data that remembers its lines.

Every scalar stays text, so that 0.1 is never a float and a quoted number equals a bare one.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode
from ruamel.yaml.reader import ReaderError

from .. import limits
from ..errors import SpecError

Keys = tuple[str | int, ...]
_STANDARD_TAG = "tag:yaml.org,2002:"
_PLAIN_TAGS = {"str", "int", "float", "bool", "null", "map", "seq", "timestamp", "value"}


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
    walker = _Walker(file)
    text = text.replace("\u00a0", " ")  # YAML pasted from a web page has no-break spaces
    try:
        walker.refuse_deep_nesting(text)
        root = YAML(typ="safe", pure=True).compose(text)
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        begun = error.context_mark
        context = f" ({error.context}, from line {begun.line + 1})" if begun else ""
        raise SpecError(
            f"{file}:{mark.line + 1}: not valid YAML: {error.problem}{context}; check brackets "
            "and indentation (spaces, not tabs), and quote text that holds ':', ',' or '#'"
        ) from None
    except ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise SpecError(f"{file}:{line}: YAML allows no control character; remove it") from None
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        raise SpecError(f"{file}:1: not valid YAML: {error}; correct or remove it") from None
    return (None if root is None else walker.walk(root, ())), Place(file, (), walker.lines)


def as_document(value: object, place: Place) -> Any:
    """Python data as `read_yaml` would give it. A float is read by its repr."""
    if len(place.keys) > limits.NESTING:
        raise place.error(f"nested past the limit of {limits.NESTING} levels")
    if isinstance(value, Mapping):
        return {str(key): as_document(item, place / str(key)) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [as_document(item, place / index) for index, item in enumerate(value)]
    if isinstance(value, int) and abs(value) >= 10**limits.CONSTANT_DIGITS:
        raise place.error(f"past the limit of {limits.CONSTANT_DIGITS} digits in a constant")
    return None if value is None else str(value)


class _Walker:
    def __init__(self, file: str) -> None:
        self.file = file
        self.lines: dict[Keys, int] = {(): 1}
        self.size = 0

    def error(self, line: int, message: str) -> SpecError:
        return SpecError(f"{self.file}:{line + 1}: {message}")

    def too_deep(self, line: int) -> SpecError:
        return self.error(line, f"nested past the limit of {limits.NESTING} levels; flatten it")

    def refuse_deep_nesting(self, text: str) -> None:
        """The parser's events need no recursion, unlike the tree that is built from them."""
        depth = 0
        for event in YAML(typ="safe", pure=True).parse(text):
            kind = type(event).__name__
            depth += kind.endswith("StartEvent") - kind.endswith("EndEvent")
            if depth > limits.NESTING + 2:
                raise self.too_deep(event.start_mark.line)

    def walk(self, node: Node, keys: Keys, depth: int = 0) -> Any:
        line = node.start_mark.line
        self.size += 2 + (len(node.value) if isinstance(node, ScalarNode) else 0)
        if self.size > limits.FILE_BYTES:
            raise self.error(line, "past the limit of 1 MiB with aliases expanded; split the spec")
        if depth > limits.NESTING:
            raise self.too_deep(line)
        tag = str(node.tag).removeprefix(_STANDARD_TAG)
        if tag not in _PLAIN_TAGS:
            raise self.error(line, f"the YAML tag '{tag}' is not supported; remove it")
        if isinstance(node, ScalarNode):
            return None if tag == "null" else node.value
        if isinstance(node, MappingNode):
            return self.mapping(node, keys, depth)
        items = []
        for index, item in enumerate(node.value):
            self.lines[(*keys, index)] = item.start_mark.line + 1
            items.append(self.walk(item, (*keys, index), depth + 1))
        return items

    def mapping(self, node: MappingNode, keys: Keys, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        first_lines: dict[str, int] = {}
        for key, value in node.value:
            line = key.start_mark.line
            if not isinstance(key, ScalarNode):
                raise self.error(line, "a key must be a plain name")
            name = key.value
            self.size += len(name)
            if name in first_lines:
                raise self.error(
                    line, f"duplicate key '{name}', first on line {first_lines[name]}; remove one"
                )
            first_lines[name] = line + 1
            if name == "<<":
                for source in [value] if isinstance(value, MappingNode) else value.value:
                    if not isinstance(source, MappingNode):
                        raise self.error(line, "'<<' merges mappings only; give it an alias of one")
                    merged = self.walk(source, keys, depth + 1) | merged
            else:
                self.lines[(*keys, name)] = line + 1
                own[name] = self.walk(value, (*keys, name), depth + 1)
        return merged | own
