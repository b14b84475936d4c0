"""The options that say what is asked: sources, targets and weights."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import click
import numpy as np
from numpy.typing import NDArray

from strongbridge import formats
from strongbridge._inputs.weights import (
    checked_number,
    real_weights,
)
from strongbridge._inputs.wording import no_such
from strongbridge.cli.files import file_in, source, title
from strongbridge.cli.options import Loaded, Reader
from strongbridge.cli.places import placed_in_words
from strongbridge.cli.selectors import Selector, blaming, find_key
from strongbridge.cli.terminal import note
from strongbridge.cli.text import amount, count, sample
from strongbridge.cli.vertices import Names
from strongbridge.formats.side_files.conditions import parse_condition
from strongbridge.views.case import Case

Command = Callable[..., None]


class Question(NamedTuple):
    """What was typed."""

    sources: Sequence[str] = ()
    targets: Sequence[str] = ()
    weights: str | None = None
    default_weight: float | None = None

    def files(self) -> list[str]:
        """Return the files that it names."""
        texts = [*self.sources, *self.targets, *filter(None, [self.weights])]
        return [*filter(None, map(file_in, texts))]

    def case(self, loaded: Loaded) -> tuple[Case, list[str]]:
        """Return the question about a graph, and how each option was taken."""
        graph, selector = loaded.graph, loaded.selector
        ends: list[list[Any]] = []
        notes: list[str] = []
        for option, texts in ("--from", self.sources), ("--to", self.targets):
            found = selector.select(option, texts)
            ends.append([v for v in found.vertices if v in graph])
            notes += found.notes
            if texts and not ends[-1]:
                raise click.ClickException(f"--close closes all that {option} names")
        weights = None
        if self.weights is not None or self.default_weight is not None:
            weights, said = self._weights(selector)
            notes += said
            if graph is not selector.graph:
                weights = weights[selector.graph._roster.indices(graph.vertices)]
        case = Case(graph, weights, ends[0], ends[1], selector.graph)
        case.is_in_metres = formats.FORMATS[loaded.reading.format].is_map
        if case.has_fractions and not case.asks_access:
            notes.append("To count pairs, weights are rounded so that the total holds.")
        return case, notes

    def ask(self, reader: Reader, file: str) -> Case:
        """Read a file, and state on standard error how all was taken."""
        return self.ask_about(reader.loaded(file), file)

    def ask_about(self, loaded: Loaded, file: str) -> Case:
        case, notes = self.case(loaded)
        for text in notes:
            note(f"{title(file)}: {text}")
        return case

    def _weights(self, selector: Selector) -> tuple[NDArray[Any], list[str]]:
        graph, text, notes = selector.graph, self.weights, list[str]()
        given: Any = {}
        default: float = 0
        if text is None:
            pass
        elif (placed := _placed(selector, text)) is not None:
            given, notes = placed
        elif file_in(text):
            given, default = (
                formats.read_weights(
                    source(text), graph, selector.encoding, fractions=True
                ),
                1,
            )
        elif (key := find_key(text, graph._attributes)) is not None:
            given = key
            notes.append(
                f"--weights {text}: taken from that attribute of the vertices."
            )
        elif parse_condition(text):
            found = selector.select("--weights", [text])
            given = dict.fromkeys(found.vertices, 1)
            notes += found.notes
        else:
            problem = no_such("vertex attribute", text, list(graph._attributes))
            raise click.ClickException(
                f"{text}: No such file or directory, and {problem}"
            )
        default = default if self.default_weight is None else self.default_weight
        weights = real_weights(given, default, graph._roster, graph._attributes)
        if (
            weights.dtype.kind == "f"
            and weights.max(initial=0) < 2**53
            and not np.any(weights % 1)
        ):
            weights = weights.astype(np.int64)
        listed = graph._attributes[given] if isinstance(given, str) else given
        total = f"The weights total {amount(sum(weights.tolist()))}"
        if missing := graph.n_vertices - len(listed):
            total += (
                f", with {amount(default)} each for {count(missing, 'unlisted vertex')}"
            )
            if default and self.default_weight is None:
                total += " (--default-weight 0 leaves them out)"
        return weights, [*notes, f"{total}."]


def _placed(selector: Selector, text: str) -> tuple[Any, list[str]] | None:
    """Return the weights of the places that a text names, if it names any."""
    finder, column, known = selector.finder, None, selector.graph._attributes
    with blaming("--weights"):
        if file_in(text):
            if (found := finder.in_file(text, amounts=True)) is None:
                return None
            places = found[0]
            column = found[1] or places.usual_amount(f"choose with {text}:COLUMN")
        elif (
            finder.has_tags
            and (test := parse_condition(text))
            and not find_key(test.key, known)
        ):
            places = finder.tagged(test)
        else:
            return None
        amounts = None if column is None else places.amounts(column)
        placement = finder.locator.place(places, amounts)
    how, *warnings = placed_in_words(placement)
    each = "1" if column is None else f"its {column}"
    said = f"--weights {text}: {count(len(placement), 'vertex')}, {how}."
    return placement, [f"{said} Each counts {each}.", *places.source.notes, *warnings]


def access_in_words(case: Case, names: Names) -> str:
    """Say what the sources and targets are, and why if nobody named them."""
    access = case.access
    sources, targets = (
        sample(map(names.vertex, ends), len(ends), 60)
        for ends in (access.sources, access.targets)
    )
    if case.asks_access:
        legs = [f"from {sources}"] * bool(sources) + [f"to {targets}"] * bool(targets)
        return f"This is about access {', and '.join(legs)}."
    if case.whole is not None and case.whole.roots:
        return f"This is about access from the roots that the file names: {sources}."
    why = (
        "Fewer than half the vertices lie on cycles, so this"
        if case.has_few_cycles
        else "This"
    )
    return (
        f"{why} is about access from where no edge enters: {sources}. "
        "(--from names other sources.)"
    )


def unit_of_delays(case: Case) -> str:
    if case.has_lengths:
        unit = "metres" if case.is_in_metres else "the unit of the edges' lengths"
        return f"Distances are in {unit}."
    return "The edges have no lengths, so distances are counted in steps."


def parse_number(ctx: click.Context, param: click.Parameter, text: str | None) -> Any:
    if text is None:
        return None
    try:
        return checked_number(int(text) if text.isdecimal() else float(text), "it")
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a non-negative number.") from None


def _not_empty(ctx: click.Context, param: click.Parameter, text: str | None) -> Any:
    if text == "":
        raise click.BadParameter("the name of a file cannot be empty.")
    return text


_ENDS = [
    click.option(
        "--from",
        "sources",
        metavar="X",
        multiple=True,
        help="Ask who is reached from here: a vertex, KEY=VALUE, KEY>NUMBER, or a "
        "file of names, points or polygons. Repeat it for more.",
    ),
    click.option(
        "--to",
        "targets",
        metavar="X",
        multiple=True,
        help="Ask who can reach this, named as for --from.",
    ),
]
_WEIGHTS = [
    click.option(
        "--weights",
        metavar="X",
        type=click.Path(readable=False, allow_dash=True),
        callback=_not_empty,
        help="What the vertices count for, such as residents: a table of vertices and "
        "numbers, a file of points or polygons (FILE:COLUMN picks the numbers), an "
        "attribute, or KEY=VALUE for what counts 1.",
    ),
    click.option(
        "--default-weight",
        metavar="N",
        callback=parse_number,
        help="The weight of a vertex that --weights leaves out. By default it is 1 "
        "for a table of vertices, and else 0.",
    ),
]


def question_options(
    *, ends: bool = True, weights: bool = True
) -> Callable[[Command], Command]:
    """Add options to a command, which arrive as `question`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gather(**given: Any) -> None:
            typed = {
                name: given.pop(name) for name in Question._fields if name in given
            }
            command(question=Question(**typed), **given)

        decorated: Command = gather
        for option in reversed(_ENDS * ends + _WEIGHTS * weights):
            decorated = option(decorated)
        return decorated

    return decorate
