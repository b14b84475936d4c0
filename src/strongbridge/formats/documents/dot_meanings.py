"""What DOT's attributes mean to Graphviz, and what Bazel and GCC mean by theirs."""

import re
from functools import cache

from strongbridge._inputs.vertex_index import show
from strongbridge.formats.documents.described import Described
from strongbridge.formats.documents.document import Document
from strongbridge.formats.streams.text import unescaped

_TAG = re.compile(r"<(/?\w*)[^<>]*+>")
_BREAKS = {"br", "/td", "/tr"}
_FIELD = re.compile(r"(?:\\.|<[^<>]*+>|[^\\{}|])++", re.DOTALL)
_PORT = re.compile(r"(\\.)|<[^<>]*+>", re.DOTALL)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_MEANINGS = {"n": "\n", "l": "\n", "r": "\n", **{c: f"\\{c}" for c in "GETH"}}
# A longer label keeps its \N. Else one default label, filled in for each node, could
# use up the memory.
_LONGEST_FILLED = 100
_TARGET = r"(?:@[^\s/\\]*+)?//[^\\\n]*+"
# Bazel draws targets with the same neighbours as one node, with a line for each.
MERGED_TARGETS = re.compile(
    rf"{_TARGET}(?:\\n{_TARGET})*(\\n\.\.\. ?and \d+ more.*|\\n{_TARGET})"
)
_GCC_ENTRY = re.compile(r"fn_\d+_basic_block_0")


class Markup(str):
    """The text of a label that stood in angle brackets, and so is HTML."""


def interpret_attributes(found: Described) -> None:
    """Replace labels by the text that Graphviz draws, and take x and y from `pos`."""
    attributes = found.attributes
    labels, shapes = attributes.get("label", {}), attributes.get("shape", {})
    drawn = cache(_drawn)  # a default label is the same for many
    for v, label in list(labels.items()):
        name = found.names[v]
        if label == "\\N":  # the default
            del labels[v]
            continue
        fills = len(label) <= _LONGEST_FILLED and "\\N" in label
        is_record = shapes.get(v) in ("record", "Mrecord")
        labels[v] = drawn(
            label, type(label) is Markup, is_record, name if fills else "\\N"
        )
    edge_labels = found.values.get("label", {})
    for e, label in edge_labels.items():
        edge_labels[e] = drawn(label, type(label) is Markup, False, "\\N")
    for v, place in attributes.get("pos", {}).items():
        if len(place) < 100 and len(axes := place.removesuffix("!").split(",")) > 1:
            attributes.setdefault("x", {}).setdefault(v, axes[0])
            attributes.setdefault("y", {}).setdefault(v, axes[1])


def _drawn(label: str, is_markup: bool, is_record: bool, name: str) -> str:
    if is_markup:
        text = _TAG.sub(lambda tag: " " * (tag[1].lower() in _BREAKS), label)
        return unescaped(" ".join(text.split()))
    if is_record:
        fields = (_PORT.sub(r"\1", field).strip() for field in _FIELD.findall(label))
        label = " | ".join(filter(None, fields))
    if "\\" in label:
        meanings = _MEANINGS | {"N": name}
        label = _ESCAPE.sub(lambda e: meanings.get(e[1], e[1]), label).rstrip("\n")
    return unescaped(label)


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
