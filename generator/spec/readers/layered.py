"""Keys that fall back on the spec's defaults."""

from dataclasses import dataclass
from typing import Any

from ..document import Place
from ..schema import Keys


@dataclass(frozen=True)
class Layered:
    """A conversion's own keys over the spec's defaults."""

    own: Keys
    own_place: Place
    defaults: Keys
    defaults_place: Place

    def is_own(self, name: str) -> bool:
        return name in self.own.model_fields_set

    def _inherits(self, name: str) -> bool:
        return not self.is_own(name) and name in self.defaults.model_fields_set

    def __getitem__(self, name: str) -> Any:
        return getattr(self.defaults if self._inherits(name) else self.own, name)

    def place(self, name: str) -> Place:
        key = type(self.own).model_fields[name].alias or name
        return (self.defaults_place if self._inherits(name) else self.own_place) / key
