"""Check every digraph on so many vertices, and every single update of each.

python3 dev.py exhaust [VERTICES [STRIDE]]

With a STRIDE of 2, only every second graph is checked.
"""

import random
import sys
import time
from collections.abc import Callable, Iterator
from itertools import permutations
from typing import Any

import strongbridge as sb
from tests.support.answers import answers
from tests.support.checks import check_connectivity, check_dominators, noting
from tests.support.generators import Case, all_digraphs
from tests.support.spanning_checks import check_both_methods
from tests.support.twinless_checks import check_cut_pairs, check_twinless
from tools.exhaust_questions import check_questions

# The engines that have an algorithm for each update.
REPAIRING = {
    "add_edge": ["auto", "incremental"],
    "remove_edge": ["auto", "decremental"],
    "remove_vertex": ["auto", "decremental"],
}
THOROUGH = 0.02  # the share of graphs on which updates get all answers, not the gist


def start(kind: type, graph: sb.Graph, engine: str, **options: Any) -> Any:
    """Return an analysis that repairs, though so small a graph is quick to rebuild."""
    analysis = kind(graph, engine=engine, **options)
    analysis._stats.ledger.fix_budget(10**9)
    return analysis


def repair(
    analysis: Any, ask: Callable[[Any], Any], update: str, *arguments: int
) -> None:
    """Wake the parts of an engine that `ask` needs, and have them follow an update."""
    ask(analysis)
    getattr(analysis, update)(*arguments)
    # When the exits change, a rebuild is due.
    assert analysis._guard.engine or isinstance(analysis, sb.PostDominators)


def check_analysis(analysis: Any, case: Case, **options: Any) -> None:
    """Compare every query with the oracle."""
    model, rng = case.model(), random.Random(str(case))
    if isinstance(analysis, sb.Connectivity):
        check_connectivity(analysis, model, rng=rng)
    else:
        check_dominators(
            analysis, model, options.get("roots") or analysis.exits, rng=rng
        )


def check_fixed_analyses(case: Case) -> None:
    check_twinless(case)
    check_cut_pairs(case)
    check_both_methods(case)


def gist(analysis: Any) -> Any:
    """Return a few answers that are quick to get, and that depend on all the trees."""
    if not isinstance(analysis, sb.Connectivity):
        return analysis.to_array().tolist()
    lost = [(f.vertex, f.lost_pairs, f.n_components) for f in analysis.rank_vertices()]
    return lost, analysis.strong_bridges()


def check_updates(kind: type, case: Case, rng: random.Random, **options: Any) -> int:
    """Check a graph, and each update that leads to it or takes a vertex from it.

    The edge updates that lead to the graphs are also all those that lead from them,
    so the oracle is needed once. Returns the number of updates.
    """
    graph, count = case.graph(), 0
    static = kind(graph, engine="recompute", **options)
    check_analysis(static, case, **options)
    ask = answers if rng.random() < THOROUGH else gist
    right = ask(static)
    engines = {
        engine: start(kind, graph, engine, **options)
        for engine in ("auto", "incremental", "decremental")
    }
    for undo, update, edge in ways_to(case):
        for engine in REPAIRING[update]:
            analysis = engines[engine]
            getattr(analysis, undo)(*edge)
            repair(analysis, ask, update, *edge)
            assert ask(analysis) == right, (engine, update, edge)
            count += 1
    for v in set(case.vertices).difference(options.get("roots", ())):
        rest = graph.subgraph(set(case.vertices) - {v})
        right = ask(kind(rest, engine="recompute", **options))
        for engine in REPAIRING["remove_vertex"]:
            analysis = start(kind, graph, engine, **options)
            repair(analysis, ask, "remove_vertex", v)
            assert ask(analysis) == right, (engine, "remove_vertex", v)
            count += 1
    return count


def ways_to(case: Case) -> Iterator[tuple[str, str, tuple[int, int]]]:
    """Yield an update that leaves the graph, the one that returns, and their edge."""
    for edge in permutations(case.vertices, 2):
        if edge in case.edges:
            yield "remove_edge", "add_edge", edge
        else:
            yield "add_edge", "remove_edge", edge


def exhaust(n: int = 5, stride: int = 1) -> None:
    cases, updates = list(all_digraphs(n, rooted=False))[::stride], 0
    for done, case in enumerate(cases, 1):
        rng = random.Random(done)
        rng.shuffle(case.vertices)  # else the busiest vertex would always come first
        with noting(case):
            check_fixed_analyses(case)
            check_questions(case, rng)
            updates += check_updates(sb.Connectivity, case, rng)
            updates += check_updates(sb.PostDominators, case, rng)
            for root in case.vertices:
                with noting("root:", root):
                    updates += check_updates(sb.Dominators, case, rng, roots=[root])
        if done % 500 == 0 or done == len(cases):
            counts = f"{done:,} of {len(cases):,} graphs, {updates:,} updates"
            print(f"{counts}: all right after {time.process_time():.0f} s", flush=True)


if __name__ == "__main__":
    exhaust(*map(int, sys.argv[1:]))
