"""What the benchmarks share. Run one from the top folder: python -m benchmarks.NAME"""

import time
from collections.abc import Callable
from typing import Any


def timed(work: Callable[[], Any], repeats: int = 1) -> tuple[float, Any]:
    """The shortest wall time of several runs, in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def report(
    what: str, value: float, at_least: float | None = None, at_most: float | None = None
) -> None:
    """Print a measured ratio beside its target."""
    met = value >= at_least if at_least is not None else value <= at_most
    target = f"at least {at_least:g}" if at_least is not None else f"at most {at_most:g}"
    print(f"{what}: {value:.3g} (target: {target}; {'met' if met else 'MISSED'})", flush=True)
