"""From an argument `X` to vertices, edges or weights.

An `X` is a vertex, a file, a frame, a test of an attribute such as "bridge=yes", a
shape, or a collection of those. Every argument and option that names parts of a network
goes through `Selector`.
"""

import io
import os
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strongbridge import formats
from strongbridge._inputs.edge_values import Column
from strongbridge._inputs.links import flags_at
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.weights import real_weights
from strongbridge._inputs.wording import count, no_such, no_such_vertex, too_few_copies
from strongbridge._kernels.base.keys import distinct
from strongbridge.errors import ArgumentError
from strongbridge.formats.maps.courses import UntouchedError
from strongbridge.formats.maps.frontage import Sites
from strongbridge.formats.maps.layer_reading import is_geopackage
from strongbridge.formats.maps.locating import FAR, Locator, Placement, Sited
from strongbridge.formats.maps.places import (
    Places,
    is_map,
    names_vertices,
    places_of,
    read_places,
    tagged_places,
)
from strongbridge.formats.side_files.conditions import (
    Condition,
    Raster,
    find_key,
    parse_condition,
    parse_raster,
)
from strongbridge.formats.side_files.lists import Listed, read_list
from strongbridge.formats.side_files.name_table import VertexFinder
from strongbridge.formats.streams.opening import open_source
from strongbridge.formats.streams.source import Source, recording
from strongbridge.questions.caller import (
    as_name,
    blaming,
    file_in,
    flag,
    rereadable,
    source,
    title,
)
from strongbridge.questions.names import Way
from strongbridge.questions.network import LoadedNetwork
from strongbridge.questions.words import amount, counts, is_are, sample

_OF_ROADS = "id", "length", "bridge", "tunnel"
_BY_NAME = "by its name", "by the name of a package"
_MOST_NOTED = 10  # items of one argument


class Selection(NamedTuple):
    """What an argument names: vertices and edges by number, and notes on how."""

    vertices: Sequence[int] = ()
    edges: Sequence[int] = ()
    notes: Sequence[str] = ()
    sites: Sites = Sites.at(())  # of the places for which those vertices stand
    shapes: Sequence[Any] = ()  # Shapely's, that touch those edges


class Weighing(NamedTuple):
    """The weight of each vertex, and notes on how they were found.

    Where `residents` are places, a vertex has the weight of those nearest to it.
    """

    weights: NDArray[Any] | None = None
    notes: Sequence[str] = ()
    residents: Sited | None = None
    unlisted: float = 0  # the weight of a vertex that is nearest to none of those


def tested_keys(given: Iterable[Any]) -> list[str]:
    """Return the attributes that some values of `X` test."""
    texts = [x for x in given if isinstance(x, str)]
    tests = filter(None, (parse_condition(x) for x in texts if file_in(x) is None))
    keys = [part.key for test in tests for part in test.parts]
    return [*keys, "bridge", "route"] if any(map(parse_raster, texts)) else keys


def as_file(given: Any) -> Any:
    """Return what to read a table from: a file's name, an open file, or a frame."""
    if hasattr(given, "columns") and hasattr(given, "to_csv"):  # pandas
        return io.StringIO(given.to_csv(index=any(given.index.names)))
    return (
        io.StringIO(given.write_csv()) if hasattr(given, "write_csv") else source(given)
    )


def _is_table(given: Any) -> bool:
    return hasattr(given, "columns") or hasattr(given, "read")


class Selector:
    """Finds the vertices, edges or weights that an argument names in one network."""

    def __init__(self, network: LoadedNetwork) -> None:
        self.network, self._names = network, network.names
        self._find = VertexFinder(network.graph)

    def select(
        self, name: str, given: Any, *, edges: bool = False, areas: bool = False
    ) -> Selection:
        """Return all that an argument names: vertices, and with `edges` those too.

        Then a shape names the edges that it touches, and with `areas` the vertices too.
        The argument's `name` is for notes and errors.
        """
        with blaming(name), recording(self.network.files):
            items = self._items(given, edges)
            pairs = [x for x in items if edges and self._is_pair(x)]
            numbers = self.numbers([self.edge(*pair) for pair in pairs])
            others = [x for x in items if not (edges and self._is_pair(x))]
            found = [self._select(item, edges, areas) for item in others]
        vertices, sites, shapes, notes = list[int](), [], list[Any](), list[str]()
        for item, one in zip(others, found, strict=True):
            vertices += one.vertices
            numbers += one.edges
            shapes += one.shapes
            sites.append(one.sites if len(one.sites.edges) else Sites.at(one.vertices))
            text = title(str(item)) if isinstance(item, str | int) else ""
            what = f"{name and flag(name)} {text}".strip()
            if len(items) <= _MOST_NOTED:
                notes += _match_in_words(name, what, one)
            notes += _warning_of(what, one.notes[1:])
        parts = [*dict.fromkeys(vertices)], [*dict.fromkeys(numbers)]
        return Selection(*parts, notes, Sites.joined(*sites), shapes)

    def ends(self, name: str, given: Any) -> Selection:
        """Return the "sources" or the "targets". Warn of a place that is of no use."""
        found = self.select(name, given)
        if "locator" not in vars(self) or not len(found.vertices):  # no places so far
            return found
        notes = list(found.notes)
        lonely = self.locator.detached(found.sites, outwards=name == "sources")
        if len(lonely):
            where = sample(map(self._names.spelled, lonely.tolist()), len(lonely), 60)
            way = "from there to" if name == "sources" else "there from"
            places = f"{count(len(lonely), 'place')} of {flag(name)}"
            notes.append(
                f"Warning: {places} can serve few or none, since no open road leads "
                f"{way} the main network: at {where}."
            )
        return found._replace(notes=notes)

    def is_part(self, given: Any) -> bool:
        """Return whether a collection is itself one vertex, or one edge."""
        is_edge = self._is_pair(given) and all(map(self._is_end, given))
        return is_edge or self._is_vertex(given)

    def _is_vertex(self, given: Any) -> bool:
        return isinstance(given, Hashable) and given in self.network.graph

    def _is_pair(self, given: Any) -> bool:
        return type(given) is tuple and len(given) == 2 and not self._is_vertex(given)

    def _items(self, given: Any, edges: bool) -> list[Any]:
        """Return the things in an argument, which may be one or a collection."""
        if isinstance(given, os.PathLike):
            return [os.fspath(given)]
        if isinstance(given, str | Selection) or self._is_vertex(given):
            return [given]
        if (places := self.places_of(given)) is not None:
            return [places]
        is_one = _is_table(given) or not isinstance(given, Iterable)
        if is_one or (edges and self.is_part(given)):
            return [given]
        return [item for part in given for item in self._items(part, edges)]

    def _is_end(self, given: Any) -> bool:
        if isinstance(given, str):
            return self._find(given) is not None or bool(self._versions(given))
        return self._is_vertex(given)

    def _select(self, item: Any, edges: bool, areas: bool) -> Selection:
        if isinstance(item, Selection):
            return item
        if isinstance(item, Places):
            return self.at(item, edges, areas)
        if _is_table(item):
            return self._listed(item, edges)
        if not isinstance(item, str) or self._find(item) is not None:
            return Selection([self.vertex(item)], (), _BY_NAME[:1])
        if (raster := parse_raster(item)) and (file_in(item) or raster.test):
            return self._flooded(raster, edges)
        if (file := file_in(item)) is not None:
            if found := self.in_file(item):
                return self.at(found[0], edges, areas)
            return self._listed(file, edges)
        if (test := parse_condition(item)) is None:
            return Selection(self._packages(item), (), _BY_NAME[1:])
        network = self.network
        network.keep(tested_keys([item]) if edges else ())
        if network.extract and not find_key(test.key, network.attributes):
            test = test.about_tags()
            # Roads come first: a railway's bridge must not close the road below it.
            key = find_key(test.key, network.edge_values) if edges else None
            if not key or not (key in _OF_ROADS or self._passing(test, True)):
                return self.at(tagged_places(network.extract, test), edges, areas)
        return self._tested(test, edges)

    # Vertices and edges by name.

    def vertex(self, given: Any) -> int:
        """Return the one vertex that is named, or fail with the nearest names."""
        v = self._find(given) if isinstance(given, str) else given
        if v in self.network.graph:
            return self._names.index.index(v)
        return self.only(given, self._packages(given))

    def only(self, given: Any, found: Sequence[int], most: int = 1) -> int:
        """Return the first vertex that was found, or fail if there are too many."""
        extras = f"{given}["  # a requirement with extras is not another package
        found = [v for v in found if not self._names.ids(v).startswith(extras)] or found
        if len(found) > most:
            listed = sample(map(self._names.spelled, found), len(found), 100)
            raise ArgumentError(
                f"{show(given)} names {len(found):,} vertices; choose among {listed}"
            )
        return found[0]

    def _versions(self, text: Any) -> list[int]:
        """Return the packages of a name, also with extras as in `pandas[excel]`."""
        index, starts = self._names.index, (f"{text}@", f"{text} (", f"{text}[")
        packages = index.others if "version" in self.network.attributes else ()
        return [index.index(v) for v in packages if str(v).startswith(starts)]

    def _packages(self, given: Any) -> list[int]:
        """Return the versions of a package, since no vertex has this very name."""
        if versions := self._versions(given):
            return versions
        names, text = self._names, str(given)
        if text and text in names.street_names:
            raise ArgumentError(
                f"{show(text)} is the name of edges, not of a vertex; write "
                f"{show(f'name={text}')}"
            )
        known = names.graph.vertices, names.labels
        message = no_such_vertex(
            given, *known, lambda v: names.ids(names.index.index(v))
        )
        problem, _, hint = message.partition("; ")
        also = ", nor is there such a file" if re.search(r"[./\\]", text) else ""
        raise ArgumentError(problem + also + (f"; {hint}" if hint else ""))

    def edge(self, first: Any, second: Any) -> tuple[int, int]:
        """Return the ends of the edge that is named, or fail with those there are."""
        names, links, u = self._names, self._names.links, self.vertex(first)
        needed = [w for w in self._versions(second) if links.copies(u, w)]
        v = needed[0] if len(needed) == 1 else self.vertex(second)
        if links.copies(u, v):
            return u, v
        message = f"the graph has no edge {names.ids(u)} -> {names.ids(v)}"
        if links.copies(v, u):
            message += f"; it runs one way only, {names.ids(v)} -> {names.ids(u)}"
        elif len(after := names.indices(names.graph.successors(names.at(u)))):
            listed = sample(map(names.ids, after), len(after), 60)
            message += f"; from {names.ids(u)} edges lead to {listed}"
        raise ArgumentError(message)

    def numbers(self, ends: Iterable[tuple[int, int]]) -> list[int]:
        """Return an edge for each mention: in a multigraph, the shortest copy left."""
        links, found, mentions = self._names.links, [], Counter[tuple[int, int]]()
        for edge in ends:
            copies = links.shortest_first(links.copies(*edge))
            mentions[edge] += 1
            if self._names.graph.multigraph and mentions[edge] > len(copies):
                named = self._names.edge(Way(*edge))
                raise ArgumentError(too_few_copies(named, len(copies)))
            found.append(copies[min(mentions[edge], len(copies)) - 1])
        return found

    def _listed(self, table: Any, edges: bool) -> Selection:
        graph, encoding = self.network.graph, self.network.encoding
        return self.of_list(read_list(as_file(table), graph, encoding, edges=edges))

    def of_list(self, listed: Listed) -> Selection:
        """Return the vertices and edges that the rows of a table list."""
        names = self._names
        ends = [(u, v) for u, v in (names.indices(e).tolist() for e in listed.edges)]
        numbers = [*dict.fromkeys([*listed.numbers, *self.numbers(ends)])]
        notes = ["listed in that file", *listed.notes]
        parallel = {e for edge in ends for e in names.links.copies(*edge)}
        if left := len(parallel.difference(numbers)):
            notes.append(
                f"A row closes one copy, which leaves {count(left, 'parallel edge')}."
            )
        return Selection(names.indices(listed.vertices).tolist(), numbers, notes)

    # By attribute.

    def _columns(self, key: str, of_edges: bool) -> list[Column]:
        """Return the column of the edges or the vertices that a key names, if any."""
        edge_values, attributes = self.network.edge_values, self.network.attributes
        if (found := find_key(key, edge_values if of_edges else attributes)) is None:
            return []
        if of_edges:
            return [edge_values[found]]
        values = attributes[found]
        return [np.where(values.present, values.column.astype(object), None)]  # type: ignore[call-overload]

    def _passing(self, test: Condition, of_edges: bool) -> list[int]:
        columns = {part.key: self._columns(part.key, of_edges) for part in test.parts}
        if not all(columns.values()):
            return []
        return [*np.flatnonzero(test.select(lambda key: columns[key][0])).tolist()]

    def _tested(self, test: Condition, edges: bool) -> Selection:
        """Return the edges that pass a test, if they may be named, or the vertices."""
        known = [*self.network.attributes, *(self.network.edge_values if edges else ())]
        how = [f"by their {find_key(test.key, known) or test.key}"]
        if edges and (found := self._passing(test, True)):
            return Selection((), found, how)
        if found := self._passing(test, False):
            return Selection(found, (), how)
        for key in (part.key for part in test.parts if not find_key(part.key, known)):
            what = "attribute" if edges else "vertex attribute"
            raise ArgumentError(no_such(what, key, known))
        kinds = [True, False] if edges else [False]
        raise test.no_match(
            lambda key: [c for k in kinds for c in self._columns(key, k)]
        )

    # By place.

    @cached_property
    def locator(self) -> Locator:
        """What puts places on the streets. Raises if there are no coordinates."""
        try:
            return Locator(self.network.graph)
        except ArgumentError as problem:
            raise ArgumentError(f"places cannot be found, since {problem}") from None

    def places_of(self, given: Any) -> Places | None:
        """Return the places in a GeoDataFrame or in shapes; None for other objects."""
        is_projected = self.network.attributes.get("file_crs")
        projection = self.locator.positions.projection if is_projected else None
        return places_of(given, None, projection)

    def holds_places(self, file: str) -> bool:
        """Return whether a file is to be read by position, and not by name."""
        if not rereadable(file):
            return False
        with open_source(source(file), self.network.encoding) as opened:
            return is_map(opened) or not names_vertices(opened, self.network.graph)

    def in_file(self, text: str, *, amounts: bool = False) -> tuple[Places, str] | None:
        """Return the places in "FILE:LAYER:TEST:COLUMN", and the column or "".

        Only the file is needed. None is for a table that is to be read by name.
        """
        file, encoding = file_in(text) or text, self.network.encoding
        if not rereadable(file) or (text == file and not self.holds_places(file)):
            return None  # a pipe can be read only once, and names come first
        rest, column = text[len(file) + 1 :], ""
        with open_source(source(file), encoding) as opened:
            layer, colon, after = rest.partition(":")
            is_name = layer and not parse_condition(layer)
            if is_geopackage(opened) and is_name and (colon or not amounts):
                opened.layer, rest = layer, after
            if (test := parse_condition(rest)) is None:
                column = rest
            elif amounts and ":" in test.parts[-1].value:
                rest, _, column = rest.rpartition(":")
                test = parse_condition(rest)
            if column and not amounts:
                raise ArgumentError(f"{show(column)} is not a test such as beds>0")
            return read_places(opened, test, self.locator.positions.projection), column

    def at(self, places: Places, edges: bool, areas: bool) -> Selection:
        """Return the vertices nearest to places, or as `select` what they touch."""
        notes = places.source.notes
        if not edges or places.shapes is None:
            sited = self.locator.facilities(places)
            how, *more = _placed_in_words(sited)
            found = distinct(sited.sites.vertices).tolist()
            return Selection(found, (), [how, *notes, *more], sited.sites)
        shapes = places.shapes()
        places = places._replace(shapes=shapes.view)
        vertices, numbers = self.locator.touched(places, may_follow=not areas)
        if len(places.through) and not areas:  # and not the roads that it passes over
            on_it = np.isin(self.network.edge_values["id"], places.through)
            numbers = np.flatnonzero(on_it) if on_it.any() else numbers
        how = f"in or on {count(len(places.centres), 'place')}"
        parts = vertices.tolist() if areas else (), numbers.tolist()
        return Selection(*parts, [how, *notes], shapes=[*shapes])

    def _flooded(self, raster: Raster, edges: bool) -> Selection:
        from strongbridge.formats.maps.rasters import flooded

        if not edges:
            raise ArgumentError("a raster names streets, and so no vertices")
        stream, links = source(raster.file), self._names.links
        stream = None if isinstance(stream, str) else stream
        found = flooded(self.network.positions, raster, stream)
        wet, bridges, beyond = (len(distinct(links.street[e])) for e in found[:3])
        how = f"on {count(wet, 'street')}"
        if bridges:
            how += f", and {count(bridges, 'bridge')} over them left open"
        how += f"; the raster lacks {count(beyond, 'street')}" if beyond else ""
        if not wet:
            why = "only bridges cross those cells" if bridges else found.values
            problem = f"it closes no street; {why}"
            raise Source(raster.file).error(problem, 0, UntouchedError)
        return Selection((), found.edges.tolist(), [how])

    # Weights.

    def weights(self, given: Any, default: float | None) -> Weighing:
        """Return each vertex's weight, and how the argument was taken."""
        n, attributes = self.network.graph.n_vertices, self.network.attributes
        given = as_name(given)
        with recording(self.network.files):
            listed, usual, notes = self._weighed(given)
        each = usual if default is None else default
        if isinstance(listed, Sited):
            at, amounts = listed.sites.vertices, listed.sites.amounts
            weights = np.where(flags_at(at, n), 0, each) + np.zeros(n, amounts.dtype)
            np.add.at(weights, at, amounts)
            total = f"The weights total {amount(weights.sum().item())}."
            del self.locator  # its index of the streets is large, and seldom used again
            return Weighing(weights, [*notes, total], listed, each)
        weights = real_weights(listed, each, self._names.index, attributes)
        is_small = weights.dtype.kind == "f" and weights.max(initial=0) < 2**53
        if is_small and not np.any(weights % 1):
            weights = weights.astype(np.int64)
        total = f"The weights total {amount(sum(weights.tolist()))}"
        if rest := n - len(attributes[listed] if isinstance(listed, str) else listed):
            total += f", with {amount(each)} each for {count(rest, 'unlisted vertex')}"
            if each and default is None:
                total += " (--default-weight 0 leaves them out)"
        return Weighing(weights, [*notes, f"{total}."])

    def _weighed(self, given: Any) -> tuple[Any, int, list[str]]:
        """Return weights as `real_weights` takes them, the usual default, and notes."""
        if given is None:
            return {}, 0, []
        network, is_text = self.network, isinstance(given, str)
        said = f"--weights {given}" if is_text else "--weights"
        with blaming("weights"):
            if found := self.places_and_column(given):
                places, column = found
                if not is_text:
                    column = places.usual_amount("keep only one of those columns") or ""
                elif file_in(given) and not column:
                    column = places.usual_amount(f"choose with {given}:COLUMN") or ""
                amounts = places.amounts(column) if column else None
                sited = self.locator.residents(places, amounts)
                how, *warnings = _placed_in_words(sited)
                warnings = _warning_of(said, warnings)
                each = f"its {column}" if column else "1"
                said += f": {how.removeprefix('for ')}. Each counts {each}."
                return sited, 0, [said, *places.source.notes, *warnings]
        if _is_table(given) or (is_text and file_in(given)):
            table = as_file(given), network.graph, network.encoding
            return formats.read_weights(*table), 1, []
        if not is_text:
            return given, int(not isinstance(given, Placement)), []
        if (key := find_key(given, network.attributes)) is not None:
            return key, 0, [f"{said}: taken from that attribute of the vertices."]
        if parse_condition(given) is None:
            raise self.no_file_or_attribute(given)
        chosen = self.select("weights", given)
        counted = dict.fromkeys(self._names.vertices(chosen.vertices), 1)
        return counted, 0, [*chosen.notes]

    def places_and_column(
        self, given: Any, *, labelled: bool = False
    ) -> tuple[Places, str] | None:
        """Return the places in an object, a file or a map's tags, and any column.

        If `labelled`, tagged places come with their names.
        """
        network = self.network
        if not isinstance(given, str):
            return None if (found := self.places_of(given)) is None else (found, "")
        if file_in(given):
            return self.in_file(given, amounts=True)
        test = parse_condition(given)
        if test and network.extract and not find_key(test.key, network.attributes):
            return tagged_places(network.extract, test, labelled=labelled), ""
        return None

    def no_file_or_attribute(self, text: str) -> ArgumentError:
        """Return the error for a word that names neither."""
        problem = no_such("vertex attribute", text, list(self.network.attributes))
        return ArgumentError(f"{text}: No such file or directory, and {problem}")


def _match_in_words(name: str, what: str, found: Selection) -> Iterator[str]:
    """Yield what one item matched. The first of its notes is a phrase that says how."""
    if found.notes and (name or not found.notes[0].startswith(_BY_NAME)):
        matched = counts(len(found.vertices), len(found.edges))
        yield f"{what}: {matched}, {found.notes[0]}."


def _warning_of(what: str, notes: Sequence[str]) -> list[str]:
    """Return some notes, with their warnings saying which argument they are about."""
    about = f"Warning: for {what}, " if what else "Warning: "
    return [note.replace("Warning: ", about, 1) for note in notes]


def _placed_in_words(sited: Sited) -> list[str]:
    """Return a phrase on how the places were put on streets, and then any warning."""
    is_kept = flags_at(sited.owners, len(sited.distances))
    places, moved = count(int(is_kept.sum()), "place"), sited.distances[is_kept].max()
    words = [f"for {places}, of which the farthest moved {moved:,.0f} m"]
    if sited.is_spread:
        words = [f"for {places}, each spread over the streets in its area or cell"]
    if far := int(np.count_nonzero(~is_kept)):
        words.append(
            f"Warning: {count(far, 'place')} {is_are(far)} far from the roads, over "
            f"{FAR:,} m from any street, and left out."
        )
    return words
