"""Read and write graphs as files. docs/formats.md gives the rules and the limits."""

from strongbridge.formats.loading import Reading, load, read
from strongbridge.formats.registry import FORMATS
from strongbridge.formats.saving import WRITERS, choose_format, write
from strongbridge.formats.side_files.updates import Update, read_updates
from strongbridge.formats.side_files.vertex_tables import read_coordinates, read_weights

__all__ = [
    "FORMATS",
    "WRITERS",
    "Reading",
    "Update",
    "choose_format",
    "load",
    "read",
    "read_coordinates",
    "read_updates",
    "read_weights",
    "write",
]
