"""Share independent compiled jobs between cores."""

import os
from collections.abc import Callable, Sequence
from typing import Any

# Interpreted seconds; compiled code is some 300 times faster, and a thread costs 0.1 ms to start.
WORTH_THREADS = 0.3


def cores() -> int:
    """How many threads to use: the cores that this process may run on, up to 8."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, 8)


def run_all(function: Callable[..., None], jobs: Sequence[tuple[Any, ...]]) -> None:
    """Call the function on each tuple of arguments. No thread outlives the call."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(cores()) as pool:
        for future in [pool.submit(function, *job) for job in jobs]:
            future.result()
