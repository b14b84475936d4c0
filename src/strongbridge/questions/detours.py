"""`detours`: the closures that lengthen trips most."""

from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from typing import Any

from strongbridge._inputs.wording import count
from strongbridge._kernels.base.threads import in_order, thread_count
from strongbridge._kernels.delays.trips import Floats
from strongbridge.errors import ArgumentError
from strongbridge.formats.side_files.pair_tables import read_trips
from strongbridge.questions.caller import CALLER, argument, remark, report
from strongbridge.questions.findings import NOUNS, Column, Findings, Layers, Row
from strongbridge.questions.model import Model
from strongbridge.questions.selecting import Selection, as_file
from strongbridge.questions.singles import FOLDING, Singles
from strongbridge.questions.street_model import StreetModel
from strongbridge.questions.street_trips import may_cross_map_border, street_study
from strongbridge.questions.waits import Waits
from strongbridge.questions.weak_spots import inside, whole_area
from strongbridge.questions.words import percent
from strongbridge.trips import Study

LONG = 60  # seconds, from which the wait is announced
_BORDER = Column(
    "border",
    "*",
    "roads beyond the edge of the map may give a shorter way round",
    is_amount=False,
)
_ERROR = Column(
    "error",
    "Error",
    "how far off the delay may be, in nine samples of ten for the first rows",
    show=lambda row: f"±{percent(row.error / row.delay)}" if row.error else None,
    is_amount=False,
)
_SHEET = "kind", "vertex", "source", "target", "delay", "cut_off", "name", "id"


def detours(
    model: Model,
    of: str,
    trips: Any,
    sample: int | None,
    scheduler: str | None,
    within: Selection | None,
) -> Findings:
    """Rank the "edges", "streets" or "vertices" by what they add to all trips."""
    network = model.network
    if trips is not None:
        if model.weights is not None:
            raise ArgumentError(
                f"Give {argument('trips')} or {argument('weights')}, not both."
            )
        if hasattr(trips, "columns") or not hasattr(trips, "items"):
            trips = read_trips(as_file(trips), network.graph, network.encoding)
        closed = set(model.names.vertices(model.closed_vertices))
        trips = {pair: n for pair, n in trips.items() if closed.isdisjoint(pair)}
    if isinstance(model, StreetModel):
        study, rank = street_study(model, of, trips, sample)
    else:
        streets = model.bare.streets
        if of == "streets":  # which a changed graph has too few values to tell
            streets.links.twin = streets.twin
        weights = streets.weights if trips is None else None
        study = Study(model.graph, model.length_key, weights, trips, of, sample)
        rank = study.ranking
    ranking = rank(_figures(study, scheduler))
    origins, used = count(study.n_origins, "origin"), study.n_searches
    basis = [
        f"The figures are exact, for the trips from {origins}.",
        model.unit_in_words(),
    ]
    if study.is_estimate:
        basis[0] = (
            f"This is an estimate, from {used:,} searches for the trips from {origins}."
        )
    waits, marks = Waits(model), [_BORDER] if model.marks else []
    columns = [
        model.delay_column("", "the trips that are still possible"),
        *([_ERROR] if study.is_estimate else []),
        Column("cut_off", "Trips cut off", "the trips that become impossible"),
        *waits.columns(in_sheet=True),
        *marks,
    ]

    everyone = model.among_all()

    def describe(row: Row) -> None:
        waits.describe_trips(row)
        if marks:
            row.values["border"] = partial(may_cross_map_border, everyone, row.part)

    ranking = inside(model, ranking, within and whole_area(model, within))
    singles = Singles(model, of, "delay", lambda: ranking, describe)
    table = replace(
        singles.table("spots", columns, fold=within is None),
        title="Longest detours, estimated" if study.is_estimate else "Longest detours",
        columns=[*columns, FOLDING[0]],
        affects="",
        sheet=_SHEET,
        layers=Layers(vertices="detours")
        if of == "vertices"
        else Layers("detours", routes="ways_round"),
        tab="detours",
        facts=lambda: {"failures": len(ranking), "estimate": study.is_estimate},
    )
    matter = f"{count(len(ranking), NOUNS[of])} would delay or cut off some trip."
    record = {"of": of, "origins": used, "estimate": study.is_estimate}
    record |= {"steps": not network.has_lengths, "ranked": len(ranking)}
    return Findings(
        model,
        [table],
        lambda top: (model.headline(), " ".join([*basis, matter]), table),
        lambda top: record,
        more=[singles.plain_table("worst", columns)],
        notes=basis,
        tells_notes=True,
    )


def _figures(study: Study, scheduler: str | None) -> Iterator[Floats]:
    """Yield the figures of each batch of origins, in order."""
    trips, batches = study.trips, study.trips.batches()
    with ExitStack() as stack:
        if scheduler is None:
            threads, found = thread_count(), in_order(trips.figures, batches)
        else:
            from strongbridge.questions.cluster import Cluster

            report(f"Connecting to {scheduler}")
            cluster = stack.enter_context(closing(Cluster(scheduler)))
            threads, found = cluster.threads, cluster.in_order(trips.figures, batches)
        stack.enter_context(closing(found))
        _announce(study, max(threads, 1))
        for done in range(len(batches)):
            report("Following the trips", done, len(batches))
            yield next(found)


def _announce(study: Study, threads: int) -> None:
    """Say how long the work will take, if that is long and someone listens."""
    if not CALLER.get().remark:
        return
    each, total = (seconds / threads for seconds in study.trips.seconds())
    origins = study.n_searches
    if total > LONG:
        fewer = max(1, min(int(float(f"{LONG / 2 / each:.1g}")), origins // 2))
        remark(
            f"{count(origins, 'origin')} will take about {_duration(total)}. "
            f"--sample {fewer} gives an estimate in about {_duration(each * fewer)}."
        )


def _duration(seconds: float) -> str:
    for unit, length in ("day", 86400), ("hour", 3600), ("minute", 60):
        if seconds >= 2 * length:
            return count(round(seconds / length), unit)
    return count(round(seconds), "second")
