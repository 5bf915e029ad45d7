"""The onset of cannibalism and the life boat: Getto, Diekmann & de Roos (2005).

Juveniles grow from size xb to xA on one food. Adults breed on another, and may eat small
juveniles. Numbers in brackets are the paper's equations. The paper fixes no rates and prints no
numbers, so the family of rates and its default values are ours. Time is in mean adult lifetimes.

>>> model = Model(K1=3, K2=1)
>>> model.without_cannibalism().equilibria()
[]
>>> [(round(state.birth_rate, 4), state.stable) for state in model.equilibria()]
[(0.6918, False), (2.4538, True)]
>>> print(f"{model.phi0():.4f} {model.phi1():.4f}")
1.2619 -0.1528
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from paper_models._errors import NoAnswer
from paper_models._functions import elementwise
from paper_models._lifeboat import branches, critical, dynamics, folds, seasons, steady
from paper_models._lifeboat.grid import Grid, Rates, distinct
from paper_models._lifeboat.results import (
    Contributions,
    Equilibrium,
    JuvenileLife,
    Onset,
    OnsetLine,
    Seasonal,
    Simulation,
)
from paper_models._parameters import Parameters, function, parameter
from paper_models._records import Array
from paper_models._validation import NON_NEGATIVE, Range
from paper_models.methods import _quadrature, continuation, ebt

__all__ = [
    "Contributions",
    "Equilibrium",
    "JuvenileLife",
    "Model",
    "Onset",
    "OnsetLine",
    "Seasonal",
    "Simulation",
]

_Rate = Callable[..., Any] | None

# The functions that a student may supply, in the order of Rates.
_OWN_RATES = [f"juvenile_{rate}" for rate in ("attack", "handling", "energy", "mortality")]
_OWN_RATES += [f"victim_{rate}" for rate in ("attack", "energy", "handling")]
# The parameters on which a juvenile's life at a given food level does not depend.
_OUTSIDE_THE_JUVENILE = {"K1", "K2", "r1", "r2", "C2", "H2", "E2", "eta2", "zeta2", "mu2"}


@dataclass(frozen=True, repr=False)
class Model(Parameters):
    """The model of section 2. With the defaults only cannibals can persist.

    Each of the last seven parameters takes a function of size, which replaces that rate. It may
    have jumps. The numbers that shape the model's own rate then play no part.
    """

    K1: float = parameter(3, "juvenile food when nobody eats it", "food", at_least=0)
    K2: float = parameter(1, "adult food when nobody eats it", "food", at_least=0)
    r1: float = parameter(1, "turnover of juvenile food", "per time", above=0)
    r2: float = parameter(1, "turnover of adult food", "per time", above=0)
    xb: float = parameter(0.1, "size at birth", "size", above=0)
    xA: float = parameter(1, "size at maturity", "size", above=0)
    xv: float = parameter(0.5, "size of the largest victim", "size", above=0)
    c1: float = parameter(1, "juvenile attack rate at size 1", "volume/time", above=0)
    h1: float = parameter(0.5, "juvenile handling time at size 1", "time/food", at_least=0)
    q: float = parameter(2 / 3, "power of size in juvenile feeding", at_least=0, at_most=3)
    E1: float = parameter(1, "energy in juvenile food", "energy/food", above=0)
    eta1: float = parameter(1, "growth from spare energy", "size/energy", above=0)
    zeta1: float = parameter(0.1, "juvenile maintenance", "energy/size/time", at_least=0)
    mu1: float = parameter(0.5, "juvenile mortality", "per time", above=0)
    C2: float = parameter(1, "attack rate on adult food", "volume/time", above=0)
    H2: float = parameter(0.1, "handling time of adult food", "time/food", at_least=0)
    E2: float = parameter(1, "energy in adult food", "energy/food", above=0)
    eta2: float = parameter(2, "offspring from spare energy", "per energy", above=0)
    zeta2: float = parameter(0.1, "adult maintenance", "energy/size/time", at_least=0)
    mu2: float = parameter(1, "adult mortality", "per time", above=0)
    cy: float = parameter(2, "attack rate on victims", "volume/time", at_least=0)
    ey: float = parameter(10, "energy in a victim of size 1", "energy", at_least=0)
    me: float = parameter(1, "power of size in a victim's energy", at_least=-5, at_most=5)
    hy: float = parameter(5, "handling time of a victim of size 1", "time", at_least=0)
    mh: float = parameter(1, "power of size in its handling time", at_least=-5, at_most=5)
    juvenile_attack: _Rate = function("C1(x), in place of c1 x^q", "volume/time")
    juvenile_handling: _Rate = function("H1(x), in place of h1 / x^q", "time/food")
    juvenile_energy: _Rate = function("E1(x), in place of E1", "energy/food")
    juvenile_mortality: _Rate = function("mu1(x), in place of mu1", "per time")
    victim_attack: _Rate = function("C_y, in place of cy up to size xv", "volume/time")
    victim_energy: _Rate = function("E_y, in place of ey y^me", "energy")
    victim_handling: _Rate = function("H_y, in place of hy y^mh", "time")

    def _check(self) -> None:
        if self.xA <= self.xb * (1 + 1e-9):
            raise ValueError(f"xA = {self.xA:g}: it must be above xb = {self.xb:g}")
        if self._own_rates:
            self._rates(np.linspace(self.xb, self.xA, 5))

    def without_cannibalism(self) -> Self:
        """The same population, but with adults that never attack a juvenile."""
        return self.replace(cy=0, victim_attack=None)

    def juvenile_life(self, Z1: float, pressure: float = 0) -> JuvenileLife:
        """A juvenile's life at the food level Z1, eaten at the rate C_y times `pressure`."""
        Z1, pressure = NON_NEGATIVE.number("Z1", Z1), NON_NEGATIVE.number("pressure", pressure)
        return steady.juvenile_life(self, Z1, pressure)

    def reproduction(self, Z1: ArrayLike, Z2: ArrayLike) -> Any:
        """(3.4): a non-cannibal's expected offspring, R0, at constant food levels.

        It is 0 where juveniles stop growing before xA, or adults cannot pay their maintenance.
        """
        Z1, Z2 = NON_NEGATIVE.array("Z1", Z1), NON_NEGATIVE.array("Z2", Z2)
        offspring = np.maximum(self._offspring(self._intake(Z2)), 0)
        return (critical.maturation_chance(self, Z1) * offspring)[()]

    def balanced_reproduction(self, Z1: ArrayLike) -> Any:
        """(4.12): R0 in the population that holds juvenile food at Z1, between 0 and K1.

        Five of the six steady-state equations fix that population. It is steady where R0 is 1.
        """
        Z1 = Range(at_least=0, at_most=self.K1).array("Z1", Z1)
        return steady.balanced_reproduction(self, Z1)[()]

    def equilibria(self) -> list[Equilibrium]:
        """Every steady state with a positive birth rate, by rising birth rate."""
        return steady.equilibria(self)

    def onset(self, resident: Equilibrium | None = None) -> Onset:
        """(5.3) at the steady state of the non-cannibals; `NoAnswer` if they have none.

        If they have several, pass one of `without_cannibalism().equilibria()` as `resident`.
        """
        return steady.onset(self, steady.residents(self, resident))

    def mutant_reproduction(self, resident: Equilibrium | None = None) -> float:
        """Section 5: R0 of a rare cannibal among non-cannibals; `resident` is as in `onset`.

        Where non-cannibals cannot persist it meets ungrazed food and no victims.
        """
        residents = steady.residents(self, resident)
        if not residents:
            return float(self.reproduction(self.K1, self.K2))
        return steady.onset(self, residents).mutant_reproduction

    def onset_line(self) -> OnsetLine:
        """(7.8) to (7.10): where in the (K1, K2) plane a rare cannibal just breaks even."""
        return critical.onset_line(self)

    def outcome(self) -> str:
        """One of "extinct", "life boat" (only cannibals persist), "onset" and "no onset"."""
        if residents := steady.residents(self, None):
            invades = any(steady.onset(self, [state]).invades for state in residents)
            return "onset" if invades else "no onset"
        return "life boat" if steady.solutions(self) else "extinct"

    def asymptotes(self) -> tuple[float, float]:
        """Fig. 1: the least K1 and the least K2 for a non-cannibal, if the other is unlimited."""
        return critical.asymptotes(self)

    def phi0(self, K1: ArrayLike | None = None) -> Any:
        """(6.3): the K2 above which a rare population grows, at the model's K1 or those given."""
        return self._phi0(critical.life_on_curve(self, K1))[()]

    def phi1(self, K1: ArrayLike | None = None) -> Any:
        """(6.7): the slope dK2/dc of the steady states at c = 0. Below zero is a life boat."""
        return self.contributions(K1).total

    def contributions(self, K1: ArrayLike | None = None) -> Contributions:
        """The five terms that add up to `phi1`."""
        return self._contributions(critical.life_on_curve(self, K1))

    def bifurcations(
        self, name: str, low: float, high: float, stability: bool = True
    ) -> continuation.Diagram:
        """The steady states as one parameter varies, with their stability, folds and Hopf points.

        A state is (birth rate, juvenile food, adult food, adults). A curve ends at birth rate 0.
        With `stability=False` only the curves and folds are found, which is quicker.

        >>> print(f"{Model().bifurcations('K2', 0, 3).folds[0].parameter:.4f}")
        0.7583
        """
        return branches.bifurcations(self, name, self._sweep(name, low, high), stability)

    def fold_curves(self, low: float, high: float) -> continuation.Diagram:
        """Where the branches fold in the (K1, K2) plane, for K1 from `low` to `high`.

        The parameter is K1, and a state is (K2, birth rate). Where a curve is cut off at a bound
        or at K2 = 0, its last point is interpolated.
        """
        return folds.fold_curves(self, self._sweep("K1", low, high))

    def seasonal(self, amplitude: float, period: float) -> Seasonal:
        """Ours: Φ0 and Φ1 when adult food is supplied as K2 (1 + amplitude sin(2πt / period))."""
        return seasons.seasonal(self, amplitude, period)

    def simulate(
        self,
        start: Equilibrium | ebt.State,
        times: ArrayLike,
        *,
        scale: float = 1,
        K1: Callable[[float], float] | None = None,
        K2: Callable[[float], float] | None = None,
        step: float = 0.05,
        snapshots: ArrayLike = (),
    ) -> Simulation:
        """Follow the population by the Escalator Boxcar Train, and report it at `times`.

        `start` is a steady state of any model, or cohorts with the environment (Z1, Z2). Its
        numbers are multiplied by `scale`. Pass a function of time as `K1` or `K2` to vary a food.
        The paper has no rule for hunger. Here the hungry stop growing or breeding, and no more.
        """
        return dynamics.simulate(self, start, times, scale, (K1, K2), step, snapshots)

    # The equations. Sizes lie along the last axis.

    def _rates(self, x: Array) -> Rates:
        """Our family of rates, or else the student's."""
        body, one = x**self.q, np.ones_like(x)
        juvenile = [self.c1 * body, self.h1 / body, self.E1 * one, self.mu1 * one]
        victim = [self.cy * (x <= self.xv), self.ey * x**self.me, self.hy * x**self.mh]
        rates: dict[str, Any] = dict(zip(_OWN_RATES, juvenile + victim))
        rates.update({name: own(x) for name, own in self._own_rates.items()})
        return Rates(x, *rates.values())

    def _clearance(self, r: Rates, Z1: Any) -> Array:
        """(2.5): a juvenile eats this much times Z1."""
        return r.C1 / (1 + r.H1 * r.C1 * Z1)

    def _growth(self, r: Rates, eaten: Array) -> Array:
        """(3.1)"""
        return self.eta1 * (r.E1 * eaten - self.zeta1 * r.x)

    def _busy(self, Z2: Any, I2: Any = 0) -> Any:
        """The denominator D of (4.1) and (4.2). An adult searches for 1/D of its time."""
        return 1 + self.H2 * self.C2 * Z2 + I2

    def _intake(self, Z2: Any, I1: Any = 0, I2: Any = 0) -> Any:
        """(4.1), and without victims (2.3)."""
        return (self.E2 * self.C2 * Z2 + I1) / self._busy(Z2, I2)

    def _fecundity(self, intake: Any) -> Any:
        """(2.4)"""
        return self.eta2 * (intake - self.zeta2 * self.xA)

    def _offspring(self, intake: Any) -> Any:
        """(3.3) and (4.10): R_A, the offspring of an adult."""
        return self._fecundity(intake) / self.mu2

    def _needed_intake(self, Pi: Any) -> Any:
        """(3.5) and (4.11), solved for the intake at which R0 = 1."""
        return self.zeta2 * self.xA + self.mu2 / (self.eta2 * Pi)

    def _adult_food(self, pressure: Any) -> Any:
        """(3.9) and (4.14), solved for Z2. The pressure is I3 / D, the searching adults."""
        return self.r2 * self.K2 / (self.r2 + self.C2 * pressure)

    def _imbalance(self, c: Any, Z1: Any, pressure: Any, sums: tuple[Any, ...]) -> tuple[Any, ...]:
        """The six steady-state equations, three of them substituted. All are zero at a solution."""
        (Pi, U, k1, k2), Z2 = sums, self._adult_food(pressure)
        I1, I2 = c * k1, c * k2  # (4.15), (4.16)
        return (
            Pi * self._offspring(self._intake(Z2, I1, I2)) - 1,  # (4.11)
            self.r1 * (self.K1 - Z1) - c * U,  # (4.13)
            pressure * self._busy(Z2, I2) - c * Pi / self.mu2,  # (4.7)
        )

    def _phi0(self, life: "_Life") -> Array:
        """(6.3)"""
        needed = self._needed_intake(life.sums()[0])
        return needed / (self.C2 * (self.E2 - self.H2 * needed))

    def _contributions(self, life: "_Life") -> Contributions:
        """(6.7), term by term."""
        (Pi, U, k1, k2), Z2 = life.sums(), self._phi0(life)
        D, k3 = self._busy(Z2), Pi / self.mu2  # (6.5)
        theta1, theta2 = -U / self.r1, -self.C2 * Z2 * k3 / (self.r2 * D)  # (6.6)
        per_intake = Pi * self.eta2 / self.mu2
        per_food = per_intake * self.E2 * self.C2 / D**2
        effects = (  # on R0, for each unit of birth rate
            per_intake * k1 / D,
            -per_intake * self._intake(Z2) * k2 / D,
            -life.exposure[..., -1] * k3 / D,
            life.delay_saved() @ (life.rates.mu1 * life.mesh.weights) * theta1,
            per_food * theta2,
        )
        return Contributions(*(-effect / per_food for effect in effects))

    # The integrals over a juvenile's life.

    @cached_property
    def _own_rates(self) -> dict[str, Callable[[Array], Array]]:
        return {
            name: partial(elementwise, name, f, allowed=NON_NEGATIVE)
            for name in _OWN_RATES
            if (f := getattr(self, name)) is not None
        }

    @cached_property
    def _grid(self) -> Grid:
        found = [_quadrature.jumps(f, self.xb, self.xA) for f in self._own_rates.values()]
        own = [self.xv] if self.victim_attack is None else []
        jumps = distinct(np.concatenate([own, *found]), self.xb, self.xA)
        start = np.linspace(self.xb, self.xA, 9 if self._own_rates else 2)
        inner = distinct(np.concatenate([jumps, start]), self.xb, self.xA)
        return Grid(self._rates, np.array([self.xb, *inner, self.xA]), jumps)

    @cached_property
    def _stall(self) -> float:
        """The food level at which (3.1) is zero at some size, so that nobody matures."""

        def level(r: Rates) -> Array:
            upkeep = self.zeta1 * r.x
            gain = r.C1 * (r.E1 - r.H1 * upkeep)
            return np.divide(upkeep, gain, out=np.full_like(gain, np.inf), where=gain > 0)

        return self._grid.largest(level)

    def _life(self, Z1: Any, pressure: Any = 0.0, check: bool = True) -> "_Life":
        """The life at each Z1, on a mesh that is fine enough at this pressure."""
        while (life := _Life(self, self._grid, Z1)) and check and life.refines(pressure):
            pass
        return life

    def _fine_life(self, Z1: float, pressure: float) -> "_Life":
        self._life(Z1, pressure)
        return _Life(self, self._grid.fine, Z1)

    def _at(self, name: str, value: float) -> Self:
        """Like `replace` for a value known to be allowed, but keeping the mesh if it can."""
        if name not in _OUTSIDE_THE_JUVENILE:
            return self.replace(**{name: value})
        other = object.__new__(type(self))
        vars(other).update(vars(self), **{name: value, "_grid": self._grid, "_stall": self._stall})
        return other


class _Life:
    """A juvenile's life at constant food levels Z1, under any pressure of cannibals."""

    def __init__(self, model: Model, grid: Grid, Z1: Any):
        self.eta1, self.grid, self.mesh, self.rates = model.eta1, grid, grid.mesh, grid.rates
        r, food = self.rates, np.asarray(Z1)[..., None]
        self.clearance = model._clearance(r, food)
        self.eaten = self.clearance * food
        self.growth = model._growth(r, self.eaten)
        if not self.growth.min() > 0:
            raise NoAnswer(f"At Z1 = {food.min():g} juveniles stop growing before they mature.")
        # A rate per unit of time, divided by the growth rate, is a rate per unit of size.
        attack = r.Cy / self.growth
        self.risks = np.array([r.mu1 / self.growth, attack])
        self.tallies = np.array([self.eaten / self.growth, r.Ey * attack, r.Hy * attack])
        self.hazard, self.exposure = self.mesh.running(self.risks)

    def survival(self, pressure: Any = 0.0) -> Array:
        """The exponential in (3.6) and (4.6): the chance of reaching each size."""
        return np.exp(-self.hazard - np.asarray(pressure)[..., None] * self.exposure)

    def sums(self, pressure: Any = 0.0) -> tuple[Any, ...]:
        """Π of (3.2) and (4.9), and the integrals of (4.13), (4.15) and (4.16) per newborn."""
        survival = self.survival(pressure)
        weights = survival * self.mesh.weights
        if weights.ndim == 1:  # the same sums, but quicker, for the many steps along a branch
            return survival[-1], *(self.tallies @ weights).tolist()
        return survival[..., -1], *(np.vecdot(tally, weights) for tally in self.tallies)

    def appetite(self) -> Array:
        """How much faster a juvenile eats for each extra unit of food."""
        return self.clearance**2 / self.rates.C1

    def delay_saved(self) -> Array:
        """The time that each extra unit of food saves in growing through a unit of size."""
        return self.eta1 * self.rates.E1 * self.appetite() / self.growth**2

    def refines(self, pressure: Any) -> bool:
        """Whether the mesh was too coarse. If so it is now finer, and this life is out of date."""
        # Where growth all but stops it is a small difference, and round-off limits its accuracy.
        tolerance = 1e-10 + 1e-14 * (self.eta1 * self.rates.E1 * self.eaten / self.growth).max(-1)
        return self.grid.refine(self.risks, tolerance) or self.grid.refine(
            self.tallies * self.survival(pressure), tolerance
        )
