"""One file's work, with all that another process needs to do it."""

from collections.abc import Callable, Mapping
from contextvars import Context
from dataclasses import dataclass
from typing import Generic, TypeVar

from strongbridge.cli.files import SENT_FILES
from strongbridge.cli.text import PAGE_WIDTH

T = TypeVar("T")


@dataclass(frozen=True, repr=False)
class Task(Generic[T]):
    """A job, its file, and what the worker cannot see for itself."""

    job: Callable[[str], T]
    file: str
    sent: Mapping[str, bytes]
    page_width: int

    def run(self) -> T:
        """Give the result that the sender's own process would."""
        context = Context()
        context.run(SENT_FILES.set, self.sent)
        context.run(PAGE_WIDTH.set, self.page_width)
        return context.run(self.job, self.file)
