"""Formats without a reader, which must not pass for tables."""

from strongbridge.formats.streams.source import Source, starts_with

_SIGNATURES = {
    "Zstandard": rb"\x28\xb5\x2f\xfd",
    "tar": rb".{257}ustar[ \0]",
    "Twice compressed": rb"\x1f\x8b|\xfd7zXZ\0|PK\x03\x04|BZh[1-9]1AY&SY",
    "Git LFS pointer": rb"version \S+git-lfs",
    "XML and HTML": rb"\s*+<(?:\?xml|!doctype|!--|html|gexf)",
}
_SUFFIXES = {
    ".xls": "Excel",
    ".adjlist": "Adjacency list",
    ".metis": "METIS",
    ".sif": "SIF",
    ".tgf": "Trivial Graph Format",
    ".nt": "RDF",
    ".ttl": "RDF",
}


def refuse_foreign(source: Source) -> None:
    titles = (
        title for title, start in _SIGNATURES.items() if starts_with(start)(source)
    )
    if title := next(titles, _SUFFIXES.get(source.suffix)):
        raise source.error(
            f"{title} files are not supported; if this is another format, give --format"
        )
