import numpy as np
import pytest
from scipy.optimize import curve_fit

from paper_models import SolverError, perch
from paper_models.methods import ebt
from paper_models.perch import _branches, _map
from paper_models.perch._equilibrium import describe

MODEL = perch.Model(beta=0.65, delta=0.03)


def culled(lake, share, step):
    cohorts = lake.cohorts(step)
    return ebt.State(cohorts.sizes, (1 - share) * cohorts.numbers, cohorts.environment)


@pytest.mark.parametrize("which", [0, 2])
def test_simulation_converges_to_the_equilibrium(which):
    lake = MODEL.equilibria()[which]
    runs = [MODEL.simulate(lake, [0, 3000], step=step) for step in (2, 1)]
    coarse, fine = (abs(run.resource[-1] / lake.resource - 1) for run in runs)
    assert fine < min(coarse / 3, 1e-4)
    assert runs[1].birth_rate[-1] == pytest.approx(lake.birth_rate, rel=1e-4)
    assert runs[1].biomass[-1] == pytest.approx(lake.biomass, rel=1e-4)


@pytest.mark.parametrize("beta, delta", [(0.5, 0.06), (0.68, 0.03), (0.72, 0.03)])
def test_eigenvalues_give_the_growth_and_period_of_a_simulation(beta, delta):
    """The last two lakes lie on either side of the Hopf point."""
    model = perch.Model(beta=beta, delta=delta)
    lake = model.equilibria()[-1]
    run = model.simulate(culled(lake, 5e-4, 1), np.arange(0, 2601, 5), shrink=True)
    t, change = run.times[200:] - 1000, run.resource[200:] / lake.resource - 1

    def wave(t, rate, frequency, a, b, c):
        return np.exp(rate * t) * (a * np.cos(frequency * t) + b * np.sin(frequency * t)) + c

    rate, frequency = curve_fit(wave, t, change, [0, 0.018, 1e-3, 1e-3, 0])[0][:2]
    [leading] = lake.eigenvalues(1)
    assert rate == pytest.approx(leading.real, abs=1e-4)
    assert abs(frequency) == pytest.approx(leading.imag, rel=0.01)


def test_a_real_eigenvalue_is_zero_at_a_fold():
    p = _map.values(MODEL)
    [fold] = _branches.diagram(p, "beta", 0.6, 0.65, False).folds
    lake = describe(p._replace(beta=fold.parameter), fold.state)
    assert lake.eigenvalues(1) == pytest.approx([0], abs=2e-5)


def test_the_starvation_switch_holds_a_state_that_the_smooth_model_leaves():
    lake = MODEL.equilibria()[0]
    assert lake.eigenvalues()[0].real > 0.005
    times = np.arange(0, 3001, 10)
    runs = [MODEL.simulate(culled(lake, 0.01, 2), times, step=2, shrink=s) for s in (False, True)]
    printed, smooth = (np.ptp(run.resource[-50:]) / lake.resource for run in runs)
    assert printed < 1e-3 and smooth > 0.1


def test_starving_giants_die_at_the_printed_rate():
    model = perch.Model(s=0.02)
    run = model.simulate(ebt.State([300], [1e-6], [model.K]), [0, 10])
    assert run.giants[1] / run.giants[0] == pytest.approx(np.exp(-10 * (0.01 + 0.02 * 6.75)))


def test_unresolved_eigenvalues_are_refused():
    with pytest.raises(SolverError, match="did not settle"):
        perch.Model(beta=0, mu0=1e-4).equilibria()[0].eigenvalues()


@pytest.mark.parametrize(
    "start, options, words",
    [
        ([1, 2], {}, "start = "),
        (ebt.State([10], [1]), {}, "the resource"),
        (ebt.State([3], [1], [1e-3]), {}, "start.sizes"),
        (ebt.State([10], [1], [1e-3]), dict(step=30), "step = 30"),
        (ebt.State([10], [1], [1e-3]), dict(shrink="no"), "shrink = 'no'"),
    ],
)
def test_bad_input_is_named(start, options, words):
    with pytest.raises(ValueError, match=words):
        MODEL.simulate(start, [0, 10], **options)


@pytest.mark.parametrize("step", [2, 1])
def test_a_passing_change_of_delta_flips_a_lake(step):
    pond = perch.Model(beta=0.52, delta=0.042)
    stunted, _, giants = pond.equilibria()
    weedy = pond.replace(delta=0.046).simulate(stunted, [0, 600], step=step)
    run = pond.simulate(weedy.final, np.arange(600, 3001, 10), step=step)
    assert run.resource[-100:].mean() == pytest.approx(giants.resource, rel=0.1)
