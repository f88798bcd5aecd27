"""A report names the routine that was changed, and shows a difference that matters."""

from pathlib import Path

import pytest

import nr_port
from nr_port import stats
from nr_port.testing import assert_conforms
from tests.oracle.test_owners_fortran import ours

SPEAR = ("spear", "rhosig", "sort2")
LONGER = ours("betacf").replace("1, 100", "1, 200")


def report(cli, source, *options):
    Path("mine.f").write_text(source)
    done = cli("conform", "--fortran", "mine.f", "--cases", "120", *options, "--json")
    assert done.status == 1
    return " ".join(done.json["summary"]), done.json


@pytest.mark.parametrize(
    ("source", "sentences"),
    [
        (
            ours("gammln", edition="f77-1986"),
            ["gammln is that of edition f77-1986.", "only through gammln.", "No case of ordinary"],
        ),
        (LONGER, ["betacf matches no edition.", "only through betacf."]),
        (
            ours(*SPEAR, "gammln", edition="f77-1986") + LONGER,
            ["gammln and spear are those of edition f77-1986.", "betacf matches no edition."],
        ),
        (
            ours("sort2", "pivot2", "swap2", edition="f77-early"),
            ["sort2 is that of edition f77-early."],
        ),
        (
            ours("kendl1", "cntsig").replace("net - 1", "net - 2") + ours("erfcc"),
            ["kendl1 matches no edition. What matters: kendl1's tau is"],
        ),
    ],
    ids=["stand-ins", "one edit", "mixture", "early", "own fault"],
)
def test_the_changed_routine_is_named(cli, source, sentences):
    summary, _ = report(cli, source)
    assert all(sentence in summary for sentence in sentences), summary


def test_a_callee_that_was_not_asked_for_is_still_found(cli):
    source = ours("kendl1", "cntsig") + ours("erfcc").replace("1.00002368", "1.0")
    summary, _ = report(cli, source, "--routine", "kendl1")
    assert summary.startswith("erfcc matches no edition. kendl1 differs only through erfcc.")
    assert "no difference is material" in summary


def test_the_example_is_material_and_ordinary_after_shrinking(cli):
    summary, whole = report(cli, ours(*SPEAR, edition="f77-1986"), "--routine", "spear")
    routine = whole["routines"]["spear"]
    x, y = routine["failure"]["input"].values()
    (rs,) = [each for each in routine["failure"]["differences"] if each["output"] == "rs"]
    assert "What matters: spear's rs is" in summary and len(set(x)) > 2 < len(set(y))
    assert rs["expected"] == pytest.approx(stats.spearman(x, y).rs, abs=1e-6)
    assert abs(rs["got"] - rs["expected"]) > 1e-4
    tally = routine["outputs"]["rs"]
    assert tally["grades"]["material"] > 0
    again = cli("conform", "--fortran", "mine.f", "--case", tally["worst_case"])
    assert again.status == 1


def test_a_wrecked_reference_is_counted_apart_and_marked():
    def mended(x, y):
        r, prob, z = nr_port.pearsn(x, y)
        return r, prob if r == r and abs(r) <= 1 else 0.5, z

    with pytest.raises(AssertionError, match="only where the reference itself") as caught:
        assert_conforms(mended, "pearsn", cases=200)
    assert "; the reference " in str(caught.value)
