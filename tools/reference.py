"""Write docs/reference/ from the library's docstrings and the command's help.

python3 dev.py reference
"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

import strongbridge as sb
from strongbridge.cli import JOBS, program

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "reference"
MADE = "<!-- Written by `python3 dev.py reference`. Edit the source, not this page. -->"
LISTS = {"Parameters", "Returns", "Yields", "Attributes", "Raises", "Warns", "See Also"}


def library_page() -> Iterator[str]:
    """Yield the paragraphs of the page about every public name."""
    named = {name: getattr(sb, name) for name in sorted(sb.__all__, key=str.lower)}
    errors = [name for name, thing in named.items() if _is_error(thing)]
    classes = [n for n, thing in named.items() if isinstance(thing, type)]
    groups = {
        "Classes": [name for name in classes if name not in errors],
        "Functions and constants": [name for name in named if name not in classes],
        "Errors": errors,
    }
    yield "# Library reference"
    yield "Every public name. [The library](../library.md) has what they share."
    for group, names in groups.items():
        yield f"**{group}:** " + ", ".join(f"[`{n}`](#{n.lower()})" for n in names)
    for name in (name for names in groups.values() for name in names):
        yield f"## {name}"
        thing = named[name]
        if name in errors:
            yield (
                "A kind of "
                + " and ".join(f"`{b.__name__}`" for b in thing.__bases__)
                + "."
            )
        elif callable(thing) and _is_made_by_users(thing):
            yield f"```text\n{name}{_signature(thing)}\n```"
        yield from _paragraphs(inspect.getdoc(thing) or "")
        if name in groups["Classes"]:
            yield from _members(thing)


def _is_error(thing: object) -> bool:
    return isinstance(thing, type) and issubclass(thing, Exception)


def _is_made_by_users(thing: Any) -> bool:
    """The constructors of results are private, and so list no parameters."""
    return not isinstance(thing, type) or "Parameters\n" in (thing.__doc__ or "")


def _members(kind: type) -> Iterator[str]:
    for name in dir(kind):
        owner = next(base for base in kind.__mro__ if name in vars(base))
        if name[0] == "_" or not owner.__module__.startswith("strongbridge"):
            continue
        member = getattr(kind, name)
        yield f"### {kind.__name__}.{name}"
        if callable(member):
            yield f"```text\n{name}{_signature(member)}\n```"
        yield from _paragraphs(inspect.getdoc(member) or "")


def _signature(call: Any) -> str:
    """Return the parameters and their defaults, without annotations and `self`."""
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(call).parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(parameters))


def _paragraphs(docstring: str) -> Iterator[str]:
    """Yield a numpydoc docstring as Markdown."""
    parts = ["", *re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", docstring)]
    for title, body in zip(parts[::2], parts[1::2], strict=True):
        if title:
            yield f"**{title}**"
        if title in LISTS:
            yield "\n".join(map(_item, re.split(r"\n+(?=\S)", body.strip())))
            continue
        for paragraph in filter(None, re.split(r"\n\n+", body.strip("\n"))):
            if paragraph.startswith(">>>"):
                yield f"```pycon\n{paragraph}\n```"
            elif paragraph.startswith("  "):
                yield f"```text\n{textwrap.dedent(paragraph)}\n```"
            else:
                yield paragraph


def _item(entry: str) -> str:
    head, _, meaning = entry.partition("\n")
    name, _, kind = head.partition(" : ")
    label = f"`{name}` ({kind})" if kind else f"`{name}`"
    return f"- {label}: {' '.join(meaning.split())}".removesuffix(": ")


def commands_page() -> Iterator[str]:
    """Yield the paragraphs of the page about every command and option."""
    commands = list(program.commands.values())
    readers = [{*map(_row, c.params)} for c in commands if c.name != "heap"]
    shared = set.intersection(*readers)
    yield "# Command reference"
    yield (
        "What `strongbridge COMMAND --help` says. "
        "[The command line](../command-line.md) has what the commands share."
    )
    yield "| Job | Command | Does |\n|---|---|---|\n" + "\n".join(
        f"| {job} | [`{c.name}`](#strongbridge-{c.name}) | {c.short_help} |"
        for job, listed in JOBS.items()
        for c in listed
    )
    for command in commands:
        usage = command.collect_usage_pieces(click.Context(command))
        yield f"## strongbridge {command.name}"
        yield f"```text\nstrongbridge {command.name} {' '.join(usage)}\n```"
        yield from map(_escaped, inspect.cleandoc(command.help or "").split("\n\n"))
        rows = [*map(_row, command.params)]
        takes_shared = shared <= {*rows}
        yield _table([row for row in rows if not (takes_shared and row in shared)])
        if takes_shared:
            yield "It also takes [the common options](#common-options)."
        more, _, examples = (command.epilog or "").partition("\b\nExamples:\n")
        yield from map(_escaped, filter(None, more.split("\n\n")))
        yield "Examples:\n\n" + textwrap.indent(textwrap.dedent(examples), "    ")
    yield "## Common options"
    yield _table([row for row in map(_row, commands[0].params) if row in shared])


def _row(parameter: click.Parameter) -> str:
    """Return an option's row in a table. An argument has none."""
    if not isinstance(parameter, click.Option):
        return ""
    flags = " / ".join([*parameter.opts, *parameter.secondary_opts])
    value = "" if parameter.is_flag else parameter.make_metavar(click.Context(program))
    cells = f"`{f'{flags} {value}'.strip()}`", _escaped(parameter.help or "")
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def _table(rows: list[str]) -> str:
    return "\n".join(["| Option | Meaning |", "|---|---|", *filter(None, rows)])


def _escaped(text: str) -> str:
    """Return help as one line of Markdown, with its options as code."""
    plain = re.sub(r"[*<]", r"\\\g<0>", " ".join(text.split()))
    return re.sub(r"(?<![\w-])--[a-z][a-z-]*", r"`\g<0>`", plain)


def pages() -> dict[Path, str]:
    """Return the text that each page should have."""
    made = {"library.md": library_page(), "commands.md": commands_page()}
    return {
        FOLDER / name: "\n\n".join([MADE, *paragraphs]) + "\n"
        for name, paragraphs in made.items()
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, "utf-8")
