"""Do one job on many files: here, on all cores, or on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from contextvars import Context
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

from strongbridge.cli.bar import progress
from strongbridge.cli.problems import PROBLEMS, describe_for
from strongbridge.questions.caller import CALLER, Caller, source, title
from strongbridge.questions.words import page_width

T = TypeVar("T")

# Less work than this is done sooner than a worker process starts.
FEW_FILES, FEW_BYTES = 50, 1 << 20


@dataclass(frozen=True, repr=False)
class Task(Generic[T]):
    """One file's work, with in `caller` what another process cannot see for itself."""

    job: Callable[[str], T]
    file: str
    caller: Caller

    def run(self) -> T:
        """Give the result that the sender's own process would."""
        context = Context()
        context.run(CALLER.set, self.caller)
        return context.run(self.job, self.file)


class Workers(Protocol):
    """Where tasks run. As many threads as there are `lanes` call `run` at once."""

    lanes: int

    def can_open(self, file: str) -> bool:
        """Return whether the workers can read a file by its name."""

    def run(self, task: Any) -> Any:
        """Wait for a worker to do a `Task`, and return its result."""

    def close(self) -> None:
        """Let go of the workers."""


def run_all(
    job: Callable[[str], T],
    failed: Callable[[str, str], T],
    files: Sequence[str],
    *,
    shared: Sequence[str] = (),
    scheduler: str | None = None,
) -> Iterator[T]:
    """Yield `job(file)` for each file in order, or else `failed(file, message)`.

    The job and its result can be pickled. It opens its file, and the `shared` ones
    that every run needs, through `source`.
    """

    def attempt(file: str) -> T:
        try:
            if workers is None:
                return job(file)
            sent = common | _contents(workers, [file])
            caller = Caller(is_command=True, sent=sent, page_width=page_width())
            outcome: T = workers.run(Task(job, file, caller))
            return outcome
        except PROBLEMS as problem:
            return failed(file, describe_for(file, problem))

    with ExitStack() as stack:
        outcomes: Iterator[T] = map(attempt, files)
        if workers := _choose_workers(files, scheduler):
            from multiprocessing.pool import ThreadPool

            stack.enter_context(closing(workers))
            common = _contents(workers, shared)
            # Its threads are daemons, so Ctrl-C does not wait for a large file.
            pool = stack.enter_context(ThreadPool(min(workers.lanes, len(files))))
            outcomes = pool.imap(attempt, files)
        for done, file in enumerate(files):
            with progress(f"Analyzing {title(file)}", done, len(files)):
                outcome = next(outcomes)
            yield outcome


def _choose_workers(files: Sequence[str], scheduler: str | None) -> Workers | None:
    if scheduler is not None:
        from strongbridge.questions.cluster import Cluster

        with progress(f"Connecting to {scheduler}"):
            return Cluster(scheduler)
    if len(files) == 1 or (
        len(files) < FEW_FILES and sum(map(_size, files)) < FEW_BYTES
    ):
        return None
    from strongbridge.cli.processes import Processes

    return Processes()


def _size(file: str) -> int:
    try:
        return Path(file).stat().st_size
    except (OSError, ValueError):  # the job will say what is wrong
        return 0


def _contents(workers: Workers, files: Sequence[str]) -> dict[str, bytes]:
    """Read those files that the workers cannot open for themselves."""
    return {file: _read(file) for file in files if not workers.can_open(file)}


def _read(file: str) -> bytes:
    stream = source(file)
    return Path(file).read_bytes() if isinstance(stream, str) else stream.read()
