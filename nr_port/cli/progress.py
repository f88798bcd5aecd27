"""A progress bar, on a terminal only."""

import shutil
import sys
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def progress(items: Iterable[T], total: int, unit: str) -> Iterable[T]:
    """The items. The bar appears on standard error once the work has taken a moment."""
    if not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    # tqdm draws nothing on a terminal that reports no size; shutil falls back on 80 by 24.
    columns, lines = shutil.get_terminal_size()
    style = {"ncols": columns - 1, "nrows": lines, "leave": False, "delay": 0.2}
    bar: Iterable[T] = tqdm(items, total=total, unit=f" {unit}", unit_scale=total > 999, **style)
    return bar
