"""Continuation against pycont-lite, on two textbook ODEs whose bifurcations are known exactly.

Needs requirements-benchmarks.txt. Both trace the same branch between the same bounds, with
stability and Hopf points. Each runs as documented: ours with its defaults, pycont-lite with the
longest step of all its README's examples, 0.01, and without continuing cycles. A second ratio gives
pycont-lite our longer step, which makes it faster and less accurate.
"""

import io
import warnings
from contextlib import redirect_stdout
from functools import partial

import numpy as np
import pycont

from benchmarks.timing import report, timed
from paper_models.methods import continuation


def fitzhugh_nagumo(state, current, b=2.0):
    v, w = state
    return np.array([v - v**3 / 3 - w + current, 0.08 * (v + 0.7 - b * w)])


def brusselator(state, b, a=1.3):
    x, y = state
    return np.array([a - (b + 1) * x + x * x * y, b * x - x * x * y])


def current_at(v):
    """The current for which v is an equilibrium of FitzHugh-Nagumo."""
    return (v + 0.7) / 2 - v + v**3 / 3


# Folds where 1 - v^2 = 1/b, Hopf points where 1 - v^2 = 0.08 b; the Brusselator's at 1 + a^2.
SPECIAL = np.sqrt([0.5, 0.84])
PROBLEMS = {
    "FitzHugh-Nagumo": (
        fitzhugh_nagumo,
        np.array([-1.8, -0.55]),
        current_at(-1.8),
        (-1.0, 2.0),
        current_at(np.concatenate([SPECIAL, -SPECIAL])),
    ),
    "Brusselator": (brusselator, np.array([1.3, 1 / 1.3]), 1.0, (0.5, 5.0), [1 + 1.3**2]),
}


def ours(f, state, parameter, bounds):
    diagram = continuation.trace(f, state, parameter, bounds, stability=True)
    points = sum(len(curve.parameter) for curve in diagram.curves)
    return [point.parameter for point in diagram.folds + diagram.hopfs], points


def theirs(f, state, parameter, bounds, step):
    options = {
        "param_min": bounds[0],
        "param_max": bounds[1],
        "hopf_detection": True,
        "limit_cycle_continuation": False,
    }
    with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
        result = pycont.arclengthContinuation(
            f, state, parameter, 1e-6, step, step, 2000, options, verbosity="off"
        )
    points = sum(len(branch.p_path) for branch in result.branches)
    return [event.p for event in result.events if event.kind in ("LP", "HB")], points


def measure(label, work, exact):
    """The time taken, and the largest error among the bifurcations that were found."""
    seconds, (found, points) = timed(work, repeats=5)
    error = max(np.abs(np.subtract(exact, p)).min() for p in found)
    print(
        f"  {label}: {seconds:.3f} s, {points} points, "
        f"{len(found)} of {len(exact)} bifurcations, largest error {error:.1e}"
    )
    return np.array([seconds, max(error, np.finfo(float).eps)])


def main():
    for name, (*problem, exact) in PROBLEMS.items():
        print(name)
        our_step = 0.02 * np.ptp(problem[-1])
        base = measure("ours", partial(ours, *problem), exact)
        speed, accuracy = measure("pycont-lite", partial(theirs, *problem, 0.01), exact) / base
        equal, _ = measure("at our step", partial(theirs, *problem, our_step), exact) / base
        report(f"{name}: times faster than pycont-lite", speed, at_least=20)
        report(f"{name}: times more accurate", accuracy, at_least=1)
        print(f"{name}: times faster when pycont-lite takes our step: {equal:.3g}")


if __name__ == "__main__":
    main()
