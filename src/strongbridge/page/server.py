"""The server of `explore`. It answers this machine's browser, and nobody else."""

import asyncio
import html
import json
import secrets
import socket
import tempfile
import threading
import webbrowser
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send

from strongbridge.errors import Error
from strongbridge.page.explorer import CancelledError, Explorer, ServerJob
from strongbridge.page.template import as_json, read_static

HOST = "127.0.0.1"
MAX_REQUEST = 200_000  # bytes
_PATIENCE = 0.2  # seconds between reports of progress
_LINES = "application/x-ndjson"
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

Answer = Callable[[dict[str, Any], ServerJob], str]


def listen(port: int) -> socket.socket:
    """Return a socket on the loopback interface. Port 0 is any free one."""
    listener = socket.create_server((HOST, port))
    # Otherwise a short answer would wait for its header to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def new_address(port: int) -> str:
    """Return an address whose path is a secret, since other users can reach a port."""
    return f"http://{HOST}:{port}/{secrets.token_hex(16)}/"


@contextmanager
def in_browser(address: str) -> Iterator[None]:
    """Open an address by way of a private file: anyone can read a command line."""
    with tempfile.TemporaryDirectory(prefix="strongbridge-") as folder:
        file, link = Path(folder, "explore.html"), html.escape(address)
        file.write_text(f'<meta http-equiv="refresh" content="0; url={link}">', "utf-8")
        # A browser in the terminal would not return.
        opening = partial(webbrowser.open, file.as_uri())
        threading.Thread(target=opening, daemon=True).start()
        yield


def server_for(explorer: Explorer, address: str) -> uvicorn.Server:
    """Return a server, which `run` starts on the sockets that it is given."""
    url = urlsplit(address)

    async def page(request: Request) -> Response:
        return HTMLResponse(explorer.page, headers=_HEADERS)

    routes = [Route(url.path, page)] + [
        Route(url.path + answer.__name__, partial(_respond, answer), methods=["POST"])
        for answer in (explorer.view, explorer.chart, explorer.save)
    ]
    config = uvicorn.Config(
        _OwnPagesOnly(Starlette(routes=routes), url.port, url.path),
        interface="asgi3",
        lifespan="off",
        log_config=None,
        log_level="error",
        proxy_headers=False,
        timeout_graceful_shutdown=1,
        ws="none",
    )
    return uvicorn.Server(config)


class _OwnPagesOnly:
    """Refuses requests that lack the secret, or that come from another site's page.

    Such a page would show in `Origin`, or after DNS rebinding in `Host`.
    """

    def __init__(self, app: ASGIApp, port: int | None, path: str) -> None:
        ports = [f":{port}"] + [""] * (port == 80)
        self._app, self._path = app, path.encode()
        self._hosts = [name + end for name in (HOST, "localhost") for end in ports]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers, app = Headers(scope=scope), self._app
        start = scope["raw_path"][: len(self._path)]
        own = f"http://{headers.get('host')}"
        if headers.get("host") not in self._hosts or headers.get("origin", own) != own:
            app = _refusal("only the page at the printed address is served", 403)
        elif not secrets.compare_digest(start, self._path):
            app = HTMLResponse(read_static("door.html"), 403, _HEADERS)
        await app(scope, receive, send)


def _refusal(problem: str, status: int) -> Response:
    return Response(as_json({"error": problem}) + "\n", status, _HEADERS, _LINES)


async def _respond(answer: Answer, request: Request) -> Response:
    """Read a request, and answer it unless it is too large or no JSON object."""
    body = b""
    try:
        async for chunk in request.stream():
            if len(body := body + chunk) > MAX_REQUEST:
                limit = f"the limit of {MAX_REQUEST:,} bytes"
                return _refusal(f"the scenario is larger than {limit}", 413)
        asked = json.loads(body)
    except (ValueError, RecursionError, ClientDisconnect):
        asked = None
    if not isinstance(asked, dict):
        return _refusal("the request is not a JSON object", 400)
    return StreamingResponse(_lines(answer, asked), 200, _HEADERS, _LINES)


async def _lines(answer: Answer, asked: dict[str, Any]) -> AsyncIterator[str]:
    """Yield the answer as a line of JSON, after any that tell its progress."""
    job, result = ServerJob(), Future[str]()

    def work() -> None:
        problem = "the server failed; its terminal says why"
        try:
            result.set_result(answer(asked, job))
        except (CancelledError, Error) as refusal:
            problem = str(refusal)
        except MemoryError:
            problem = "the server ran out of memory"
        finally:
            if not result.done():
                result.set_result(as_json({"error": problem}))

    # A daemon, so that Ctrl-C does not wait for long work.
    threading.Thread(target=work, daemon=True).start()
    done = asyncio.wrap_future(result)
    try:
        await asyncio.wait([done], timeout=_PATIENCE)
        while not done.done():
            yield as_json({"progress": job.progress}) + "\n"
            await asyncio.wait([done], timeout=_PATIENCE)
        yield done.result() + "\n"
    finally:  # also when the browser hangs up
        job.cancel()
