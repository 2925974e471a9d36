"""What the evaluation of any series offers, in one variable or in two."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..derive.evaluation import Barycentric, Casteljau, Clenshaw, Scheme
from ..numeric import FloatFormat, Vector
from ..spec.arguments import Values
from ..spec.model import Problem
from .probes import Probe


@dataclass(frozen=True)
class Evaluation(ABC):
    """The functions that evaluate one side's series."""

    problem: Problem
    side: str
    values: Sequence[Values]
    """Good ones of the real arguments, at which it is tried. Without any, one empty mapping."""

    @property
    @abstractmethod
    def irrational(self) -> bool:
        """Whether Python gives floats even for exact inputs."""

    @property
    @abstractmethod
    def method(self) -> str:
        """For the header; it completes "the source by"."""

    @property
    @abstractmethod
    def region(self) -> str:
        """Where the promise holds, such as "on [0, 1]"."""

    @abstractmethod
    def probes(self, number_format: FloatFormat, thorough: bool = False) -> Iterable[Probe]:
        """With numbers of the type. More of them measure a scheme than judge a module."""

    @abstractmethod
    def spots(self, number_format: FloatFormat, vector: Vector) -> Iterable[Probe]:
        """A few for the self-test, each on the beginning of this vector."""

    @property
    def remedy(self) -> str:
        """If it does not keep its accuracy. Empty if a lower degree or a scaled variable does."""
        return ""

    @property
    def size(self) -> int:
        """Of the longest vector."""
        return self.problem.shape(self.problem.largest)[self.side == "source"]


def method_of(scheme: Scheme) -> str:
    match kernel := scheme.kernel:
        case Clenshaw() if all(run.is_horner for run in kernel.runs):
            text = "Horner's rule"
        case Clenshaw():
            text = "Clenshaw's recurrence"
        case Casteljau():
            text = "a nested sum or de Casteljau's algorithm"
        case Barycentric():
            text = "the first barycentric form"
    if through := scheme.through:
        return f"a table to {through.space.source.strands[0].family.title}, and then {text}"
    return text
