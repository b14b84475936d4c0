"""Tell a file's format from its first bytes and its name."""

import re

from strongbridge.formats.streams.source import Source

_REMARKS = rb"(?:\s++|[#%][^\n]*+|//[^\n]*+|/\*.*?\*/)*+"
_DIMACS_REMARKS = rb"(?:\s++|c\b[^\n]*+)*+"

# Formats that declare themselves; the first match counts.
_SIGNATURES = {
    "mtx": rb"\s*+%%?\s*MatrixMarket",
    "tntp": rb"(?:\s++|[<~][^\n]*+){0,99}?<(?:NUMBER OF \w+|END OF METADATA)>",
    "dimacs": _DIMACS_REMARKS
    + rb"(?:p[ \t]+(?:sp|edge|col|max|min|cnf|aux)[ \t]+\w+[ \t]+\w"
    + rb"|p[ \t]+\S+[ \t]+\d+[ \t]+\d+[ \t]*\n"
    + _DIMACS_REMARKS
    + rb"(?:[aen][ \t]+\d|\Z))",
    "parquet": rb"PAR1[\x15\x19]",
    "graphml": rb"(?:\s++|<\?.*?\?>|<!--.*?-->)*+"
    rb"<(?:!doctype\s++)?(?:[\w.-]++:)?graphml\b",
    "json": rb'\s*+(?:\{\s*["}]|\[\s*[\[\]{"])',
    "dot": _REMARKS
    + rb"(?:strict\b%s)?(?:di)?graph\b%s" % (_REMARKS, _REMARKS)
    + rb'(?:(?:"(?:[^"\\]|\\.)*+"[\s+]*+)++|<[^{]{0,200}>|[^\s{\[,;|/]++)?'
    + _REMARKS
    + rb"\{",
    "gml": _REMARKS
    + rb'(?:[a-z]\w*+\s++(?:"[^"]*+"|[-\d.]++)\s%s){0,20}graph%s\['
    % (_REMARKS, _REMARKS),
    "pajek": _REMARKS + rb"\*[ \t]*+(?:vertices|network|arcs|edges|partition|vector)\b",
    "konect": rb"\s*+%[ \t]*(?:(?:(?:un)?directed|bipartite)[ \t]+"
    rb"(?:\w*weighted|positive|\w*signed|dynamic)\b|(?:asym|sym|bip)\s)",
}
_SUFFIXES = {
    ".mtx": "mtx",
    ".tntp": "tntp",
    ".gr": "dimacs",
    ".dimacs": "dimacs",
    ".graphml": "graphml",
    ".gml": "gml",
    ".dot": "dot",
    ".gv": "dot",
    ".paj": "pajek",
    ".json": "json",
    ".parquet": "parquet",
}

# Formats without a reader, which must not pass for tables.
_UNSUPPORTED = {
    "Zstandard": rb"\x28\xb5\x2f\xfd",
    "tar": rb".{257}ustar[ \0]",
    "Twice compressed": rb"\x1f\x8b|\xfd7zXZ\0|PK\x03\x04|BZh[1-9]1AY&SY",
    "Git LFS pointer": rb"version \S+git-lfs",
    "XML and HTML": rb"\s*+<(?:\?xml|!doctype|!--|html|gexf)",
}
_UNSUPPORTED_SUFFIXES = {
    ".xls": "Excel",
    ".adjlist": "Adjacency list",
    ".metis": "METIS",
    ".sif": "SIF",
    ".tgf": "Trivial Graph Format",
    ".nt": "RDF",
    ".ttl": "RDF",
}


def detect(source: Source) -> str | None:
    """Return the name of the format, or None for a table of some kind."""
    if found := _first_match(_SIGNATURES, source.head):
        return found
    other = _first_match(_UNSUPPORTED, source.head)
    if other := other or _UNSUPPORTED_SUFFIXES.get(source.suffix):
        raise source.error(
            f"{other} files are not supported; if this is another format, give --format"
        )
    return _SUFFIXES.get(source.suffix)


def _first_match(patterns: dict[str, bytes], head: bytes) -> str | None:
    for name, pattern in patterns.items():
        if re.match(pattern, head, re.IGNORECASE | re.DOTALL):
            return name
    return None
