"""Single points of failure in directed networks, and what each cuts off.

The names in `__all__` are the whole public interface. The modules under this
package are private, whatever they are called.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from strongbridge.access import Access
    from strongbridge.answer import Answer
    from strongbridge.connectivity import (
        Connectivity,
        strong_articulation_points,
        strong_bridges,
    )
    from strongbridge.convert import as_graph
    from strongbridge.dominators import (
        Dominators,
        PostDominators,
        dominance_frontiers,
        immediate_dominators,
        verify_dominators,
    )
    from strongbridge.errors import (
        CertificateError,
        Error,
        FormatError,
        NotConnectedError,
        StaleResultError,
        TooLargeError,
        UnknownEdgeError,
        UnknownVertexError,
        UnreachableError,
    )
    from strongbridge.formats import read, write
    from strongbridge.graph import Graph
    from strongbridge.locations import locate, within
    from strongbridge.multiple_failures.pair_spots import PairSpot, rank_pairs
    from strongbridge.multiple_failures.worst import worst_failures
    from strongbridge.question import Question, heap
    from strongbridge.remedies import Remedies, cure, verify_cure
    from strongbridge.results import (
        UNREACHABLE,
        Components,
        Failure,
        Loop,
        Loss,
        Ranking,
        WeakSpot,
    )
    from strongbridge.spanning import two_vertex_spanning_subgraph
    from strongbridge.trips import detours
    from strongbridge.twinless import CutPairs, Twinless

__version__ = "0.1.0"
__all__ = [
    "UNREACHABLE",
    "Access",
    "Answer",
    "CertificateError",
    "Components",
    "Connectivity",
    "CutPairs",
    "Dominators",
    "Error",
    "Failure",
    "FormatError",
    "Graph",
    "Loop",
    "Loss",
    "NotConnectedError",
    "PairSpot",
    "PostDominators",
    "Question",
    "Ranking",
    "Remedies",
    "StaleResultError",
    "TooLargeError",
    "Twinless",
    "UnknownEdgeError",
    "UnknownVertexError",
    "UnreachableError",
    "WeakSpot",
    "as_graph",
    "cure",
    "detours",
    "dominance_frontiers",
    "heap",
    "immediate_dominators",
    "locate",
    "rank_pairs",
    "read",
    "strong_articulation_points",
    "strong_bridges",
    "two_vertex_spanning_subgraph",
    "verify_cure",
    "verify_dominators",
    "within",
    "worst_failures",
    "write",
]


def __dir__() -> list[str]:
    return __all__  # keeps the modules out of tab completion


# Where the names are, from the lowest layer up. A name loads them until it is found.
_MODULES = """
    errors graph convert results connectivity dominators twinless access spanning trips
    remedies multiple_failures.pair_spots multiple_failures.worst formats locations
    question
"""

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import a name when it is first used, so that the package loads at once."""
        from importlib import import_module

        for module in _MODULES.split() if name in __all__ else ():
            if name in (offered := vars(import_module(f"{__name__}.{module}"))):
                return globals().setdefault(name, offered[name])
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
