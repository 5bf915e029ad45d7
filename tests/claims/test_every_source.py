"""What must be true of every source's claims. Each source's own tests pin the values."""

import subprocess
import sys

import pytest

from paper_models import claims


@pytest.mark.parametrize("source", claims.sources())
def test_every_claim_is_judged_and_every_disagreement_explained(source):
    found = claims.load(source)
    assert sum(found.counts().values()) == len(found) > 0
    assert [c.key for c in found if not c.agrees and not c.explanation.strip()] == []
    assert [c.key for c in found if not (c.place and c.what and c.printed and c.computed)] == []


def test_only_the_perch_claims_import_numba():
    others = [source for source in claims.sources() if source != "perch"]
    script = (
        "import sys; from paper_models import claims;"
        f"[claims.load(source) for source in {others}];"
        "print(sorted({'numba', 'matplotlib'} & set(sys.modules)))"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert result.stdout.strip() == b"[]"


def test_an_unknown_source_is_refused():
    with pytest.raises(ValueError, match="source = 'pike': it must be one of"):
        claims.load("pike")
