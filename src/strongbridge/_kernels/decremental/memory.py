"""The memory that a joint decomposition needs, checked before any is taken."""

from strongbridge._kernels.decremental.decomposition import FIELDS
from strongbridge._kernels.decremental.piece_table import RECORD
from strongbridge._memory import available_memory
from strongbridge.errors import TooLargeError

NEGLIGIBLE = 2**22  # bytes; filling these is quicker than reading the limits


def memory_needed(n: int, m: int) -> int:
    """Return the bytes for n vertices on cycles and m edges among them."""
    nodes, rows, weights = 3 * 4 * FIELDS, 2 * 4 * RECORD, 8
    trees = 2 * (8 + 8)  # two `ComponentTrees`: their counts, and their lists of gains
    return (nodes + rows + weights + trees) * n * n + 500 * n + 100 * m


def check_memory(needed: int, n: int) -> None:
    """Refuse a structure of so many bytes, on n vertices, unless it fits."""
    if needed > NEGLIGIBLE and needed > (free := available_memory()):
        raise TooLargeError(
            f'engine="decremental" needs about {_amount(needed)} for {n:,} vertices, '
            f'and {_amount(free)} is available; engine="auto" needs linear memory'
        )


def _amount(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 10**9 else f"{size / 1e6:,.0f} MB"
