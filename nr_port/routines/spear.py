from nr_port.routines.crank import crank
from nr_port.routines.intrinsics import Flag, Real, Reals
from nr_port.routines.rhosig import rhosig
from nr_port.routines.sort2 import sort2


def spear(
    data1: Reals, data2: Reals, n: int, wksp1: Reals, wksp2: Reals, halted: Flag
) -> tuple[Real, Real, Real, Real, Real]:
    """Rank correlation and its significance.

    d    = sum((R - S)^2),  R and S the midranks of the two variables
    f, g = sum(m^3 - m),  over each variable's groups of m equal values
    """
    real = data1.dtype.type
    for j in range(1, n + 1):
        wksp1[j] = data1[j]
        wksp2[j] = data2[j]
    sort2(n, wksp1, wksp2)
    f = crank(n, wksp1)
    sort2(n, wksp2, wksp1)
    g = crank(n, wksp2)
    # Once d rounds, its bits depend on the order that sort2 left.
    d = real(0.0)
    for j in range(1, n + 1):
        gap = wksp1[j] - wksp2[j]
        d = d + gap * gap
    zd, probd, rs, probrs = rhosig(n, d, f, g, halted)
    return d, zd, probd, rs, probrs
