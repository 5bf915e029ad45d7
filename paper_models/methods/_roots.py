"""Every root of a function of one number."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from paper_models._records import Array


def all_roots(f: Callable[[Any], Any], grid: Array) -> list[float]:
    """The roots of a vectorised ``f`` over a rising grid, also a pair between two grid points."""
    x = np.unique(grid)
    y = f(x)
    size, rise = np.abs(y), np.abs(np.diff(y))
    dips = (size[1:-1] < size[:-2]) & (size[1:-1] <= size[2:]) & (y[:-2] * y[2:] > 0)
    turns = [
        minimize_scalar(
            lambda t, beside=y[i - 1]: f(t) / beside,
            bounds=(x[i - 1], x[i + 1]),
            options={"xatol": 1e-10 * (x[i + 1] - x[i - 1])},
        ).x
        for i in 1 + np.flatnonzero(dips & (size[1:-1] < rise[:-1] + rise[1:]))
    ]
    if turns:
        x = np.union1d(x, turns)
        y = f(x)
    x, sign = x[y != 0], np.sign(y[y != 0])
    changes = np.flatnonzero(np.diff(sign))
    return [brentq(f, x[i], x[i + 1], xtol=1e-300, maxiter=2000) for i in changes]
