"""What the analyses return. Each makes its Python objects on demand."""

from strongbridge.results.components import Components
from strongbridge.results.failure import Failure
from strongbridge.results.loss import Loss
from strongbridge.results.ranking import Ranking, WeakSpot

__all__ = ["Components", "Failure", "Loss", "Ranking", "WeakSpot"]
