"""The critical curve of Fig. 1, and the onset line of Fig. 2 that starts on it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from paper_models._errors import NoAnswer
from paper_models._lifeboat.results import OnsetLine
from paper_models._lifeboat.search import every_root
from paper_models._lifeboat.steady import NEAREST_TO_STALL
from paper_models._records import Array, readable
from paper_models._validation import NON_NEGATIVE

if TYPE_CHECKING:
    from paper_models.lifeboat import Model, _Life

_UNLIMITED = 1e30
_BATCH = 2000  # food levels at a time, which bounds the memory
_MOST_LEVELS = 100_000
_LEAST_CHANCE = 1e-100


def maturation_chance(m: Model, Z1: Array) -> Array:
    """(3.2) at any food levels: zero where growth stops too soon."""
    levels, where = np.unique(Z1, return_inverse=True)
    Pi = np.zeros_like(levels)
    first = int(levels.searchsorted(m._stall * (1 + NEAREST_TO_STALL), side="right"))
    for i in range(first, len(levels), _BATCH):
        Pi[i : i + _BATCH] = m._life(levels[i : i + _BATCH]).sums()[0]
    return Pi[where].reshape(Z1.shape)


def _least_chance(m: Model) -> float:
    """The Π at which R0 = 1 with unlimited adult food. Infinite if adults can never breed."""
    offspring = m._offspring(m.E2 / m.H2) if m.H2 > 0 else np.inf
    return max(1 / offspring, _LEAST_CHANCE) if offspring > 0 else np.inf


def asymptotes(m: Model) -> tuple[float, float]:
    def spare(log_room: float) -> float:
        return maturation_chance(m, np.array(m._stall + np.exp(log_room))).item() - _least_chance(m)

    reach = np.log(_UNLIMITED)
    if m._stall == np.inf or spare(reach) <= 0:
        raise NoAnswer("Non-cannibals cannot persist, however much there is of both foods.")
    high = next(x for x in np.append(np.arange(0, reach, 2), reach) if spare(x) > 0)
    low = next((x for x in np.arange(high, -reach, -1) if spare(x) <= 0), None)
    room = 0.0 if low is None or m.H2 == 0 else np.exp(brentq(spare, low, low + 1, xtol=1e-14))
    return float(m._stall + room), float(m._phi0(m._life(_UNLIMITED)))


def life_on_curve(m: Model, K1: ArrayLike | None) -> _Life:
    """A juvenile's life at each K1, if the critical curve exists there."""
    levels = NON_NEGATIVE.array("K1", m.K1 if K1 is None else K1)
    if not 0 < levels.size <= _MOST_LEVELS:
        raise ValueError(f"K1 = {readable(levels)}: it must have 1 to {_MOST_LEVELS:,} entries")
    if maturation_chance(m, levels.min()) <= _least_chance(m):
        raise NoAnswer(
            f"At K1 = {levels.min():g} no amount of adult food lets a rare population grow. "
            f"The critical curve begins beyond K1 = {asymptotes(m)[0]:.4g}."
        )
    return m._life(levels)


def onset_line(m: Model) -> OnsetLine:
    """A steady non-cannibal's intake is fixed by Z1, so the sign of (5.3) depends on Z1 alone."""

    def advantage(Z1: Array) -> Array:
        Pi, _, k1, k2 = m._life(Z1).sums()
        lost = m._needed_intake(np.maximum(Pi, _LEAST_CHANCE)) * k2
        return (k1 - lost) / (k1 + lost + 1e-300)

    edge = max(asymptotes(m)[0], m._stall * (1 + NEAREST_TO_STALL))
    levels = edge + (edge or 1.0) * np.geomspace(1e-8, 1e8, 150)
    roots = every_root(advantage, levels)
    if not roots:
        where = "wherever non-cannibals persist" if advantage(levels[-1]) > 0 else "nowhere"
        raise NoAnswer(f"There is no onset line: a rare cannibal invades {where}.")
    if len(roots) > 1:
        raise NoAnswer(f"There are {len(roots)} onset lines, from K1 = {readable(roots)}.")
    life = m._life(roots[0])  # (7.9)
    (Pi, U, _, _), Z2 = life.sums(), float(m._phi0(life))  # (7.8)
    births = m.r2 * m.mu2 * m._busy(Z2) / (m.C2 * Z2 * Pi)  # (7.10)
    return OnsetLine(roots[0], Z2, float(m.r1 / (U * births)), float(births))
