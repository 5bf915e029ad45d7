import numpy as np
import pytest
from matplotlib.figure import Figure

from paper_models import foraging, plots
from paper_models.methods import adaptive

MODEL = foraging.Model(Tmax=0.5, p=2)


@pytest.fixture
def ax():
    return Figure().subplots()


def shaded(ax, point):
    """By the even-odd rule, since a region may have holes."""
    rings = ax.collections[0].get_paths()[0].to_polygons()
    return sum(type(ax.patch.get_path())(ring).contains_point(point) for ring in rings) % 2 == 1


def test_a_pip_has_the_resident_across_and_the_mutant_up(ax):
    plots.pip(ax, adaptive.pip(MODEL.fitness, (0, 1)), MODEL.singular_strategies())
    for x, y in [(0.2, 0.3), (0.3, 0.2), (0.55, 0.6), (0.6, 0.55), (0.9, 0.1)]:
        assert shaded(ax, (x, y)) == (MODEL.fitness(y, x) > 0)
    assert not shaded(ax, (0.05, 0.9))
    assert ax.get_legend_handles_labels()[1] == ["branching point", "repeller"]


def test_the_coexistence_region_includes_cannibals_that_cannot_live_alone(ax):
    plots.coexistence(ax, adaptive.pip(MODEL.fitness, (0, 1)))
    assert shaded(ax, (0.02, 0.98)) and shaded(ax, (0.98, 0.02))
    assert not shaded(ax, (0.02, 0.3)) and not shaded(ax, (0.02, 0.08))


@pytest.mark.parametrize(("model", "count"), [(MODEL, 2), (foraging.Model(), 0)])
def test_only_isoclines_that_exist_are_named(ax, model, count):
    plots.isoclines(ax, adaptive.isoclines(model.fitness, (0, 1), 301))
    assert len(ax.get_legend_handles_labels()[1]) == count


def test_a_diagram_changes_line_where_the_kind_changes(ax):
    model = foraging.Model(Tmax=1)
    diagram = model.bifurcations("p", 1, 6)
    plots.singular_diagram(ax, diagram, lambda p: model.replace(p=p).singular_strategies())
    lines = {line.get_label(): line for line in ax.lines}
    assert np.min(lines["CSS"].get_xdata()) == pytest.approx(2.7075, abs=0.06)
    assert [lines[name].get_linestyle() for name in ("CSS", "repeller")] == ["-", "--"]
