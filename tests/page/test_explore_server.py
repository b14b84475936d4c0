"""Whom the server of `explore` answers, and how the command starts and ends."""

import json
import queue
import re
import signal
import subprocess
import threading
import time
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest

from strongbridge.cli.commands import changes
from tests.support.command import TOWN, answer, command_line, refusal
from tests.support.pages import explorer_of, serving

pytest.importorskip("uvicorn")


@pytest.fixture(scope="module")
def url():
    with serving(explorer_of(TOWN)) as address:
        yield urlsplit(address)


def fetch(url, path, body=None, **headers):
    """Ask for a path within the printed one, or else from the root."""
    path = path if path.startswith("/") else url.path + path
    with closing(HTTPConnection(url.netloc, timeout=30)) as connection:
        connection.request("GET" if body is None else "POST", path, body, headers)
        response = connection.getresponse()
        return response.status, response.read().decode()


def test_nothing_is_answered_without_the_secret(url):
    secret = url.path.strip("/")
    for start in "/", f"/{secret[:-1]}/", f"/{secret}0/", "/%C3%A9/":
        for path, body in ("", None), ("view", "{}"), ("save", '{"kind": "page"}'):
            status, text = fetch(url, start + path, body)
            assert status == 403 and "town" not in text and secret not in text


def test_the_secret_is_on_no_command_line(monkeypatch):
    opened, found = queue.Queue(), []

    def serve(server, sockets):
        file = Path(url2pathname(urlsplit(opened.get(timeout=30)).path))
        found.extend([file, file.read_text(), file.parent.stat().st_mode])

    monkeypatch.setattr("webbrowser.open", opened.put)
    monkeypatch.setattr("uvicorn.Server.run", serve)
    address = answer("explore", TOWN)["address"]
    file, text, mode = found
    assert f"url={address}" in text and not mode & 0o77 and not file.exists()


def test_only_its_own_page_is_answered(url):
    port = url.port
    for name in "127.0.0.1", "localhost":
        own = {"Host": f"{name}:{port}", "Origin": f"http://{name}:{port}"}
        assert fetch(url, "view", "{}", **own)[0] == 200
    for headers in (
        {"Host": f"other.example:{port}"},
        {"Host": f"localhost.other.example:{port}"},
        {"Host": "127.0.0.1"},
        {"Origin": "http://other.example"},
        {"Origin": f"http://127.0.0.1:{port + 1}"},
        {"Origin": "null"},
    ):
        for path, body in ("", None), ("view", "{}"):
            status, text = fetch(url, path, body, **headers)
            assert status == 403 and "town" not in text


def test_it_serves_no_file(url):
    assert "town.csv" in fetch(url, "")[1]
    for path in "town.csv", "examples/town.csv", "static/main.js", "../README.md":
        assert fetch(url, path)[0] == 404


@pytest.mark.parametrize(
    ("path", "body", "status", "problem"),
    [
        ("view", "{", 400, "not a JSON object"),
        ("view", "[" * 100_000, 400, "not a JSON object"),
        ("view", " " * 200_001, 413, "limit of 200,000 bytes"),
        ("view", '{"steps": [["vertex", "Atlantis"]]}', 400, "no vertex 'Atlantis'"),
        ("view", '{"index": "first"}', 400, "index cannot be"),
        ("chart", '{"box": [0, 0, 1, 1]}', 400, "no map"),
        ("save", '{"kind": "photo"}', 400, "no kind of file"),
    ],
    ids=range(7),
)
def test_refusals(url, path, body, status, problem):
    found, text = fetch(url, path, body)
    assert found in (status, 200)  # on a slow machine, progress comes first
    assert problem in json.loads(text.splitlines()[-1])["error"]


def test_long_work_shows_progress_and_stops_when_nobody_waits():
    live, stopped = explorer_of(TOWN), threading.Event()

    def view(request, job):
        try:
            while True:
                job.report("Counting", 1, 3)
                time.sleep(0.01)
        finally:
            stopped.set()

    live.view = view
    with serving(live) as address:
        url = urlsplit(address)
        with closing(HTTPConnection(url.netloc, timeout=30)) as connection:
            connection.request("POST", f"{url.path}view", "{}")
            with connection.getresponse() as response:
                while json.loads(response.readline()) != {
                    "progress": ["Counting", 1, 3]
                }:
                    pass
            assert fetch(url, "")[0] == 200
        assert stopped.wait(30)


def test_the_command_prints_its_address_and_ends_on_ctrl_c(tmp_path):
    heed_ctrl_c = "signal.signal(signal.SIGINT, signal.SIG_DFL)"
    with subprocess.Popen(
        command_line("explore", TOWN, "--no-browser", first=heed_ctrl_c),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        cwd=tmp_path,
    ) as process:
        try:
            url = urlsplit(re.search(r"http://\S+", process.stdout.readline())[0])
            assert "Library" in fetch(url, "save", '{"kind": "page"}')[1]
            assert "already in use" in refusal("explore", TOWN, "--port", url.port)
            process.send_signal(signal.SIGINT)
            output, errors = process.communicate(timeout=30)
            assert not output and all(
                e.startswith("note:") for e in errors.splitlines()
            )
            assert process.returncode == 130
        finally:
            process.kill()
    assert not list(tmp_path.iterdir())


def test_without_the_extra(monkeypatch):
    monkeypatch.setattr(changes, "import_extra", lambda name, extra: None)
    assert "strongbridge[explore]" in refusal("explore", TOWN)
