"""Part IV: a branch against a plain solver, the boxcar train, and the explorers."""

import contextlib
import io
import time
from itertools import product
from pathlib import Path
from unittest import mock

import nbformat
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from scipy.optimize import fsolve

from benchmarks.timing import report, timed
from paper_models import NoAnswer, lifeboat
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


def explorers_of(chapter: Path) -> list[tuple]:
    """Run a chapter, and collect each explorer's drawing function, panels and slider values."""
    found, names = [], {}

    def explore(draw, panels=1, **options):
        found.append((draw, panels, {k: v for k, v in options.items() if isinstance(v, list)}))

    stand_ins = {"explore": explore, "show": lambda *_: None, "progress": lambda items, _: items}
    stand_ins["Slider"] = lambda values, **_: list(values)
    for cell in nbformat.read(chapter, 4).cells:
        if cell.cell_type == "code":
            with contextlib.redirect_stdout(io.StringIO()):
                exec(cell.source, names)
            names.update(stand_ins)
    return found


@contextlib.contextmanager
def model_clock():
    """Record the time of each outermost call to a public method of the model."""
    spent, depth = [], [0]

    def clocked(method):
        def call(*args, **kwargs):
            start, depth[0] = time.process_time(), depth[0] + 1
            try:
                return method(*args, **kwargs)
            finally:
                depth[0] -= 1
                spent.append(0 if depth[0] else time.process_time() - start)

        return call

    methods = {name: getattr(lifeboat.Model, name) for name in dir(lifeboat.Model)}
    public = {name: clocked(f) for name, f in methods.items() if name[0] != "_" and callable(f)}
    with mock.patch.multiple(lifeboat.Model, **public):
        yield spent


def computing_over_drawing(draw, panels: int, values: dict) -> float:
    figure = Figure(figsize=(7, 3.6))
    axes = figure.subplots(1, panels, squeeze=False)[0]
    with model_clock() as spent:
        start = time.process_time()
        with contextlib.suppress(NoAnswer):
            draw(*axes, **values)
        FigureCanvasAgg(figure).draw()
        return sum(spent) / (time.process_time() - start - sum(spent))


def explorers() -> None:
    """At every combination of the sliders' ends, and at their middles."""
    for chapter in sorted(Path("book/lifeboat").glob("*.ipynb")):
        for draw, panels, sliders in explorers_of(chapter):
            settings = list(product(*((v[0], v[-1]) for v in sliders.values())))
            settings.append([v[len(v) // 2] for v in sliders.values()])
            ratios = [computing_over_drawing(draw, panels, dict(zip(sliders, s))) for s in settings]
            report(f"Computing over drawing, {draw.__name__}, at worst", max(ratios), at_most=1)


if __name__ == "__main__":
    branch()
    train()
    explorers()
