from nr_port.routines.intrinsics import Real, int32
from nr_port.routines.tausig import tausig


def cntsig(net: int, xdiff: int, ydiff: int, n: int, real: type[Real]) -> tuple[Real, Real, Real]:
    """The statistics of kendl1, from its counters."""
    # The counters have 32 bits, and may have wrapped around.
    s = real(int32(net))
    a = real(int32(xdiff))
    b = real(int32(ydiff))
    total = real(n)
    tau, z, prob = tausig(s, a, b, total)
    return tau, z, prob
