"""Share independent compiled jobs between cores."""

import contextlib
import os
import threading
from collections.abc import Callable, Sequence

# Interpreted seconds; compiled code is some 300 times faster, and a thread costs 0.1 ms to start.
WORTH_THREADS = 0.3


def cores() -> int:
    """How many threads to use: the cores that this process may run on, up to 8."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, 8)


def run_all(function: Callable[..., None], jobs: Sequence[tuple[object, ...]]) -> None:
    """Call the function on each tuple of arguments. No thread outlives the call."""
    waiting, errors = iter(jobs), []

    def work() -> None:
        try:
            for job in waiting:
                function(*job)
        except Exception as error:
            errors.append(error)

    helpers = []
    # No thread may start once the main one has ended. This one then does all the work.
    with contextlib.suppress(RuntimeError):
        for _ in range(min(cores(), len(jobs)) - 1):
            helper = threading.Thread(target=work)
            helper.start()
            helpers.append(helper)
    try:
        work()
    finally:
        for helper in helpers:
            helper.join()
    if errors:
        raise errors[0]
