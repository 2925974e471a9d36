"""The code of each evaluator."""

from ..plan.evaluators import Stepped, Stored, Walked
from ..plan.module import Module
from ..plan.moved import Moved
from .frame import Frame
from .moving import Mover
from .stepping import Stepper
from .tables import Data
from .walk import Walker

Source = Mover | Walker | Stepper | Data
"""Each has `entries`, and whatever more its kernels need."""


def source_of(module: Module, frame: Frame) -> Source:
    match evaluator := module.evaluator:
        case Moved():
            return Mover(module, frame, evaluator)
        case Walked():
            return Walker(evaluator, frame)
        case Stepped():
            return Stepper(evaluator, frame)
        case Stored():
            return Data(frame, evaluator, module.format)
