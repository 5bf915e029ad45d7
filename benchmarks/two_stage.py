"""Part II: the sweep of Fig. 7 against plain runs, and explorers' computing against drawing."""

import itertools
from math import exp

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks._explorers import computing_over_drawing
from benchmarks.timing import report, timed
from paper_models import two_stage

# The values of chapter 5, which resolve the canard; and an even grid, which steps over it.
FIGURE_7 = np.r_[0.3:0.65:8j, 0.6585:0.6615:7j, 0.6617:0.662:13j, 0.6625:0.68:8j, 0.7:1:13j]
EVEN = np.linspace(0.3, 1, 71)
ACCURACY = 1e-6  # of the period, relative: what limit_cycle promises


def ours(kappas):
    cycles = [two_stage.Model(kappa=kappa).limit_cycle() for kappa in kappas]
    return np.array([cycle.period if cycle else 0 for cycle in cycles])


def plain(kappa, length, rtol):
    """One run in ln R, with the time between its last two troughs; 0 if it has calmed down."""

    def rates(t, y):
        R, N1, N2 = exp(min(y[0], 50)), y[1], y[2]
        bite, fc = 10 / (0.1 + R), (1 - kappa) * 30 * N2 / (1 + N2)
        return [
            10 * (1 - R) - bite * (N1 + 3 * kappa * N2),
            0.16 * (3 * kappa * bite * R + fc) * N2 - (0.08 * bite * R + 1) * N1,
            0.08 * bite * R * N1 - (1 + fc / 11) * N2,
        ]

    def trough(t, y):
        return rates(t, y)[0]

    trough.direction = 1
    start = [np.log(0.5), 0.1, 0.05]
    run = solve_ivp(rates, (0, length), start, "LSODA", events=trough, rtol=rtol, atol=1e-12)
    times, late = run.t_events[0], run.y[0, run.t > 0.7 * length]
    return times[-1] - times[-2] if len(times) > 1 and np.ptp(late) > 0.01 else 0


def sweep(name, kappas, hardest):
    """The plain runs get the shortest length and loosest tolerance that reach the accuracy."""
    exact = ours(hardest)
    for length, rtol in itertools.product([100, 200, 400, 600, 800], [1e-7, 1e-8, 1e-9, 1e-10]):
        errors = (abs(plain(k, length, rtol) - T) - ACCURACY * T for k, T in zip(hardest, exact))
        if all(error <= 0 for error in errors):
            break
    fast, periods = timed(lambda: ours(kappas), repeats=3)
    slow, theirs = timed(lambda: [plain(k, length, rtol) for k in kappas])
    error = (np.abs(periods - theirs) / np.maximum(periods, 1)).max()
    print(f"{name}: ours {fast:.2f} s; solve_ivp to t = {length} at rtol {rtol:g}: {slow:.2f} s")
    print(f"{name}: the periods differ by at most {error:.1e}")
    report(f"{name}: times faster than plain runs", slow / fast, at_least=3)


if __name__ == "__main__":
    sweep("Fig. 7", FIGURE_7, [0.6585, 0.6619, 0.662, 1])
    sweep("even grid", EVEN, [0.66, 0.65, 0.67, 0.7, 1])
    computing_over_drawing(
        "two_stage", two_stage.Model, two_stage.SlowFast, two_stage.WeightClasses
    )
