"""Run the bundled data through the port and the compiled Fortran, and compare the bits."""

import sys
from importlib import resources

import numpy as np

import fortran_ref
import nr_port
from nr_port import text
from nr_port.catalog import PAIRED
from nr_port.cli.common import CARS_CREDIT
from nr_port.oracle.compare import same_bits


def main() -> int:
    """Print the table; the exit status is 1 if any output differs."""
    with (resources.files("nr_port") / "data" / "cars.csv").open() as file:
        x, y = np.loadtxt(file, delimiter=",", skiprows=1, unpack=True)
    rows = []
    for name in PAIRED:
        ours, theirs = getattr(nr_port, name)(x, y), getattr(fortran_ref, name)(x, y)
        for output, python, fortran in zip(ours._fields, ours, theirs, strict=True):
            bits = [f"0x{np.float32(value).view(np.uint32):08x}" for value in (python, fortran)]
            verdict = "identical" if same_bits(python, fortran) else "DIFFERENT"
            rows.append([f"{name}.{output}", text.number(python), *bits, verdict])
    agreeing = sum(row[-1] == "identical" for row in rows)
    print(f"Data: {CARS_CREDIT}.\n")
    print(text.table([["output", "value", "Python", "Fortran", ""], *rows]))
    print(f"\n{agreeing} of {len(rows)} outputs agree bit for bit.")
    return int(agreeing < len(rows))


if __name__ == "__main__":
    sys.exit(main())
