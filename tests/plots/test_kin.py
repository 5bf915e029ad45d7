from collections import Counter

import numpy as np
import pytest
from matplotlib.figure import Figure

from paper_models import kin
from paper_models.plots.kin import family_tree, life_cycle


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize("A", [kin.trade_off(0), kin.trade_off(1), [[0, 3], [1, 0]], [[0]]])
def test_a_tree_holds_exactly_the_projected_individuals(ax, A):
    family_tree(ax, A, steps=4)
    drawn = Counter((text.get_position()[0], int(text.get_text())) for text in ax.texts)
    for t in range(5):
        projected = np.linalg.matrix_power(A, t)[:, 0]
        assert [drawn[t, k + 1] for k in range(len(A))] == projected.tolist()
    assert len({text.get_position() for text in ax.texts}) == len(ax.texts)


def test_a_life_cycle_has_one_labelled_arrow_for_each_entry(ax):
    life_cycle(ax, [[0.1, 0, 30], [0.2, 0.5, 0], [0.05, 0.4, 0]])
    assert len(ax.patches) == 6
    assert [float(text.get_text()) for text in ax.texts] == [1, 2, 3, 0.1, 30, 0.2, 0.5, 0.05, 0.4]


def test_what_cannot_be_drawn_is_refused(ax):
    with pytest.raises(ValueError, match=r"A\[0, 0\] = 1.5: it must be a whole number"):
        family_tree(ax, kin.trade_off(0.5), 3)
    with pytest.raises(ValueError, match="steps = 10: .* at most 200 circles"):
        family_tree(ax, kin.trade_off(1), 10)
    with pytest.raises(ValueError, match="classes in A = 16"):
        life_cycle(ax, np.eye(16))
