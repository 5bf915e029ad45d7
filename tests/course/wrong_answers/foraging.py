"""Slips that the checks of sheets 6 to 8 must recognise, and other methods they must accept."""

WRONG = {
    "foraging.share_eaten": [
        ("victims / (victims + n)", "victims / n", "rate of being eaten"),
        ("(1 - x) * n * x * n", "(1 - x) * n * n", "only while it forages"),
        ("T * x * n", "T * n", "foragers only"),
    ],
    "foraging.inflow_density": [
        ("m.a * x / (1 + m.d * x * n)", "m.a * x * (1 - m.d * x * n)", "logistic"),
        ("(1 - m.gamma) * eaten", "eaten", "offspring too"),
        ("return 0.0", "return -1.0", "when it is rare"),
    ],
    "foraging.inflow_fitness": [
        ("(y, x, n, m)", "(x, y, n, m)", "swapped"),
        ("handling_time(x)", "handling_time(y)", "attacker's, not the victim's"),
        ("handling_time(y)", "handling_time(x)", "its own handling time"),
        ("catches - 1", "catches", "other causes"),
        ("m.a / (1 + m.d * foragers)", "m.a * (1 - m.d * foragers)", "not logistic"),
    ],
    "foraging.read_pip": [
        ("s(below + step, below) > 0 and s(above - step, above)", "s(x, below)", "itself can"),
        ("    below, above,", "    s = lambda y, z, s=s: s(z, y)\n    below, above,", "swapped"),
        ("return uninvadable, attracting", "return uninvadable", "wrong shape"),
    ],
    "foraging.thresholds": [
        ("1 + injury", "1", "no effect"),
        ("least_gamma(0)", "least_gamma(1)", "learnt"),
        ("least_gamma(1), least_gamma(0)", "least_gamma(0), least_gamma(1)", "reversed"),
    ],
}

RIGHT = {
    "foraging.read_pip": [
        """
def read_pip(s, x, h=1e-3):
    s_yy = s(x + h, x) + s(x - h, x)
    s_xx = s(x, x + h) + s(x, x - h)
    return [s_yy < 0, s_xx > s_yy]
"""
    ],
    "foraging.thresholds": [
        """
def thresholds(m, injury):
    def least(ys):
        best = lambda g: np.max(m.replace(gamma=g).fitness(ys, 1) - injury * (1 - ys))
        return brentq(best, 0, 1)
    return np.array([least(np.array([0.9999])), least(np.linspace(0, 0.99, 100))])
"""
    ],
}
