import numpy as np
import pytest
from matplotlib.figure import Figure

from paper_models import plots
from paper_models.methods.continuation import trace
from paper_models.two_stage import Model


def drawn(diagram, *arguments, **options):
    ax = Figure().subplots()
    plots.diagram(ax, diagram, *arguments, **options)
    return ax


def test_the_line_turns_dashed_exactly_at_the_folds():
    ax = drawn(trace(lambda x, p: p + 3 * x - x**3, 3, 18, (-20, 20), stability=True))
    assert [line.get_linestyle() for line in ax.lines] == ["-", "--", "-", "None"]
    assert sorted(ax.lines[1].get_ydata()[[0, -1]]) == pytest.approx([-1, 1])
    assert ax.get_legend_handles_labels()[1] == ["stable", "unstable", "fold"]


def test_a_quantity_is_an_entry_or_a_function():
    diagram = Model().bifurcations("kappa", 0.3, 1)
    (hopf,) = diagram.hopfs
    assert drawn(diagram, 2).lines[-1].get_ydata() == pytest.approx([hopf.state[2]])
    total = drawn(diagram, lambda state, kappa: np.sum(state), label="sum")
    assert total.lines[-1].get_ydata() == pytest.approx([hopf.state.sum()])
    assert total.get_legend_handles_labels()[1] == ["sum", "sum, unstable", "Hopf point"]
    with pytest.raises(ValueError, match="quantity = 3"):
        drawn(diagram, 3)


def test_without_stability_one_plain_line():
    ax = drawn(trace(lambda x, p: p + 3 * x - x**3, 3, 18, (-20, 20)), marks=False)
    assert [line.get_linestyle() for line in ax.lines] == ["-"]
