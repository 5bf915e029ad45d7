"""A 500 x 500 pairwise invasibility plot, against a loop that solves the resident at each pixel."""

import numpy as np
from scipy.optimize import brentq

from benchmarks.timing import report, timed
from paper_models import foraging
from paper_models.methods import adaptive

MODEL = foraging.Model()
BOUNDS, POINTS = (0.11, 1), 500


def plain_fitness(y: float, x: float) -> float:
    """Equation (6) as a student would write it, on plain floats."""
    a, d, gamma, Tmax, p = MODEL.a, MODEL.d, MODEL.gamma, MODEL.Tmax, MODEL.p

    def growth(n: float, y: float) -> float:
        eaten = (1 - x) * n * y / (1 + Tmax * x**p * x * n)
        meals = (1 - y) * x * n / (1 + Tmax * y**p * x * n)
        return a * (1 - d * x * n) * y - eaten + gamma * meals - 1

    return growth(brentq(growth, 0, 1 / (d * x), args=(x,)), y)


def main() -> None:
    traits = np.linspace(*BOUNDS, POINTS).tolist()
    loop, expected = timed(lambda: [[plain_fitness(y, x) for x in traits] for y in traits])
    print(f"per-pixel loop: {loop:.2f} s")
    for name, fitness in [("the model's", MODEL.fitness), ("the loop's own", plain_fitness)]:
        seconds, plot = timed(lambda f=fitness: adaptive.pip(f, BOUNDS, POINTS), repeats=5)
        np.testing.assert_allclose(plot.fitness, expected, atol=1e-9)
        print(f"pip with {name} function: {1000 * seconds:.1f} ms")
        report(f"loop / pip with {name} function", loop / seconds, at_least=100)


if __name__ == "__main__":
    main()
