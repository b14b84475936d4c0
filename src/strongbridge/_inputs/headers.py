"""What people call the columns of an edge table."""

import re


def _set_of(text: str) -> set[str]:
    return set(text.split())


_PAIRS = re.findall(
    r"(\w+)/(\w+)",
    """
    source/target from/to src/dst src/dest src/tgt src/trg src/target source/dest
    source/destination origin/destination origin/dest orig/dest u/v caller/callee
    tail/head start/end init/term parent/child sender/receiver sender/recipient
    predecessor/successor pred/succ upstream/downstream citing/cited importer/imported
    follower/followee follower/followed dependent/dependency package/dependency
    supplier/customer departure/arrival von/nach quelle/ziel origen/destino
    """,
)
# These count only beside a filler, as in "node1": alone they are common names.
_NUMBERED_PAIRS = [("1", "2"), ("a", "b"), ("i", "j")]
_FILLERS = {"node", "nodes", "vertex", "id", "name", "no", "nr", "number", "code"}
_MEASURES = re.compile(
    r"\b(?:time|date|datetime|timestamp|year|month|day|hour|lat|latitude|lon|lng"
    r"|longitude)\b"
)
_VALUES = re.compile(
    r"w|t|(?:is )?(?:(?:un)?directed|one ?way)|geometry|wkt"
    r"|(?:.* )?(?:weight|length|cost|dist|distance|capacity|count|value|time"
    r"|timestamp|date|rating|sign|flow|amount|type|label|remarks?|notes?|comments?)\b.*"
)
# Neo4j's import files, as in "personId:START_ID(Person)".
_NEO4J_END = re.compile(r"[^:]*:(START|END)_ID(?:\((.*)\))?")
# Kinds of thing, each of which has ids of its own in a database.
_THINGS = _set_of(
    """
    user item movie product group order author paper tag course student book song
    artist playlist account role team project category actor film
    """
)
_RELATIONS = {word for pair in _PAIRS for word in pair} | _set_of(
    """
    depends dependencies deps requires required requirement imports calls uses needs
    neighbor neighbour next prev previous manager boss reports friend link links linked
    ref reference references other connected related owner member cites follows
    dep prerequisite prereq payer payee buyer seller vendor producer consumer provider
    publisher subscriber supervisor teacher kunde lieferant
    """
)
_DESCRIPTIONS = _set_of(
    """
    label name title x y lat lon lng latitude longitude coord population description
    people age degree color colour
    """
)
_COLUMN_WORDS = {*_FILLERS, *_THINGS, *_RELATIONS, *_DESCRIPTIONS} | _set_of(
    """
    module service component class function file library artifact task job person
    employee station stop page url entity key on by of is first second left right
    pkg crate gene protein city airport airline company uid uuid
    """
)


def words(name: str) -> list[str]:
    """Split a column's name, be it "FromNodeId", "from_node" or "node1"."""
    if end := _NEO4J_END.fullmatch(name[:200]):
        return [end[1].lower()]
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200])
    name = re.sub(r"(?i)(node)(?=id)|(?<=[a-z])(?=(?:node|vertex)|id\b)", r"\1 ", name)
    return re.findall(r"[^\W\d_]+|\d+", name.casefold())


def find_ends(names: list[str], *, loosely: bool) -> list[tuple[int, int]]:
    """Return the pairs of columns whose names say source and target.

    Loosely, any other words may stand beside those, if they are the same in both,
    as in "Source airport" and "Destination airport".
    """
    split = [words(name) for name in names[:1000]]
    exact = [[word for word in parts if word not in _FILLERS] for parts in split]
    found = _pairs(split, _PAIRS, 1) or _pairs(exact, _PAIRS, 1)
    padded = [e if e != s else [] for e, s in zip(exact, split, strict=True)]
    found = found or _pairs(padded, _NUMBERED_PAIRS, 1)
    if loosely and not found:
        return _pairs(split, _PAIRS, 2) or _pairs(exact, _PAIRS, 2)
    return found


def _pairs(
    columns: list[list[str]], pairs: list[tuple[str, str]], length: int
) -> list[tuple[int, int]]:
    places: dict[str, list[tuple[int, set[str]]]] = {}
    for i, parts in enumerate(columns):
        for word in parts if len(parts) == length else ():
            places.setdefault(word, []).append((i, set(parts) - {word}))
    for source, target in pairs:
        if found := [
            (i, j)
            for i, rest in places.get(source, ())
            for j, other in places.get(target, ())
            if rest == other
        ]:
            return found
    return []


def choose_ends(names: list[str]) -> tuple[int, int] | None:
    """Return the source and target columns under a header, or None if in doubt."""
    names = ["" if _is_measure(name) else name for name in names]
    if found := find_ends(names, loosely=True):
        return found[0] if len(found) == 1 else None
    others = [i for i, name in enumerate(names) if not is_value(name)]
    if len(others) == 2 and not is_target(names[others[0]]):
        return others[0], others[1]
    return None


def is_value(name: str) -> bool:
    """Return whether a column's name says that it describes the edge."""
    return not name or bool(_VALUES.fullmatch(" ".join(words(name))))


def _is_measure(name: str) -> bool:
    """Return whether a column holds times or positions, which have a start and end."""
    return bool(_MEASURES.search(" ".join(words(name))))


def is_target(name: str) -> bool:
    """Return whether a column's name has a word for an edge's target."""
    return not {"target", "to", "dst", "dest", "destination"}.isdisjoint(words(name))


def has_column_word(name: str) -> bool:
    """Return whether a name has any word that columns go by."""
    return any(len(word) > 2 and word in _COLUMN_WORDS for word in words(name))


def is_column_name(name: str) -> bool:
    """Return whether a name has only words that columns go by, as "n.name" has."""
    parts = [word for word in words(name) if len(word) > 1 or word.isdigit()]
    return bool(parts) and (is_value(name) or _COLUMN_WORDS.issuperset(parts))


def is_own_id(name: str) -> bool:
    """Return whether a column names the row's own vertex, as "node_id" does."""
    return bool(parts := words(name)) and _FILLERS.issuperset(parts)


def refers_to_vertex(name: str) -> bool:
    """Return whether a column seems to name another vertex, as "parent" does."""
    parts = words(name)
    is_id = not is_own_id(name) and not {"id", "node", "vertex"}.isdisjoint(parts)
    return is_id or not _RELATIONS.isdisjoint(parts)


def describes_vertices(names: list[str]) -> bool:
    """Return whether a header has an id, a label or a place, and no second vertex."""
    split = [words(name) for name in names[:1000]]
    if split and len(split[0]) > 1 and split[0][-1] == "id":  # "stop_id,stop_name"
        stem = set(split[0]) - _RELATIONS - _FILLERS
        split = [[word for word in parts if word not in stem] for parts in split]
    names = [" ".join(parts) for parts in split]
    ids = [name for name in names if is_own_id(name)]
    return (
        bool(ids)
        and not any(map(refers_to_vertex, names))
        and any(
            parts and _DESCRIPTIONS.issuperset(parts)
            for name, parts in zip(names, split, strict=True)
            if name != ids[0]
        )
    )


def id_space(name: str) -> str:
    """Return the space that a column of Neo4j's says its ids are from, or ""."""
    return (end[2] or "") if (end := _NEO4J_END.fullmatch(name[:200])) else ""


def kind_of_thing(name: str) -> str:
    """Return "user" for a column such as "user_id", or else ""."""
    match words(name):
        case [thing, "id"] if thing in _THINGS:
            return thing
    return ""
