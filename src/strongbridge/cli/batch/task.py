"""One file's work, with all that another process needs to do it."""

from collections.abc import Callable
from contextvars import Context
from dataclasses import dataclass
from typing import Generic, TypeVar

from strongbridge.questions.caller import CALLER, Caller

T = TypeVar("T")


@dataclass(frozen=True, repr=False)
class Task(Generic[T]):
    """A job, its file, and in `caller` what the worker cannot see for itself."""

    job: Callable[[str], T]
    file: str
    caller: Caller

    def run(self) -> T:
        """Give the result that the sender's own process would."""
        context = Context()
        context.run(CALLER.set, self.caller)
        return context.run(self.job, self.file)
