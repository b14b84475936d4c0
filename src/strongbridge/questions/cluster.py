"""Running work on a Dask cluster, whose workers need no shared disk."""

import logging
import pickle
import re
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import version
from multiprocessing.pool import ThreadPool
from typing import Any, TypeVar

from strongbridge._extras import import_extra, install_command
from strongbridge.errors import Error
from strongbridge.questions.caller import argument, remark

T = TypeVar("T")

MAX_IN_FLIGHT = 1 << 30  # bytes; the scheduler holds a file until its task is done
_MIN_LANES, _MAX_LANES = 16, 512


class Cluster:
    """A connection to a scheduler that someone else has started."""

    def __init__(self, address: str) -> None:
        try:
            import_extra("distributed", "dask")
            import dask.config
            from distributed import Client
        except ImportError as error:
            need = f"needs the dask extra: {install_command('dask')}"
            raise Error(f"{argument('scheduler')} {need}") from error
        if not address.strip():
            raise Error(f"{argument('scheduler')} is empty; give tcp://HOST:PORT")
        self._version = version("strongbridge")
        self._room, self._in_flight = threading.Condition(), 0
        with ExitStack() as stack:
            # Problems are reported once, by file, and large tasks are intended.
            log = logging.getLogger("distributed")
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL + 1)
            large = {"distributed.admin.large-graph-warning-threshold": "1 PB"}
            stack.enter_context(dask.config.set(large))
            with _reported(f"cannot use the scheduler {address!r}"):
                _check_address(address)
                # Dask leaves a client open when it fails to start. Collected at exit,
                # that one would wait a minute for its own thread.
                self._client = Client.__new__(Client)
                stack.callback(_close, self._client)
                _start(self._client, address)
                self.threads = sum(self._client.nthreads().values())
            self._open = stack.pop_all()
        if not self.threads:
            remark(f"{address} has no workers yet; waiting for one.")
        # Twice the threads, so that a worker never waits for its next file.
        self.lanes = min(max(2 * self.threads, _MIN_LANES), _MAX_LANES)

    def can_open(self, file: str) -> bool:
        """Return whether a worker can open a file by its name, which it never can."""
        return False

    def run(self, task: Any) -> Any:
        """Return `task.run()`. Its `caller` holds the files that it is sent."""
        size = sum(map(len, task.caller.sent.values()))
        with self._reserved(size), _reported("the cluster failed"):
            return self._submit(pickle.dumps(task.run)).result()

    def in_order(
        self, work: Callable[[Any], T], jobs: Iterable[Any]
    ) -> Generator[T, None, None]:
        """Yield `work(job)` for each job. `work` may be large, so it is sent once."""
        with _reported("the cluster failed"):
            shared = self._client.submit(bytes, pickle.dumps(work), pure=False)
            waiting: deque[Any] = deque()
            for job in jobs:
                waiting.append(self._submit(shared, job))
                if len(waiting) > self.lanes:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()

    def _submit(self, pickled: Any, *arguments: Any) -> Any:
        return self._client.submit(
            _call, self._version, pickled, *arguments, pure=False
        )

    @contextmanager
    def _reserved(self, size: int) -> Iterator[None]:
        with self._room:
            while self._in_flight and self._in_flight + size > MAX_IN_FLIGHT:
                self._room.wait()
            self._in_flight += size
        try:
            yield
        finally:
            with self._room:
                self._in_flight -= size
                self._room.notify_all()

    def close(self) -> None:
        """Disconnect. The cluster goes on running."""
        self._open.close()


def _check_address(address: str) -> None:
    """Raise for what Dask would try in vain, or would take for another port."""
    from distributed.comm.addressing import parse_address, parse_host_port

    scheme, place = parse_address(address)
    if scheme in ("tcp", "tls"):
        host, port = parse_host_port(place)
        if not re.fullmatch(r"[\w.:%-]+", host) or not 0 < port < 1 << 16:
            raise ValueError(f"give {scheme}://HOST:PORT, with a port from 1 to 65535")


def _start(client: Any, address: str) -> None:
    """Connect. Dask alone waits for ever on a server that accepts and says nothing."""
    from dask.config import get
    from dask.utils import parse_timedelta

    patience = parse_timedelta(get("distributed.comm.timeouts.connect")) + 1
    with ThreadPool(1) as pool:  # a daemon, so it does not hold up the exit
        options = {"set_as_default": False}
        started = pool.apply_async(client.__init__, [address], options)
        started.wait(patience)
        if not started.ready():
            raise TimeoutError("no scheduler answers; is it the dashboard's port?")
        started.get()


def _close(client: Any) -> None:
    with suppress(AttributeError):  # it failed before it had anything to close
        client.close()


@contextmanager
def _reported(what: str) -> Iterator[None]:
    """Make one line of whatever Dask, the network or a worker raises."""
    try:
        yield
    except Exception as error:
        cause = " ".join(str(error).split()) or type(error).__name__
        raise Error(f"{what}: {cause}") from error


def _call(wanted: str, pickled: bytes, *arguments: Any) -> Any:
    """Run on a worker. Work stays pickled until the release is known to match."""
    if (found := version("strongbridge")) != wanted:
        raise RuntimeError(f"a worker has strongbridge {found}, not {wanted}")
    return pickle.loads(pickled)(*arguments)
