"""Key press to new picture in real JupyterLab: `explore` against `interact` with inline figures.

Both call the same drawing function, under the book's style. `interact` is also timed without
constrained layout, its fastest form. No setting is visited twice, so nothing comes from a cache.
"""

from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import nbformat

from benchmarks.timing import report
from paper_models.course import _notebooks
from tools import browser, lab

STEPS = 25
SETUP = f"""
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import SelectionSlider, interact

from paper_models import foraging, plots
from paper_models.course import Slider, explore
from paper_models.methods import adaptive

plots.use_style()
values = np.linspace(0.06, 0.24, {STEPS + 1}).round(4)
x = np.linspace(0.11, 1, 200)

def draw(left, right, Tmax):
    model = foraging.Model(Tmax=Tmax)
    plots.pip(left, adaptive.pip(model.fitness, (0, 1)), model.singular_strategies())
    right.plot(x, model.gradient(x))
    right.set(xlabel="resident", ylabel="gradient", ylim=(-0.4, 0.6))

def inline(layout):
    def redraw(Tmax):
        draw(*plt.subplots(1, 2, layout=layout)[1], Tmax)
        plt.show()
    interact(redraw, Tmax=SelectionSlider(options=values, continuous_update=False))
"""
CELLS = {
    "explore": 'explore(draw, Tmax=Slider(values), panels=2, alt="A PIP.")',
    "interact": 'inline("constrained")',
    "interact without constrained layout": 'inline("none")',
}


def main() -> None:
    with TemporaryDirectory() as name, browser.chromium() as chromium:
        cells = [nbformat.v4.new_code_cell(source) for source in (SETUP, *CELLS.values())]
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        _notebooks.write(
            nbformat.v4.new_notebook(cells=cells, metadata=kernel), Path(name, "b.ipynb")
        )
        with lab.server(Path(name)) as (address, token), browser.tab(chromium) as (page, _):
            lab.run_notebook(page, address, token, "b.ipynb")
            times: dict[str, list[float]] = {way: [] for way in CELLS}
            for _ in range(STEPS):
                for index, way in enumerate(CELLS):
                    page.wait_for_timeout(300)
                    times[way].append(lab.step(page, lab.explorers(page).nth(index)))
    medians = {way: median(each) for way, each in times.items()}
    for way, seconds in medians.items():
        print(f"{way}: {1000 * seconds:.0f} ms")
    for way in list(CELLS)[1:]:
        report(f"explore / {way}", medians["explore"] / medians[way], at_most=0.6)


if __name__ == "__main__":
    main()
