"""Part IV: a branch against a plain solver, the boxcar train, and the explorers."""

import numpy as np
from scipy.optimize import fsolve

from benchmarks._explorers import computing_over_drawing
from benchmarks.timing import report, timed
from paper_models import lifeboat
from paper_models.claims import _lifeboat_direct as direct
from paper_models.methods import ebt


def plain_branch(model: lifeboat.Model, births: np.ndarray) -> np.ndarray:
    """K2 at each birth rate, by fsolve over ODE quadrature, started from the point before.

    Stepping in the birth rate lets it pass the fold. It does not locate it, or judge stability.
    """
    guess, found = [model.phi0(), model.K1, model.phi0(), 0, 0, 0], []
    for c in births:
        guess = fsolve(lambda x, c=c: direct.residuals(model, [c, *x[1:]], x[0]), guess)
        found.append(guess[0])
    return np.array(found)


def branch() -> None:
    ours, diagram = timed(lambda: lifeboat.Model().bifurcations("K2", 0, 3, False), repeats=5)
    with_stability = timed(lambda: lifeboat.Model().bifurcations("K2", 0, 3), repeats=5)[0]
    (curve,) = diagram.curves
    order = np.argsort(curve.states[:, 0])
    plain, K2 = timed(lambda: plain_branch(lifeboat.Model(), curve.states[order, 0]), repeats=2)
    print(f"A branch of {len(K2)} points with its fold: {ours:.3f} s against {plain:.2f} s")
    report("Speed-up of a branch", plain / ours, at_least=30)
    print(f"With the stability of every point as well: {plain / with_stability:.3g}")
    report("Largest difference in K2", np.abs(K2 - curve.parameter[order]).max(), at_most=1e-6)


def seconds_per_step(cohorts: int, steps: int = 160) -> float:
    def rates(time, sizes, numbers, environment):
        return 1.0, 0.1, np.where(sizes >= 1, 0.2, 0.0), (), ()

    start = ebt.State(np.linspace(0, 2, cohorts), np.ones(cohorts))
    options = {"birth_size": 0, "step": 1e-3, "jumps": [1], "max_cohorts": 10**6}
    return timed(lambda: ebt.simulate(rates, start, [0, steps * 1e-3], **options), 5)[0] / steps


def train() -> None:
    small, large = seconds_per_step(2_000), seconds_per_step(20_000)
    print(f"One step: {small * 1e6:.0f} us at 2,000 cohorts, {large * 1e6:.0f} us at 20,000")
    report("Cost of ten times the cohorts", large / small, at_most=12)

    model = lifeboat.Model(K2=2)
    (state,) = model.equilibria()
    runs = [model.simulate(state, [0, 60], step=step) for step in (0.1, 0.025)]
    coarse, fine = (abs(run.adults[-1] / state.adults - 1) for run in runs)
    report("Order of the error at a steady state", np.log(coarse / fine) / np.log(4), at_least=1.8)


if __name__ == "__main__":
    branch()
    train()
    computing_over_drawing("lifeboat", lifeboat.Model)
