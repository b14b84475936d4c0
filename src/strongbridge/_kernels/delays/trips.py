"""The delays of all trips, as the sum of those from each origin."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge._kernels.base.keys import Indices
from strongbridge._kernels.delays.failures import Delays
from strongbridge._kernels.delays.routes import Roads

Floats = NDArray[np.float64]

# Origins that are summed together. It is fixed, so that floats round alike on any
# number of threads or machines.
BATCH = 32


class Trips(NamedTuple):
    """A network and the trips on it, as arrays that can be sent to another machine.

    From `origins[k]` there are `scale[k] * amounts[i]` trips to each destination i. If
    there are `spans`, that goes only for the i in `range(*spans[k])`, whose vertex is
    `destinations[i]`.
    """

    n: int
    tails: Indices
    heads: Indices
    lengths: Floats
    of_edges: bool
    origins: Indices
    scale: Floats
    amounts: Floats
    spans: NDArray[Any] | None = None
    destinations: Indices | None = None

    def sample(self, size: int) -> "Trips":
        """Return the trips from some random origins, scaled up to stand for all."""
        # RandomState promises the same numbers in every release of NumPy.
        chosen = np.sort(np.random.RandomState(0).permutation(len(self.origins))[:size])
        return self._replace(
            origins=self.origins[chosen],
            scale=self.scale[chosen] * (len(self.origins) / size),
            spans=None if self.spans is None else self.spans[chosen],
        )

    def batches(self) -> list[range]:
        """Return the positions in `origins`, in groups."""
        every = range(len(self.origins))
        return [every[k : k + BATCH] for k in every[::BATCH]]

    def figures(self, batch: range) -> Floats:
        """Return the delays and the trips cut off, as two rows, for some origins."""
        roads = Roads(self.n, self.tails.data, self.heads.data, self.lengths.data)
        delays = Delays(roads, self.of_edges)
        for k in batch:
            weights: NDArray[Any] = self.amounts
            if self.spans is not None and self.destinations is not None:
                listed = slice(*self.spans[k])
                weights = np.bincount(
                    self.destinations[listed], weights[listed], self.n
                )
            start = np.array(self.origins[k : k + 1])
            delays.add(start.data, weights.data, self.scale[k], starts_fail=False)
        return np.array([delays.delay, delays.cut_off])
