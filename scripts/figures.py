"""Draw the tutorial's figures, into docs/figures or the folder that is given."""

import sys
from importlib import resources
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from nr_port import stats
from nr_port.cli import plot
from nr_port.stats.sums import Sample


def coefficients(x: Any, y: Any) -> dict[str, float]:
    """The three accurate coefficients."""
    return {
        "r": stats.pearson(x, y).r,
        "rs": stats.spearman(x, y).rs,
        "tau": stats.kendall(x, y).tau,
    }


def disagreements(speed: Any, dist: Any) -> Figure:
    """A curve, a valley and an outlier."""
    x, mistyped = np.arange(1, 21), dist.copy()
    mistyped[0] = 400
    panels = {
        "Curved but rising": (x, 1.5**x),
        "Falling, then rising": (x, (x - 10.5) ** 2),
        "The cars, with one slip": (speed, mistyped),
    }
    figure = Figure(figsize=(9.6, 3.2), layout="constrained")
    for axes, (title, data) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        plot.scatter(axes, *data)
        values = ", ".join(f"{key} = {value:.2f}" for key, value in coefficients(*data).items())
        axes.set_title(f"{title}\n{values}", size=11)
        axes.locator_params(integer=True)
    return figure


def small_samples() -> Figure:
    """The exact p of rs beside the t test's."""
    figure = Figure(figsize=(9.6, 3.2), layout="constrained")
    for axes, n in zip(figure.subplots(1, 3, sharey=True), (6, 10, 20), strict=True):
        largest = (n**3 - n) // 3
        sums = range(2, largest // 2, 2)
        rs = [1 - 2 * d / largest for d in sums]
        axes.semilogy(rs, [stats.spearman_exact_p(d, n) for d in sums], ".", ms=4, label="exact")
        axes.semilogy(rs, [stats.pearson_t_p(r, n) for r in rs], label="the book's t test")
        axes.set(title=f"n = {n}", xlabel="rs", xlim=(0, 1), ylim=(1e-5, 1.3))
        axes.yaxis.set_major_formatter("{x:g}")
    figure.axes[0].set_ylabel("two-sided p")
    figure.axes[0].legend(frameon=False, loc="lower left")
    return figure


def main(folder: Path) -> None:
    """Write the three files."""
    with (resources.files("nr_port") / "data" / "cars.csv").open() as file:
        cars = np.loadtxt(file, delimiter=",", skiprows=1, unpack=True)
    folder.mkdir(exist_ok=True)
    plot.draw(Sample(*cars), ["speed", "dist"], coefficients(*cars), str(folder / "cars.png"))
    with matplotlib.rc_context(plot.STYLE):
        disagreements(*cars).savefig(folder / "disagreements.png", dpi=110)
        small_samples().savefig(folder / "small_samples.png", dpi=110)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "docs" / "figures")
