"""`nr-port correlate`."""

import argparse
import math
from dataclasses import asdict
from typing import Any

from nr_port import stats, text
from nr_port.catalog import COEFFICIENTS
from nr_port.cli import common, plot
from nr_port.cli.progress import progress
from nr_port.exact import Moments
from nr_port.legacy import hazards
from nr_port.legacy.claims import P_VALUES
from nr_port.legacy.sources import book_source
from nr_port.legacy.subjects import Pairs, Subject, Table
from nr_port.stats.accurate import pearson_from

_ALPHA = 0.05
_TITLES = {"pearsn": "Pearson", "spear": "Spearman", "kendl1": "Kendall", "kendl2": "Kendall"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", nargs="?", help="- for standard input; default: the cars data")
    common.add_variant(parser)
    add("--partial", metavar="COLUMN", help="also correlate with this column held fixed")
    add("--plot", metavar="FILE", help="draw the values and the ranks, as .png or .svg")
    common.add_json(parser)
    common.add_reading(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.table and (arguments.partial or arguments.plot):
        raise ValueError("--partial and --plot need columns of data, not a --table")
    if arguments.plot:
        plot.check_target(arguments.plot)
    subject: Subject
    if arguments.table:
        loaded = common.load_table(arguments.file, arguments)
        subject = Table(*loaded.values)
    else:
        wanted = {"x": arguments.x, "y": arguments.y}
        wanted |= {"partial": arguments.partial} if arguments.partial else {}
        loaded = common.load_columns(arguments.file, wanted, arguments, arguments.precision)
        subject = Pairs(loaded.values[0], loaded.values[1])
    result, found = _analyse(subject, arguments.edition, arguments.precision)
    if arguments.partial:
        result["partial"] = {"column": loaded.names[2]} | _partial(result, *loaded.values)
    if arguments.plot:
        assert subject.sample
        shown = {
            COEFFICIENTS[name]: true[COEFFICIENTS[name]]
            for name, true in result["accurate"].items()
        }
        plot.draw(subject.sample, loaded.names[:2], shown, arguments.plot)
    if arguments.json:
        print(text.to_json(loaded.about | result | {"hazards": list(map(asdict, found))}))
    else:
        print(loaded.heading, "", _report(result), "", sep="\n")
        print("Hazards:" if found else "No hazard matters for this data.", *found, sep="\n")
    return 0


def _analyse(
    subject: Subject, edition: str, precision: str
) -> tuple[dict[str, Any], list[hazards.Hazard]]:
    result: dict[str, Any] = {"edition": edition, "precision": precision}
    accurate, exact, found = {}, {}, []
    for routine in progress(subject.routines, len(subject.routines), "routines"):
        source = book_source(subject, routine, edition, precision)
        result[routine], accurate[routine] = source.values, subject.accurate(routine)
        if test := subject.exact(routine):
            exact[routine] = {"p": test.p, "method": test.method}
        codes = hazards.diagnose(subject, routine, source, source.own, _ALPHA)
        found += [(code, routine, f"{edition}, {precision}") for code in codes]
    r = accurate.get("pearsn", {}).get("r", math.nan)
    interval = None
    if subject.n >= 4 and not math.isnan(r):
        interval = {"confidence": 0.95} | stats.pearson_interval(r, int(subject.n))._asdict()
    result |= {"accurate": accurate, "exact": exact, "interval": interval}
    return result, hazards.gather(found)


def _partial(result: dict[str, Any], x: Any, y: Any, z: Any) -> dict[str, float]:
    """From exact moments, since 1 - r² loses its digits when z nearly fixes x or y."""
    if len(x) < 4:
        raise ValueError(f"a partial correlation needs at least 4 complete rows, not {len(x)}")
    (xx, yy, xy), (_, zz, xz), (_, _, yz) = (Moments.of(*pair) for pair in ((x, y), (x, z), (y, z)))
    residuals = Moments(xx * zz - xz * xz, yy * zz - yz * yz, xy * zz - xz * yz)
    r, prob, _ = pearson_from(residuals, len(x) - 1)
    taus = [result["accurate"]["kendl1"]["tau"], stats.kendall(x, z).tau, stats.kendall(y, z).tau]
    is_defined = abs(taus[0]) <= 1 and all(abs(tau) < 1 for tau in taus[1:])
    return {"r": r, "prob": prob, "tau": stats.partial_tau(*taus) if is_defined else math.nan}


def _report(result: dict[str, Any]) -> str:
    def true(name: str, value: float) -> str:
        if name in P_VALUES and value == 0:
            return "< 1e-308"
        return "undefined" if math.isnan(value) else text.number(value)

    rows = [["", "", f"{result['edition']}, {result['precision']}", "accurate"]]
    for routine, accurate in result["accurate"].items():
        block = [
            [name, text.number(v), true(name, accurate[name])]
            for name, v in result[routine].items()
        ]
        if routine == "pearsn" and (interval := result["interval"]):
            block.append(["95% interval", "", f"{interval['low']:.4g} to {interval['high']:.4g}"])
        if exact := result["exact"].get(routine):
            block.append(["exact p", "", text.number(exact["p"])])
        title = f"{_TITLES[routine]} ({routine})"
        rows += [[title if k == 0 else "", *line] for k, line in enumerate(block)]
    if partial := result.get("partial"):
        for name in ("r", "prob", "tau"):
            rows.append(["Partial" if name == "r" else "", name, "", true(name, partial[name])])
    return text.table(rows)
