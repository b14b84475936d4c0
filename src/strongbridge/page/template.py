"""One HTML file from the template, its style, its scripts and the data."""

import hashlib
import json
from base64 import b64encode
from importlib.resources import files
from string import Template

# In one scope, so a script comes after those that it needs as it loads.
_SCRIPTS = (
    *("elements", "words", "chart", "source", "address", "springs", "layers"),
    *("diagram", "look", "pen", "geography", "lettering", "signs", "painter"),
    *("controls", "viewer", "picture", "table", "detail", "editor", "history"),
    *("saving", "main"),
)


def fill(data: object, *, live: bool = False) -> str:
    """Return the page. Its policy lets it run its own script and load nothing.

    A `live` page may also ask the server that it came from.
    """
    style = read_static("page.css")
    scripts = (read_static(f"{name}.js") for name in _SCRIPTS)
    script = "\n".join(['"use strict";', *scripts])
    return Template(read_static("page.html")).substitute(
        style=style,
        style_hash=_hash(style),
        script=script,
        script_hash=_hash(script),
        connect="self" if live else "none",
        # All the user's text is in here, and without "<" it cannot end its element.
        data=as_json(data).replace("<", "\\u003c"),
    )


def as_json(data: object) -> str:
    """Return compact JSON, on one line."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False)


def read_static(name: str) -> str:
    """Return the text of a file in `static/`."""
    return (files(__package__) / "static" / name).read_text("utf-8")


def _hash(text: str) -> str:
    return "sha256-" + b64encode(hashlib.sha256(text.encode()).digest()).decode()
