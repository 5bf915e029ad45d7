"""Root searches for functions that are cheap to evaluate on whole arrays."""

from collections.abc import Callable

import numpy as np

from paper_models._errors import SolverError
from paper_models._records import Array
from paper_models.methods._roots import all_roots

_ZOOM = np.arange(1, 8) / 8
_ROUND_OFF = 1e-13


def every_root(f: Callable[[Array], Array], x: Array) -> list[float]:
    """The roots of an ``f`` of order one. The rising samples ``x`` are refined near zero."""

    def clean(at: Array) -> Array:
        y = f(np.asarray(at))
        return np.where(np.abs(y) > _ROUND_OFF, y, 0.0)[()]

    y = clean(x)
    change = np.pad(np.abs(np.diff(y)), 1)
    nearby = np.maximum(np.maximum(change[:-2], change[2:]), change[1:-1])
    close = np.minimum(np.abs(y[:-1]), np.abs(y[1:])) <= nearby
    more = x[:-1][close, None] + np.diff(x)[close, None] * _ZOOM
    return all_roots(clean, np.append(x, more)) if close.any() else []


def rising_root(f: Callable[[Array], Array], high: Array) -> Array:
    """Where each entry of an increasing function is zero, at or below ``high``.

    Newton's method, kept inside a bracket. ``f`` is given an extra first axis, and its argument
    should be a logarithm, so that one is a long step.
    """
    x, low = high, np.full_like(high, -np.inf)
    for _ in range(200):
        value, ahead = f(np.array([x, x + 1e-6]))
        low, high = np.where(value < 0, x, low), np.where(value < 0, high, x)
        step = np.minimum(value / np.maximum((ahead - value) * 1e6, 1e-12), 5.0)
        if np.abs(step).max() < 1e-8:
            return x - step
        inside = (np.abs(step) < 1e-8) | (np.abs(step) < 0.75 * (high - low))
        x = np.where(inside, x - step, (low + high) / 2)
    raise SolverError("Newton's method did not converge.")
