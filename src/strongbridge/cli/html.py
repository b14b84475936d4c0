"""The option `--html`, which saves a command's answer as a page."""

import functools
from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import Any, NamedTuple

import click

from strongbridge import Graph, formats
from strongbridge.cli.bar import progress
from strongbridge.cli.files import PATH, source, title
from strongbridge.cli.options import Loaded
from strongbridge.cli.outputs import save
from strongbridge.cli.question import Question
from strongbridge.cli.summary import what_was_read
from strongbridge.cli.terminal import note
from strongbridge.report import About, saved_page
from strongbridge.views.atlas import Atlas
from strongbridge.views.candidates import ROAD_KEYS
from strongbridge.views.case import Case
from strongbridge.views.places import with_coordinates
from strongbridge.views.scenario import Scenario
from strongbridge.views.tabs import Tab

Command = Callable[..., None]


class Page(NamedTuple):
    """What was typed."""

    html: str | None = None
    coordinates: str | None = None
    planar: bool = False

    def files(self) -> list[str]:
        """Return the files that it reads."""
        return [*filter(None, [self.coordinates])]

    def attributes(self) -> Sequence[str]:
        """Return the attributes to read, by which the map tells main roads."""
        return () if self.html is None else ROAD_KEYS

    def placed(self, loaded: Loaded) -> Graph:
        """Return the graph, with the positions of `--coordinates`."""
        if self.coordinates is None:
            return loaded.graph
        given = source(self.coordinates), loaded.graph, loaded.selector.encoding
        return with_coordinates(loaded.graph, formats.read_coordinates(*given))

    def start(self, placed: Graph, case: Case) -> Scenario:
        """Return the case on its map."""
        return Scenario(Atlas(placed, planar=self.planar), case)

    def save(self, start: Scenario, tabs: Sequence[Tab], about: About) -> None:
        assert self.html is not None
        with progress("Drawing the page"):
            save(self.html, [saved_page(start, tabs, about)])


def about_file(file: str, loaded: Loaded, notes: Sequence[str]) -> About:
    name = PurePath(title(file)).name  # pages get sent to other people
    return About(name, notes, loaded.reading.format, loaded.reading.unit)


def ask_for_page(question: Question, loaded: Loaded, file: str) -> tuple[Case, About]:
    """Do as `Question.ask_about` does, and keep the notes for the page."""
    case, taken = question.case(loaded)
    for text in taken:
        note(f"{title(file)}: {text}")
    return case, about_file(file, loaded, [*what_was_read(loaded.reading), *taken])


_COORDINATES = click.option(
    "--coordinates",
    metavar="FILE",
    type=PATH,
    help="A table of vertex, x and y, or a DIMACS .co file, for the map.",
)
_PLANAR = click.option(
    "--planar",
    is_flag=True,
    help="Do not take the map's coordinates for longitudes and latitudes.",
)


def page_options(
    shows: str | None, *, only_for_maps: bool = True
) -> Callable[[Command], Command]:
    """Add the options of a page that `shows` something, which arrive as `page`.

    For None, add those of the map alone. Unless `only_for_maps`, the command has
    other uses for `--coordinates`.
    """

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gather(**given: Any) -> None:
            page = Page(**{key: given.pop(key) for key in Page._fields if key in given})
            if shows and page.html is None:
                if page.planar:
                    raise click.UsageError("--planar is for the map of --html.")
                if page.coordinates is not None and only_for_maps and not given["geo"]:
                    raise click.UsageError(
                        "--coordinates is for the map of --html or --geo."
                    )
            command(page=page, **given)

        decorated: Command = _COORDINATES(_PLANAR(gather))
        if shows:
            help = f"Save a page with {shows}. It works offline."
            html = click.option("--html", metavar="OUT", type=PATH, help=help)
            decorated = html(decorated)
        return decorated

    return decorate
