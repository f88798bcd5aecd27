"""The scatter plot and the rank plot."""

import importlib.util
import math
import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from nr_port import inputs, text
from nr_port.stats.sums import Sample

# Names from a user's file are plain text, whatever dollar signs they hold.
STYLE: dict[Any, Any] = {
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "nr-port",
}
_SYMBOLS = {"r": "Pearson r", "rs": "Spearman rs", "tau": "Kendall tau"}


def check_target(path: str) -> None:
    """Refuse, before any work, a plot that could not be made."""
    if Path(path).suffix.lower() not in (".png", ".svg"):
        raise ValueError(f"--plot needs a file name ending in .png or .svg, not {path!r}")
    if importlib.util.find_spec("matplotlib") is None:
        raise ValueError("--plot needs matplotlib: install nr-port's `plot` extra")


def caption(coefficients: Mapping[str, float], keys: Sequence[str]) -> str:
    """Such as "Pearson r = 0.807"."""
    values = {k: "undefined" if math.isnan(v) else f"{v:.3f}" for k, v in coefficients.items()}
    return ", ".join(f"{_SYMBOLS[key]} = {values[key]}" for key in keys)


def scatter(axes: Any, x: Any, y: Any) -> None:
    """Points that stay readable from ten to millions; coincident ones show darker."""
    crowded = len(x) > 2000
    size, alpha = (1.5, max(0.02, 2000 / len(x))) if crowded else (5.5, 0.6)
    axes.plot(x, y, "o", ms=size, mew=0, alpha=alpha, color="#1f5f9f", rasterized=crowded)


def draw(
    sample: Sample, names: Sequence[str], coefficients: Mapping[str, float], path: str
) -> None:
    """Write both plots to one file."""
    # No window is opened, and a notebook's backend may not be installed here.
    os.environ.pop("MPLBACKEND", None)
    import matplotlib
    from matplotlib.figure import Figure

    x_name, y_name = (text.plain(name)[:50] for name in names)
    # A script that the font lacks is no reason to fail.
    with matplotlib.rc_context(STYLE), warnings.catch_warnings(action="ignore"):
        figure = Figure(figsize=(9.6, 4.2), layout="constrained")
        values, ranks = figure.subplots(1, 2)
        scatter(values, inputs.to_real(sample.x), inputs.to_real(sample.y))
        values.set(xlabel=x_name, ylabel=y_name)
        values.set_title(f"Values (n = {sample.n:,}): {caption(coefficients, ['r'])}", size=11)
        scatter(ranks, *(ranking.twice_ranks / 2 for ranking in sample.rankings))
        ranks.set(xlabel=f"rank of {x_name}", ylabel=f"rank of {y_name}")
        ranks.set_title(f"Ranks: {caption(coefficients, ['rs', 'tau'])}", size=11)
        figure.savefig(path, dpi=110, metadata={"Date": None})
