"""The C parser and the row-by-row path read every file alike."""

import random
from collections import Counter

import pytest

from nr_port.reader import ReadOptions, plain, read_columns, shape, splitting

pytestmark = pytest.mark.slow

FILES = 1000
ODD_CELLS = [
    *["", "NA", "nan", "-NA", "N/A", "***", "-999", " 7 ", '"8"', '"1"5', "1,5", "1.234", "+.5"],
    *[
        "1e999",
        "1e-999",
        "inf",
        "1_0",
        "nan(1)",
        "½",
        '""',
        '"1,2"',
        "0x1",
        "1D3",
        "1.5-102",
        "\u22123",
        "5%",
        "x",
        "\u0663",
    ],
    *["9007199254740993", "2020-01-01", "-0", "1 2", "'3'", '"a\nb"', '"', "\u00a05", "\x0c"],
]
ODD_LINES = [
    "",
    "# 1,2,3",
    "#x 1 2",
    "% note",
    "Total|9|9",
    "Max|1|2",
    "a|b|c",
    "||",
    "1|2",
    "NA|NA|NA",
]
ODD_LINES += ["1|2|3|4", "1|2|3|P", "New Town|1|2", "Source: us", "-|-|-", "A total|5|5", "|Mean|3"]


def made_up(rng):
    delimiter = rng.choice(",;\t ")
    mark = rng.choice(".,") if delimiter != "," else "."
    first = rng.choice(["{}", "s{}", '"s {}"', '"{}"'])
    style = rng.choice(["{:.17g}", "{:.3f}", "{:.0f}", "{:e}"])
    rows = [
        [first.format(k), *(style.format(rng.gauss(0, 50)).replace(".", mark) for _ in "xy")]
        for k in range(60)
    ]
    for _ in range(rng.randrange(3)):
        rng.choice(rows[10:])[rng.randrange(3)] = rng.choice(ODD_CELLS)
    if rng.random() < 0.5:
        rows.insert(rng.choice([60, rng.randrange(10, 60)]), rng.choice(ODD_LINES).split("|"))
    return "\n".join(map(delimiter.join, [["a", "b", "c"], *rows])) + "\n" * rng.randrange(3)


def outcome(path, wanted):
    try:
        read = read_columns(str(path), wanted, ReadOptions(missing=["-999"]))
    except ValueError as error:
        return str(error)
    values = [repr(column.tolist()) for column in read.values]
    return values, read.lines.tolist(), read.omitted, read.notes, read.warnings


def test_both_paths_read_alike(tmp_path, monkeypatch):
    monkeypatch.setattr(splitting, "BLOCK_SIZE", 80)
    monkeypatch.setattr(shape, "SAMPLE_ROWS", 8)
    taken, parse = Counter(), plain.PlainBlocks._parse

    def counting(*arguments):
        columns = parse(*arguments)
        taken[columns is not None] += 1
        return columns

    monkeypatch.setattr(plain.PlainBlocks, "_parse", counting)
    rng, path = random.Random(0), tmp_path / "data"
    for _ in range(FILES):
        path.write_text(content := made_up(rng))
        wanted = rng.choice([["b", "c"], ["3", "2"], ["a", "c"]])
        with monkeypatch.context() as row_by_row:
            row_by_row.setattr(plain.PlainBlocks, "take", lambda *_: False)
            slowly = outcome(path, wanted)
        assert outcome(path, wanted) == slowly, repr(content)
    assert taken[True] > 5 * taken[False] > 0
