from nr_port.routines.erfcc import erfcc
from nr_port.routines.intrinsics import Real, sqrt


def tausig(s: Real, a: Real, b: Real, total: Real) -> tuple[Real, Real, Real]:
    """Kendall's tau and its significance, from the sums over pairs.

    tau  = s / sqrt(a b)
    z    = tau / sqrt((4 n + 10) / (9 n (n - 1))),  n the total
    prob = erfc(|z| / sqrt(2))
    """
    real = type(s)
    tau = s / sqrt(a * b)
    # This variance holds only where there are no ties.
    var = (real(4.0) * total + real(10.0)) / (real(9.0) * total * (total - real(1.0)))
    z = tau / sqrt(var)
    prob = erfcc(abs(z) / real(1.4142135623730951))
    return tau, z, prob
