"""`nr-port table`."""

import argparse
import re

from nr_port import stats, text
from nr_port.cli import common
from nr_port.stats.spearman_null import LARGEST_EXACT_N
from nr_port.stats.tails import ALTERNATIVES

_CRITICAL = {"spearman": stats.spearman_critical, "kendall": stats.kendall_critical}
_MOST_ROWS = 1000


def _sizes(word: str) -> list[int]:
    sizes: list[int] = []
    for part in word.split(","):
        span = re.fullmatch(r"(\d+)(?:(?:-|\.\.)(\d+))?", part)
        if not span or not 0 <= int(span[2] or span[1]) - int(span[1]) < _MOST_ROWS:
            raise argparse.ArgumentTypeError(
                f"{part!r} is not a size such as 10, or a rising range of up to {_MOST_ROWS} "
                "such as 4-30"
            )
        sizes += range(int(span[1]), int(span[2] or span[1]) + 1)
    return sizes


def levels(word: str) -> list[float]:
    """Such as 0.05,0.01."""
    return [float(part) for part in word.split(",")]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("statistic", choices=_CRITICAL)
    add("--n", type=_sizes, nargs="+", default=[range(4, 31)], help="sizes; default: 4-30")
    add("--alpha", type=levels, nargs="+", default=[[0.2, 0.1, 0.05, 0.02, 0.01, 0.002]])
    add("--alternative", choices=ALTERNATIVES, default="two-sided")
    common.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    alphas = [alpha for group in arguments.alpha for alpha in group]
    is_spearman, critical = arguments.statistic == "spearman", _CRITICAL[arguments.statistic]
    rows = [
        (
            n,
            is_spearman and n > LARGEST_EXACT_N,
            [critical(n, a, arguments.alternative) for a in alphas],
        )
        for group in arguments.n
        for n in group
    ]
    if arguments.json:
        entries = [
            {"n": n, "method": "series" if series else "exact", "critical": values}
            for n, series, values in rows
        ]
        about = {"statistic": arguments.statistic, "alternative": arguments.alternative}
        print(text.to_json(about | {"alpha": alphas, "rows": entries}))
        return 0
    cells = [["n \\ alpha", *(f"{alpha:g}" for alpha in alphas), ""]]
    for n, series, values in rows:
        shown = ["-" if value is None else f"{value:.3f}" for value in values]
        cells.append([str(n), *shown, "~" if series else ""])
    symbol = "Spearman's rs" if is_spearman else "Kendall's tau"
    print(f"Critical values of {symbol} without ties ({arguments.alternative})\n")
    print(text.table(cells, right=range(len(alphas) + 1)))
    print("\nA value at least this far from 0 has p <= alpha; - means that none has.")
    if any(series for _, series, _ in rows):
        print("Rows marked ~ come from a series approximation; the others are exact.")
    return 0
