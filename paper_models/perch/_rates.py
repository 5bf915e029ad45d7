"""Table 2 of the source: what one fish does, given its length and the food that it meets.

Every rate is written here once. The functions take numbers or arrays in Python, and numba
inlines them into the compiled loops of the equilibrium and of the simulation. ``p`` is
anything with the parameters as attributes.
"""

from typing import Any

import numpy as np
from numba.extending import register_jitable

_rate = register_jitable(error_model="numpy")


@_rate
def mass(p: Any, x: Any) -> Any:
    """w(x), in grams."""
    return p.lam * x * x * x


@_rate
def attack_rate(p: Any, x: Any) -> Any:
    """A(x): litres searched for zooplankton in a day. It is zero from xp upwards."""
    return p.alpha * (x * (p.xp - x)) ** 2 * (x < p.xp)


@_rate
def cannibal_attack_rate(p: Any, x: Any) -> Any:
    """Litres searched in a day for victims of the best size."""
    return p.beta * x * x


@_rate
def tent(p: Any, at_delta: Any, at_phi: Any, at_eps: Any) -> Any:
    """c T(c, v), from the three ramps max(ratio * c - v, 0) at the corners of the window.

    It is linear in the ramps, so the ramps may be summed over many fish first. That turns
    each of the integrals (2) and (6) into three look-ups.
    """
    return (at_eps - at_phi) / (p.eps - p.phi) - (at_phi - at_delta) / (p.phi - p.delta)


@_rate
def searching(p: Any, x: Any, encounter: Any) -> Any:
    """1 / (1 + H gamma): the share of its time that a fish is not busy digesting."""
    volume = x * x * x
    return volume / (volume + p.xi * encounter)


@_rate
def assimilation(p: Any, x: Any, encounter: Any) -> Any:
    """F(x), equation (1), in grams a day."""
    return p.ca * encounter * searching(p, x, encounter)


@_rate
def surplus(p: Any, x: Any, assimilated: Any) -> Any:
    """kappa F - M: grams a day left for growth. It is negative in a starving fish."""
    return p.kappa * assimilated - p.rho * x * x * x


@_rate
def lengthening(p: Any, x: Any, grams: Any) -> Any:
    """The millimetres that these grams add to a fish of length x, as in equation (3)."""
    return grams / (3 * p.lam * x * x)


@_rate
def growth(p: Any, x: Any, assimilated: Any) -> Any:
    """g(x), in millimetres a day. A starving fish does not shrink."""
    spare = surplus(p, x, assimilated)
    return lengthening(p, x, spare * (spare > 0))


@_rate
def starvation(p: Any, x: Any, assimilated: Any) -> Any:
    """mu_s(x), per day."""
    spare = surplus(p, x, assimilated)
    return -p.s * spare * (spare < 0)


@_rate
def fecundity(p: Any, assimilated: Any) -> Any:
    """b(x) of an adult, equation (4), in offspring a day."""
    return p.cr * (1 - p.kappa) * assimilated / mass(p, p.xb)


@_rate
def renewal(p: Any, resource: Any) -> Any:
    """The growth of the zooplankton in a lake without fish."""
    return p.r * (p.K - resource)


def window(p: Any, cannibal: Any, victim: Any) -> Any:
    """T(c, v), between 0 and 1."""
    ramps = [np.maximum(ratio * cannibal - victim, 0) for ratio in (p.delta, p.phi, p.eps)]
    return np.where(ramps[0] > 0, 0, tent(p, *ramps) / cannibal)[()]
