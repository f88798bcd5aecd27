"""`nr_port.explain`: its loop tables, its marks on lost digits, and its page."""

import re
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import nr_port
from nr_port.catalog import EDITIONS, ROUTINES

DATES = [2459000.12, 2459000.57, 2459001.31, 2459001.88, 2459002.43, 2459003.09]
FLUXES = [1.2, 1.9, 2.1, 3.4, 3.3, 4.8]


class Page(HTMLParser):
    """The tags of a page, and the text of each table row."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.rows, self._open = [], [], []
        self.feed(html)
        assert not self._open

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag not in ("br", "meta"):
            self._open.append(tag)
        if tag == "tr":
            self.rows.append([dict(attributes).get("class"), ""])

    def handle_endtag(self, tag):
        assert self._open.pop() == tag

    def handle_data(self, data):
        if "tr" in self._open:
            self.rows[-1][1] += data


def marked(routine, *data, **options):
    """The statements that the text marks."""
    flat = " ".join(str(nr_port.explain(routine, *data, **options)).split())
    return re.findall(r"In \w+, at `(.*?)`", flat), "In the input" in flat


def test_the_text_is_the_commands(cli):
    printed = cli("explain", "spear", "1,2,3,4", "1,3,2,4").out
    assert printed == f"{nr_port.explain('spear', [1, 2, 3, 4], [1, 3, 2, 4])}\n"


@pytest.mark.parametrize("edition", EDITIONS)
def test_the_table_says_which_pairs_are_concordant(edition):
    x, y = [1, 2, 2, 4, 3], [1, 3, 2, 2, 5]
    text = str(nr_port.explain("kendl1", x, y, edition=edition))
    rows = re.findall(r"^  (\d)  (\d) .*?([a-z]*)$", text, re.MULTILINE)
    assert len(rows) == 10
    for j, k, word in rows:
        sign = np.sign((x[int(j) - 1] - x[int(k) - 1]) * (y[int(j) - 1] - y[int(k) - 1]))
        assert word in {1: ["concordant"], -1: ["discordant"], 0: ["tied", ""]}[sign]


def test_a_long_loop_gets_no_table():
    assert "Each pass" not in str(nr_port.explain("kendl1", range(13), range(13)))


def test_julian_dates_are_lost_in_the_input_and_the_subtraction():
    assert marked("pearsn", DATES, FLUXES) == (["u = x(j) - xbar"], True)
    assert marked("pearsn", FLUXES, DATES) == (["v = y(j) - ybar"], True)


@pytest.mark.parametrize("a", [500, 5000, 50_000])
def test_betai_is_lost_in_its_three_gammln_terms(a):
    statements, _ = marked("betai", a, 0.5, float(np.float32(1 - 2 / a)))
    assert statements == ["scale = gammln(a + b) - gammln(a) - gammln(b)"]


def test_nothing_is_marked_where_nothing_is_lost():
    assert marked("pearsn", np.array(DATES) - 2459000, FLUXES) == ([], False)
    assert marked("pearsn", DATES, FLUXES, precision="double") == ([], False)


@pytest.mark.parametrize("edition", ["f77", "f90", "nr3"])
@pytest.mark.parametrize("routine", ROUTINES)
def test_the_page_is_well_formed_and_fetches_nothing(routine, edition):
    html = nr_port.explain(routine, edition=edition)._repr_html_()
    page = Page(html)
    assert any(f"def {routine}(" in text for _, text in page.rows)
    assert ("span", {"class": "keyword"}) in page.tags
    assert not re.search(r"<script|<link|<img|src=|href=|url\(|@import| on\w+=", html)


def test_callees_fold_away_unless_they_lose_digits():
    page = Page(nr_port.explain("pearsn", DATES, FLUXES).html())
    folds = ["open" in attributes for tag, attributes in page.tags if tag == "details"]
    assert folds[0] and len(folds) > 2 and not any(folds[1:])
    (lost,) = [text for kind, text in page.rows if kind == "loss"]
    assert "u = x(j) - xbar" in lost and "u = x[j] - xbar" in lost


def test_a_users_text_is_escaped(cli):
    name = "<script>alert(1)</script>"
    Path("data.csv").write_text(f"{name},y\n1,2\n2,1\n3,5\n")
    assert cli("explain", "pearsn", "data.csv", "--html", "page.html").status == 0
    from_pandas = nr_port.explain("pearsn", pd.Series([1, 2, 3], name=name), [2, 1, 5]).html()
    for html in (Path("page.html").read_text(), from_pandas):
        assert "<script" not in html and "&lt;script&gt;" in html


def test_the_page_does_not_overwrite_the_data(cli):
    Path("data.csv").write_text("x,y\n1,2\n2,1\n3,5\n")
    assert cli("explain", "pearsn", "data.csv", "--html", "data.csv").status == 2
    assert Path("data.csv").read_text().startswith("x,y")


def test_a_warning_is_a_part_of_the_lesson():
    assert "[constant-input]" in str(nr_port.explain("pearsn", [3, 3, 3], [1, 2, 4]))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (["pearson"], ValueError, "routine must be one of"),
        (["pearsn", [1, 2, 3]], TypeError, "takes x, y"),
        (["pearsn", [1, 2], [[1, 2], [2, 1]]], ValueError, "y must be one series"),
        (["gammln", [1, 2]], ValueError, "a single number"),
        (["spear", [1, 2, 3], [1, 2, np.nan]], ValueError, r"y\[2\]"),
    ],
)
def test_bad_input_is_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        nr_port.explain(*arguments)
