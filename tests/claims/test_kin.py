import pytest
from scipy.optimize import brentq

from paper_models.claims.kin import CLAIMS


def keys(verdict):
    return {claim.key for claim in CLAIMS if claim.verdict == verdict}


def test_exactly_these_claims_do_not_simply_agree():
    assert keys("differs") == {"example-1-non-cannibal", "example-4-omega3", "a1-not-necessary"}
    assert keys("truncated") == {"remark-2-b-growth", "example-3-non-cannibal"}


def example_1(juvenile_steps):
    """Equation (2) for the non-cannibal, with no matrix."""
    n = juvenile_steps
    return brentq(lambda x: x ** (n + 2) - 1e4 * 0.6**n * (x + 1), 1, 10)


def test_example_1_is_pinned_and_its_explanation_is_true():
    claim = CLAIMS["example-1-non-cannibal"]
    assert claim.value == pytest.approx(1.520243, abs=1e-6)
    assert claim.value == pytest.approx(example_1(10), rel=1e-10)
    assert claim.computed in claim.explanation
    assert all(abs(example_1(n) - 1.78) > 0.01 for n in range(5, 12))


def test_the_other_disagreements_are_pinned():
    assert CLAIMS["example-4-omega3"].computed == "λ(0) is 2.9566 or 2.9273"
    assert CLAIMS["a1-not-necessary"].computed.startswith("λ rises in 0 of ")
    assert CLAIMS["remark-2-b-growth"].value == pytest.approx(1.839287, abs=1e-6)
    assert CLAIMS["example-3-non-cannibal"].value == pytest.approx(1.588886, abs=1e-6)


def test_the_random_models_fall_on_both_sides_of_a1():
    for key in ("a1-sufficient", "a1-not-necessary"):
        assert int(CLAIMS[key].computed.split()[5]) > 50


def test_whole_numbers_are_met_exactly_and_not_merely_to_the_nearest_one():
    whole = [claim for claim in CLAIMS if claim.printed.isdigit()]
    assert len(whole) > 10
    for claim in whole:
        assert claim.value == pytest.approx(int(claim.printed), abs=1e-12), claim.key
