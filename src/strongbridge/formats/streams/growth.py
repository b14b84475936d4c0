"""The limit on how much a compressed file may unpack to."""

from strongbridge.errors import TooLargeError
from strongbridge.formats.streams.source import Source

# Bytes that any file may give, and further ones for each byte that it has.
FREE_EXPANSION = 128 << 20
MAX_EXPANSION = 200
# The same for items that each take a Python object, such as the values in JSON.
FREE_ITEMS = 4_000_000
MAX_ITEMS = 20


def grows_too_much(stored: int, size: int, items: int = 0) -> bool:
    """Return whether `stored` bytes may not unpack to so many bytes and items."""
    return (
        size > FREE_EXPANSION + MAX_EXPANSION * stored
        or items > FREE_ITEMS + MAX_ITEMS * stored
    )


def check_growth(source: Source, size: int, items: int, what: str) -> None:
    """Raise `TooLargeError` if the file unpacks to too many bytes or items."""
    if grows_too_much(source.stored_size, size, items):
        raise source.error(
            f"the {what} grows past the limit for a file of {source.stored_size:,} "
            "bytes; if it is sound, save it as uncompressed text",
            kind=TooLargeError,
        )
