"""Who is running the notebook: a reader, the tests, or the build of the site."""

import os
from enum import StrEnum

VARIABLE = "PAPER_MODELS_MODE"


class Mode(StrEnum):
    LIVE = "live"  # widgets
    CHECK = "check"  # widgets, each driven to both ends; faults in a figure are errors
    SITE = "site"  # frames drawn in advance; faults in a figure are errors


def current() -> Mode:
    """The mode that the environment asks for."""
    value = os.environ.get(VARIABLE, Mode.LIVE)
    if value not in list(Mode):
        raise ValueError(f"{VARIABLE} = {value!r}: it must be one of {', '.join(Mode)}")
    return Mode(value)
