"""`Question` and `heap`: all that the command can ask, for a program."""

import os
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Any, Literal, get_args

from strongbridge._inputs.arguments import check_choice, checked_count
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.weights import checked_number
from strongbridge.answer import Answer
from strongbridge.convert import check_order_is_known
from strongbridge.errors import ArgumentError
from strongbridge.formats.streams.source import File, recording
from strongbridge.graph import Graph
from strongbridge.questions.caller import argument
from strongbridge.questions.network import Network
from strongbridge.questions.selecting import Selector, Weighing
from strongbridge.questions.street_model import model_of
from strongbridge.questions.weak_spots import weak_spots
from strongbridge.questions.words import noun_of
from strongbridge.render.files import save_text

Failing = Literal["edges", "vertices"]
Parts = Literal["edges", "streets", "vertices"]
Criterion = Literal["cut_off", "delay", "dependents", "late", "lost_pairs"]


class Question:
    """A network and what is asked about it. Each call gives an `Answer`.

    With `sources` or `targets` it is about access: who is served. So it is if the file
    has roots, or if fewer than half the vertices lie on cycles. Otherwise it is about
    everyone reaching everyone. A question never changes.

    An `X` below is whatever the command takes: a vertex's name, a file, or a test such
    as "amenity=hospital". It may also be a vertex, a frame, a GeoDataFrame, a Shapely
    shape, or a collection of all these. Where edges can be named, `(u, v)` is one.

    Parameters
    ----------
    network : path, open file, GeoDataFrame of lines, or anything that `as_graph` takes
    sources, targets : X, optional
    weights : X, mapping or array, optional
        What the vertices count for: any non-negative numbers. Text may also name an
        attribute, or a column as in "homes.gpkg:residents".
    default_weight : float, optional
        For a vertex that `weights` leaves out: 1 for a table or a mapping, and else 0.
    length : str, optional
        The attribute of the edges that routes are measured in, such as "time".
    limit : str, number or timedelta, optional
        How far is too far: "4min", "90s", "3km", or a number in that attribute. A time
        implies `length="time"`. Failures are then ranked by whom they make `late`.
    coordinates : path or mapping, optional
        The x and y of each vertex, in place of the network's own.
    planar : bool
        Whether the coordinates are not degrees, whatever they look like.
    **options
        Those of `read`, or of `as_graph`.

    Examples
    --------
    >>> fire = Question("examples/valley.csv", sources=1)
    >>> [(row.name, row.cut_off) for row in fire.weak_spots()[:1]]
    [('Stone Bridge', 5)]
    >>> fire.what_if("name=High Street")[0].affected
    [3]
    """

    def __init__(
        self,
        network: Any,
        *,
        sources: Any = None,
        targets: Any = None,
        weights: Any = None,
        default_weight: float | None = None,
        length: str | None = None,
        limit: str | float | timedelta | None = None,
        coordinates: Any = None,
        planar: bool = False,
        **options: Any,
    ) -> None:
        if not isinstance(weights, os.PathLike) and not hasattr(weights, "columns"):
            check_order_is_known(network, weights, "weights")
        if not isinstance(network, Network):
            network = Network(
                network, None, coordinates, planar, length, limit, **options
            )
        self.selector, notes, ends, typed = Selector(network), list[str](), [], []
        for name, given in ("sources", sources), ("targets", targets):
            found = self.selector.ends(name, () if given is None else given)
            if given is not None and not found.vertices:
                raise ArgumentError(f"{name} is empty")
            ends.append(found)
            notes += found.notes
            items = given if isinstance(given, list | tuple) else [given]
            is_text = all(isinstance(item, str) for item in items)
            typed.append(items if is_text else network.names.vertices(found.vertices))
        if default_weight is not None:
            default_weight = checked_number(default_weight, "default_weight")
        weighing = Weighing()
        if weights is not None or default_weight is not None:
            weighing = self.selector.weights(weights, default_weight)
        notes += weighing.notes
        noun = noun_of(weights) if default_weight in (None, 0) else None
        self.model = model_of(
            network, weighing, *ends, typed=typed, notes=notes, noun=noun
        )
        if network.measure.limit is not None and not self.model.is_access:
            both = f"{argument('sources')} or {argument('targets')}"
            raise ArgumentError(f"{argument('limit')} needs {both}, to measure from.")

    @property
    def graph(self) -> Graph:
        """The network, without what is closed."""
        return self.model.open_graph

    def close(self, parts: Any) -> "Question":
        """Return the same question, once the edges or vertices of an `X` are gone.

        A shape closes the edges that it touches.
        """
        found, model = self.selector.select("close", parts, edges=True), self.model
        closed = Question.__new__(Question)
        closed.selector = self.selector
        closed.model = replace(
            model,
            closed_vertices=[*model.closed_vertices, *found.vertices],
            closed_edges=[*model.closed_edges, *found.edges],
            notes=[*model.notes, *found.notes],
        )
        if leg := closed.model.lost_leg():
            ends = (
                f"that {argument(f'{leg}s')} names"
                if model.names_ends
                else "the sources"
            )
            raise ArgumentError(f"{argument('close')} closes all {ends}")
        return closed

    def weak_spots(
        self,
        of: Failing = "edges",
        by: Criterion | None = None,
        group_by: str | None = None,
        within: Any = None,
        *,
        every_failure: bool = False,
    ) -> Answer:
        """Rank the single points of failure, with one row for each place: `analyze`.

        Parameters
        ----------
        of : {"edges", "vertices"}
            Which are the rows. The text, the JSON and the saved files have both kinds.
        by : {"cut_off", "delay", "dependents", "late", "lost_pairs"}, optional
            By default "late" with a limit, "cut_off" for other access, and else
            "lost_pairs". That one is always about everyone reaching everyone, even
            where few vertices lie on cycles. "dependents" ranks only the vertices, by
            all that need them.
        group_by : str, optional
            Fail whole groups: the edges, or else the vertices, that share this value.
        within : X, optional
            Rank only the failures in this area. For streets, such as "bridge=yes", a
            further table has the way round each.
        every_failure : bool
            Give each failure a row of its own.
        """
        check_choice(of, get_args(Failing), "of")
        if by is not None:
            by = by.replace("-", "_") if isinstance(by, str) else by  # type: ignore[assignment]
            check_choice(by, get_args(Criterion), "by")
        if within is not None:
            within = self.selector.select("within", within, edges=True, areas=True)
        return Answer(
            weak_spots(self.model, of, by, group_by, within, fold=not every_failure)
        )

    def savings(self) -> Answer:
        """Rank the direct and then the indirect dependencies by what each costs.

        This is `analyze` on a lock file, an SBOM or a bundle.
        """
        if not self.model.has_dependencies:
            raise ArgumentError(
                "savings need a lock file, an SBOM or a bundle, and no targets"
            )
        return Answer(
            weak_spots(
                self.model, "edges", None, None, None, fold=True, savings_only=True
            )
        )

    def what_if(self, parts: Any = (), *, per: Any = None) -> Answer:
        """Say, in one row, what is cut off if all of an `X` fails at once.

        With `per`, each district or place has a row instead, with its numbers before
        and after. It is a file, a frame, shapes, a tag or an attribute of the vertices.
        """
        from strongbridge.questions.what_if import what_if

        closed = self.selector.select("close", parts, edges=True)
        model = self.model
        if closed.shapes:
            model = replace(model, shapes=[*model.shapes, *closed.shapes])
        found = what_if(model, *closed[:3])
        if per is not None:
            from strongbridge.questions.areas import Areas, per_area

            found = per_area(found, Areas(self.model, self.selector, per))
        return Answer(found)

    def scenarios(
        self,
        scenarios: Any,
        *,
        column: str | None = None,
        return_periods: Any = None,
        per: Any = None,
        scheduler: str | None = None,
    ) -> Answer:
        """Try many closures, each by itself: `what-if --scenarios`.

        The rows are in the order given. Dated works make one for each period.

        Parameters
        ----------
        scenarios : X, list of X, or mapping from names to X
            A raster, as in "depth.tif>0.3", is one scenario. "FILE:COLUMN" makes one
            for each value. Columns `start` and `end` make a calendar, and
            `return_period` or `probability` an average year.
        column : str, optional
            The column of a frame or a file that parts its rows into scenarios.
        return_periods : sequence of float, optional
            The years, for each scenario. The totals then have `expected`.
        per : optional
            As for `what_if`: a row for each scenario and district.
        scheduler : str, optional
            The address of a Dask cluster to send the scenarios to.

        Examples
        --------
        >>> fire = Question("examples/valley.csv", sources=1)
        >>> floods = {"usual": "name=High Street", "rare": "name=Stone Bridge"}
        >>> study = fire.scenarios(floods, return_periods=[2, 10])
        >>> [row.cut_off for row in study], study.totals["expected"]["cut_off"]
        ([1, 5], 1.7)
        """
        from strongbridge.questions.areas import Areas
        from strongbridge.questions.scenario_inputs import read_closures
        from strongbridge.questions.scenarios import Scenarios

        closures, notes = read_closures(
            self.selector, scenarios, column, return_periods
        )
        areas = None if per is None else Areas(self.model, self.selector, per)
        return Answer(Scenarios(self.model, closures, areas, scheduler).findings(notes))

    def worst(self, k: int, of: Parts = "vertices") -> Answer:
        """Search for the k parts that do most harm together: `what-if --worst`.

        The one row is the worst that was found. That is not a proof.
        """
        from strongbridge.questions.what_if import worst

        return Answer(worst(self.model, k, of))

    def why(self, v: Any, w: Any = None) -> Answer:
        """List each single failure that cuts v off, or that parts it from w.

        Each is an `X` that names one vertex. The totals have a shortest `path` to v.
        """
        from strongbridge.questions.why import farther_end, why_apart, why_cut_off

        model, ends, notes = self.model, [], list[str]()
        if w is not None and model.names_ends:
            both = f"{argument('sources')} or {argument('targets')}"
            raise ArgumentError(f"With {both}, name only one vertex.")
        if w is None and not model.is_access:
            both = f"{argument('sources')} or {argument('targets')}"
            raise ArgumentError(f"Missing a second vertex; or else give {both}.")
        for given in [v] if w is None else [v, w]:
            found = self.selector.select("", given)
            ends.append(self.selector.only(given, found.vertices))
            if w is None and len(found.sites.edges) == 1:
                ends[-1] = farther_end(model, ends[-1], found.sites.edges.item())
            notes += found.notes
            if not model.is_alive[ends[-1]]:
                raise ArgumentError(
                    f"{argument('close')} closes {show(model.names.at(ends[-1]))}"
                )
        return Answer(
            why_cut_off(model, ends[0], notes)
            if w is None
            else why_apart(model, ends[0], ends[1], notes)
        )

    def pairs(self, of: Parts = "edges") -> Answer:
        """Rank the places that two failures strand together, and neither does alone.

        A row's parts are those of its first pair, and it counts all its `pairs`.
        """
        from strongbridge.questions.pairs import pairs

        check_choice(of, get_args(Parts), "of")
        return Answer(pairs(self.model, of))

    def detours(
        self,
        of: Parts = "edges",
        *,
        trips: Any = None,
        sample: int | None = None,
        scheduler: str | None = None,
        within: Any = None,
    ) -> Answer:
        """Rank the closures by how much longer all trips get.

        Parameters
        ----------
        of : {"edges", "streets", "vertices"}
        trips : path, frame or mapping, optional
            Origins, destinations and numbers. By default each ordered pair of vertices
            has the product of their weights. Sources and targets play no part.
        sample : int, optional
            Estimate from so many searches. Each row then has an `error`.
        scheduler : str, optional
            The address of a Dask cluster to send the origins to.
        within : X, optional
            Rank only the closures in this area, each in a row of its own.
        """
        from strongbridge.questions.detours import detours

        if within is not None:
            within = self.selector.select("within", within, edges=True, areas=True)
        with recording(self.model.network.files):
            return Answer(detours(self.model, of, trips, sample, scheduler, within))

    def suggest(
        self,
        count: int | None = None,
        *,
        budget: float | None = None,
        reverse: bool = False,
        near: float | None = None,
        candidates: Any = None,
        two_way: bool | None = None,
        of: Failing = "edges",
        odds: str | None = None,
        reopen: bool = False,
        scenarios: Any = None,
        column: str | None = None,
        return_periods: Any = None,
        cost: str | None = None,
    ) -> Answer:
        """Choose a few new links that together remove much of the risk.

        Parameters
        ----------
        count, budget : optional
            At most so many links, and at most this cost. With neither, 5 links.
        reverse : bool
            Consider making one-way edges two-way.
        near : float, optional
            Consider straight links of up to so many metres.
        candidates : path, frame or list, optional
            Consider these links: a source, a target and perhaps a cost for each, or
            lines on the map. With none of these three arguments, a map of streets has
            reversals and links of up to 200 m, and elsewhere any link may be chosen.
        two_way : bool, optional
            Which kind a new link is. By default it is like most edges.
        of : {"edges", "vertices"}
            What fails.
        odds : str, optional
            The attribute that says how likely each failure is, or "equal". By default
            it is the length of an edge.
        reopen : bool
            Choose instead among the streets that are closed, by whom they restore.
            `count` is then streets, and `budget` their length.
        scenarios, column, return_periods : optional
            As for `scenarios`: choose the streets to keep open in all of those.
        cost : str, optional
            The attribute that a street costs to reopen.
        """
        from strongbridge.questions.suggest import Suggestion, Terms

        check_choice(of, get_args(Failing), "of")
        count = None if count is None else checked_count(count, "count", 1)
        budget = None if budget is None else checked_number(budget, "budget")
        near = None if near is None else checked_number(near, "near")
        terms = Terms(count, budget, reverse, near, candidates, two_way, of, odds)
        if reopen:
            from strongbridge.questions.reopen import Limits, reopening

            links = {"reverse": reverse or None, "near": near, "candidates": candidates}
            risk = {"two_way": two_way, "odds": odds, "of": of != "edges" or None}
            _refuse("{reopen} takes no {}.", **links, **risk)
            limits = Limits(count, budget, cost)
            floods = scenarios, column, return_periods
            return Answer(reopening(self.model, self.selector, *floods, limits))
        _refuse("{} needs {reopen}.", scenarios=scenarios, column=column, cost=cost)
        _refuse("{} needs {reopen}.", return_periods=return_periods)
        with recording(self.model.network.files):
            return Answer(Suggestion(self.model, terms).findings())

    def cure(self) -> Answer:
        """List the fewest new edges that leave one component and no strong bridge."""
        from strongbridge.questions.suggest import complete_cure

        return Answer(complete_cure(self.model))

    def check(
        self,
        baseline: str | os.PathLike[str] | None = None,
        *,
        update_baseline: bool = False,
        min_cut_off: float = 0,
        strict: bool = True,
        cycles: bool = False,
    ) -> Answer:
        """List the single points of failure that a baseline lacks, and set `passed`.

        Parameters
        ----------
        baseline : path, optional
            Those that are accepted. It keeps the question that it was made with.
        update_baseline : bool
            Save in it exactly those that there are now.
        min_cut_off : float
            Count only the failures that cut off at least so much.
        strict : bool
            Also fail on an empty network, and on more components, or fewer served
            vertices, than the baseline has.
        cycles : bool
            List instead the edges that lie on a cycle.
        """
        from strongbridge.questions.check import check_of, read_baseline

        file, stored = None if baseline is None else os.fspath(baseline), None
        if update_baseline and file is None:
            raise ArgumentError(
                f"Say where to save it, with {argument('baseline')} JSON."
            )
        if file is not None:
            stored = read_baseline(file, to_replace=update_baseline)
            self.model.network.files.append(Path(file))
        least = checked_number(min_cut_off, argument("min_cut_off"))
        check = check_of(
            self.model, file, stored, least, update=update_baseline, cycles=cycles
        )
        if (
            file is not None and update_baseline
        ):  # no other input would have been read as one
            save_text(file, check.found.text(), ())
        return Answer(check.findings(strict=strict))

    def __repr__(self) -> str:
        about = self.model.in_words() or "This is about everyone reaching everyone."
        return f"<Question on {self.model.headline()}. {about}>"

    def __reduce__(self) -> Any:
        raise TypeError("a Question cannot be pickled; pickle its graph")


def _refuse(problem: str, **given: Any) -> None:
    """Raise for the first of some arguments of `suggest` that is not None."""
    for name in (name for name, value in given.items() if value is not None):
        raise ArgumentError(problem.format(argument(name), reopen=argument("reopen")))


def heap(
    file: File, baseline: File | None = None, *, max_growth: int | None = None
) -> Answer:
    """List the objects that retain most in a V8 heap snapshot, or that have grown most.

    Parameters
    ----------
    file : path or open file
        A snapshot from Node or Chrome.
    baseline : path or open file, optional
        An earlier snapshot of the same process.
    max_growth : int, optional
        The bytes of growth past which the answer has not `passed`.

    Examples
    --------
    >>> file = "examples/shop-{}.heapsnapshot".format
    >>> leak = heap(file("after"), baseline=file("before"))
    >>> leak[0].growth > 0
    True
    """
    from strongbridge.questions.heap import heap

    if max_growth is not None and baseline is None:
        raise ArgumentError(f"{argument('max_growth')} needs {argument('baseline')}.")
    paths = (
        os.fspath(x) if isinstance(x, os.PathLike) else x for x in (file, baseline)
    )
    return Answer(heap(next(paths), next(paths), max_growth))
