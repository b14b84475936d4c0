"""Updates on two threads."""

import random
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import strongbridge as sb
from benchmarks.harness import graphs, streams
from benchmarks.harness.measure import best_times, check_same
from benchmarks.harness.tables import Table, at_least, duration

BATCHES, SIZE = 40, 200


def close_and_reopen(analysis, ask, batches):
    answers = []
    for batch in batches:
        analysis.remove_edges(batch)
        answers.append(ask(analysis, *batch[0]))
        analysis.add_edges(batch)
        answers.append(ask(analysis, *batch[0]))
    return answers


def run():
    graph, rng = sb.Graph(graphs.grid(600)), random.Random(0)
    batches = [rng.sample(graph.edges, SIZE) for _ in range(BATCHES)]
    tree = partial(sb.Dominators, graph, graphs.central_vertex(graph))
    kinds = {
        "`Dominators`": (tree, streams.idom),
        "`Connectivity`": (partial(sb.Connectivity, graph), streams.pair),
    }
    table = Table("Analysis", "In turn", "At once", "Speed-up", "Target")
    for name, (make, ask) in kinds.items():
        analyses = [make(), make()]
        play = partial(close_and_reopen, ask=ask, batches=batches)
        with ThreadPoolExecutor(2) as pool:
            calls = [
                lambda each=each, play=play, both=analyses: list(each(play, both))
                for each in (map, pool.map)
            ]
            right = close_and_reopen(make(engine="recompute"), ask, batches[:3])
            check_same([a[:6] for a in calls[1]()] == [right] * 2, True, name)
            rebuilds = [analysis.stats["rebuilds"] for analysis in analyses]
            one, two = best_times(*calls)
        now = [analysis.stats["rebuilds"] for analysis in analyses]
        check_same(now, rebuilds, "the rebuilds, which should be none")
        table.add(name, duration(one), duration(two), at_least(one / two, 1.6))
    yield table
