"""What Bazel and GCC mean by the DOT that they write."""

import re

from strongbridge._inputs.vertex_index import show
from strongbridge.formats.documents.described import Described
from strongbridge.formats.documents.document import Document

_TARGET = r"(?:@[^\s/\\]*+)?//[^\\\n]*+"
# Bazel draws targets with the same neighbours as one node, with a line for each.
MERGED_TARGETS = re.compile(
    rf"{_TARGET}(?:\\n{_TARGET})*(\\n\.\.\. ?and \d+ more.*|\\n{_TARGET})"
)
_GCC_ENTRY = re.compile(r"fn_\d+_basic_block_0")


def bazel_targets(document: Document, name: str) -> list[str]:
    """Return the targets that a node stands for, or none if it is not Bazel's."""
    if not (found := MERGED_TARGETS.fullmatch(name)):
        return []
    if found[1].startswith("\\n..."):
        raise document.error(
            f"Bazel has merged targets and left some out of {show(name)}; "
            "run bazel query with --nograph:factored"
        )
    return list(dict.fromkeys(name.split("\\n")))


def gcc_entries(found: Described) -> list[int]:
    """Return the entry block of each function in a flow graph from GCC."""
    labels = found.attributes.get("label", {})
    entries = (v for v, label in labels.items() if label == "ENTRY")
    return [v for v in entries if _GCC_ENTRY.fullmatch(found.names[v])]
