"""Larvae, adults and a resource: Rault, Benoît & Gouzé (2013).

Larvae eat the resource and grow up. Adults spend a share kappa of their time on the resource and
the rest hunting other adults, so **kappa = 1 is no cannibalism**. A state is (R, N1, N2): the
resource's biomass and the numbers of larvae and adults. Numbers in brackets are the paper's
equations.

>>> Model(kappa=0.6).equilibria()
[Equilibrium(resource=0.650331, larvae=0.121658, adults=0.078172, stable=True)]
>>> round(Model(kappa=1).limit_cycle().period, 4)
12.9549
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from paper_models._errors import NoAnswer
from paper_models._parameters import Parameters, parameter
from paper_models._records import Array, Record, readable
from paper_models._two_stage import runs
from paper_models._two_stage.runs import Cycle, Trajectory
from paper_models._two_stage.slow_fast import Famine, Manifolds, SingularCycle, SlowFast
from paper_models._two_stage.weight_classes import Budget, ClassTrajectory, WeightClasses
from paper_models._validation import FRACTION, NON_NEGATIVE
from paper_models.methods import continuation
from paper_models.methods._roots import all_roots

__all__ = [
    "Budget",
    "ClassTrajectory",
    "Cycle",
    "Equilibrium",
    "Famine",
    "Manifolds",
    "Model",
    "SingularCycle",
    "SlowFast",
    "Trajectory",
    "WeightClasses",
]

# Shares of K at which to look for equilibria: crowded towards both ends, where they can hide.
_SHARES = np.concatenate([[0], 1 / (1 + np.exp(-np.sinh(np.linspace(-4.2, 4.2, 400)))), [1]])


@dataclass(frozen=True, repr=False)
class Equilibrium(Record):
    """A steady state with predators. Its `eigenvalues` are ordered by falling real part."""

    resource: float
    larvae: float
    adults: float
    stable: bool
    eigenvalues: Any = field(repr=False, compare=False)

    @property
    def state(self) -> Array:
        """(R, N1, N2) as one array."""
        return np.array([self.resource, self.larvae, self.adults])


@dataclass(frozen=True, repr=False)
class Model(Parameters):
    """The model (2.2) with the responses of section 4. The defaults are those of section 5.

    `saturation` is our addition: the responses are d x / (half + saturation x), so that 1 gives
    the paper's saturating ones and 0 gives straight lines with the same initial slopes.
    """

    kappa: float = parameter(1, "adults' share of time on the resource", at_least=0, at_most=1)
    e: float = parameter(10, "growth rate of a scarce resource", "per time", above=0)
    K: float = parameter(1, "carrying capacity of the resource", "g", above=0)
    Rh: float = parameter(0.1, "resource at which intake is half its maximum", "g", above=0)
    Nh: float = parameter(1, "adults at which cannibals' intake is half", "adults", above=0)
    d1: float = parameter(10, "maximum intake of a larva", "g per time", above=0)
    d2: float = parameter(30, "maximum intake of an adult", "g per time", above=0)
    mu1: float = parameter(1, "death rate of larvae", "per time", above=0)
    mu2: float = parameter(1, "death rate of adults, cannibalism aside", "per time", above=0)
    m1: float = parameter(1, "mass of a larva", "g", above=0)
    m2: float = parameter(11, "mass of an adult", "g", above=0)
    ka: float = parameter(0.8, "share of food that is assimilated", above=0, at_most=1)
    eps: float = parameter(0.2, "share of eggs that hatch", above=0, at_most=1)
    saturation: float = parameter(1, "1: intake saturates; 0: it is linear", at_least=0, at_most=1)

    def _check(self) -> None:
        if self.m2 <= self.m1:
            raise ValueError(f"m2 = {self.m2:g}: it must be above a larva's mass, m1 = {self.m1:g}")

    @cached_property
    def alpha(self) -> float:
        """(2.3): larvae hatched for each unit of biomass that an adult eats."""
        return self.eps * self.ka / self.m1

    @cached_property
    def beta(self) -> float:
        """(2.3): adults made for each unit of biomass that the larvae eat."""
        return self.ka / (self.m2 - self.m1)

    # The equations.

    def _responses(self, R: Any, N2: Any) -> tuple[Any, Any, Any]:
        """Section 4.1: f1 / R, f2 / R and fc. The first two stay finite as R vanishes."""
        hunger = 1 / (self.Rh + self.saturation * R)
        return self.d1 * hunger, self.d2 * hunger, self.d2 * N2 / (self.Nh + self.saturation * N2)

    def _flows(self, R: Any, N1: Any, N2: Any, own: Any = None) -> tuple[Any, Any, Any, Any]:
        """(2.2) per head: the resource's growth, births, maturation, and the risk of being eaten.

        The births are those of an adult whose ``own`` kappa may differ from the population's.
        """
        kappa = self.kappa
        own = kappa if own is None else own
        bite1, bite2, fc = self._responses(R, N2)
        return (
            self.e * (1 - R / self.K) - bite1 * N1 - kappa * bite2 * N2,
            self.alpha * (own * bite2 * R + (1 - own) * fc),
            self.beta * bite1 * R,
            (1 - kappa) * fc / self.m2,
        )

    def _life_cycle(self, births: Any, maturation: Any, eaten: Any) -> tuple[Any, Any, Any, Any]:
        """The matrix that turns (N1, N2) into their rates of change, row by row."""
        return -maturation - self.mu1, births, maturation, -self.mu2 - eaten

    def _rates(self, R: Any, N1: Any, N2: Any) -> Any:
        """(2.2)"""
        growth, *flows = self._flows(R, N1, N2)
        a, b, c, d = self._life_cycle(*flows)
        return np.array([growth * R, a * N1 + b * N2, c * N1 + d * N2])

    def responses(self, resource: ArrayLike, adults: ArrayLike) -> tuple[Any, Any, Any]:
        """The intakes (f1, f2, fc) of a larva, a grazing adult and a hunting adult."""
        R = NON_NEGATIVE.array("resource", resource)
        bite1, bite2, fc = self._responses(R, NON_NEGATIVE.array("adults", adults))
        return bite1 * R, bite2 * R, fc

    def rates(self, state: ArrayLike) -> Array:
        """(2.2): the rates of change of (R, N1, N2). Each of the three may be an array."""
        return self._rates(*runs.checked_state("state", state, arrays=True))

    def jacobian(self, state: ArrayLike) -> Array:
        """The matrix of derivatives of `rates`, exact to round-off (by a complex step)."""
        steps = runs.checked_state("state", state)[:, None] + 1e-100j * np.eye(3)
        return self._rates(*steps).imag * 1e100

    def net_reproduction(self) -> float:
        """Larvae left by one larva among rare predators. (3.3) says that it is below 1."""
        return self._lifetime_output(self.K, 0.0)

    def _lifetime_output(self, R: Any, N2: Any) -> Any:
        """The chance of maturing, times an adult's births, times its lifespan."""
        a, b, c, d = self._life_cycle(*self._flows(R, 0.0, N2)[1:])
        return b * c / (a * d)

    # Equilibria.

    def _adults(self, R: Any) -> Any:
        """Psi of Proposition 3: the adults that hold the resource at R. s = 0 is a quadratic."""
        s, supply = self.saturation, self.beta * self.e * R * (1 - R / self.K)
        loss = self.mu2 + self.kappa * self.beta * self._responses(R, 0.0)[1] * R
        a, b = s * loss + (1 - self.kappa) * self.d2 / self.m2, loss * self.Nh - s * supply
        total = np.abs(b) + np.sqrt(b * b + 4 * a * supply * self.Nh)
        return np.where(b > 0, 2 * supply * self.Nh, total) / np.where(b > 0, total, 2 * a)

    def equilibria(self) -> list[Equilibrium]:
        """Every equilibrium with predators (Proposition 3), by rising resource."""
        return list(self._equilibria)

    @cached_property
    def _equilibria(self) -> tuple[Equilibrium, ...]:
        roots = all_roots(lambda R: self._lifetime_output(R, self._adults(R)) - 1, self.K * _SHARES)
        return tuple(self._equilibrium(R) for R in roots if R < self.K)

    def _equilibrium(self, R: float) -> Equilibrium:
        N2 = float(self._adults(R))
        *_, c, d = self._life_cycle(*self._flows(R, 0.0, N2)[1:])
        N1 = -d * N2 / c
        eigenvalues = np.sort_complex(np.linalg.eigvals(self.jacobian([R, N1, N2])))[::-1]
        eigenvalues.flags.writeable = False
        return Equilibrium(R, N1, N2, bool(eigenvalues[0].real < 0), eigenvalues)

    def bifurcations(self, name: str, low: float, high: float) -> continuation.Diagram:
        """The equilibria with predators as a parameter runs from `low` to `high`.

        States are (R, N1, N2). A curve that stops short of those bounds ends in extinction.

        >>> round(Model().bifurcations("kappa", 0.3, 1).hopfs[0].parameter, 6)
        0.65796
        """
        low, high = self._sweep(name, low, high)
        at: Callable[[float], Model] = lru_cache(64)(lambda value: self.replace(**{name: value}))
        spacing = np.geomspace if high > 100 * low > 0 else np.linspace
        values = [*spacing(low, high, 24), np.clip(getattr(self, name), low, high)]
        seeds = [(point.state, value) for value in values for point in at(value).equilibria()]
        seeds.sort(key=lambda seed: seed[0][0] / at(seed[1]).K)  # far from extinction first
        return continuation.trace_all(
            lambda state, value: at(value)._rates(*state.tolist()),
            seeds,
            (low, high),
            stability=True,
            limits=(0, np.inf),
            jacobian=lambda state, value: at(value).jacobian(state),
        )

    # Dynamics.

    def simulate(self, start: ArrayLike, times: ArrayLike) -> Trajectory:
        """The orbit that is at `start` = (R, N1, N2) at `times[0]`.

        It is computed in logarithms, so it stays right however far the resource crashes.
        """
        return runs.simulate(self, start, times)

    def limit_cycle(self, start: ArrayLike | None = None) -> Cycle | None:
        """The stable cycle, converged to about 1e-6; None if there is none.

        It is sought from a few predators on a full resource, from beside each unstable equilibrium
        and from a crash. Given a `start`, it is the cycle which that one orbit approaches, if any.
        """
        return runs.limit_cycle(self, start)

    def fitness(self, mutant: ArrayLike) -> Any:
        """The long-run growth rate of a rare type whose kappa is `mutant`, among these residents.

        This is our addition. It assumes that cannibals take victims of either type alike. The
        residents are at their stable equilibrium or, if they have none, on their cycle.
        """
        own = FRACTION.array("mutant", mutant)
        for point in self.equilibria():
            if point.stable:
                a, b, c, d = self._life_cycle(
                    *self._flows(point.resource, 0.0, point.adults, own)[1:]
                )
                return ((a + d + np.sqrt((a - d) ** 2 + 4 * b * c)) / 2)[()]
        cycle = self.limit_cycle()
        if cycle is None:
            raise NoAnswer(f"Residents with kappa = {readable(self.kappa)} die out.")
        return runs.growth_on_cycle(self, cycle, own)

    def slow_fast(self) -> SlowFast:
        """Section 4: the limit in which the resource is infinitely faster than the predators."""
        return SlowFast(self)

    def weight_classes(
        self, masses: ArrayLike, mu: ArrayLike, d: ArrayLike, diet: ArrayLike
    ) -> WeightClasses:
        """Section 2.1: any number of weight classes, with this model's resource and efficiencies.

        Class i has mass `masses[i]`, death rate `mu[i]` and maximum intake `d[i]`. Row i of `diet`
        holds its shares of time spent on the resource, then on hunting each class in turn.
        """
        return WeightClasses(self, masses, mu, d, diet)
