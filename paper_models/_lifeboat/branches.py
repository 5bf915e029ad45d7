"""Steady states followed through one parameter.

The unknowns are the birth rate, the pressure, and the logarithm of how far Z1 lies above the level
at which growth stops. A branch can run very close to that level.
"""

from __future__ import annotations

from functools import lru_cache
from math import exp, inf, log
from typing import TYPE_CHECKING

import numpy as np

from paper_models._errors import NoAnswer
from paper_models._lifeboat import stability, steady
from paper_models._records import Array
from paper_models.methods import continuation

if TYPE_CHECKING:
    from paper_models.lifeboat import Model

_SEARCHES = 5  # values of the parameter at which all steady states are sought afresh


def bifurcations(
    m: Model, name: str, bounds: tuple[float, float], judge: bool
) -> continuation.Diagram:
    at = lru_cache(maxsize=8)(lambda value: m._at(name, value))
    shared = at(bounds[0])._grid is m._grid  # the juveniles' rates are the same all along

    def unknowns(state: Array, value: float) -> tuple[float, float, float]:
        (c, log_room, pressure), stall = state.tolist(), at(value)._stall
        if stall == inf:
            raise NoAnswer("Juveniles stop growing at any food level.")
        return c, stall + exp(log_room), pressure

    # A shared mesh is not checked at every trial point, but at the end. If it was too coarse there,
    # the branch is traced again.
    unchecked = lru_cache(maxsize=8)(lambda Z1: m._life(Z1, check=False))

    @lru_cache(maxsize=1024)
    def sums(Z1: float, pressure: float, value: float | None) -> tuple[float, ...]:
        life = unchecked(Z1) if value is None else at(value)._life(Z1, pressure)
        return life.sums(pressure)

    def imbalance(state: Array, value: float) -> tuple[float, ...]:
        c, Z1, pressure = unknowns(state, value)
        return at(value)._imbalance(c, Z1, pressure, sums(Z1, pressure, None if shared else value))

    def eigenvalues(state: Array, value: float) -> np.ndarray:
        return stability.eigenvalues(at(value), *unknowns(state, value))

    def reported(state: Array, value: float) -> tuple[float, ...]:
        (c, Z1, pressure), model = unknowns(state, value), at(value)
        Pi = sums(Z1, pressure, None if shared else value)[0]
        return c, Z1, model._adult_food(pressure), c * Pi / model.mu2

    values = np.linspace(*bounds, _SEARCHES).tolist()
    if bounds[0] < getattr(m, name) < bounds[1] and getattr(m, name) not in values:
        values.append(getattr(m, name))
    seeds = [
        (np.array([c, log(Z1 - at(value)._stall), pressure]), value)
        for value in values
        for c, Z1, pressure in steady.seeds(at(value))
    ]
    mesh = m._grid.mesh
    diagram = continuation.trace_all(
        imbalance,
        seeds,
        bounds,
        eigenvalues if judge else False,
        limits=([0, -inf, -inf], inf),
        noise=1e-13,
    )
    if shared and diagram.curves:
        _, log_room, pressure = np.vstack([curve.states for curve in diagram.curves]).T
        m._life(m._stall + np.exp(log_room), pressure)
    if m._grid.mesh is not mesh:
        return bifurcations(m, name, bounds, judge)
    return diagram.transform(reported)
