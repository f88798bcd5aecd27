"""Sums of products to about 20 digits, at nearly the speed of plain ones.

Each value is scaled and split into a whole part, whose products add up without error over a block,
and a fraction, whose share of the sum is too small for its errors to matter.
"""

import numpy as np

from nr_port.routines.intrinsics import Reals

# A block of 2^8 products of 22-bit numbers adds up within the 53 bits of a double.
WHOLE_BITS, BLOCK_BITS = 22, 8


def split_sums(x: Reals, y: Reals, origins: Reals, scales: Reals, sums: Reals) -> None:
    """Fill `sums[part, block, sum]` with the whole and the other parts of Σu, Σv, Σuu, Σvv, Σuv."""
    parts = np.empty((4, 1 << BLOCK_BITS))
    for block in range(sums.shape[1]):
        start, stop = block << BLOCK_BITS, (block + 1) << BLOCK_BITS
        split(x[start:stop], origins[0], scales[0], parts[0], parts[1])
        split(y[start:stop], origins[1], scales[1], parts[2], parts[3])
        add_parts(parts[0], parts[1], parts[2], parts[3], sums[0, block], sums[1, block])


def split(values: Reals, origin: float, scale: float, whole: Reals, fraction: Reals) -> None:
    """The scale is a power of 2, and the origin is one that can be taken off exactly."""
    for j in range(len(values)):
        scaled = (values[j] - origin) * scale
        whole[j] = np.rint(scaled)
        fraction[j] = scaled - whole[j]
    whole[len(values) :] = 0
    fraction[len(values) :] = 0


def add_parts(u: Reals, du: Reals, v: Reals, dv: Reals, exact: Reals, rest: Reals) -> None:
    """One block's sums."""
    su = sv = suu = svv = suv = ru = rv = ruu = rvv = ruv = 0.0
    for j in range(len(u)):
        a, da, b, db = u[j], du[j], v[j], dv[j]
        su += a
        sv += b
        suu += a * a
        svv += b * b
        suv += a * b
        ru += da
        rv += db
        ruu += da * (2 * a + da)
        rvv += db * (2 * b + db)
        ruv += a * db + da * (b + db)
    exact[0], exact[1], exact[2], exact[3], exact[4] = su, sv, suu, svv, suv
    rest[0], rest[1], rest[2], rest[3], rest[4] = ru, rv, ruu, rvv, ruv
