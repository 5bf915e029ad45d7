from paper_models.claims.foraging import CLAIMS


def test_every_formula_and_statement_holds():
    assert [claim.verdict for claim in CLAIMS] == ["agrees"] * 8
