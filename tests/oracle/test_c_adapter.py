"""The C adapter, with C routines that have the book's calling sequences and call our Fortran."""

import subprocess
from pathlib import Path

import pytest

from fortran_ref import build
from tests.samples import DATA

SHIMS = DATA / "shims.c"


@pytest.mark.parametrize(("precision", "real"), [("single", "float"), ("double", "double")])
def test_the_books_calling_sequences(cli, precision, real):
    Path("adapter.c").write_text(cli("adapter").out)
    c = ["cc", "-Wall", "-Werror", f"-DREAL={real}", "-c", "adapter.c", SHIMS]
    fortran = ["gfortran", *build.flags(precision), *build.sources("f77").values()]
    subprocess.run(c, check=True)
    subprocess.run([*fortran, "adapter.o", "shims.o", "-o", "mine"], check=True)
    options = ("conform", "--command", "./mine", "--precision", precision, "--cases", "60")
    done = cli(*options, "--exit-is-halt", "--json")
    tested = [name for name, routine in done.json["routines"].items() if routine["cases"]]
    assert done.status == 0 and len(tested) == 9 and "gammln" not in tested
    assert cli(*options, "--routine", "betacf").status == 1
