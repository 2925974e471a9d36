"""Keys that fall back on the spec's defaults."""

from dataclasses import dataclass
from typing import Any

from ..document import Place
from ..schema import Keys


@dataclass(frozen=True)
class Layered:
    """A module's own keys over the spec's defaults, or a piece's keys over both."""

    own: Keys
    own_place: Place
    below: "Layered | None" = None

    @staticmethod
    def of(own: Keys, place: Place, defaults: Keys) -> "Layered":
        return Layered(own, place, Layered(defaults, Place(place.file, ("defaults",), place.lines)))

    def under(self, own: Keys, place: Place) -> "Layered":
        """These keys as the defaults of others."""
        return Layered(own, place, self)

    def inside(self, name: str) -> "Layered":
        """The keys of a mapping such as `c`, which merges key by key."""
        below = self.below and self.below.inside(name)
        return Layered(getattr(self.own, name), self.own_place / name, below)

    def is_own(self, name: str) -> bool:
        return name in self.own.model_fields_set

    def _giving(self, name: str) -> "Layered | None":
        """The first layer that gives the key."""
        return self if self.is_own(name) else self.below and self.below._giving(name)

    def __getitem__(self, name: str) -> Any:
        return getattr((self._giving(name) or self).own, name)

    def place(self, name: str) -> Place:
        key = type(self.own).model_fields[name].alias or name
        return (self._giving(name) or self).own_place / key
