"""`Answer`: the rows that a question finds, and each way to show or save them."""

from __future__ import annotations

import json
import os
import threading
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from strongbridge._inputs.arguments import checked_count
from strongbridge._inputs.vertex_index import show
from strongbridge.errors import ArgumentError
from strongbridge.formats.writing.files import COMPRESSED
from strongbridge.questions.findings import Findings, Row
from strongbridge.questions.words import printable
from strongbridge.render import files, gis, records
from strongbridge.render.text import as_lines
from strongbridge.results.sequence import LazySequence

if TYPE_CHECKING:
    import pandas as pd


class Answer(LazySequence[Row]):
    """What a `Question` finds: a sequence of rows, with totals, notes and outputs.

    The rows come worst first, and are made on demand. `print(answer)` gives the
    command's text. In a notebook an answer shows as a table and the picture of `plot`;
    the `notebook` extra has the libraries. Only a `Question`, or `heap`, makes an
    answer, and it cannot be pickled.

    Each row has:

    - `name`: what people call it, such as its street;
    - an attribute for each column, such as `cut_off`;
    - `vertices` and `edges`: what fails, or is added;
    - `affected`: the vertices that it cuts off, strands, protects or holds;
    - by `late` or by delay, a `sentence` that says who waits how long. Its numbers are
      `delayed`, `mean_wait`, `worst_wait` and `way_round`.

    Examples
    --------
    >>> from strongbridge import Question
    >>> worst = Question("examples/valley.csv").weak_spots()[0]
    >>> worst.name, worst.cut_off, worst.edges
    ('Stone Bridge', 5, [(4, 5), (5, 4)])
    """

    def __init__(self, findings: Findings) -> None:
        self.findings, self._rows = findings, list[Row]()
        self._rest: Iterator[Row] | None = None
        self._lock = threading.Lock()

    def _at_most(self, count: int) -> int:
        with self._lock:
            if len(self._rows) < count:
                every = (row for table in self.findings.listed for row in table.rows())
                # A generator that is interrupted would seem to have ended, so drop it.
                rest = self._rest or islice(every, len(self._rows), None)
                self._rest = None
                self._rows += islice(rest, min(count, 2**62) - len(self._rows))
                self._rest = rest
            return min(len(self._rows), count)

    def __len__(self) -> int:
        return self._at_most(2**62)

    def _item(self, i: int) -> Row:
        return self._rows[i]

    @property
    def totals(self) -> dict[str, Any]:
        """A dict of all that the command's JSON has besides its tables of rows."""
        return self.findings.totals(None)

    @property
    def notes(self) -> list[str]:
        """Every sentence on how the file was read, and how each argument was taken."""
        model = self.findings.model
        return [*model.network.notes, *model.notes, *self.findings.notes]

    @property
    def passed(self) -> bool:
        """Whether the command would exit with 0. Only `check` and `heap` can fail."""
        return self.findings.passed

    def to_text(self, top: int | None = None, *, verbose: bool = False) -> str:
        """Return the text that the command prints.

        Parameters
        ----------
        top : int, optional
            The rows of each table, as for `--top`.
        verbose : bool
            Give every note on how the file was read, and not only three lines.

        Returns
        -------
        str
            For weak spots it has both the vertices and the edges.

        Examples
        --------
        >>> from strongbridge import Question
        >>> spots = Question("examples/valley.csv").weak_spots()
        >>> spots.to_text().splitlines()[0]
        'examples/valley.csv: 10 vertices, 20 edges'
        """
        lines = as_lines(self.findings, _checked(top), verbose=verbose)
        return "\n".join(map(printable, lines))

    def to_dict(self, top: int | None = None) -> dict[str, Any]:
        """Return the object that the command prints with `--json`.

        Parameters
        ----------
        top : int, optional
            The rows of each table, as for `--top`.

        Returns
        -------
        dict
            The `totals`, and a list of rows for each table.

        Examples
        --------
        >>> from strongbridge import Question
        >>> spots = Question("examples/valley.csv").weak_spots()
        >>> spots.to_dict(1)["edge_spots"][0]["name"]
        'Stone Bridge'
        """
        return records.as_record(self.findings, _checked(top))

    def to_pandas(self, top: int | None = None) -> pd.DataFrame:
        """Return the rows as a pandas frame.

        Parameters
        ----------
        top : int, optional
            Keep only the first rows.

        Returns
        -------
        pandas.DataFrame
            A line for each row, with the columns of the command's CSV.

        Raises
        ------
        Error
            If pandas is not installed.

        Examples
        --------
        >>> from strongbridge import Question
        >>> spots = Question("examples/valley.csv").weak_spots()
        >>> spots.to_pandas(1)[["name", "cut_off"]]
                   name  cut_off
        0  Stone Bridge        5
        """
        from strongbridge.render.notebook import as_frame

        frame: pd.DataFrame = as_frame(self.findings, self[: _checked(top)])
        return frame

    def to_geopandas(self, top: int | None = None, *, layer: str | None = None) -> Any:
        """Return the rows as a GeoDataFrame, or one layer of the command's `--geo`.

        Parameters
        ----------
        top : int, optional
            Keep only the first rows.
        layer : str, optional
            Give instead one layer of the command's `--geo`, such as "edge_cut_off"
            for the streets that the rows cut off. It has 10 rows' worth by default.

        Returns
        -------
        geopandas.GeoDataFrame
            The columns of `to_pandas`, with the lines or points of each row.

        Raises
        ------
        ArgumentError
            If the network has no coordinates, or the answer no such layer.

        Examples
        --------
        >>> from strongbridge import Question
        >>> spots = Question("examples/millford.osm").weak_spots()
        >>> spots.to_geopandas(1).geom_type.tolist()
        ['LineString']
        """
        from strongbridge.render.notebook import as_geoframe, layer_as_geoframe

        if layer is not None:
            return layer_as_geoframe(self.findings, layer, _checked(top))
        return as_geoframe(self.findings, self[: _checked(top)])

    def plot(self, ax: Any = None, *, top: int = 10) -> Any:
        """Draw the first rows: on a map, or as bars if there are no coordinates.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default on a new figure.
        top : int
            How many rows.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Raises
        ------
        Error
            If Matplotlib is not installed.

        Examples
        --------
        >>> from strongbridge import Question
        >>> spots = Question("examples/valley.csv").weak_spots()
        >>> from matplotlib.figure import Figure
        >>> spots.plot(Figure().subplots()).get_xlabel()
        'Lost pairs'
        """
        from strongbridge.render.notebook import plot

        return plot(self.findings, self[: _checked(top)], ax)

    def save(self, file: str | os.PathLike[str], *, top: int | None = None) -> None:
        """Save the file that the command would, whole or not at all.

        Parameters
        ----------
        file : path
            Ends in .html, .csv, .json, .txt, .geojson or .gpkg. Text may be compressed
            by a further suffix. A GeoPackage keeps its other layers.
        top : int, optional
            The rows of each ranking. A CSV has all, and a page as many as fit.

        Raises
        ------
        ArgumentError
            If the suffix is none of those, if the file cannot be written, or if it is
            one that the question has read.

        Examples
        --------
        >>> from strongbridge import Question
        >>> spots = Question("examples/valley.csv").weak_spots()
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     spots.save(f"{folder}/weak.csv")
        """
        name, network = os.fspath(file), self.findings.model.network
        suffixes = [s for s in Path(name.lower()).suffixes if s not in COMPRESSED]
        match suffixes[-1:]:
            case [".geojson"] | [".gpkg"]:
                gis.check_drawable(network, name)
                layers = gis.as_layers(self.findings, _checked(top))
                in_degrees = network.positions.in_degrees
                return files.save_layers(
                    name, layers, network.files, in_degrees=in_degrees
                )
            case [".html"] | [".htm"]:
                parts = [self.to_html()]
            case [".csv"]:
                parts = records.as_csv([records.whole_sheet(self.findings)])
            case [".json"]:
                parts = [json.dumps(self.to_dict(top), default=str), "\n"]
            case [".txt"]:
                parts = [self.to_text(top), "\n"]
            case _:
                kinds = ".html, .csv, .json, .txt, .geojson or .gpkg"
                raise ArgumentError(f"file: {show(name)} does not end in {kinds}")
        files.save_text(name, parts, network.files)

    def to_html(self) -> str:
        """Return the page that the command saves with `--html`.

        Returns
        -------
        str
            A page that works offline. An answer that has no such page gives its table.

        Examples
        --------
        >>> from strongbridge import Question
        >>> spots = Question("examples/valley.csv").weak_spots()
        >>> "Stone Bridge" in spots.to_html()
        True
        """
        from strongbridge.page.saved import page_of

        start = '<!doctype html><meta charset="utf-8">'
        return page_of(self.findings) or start + self._repr_html_()

    def __reduce__(self) -> Any:
        raise TypeError("an Answer cannot be pickled; keep its to_dict()")

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        names = [show(row.name) for row in self[:3]] + ["..."] * (self._at_most(4) > 3)
        return f"<Answer: {', '.join(names) or 'no rows'}>"

    def _repr_html_(self) -> str:
        from strongbridge.render.notebook import as_html

        return as_html(self.findings)


def _checked(top: Any) -> int | None:
    return None if top is None else min(checked_count(top, "top"), 2**62)
