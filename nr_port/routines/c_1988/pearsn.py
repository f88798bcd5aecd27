from nr_port.routines.c.betai import betai
from nr_port.routines.devsum import devsum
from nr_port.routines.intrinsics import Flag, Real, Reals, double, log, sqrt


def pearsn(x: Reals, y: Reals, n: int, halted: Flag) -> tuple[Real, Real, Real]:
    """Linear correlation and its significance, first C edition."""
    real = x.dtype.type
    eps = 1.0e-20
    suu, svv, suv = devsum(x, y, n)
    # No eps here: constant data gives 0/0.
    r = real(suv / sqrt(double(suu * svv)))
    plus = (1.0 + double(r)) + eps
    minus = (1.0 - double(r)) + eps
    z = real(0.5 * log(plus / minus))
    nu = real(n - 2)
    t = real(r * sqrt(nu / (minus * plus)))
    prob = betai(real(0.5 * double(nu)), real(0.5), nu / (nu + t * t), halted)
    return r, prob, z
