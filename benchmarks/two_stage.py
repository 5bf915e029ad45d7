"""Part II: the sweep of Fig. 7 against plain runs, and explorers' computing against drawing."""

import inspect
import itertools
import time
from contextlib import redirect_stdout
from functools import wraps
from io import StringIO
from math import exp
from pathlib import Path
from unittest.mock import patch

import matplotlib.pyplot as plt
import nbformat
import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.timing import report, timed
from paper_models import NoAnswer, course, two_stage

# The values of chapter 5, which resolve the canard; and an even grid, which steps over it.
FIGURE_7 = np.r_[0.3:0.65:8j, 0.6585:0.6615:7j, 0.6617:0.662:13j, 0.6625:0.68:8j, 0.7:1:13j]
EVEN = np.linspace(0.3, 1, 71)
ACCURACY = 1e-6  # of the period, relative: what limit_cycle promises
CHAPTERS = Path(__file__).parents[1] / "book" / "two_stage"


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


class Clock:
    """Adds up the time spent inside the model's public methods."""

    def __init__(self):
        self.seconds, self.depth = 0.0, 0
        for owner in (two_stage.Model, two_stage.SlowFast, two_stage.WeightClasses):
            for name, method in inspect.getmembers(owner, inspect.isfunction):
                if not name.startswith("_"):
                    setattr(owner, name, self.watched(method))

    def watched(self, method):
        @wraps(method)
        def run(*arguments, **keywords):
            start, self.depth = time.process_time(), self.depth + 1
            try:
                return method(*arguments, **keywords)
            finally:
                self.depth -= 1
                self.seconds += (time.process_time() - start) * (self.depth == 0)

        return run


def explorers_of(path):
    """Run a chapter, and collect the arguments of its explorers."""
    found, names = [], {}
    with (
        patch.object(course, "explore", lambda draw, **options: found.append((draw, options))),
        patch.object(course, "show", lambda figure, alt: plt.close(figure)),
        patch.object(course, "progress", lambda items, text: items),
        redirect_stdout(StringIO()),
    ):
        for cell in nbformat.read(path, 4).cells:
            if cell.cell_type == "code":
                exec(cell.source, names)
    return found


def settings(options):
    """Each slider at its two ends and its middle, with the others where they start."""
    sliders = {name: s for name, s in options.items() if isinstance(s, course.Slider)}
    start = {
        name: getattr(options.get("model"), name, s.values[0]) if s.start is None else s.start
        for name, s in sliders.items()
    }
    for name, s in sliders.items():
        for value in (s.values[0], s.values[len(s.values) // 2], s.values[-1]):
            yield {**start, name: value}


def share(clock, draw, options, values):
    """Computing over drawing, for one picture."""
    panels = options.get("panels", 1)
    figure, axes = plt.subplots(
        *(panels if isinstance(panels, tuple) else (1, panels)),
        figsize=options.get("size"),
        subplot_kw={"projection": options.get("projection")},
    )
    figure.set_layout_engine("none")  # a live explorer does not lay itself out on every move
    clock.seconds, start = 0.0, time.process_time()
    try:
        draw(*np.ravel(axes), **values)
    except NoAnswer as message:
        figure.suptitle(str(message))
    figure.canvas.draw()
    plt.close(figure)
    return clock.seconds / (time.process_time() - start - clock.seconds)


def explorers():
    plt.switch_backend("agg")
    clock = Clock()
    for path in sorted(CHAPTERS.glob("*.ipynb")):
        for draw, options in explorers_of(path):
            worst = max(share(clock, draw, options, values) for values in settings(options))
            report(f"{path.stem[:2]} {draw.__name__}: computing / drawing", worst, at_most=1)


if __name__ == "__main__":
    sweep("Fig. 7", FIGURE_7, [0.6585, 0.6619, 0.662, 1])
    sweep("even grid", EVEN, [0.66, 0.65, 0.67, 0.7, 1])
    explorers()
