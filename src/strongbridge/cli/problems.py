"""What the command answers with one plain message, and not with a traceback."""

import click

from strongbridge.errors import Error
from strongbridge.questions.caller import title

FOUND, BAD_INPUT = 1, 2  # exit statuses
PROBLEMS = (Error, OSError, MemoryError, click.ClickException)


def describe(problem: BaseException) -> str:
    """Return the message for one of `PROBLEMS`."""
    if isinstance(problem, click.UsageError) and problem.ctx:
        message = problem.format_message()
        if message.startswith("Got unexpected extra"):
            message += ". Quote a name with spaces, and repeat an option for each use."
        return f"{message} See '{problem.ctx.command_path} --help'."
    if isinstance(problem, OSError) and problem.strerror:
        place = "" if problem.filename is None else f"{problem.filename}: "
        return place + problem.strerror
    if isinstance(problem, MemoryError) and not isinstance(problem, Error):
        return "there is not enough memory"
    return str(problem)


def describe_for(file: str, problem: BaseException) -> str:
    """Return the message, starting with the one file of several that it concerns."""
    message = describe(problem)
    named = message.startswith(
        ("<stdin>:", "<stdin>,") if file == "-" else (f"{file}:", f"{file},")
    )
    return message if named else f"{title(file)}: {message}"
