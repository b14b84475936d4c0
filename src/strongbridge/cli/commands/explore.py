"""`strongbridge explore`: the page, live."""

import os
import threading

import click

from strongbridge._extras import import_extra, install_command
from strongbridge.cli.bar import progress
from strongbridge.cli.files import PATH, check_inputs, title
from strongbridge.cli.html import Page, ask_for_page, page_options
from strongbridge.cli.options import Reader, common_options, examples
from strongbridge.cli.question import Question, question_options
from strongbridge.cli.terminal import say, say_json
from strongbridge.views.candidates import ROAD_KEYS


@click.command(
    short_help="Open a live map: close, add, and ask again.",
    epilog=examples(
        "explore town.osm.pbf",
        "explore town.osm.pbf --from amenity=fire_station --weights 'building=*'",
        "explore roads.csv --coordinates junctions.csv --port 8000 --no-browser",
    ),
)
@click.argument("file", type=PATH)
@question_options()
@page_options(None)
@click.option(
    "--port",
    metavar="N",
    type=click.IntRange(0, 65535),
    default=0,
    help="Listen on this port of 127.0.0.1. The default is any free one.",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@common_options
def explore(
    file: str,
    question: Question,
    page: Page,
    port: int,
    no_browser: bool,
    reader: Reader,
    as_json: bool,
) -> None:
    """Serve the network's page to this machine, until Ctrl-C. There you can close
    streets, add links and place facilities, and see what gets better and worse.

    FILE is the network; - is standard input.
    """
    check_inputs(file, *reader.files(), *question.files(), *page.files())
    if not all(import_extra(name, "explore") for name in ("starlette", "uvicorn")):
        needed = install_command("explore")
        raise click.ClickException(f"explore needs its extra: {needed}")
    import webbrowser

    from strongbridge.report.explorer import Explorer
    from strongbridge.report.server import HOST, listen, server_for

    try:
        listener = listen(port)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise click.ClickException(f"cannot listen on port {port}: {reason}") from None
    with listener:
        loaded = reader.loaded(file, keys=ROAD_KEYS)
        case, about = ask_for_page(question, loaded, file)
        with progress("Drawing the map"):
            explorer = Explorer(page.start(page.placed(loaded), case), about)
        port = listener.getsockname()[1]
        address = f"http://{HOST}:{port}/"
        if as_json:
            say_json({"file": file, "address": address})
        else:
            say([f"{title(file)} is at {address} until you press Ctrl-C."])
        if not no_browser:  # a browser in the terminal would not return
            threading.Thread(
                target=webbrowser.open, args=[address], daemon=True
            ).start()
        with progress(None):
            server_for(explorer, port).run([listener])
