"""Every steady state, from one equation in one unknown.

Fix the juvenile food Z1. Then (4.13) gives the birth rate for any pressure, and (4.7) holds at
exactly one pressure, because more cannibals at work mean fewer recruits for the same food eaten.
What is left is R0 = 1, and a scan over Z1 finds all its roots.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from paper_models._errors import NoAnswer, SolverError
from paper_models._lifeboat import stability
from paper_models._lifeboat.results import Equilibrium, JuvenileLife, Onset
from paper_models._lifeboat.search import every_root, rising_root
from paper_models._records import Array, readable

if TYPE_CHECKING:
    from paper_models.lifeboat import Model, _Life

NEAREST_TO_STALL = 1e-9  # relative; any nearer, and the growth rate is lost in round-off
_SCAN_STEP = 0.25
_TOO_NEAR = (
    "Juveniles die so slowly that a steady state lies where their growth all but stops, "
    "too near to be computed. Raise their mortality."
)


class Solution(NamedTuple):
    """A steady state in the three unknowns of ``Model._imbalance``."""

    c: float
    Z1: float
    pressure: float


def _pressure(m: Model, life: _Life, supply: Array) -> Array:
    """The pressure that satisfies (4.7) when juveniles eat ``supply`` in all."""

    def excess(log_ratio: Array) -> Array:
        pressure = supply * np.exp(log_ratio)
        _, U, _, k2 = life.sums(pressure)
        searching = U * m._busy(m._adult_food(pressure)) + supply * k2
        deaths = life.hazard[..., -1] + pressure * life.exposure[..., -1]
        return log_ratio + np.log(m.mu2 * searching) + deaths

    _, U, _, k2 = life.sums()
    most = -np.log(m.mu2 * (U + supply * k2)) - life.hazard[..., -1]
    # Beyond this, all but e^-200 of the newborn are eaten, which (4.7) does not allow.
    overkill = np.log(200) - np.log(supply * life.exposure[..., -1] + 1e-300)
    return supply * np.exp(rising_root(excess, np.minimum(most, overkill)))


def balance(m: Model, depletion: Array) -> tuple[Array, Array, Array]:
    """R0 - 1, the birth rate and the pressure, when juvenile food is ``depletion`` below K1."""
    Z1, supply, pressure = m.K1 - depletion, m.r1 * depletion, np.zeros_like(depletion)
    while True:
        life = m._life(Z1, pressure)
        pressure = _pressure(m, life, supply)
        if not life.refines(pressure):
            sums = life.sums(pressure)
            c = supply / sums[1]
            return m._imbalance(c, Z1, pressure, sums)[0], c, pressure


def balanced_reproduction(m: Model, Z1: Array) -> Array:
    R0, grows = np.zeros_like(Z1), m._stall * (1 + NEAREST_TO_STALL) < Z1
    if grows.any():
        R0[grows] = np.maximum(balance(m, m.K1 - Z1[grows])[0] + 1, 0)
    return R0


def _hopeless(m: Model, Z1: float) -> bool:
    """Whether R0 < 1 at this food level, even with the most that victims could yield."""
    life = m._life(Z1)
    r = life.rates
    on_offer = m.r1 * m.K1 * r.Ey * r.Cy / life.eaten
    best_meal = (on_offer / (1 + m.r1 * m.K1 * r.Hy * r.Cy / life.eaten)).max()
    return bool(life.sums()[0] * m._offspring(m._intake(m.K2) + best_meal) < 1)


def lowest_food(m: Model) -> float:
    """A level of juvenile food below which there is no steady state."""
    floor = m._stall * (1 + NEAREST_TO_STALL)
    for halvings in range(1, 200):
        Z1 = m._stall + (m.K1 - m._stall) / 2**halvings
        if floor >= Z1:
            break
        if _hopeless(m, Z1):
            return Z1
    if m._stall == 0 or balance(m, np.array([m.K1 - floor]))[0].item() >= 0:
        raise SolverError(_TOO_NEAR)
    return floor


def depletions(m: Model, step: float) -> Array:
    """Samples of K1 - Z1, evenly spaced in the logarithm of the distance from either end."""
    room, life = m.K1 - m._stall, m._life(m.K1)
    Pi, U, k1, k2 = life.sums()
    adults = Pi / m.mu2
    effects = [U / (m.r1 * room), adults * m.eta2 * k1, k2]
    effects += [adults * life.exposure[-1], adults * m.C2 / m.r2]
    first = np.log(1e-3 * effects[0] / max(effects))  # so few births that every effect is linear
    lowest = lowest_food(m)
    last = np.log((m.K1 - lowest) / (lowest - m._stall))
    odds = np.linspace(first, last, 2 + int(abs(last - first) / step))
    return np.append(0.0, np.sort(room / (1 + np.exp(-odds))))


def _barren(m: Model) -> bool:
    return m._stall * (1 + 4 * NEAREST_TO_STALL) >= m.K1 or _hopeless(m, m.K1)


def seeds(m: Model) -> list[Solution]:
    """A point close to each solution, by interpolation in the scan: a start for a branch."""
    if _barren(m):
        return []
    x = depletions(m, 2 * _SCAN_STEP)
    errors, c, pressure = balance(m, x)
    i = np.flatnonzero(errors[:-1] * errors[1:] < 0)
    columns = np.array([c, m.K1 - x, pressure])
    share = errors[i] / (errors[i] - errors[i + 1])
    return list(map(Solution, *(columns[:, i] + share * np.diff(columns)[:, i]).tolist()))


def solutions(m: Model) -> list[Solution]:
    """Every positive solution, by rising birth rate."""
    if _barren(m):
        return []
    roots = np.array(
        every_root(lambda depletion: balance(m, depletion)[0], depletions(m, _SCAN_STEP))
    )
    if len(roots) == 0:
        return []
    errors, c, pressure = balance(m, roots)
    if np.abs(errors).max() > 1e-6:
        raise SolverError(_TOO_NEAR)
    return sorted(map(Solution, c.tolist(), (m.K1 - roots).tolist(), pressure.tolist()))


def juvenile_life(m: Model, Z1: float, pressure: float) -> JuvenileLife:
    life = m._fine_life(Z1, pressure)
    ages = life.mesh.running(1 / life.growth)
    totals = map(float, (ages[-1], *life.sums(pressure)))
    arrays = ages, life.mesh.x.copy(), life.growth, life.survival(pressure)
    return JuvenileLife(*totals, *arrays)  # type: ignore[arg-type, call-arg]


def equilibria(m: Model) -> list[Equilibrium]:
    found = []
    for c, Z1, pressure in solutions(m):
        life = juvenile_life(m, Z1, pressure)
        leading = complex(stability.eigenvalues(m, c, Z1, pressure)[0])
        found.append(
            Equilibrium(
                birth_rate=c,
                juvenile_food=Z1,
                adult_food=m._adult_food(pressure),
                adults=c * life.maturation_chance / m.mu2,
                victim_energy=c * life.victim_energy,
                victim_handling=c * life.victim_handling,
                stable=leading.real < 0,
                pressure=pressure,
                eigenvalue=leading,
                life=life,
            )
        )
    return found


def residents(m: Model, chosen: Equilibrium | None) -> list[Solution]:
    """The steady states of the non-cannibals, or the one of them that was chosen."""
    peaceful = m.without_cannibalism()
    if chosen is None:
        return solutions(peaceful)
    if isinstance(chosen, Equilibrium):
        for state in solutions(peaceful):
            if np.allclose(state, (chosen.birth_rate, chosen.juvenile_food, chosen.pressure)):
                return [state]
    raise ValueError(
        f"resident = {readable(chosen)}: it must be one of without_cannibalism().equilibria()"
    )


def profitability(k1: float, k2: float) -> float:
    """The left side of (5.3). Victims that need no handling are infinitely profitable."""
    return float(k1 / k2) if k2 > 0 else (np.inf if k1 > 0 else 0.0)


def onset(m: Model, states: list[Solution]) -> Onset:
    """Section 5. The mutant is rare, so its own young are safe: the pressure is zero."""
    if not states:
        raise NoAnswer(
            f"Non-cannibals cannot persist at K1 = {m.K1:g}, K2 = {m.K2:g}: nobody to invade."
        )
    if len(states) > 1:
        raise NoAnswer(
            f"The non-cannibals have {len(states)} steady states. "
            "Pass one of without_cannibalism().equilibria() as the resident."
        )
    ((c, Z1, searching),) = states
    (Pi, _, k1, k2), Z2 = m._life(Z1).sums(), m._adult_food(searching)
    R0 = max(float(Pi * m._offspring(m._intake(Z2, c * k1, c * k2))), 0.0)
    profit, intake = profitability(k1, k2), float(m._intake(Z2))
    return Onset(profit, intake, R0, profit > intake)
