"""What the analyses return. Each makes its Python objects on demand."""

from strongbridge.results.components import Components
from strongbridge.results.failure import Failure
from strongbridge.results.loops import Loop
from strongbridge.results.loss import Loss
from strongbridge.results.moves import UNREACHABLE
from strongbridge.results.ranking import Ranking, WeakSpot

__all__ = [
    "UNREACHABLE",
    "Components",
    "Failure",
    "Loop",
    "Loss",
    "Ranking",
    "WeakSpot",
]
