"""Give the readers damaged files, and report all but an answer or a clear refusal.

python3 dev.py fuzz [SECONDS [FIRST]]

A trial depends on its number alone, so FIRST repeats a find, or starts on new ground.
"""

import bz2
import gzip
import io
import lzma
import multiprocessing
import random
import re
import resource
import signal
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import strongbridge as sb
from strongbridge import formats
from strongbridge.errors import ArgumentError
from strongbridge.formats.side_files.lists import read_list
from strongbridge.formats.side_files.pair_tables import read_candidates, read_trips
from strongbridge.formats.software.heap_census import Growth, HeapCensus
from strongbridge.formats.software.heap_rules import load_heap
from strongbridge.questions import baseline
from tools.fuzz_maps import WITH_A_MAP
from tools.fuzz_samples import GRAPHS, SAMPLES
from tools.fuzz_software import saved

MAX_SECONDS = 20  # of CPU, for one file
MAX_MEMORY = 2 << 30  # beyond what the process starts with
FINDS = Path("build", "fuzz")

NAMED = {"id": [7, 8], "name": ["x", None]}
KNOWN = [
    sb.Graph([(1, 2), (2, 3)], edge_attributes=NAMED),
    sb.Graph([(1, 2), (2, "Café")], edge_attributes=NAMED),
]
OLDER = HeapCensus(load_heap(io.BytesIO(SAMPLES["census"][0].data)))
TOKEN = re.compile(rb'"[^"\n]*"|[\w.\x80-\xff]+|.', re.DOTALL)
LIMITS = [2**k + d for k in (31, 32, 63, 64) for d in (-1, 0)] + [10**8, 10**18]
VALUES = [
    *(b"%d" % (sign * limit) for limit in LIMITS for sign in (1, -1)),
    *b"0 1 2 3 -1 00 -0 1.0 1e999 1_0 nan NaN -Infinity null true [] {} [[1]]".split(),
    *"² ٣ İ ß \u2028 \x85 \xa0 \ufeff e\u0301 \U0001f600".encode().split(b" "),
    *rb'"" "\ud800" "\u0000" &#0; &#xD800; &#99999999; &x; \N #N/A sep='.split(),
    *b"utf-16 utf-7 idna punycode hex unicode_escape undefined cp037".split(),
    *(bytes([byte]) for byte in b"\0\t\n\r\x1b\x1c \"#%&',-:;<>[\\]{|}\x81\xc3\xff"),
    b"9" * 400,
    b"9" * 5000,
]
PATTERNS = [b"\0", b"\xff", bytes(4), b"\xff\xff\xff\x7f", b"\xff" * 8]


class Trial(NamedTuple):
    kind: str
    data: bytes
    options: dict[str, Any]


def mutated(rng: random.Random, data: bytes, donor: bytes) -> bytes:
    """Return the data with one change to its bytes, tokens or lines."""
    split = rng.choice([TOKEN.findall] * 4 + [re.compile(rb"(?s).").findall, lines])
    parts, others = split(data) or [b""], split(donor)
    i, k = rng.randrange(len(parts)), rng.randrange(len(others))
    j = i + rng.choice([0, 1, 1, 1, 2, 5])
    match rng.randrange(10):
        case 0:
            parts[i : j + 1] = []
        case 1:
            parts[i:j] = [rng.randbytes(1)]
        case 2:
            parts[i:j] = [rng.choice(VALUES)]
        case 3:
            parts[i:j] = others[k : k + rng.randint(1, 8)]
        case 4:
            parts[i:] = rng.choice([[], others[k:]])
        case 5:
            parts[i:j] = [repeated(rng, b"".join(parts[i : j + 1]))]
        case 6:  # everywhere, so that an id still matches its uses
            new = rng.choice(VALUES)
            if len(new) * parts.count(parts[i]) < 100_000:
                parts = [new if part == parts[i] else part for part in parts]
        case _:  # a name or a number, so that the syntax stays whole
            words = [w for w, part in enumerate(parts) if part.strip(b'"').isalnum()]
            parts[rng.choice(words or [i])] = rng.choice(rng.choice([VALUES, others]))
    return b"".join(parts)


def overwritten(rng: random.Random, data: bytes) -> bytes:
    """Change a few bytes in place, so that a binary file keeps its offsets."""
    i = rng.randrange(len(data))
    i += len(data[i:]) - len(data[i:].lstrip(b"\0"))  # padding is never read
    near = bytes((byte + rng.choice([-1, 1])) % 256 for byte in data[i : i + 1])
    new = rng.choice([near, near, rng.randbytes(1), rng.choice(PATTERNS)])
    return data[:i] + new + data[i + len(new) :]


def lines(data: bytes) -> list[bytes]:
    return data.splitlines(keepends=True)


def repeated(rng: random.Random, piece: bytes) -> bytes:
    """Some runs nest deeply, and a few cross a block or show quadratic time."""
    size = rng.choices([30, 2000, 100_000, 1_100_000], [300, 100, 5, 1])[0]
    return piece * (1 + size // max(1, len(piece)))


def zipped(data: bytes) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        method = [0, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]
        archive.writestr(zipfile.ZipInfo("é.txt"), data, method[len(data) % 4])
    return file.getvalue()


def recoded(encoding: str) -> Callable[[bytes], bytes]:
    return lambda data: data.decode(errors="replace").encode(encoding, "replace")


WRAPPERS = [
    lambda data: gzip.compress(data, mtime=0),
    lambda data: bz2.compress(data, 1),
    lambda data: lzma.compress(data, preset=0),
    zipped,
    lambda data: data.replace(b"\n", b"\r"),
    *map(recoded, ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
]


def trial(number: int) -> Trial:
    rng = random.Random(number)
    kind = rng.choice(list(SAMPLES))
    data, pack = rng.choice(SAMPLES[kind])
    for _ in range(rng.choice([1, 1, 1, 1, 2, 2, 3, 6])):
        donor = rng.choice(SAMPLES[rng.choice([kind, kind, rng.choice(list(SAMPLES))])])
        if b"\0" in data and rng.random() < 0.9:
            data = overwritten(rng, data)
        elif len(data) < 50_000:
            data = mutated(rng, data, donor.data)
    data = pack(data)
    if rng.random() < 0.15:
        data = rng.choice(WRAPPERS)(data)
        if data and rng.random() < 0.6:
            i = rng.randrange(len(data))
            data = data[:i] + rng.randbytes(1) + data[i + 1 :] * (rng.random() < 0.8)
    if kind not in GRAPHS:
        return Trial(kind, data, {"graph": rng.choice(KNOWN)})
    options = {
        "format": rng.choice([None, kind]),
        "multigraph": rng.choice([None, True]),
        "directed": rng.choice([None] * 6 + [True, False]),
        "edge_attributes": rng.choice([None, True] * 12 + [["length"], ["geometry"]]),
        "layer": rng.choice([None] * 50 + [0, "g"]),
        "encoding": rng.choice([None] * 30 + ["utf-8", "shift_jis"]),
    }
    if rng.random() < 0.3 and kind in ("edgelist", "csv", "tsv"):
        options["header"] = rng.choice([None, True, False])
        options["columns"] = rng.choice([None, (1, 0), (0, 2), ("from", "to")])
    elif rng.random() < 0.2 and formats.FORMATS[kind].has_attributes:
        options["label"] = rng.choice(["label", "id", "x"])
    return Trial(kind, data, options)


def is_read(kind: str, data: bytes, options: dict[str, Any]) -> bool:
    """Return whether a file is read or is refused. Any other error passes."""
    file = io.BytesIO(data)
    refusals: tuple[type[Exception], ...] = (sb.FormatError, sb.TooLargeError)
    try:
        if kind == "baseline":
            baseline.parse(data, "baseline.json")
        elif kind == "weights":
            refusals += (sb.UnknownVertexError,)
            formats.read_weights(file, **options)
        elif kind == "list":
            refusals += (sb.UnknownVertexError, sb.UnknownEdgeError)
            read_list(file, **options, edges=not data.startswith(b"1"))
        elif kind == "trips":
            refusals += (sb.UnknownVertexError,)
            read_trips(file, **options)
        elif kind == "candidates":
            refusals += (sb.UnknownVertexError,)
            read_candidates(file, **options)
        elif kind in WITH_A_MAP:
            refusals += (ArgumentError,)  # when no place has the tag
            if kind == "scenarios":
                refusals += (sb.UnknownVertexError, sb.UnknownEdgeError)
            WITH_A_MAP[kind][1](data)
        elif kind == "census":
            refusals += (ArgumentError,)  # when it seems to be the older one
            (census := HeapCensus(load_heap(file))).report(5)
            Growth(OLDER, census).report(5)
        elif kind in GRAPHS and b"\n>>> " in data:
            with tempfile.TemporaryDirectory() as folder:
                sb.read(saved(data, Path(folder)), **options)
        elif kind == "coordinates":
            formats.read_coordinates(file, **options)
        elif kind == "updates":
            for update in list(formats.read_updates(file, **options)):
                if isinstance(update, Exception):
                    raise update
        elif (graph := sb.read(file, **options)).n_vertices + graph.n_edges < 1000:
            assert len(set(graph.vertices)) == graph.n_vertices
            assert all(graph.has_edge(u, v) for u, v in graph.edges)
            assert all(v in graph for named in graph.attributes.values() for v in named)
            assert all(root in graph for root in graph.roots)
            for column in graph.edge_attributes.values():
                assert len(list(column)) == graph.n_edges
    except refusals as error:
        assert str(error).isprintable(), "a terminal might obey this message"
        return False
    return True


def report(number: int, problem: str, finds: Path) -> None:
    kind, data, options = trial(number)
    finds.mkdir(parents=True, exist_ok=True)
    (path := finds / f"{number}.{kind}").write_bytes(data)
    print(f"Trial {number}, saved as {path}, with {options}:\n{problem}", flush=True)


def work(trials: range, seconds: float, finds: Path, tally: Any) -> None:
    """Run trials under the caps, and keep count where the parent can see it."""
    pages = int(Path("/proc/self/statm").read_text().split()[0])
    cap = pages * resource.getpagesize() + MAX_MEMORY
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    warnings.simplefilter("error")
    seen = set()
    for number in trials:
        if time.process_time() > seconds:
            return
        signal.setitimer(signal.ITIMER_PROF, MAX_SECONDS)  # it kills, even inside C
        try:
            tally[0 if is_read(*trial(number)) else 1] += 1
        except Exception as error:
            tally[2] += 1
            frame = traceback.extract_tb(error.__traceback__)[-1]
            if (site := (type(error), frame.filename, frame.lineno)) not in seen:
                seen.add(site)
                report(number, traceback.format_exc(-4)[-3000:], finds)


def fuzz(trials: range, seconds: float, finds: Path = FINDS) -> tuple[int, ...]:
    """Return how many files were read, were refused, and showed a fault."""
    context = multiprocessing.get_context("spawn")
    tally = context.RawArray("q", 3)
    worker = context.Process(
        target=work, args=(trials, seconds, finds, tally), daemon=True
    )
    worker.start()
    worker.join()
    if worker.exitcode:
        late = worker.exitcode == -signal.SIGPROF
        problem = "Out of time" if late else f"Crash, with status {worker.exitcode}"
        report(trials[sum(tally)], problem, finds)
        tally[2] += 1
    return tuple(tally)


def main(seconds: str = "60", first: str = "0") -> None:
    read, refused, faults = fuzz(range(int(first), sys.maxsize), float(seconds))
    print(f"{read:,} files read, {refused:,} refused, {faults:,} faults")
    sys.exit(faults > 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
