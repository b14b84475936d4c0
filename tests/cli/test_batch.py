"""Many files, in worker processes and on a Dask cluster on loopback."""

import gzip
import os
import random
import signal
import socket
import subprocess
import sys

import dask.config
import psutil
import pytest

from strongbridge.cli import batch
from strongbridge.questions import cluster
from tests.support.cluster import local_cluster
from tests.support.command import RESIDENTS, TOWN, process, refusal, run


@pytest.fixture(scope="module")
def scheduler():
    with local_cluster() as started:
        yield started.scheduler_address


@pytest.fixture(params=["processes", "cluster"])
def elsewhere(request, monkeypatch):
    """Return a function that makes later runs use workers, and gives their options."""

    def switch():
        if request.param == "cluster":
            return ["--scheduler", request.getfixturevalue("scheduler")]
        monkeypatch.setattr(batch, "FEW_FILES", 0)
        return []

    return switch


def test_workers_print_and_save_what_one_process_does(elsewhere, tmp_path):
    packed, bad, out = tmp_path / "town.csv.gz", tmp_path / "bad.gr", tmp_path / "out"
    packed.write_bytes(gzip.compress(TOWN.read_bytes()))
    bad.write_text("p sp 2 1\na 1 x 1\n")
    files = [TOWN, bad, "-", tmp_path / "missing", packed, tmp_path, TOWN]
    arguments = ["analyze", *files, "--weights", RESIDENTS, "--csv", out]
    here = run(*arguments, stdin=TOWN.read_bytes(), status=2, color=True)
    rows = out.read_text()
    out.unlink()
    there = run(*arguments, *elsewhere(), stdin=TOWN.read_bytes(), status=2, color=True)
    assert there.stderr == here.stderr
    assert there.stdout == here.stdout
    assert out.read_text() == rows
    assert here.stdout.count("25 vertices, 55 edges") == 4
    assert here.stderr.count("error: ") == 3


def test_cluster_needs_no_shared_disk_or_terminal(scheduler, tmp_path):
    (tmp_path / "only-here.csv").write_bytes(TOWN.read_bytes())
    (tmp_path / "people.csv").write_bytes(RESIDENTS.read_bytes())
    arguments = ["analyze", "only-here.csv", "--weights", "people.csv"]
    place = {"cwd": tmp_path, "env": os.environ | {"COLUMNS": "50"}}
    done = process(*arguments, "--scheduler", scheduler, **place)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == process(*arguments, **place).stdout


def process_id(file):
    if file == "fatal":
        os._exit(1)
    return os.getpid()


def test_a_worker_that_dies_costs_one_file(monkeypatch):
    monkeypatch.setattr(batch, "FEW_FILES", 0)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0}, raising=False)
    files = ["a", "b", "fatal", "c"]
    a, b, fatal, c = batch.run_all(process_id, lambda _, message: message, files)
    assert fatal.startswith("fatal: its worker process died")
    assert a == b
    assert len({os.getpid(), b, c}) == 3
    if os.name == "posix":
        with pytest.raises(ProcessLookupError):
            os.kill(c, 0)


@pytest.mark.skipif(os.name != "posix", reason="needs signals and pipes")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_workers_end_with_the_command(ending, tmp_path):
    """They wait on a pipe, in a folder whose Python files they must not import."""
    (tmp_path / "pickle.py").write_text("raise SystemExit('imported from the folder')")
    os.mkfifo(tmp_path / "pipe")
    arguments = ["-P", "-m", "strongbridge", "analyze", *["pipe"] * batch.FEW_FILES]
    command = psutil.Popen(
        [sys.executable, *arguments],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        start_new_session=True,
    )
    with command, (tmp_path / "pipe").open("w"):  # which waits for a worker to read it
        assert command.children()
        if ending == "SIGINT":
            os.killpg(command.pid, signal.SIGINT)
        else:
            command.kill()
        errors = command.communicate(timeout=30)[1]  # ends when every process has
    if ending == "SIGINT":
        assert (command.returncode, errors) == (130, b"")


def test_files_beyond_the_budget_take_turns(scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "MAX_IN_FLIGHT", 1)
    done = run("analyze", *[TOWN] * 3, "--json", "--scheduler", scheduler)
    assert done.stdout == 3 * run("analyze", TOWN, "--json").stdout


def test_a_worker_of_another_release_is_refused(scheduler, monkeypatch):
    releases = iter(["2.0", "1.0"])
    monkeypatch.setattr(cluster, "version", lambda _: next(releases))
    message = refusal("analyze", TOWN, "--scheduler", scheduler)
    assert message.endswith("a worker has strongbridge 1.0, not 2.0")


def test_no_scheduler_or_no_dask(monkeypatch):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with dask.config.set({"distributed.comm.timeouts.connect": "50ms"}):
            assert address in refusal("analyze", TOWN, "--scheduler", address)
        assert "empty" in refusal("analyze", TOWN, "--scheduler", "")
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert "dask extra" in refusal("analyze", TOWN, "--scheduler", address)


def test_reading_under_a_profiler_that_keeps_frames_as_dask_does():
    frames, before = [], sys.getprofile()
    sys.setprofile(lambda frame, *_: frames.append(frame))
    try:
        done = run("analyze", TOWN, "--weights", RESIDENTS)
    finally:
        sys.setprofile(before)
    assert "25 vertices, 55 edges" in done.stdout


@pytest.mark.parametrize(
    "form", ["nonsense://127.0.0.1:{}", "tls://127.0.0.1:{}", "tcp://127.0.0.1:{}/x"]
)
def test_a_rejected_address_gets_one_message_and_no_wait_at_exit(form):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = form.format(silent.getsockname()[1])
        done = process("analyze", TOWN, "--scheduler", address, timeout=25)
    assert (done.returncode, done.stdout) == (2, "")
    (message,) = done.stderr.splitlines()
    assert message.startswith(f"error: cannot use the scheduler {address!r}")


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:70000", "tcp://:1", "a b:1", "a"])
def test_an_address_is_checked_before_any_connection(address):
    with pytest.raises(ValueError, match="port"):
        cluster._check_address(address)


def test_a_server_that_says_nothing_is_given_up():
    hurried = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "200ms"}
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        done = process("analyze", TOWN, "--scheduler", address, env=hurried, timeout=25)
    (message,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert "no scheduler answers" in message


def test_detours_on_a_cluster_gives_the_same_figures(scheduler):
    rng = random.Random(0)
    rows = (
        f"{rng.randrange(90)},{rng.randrange(90)},{rng.random()}\n" for _ in range(300)
    )
    table = "from,to,length\n" + "".join(rows)
    here = run("detours", "-", "--csv", "-", stdin=table).stdout
    assert (
        run("detours", "-", "--csv", "-", "--scheduler", scheduler, stdin=table).stdout
        == here
    )
