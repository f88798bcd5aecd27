from nr_port.routines.c.erfcc import erfcc
from nr_port.routines.intrinsics import Real, double, int32, sqrt


def cntsig(net: int, xdiff: int, ydiff: int, n: int, real: type[Real]) -> tuple[Real, Real, Real]:
    """The statistics of kendl1, from 32-bit counters that may have wrapped around.

    tau = net / (sqrt(xdiff) sqrt(ydiff))
    z   = tau / sqrt((4 n + 10) / (9 n (n - 1))),  prob = erfc(|z| / sqrt(2))
    """
    s = double(int32(net))
    a = double(int32(xdiff))
    b = double(int32(ydiff))
    tau = real(s / (sqrt(a) * sqrt(b)))
    var = real((4.0 * n + 10.0) / (9.0 * n * (n - 1.0)))
    z = real(tau / sqrt(double(var)))
    prob = erfcc(real(abs(double(z)) / 1.4142136))
    return tau, z, prob
