"""Self-checks of the sheets for chapters 6 to 8."""

from collections.abc import Callable
from functools import partial

from scipy.optimize import brentq

from paper_models.course.checks._attempt import Attempt
from paper_models.course.checks._judge import exercise
from paper_models.foraging import Model

Fitness = Callable[[float, float], float]

MODELS = (Model(Tmax=0.5, p=2), Model(a=6, d=0.25, gamma=0.8, Tmax=0.3, p=1.5))
ATTACKER = (
    "Who does the handling? The time that limits the loss is the attacker's, not the victim's."
)

# Sheet 6


@exercise
def share_eaten(attempt: Attempt) -> None:
    def risk(x: float, n: float, T: float) -> float:
        return (1 - x) * x * n / (1 + T * x * n)

    def share(rate: float) -> float:
        return rate / (rate + 1)

    attempt.compare(
        lambda x, n, T: share(risk(x, n, T)),
        [(0.4, 3.0, 0.2), (0.7, 1.5, 0.9), (0.25, 8.0, 0.0), (1.0, 2.0, 0.5)],
        slips={
            "That is the rate of being eaten. Compare it with the total death rate.": risk,
            "That is the share of deaths from other causes.": lambda *c: 1 - share(risk(*c)),
            "An individual is in danger only while it forages.": (
                lambda x, n, T: share(risk(x, n, T) / x)
            ),
            "Hunters meet, and are kept busy by, the foragers only.": (
                lambda x, n, T: share(risk(x, n, T / x))
            ),
        },
        hint="Count the victims per unit of time, then divide them among all n individuals.",
    )


def _inflow_fitness(
    y: float, x: float, n: float, m: Model, loss: float | None = None, gain: float | None = None
) -> float:
    """``loss`` and ``gain`` replace the trait whose handling time enters those terms."""
    F = x * n
    eaten = (1 - x) * n / (1 + m.handling_time(x if loss is None else loss) * F)
    meals = F / (1 + m.handling_time(y if gain is None else gain) * F)
    return float(y * (m.a / (1 + m.d * F) - eaten) + m.gamma * (1 - y) * meals - 1)


@exercise
def inflow_density(attempt: Attempt) -> None:
    def density(x: float, m: Model) -> float:
        if m.a * x <= 1:
            return 0.0
        return brentq(lambda n: _inflow_fitness(x, x, n, m), 0, m.a / (m.d * x))

    cases = [(x, m) for m in MODELS for x in (0.5, 0.3, 0.9)]
    attempt.compare(
        density,
        cases,
        slips={
            "That is the density on the logistic resource.": lambda x, m: m.density(x),
            "That is the density of foragers alone.": lambda x, m: x * density(x, m),
            "Victims are turned into offspring too.": lambda x, m: density(x, m.replace(gamma=0)),
        },
        hint="Put your result back into the growth rate. Does it give zero?",
        rtol=1e-4,
    )
    attempt.compare(
        density,
        [(0.05, MODELS[0]), (0.15, MODELS[1]), (0.12, MODELS[0])],
        hint="Can this population grow even when it is rare?",
        rtol=1e-4,
    )


@exercise
def inflow_fitness(attempt: Attempt) -> None:
    s = _inflow_fitness
    attempt.compare(
        s,
        [
            (*case, m)
            for m in MODELS
            for case in ((0.3, 0.6, 4.0), (0.9, 0.4, 7.5), (0.0, 0.8, 2.0))
        ],
        slips={
            "Resident and mutant are swapped.": lambda y, x, n, m: s(x, y, n, m),
            ATTACKER: lambda y, x, n, m: s(y, x, n, m, loss=y),
            "The mutant hunts with its own handling time.": lambda y, x, n, m: s(
                y, x, n, m, gain=x
            ),
            "Mutants also die of other causes.": lambda *case: s(*case) + 1,
            "This resource is not logistic: look at the first term.": lambda y, x, n, m: (
                s(y, x, n, m) + y * m.a * (1 - m.d * x * n - 1 / (1 + m.d * x * n))
            ),
        },
        hint="For each x in the resident's growth rate, ask: is it what I do, or what others do?",
    )


def _two_lines(point: float, A: float, B: float) -> Fitness:
    """A fitness whose PIP is two straight lines that cross at the singular point."""

    def s(y: float, x: float) -> float:
        return (y - x) * (A * (y - point) + B * (x - point))

    return s


@exercise
def read_pip(attempt: Attempt) -> None:
    def read(s: Fitness, x: float) -> tuple[bool, bool]:
        return s(x + 1e-3, x) < 0, s(x - 0.999e-3, x - 1e-3) > 0

    shapes = ((-1, -2), (1, -3), (1, 2), (-1, 3), (-3, 1), (3, -1))
    attempt.compare(
        read,
        [(_two_lines(x, *shape), x) for x, shape in zip((0.4, 0.6, 0.3, 0.5, 0.7, 0.45), shapes)],
        slips={
            "Resident and mutant are swapped: the mutant comes first in s.": (
                lambda s, x: read(lambda y, z: s(z, y), x)
            ),
            "You test whether x itself can invade its neighbours. Attraction is about small "
            "steps taken by a resident that is not yet at x.": (
                lambda s, x: (read(s, x)[0], s(x, x + 1e-3) > 0)
            ),
            "The two answers are in the wrong order.": lambda s, x: read(s, x)[::-1],
        },
        hint="Sketch a PIP. Which points of it does each of the two questions ask about?",
    )


@exercise
def thresholds(attempt: Attempt) -> None:
    def least(m: Model, injury: float, y: float) -> float:
        """Without injuries s(y, 1) = (1 - y) (gamma * meals - 1), which gives the meals."""
        meals = 1 + m.replace(gamma=1).fitness(y, 1) / (1 - y)
        return (1 + injury) / meals

    def both(m: Model, injury: float) -> list[float]:
        return list(map(partial(least, m, injury), (1 - 1e-6, 0)))

    attempt.compare(
        both,
        [(Model(), 0.3), (MODELS[1], 0.5), (Model(d=0.1, Tmax=0.6, p=2), 0.1), (Model(), 0.0)],
        slips={
            "Injuries have no effect in your answer.": lambda m, injury: both(m, 0),
            "An injury is a cost: check its sign.": lambda m, injury: both(m, -injury),
            "A mutant that leaps has learnt to handle its victims faster.": (
                lambda m, injury: both(m, injury)[:1] * 2
            ),
        },
        hint="At x = 1 nobody is eaten. What does an hour of foraging earn, and one of hunting?",
        rtol=5e-3,
    )
