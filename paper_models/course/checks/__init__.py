"""The self-checks of the exercise sheets."""

import os

from paper_models.course.checks._judge import CORRECT, Verdict, judge

__all__ = ["check", "passed"]

_latest: dict[str, Verdict] = {}


def check(exercise: str, function: object) -> None:
    """Try your function on several inputs, and say in words whether it is right.

    A wrong or missing answer does not stop the notebook. Only while nbgrader is marking does it
    raise ``AssertionError``, which is how nbgrader learns to give no points.

    >>> def share_eaten(x, n, T):
    ...     raise NotImplementedError()
    >>> check("foraging.share_eaten", share_eaten)
    share_eaten: not answered yet.
    """
    verdict = _record(exercise, function)
    if verdict.status != CORRECT and os.environ.get("NBGRADER_EXECUTION"):
        raise AssertionError(str(verdict))
    print(verdict)


def passed(exercise: str) -> bool:
    """Whether the latest check of this exercise found it correct.

    A sheet asks this before it draws a picture with your function.
    """
    return exercise in _latest and _latest[exercise].status == CORRECT


def _record(exercise: str, function: object) -> Verdict:
    """Judge the function, and remember the verdict for ``passed``."""
    _latest.pop(exercise, None)
    _latest[exercise] = judge(exercise, function)
    return _latest[exercise]
