"""The parts of scripts/benchmark.py."""

import time
from collections.abc import Callable


def seconds(work: Callable[[], object]) -> float:
    """Do the work, and return how long it took."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start
