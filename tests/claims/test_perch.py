import pytest

from paper_models.claims.perch import CLAIMS

OURS = {
    "resource-0": 7.4310e-5,
    "most-births": 0.1384,
    "niche-0.06": 0.32628,
    "most-resource": 0.3349,
    "limit-0": 155.242,
    "limit-0.03": 157.120,
    "niche-0.042": 0.51293,
    "niche-0.04": 0.86227,
    "fold-0.042": 0.54882,
    "fold-0.04": 0.98012,
    "fold-length-0.042": 165.65,
    "fold-length-0.04": 163.65,
    "left-fold": 0.50472,
    "delta-fold": 0.032114,
    "stunted-length": 159.054,
    "giant-length": 296.726,
    "stunted-peak": 0.1093,
    "stunted-diet": 0.977,
    "giant-diet": 0.785,
    "hopf": 0.6989,
}
# The places of flat or sharp peaks, read from a grid.
PEAKS = {"stunted-peak-at": 31.8, "giant-peak-at": 54.2, "worst-beta": 0.031}
STATEMENTS = {"biomass-falls", "net-limit", "cost", "juvenile-share", "giants-stable", "cycle"}


def test_exactly_these_differ():
    assert {claim.key for claim in CLAIMS if not claim.agrees} == {*OURS, *PEAKS, *STATEMENTS}


def test_our_values():
    assert {key: CLAIMS[key].value for key in OURS} == pytest.approx(OURS, rel=1e-3)
    assert {key: CLAIMS[key].value for key in PEAKS} == pytest.approx(PEAKS, rel=0.02)
