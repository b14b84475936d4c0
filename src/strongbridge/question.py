"""`Question` and `heap`: the library's way to ask all that the command can."""

import os
from dataclasses import replace
from datetime import timedelta
from typing import Any, Literal, get_args

from strongbridge._inputs.arguments import check_choice, checked_count
from strongbridge._inputs.vertex_index import show
from strongbridge._inputs.weights import checked_number
from strongbridge.answer import Answer
from strongbridge.convert import check_order_is_known
from strongbridge.errors import ArgumentError
from strongbridge.formats.streams.source import File, recording
from strongbridge.graph import Graph
from strongbridge.questions.caller import argument, as_name, sources_or_targets
from strongbridge.questions.model import Model
from strongbridge.questions.network import LoadedNetwork
from strongbridge.questions.selecting import Selection, Selector, Weighing
from strongbridge.questions.street_model import model_of
from strongbridge.questions.weak_spots import weak_spots
from strongbridge.questions.words import noun_of
from strongbridge.render.files import save_text

Failing = Literal["edges", "vertices"]
Parts = Literal["edges", "streets", "vertices"]
Criterion = Literal["cut_off", "delay", "dependents", "late", "lost_pairs"]


class Question:
    """A network and what is asked about it. Its methods do what the commands do.

    Each returns an `Answer`, whose rows have names where `Connectivity` and `Access`
    give bare vertices. Unlike those, a question also interprets a map: its places,
    banned turns, zones and border. It never changes, and cannot be pickled.

    With `sources` or `targets` it is about access: who is served. So it is if the file
    has roots, or if fewer than half the vertices lie on cycles. Otherwise it is about
    everyone reaching everyone.

    An `X` below is whatever the command takes: a vertex's name, a file, or a test such
    as "amenity=hospital". It may also be a vertex, a frame, a GeoDataFrame, a Shapely
    shape, or a list of any of these. Where edges can be named, `(u, v)` is one.

    Parameters
    ----------
    network : path, open file, GeoDataFrame or graph
        A file that `read` takes, a layer of lines, or anything that `as_graph` takes.
    sources, targets : X, optional
        A vertex is served if it can be reached from a source, and can reach a target.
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

    Raises
    ------
    FormatError
        If a file cannot be read.
    ArgumentError
        If an `X` names nothing, or if `limit` has no sources or targets to go by.

    Examples
    --------
    >>> fire = Question(
    ...     "examples/millford.osm",
    ...     sources="amenity=fire_station",
    ...     weights="building=*",
    ... )
    >>> worst = fire.weak_spots()[0]
    >>> worst.name, worst.cut_off
    ('Mill Bridge', 11)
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
        if not isinstance(network, LoadedNetwork):
            own = coordinates, planar, length, limit
            network = LoadedNetwork(network, None, *own, **options)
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
            both = sources_or_targets()
            raise ArgumentError(f"{argument('limit')} needs {both}, to measure from.")

    @property
    def graph(self) -> Graph:
        """The network as a `Graph`, without what is closed."""
        return self.model.open_graph

    def close(self, parts: Any) -> "Question":
        """Return the same question, once some edges or vertices are gone: `--close`.

        Parameters
        ----------
        parts : X
            What to close. A shape closes the edges that it touches.

        Returns
        -------
        Question
            A new one. This one is unchanged.

        Raises
        ------
        ArgumentError
            If `parts` names nothing, or closes every source or every target.

        Examples
        --------
        >>> fire = Question("examples/valley.csv", sources=1)
        >>> fire.graph.n_edges, fire.close("name=Stone Bridge").graph.n_edges
        (20, 18)
        """
        found, model = self.selector.select("close", parts, edges=True), self.model
        noted = replace(model, notes=[*model.notes, *found.notes])
        closed = self._about(noted.closing(found.vertices, found.edges))
        if leg := closed.model.lost_leg():
            named = f"that {argument(f'{leg}s')} names"
            ends = named if model.names_ends else "the sources"
            raise ArgumentError(f"{argument('close')} closes all {ends}")
        return closed

    def among_all(self) -> "Question":
        """Return the question whether everyone reaches everyone: `--by lost-pairs`.

        A network with roots or few cycles is otherwise asked about access.

        Returns
        -------
        Question
            A new one. This one is unchanged.

        Raises
        ------
        ArgumentError
            If it has sources or targets.

        Examples
        --------
        >>> services = Question("examples/services.txt").among_all()
        >>> services.what_if([("billing", "fraud")])[0].lost_pairs
        6
        """
        if self.model.names_ends:
            raise ArgumentError(f"lost pairs take no {sources_or_targets()}")
        return self._about(replace(self.model, about="connectivity"))

    def _about(self, model: Model) -> "Question":
        other = Question.__new__(Question)
        other.selector, other.model = self.selector, model
        return other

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

        Returns
        -------
        Answer
            The weak spots, or the groups, worst first. A row has `cut_off`, the column
            that ranks it, and the number of `lesser` failures that it stands for.

        Raises
        ------
        ArgumentError
            If `by` does not fit the question, as "late" does not without a limit.

        Examples
        --------
        >>> fire = Question("examples/valley.csv", sources=1)
        >>> worst = fire.weak_spots()[0]
        >>> worst.name, worst.cut_off
        ('Stone Bridge', 5)
        """
        check_choice(of, get_args(Failing), "of")
        if by is not None:
            by = by.replace("-", "_") if isinstance(by, str) else by  # type: ignore[assignment]
            check_choice(by, get_args(Criterion), "by")
        area, fold = self._area(within), not every_failure
        return Answer(weak_spots(self.model, of, by, group_by, area, fold=fold))

    def savings(self) -> Answer:
        """Rank dependencies by what dropping each would save: `analyze` on packages.

        Returns
        -------
        Answer
            The direct dependencies and then the indirect. A row has the `packages` that
            would go with it, and their `bytes` if the file has sizes.

        Raises
        ------
        ArgumentError
            Unless the network is a lock file, an SBOM or a bundle, and has no targets.

        Examples
        --------
        >>> most = Question("examples/shop.package-lock.json").savings()[0]
        >>> most.name, most.packages
        ('web-kit@3.2.0', 5)
        """
        if not self.model.has_dependencies:
            kinds = "a lock file, an SBOM or a bundle"
            raise ArgumentError(f"savings need {kinds}, and no targets")
        return Answer(weak_spots(self.model, savings_only=True))

    def what_if(self, parts: Any = (), *, per: Any = None) -> Answer:
        """Say what is cut off if some edges and vertices all fail at once: `what-if`.

        Parameters
        ----------
        parts : X
            What fails.
        per : path, frame, shapes or str, optional
            Districts or places, as a file, a tag or an attribute of the vertices. Each
            then has a row, with its numbers before and after.

        Returns
        -------
        Answer
            One row, unless `per` is given. Its `affected` are the vertices cut off.

        Raises
        ------
        ArgumentError
            If `parts` or `per` names nothing.

        Examples
        --------
        >>> fire = Question("examples/valley.csv", sources=1)
        >>> (row,) = fire.what_if("name=High Street")
        >>> row.cut_off, row.affected
        (1, [3])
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

        Returns
        -------
        Answer
            A row for each scenario, in the order given, or for each period of dated
            works. It has the number of streets `closed`, and what is `cut_off`.

        Raises
        ------
        ArgumentError
            If no scenario closes anything, or only some have dates or chances.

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

        found, notes = read_closures(self.selector, scenarios, column, return_periods)
        areas = None if per is None else Areas(self.model, self.selector, per)
        return Answer(Scenarios(self.model, found, areas, scheduler).findings(notes))

    def worst(self, k: int, of: Parts = "vertices") -> Answer:
        """Search for the k parts that do most harm together: `what-if --worst`.

        Parameters
        ----------
        k : int
            How many may fail.
        of : {"vertices", "edges", "streets"}
            What fails. A street is an edge with its twin.

        Returns
        -------
        Answer
            One row, as of `what_if`. It is the worst that was found, which is no proof
            that there is none worse.

        Raises
        ------
        ArgumentError
            If `k` is not a count.

        Examples
        --------
        >>> fire = Question("examples/valley.csv", sources=1)
        >>> fire.worst(1, "edges")[0].name
        'Stone Bridge'
        """
        from strongbridge.questions.what_if import worst

        return Answer(worst(self.model, k, of))

    def why(self, v: Any, w: Any = None) -> Answer:
        """List each single failure that cuts one vertex off, or parts two: `why`.

        Parameters
        ----------
        v : X
            One vertex.
        w : X, optional
            A second one, in a question without sources or targets.

        Returns
        -------
        Answer
            The separating vertices, and then the edges. For one vertex, the totals have
            a shortest `path` to it.

        Raises
        ------
        ArgumentError
            If an `X` names several vertices or a closed one, or if the question needs
            one vertex and is given two, or the reverse.

        Examples
        --------
        >>> fire = Question("examples/valley.csv", sources=1)
        >>> [row.name for row in fire.why(5) if row.edges]
        ['Stone Bridge']
        """
        from strongbridge.questions.why import farther_end, why_apart, why_cut_off

        model, ends, notes, both = self.model, [], list[str](), sources_or_targets()
        if w is not None and model.names_ends:
            raise ArgumentError(f"With {both}, name only one vertex.")
        if w is None and not model.is_access:
            raise ArgumentError(f"Missing a second vertex; or else give {both}.")
        for given in [v] if w is None else [v, w]:
            found = self.selector.select("", given)
            ends.append(self.selector.only(given, found.vertices))
            if w is None and len(found.sites.edges) == 1:
                ends[-1] = farther_end(model, ends[-1], found.sites.edges.item())
            notes += found.notes
            if not model.is_alive[ends[-1]]:
                closed = show(model.names.at(ends[-1]))
                raise ArgumentError(f"{argument('close')} closes {closed}")
        if w is None:
            return Answer(why_cut_off(model, ends[0], notes))
        return Answer(why_apart(model, ends[0], ends[1], notes))

    def pairs(self, of: Parts = "edges") -> Answer:
        """Rank the places that two failures strand, and neither does alone: `pairs`.

        Parameters
        ----------
        of : {"edges", "streets", "vertices"}
            What fails.

        Returns
        -------
        Answer
            The places, worst first, each with the weight that is `stranded`. A row's
            parts are those of its first pair, and it counts all its `pairs`.

        Examples
        --------
        >>> fire = Question("examples/valley.csv", sources=1)
        >>> fire.pairs()[0].stranded
        9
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
        """Rank the closures by how much longer all trips get: `detours`.

        Parameters
        ----------
        of : {"edges", "streets", "vertices"}
            What is closed.
        trips : path, frame or mapping, optional
            Origins, destinations and numbers. By default each ordered pair of vertices
            has the product of their weights. Sources and targets play no part.
        sample : int, optional
            Estimate from so many searches. Each row then has an `error`.
        scheduler : str, optional
            The address of a Dask cluster to send the origins to.
        within : X, optional
            Rank only the closures in this area, each in a row of its own.

        Returns
        -------
        Answer
            The weak spots, by their `delay`.

        Examples
        --------
        >>> worst = Question("examples/valley.csv").detours("streets")[0]
        >>> worst.name
        'High Street'
        """
        from strongbridge.questions.detours import detours

        area = self._area(within)
        with recording(self.model.network.files):
            return Answer(detours(self.model, of, trips, sample, scheduler, area))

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
        """Choose a few new links that together remove much of the risk: `suggest`.

        The risk adds up what each single failure would cut off.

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

        Returns
        -------
        Answer
            The links in the order to build them, each with the risk `removed`. With
            `reopen`, the repairs, each with the weight `restored`.

        Raises
        ------
        ArgumentError
            If an argument needs `reopen` and lacks it, or does not go with it.

        Examples
        --------
        >>> fire = Question("examples/valley.csv", sources=1)
        >>> fire.suggest(1)[0].edges
        [(10, 9), (9, 10)]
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
        """List the fewest new edges that leave one component and no strong bridge.

        This is `suggest --cure`. Sources, targets and weights play no part.

        Returns
        -------
        Answer
            A row for each edge. The totals have a `certificate` that fewer will not do.

        Raises
        ------
        ArgumentError
            If that takes parallel edges, and the graph is no multigraph.

        Examples
        --------
        >>> len(Question("examples/valley.csv").cure())
        3
        """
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
        """List the single points of failure that a baseline lacks: `check`.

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
            vertices, than the baseline has, and on a new entry point.
        cycles : bool
            List instead the edges that lie on a cycle.

        Returns
        -------
        Answer
            The new vertices, and then the new edges. It has `passed` if the command's
            exit status would be 0.

        Raises
        ------
        FormatError
            If the file is not a baseline.
        ArgumentError
            If the baseline is missing, or was made with another question.

        Examples
        --------
        >>> fire = Question("examples/valley.csv", sources=1)
        >>> fire.check().passed, fire.check(min_cut_off=6).passed
        (False, True)
        """
        from strongbridge.questions.check import check_of

        file = None if baseline is None else os.fspath(baseline)
        if update_baseline and file is None:
            name = argument("baseline")
            raise ArgumentError(f"Say where to save it, with {name} JSON.")
        least = checked_number(min_cut_off, argument("min_cut_off"))
        check = check_of(self.model, file, least, update=update_baseline, cycles=cycles)
        if file is not None and update_baseline:
            # It cannot replace another input, which would not have read as a baseline.
            save_text(file, check.found.text(), ())
        return Answer(check.findings(strict=strict))

    def _area(self, within: Any) -> Selection | None:
        if within is None:
            return None
        return self.selector.select("within", within, edges=True, areas=True)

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

    Returns
    -------
    Answer
        The holders, each with the bytes `retained`, or with a baseline its `growth`,
        and a shortest `path` that keeps it alive. The text and the JSON also have the
        totals of each class.

    Raises
    ------
    FormatError
        If a file is not a heap snapshot.
    ArgumentError
        If `max_growth` has no baseline.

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
    return Answer(heap(as_name(file), as_name(baseline), max_growth))
