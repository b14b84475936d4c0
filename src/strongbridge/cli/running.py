"""What every command does: check its files, ask its question, deliver the answer."""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import click

from strongbridge._inputs.wording import clipped
from strongbridge.answer import Answer
from strongbridge.cli import bar
from strongbridge.cli.batch import run_all
from strongbridge.cli.options import INPUT, OUTPUT, Option, X, examples
from strongbridge.cli.problems import BAD_INPUT, FOUND, PROBLEMS, describe_for
from strongbridge.cli.terminal import complain, note, say, say_json, write
from strongbridge.formats.maps.layer_writing import Layers
from strongbridge.formats.reader import Options as ReadingOptions
from strongbridge.question import Question
from strongbridge.questions.caller import blaming, calling, file_in, report, title
from strongbridge.questions.findings import Record
from strongbridge.questions.network import ROAD_KEYS, LoadedNetwork
from strongbridge.questions.selecting import tested_keys
from strongbridge.questions.words import in_brief
from strongbridge.render import gis, records
from strongbridge.render.files import (
    check_output,
    is_standard_output,
    save_layers,
    save_text,
)
from strongbridge.render.text import as_lines

_OF_READING = {*ReadingOptions._fields, "coordinates", "planar"}
_OF_READING |= {"length", "limit"}


class Outcome(NamedTuple):
    """All that there is to print and save about one answer, as plain data."""

    file: str
    error: str = ""
    notes: Sequence[str] = ()
    lines: Sequence[str] = ()
    record: Record | None = None
    sheet: records.Sheet | None = None
    html: str = ""
    layers: tuple[Layers, bool] | None = None  # and whether they are in degrees
    read: Sequence[Path] = ()
    passed: bool = True


class Run:
    """One command's options, for one file, as attributes; None if not offered."""

    def __init__(self, file: str, given: dict[str, Any], *, is_piped: bool) -> None:
        self.file, self.given, self.is_piped = file, given, is_piped

    def __getattr__(self, name: str) -> Any:
        return self.given.get(name)

    def question(
        self,
        *keys: str | None,
        closes: bool = True,
        is_plain: bool = False,
        is_quiet: bool = False,
    ) -> Question:
        """Read the file, with the attributes that these `keys` and the options need.

        If `is_plain`, it is about access only where ends are named. Unless `is_quiet`,
        state on standard error how all was taken.
        """
        report(f"Reading {title(self.file)}")
        wanted = [
            *filter(None, keys),
            *tested_keys([*self.close, *(self.within or ())]),
        ]
        wanted += ROAD_KEYS if self.html else ()
        options = {key: self.given[key] for key in _OF_READING & self.given.keys()}
        network = LoadedNetwork(self.file, wanted, **options)
        if self.geo is not None:
            with blaming("geo"):
                gis.check_drawable(network, self.geo)
        ends: dict[str, Any] = {
            "sources": self.sources or None,
            "targets": self.targets or None,
        }
        question = Question(
            network, **ends, weights=self.weights, default_weight=self.default_weight
        )
        if self.among_all or (is_plain and not question.model.names_ends):
            question = question.among_all()
        if closes and self.close:
            question = question.close([*self.close])
        notes = [] if is_quiet else [*network.notes, *question.model.notes]
        if notes and not (self.verbose or self.is_piped):
            notes = [in_brief(notes, f"note: {clipped(title(self.file))}: ")]
        for text in notes:
            note(f"{title(self.file)}: {text}")
        report("Working")
        return question

    def outcome(self, answer: Answer, *, has_all_notes: bool) -> Outcome:
        """Render an answer in each form that the options ask for."""
        findings, network = answer.findings, answer.findings.model.network
        notes = answer.notes if has_all_notes else findings.notes
        lines = as_lines(findings, self.top, verbose=self.verbose)
        return Outcome(
            self.file,
            notes=() if findings.tells_notes and not self.is_piped else notes,
            lines=() if self.is_piped else [*lines],
            record=answer.to_dict(self.top) if self.as_json else None,
            sheet=None if self.csv is None else records.whole_sheet(findings),
            html=answer.to_html() if self.html else "",
            layers=self.geo
            and (gis.as_layers(findings, self.top), network.positions.in_degrees),
            read=network.files,
            passed=answer.passed,
        )


Ask = Callable[[Run], Answer | Sequence[Answer] | None]


@dataclass
class Job:
    """A command's work on one of many files, which any process can do."""

    name: str
    given: dict[str, Any]
    is_piped: bool

    def __call__(self, file: str) -> Outcome:
        """Return the outcome for one file, which may be an error."""
        from strongbridge.cli import program

        run = Run(file, self.given, is_piped=self.is_piped)
        try:
            answer = program.commands[self.name].ask(run)  # type: ignore[attr-defined]
            return run.outcome(answer, has_all_notes=True)
        except PROBLEMS as problem:
            return Outcome(file, describe_for(file, problem))


class Command(click.Command):
    """Makes one call of the library, `ask`, and renders what that returns."""

    ask: Ask

    def invoke(self, ctx: click.Context) -> None:
        """Check the files, ask, and then save and print."""
        given, files = ctx.params, ctx.params["files"]
        many = isinstance(files, tuple)
        shared = [
            *self._named(ctx, INPUT),
            *filter(None, map(file_in, self._named(ctx, X))),
        ]
        is_piped = self._check_files(
            ctx, [*files] if many else [*filter(None, [files])], shared
        )
        hooks = {"report": bar.report, "remark": note, "write": write}
        with calling(is_command=True, **hooks), bar.progress("Working"):
            if many:
                job = Job(ctx.command.name or "", given, is_piped)
                outcomes = run_all(
                    job, Outcome, files, shared=shared, scheduler=given["scheduler"]
                )
            else:
                found = self.ask(run := Run(files, given, is_piped=is_piped))
                answers = [found] if isinstance(found, Answer) else found or ()
                outcomes = (run.outcome(a, has_all_notes=False) for a in answers)
            _deliver(outcomes, given)

    def _named(self, ctx: click.Context, kind: object) -> list[str]:
        """Return the values of the parameters of some type, but for the networks."""
        names = (p.name for p in self.params if p.type is kind and p.name != "files")
        values = (
            ctx.params[name] for name in names if name and name not in _rewritten(ctx)
        )
        return [x for v in values for x in (v if isinstance(v, tuple) else [v]) if x]

    def _check_files(
        self, ctx: click.Context, files: list[str], shared: list[str]
    ) -> bool:
        """Fail before any work is done. Return whether the text has lost its place."""
        if [*files, *shared * max(len(files), 1)].count("-") > 1:
            raise click.UsageError("Standard input can be read only once.", ctx)
        if len(files) > 1 and any(Path(file).is_fifo() for file in shared):
            raise click.UsageError(
                "What several files share cannot come from a pipe.", ctx
            )
        outputs = {
            p.opts[0]: ctx.params[p.name or ""]
            for p in self.params
            if p.type is OUTPUT or p.name in _rewritten(ctx)
        }
        places: dict[str, str] = {}
        for option, output in (
            outputs | {"--json": "-" if ctx.params["as_json"] else None}
        ).items():
            if output is None:
                continue
            if len(files) > 1 and option in ("--html", "--geo"):
                raise click.UsageError(
                    f"{option} shows one network; run it once for each FILE.", ctx
                )
            check_output(output, [*files, *shared])
            place = "-" if is_standard_output(output) else os.path.realpath(output)
            if (other := places.setdefault(place, option)) != option:
                what = "standard output" if place == "-" else "a file"
                raise click.UsageError(
                    f"{other} and {option} cannot share {what}.", ctx
                )
        return "-" in places


def _rewritten(ctx: click.Context) -> list[str]:
    """Return the parameters that name an input in other runs, and an output in this."""
    return ["baseline"] if ctx.params.get("update_baseline") else []


def _deliver(outcomes: Iterable[Outcome], given: dict[str, Any]) -> None:
    """Save the files first, since a closed pipe may end the printing, and then exit."""
    csv, html, geo = map(given.get, ("csv", "html", "geo"))
    if csv or html or geo:
        outcomes = list(outcomes)
        good = [outcome for outcome in outcomes if not outcome.error]
        read = [file for outcome in good for file in outcome.read]
        for output in filter(None, (csv, html, geo)):
            check_output(output, read)
        if good and geo and (drawn := good[0].layers):
            save_layers(geo, drawn[0], read, in_degrees=drawn[1])
        if good and csv:
            save_text(csv, records.as_csv([o.sheet for o in good if o.sheet]), read)
        if good and html:
            save_text(html, [good[0].html], read)
    status, gap = 0, list[str]()
    for outcome in outcomes:
        for text in outcome.notes:
            note(f"{title(outcome.file)}: {text}")
        if outcome.error:
            complain(outcome.error)
        if outcome.record:
            say_json(outcome.record)
        if outcome.lines:
            say([*gap, *outcome.lines])
            gap = [""]
        status = max(
            status, BAD_INPUT if outcome.error else 0 if outcome.passed else FOUND
        )
    if status:
        sys.exit(status)


def command(
    short_help: str,
    typical: Sequence[str],
    *options: Option,
    name: str | None = None,
    more: str = "",
) -> Callable[[Ask], Command]:
    """Make a command of a function that takes a `Run`. `typical` uses are examples."""

    def make(ask: Ask) -> Command:
        for option in reversed(options):
            option(ask)
        own = name or ask.__name__
        epilog = more + examples(*(f"{own} {use}" for use in typical))
        made = click.command(own, cls=Command, short_help=short_help, epilog=epilog)(
            ask
        )
        made.ask = ask
        return made

    return make
