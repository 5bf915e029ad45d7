"""What each source prints, beside the code that recomputes it.

Each source has a module here whose `CLAIMS` is a `Claims`:

>>> from paper_models.claims.kin import CLAIMS
>>> claim = CLAIMS["example-2-cannibal"]
>>> claim.printed, claim.computed, claim.verdict
('5.72', '5.7201', 'agrees')

Nothing is computed until a verdict or a value is asked for, and then only once.
"""

import importlib
import pkgutil

from paper_models.claims._core import Claim, Claims

__all__ = ["Claim", "Claims", "load", "sources"]


def sources() -> list[str]:
    """The names of the sources that have claims, in alphabetical order. None is imported."""
    return sorted(m.name for m in pkgutil.iter_modules(__path__) if not m.name.startswith("_"))


def load(source: str) -> Claims:
    """The claims of one of the `sources()`."""
    if source not in sources():
        raise ValueError(f"source = {source!r}: it must be one of {', '.join(sources())}")
    return importlib.import_module(f"{__name__}.{source}").CLAIMS
