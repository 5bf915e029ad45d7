import pytest

from paper_models.claims.two_stage import CLAIMS
from paper_models.two_stage import Model


def test_exactly_these_claims_differ():
    assert {claim.key for claim in CLAIMS if not claim.agrees} == {
        "class-mortality",
        "resource-range",
        "proposition-8-slope",
        "never-destabilises",
    }
    assert CLAIMS["hopf"].verdict == "truncated"


@pytest.mark.parametrize(
    ("key", "value"),
    [("resource-range", 6.357e7), ("hopf", 0.65796), ("extinction", 0.544271)],
)
def test_our_values(key, value):
    assert CLAIMS[key].value == pytest.approx(value, rel=1e-4)


def test_the_evidence_of_the_differences():
    assert "0.919" in CLAIMS["never-destabilises"].computed
    assert "the slope is -" in CLAIMS["proposition-8-slope"].computed
    cycle = Model(Rh=0.09).limit_cycle()
    assert cycle.max_log_resource - cycle.min_log_resource > 20.73  # ln 1e9
