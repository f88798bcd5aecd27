"""Compare erfcc in the port and the Fortran on every single-precision argument but the NaNs."""

import sys

import numpy as np

from fortran_ref import build
from nr_port.cli.progress import progress
from nr_port.engine import compiler, evaluate

CHUNK = 2**22


def main() -> int:
    """Print the counts; the exit status is 1 if any result differs."""
    # Below the public functions, which refuse the two infinities.
    port, fortran = compiler.compiled("f77", True), build.load("f77", "single")
    compared = differing = 0
    for start in progress(range(0, 2**32, CHUNK), 2**32 // CHUNK, "chunks"):
        x = np.arange(start, start + CHUNK, dtype=np.uint64).astype(np.uint32).view(np.float32)
        x = x[~np.isnan(x)]
        if x.size:
            ours = evaluate.elementwise(port, "erfcc", x[None])[0].astype(np.float32)
            wrong = ours.view(np.uint32) != fortran.verfcc(x).view(np.uint32)
            for argument in x[wrong][:3]:
                print(f"differs at {float(argument).hex()}")
            compared, differing = compared + x.size, differing + int(wrong.sum())
    print(f"{compared:,} arguments compared, {differing:,} differing")
    return int(differing > 0)


if __name__ == "__main__":
    sys.exit(main())
