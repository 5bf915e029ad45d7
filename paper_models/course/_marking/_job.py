"""What the marker asks of a worker, and what it gets back. Both travel as lines of JSON."""

from dataclasses import dataclass
from typing import NotRequired, TypedDict

NOTEBOOK_MB = 50
WRITTEN_MB = 100
TIMEOUTS_A_NOTEBOOK = 20


@dataclass(frozen=True)
class Limits:
    """The limits that a teacher can change: time for one cell, and memory for one notebook."""

    seconds: float = 30
    megabytes: int = 1000


class Step(TypedDict):
    """Either ``code`` to run, with its cell's number, or the ``key`` of an exercise to check."""

    code: NotRequired[str]
    cell: NotRequired[int]
    key: NotRequired[str]


class Job(TypedDict):
    """One submission. ``setup`` is the book's own first cell, whose imports are loaded ahead."""

    steps: list[Step]
    setup: str
    seconds: float
    total_seconds: float
    megabytes: int


class Result(TypedDict):
    """How a step ended: with a check's status, or with one of the three below."""

    status: str
    detail: str


RAN, RAISED, STOPPED = "ran", "raised", "stopped"


def out_of_time(seconds: float) -> Result:
    """The result of a step that was stopped by the clock."""
    return Result(status=STOPPED, detail=f"it ran for more than {seconds:g} s")
