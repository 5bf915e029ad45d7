"""The claims of Getto, Diekmann & de Roos (2005)."""

from paper_models.claims.lifeboat import CLAIMS


def test_only_the_two_conjectures_differ():
    assert {claim.key for claim in CLAIMS if not claim.agrees} == {"one-switch", "seasons"}


def test_what_we_find_in_their_place():
    assert "1.339, -0.210, 0.099" in CLAIMS["one-switch"].computed
    assert "from 1.47 to 0.87" in CLAIMS["seasons"].computed
