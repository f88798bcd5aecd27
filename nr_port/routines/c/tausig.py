from nr_port.routines.c.erfcc import erfcc
from nr_port.routines.intrinsics import Real, double, sqrt


def tausig(s: Real, a: Real, b: Real, total: Real) -> tuple[Real, Real, Real]:
    """The statistics of kendl2, from its sums, under C's promotion rules."""
    real = type(s)
    tau = real(s / sqrt(double(a * b)))
    var = real((4.0 * double(total) + 10.0) / (9.0 * double(total) * (double(total) - 1.0)))
    z = real(tau / sqrt(double(var)))
    prob = erfcc(real(abs(double(z)) / 1.4142136))
    return tau, z, prob
