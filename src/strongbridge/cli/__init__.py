"""The `strongbridge` command. Its subcommands are in `commands/`."""

import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

import click

from strongbridge.cli.commands.changes import explore, suggest, what_if, why
from strongbridge.cli.commands.gates import check, watch
from strongbridge.cli.commands.programs import dominators, heap
from strongbridge.cli.commands.rankings import analyze, detours, pairs
from strongbridge.cli.commands.structure import components, sparsify, twinless
from strongbridge.cli.options import examples
from strongbridge.cli.problems import BAD_INPUT, PROBLEMS, describe
from strongbridge.cli.terminal import complain

# What a shell reports for a program that SIGINT or SIGPIPE ends.
INTERRUPTED, CLOSED_PIPE = 130, 141
JOBS = {
    "Find the weak spots": [analyze, detours, pairs],
    "Try changes": [explore, what_if, why, suggest],
    "Keep watch": [check, watch],
    "Programs and memory": [dominators, heap],
    "Structure": [components, twinless, sparsify],
}


class Program(click.Group):
    """The commands, listed by the job that they do."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        """Return the names in the order of `JOBS`."""
        return list(self.commands)

    def format_commands(
        self, ctx: click.Context, formatter: click.HelpFormatter
    ) -> None:
        """Write a section of the help for each job."""
        width = max(map(len, self.commands))
        for job, commands in JOBS.items():
            rows = [(f"{c.name:{width}}", c.short_help or "") for c in commands]
            with formatter.section(job):
                formatter.write_dl(rows)

    def make_context(self, *args: Any, **kwargs: Any) -> click.Context:
        """Parse the arguments, and exit if they are bad."""
        with exit_statuses():
            return super().make_context(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        """Run a command, and exit if it meets a problem."""
        with exit_statuses():
            return super().invoke(ctx)


@contextmanager
def exit_statuses() -> Iterator[None]:
    """End on a problem with its own status; Click's 1 is kept for findings."""
    try:
        yield
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except BrokenPipeError:
        sys.exit(CLOSED_PIPE)
    except click.exceptions.NoArgsIsHelpError as no_command:
        with suppress(OSError):
            no_command.show()
        sys.exit(BAD_INPUT)
    except PROBLEMS as problem:
        complain(describe(problem))
        sys.exit(BAD_INPUT)
    finally:
        discard_output()


def discard_output() -> None:
    """Drop what cannot be written, or Python would report it again on exit."""
    for stream in (sys.stdout, sys.stderr):
        try:
            if stream:
                stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@click.group(
    cls=Program,
    commands=[command for commands in JOBS.values() for command in commands],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 88},
    epilog=examples(
        "analyze roads.csv",
        "analyze town.osm.pbf --from amenity=fire_station --html weak.html",
        "analyze package-lock.json",
        "what-if roads.csv --vertex Market",
        "analyze --help",
    ),
)
@click.version_option(package_name="strongbridge", message="%(prog)s %(version)s")
def program() -> None:
    """Find the single points of failure in a directed network, and what each
    would cut off.
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run the command on `arguments`, or on the process's own, and exit."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # any name, in any locale
    program.main(arguments, prog_name="strongbridge")
